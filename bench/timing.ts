/** The timing engine: the pirate board against Icarus Verilog on the exported board, and a whole ROM. */
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { findTool } from "../base/host/programs.js";
import { boardNetlist } from "../models/assemble.js";
import { findBoard } from "../models/choose-board.js";
import { toVerilog } from "../netlist/verilog/index.js";
import { BusClock } from "../sim/clock.js";
import { busSide } from "./bus/index.js";
import { TRAFFIC_CYCLES, TRAFFIC_FILE, writeStimulus } from "./bus/traffic.js";
import { type Comparison, run, type Side } from "./measure.js";
import { side as romSide } from "./rom/index.js";

const CYCLES = 16 * TRAFFIC_CYCLES;
/** As many as `run` makes by default. */
const FRAMES = 60;
const LIMIT_BYTES = 200e6;
const CHR_ROM = "socket.board.chr_rom";

/**
 * Plays the traffic with the edges of bus/worker.ts, and folds the same samples into the same sum. It is kind to
 * Icarus: nothing there checks set-up, hold, pulse widths or contention.
 */
function benchSource(): string {
  const { timing, m2RiseTick } = new BusClock();
  const tickPs = (tick: number): number => Math.round(tick * timing.tickPs);
  const edges: [timePs: number, statement: string][] = [
    [timing.romselLagPs, "romsel_n = 1;"],
    [timing.dataHoldPs, "cpu_d_oe = 0;"],
    [tickPs(1), "ppu_a = fetch; ppu_d_out = fetch; ppu_d_oe = 1;"],
    [timing.addressHoldPs, "cpu_a = address; cpu_rw = !write;"],
    [tickPs(8), "ppu_d_oe = 0; ppu_rd_n = 0;"],
    [tickPs(m2RiseTick), "m2 = 1;"],
    [tickPs(m2RiseTick) + timing.romselLagPs, "romsel_n = !address[15];"],
    [tickPs(m2RiseTick) + timing.writeDataDelayPs, "if (write) {cpu_d_oe, cpu_d_out} = {1'b1, data};"],
    // A write may switch the bank in mid-fetch. The byte is then X, and under it we give the one that is coming.
    [tickPs(17), `fetched = write && !fetch[13] ? ${CHR_ROM}.bytes[${CHR_ROM}.a] : socket.ppu_d; ppu_rd_n = 1;`],
    [
      tickPs(timing.cpuCycleTicks),
      "sum = sum * 31 + {fetched, !socket.irq_n, write || address >= 'h6000 ? {1'b1, socket.cpu_d} : 9'd0}; m2 = 0;",
    ],
  ];
  edges.sort(([a], [b]) => a - b);
  const steps = edges.map(([timePs, statement], at) => `#${timePs - (edges[at - 1]?.[0] ?? 0)} ${statement}`);
  return `\`timescale 1ps/1ps
module bench;
  reg m2 = 0, romsel_n = 1, cpu_rw = 1, ppu_rd_n = 1, ppu_wr_n = 1, cpu_d_oe = 0, ppu_d_oe = 0, write;
  reg [7:0] cpu_d_out = 0, ppu_d_out = 0, data, fetched;
  reg [13:0] ppu_a = 0, fetch;
  reg [14:0] cpu_a = 0;
  reg [15:0] address;
  reg [31:0] traffic [0:${2 * TRAFFIC_CYCLES - 1}], sum, n;
  socket socket (.*, .ciram_a10(), .ciram_ce_n());
  initial begin
    $readmemh("traffic.hex", traffic);
    $readmemh("ciram.hex", socket.ciram.bytes);
    for (n = 0; n < ${CYCLES}; n = n + 1) begin
      if (n == ${TRAFFIC_CYCLES}) sum = 0;
      {write, data, address} = traffic[2 * (n % ${TRAFFIC_CYCLES})];
      fetch = traffic[2 * (n % ${TRAFFIC_CYCLES}) + 1];
      ${steps.join("\n      ")}
    end
    $display("sum %0d", sum);
  end
endmodule
`;
}

function icarusSide(folder: string, verilog: string): Side {
  const [iverilog, vvp] = (["iverilog", "vvp"] as const).map((tool) => findTool(tool, "as a peer"));
  const write = (name: string, text: string): void => writeFileSync(join(folder, name), text);
  const read = (name: string): Uint8Array<ArrayBuffer> => new Uint8Array(readFileSync(join(folder, name)));
  const hexLines = (words: Iterable<number>): string => Array.from(words, (word) => word.toString(16)).join("\n");
  for (const role of ["prg-rom", "chr-rom", "ciram"]) write(`${role}.hex`, hexLines(read(`${role}.bin`)));
  write("traffic.hex", hexLines(new Uint32Array(read(TRAFFIC_FILE).buffer)));
  write("socket.v", verilog);
  write("bench.sv", benchSource());
  run(iverilog, ["-g2005-sv", "-Ttyp", "-o", "bench.vvp", "socket.v", "bench.sv"], folder);
  return {
    name: "Icarus Verilog",
    sample() {
      // With -v, its last line of usage is the processor time and memory of the simulation alone.
      const output = run(vvp, ["-v", "bench.vvp"], folder);
      const [, seconds, residentKib] = [...output.matchAll(/([\d.]+) seconds, [\d.]+\/([\d.]+)/g)].at(-1) ?? [];
      const checksum = /^sum (\S+)/m.exec(output)?.[1] ?? output;
      return { seconds: Number(seconds), work: CYCLES, checksum, peakBytes: Number(residentKib) * 1024 };
    },
  };
}

function* pirateBoard(folder: string): Iterable<Comparison> {
  const board = findBoard("pirate");
  const netlist = boardNetlist(board, "latest", writeStimulus(board, folder));
  const ours = (cpuCycles: number): Side => busSide({ board: board.id, folder, cpuCycles, engine: "timing" });
  const common = { unit: "cycles", limitBytes: LIMIT_BYTES };
  const peer = icarusSide(folder, toVerilog(netlist, { top: "socket", delays: true }));
  yield { ...common, work: "pirate with delays, timing engine", ours: ours(CYCLES), peer, target: 6 };
  yield {
    ...common,
    work: "Ten times the cycles, timing engine",
    ours: ours(10 * CYCLES),
    peer: { ...ours(CYCLES), name: "a tenth" },
    target: 0.9,
    agree: false,
  };
}

export function* timingEngine(folder: string): Iterable<Comparison> {
  yield* pirateBoard(folder);
  for (const board of ["fme7", "pirate"]) {
    const job = { board, frames: FRAMES };
    yield {
      work: `A whole ROM on ${board}, timing engine`,
      unit: "frames",
      ours: romSide("timing engine", { ...job, engine: "timing" }),
      peer: romSide("compiled engine", job),
      target: 0.08,
      limitBytes: LIMIT_BYTES,
    };
  }
}
