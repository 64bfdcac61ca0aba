/** What the writers of all formats share: the window of time, its steps and its marks. */
import type { InlineTrace } from "../sim/trace.js";
import { NAMED_MARKERS } from "./save-file.js";
import { type Mark, type TimeWindow, type WaveSignal, type WaveSink, withPlainNames } from "./signals.js";

export interface WriterOptions extends TimeWindow {
  /** A line for the file's header, such as the ROM and the board. */
  readonly title?: string;
}

/** `InlineTrace.time` for any writer. Its `startLines` then follows the time. */
export function askTime(timePs: string): string {
  return `sink.askedPs = ${timePs};`;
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
  /**
   * The latest time that was given. It is no argument, since V8 allocates for each large number that a call passes.
   * @internal
   */
  askedPs = Number.NEGATIVE_INFINITY;
  abstract readonly inline: InlineTrace;

  protected readonly marksChannel: number | undefined;
  /** The marks at the present time. A writer empties this as it ends the step. */
  protected stepMarks: string[] = [];
  /** Whether the window is over. Only a held row's words are then still taken. */
  protected closed = false;
  private readonly fromPs: number;
  private readonly toPs: number;
  /** `toPs` within the window. Outside it, less than any time. */
  protected openUntilPs = Number.NEGATIVE_INFINITY;

  constructor(signals: readonly WaveSignal[], { fromPs = 0, toPs = Number.POSITIVE_INFINITY }: TimeWindow) {
    this.fromPs = Math.round(fromPs);
    this.toPs = Math.round(toPs);
    this.signals = withPlainNames(signals);
    this.marksChannel = signals.find((signal) => signal.format === "marks")?.channel;
  }

  time(timePs: number): void {
    this.askedPs = Math.round(timePs);
    this.startLines();
  }

  mark(text: string): void {
    if (this.openUntilPs < 0) return;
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
  /** Follows the time, and tells inline code where to write its changes. */
  abstract startLines(): number;
  /** For inline code: how far they reach, and the pins among them. Outside the window only their values are kept. */
  abstract endLines(end: number, pins: number): void;

  /** `firstPs` is now known. */
  protected open(): void {}
  /** Ends the present step. `nowPs` is already the time of the next. */
  protected abstract startStep(): void;
  protected abstract showMarks(): void;
  /** The window has ended. */
  protected close(): void {}
  protected abstract writeRest(): void;

  protected followTime(): void {
    const timePs = this.askedPs;
    if (timePs > this.openUntilPs) this.crossWindowEdge();
    else if (timePs > this.nowPs) {
      this.nowPs = timePs;
      this.startStep();
    }
  }

  /** Changes before the window all fall into its first step. */
  private crossWindowEdge(): void {
    const timePs = this.askedPs;
    if (this.firstPs < 0) {
      this.firstPs = this.nowPs = Math.max(timePs, this.fromPs);
      this.open();
    } else if (this.closed) return;
    this.openUntilPs = timePs >= this.fromPs && timePs <= this.toPs ? this.toPs : Number.NEGATIVE_INFINITY;
    const clampedPs = Math.min(timePs, this.toPs);
    if (clampedPs > this.nowPs) {
      this.nowPs = clampedPs;
      this.startStep();
    }
    if (timePs <= this.toPs) return;
    this.close();
    this.closed = true;
  }
}
