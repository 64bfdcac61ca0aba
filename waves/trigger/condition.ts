/** What a trigger is made of, once it has been parsed. */
import type { Access } from "../decode/tap.js";

/** Both ends count. */
export interface Range {
  readonly low: number;
  readonly high: number;
}

/** Some bits of a channel: `(value >>> shift) & mask`. */
export interface Bits {
  readonly channel: number;
  readonly shift: number;
  readonly mask: number;
  /** For a row of words: its value is the place of its word among these, from 1, or 0 while it is blank. */
  readonly words?: readonly string[];
}

/** Where an access goes. A label in a bank adds the part of PRG ROM that must answer. */
export interface Target {
  readonly addresses: Range;
  readonly romOffsets?: Range;
}

/** `level` and `undefined` hold for a while. The other leaves are events, true only at their instant. */
export type Condition =
  | { readonly kind: "and" | "or"; readonly parts: readonly Condition[] }
  | { readonly kind: "not"; readonly part: Condition }
  | { readonly kind: "level"; readonly bits: Bits; readonly values: Range; readonly inside: boolean }
  | { readonly kind: "undefined"; readonly bits: Bits; readonly level: "x" | "z"; readonly inside: boolean }
  | { readonly kind: "rises" | "falls" | "changes"; readonly bits: Bits }
  | ({ readonly kind: "access"; readonly access: Access; readonly values: Range } & Target)
  | { readonly kind: "command"; readonly commands: Range | undefined; readonly values: Range }
  | { readonly kind: "violation" };

/** Events of different kinds are looked at in different instants, so no trigger can ask for two of them at once. */
function eventKind(condition: Condition): string | undefined {
  switch (condition.kind) {
    case "and":
      return condition.parts.map(eventKind).find(Boolean);
    case "or": {
      const [first, ...others] = condition.parts.map(eventKind);
      return others.every((kind) => kind === first) ? first : undefined;
    }
    case "access":
      return { read: "a read", execute: "a read", write: "a write" }[condition.access as string] ?? "a PPU access";
    case "command":
      return "a write";
    case "rises":
    case "falls":
    case "changes":
      return "an edge";
    default:
      return undefined;
  }
}

/** The kinds of event that `parts` insist on. With two or more, they never hold together. */
export function eventKinds(parts: readonly Condition[]): string[] {
  return [...new Set(parts.flatMap((part) => eventKind(part) ?? []))];
}

/** The condition cannot hold while the count on `channel` is less than this. */
export function leastCount(condition: Condition, channel: number): number {
  if (condition.kind === "and" || condition.kind === "or") {
    const counts = condition.parts.map((part) => leastCount(part, channel));
    return condition.kind === "and" ? Math.max(...counts) : Math.min(...counts);
  }
  // Any bits of a number are no more than the number.
  return condition.kind === "level" && condition.inside && condition.bits.channel === channel
    ? condition.values.low
    : 0;
}
