/** A streaming FST writer. Changes gather until they fill a block, which is then compressed and written. */
import { versionWords } from "../declarations.js";
import { channelCount, holdsText, type WaveSignal } from "../signals.js";
import { WaveformWriter, type WriterOptions } from "../waveform-writer.js";
import { BitWave } from "./bit-waves.js";
import { ChangeBlocks } from "./change-block.js";
import { ChangeLog } from "./change-log.js";
import { geometryBlock } from "./geometry.js";
import { headerBlock } from "./header.js";
import { type Hierarchy, hierarchy } from "./hierarchy.js";
import { SlowWave } from "./slow-wave.js";

/** About a rendered frame of every signal. */
const BLOCK_CHANGES = 1 << 21;
/** How many more may pile up behind a held row. The 514 cycles of a DMA in mid-instruction take about a third. */
const HOLD_CHANGES = 1 << 17;
/** A change of words or of a real takes about as much memory as this many of bits. */
const SLOW_WEIGHT = 16;

export interface FstOutput {
  write(bytes: Uint8Array): void;
  rewriteStart(bytes: Uint8Array): void;
}

export class FstWriter extends WaveformWriter {
  declare readonly inline: ChangeLog;

  private readonly hierarchy: Hierarchy;
  private readonly version: string;
  /** By channel. The width is 0 for one that is left out, or that is not a vector of bits. */
  private readonly widths: Int32Array;
  private readonly bitWaves: BitWave[] = [];
  private readonly slowWaves: (SlowWave | undefined)[] = [];
  /** The time of each step of this block. */
  private readonly timesPs: Float64Array;
  private step = 0;
  /** How many changes this block has, and had when the step began. */
  private changes = 0;
  private earlierChanges = -1;
  private readonly blockChanges: number;
  /** How many more entries any channel's log has room for. */
  private room = 0;
  private readonly blocks = new ChangeBlocks();

  constructor(
    signals: readonly WaveSignal[],
    private readonly output: FstOutput,
    options: WriterOptions & { readonly blockChanges?: number } = {},
  ) {
    super(signals, options);
    this.hierarchy = hierarchy(this.signals, options.title);
    this.version = versionWords(signals, options.title);
    this.widths = new Int32Array(channelCount(signals));
    this.blockChanges = options.blockChanges ?? BLOCK_CHANGES;
    this.inline = new ChangeLog(this.widths);
    this.timesPs = new Float64Array(this.blockChanges + HOLD_CHANGES + 1);
    for (const signal of this.hierarchy.variables) this.addChannel(signal);
    output.write(this.header(0));
  }

  change(channel: number, value: number, unknown: number): void {
    if (this.closed) return;
    if (channel < this.widths.length && this.widths[channel] > 0) {
      this.makeRoom();
      if (this.inline.add(channel, this.step, value, unknown)) this.changes++;
    } else if (this.slowWaves[channel]?.set(this.step, value)) this.changes += SLOW_WEIGHT;
  }

  startLines(): number {
    this.followTime();
    this.makeRoom();
    return this.step;
  }

  endLines(count: number): void {
    if (!this.closed) this.changes += count;
  }

  text(channel: number, text: string): void {
    const wave = this.slowWaves[channel];
    wave?.release(text);
    if (!this.closed && wave?.set(this.step, text)) this.changes += SLOW_WEIGHT;
  }

  hold(channel: number): void {
    const wave = this.slowWaves[channel];
    if (this.closed || wave === undefined) return;
    wave.hold(this.step);
    this.changes += SLOW_WEIGHT;
  }

  mostCharacters(channel: number): number {
    return this.slowWaves[channel]?.mostCharacters ?? 0;
  }

  protected startStep(): void {
    if (this.changes > this.earlierChanges) {
      this.step++;
      this.stepCount++;
      if (this.changes >= this.blockChanges && !this.waitsForWords()) this.writeBlock();
      this.earlierChanges = this.changes;
    }
    if (this.stepMarks.length > 0) this.stepMarks = [];
    this.timesPs[this.step] = this.nowPs;
  }

  protected showMarks(): void {
    if (this.marksChannel !== undefined) this.text(this.marksChannel, this.stepMarks.join("; "));
  }

  protected override open(): void {
    this.timesPs[0] = this.firstPs;
  }

  protected override close(): void {
    this.encodeBefore(this.step + 1);
  }

  protected writeRest(): void {
    for (const wave of this.slowWaves) wave?.release("");
    this.step++;
    this.writeBlock();
    this.output.write(geometryBlock(this.hierarchy.variables));
    this.output.write(this.hierarchy.block);
    this.output.rewriteStart(this.header(this.firstPs));
  }

  private addChannel(signal: WaveSignal): void {
    const { channel, widthBits } = signal;
    if (holdsText(signal) || signal.format === "real") {
      this.slowWaves[channel] = new SlowWave(signal);
      return;
    }
    const allX = -1 >>> (32 - widthBits);
    this.widths[channel] = widthBits;
    this.bitWaves[channel] = new BitWave(widthBits);
    this.inline.add(channel, 0, allX, allX);
  }

  private makeRoom(): void {
    if (--this.room <= 0) this.encodeBefore(this.step);
  }

  private waitsForWords(): boolean {
    return this.changes < this.blockChanges + HOLD_CHANGES && this.slowWaves.some((wave) => wave?.isHeld);
  }

  /** Leaves at most one entry in each channel's log. After the window, inline code's entries are thrown away. */
  private encodeBefore(step: number): void {
    const log = this.inline;
    for (let channel = 0; channel < this.widths.length; channel++) {
      const start = channel * log.depth;
      if (log.ends[channel] === start) continue;
      const end = log.endBefore(channel, step);
      if (!this.closed) this.bitWaves[channel].add(log, start, end);
      log.forget(channel, end);
    }
    this.room = log.depth - 2;
  }

  private writeBlock(): void {
    this.encodeBefore(this.step);
    const waves = this.hierarchy.variables.map(({ channel }) =>
      (this.slowWaves[channel] ?? this.bitWaves[channel]).take(),
    );
    const bytes = this.blocks.next(this.timesPs.subarray(0, this.step), waves);
    this.step = this.changes = 0;
    this.output.write(bytes);
  }

  private header(firstPs: number): Uint8Array {
    const { scopeCount, variables } = this.hierarchy;
    const { count: blockCount, endPs: lastPs } = this.blocks;
    const counts = { scopeCount, nameCount: this.signals.length, variableCount: variables.length, blockCount };
    return headerBlock({ firstPs, lastPs, version: this.version, ...counts });
  }
}
