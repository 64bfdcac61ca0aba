/** Builds one generated function from a sequence of input changes. */
import type { Net } from "../../netlist/ir.js";
import type { InlineTrace } from "../trace.js";
import { timeSource } from "../trace-time.js";
import { Emitter, type Output } from "./emitter.js";
import { type Expr, Expressions, isConstant } from "./expressions.js";
import type { Footprint } from "./footprint.js";
import type { Layout } from "./layout.js";
import type { Printer } from "./printer.js";
import { SymbolicState } from "./symbolic.js";

/** A number, the name of a parameter of the generated function, or something made from one. */
export type Level = number | string | ((x: Expressions) => Expr);

export interface RoutineOptions {
  /** Inputs whose levels on entry are certain. */
  readonly known?: ReadonlyMap<Net, number>;
  /** Inputs of which only the highest bits are certain, from the highest down. */
  readonly topBits?: ReadonlyMap<Net, readonly number[]>;
  /** The routine starts and ends with every delay and static RAM caught up, as bus events do. */
  readonly settled?: boolean;
  /** Shared with other routines, to compare what they do. */
  readonly expressions?: Expressions;
  /** The nets to report changes of, with their channels. */
  readonly traced?: ReadonlyMap<Net, number>;
  /** The sink's own code for reporting them. */
  readonly inline?: InlineTrace;
  /** Report after each pass of the delays, too. */
  readonly stepwise?: boolean;
}

/** Clocks that ripple further than this, or feed back, are left to a loop at run time. */
const MAX_UNROLLED_ROUNDS = 4;

/**
 * Changes gather in a symbolic state and are written out together, so that one bus event costs one pass. They are
 * flushed only where the code needs the real state: for a sink that may look at it, and for a loop.
 */
export class Routine {
  /** Whether the code calls `ripple` or `drain`. */
  loops = false;
  state: SymbolicState;
  private readonly lines: string[] = [];
  private readonly known = new Map<number, number>();
  private outputs: Output[] = [];
  /** The nets' values when the changes were last flushed. */
  private start: readonly Expr[];
  /** The same at the last `report`, if that came later. */
  private reported: readonly Expr[];
  /** Nets that may have moved since the last `settle`, and since the last `report`. */
  private readonly unsettled = new Set<Net>();
  private readonly unreported = new Set<Net>();

  constructor(
    private readonly layout: Layout,
    private readonly printer: Printer,
    private readonly options: RoutineOptions = {},
  ) {
    for (const [net, level] of options.known ?? []) this.known.set(layout.slot(net), level);
    const topBits = new Map([...(options.topBits ?? [])].map(([net, level]) => [layout.slot(net), level]));
    this.state = new SymbolicState(options.expressions ?? new Expressions(), layout, this.known, topBits);
    if (options.settled) {
      const knownCount = this.known.size;
      for (const [net, { input }] of this.layout.delays) {
        const level = this.state.values[input];
        if (isConstant(level)) this.known.set(layout.slot(net), level.value);
      }
      if (this.known.size > knownCount) this.state = new SymbolicState(this.state.x, layout, this.known, topBits);
    } else {
      this.touch(this.unsettled, () => true);
    }
    this.start = this.reported = this.state.values;
  }

  /** In a routine that starts settled, a bus event begins. All that earlier ones moved has settled too. */
  beginEvent(): void {
    this.start = this.state.values;
    this.unsettled.clear();
  }

  /** Adds a line that needs values as they are at this point. */
  output(build: (state: SymbolicState) => Output): void {
    this.outputs.push(build(this.state));
  }

  /** Changes inputs at one instant, and lets registers and latches follow. */
  change(levels: ReadonlyMap<Net, Level>): void {
    const { x } = this.state;
    const changes = [...levels].map(([net, level]): [Net, Expr] => {
      const { widthBits } = this.layout.netlist.cells[net];
      if (typeof level === "function") return [net, level(x)];
      return [net, typeof level === "number" ? x.constant(level, widthBits) : x.argument(level, widthBits)];
    });
    this.step(() => this.state.apply(new Map(changes)));
  }

