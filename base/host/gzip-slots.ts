/** The members of a gzip stream on their way, in memory that all threads share. */
import { gzipMember } from "./gzip.js";

export const MEMBER_BYTES = 1 << 18;
/** Data that does not compress grows a little. */
const PACKED_BYTES = MEMBER_BYTES + 1024;
/** A thread with no work for this long ends, and one that takes this long over a member is given up. */
export const PATIENCE_MS = 30_000;

// A slot's words, and its states.
export const [STATE, PLAIN_LENGTH, PACKED_LENGTH] = [0, 1, 2];
export const [FREE, WAITING, TAKEN, PACKED] = [0, 1, 2, 3];
/** In place of the count of members so far. */
export const ENDED = -1;

/** Holds one member at a time. */
export interface Slot {
  readonly words: Int32Array;
  readonly plain: Uint8Array;
  readonly packed: Uint8Array;
}

/** What a thread is given. */
export interface SharedSlots {
  readonly slots: readonly Slot[];
  readonly memberCount: Int32Array;
}

export function newSlot(): Slot {
  const [plain, packed] = [MEMBER_BYTES, PACKED_BYTES].map((length) => new Uint8Array(new SharedArrayBuffer(length)));
  return { words: new Int32Array(new SharedArrayBuffer(12)), plain, packed };
}

export function plainBytes({ words, plain }: Slot): Uint8Array {
  return plain.subarray(0, words[PLAIN_LENGTH]);
}

/** Compresses a slot, if it is waiting for that. */
export function pack(slot: Slot): boolean {
  const { words, packed } = slot;
  if (Atomics.compareExchange(words, STATE, WAITING, TAKEN) !== WAITING) return false;
  const member = gzipMember(plainBytes(slot));
  packed.set(member);
  words[PACKED_LENGTH] = member.length;
  Atomics.store(words, STATE, PACKED);
  Atomics.notify(words, STATE);
  return true;
}
