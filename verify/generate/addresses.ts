/** A write to every CPU address: each mirror of a bank register's ports must reach it, and no other address may. */
import { chunks } from "../../base/lists.js";
import type { MapperRegister } from "../../models/behaviour.js";
import { hits } from "../../models/common/behaviour/phrases.js";
import type { BusStep } from "../../sim/script/steps.js";
import { playModel } from "../compare/model-player.js";
import type { Generators } from "./arbitraries.js";
import { type Program, range, store, sweep, write } from "./steps.js";

/** Two values that select different banks, and different mirrorings. */
const VALUES = [0x02, 0x01] as const;
const FIRST_CARTRIDGE_ADDRESS = 0x4020;
const WRITES_A_RUN = 2048;

/** One read that tells which of `VALUES` the register holds, if there is one. */
function telltale({ board, spec, setUp }: Generators, register: MapperRegister): BusStep | undefined {
  const models = VALUES.map((value) => playModel(board, spec, [...setUp, ...store(register, value)]).model);
  return sweep(0).find((step) => {
    if (!("address" in step)) return false;
    const [first, second] = models.map((model) =>
      step.kind === "read" ? model.cpuTarget(step.address, false) : model.ppuTarget(step.address, false),
    );
    return first?.address !== second?.address;
  });
}

/** Every way to fill the address bits that `mask` leaves out. */
function mirrors(mask: number): number[] {
  const found = [0];
  for (let bit = 1; bit < 0x10000; bit *= 2) if (!(mask & bit)) found.push(...found.map((lower) => lower | bit));
  return found;
}

export function* addressTours(generators: Generators, banks: readonly MapperRegister[]): Generator<Program> {
  const ports = generators.registers.flatMap(({ port, select }) => (select ? [port, select.port] : [port]));
  const distinct = [...new Map(ports.map((port) => [port.base, port])).values()];
  for (const base of new Set(banks.map(({ port }) => port.base))) {
    // Two registers take turns, so that a select which is missed shows too.
    const pair = banks.filter(({ port }) => port.base === base).slice(0, 2);
    const looks = pair.map((register) => telltale(generators, register) ?? []);
    for (const some of chunks(mirrors(pair[0].port.mask), WRITES_A_RUN / 2)) {
      const turn = (mirror: number, count: number): BusStep[] => {
        const which = count % pair.length;
        return store(pair[which], VALUES[Math.floor(count / pair.length) % 2], mirror).concat(looks[which]);
      };
      yield { steps: () => some.flatMap(turn) };
    }
  }
  if (banks.length === 0) return;
  for (let first = FIRST_CARTRIDGE_ADDRESS; first < 0x10000; first += WRITES_A_RUN) {
    const strays = (): BusStep[] =>
      range(WRITES_A_RUN)
        .map((offset) => first + offset)
        .filter((address) => address < 0x10000 && !distinct.some((port) => hits(port, address)))
        .map((address) => write(address, VALUES[1]));
    // The data write with no select before it shows a stray write that was taken for one.
    const stored = store(banks[0], VALUES[0]);
    yield { steps: () => [...stored, ...strays(), ...sweep(0), ...store(banks[0], 0x03).slice(-1), ...sweep(0)] };
  }
}
