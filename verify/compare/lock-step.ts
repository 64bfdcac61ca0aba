/** The comparison at the pins: a tap on the connector that runs behavioural models beside a design. */
import type { Board } from "../../models/board.js";
import type { MemoryRole } from "../../netlist/ir.js";
import { type Cartridge, type Connector, DRIVEN, IRQ_ASSERTED, type MemoryAccess } from "../../sim/cartridge.js";
import type { BusClock } from "../../sim/clock.js";
import type { Classifier } from "../differences/classifier.js";
import type { ModelCopies } from "./copies.js";
import type { Difference, Observation, Side } from "./difference.js";

const ROLES: readonly MemoryRole[] = ["prg-rom", "prg-ram", "chr-rom", "chr-ram", "ciram", "nametable-ram"];
const RELEASED = -1;

export interface Strictness {
  /** Also hold the design to the model within a cycle: /IRQ and sound before M2 falls, and idle memories while M2 is low. */
  readonly withinCycle?: boolean;
  /** Compare the sound outputs level for level, which needs the same scale, phase and power-up state. */
  readonly sound?: boolean;
  /** Give /IRQ until M2 next rises to follow its fall, for a design that samples M2 on a clock of its own. */
  readonly slowToSettle?: boolean;
  /** Count nothing on /IRQ as documented once the copies have it in doubt. */
  readonly doubtLasts?: boolean;
  /** Also judge the PPU's accesses from the rise of M2 in a write to the next, when a design may have either bank. */
  readonly ppuInWrites?: boolean;
}

/**
 * Stands between a bus master and `design`. The design is compared with the first model; a difference is `documented`
 * if all the others side with that one. Models see the data that was really on the bus, so a fight for the bus is
 * reported once and not again through every register that it corrupts.
 */
export class LockStep implements Connector {
  onDifference: (difference: Difference) => void = () => {};
  /** While false the models follow along, but nothing is compared. */
  judging = true;
  /** For each model, how often the design has differed from it where the models disagree. */
  strayed: number[] = [];
  /** Is shown the traffic, so that it can tell one difference from another. */
  classifier: Classifier | undefined;
  readonly clock: BusClock;

  private copies!: ModelCopies;
  private strictness: Strictness = {};
  private outputs: readonly { name: string; read: () => number }[] = [];
  private readonly bytes: Partial<Record<MemoryRole, Uint8Array>> = {};
  private address = 0;
  private rw = 1;
  /** From M2's rise until the next one. */
  private write = false;
  private cpuDriven = RELEASED;
  /** The address of the last cycle if it was a read, or -1. */
  private lastRead = -1;
  private ppuAddress = 0;
  /** How many of /RD and /WR are low. With both, no document says what a cartridge does. */
  private lowStrobes = 0;
  /** When M2 last fell, until what that left has been judged; then -1. */
  private unsettledTick = -1;
  private irqAtFall: boolean[] = [];
  private irqWasAsserted = false;
  /** 0 while /IRQ agrees, 1 during an undocumented difference and 2 during a documented one. */
  private irqDispute = 0;
  private outputDispute = false;

  constructor(
    private readonly design: Cartridge,
    private readonly board: Board,
  ) {
    this.clock = design.clock;
  }

  /** Starts a comparison. The design and the models must all be at power-up. */
  begin(copies: ModelCopies, strictness: Strictness = {}): void {
    const { design } = this;
    const { models } = copies;
    this.copies = copies;
    this.strayed = models.map(() => 0);
    this.strictness = strictness;
    const channels = strictness.sound ? (this.board.sound?.channels ?? []) : [];
    this.outputs = channels.map((name) => ({ name, read: design.probe(`board.${name}`) }));
    for (const role of ROLES) this.bytes[role] = design.memory(role);
    this.irqAtFall = models.map(() => false);
    this.lastRead = this.unsettledTick = -1;
    this.irqWasAsserted = this.outputDispute = false;
    this.irqDispute = this.lowStrobes = 0;
  }

  cpuAddress(address: number, rw: number): void {
    this.address = address;
    this.rw = rw;
    this.cpuDriven = RELEASED;
    this.design.cpuAddress(address, rw);
  }

  m2Rise(romsel: number): void {
    if (this.unsettledTick >= 0) this.settle();
    this.address |= romsel << 15;
    this.write = this.rw === 0;
    if (this.judging && (this.write || (this.strictness.withinCycle && this.address !== this.lastRead)))
      this.judgeM2Low();
    this.design.m2Rise(romsel);
    this.copies.cpuCycleStart();
  }

