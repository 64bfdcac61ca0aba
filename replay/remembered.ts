/**
 * What a capture has shown of registers that it never wrote. Many copies of the model start at random and get the
 * mapper's writes. The set of copies in which a line is high then stands for the unknown bit behind that line. Wherever
 * the same set comes up again, the capture must show the same level.
 */
import type { Fitting } from "../models/behaviour.js";
import type { MemoryRole } from "../netlist/ir.js";
import type { MapperModel, Target } from "../sim/mapper-model.js";
import { powerUpValues } from "../sim/power-up.js";
import { ModelCopies } from "../verify/compare/copies.js";
import type { Side } from "../verify/compare/difference.js";
import { range } from "../verify/generate/steps.js";
import { bitsOf } from "./nets/cone.js";
import { EVENT, isPpuEvent, NO_LEVELS, playEvent } from "./random-starts.js";
import type { Levels, Span, Track } from "./tracks.js";

const COPIES = 256;
/** This many copies must fit all that has been shown, and agree, before their level is the only one possible. */
const FEWEST_FITTING = 32;
/** With more writes and PPU events than this and no access to look at, the copies start afresh, which only forgets. */
const MAX_WAITING_WRITES = 4096;
const MAX_FACTS = 4096;
/** No bank is smaller, so one look serves a whole page. */
const PAGE_BITS = 9;

export interface Place {
  readonly side: Side;
  readonly address: Levels;
  readonly write: boolean;
}

/** A line of an output: the enable of `memory`, or without one a line of the address, `shift` lines up. */
export interface Meaning<Name extends string = string> {
  readonly output: Name;
  readonly memory?: MemoryRole;
  readonly shift?: number;
}

interface Shown {
  lines: number;
  levels: number;
  readonly meaning: Meaning;
}

/** Where each copy sends the accesses to one page. */
interface Page {
  readonly place: Place;
  writeCount: number;
  targets: (Target | undefined)[];
  /** The lines that follow address lines which were not captured, or -1 if even the memory does. */
  loose: number;
  /** By output and line, a bit for each copy in which the line is high. */
  readonly sets: Map<string, bigint | undefined>;
  readonly shown: Map<string, Shown>;
}

interface Write {
  readonly kind: number;
  readonly address: Levels;
  readonly data: Levels;
  readonly afterWrite: boolean;
}

const countOf = (set: bigint): number => set.toString(2).replaceAll("0", "").length;

export class Remembered {
  private copies: ModelCopies | undefined;
  private readonly fills = range(COPIES).map(() => 0);
  private readonly random = powerUpValues(COPIES);
  private waiting: Write[] = [];
  private writeCount = 0;
  private midGame = true;
  /** Guesses at missing lines add up to states that too few copies share, so that their agreeing then proves nothing. */
  private hasGuessed = false;
  private readonly pages = new Map<number, Page>();
  private readonly facts = new Map<bigint, number>();

  /** `followers` are the few copies that get all the traffic, in case a read moves a bank. */
  constructor(
    private readonly fitting: Fitting,
    private readonly create: (seed: number, midGame: boolean) => MapperModel,
    private readonly followers: () => ModelCopies,
  ) {}

  restart(midGame: boolean): void {
    this.midGame = midGame;
    this.hasGuessed = false;
    this.copies = undefined;
    this.waiting = [];
    this.forget();
  }

  /** For when anything may have changed, in a way that too few of the copies would share. */
  forget(): void {
    this.pages.clear();
    this.facts.clear();
  }

  /** After a write to the mapper on lines that were not all captured. */
  guess(): void {
    this.hasGuessed = true;
    this.forget();
  }

  /** A write to the cartridge, a reset, or on a board with latches what the PPU does. */
  follow(kind: number, address: Levels, data: Levels, afterWrite: boolean): void {
    if (this.waiting.length === MAX_WAITING_WRITES) this.restart(true);
    this.waiting.push({ kind, address, data, afterWrite });
    this.writeCount++;
  }

  /** Takes note of the `lines` of an output. Returns those that nothing can explain, with the levels that they should have. */
  judge(
    place: Place,
    meaning: Meaning,
    track: Track,
    span: Span,
    lines: number,
  ): { wanted: number; wrong: number } | undefined {
    const { output, memory } = meaning;
    const key = ((place.address.value >> PAGE_BITS) << 2) | (Number(place.write) << 1) | Number(place.side === "cpu");
    const earlier = this.pages.get(key)?.shown.get(output);
    const pulledUp = memory !== undefined;
    if (earlier && !(lines & ~earlier.lines) && !track.wrongLines(span, earlier.levels, lines, pulledUp))
      return undefined;
    const steady = lines & track.steadyLines(span, pulledUp);
    if (steady === 0) return undefined;

    const { value, unknown } = track.levels(span.toPs);
    const levels = value | unknown;
    const page = this.lookAt(key, place);
    const shown = page.shown.get(output) ?? { lines: 0, levels: 0, meaning };
    page.shown.set(output, shown);
    let wrong = 0;
    for (const line of bitsOf(steady)) {
      const level = (levels >> line) & 1;
      const set = this.setOf(page, meaning, line);
      if (set !== undefined && (this.facts.get(set) ?? this.onlyLevel(set, page, meaning, line)) === 1 - level) {
        wrong |= 1 << line;
        continue;
      }
      if (this.facts.size === MAX_FACTS) this.facts.clear();
      // Two lines that are nearly always low may share a set by chance.
      const ones = set === undefined ? 0 : countOf(set);
      if (set && Math.min(ones, page.targets.length - ones) >= FEWEST_FITTING) this.facts.set(set, level);
      shown.lines |= 1 << line;
      shown.levels = (shown.levels & ~(1 << line)) | (level << line);
    }
    return wrong === 0 ? undefined : { wanted: levels ^ wrong, wrong };
  }

