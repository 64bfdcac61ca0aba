/** From the console's mix, one level per CPU cycle, to a WAV file. */
import { Resampler } from "./resampler.js";
import { WavWriter } from "./wav.js";

const SAMPLE_RATE_HZ = 48_000;

/**
 * The level that fills 16 bits, where the APU spans 0 to 1. It is the same on every board, so that files compare, and
 * it holds a step of the APU and three 5B channels together, with the filter's overshoot.
 */
const FULL_SCALE_LEVEL = 2.4;

/** The mix is never negative, so a high-pass centres it. The corner is far below any console's, to keep shapes true. */
const HIGH_PASS_HZ = 10;

export class AudioRecorder {
  private readonly wav: WavWriter | undefined;
  private readonly resampler: Resampler;
  private mean: number | undefined;
  private samplesToDrop = 0;

  /** Without a `path` it only keeps its filters running, for a saved state. */
  constructor(path: string | undefined, cpuClockHz: number) {
    const leak = 1 - Math.exp((-2 * Math.PI * HIGH_PASS_HZ) / SAMPLE_RATE_HZ);
    this.wav = path === undefined ? undefined : new WavWriter(path, SAMPLE_RATE_HZ);
    this.resampler = new Resampler(cpuClockHz, SAMPLE_RATE_HZ, (sample) => {
      this.mean = this.mean === undefined ? sample : this.mean + leak * (sample - this.mean);
      if (this.samplesToDrop > 0) this.samplesToDrop--;
      else this.wav?.write((sample - this.mean) / FULL_SCALE_LEVEL);
    });
  }

  /** The mix during the next CPU cycle. */
  push(level: number): void {
    this.resampler.push(level);
  }

  finish(): void {
    this.resampler.finish();
    this.wav?.commit();
  }
}
