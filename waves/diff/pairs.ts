/** Which signals of two waveforms are the same ones, by their names. */
import { groupBy } from "../../base/lists.js";
import type { VcdSignal } from "../read/index.js";
import { busPart, pairBits, pairRenumbered, pairResized } from "./bits.js";
import { holdsBits, type SlicePair, whole } from "./slices.js";

/** A name that more scopes than this share, such as `clk`, has no say in which scopes correspond. */
const COMMON_NAME = 16;

type Both<Item> = readonly (readonly Item[])[];

export interface Pairing {
  /** In the order of the first file's signals. */
  readonly pairs: readonly SlicePair[];
  /** The outer scopes that were left out of the names, as dotted paths. Both are empty where whole names match. */
  readonly scopes: readonly string[];
  /** Those of `pairs` whose scopes do not correspond, and those whose bit numbers do not. */
  readonly byLastName: ReadonlySet<SlicePair>;
  readonly renumbered: ReadonlySet<SlicePair>;
}

const scopeOf = ({ path }: VcdSignal): string => path.slice(0, -1).join(".");
const lastName = (dotted: string): string => dotted.slice(dotted.lastIndexOf(".") + 1);
const byBusName = (signals: readonly VcdSignal[]): Map<string, VcdSignal[]> =>
  groupBy(signals, (signal) => busPart(signal).bus.toLowerCase());

/** VHDL tools change the case of names. So case is dropped, except where one file has two names that differ only in it. */
function caseFolding(files: Both<string>): (dotted: string) => string {
  const clashes = new Set<string>();
  for (const names of files) {
    const spellings = new Map<string, string>();
    for (const name of names) {
      for (let end = name.length; end > 0; end = name.lastIndexOf(".", end - 1)) {
        const start = name.slice(0, end);
        const known = spellings.get(start.toLowerCase());
        if (known === start) break;
        if (known === undefined) spellings.set(start.toLowerCase(), start);
        else if (lastName(known) !== lastName(start)) clashes.add(start.toLowerCase());
      }
    }
  }
  if (clashes.size === 0) return (dotted) => dotted.toLowerCase();
  return (dotted) =>
    dotted.replace(/[^.]+/g, (name, at) =>
      clashes.has(dotted.slice(0, at + name.length).toLowerCase()) ? name : name.toLowerCase(),
    );
}

/** Groups each file's items by name, in a way that both files agree on. */
function byName<Item>(files: Both<Item>, name: (item: Item, side: number) => string): Map<string, Item[]>[] {
  const fold = caseFolding(files.map((items, side) => items.map((item) => name(item, side))));
  return files.map((items, side) => groupBy(items, (item) => fold(name(item, side))));
}

/** The two outer scopes which, taken off, leave the most names the same. Each pair of namesakes votes. */
function correspondingScopes(files: Both<VcdSignal>): string[][] {
  const votes = new Map<string, number>();
  const [inA, inB] = files.map(byBusName);
  const paths = (signals: readonly VcdSignal[] = []): (readonly string[])[] =>
    [...groupBy(signals, scopeOf).values()].map(([{ path }]) => path);
  for (const [name, signals] of inA) {
    const [ours, theirs] = [paths(signals), paths(inB.get(name))];
    if (ours.length > COMMON_NAME || theirs.length > COMMON_NAME) continue;
    for (const first of ours) {
      for (const second of theirs) {
        const same = (back: number): boolean => first.at(-back)?.toLowerCase() === second.at(-back)?.toLowerCase();
        let shared = 1;
        while (shared < Math.min(first.length, second.length) && same(shared + 1)) shared++;
        const key = JSON.stringify([first.slice(0, -shared), second.slice(0, -shared)]);
        votes.set(key, (votes.get(key) ?? 0) + 1);
      }
    }
  }
  return JSON.parse([...votes].reduce((best, vote) => (vote[1] > best[1] ? vote : best), ["[[],[]]", 0])[0]);
}

