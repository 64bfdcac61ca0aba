import { describe, expect, test } from "vitest";
import { findBoard } from "../../models/choose-board.js";
import { formatScript } from "../../sim/script/format.js";
import { checkMapper, MapperMismatchError } from "../../verify/check-mapper.js";
import { verifyBoard } from "../../verify/verify-board.js";
import { parseWaiver } from "../../verify/waivers.js";
import { emulatorWith } from "./emulator.js";
import { board, expectWitness, statuses, subjectWith, verdictOn } from "./verdicts.support.js";

test("an emulator's own mapper class passes, and every hardware case is reached", () => {
  const result = checkMapper("fme7", emulatorWith());
  expect(Object.values(statuses(result))).toEqual(Array(6).fill("pass"));
  expect(Object.keys(result.coverage)).toEqual(board.behaviour.cases("latest"));
  expect(Math.min(...Object.values(result.coverage))).toBeGreaterThan(0);
  expect(result.notes).toEqual([]);
});

test("a case that is never reached fails a whole run, but not a shortened one", () => {
  const nrom = findBoard("nrom");
  const unreachable = { ...nrom, behaviour: { ...nrom.behaviour, cases: () => ["reset", "eclipse"] } };
  expect(verifyBoard({ board: unreachable, spec: "latest" })).toMatchObject({ ok: false, missedCases: ["eclipse"] });
  expect(verifyBoard({ board: unreachable, spec: "latest" }, { runs: 5 })).toMatchObject({ ok: true, missedCases: [] });
});

test("five PRG bits are named as the 5A's, and a waiver for the 5A covers them but one for the early spec does not", () => {
  const waivers = ["prg-banks=5a", "PRG RAM=early", "irq"].map((text) =>
    parseWaiver(text, ["PRG banks", "PRG RAM", "IRQ"]),
  );
  const result = verifyBoard(subjectWith({ fiveBits: true }), { runs: 5, waivers });
  expect(verdictOn(result, "PRG banks")).toMatchObject({ status: "waived", matches: { board: "5a", spec: "latest" } });
  expect(verdictOn(result, "PRG banks").counterexample.sentence).toMatch(/PRG ROM A18 is low\.$/);
  expect(verdictOn(result, "PRG RAM")).toMatchObject({
    status: "fail",
    remark: "Not waived: it differs from the early spec too.",
  });
  expect(verdictOn(result, "IRQ")).toMatchObject({ status: "pass", remark: "the runs did not need its waiver" });
});

test("another choice on an undocumented point is a note, and a failure only when strict", () => {
  const slips = { noStepWhenWritten: true };
  const lenient = verifyBoard(subjectWith(slips), { runs: 40 });
  expect(lenient.ok).toBe(true);
  expect(lenient.notes).toEqual([expect.stringMatching(/^Undocumented \(count-while-written\)\./)]);
  const strict = verifyBoard(subjectWith(slips), { runs: 5, strict: true });
  expect(statuses(strict).IRQ).toBe("fail");
  expectWitness(slips, verdictOn(strict, "IRQ").counterexample);
});

test("a design that misses a write right after another fails that alone, and is still judged on the rest", () => {
  const slips = { needsPause: true, late: true };
  const result = verifyBoard(subjectWith(slips), { runs: 10 });
  const failed = result.verdicts.filter(({ status }) => status === "fail");
  expect(failed.map(({ feature }) => feature)).toEqual(["IRQ", "consecutive writes"]);
  expect(failed[0].counterexample?.sentence).toMatch(/falls 1 CPU cycle late/);
  expectWitness({ late: true }, failed[0].counterexample);
  expectWitness({ needsPause: true }, failed[1].counterexample);
});

describe("a mapper with two slips", () => {
  const slips = { earlyAcknowledge: true, ramAtE000: true };
  let cached: ReturnType<typeof verifyBoard> | undefined;
  const result = () => {
    cached ??= verifyBoard(subjectWith(slips), { runs: 20 });
    return cached;
  };

  test("fails those two features and no other", () => {
    expect(statuses(result())).toEqual({
      "PRG banks": "pass",
      "PRG RAM": "fail",
      "CHR banks": "pass",
      mirroring: "pass",
      IRQ: "fail",
      "data bus": "pass",
    });
  });

  test("is told that its acknowledge is the early spec's", () => {
    const { counterexample, matches } = verdictOn(result(), "IRQ");
    expect(matches).toEqual({ board: "fme7", spec: "early" });
    expect(counterexample.sentence).toMatch(/\/IRQ stays low after the write of \$01 to \$A000 .*releases it\.$/);
    expectWitness(slips, counterexample);
  });

  test("gets a script that reads back the byte that a write to $E000 spoilt", () => {
    const { counterexample, matches } = verdictOn(result(), "PRG RAM");
    expect(matches).toBeUndefined();
    // PRG RAM bank 0 is filled with $80.
    expect(formatScript(counterexample.steps)).toBe(
      "write $8000 $08\nwrite $A000 $C0\nwrite $E000 $00\nread $6000 expect $80\n",
    );
    expectWitness(slips, counterexample);
  });
});

test("checkMapper throws a sentence and a script", () => {
  const check = () => checkMapper("fme7", emulatorWith({ late: true }), { runs: 5 });
  expect(check).toThrow(MapperMismatchError);
  expect(check).toThrow(/IRQ: .*\/IRQ falls 1 CPU cycle late\.\n( {4}.*\n)+ {4}expect irq asserted\n$/);
});
