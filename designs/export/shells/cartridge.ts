/**
 * A chip between the pins of a real connector, in a CPLD or an FPGA.
 *
 * On a system clock, pins reach registers through two flip-flops, and the CPU's bus through at least one more. A write
 * therefore takes the bus as it was 10 ns or more before M2 fell, or 40 ns before /ROMSEL rose on a board that /ROMSEL
 * clocks.
 */
import { InputError } from "../../../base/errors.js";
import type { Spec } from "../../../models/behaviour.js";
import type { Board } from "../../../models/board.js";
import { MAPPER_INPUTS } from "../../../netlist/connector.js";
import { blockOf } from "../../../netlist/hdl/embed.js";
import {
  type Builder,
  type Bus,
  block,
  concat,
  elaborate,
  inout,
  type Outputs,
  type Signal,
} from "../../../netlist/hdl/index.js";
import { isIn, type Netlist } from "../../../netlist/ir.js";
import { onSystemClock } from "../../../netlist/lowering/enables.js";
import { ROMSEL_WAIT_NS, SAMPLING_NS } from "./console-times.js";
import {
  coreOf,
  drivenBuses,
  inputLines,
  isClockedByRomsel,
  origin,
  portsOf,
  tiedLevels,
  withoutUnreadInputs,
  withStoredInputs,
  withTopSignals,
} from "./core.js";
import { MIX_BITS, mixed, modulator } from "./sound.js";

/** Some 18 CPU cycles, and far shorter than any press of reset. */
export const M2_TIMEOUT_NS = 10_000;
/** Faster pulses would lose more of their area to unequal rise and fall times. */
const FASTEST_PULSES_MHZ = 4;

/** What the CPU holds for only a few nanoseconds after M2 falls. */
export const CPU_BUS = ["romsel_n", "cpu_rw", "cpu_a", "cpu_d"];
const RESTING_HIGH = ["romsel_n", "cpu_rw", "ppu_rd_n", "ppu_wr_n"];
const SYNCHRONISED = "_sync";

export interface CartridgeShell {
  readonly netlist: Netlist;
  /** The chip as it clocks itself. */
  readonly core: Netlist;
  /** By port, the lines that reach any logic. A port may have others between them. */
  readonly lines: ReadonlyMap<string, readonly number[]>;
}

/** How many flip-flops in a row delay M2 past /ROMSEL's lag. The first may take it at once. */
export function waitStages(clockMhz: number): number {
  return 1 + Math.ceil((ROMSEL_WAIT_NS * clockMhz) / 1000);
}

/** How many flip-flops in a row each pin passes on its way to the registers. */
interface Stages {
  readonly romsel: number;
  /** R/W, the address and the data. */
  readonly bus: number;
}

/** Of M2 and the PPU's pins. */
const STROBE_STAGES = 2;

/**
 * The bus has more stages than its strobe, so it is taken from before the cycle ended, and needs no hold time. Where the
 * strobe is /ROMSEL, they must also cover its lag.
 */
function stagesOf(core: Netlist, storesM2: boolean, clockMhz: number): Stages {
  const clocksIn = (ns: number): number => Math.ceil((ns * clockMhz) / 1000);
  const behindM2 = STROBE_STAGES + clocksIn(SAMPLING_NS);
  const romsel = storesM2 ? behindM2 : STROBE_STAGES;
  return { romsel, bus: isClockedByRomsel(core) ? romsel + clocksIn(ROMSEL_WAIT_NS) : behindM2 };
}

/** The modulator moves on at every `2 ** n`th clock. */
export function pulseDividerBits(clockMhz: number): number {
  return Math.ceil(Math.log2(clockMhz / FASTEST_PULSES_MHZ));
}

/** Makes the chip's inputs out of the shell's pins, on the free-running clock `clk`. */
class Synchronisers {
  private readonly chains = new Map<string, Signal[]>();

  constructor(
    private readonly b: Builder,
    private readonly pins: Readonly<Record<string, Signal>>,
    private readonly clockMhz: number,
    private readonly stages: Stages,
    private readonly storedLines: (name: string) => readonly number[],
  ) {}

