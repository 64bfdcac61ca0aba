/** A gzip stream that is compressed on spare cores, for code that cannot await. Its bytes do not depend on their number. */
import { availableParallelism } from "node:os";
import { Worker, workerData } from "node:worker_threads";
import { gzipMember } from "./gzip.js";

const MEMBER_BYTES = 1 << 18;
/** Data that does not compress grows a little. */
const PACKED_BYTES = MEMBER_BYTES + 1024;
const SLOTS = 8;
/** A short stream is over before a thread has started. */
const MEMBERS_BEFORE_THREADS = 32;
/** Compressing takes about twice as long as making the text. */
const MOST_THREADS = 3;
/** A thread with no work for this long ends, and one that takes this long over a member is given up. */
const PATIENCE_MS = 30_000;

// A slot's words, and its states.
const [STATE, PLAIN_LENGTH, PACKED_LENGTH] = [0, 1, 2];
const [FREE, WAITING, TAKEN, PACKED] = [0, 1, 2, 3];
/** In place of the count of members so far. */
const ENDED = -1;

/** One member on its way, in memory that all threads share. */
interface Slot {
  readonly words: Int32Array;
  readonly plain: Uint8Array;
  readonly packed: Uint8Array;
}

interface Shared {
  readonly moduleUrl: string;
  readonly slots: readonly Slot[];
  readonly memberCount: Int32Array;
}

function plainBytes({ words, plain }: Slot): Uint8Array {
  return plain.subarray(0, words[PLAIN_LENGTH]);
}

/** Compresses a slot, if it is waiting for that. */
function pack(slot: Slot): boolean {
  const { words, packed } = slot;
  if (Atomics.compareExchange(words, STATE, WAITING, TAKEN) !== WAITING) return false;
  const member = gzipMember(plainBytes(slot));
  packed.set(member);
  words[PACKED_LENGTH] = member.length;
  Atomics.store(words, STATE, PACKED);
  Atomics.notify(words, STATE);
  return true;
}

function newSlot(): Slot {
  const [plain, packed] = [MEMBER_BYTES, PACKED_BYTES].map((length) => new Uint8Array(new SharedArrayBuffer(length)));
  return { words: new Int32Array(new SharedArrayBuffer(12)), plain, packed };
}

function help({ slots, memberCount }: Shared): void {
  for (let count = Atomics.load(memberCount, 0); count !== ENDED; count = Atomics.load(memberCount, 0)) {
    // The oldest member is needed first.
    if (slots.some((_, index) => pack(slots[(count + index) % SLOTS]))) continue;
    if (Atomics.wait(memberCount, 0, count, PATIENCE_MS) === "timed-out") return;
  }
}

if (workerData?.moduleUrl === import.meta.url) help(workerData);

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
    const shared: Shared = { moduleUrl: import.meta.url, slots: this.slots, memberCount: this.memberCount };
    try {
      for (let left = Math.min(availableParallelism() - 1, MOST_THREADS); left > 0; left--) {
        new Worker(new URL(import.meta.url), { workerData: shared, execArgv: [] }).on("error", () => {}).unref();
      }
    } catch {
      // Threads are not allowed here, so this one does it all.
    }
  }
}
