/** The latest changes of bits, by channel, until they are encoded for an FST. */
import type { InlineTrace } from "../../sim/trace.js";
import { askTime } from "../waveform-writer.js";

/** The entries of all channels together, so that they stay in the processor's cache. */
const ENTRIES = 1 << 18;
/** The fewest and the most for one channel. They are odd, or all channels would want the same lines of that cache. */
const [LEAST_DEPTH, MOST_DEPTH] = [65, 1041];

export class ChangeLog implements InlineTrace {
  readonly setup = "var { steps: traceSteps, values: traceValues, ends: traceEnds, known: traceKnown } = sink.inline;";
  readonly begin = "let traceStep = sink.startLines(), traceAt = 0, traceValue = 0, traceMoved = 0, traceCount = 0;";
  readonly end = "sink.endLines(traceCount, 0);";
  readonly time = askTime;
  /** How many entries each channel has room for. Its first is at `channel * depth`. */
  readonly depth: number;
  readonly steps: Int32Array;
  readonly values: Int32Array;
  /** All 0 beyond a channel's end, so that inline code need not write them. */
  readonly unknowns: Int32Array;
  /** By channel: where its entries end, and its value if that has no X or Z, or else -1. */
  readonly ends: Int32Array;
  readonly known: Int32Array;

  /** `widths` is by channel, and 0 for those that are not logged. */
  constructor(private readonly widths: Int32Array) {
    this.depth = Math.max(LEAST_DEPTH, Math.min(MOST_DEPTH, (ENTRIES / widths.length) | 1));
    const column = (): Int32Array => new Int32Array(widths.length * this.depth);
    [this.steps, this.values, this.unknowns] = [column(), column(), column()];
    this.ends = widths.map((_, channel) => channel * this.depth);
    this.known = new Int32Array(widths.length);
  }

  /** Says whether it may be a change. */
  add(channel: number, step: number, value: number, unknown: number): boolean {
    const known = unknown === 0 && value >= 0 ? value | 0 : -1;
    if (known >= 0 && known === this.known[channel]) return false;
    this.known[channel] = known;
    const at = this.ends[channel]++;
    this.steps[at] = step;
    this.values[at] = value;
    this.unknowns[at] = unknown;
    return true;
  }

  /** `add` as source text. A wire's entry is always written, and kept by moving the end past it, which needs no branch. */
  change(channel: number, value: string): string {
    if (!this.widths[channel]) return "";
    const [known, end] = [`traceKnown[${channel}]`, `traceEnds[${channel}]`];
    const entry = (count: string): string =>
      `traceSteps[traceAt = ${end}] = traceStep; traceValues[traceAt] = ${known} = traceValue; ` +
      `${end} = traceAt + ${count} | 0; traceCount = traceCount + ${count} | 0;`;
    if (this.widths[channel] > 1) return `if ((traceValue = ${value}) !== ${known}) { ${entry("1")} }`;
    const moved = `traceMoved = (traceValue = ${value}) ^ ${known}; traceMoved = (0 - traceMoved | traceMoved) >>> 31;`;
    return `${moved} ${entry("traceMoved")}`;
  }

  /** Where a channel's entries from before `step` end. */
  endBefore(channel: number, step: number): number {
    let end = this.ends[channel];
    while (end > channel * this.depth && this.steps[end - 1] >= step) end--;
    return end;
  }

  /** Forgets a channel's entries up to `end`, and all but the last of the others, which must be of one step. */
  forget(channel: number, end: number): void {
    const start = channel * this.depth;
    const last = this.ends[channel] - 1;
    const kept = last >= end ? 1 : 0;
    if (kept) for (const column of [this.steps, this.values, this.unknowns]) column[start] = column[last];
    this.unknowns.fill(0, start + kept, last + 1);
    this.ends[channel] = start + kept;
  }
}
