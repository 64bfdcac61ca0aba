/** A trace held in memory: a ring buffer while a trigger is awaited, and the source of diagrams and merged reports. */
import { WaveformError } from "../base/errors.js";
import { channelCount, type TimeWindow, type WaveSignal, type WaveSink } from "./signals.js";

const BLOCK_ENTRIES = 1 << 14;
/** 160 MB, at 16 bytes an entry. */
const MAX_RECORDED_CHANGES = 10_000_000;

// An entry's tag is a channel, one of these, or TEXT less a channel.
const TIME = -1;
const MARK = -2;
const TEXT = -3;

/** A held row has no `text` until its words are known. */
interface Words {
  text?: string;
}

function showWords(sink: WaveSink, channel: number, { text }: Words): void {
  if (text === undefined) sink.hold(channel);
  else sink.text(channel, text);
}

class Block {
  readonly tags = new Int32Array(BLOCK_ENTRIES);
  readonly values = new Float64Array(BLOCK_ENTRIES);
  readonly unknowns = new Int32Array(BLOCK_ENTRIES);
  /** The value of a mark or a text is an index into these. */
  texts: Words[] = [];
  entries = 0;
  /** The time of the entries before its first TIME. */
  startPs = 0;
}

/** The last value of every channel. */
class Snapshot {
  readonly values: Float64Array;
  readonly unknowns: Int32Array;
  readonly texts = new Map<number, Words>();

  constructor(channels: number, from?: Snapshot) {
    this.values = from?.values.slice() ?? new Float64Array(channels).fill(Number.NaN);
    this.unknowns = from?.unknowns.slice() ?? new Int32Array(channels);
    for (const [channel, text] of from?.texts ?? []) this.texts.set(channel, text);
  }

  take(block: Block, index: number): void {
    const tag = block.tags[index];
    if (tag >= 0) {
      this.values[tag] = block.values[index];
      this.unknowns[tag] = block.unknowns[index];
    } else if (tag <= TEXT) this.texts.set(TEXT - tag, block.texts[block.values[index]]);
  }

  /** As `take` for each entry. Only the last with each tag matters. */
  takeAll(block: Block): void {
    const { tags, entries } = block;
    const lowestTag = TEXT - this.values.length;
    const lastIndexes = new Int32Array(this.values.length - lowestTag).fill(-1);
    for (let index = 0; index < entries; index++) lastIndexes[tags[index] - lowestTag] = index;
    for (const index of lastIndexes) if (index >= 0) this.take(block, index);
  }

  show(sink: WaveSink): void {
    this.values.forEach((value, channel) => {
      if (!Number.isNaN(value)) sink.change(channel, value, this.unknowns[channel] >>> 0);
    });
    for (const [channel, text] of this.texts) showWords(sink, channel, text);
  }
}

export class TraceRecording implements WaveSink {
  /** The first and last times that it can show. */
  firstPs = Number.POSITIVE_INFINITY;
  nowPs = 0;
  /** Later changes are not kept. */
  untilPs = Number.POSITIVE_INFINITY;
  private readonly held: (Words | undefined)[] = [];
  private readonly forgotten: Snapshot;
  private block = new Block();
  private readonly blocks = [this.block];

  /** With `keepPs`, changes more than that far back may be forgotten, so memory stays flat. */
  constructor(
    readonly signals: readonly WaveSignal[],
    private readonly keepPs: number = Number.POSITIVE_INFINITY,
  ) {
    this.forgotten = new Snapshot(channelCount(signals));
  }

  time(timePs: number): void {
    if (timePs < this.firstPs) this.firstPs = timePs;
    if (timePs <= this.nowPs) return;
    this.add(TIME, timePs, 0);
    this.nowPs = timePs;
  }

  change(channel: number, value: number, unknown: number): void {
    this.add(channel, value, unknown);
  }

  text(channel: number, text: string): void {
    const held = this.held[channel];
    if (held) {
      held.text = text;
      this.held[channel] = undefined;
    } else this.addWords(TEXT - channel, { text });
  }

  hold(channel: number): void {
    if (this.held[channel]) this.text(channel, "");
    const words = {};
    this.held[channel] = words;
    this.addWords(TEXT - channel, words);
  }

  mark(text: string): void {
    this.addWords(MARK, { text });
  }

  /** Reports every value at the start of the window, then the changes in it. */
  play(sink: WaveSink, window: TimeWindow = {}): void {
    for (const _ of this.steps(sink, window));
  }

