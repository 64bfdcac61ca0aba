/** Steps that leave nothing to chance: every value of every register, every address line of every port, every bit of a count. */
import { chunks } from "../../base/lists.js";
import type { MapperRegister } from "../../models/behaviour.js";
import type { BusStep } from "../../sim/script/steps.js";
import { CHR_BANKS, IRQ, MIRRORING } from "../compare/difference.js";
import { addressTours } from "./addresses.js";
import type { Generators } from "./arbitraries.js";
import { type Interrupts, type Move, wait } from "./interrupts.js";
import { latchTours } from "./latches.js";
import { modeTours } from "./modes.js";
import { programTours } from "./programs.js";
import { serialTours } from "./serial.js";
import {
  bankRegisters,
  cpuSweep,
  edgesOf,
  idle,
  initialise,
  type Program,
  ppuRead,
  ppuSweep,
  range,
  read,
  store,
  sweep,
  write,
} from "./steps.js";

/** `quick` leaves out what takes tens of thousands of cycles, for the timing engine. `modes` adds every bank in every mode. */
export type Depth = "quick" | "modes" | "full";

const PAGES = range(32).map((page) => page * 0x800);
const SINGLE_BITS = range(8).map((bit) => 1 << bit);
/** How many interrupts follow the first, each acknowledged and with no new count. */
const LATER_WRAPS = 3;
const RESET: BusStep = { kind: "reset" };

function valuesOf(register: MapperRegister, depth: Depth): number[] {
  return [...new Set([...edgesOf(register), ...range(depth === "full" ? 256 : register.steps ? 32 : 0)])];
}

/** A different bank in every window, so that a write to the wrong register, or a read of it, shows. */
function spread(banks: readonly MapperRegister[]): BusStep[] {
  const movable = banks.filter((register) => register.feature.endsWith("banks") && edgesOf(register).includes(0x04));
  return movable.flatMap((register, index) => store(register, (0x15 + 0x0b * index) & 0x7f));
}

/** Reads and writes of every 2 KiB of CPU space and every 1 KiB of PPU space. Writes may hit ports, so they come last. */
function everywhere(salt: number): BusStep[] {
  const slots = range(16).map((slot) => slot * 0x400 + salt);
  return [
    ...PAGES.map((page) => read(page + salt)),
    ...slots.flatMap((address): BusStep[] => [{ kind: "ppu-write", address, value: ~salt & 0xff }, ppuRead(address)]),
    ...[0x6000, 0x0000, 0x2000, 0x4000, 0x7800, 0xe000, 0xc000, 0xa000, 0x8000].map((at) => write(at + salt, 0xa5)),
  ];
}

function* bankTours(banks: readonly MapperRegister[], depth: Depth): Generator<Program> {
  const background = spread(banks);
  const tour = (body: () => BusStep[]): Program => ({ steps: () => [...background, ...body()] });
  for (const register of banks) {
    const edges = edgesOf(register);
    const own = (salt: number): BusStep[] =>
      register.feature === CHR_BANKS || register.feature === MIRRORING
        ? [...ppuSweep(salt), { kind: "ppu-write", address: (banks.indexOf(register) % 12) << 10, value: salt & 0xff }]
        : [...cpuSweep(salt), write(0x6000 + salt, salt & 0xff)];
    const look = (value: number): BusStep[] => [
      ...(edges.includes(value) ? [...sweep(2 * value), ...ppuSweep(2 * value + 1)] : []),
      // A serial register packs fields of several features.
      ...(register.steps ? sweep(value + (value >> 4)) : []),
      ...own(value + (value >> 4)),
    ];
    for (const values of chunks(valuesOf(register, depth), 64)) {
      yield tour(() => values.flatMap((value) => [...store(register, value), ...look(value)]));
    }
    const last = edges[edges.length - 1];
    const ends = PAGES.map((page) => read(page + 0x7ff));
    yield tour(() => [
      ...store(register, last, 0xffff),
      ...ends,
      ...everywhere(0x3ff),
      write(0x7fff, 0),
      write(0xffff, 0),
    ]);
    const modes = register.feature.endsWith("banks") ? edges.slice(-1) : edges;
    for (const value of modes) yield tour(() => [...store(register, value), RESET, ...everywhere(value), ...sweep(0)]);
  }
  const byPort = new Map(banks.map((register) => [register.port.base, register]));
  for (const register of byPort.values()) {
    const withLineFlipped = (bit: number, value: number): BusStep[] =>
      store(register, value).flatMap((step, index, steps) => {
        if (step.kind !== "write") return [];
        const strayed = steps.with(index, write(step.address ^ (1 << bit), step.value));
        return [...initialise([register, banks[0]]), ...strayed, ...sweep(bit)];
      });
    yield tour(() => range(16).flatMap((bit) => withLineFlipped(bit, 0x33)));
    const { select, port } = register;
    if (!select) continue;
    for (const values of chunks(depth === "full" ? range(256) : SINGLE_BITS, 64)) {
      const both = (value: number): BusStep[] => [write(select.port.base, value), write(port.base, (value >> 4) + 1)];
      yield tour(() => values.flatMap((value) => [...both(value), ...sweep(value)]));
    }
  }
}

