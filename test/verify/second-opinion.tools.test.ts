import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { findTool } from "../../base/host/programs.js";
import { verify } from "../../commands/verify/index.js";
import { type Edit, editedCopy, portPath } from "../designs/ports/ports.js";
import { cartscope, scratchFolder } from "../support/cli.js";

/** A copy of a port with `edits`, and the `file:line` of some text in it. */
function port(file: string, ...edits: Edit[]) {
  const path = editedCopy(portPath(file), ...edits);
  const text = readFileSync(path, "utf8");
  return { path, lineOf: (part: string) => `${path}:${text.slice(0, text.indexOf(part)).split("\n").length}` };
}

/** For each feature that differs, what became of its differences. */
async function opinions(options) {
  const result = await verify({ board: "fme7", runs: 1, ...options });
  const differing = result.boards[0].verdicts.filter(({ differences }) => differences.length > 0);
  const outcomes = differing.map(({ feature, differences }) => [
    feature,
    [...new Set(differences.map(({ status, secondOpinion }) => `${status}, ${secondOpinion?.outcome}`))].join("; "),
  ]);
  return { result, outcomes: Object.fromEntries(outcomes), first: differing.at(-1)?.secondOpinion };
}

const STANDS = "fail, agrees";
const DOUBTED = "cannot-tell, disagrees";

const ACKNOWLEDGE: Edit = ["pending <= 1'b0;", "if (acknowledges) pending <= 1'b0;"];
const TWO_MEANINGS: Edit = [
  "  wire write =",
  "`ifdef SYNTHESIS\n  wire acknowledges = !cpu_d[0];\n`else\n  wire acknowledges = 1;\n`endif\n  wire write =",
];
const NO_ACKNOWLEDGE: Edit = ["pending <= 1'b0;", "if (!cpu_d[0]) pending <= 1'b0;"];

test("a source with two meanings is not failed, and the signal is named", () => {
  const { path, lineOf } = port("sound-case.v", ACKNOWLEDGE, TWO_MEANINGS);
  const { status, stdout } = cartscope(["verify", "fme7", "--dut", path, "--runs", "1", "--out", scratchFolder()]);
  expect(status).toBe(2);
  expect(stdout).toContain(`The two first part on acknowledges (${lineOf("wire acknowledges")})`);
  expect(stdout).not.toContain("FAIL");
});

test("a true fault beside a misreading still fails", async () => {
  const { path } = port("sound-case.v", ACKNOWLEDGE, TWO_MEANINGS, [
    "2'd3: ciram_a10 = 1'b1",
    "2'd3: ciram_a10 = 1'b0",
  ]);
  const { result, outcomes } = await opinions({ dut: [path] });
  expect(outcomes).toEqual({ mirroring: STANDS, IRQ: DOUBTED });
  expect(result.undecided).toBeUndefined();
});

test("registers that nothing sets, and a clock's first level, do not overturn a fault", async () => {
  const { path } = port(
    "sound-case.v",
    ["  wire write =", "  reg odd = 0, unset;\n  always @(negedge m2) {odd, unset} <= {!odd, !unset};\n  wire write ="],
    ["if (counting) count <=", "if (counting && (unset || odd)) count <="],
    ["4'hc: mirroring <= cpu_d[1:0];", "4'hc: if (unset) mirroring <= cpu_d[1:0]; else mirroring <= 0;"],
  );
  expect((await opinions({ dut: [path] })).outcomes).toEqual({ mirroring: STANDS, IRQ: STANDS });
});

test("an X in a block's own variable, which a bench cannot reach, does not overturn a fault", async () => {
  const late = "if (counting) begin reg carry; carry <= count == 0; if (armed && carry) pending <= 1; end";
  const { path } = port("sound-case-item.v", ["if (counting && armed && count == 0) pending <= 1;", late]);
  const { outcomes } = await opinions({ dut: [path], runs: 2 });
  expect(outcomes.IRQ.split("; ").sort()).toEqual([STANDS, "fail, unknown"]);
});

