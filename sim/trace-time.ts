/** Where the engines without delays draw each edge in a waveform. */
import type { BusClock } from "./clock.js";
import type { TraceSink } from "./trace.js";

/**
 * Each edge's place after the tick of its bus event. All are within that tick, so a waveform shows the edges in the
 * order in which they were simulated; /ROMSEL's lag is cut short where it would not fit.
 */
export function edgeOffsets({
  timing,
}: BusClock): Record<"addressPs" | "romselPs" | "writeDataPs" | "delayedPs", number> {
  const delayedPs = Math.floor(timing.tickPs) - 1;
  return {
    addressPs: timing.addressHoldPs % timing.tickPs,
    romselPs: Math.min(timing.romselLagPs, delayedPs),
    writeDataPs: timing.writeDataDelayPs % timing.tickPs,
    delayedPs,
  };
}

/** The time of `Tracer.at` as source text, for code that can see `clock` and its `tickPs`. */
export function timeSource(offsetPs: number): string {
  return `Math.floor(clock.ticks * tickPs + 0.5 + ${offsetPs})`;
}

/** What an engine keeps while it traces: the sink, its time, and the value that each channel last showed. */
export class Tracer {
  /** -1 where the next value must be reported, whatever it is. */
  readonly shown: Int32Array;
  private lastPs = Number.NEGATIVE_INFINITY;

  constructor(
    readonly sink: TraceSink,
    channelCount: number,
    private readonly clock: BusClock,
  ) {
    this.shown = new Int32Array(channelCount).fill(-1);
  }

  /** Moves the sink to `offsetPs` after the clock's tick, but never back. */
  at(offsetPs: number): void {
    const { ticks, timing } = this.clock;
    // As `clock.nowPs + offsetPs`, but with no sum of integers, which V8 would compile again when it outgrew 32 bits.
    const timePs = Math.floor(ticks * timing.tickPs + 0.5 + offsetPs);
    if (timePs > this.lastPs) this.lastPs = timePs;
    this.sink.time(this.lastPs);
  }

  /** Shows a channel as floating, or as unknown. */
  showUndriven(channel: number, widthBits: number, level: "z" | "x"): void {
    const mask = 2 ** widthBits - 1;
    this.shown[channel] = -1;
    this.sink.change(channel, level === "x" ? mask : 0, mask);
  }

  /** The clock has gone back to power-up. */
  restart(): void {
    this.lastPs = 0;
  }
}

/** The pins that float under reset. Assumed: /ROMSEL is then unknown, since its decoder's inputs float. */
export const FLOATING_IN_RESET = { m2: "z", cpu_a: "z", cpu_rw: "z", cpu_d: "z", romsel_n: "x" } as const;