function* interruptTours(interrupts: Interrupts, all: readonly MapperRegister[], depth: Depth): Generator<Program> {
  const { recipe } = interrupts;
  if (recipe.length === 0) return;
  const tour = (moves: () => Move[]): Program => ({ feature: IRQ, steps: () => interrupts.resolve(moves()) });
  const changed = (index: number, value: number): (number | undefined)[] =>
    recipe.map((_, i) => (i === index ? value : undefined));
  const [soon, fallen] = [interrupts.pass(interrupts.unit === "lines" ? 3 : 8), wait("short", 1)];

  const events = [
    ...interrupts.registers.flatMap((register) =>
      valuesOf(register, interrupts.unit === "lines" ? "quick" : depth).map((value) => store(register, value)),
    ),
    ...all.flatMap((register) => [store(register, 0x00), store(register, 0xff)]),
    ...PAGES.flatMap((page) => [[write(page, 0x00)], [write(page + 0x7ff, 0xff)], [read(page)]]),
    ...[[RESET], [ppuRead(0x0000)], [ppuRead(0x2000)]],
  ];
  const start = interrupts.start();
  yield tour(() => [...start, fallen]);
  yield tour(() => [...interrupts.start([], 0xffff), fallen]);
  // Each event once while the counter runs, and once while /IRQ is low.
  for (const event of events) {
    yield tour(() => [...start, ...event, ...soon]);
    yield tour(() => [...start, ...soon, ...event, ...idle(2), ...interrupts.pass(1)]);
  }

  for (const [index, { register }] of recipe.entries()) {
    for (const value of valuesOf(register, depth))
      yield tour(() => [...interrupts.start(changed(index, value)), fallen]);
    // Stopped for a while, then started again with no new count.
    for (const value of edgesOf(register)) {
      const pause = [...store(register, value), ...soon, ...store(register, recipe[index].value)];
      yield tour(() => [...interrupts.start(), ...pause, fallen]);
    }
  }
  const starter = recipe[recipe.length - 1];
  const restart = interrupts.restart();
  const counts = interrupts.unit === "lines" ? recipe : recipe.slice(0, -1);
  // A new count for a running counter, after part of another and a control write, which may reset a write toggle.
  const far = interrupts.start(counts.map(() => 0x40));
  const reload = counts.flatMap(({ register, value }) => store(register, value));
  for (const { register } of counts) {
    for (const control of edgesOf(starter.register).map((value) => store(starter.register, value))) {
      yield tour(() => [...far, ...store(register, 0x40), ...control, ...reload, wait("short", 3)]);
    }
  }
  if (depth !== "full") return;

  for (const index of counts.keys()) {
    for (const value of [...SINGLE_BITS, 0xef, ...(interrupts.unit === "lines" ? [0xf0] : []), 0xff]) {
      yield tour(() => [...interrupts.start(changed(index, value)), wait("long", 1)]);
    }
  }
  // What the counter does after a wrap: with /IRQ left low, acknowledged, and started again.
  const whole = interrupts.pass(interrupts.unit === "lines" ? 0x102 : 0x10004);
  yield tour(() => [...interrupts.start(), fallen, ...whole]);
  yield tour(() => [
    ...start,
    ...interrupts.untilLow("short"),
    ...Array(LATER_WRAPS).fill(interrupts.wholeTurn()).flat(),
  ]);
  // A wrap that raises no interrupt, found by when the next one comes.
  for (const value of edgesOf(starter.register)
    .slice(0, 4)
    .filter((edge) => edge !== starter.value)) {
    const silent = interrupts.start(changed(recipe.length - 1, value));
    yield tour(() => [...silent, ...soon, ...restart, wait("long", 1)]);
  }
}

export function* tours(generators: Generators, depth: Depth): Generator<Program> {
  const { registers, setUp, interrupts } = generators;
  yield { cold: true, steps: () => [...sweep(0), ...setUp] };
  yield { steps: () => [...sweep(1), ...everywhere(0), RESET, ...sweep(2)] };
  yield { steps: () => [{ kind: "scanlines", lines: 1 }] };
  // The first run to show a fault shapes its sentence, and these tell most about the counter.
  yield* interruptTours(interrupts, registers, depth);
  const banks = bankRegisters(registers);
  yield* bankTours(banks, depth);
  if (depth !== "modes") yield* serialTours(depth === "full" ? banks : banks.slice(0, 1));
  // The other registers must leave the banks alone.
  for (const register of registers.filter((other) => !banks.includes(other))) {
    const look = (value: number): BusStep[] => [...store(register, value), ...sweep(value)];
    yield { steps: () => [...spread(banks), ...[0xff, 0x00].flatMap(look)] };
  }
  yield* latchTours(generators, depth === "full");
  if (depth === "quick") return;
  if (depth === "full") yield* addressTours(generators, banks);
  yield* modeTours(generators, banks);
  if (depth === "full") yield* programTours(generators);
}
