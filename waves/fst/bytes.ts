/**
 * The numbers and blocks that an FST is made of. The format has no official specification. This folder follows
 * GTKWave's `block_format.txt` and Tim Hutt's description (blog.timhutt.co.uk/fst_spec).
 */
import { zlibStream } from "../../base/host/gzip.js";

const BLOCK_TYPES = { header: 0, geometry: 3, hierarchy: 4, changes: 8 } as const;

/** Seven bits a byte, lowest first, with the top bit set on all but the last. Returns where it ends. */
export function putVarint(bytes: Uint8Array, at: number, value: number): number {
  if (value <= 0x7fffffff) return putSmallVarint(bytes, at, value | 0);
  bytes[at] = (value % 0x80) | 0x80;
  return putVarint(bytes, at + 1, Math.floor(value / 0x80));
}

/** The same below 2^31, which V8 can keep to integers. May put a 0 after it. */
export function putSmallVarint(bytes: Uint8Array, at: number, value: number): number {
  let end = at;
  let rest = value;
  for (; rest > 0x3fff; rest >>= 7) bytes[end++] = rest | 0x80;
  // Whether one byte is left or two is a coin toss to the processor, so both are written.
  const more = (0x7f - rest) >>> 31;
  bytes[end] = rest | (more << 7);
  bytes[end + 1] = rest >> 7;
  return (end + 1 + more) | 0;
}

export function varint(value: number): Uint8Array {
  const bytes = new Uint8Array(8);
  return bytes.subarray(0, putVarint(bytes, 0, value));
}

/** As a varint, but the highest of its bits is a sign. */
export function signedVarint(value: number): Uint8Array {
  const bytes: number[] = [];
  let rest = value;
  for (; rest < -0x40 || rest >= 0x40; rest >>= 7) bytes.push(rest | 0x80);
  return Uint8Array.of(...bytes, rest & 0x7f);
}

export function uint64(value: number): Uint8Array {
  const bytes = Buffer.alloc(8);
  bytes.writeBigUInt64BE(BigInt(value));
  return bytes;
}

/** Readers learn the byte order from the header. */
export function real(value: number): Uint8Array {
  const bytes = Buffer.alloc(8);
  bytes.writeDoubleLE(value);
  return bytes;
}

export function totalBytes(pieces: readonly Uint8Array[]): number {
  return pieces.reduce((sum, piece) => sum + piece.length, 0);
}

/** Compressed if that is shorter. A reader tells which from the two lengths. */
export function shrunk(bytes: Uint8Array): Uint8Array {
  const packed = bytes.length > 32 ? zlibStream(bytes) : bytes;
  return packed.length < bytes.length ? packed : bytes;
}

/** A block's length counts itself, but not its type. */
export function block(type: keyof typeof BLOCK_TYPES, pieces: readonly Uint8Array[]): Uint8Array {
  return Buffer.concat([Uint8Array.of(BLOCK_TYPES[type]), uint64(8 + totalBytes(pieces)), ...pieces]);
}
