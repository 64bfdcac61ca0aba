/** The distinct differences of one design: gathered piece by piece, then grouped and ranked for a person. */

import { slug } from "../../base/format.js";
import { groupBy } from "../../base/lists.js";
import type { Counterexample } from "../counterexample/failure.js";
import { covers, hasTag, idOf, isBrief, type Pattern, RECENT_WRITE, type Tag, withoutSkew } from "./pattern.js";

export interface Found {
  readonly feature: string;
  readonly pattern: Pattern;
  readonly counterexample: Counterexample;
  /** From 0, which harms the console or the save, to 9, which few programs would notice. Default: by its symptom. */
  readonly harm?: number;
}

export interface DistinctDifference extends Found {
  readonly id: string;
  /** All that was seen of it. A waiver must cover each. */
  readonly parts: readonly Pattern[];
}

/** A symptom that turns up after this many different things does not depend on what came before. */
const MAX_CONTEXTS = 10;
/** A feature's search stops at this many pieces. One wrong line in one window is a piece. */
const MAX_PIECES = 400;
/** The same lines in more windows than this are one difference. */
const MAX_SEPARATE_WINDOWS = 2;
/** How often the search goes on for a better script, after one in which no expectation shows the difference. */
const UNSHOWN_TRIES = 6;

function harmOf({ pattern, harm, counterexample }: Found): number {
  const { symptom, lines, windows, after = [] } = pattern;
  if (harm !== undefined) return harm;
  if (isBrief(pattern) || symptom === "other-half-of-cycle") return 8;
  // Lines that are always low only limit the size of the memory.
  if (lines?.high === 0 && !windows) return 6;
  const fights = /^(driven-|stray-.*-on-write|.*-before-m2)/.test(symptom);
  // Few cartridges have CHR RAM in place of the ROM.
  const rare = counterexample.fitting.chrRomBytes === 0 || after.some(({ bits }) => !bits);
  return (fights ? 0 : 2) + (rare ? 3 : Math.min(after.length, 1));
}

function contextOf({ feature, symptom, after, variants }: Pattern): string {
  return idOf({ feature, symptom, after, variants });
}

function withoutValues(pattern: Pattern): Pattern {
  return {
    ...pattern,
    symptom: withoutSkew(pattern.symptom),
    after: [...new Set(pattern.after?.map(({ name }) => name))].map((name) => ({ name })),
  };
}

function windowsOf(pieces: readonly Found[]): number[] {
  return [...new Set(pieces.flatMap(({ pattern }) => pattern.windows ?? []))].sort((a, b) => a - b);
}

/** Lines that go wrong in the same windows, and in the same direction, have one cause as far as the pins can tell. */
function byLines(pieces: readonly Found[]): Pattern[] {
  const wrong = (line: number, level: "low" | "high"): Found[] =>
    pieces.filter(({ pattern }) => (pattern.lines?.[level] ?? 0) & line);
  const each = Array.from({ length: 30 }, (_, bit) => {
    const [low, high] = [wrong(1 << bit, "low"), wrong(1 << bit, "high")];
    return { line: 1 << bit, low: low.length > 0, high: high.length > 0, windows: windowsOf([...low, ...high]) };
  }).filter(({ windows }) => windows.length > 0);
  // The top lines of a design with too few are low wherever they are used, which may be in fewer windows for some.
  const same = groupBy(
    each,
    ({ low, high, windows }) => `${low} ${high} ${windows.length > MAX_SEPARATE_WINDOWS || windows}`,
  );
  return [...same.values()].flatMap((group): Pattern | Pattern[] => {
    const [{ low, high, windows }] = group;
    const mask = group.reduce((bits, { line }) => bits | line, 0);
    const pattern = { ...pieces[0].pattern, lines: { low: low ? mask : 0, high: high ? mask : 0 } };
    if (windows.length > MAX_SEPARATE_WINDOWS) return { ...pattern, windows: undefined };
    return windows.map((window) => ({ ...pattern, windows: [window] }));
  });
}

/** What needs something to come first may have a cause in each window, unless it shows in many. */
function byWindows(pieces: readonly Found[]): Pattern["windows"][] {
  const [windows, { after = [] }] = [windowsOf(pieces), pieces[0].pattern];
  if (windows.length === 0 || (after.length > 0 && windows.length > MAX_SEPARATE_WINDOWS)) return [undefined];
  return after.length > 0 ? windows.map((window) => [window]) : [windows];
}

