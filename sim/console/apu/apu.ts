/**
 * The APU: its registers, frame counter and mixer. An APU cycle is two CPU cycles, a "get" and then a "put".
 * Sources: NESdev wiki, "APU" and "APU Frame Counter"; the apu_mixer test ROMs. Not modelled: the filters after the mixer.
 */
import type { RegionFigures } from "../regions.js";
import { type LengthCounter, Noise, Pulse, Triangle } from "./channels.js";
import { Dmc } from "./dmc.js";

const FIVE_STEP_MODE = 0x80;
const IRQ_INHIBIT = 0x40;

const QUARTER_FRAME = 1;
const HALF_FRAME = 2;
const RAISE_FLAG = 4;
/** The flag stays up only if the IRQ is not inhibited. */
const KEEP_FLAG = 8;
const WRAP = 16;

interface FrameEvent {
  readonly cpuCycle: number;
  readonly actions: number;
}

function frameSequence(stepCycles: readonly number[], fiveStep: boolean): FrameEvent[] {
  const last = stepCycles[fiveStep ? 4 : 3];
  const flag = fiveStep ? 0 : RAISE_FLAG;
  return [
    { cpuCycle: stepCycles[0], actions: QUARTER_FRAME },
    { cpuCycle: stepCycles[1], actions: QUARTER_FRAME | HALF_FRAME },
    { cpuCycle: stepCycles[2], actions: QUARTER_FRAME },
    { cpuCycle: last - 1, actions: flag },
    { cpuCycle: last, actions: QUARTER_FRAME | HALF_FRAME | flag },
    { cpuCycle: last + 1, actions: WRAP | (fiveStep ? 0 : KEEP_FLAG) },
  ];
}

export class Apu {
  readonly dmc: Dmc;
  /** 1 while the APU pulls /IRQ low. */
  irq = 0;
  onAudio: ((level: number) => void) | undefined = undefined;

  private readonly pulse1 = new Pulse(1);
  private readonly pulse2 = new Pulse(0);
  private readonly triangle = new Triangle();
  private readonly noise: Noise;
  private readonly lengths: readonly LengthCounter[];
  private readonly sequences: readonly FrameEvent[][];
  private sequence: readonly FrameEvent[];
  private frameControl = 0;
  private frameFlag = false;
  private cycle = 0;
  private wakeCycle = 0;
  private frameStartCycle = 0;
  private eventIndex = 0;
  private restartInCycles = 0;
  private statusWasRead = false;
  /** A register access has left something to do in the next cycles. */
  private unsettled = false;

  constructor(figures: RegionFigures) {
    this.dmc = new Dmc(figures.dmcPeriodCycles);
    this.noise = new Noise(figures.noisePeriodCycles);
    this.lengths = [this.pulse1.length, this.pulse2.length, this.triangle.length, this.noise.length];
    this.sequences = [false, true].map((fiveStep) => frameSequence(figures.frameStepCycles, fiveStep));
    this.sequence = this.sequences[0];
  }

  get isGetCycle(): boolean {
    return (this.cycle & 1) === 0;
  }

  /** One CPU cycle ends and the next begins. In most of them nothing happens that the CPU could notice. */
  step(): void {
    if (++this.cycle >= this.wakeCycle) this.wake();
  }

  /** How many steps from now will do nothing but count. */
  get idleCycles(): number {
    return this.wakeCycle - this.cycle - 1;
  }

  /** In place of up to `idleCycles` steps. */
  skip(cycles: number): void {
    this.cycle += cycles;
  }

  /** Must follow whatever changes the APU's state, or `onAudio`, from outside `step`. */
  touch(): void {
    this.wakeCycle = 0;
    this.irq = this.dmc.irq || (this.frameFlag && !(this.frameControl & IRQ_INHIBIT)) ? 1 : 0;
  }

  write(address: number, value: number): void {
    const register = address & 3;
    this.unsettled = true;
    if (address < 0x4004) this.pulse1.write(register, value);
    else if (address < 0x4008) this.pulse2.write(register, value);
    else if (address < 0x400c) this.triangle.write(register, value);
    else if (address < 0x4010) this.noise.write(register, value);
    else if (address < 0x4014) this.dmc.write(register, value);
    else if (address === 0x4015) this.enableChannels(value);
    else {
      this.frameControl = value;
      if (value & IRQ_INHIBIT) this.frameFlag = false;
      this.restartInCycles = this.isGetCycle ? 4 : 3;
    }
    this.touch();
  }

