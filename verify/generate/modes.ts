/** Every bank in every mode. The model is asked which values of which registers rearrange the others' windows. */
import { chunks } from "../../base/lists.js";
import type { MapperRegister } from "../../models/behaviour.js";
import type { BusStep } from "../../sim/script/steps.js";
import { playModel } from "../compare/model-player.js";
import type { Generators } from "./arbitraries.js";
import { edgesOf, type Program, range, store, sweep } from "./steps.js";

/** Gives each register another value, and with `first` from 0 to 255 gives each every value. */
function fill(registers: readonly MapperRegister[], first: number): BusStep[] {
  return registers.flatMap((register, index) => store(register, (first + 0x25 * index) & 0xff));
}

/** For each of `values`, where the windows lead that the other registers move. The rest are left empty. */
function arrangements(
  { board, spec, setUp }: Generators,
  register: MapperRegister,
  others: readonly MapperRegister[],
  values: readonly number[],
): (number | undefined)[][] {
  const [first, second] = [0x1b, 0xe4].map((filling) => {
    const player = playModel(board, spec, [...setUp, ...fill(others, filling)]);
    const { model } = player;
    return values.map((value) => {
      player.play(store(register, value));
      const cpu = range(4).map((window) => model.cpuTarget(0x8000 + window * 0x2000, false));
      return [...cpu, ...range(16).map((half) => model.ppuTarget(half * 0x200, false))].map((to) => to?.address);
    });
  });
  return first.map((map, at) => map.map((address, window) => (address === second[at][window] ? undefined : address)));
}

/** How many of the others' windows a few values of `register` rearrange. */
function reach(generators: Generators, register: MapperRegister, others: readonly MapperRegister[]): number {
  const tried = [...edgesOf(register), ...range(8).map((bit) => 1 << bit)];
  const [first, ...rest] = arrangements(generators, register, others, tried);
  return first.filter((address, window) => rest.some((map) => map[window] !== address)).length;
}

/**
 * Each mode register, with one value for each arrangement. A bank looks like a mode while the real one varies around
 * it, so the register with the widest reach is taken first and then held still.
 */
function* modesOf(generators: Generators, registers: readonly MapperRegister[]): Generator<[MapperRegister, number[]]> {
  const without = (register: MapperRegister): MapperRegister[] => registers.filter((other) => other !== register);
  const reaches = registers.map((register) => reach(generators, register, without(register)));
  const widest = Math.max(0, ...reaches);
  if (widest === 0) return;
  const mode = registers[reaches.indexOf(widest)];
  const all = arrangements(generators, mode, without(mode), range(256)).map((map) => map.join());
  yield [mode, range(256).filter((value) => all.indexOf(all[value]) === value)];
  yield* modesOf(generators, without(mode));
}

export function* modeTours(generators: Generators, banks: readonly MapperRegister[]): Generator<Program> {
  // A register that is listed again under another port is the same register.
  const own = banks.filter(
    ({ select }, at) => !select || banks.findIndex((b) => b.select?.value === select.value) === at,
  );
  for (const [register, modes] of modesOf(generators, own)) {
    const others = own.filter((other) => other !== register);
    for (const mode of modes) {
      // The mode comes last, since it may share a port with the others' select.
      const turn = (value: number): BusStep[] => [
        ...fill(others, value),
        ...store(register, mode),
        ...sweep(value + (value >> 4)),
      ];
      for (const values of chunks(range(256), 16)) yield { steps: () => values.flatMap(turn) };
    }
  }
}