  /** The level on which the copies agree that fit the page's other enables, or this line in the other pages. */
  private onlyLevel(set: bigint, page: Page, meaning: Meaning, line: number): number | undefined {
    if (this.hasGuessed) return undefined;
    let fitting = (1n << BigInt(page.targets.length)) - 1n;
    for (const [key, other] of meaning.memory ? [] : this.pages) {
      if (other !== page && other.shown.has(meaning.output)) this.lookAt(key, other.place);
    }
    for (const other of meaning.memory ? [page] : this.pages.values()) {
      for (const shown of other.shown.values()) {
        const related = meaning.memory ? shown.meaning.memory : shown.meaning.output === meaning.output;
        const ones = related && (shown.lines >> line) & 1 ? this.setOf(other, shown.meaning, line) : undefined;
        if (ones === undefined) continue;
        const fewer = fitting & ((shown.levels >> line) & 1 ? ones : ~ones);
        if (countOf(fewer) >= FEWEST_FITTING) fitting = fewer;
      }
    }
    if ((fitting & set) === 0n) return 0;
    return (fitting & set) === fitting ? 1 : undefined;
  }

  private setOf(page: Page, { output, memory, shift = 0 }: Meaning, line: number): bigint | undefined {
    const name = output + line;
    if (page.sets.has(name)) return page.sets.get(name);
    const { targets, loose } = page;
    const bit = line + shift;
    const isSure = memory
      ? loose !== -1
      : bit >= PAGE_BITS && !((loose >> bit) & 1) && targets.every((one) => one && one.memory === targets[0]?.memory);
    const levels = targets.map((one) => (memory ? Number(one?.memory !== memory) : ((one?.address ?? 0) >> bit) & 1));
    const set = isSure ? BigInt(`0b${levels.join("")}`) : undefined;
    page.sets.set(name, set);
    return set;
  }

  /** Brings a page up to date. What it has shown is dropped if any copy now sends it elsewhere. */
  private lookAt(key: number, place: Place): Page {
    const { side, address, write } = place;
    const first = address.value & (-1 << PAGE_BITS);
    const look = (copies: ModelCopies, fill: number): Page["targets"] =>
      copies.models.map((_, copy) =>
        copies.target(side, first | (address.unknown & (fill ^ (copy * 0x1249))), write, copy),
      );
    const differ = (a?: Target, b?: Target): number =>
      a?.memory !== b?.memory ? -1 : (a?.address ?? 0) ^ (b?.address ?? 0);
    const old = this.pages.get(key);
    const isLike = old?.place.address.unknown === address.unknown;
    const followed = look(this.followers(), 0);
    const stands = (targets: Page["targets"]): boolean =>
      targets.every((one, copy) => !differ(one, old?.targets[copy]));
    if (old && isLike && old.writeCount === this.writeCount && stands(followed)) return old;

    const copies = this.catchUp();
    const own = look(copies, 0);
    const targets = [...followed, ...own];
    if (old && isLike && stands(targets)) return Object.assign(old, { writeCount: this.writeCount });
    const others = address.unknown === 0 ? [] : look(copies, -1);
    const loose = others.reduce((lines, other, copy) => lines | differ(other, own[copy]), 0);
    const page = { place, writeCount: this.writeCount, targets, loose, sets: new Map(), shown: new Map() };
    this.pages.set(key, page);
    return page;
  }

  private catchUp(): ModelCopies {
    const { fills, random } = this;
    this.copies ??= new ModelCopies(
      range(COPIES).map((seed) => this.create(seed, this.midGame)),
      this.fitting,
      fills,
    );
    for (const { kind, address, data, afterWrite } of this.waiting.splice(0)) {
      // A line that was not captured may be anything in each write.
      if (address.unknown | data.unknown) for (const copy of fills.keys()) fills[copy] = random(16);
      const cycles = afterWrite ? [EVENT.m2Rises] : [EVENT.m2Rises, EVENT.read, EVENT.m2Rises];
      for (const event of isPpuEvent(kind) ? [] : cycles) playEvent(this.copies, event, NO_LEVELS, NO_LEVELS);
      playEvent(this.copies, kind, address, data);
    }
    return this.copies;
  }
}
