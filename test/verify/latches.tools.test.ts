/** A proof against a model whose count of PPU reads nothing can settle. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { verify } from "../../commands/verify/index.js";
import { scratchFolder } from "../support/cli.js";
import { counterBoard } from "./latches.support.js";

test("a port whose count starts at a value of its own is not refuted", async () => {
  const path = join(scratchFolder(), "port.v");
  writeFileSync(
    path,
    `module port(input m2, input romsel_n, input cpu_rw, input [7:0] cpu_d, input [13:0] ppu_a, input ppu_rd_n,
                output [17:10] chr_a, output chr_ce_n);
      reg [1:0] bank;
      reg [4:0] count = 9;
      always @(negedge m2) if (!romsel_n && !cpu_rw) bank <= cpu_d[1:0];
      always @(negedge ppu_rd_n) count <= count + 1;
      assign chr_a = {count[4:2], bank, ppu_a[12:10]};
      assign chr_ce_n = ppu_a[13];
    endmodule`,
  );
  const { ok, undecided, boards } = await verify({
    board: counterBoard(undefined),
    dut: [path],
    runs: 2,
    formal: true,
  });
  expect({ ok, undecided }).toEqual({ ok: false, undecided: true });
  expect(boards[0].proof).toMatchObject({
    outcome: "unknown",
    statement: expect.stringContaining("powered up unlike"),
  });
});