  cpuData(value: number): void {
    this.cpuDriven = value;
    this.design.cpuData(value);
  }

  m2Fall(): number {
    const { address, write, design, copies, judging } = this;
    // Idling repeats one read of the console's RAM. Asking which memories are on would be most of its cost, and one
    // that came on would still show in the data.
    const idling = !write && address === this.lastRead && address < 0x2000;
    const expected = judging && !idling ? this.judgeMemories("cpu", address, write) : undefined;
    if (judging && this.strictness.withinCycle) this.judgeOutputs(this.clock.ticks - 1);
    const bus = design.m2Fall();
    if (judging && expected !== null) this.judgeData("cpu", address, write, expected, this.cpuDriven, bus);
    const sampledWrong = ((bus & IRQ_ASSERTED) !== 0) !== copies.irq;
    if (judging && this.strictness.withinCycle && this.irqDispute === 0 && sampledWrong) {
      this.report({ kind: "irq", sampled: true, expected: copies.irq, wasAsserted: this.irqWasAsserted }, false);
    }
    copies.cpuCycle(address, bus & 0xff, write);
    this.classifier?.history.cpuAccess(address, bus & 0xff, write);
    for (let index = 0; index < copies.models.length; index++) this.irqAtFall[index] = copies.models[index].irq;
    this.lastRead = write ? -1 : address;
    this.unsettledTick = this.clock.ticks;
    if (!this.strictness.slowToSettle) this.settle();
    return bus;
  }

  cpuFloat(): void {
    this.unsettledTick = -1;
    this.design.cpuFloat();
    this.copies.m2Lost();
    this.classifier?.m2Lost();
  }

  ppuDrive(address: number, data: number): void {
    this.ppuAddress = address;
    this.design.ppuDrive(address, data);
    this.copies.ppuAddress(address);
  }

  ppuRdFall(): void {
    this.lowStrobes++;
    this.design.ppuRdFall();
    this.copies.ppuRead(this.ppuAddress);
  }

  ppuRdRise(): number {
    const expected = this.judgesPpu() ? this.judgeMemories("ppu", this.ppuAddress, false) : null;
    const bus = this.design.ppuRdRise();
    this.lowStrobes--;
    if (expected !== null) this.judgeData("ppu", this.ppuAddress, false, expected, RELEASED, bus);
    this.copies.ppuReadEnd(this.ppuAddress);
    this.classifier?.history.note({ name: "ppu-read" });
    return bus;
  }

  ppuRdHold(address: number): number {
    this.ppuAddress = address;
    this.copies.ppuAddress(address);
    return this.design.ppuRdHold(address);
  }

  ppuWrFall(): void {
    this.lowStrobes++;
    this.design.ppuWrFall();
  }

  ppuWrRise(): void {
    if (this.judgesPpu()) this.judgeMemories("ppu", this.ppuAddress, true);
    this.design.ppuWrRise();
    this.lowStrobes--;
    this.classifier?.history.note({ name: "ppu-write" });
  }

  irqAsserted(): boolean {
    if (this.unsettledTick >= 0) this.settle();
    return this.design.irqAsserted();
  }

  private judgesPpu(): boolean {
    if (this.lowStrobes > 1) return false;
    return this.judging && (this.strictness.ppuInWrites === true || !this.write || this.address < 0x4020);
  }

  /** Judges what the last fall of M2 left on /IRQ and the sound outputs. */
  private settle(): void {
    const { irqAtFall, unsettledTick } = this;
    const { models, irqInDoubt } = this.copies;
    const expected = irqAtFall[0];
    this.unsettledTick = -1;
    if (this.judging) {
      const actual = this.design.irqAsserted();
      let agreed = !(this.strictness.doubtLasts && irqInDoubt);
      let differs = false;
      for (let index = 0; index < models.length; index++) {
        if (irqAtFall[index] !== expected) agreed = false;
        // The PPU may have moved /IRQ again while a slow design was settling.
        if (irqAtFall[index] === actual || models[index].irq === actual) continue;
        this.strayed[index]++;
        differs ||= index === 0;
      }
      this.classifier?.irqSettled(expected, differs);
      const dispute = differs ? (agreed ? 2 : 1) : 0;
      if (dispute > this.irqDispute) {
        this.report({ kind: "irq", sampled: false, expected, wasAsserted: this.irqWasAsserted }, agreed, unsettledTick);
      }
      this.irqDispute = dispute;
      this.judgeOutputs(unsettledTick);
      this.irqWasAsserted = actual;
    }
  }