test("includes, defines, parameters, an inner wire and an inout bus reach the simulator", async () => {
  const { path } = port(
    "sound-case.v",
    ["module fme7_case (", '`include "mask.vh"\nmodule fme7_case #(parameter FLIP = 0) ('],
    ["input [7:0] cpu_d", "inout [7:0] cpu_d"],
    ["chr_bank[ppu_a[12:10]];", "chr_bank[ppu_a[12:10]] & `MASK;"],
    ["mirroring <= cpu_d[1:0];", "mirroring <= cpu_d[1:0] ^ FLIP;"],
    ["  assign irq_n", "  assign cpu_d = m2 && cpu_rw && romsel_n && cpu_a == 2'b10 ? 8'h5A : 8'bz;\n  assign irq_n"],
    NO_ACKNOWLEDGE,
  );
  const folder = scratchFolder();
  const pins = join(folder, "pins.json");
  writeFileSync(join(folder, "mask.vh"), "`define MASK `GIVEN\n");
  writeFileSync(pins, '{ "outputs": { "irq_n": "!pending" }, "setup": ["write $8000 $00"] }');
  const { outcomes } = await opinions({
    dut: [path],
    pins,
    include: [folder],
    define: ["GIVEN=127"],
    param: ["FLIP=1"],
  });
  expect(outcomes).toEqual({ "CHR banks": STANDS, mirroring: STANDS, IRQ: STANDS, "data bus": STANDS });
});

test.each([
  ["fault", [NO_ACKNOWLEDGE], STANDS],
  ["misreading", [ACKNOWLEDGE, TWO_MEANINGS], DOUBTED],
])("a %s is told for what it is behind a preset's generated clock", async (_, edits, outcome) => {
  const dut = [port("sound-case.v", ...edits).path, portPath("mister-style.v")];
  expect((await opinions({ board: "5a", dut, pins: "mister" })).outcomes).toEqual({ IRQ: outcome });
});

test("a proof is not refuted by a misreading", async () => {
  const { path } = port("sound-case.v", ACKNOWLEDGE, TWO_MEANINGS);
  const { result } = await opinions({ dut: [path], formal: true, timeLimit: 600 });
  expect(result).toMatchObject({
    undecided: true,
    boards: [{ proof: { outcome: "unknown", secondOpinion: { outcome: "disagrees", signal: "acknowledges" } } }],
  });
});

test.each([
  ["fault", "", STANDS],
  ["misreading", "\n-- pragma translate_off\npend<='0';\n-- pragma translate_on\n", DOUBTED],
])("GHDL tells a %s in VHDL", async (_, simulated, outcome) => {
  const { path } = port("sound-partial-buses.vhd", [
    "pend<='0';",
    `${simulated}if CPU_D(0)='0' then pend<='0'; end if;`,
  ]);
  const { outcomes, first } = await opinions({ dut: [path] });
  expect({ outcomes, simulator: first?.simulator }).toEqual({ outcomes: { IRQ: outcome }, simulator: "GHDL" });
});

test("a failure stands, with the reason, where Icarus refuses the source or is missing", async () => {
  const { path, lineOf } = port("sound-case.v", NO_ACKNOWLEDGE, ["always @* begin", "always begin"]);
  const { outcomes, first } = await opinions({ dut: [path] });
  expect(outcomes).toEqual({ IRQ: "fail, not-asked" });
  expect(first?.message).toContain(`refuses the source (${lineOf("always begin")}`);

  const bin = join(scratchFolder(), "bin");
  mkdirSync(bin);
  symlinkSync(findTool("yosys", "for this test"), join(bin, "yosys"));
  const args = ["verify", "fme7", "--dut", path, "--runs", "1", "--out", scratchFolder()];
  expect(cartscope(args, { env: { PATH: bin } })).toMatchObject({
    status: 1,
    stdout: expect.stringContaining("No second opinion: Icarus Verilog is not installed."),
  });
});
