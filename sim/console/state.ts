/** The console in a saved state, which is taken between two instructions. */

import { IRQ_ASSERTED, type PowerUp } from "../cartridge.js";
import {
  bitFields,
  bits,
  derived,
  eachPart,
  flag,
  integer,
  notState,
  oneOf,
  part,
  record,
  type StateFields,
  single,
  words,
} from "../state/fields.js";
import type { Section } from "../state/section.js";
import { APU_FIELDS } from "./apu/state.js";
import { PPU_FIELDS, PPU_PORT_FIELDS } from "./ppu/state.js";

const REGISTERS: StateFields = {
  pc: bits("pc", 16),
  a: bits("a", 8),
  x: bits("x", 8),
  y: bits("y", 8),
  s: bits("s", 8),
  carry: bits("c", 1),
  zero: bits("z", 1),
  interruptsOff: bits("i", 1),
  decimal: bits("d", 1),
  overflow: bits("v", 1),
  negative: bits("n", 1),
};

const CORE: StateFields = {
  registers: part(undefined, REGISTERS),
  jammed: flag("jammed"),
  interruptDue: flag("interrupt_due"),
  // These two live only within one instruction.
  ...notState("pollMask", "uncarried", "bus"),
};

const CONTROLLERS: StateFields = {
  strobe: bits("strobe", 1),
  written: bits("strobe_written", 1),
  writeCycle: integer("strobe_write_cycle", -2),
  ports: eachPart("port", {
    held: bits("buttons", 8),
    shifter: bits("shift_register", 8),
    output: bits("output", 1),
    lastReadCycle: integer("last_read_cycle", -2),
  }),
};

const CABINET: StateFields = {
  dipBits: bits("dip_switches", 8),
  switches: bits("coin_and_service", 8),
  magnet: bits("coin_counter_latch", 1),
  coinsCounted: integer("coin_counter"),
};

const BUS: StateFields = {
  cycles: integer("cycle"),
  ram: words("ram", 8),
  address: bits("address_bus", 16),
  activity: oneOf("last_cycle", ["opcode", "execute", "interrupt", "reset"]),
  openBus: bits("open_bus", 8),
  internalBus: bits("internal_bus", 8),
  overruledBits: bits("open_bus_from_port", 8),
  nmi: bits("nmi_line", 1),
  cartridgeIrq: flag("cartridge_irq_line", 0, IRQ_ASSERTED),
  irqCount: integer("cartridge_irq_count"),
  requests: bitFields({ irq_request: [0, 1], nmi_request: [1, 1] }),
  earlierRequests: bitFields({ irq_request_before: [0, 1], nmi_request_before: [1, 1] }),
  resumedCycle: integer("dma_end_cycle", -1),
  dma: part("oam_dma", { oamRequested: flag("request"), oamPage: bits("page", 8), ...notState("bus", "apu") }),
  controllers: part("controllers", CONTROLLERS),
  cabinet: part("vs_system", CABINET),
  ppuRegisters: part("ppu_port", PPU_PORT_FIELDS),
  ppuLags: derived(() => false),
  // A state is taken and loaded between runs, when no quiet stretch is open.
  ...notState("whole", "stretchStart", "stretchEnd", "clearUntil", "ppuCycle"),
  ...notState("connector", "ppu", "apu", "clock", "timetable", "onCartridgeWrite", "onCycleEnd"),
  ...notState("cycleTicks", "ppuSelectTick", "readSetupTick", "haltsOnAnyRead", "portOpenBits"),
};

export function readPowerUp(from: Section): PowerUp {
  const fits = (value: unknown): boolean => value === "zeros" || value === "ones" || Number.isInteger(value);
  return from.value("contents", "zeros, ones or a seed", fits);
}

export const CONSOLE_FIELDS: StateFields = {
  core: part("cpu", CORE),
  bus: part(undefined, BUS),
  ppu: part("ppu", PPU_FIELDS),
  apu: part("apu", APU_FIELDS),
  resetPressed: flag("reset_pressed"),
  resetHoldCycles: integer("reset_cycles_left"),
  needsResetSequence: flag("reset_sequence_due"),
  startAt: record("start_address"),
  settings: part("power_up", {
    alignment: integer("alignment", 0, 15),
    powerUp: single("contents", readPowerUp),
    ...notState("ppu"),
  }),
  ...notState("onInstruction", "stopped", "running"),
};

/** For a `StatusProtocol`. */
export const STATUS_FIELDS: StateFields = {
  written: words("written", 8),
  started: flag("signature_seen"),
  code: record("result"),
  resets: integer("resets"),
  resetScheduled: flag("reset_asked_for"),
  waits: record("waits"),
  ...notState("nes"),
};
