/** The cartridge connector: all that a bus master and whatever is plugged into it know of each other. */

import type { MemoryRole } from "../netlist/ir.js";
import type { BusClock } from "./clock.js";
import type { RgbPpu } from "./console/ppu/rgb-ppus.js";
import type { Section, Values } from "./state/section.js";
import type { TraceSignal, TraceSink } from "./trace.js";
import type { WholeAccesses } from "./whole-accesses.js";

/** Flags above the data byte in what `m2Fall` and `ppuRdRise` return. */
export const DRIVEN = 0x100;
export const IRQ_ASSERTED = 0x200;

/**
 * The edges on the connector, in the order of time. The master sets `clock.ticks` before each call. Where a PPU event
 * and a CPU event share a tick, the PPU's comes first.
 *
 * A CPU cycle is `cpuAddress` on `clock.addressTick`, `m2Rise` on `clock.m2RiseTick`, at most one `cpuData`, and
 * `m2Fall` on the first tick of the next cycle. A PPU read is `ppuDrive`, `ppuRdFall`, `ppuRdRise`. Each strobe's
 * fall and rise alternate. /RD and /WR are low together only where a write to $2007 meets the fetches.
 *
 * The console's 2 KiB of nametable RAM answers on this side too, since the cartridge's pins select and address it.
 */
export interface Connector {
  /** Set if the cartridge is made from a ROM for the Vs. System. A `NesConsole` then becomes one. */
  readonly vsSystem?: { readonly ppu?: RgbPpu };
  readonly clock: BusClock;
  /**
   * True while nothing here can tell the time, or whether a PPU event came before or after a CPU read cycle. A master
   * may then make the PPU's events late, still all of them and in their order, as long as they precede the next write.
   */
  readonly ppuMayLag?: boolean;
  /** The compiled engine's faster way to make the same edges. A tap, or a connector of your own, leaves it out. */
  readonly wholeAccesses?: WholeAccesses | undefined;
  /** A0-A14 and R/W (1 = read) change while M2 is low. */
  cpuAddress(address: number, rw: number): void;
  /** M2 rises. If `romsel` is 1 (the CPU's A15), /ROMSEL then falls. */
  m2Rise(romsel: number): void;
  /**
   * The console drives D0-D7 until just after M2 falls: the CPU's write data on `clock.writeDataTick`, or the answer
   * of its own RAM or registers to a read, on that tick or later.
   */
  cpuData(value: number): void;
  /**
   * M2 falls, /ROMSEL rises and the console lets go of D0-D7. Returns what the CPU samples at that edge: the level
   * of D0-D7, which is the last one if nothing drives them; DRIVEN if anything does; and IRQ_ASSERTED.
   */
  m2Fall(): number;
  /** Between cycles, reset makes M2 and the CPU's other pins float until the next `cpuAddress`. */
  cpuFloat(): void;
  /** The connector's A0-A13 take `address`, and the PPU drives `data` on its multiplexed D0-D7. /RD is high. */
  ppuDrive(address: number, data: number): void;
  /** The PPU lets go of D0-D7 and /RD falls. */
  ppuRdFall(): void;
  /** /RD rises. Returns the level of D0-D7 at that edge, and DRIVEN if a memory drives them. */
  ppuRdRise(): number;
  /**
   * Where a $2007 read joins up with the fetches, /RD stays low while A0-A13 take `address`. Returns the level of D0-D7
   * just before.
   */
  ppuRdHold(address: number): number;
  ppuWrFall(): void;
  ppuWrRise(): void;
  /** Whether /IRQ is low once the last edge has settled. Time first catches up with the clock. */
  irqAsserted(): boolean;
  /** A script is judging the last sample of this kind, so an unknown level in it has been acted on. */
  expectation?(sample: "cpu" | "ppu" | "irq"): void;
}

/** A memory chip that is being read or written, and the address on its own pins. */
export interface MemoryAccess {
  readonly memory: MemoryRole;
  readonly address: number;
  readonly write: boolean;
}

/** The connector's inputs one pin group at a time, for traffic that follows no schedule of ours, such as a capture. */
export type InputPin = "m2" | "romsel_n" | "cpu_rw" | "cpu_a" | "cpu_d" | "ppu_a" | "ppu_d" | "ppu_rd_n" | "ppu_wr_n";

