/** One run of an emulator's program as a MapperModel. The program runs ahead, and its answers are given out in turn. */
import type { MapperModel, Target } from "../../sim/mapper-model.js";
import type { BusEvent, EventKind } from "./forecast.js";
import type { Answer } from "./protocol.js";

const isCpuCycle = ({ kind }: BusEvent): boolean => kind === "cpu-read" || kind === "cpu-write";
/** A model is not told when a write's strobe ends, so both are passed with the event that follows them. */
const isPpuAccess = ({ kind }: BusEvent): boolean => kind === "ppu-read" || kind === "ppu-write";

/** A PPU access ends within this many events of its start. */
const PPU_ACCESS_EVENTS = 6;

export class EmulatorModel implements MapperModel {
  /** The program says, write by write, whether its ROM answers. */
  readonly busConflicts = true;
  readonly outputs: Readonly<Record<string, number>> | undefined;
  private events: readonly BusEvent[] = [];
  private cursor = 0;
  private latest: Answer | undefined;
  private lastPpuTarget: Target | undefined;

  /** `answerMore` gives the next events with their answers, starting with the power-up. */
  constructor(
    private readonly answerMore: () => BusEvent[],
    channels: readonly string[],
    private readonly watchesM2Rise: boolean,
  ) {
    const levels = channels.map((name, at) => [name, { enumerable: true, get: () => this.state.levels[at] }]);
    this.outputs = channels.length > 0 ? Object.defineProperties({}, Object.fromEntries(levels)) : undefined;
  }

  get irq(): boolean {
    return this.state.irq;
  }

  cpuTarget(_address: number, write: boolean): Target | undefined {
    let ahead = 0;
    while (!isCpuCycle(this.peek(ahead))) ahead++;
    const { kind, answer } = this.peek(ahead);
    // A ROM that is selected in a write drives the bus, and stores nothing.
    const stores = kind === "cpu-write" && answer?.target?.memory !== "prg-rom";
    return write === stores ? answer?.target : undefined;
  }

  /** A waveform also asks between accesses, and is shown the last one's. */
  ppuTarget(): Target | undefined {
    for (let ahead = 0; ahead < PPU_ACCESS_EVENTS; ahead++) {
      const event = this.peek(ahead);
      if (event.kind === "ppu-address") break;
      if (!isPpuAccess(event)) continue;
      this.lastPpuTarget = event.answer?.target;
      break;
    }
    return this.lastPpuTarget;
  }

  cpuCycleStart(): void {
    if (this.watchesM2Rise) this.pass("m2-rise", 0);
  }

  cpuCycle(address: number, _value: number, write: boolean): void {
    this.pass(write ? "cpu-write" : "cpu-read", address);
  }

  ppuAddress(address: number): void {
    this.pass("ppu-address", address);
  }

  ppuRead(address: number): void {
    this.pass("ppu-rd-fall", address);
  }

  m2Lost(): void {
    this.pass("reset", 0);
  }

  private get state(): Answer {
    return this.latest ?? (this.peek(0).answer as Answer);
  }

  private peek(ahead: number): BusEvent {
    while (this.cursor + ahead >= this.events.length) {
      this.events = this.events.slice(this.cursor).concat(this.answerMore());
      this.cursor = 0;
    }
    return this.events[this.cursor + ahead];
  }

  private pass(kind: EventKind, address: number): void {
    let event: BusEvent;
    do {
      event = this.peek(0);
      this.cursor++;
      this.latest = event.answer ?? this.latest;
    } while (isPpuAccess(event) || event.kind === "power");
    if (event.kind !== kind || event.address !== address) {
      throw new Error(`the run has ${kind} ${address} where its steps foretold ${event.kind} ${event.address}`);
    }
  }
}
