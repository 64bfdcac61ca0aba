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

/** The log is encoded while it is still in the processor's cache. A design of very many signals has a longer one. */
const LOG_CHANGES = 1 << 13;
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
  /** The steps of this block: the time of each, and the length of the log at its end. */
  private readonly timesPs: Float64Array;
  private readonly stepEnds: Int32Array;
  private step = 0;
  private stepAt = 0;
  /** The first step that is in the log, and how many changes this block had before it. */
  private logStep = 0;
  private encodedChanges = 0;
  /** How often the rows of words and reals have changed in this block, and had when the step began. */
  private slowChanges = 0;
  private earlierSlowChanges = -1;
  private readonly blockChanges: number;
  /** A log this long is due to be encoded, and one this long has a flood of changes in its last step. */
  private readonly fullAt: number;
  private readonly floodAt: number;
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
    const mostChanges = this.blockChanges + HOLD_CHANGES;
    const stepChanges = this.widths.length + 1;
    const logChanges = Math.max(LOG_CHANGES, 16 * stepChanges);
    this.fullAt = logChanges;
    this.floodAt = logChanges + 2 * stepChanges;
    this.inline = new ChangeLog(this.widths, logChanges + 4 * stepChanges);
    this.timesPs = new Float64Array(mostChanges + 1);
    this.stepEnds = new Int32Array(mostChanges + 1);
    for (const signal of this.hierarchy.variables) this.addChannel(signal);
    output.write(this.header(0));
  }

  change(channel: number, value: number, unknown: number): void {
    if (this.closed) return;
    if (channel < this.widths.length && this.widths[channel] > 0) {
      this.makeRoom();
      this.inline.add(channel, value, unknown);
    } else if (this.slowWaves[channel]?.set(this.step, value)) this.slowChanges++;
  }

  startLines(): number {
    this.followTime();
    this.makeRoom();
    return this.inline.length;
  }

  endLines(end: number): void {
    if (!this.closed) this.inline.length = end;
  }

  text(channel: number, text: string): void {
    const wave = this.slowWaves[channel];
    wave?.release(text);
    if (!this.closed && wave?.set(this.step, text)) this.slowChanges++;
  }

  hold(channel: number): void {
    const wave = this.slowWaves[channel];
    if (this.closed || wave === undefined) return;
    wave.hold(this.step);
    this.slowChanges++;
  }

  mostCharacters(channel: number): number {
    return this.slowWaves[channel]?.mostCharacters ?? 0;
  }

  protected startStep(): void {
    const { length } = this.inline;
    if (length > this.stepAt || this.slowChanges > this.earlierSlowChanges) {
      this.endStep();
      this.stepCount++;
      if (length >= this.fullAt) this.encodeLog();
      const changes = this.encodedChanges + this.inline.length + SLOW_WEIGHT * this.slowChanges;
      if (changes >= this.blockChanges && !this.waitsForWords(changes)) this.writeBlock();
      this.stepAt = this.inline.length;
      this.earlierSlowChanges = this.slowChanges;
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

  protected writeRest(): void {
    for (const wave of this.slowWaves) wave?.release("");
    this.endStep();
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
    this.inline.add(channel, allX, allX);
  }

  private makeRoom(): void {
    if (this.inline.length >= this.floodAt) this.inline.squeeze(this.stepAt);
  }

  private endStep(): void {
    this.stepEnds[this.step++] = this.inline.length;
  }

  private waitsForWords(changes: number): boolean {
    return changes < this.blockChanges + HOLD_CHANGES && this.slowWaves.some((wave) => wave?.isHeld);
  }

  private encodeLog(): void {
    this.encodedChanges += this.inline.length;
    const sorted = this.inline.takeSorted(this.logStep, this.stepEnds);
    this.bitWaves.forEach((wave, channel) => {
      wave.add(sorted, channel);
    });
    this.logStep = this.step;
  }

  private writeBlock(): void {
    this.encodeLog();
    const waves = this.hierarchy.variables.map(({ channel }) =>
      (this.slowWaves[channel] ?? this.bitWaves[channel]).take(),
    );
    const bytes = this.blocks.next(this.timesPs.subarray(0, this.step), waves);
    this.step = this.logStep = this.encodedChanges = this.slowChanges = 0;
    this.output.write(bytes);
  }

  private header(firstPs: number): Uint8Array {
    const { scopeCount, variables } = this.hierarchy;
    const { count: blockCount, endPs: lastPs } = this.blocks;
    const counts = { scopeCount, nameCount: this.signals.length, variableCount: variables.length, blockCount };
    return headerBlock({ firstPs, lastPs, version: this.version, ...counts });
  }
}
