/** Where a run that does not start at power-up begins to be watched: `--fast-forward`, and a loaded state's window. */
import { InputError } from "../../base/errors.js";
import { counted } from "../../base/format.js";
import type { BusMaster, Cartridge } from "../../sim/cartridge.js";
import type { BusTiming } from "../../sim/clock.js";
import { framesAfter } from "../../sim/console/console.js";
import { FastForwardCartridge } from "../../sim/timing/fast-forward.js";
import { rowOf } from "../../waves/events/view/frame.js";
import { cpuCycleAt, parseTime } from "../../waves/time.js";
import type { Reporter } from "../reporter.js";
import type { SessionOptions, SessionResult } from "../session/index.js";
import { DEFAULT_MARGIN, type Rearm } from "../session/waveform.js";

export interface FastForwardOptions extends SessionOptions {
  /** Use the compiled engine up to this time, and the timing engine from then on. `trigger` is shortly before the hit. */
  readonly fastForward?: string;
  readonly frames?: number;
}

/** The analyser decodes from 8 cycles before its window, and by then the timing engine should have seen a few edges. */
const LEAD_CPU_CYCLES = 16;
/** How much timing is checked before a hit's window: about nine lines. */
const BEFORE_HIT_CPU_CYCLES = 1000;
/** The timing engine's edges are later than the compiled engine's, or at most this much earlier. */
const HIT_TOLERANCE_PS = 50_000;

/** Every option that names a file to write, or that only the timing engine takes. */
const NOT_FOR_SEARCH: readonly string[] = [
  ...[
    "vcd",
    "svg",
    "log",
    "logFormat",
    "logEvents",
    "signals",
    "png",
    "wav",
    "dump",
    "saveState",
    "events",
    "dumpCode",
  ],
  ...["fastForward", "engine", "delays", "palNs", "prgRomNs", "prgRamNs", "chrNs", "pre", "post"],
];

export function waitsForHit({ fastForward }: FastForwardOptions): boolean {
  return fastForward?.trim().toLowerCase() === "trigger";
}

export function checkFastForward(options: FastForwardOptions): void {
  const { fastForward, engine = "timing", trigger } = options;
  if (fastForward === undefined) return;
  if (engine !== "timing") {
    throw new InputError(`--fast-forward hands over to the timing engine; leave out --engine ${engine}`);
  }
  if (!waitsForHit(options)) return;
  if (trigger === undefined) throw new InputError("--fast-forward trigger needs --trigger; or give it a time");
  if (/\bviolation\b/i.test(trigger)) {
    throw new InputError(
      "--fast-forward trigger looks for the hit on the compiled engine, which sees no violation; give it a time",
    );
  }
}

/** The run that looks for the hit on the compiled engine. It writes nothing. */
export function searchOptions<Options extends FastForwardOptions>(options: Options): Options {
  const kept = Object.entries(options).filter(([name]) => !NOT_FOR_SEARCH.includes(name));
  return { ...(Object.fromEntries(kept) as Options), hit: isEvery(options.hit) ? 1 : options.hit, pre: "0", post: "0" };
}

function isEvery(hit: FastForwardOptions["hit"]): boolean {
  return /^\s*(every|all)\s*$/i.test(`${hit}`);
}

