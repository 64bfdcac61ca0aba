/** The changes of a wire or a vector, as an FST spells them. */
import { LEVELS } from "../signals.js";
import { putVarint } from "./bytes.js";
import type { Wave } from "./change-block.js";
import { SORTED_WORDS } from "./change-log.js";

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
  private bytes = new Uint8Array(0);

  constructor(private readonly widthBits: number) {}

  /** `sorted` is from the log. Of several changes in a step the last one counts, if it is a change at all. */
  take(sorted: Int32Array): Wave {
    const { widthBits } = this;
    const before = new Uint8Array(widthBits);
    putLevels(before, 0, widthBits, this.value, this.unknown);
    const mostBytes = (sorted.length / SORTED_WORDS) * (MOST_STEP_BYTES + widthBits);
    if (this.bytes.length < mostBytes) this.bytes = new Uint8Array(2 * mostBytes);
    return { before, changes: this.bytes.subarray(0, this.putChanges(sorted)) };
  }

  private putChanges(sorted: Int32Array): number {
    const { widthBits, bytes } = this;
    let { value, unknown, started } = this;
    let lastStep = 0;
    let end = 0;
    for (let at = 0; at < sorted.length; at += SORTED_WORDS) {
      const step = sorted[at];
      if (at + SORTED_WORDS < sorted.length && sorted[at + SORTED_WORDS] === step) continue;
      if (sorted[at + 1] === value && sorted[at + 2] === unknown && started) continue;
      started = true;
      value = sorted[at + 1];
      unknown = sorted[at + 2];
      const steps = step - lastStep;
      lastStep = step;
      if (widthBits === 1) {
        // The lowest bit tells X (0) and Z (1) from 0 and 1.
        const level = value & 1;
        end = putVarint(bytes, end, unknown & 1 ? (steps << 4) | ((level ^ 1) << 1) | 1 : (steps << 2) | (level << 1));
      } else if (unknown !== 0) {
        // The lowest bit tells a character for each bit from eight bits a byte, which start at the top.
        end = putLevels(bytes, putVarint(bytes, end, (steps << 1) | 1), widthBits, value, unknown);
      } else {
        end = putVarint(bytes, end, steps << 1);
        for (let top = value << (32 - widthBits), left = widthBits; left > 0; left -= 8, top <<= 8) {
          bytes[end++] = top >> 24;
        }
      }
    }
    this.value = value;
    this.unknown = unknown;
    this.started = started;
    return end;
  }
}
