/** Sits between a bus master and its cartridge, and writes the decoded rows as the traffic passes. */
import type { BusMaster, Connector } from "../../sim/cartridge.js";
import type { BusClock } from "../../sim/clock.js";
import { imageOffset } from "../../sim/power-up.js";
import type { MapperEvent } from "../events/event.js";
import type { Execution } from "../events/execution.js";
import type { Labels } from "../labels.js";
import type { AnalyserContext } from "../settings.js";
import type { WaveSink } from "../signals.js";
import { DOTS_PER_LINE } from "../time.js";
import { InstructionRow } from "./instructions.js";
import { CYCLE_BITS, dmaWords, fetchWords, ROW } from "./rows.js";
import { SourceRows } from "./source.js";

const ALL_CYCLE_BITS = 2 ** CYCLE_BITS - 1;

export type Access = "read" | "write" | "execute" | "ppu-read" | "ppu-write";

export interface BusListener {
  /** An access is about to end, on an edge at this time. `access` follows once the cartridge has answered. */
  expectEdge(timePs: number): void;
  access(kind: Access, address: number, value: number, romOffset?: number): void;
  /** Whether it wants `romOffset` for every read, and not only for opcodes. */
  readonly readsBanks: boolean;
  /** The position rows show a dot that passed between two bus events, and are about to move on. */
  dotPassed(): void;
}

export interface TapOptions extends AnalyserContext {
  readonly firstChannel: number;
  /** Those that are written or watched. Rows of other channels may be left out. */
  readonly channels: ReadonlySet<number>;
  readonly labels?: Labels;
  readonly execution?: Execution;
}

function writeKey(address: number, value: number): number {
  return (address & 0xe000) | value;
}

/** Rows are written after the cartridge has had each event, by when it has reported all that came earlier. */
export class DecodingTap implements Connector {
  readonly clock: BusClock;
  readonly inner: Connector;
  private readonly master: BusMaster;
  private readonly first: number;
  private readonly instructions: InstructionRow | undefined;
  private readonly source: SourceRows | undefined;
  private readonly soundSteps: (() => number)[];
  private writing = false;
  private ppuAddress = 0;
  private ppuData = 0;
  private frame = -1;
  private line = -1;
  private dot = -1;
  private positionTicks = 0;
  private dma = "";
  private fetch = "";
  /** When the last PPU access ended, if no other has begun. */
  private fetchEndTicks = -1;
  private mapperWords = "";
  /** The last mapper write's 8 KiB of addresses and its value, and whether the row is blank for one that is like it. */
  private lastWrite = -1;
  private repeatedWrite = false;

  constructor(
    private readonly options: TapOptions,
    private readonly sink: WaveSink,
    private readonly listener?: BusListener,
  ) {
    const { cartridge, master, firstChannel, channels, disassembler, labels, sound, execution } = options;
    this.clock = cartridge.clock;
    this.inner = master.connector;
    this.master = master;
    this.first = firstChannel;
    const wants = (row: number): boolean => channels.has(firstChannel + row);
    if (disassembler && wants(ROW.instruction)) {
      this.instructions = new InstructionRow(sink, firstChannel + ROW.instruction, disassembler, labels);
    }
    if (execution && (wants(ROW.pc) || wants(ROW.source))) this.source = new SourceRows(sink, firstChannel, execution);
    this.soundSteps = (sound?.channels ?? []).map((name) => cartridge.probe(`board.${name}`));
  }

  /** Gives the rows their first values, at the sink's present time. */
  start(lastMapperWrite: string): void {
    this.sink.time(this.clock.nowPs);
    this.mapperWords = lastMapperWrite;
    this.sink.text(this.first + ROW.mapperWrite, lastMapperWrite);
    const { jammedAt } = this.master;
    if (jammedAt !== undefined) this.sink.change(this.first + ROW.pc, jammedAt, 0);
    this.showPosition();
    this.showSound();
  }

  /** What the position rows show. */
  get position(): { frame: number; line: number; dot: number } {
    const { frame, line, dot } = this.options.capturedBus
      ? this.master
      : { frame: this.frame, line: this.line, dot: this.dot };
    return { frame, line, dot };
  }

  finish(): void {
    this.instructions?.finish();
  }

  /** The words stay until the next write. The row goes blank for a moment before one that repeats the last. */
  mapperWrite({ address, value, text }: Pick<MapperEvent, "address" | "value" | "text">): void {
    this.lastWrite = writeKey(address, value);
    this.repeatedWrite = false;
    this.mapperWords = text;
    this.sink.text(this.first + ROW.mapperWrite, text);
  }

  cpuAddress(address: number, rw: number): void {
    this.inner.cpuAddress(address, rw);
    this.catchUp();
    const { sink, first } = this;
    const { cpuAddress, cpuActivity } = this.master;
    this.writing = rw === 0;
    const unknown = this.options.capturedBus?.address.unknown ?? 0;
    sink.change(first + ROW.cpuAddress, cpuAddress | unknown, unknown);
    this.showCycle();
    this.instructions?.startCycle(cpuActivity, cpuAddress);
    this.source?.startCycle(cpuActivity, cpuAddress);
    const dma = dmaWords(cpuActivity);
    if (dma !== this.dma) sink.text(first + ROW.dma, dma);
    this.dma = dma;
    if (this.repeatedWrite) sink.text(first + ROW.mapperWrite, this.mapperWords);
    this.repeatedWrite = false;
    if (this.fetchEndTicks >= 0 && this.clock.ticks > this.fetchEndTicks) this.showFetch("");
    this.showSound();
  }

  m2Rise(romsel: number): void {
    this.inner.m2Rise(romsel);
    this.catchUp();
  }

