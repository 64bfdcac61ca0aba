/** What `diff` is to compare: the pairs of signals that the options leave, and what has no partner. */

import { InputError } from "../../base/errors.js";
import { counted, firstFew } from "../../base/format.js";
import { groupBy } from "../../base/lists.js";
import { remainder } from "../../waves/diff/coverage.js";
import { pairSignals } from "../../waves/diff/pairs.js";
import { holdsBits, nameWithRange, type Slice, type SlicePair } from "../../waves/diff/slices.js";
import type { VcdReader, VcdSignal } from "../../waves/read/index.js";
import { selectSignals } from "../../waves/select.js";
import { dottedName } from "../../waves/signals.js";
import type { DiffOptions } from "./options.js";
import { pairPins } from "./pins.js";
import type { DiffSide, SignalDiff } from "./result.js";

const SHOWN_NAMES = 8;

export function someNames(names: readonly string[]): string {
  return firstFew(names, SHOWN_NAMES);
}

function scopeNote([inA, inB]: readonly string[], [a, b]: readonly VcdReader[]): string[] {
  if (inA === inB) return [];
  if (inA && inB) return [`Names under ${inA} in ${a.path} are matched with those under ${inB} in ${b.path}.`];
  return [`Names in ${(inA ? a : b).path} are matched without their outer scope, ${inA || inB}.`];
}

export class Choice {
  readonly pairs: readonly SlicePair[];
  /** By side. */
  readonly lacking: readonly Pick<DiffSide, "unmatched" | "unmatchedBits">[];
  /** Sentences on how the signals were paired. */
  readonly notes: string[] = [];
  private readonly guessed = new Map<SlicePair, SignalDiff["pairedBy"]>();
  /** Signals that share their name with another in their file, as the slices of one bus do. */
  private readonly namesakes: ReadonlySet<VcdSignal>;

  constructor(readers: readonly VcdReader[], options: DiffOptions) {
    const files = readers.map(({ header }) => header.signals);
    const sharing = files.flatMap((signals) => [...groupBy(signals, dottedName).values()]);
    this.namesakes = new Set(sharing.filter(({ length }) => length > 1).flat());
    const byPins = options.pins === undefined ? undefined : pairPins(readers, options.pins);
    const { pairs, scopes, byLastName, renumbered } = pairSignals(files[0], files[1]);
    const byName = pairs.filter((pair) => !pair.some(({ signal }) => byPins?.claimed.has(signal)));
    const all = [...(byPins?.pairs ?? []), ...byName];
    for (const pair of renumbered) this.guessed.set(pair, "position");
    for (const pair of byLastName) this.guessed.set(pair, "last name");
    for (const pair of byPins?.pairs ?? []) this.guessed.set(pair, "pins");
    this.notes.push(...(byPins?.notes ?? []), ...(byName.length > 0 ? scopeNote(scopes, readers) : []));

    const patterns = [options.signals ?? []].flat();
    const chosen = (lists: readonly string[]): Set<unknown> =>
      new Set(lists.length > 0 ? selectSignals(files.flat(), lists) : files.flat());
    const wanted = chosen(patterns);
    // Either name brings a pair in, and either name after a `!` takes it out.
    const spared = chosen(patterns.flatMap((list) => list.match(/(?<=^|[,\s])!(?:\{[^{}]*\}|[^,\s])+/g) ?? []));
    this.pairs = all.filter(
      (pair) => pair.some(({ signal }) => wanted.has(signal)) && pair.every(({ signal }) => spared.has(signal)),
    );
    this.lacking = files.map((signals, side) => {
      const left = remainder(
        signals.filter((signal) => wanted.has(signal)),
        all.map((pair) => pair[side]),
      );
      const names = (entire: boolean): string[] =>
        left.filter(({ signal, widthBits }) => (widthBits === signal.widthBits) === entire).map((s) => this.name(s));
      return { unmatched: names(true), unmatchedBits: names(false) };
    });
    if (this.pairs.length === 0) throw this.nothingInCommon(readers, options);
    this.noteGuesses("last name", "by last name alone", (slice) => this.name(slice));
    this.noteGuesses("position", "by position, as their bits are numbered differently", nameWithRange);
    const resized = this.pairs.flat().flatMap((slice) => (slice.restIsZero ? this.name(slice) : []));
    if (resized.length > 0) {
      this.notes.push(`Wider in one file, so that a 1 in the extra bits is a difference: ${someNames(resized)}.`);
    }
  }

  name(slice: Slice): string {
    const { signal, widthBits, reversed, restIsZero } = slice;
    if (restIsZero) return dottedName(signal);
    const isSlice = this.namesakes.has(signal) && holdsBits(signal) && (widthBits > 1 || signal.lsb !== 0);
    return widthBits < signal.widthBits || reversed || isSlice ? nameWithRange(slice) : dottedName(signal);
  }

  pairedBy(pair: SlicePair): SignalDiff["pairedBy"] {
    return this.guessed.get(pair);
  }

  private noteGuesses(kind: SignalDiff["pairedBy"], how: string, name: (slice: Slice) => string): void {
    const names = this.pairs
      .filter((pair) => this.guessed.get(pair) === kind)
      .map((pair) => pair.map(name).join(" with "));
    if (names.length === 0) return;
    this.notes.push(
      `${counted(names.length, "signal")} ${names.length === 1 ? "is" : "are"} paired ${how}: ${someNames(names)}.`,
    );
  }

  private nothingInCommon(readers: readonly VcdReader[], { pins, signals = [] }: DiffOptions): InputError {
    const lists = readers.map(({ path }, side) => `${path} has ${someNames(this.lacking[side].unmatched) || "none"}`);
    const among = signals.length > 0 ? " among --signals" : "";
    const hint = pins === undefined && !among ? ". If one is a capture, name its probes with --pins" : "";
    const what = pins === undefined ? "signal" : "pin";
    return new InputError(`the waveforms have no ${what} in common${among}: ${lists.join("; ")}${hint}`);
  }
}
