/**
 * The CPU's bus, cycle by cycle: the edges on the connector, with the PPU brought up to each of them, and the
 * console's own RAM and registers. Sources: NESdev wiki, "CPU pinout", "DMA" and "Open bus behavior".
 */

import type { BusMaster, Connector, CpuActivity } from "../../cartridge.js";
import * as cartridge from "../../cartridge.js";
import type { BusClock } from "../../clock.js";
import type { Apu } from "../apu/apu.js";
import { Controllers } from "../controllers.js";
import { SELECT_LAG_PS } from "../ppu/delays.js";
import type { QuietPpu } from "../ppu/quiet-ppu.js";
import { PpuRegisters } from "../ppu/registers.js";
import { REGION_FIGURES } from "../regions.js";
import { Timetable } from "../timetable.js";
import type { VsCabinet } from "../vs-cabinet.js";
import { Dma } from "./dma.js";

/** Bits of the bus's `requests`. */
export const REQUEST = { IRQ: 1, NMI: 2 } as const;

// Copies, because V8 folds a module's own constants into compiled code but loads imported and exported ones each time.
const { DRIVEN, IRQ_ASSERTED } = cartridge;
const { IRQ, NMI } = REQUEST;

const READ = -1;
const NOISE_MODE = 0x400e;
const OAM_DMA = 0x4014;
const APU_STATUS = 0x4015;
const PORT_1 = 0x4016;
const PORT_2 = 0x4017;
const VECTORS = 0xfffa;
/** A controller port's buffer drives D0-D4 only. The Vs. System's drive all eight. */
const PORT_OPEN_BITS = 0xe0;

export class CpuBus {
  readonly ram = new Uint8Array(0x800);
  readonly controllers = new Controllers();
  readonly timetable = new Timetable();
  onCartridgeWrite: ((address: number, value: number) => void) | undefined = undefined;
  onCycleEnd: BusMaster["onCycleEnd"] = undefined;
  /** Finished cycles, which is also the number of the one in progress. */
  cycles = 0;
  address = 0;
  activity: CpuActivity = "reset";
  irqCount = 0;
  /** IRQ while /IRQ is low, and NMI from a fall of /NMI until the core takes its vector. */
  requests = 0;
  /** The same before the last cycle. */
  earlierRequests = 0;

  protected nmi = 0;
  /** Starts as asserted, so that a line that is low from power-up makes no edge. */
  protected cartridgeIrq = IRQ_ASSERTED;
  /** The level that D0-D7 keep while nothing drives them. */
  protected openBus = 0;
  /** The same inside the 2A03, where $4015 answers. */
  protected internalBus = 0;
  /** The bits in which a controller port won a fight with a memory, until something drives the bus again. */
  protected overruledBits = 0;
  protected ppuLags = false;
  private resumedCycle = -1;
  protected readonly dma: Dma;
  private readonly ppuRegisters: PpuRegisters;
  private readonly clock: BusClock;
  protected readonly cycleTicks: number = 0;
  private readonly ppuSelectTick: number;
  private readonly readSetupTick: number;
  private readonly haltsOnAnyRead: boolean;
  private readonly portOpenBits: number;

  constructor(
    public connector: Connector,
    protected readonly ppu: QuietPpu,
    protected readonly apu: Apu,
    readonly cabinet?: VsCabinet,
  ) {
    const { clock } = connector;
    const { cpuCycleTicks, readSetupPs, tickPs, region } = clock.timing;
    this.clock = clock;
    this.cycleTicks = cpuCycleTicks;
    this.ppuSelectTick = Math.min(clock.m2RiseTick + Math.ceil(SELECT_LAG_PS / tickPs), clock.writeDataTick);
    this.readSetupTick = Math.max(cpuCycleTicks - Math.ceil(readSetupPs / tickPs), clock.writeDataTick);
    this.haltsOnAnyRead = !REGION_FIGURES[region].haltsOnlyOnOpcodes;
    this.portOpenBits = cabinet ? 0 : PORT_OPEN_BITS;
    this.dma = new Dma(this, apu);
    this.ppuRegisters = new PpuRegisters(ppu);
  }