  /** The chip's input `name`, if it is one that is made here. */
  input(name: string, widthBits: number): Signal | undefined {
    const wait = waitStages(this.clockMhz);
    if (name === "m2_delayed") return this.stage("m2", wait);
    // The stored /ROMSEL is late too, and the chip takes it as it was one clock before an edge.
    if (name === `m2_delayed${SYNCHRONISED}`) return this.stage("m2", wait + this.stages.romsel);
    if (name === "m2_lost") return this.m2Lost();
    if (!name.endsWith(SYNCHRONISED)) return undefined;
    const pin = name.slice(0, -SYNCHRONISED.length);
    const { romsel, bus } = this.stages;
    const count = pin === "romsel_n" ? romsel : CPU_BUS.includes(pin) ? bus : STROBE_STAGES;
    return placed(this.b, this.stage(pin, count), this.storedLines(pin)[0], widthBits);
  }

  private stage(pin: string, count: number): Signal {
    const { b, pins } = this;
    const lines = this.storedLines(pin);
    const chain = this.chains.get(pin) ?? [pins[pin].bits(lines.at(-1) ?? 0, lines[0] ?? 0)];
    this.chains.set(pin, chain);
    while (chain.length <= count) {
      const earlier = chain[chain.length - 1];
      const initial = Number(RESTING_HIGH.includes(pin));
      const register = b.register(`${pin}_stage${chain.length}`, earlier.widthBits, { initial });
      b.onRising(pins.clk, () => register.next(earlier));
      chain.push(register);
    }
    return chain[count];
  }

  private m2Lost(): Signal {
    const { b } = this;
    const clocks = Math.round((M2_TIMEOUT_NS * this.clockMhz) / 1000);
    const still = b.register("m2_still_clocks", clocks.toString(2).length, { initial: 0 });
    const lost = b.name("m2_lost", still.eq(clocks));
    const moved = b.name("m2_moved", this.stage("m2", 2).xor(this.stage("m2", 3)));
    b.onRising(this.pins.clk, () => still.next(moved.choose(0, lost.choose(still, still.plus(1)))));
    return lost;
  }
}

/** Some lines of a bus, from `lsb` up, with zeros for the rest. */
function placed(b: Builder, lines: Signal, lsb: number, widthBits: number): Signal {
  return (lsb > 0 ? concat(lines, b.constant(0, lsb)) : lines).zeroExtend(widthBits);
}

function soundBit(
  b: Builder,
  pins: Outputs,
  steps: Signal[],
  amplitudes: readonly number[],
  clockMhz?: number,
): Signal {
  const scale = Math.floor((2 ** MIX_BITS - 1) / steps.length) / Math.max(...amplitudes);
  const levels = amplitudes.map((level) => level * scale);
  const sum = mixed(b, steps, levels);
  if (!clockMhz)
    return b.instance("modulator", modulator("falling"), { clock: pins.m2, step: 1, level: b.name("mix", sum) }).pulse;
  // M2's edges reach `clk` with a jitter that would be heard, so the pulses are timed by `clk` alone.
  const divider = b.register("pulse_divider", pulseDividerBits(clockMhz), { initial: 0 });
  const level = b.register("mix", MIX_BITS, { initial: 0 });
  b.onRising(pins.clk, () => {
    divider.next(divider.plus(1));
    level.next(sum);
  });
  return b.instance("modulator", modulator("rising"), { clock: pins.clk, step: divider.all(), level }).pulse;
}

function requireNoTimedPart({ cells }: Netlist, board: Board): void {
  const timed = cells.find((cell) => isIn(cell, "delay", "timer"));
  if (!timed) return;
  throw new InputError(
    `the ${timed.kind} in ${board.id} (${timed.source}) cannot be built without a clock to count; add --clocking enables`,
  );
}

