/** Faults that hide behind something rare. Each is a sound design with a few words changed. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { portPath } from "../../designs/ports/ports.js";
import { ROOT } from "../../support/cli.js";

const here = (file: string) => join(ROOT, "test", "verify", "explore", file);

/** `declared` is text that new declarations can precede, and `clocked` the last words of the CPU's clocked block. */
export const BASES = {
  fme7: {
    file: join(ROOT, "bench", "bus", "plain-fme7.v"),
    declared: "  always @(negedge m2)",
    clocked: "<= cpu_d[7:6];\n    end",
  },
  sunsoft3: {
    file: portPath("sound-sunsoft3.v"),
    pins: portPath("sound-sunsoft3.pins.json"),
    declared: "  always @(posedge clk)",
    clocked: "endcase",
  },
  mmc3: { file: here("sound-mmc3.v"), declared: "  always @(negedge m2)", clocked: "endcase" },
  nova7: { file: portPath("sound-nova7.v"), declared: "  always @(negedge m2)", clocked: "{cpu_d, !taken};" },
};

export interface RareFault {
  readonly declare?: string;
  readonly clocked?: string;
  readonly replace?: readonly [string, string];
  /** Also tried as a netlist of gates. */
  readonly gates?: true;
}

const DATA = "write && cpu_a[14:13] == 1";
const PPU_TRAP = "reg hit = 0; always @(posedge ppu_rd_n) if (ppu_a == 14'h1ad3) hit <= 1;";

// biome-ignore format: a fault to a line
export const RARE_FAULTS: Record<keyof typeof BASES, Record<string, RareFault>> = {
  fme7: {
    "a read of one address": { clocked: "if (cpu_rw && romsel_n && cpu_a == 15'h1b37) mirroring <= 0;", gates: true },
    "an address in slices": { clocked: "if (!cpu_rw && romsel_n && cpu_a[14:8] == 7'h35) if (cpu_a[7:4] == 9) if (cpu_a[3:0] == 6) armed <= 0;" },
    "an address as a tree of bits": { clocked: "if (&{cpu_rw, ~romsel_n, cpu_a[14], ~cpu_a[13], cpu_a[12:9], ~cpu_a[8:5], cpu_a[4], ~cpu_a[3], cpu_a[2:0]}) pending <= 0;" },
    "an address as a case item": { clocked: "case ({romsel_n, cpu_rw, cpu_a}) 17'h12345: chr_bank[5] <= 0; 17'h1: ; endcase" },
    "a narrow range of addresses": { clocked: "if (cpu_rw && !romsel_n && cpu_a > 15'h5120 && cpu_a < 15'h5123) command <= 2;" },
    "one value at one mirror": { clocked: "if (write && cpu_a == 15'h2c41 && cpu_d == 8'h9d && command == 3) chr_bank[3] <= 0;", gates: true },
    "a wrong bank at one address": { replace: ["assign prg_a = ", "assign prg_a = !romsel_n && cpu_a == 15'h3a7c ? 6'd9 : "] },
    "a wrong bank at one PPU address": { replace: ["chr_bank[ppu_a[12:10]];", "chr_bank[ppu_a[12:10]] ^ (ppu_a == 14'h0b6e);"], gates: true },
    "a PPU read that leaves a mark": { declare: PPU_TRAP, replace: ["!pending;", "!pending || hit;"] },
    "a count that is skipped": { clocked: "if (counting && count == 16'h6b2d) count <= 16'h6b2b;", gates: true },
    "a count that disarms": { clocked: "if (count[15:8] == 8'h93 && count[7:0] == 8'h4e && counting) armed <= 0;" },
    "the counter's two halves": { clocked: `if (${DATA} && command == 15 && cpu_d == 8'h21 && count[7:0] == 8'hc7) count[7:0] <= 0;`, gates: true },
    "an acknowledge at one count": { replace: ["cpu_d[0], 1'b0};", "cpu_d[0], pending && counting && count == 16'hfe35};"] },
    "two writes in a row": { declare: "reg [7:0] last;", clocked: `if (${DATA}) begin last <= cpu_d; if (last == 8'h5b && cpu_d == 8'hc4) mirroring <= ~mirroring; end`, gates: true },
    "a whole select and its data": { declare: "reg [7:0] whole;", replace: ["chr_bank[command[2:0]] <= cpu_d;", "chr_bank[command[2:0]] <= {whole, cpu_d} == 16'hb3c6 ? 0 : cpu_d;"], clocked: "if (write && cpu_a[14:13] == 0) whole <= cpu_d;" },
    "two cycles in a row": { declare: "reg [14:0] last;", clocked: "last <= cpu_a; if (last == 15'h0123 && cpu_a == 15'h4567) ram_mapped <= !ram_mapped;" },
    "two registers": { replace: ["assign ciram_a10 = ", "assign ciram_a10 = prg_bank[2] == 6'h2b && chr_bank[6] == 8'h71 ? 1'b0 : "], gates: true },
    "a sum of two registers": { declare: "wire [8:0] sum = chr_bank[1] + chr_bank[4];", replace: ["assign prg_a = ", "assign prg_a = sum == 9'h1fb ? 6'd0 : "] },
    "three values in order": { declare: "reg [1:0] stage = 0;", clocked: "if (write) stage <= stage == 0 && cpu_d == 8'h4e ? 1 : stage == 1 && cpu_d == 8'h45 ? 2 : stage == 2 && cpu_d == 8'h53 ? 3 : 0; if (stage == 3) prg_bank[1] <= 0;", gates: true },
    "the 700th write to a register": { declare: "reg [9:0] writes = 0;", clocked: `if (${DATA} && command == 12) begin writes <= writes + 1; if (writes == 699) mirroring <= mirroring; end` },
    "a long time with no write": { declare: "reg [14:0] quiet = 0;", clocked: "quiet <= write ? 0 : quiet + 1; if (quiet == 20000) command <= 0;" },
    "the sixth wrap": { declare: "reg [2:0] wraps = 0;", clocked: `if (${DATA} && command > 13) wraps <= 0; else if (counting && count == 0) wraps <= wraps + 1; if (wraps == 5 && count == 0) pending <= pending;` },
  },
  sunsoft3: {
    "a write to one address": { clocked: "if (cpu_we && cpu_addr == 16'h0733) second_write <= 1;" },
    "a read of one address": { clocked: "if (!cpu_we && (cpu_addr ^ 16'hd1c5) == 0) running <= 0;" },
    "the counter's two halves": { clocked: "if (cpu_we && cpu_addr[15:11] == 5'h19 && second_write && {count[15:8], cpu_wdata} == 16'h3d92) count[8] <= 0;", gates: true },
    "a count that stops": { clocked: "if (count == 16'h2e61) running <= 0;" },
    "two registers": { replace: ["4'hf : prg,", "4'hf : chr[1] == 6'h19 && chr[3] == 6'h26 && prg == 5 ? 4'h4 : prg,"] },
    "a value while /IRQ is low": { clocked: "if (irq && cpu_we && cpu_addr[15:11] == 5'h15 && cpu_wdata == 8'h6d && mirroring == 2) irq <= 0;" },
  },
  mmc3: {
    "a bank in one mode": { replace: ["? bank[6] :", "? bank[6] ^ (prg_mode && !chr_mode && bank[6] == 8'h2d) :"], gates: true },
    "two registers in one mode": { replace: ["{pair[7:1], ppu_a[10]}", "{pair[7:1], ppu_a[10] && !(chr_mode && bank[0] == 8'h5c && bank[7] == 8'h13)}"] },
    "a count that is skipped": { replace: ["count - 8'd1", "count - (count == 8'h5d && latch == 8'h9a ? 8'd2 : 8'd1)"], gates: true },
    "a write to one address": { clocked: "if (!cpu_rw && {romsel_n, cpu_a} == 16'h9d09) enabled <= 0;" },
    "a PPU write to one address": { declare: "reg hit = 0; always @(negedge ppu_wr_n) if (ppu_a == 14'h2b47) hit <= !hit;", replace: ["= horizontal ?", "= horizontal ^ hit ?"] },
    "a select and its data": { declare: "reg [7:0] raw;", clocked: "if (write && cpu_a[14:13] == 0) if (!cpu_a[0]) raw <= cpu_d; else if (raw == 8'h2b && cpu_d == 8'he6) bank[3] <= 0;", gates: true },
    "a latch and a bank": { replace: ["!pending;", "!pending || latch == 8'h47 && bank[4] == 8'hb2;"] },
  },
  nova7: {
    "a bank in one mode": { replace: ["= registers[slot];", "= registers[slot] ^ (mode[5:3] == 5 && slot == 6 && registers[6] == 8'ha7);"], gates: true },
    "a read of one address": { clocked: "if (cpu_rw && romsel_n && cpu_a == 15'h2e19) selected <= 0;" },
    "a count and a mode": { replace: ["count < 8'hF0", "count < 8'hF0 && !(count == 8'h63 && mode == 8'h1d)"] },
    "two registers": { replace: ["= window[6:0];", "= registers[9] == 8'h3b && registers[2] == 8'hd4 ? 7'd0 : window[6:0];"] },
    "a PPU read that leaves a mark": { declare: PPU_TRAP, replace: ["= mode[1] ?", "= mode[1] && !hit ?"] },
    "two writes in a row": { declare: "reg [7:0] last;", clocked: "if (data) begin last <= cpu_d; if ({last, cpu_d} == 16'h7e19 && selected == 10) registers[10] <= 0; end" },
  },
};

