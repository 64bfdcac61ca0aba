/**
 * Compares two waveforms slice by slice, reading both in step.
 *
 * The last instant that both files have is compared, even if it is the only one. A file that is cut off counts only for
 * the signals that it states at that instant. A shorter file that ends on a time with no change is taken to stop just
 * before it, as an analyser's does. A CSV file's last row is a sample, and is always compared.
 */
import type { VcdReader, VcdSignal, VcdSink } from "../read/index.js";
import { Comparison, type ComparisonOptions, EventComparison } from "./comparison.js";
import {
  isWhole,
  partsWrites,
  type Slice,
  type SlicePair,
  sliceKey,
  sliceValue,
  type Value,
  valueOfLevels,
  valueOfText,
} from "./slices.js";

const TIME = -1;

/** Times are the first file's. */
export interface CompareOptions extends ComparisonOptions {
  readonly fromPs: number;
  readonly toPs: number;
  /** Added to the second file's times. */
  readonly offsetPs: number;
  /** Times this close are one instant, which the files round differently. */
  readonly roundingPs: number;
}

/** Kept to whole femtoseconds, as the reader's times are, so that equal times stay equal. */
export function shifted(timePs: number, offsetPs: number): number {
  const sumPs = timePs + offsetPs;
  return offsetPs === 0 || Number.isInteger(sumPs) ? sumPs : Math.round(sumPs * 1000) / 1000;
}

/** A comparison that a channel feeds, with the slice that it takes if that is not the whole. */
interface Tap {
  readonly comparison: Comparison;
  readonly slice: Slice | undefined;
}

/** One file's changes, from the piece that was read last. */
class Queue implements VcdSink {
  readonly channels: number[] = [];
  readonly values: Value[] = [];
  length = 0;
  at = 0;
  nowPs = Number.NEGATIVE_INFINITY;
  /** When the last change that has been taken was. */
  changedPs = Number.NEGATIVE_INFINITY;
  /** By channel. */
  readonly taps: Tap[][] = [];
  private readonly signals: readonly VcdSignal[];
  /** By channel, the last value that was read as text. */
  private readonly texts: Value[] = [];

  constructor(
    readonly reader: VcdReader,
    private readonly offsetPs: number,
  ) {
    this.signals = [...reader.header.codes.values()];
  }

  get isEmpty(): boolean {
    return this.at === this.length;
  }

  get isSpent(): boolean {
    return this.isEmpty && this.reader.ended;
  }

  /** When its next change is. */
  get nextPs(): number {
    if (this.isEmpty) return Number.POSITIVE_INFINITY;
    return this.channels[this.at] === TIME ? (this.values[this.at] as number) : this.nowPs;
  }

  async refill(): Promise<void> {
    this.at = this.length = 0;
    await this.reader.read(this);
  }

  time(timePs: number): void {
    this.add(TIME, shifted(timePs, this.offsetPs));
  }

  change(channel: number, value: number, unknown: number): void {
    this.add(channel, valueOfLevels(value, unknown, this.signals[channel]));
  }

  text(channel: number, text: string): void {
    const signal = this.signals[channel];
    const value = valueOfText(text, signal);
    if (partsWrites(signal, this.texts[channel], value)) return;
    this.texts[channel] = value;
    this.add(channel, value);
  }

  private add(channel: number, value: Value): void {
    this.channels[this.length] = channel;
    this.values[this.length++] = value;
  }
}

export class WaveformComparison {
  /** One for each pair, in their order. Pairs of the same bits share theirs. */
  readonly comparisons: readonly Comparison[];
  /** The time that has been compared: what both files have of the window. NaN if there is none. */
  startPs = Number.NaN;
  endPs = Number.NaN;
  private readonly queues: readonly [Queue, Queue];
  private readonly changed: Comparison[];
  private nowPs = Number.NEGATIVE_INFINITY;
  private over = false;

