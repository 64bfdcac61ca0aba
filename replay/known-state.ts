/**
 * What a capture has not yet shown. Copies of the behavioural model start with different registers and fill in lines
 * that were not captured differently; only what they agree on is known.
 */
import { fittedModel } from "../models/added-parts.js";
import type { CartridgePlan } from "../models/assemble.js";
import type { MapperRegister, MapperWrite, ModelOptions } from "../models/behaviour.js";
import type { MapperModel } from "../sim/mapper-model.js";
import { powerUpValues } from "../sim/power-up.js";
import type { BusStep } from "../sim/script/steps.js";
import { choiceCopies, createCopies, ModelCopies } from "../verify/compare/copies.js";
import { ModelPlayer } from "../verify/compare/model-player.js";
import { bankRegisters, idle, ppuRead, range, store, write } from "../verify/generate/steps.js";
import type { Latches } from "./latches.js";
import { EVENT, isPpuEvent, NO_LEVELS, playEvent, RANDOM_STARTS, RandomStarts } from "./random-starts.js";
import { Releases } from "./releases.js";
import { Remembered } from "./remembered.js";
import type { Levels } from "./tracks.js";

/** How a copy starts: which of its one-bit registers are set, as a pattern that repeats, and what the wider ones hold. */
interface Start {
  readonly flags: number;
  readonly wide: number | "random";
}

const FLAG_PATTERN_BITS = 4;

/** Any two flags meet in every combination, and each pattern of flags meets the count that expires first. */
const FIRST_STATES: readonly Start[] = [
  ...[0, -1, 1, 2].flatMap((wide) => [0b0000, 0b1111].map((flags) => ({ flags, wide }))),
  ...(["random", 0] as const).flatMap((wide) => [0b0001, 0b0010, 0b0100, 0b1000].map((flags) => ({ flags, wide }))),
];
const STARTS = FIRST_STATES.length;
const EVERY_START = 2 ** STARTS - 1;
/** In mid-game, the copies from here on have also been written to. */
const FIRST_SCRAMBLED = 8;

/** For each pattern of flags, its copies as bits. They differ only in their counts and banks. */
const GROUPS = [...new Set(FIRST_STATES.map(({ flags }) => flags))].map((pattern) =>
  FIRST_STATES.reduce((group, { flags }, copy) => group | (Number(flags === pattern) << copy), 0),
);

/** For unknown lines. The first eight give any three neighbouring lines every combination. */
const FILLS = FIRST_STATES.map((_, copy) =>
  copy < 8 ? Number.parseInt(copy.toString(2).padStart(3, "0").repeat(6), 2) : powerUpValues(copy)(16),
);

function firstValues(copy: number): (widthBits: number) => number {
  const { flags, wide } = FIRST_STATES[copy];
  const random = powerUpValues(copy);
  let flag = 0;
  return (widthBits) => {
    if (widthBits === 1) return (flags >> (flag++ % FLAG_PATTERN_BITS)) & 1;
    return wide === "random" ? random(widthBits) : wide & (2 ** widthBits - 1);
  };
}

/** Counts that are about to expire matter most, so half of the wide values are small. */
function randomValues(seed: number): (widthBits: number) => number {
  const random = powerUpValues(STARTS + seed);
  return (widthBits) => random(widthBits >= 8 && random(1) ? Math.min(widthBits, 2 + random(3)) : widthBits);
}

/** Writes to the bank and mode registers, for the sake of those that always power up the same. */
export function scramblingSteps(registers: readonly MapperRegister[], value: () => number): BusStep[] {
  const banks = bankRegisters(registers);
  const selectPorts = new Set(banks.flatMap(({ select }) => select?.port.base ?? []));
  const loads = banks.flatMap((register) => store(register, value()));
  return [...loads, ...[...selectPorts].map((address) => write(address, value()))];
}

/** A serial port may be this many writes into a value. */
const MAX_LOOSE_WRITES = 7;

export interface KnownOptions {
  /** Without a ROM's header, the board's mirroring pad is unknown too. */
  readonly padIsKnown: boolean;
  /** Whether more copies are asked before a difference is reported. */
  readonly looksTwice: boolean;
  /** Whether outputs that follow unknown registers are held against what the capture showed before. */
  readonly remembers: boolean;
  readonly latches: Latches;
}

