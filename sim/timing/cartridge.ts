/** A board on the timing engine: four states, picosecond delays and timing checks. */

import type { MemoryRole, Net, Netlist } from "../../netlist/ir.js";
import type { BusMaster, Cartridge, InputPin, MemoryAccess, PowerUp } from "../cartridge.js";
import type { BusClock } from "../clock.js";
import { accessProbes, findSignal } from "../probes.js";
import { type SocketInput, socketNet, tracedSignals } from "../socket.js";
import { loadFields, saveFields } from "../state/fields.js";
import { type NetlistState, netlistValues, readNetlistState } from "../state/netlist-state.js";
import type { Section, Values } from "../state/section.js";
import type { TraceSignal, TraceSink } from "../trace.js";
import { FLOATING_IN_RESET } from "../trace-time.js";
import { ConsolePins } from "./console-pins.js";
import type { PartOptions } from "./elements.js";
import { Engine } from "./engine.js";
import { type Finding, formatFinding, type TimingSummary } from "./findings.js";
import { resumeFrom, settledState } from "./hand-over.js";
import { IN_FLIGHT_FIELDS, inFlightKey } from "./in-flight.js";
import { MemoryInput } from "./memory-chips.js";
import type { EventQueue } from "./queue.js";
import { Recorder } from "./recorder.js";

export interface TimingOptions extends PartOptions {
  readonly clock: BusClock;
  /** The two-state values that lie under each X, and that the console gets when it reads one. Default `zeros`. */
  readonly powerUp?: PowerUp;
}

export class TimingCartridge implements Cartridge {
  readonly clock: BusClock;
  readonly signals: readonly TraceSignal[];
  /** Told of each violation as it happens, repeats included. The engine is in mid-step, so it must not be read or traced from here. */
  onViolation?: (violation: Finding, timePs: number) => void;
  /** Told the time of each violation or note that the summary will list. */
  onFirstReport?: (timePs: number) => void;
  /** The CPU cycle from which timing is checked: 0, unless another engine ran before. */
  checkedFromCycle: number | undefined = 0;
  private readonly channelNets: readonly Net[];
  private readonly engine: Engine;
  private readonly queue: EventQueue;
  private readonly pins: ConsolePins;
  private readonly inputs: Readonly<Record<SocketInput, Net>>;
  private readonly probeAccesses: Cartridge["accesses"];
  private recorder?: Recorder;
  private readonly shownAs = new Map<Net, "z" | "x">();
  private readonly floatAlarm: number;
  private readonly unfloatAlarm: number;
  private inReset = false;

  /** `netlist` comes from `plugIn`. */
  constructor(
    private readonly netlist: Netlist,
    private readonly options: TimingOptions,
  ) {
    this.clock = options.clock;
    ({ signals: this.signals, channelNets: this.channelNets } = tracedSignals(netlist));
    this.engine = new Engine(netlist, options);
    const { nets, findings } = this.engine;
    this.queue = nets.queue;
    this.pins = new ConsolePins(this.engine, this.clock.timing);
    this.inputs = this.pins.inputs;
    this.probeAccesses = accessProbes(netlist, (net) => () => nets.value[net]);
    this.floatAlarm = nets.alarm(() => this.showFloating(true));
    this.unfloatAlarm = nets.alarm(() => this.showFloating(false));
    findings.onFirstReport = (timePs) => this.onFirstReport?.(timePs);
    findings.onViolation = (violation) => {
      this.recorder?.mark(formatFinding(violation));
      this.onViolation?.(violation, this.queue.nowPs);
    };
    this.powerUp(options.powerUp ?? "zeros");
  }

  /** Lets the engine ask `master` whether an X is acted on: as an opcode, a vector or an unmasked /IRQ. */
  watch(master: BusMaster): void {
    this.pins.samples.master = master;
  }

  /** What has been found since power-up. */
  summary(): TimingSummary {
    this.catchUp();
    for (const bus of this.pins.buses) bus.reportOpenFight();
    return this.engine.findings.summary();
  }

  powerUp(state: PowerUp): void {
    this.clock.ticks = 0;
    this.checkedFromCycle = 0;
    this.inReset = false;
    this.shownAs.clear();
    this.pins.powerUp(state);
    this.recorder?.showAll();
  }

  cpuAddress(address: number, rw: number): void {
    const { clock, pins, inputs } = this;
    const { cpuCycleTicks, tickPs, addressHoldPs } = clock.timing;
    this.catchUp();
    const cycleStartPs = Math.round((clock.ticks - (clock.ticks % cpuCycleTicks)) * tickPs);
    const delayPs = Math.max(0, cycleStartPs + addressHoldPs - this.queue.nowPs) | 0;
    if (this.inReset) this.engine.nets.setAlarm(this.unfloatAlarm, delayPs);
    this.inReset = false;
    pins.driveLater(delayPs, inputs.cpu_a, address);
    pins.driveLater(delayPs, inputs.cpu_rw, rw);
  }

  m2Rise(romsel: number): void {
    this.catchUp();
    this.pins.raiseM2();
    if (romsel) this.pins.driveLater(this.clock.timing.romselLagPs, this.inputs.romsel_n, 0);
  }

  cpuData(value: number): void {
    const { pins, inputs } = this;
    this.catchUp();
    const delayPs = Math.max(0, pins.m2RosePs + this.clock.timing.writeDataDelayPs - this.queue.nowPs) | 0;
    pins.driveLater(delayPs, inputs.cpu_d_out, value);
    pins.driveLater(delayPs, inputs.cpu_d_oe, 1);
  }