/** With `clockMhz`, everything runs on the one clock `clk`. Without, the chip clocks itself. */
export function cartridgeShell(board: Board, spec: Spec, name: string, clockMhz?: number): CartridgeShell {
  const hasRam = board.capacity(spec).prgRamBytes > 0;
  const core = coreOf(board, spec, hasRam ? [] : ["ram_ce_n", "ram_ce"]);
  if (!clockMhz) requireNoTimedPart(core, board);
  const tied = tiedLevels(board, spec);
  const lines = inputLines(core).set("m2", [0]);
  for (const pin of Object.keys(tied)) lines.delete(pin);
  if (hasRam) lines.set("m2_delayed", [0]);
  const driven = drivenBuses(core, board.chip(spec));
  for (const [bus, widthBits] of driven) lines.set(bus, [...Array(widthBits).keys()]);
  const changing = [...lines.keys()].filter((pin) => pin !== "m2_lost");
  const split = withStoredInputs(core, changing, SYNCHRONISED);
  const chip = clockMhz ? withoutUnreadInputs(onSystemClock(split, 1e6 / clockMhz)) : core;
  const storedLines = (pin: string): number[] => inputLines(split).get(pin + SYNCHRONISED) ?? [];
  if (clockMhz) for (const made of ["m2_delayed", "m2_lost"]) lines.delete(made);

  const order = [...new Set([...Object.keys(MAPPER_INPUTS), ...lines.keys()])].filter((pin) => lines.has(pin));
  const lowest = (pin: string): number => lines.get(pin)?.[0] ?? 0;
  const widths = order.map((pin) => {
    const widthBits = (lines.get(pin)?.at(-1) ?? 0) - lowest(pin) + 1;
    return [pin, driven.has(pin) ? inout(widthBits) : widthBits];
  });
  const irq = portsOf(core, "output").find((port) => port.name === "irq_n");
  // Synthesis may ground a pin that is never driven, so a chip with no interrupt gets none.
  const interrupts = irq && core.cells[origin(core.cells, irq.net)].kind !== "constant";
  const ports = { ...(clockMhz && { clk: 1 }), ...Object.fromEntries(widths), ...(interrupts && { irq_n: inout(1) }) };

  const shell = block(name, ports, (b, narrow: Record<string, Signal>) => {
    const pins = { ...narrow };
    for (const { name: pin, net } of portsOf(core, "input")) {
      if (narrow[pin]) pins[pin] = placed(b, narrow[pin], lowest(pin), core.cells[net].widthBits);
    }
    const synchronisers = clockMhz
      ? new Synchronisers(b, pins, clockMhz, stagesOf(core, storedLines("m2").length > 0, clockMhz), storedLines)
      : undefined;
    const input = (pin: string, widthBits: number): Signal | number =>
      tied[pin] ?? synchronisers?.input(pin, widthBits) ?? pins[pin];
    const inputs = portsOf(chip, "input").map(({ name: pin, net }) => [pin, input(pin, chip.cells[net].widthBits)]);
    const { irq_n, ram_ce, ...others } = b.instance("mapper", blockOf(chip), Object.fromEntries(inputs));

    const outputs: Record<string, Signal> = { ...others };
    if (interrupts) (pins.irq_n as Bus).pullLow(irq_n.not());
    if (hasRam) {
      // The pin M2 itself ends the select. A RAM with one select pin also needs +CE to be part of it.
      const settled = b.name("m2_settled", pins.m2.and(input("m2_delayed", 1)));
      const selected = settled.and(others.ram_ce_n.not());
      outputs.ram_ce_n = (ram_ce ? selected.and(ram_ce) : selected).not();
    }
    if (board.sound) {
      const steps = board.sound.channels.map((channel) => others[channel]);
      for (const channel of board.sound.channels) delete outputs[channel];
      outputs.sound_bit = soundBit(b, pins, steps, board.sound.amplitudes(spec), clockMhz);
    }
    for (const bus of driven.keys()) {
      (narrow[bus] as Bus).drive(others[`${bus}_out`], others[`${bus}_oe`]);
      delete outputs[`${bus}_out`];
    }
    return outputs;
  });
  const netlist = elaborate(shell);
  const signals = netlist.scopes[0].signals.map((port) =>
    port.role === "input" ? { ...port, lsb: lowest(port.name) } : port,
  );
  return { netlist: withTopSignals(netlist, signals), core, lines };
}
