/** The console's pins on the timing engine: what it drives and when, and the moments at which it samples. */
import { driversOf } from "../../netlist/graph.js";
import type { Net } from "../../netlist/ir.js";
import { DRIVEN, type InputPin, IRQ_ASSERTED, type PowerUp } from "../cartridge.js";
import type { BusTiming } from "../clock.js";
import { IDLE_INPUTS, idleLevels, type SocketInput, socketNet } from "../socket.js";
import { Bus } from "./buses.js";
import type { Engine } from "./engine.js";
import { type ConsoleActivity, MemoryInput } from "./memory-chips.js";
import { LONG_AGO_PS, type Nets } from "./nets.js";
import { Samples } from "./samples.js";

/** A fight that has gone on for this long is reported without waiting for its end. */
const OPEN_FIGHT_PS = 1_000_000;

/** How long after /ROMSEL's edge a decoding glitch may still be on its way to a RAM. */
const DECODER_PS = 40_000;

export class ConsolePins implements ConsoleActivity {
  readonly samples: Samples;
  readonly inputs: Readonly<Record<SocketInput, Net>>;
  readonly buses: readonly Bus[];
  m2RosePs = LONG_AGO_PS;
  private readonly nets: Nets;
  private readonly cpu_d: Net;
  private readonly ppu_d: Net;
  private readonly irq_n: Net;
  /** The console's own comes first. */
  private readonly cpuDrivers: readonly Net[];
  private readonly ppuDrivers: readonly Net[];
  private writeEndedPs = LONG_AGO_PS;

  constructor(
    private readonly engine: Engine,
    private readonly timing: BusTiming,
  ) {
    const { nets, parts } = engine;
    const { netlist } = nets;
    const inputs = Object.keys(IDLE_INPUTS).map((name) => [name, socketNet(netlist, name)]);
    this.nets = nets;
    this.inputs = Object.fromEntries(inputs);
    this.cpu_d = socketNet(netlist, "cpu_d");
    this.ppu_d = socketNet(netlist, "ppu_d");
    this.irq_n = socketNet(netlist, "irq_n");
    this.cpuDrivers = driversOf(netlist, this.cpu_d);
    this.ppuDrivers = driversOf(netlist, this.ppu_d);
    this.buses = parts.logic.filter((part) => part instanceof Bus).filter((bus) => bus.inputs.length > 2);
    this.samples = new Samples(engine, timing);
    for (const part of parts.timed) if (part instanceof MemoryInput) part.console = this;
  }

  forgetEdges(): void {
    this.m2RosePs = LONG_AGO_PS;
    this.writeEndedPs = LONG_AGO_PS;
  }

  powerUp(state: PowerUp): void {
    this.forgetEdges();
    this.engine.powerUp(idleLevels(this.nets.netlist), state);
  }

  driveLater(delayPs: number, net: Net, level: number): void {
    this.nets.queue.add(delayPs, net, -1, level, 0, 0);
  }

  setPin(pin: InputPin, level: number | undefined): void {
    const { nets, inputs } = this;
    if (pin === "cpu_d" || pin === "ppu_d") {
      if (level !== undefined) nets.set(inputs[`${pin}_out`], level, 0);
      this.engine.drive(inputs[`${pin}_oe`], level === undefined ? 0 : 1);
    } else if (level === undefined || level === nets.value[inputs[pin]]) return;
    else if (pin === "m2" && level) this.raiseM2();
    else if (pin === "m2") this.lowerM2();
    else if (pin === "ppu_rd_n" && level) this.raiseRd();
    else this.engine.drive(inputs[pin], level);
  }

  raiseM2(): void {
    this.m2RosePs = this.nets.queue.nowPs;
    this.engine.drive(this.inputs.m2, 1);
  }

  /** Returns what the CPU samples. */
  lowerM2(): number {
    const { nets, inputs, samples, cpuDrivers } = this;
    const { value } = nets;
    const byConsole = value[inputs.cpu_d_oe] === 1;
    const driver = this.answering(cpuDrivers);
    if (value[inputs.cpu_rw] === 0) {
      this.writeEndedPs = nets.queue.nowPs;
      samples.cpuWrite(value[inputs.cpu_a] | (value[inputs.romsel_n] ? 0 : 0x8000));
    } else {
      samples.cpuRead(byConsole ? undefined : driver);
    }
    samples.irq();
    for (const bus of this.buses) bus.reportOpenFight(OPEN_FIGHT_PS);
    const sample = value[this.cpu_d] | (byConsole || driver !== undefined ? DRIVEN : 0);
    const irq = value[this.irq_n] ? 0 : IRQ_ASSERTED;
    this.engine.drive(inputs.m2, 0);
    return sample | irq;
  }

  /** Returns what the PPU samples. */
  raiseRd(): number {
    const { nets, inputs, timing } = this;
    const driver = this.answering(this.ppuDrivers);
    // A whole fetch has its address for two dots and /RD low for one; the scroll reload at dot 257 cuts one short.
    const dotPs = timing.dotTicks * timing.tickPs - 1;
    const isShort = nets.steadyPs(inputs.ppu_a) < 2 * dotPs || nets.steadyPs(inputs.ppu_rd_n) < dotPs;
    this.samples.ppuRead(driver, isShort, this.isWriting() || nets.queue.nowPs - this.writeEndedPs < 3 * dotPs);
    const sample = nets.value[this.ppu_d] | (driver === undefined ? 0 : DRIVEN);
    this.engine.drive(inputs.ppu_rd_n, 1);
    return sample;
  }

  /** Returns what the PPU samples. It is unstable on hardware, so its timing is not judged. */
  holdRd(address: number): number {
    const sample = this.nets.value[this.ppu_d];
    this.engine.drive(this.inputs.ppu_a, address);
    return sample;
  }

  cpuWrote(pulsePs: number): boolean {
    const { nowPs } = this.nets.queue;
    const { writeDataDelayPs, romselLagPs } = this.timing;
    if (nowPs - pulsePs < this.writeEndedPs) return true;
    return this.isWriting() && nowPs - this.m2RosePs > Math.max(writeDataDelayPs, romselLagPs + DECODER_PS);
  }

  /** In blanking, the address and /RD are steady from a dot and a half before /WR falls. */
  ppuFetched(pulsePs: number): boolean {
    const { nets, inputs, timing } = this;
    const fetchedPs = nets.steadyPs(inputs.ppu_rd_n) - pulsePs;
    const quietPs = Math.min(nets.steadyPs(inputs.ppu_a) - pulsePs, fetchedPs);
    const dotPs = timing.dotTicks * timing.tickPs;
    return quietPs < 1.25 * dotPs && fetchedPs < 4 * dotPs;
  }

  private isWriting(): boolean {
    return this.nets.value[this.inputs.m2] === 1 && this.nets.value[this.inputs.cpu_rw] === 0;
  }

  /** The output, other than the console's, that drives a data bus. */
  private answering(drivers: readonly Net[]): Net | undefined {
    for (let at = 1; at < drivers.length; at++) if (this.nets.value[drivers[at]] !== 0) return drivers[at];
    return undefined;
  }
}
