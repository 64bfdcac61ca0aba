/** The waveform options that `run`, `script` and `replay` share. */
import { InputError } from "../../base/errors.js";
import { quoted } from "../../base/format.js";
import { checkDistinctFiles, type FileUse } from "../../base/host/command-files.js";
import type { BusTiming } from "../../sim/clock.js";
import { NesConsole } from "../../sim/console/console.js";
import { disassemble, instructionLength } from "../../sim/console/disassemble.js";
import { TimingCartridge } from "../../sim/timing/cartridge.js";
import { Analyser } from "../../waves/analyser.js";
import { EVENT_TOPICS, type EventTopic } from "../../waves/events/event.js";
import { readLabels } from "../../waves/label-files/index.js";
import type { AnalyserContext, AnalyserSettings, TriggerSettings } from "../../waves/settings.js";
import { cpuCycleAt, parseTime } from "../../waves/time.js";
import { saveFilePath } from "../../waves/waveform-file.js";

export const DEFAULT_MARGIN = "100cycles";

/** Times are written as on the command line: `3frames`, `200cycles`, `1.5ms`. */
export interface WaveformOptions {
  /** The waveform: .vcd, .vcd.gz or .fst. A GTKWave save file goes beside it. */
  readonly vcd?: string;
  /** A timing diagram of the window, or of a part of a long one. */
  readonly svg?: string;
  /** The window. With a trigger, the time in which it is armed. Default: the whole run. */
  readonly from?: string;
  readonly to?: string;
  /** Globs over dotted names, such as `connector.*`. Default: every signal. */
  readonly signals?: string | readonly string[];
  readonly trigger?: string;
  /** How much to keep before and after a hit. Default 100 cycles each. */
  readonly pre?: string;
  readonly post?: string;
  /** Which hit to write, counted from 1, or `every`. Default 1. */
  readonly hit?: number | string;
  /** A file of the mapper writes, or `-` for standard output. */
  readonly log?: string;
  /** Default: `json` if the log's name ends in .jsonl, .ndjson or .json. */
  readonly logFormat?: "text" | "json";
  /** What the log lists beside the mapper writes: `ppu`, `irq`, `nmi`, `hit`, `violation`, `divergence` or `all`. */
  readonly logEvents?: string | readonly string[];
  /** An ld65 debug or label file, Mesen's `.mlb`, or any one of FCEUX's `.nl` files for the ROM. */
  readonly labels?: string;
}

/** Every file that these options name. */
export function waveformFiles({ vcd, svg, log, labels }: WaveformOptions): FileUse[] {
  return [
    ["--labels", labels],
    ["--vcd", vcd],
    ["the GTKWave save file", vcd && saveFilePath(vcd)],
    ["--svg", svg],
    ["--log", log],
  ];
}

/** How long a run must be to reach `--to`, or without that to have a frame's worth after `--from`. */
export function wantedCpuCycles({ from, to }: WaveformOptions, timing: BusTiming): number | undefined {
  if (to !== undefined) return cpuCycleAt(parseTime(to, timing, "--to") - 1, timing) + 1;
  if (from === undefined) return undefined;
  return cpuCycleAt(parseTime(from, timing, "--from") + parseTime("1frame", timing), timing);
}

function checkCompanions(options: WaveformOptions): void {
  const needs = (names: (keyof WaveformOptions)[], companions: (keyof WaveformOptions)[]): void => {
    const flag = (name: string): string => `--${name.replace(/[A-Z]/, (letter) => `-${letter.toLowerCase()}`)}`;
    const given = names.find((name) => options[name] !== undefined);
    if (given && companions.every((name) => options[name] === undefined)) {
      throw new InputError(`${flag(given)} has no effect without ${companions.map(flag).join(" or ")}`);
    }
  };
  needs(["pre", "post", "hit"], ["trigger"]);
  needs(["signals"], ["vcd", "svg"]);
  needs(["from", "to"], ["vcd", "svg", "log", "trigger"]);
  needs(["logFormat", "logEvents"], ["log"]);
}

function parseHit(hit: number | string = 1): number | "every" {
  const text = String(hit).trim().toLowerCase();
  if (text === "every" || text === "all") return "every";
  if (/^\d{1,15}$/.test(text) && Number(text) >= 1) return Number(text);
  throw new InputError(`--hit ${quoted(text)} is neither a count from 1 nor "every"`);
}

function parseTopics(lists: string | readonly string[] = []): EventTopic[] {
  const words = [lists].flat().flatMap((list) => list.trim().split(/[\s,]+/));
  const topics = words.flatMap((word) => {
    const name = word.toLowerCase();
    const meant = EVENT_TOPICS.filter((topic) => name === "all" || name === topic || name === `${topic}s`);
    if (meant.length > 0) return meant;
    throw new InputError(`--log-events ${quoted(word)} is none of ${EVENT_TOPICS.join(", ")} and all`);
  });
  return ["mapper", ...topics];
}

/** No option: `fastForward: "trigger"` adds it, once it has found the hit. */
export type Rearm = Pick<TriggerSettings, "rearm">;

function analyserSettings(options: WaveformOptions & Rearm, timing: BusTiming): AnalyserSettings {
  checkCompanions(options);
  checkDistinctFiles(waveformFiles(options));
  const { vcd, svg, log, labels, trigger, from = "0", to, pre = DEFAULT_MARGIN, post = DEFAULT_MARGIN } = options;
  const fromPs = parseTime(from, timing, "--from");
  const toPs = to === undefined ? Number.POSITIVE_INFINITY : parseTime(to, timing, "--to");
  if (toPs <= fromPs) throw new InputError(`--to ${to} is not later than --from ${from}; both count from power-up`);
  const format = options.logFormat ?? (/\.(jsonl|ndjson|json)$/i.test(log ?? "") ? "json" : "text");
  const margins = { prePs: parseTime(pre, timing, "--pre"), postPs: parseTime(post, timing, "--post") };
  return {
    vcd,
    svg,
    fromPs,
    toPs,
    signals: [options.signals ?? []].flat(),
    log: log === undefined ? undefined : { path: log, format, topics: parseTopics(options.logEvents) },
    trigger:
      trigger === undefined
        ? undefined
        : { text: trigger, hit: parseHit(options.hit), rearm: options.rearm, ...margins },
    labels: labels === undefined ? undefined : readLabels(labels),
  };
}

export type WaveformContext = Omit<AnalyserContext, "disassembler">;

export type WaveformRecorder = Pick<Analyser, "done" | "events" | "mark" | "finish" | "abort">;

/** Call it before the run, and `finish` or `abort` after. With no output asked for, it leaves the run untouched. */
export function recordWaveform(options: WaveformOptions, context: WaveformContext): WaveformRecorder {
  if (/\bviolation\b/i.test(options.trigger ?? "") && !(context.cartridge instanceof TimingCartridge)) {
    context.warn?.("only --engine timing looks for violations, so this trigger will see none");
  }
  const disassembler = context.master instanceof NesConsole ? { disassemble, instructionLength } : undefined;
  return new Analyser(analyserSettings(options, context.cartridge.clock.timing), { ...context, disassembler });
}
