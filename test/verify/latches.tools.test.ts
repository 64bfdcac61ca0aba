/** A proof against a model whose count of PPU reads nothing can settle. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { verify } from "../../commands/verify/index.js";
import { scratchFolder } from "../support/cli.js";
import { counterBoard } from "./latches.support.js";

/** The port's count starts at 9, and the model's at 0. */
function proved(prgFault: string, waive: string[] = []) {
  const path = join(scratchFolder(), "port.v");
  writeFileSync(
    path,
    `module port(input m2, input romsel_n, input cpu_rw, input [14:0] cpu_a, input [7:0] cpu_d, input [13:0] ppu_a,
                input ppu_rd_n, output [14:13] prg_a, output prg_ce_n, output [17:10] chr_a, output chr_ce_n);
      reg [1:0] bank;
      reg [4:0] count = 9;
      always @(negedge m2) if (!romsel_n && !cpu_rw) bank <= cpu_d[1:0];
      always @(negedge ppu_rd_n) count <= count + 1;
      assign prg_a = cpu_a[14:13] ^ ${prgFault};
      assign prg_ce_n = romsel_n | !cpu_rw;
      assign chr_a = {count[4:2], bank, ppu_a[12:10]};
      assign chr_ce_n = ppu_a[13];
    endmodule`,
  );
  return verify({ board: counterBoard(undefined), dut: [path], runs: 2, formal: true, waive });
}

test("a port whose count starts at a value of its own is not refuted, and is told the way out", async () => {
  const { ok, undecided, boards } = await proved("0");
  expect({ ok, undecided }).toEqual({ ok: false, undecided: true });
  expect(boards[0].proof).toMatchObject({
    outcome: "unknown",
    statement: expect.stringMatching(/powered up unlike.* --waive chr-banks/),
  });
  expect(JSON.stringify(boards[0].verdicts).match(/starts in a fixed state/g)).toHaveLength(1);
});

test.each([
  ["0", "proved"],
  ["(bank == 3)", "refuted"],
])("with that feature waived, a port with PRG lines flipped by %s is %s", async (prgFault, outcome) => {
  const { boards } = await proved(prgFault, ["chr-banks"]);
  expect(boards[0].proof).toMatchObject({ outcome });
});
