/** Which parts of the state some generated code reads and writes, to find out whether its place in an order matters. */
import { maskOf } from "../../netlist/ir.js";
import type { Expr } from "./expressions.js";
import type { Layout } from "./layout.js";
import type { SymbolicState } from "./symbolic.js";

/** A mask of bits for each part. A part is a slot, or a memory, which gets a negative number. */
export class Parts extends Map<number, number> {
  add(part: number, bits: number): void {
    this.set(part, (this.get(part) ?? 0) | bits);
  }

  addAll(other: Parts): void {
    for (const [part, bits] of other) this.add(part, bits);
  }
}

const WHOLE = -1;

function memoryPart(memory: number): number {
  return -1 - memory;
}

/** The state that `values` are worked out from, and the names of the arguments that they need. */
export function sourcesOf(values: Iterable<Expr>): { parts: Parts; parameters: Set<string> } {
  const [parts, parameters] = [new Parts(), new Set<string>()];
  const needed = new Set(values);
  // A set's iterator also visits what is added on the way.
  for (const { op, value, text, widthBits, operands } of needed) {
    if (op === "slice" && operands[0].op === "load") {
      parts.add(operands[0].value, maskOf(widthBits) << value);
      continue;
    }
    if (op === "load") parts.add(value, WHOLE);
    else if (op === "word") parts.add(memoryPart(value), WHOLE);
    else if (op === "argument") parameters.add(text);
    for (const operand of operands) needed.add(operand);
  }
  return { parts, parameters };
}

export class Footprint {
  /** The code runs a loop, which may touch anything. */
  unbounded = false;
  readonly reads = new Parts();
  readonly writes = new Set<number>();
  /** Each result and each write. Code that shares its `Expressions` with other code does the same if these are equal. */
  private readonly effects: (Expr | number)[] = [];

  /** Adds the changes that `state` has gathered, and what the `outputs` are worked out from. */
  add(state: SymbolicState, outputs: readonly Expr[]): void {
    const values = [...outputs];
    for (const [slot, value] of [...state.stores].sort(([a], [b]) => a - b)) {
      if (value === state.entry(slot, value.widthBits)) continue;
      this.writes.add(slot);
      this.effects.push(slot);
      values.push(value);
    }
    for (const { memory, when, address, data } of state.memoryWrites) {
      this.writes.add(memoryPart(memory));
      this.effects.push(memoryPart(memory));
      values.push(when, address, data);
    }
    this.reads.addAll(sourcesOf(values).parts);
    this.effects.push(...values);
  }

  hasEffectsOf({ effects, unbounded }: Footprint): boolean {
    return (
      !unbounded && effects.length === this.effects.length && effects.every((effect, at) => effect === this.effects[at])
    );
  }

  /** Whether it writes more than pins and memory chips. */
  writesLogic({ stateful, slots, memorySlots }: Layout): boolean {
    const parts = [...stateful.flatMap((net) => slots.get(net) ?? []), ...[...memorySlots.keys()].map(memoryPart)];
    return parts.some((part) => this.writes.has(part));
  }

  /** What one of the two writes and the other reads or writes. */
  sharedWith(other: Footprint): Parts {
    const shared = new Parts();
    for (const [one, two] of [
      [this, other],
      [other, this],
    ]) {
      for (const part of one.writes) {
        const bits = two.writes.has(part) ? WHOLE : two.reads.get(part);
        if (bits) shared.add(part, bits);
      }
    }
    return shared;
  }

  /** True if both orders are certain to give the same samples and the same state. */
  commutesWith(other: Footprint): boolean {
    return !this.unbounded && !other.unbounded && this.sharedWith(other).size === 0;
  }
}
