/** The connector's pins around a behavioural model: it turns edges into whole accesses, and accesses into levels. */
import type { MemoryRole } from "../../netlist/ir.js";
import type { MemoryAccess } from "../cartridge.js";
import type { MapperModel, Target } from "../mapper-model.js";

/** A data bus that nothing drives. */
export const UNDRIVEN = -1;

export class ModelBus {
  m2 = 0;
  romsel_n = 1;
  cpu_rw = 1;
  cpu_a = 0;
  ppu_a = 0;
  ppu_rd_n = 1;
  ppu_wr_n = 1;
  /** What the console drives. */
  cpuOut = UNDRIVEN;
  ppuOut = UNDRIVEN;
  /** What an open bus still holds. */
  cpuKept = 0;
  ppuKept = 0;

  constructor(
    readonly model: MapperModel,
    private readonly memories: Readonly<Partial<Record<MemoryRole, Uint8Array>>>,
  ) {}

  /** A15 shows only as /ROMSEL. */
  get cpuAddress(): number {
    return this.cpu_a | (this.romsel_n ? 0 : 0x8000);
  }

  /** The level that the console and the memories drive together, where 0 wins a fight. */
  get cpuDriven(): number {
    return join(this.cpuOut, join(this.read(this.cpuSource()), this.read(this.cpuRival())));
  }

  get ppuMemoryDriven(): number {
    return this.read(this.ppuSource());
  }

  get cpu_d(): number {
    return level(this.cpuDriven, this.cpuKept);
  }

  get ppu_d(): number {
    return level(join(this.ppuOut, this.ppuMemoryDriven), this.ppuKept);
  }

  raiseM2(): void {
    this.m2 = 1;
    this.model.cpuCycleStart?.();
  }

  /** Returns what was driven at the edge. */
  dropM2(): number {
    const { cpuAddress, cpuDriven } = this;
    const write = this.cpu_rw === 0;
    this.cpuKept = level(cpuDriven, this.cpuKept);
    if (write) this.write(this.model.cpuTarget(cpuAddress, true), this.cpuKept);
    this.m2 = 0;
    this.model.cpuCycle(cpuAddress, this.cpuKept, write);
    return cpuDriven;
  }

  setPpuAddress(address: number): void {
    if (address === this.ppu_a) return;
    // A RAM stores for as long as /WR is low, so an address that moves meanwhile leaves a byte at each place.
    if (this.ppu_wr_n === 0) this.storePpu();
    this.ppu_a = address;
    this.model.ppuAddress?.(address);
  }

  drivePpu(value: number): void {
    if (value === UNDRIVEN) this.ppuKept = this.ppu_d;
    this.ppuOut = value;
  }

  dropRd(): void {
    this.ppu_rd_n = 0;
    this.model.ppuRead?.(this.ppu_a);
  }

  /** Returns what the memories drove at the edge. */
  raiseRd(): number {
    const driven = this.ppuMemoryDriven;
    this.ppuKept = level(join(this.ppuOut, driven), this.ppuKept);
    const wasLow = this.ppu_rd_n === 0;
    this.ppu_rd_n = 1;
    if (wasLow) this.model.ppuReadEnd?.(this.ppu_a);
    return driven;
  }

  dropWr(): void {
    this.ppuKept = this.ppu_d;
    this.ppu_wr_n = 0;
  }

  raiseWr(): void {
    this.storePpu();
    this.ppu_wr_n = 1;
  }

  accesses(side: "cpu" | "ppu"): MemoryAccess[] {
    const { model } = this;
    const cpu = side === "cpu";
    const writing = cpu ? this.m2 === 1 && this.cpu_rw === 0 : this.ppu_wr_n === 0;
    const source = cpu ? this.cpuSource() : this.ppuSource();
    const sink = !writing
      ? undefined
      : cpu
        ? model.cpuTarget(this.cpuAddress, true)
        : model.ppuTarget(this.ppu_a, true);
    return [source, cpu ? this.cpuRival() : undefined, sink].flatMap((target, index) => {
      const bytes = target && this.memories[target.memory];
      return bytes ? [{ memory: target.memory, address: target.address & (bytes.length - 1), write: index === 2 }] : [];
    });
  }

  private cpuSource(): Target | undefined {
    const drives = this.cpu_rw === 1 || (this.romsel_n === 0 && this.model.busConflicts === true);
    return this.m2 && drives ? this.model.cpuTarget(this.cpuAddress, false) : undefined;
  }

  private cpuRival(): Target | undefined {
    return this.m2 && this.cpu_rw ? this.model.cpuRival?.(this.cpuAddress) : undefined;
  }

  /** A RAM that is being written keeps its outputs off. */
  private ppuSource(): Target | undefined {
    if (this.ppu_rd_n) return undefined;
    const target = this.model.ppuTarget(this.ppu_a, false);
    return this.ppu_wr_n || !target?.memory.endsWith("ram") ? target : undefined;
  }

  private storePpu(): void {
    this.write(this.model.ppuTarget(this.ppu_a, true), this.ppu_d);
  }

  private read(target: Target | undefined): number {
    const bytes = target && this.memories[target.memory];
    return bytes ? bytes[target.address & (bytes.length - 1)] : UNDRIVEN;
  }

  private write(target: Target | undefined, value: number): void {
    const bytes = target && this.memories[target.memory];
    if (bytes && target.memory.endsWith("ram")) bytes[target.address & (bytes.length - 1)] = value;
  }
}

/** UNDRIVEN is all ones, so it leaves the other side's byte alone. */
function join(a: number, b: number): number {
  return a & b;
}

function level(driven: number, kept: number): number {
  return driven === UNDRIVEN ? kept : driven;
}