  m2Fall(): number {
    const { pins, inputs } = this;
    const { value } = this.engine.nets;
    this.catchUp();
    const sample = pins.lowerM2();
    if (value[inputs.romsel_n] === 0) pins.driveLater(this.clock.timing.romselLagPs, inputs.romsel_n, 1);
    if (value[inputs.cpu_d_oe] === 1) pins.driveLater(this.clock.timing.dataHoldPs, inputs.cpu_d_oe, 0);
    return sample;
  }

  /** Assumed: the floating pins keep their levels, as registers that survive a reset imply. They show as Z. */
  cpuFloat(): void {
    this.catchUp();
    this.inReset = true;
    this.engine.nets.setAlarm(this.floatAlarm, this.clock.timing.addressHoldPs);
  }

  ppuDrive(address: number, data: number): void {
    const { engine } = this;
    this.catchUp();
    engine.nets.commit(this.inputs.ppu_a, address, 0);
    engine.nets.commit(this.inputs.ppu_d_out, data, 0);
    engine.drive(this.inputs.ppu_d_oe, 1);
  }

  ppuRdFall(): void {
    this.catchUp();
    this.engine.nets.commit(this.inputs.ppu_d_oe, 0, 0);
    this.engine.drive(this.inputs.ppu_rd_n, 0);
  }

  ppuRdRise(): number {
    this.catchUp();
    return this.pins.raiseRd();
  }

  ppuRdHold(address: number): number {
    this.catchUp();
    return this.pins.holdRd(address);
  }

  ppuWrFall(): void {
    this.catchUp();
    this.engine.drive(this.inputs.ppu_wr_n, 0);
  }

  ppuWrRise(): void {
    this.catchUp();
    this.engine.drive(this.inputs.ppu_wr_n, 1);
  }

  irqAsserted(): boolean {
    return this.settled(() => this.pins.samples.lookAtIrq());
  }

  expectation(sample: "cpu" | "ppu" | "irq"): void {
    this.pins.samples.expectation(sample);
  }

  /** Calls `look` with the last edge followed through for as long as M2 is low. The simulation does not move. */
  settled<T>(look: () => T): T {
    const { engine, queue, clock } = this;
    this.catchUp();
    const untilPs = queue.nowPs + Math.floor(clock.m2RiseTick * clock.timing.tickPs);
    if (!queue.hasEventBy(untilPs)) return look();
    return engine.lookAhead(() => {
      engine.advanceTo(untilPs);
      return look();
    });
  }

  setPin(pin: InputPin, value: number | undefined, timePs: number): void {
    this.advanceTo(timePs);
    this.pins.setPin(pin, value);
  }

  advanceTo(timePs: number): void {
    this.clock.ticks = timePs / this.clock.timing.tickPs;
    this.catchUp();
  }

  /** Under an X, the reader gives the two-state value. */
  probe(path: string): () => number {
    return this.reader(path, this.engine.nets.value);
  }

  /** A reader for the bits of a signal that are X or Z. */
  probeUnknown(path: string): () => number {
    return this.reader(path, this.engine.nets.unknown);
  }

  accesses(side: "cpu" | "ppu"): MemoryAccess[] {
    this.catchUp();
    return this.probeAccesses(side);
  }

  memory(role: MemoryRole): Uint8Array | undefined {
    const words = this.engine.parts.words.find(({ memory }) => memory.role === role);
    this.catchUp();
    for (const part of this.engine.parts.timed) if (part instanceof MemoryInput) part.showPulse();
    return words?.values as Uint8Array | undefined;
  }

  trace(sink?: TraceSink, channels: readonly number[] = [...this.channelNets.keys()]): void {
    const { engine } = this;
    const traced = new Map(channels.map((channel) => [this.channelNets[channel], channel]));
    this.catchUp();
    const recorder = sink && new Recorder(engine.nets, sink, traced, this.shownAs);
    this.recorder = recorder;
    engine.listen(recorder && ((net) => recorder.touch(net)));
    engine.onSettled = recorder && (() => recorder.flush());
  }

  stateValues(): Values {
    const { netlist, engine } = this;
    this.catchUp();
    const inFlight = { key: inFlightKey(engine, this.clock, this.options), ...saveFields(this, IN_FLIGHT_FIELDS) };
    return { ...netlistValues(netlist, settledState(engine, this.clock)), in_flight: inFlight };
  }

  /** Only a state from this engine with the same delays has the edges in flight, the Xs and the findings so far. */
  restoreState(from: Section, sameCircuit: boolean): void {
    this.takeOver(readNetlistState(this.netlist, from, sameCircuit));
    const inFlight = from.has("in_flight") ? from.section("in_flight") : undefined;
    if (inFlight?.text("key") !== inFlightKey(this.engine, this.clock, this.options)) return;
    loadFields(this, IN_FLIGHT_FIELDS, inFlight);
    this.recorder?.showAll();
  }

  /** Goes on from a two-state engine's `state`, between two CPU cycles. */
  protected takeOver(state: NetlistState): void {
    const { clock } = this;
    this.checkedFromCycle = Math.floor(clock.ticks / clock.timing.cpuCycleTicks);
    this.inReset = false;
    this.shownAs.clear();
    this.pins.forgetEdges();
    resumeFrom(this.engine, state, clock);
    this.recorder?.showAll();
  }

  private catchUp(): void {
    this.engine.advanceTo(this.clock.nowPs);
  }

  private reader(path: string, levels: Int32Array): () => number {
    const net = this.channelNets[findSignal(this.signals, path).channel];
    return () => {
      this.catchUp();
      return levels[net];
    };
  }

  private showFloating(floating: boolean): void {
    if (this.engine.nets.lookingAhead) return;
    for (const [name, level] of Object.entries(FLOATING_IN_RESET)) {
      const net = socketNet(this.netlist, name);
      if (floating) this.shownAs.set(net, level);
      else this.shownAs.delete(net);
      this.recorder?.touch(net);
    }
  }
}
