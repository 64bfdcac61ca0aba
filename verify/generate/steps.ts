/** Bus steps that reach a mapper's registers, and that look at what they did. */
import type { MapperRegister } from "../../models/behaviour.js";
import type { Standard } from "../../models/board.js";
import type { BusStep } from "../../sim/script/steps.js";
import { IRQ, SOUND } from "../compare/difference.js";

export function write(address: number, value: number): BusStep {
  return { kind: "write", address, value };
}

export function read(address: number): BusStep {
  return { kind: "read", address };
}

export function ppuRead(address: number): BusStep {
  return { kind: "ppu-read", address };
}

/** A console keeps /WR high for the palette (docs/accuracy.md), so a read puts such an address on the pins instead. */
export function ppuWrite(address: number, value: number): BusStep {
  return address >= 0x3f00 ? ppuRead(address) : { kind: "ppu-write", address, value };
}

/** Nothing for a count below 1. */
export function idle(cpuCycles: number): BusStep[] {
  return cpuCycles > 0 ? [{ kind: "idle", cpuCycles }] : [];
}

export function range(count: number): number[] {
  return Array.from({ length: count }, (_, index) => index);
}

export function edgesOf(register: MapperRegister): readonly number[] {
  return register.edges ?? [0x00, 0xff];
}

/** Whether some register takes more than a write to load. */
export function isSerial({ board, spec }: Standard): boolean {
  return board.behaviour.registers(spec).some(({ steps }) => steps);
}

/** Those that move memory about. */
export function bankRegisters(registers: readonly MapperRegister[]): MapperRegister[] {
  return registers.filter(({ feature }) => feature !== IRQ && feature !== SOUND);
}

/** The register's own steps, or its select if it has one and then the data. `mirror` fills the undecoded address bits. */
export function store(register: MapperRegister, value: number, mirror = 0): BusStep[] {
  const { port, select } = register;
  if (register.steps) return [...register.steps(value, port.base | (mirror & ~port.mask))];
  const data = write(port.base | (mirror & ~port.mask), value);
  return select ? [write(select.port.base | (mirror & ~select.port.mask), select.value), data] : [data];
}

export function initialise(registers: readonly MapperRegister[]): BusStep[] {
  return registers.flatMap((register) => store(register, edgesOf(register)[0]));
}

/** After this nothing depends on power-up. The PPU reads leave a watcher of A12 or A13 in a known state. */
export function setUpSteps(registers: readonly MapperRegister[]): BusStep[] {
  return [ppuRead(0x1000), ...initialise(registers), ppuRead(0x0000)];
}

/** One read in each 8 KiB from $6000 up. `salt` varies the offset. */
export function cpuSweep(salt: number): BusStep[] {
  return range(5).map((window) => read(0x6000 + window * 0x2000 + (Math.imul(salt, 0x2b5 + 2 * window) & 0x1fff)));
}

/** One read in each 1 KiB of the pattern tables and nametables; an odd `salt` takes the upper 512 bytes of each. */
export function ppuSweep(salt: number): BusStep[] {
  const offset = ((salt & 1) << 9) | (Math.imul(salt >> 1, 0xb5) & 0x1ff);
  return range(12).map((slot) => ppuRead(slot * 0x400 + offset + (slot >= 8 && salt & 2 ? 0x1000 : 0)));
}

export function sweep(salt: number): BusStep[] {
  return [...cpuSweep(salt), ...ppuSweep(salt)];
}

/** One run from power-up. */
export interface Program {
  /** The only feature that it says anything new about, if there is just one. */
  readonly feature?: string;
  /** A cold program has no set-up before it. */
  readonly cold?: boolean;
  /** Builds the steps. */
  readonly steps: () => readonly BusStep[];
}
