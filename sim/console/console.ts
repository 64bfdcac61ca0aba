/** An NES as a bus master: it runs a program from whatever is on the connector, edge by edge. */

import { InputError } from "../../base/errors.js";
import type { BusMaster, Connector, CpuActivity, PowerUp, PpuActivity } from "../cartridge.js";
import { fillMemory, powerUpValues } from "../power-up.js";
import { Apu } from "./apu/apu.js";
import { Core } from "./cpu/core.js";
import { QuietBus } from "./cpu/quiet-bus.js";
import { rgbTable } from "./ppu/colours.js";
import { RGB_BYTES } from "./ppu/picture.js";
import { QuietPpu } from "./ppu/quiet-ppu.js";
import { type RgbPpu, rgbPpuFigures, USUAL_VS_PPU } from "./ppu/rgb-ppus.js";
import { REGION_FIGURES } from "./regions.js";
import { VsCabinet, type VsOptions } from "./vs-cabinet.js";

export { BUTTONS, type Button } from "./controllers.js";
export { PICTURE_HEIGHT, PICTURE_WIDTH } from "./ppu/picture.js";
export { cpuCyclesPerFrame, framesAfter } from "./regions.js";

export interface ConsoleOptions {
  /** What the console's RAM, OAM and palette hold at power-up. Default `zeros`. */
  readonly powerUp?: PowerUp;
  /**
   * How many master clocks later than by default the PPU starts, up to one less than a CPU cycle has: 11 on NTSC, 15
   * on PAL, 14 on the Dendy. A real console picks one at random. Default 0, the one that test ROMs are written for.
   */
  readonly alignment?: number;
  /**
   * Starts here after power-up in place of the reset vector, as nestest's automatic mode needs. Like nestest's log,
   * such a run begins with the reset sequence itself, without the cycle in which the CPU notices that reset has ended.
   */
  readonly startAt?: number;
  /** An RGB PPU in place of the region's own, which must be NTSC. On a Vs. System: the ROM's, or `2c03`. */
  readonly ppu?: RgbPpu;
  /** The Vs. UniSystem's settings. It is one anyway if the cartridge's ROM asks for that, and its RAMs come with the cartridge. */
  readonly vsSystem?: VsOptions;
}

/** The CPU between instructions. The object is live: copy what you want to keep. */
export interface CpuRegisters {
  readonly pc: number;
  readonly a: number;
  readonly x: number;
  readonly y: number;
  readonly s: number;
  readonly p: number;
}

/** About 0.6 ms: far shorter than a finger, and far longer than a cartridge needs to notice that M2 has stopped. */
const RESET_HOLD_CPU_CYCLES = 1000;

export class NesConsole implements BusMaster {
  /** Called before each instruction's opcode fetch. Interrupt sequences are not instructions. */
  onInstruction: ((registers: CpuRegisters) => void) | undefined = undefined;

  /** How it was built and switched on. The last two follow a loaded state. */
  readonly settings: { readonly ppu?: RgbPpu; alignment: number; powerUp: PowerUp };
  /** Whether `runFrames` or `runCycles` has yet to return. */
  running = false;

  private readonly ppu: QuietPpu;
  private readonly apu: Apu;
  private readonly bus: QuietBus;
  private readonly core: Core;
  private startAt: number | undefined;
  private stopped = false;
  /** The button has been pressed, and the CPU has yet to notice. */
  private resetPressed = false;
  private resetHoldCycles = 0;
  private needsResetSequence = true;

  /** The region is that of the connector's clock, which must be at time 0. */
  constructor(connector: Connector, options: ConsoleOptions = {}) {
    const { powerUp = "zeros", alignment = 0, startAt, vsSystem = connector.vsSystem && {} } = options;
    const ppu = options.ppu ?? connector.vsSystem?.ppu ?? (vsSystem && USUAL_VS_PPU);
    const { region, cpuCycleTicks } = connector.clock.timing;
    const alignments = cpuCycleTicks / 2;
    if (!Number.isInteger(alignment) || alignment < 0 || alignment >= alignments) {
      throw new InputError(
        `the alignment is ${alignment}, but the ${region} console has ${alignments} of them; give a whole number from 0 to ${alignments - 1}`,
      );
    }
    // Assumed: dots begin on the other edge of the master clock from the one on which M2 falls.
    this.ppu = new QuietPpu(connector, 1 + 2 * alignment, ppu && rgbPpuFigures(ppu, region));
    this.apu = new Apu(REGION_FIGURES[region]);
    this.bus = new QuietBus(connector, this.ppu, this.apu, vsSystem && new VsCabinet(vsSystem));
    this.core = new Core(this.bus);
    this.startAt = startAt;
    this.settings = { ppu, alignment, powerUp };
    this.fillMemories(powerUp);
  }

  get connector(): Connector {
    return this.bus.connector;
  }

  set connector(connector: Connector) {
    this.bus.connector = this.ppu.pins.connector = connector;
  }

  get onCartridgeWrite(): ((address: number, value: number) => void) | undefined {
    return this.bus.onCartridgeWrite;
  }

  set onCartridgeWrite(listener: ((address: number, value: number) => void) | undefined) {
    this.bus.onCartridgeWrite = listener;
  }

  get onCycleEnd(): BusMaster["onCycleEnd"] {
    return this.bus.onCycleEnd;
  }

  set onCycleEnd(listener: BusMaster["onCycleEnd"]) {
    this.bus.onCycleEnd = listener;
  }

  get swapsPpuRegisters(): boolean {
    return this.ppu.rgb?.swapsRegisters ?? false;
  }

