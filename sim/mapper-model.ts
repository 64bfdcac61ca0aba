import type { MemoryRole } from "../netlist/ir.js";
import type { StateFields } from "./state/fields.js";

/** Where a mapper sends an access. A memory smaller than `address` ignores the upper lines. */
export interface Target {
  readonly memory: MemoryRole;
  readonly address: number;
}

/**
 * A mapper as an emulator would write it: whole accesses with 16-bit addresses, and no pins. It is the second opinion
 * that netlists are checked against, and the shape in which an emulator's own mapper can be checked against ours.
 */
export interface MapperModel {
  /** The memory that answers a CPU read, or takes a CPU write; undefined for none. It changes no state. */
  cpuTarget(address: number, write: boolean): Target | undefined;
  /** A second memory that answers the same CPU read, and so fights the first for the bus. It changes no state. */
  cpuRival?(address: number): Target | undefined;
  /** The same for the PPU. Nametables in the console are `ciram`, $000-$7FF. It changes no state. */
  ppuTarget(address: number, write: boolean): Target | undefined;
  /** Whether the PRG RAM's /CE may be low at a CPU address, with only its +CE keeping it off. It changes no state. */
  ramHeldOff?(address: number): boolean;
  /** M2 has risen. */
  cpuCycleStart?(): void;
  /** M2 has fallen, ending a cycle with `value` on the data bus. Called for every cycle, whatever its address. */
  cpuCycle(address: number, value: number, write: boolean): void;
  /** The PPU has put an address on its lines, for a read, a write or neither. It may be the same as the last. */
  ppuAddress?(address: number): void;
  /** PPU /RD has fallen. A bank that is switched here already answers this read. */
  ppuRead?(address: number): void;
  /** PPU /RD has risen, and the PPU has its byte. A bank that is switched here answers from the next read on. */
  ppuReadEnd?(address: number): void;
  /** M2 has stopped for as long as a press of the reset button. */
  m2Lost?(): void;
  /** True where the ROM stays enabled during writes, so that the mapper gets the AND of its byte and the CPU's. */
  readonly busConflicts?: boolean;
  /** Whether /IRQ is pulled low. */
  readonly irq: boolean;
  /** The board's further outputs by port name, such as `sound_a`. */
  readonly outputs?: Readonly<Record<string, number>>;
  /** The name in a saved state of each of its fields. Without it, no run that uses the model can be saved. */
  stateFields?(): StateFields;
}
