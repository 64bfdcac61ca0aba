/** A cartridge that runs on the compiled engine, until it hands its state to the timing engine. */
import type { MemoryRole, Netlist } from "../../netlist/ir.js";
import type { MemoryAccess } from "../cartridge.js";
import { CompiledCartridge } from "../compiled/cartridge.js";
import { BUS_EVENTS } from "../compiled/events.js";
import type { TraceSink } from "../trace.js";
import type { WholeAccesses } from "../whole-accesses.js";
import { TimingCartridge, type TimingOptions } from "./cartridge.js";

/** The compiled engine's own functions stand in for these, so that a call costs no more than it does there. */
const LENT = [...BUS_EVENTS, "cpuFloat", "irqAsserted", "stateValues", "restoreState"] as const;

export class FastForwardCartridge extends TimingCartridge {
  ppuMayLag: boolean;
  private compiled: CompiledCartridge | undefined;

  constructor(netlist: Netlist, options: TimingOptions) {
    super(netlist, options);
    const { clock, contents = {}, powerUp = "zeros" } = options;
    // Both engines have the same memory chips, so that whoever holds their bytes need not know of the hand-over.
    const compiled = new CompiledCartridge(netlist, { clock, contents, powerUp, chips: (role) => super.memory(role) });
    this.compiled = compiled;
    this.ppuMayLag = compiled.ppuMayLag;
    this.checkedFromCycle = undefined;
    for (const name of LENT) {
      const lent = Object.hasOwn(compiled, name) ? compiled[name] : compiled[name].bind(compiled);
      Object.assign(this, { [name]: lent });
    }
  }

  get wholeAccesses(): WholeAccesses | undefined {
    return this.compiled?.wholeAccesses;
  }

  /** Between two CPU cycles, as in an action of `BusMaster.schedule`. */
  handOver(): void {
    const { compiled } = this;
    if (!compiled) return;
    this.compiled = undefined;
    this.ppuMayLag = false;
    for (const name of LENT) Object.assign(this, { [name]: TimingCartridge.prototype[name] });
    this.takeOver(compiled.machine.snapshot());
  }

  override summary(): ReturnType<TimingCartridge["summary"]> {
    return this.compiled ? { violationCount: 0, violations: [], notes: [], slacks: [] } : super.summary();
  }

  override settled<T>(look: () => T): T {
    return this.compiled ? look() : super.settled(look);
  }

  override probe(path: string): () => number {
    const [before, after] = [this.compiled?.probe(path), super.probe(path)];
    return () => (this.compiled && before ? before() : after());
  }

  override accesses(side: "cpu" | "ppu"): MemoryAccess[] {
    return this.compiled ? this.compiled.accesses(side) : super.accesses(side);
  }

  override memory(role: MemoryRole): Uint8Array | undefined {
    return this.compiled ? this.compiled.memory(role) : super.memory(role);
  }

  /** Only the timing engine is traced, so this hands over at the latest. */
  override trace(sink?: TraceSink, channels?: readonly number[]): void {
    if (sink) this.handOver();
    if (!this.compiled) super.trace(sink, channels);
  }
}
