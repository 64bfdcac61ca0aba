/**
 * The CPU's bus in quiet stretches: runs of cycles in which only the CPU and the cartridge have anything to do. No DMA
 * or action is due, nobody listens, and neither the APU nor the PPU can move an interrupt line. Each cycle is then one
 * of the cartridge's whole accesses, and the other chips count the cycles afterwards. Any other cycle ends the stretch.
 */
import * as cartridge from "../../cartridge.js";
import type { WholeAccesses } from "../../whole-accesses.js";
import { CpuBus, REQUEST } from "./bus.js";

// Copies, as in bus.ts.
const { IRQ_ASSERTED } = cartridge;
const { IRQ } = REQUEST;

const RAM_END = 0x2000;
const CARTRIDGE_START = 0x4020;
const ROM_START = 0x8000;

export class QuietBus extends CpuBus {
  /** The stretch's first cycle, and the first after it. Outside a stretch, `stretchEnd` and `clearUntil` are 0. */
  private stretchStart = 0;
  private stretchEnd = 0;
  /** The first cycle that is not in the stretch, or that has dots which the board does not let come late. */
  private clearUntil = 0;
  /** The cycle that the PPU takes for the present one. */
  private ppuCycle = 0;
  private whole!: WholeAccesses;

  override read(address: number): number {
    return this.isQuietRead(address) ? this.quietRead(address) : super.read(address);
  }

  override readOpcode(address: number): number {
    return this.isQuietRead(address) ? this.quietRead(address) : super.readOpcode(address);
  }

  override write(address: number, value: number): void {
    const { whole } = this;
    if (this.cycles >= this.stretchEnd || address >= RAM_END || whole.writeRam === undefined) {
      super.write(address, value);
      return;
    }
    if (this.cycles >= this.clearUntil) this.pacePpu();
    this.ram[address & 0x7ff] = value;
    this.endQuietCycle(address, whole.writeRam(address, value));
    this.internalBus = value;
  }

  override catchUp(): void {
    if (this.stretchEnd === 0) super.catchUp();
    else this.endStretch();
  }

  private isQuietRead(address: number): boolean {
    return (this.cycles < this.clearUntil && (address >= ROM_START || address < RAM_END)) || this.prepareRead(address);
  }

  /** The rest of `isQuietRead`, which ends or begins a stretch and brings the PPU along if need be. */
  private prepareRead(address: number): boolean {
    const isLow = address >= RAM_END && address < ROM_START;
    if (this.cycles >= this.stretchEnd || (isLow && (address < CARTRIDGE_START || this.whole.readLow === undefined))) {
      if (this.stretchEnd !== 0) this.endStretch();
      if (isLow || !this.beginStretch()) return false;
    }
    if (this.cycles >= this.clearUntil) this.pacePpu();
    return true;
  }

  private quietRead(address: number): number {
    const { whole } = this;
    let pins: number;
    if (address >= ROM_START) pins = whole.readRom(address - ROM_START);
    else if (address < RAM_END) pins = whole.readRam(address, this.ram[address & 0x7ff]);
    else pins = (whole.readLow as (address: number) => number)(address);
    this.endQuietCycle(address, pins);
    this.internalBus = pins & 0xff;
    return pins & 0xff;
  }

  private endQuietCycle(address: number, pins: number): void {
    this.address = address;
    this.openBus = pins & 0xff;
    this.cycles++;
    if ((pins & IRQ_ASSERTED) !== this.cartridgeIrq) this.noticeIrq();
  }

  /** The cartridge's /IRQ has moved in the cycle that has just ended. */
  private noticeIrq(): void {
    this.cartridgeIrq ^= IRQ_ASSERTED;
    if (this.cartridgeIrq !== 0) this.irqCount++;
    this.requests = this.cartridgeIrq | this.apu.irq ? IRQ : 0;
    this.endStretch();
  }

  /** Says whether this cycle could be made the first of a stretch. */
  private beginStretch(): boolean {
    const { connector, apu, ppu, cycles } = this;
    // Reset floats M2, and whole accesses must follow other cycles without a break.
    if (this.onCycleEnd !== undefined || apu.idleCycles <= 0 || this.activity === "reset") return false;
    const whole = connector.wholeAccesses;
    if (whole === undefined || !this.isAtRest()) return false;
    const quietCycles = Math.min(apu.idleCycles, this.timetable.nextCycle - cycles, ppu.unseenCycles(this.cycleTicks));
    if (quietCycles <= 0 || !whole.standFor(connector)) return false;
    this.whole = whole;
    this.stretchStart = this.ppuCycle = cycles;
    this.stretchEnd = cycles + quietCycles;
    if (whole.turns.mayLag) this.clearUntil = this.stretchEnd;
    return true;
  }

  /** Whether a cycle that leaves /IRQ as it is would leave all else alone that the end of a cycle sets. */
  private isAtRest(): boolean {
    const { apu, ppu, requests } = this;
    return (
      requests === (this.cartridgeIrq | apu.irq ? IRQ : 0) &&
      requests === this.earlierRequests &&
      this.nmi === (ppu.vblank & ppu.nmiEnabled) &&
      this.overruledBits === 0 &&
      this.dma.oamRequested === false &&
      apu.dmc.wantsByte === false
    );
  }

  /** Before a cycle, makes the dots that a board which watches the PPU must see first. */
  private pacePpu(): void {
    const { cycles, cycleTicks, ppu } = this;
    ppu.nextCpuCycle((cycles - this.ppuCycle) * cycleTicks);
    this.ppuCycle = cycles;
    this.clearUntil = Math.min(cycles + ppu.keepPace(cycleTicks, this.whole), this.stretchEnd);
  }

  private endStretch(): void {
    const { cycles } = this;
    this.stretchEnd = this.clearUntil = 0;
    this.ppuLags = false;
    this.apu.skip(cycles - this.stretchStart);
    this.ppu.nextCpuCycle((cycles - this.ppuCycle) * this.cycleTicks);
    this.ppu.endLag(this.whole);
  }
}