/** The address lines by which a mapper tells its ports apart. */
export function portLines(registers: readonly MapperRegister[]): number {
  return registers.reduce((lines, { port, select }) => lines | port.mask | (select?.port.mask ?? 0), 0);
}

export class KnownState {
  /** These differ in how they start. */
  starts!: ModelCopies;
  /** These all start as the first of those, and differ where documents are silent. */
  choices!: ModelCopies;
  /** Led by a copy that starts as that one too. */
  readonly randomStarts = new RandomStarts();
  readonly remembered: Remembered | undefined;
  readonly releases: Releases | undefined;
  private readonly registers: readonly MapperRegister[];
  private readonly portLines: number;
  private awaitsSelect = false;
  private hasGuessed = false;
  private asserting = 0;
  /** The groups whose copies last raised /IRQ at different times. A real chip may then do so at any time. */
  private scattered = 0;
  /** The groups whose copies last raised it together, which shows that their counts are known. */
  private united = 0;

  constructor(
    private readonly plan: CartridgePlan,
    private readonly options: KnownOptions,
  ) {
    this.registers = plan.board.behaviour.registers(plan.spec);
    this.portLines = portLines(this.registers);
    if (!options.remembers) return;
    const create = (seed: number, midGame: boolean): MapperModel =>
      this.create(seed, powerUpValues(STARTS + RANDOM_STARTS + seed), midGame ? STARTS + seed : undefined);
    this.remembered = new Remembered(plan.fitting, create, () => this.starts);
    this.releases = new Releases(plan);
  }

  get busConflicts(): boolean {
    return this.starts.models[0].busConflicts === true;
  }

  /** Whether some lines of a bank can be known while others are not. After guesses, so few copies can agree by chance. */
  get knowsSingleLines(): boolean {
    return !this.hasGuessed || !this.randomStarts.isGivenUp;
  }

  /** Forgets everything. In `midGame`, even registers with a defined power-up value may hold anything. */
  restart(midGame: boolean): void {
    const { board, fitting } = this.plan;
    const create = (copy: number, powerUp: ModelOptions["powerUp"], scrambledBy?: number): MapperModel => {
      const model = this.create(copy, powerUp, midGame ? scrambledBy : undefined);
      // Not in `scramble`: the copies of `remembered` are remade often, and are never asked about a count's lines.
      if (midGame && scrambledBy !== undefined) this.options.latches.spreadCount(model, scrambledBy);
      return model;
    };
    const starts = range(STARTS).map((n) => create(n, firstValues(n), n >= FIRST_SCRAMBLED ? n : undefined));
    this.starts = new ModelCopies(starts, fitting, FILLS);
    this.choices = createCopies(this.plan, choiceCopies(board));
    const createRandomStarts = (fills: readonly number[]): ModelCopies => {
      const seeds = range(RANDOM_STARTS);
      const models = seeds.map((seed) => create(seed >> 3, randomValues(seed), seed % 8 < 4 ? seed : undefined));
      return new ModelCopies([create(0, firstValues(0)), ...models], fitting, fills);
    };
    if (this.options.looksTwice) this.randomStarts.restart(createRandomStarts);
    this.awaitsSelect = this.registers.some(({ select }) => select);
    this.hasGuessed = false;
    this.remembered?.restart(midGame);
    this.releases?.loseSight();
    this.scattered = this.united = 0;
    this.asserting = this.irqLevels();
  }

  /** `kind` is one of `EVENT`. */
  follow(kind: number, address: Levels = NO_LEVELS, data: Levels = NO_LEVELS): void {
    const [model] = this.starts.models;
    if ((kind === EVENT.ppuAddress && !model.ppuAddress) || (kind === EVENT.ppuRead && !model.ppuRead)) return;
    if (kind === EVENT.ppuReadEnd && !model.ppuReadEnd) return;
    playEvent(this.starts, kind, address, data);
    playEvent(this.choices, kind, address, data);
    this.randomStarts.record(kind, address, data);
    this.releases?.follow(kind, address, data);
    if (this.options.latches.exist && isPpuEvent(kind)) this.remembered?.follow(kind, address, data, false);
    if (kind !== EVENT.m2Stops) return;
    this.remembered?.follow(kind, address, data, false);
    this.remembered?.forget();
    this.releases?.loseSight();
  }

