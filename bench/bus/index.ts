/** Mappers alone under bus traffic, against Verilator. */
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { exportVerilog } from "../../designs/export/hdl.js";
import { findBoard } from "../../models/choose-board.js";
import { type Comparison, type Side, workerSide } from "../measure.js";
import { TRAFFIC_CYCLES, writeStimulus } from "./traffic.js";
import { type VerilatorJob, verilatorSide } from "./verilator.js";
import type { BusJob } from "./worker.js";

/** An FME-7 written directly in Verilog. */
export const PLAIN_PORT = fileURLToPath(new URL("../../../bench/bus/plain-fme7.v", import.meta.url));

const CYCLES = 2048 * TRAFFIC_CYCLES;
const TRACED_CYCLES = 128 * TRAFFIC_CYCLES;

export function busSide(job: BusJob): Side {
  return workerSide(job.board, new URL("./worker.js", import.meta.url), job);
}

/** A folder with the board's stimulus and its exported chip. */
export function prepare(id: string, parent: string): VerilatorJob {
  const board = findBoard(id);
  const folder = join(parent, id);
  const verilog = join(folder, "chip.v");
  mkdirSync(folder);
  writeFileSync(verilog, exportVerilog(board).text);
  return { board, folder, verilog, fitting: writeStimulus(board, folder) };
}

export function* chipsAlone(parent: string): Iterable<Comparison> {
  for (const board of ["fme7", "5b", "nova7"]) {
    const job = prepare(board, parent);
    const ours = busSide({ board, folder: job.folder, cpuCycles: CYCLES });
    yield { work: `${board} under bus traffic`, unit: "cycles", ours, peer: verilatorSide(job, CYCLES), target: 2.5 };
  }
}

export function* importedChip(parent: string): Iterable<Comparison> {
  const job = { ...prepare("fme7", parent), verilog: PLAIN_PORT };
  const ours = busSide({ board: "fme7", folder: job.folder, cpuCycles: CYCLES, dut: PLAIN_PORT });
  yield { work: "An imported FME-7", unit: "cycles", ours, peer: verilatorSide(job, CYCLES), target: 1.5 };
}

/** Verilator's trace holds only the chip's signals. The whole board has nearly twice the bytes. */
export function* tracedChip(parent: string): Iterable<Comparison> {
  const job = prepare("fme7", parent);
  const ours = (waves: BusJob["waves"], cpuCycles = TRACED_CYCLES): Side =>
    busSide({ board: "fme7", folder: job.folder, cpuCycles, waves });
  const vcd = { unit: "cycles", peer: verilatorSide({ ...job, trace: "vcd" }, TRACED_CYCLES), target: 2.5 };
  yield { ...vcd, work: "fme7, every signal of the chip to VCD", ours: ours({ format: "vcd", scope: "mapper" }) };
  yield { ...vcd, work: "The same, with its board and the connector too", ours: ours({ format: "vcd" }) };
  const peer = verilatorSide({ ...job, trace: "fst" }, TRACED_CYCLES);
  yield {
    unit: "cycles",
    work: "The chip, its board and the connector to FST",
    ours: ours({ format: "fst" }),
    peer,
    target: 1,
  };
  yield {
    unit: "cycles",
    work: "Ten times the cycles to FST",
    ours: ours({ format: "fst" }, 2.5 * TRACED_CYCLES),
    peer: { ...ours({ format: "fst" }, TRACED_CYCLES / 4), name: "a tenth" },
    target: 0.9,
    agree: false,
  };
}