/** The same FME-7 on a free-running clock: it registers the bus while M2 is high, and acts once it has seen M2 fall. */
export function sampled(text: string): string {
  const [head, rest] = text.split("always @(negedge m2) begin");
  const [block, tail] = rest.split("assign irq_n");
  const held = `reg [2:0] m2_seen; reg [14:0] cpu_a_q; reg [7:0] cpu_d_q; reg cpu_rw_q, romsel_n_q, write_q;
    always @(posedge clk) begin
      m2_seen <= {m2_seen, m2};
      if (m2 && m2_seen[0]) {cpu_a_q, cpu_d_q, cpu_rw_q, romsel_n_q, write_q} <= {cpu_a, cpu_d, cpu_rw, romsel_n, write};
    end
    always @(posedge clk) if (m2_seen[1:0] == 2'b10) begin`;
  const renamed = block.replace(/\b(cpu_a|cpu_d|cpu_rw|romsel_n|write)\b/g, "$1_q");
  return `${head.replace("input m2,", "input clk, m2,")}${held}${renamed}assign irq_n${tail}`;
}

export function faultyText(board: keyof typeof BASES, fault: RareFault): string {
  const { file, declared, clocked } = BASES[board];
  const edits = [
    [declared, `${fault.declare ?? ""}\n${declared}`],
    [clocked, `${clocked}\n${fault.clocked ?? ""}`],
    ...(fault.replace ? [fault.replace] : []),
  ];
  return edits.reduce(
    (text, [from, to]) => {
      if (text.split(from).length !== 2) throw new Error(`${file} does not have "${from}" exactly once`);
      return text.replace(from, () => to);
    },
    readFileSync(file, "utf8"),
  );
}