  /** Lets what outlasts a glitch take effect: delays pass their inputs on, and then static RAMs store. */
  settle(): void {
    const stepwise = this.options.stepwise && this.layout.delays.some(([, { input }]) => this.moved(input));
    if (stepwise) this.loop("repeat(() => passDelays() && (refresh(), 1));");
    for (let pass = 0; !stepwise && this.passDelays(); pass++) {
      if (pass < MAX_UNROLLED_ROUNDS) continue;
      this.loop("drain();");
      break;
    }
    const writes = this.layout.writePorts
      .filter((cell) => !cell.clock && [cell.enable, cell.address, cell.data].some((net) => this.moved(net)))
      .flatMap((cell) => this.state.write(cell));
    if (writes.length > 0) this.step(() => this.state.apply(new Map(), writes));
  }

  /** One pass of every delay whose input may have moved. Says whether there was one. */
  passDelays(): boolean {
    const { values } = this.state;
    const due = this.layout.delays.filter(([net, { input }]) => this.moved(input) && values[net] !== values[input]);
    if (due.length > 0) this.step(() => this.state.apply(new Map(due.map(([net, { input }]) => [net, values[input]]))));
    return due.length > 0;
  }

  /** When tracing, reports what has changed, `offsetPs` after the present tick. */
  report(offsetPs: number, everything = false): void {
    const { traced, inline } = this.options;
    if (!traced) return;
    // Any other sink may look at the state, which must then be stored first.
    const blind = inline?.time !== undefined;
    if (!blind) this.flush();
    const { values } = this.state;
    const due = [...traced].filter(
      ([net]) => everything || this.unreported.has(net) || values[net] !== this.reported[net],
    );
    this.unreported.clear();
    const isEdge = (net: Net): boolean =>
      values[net].widthBits === 1 && isConstant(values[net]) && isConstant(this.reported[net], values[net].value ^ 1);
    const edges = new Map(
      due.flatMap(([net, channel]) => (inline?.edges && isEdge(net) ? [[channel, values[net].value]] : [])),
    );
    this.reported = values;
    if (due.length === 0) return;
    const say = (...lines: string[]): void => {
      for (const line of lines) this.outputs.push({ values: [], line: () => line });
    };
    say(inline?.time?.(timeSource(Math.round(offsetPs))) ?? `tracer.at(${Math.round(offsetPs)});`);
    if (inline) say("{", inline.begin, inline.edges?.(edges) ?? "");
    for (const [net, channel] of due) {
      if (edges.has(channel)) continue;
      const shown = `shown[${channel}]`;
      this.outputs.push({
        values: [values[net]],
        line: (value) =>
          inline?.change(channel, value) ??
          `if ((v = ${value}) !== ${shown}) sink.change(${channel}, ${shown} = v, 0);`,
      });
    }
    if (inline) say(inline.end, "}");
    if (!blind) this.flush();
  }

  /** One round for the loop in `ripple`, against the clock levels kept in the state. Sets `result` if anything moved. */
  round(): void {
    const { state, layout } = this;
    const { x, values } = state;
    const { changes, writes } = state.round((clock) => x.load(layout.clockSlots.get(clock) as number, 1));
    const moves = [...changes].map(([net, next]) => x.not(x.binary("eq", next, values[net])));
    const any = [...moves, ...writes.map((write) => write.when)].reduce((a, b) => x.or(a, b), x.constant(0, 1));
    this.outputs.push({ values: [any], line: (value) => `result = ${value};` });
    this.keepClocks(values);
    state.apply(changes, writes);
  }

