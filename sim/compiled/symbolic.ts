/** Runs a netlist on expressions in place of numbers, to find what a change of inputs does to the state. */
import { type Cell, type CellIn, type CellOf, type Edge, maskOf, type Net } from "../../netlist/ir.js";
import { type Expr, type Expressions, isConstant } from "./expressions.js";
import type { Layout } from "./layout.js";

export interface MemoryWrite {
  readonly memory: number;
  readonly when: Expr;
  readonly address: Expr;
  readonly data: Expr;
}

/** The low bits of the tick count, which is enough to measure a watchdog's timeout. */
export const TICK_MASK = 0x7fffffff;

export class SymbolicState {
  /** What each slot that has been written holds now. */
  readonly stores = new Map<number, Expr>();
  readonly memoryWrites: MemoryWrite[] = [];
  /** Every net's present value. The array is replaced, never changed, so an old one is a snapshot. */
  values: readonly Expr[] = [];
  private readonly cells: readonly Cell[];
  /** The outputs of memory chips that have yet to follow their inputs. */
  private readonly lagging = new Set<Net>();

  /** `known` gives the slots whose contents are certain on entry, and `topBits` those whose highest bits are. */
  constructor(
    readonly x: Expressions,
    private readonly layout: Layout,
    private readonly known: ReadonlyMap<number, number>,
    private readonly topBits?: ReadonlyMap<number, readonly number[]>,
  ) {
    this.cells = layout.netlist.cells;
    this.evaluate();
  }

  /** What a slot held on entry. */
  entry(slot: number, widthBits: number): Expr {
    const { x } = this;
    const [value, top] = [this.known.get(slot), this.topBits?.get(slot)];
    if (value !== undefined) return x.constant(value, widthBits);
    return x.withTopBits(x.load(slot, widthBits), top ?? []);
  }

  /** Changes stored nets all at once, then lets the combinational logic follow, up to the memory chips' outputs. */
  apply(changes: ReadonlyMap<Net, Expr>, writes: readonly MemoryWrite[] = []): void {
    const before = this.values;
    for (const [net, value] of changes) this.stores.set(this.layout.slot(net), value);
    this.memoryWrites.push(...writes);
    this.evaluate(new Set(changes.keys()), new Set(writes.map((write) => write.memory)));
    this.keepOpenBuses(before);
  }

  /** Lets the memory chips follow. Says whether any had something to follow. */
  answer(): boolean {
    const before = this.values;
    const stale = new Set(this.lagging);
    if (stale.size === 0) return false;
    this.lagging.clear();
    this.evaluate(stale, undefined, true);
    this.keepOpenBuses(before);
    return true;
  }

  /** A bus that is certainly driven again has no use for the level that it kept while a memory chip was answering. */
  dropKeptLevels(): void {
    for (const net of this.layout.openBuses) {
      if (isConstant(this.driven((this.cells[net] as CellOf<"bus">).drivers), 1))
        this.stores.delete(this.layout.slot(net));
    }
  }

  /** An open bus holds the level that it had before its last driver let go. */
  private keepOpenBuses(before: readonly Expr[]): void {
    for (const net of this.layout.openBuses) {
      const cell = this.cells[net] as CellOf<"bus">;
      const driven = this.driven(cell.drivers);
      if (isConstant(driven, 1) || driven === this.driven(cell.drivers, before)) continue;
      this.stores.set(this.layout.slot(net), before[net]);
      this.evaluate(new Set([net]));
    }
  }

  /** Whether any of these `driver` cells is on. */
  driven(drivers: readonly Net[], values: readonly Expr[] = this.values): Expr {
    const enables = drivers.map((net) => values[(this.cells[net] as CellOf<"driver">).enable]);
    return enables.reduce((any, enable) => this.x.or(any, enable), this.x.constant(0, 1));
  }

  /**
   * What registers, latches and clocked write ports take in one round. `earlierClock` gives each clock's level before
   * the round. With `before`, a level-sensitive input that has not changed since then is known to be in force already.
   */
  round(
    earlierClock: (clock: Net) => Expr,
    before?: readonly Expr[],
  ): { changes: Map<Net, Expr>; writes: MemoryWrite[] } {
    const { x, values } = this;
    const changes = new Map<Net, Expr>();
    const writes: MemoryWrite[] = [];
    const moved = (net: Net): boolean => before?.[net] !== values[net];
    const edge = (clock: Net, kind: Edge): Expr => {
      const [low, high] =
        kind === "rising" ? [earlierClock(clock), values[clock]] : [values[clock], earlierClock(clock)];
      return x.and(x.not(low), high);
    };

    for (const net of this.layout.stateful) {
      const cell = this.cells[net];
      let next = values[net];
      if (cell.kind === "register") {
        if (earlierClock(cell.clock) !== values[cell.clock])
          next = x.choose(edge(cell.clock, cell.edge), values[cell.d], next);
        if (next !== values[net] || cell.overrides.some(({ when, value }) => moved(when) || moved(value))) {
          for (const { when, value } of cell.overrides.toReversed()) next = x.choose(values[when], values[value], next);
        }
      } else if (cell.kind === "latch") {
        if (moved(cell.enable) || moved(cell.d)) next = x.choose(values[cell.enable], values[cell.d], next);
      } else if (cell.kind === "watchdog") {
        const kicked = x.binary("xor", earlierClock(cell.input), values[cell.input]);
        const slot = this.layout.edgeTimeSlots.get(net) as number;
        const now = x.argument(`(clock.ticks & ${TICK_MASK})`, 31);
        this.stores.set(slot, x.choose(kicked, now, this.stored(slot, 31)));
        next = x.choose(kicked, x.constant(0, 1), next);
      } else if (cell.kind === "write") {
        if (cell.clock) writes.push(...this.write(cell, edge(cell.clock.net, cell.clock.edge)));
      } else cell satisfies CellIn<"input" | "logic"> | CellOf<"delay" | "oscillator">;
      if (next !== values[net]) changes.set(net, next);
    }
    return { changes, writes };
  }

