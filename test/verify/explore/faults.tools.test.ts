import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { runTool } from "../../../base/host/programs.js";
import { loadDut } from "../../../commands/dut.js";
import { verify } from "../../../commands/verify/index.js";
import { findBoard } from "../../../models/choose-board.js";
import { largestFitting } from "../../../models/fitting.js";
import { asSubject, Bench } from "../../../verify/compare/bench.js";
import { Checker } from "../../../verify/compare/checker.js";
import { ConditionWatcher } from "../../../verify/explore/coverage.js";
import { explore } from "../../../verify/explore/explore.js";
import { Generators } from "../../../verify/generate/arbitraries.js";
import { DEFAULT_SEED } from "../../../verify/verify-board.js";
import { type Edit, editedCopy, PLAIN_FME7 } from "../../designs/ports/ports.js";
import { cartscope, scratchFolder } from "../../support/cli.js";
import { BASES, faultyText, RARE_FAULTS, sampled } from "./faults.js";

function saved(text, name = "design.v") {
  const file = join(scratchFolder(), name);
  writeFileSync(file, text);
  return file;
}

function asGates(file) {
  const script = `read_verilog -sv ${file}; proc; tribuf; synth -flatten -auto-top; write_json ${file}.json`;
  expect(runTool("yosys", ["-q", "-p", script], { purpose: "to make gates" }).ok).toBe(true);
  return `${file}.json`;
}

function explored(id, file) {
  const board = findBoard(id);
  const dut = loadDut({ dut: [file], pins: BASES[id].pins }, board, "latest");
  const bench = new Bench({ board, spec: "latest", ...asSubject(dut) }, largestFitting(board, "latest"));
  return { bench, ...explore(bench, new Generators(board, "latest"), DEFAULT_SEED) };
}

/** Whether the directed runs of a default `verify` show a difference. The rest of the suite would only take time. */
function differs(id, file) {
  const { bench, runs, notes } = explored(id, file);
  expect(notes).toEqual([]);
  const checker = new Checker(bench, "documented");
  return runs.some((steps) => checker.find({ steps, powerUp: "zeros" }, new Set(checker.features)).size > 0);
}

describe.each(Object.entries(RARE_FAULTS))("on %s", (id, faults) => {
  test("the sound design shows no difference, as source or as gates", () => {
    const file = saved(faultyText(id, {}));
    expect([differs(id, file), differs(id, asGates(file))]).toEqual([false, false]);
  });

  test.each(Object.entries(faults))("%s is found", (_, fault) => {
    const file = saved(faultyText(id, fault));
    expect(differs(id, file)).toBe(true);
    if (fault.gates) expect(differs(id, asGates(file))).toBe(true);
  });
});

describe("on an FME-7 that samples the bus", () => {
  const names = [
    "a read of one address",
    "the counter's two halves",
    "three values in order",
    "the 700th write to a register",
  ];
  test.each([...names.map((name) => [name, true]), ["no fault", false]])("%s differs: %s", (name, found) => {
    expect(differs("fme7", saved(sampled(faultyText("fme7", RARE_FAULTS.fme7[name] ?? {}))))).toBe(found);
  });
});

/** An edit of the plain FME-7 that adds a last statement to its clocked block. */
const clocked = (statement: string): Edit => ["  end\n  wire w6", `${statement}\n  end\n  wire w6`];

test.each([
  [
    "a write to $4014 that clears the command",
    /^write \$4014 /,
    [clocked("if (romsel_n && !cpu_rw && cpu_a == 15'h4014) command <= 0;")],
  ],
  [
    "a fetch of $FFFE that acknowledges",
    /^read \$FFFE/,
    [clocked("if (!romsel_n && cpu_rw && cpu_a == 15'h7FFE) pending <= 0;")],
  ],
  [
    "a third wrap that gives no IRQ",
    /^idle 65\d{3}/,
    [
      ["reg [1:0] mirroring;", "reg [1:0] mirroring, wraps;"],
      ["count == 0) pending", "count == 0 && wraps != 2) pending"],
      clocked(
        "if (wp && command >= 14) wraps <= 0; else if (counting && count == 0 && wraps != 3) wraps <= wraps + 1;",
      ),
    ],
  ],
])("the default run fails %s with a short script", async (_, cause, edits) => {
  const { verdicts } = (await verify({ board: "fme7", dut: [editedCopy(PLAIN_FME7, ...edits)] })).boards[0];
  const { status, script } = verdicts.find(({ feature }) => feature === "IRQ");
  expect(status).toBe("fail");
  expect(script).toContainEqual(expect.stringMatching(cause));
  expect(script.length).toBeLessThanOrEqual(20);
});

test("no run writes to the palette, for which a console keeps /WR high", () => {
  const written = (address) => {
    const declare = `reg hit = 0; always @(posedge ppu_wr_n) if (ppu_a == 14'h${address}) hit <= 1;`;
    return differs("mmc3", saved(faultyText("mmc3", { declare, replace: ["= horizontal ?", "= horizontal ^ hit ?"] })));
  };
  expect(["3eff", "3f00"].map(written)).toEqual([true, false]);
});

test("a design with too much logic to search gets a note", () => {
  const declare = `reg [31:0] hash = 3; wire [31:0] power [0:100]; assign power[0] = hash; genvar at;
    for (at = 0; at < 100; at = at + 1) assign power[at + 1] = power[at] * hash;`;
  const clocked = "if (write) hash <= power[100] + cpu_d; if (hash == 0) pending <= 0;";
  const { runs, notes } = explored("fme7", saved(faultyText("fme7", { declare, clocked })));
  expect([runs, notes]).toEqual([
    [],
    ["The design's logic is too large to search, so its rare conditions got no runs and its coverage is unknown."],
  ]);
});

test("a condition on a memory that is too large to search counts as changed only if it was seen to", () => {
  const declare = `reg [7:0] odd [0:2047]; integer at;
    initial for (at = 0; at < 2048; at = at + 1) odd[at] = at | 1;`;
  const clocked = "if (odd[cpu_a[10:0]] == cpu_d * 8'd2) pending <= 0;";
  const { bench, reached } = explored("fme7", saved(faultyText("fme7", { declare, clocked })));
  const { unchanged } = new ConditionWatcher(bench, reached).report();
  expect(unchanged).toContainEqual(expect.objectContaining({ condition: expect.stringMatching(/==/), value: false }));
});

test("a condition that never changes is named by its line, and so is the tied input that may be why", () => {
  const text = faultyText("fme7", {
    declare: "reg [3:0] debug_mode = 0;",
    clocked: "if (debugging && write) debug_mode <= cpu_d[3:0];\nif (debug_mode == 5) pending <= 0;",
  }).replace("input m2,", "input debugging, m2,");
  const [file, pins] = [saved(text), saved('{ "version": 1, "otherInputs": 0 }', "pins.json")];
  const line = text.split("\n").findIndex((words) => words.includes("debug_mode == 5")) + 1;
  const { status, stdout } = cartscope(["verify", "fme7", "--dut", file, "--pins", pins, "--runs", "1"]);
  expect(status).toBe(0);
  expect(stdout.match(/ {4}\S*design\.v:.*/g)).toEqual([
    expect.stringContaining(`design.v:${line}: debug_mode == 5 was never true, perhaps because of the tied debugging`),
  ]);
});
