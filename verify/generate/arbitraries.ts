/** fast-check arbitraries of bus steps, built from a board's register list and aimed at its edges. */
import fc from "fast-check";
import type { MapperRegister, Spec } from "../../models/behaviour.js";
import type { Board } from "../../models/board.js";
import type { BusStep } from "../../sim/script/steps.js";
import { IRQ, SOUND } from "../compare/difference.js";
import { edits } from "../counterexample/shrink.js";
import { Interrupts, type Move, type Wait, wait } from "./interrupts.js";
import { setUpOf } from "./latches.js";
import { edgesOf, idle, ppuRead, ppuWrite, read, store, sweep, write } from "./steps.js";

type Moves = fc.Arbitrary<readonly Move[]>;

const byte = fc.nat(0xff);
const word = fc.nat(0xffff);

function weighted<T>(...choices: readonly (readonly [number, fc.Arbitrary<T>])[]): fc.Arbitrary<T> {
  const possible = choices.filter(([weight]) => weight > 0);
  return fc.oneof(...possible.map(([weight, arbitrary]) => ({ weight, arbitrary })));
}

function sequence(moves: Moves, minLength: number, maxLength: number): Moves {
  return fc.array(moves, { minLength, maxLength, size: "max" }).map((lists) => lists.flat());
}

function joined(...parts: readonly Moves[]): Moves {
  return fc.tuple(...parts).map((lists) => lists.flat());
}

function valueFor(register: MapperRegister): fc.Arbitrary<number> {
  const edges = edgesOf(register);
  return weighted([2, fc.constantFrom(...edges.slice(0, 2))], [4, fc.constantFrom(...edges)], [3, byte]);
}

function dataWrite(steps: readonly BusStep[]): BusStep & { kind: "write" } {
  return steps.findLast((step) => step.kind === "write") ?? { kind: "write", address: 0, value: 0 };
}

/** Every way of touching one register, and of just missing it. */
function registerMoves(register: MapperRegister): Moves {
  const mirror = weighted([1, fc.constant(0)], [1, word]);
  const stored = fc.tuple(valueFor(register), mirror).map(([value, bits]) => store(register, value, bits));
  const between = weighted<BusStep[]>(
    [2, fc.nat(0x3fff).map((address) => [ppuRead(address)])],
    [2, word.map((address) => [read(address)])],
    [1, fc.integer({ min: 1, max: 20 }).map(idle)],
    [1, fc.tuple(fc.nat(0x7fff), byte).map(([address, value]) => [write(address, value)])],
  );
  // INC and its kin read, write the old value back, and write the new one in the very next cycle.
  const readModifyWrite = fc.tuple(stored, valueFor(register)).map(([steps, old]) => {
    const { address } = dataWrite(steps);
    return steps.toSpliced(-1, 0, read(address), write(address, old));
  });
  const nearMiss = fc.tuple(stored, fc.nat(15), fc.nat(1)).map(([steps, bit, which]) => {
    const index = steps[which ? "findLastIndex" : "findIndex"](({ kind }) => kind === "write");
    const { address, value } = dataWrite([steps[index]]);
    return steps.with(index, write(address ^ (1 << bit), value));
  });
  return weighted<readonly Move[]>(
    [10, stored],
    [2, fc.tuple(stored, between).map(([steps, gap]) => steps.toSpliced(-1, 0, ...gap))],
    [2, stored.map((steps) => steps.slice(-1))],
    [1, stored.map((steps) => steps.slice(0, 1))],
    [1, readModifyWrite],
    [2, nearMiss],
    [1, stored.map((steps) => steps.with(-1, read(dataWrite(steps).address)))],
  );
}

const cpuAddress = weighted(
  [3, fc.integer({ min: 0x6000, max: 0xffff })],
  [1, word],
  [1, fc.tuple(fc.nat(31), fc.constantFrom(0, 0x7ff)).map(([page, offset]) => page * 0x800 + offset)],
);

/** Runs of reads with A13 or A12 high, which is what scanline counters watch for. */
const ppuBurst: Moves = fc
  .tuple(fc.constantFrom(0x0000, 0x1000, 0x2000, 0x3000), fc.array(fc.nat(0xfff), { minLength: 1, maxLength: 5 }))
  .map(([base, offsets]) => offsets.map((offset) => ppuRead(base + offset)));

const traffic: Moves = weighted<readonly Move[]>(
  [8, cpuAddress.map((address) => [read(address)])],
  [6, fc.tuple(cpuAddress, byte).map(([address, value]) => [write(address, value)])],
  [6, fc.nat(0x3fff).map((address) => [ppuRead(address)])],
  [4, fc.tuple(fc.nat(0x3fff), byte).map(([address, value]) => [ppuWrite(address, value)])],
  [3, ppuBurst],
  [4, fc.integer({ min: 1, max: 5 }).map(idle)],
  [4, word.map(sweep)],
  [1, fc.constant([{ kind: "reset" }, read(0xfffc), read(0xfffd)] as const)],
);

/** Gives a generated list the shrinking of bus steps, in place of that of the moves that it came from. */
class ShrinkingSteps extends fc.Arbitrary<BusStep[]> {
  constructor(private readonly source: fc.Arbitrary<BusStep[]>) {
    super();
  }

  generate(random: fc.Random): fc.Value<BusStep[]> {
    // Without bias, since the moves are weighted already.
    return new fc.Value(this.source.generate(random, undefined).value, undefined);
  }

  canShrinkWithoutContext(value: unknown): value is BusStep[] {
    return Array.isArray(value);
  }

  shrink(steps: BusStep[]): fc.Stream<fc.Value<BusStep[]>> {
    return fc.stream(edits(steps)).map((edit) => new fc.Value(edit(), undefined));
  }
}