  /** Called once per CPU cycle with the APU's mixed output, from 0 to 1. */
  get onAudio(): ((level: number) => void) | undefined {
    return this.apu.onAudio;
  }

  set onAudio(listener: ((level: number) => void) | undefined) {
    this.apu.onAudio = listener;
    this.apu.touch();
  }

  /** On a Vs. System, its coin switches, service button and coin counter. */
  get cabinet(): VsCabinet | undefined {
    return this.bus.cabinet;
  }

  get cpuAddress(): number {
    return this.bus.address;
  }

  get cpuActivity(): CpuActivity {
    return this.bus.activity;
  }

  get ppuActivity(): PpuActivity {
    return this.ppu.activity;
  }

  /** Frame 0 begins on line 0. The others begin with the last line of vertical blank, and so hold one whole picture. */
  get frame(): number {
    return this.ppu.frame;
  }

  get line(): number {
    return this.ppu.line;
  }

  get dot(): number {
    return this.ppu.dot;
  }

  /** Whether the PPU is drawing this line, or preparing to draw the first. */
  get rendering(): boolean {
    return this.ppu.drawing;
  }

  /** The CPU's I flag. */
  get irqMasked(): boolean {
    return this.core.registers.interruptsOff === 1;
  }

  /** The live 2 KiB at $0000. */
  get ram(): Uint8Array {
    return this.bus.ram;
  }

  /** Cycle times since power-up, including those in which reset was held. */
  get cpuCycles(): number {
    return this.bus.cycles;
  }

  /** How often the CPU has seen the cartridge's /IRQ fall. The APU's interrupts do not count. */
  get irqCount(): number {
    return this.bus.irqCount;
  }

  /** The address of the JAM opcode that has stopped the CPU, if one has. */
  get jammedAt(): number | undefined {
    return this.core.jammed ? (this.core.registers.pc - 1) & 0xffff : undefined;
  }

  /** The last complete picture, row by row, as colours $00-$3F. */
  get picture(): Uint8Array {
    const pixels = this.ppu.pixels.finished.pixels();
    const colours = new Uint8Array(pixels.length);
    for (let pixel = 0; pixel < pixels.length; pixel++) colours[pixel] = pixels[pixel] & 0x3f;
    return colours;
  }

  /** The last complete picture as 256 x 240 x 3 bytes, with colour emphasis. To take many, pass the same `rgb` to fill. */
  screenshotRgb(rgb: Uint8Array = new Uint8Array(RGB_BYTES)): Uint8Array {
    if (rgb.length !== RGB_BYTES) throw new InputError(`a screenshot takes ${RGB_BYTES} bytes, not ${rgb.length}`);
    const { swapsEmphasis } = REGION_FIGURES[this.connector.clock.timing.region];
    this.ppu.pixels.finished.writeRgb(rgbTable(swapsEmphasis, this.ppu.rgb), rgb);
    return rgb;
  }

  /** Runs until `count` more frames have begun, and then to the end of the instruction. */
  runFrames(count: number): void {
    const endFrame = this.ppu.frame + count;
    this.stopped = false;
    this.running = true;
    while (this.ppu.frame < endFrame && !this.stopped) this.step();
    this.bus.catchUp();
    this.running = false;
  }

  /** Runs for `count` cycles, and then to the end of the instruction. `schedule` is exact to the cycle. */
  runCycles(count: number): void {
    const endCycle = this.bus.cycles + count;
    this.stopped = false;
    this.running = true;
    while (this.bus.cycles < endCycle && !this.stopped) this.step();
    this.bus.catchUp();
    this.running = false;
  }

  /** The running call returns at the end of the instruction. */
  stop(): void {
    this.stopped = true;
  }

  schedule(cpuCycle: number, action: () => void): void {
    this.bus.timetable.add(cpuCycle, action);
  }

  /** Holds reset from the end of this instruction, as the button of a front-loader does: on both CPU and PPU. */
  pressReset(holdCpuCycles: number = RESET_HOLD_CPU_CYCLES): void {
    this.resetHoldCycles = Math.max(holdCpuCycles, 1);
    this.resetPressed = this.needsResetSequence = true;
  }

  /** Holds the `BUTTONS` in `mask` on controller 0 ($4016) or 1 ($4017), and releases the others. */
  setButtons(port: number, mask: number): void {
    if (port !== 0 && port !== 1) throw new InputError(`there is no controller port ${port}; use 0 or 1`);
    this.bus.controllers.setButtons(port, mask);
  }

  private step(): void {
    const { core } = this;
    if (this.needsResetSequence) {
      this.stepReset();
      return;
    }
    if (this.onInstruction !== undefined && !core.interruptDue && !core.jammed) {
      this.bus.catchUp();
      this.onInstruction(core.registers);
    }
    core.step();
  }

  private stepReset(): void {
    const { bus, core, ppu } = this;
    if (this.resetPressed) {
      this.resetPressed = false;
      bus.enterReset();
    } else if (this.resetHoldCycles > 0) {
      bus.floatCycle();
      ppu.restart();
      this.resetHoldCycles--;
    } else {
      this.needsResetSequence = false;
      if (this.startAt === undefined) core.leaveReset();
      core.reset();
      core.registers.pc = this.startAt ?? core.registers.pc;
      this.startAt = undefined;
    }
  }

  private fillMemories(powerUp: PowerUp): void {
    const next = powerUpValues(powerUp);
    const { oam, pixels } = this.ppu;
    fillMemory(this.ram, next);
    fillMemory(pixels.canvas.palette, () => next(6));
    for (let index = 0; index < oam.bytes.length; index++) oam.write(next(8));
  }
}
