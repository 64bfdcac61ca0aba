/**
 * A thread of `GzipStream`. Nothing may import this file: in a program that is bundled, a thread that loaded an
 * imported module would load the bundle, and so run the whole program again.
 */
import { workerData } from "node:worker_threads";
import { ENDED, PATIENCE_MS, pack, type SharedSlots } from "./gzip-slots.js";

const { slots, memberCount }: SharedSlots = workerData;

for (let count = Atomics.load(memberCount, 0); count !== ENDED; count = Atomics.load(memberCount, 0)) {
  // The oldest member is needed first.
  if (slots.some((_, index) => pack(slots[(count + index) % slots.length]))) continue;
  if (Atomics.wait(memberCount, 0, count, PATIENCE_MS) === "timed-out") break;
}
