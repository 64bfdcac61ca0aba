/** A gzip stream that is compressed on spare cores, for code that cannot await. Its bytes do not depend on their number. */
import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";
import { gzipMember } from "./gzip.js";
import {
  ENDED,
  FREE,
  MEMBER_BYTES,
  newSlot,
  PACKED_LENGTH,
  PATIENCE_MS,
  PLAIN_LENGTH,
  pack,
  plainBytes,
  type SharedSlots,
  type Slot,
  STATE,
  TAKEN,
  WAITING,
} from "./gzip-slots.js";

const SLOTS = 8;
/** A short stream is over before a thread has started. */
const MEMBERS_BEFORE_THREADS = 32;
/** Compressing takes about twice as long as making the text. */
const MOST_THREADS = 3;

/** Rather than wait for a thread, it compresses too. So it also works where none can start. */
export class GzipStream {
  private readonly slots = Array.from({ length: SLOTS }, newSlot);
  private readonly memberCount = new Int32Array(new SharedArrayBuffer(4));
  private count = 0;

  /** `output` must be done with the bytes when it returns. */
  constructor(private readonly output: (bytes: Uint8Array) => void) {}

  write(bytes: Uint8Array): void {
    for (let at = 0; at < bytes.length; at += MEMBER_BYTES) {
      const member = bytes.subarray(at, at + MEMBER_BYTES);
      const { words, plain } = this.empty(this.count++ % SLOTS);
      plain.set(member);
      words[PLAIN_LENGTH] = member.length;
      Atomics.store(words, STATE, WAITING);
      this.announce(this.count);
      if (this.count === MEMBERS_BEFORE_THREADS) this.startThreads();
    }
  }

  end(): void {
    for (let index = 0; index < SLOTS; index++) this.empty((this.count + index) % SLOTS);
    this.announce(ENDED);
  }

  /** Puts out what a slot holds. */
  private empty(index: number): Slot {
    const slot = this.slots[index];
    const { words } = slot;
    if (Atomics.load(words, STATE) === FREE) return slot;
    pack(slot);
    while (Atomics.load(words, STATE) === TAKEN) {
      if (this.slots.some(pack) || Atomics.wait(words, STATE, TAKEN, PATIENCE_MS) !== "timed-out") continue;
      // A process that was stopped and goes on has timed out too, and its thread may yet write to the old slot.
      this.output(gzipMember(plainBytes(slot)));
      this.slots[index] = newSlot();
      return this.slots[index];
    }
    this.output(slot.packed.subarray(0, words[PACKED_LENGTH]));
    Atomics.store(words, STATE, FREE);
    return slot;
  }

  private announce(count: number): void {
    Atomics.store(this.memberCount, 0, count);
    Atomics.notify(this.memberCount, 0);
  }

  private startThreads(): void {
    const workerData: SharedSlots = { slots: this.slots, memberCount: this.memberCount };
    try {
      for (let left = Math.min(availableParallelism() - 1, MOST_THREADS); left > 0; left--) {
        new Worker(new URL("./gzip-worker.js", import.meta.url), { workerData, execArgv: [] })
          .on("error", () => {})
          .unref();
      }
    } catch {
      // Threads are not allowed here, so this one does it all.
    }
  }
}
