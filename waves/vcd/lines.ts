/** The lines of a VCD that give the values of bits, copied into a buffer from tables. */
import { LEVELS } from "../signals.js";

const PACKING = new DataView(new ArrayBuffer(8));

/** Up to eight ASCII characters as the double that has those bytes. No such double is a NaN, so each survives a copy. */
export function packed(text: string): number {
  PACKING.setFloat64(0, 0);
  putCharacters(PACKING, 0, text);
  return PACKING.getFloat64(0, true);
}

export const BYTE_BITS = Float64Array.from({ length: 256 }, (_, byte) => packed(byte.toString(2).padStart(8, "0")));
/** How a vector's line starts, by its highest seven bits. */
export const HEADS = Float64Array.from({ length: 128 }, (_, bits) => packed(`b${bits.toString(2).padStart(7, "0")}`));

/**
 * `tail` is the packed identifier code and line end. May spoil up to eight bytes after the line. Vectors are written
 * in full, since some readers do not extend them.
 */
export function putBits(view: DataView, at: number, tail: number, width: number, value: number, unknown: number): void {
  if (width === 1) {
    view.setUint8(at, LEVELS[((unknown & 1) << 1) | (value & 1)]);
    view.setFloat64(at + 1, tail, true);
    return;
  }
  view.setUint8(at, 0x62);
  if (unknown === 0) {
    const top = value << (32 - width);
    view.setFloat64(at + 1, BYTE_BITS[top >>> 24], true);
    view.setFloat64(at + 9, BYTE_BITS[(top >>> 16) & 0xff], true);
    if (width > 16) {
      view.setFloat64(at + 17, BYTE_BITS[(top >>> 8) & 0xff], true);
      view.setFloat64(at + 25, BYTE_BITS[top & 0xff], true);
    }
  } else {
    for (let bit = 0; bit < width; bit++) {
      view.setUint8(at + width - bit, LEVELS[(((unknown >>> bit) & 1) << 1) | ((value >>> bit) & 1)]);
    }
  }
  view.setFloat64(at + 1 + width, tail, true);
}

export function putCharacters(view: DataView, at: number, text: string): number {
  for (let index = 0; index < text.length; index++) view.setUint8(at + index, text.charCodeAt(index));
  return at + text.length;
}

/** Each channel has these eight words of the writer's `state`. Copy them into constants: V8 reloads an import each time. */
export const STATE_WORDS = {
  VALUE: 0,
  UNKNOWN: 1,
  /** Where its last line starts in the buffer, and what it held before that line. */
  LINE_AT: 2,
  EARLIER_VALUE: 3,
  EARLIER_UNKNOWN: 4,
  /** 0 for a channel that is left out, or that is not a vector of bits. */
  WIDTH: 5,
  LINE_BYTES: 6,
  /** The value, if it has no X or Z. Inline code updates only this; VALUE and UNKNOWN count while it is negative. */
  KNOWN: 7,
} as const;
