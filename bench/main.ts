/** `npm run bench`: our speed and memory beside each peer's, measured in one run. */
import { cpus } from "node:os";
import { Argument, Command } from "commander";
import { InputError } from "../base/errors.js";
import { columns } from "../base/format.js";
import { inScratchFolder } from "../base/host/scratch.js";
import { wholeNumber } from "../cli/options/index.js";
import { chipsAlone, importedChip, tracedChip } from "./bus/index.js";
import { emulatorProgram } from "./emulator.js";
import { type Benchmark, compare, type Figure, type Row } from "./measure.js";
import { replayedAnalyserFiles, replayedCapture } from "./replay.js";
import { drawnEvents, everyBoard, fastForward, otherRom, waitingTrigger, wholeRom } from "./rom/index.js";
import { timingEngine } from "./timing.js";
import { verdictTime } from "./verdict.js";

const BENCHMARKS: Readonly<Record<string, Benchmark>> = {
  rom: wholeRom,
  boards: everyBoard,
  events: drawnEvents,
  trigger: waitingTrigger,
  chips: chipsAlone,
  dut: importedChip,
  trace: tracedChip,
  timing: timingEngine,
  "fast-forward": fastForward,
  verdict: verdictTime,
  emulator: emulatorProgram,
  replay: replayedCapture,
  analyser: replayedAnalyserFiles,
};

function met({ ratio = 0, target = 0, ours, limitBytes = Number.POSITIVE_INFINITY }: Row): boolean {
  return ratio >= target && ours.peakBytes <= limitBytes;
}

function cells(row: Row): string[] {
  const rate = (figure?: Figure): string =>
    figure?.rate.toLocaleString("en-US", { notation: "compact", maximumSignificantDigits: 3 }) ?? "";
  const memory = (figure?: Figure): string => (figure?.peakBytes ? `${Math.round(figure.peakBytes / 1e6)} MB` : "");
  const { work, unit, ours, peer, ratio, target } = row;
  return [
    work,
    `${rate(ours)} ${unit}/s`,
    memory(ours),
    peer?.name ?? "",
    rate(peer),
    memory(peer),
    ratio?.toFixed(2) ?? "",
    `${target ?? ""}${met(row) ? "" : " SHORT"}`,
  ];
}

const command = new Command("npm run bench --")
  .addArgument(new Argument("[names...]", "benchmarks to run (default: all)").choices(Object.keys(BENCHMARKS)))
  .option("--repeats <n>", "runs of each side, of which the median counts", wholeNumber(1), 3)
  .option("--rom <files...>", "time these ROMs against jsnes, after only the benchmarks that are named")
  .option("--json", "print the rows as JSON")
  .parse();
const { repeats, json, rom: roms = [] } = command.opts<{ repeats: number; json?: true; rom?: string[] }>();
const names = command.args.length + roms.length > 0 ? command.args : Object.keys(BENCHMARKS);
const chosen: [string, Benchmark][] = [
  ...names.map((name): [string, Benchmark] => [name, BENCHMARKS[name]]),
  ...roms.map((path): [string, Benchmark] => [path, () => otherRom(path)]),
];

const rows: Row[] = [];
const skipped: string[] = [];
for (const [name, benchmark] of chosen) {
  try {
    inScratchFolder(({ path: folder }) => {
      for (const comparison of benchmark(folder)) {
        process.stderr.write(`${comparison.work}...\n`);
        rows.push(compare(comparison, repeats));
      }
    });
  } catch (error) {
    // A peer that is not installed costs only its own rows.
    if (!(error instanceof InputError)) throw error;
    skipped.push(`${name}: ${error.message}`);
  }
}

const machine = `${cpus().length} x ${cpus()[0]?.model.trim()}, Node ${process.version}`;
if (json) {
  console.log(
    JSON.stringify({ machine, repeats, rows: rows.map((row) => ({ ...row, met: met(row) })), skipped }, undefined, 2),
  );
} else {
  const heading = ["Work", "cartscope", "Memory", "Peer", "Its rate", "Memory", "Ratio", "Target"];
  const sizes = rows.flatMap(({ work, ours, peer }) => {
    const size = ({ fileBytes = 0 }: Figure): string => `${Math.round(fileBytes / 1e6)} MB`;
    return ours.fileBytes && peer ? `${work}: a file of ${size(ours)}, against ${size(peer)}.` : [];
  });
  const missing = skipped.map((reason) => `Not measured: ${reason}`);
  console.log(
    [...columns([heading, ...rows.map(cells)]), `Medians of ${repeats} on ${machine}.`, ...sizes, ...missing].join(
      "\n",
    ),
  );
}
