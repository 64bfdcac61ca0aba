/** The changes of bits that wait to be encoded for an FST. They come in order of time, and leave by channel. */
import type { InlineTrace } from "../../sim/trace.js";
import { askTime } from "../waveform-writer.js";

/** Changes in order of channel, and then of time. A channel's are from its `starts` up to the next one's. */
export interface SortedChanges {
  readonly starts: Int32Array;
  readonly steps: Int32Array;
  readonly values: Int32Array;
  readonly unknowns: Int32Array;
}

export class ChangeLog implements InlineTrace {
  readonly setup = "const { channels: traceChannels, values: traceValues, known: traceKnown } = sink.inline;";
  readonly begin = "let traceAt = sink.startLines(), traceValue = 0, traceMoved = 0;";
  readonly end = "sink.endLines(traceAt, 0);";
  readonly time = askTime;
  readonly channels: Int32Array;
  readonly values: Int32Array;
  /** By channel, its value if that has no X or Z, and else -1. */
  readonly known: Int32Array;
  length = 0;
  /** All 0 beyond `length`, so that inline code need not write them. */
  private readonly unknowns: Int32Array;
  private readonly sorted: SortedChanges;

  /** `widths` is by channel, and 0 for those that are not logged. */
  constructor(
    private readonly widths: Int32Array,
    capacity: number,
  ) {
    const column = (): Int32Array => new Int32Array(capacity);
    [this.channels, this.values, this.unknowns] = [column(), column(), column()];
    this.sorted = { starts: new Int32Array(widths.length + 1), steps: column(), values: column(), unknowns: column() };
    this.known = new Int32Array(widths.length);
  }

  add(channel: number, value: number, unknown: number): void {
    const known = unknown === 0 && value >= 0 ? value | 0 : -1;
    if (known >= 0 && known === this.known[channel]) return;
    this.known[channel] = known;
    const at = this.length++;
    this.channels[at] = channel;
    this.values[at] = value;
    this.unknowns[at] = unknown;
  }

  /** `add` as source text. The entry is always written, and kept by moving the end past it, which needs no branch. */
  change(channel: number, value: string): string {
    if (!this.widths[channel]) return "";
    const known = `traceKnown[${channel}]`;
    return (
      `traceMoved = (traceValue = ${value}) ^ ${known}; traceChannels[traceAt] = ${channel}; ` +
      `traceValues[traceAt] = ${known} = traceValue; traceAt = traceAt + ((0 - traceMoved | traceMoved) >>> 31) | 0;`
    );
  }

  /** Of the entries from `start` on, leaves only each channel's last. */
  squeeze(start: number): void {
    const { channels, values, unknowns, length } = this;
    const lastAt = new Int32Array(this.widths.length);
    for (let at = start; at < length; at++) lastAt[channels[at]] = at;
    this.length = start;
    for (let at = start; at < length; at++) {
      if (lastAt[channels[at]] !== at) continue;
      for (const column of [channels, values, unknowns]) column[this.length] = column[at];
      this.length++;
    }
    unknowns.fill(0, this.length, length);
  }

  /** Empties the log. `stepEnds` has its length after each step. The result lasts until the next call. */
  takeSorted(firstStep: number, stepEnds: Int32Array): SortedChanges {
    const { channels, values, unknowns, length } = this;
    const { steps: sortedSteps, values: sortedValues, unknowns: sortedUnknowns } = this.sorted;
    const next = this.findStarts().slice();
    for (let step = firstStep, at = 0; at < length; step++) {
      for (const end = stepEnds[step]; at < end; at++) {
        const to = next[channels[at]]++;
        sortedSteps[to] = step;
        sortedValues[to] = values[at];
        sortedUnknowns[to] = unknowns[at];
      }
    }
    unknowns.fill(0, 0, length);
    this.length = 0;
    return this.sorted;
  }

  private findStarts(): Int32Array {
    const { channels, length } = this;
    const starts = this.sorted.starts.fill(0);
    for (let at = 0; at < length; at++) starts[channels[at] + 1]++;
    for (let channel = 1; channel < starts.length; channel++) starts[channel] += starts[channel - 1];
    return starts;
  }
}
