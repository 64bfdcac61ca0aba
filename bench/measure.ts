/** Timing one side of a comparison, and what a benchmark reports. */
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync, rmSync, statSync } from "node:fs";
import { fileURLToPath } from "node:url";

const PROCESS_STATUS = "/proc/self/status";

/** One timed run, in a process of its own. */
export interface Sample {
  /** Processor time of the timed part, in all threads, unless the row says otherwise. */
  readonly seconds: number;
  /** How much it did, in the row's unit. */
  readonly work: number;
  /** Stands for everything that it put out. The two sides of a comparison must agree on it. */
  readonly checksum: string;
  readonly peakBytes: number;
  /** The size of the waveform that it wrote. */
  readonly fileBytes?: number;
}

export interface Side {
  readonly name: string;
  sample(): Sample;
}

export interface Figure {
  readonly name: string;
  /** The median, in work per second. */
  readonly rate: number;
  readonly peakBytes: number;
  readonly fileBytes?: number;
}

export interface Row {
  readonly work: string;
  /** What is counted: `frames`, `cycles`, `MB`. */
  readonly unit: string;
  readonly ours: Figure;
  readonly peer?: Figure;
  /** Our rate over the peer's, and the least that it should be. */
  readonly ratio?: number;
  readonly target?: number;
  /** The most memory that our side should take. */
  readonly limitBytes?: number;
}

export interface Comparison extends Pick<Row, "work" | "unit" | "target" | "limitBytes"> {
  readonly ours: Side;
  readonly peer?: Side;
  /** False where the two sides do different work on purpose, such as a run and one ten times as long. */
  readonly agree?: boolean;
}

/** A benchmark sets its comparisons up one at a time. `folder` is its own, and is removed afterwards. */
export type Benchmark = (folder: string) => Iterable<Comparison>;

/** Runs a program and gives its standard output. */
export function run(program: string, args: readonly string[], cwd?: string): string {
  const { status, stdout, stderr, error } = spawnSync(program, args, { cwd, encoding: "utf8", maxBuffer: 2 ** 28 });
  if (status === 0) return stdout;
  throw new Error(`${[program, ...args].join(" ")} failed: ${error?.message ?? stderr + stdout}`);
}

export function weighAndRemove(path: string): number {
  const { size } = statSync(path);
  rmSync(path);
  return size;
}

/** A side that runs in a new Node process. `worker` must call `report` with its work, which is given `job`. */
export function workerSide(name: string, worker: URL, job: unknown): Side {
  return { name, sample: () => JSON.parse(run(process.execPath, [fileURLToPath(worker), JSON.stringify(job)])) };
}

/** In a worker, the `job` that `workerSide` was given. */
export function workerJob<Job>(): Job {
  return JSON.parse(process.argv[2]);
}

/** Linux starts a process's `maxRSS` at its parent's size, so there the kernel's other figure is used. */
export function ownPeakBytes(): number {
  const status = existsSync(PROCESS_STATUS) ? readFileSync(PROCESS_STATUS, "utf8") : "";
  return 1024 * Number(/^VmHWM:\s*(\d+)/m.exec(status)?.[1] ?? process.resourceUsage().maxRSS);
}

/** In a worker, times `timed` and prints the sample. Compiling to machine code counts as part of the time. */
export async function report(
  timed: () => Pick<Sample, "work" | "checksum"> | Promise<Pick<Sample, "work" | "checksum">>,
  writtenPath?: string,
): Promise<void> {
  const before = process.cpuUsage();
  const result = await timed();
  const { user, system } = process.cpuUsage(before);
  const sample: Sample = {
    ...result,
    seconds: (user + system) / 1e6,
    peakBytes: ownPeakBytes(),
    fileBytes: writtenPath === undefined ? undefined : weighAndRemove(writtenPath),
  };
  console.log(JSON.stringify(sample));
}

function figure(name: string, samples: readonly Sample[]): Figure {
  const rates = samples.map(({ work, seconds }) => work / seconds).sort((a, b) => a - b);
  const rate = (rates[(rates.length - 1) >> 1] + rates[rates.length >> 1]) / 2;
  return {
    name,
    rate,
    peakBytes: Math.max(...samples.map((sample) => sample.peakBytes)),
    fileBytes: samples[0].fileBytes,
  };
}

/** The sides take turns, so that a change in the machine's load falls on both. */
export function compare({ ours, peer, agree = true, ...row }: Comparison, repeats: number): Row {
  const turns = Array.from({ length: repeats }, () => ({ own: ours.sample(), other: peer?.sample() }));
  const odd = turns.find(({ own, other }) => other && agree && own.checksum !== other.checksum);
  if (odd)
    throw new Error(`${row.work}: we put out ${odd.own.checksum}, but ${peer?.name} put out ${odd.other?.checksum}`);
  const own = figure(
    ours.name,
    turns.map((turn) => turn.own),
  );
  if (!peer) return { ...row, ours: own };
  const other = figure(
    peer.name,
    turns.flatMap((turn) => turn.other ?? []),
  );
  return { ...row, ours: own, peer: other, ratio: own.rate / other.rate };
}
