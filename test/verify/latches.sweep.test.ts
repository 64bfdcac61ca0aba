/** Mappers whose banks follow the PPU's reads, in every place that plays a model. */
import { describe, expect, test } from "vitest";
import { replayCapture } from "../../commands/replay/index.js";
import { runScript } from "../../commands/script.js";
import { boards } from "../../models/boards.js";
import { parseScript } from "../../sim/script/parse.js";
import { checkMapper } from "../../verify/check-mapper.js";
import { latchTours, setUpOf, surveyOf } from "../../verify/generate/latches.js";
import { range, setUpSteps } from "../../verify/generate/steps.js";
import { verifyBoard } from "../../verify/verify-board.js";
import { record } from "../replay/support.js";
import { scratchFolder } from "../support/cli.js";
import { counterBoard, type Faults, latchBoard } from "./latches.support.js";

const FAULTS: Faults[] = [
  { otherWidth: true },
  ...[0x0fd8, 0x0fe8, 0x1fd8, 0x1fe8].map((deaf) => ({ deaf })),
  ...[3, 8, 13].map((ignores) => ({ ignores })),
  { early: true },
  { narrow: true },
  { toggles: true },
];

/** Each byte of CHR holds the number of its bank. The tile that moves a latch still comes from the old bank. */
const SCRIPT = `write $B000 1\nwrite $C000 2\nwrite $D000 3\nwrite $E000 4\nppu-read $0FD8\nppu-read $1FD8
  ppu-read $0FE8 expect 1\nppu-read $0000 expect 2\nppu-read $1000 expect 3
  ppu-read $1FEF expect 3\nppu-read $1000 expect 4\nppu-read $0FD8 expect 2\nppu-read $0000 expect 1\nidle 2`;

describe.each(["mmc2", "mmc4"] as const)("the %s", (kind) => {
  const board = latchBoard(kind);

  test("passes, though its latches power up unknown", () => {
    expect(verifyBoard({ board, spec: "latest" })).toMatchObject({ ok: true });
  });

  test.each(FAULTS)("fails in its CHR banks with %j, and with no random runs", (faults) => {
    const { verdicts } = verifyBoard({ board: latchBoard(kind, faults), spec: "latest" }, { runs: 0 });
    expect(verdicts.filter(({ status }) => status !== "pass")).toMatchObject([
      { feature: "CHR banks", status: "fail" },
    ]);
  });

  test("passes as an emulator's class, which the other chip's does not", () => {
    expect(checkMapper(board, board.behaviour.create, { runs: 0 }).ok).toBe(true);
    const other = latchBoard(kind === "mmc2" ? "mmc4" : "mmc2");
    expect(() => checkMapper(board, other.behaviour.create, { runs: 0 })).toThrow(/CHR banks/);
  });

  test.each(["compiled", "timing", "behavioural"])("switches after the read on the %s engine", async (engine) => {
    expect(await runScript(parseScript(SCRIPT, "latch.bus"), { board, engine })).toMatchObject({ ok: true });
  });

  test("is followed by replay, which learns the latches from the reads", async () => {
    const replayed = async (faults: Faults) => {
      const script = SCRIPT.replace(/ expect \d/g, "");
      return replayCapture(await record(scratchFolder(), script, { board: latchBoard(kind, faults) }), { board });
    };
    expect(await replayed({})).toMatchObject({ ok: true });
    expect(await replayed({ deaf: 0x1fe8 })).toMatchObject({ ok: false });
  });
});

describe("a bank that follows a count of reads", () => {
  const chrBanks = (board) =>
    verifyBoard({ board, spec: "latest" }, { runs: 20 }).verdicts.find(({ feature }) => feature === "CHR banks");

  test.each([12, 13])("passes if a read with A%i high clears the count", (line) => {
    expect(chrBanks(counterBoard(line))).toMatchObject({ status: "pass" });
  });

  const isNametable = (address) => address >= 0x2000;
  test.each([
    ["every read, until a nametable's", [13], (count, address) => (isNametable(address) ? 0 : count + 1)],
    [
      "rises of A12, until a nametable's read",
      [12, 13],
      (count, address, last) => (isNametable(address) ? 0 : count + (((address & ~last) >> 12) & 1)),
    ],
    [
      "every read, until a nametable's address repeats",
      range(14),
      (count, address, last) => (isNametable(address) && address === last ? 0 : count + 1),
    ],
  ])("needs the right lines if it counts %s", (_, lines, next) => {
    const create = () => {
      let [count, last] = [0, 0];
      return {
        irq: false,
        cpuTarget: () => undefined,
        ppuTarget: (address) => ({ memory: "chr-rom", address: (count >> 2) * 0x2000 + (address & 0x1fff) }),
        cpuCycle() {},
        ppuRead(address) {
          [count, last] = [next(count, address, last) % 32, address];
        },
      };
    };
    const plain = counterBoard(13);
    const standard = { board: { ...plain, behaviour: { ...plain.behaviour, create } }, spec: "latest" } as const;
    const [{ dependOn }] = surveyOf(standard).found;
    expect(range(14).filter(dependOn)).toEqual(lines);
  });

  test("is not blamed if nothing clears the count", () => {
    const remark = expect.stringContaining("powered up unlike");
    expect(chrBanks(counterBoard(undefined))).toMatchObject({ status: "cannot-tell", remark });
  });

  test.each([
    [13, "fail"],
    [undefined, "cannot-tell"],
  ])("has a real fault found, with the count cleared by line %s, as %s", (line, status) => {
    const { differences } = chrBanks(counterBoard(line, { narrow: true }));
    expect(differences).toContainEqual(expect.objectContaining({ id: expect.stringMatching(/a14-low/), status }));
  });
});

test.each(boards.map((board) => [board.id, board] as const))("%s gets no latch tours", (_id, board) => {
  for (const spec of ["latest", "early"] as const) {
    expect([...latchTours({ board, spec }, true)]).toEqual([]);
    expect(setUpOf({ board, spec })).toEqual(setUpSteps(board.behaviour.registers(spec)));
  }
});
