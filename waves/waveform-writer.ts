/** What the writers of all formats share: the window of time, its steps and its marks. */
import type { InlineTrace } from "../sim/trace.js";
import { NAMED_MARKERS } from "./save-file.js";
import { type Mark, type TimeWindow, type WaveSignal, type WaveSink, withPlainNames } from "./signals.js";

export interface WriterOptions extends TimeWindow {
  /** A line for the file's header, such as the ROM and the board. */
  readonly title?: string;
}

/** Changes on channels that no signal has are ignored. */
export abstract class WaveformWriter implements WaveSink {
  /** As they are named in the file. */
  readonly signals: readonly WaveSignal[];
  /** The first few. */
  readonly marks: Mark[] = [];
  // Times do not start as small integers, or V8 would throw away all its compiled code when they outgrow 32 bits.
  firstPs = Number.NEGATIVE_INFINITY;
  nowPs = Number.NEGATIVE_INFINITY;
  /** How many times have had a change. */
  stepCount = 0;
  abstract readonly inline: InlineTrace;

  protected readonly marksChannel: number | undefined;
  /** The marks at the present time. A writer empties this as it ends the step. */
  protected stepMarks: string[] = [];
  /** Whether the window is over. Only a held row's words are then still taken. */
  protected closed = false;
  private readonly fromPs: number;
  private readonly toPs: number;
  private inWindow = false;

  constructor(signals: readonly WaveSignal[], { fromPs = 0, toPs = Number.POSITIVE_INFINITY }: TimeWindow) {
    this.fromPs = fromPs;
    this.toPs = toPs;
    this.signals = withPlainNames(signals);
    this.marksChannel = signals.find((signal) => signal.format === "marks")?.channel;
  }

  time(timePs: number): void {
    if (!this.inWindow || timePs > this.toPs) this.crossWindowEdge(timePs);
    else if (timePs > this.nowPs) this.startStep(timePs);
  }

  mark(text: string): void {
    if (!this.inWindow) return;
    if (this.marks.length < NAMED_MARKERS) this.marks.push({ timePs: this.nowPs, text });
    this.stepMarks.push(text);
    this.showMarks();
  }

  /** Writes what is left. The last values are shown as lasting until `endPs`. */
  finish(endPs: number = this.nowPs): void {
    this.time(Math.max(endPs, this.fromPs));
    this.writeRest();
  }

  abstract change(channel: number, value: number, unknown: number): void;
  abstract text(channel: number, text: string): void;
  abstract hold(channel: number): void;
  /** The length of the longest words that a row has shown. */
  abstract mostCharacters(channel: number): number;
  /** For inline code: where to write its changes. */
  abstract startLines(): number;
  /** For inline code: where they end, and the pins among them. Outside the window only their values are kept. */
  abstract endLines(end: number, pins: number): void;

  /** `firstPs` is now known. */
  protected open(): void {}
  /** Ends the present step, and moves `nowPs` on. */
  protected abstract startStep(timePs: number): void;
  protected abstract showMarks(): void;
  /** The window has ended. */
  protected close(): void {}
  protected abstract writeRest(): void;

  /** Changes before the window all fall into its first step. */
  private crossWindowEdge(timePs: number): void {
    if (this.firstPs < 0) {
      this.firstPs = this.nowPs = Math.max(timePs, this.fromPs);
      this.open();
    } else if (this.closed) return;
    this.inWindow = timePs >= this.fromPs && timePs <= this.toPs;
    const clampedPs = Math.min(timePs, this.toPs);
    if (clampedPs > this.nowPs) this.startStep(clampedPs);
    if (timePs <= this.toPs) return;
    this.close();
    this.closed = true;
  }
}