  /** A read by the core, which DMA may hold up. Writes cannot be held up. */
  read(address: number): number {
    if ((this.dma.oamRequested === true || this.apu.dmc.wantsByte === true) && this.haltsOnAnyRead) this.halt(address);
    return this.readCycle(address);
  }

  readOpcode(address: number): number {
    if (this.dma.oamRequested === true || this.apu.dmc.wantsByte === true) this.halt(address);
    return this.readCycle(address);
  }

  /** Whether DMA held up the read that has just ended. */
  wasHalted(): boolean {
    return this.resumedCycle === this.cycles - 1;
  }

  /** One read cycle on the core's address, halted or not. */
  readCycle(address: number): number {
    this.internalBus = this.mayLeavePpu(address) ? this.readAhead(address) : this.cycle(address, READ, address);
    return this.internalBus;
  }

  /**
   * The 2A03 enables its registers by the core's address but picks one by the low five bits on the pins. So DMA
   * cannot read them, unless the core is halted on $4000-$401F; then it meets them in every 32 bytes.
   */
  dmaRead(address: number, coreAddress: number): number {
    return this.cycle(address, READ, (coreAddress & 0xffe0) | (address & 0x1f));
  }

  write(address: number, value: number): void {
    this.cycle(address, value, 0);
    this.internalBus = value;
    if (address >= 0x4020) this.onCartridgeWrite?.(address, value);
  }

  /** Between cycles, brings a PPU that was left behind, and the clock, up to the CPU. */
  catchUp(): void {
    if (this.ppuLags === false) return;
    this.ppuLags = false;
    const whole = this.connector.wholeAccesses;
    this.ppu.catchUpWithCpu(whole?.turns.mayLag && whole.standFor(this.connector) ? whole.turns : undefined);
  }

  /** The reset button goes down: the CPU's pins float, and both chips clear their registers. */
  enterReset(): void {
    this.catchUp();
    this.activity = "reset";
    this.connector.cpuFloat();
    this.dma.oamRequested = false;
    this.ppuRegisters.reset();
    this.apu.reset();
    this.cabinet?.reset();
  }

  /** The time of one cycle passes with reset held. */
  floatCycle(): void {
    if (this.cycles >= this.timetable.nextCycle) this.timetable.run(this.cycles);
    this.ppu.runTo(this.cycleTicks);
    this.onCycleEnd?.(this.cycles, this.address, this.activity, READ);
    this.ppu.nextCpuCycle(this.cycleTicks);
    this.cycles++;
    this.apu.holdInReset();
  }

  private halt(address: number): void {
    this.dma.run(address);
    this.resumedCycle = this.cycles;
  }

  /**
   * One cycle, which writes `written` or is a READ. `register` is the address that the 2A03's own registers see in a
   * read. Returns the byte read.
   */
  private cycle(address: number, written: number, register: number): number {
    this.catchUp();
    if (this.cycles >= this.timetable.nextCycle) this.timetable.run(this.cycles);
    const { ppu, clock } = this;
    ppu.runTo(clock.addressTick);
    this.address = address;
    this.connector.cpuAddress(address & 0x7fff, written === READ ? 1 : 0);
    ppu.runTo(clock.m2RiseTick);
    this.connector.m2Rise(address >> 15);

    if (address >> 13 === 1) {
      if (written === READ) this.readPpu(address & 7);
      else this.writePpu(address & 7, written);
    } else if (written !== READ || address < 0x2000) {
      ppu.runTo(clock.writeDataTick);
      this.connector.cpuData(written === READ ? this.ram[address & 0x7ff] : written);
      if (written !== READ) this.store(address, written);
    }
    const readsRegister = register >= APU_STATUS && register <= PORT_2;
    const registerBits = readsRegister ? this.readRegister(register, address) : 0;

    ppu.runTo(this.cycleTicks);
    const pins = this.endCycle(written);
    return readsRegister ? this.mergeRegister(register, registerBits, pins) : this.openBus;
  }

  /** Whether this read has nothing to do with the PPU, and nobody would notice if the PPU's fetches came after it. */
  private mayLeavePpu(address: number): boolean {
    return (
      this.connector.ppuMayLag === true &&
      (address < 0x2000 || (address > PORT_2 && address < VECTORS)) &&
      this.cycles < this.timetable.nextCycle &&
      this.ppu.isUneventfulUntil(this.cycleTicks)
    );
  }