/** Random traffic for one board. Every list of steps is meant to follow `setUp`. */
export class Generators {
  readonly registers: readonly MapperRegister[];
  readonly setUp: readonly BusStep[];
  readonly interrupts: Interrupts;
  /** Everything at once. */
  readonly mixed: fc.Arbitrary<BusStep[]>;
  /** Mostly one feature's registers, so that rare orders of its writes come up. */
  readonly focused: ReadonlyMap<string, fc.Arbitrary<BusStep[]>>;
  /** One count from anywhere in the counter's range. Undefined for a board without interrupts. */
  readonly longCount: fc.Arbitrary<BusStep[]> | undefined;
  /** For a counter that the PPU clocks: writes that land in the middle of a PPU read. No document covers them. */
  readonly crossing: fc.Arbitrary<BusStep[]> | undefined;

  constructor(
    readonly board: Board,
    readonly spec: Spec,
  ) {
    const registers = board.behaviour.registers(spec);
    const interrupts = new Interrupts(board, spec, registers);
    this.registers = registers;
    this.setUp = setUpOf({ board, spec });
    this.interrupts = interrupts;

    const moves = new Map(registers.map((register) => [register, registerMoves(register)]));
    const anyOf = (some: readonly MapperRegister[]): Moves =>
      some.length > 0 ? fc.oneof(...some.map((register) => moves.get(register) as Moves)) : traffic;
    const lines = fc.integer({ min: 1, max: 2 }).map((count) => [{ kind: "scanlines", lines: count }] as const);
    const anything = weighted([60, anyOf(registers)], [60, traffic], [1, lines]);
    const finish = (body: Moves): fc.Arbitrary<BusStep[]> =>
      new ShrinkingSteps(joined(body, word.map(sweep)).map((list) => interrupts.resolve(list)));

    const hasIrq = interrupts.recipe.length > 0;
    const episode = (reach: Wait["reach"]): Moves => this.episode(reach, anyOf(interrupts.registers), anything);
    const listening = fc.oneof(fc.nat(40), fc.nat(1500)).map(idle);
    const focus = (feature: string): Moves => {
      if (feature === IRQ && hasIrq) return sequence(episode("short"), 2, 4);
      const own = anyOf(registers.filter((register) => register.feature === feature));
      return sequence(weighted([5, own], [3, feature === SOUND ? listening : traffic], [1, anything]), 10, 50);
    };
    const features = new Set(registers.map(({ feature }) => feature));
    this.focused = new Map([...features].map((feature) => [feature, finish(focus(feature))]));
    this.mixed = finish(sequence(weighted([40, anything], [hasIrq ? 1 : 0, episode("short")]), 10, 60));
    this.longCount = hasIrq ? finish(episode("long")) : undefined;
    this.crossing = hasIrq && interrupts.unit === "lines" ? finish(this.crossingMoves()) : undefined;
  }

  private crossingMoves(): Moves {
    const { interrupts } = this;
    const stores = interrupts.registers.map((register) => fc.nat(3).map((value) => store(register, value)));
    const ppuAddress = fc.constantFrom(0x0000, 0x1000, 0x2000, 0x2000);
    const overlapped = fc
      .tuple(fc.oneof(fc.constant([write(0x0000, 0x00)]), fc.oneof(...stores)), ppuAddress)
      .map(([steps, duringPpuRead]) => steps.with(-1, { ...dataWrite(steps), duringPpuRead }));
    const reads = fc
      .tuple(ppuAddress, fc.integer({ min: 1, max: 3 }))
      .map(([at, count]) => Array(count).fill(ppuRead(at)));
    return joined(
      fc.constant(interrupts.start()),
      sequence(weighted([2, overlapped], [3, reads], [1, fc.constant(idle(1))]), 40, 120),
    );
  }

  /** The counter is started and disturbed; something else happens on or around its wrap; then it is left to run. */
  private episode(reach: Wait["reach"], irqMoves: Moves, anything: Moves): Moves {
    const { interrupts } = this;
    const changes = interrupts.recipe.map(({ register }, index) => {
      const starts = index === interrupts.recipe.length - 1;
      const other = reach === "long" ? weighted([1, valueFor(register)], [2, byte]) : valueFor(register);
      return weighted([starts ? 4 : reach === "long" ? 0 : 1, fc.constant(undefined)], [1, other]);
    });
    const start = fc.tuple(fc.tuple(...changes), word).map(([values, mirror]) => interrupts.start(values, mirror));
    const ticks = weighted<readonly Move[]>(
      [1, fc.integer({ min: 1, max: 4 }).map(idle)],
      [interrupts.unit === "lines" ? 3 : 0, ppuBurst],
    );
    const disturbance = weighted([3, irqMoves], [2, anything], [2, ticks]);
    const near = interrupts.unit === "lines" ? { min: -1, max: 1 } : { min: -4, max: 2 };
    return joined(
      start,
      sequence(disturbance, 0, 2),
      fc.integer(near).map((offset) => [wait(reach, offset)]),
      sequence(disturbance, 0, interrupts.unit === "lines" ? 12 : 4),
      fc.constant([wait("short", 1)]),
    );
  }
}

/**
 * Bus steps for a board: a set-up that writes every register, then a random body. Only the body shrinks, so no
 * counterexample depends on power-up values.
 */
export function busStepsFor(board: Board, spec: Spec): fc.Arbitrary<BusStep[]> {
  const { setUp, mixed, focused } = new Generators(board, spec);
  const body = new ShrinkingSteps(fc.oneof(mixed, ...focused.values()));
  return body.map((steps) => [...setUp, ...steps]);
}