/** What registers and RAM hold at power-up on a two-state engine. A number seeds random contents. */
export type PowerUp = "zeros" | "ones" | number;

/** A board on one of the engines, plugged in, with the probes of a logic analyser on it. */
export interface Cartridge extends Connector {
  /** Everything that can be probed or traced. The scope `connector` is there on every engine. */
  readonly signals: readonly TraceSignal[];
  /** The board's outputs that `listen` hears. */
  readonly soundChannels?: readonly string[];
  /** A reader for one signal by its dotted path, such as `connector.irq_n` or `board.sound_a`. */
  probe(path: string): () => number;
  /** On an engine with delays, runs `look` as if those from the last edge had passed, without moving time on. */
  settled?<T>(look: () => T): T;
  /** The memories of one side that are enabled now. More than one that is read means a fight on the bus. */
  accesses(side: "cpu" | "ppu"): MemoryAccess[];
  /** A memory's live contents, or undefined if it is not fitted. */
  memory(role: MemoryRole): Uint8Array | undefined;
  /**
   * Between bus events, starts reporting to `sink`: first the present value of each of `channels` (all of them by
   * default), then their changes. Without a sink, tracing stops.
   */
  trace(sink?: TraceSink, channels?: readonly number[]): void;
  /** Starts again from power-up, at time 0. ROM contents stay, and RAM gets the contents it was created with. */
  powerUp(state: PowerUp): void;
  /**
   * Changes one input at a time in picoseconds, in place of the bus events; the two styles do not mix within a run.
   * A `value` of undefined stops driving `cpu_d` or `ppu_d`.
   */
  setPin(pin: InputPin, value: number | undefined, timePs: number): void;
  /** Lets time pass after `setPin`, so that probes show the state at `timePs`. */
  advanceTo(timePs: number): void;
  /** The cartridge's part of a saved state, between two CPU cycles. */
  stateValues?(): Values;
  /** Takes that up at the clock's time. With `sameCircuit`, it refuses the state of other logic. */
  restoreState?(from: Section, sameCircuit: boolean): void;
}

export type CpuActivity = "opcode" | "execute" | "interrupt" | "dma-wait" | "oam-dma" | "dmc-dma" | "reset";
export type PpuActivity = "idle" | "nametable" | "attribute" | "background" | "sprite" | "dummy" | "read" | "write";

/**
 * The console or a script player. Beside driving the connector, it tells what no pin does, for decoded waveform rows
 * and triggers. Each figure is right during the bus event that it belongs to.
 */
export interface BusMaster {
  /** May be replaced between bus events, to put a tap in the way. */
  connector: Connector;
  /** All 16 bits, from `cpuAddress` on. */
  readonly cpuAddress: number;
  readonly cpuActivity: CpuActivity;
  /** The CPU's I flag. */
  readonly irqMasked: boolean;
  /** The address of the JAM opcode that has stopped the CPU, if one has. */
  readonly jammedAt?: number | undefined;
  /** From `ppuDrive` on. */
  readonly ppuActivity: PpuActivity;
  /** Frames count from 0. The next starts with the last line of vertical blank, so it holds one whole picture. */
  readonly frame: number;
  readonly line: number;
  readonly dot: number;
  /** Calls `action` once, just before the `cpuAddress` of the first CPU cycle that is not earlier than `cpuCycle`. */
  schedule(cpuCycle: number, action: () => void): void;
  /** Called after each write cycle to $4020-$FFFF. */
  onCartridgeWrite?: (address: number, value: number) => void;
  /**
   * On a master with a CPU, called just before M2 falls, and for each cycle's time in a reset. `written` is -1 in a read.
   * The clock and the PPU's position are up to date in writes and in reads of the vectors.
   */
  onCycleEnd?: (cpuCycle: number, address: number, activity: CpuActivity, written: number) => void;
  /** In a replay, what to add to a cycle of the clock to get the capture's own number for it. */
  readonly cycleOffset?: number;
  /** Set for a PPU that has $2000 and $2001 the other way round. */
  readonly swapsPpuRegisters?: boolean;
  /** Makes the running call return as soon as it can. */
  stop(): void;
}