  /** Takes the power-up state as it finds it: delays start full, and no clock has made an edge. */
  powerUp(): void {
    const delays = this.layout.delays;
    for (const _ of delays)
      this.state.apply(new Map(delays.map(([net, { input }]) => [net, this.state.values[input]])));
    this.state.answer();
    this.keepClocks(this.state.values);
    this.loop("ripple();");
  }

  /** Adds what the code so far reads and writes. Code that is traced counts as touching everything. */
  addTo(footprint: Footprint): void {
    if (this.loops || this.options.traced) footprint.unbounded = true;
    else
      footprint.add(
        this.state,
        this.outputs.flatMap((output) => output.values),
      );
  }

  /** Whether the code so far is certain to note an edge at the input of each watchdog. */
  restartsEveryWatchdog(): boolean {
    return [...this.layout.edgeTimeSlots.values()].every((slot) => this.state.stores.get(slot)?.op === "argument");
  }

  /** The function's body. It returns whatever an output assigned to `result`. */
  finish(): string[] {
    this.emit();
    const returns = this.lines.some((line) => line.startsWith("result ="));
    const locals = [...(returns ? ["let result = 0;"] : []), ...(this.options.traced ? ["let v = 0;"] : [])];
    return [...locals, ...this.lines, ...(returns ? ["return result;"] : [])];
  }

  /** In place of `finish`: a body that stores nothing, and returns what `condition` is on entry. */
  finishAsTest(condition: Expr): string[] {
    this.state = new SymbolicState(this.state.x, this.layout, this.known);
    this.outputs = [{ values: [condition], line: (value) => `result = ${value};` }];
    return this.finish();
  }

  private moved(net: Net): boolean {
    return this.unsettled.has(net) || this.state.values[net] !== this.start[net];
  }

  private touch(nets: Set<Net>, moved: (net: Net) => boolean): void {
    for (const net of this.layout.order) if (moved(net)) nets.add(net);
  }

  private step(begin: () => void): void {
    const { state } = this;
    let before = state.values;
    begin();
    for (let round = 0; ; ) {
      const earlier = before;
      if (round === MAX_UNROLLED_ROUNDS) {
        this.keepClocks(earlier);
        this.loop("ripple();");
        return;
      }
      const { changes, writes } = state.round((clock) => earlier[clock], earlier);
      before = state.values;
      if (changes.size > 0 || writes.length > 0) {
        state.apply(changes, writes);
        round++;
      } else if (!state.answer()) return;
    }
  }

  private keepClocks(values: readonly Expr[]): void {
    for (const [clock, slot] of this.layout.clockSlots) this.state.stores.set(slot, values[clock]);
  }

  /** Calls a loop, after which nothing is known but the inputs. */
  private loop(call: string): void {
    this.loops = true;
    this.flush((net) => this.layout.netlist.cells[net].kind === "input");
    this.lines.push(call);
    this.touch(this.unsettled, () => true);
    this.touch(this.unreported, () => true);
  }

  private emit(): void {
    this.state.answer();
    this.state.dropKeptLevels();
    const code = new Emitter(this.printer).run(this.state, this.outputs);
    if (code.length > 0) this.lines.push("{", ...code, "}");
  }

  /** Writes out the gathered changes, and starts again from the stored nets that are now known constants. */
  private flush(mayCarry: (net: Net) => boolean = () => true): void {
    const { state, layout } = this;
    this.emit();
    const moved = (net: Net): boolean => state.values[net] !== this.start[net];
    this.touch(this.unsettled, moved);
    this.touch(this.unreported, (net) => state.values[net] !== this.reported[net]);

    this.known.clear();
    for (const [net, slot] of layout.slots) {
      const level = state.values[net];
      if (isConstant(level) && layout.netlist.cells[net].kind !== "bus" && mayCarry(net))
        this.known.set(slot, level.value);
    }
    this.outputs = [];
    this.state = new SymbolicState(state.x, layout, this.known);
    this.start = this.reported = this.state.values;
  }
}