  private judgeOutputs(tick: number): void {
    if (this.outputs.length === 0 || this.outputDispute) return;
    for (const { name, read } of this.outputs) {
      const expected = this.copies.models[0].outputs?.[name] ?? 0;
      const actual = read();
      if (actual === expected) continue;
      this.outputDispute = true;
      this.report({ kind: "output", name, expected, actual }, true, tick);
    }
  }

  /** Whether the access that takes place is a write. With bus conflicts, the ROM answers a write as it does a read. */
  private stores(side: Side, address: number, write: boolean): boolean {
    const [model] = this.copies.models;
    return write && !(side === "cpu" && model.busConflicts === true && !model.cpuTarget(address, true));
  }

  /** Returns the access that all agree on, or null if there is a difference or a doubt. */
  private judgeMemories(side: Side, address: number, write: boolean): MemoryAccess | undefined | null {
    // A memory that answers whatever the mapper does is not the design's fault, and nor is the byte that results.
    const rival = side === "cpu" && !write ? this.copies.models[0].cpuRival?.(address) : undefined;
    const selected = this.design.accesses(side);
    const actual = rival ? selected.filter(({ memory }) => memory !== rival.memory) : selected;
    const stores = this.stores(side, address, write);
    const target = this.copies.target(side, address, stores);
    const expected = target && { memory: target.memory, address: target.address, write: stores };
    const agreed = this.copies.doubtfulLines(side, address, stores) === 0;
    if (actual.length <= 1 && sameAccess(actual[0], expected)) return agreed && !rival ? expected : null;
    for (let copy = 0; !agreed && copy < this.strayed.length; copy++) {
      const other = this.copies.target(side, address, stores, copy);
      if (!sameAccess(actual[0], other && { ...other, write: stores })) this.strayed[copy]++;
    }
    this.report({ kind: "memory", side, address, write, m2Low: false, expected, actual }, agreed);
    return null;
  }

  /** While M2 is low /ROMSEL is high, so a write to $E000 looks like one to $6000 unless M2 gates the RAM. */
  private judgeM2Low(): void {
    const actual = this.design.accesses("cpu");
    if (actual.length === 0) return;
    const { address, write } = this;
    const targets = write ? this.copies.models.map((_, copy) => this.copies.target("cpu", address, true, copy)) : [];
    const meant = (access: MemoryAccess): boolean => targets.some((t) => sameAccess(access, t && { ...t, write }));
    const harmful = actual.some((access) => access.write && !meant(access));
    if (!harmful && !this.strictness.withinCycle) return;
    this.report({ kind: "memory", side: "cpu", address, write, m2Low: true, expected: undefined, actual }, harmful);
  }

  private judgeData(
    side: Side,
    address: number,
    write: boolean,
    access: MemoryAccess | undefined,
    fromConsole: number,
    bus: number,
  ): void {
    let expected = fromConsole;
    // Where two drive at once, 0 wins; RELEASED is all ones.
    if (access && !access.write) expected &= (this.bytes[access.memory] as Uint8Array)[access.address];
    const actual = bus & DRIVEN ? bus & 0xff : RELEASED;
    if (actual === expected) return;
    const shown = (value: number): number | "open" => (value === RELEASED ? "open" : value);
    this.report({ kind: "data", side, address, write, expected: shown(expected), actual: shown(actual) }, true);
  }

  private report(observation: Observation, documented: boolean, tick: number = this.clock.ticks): void {
    const { cpuCycleTicks, tickPs } = this.clock.timing;
    // The fall of M2 belongs to the cycle that it ends.
    const cpuCycle = Math.ceil(tick / cpuCycleTicks) - 1;
    // An access is judged at the edge that ends it, and a marker there would show what comes after.
    const shownTick = observation.kind === "memory" || observation.kind === "data" ? tick - 1 : tick;
    this.onDifference({ ...observation, documented, cpuCycle, timePs: Math.round(shownTick * tickPs) });
  }
}

function sameAccess(a: MemoryAccess | undefined, b: MemoryAccess | undefined): boolean {
  if (!a || !b) return a === b;
  return a.memory === b.memory && a.address === b.address && a.write === b.write;
}
