/** Collects routines into JavaScript source, and links it to one cartridge's state. */

import type { BusClock } from "../clock.js";
import { tracedName } from "../socket.js";
import type { TraceSink } from "../trace.js";
import type { Layout } from "./layout.js";
import { Printer } from "./printer.js";
import { Routine, type RoutineOptions } from "./routine.js";

/** What generated code can see. */
export interface Environment {
  readonly s: Int32Array;
  /** The bytes of each memory chip, by its index in the netlist. */
  readonly chips: ReadonlyMap<number, Uint8Array>;
  readonly clock: BusClock;
  /** Lets the timed parts act, which they must once the clock reaches `dueTick`. */
  readonly timers: { readonly dueTick: number; catchUp(): void };
  /** Runs `round` until the state is at rest. */
  readonly repeat: (round: () => unknown) => void;
  /** Reports the traced nets that have changed. */
  readonly refresh: () => void;
  readonly tracer?: { readonly sink: TraceSink; readonly shown: Int32Array; at(offsetPs: number): void };
}

export type Generated = (...levels: number[]) => number;

const PARITY = "function parity(v) { v ^= v >> 16; v ^= v >> 8; v ^= v >> 4; return 0x6996 >> (v & 15) & 1; }";

/** Only names made by the compiler reach the source. Names from a design appear in one comment, as JSON strings. */
export class Program {
  /** Whether any of its code calls a loop. */
  loops = false;
  private readonly printer: Printer;
  private readonly functions: string[] = [];
  private readonly names: string[] = [];
  private traceSetup = "";

  constructor(readonly layout: Layout) {
    this.printer = new Printer(layout);
  }

  routine(options: RoutineOptions): Routine {
    return new Routine(this.layout, this.printer, options);
  }

  /** The body of a function that does what `describe` tells a routine to. */
  body(options: RoutineOptions, describe: (routine: Routine) => void): string[] {
    const routine = this.routine(options);
    describe(routine);
    this.traceSetup = options.inline?.setup ?? this.traceSetup;
    this.loops ||= routine.loops;
    return routine.finish();
  }

  define(name: string, parameters: readonly string[], body: readonly string[]): void {
    this.names.push(name);
    this.functions.push(`function ${name}(${parameters.join(", ")}) {`, ...body, "}");
  }

  /** The body of a function that takes an Environment's fields and returns the defined functions. */
  source(): string {
    if (this.loops && !this.names.includes("ripple")) this.defineLoops();
    const chips = [...this.layout.netlist.memories.entries()].filter(([, memory]) => memory.role);
    const { tables } = this.printer;
    // V8 checks at each use that a constant has been set, and the checks count against inlining. A parameter has none.
    const shared = [
      "s",
      "clock",
      "tickPs",
      "sink",
      ...chips.map(([index]) => `m${index}`),
      ...tables.map((_, index) => `k${index}`),
    ].join(", ");
    const lines = [
      '"use strict";',
      "const { s, chips, clock, timers, repeat, refresh, tracer } = environment;",
      "const sink = tracer?.sink, shown = tracer?.shown, tickPs = clock.timing.tickPs;",
      ...chips.map(([index, { role }]) => `const m${index} = chips.get(${index}); // ${role}`),
      ...tables,
      `return ((${shared}) => {`,
      ...(this.traceSetup ? [this.traceSetup] : []),
      ...(this.functions.some((line) => line.includes("parity(")) ? [PARITY] : []),
      ...this.functions,
      `return { ${this.names.join(", ")} };`,
      `})(${shared});`,
    ];
    return lines.join("\n");
  }

  /** The source laid out for a reader, with the name behind each slot. The `others` follow it, under their names. */
  listing(others: Record<string, Program> = {}): string {
    const { slots, netlist } = this.layout;
    const legend = [...slots].map(
      ([net, slot]) => `// s[${slot}] ${JSON.stringify(tracedName(netlist, net) ?? netlist.cells[net].kind)}`,
    );
    const linkers = Object.entries({ link: this, ...others }).flatMap(([name, program]) => {
      let depth = 1;
      const lines = program
        .source()
        .split("\n")
        .map((line) => {
          if (line.startsWith("}")) depth--;
          return "  ".repeat(line.endsWith("{") ? depth++ : depth) + line;
        });
      return [`export function ${name}(environment) {`, ...lines, "}"];
    });
    return [...legend, ...linkers, ""].join("\n");
  }

  link(environment: Environment): Record<string, Generated> {
    return new Function("environment", this.source())(environment);
  }

  private defineLoops(): void {
    this.define(
      "round",
      [],
      this.body({}, (routine) => routine.round()),
    );
    this.define("ripple", [], ["repeat(round);"]);
    const pass = this.body({}, (routine) => {
      routine.output(({ x, values }) => {
        const behind = this.layout.netlist.cells.flatMap((cell, net) =>
          cell.kind === "delay" ? [x.not(x.binary("eq", values[net], values[cell.input]))] : [],
        );
        return { values: [behind.reduce((a, b) => x.or(a, b), x.constant(0, 1))], line: (any) => `result = ${any};` };
      });
      routine.passDelays();
    });
    this.define("passDelays", [], pass);
    this.define("drain", [], ["repeat(passDelays);"]);
  }
}