/** What `search` found, as the options of the run that goes straight there. */
export function optionsForHit(
  search: SessionResult & { readonly frames: number },
  { pre = DEFAULT_MARGIN, events }: FastForwardOptions & { readonly events?: unknown },
  timing: BusTiming,
): Pick<FastForwardOptions, "fastForward"> & Rearm {
  const { hits, hitCount } = search.waveform;
  if (hits.length === 0) {
    const found = search.interrupted ? "was interrupted after" : `saw ${counted(hitCount, "hit")} in`;
    throw new InputError(
      `--fast-forward trigger did not find the hit: the compiled engine ${found} ${counted(search.frames, "frame")}`,
    );
  }
  const [{ timePs, line }] = hits;
  // `--events` shows the hit's whole frame.
  const lines = events === undefined ? 0 : rowOf(line, timing.region);
  const leadPs = Math.max(parseTime(pre, timing, "--pre"), parseTime(`${lines}lines`, timing));
  const cpuCycle = cpuCycleAt(timePs - leadPs, timing) - BEFORE_HIT_CPU_CYCLES;
  const rearm = { fromPs: timePs - HIT_TOLERANCE_PS, earlierHits: hitCount - 1 };
  return { fastForward: `${Math.max(0, cpuCycle)}cycles`, rearm };
}

/** `--from` for a run whose pins cannot be seen before `--fast-forward`, or before the cycle of its loaded state. */
export function windowStart(
  options: FastForwardOptions & Rearm,
  stateCycle: number | undefined,
  timing: BusTiming,
  { warn }: Reporter,
): string | undefined {
  const { fastForward, from, to, trigger, rearm } = options;
  const timePs = (text: string | undefined, flag: string): number | undefined =>
    text === undefined ? undefined : parseTime(text, timing, flag);
  const [fromPs, toPs] = [timePs(from, "--from"), timePs(to, "--to")];
  const isTraced = options.vcd !== undefined || options.svg !== undefined || trigger !== undefined;
  const stateTime = `${stateCycle ?? 0}cycles`;
  const statePs = parseTime(stateTime, timing);
  const state = `the state, which is at ${stateTime}`;
  if (stateCycle && toPs !== undefined && toPs <= statePs) {
    throw new InputError(`--to ${to} is not later than ${state}; times count from power-up`);
  }
  const forwardPs = rearm ? undefined : timePs(fastForward, "--fast-forward");
  if (forwardPs !== undefined && forwardPs > statePs && isTraced) {
    const early =
      fromPs !== undefined && fromPs < forwardPs ? `--from ${from}` : (toPs ?? Infinity) <= forwardPs && `--to ${to}`;
    if (!early) return from ?? fastForward;
    throw new InputError(
      `${early} is before --fast-forward ${fastForward}, where the waveform can begin at the earliest`,
    );
  }
  if (!stateCycle || (fromPs !== undefined && fromPs >= statePs)) return from;
  if (from !== undefined) warn?.(`--from ${from} is before ${state}; the window begins there`);
  // The edges that follow the last fall of M2 were drawn by the run before.
  return !isTraced ? from : trigger === undefined ? `${stateCycle + 1}cycles` : stateTime;
}

/** Returns its CPU cycle. Call it before the analyser is attached, which may want the timing engine sooner still. */
export function scheduleHandOver(
  { fastForward }: FastForwardOptions,
  cartridge: Cartridge,
  master: BusMaster,
  frames: number,
): number | undefined {
  if (!(cartridge instanceof FastForwardCartridge) || fastForward === undefined) return undefined;
  const { timing } = cartridge.clock;
  const cpuCycle = cpuCycleAt(parseTime(fastForward, timing, "--fast-forward"), timing);
  if (framesAfter(cpuCycle, timing.region) >= frames) {
    throw new InputError(
      `--fast-forward ${fastForward} leaves the timing engine nothing of ${counted(frames, "frame")}; --frames counts from power-up`,
    );
  }
  master.schedule(cpuCycle - LEAD_CPU_CYCLES, () => cartridge.handOver());
  return cpuCycle - LEAD_CPU_CYCLES;
}

/** Whether there is anything to skip. From power-up or from a state, the timing engine starts by itself. */
export function skipsAhead({ fastForward }: FastForwardOptions, stateCycle: number, timing: BusTiming): boolean {
  if (fastForward === undefined) return false;
  return cpuCycleAt(parseTime(fastForward, timing, "--fast-forward"), timing) - LEAD_CPU_CYCLES > stateCycle;
}