  /** Call it after `follow` for a write that may have reached the cartridge. `decoded` is what the mapper made of it. */
  cartridgeWrite(address: Levels, data: Levels, decoded: MapperWrite | undefined, afterWrite: boolean): void {
    const { remembered, releases } = this;
    const selects = decoded?.kind === "select";
    const toAnyPort = (address.unknown & this.portLines) !== 0;
    remembered?.follow(EVENT.write, address, data, afterWrite);
    releases?.cartridgeWrite(address, data, selects);
    if (toAnyPort) releases?.loseSight();
    const isGuess = toAnyPort || (decoded !== undefined && data.unknown !== 0);
    this.hasGuessed ||= isGuess;
    if (isGuess) remembered?.guess();
    // Until a register has been selected, a write may be to any of them.
    else if (decoded && !selects && this.awaitsSelect) remembered?.forget();
    if (selects) this.awaitsSelect = false;
  }

  /** Call it after whatever may move /IRQ. Says whether it has moved in any copy. */
  watchIrq(): boolean {
    const asserting = this.irqLevels();
    if (asserting === this.asserting) return false;
    const fired = asserting & ~this.asserting;
    for (const group of GROUPS) {
      if ((fired & group) === 0) continue;
      const together = (fired & group) === group;
      this.united = together ? this.united | group : this.united & ~group;
      this.scattered = together ? this.scattered & ~group : this.scattered | group;
    }
    this.asserting = asserting;
    return true;
  }

  /**
   * Whether /IRQ is the same from any start. Counters that have not expired say nothing of one with another count, so
   * agreement is not enough until `written` says that the registers behind /IRQ are known, or at least its flags.
   */
  knowsIrq(written: "all" | "flags" | "none"): boolean {
    if (written === "all") this.scattered = 0;
    if (this.asserting !== 0 && this.asserting !== EVERY_START) return false;
    return this.scattered === 0 && (written !== "none" || this.united === EVERY_START);
  }

  /** Whether the documents leave no room for another level on /IRQ. */
  irqIsDocumented(): boolean {
    return this.starts.irqIsAgreed() && this.choices.irqIsAgreed();
  }

  /** Whether a closer look finds a start from which /IRQ would not be as the copies have it. */
  doubtsIrq(): boolean {
    return this.randomStarts.catchUp()?.irqIsAgreed() === false;
  }

  private irqLevels(): number {
    let asserting = 0;
    for (let copy = 0; copy < STARTS; copy++) if (this.starts.models[copy].irq) asserting |= 1 << copy;
    return asserting;
  }

  private create(copy: number, powerUp: ModelOptions["powerUp"], scrambledBy: number | undefined): MapperModel {
    const { board, spec, fitting } = this.plan;
    const mirroring = this.options.padIsKnown || copy % 2 === 0 ? fitting.mirroring : "horizontal";
    const model = fittedModel(board, { spec, fitting: { ...fitting, mirroring }, powerUp });
    if (scrambledBy !== undefined) this.scramble(model, scrambledBy);
    return model;
  }

  /** Also leaves a serial port, and a watcher of the PPU's bus, part of the way through, and moves any latches. */
  private scramble(model: MapperModel, copy: number): void {
    const random = powerUpValues(-1 - copy);
    const steps = scramblingSteps(this.registers, () => random(8));
    const serial = this.registers.find((register) => register.steps);
    for (let left = serial ? copy % (MAX_LOOSE_WRITES + 1) : 0; serial && left > 0; left--) {
      steps.push(...idle(1), write(serial.port.base, random(1)), ...idle(1));
    }
    model.ppuAddress?.(0x2000);
    steps.push(...range(copy % FLAG_PATTERN_BITS).map(() => ppuRead(0x2000)));
    new ModelPlayer(model, [...steps, ...this.options.latches.scramblingSteps(copy, random)]);
  }
}
