/** The changes of bits that wait for their block of an FST. They come in order of time, and leave by channel. */
import type { InlineTrace } from "../../sim/trace.js";
import { askTime } from "../waveform-writer.js";

/** An entry of the log is a channel and a value; of the sorted log, a step, a value and its unknown bits. */
export const ENTRY_WORDS = 2;
export const SORTED_WORDS = 3;

export class ChangeLog implements InlineTrace {
  readonly setup = "const { entries: traceLog, known: traceKnown } = sink.inline;";
  readonly begin = "let traceAt = sink.startLines(), traceValue = 0, traceMoved = 0;";
  readonly end = "sink.endLines(traceAt, 0);";
  readonly time = askTime;
  readonly entries: Int32Array;
  /** By channel, its value if that has no X or Z, and else -1. */
  readonly known: Int32Array;
  /** In words of `entries`. */
  length = 0;
  private readonly unknowns: Int32Array;
  private readonly sorted: Int32Array;

  /** `widths` is by channel, and 0 for those that are not logged. */
  constructor(
    private readonly widths: Int32Array,
    capacity: number,
  ) {
    this.entries = new Int32Array(ENTRY_WORDS * capacity);
    this.unknowns = new Int32Array(capacity);
    this.sorted = new Int32Array(SORTED_WORDS * capacity);
    this.known = new Int32Array(widths.length);
  }

  add(channel: number, value: number, unknown: number): void {
    const known = unknown === 0 && value >= 0 ? value | 0 : -1;
    if (known >= 0 && known === this.known[channel]) return;
    this.known[channel] = known;
    const at = this.length;
    this.entries[at] = channel;
    this.entries[at + 1] = value;
    this.unknowns[at >> 1] = unknown;
    this.length = at + ENTRY_WORDS;
  }

  /** `add` as source text. The entry is always written, and kept by moving the end past it, which needs no branch. */
  change(channel: number, value: string): string {
    if (!this.widths[channel]) return "";
    const known = `traceKnown[${channel}]`;
    return (
      `traceMoved = (traceValue = ${value}) ^ ${known}; traceLog[traceAt] = ${channel}; ` +
      `traceLog[traceAt + 1 | 0] = ${known} = traceValue; ` +
      `traceAt = traceAt + ((0 - traceMoved | traceMoved) >> 31 & ${ENTRY_WORDS}) | 0;`
    );
  }

  /** Of the entries from `start` on, leaves only each channel's last. */
  squeeze(start: number): void {
    const { entries, unknowns, length } = this;
    const lastAt = new Int32Array(this.widths.length);
    for (let at = start; at < length; at += ENTRY_WORDS) lastAt[entries[at]] = at;
    let end = start;
    for (let at = start; at < length; at += ENTRY_WORDS) {
      if (lastAt[entries[at]] !== at) continue;
      entries.copyWithin(end, at, at + ENTRY_WORDS);
      unknowns[end >> 1] = unknowns[at >> 1];
      end += ENTRY_WORDS;
    }
    unknowns.fill(0, end >> 1, length >> 1);
    this.length = end;
  }

  /** Empties the log, and gives each channel's changes, which last until the next call. `stepEnds` are lengths. */
  takeByChannel(stepEnds: Int32Array): Int32Array[] {
    const { entries, unknowns, sorted, length } = this;
    const next = this.starts();
    const changes = Array.from(this.widths, (_, channel) => sorted.subarray(next[channel], next[channel + 1]));
    for (let step = 0, at = 0; at < length; at += ENTRY_WORDS) {
      while (at === stepEnds[step]) step++;
      const to = next[entries[at]];
      next[entries[at]] = to + SORTED_WORDS;
      sorted[to] = step;
      sorted[to + 1] = entries[at + 1];
      sorted[to + 2] = unknowns[at >> 1];
    }
    unknowns.fill(0, 0, length >> 1);
    this.length = 0;
    return changes;
  }

  /** Where each channel's changes go in `sorted`, and where they all end. */
  private starts(): Int32Array {
    const { entries, length } = this;
    const starts = new Int32Array(this.widths.length + 1);
    for (let at = 0; at < length; at += ENTRY_WORDS) starts[entries[at] + 1] += SORTED_WORDS;
    for (let channel = 1; channel < starts.length; channel++) starts[channel] += starts[channel - 1];
    return starts;
  }
}