  /** $4015, but for bit 5. The read clears the frame flag when the next APU cycle begins. */
  readStatus(): number {
    let status = (this.dmc.bytesLeft > 0 ? 0x10 : 0) | (this.frameFlag ? 0x40 : 0) | (this.dmc.irq ? 0x80 : 0);
    for (let channel = 0; channel < 4; channel++) if (this.lengths[channel].count > 0) status |= 1 << channel;
    this.statusWasRead = true;
    this.unsettled = true;
    this.touch();
    return status;
  }

  /** Silences the channels. The frame counter keeps its setting (NESdev wiki, "CPU power up state"). */
  reset(): void {
    this.enableChannels(0);
    this.frameFlag = false;
    this.triangle.phase = 0;
    this.dmc.output &= 1;
    this.touch();
  }

  /** In place of `step` while reset is held. */
  holdInReset(): void {
    this.step();
    this.restartFrame();
    if (!this.isGetCycle) this.frameStartCycle--;
  }

  private get eventCycle(): number {
    return this.frameStartCycle + this.sequence[this.eventIndex].cpuCycle;
  }

  private wake(): void {
    const { dmc, cycle } = this;
    if (this.isGetCycle) dmc.beginGetCycle();
    else if (cycle === dmc.nextBitCycle) dmc.playBit();
    if (this.unsettled || cycle === this.eventCycle) this.stepFrameCounter();
    this.touch();
    if (this.onAudio !== undefined) this.onAudio(this.stepSound());
    else if (!this.unsettled && dmc.isSettled) this.wakeCycle = Math.min(this.eventCycle, dmc.nextBitCycle);
  }

  private enableChannels(value: number): void {
    for (let channel = 0; channel < 4; channel++) this.lengths[channel].enable(((value >> channel) & 1) !== 0);
    this.dmc.enable((value & 0x10) !== 0);
  }

  private restartFrame(): void {
    this.sequence = this.sequences[this.frameControl >> 7];
    this.frameStartCycle = this.cycle;
    this.eventIndex = 0;
  }

  private stepFrameCounter(): void {
    if (this.statusWasRead && this.isGetCycle) {
      this.frameFlag = false;
      this.statusWasRead = false;
    }
    let actions = 0;
    if (this.cycle === this.eventCycle) {
      actions = this.sequence[this.eventIndex].actions;
      if (actions & WRAP) this.restartFrame();
      else this.eventIndex++;
    }
    if (this.restartInCycles > 0) {
      // Five-step mode clocks everything as it starts, on a put cycle like any other step.
      if (--this.restartInCycles === 0) this.restartFrame();
      else if (this.restartInCycles === 1 && this.frameControl & FIVE_STEP_MODE) actions |= QUARTER_FRAME | HALF_FRAME;
    }
    if (actions & RAISE_FLAG) this.frameFlag = true;
    if (actions & KEEP_FLAG) this.frameFlag = !(this.frameControl & IRQ_INHIBIT);
    if (actions & QUARTER_FRAME) {
      this.pulse1.envelope.clock();
      this.pulse2.envelope.clock();
      this.noise.envelope.clock();
      this.triangle.clockLinearCounter();
    }
    if (actions & HALF_FRAME) {
      for (const length of this.lengths) length.clock();
      this.pulse1.clockSweep();
      this.pulse2.clockSweep();
    }
    for (const length of this.lengths) length.commit();
    this.unsettled = this.statusWasRead || this.restartInCycles > 0;
  }

  /** Runs the timers for a cycle, and returns the output of the two non-linear DACs, from 0 to 1. */
  private stepSound(): number {
    if (this.isGetCycle) {
      this.pulse1.stepTimer();
      this.pulse2.stepTimer();
    }
    this.triangle.stepTimer();
    this.noise.stepTimer();
    const pulses = this.pulse1.output + this.pulse2.output;
    const others = this.triangle.output / 8227 + this.noise.output / 12241 + this.dmc.output / 22638;
    return (95.88 * pulses) / (8128 + 100 * pulses) + (159.79 * others) / (1 + 100 * others);
  }
}
