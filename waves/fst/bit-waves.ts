/** The changes of a wire or a vector, as an FST spells them. */
import { LEVELS } from "../signals.js";
import { putSmallVarint } from "./bytes.js";
import type { Wave } from "./change-block.js";
import type { ChangeLog } from "./change-log.js";

/** A block has fewer than 2^24 steps, so their count and a wire's level fit in this. */
export const MOST_STEP_BYTES = 4;

function putLevels(bytes: Uint8Array, at: number, widthBits: number, value: number, unknown: number): number {
  for (let bit = 0; bit < widthBits; bit++) {
    bytes[at + widthBits - 1 - bit] = LEVELS[(((unknown >>> bit) & 1) << 1) | ((value >>> bit) & 1)];
  }
  return at + widthBits;
}

export class BitWave {
  private value = -1;
  private unknown = -1;
  /** Readers take the first values from the changes, so that even an X is written there. */
  private started = false;
  /** The block so far. */
  private before: Uint8Array;
  private bytes = new Uint8Array(0);
  private end = 0;
  private lastStep = 0;

  constructor(private readonly widthBits: number) {
    this.before = this.levels();
  }

  /** Ends the block. Its changes last until the next `add`. */
  take(): Wave {
    const wave = { before: this.before, changes: this.bytes.subarray(0, this.end) };
    this.before = this.levels();
    // A signal that was busy only for a while gives its memory back.
    if (this.end < this.bytes.length / 16) this.bytes = new Uint8Array(0);
    this.end = this.lastStep = 0;
    return wave;
  }

  /** Takes entries of the log. Of several changes in a step the last one counts, if it is a change at all. */
  add({ steps: changeSteps, values, unknowns }: ChangeLog, from: number, to: number): void {
    const { widthBits } = this;
    const bytes = this.roomFor((to - from) * (MOST_STEP_BYTES + widthBits));
    let { value, unknown, started, lastStep, end } = this;
    for (let at = from; at < to; at++) {
      const step = changeSteps[at];
      if (at + 1 < to && changeSteps[at + 1] === step) continue;
      if (values[at] === value && unknowns[at] === unknown && started) continue;
      started = true;
      value = values[at];
      unknown = unknowns[at];
      const steps = step - lastStep;
      lastStep = step;
      if (widthBits === 1) {
        // The lowest bit tells X (0) and Z (1) from 0 and 1.
        const level = value & 1;
        end = putSmallVarint(
          bytes,
          end,
          unknown & 1 ? (steps << 4) | ((level ^ 1) << 1) | 1 : (steps << 2) | (level << 1),
        );
      } else if (unknown !== 0) {
        // The lowest bit tells a character for each bit from eight bits a byte, which start at the top.
        end = putLevels(bytes, putSmallVarint(bytes, end, (steps << 1) | 1), widthBits, value, unknown);
      } else {
        end = putSmallVarint(bytes, end, steps << 1);
        for (let top = value << (32 - widthBits), left = widthBits; left > 0; left -= 8, top <<= 8) {
          bytes[end++] = top >> 24;
        }
      }
    }
    this.value = value;
    this.unknown = unknown;
    this.started = started;
    this.lastStep = lastStep;
    this.end = end;
  }

  private levels(): Uint8Array {
    const bytes = new Uint8Array(this.widthBits);
    putLevels(bytes, 0, this.widthBits, this.value, this.unknown);
    return bytes;
  }

  private roomFor(moreBytes: number): Uint8Array {
    if (this.end + moreBytes > this.bytes.length) {
      const larger = new Uint8Array(2 * this.end + moreBytes);
      larger.set(this.bytes.subarray(0, this.end));
      this.bytes = larger;
    }
    return this.bytes;
  }
}
