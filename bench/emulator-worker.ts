/** One side of the `emulator` benchmark. The program's own time counts too, so this uses the wall clock. */
import { verify } from "../commands/verify/index.js";
import { findBoard } from "../models/choose-board.js";
import { checkMapper } from "../verify/check-mapper.js";
import { ownPeakBytes, type Sample, workerJob } from "./measure.js";

const { program } = workerJob<{ program?: string }>();
const board = findBoard("fme7");
const startMs = performance.now();
const [{ cpuCycles, verdicts }] = program
  ? (await verify({ board, emulator: [program] })).boards
  : [checkMapper(board, (options) => board.behaviour.create(options))];
const sample: Sample = {
  seconds: (performance.now() - startMs) / 1000,
  work: cpuCycles,
  checksum: `${verdicts.map(({ status }) => status)} in ${cpuCycles} cycles`,
  peakBytes: ownPeakBytes(),
};
console.log(JSON.stringify(sample));