  /** A read cycle of RAM or the cartridge, with the PPU left behind. */
  private readAhead(address: number): number {
    const { connector } = this;
    this.ppuLags = true;
    this.address = address;
    connector.cpuAddress(address & 0x7fff, 1);
    connector.m2Rise(address >> 15);
    if (address < 0x2000) connector.cpuData(this.ram[address & 0x7ff]);
    this.endCycle(READ);
    return this.openBus;
  }

  /** M2 falls, and the interrupt lines are sampled. Returns what the connector showed. */
  private endCycle(written: number): number {
    const { ppu, apu } = this;
    if (this.onCycleEnd !== undefined) this.onCycleEnd(this.cycles, this.address, this.activity, written);
    const pins = this.connector.m2Fall();
    if (pins & DRIVEN) this.overruledBits = 0;
    this.openBus = (pins & 0xff) ^ this.overruledBits;

    const cartridgeIrq = pins & IRQ_ASSERTED;
    if (cartridgeIrq > this.cartridgeIrq) this.irqCount++;
    this.cartridgeIrq = cartridgeIrq;
    const nmi = ppu.vblank & ppu.nmiEnabled;
    this.earlierRequests = this.requests;
    this.requests = (this.requests & NMI) | (nmi > this.nmi ? NMI : 0) | (cartridgeIrq | apu.irq ? IRQ : 0);
    this.nmi = nmi;

    ppu.nextCpuCycle(this.cycleTicks);
    this.cycles++;
    apu.step();
    return pins;
  }

  private store(address: number, value: number): void {
    if (address < 0x2000) this.ram[address & 0x7ff] = value;
    else if (address === OAM_DMA) this.dma.requestOam(value);
    else if (address === PORT_1) this.controllers.write(value, this.cycles, this.apu.isGetCycle);
    // The Vs. System has the first 2A03, which lacks the noise channel's short mode.
    else if (address === NOISE_MODE && this.cabinet) this.apu.write(address, value & 0x7f);
    else if (address <= PORT_2) this.apu.write(address, value);
    else this.cabinet?.write(address, value);
  }

  private readPpu(register: number): void {
    const { ppu, ppuRegisters } = this;
    ppu.runTo(this.ppuSelectTick);
    ppuRegisters.beginRead(register);
    // Sprite flags and OAM data go on changing during the read, so they are taken as late as the CPU allows.
    ppu.runTo(this.readSetupTick);
    this.connector.cpuData(ppuRegisters.read(register));
    ppu.runTo(this.cycleTicks);
    ppuRegisters.endRead(register);
  }

  private writePpu(selected: number, value: number): void {
    const { ppu, ppuRegisters } = this;
    const register = selected < 2 && ppu.rgb?.swapsRegisters ? selected ^ 1 : selected;
    ppu.runTo(this.ppuSelectTick);
    ppuRegisters.beginWrite(register, this.openBus);
    ppu.runTo(this.clock.writeDataTick);
    this.connector.cpuData(value);
    ppuRegisters.write(register, value);
    ppu.runTo(this.cycleTicks);
    ppuRegisters.endWrite(value);
  }

  /** Returns the bits that $4015, $4016 or $4017 supplies. A port drives the pins, unless DMA has a memory on them. */
  private readRegister(register: number, address: number): number {
    if (register === APU_STATUS) return this.apu.readStatus();
    const port = register - PORT_1;
    const bits = this.controllers.read(port, this.cycles) | (this.cabinet?.read(port) ?? 0);
    if (address >> 8 === 0x40) {
      this.ppu.runTo(this.clock.writeDataTick);
      this.connector.cpuData((this.openBus & this.portOpenBits) | bits);
    }
    return bits;
  }

  /** The byte read, once M2 has fallen. The APU's status never reaches the pins, and has no bit 5. */
  private mergeRegister(register: number, bits: number, pins: number): number {
    if (register === APU_STATUS) return bits | ((pins & DRIVEN ? pins : this.internalBus) & 0x20);
    // A port wins a fight with a memory. The connector cannot drive five bits alone, so that is settled here.
    this.openBus = (this.openBus & this.portOpenBits) | bits;
    this.overruledBits = this.openBus ^ (pins & 0xff);
    return this.openBus;
  }
}
