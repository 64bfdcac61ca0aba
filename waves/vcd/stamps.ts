/** The `#` lines of a VCD, copied from tables like its other lines. */
import { packed, putCharacters } from "./lines.js";

const FOUR_DIGITS = new Int32Array(10_000).map((_, n) => {
  const digit = (place: number): number => 0x30 + (Math.floor(n / place) % 10);
  return digit(1000) | (digit(100) << 8) | (digit(10) << 16) | (digit(1) << 24);
});

/** All but the last eight digits of the time change once in 100 µs. Up to seven of them are packed after the `#`. */
const EPOCH_DIGITS = 8;
const EPOCH_PS = 10 ** EPOCH_DIGITS;
const EPOCHS = 1e7;

export class TimeStamps {
  /** `putInEpoch` will do for times before this. */
  epochEndPs = Number.NEGATIVE_INFINITY;
  declare private readonly view: DataView;
  declare private readonly clock: { readonly nowPs: number };
  private epochPs = Number.NEGATIVE_INFINITY;
  private head = 0.5;
  private headBytes = 0;
  /** In the first 100 µs, each count of digits is an epoch. `scale` moves them to the left of the eight. */
  private digits = 0;
  private scale = 0.5;

  /** `clock` has the time, which is whole and never goes back. */
  constructor(view: DataView, clock: { readonly nowPs: number }) {
    this.view = view;
    this.clock = clock;
  }

  /** Returns where the next line goes. */
  put(at: number): number {
    const { nowPs } = this.clock;
    if (nowPs >= EPOCHS * EPOCH_PS) return putCharacters(this.view, at, `#${nowPs}\n`);
    if (nowPs >= this.epochEndPs) this.startEpoch(nowPs);
    return this.putInEpoch(at);
  }

  readonly putInEpoch = (at: number): number => {
    const { view } = this;
    const low = ((this.clock.nowPs - this.epochPs) * this.scale) >>> 0;
    const upper = (low / 10_000) >>> 0;
    const digitsAt = (at + this.headBytes) | 0;
    const newlineAt = (digitsAt + this.digits) | 0;
    view.setFloat64(at, this.head, true);
    view.setInt32(digitsAt, FOUR_DIGITS[upper], true);
    view.setInt32((digitsAt + 4) | 0, FOUR_DIGITS[(low - Math.imul(upper, 10_000)) | 0], true);
    view.setUint8(newlineAt, 0x0a);
    return (newlineAt + 1) | 0;
  };

  private startEpoch(timePs: number): void {
    const epoch = Math.floor(timePs / EPOCH_PS);
    const head = `#${epoch || ""}`;
    this.head = packed(head);
    this.headBytes = head.length;
    this.digits = epoch > 0 ? EPOCH_DIGITS : String(timePs).length;
    this.scale = 10 ** (EPOCH_DIGITS - this.digits);
    // The half keeps this from starting as a product of small integers.
    this.epochPs = (epoch + 0.5) * EPOCH_PS - EPOCH_PS / 2;
    this.epochEndPs = this.epochPs + EPOCH_PS / this.scale;
  }
}