  cpuData(value: number): void {
    this.inner.cpuData(value);
    if (!this.writing || writeKey(this.master.cpuAddress, value) !== this.lastWrite) return;
    this.repeatedWrite = true;
    this.sink.text(this.first + ROW.mapperWrite, "");
  }

  m2Fall(): number {
    const { cpuAddress, cpuActivity } = this.master;
    const { execution, cartridge, prgImage } = this.options;
    let romOffset: number | undefined;
    if (cpuActivity === "opcode") {
      romOffset = execution?.romOffset;
      this.instructions?.locate(romOffset);
    } else if (this.listener?.readsBanks) {
      const rom = cartridge.accesses("cpu").find(({ memory }) => memory === "prg-rom");
      romOffset = rom && imageOffset(prgImage, rom.address);
    }
    this.listener?.expectEdge(this.clock.nowPs);
    const sampled = this.inner.m2Fall();
    this.catchUp();
    this.source?.endCycle();
    const value = this.options.capturedBus?.data.value ?? sampled & 0xff;
    if (!this.writing) this.instructions?.endRead(cpuActivity, cpuAddress, value);
    this.listener?.access(this.writing ? "write" : "read", cpuAddress, value, romOffset);
    if (cpuActivity === "opcode") this.listener?.access("execute", cpuAddress, value, romOffset);
    return sampled;
  }

  cpuFloat(): void {
    this.inner.cpuFloat();
    this.catchUp();
    this.sink.change(this.first + ROW.cpuAddress, 0, 0xffff);
    // Nothing on the bus marks the cycles of a reset.
    this.sink.change(this.first + ROW.cycle, 0, ALL_CYCLE_BITS);
    this.source?.blank();
  }

  ppuDrive(address: number, data: number): void {
    this.inner.ppuDrive(address, data);
    this.catchUp();
    this.ppuAddress = address;
    this.ppuData = data;
    this.showFetch(fetchWords(this.master.ppuActivity));
  }

  ppuRdFall(): void {
    this.inner.ppuRdFall();
    this.catchUp();
    this.showFetch(fetchWords(this.master.ppuActivity));
  }

  ppuRdRise(): number {
    this.listener?.expectEdge(this.clock.nowPs);
    const sampled = this.inner.ppuRdRise();
    this.endPpuAccess("ppu-read", this.options.capturedBus?.ppuData.value ?? sampled & 0xff);
    return sampled;
  }

  ppuRdHold(address: number): number {
    const sampled = this.inner.ppuRdHold(address);
    this.catchUp();
    this.ppuAddress = address;
    this.showFetch(fetchWords(this.master.ppuActivity));
    return sampled;
  }

  ppuWrFall(): void {
    this.inner.ppuWrFall();
    this.catchUp();
    this.showFetch(fetchWords(this.master.ppuActivity));
  }

  ppuWrRise(): void {
    this.listener?.expectEdge(this.clock.nowPs);
    this.inner.ppuWrRise();
    this.endPpuAccess("ppu-write", this.ppuData);
  }

  irqAsserted(): boolean {
    return this.inner.irqAsserted();
  }

  expectation(sample: "cpu" | "ppu" | "irq"): void {
    this.inner.expectation?.(sample);
  }

  private endPpuAccess(kind: Access, value: number): void {
    this.catchUp();
    this.fetchEndTicks = this.clock.ticks;
    this.listener?.access(kind, this.ppuAddress, value);
  }

  private catchUp(): void {
    this.sink.time(this.clock.nowPs);
    if (this.master.dot !== this.dot || this.master.line !== this.line) this.showPosition();
    this.positionTicks = this.clock.ticks;
  }

  private showPosition(): void {
    if (this.options.capturedBus) return;
    const { frame, line, dot } = this.master;
    // While the PPU's bus is quiet, up to two dots pass between the CPU's edges. A trigger must not miss them.
    const gap = (dot - this.dot + DOTS_PER_LINE) % DOTS_PER_LINE;
    if (this.listener && this.dot >= 0 && gap <= 3) {
      const fits = Math.ceil((this.clock.ticks - this.positionTicks) / this.clock.timing.dotTicks);
      for (let passed = Math.min(gap, fits) - 1; passed > 0; passed--) {
        if (passed <= dot) this.moveTo(frame, line, dot - passed);
        else this.moveTo(this.frame, this.line, dot - passed + DOTS_PER_LINE);
        this.listener.dotPassed();
      }
    }
    this.moveTo(frame, line, dot);
  }

  private moveTo(frame: number, line: number, dot: number): void {
    const { sink, first } = this;
    if (frame !== this.frame) sink.change(first + ROW.frame, frame, 0);
    if (line !== this.line) sink.change(first + ROW.line, line, 0);
    sink.change(first + ROW.dot, dot, 0);
    this.frame = frame;
    this.line = line;
    this.dot = dot;
  }

  private showCycle(): void {
    const cycle = Math.floor(this.clock.ticks / this.clock.timing.cpuCycleTicks) + (this.master.cycleOffset ?? 0);
    if (cycle <= ALL_CYCLE_BITS) this.sink.change(this.first + ROW.cycle, cycle, 0);
    else this.sink.change(this.first + ROW.cycle, ALL_CYCLE_BITS, ALL_CYCLE_BITS);
  }

  private showFetch(words: string): void {
    this.fetchEndTicks = -1;
    if (words !== this.fetch) this.sink.text(this.first + ROW.ppuFetch, words);
    this.fetch = words;
  }

  private showSound(): void {
    const amplitudes = this.options.sound?.amplitudes ?? [];
    for (let index = 0; index < this.soundSteps.length; index++) {
      this.sink.change(this.first + ROW.sound + index, amplitudes[this.soundSteps[index]()] ?? 0, 0);
    }
  }
}