  /** As `play`, but first yields each time that it is about to report. */
  *steps(sink: WaveSink, { fromPs = 0, toPs = Number.POSITIVE_INFINITY }: TimeWindow = {}): Generator<number, void> {
    const startPs = Math.max(fromPs, Math.min(this.firstPs, this.nowPs));
    let before: Snapshot | undefined = new Snapshot(0, this.forgotten);
    const marksAtStart: string[] = [];
    const begin = (snapshot: Snapshot): void => {
      sink.time(startPs);
      snapshot.show(sink);
      for (const text of marksAtStart) sink.mark(text);
    };
    let timePs = this.blocks[0].startPs;
    yield startPs;
    for (const block of this.blocks) {
      for (let index = 0; index < block.entries; index++) {
        const tag = block.tags[index];
        const value = block.values[index];
        if (tag === TIME) {
          timePs = value;
          if (timePs <= startPs) continue;
          if (before) begin(before);
          before = undefined;
          if (timePs > toPs) return;
          yield timePs;
          sink.time(timePs);
        } else if (before) {
          before.take(block, index);
          if (tag === MARK && timePs >= fromPs) marksAtStart.push(block.texts[value].text as string);
        } else if (tag >= 0) sink.change(tag, value, block.unknowns[index] >>> 0);
        else if (tag === MARK) sink.mark(block.texts[value].text as string);
        else showWords(sink, TEXT - tag, block.texts[value]);
      }
    }
    if (before) begin(before);
  }

  private addWords(tag: number, words: Words): void {
    if (this.nowPs <= this.untilPs) this.add(tag, this.block.texts.push(words) - 1, 0);
  }

  private add(tag: number, value: number, unknown: number): void {
    if (this.nowPs > this.untilPs) return;
    const block = this.block;
    const index = block.entries++;
    block.tags[index] = tag;
    block.values[index] = value;
    block.unknowns[index] = unknown;
    if (index === BLOCK_ENTRIES - 1) this.startBlock(tag === TIME ? value : this.nowPs);
  }

  private startBlock(startPs: number): void {
    const oldestEndPs = this.blocks[1]?.startPs ?? Number.POSITIVE_INFINITY;
    if (oldestEndPs < startPs - this.keepPs) {
      const oldest = this.blocks.shift() as Block;
      this.forgotten.takeAll(oldest);
      this.firstPs = Math.max(this.firstPs, oldestEndPs);
      oldest.entries = 0;
      oldest.texts = [];
      this.block = oldest;
    } else if (this.blocks.length * BLOCK_ENTRIES < MAX_RECORDED_CHANGES) {
      this.block = new Block();
    } else {
      const limit = MAX_RECORDED_CHANGES.toLocaleString("en-US");
      throw new WaveformError(
        `more than ${limit} changes would have to be kept in memory; use a shorter window or fewer signals`,
      );
    }
    this.block.startPs = startPs;
    this.blocks.push(this.block);
  }
}

/** Puts recordings side by side on one time axis, each under a top scope of its key's name. An empty key adds none. */
export function mergeRecordings(parts: Readonly<Record<string, TraceRecording>>, window?: TimeWindow): TraceRecording {
  const signals: WaveSignal[] = [];
  const offsets = Object.entries(parts).map(([scope, part]) => {
    const offset = channelCount(signals);
    for (const signal of part.signals) {
      signals.push({
        ...signal,
        path: scope ? [scope, ...signal.path] : signal.path,
        channel: offset + signal.channel,
      });
    }
    return offset;
  });
  const merged = new TraceRecording(signals);
  const players = Object.values(parts).map((part, index) => {
    const channels = channelCount(part.signals);
    const sink: WaveSink = {
      time: (timePs) => merged.time(timePs),
      change: (channel, value, unknown) => {
        if (channel < channels) merged.change(offsets[index] + channel, value, unknown);
      },
      text: (channel, text) => merged.text(offsets[index] + channel, text),
      hold: (channel) => merged.text(offsets[index] + channel, ""),
      mark: (text) => merged.mark(text),
    };
    const steps = part.steps(sink, window);
    return { steps, nextPs: steps.next().value ?? Number.POSITIVE_INFINITY };
  });
  while (players.some(({ nextPs }) => Number.isFinite(nextPs))) {
    const earliest = players.reduce((best, player) => (player.nextPs < best.nextPs ? player : best));
    earliest.nextPs = earliest.steps.next().value ?? Number.POSITIVE_INFINITY;
  }
  return merged;
}
