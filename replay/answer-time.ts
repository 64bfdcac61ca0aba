/**
 * How long a captured design takes to answer a new PPU address, and so how briefly one may rest and still be judged.
 *
 * In an exact capture of a design with no delays, any rest is long enough. Otherwise a rest needs 70 ns, and one and a
 * half times the longest delay that the outputs have shown, and two samples more.
 */
import type { Survey } from "./survey.js";
import type { Track, Tracks } from "./tracks.js";

/** In shares of a CPU cycle. An address that rests this long, 140 ns, is always judged. A PPU's idle dot is a third. */
export const RESTING = 0.25;
/** Assumed, 70 ns: no chip is slower. Under this, a late answer could be taken for a prompt one to the next address. */
const SLOWEST_ANSWER = 0.125;
/** The outputs are looked at this many cycles either way, since the end of a sweep shows their delay best. */
const [BEHIND_CYCLES, AHEAD_CYCLES] = [2, 16];

export class AnswerTime {
  private readonly outputs: readonly Track[];
  private scannedPs = Number.NEGATIVE_INFINITY;
  /** Negative until an output has followed an address. */
  private slowestPs = -1;

  constructor(
    private readonly tracks: Tracks,
    private readonly survey: Survey,
  ) {
    this.outputs = [tracks.chr_a, tracks.ciram_a10, tracks.ciram_ce_n].filter(({ mask }) => mask !== 0);
  }

  get hasOutputs(): boolean {
    return this.outputs.length > 0;
  }

  /** The shortest rest, about `timePs`, at whose end the outputs have surely answered. */
  shortestRestPs(timePs: number, blurred: boolean): number {
    const { periodPs, sampleCycles } = this.survey;
    this.scan(Math.max(this.scannedPs, timePs - BEHIND_CYCLES * periodPs), timePs + AHEAD_CYCLES * periodPs);
    if (this.slowestPs === 0 && !blurred) return 0;
    return Math.max(1.5 * this.slowestPs, SLOWEST_ANSWER * periodPs) + 2 * sampleCycles * periodPs;
  }

  private scan(fromPs: number, toPs: number): void {
    const { ppu_a, cpu_rw } = this.tracks;
    const restingPs = RESTING * this.survey.periodPs;
    for (const output of this.outputs) {
      for (let at = output.before(fromPs) + 1; at < output.length && output.times[at] < toPs; at++) {
        const timePs = output.times[at];
        // A write moves the outputs too.
        if (cpu_rw.levels(timePs).value === 0 || cpu_rw.levels(timePs - restingPs).value === 0) continue;
        const last = ppu_a.before(timePs);
        const atOnce = last + 1 < ppu_a.length && ppu_a.times[last + 1] === timePs;
        const delayPs = atOnce ? 0 : timePs - ppu_a.times[last];
        if (delayPs < restingPs) this.slowestPs = Math.max(this.slowestPs, delayPs);
      }
    }
    this.scannedPs = toPs;
  }
}
