/** Which bit of `Nets.waiting` each gate and element has, and which of those bits a change of each net sets. */
import { chunks } from "../../base/lists.js";
import { operands } from "../../netlist/graph.js";
import type { Net, Netlist } from "../../netlist/ir.js";
import type { Element, Merged } from "./code.js";
import type { Parts } from "./elements.js";
import { type Fanout, WORD_BITS } from "./nets.js";

/** A longer chain of followers is cut, so that its code does not nest without end. */
const MAX_DEPTH = 16;

/** The parts that share one word of `Nets.waiting`. */
export interface Word {
  readonly index: number;
  readonly group: "logic" | "storage" | "timed";
  readonly parts: readonly (Net | Element)[];
}

export const NONE_MERGED: Merged = { followers: new Map(), companions: new Map(), gates: new Set() };

/** Each group starts on a new word. Tells the elements their places. */
export function placeParts(parts: Parts): Word[] {
  const words = (["logic", "storage", "timed"] as const)
    .flatMap((group) => chunks<Net | Element>(parts[group], WORD_BITS).map((chunk) => ({ group, parts: chunk })))
    .map((word, index) => ({ ...word, index }));
  for (const word of words) {
    for (const [bit, part] of word.parts.entries()) {
      if (typeof part !== "number" && part.idleInputs) part.place = word.index * WORD_BITS + bit;
    }
  }
  return words;
}

/** It holds once the logic has settled for the first time, since from then on constants and their gates are steady. */
export function mergeGates({ cells }: Netlist, logic: Parts["logic"]): Merged {
  const steady = new Set(cells.flatMap(({ kind }, net) => (kind === "constant" ? net : [])));
  const ownedByLogic = new Set<Net | undefined>();
  const firstReaders = new Map<Net, Net>();
  const [followers, companions, gates] = [new Map<Net, Net[]>(), new Map<Net, Net[]>(), new Set<Net>()];
  const join = (lists: Map<Net, Net[]>, host: Net, gate: Net): void => {
    lists.set(host, [...(lists.get(host) ?? []), gate]);
    gates.add(gate);
  };
  // How deep each follower's code is nested.
  const depths = new Map<Net, number>();
  for (const part of logic) {
    ownedByLogic.add(typeof part === "number" ? part : part.owns);
    if (typeof part !== "number") continue;
    const [input, other] = new Set(operands(cells[part]).filter((net) => !steady.has(net)));
    if (input === undefined) steady.add(part);
    if (input === undefined || other !== undefined) continue;
    const [firstReader, depth] = [firstReaders.get(input), depths.get(input) ?? 0];
    if (ownedByLogic.has(input) && depth < MAX_DEPTH) {
      join(followers, input, part);
      depths.set(part, depth + 1);
    } else if (firstReader === undefined) firstReaders.set(input, part);
    else join(companions, firstReader, part);
  }
  return { followers, companions, gates };
}

/** What an idle input wakes is kept apart, one whole table further on. */
export function fanoutOf({ cells }: Netlist, words: readonly Word[], merged: Merged): Fanout {
  const readers = cells.map(() => new Map<number, number>());
  for (const { index, parts } of words) {
    for (const [bit, part] of parts.entries()) {
      const read = (inputs: readonly Net[], word: number): void => {
        for (const net of inputs) readers[net].set(word, (readers[net].get(word) ?? 0) | (1 << bit));
      };
      if (typeof part !== "number") {
        read(part.inputs, index);
        read(part.idleInputs ?? [], words.length + index);
      } else if (!merged.gates.has(part)) read(operands(cells[part]), index);
    }
  }
  return readers.map((byWord) => [...byWord]);
}