  constructor(
    readers: readonly VcdReader[],
    pairs: readonly SlicePair[],
    private readonly options: CompareOptions,
  ) {
    this.queues = [new Queue(readers[0], 0), new Queue(readers[1], options.offsetPs)];
    const byBits = new Map<string, Comparison>();
    this.comparisons = pairs.map((pair) => {
      const key = pair.map(sliceKey).join(" ");
      const known = byBits.get(key);
      if (known) return known;
      const comparison = new (pair[0].signal.event ? EventComparison : Comparison)(pair, options);
      byBits.set(key, comparison);
      for (const [side, slice] of pair.entries()) {
        const { taps } = this.queues[side];
        taps[slice.signal.channel] ??= [];
        taps[slice.signal.channel].push({ comparison, slice: isWhole(slice) ? undefined : slice });
      }
      return comparison;
    });
    this.changed = [...byBits.values()];
    for (const [side, reader] of readers.entries()) reader.watch(pairs.map((pair) => pair[side].signal.channel));
  }

  /** Compares the next piece. Says whether there is more. */
  async advance(): Promise<boolean> {
    const [a, b] = this.queues;
    for (const queue of this.queues) if (queue.isEmpty && !queue.reader.ended) await queue.refill();
    while ((!a.isEmpty || a.reader.ended) && (!b.isEmpty || b.reader.ended)) {
      const side = a.nextPs <= b.nextPs ? 0 : 1;
      const timePs = this.queues[side].nextPs;
      if (timePs > this.nowPs + this.options.roundingPs) this.endStep(timePs);
      if (timePs === Number.POSITIVE_INFINITY || timePs > this.options.toPs) return false;
      this.take(side);
    }
    return true;
  }

  /** Ends the comparison where it is, if `advance` has not. */
  finish(): void {
    if (!this.over) this.close(this.nowPs);
  }

  private take(side: number): void {
    const queue = this.queues[side];
    const { channels, values, taps, length } = queue;
    let { at } = queue;
    const { nowPs } = this;
    queue.nowPs = nowPs;
    if (channels[at] === TIME) at++;
    for (; at < length && channels[at] !== TIME; at++) {
      if (this.over) continue;
      queue.changedPs = nowPs;
      for (const { comparison, slice } of taps[channels[at]]) {
        comparison.values[side] = slice ? sliceValue(slice, values[at]) : values[at];
        comparison.setPs[side] = nowPs;
        if (!comparison.changed) this.changed.push(comparison);
        comparison.changed = true;
      }
    }
    queue.at = at;
  }

  /** Every change up to `nowPs` is in, and the next is at `nextPs`. */
  private endStep(nextPs: number): void {
    const { nowPs } = this;
    const [a, b] = this.queues;
    this.nowPs = nextPs;
    if (this.over || a.nowPs === Number.NEGATIVE_INFINITY || b.nowPs === Number.NEGATIVE_INFINITY) return;
    let lastPs = this.options.toPs;
    if (a.isSpent) lastPs = Math.min(lastPs, a.nowPs);
    if (b.isSpent) lastPs = Math.min(lastPs, b.nowPs);
    const timePs = Math.max(nowPs, this.options.fromPs);
    if (timePs < nextPs && timePs <= lastPs) {
      const due = a.isSpent || b.isSpent ? this.knownAtEnd(timePs) : this.changed;
      for (const comparison of due) comparison.settle(timePs);
      if (due.length > 0 && Number.isNaN(this.startPs)) this.startPs = timePs;
      this.changed.length = 0;
    }
    if (nextPs > lastPs) this.close(lastPs);
  }

  /**
   * What can be compared at a file's last time. A file that is cut off may lack some changes of that time. And a time
   * with no change after it only says where a recording stopped, just short of what a longer one shows then, unless
   * it is a row of samples.
   */
  private knownAtEnd(timePs: number): Comparison[] {
    const isPartial = this.queues.map(({ isSpent, reader, changedPs }, side) => {
      const endsOnLevels = reader.endsOnSample || this.queues[1 - side].isSpent;
      return isSpent && (reader.cutOff || (changedPs < timePs && !endsOnLevels));
    });
    return this.changed.filter(({ setPs }) => isPartial.every((partial, side) => !partial || setPs[side] === timePs));
  }

  private close(endPs: number): void {
    this.over = true;
    if (Number.isNaN(this.startPs)) return;
    this.endPs = endPs;
    for (const comparison of new Set(this.comparisons)) comparison.finish(endPs);
  }
}
