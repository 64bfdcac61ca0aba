/** A board on the compiled engine: two states and no delays, but every edge in its order. */

import type { MemoryRole, Net, Netlist } from "../../netlist/ir.js";
import type { Cartridge, Connector, InputPin, MemoryAccess, PowerUp } from "../cartridge.js";
import type { BusClock } from "../clock.js";
import type { Contents } from "../power-up.js";
import { accessProbes, findSignal } from "../probes.js";
import { idleLevels, socketNet, tracedSignals } from "../socket.js";
import { netlistValues, readNetlistState } from "../state/netlist-state.js";
import type { Section, Values } from "../state/section.js";
import type { TraceSignal, TraceSink } from "../trace.js";
import { edgeOffsets, FLOATING_IN_RESET } from "../trace-time.js";
import type { WholeAccesses } from "../whole-accesses.js";
import { BUS_EVENTS, type BusEventProgram, busEventProgram } from "./events.js";
import { Machine } from "./machine.js";
import { PinDriver } from "./pins.js";
import type { Generated } from "./program.js";
import { wholeAccessProgram } from "./whole.js";

export interface CompiledOptions {
  readonly clock: BusClock;
  readonly contents: Contents;
  readonly powerUp: PowerUp;
  /** Arrays for the memory chips to use, in place of their own. */
  readonly chips?: Cartridge["memory"];
}

export class CompiledCartridge implements Cartridge {
  // The generated functions themselves, so that a bus master's call goes straight to them.
  declare cpuAddress: (address: number, rw: number) => void;
  declare m2Rise: (romsel: number) => void;
  declare cpuData: (value: number) => void;
  declare m2Fall: () => number;
  declare ppuDrive: (address: number, data: number) => void;
  declare ppuRdFall: () => void;
  declare ppuRdRise: () => number;
  declare ppuRdHold: (address: number) => number;
  declare ppuWrFall: () => void;
  declare ppuWrRise: () => void;

  readonly clock: BusClock;
  readonly signals: readonly TraceSignal[];
  readonly machine: Machine;
  ppuMayLag: boolean;
  private readonly channelNets: readonly Net[];
  private readonly pins: PinDriver;
  private readonly events: BusEventProgram;
  /** Null until a console asks for it. */
  private whole: WholeAccesses | undefined | null = null;
  private readonly untraced: Record<string, Generated>;
  private readonly irq_n: () => number;
  private readonly probeAccesses: Cartridge["accesses"];

  /** `netlist` comes from `plugIn`. */
  constructor(
    private readonly netlist: Netlist,
    { clock, contents, powerUp, chips }: CompiledOptions,
  ) {
    this.clock = clock;
    ({ signals: this.signals, channelNets: this.channelNets } = tracedSignals(netlist));
    this.machine = new Machine(netlist, clock, contents, () => this.pins.changed(), chips);
    this.pins = new PinDriver(this.machine, clock);
    this.events = busEventProgram(this.machine.layout, clock);
    this.ppuMayLag = this.events.sidesCommute;
    this.untraced = this.events.program.link(this.machine.environment);
    this.irq_n = this.machine.reader(socketNet(netlist, "irq_n"));
    this.probeAccesses = accessProbes(netlist, (net) => this.machine.reader(net));
    this.use(this.untraced);
    this.powerUp(powerUp);
  }

  get wholeAccesses(): WholeAccesses | undefined {
    if (this.machine.traced) return undefined;
    if (this.whole === null) this.whole = this.linkWholeAccesses();
    return this.whole;
  }

  /** The code for the bus events and for whole accesses, as a JavaScript module to read. */
  generatedCode(): string {
    const whole = wholeAccessProgram(this.machine.layout, this.clock, this.events);
    return this.events.program.listing(whole && { linkWholeAccesses: whole.program });
  }

  powerUp(state: PowerUp): void {
    this.pins.restart();
    this.machine.powerUp(state, idleLevels(this.netlist));
  }

  cpuFloat(): void {
    const { tracer, traced, timers } = this.machine;
    timers.catchUp();
    if (!tracer || !traced) return;
    tracer.at(0);
    for (const [name, level] of Object.entries(FLOATING_IN_RESET)) {
      const net = socketNet(this.netlist, name);
      const channel = traced.get(net);
      if (channel !== undefined) tracer.showUndriven(channel, this.netlist.cells[net].widthBits, level);
    }
    const { cpuAddress } = this;
    this.cpuAddress = (address, rw): void => {
      this.cpuAddress = cpuAddress;
      cpuAddress(address, rw);
      this.machine.refresh(edgeOffsets(this.clock).addressPs);
    };
  }

  irqAsserted(): boolean {
    this.machine.timers.catchUp();
    return this.irq_n() === 0;
  }

  setPin(pin: InputPin, value: number | undefined, timePs: number): void {
    this.pins.set(pin, value, timePs);
  }

  advanceTo(timePs: number): void {
    this.pins.advanceTo(timePs);
  }

  probe(path: string): () => number {
    return this.machine.reader(this.channelNets[findSignal(this.signals, path).channel]);
  }

  accesses(side: "cpu" | "ppu"): MemoryAccess[] {
    this.machine.timers.catchUp();
    return this.probeAccesses(side);
  }

  memory(role: MemoryRole): Uint8Array | undefined {
    return this.machine.memory(role);
  }

  trace(sink?: TraceSink, channels: readonly number[] = [...this.channelNets.keys()]): void {
    const { machine } = this;
    const traced = new Map(channels.map((channel) => [this.channelNets[channel], channel]));
    machine.timers.catchUp();
    machine.trace(sink, traced, this.channelNets.length);
    const events = sink && busEventProgram(machine.layout, this.clock, traced, sink);
    this.use(events?.program.link(machine.environment) ?? this.untraced);
    this.ppuMayLag = this.events.sidesCommute && !sink;
  }

  stateValues(): Values {
    return netlistValues(this.netlist, this.machine.snapshot());
  }

  restoreState(from: Section, sameCircuit: boolean): void {
    this.machine.resume(readNetlistState(this.netlist, from, sameCircuit));
  }

  private linkWholeAccesses(): WholeAccesses | undefined {
    const { machine, untraced } = this;
    const whole = wholeAccessProgram(machine.layout, this.clock, this.events);
    if (!whole) return undefined;
    const code = whole.program.link(machine.environment);
    const { readRom, readRam, readLow, writeRam, nameToName, nameToPattern, patternToPattern, patternToName } = code;
    const { mayLag, endsInRead } = whole.pace;
    const { fourTurns, isSteady } = code;
    const turns = {
      mayLag,
      endsInRead,
      nameToName,
      nameToPattern,
      patternToPattern,
      patternToName,
      fourTurns,
      isSteady,
    };
    // Each name is spelt out, since V8 is slow to look up a name in a variable.
    const standFor = (connector: Connector): boolean =>
      connector.cpuAddress === untraced.cpuAddress &&
      connector.m2Rise === untraced.m2Rise &&
      connector.cpuData === untraced.cpuData &&
      connector.m2Fall === untraced.m2Fall &&
      connector.ppuDrive === untraced.ppuDrive &&
      connector.ppuRdFall === untraced.ppuRdFall &&
      connector.ppuRdRise === untraced.ppuRdRise;
    return { standFor, readRom, readRam, readLow, writeRam, turns, noteTime: code.noteTime };
  }

  private use(events: Record<string, Generated>): void {
    for (const name of BUS_EVENTS) this[name] = events[name];
  }
}