function grouped(pieces: readonly Found[]): DistinctDifference[] {
  const [{ pattern: first }] = pieces;
  // Several values of the same registers, or several skews of one edge, are one difference.
  const { symptom, after } = pieces.every(({ pattern }) => contextOf(pattern) === contextOf(first))
    ? first
    : withoutValues(first);
  return (
    first.lines ? byLines(pieces) : byWindows(pieces).map((windows) => ({ ...first, symptom, windows, after }))
  ).map((pattern) => {
    const shares = pieces.flatMap((piece) => {
      const { lines, windows: [window] = [] } = piece.pattern;
      const shared = lines && {
        low: lines.low & (pattern.lines?.low ?? 0),
        high: lines.high & (pattern.lines?.high ?? 0),
      };
      const inside = (shared?.low !== 0 || shared.high !== 0) && (pattern.windows?.includes(window) ?? true);
      return inside ? { piece, part: { ...piece.pattern, lines: shared } } : [];
    });
    // The best script shows this difference alone.
    const merit = ({ piece }: (typeof shares)[number]): number =>
      2 * Number(piece.counterexample.shown) + Number(covers([pattern], piece.pattern));
    const [{ piece }] = shares.toSorted((a, b) => merit(b) - merit(a));
    return { ...piece, pattern, id: idOf(pattern), parts: shares.map(({ part }) => part) };
  });
}

/** What shows alike on several variants of the board is one difference. */
function acrossVariants(differences: readonly DistinctDifference[]): DistinctDifference[] {
  const alike = groupBy(differences, (each) =>
    each.pattern.variants ? idOf({ ...each.pattern, variants: [] }) : `${differences.indexOf(each)}`,
  );
  return [...alike.values()].map((group) => {
    const [first] = group;
    if (group.length === 1) return first;
    const variants = [...new Set(group.flatMap((each) => each.pattern.variants ?? []))];
    const pattern = { ...first.pattern, variants };
    return { ...first, pattern, id: idOf(pattern), parts: group.flatMap(({ parts }) => parts) };
  });
}

export class Catalogue {
  /** What the search need not report again. */
  known: Pattern[] = [];
  /** Those of `known` that are so only for the rest of this run. */
  private readonly forThisRun = new Set<Pattern>();
  private pieces: Found[] = [];
  private readonly tries = new Map<string, number>();

  /** `usual` are the writes by which every run starts the counter, and which so tell no differences apart. */
  constructor(readonly usual: readonly Tag[] = []) {}

  has(feature: string): boolean {
    return this.pieces.some((piece) => piece.feature === feature);
  }

  isFull(feature: string): boolean {
    return this.pieces.filter((piece) => piece.feature === feature).length >= MAX_PIECES;
  }

  knows(feature: string, symptom: string): boolean {
    return covers(this.known, { feature: slug(feature), symptom });
  }

  /** Lets the search see what stands behind this symptom in the present run. */
  passOver({ feature, symptom }: Pattern): void {
    const pattern = { feature, symptom };
    this.known.push(pattern);
    this.forThisRun.add(pattern);
  }

  endRun(): void {
    this.known = this.known.filter((pattern) => !this.forThisRun.has(pattern));
    this.forThisRun.clear();
  }

  /** If no expectation shows the difference, later runs look for it again, and may give it a better script. */
  add(found: Found): void {
    const { feature, symptom, windows, variants } = found.pattern;
    const alike = this.pieces.filter(
      ({ pattern }) =>
        pattern.feature === feature && pattern.symptom === symptom && `${pattern.variants}` === `${variants}`,
    );
    const contexts = new Set([...alike, found].map(({ pattern }) => contextOf(pattern)));
    const pattern =
      contexts.size > MAX_CONTEXTS ? { feature, symptom, windows, ...(variants && { variants }) } : found.pattern;
    // One that needs something more than this one may well have another cause, and stays in the list.
    const needsNoMore = ({ after = [] }: Pattern): boolean =>
      pattern !== found.pattern || after.every((tag) => tag.name === RECENT_WRITE || hasTag(pattern.after ?? [], tag));
    const narrower = alike.filter((piece) => covers([pattern], piece.pattern) && needsNoMore(piece.pattern));
    // An earlier script for the same thing is kept if it is no worse.
    const best = narrower.find(({ counterexample }) => counterexample.shown || !found.counterexample.shown);
    this.pieces = [...this.pieces.filter((piece) => !narrower.includes(piece)), { ...(best ?? found), pattern }];
    const key = contextOf(pattern);
    if (!found.counterexample.shown) this.tries.set(key, (this.tries.get(key) ?? 0) + 1);
    const settled = found.counterexample.shown || (this.tries.get(key) ?? 0) >= UNSHOWN_TRIES;
    this.known.push(pattern);
    if (!settled) this.forThisRun.add(pattern);
  }

  /** The most harmful first. */
  differences(feature: string): DistinctDifference[] {
    const own = this.pieces.filter((piece) => piece.feature === feature);
    const kinds = groupBy(
      own,
      ({ pattern }) => `${contextOf(withoutValues(pattern))} ${!pattern.lines} ${!pattern.windows}`,
    );
    const all = acrossVariants([...kinds.values()].flatMap(grouped));
    return all.sort((a, b) => harmOf(a) - harmOf(b));
  }
}