function sameShape(a: VcdSignal, b: VcdSignal): boolean {
  if (!holdsBits(a) || !holdsBits(b)) return a.event === b.event;
  return a.widthBits === b.widthBits && a.lsb === b.lsb && a.ascending === b.ascending;
}

class Pairer {
  readonly pairs: SlicePair[] = [];
  readonly renumbered = new Set<SlicePair>();
  readonly paired = new Set<VcdSignal>();

  /** Pairs whole signals, and then bits. `depths` says how many outer scopes each file's names lose. */
  pair(files: Both<VcdSignal>, depths: readonly number[]): void {
    const name = ({ path }: VcdSignal, side: number, own: string): string =>
      [...path.slice(depths[side], -1), own].join(".");
    const [wholeA, wholeB] = byName(files, (signal, side) => name(signal, side, signal.path.at(-1) as string));
    for (const [key, ours] of wholeA) {
      const theirs = [...(wholeB.get(key) ?? [])];
      for (const signal of ours) {
        const at = theirs.findIndex((other) => sameShape(signal, other));
        if (at >= 0) this.add([whole(signal), whole(theirs.splice(at, 1)[0])]);
      }
    }
    if (files.every((signals) => signals.every((signal) => this.paired.has(signal)))) return;
    const parts = files.map((signals) => signals.filter(holdsBits).map(busPart));
    const [busesA, busesB] = byName(parts, ({ signal, bus }, side) => name(signal, side, bus));
    for (const [key, ours] of busesA) {
      const theirs = busesB.get(key) ?? [];
      const renumbered = pairRenumbered(ours, theirs);
      if (renumbered) this.renumbered.add(renumbered);
      const lone = renumbered ?? pairResized(ours, theirs);
      for (const pair of lone ? [lone] : pairBits(ours, theirs, this.paired)) this.add(pair);
    }
  }

  private add(pair: SlicePair): void {
    this.pairs.push(pair);
    for (const { signal } of pair) this.paired.add(signal);
  }
}

/** The signals left over whose last name stands for one net in their file, in however many scopes. */
function withUniqueNames(signals: readonly VcdSignal[], paired: ReadonlySet<VcdSignal>): VcdSignal[] {
  const fold = caseFolding([signals.map(scopeOf)]);
  const hasTwinScope = (signal: VcdSignal): boolean => fold(scopeOf(signal)) !== scopeOf(signal).toLowerCase();
  return [...byBusName(signals).values()].flatMap((namesakes) => {
    const nets = [...groupBy(namesakes, scopeOf).values()].map((inScope) =>
      inScope.map(({ channel }) => channel).join(),
    );
    return new Set(nets).size > 1 ? [] : namesakes.filter((signal) => !paired.has(signal) && !hasTwinScope(signal));
  });
}

export function pairSignals(a: readonly VcdSignal[], b: readonly VcdSignal[]): Pairing {
  const files = [a, b];
  const pairer = new Pairer();
  const { pairs, paired, renumbered } = pairer;
  pairer.pair(files, [0, 0]);
  let scopes: string[][] = [[], []];
  let byLastName: SlicePair[] = [];
  if (pairs.length === 0) {
    scopes = correspondingScopes(files);
    const inside = files.map((signals, side) =>
      signals.filter(({ path }) =>
        scopes[side].every((name, depth) => path[depth] === name && depth < path.length - 1),
      ),
    );
    pairer.pair(inside, [scopes[0].length, scopes[1].length]);
    const byScope = pairs.length;
    const left = files.map((signals) => withUniqueNames(signals, paired));
    pairer.pair(left, [Number.POSITIVE_INFINITY, Number.POSITIVE_INFINITY]);
    byLastName = pairs.slice(byScope);
  }
  const bySignal = groupBy(pairs, ([{ signal }]) => signal);
  return {
    pairs: a.flatMap((signal) => bySignal.get(signal) ?? []),
    scopes: scopes.map((scope) => scope.join(".")),
    byLastName: new Set(byLastName),
    renumbered,
  };
}