  /** The store that a write port makes now, unless it is known to be off. */
  write(cell: CellOf<"write">, also: Expr = this.x.constant(1, 1)): MemoryWrite[] {
    const { values } = this;
    const when = this.x.and(also, values[cell.enable]);
    if (isConstant(when, 0)) return [];
    return [{ memory: cell.memory, when, address: values[cell.address], data: values[cell.data] }];
  }

  private stored(slot: number, widthBits: number): Expr {
    return this.stores.get(slot) ?? this.entry(slot, widthBits);
  }

  /** Works out again the nets in `stale` (all, without it), the reads of `memories`, and whatever follows from them. */
  private evaluate(stale?: ReadonlySet<Net>, memories?: ReadonlySet<number>, withChips = !stale): void {
    const { order, followers, readPorts } = this.layout;
    const values = this.values.slice();
    const due = new Uint8Array(this.cells.length).fill(stale ? 0 : 1);
    for (const net of stale ?? []) due[net] = 1;
    for (const net of readPorts) if (memories?.has((this.cells[net] as CellOf<"read">).memory)) due[net] = 1;
    for (let place = 0; place < order.length; place++) {
      const net = order[place];
      if (due[net] === 0) continue;
      const cell = this.cells[net];
      if (!withChips && this.layout.chipOutputs.has(net)) {
        this.lagging.add(net);
        continue;
      }
      const value = this.valueOf(net, cell, values);
      // A driver's value may stay while its enable moves, and its bus must follow either.
      if (value !== values[net] || cell.kind === "driver") for (const follower of followers[net]) due[follower] = 1;
      values[net] = value;
    }
    this.values = values;
  }

  private valueOf(net: Net, cell: Cell, values: readonly Expr[]): Expr {
    const { x } = this;
    switch (cell.kind) {
      case "constant":
        return x.constant(cell.value, cell.widthBits);
      case "buffer":
        return values[cell.input];
      case "unary": {
        const input = values[cell.input];
        if (cell.operator === "not") return x.not(input);
        if (cell.operator === "parity") return x.parity(input);
        return cell.operator === "any" ? x.not(x.equals(input, 0)) : x.equals(input, maskOf(input.widthBits));
      }
      case "binary":
        return x.binary(cell.operator, values[cell.left], values[cell.right]);
      case "slice":
        return x.slice(values[cell.input], cell.lsb, cell.widthBits);
      case "concat":
        return x.concat(cell.parts.map((part) => values[part]));
      case "mux":
        return x.mux(
          values[cell.select],
          cell.choices.map((choice) => values[choice]),
        );
      case "read":
        return this.read(cell, values[cell.address]);
      case "write":
        return x.constant(0, 1);
      case "driver":
        return values[cell.value];
      case "bus":
        return this.resolve(net, cell, values);
      default:
        cell satisfies CellIn<"input" | "storage" | "delay" | "timer">;
        return this.stored(this.layout.slot(net), cell.widthBits);
    }
  }

  private read({ memory, widthBits }: CellOf<"read">, address: Expr): Expr {
    const { x } = this;
    let word = x.word(memory, address, widthBits);
    for (const write of this.memoryWrites) {
      if (write.memory !== memory) continue;
      word = x.choose(x.and(write.when, x.binary("eq", write.address, address)), write.data, word);
    }
    return word;
  }

  private resolve(net: Net, { drivers, pull, widthBits }: CellOf<"bus">, values: readonly Expr[]): Expr {
    const { x } = this;
    const ones = x.constant(maskOf(widthBits), widthBits);
    const idle =
      pull === "keep" ? this.stored(this.layout.slot(net), widthBits) : pull === "up" ? ones : x.constant(0, widthBits);
    let level = ones;
    for (const driver of drivers) {
      level = x.and(level, x.choose(this.driven([driver], values), values[driver], ones));
    }
    return pull === "up" ? level : x.choose(this.driven(drivers, values), level, idle);
  }
}
