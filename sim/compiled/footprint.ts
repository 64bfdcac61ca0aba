/** Which parts of the state some generated code reads and writes, to find out whether its place in an order matters. */
import type { Expr } from "./expressions.js";
import type { SymbolicState } from "./symbolic.js";

/** A memory counts as one part. Its number is negative, to keep it apart from the slots. */
function memoryPart(memory: number): number {
  return -1 - memory;
}

function overlap(a: ReadonlySet<number>, b: ReadonlySet<number>): boolean {
  return [...a].some((part) => b.has(part));
}

export class Footprint {
  /** The code runs a loop, which may touch anything. */
  unbounded = false;
  private readonly reads = new Set<number>();
  private readonly writes = new Set<number>();

  /** Adds the changes that `state` has gathered, and what the `outputs` are worked out from. */
  add(state: SymbolicState, outputs: readonly Expr[]): void {
    const needed = new Set(outputs);
    for (const [slot, value] of state.stores) {
      if (value === state.entry(slot, value.widthBits)) continue;
      this.writes.add(slot);
      needed.add(value);
    }
    for (const { memory, when, address, data } of state.memoryWrites) {
      this.writes.add(memoryPart(memory));
      needed.add(when).add(address).add(data);
    }
    // A set's iterator also visits what is added on the way.
    for (const { op, value, operands } of needed) {
      if (op === "load") this.reads.add(value);
      else if (op === "word") this.reads.add(memoryPart(value));
      for (const operand of operands) needed.add(operand);
    }
  }

  readsSlot(slot: number): boolean {
    return this.reads.has(slot);
  }

  /** True if neither writes what the other reads or writes. Then both orders give the same samples and the same state. */
  commutesWith(other: Footprint): boolean {
    if (this.unbounded || other.unbounded) return false;
    return (
      !overlap(this.writes, other.reads) && !overlap(this.reads, other.writes) && !overlap(this.writes, other.writes)
    );
  }
}
