/**
 * Generates `WholeAccesses`. All edges of an access go through the netlist in one routine, so the levels between them
 * are never stored. The footprints of that code decide what may be offered.
 */
import { type Cell, isIn } from "../../netlist/ir.js";
import type { BusClock } from "../clock.js";
import type { FetchTurns, WholeAccesses } from "../whole-accesses.js";
import { type Edge, Edges, type KnownPins, M2_LOW } from "./edges.js";
import type { BusEventProgram, PpuFootprints } from "./events.js";
import { type Expr, Expressions } from "./expressions.js";
import { Footprint, Parts } from "./footprint.js";
import type { Layout } from "./layout.js";
import { Program } from "./program.js";
import type { RoutineOptions } from "./routine.js";
import { PATTERN_A12, steadyTest } from "./steady.js";
import { TICK_MASK } from "./symbolic.js";

type Pace = Pick<FetchTurns, "mayLag" | "endsInRead">;

export interface WholeProgram {
  /** It defines the functions of `WholeAccesses` and of `FetchTurns` that the board allows. */
  readonly program: Program;
  readonly pace: Pace;
}

/** From the best down, each with the dots that it lets come after a fall of M2 that they precede. */
const PACES: readonly (Pace & { readonly late: readonly (keyof PpuFootprints)[] })[] = [
  { mayLag: true, endsInRead: true, late: ["odd", "even"] },
  { mayLag: false, endsInRead: true, late: ["odd"] },
  { mayLag: false, endsInRead: false, late: ["even"] },
];

/** `rom` is the CPU's A15. In the console's RAM, A13 and A14 are low and the console drives the data. */
const CYCLES = [
  { name: "readRom", cpu_rw: 1, rom: 1, inRam: false },
  { name: "readRam", cpu_rw: 1, rom: 0, inRam: true },
  { name: "readLow", cpu_rw: 1, rom: 0, inRam: false },
  { name: "writeRam", cpu_rw: 0, rom: 0, inRam: true },
] as const satisfies readonly { name: keyof WholeAccesses; cpu_rw: number; rom: number; inRam: boolean }[];

interface CompiledCycle {
  readonly name: string;
  readonly parameters: readonly string[];
  readonly body: readonly string[];
  readonly sequence: readonly Edge[];
  /** What it touches before M2's fall, what it has touched after it, and what the PPU's edges touch meanwhile. */
  readonly early: Footprint;
  readonly last: Footprint;
  readonly ppu: PpuFootprints;
}

const RAM_TOP_BITS = [0, 0];
const CPU_PINS = ["m2", "romsel_n", "cpu_rw", "cpu_a", "cpu_d_oe"];

/** PPU A13 and A12, as far as they are certain in the two fetches of each turn. */
const [NAME, PATTERN] = [[1, 0], [0]];
const TURNS = [
  { name: "nameToName", from: NAME, to: NAME },
  { name: "nameToPattern", from: NAME, to: PATTERN },
  { name: "patternToPattern", from: PATTERN, to: PATTERN },
  { name: "patternToName", from: PATTERN, to: NAME },
] as const satisfies readonly { name: keyof FetchTurns; from: number[]; to: number[] }[];

type Address = (x: Expressions) => Expr;

function testedPattern(parameter: string): Address {
  return (x) => x.concat([x.argument(parameter, 12), x.argument(PATTERN_A12, 1), x.constant(0, 1)]);
}

function addressWith(topBits: readonly number[], widthBits: number, parameter = "address"): Address {
  return (x) => x.withTopBits(x.argument(parameter, widthBits), topBits);
}

class WholeCompiler {
  private readonly program: Program;
  private readonly edges: Edges;

  constructor(
    private readonly layout: Layout,
    private readonly clock: BusClock,
    private readonly events: BusEventProgram,
  ) {
    this.program = new Program(layout);
    this.edges = new Edges(layout.netlist, clock);
  }

  compile(): WholeProgram | undefined {
    const { program, edges } = this;
    if (!this.timersRest()) return undefined;
    const [readRom, readRam, ...others] = CYCLES.map((cycle) => this.cycle(cycle));
    const pace = PACES.find((tried) => this.allows(readRom, tried) && this.allows(readRam, tried));
    if (!pace) return undefined;
    const cycles = [readRom, readRam, ...others.filter((cycle) => this.allows(cycle, pace))];
    for (const { name, parameters, body } of cycles) program.define(name, parameters, body);
    for (const { name, from, to } of TURNS) {
      const turn = this.turn(addressWith(to, 14), pace);
      const body = program.body(this.turnEntry(turn, from), (routine) => {
        for (const edge of turn) edges.play(routine, edge);
      });
      program.define(name, ["address"], body);
    }
    this.defineFourTurns(pace);
    const edgeTimes = [...this.layout.edgeTimeSlots.values()];
    program.define(
      "noteTime",
      [],
      edgeTimes.map((slot) => `s[${slot}] = clock.ticks & ${TICK_MASK};`),
    );
    if (!pace.mayLag) this.defineSteadyTest(cycles, pace);
    // `fourTurns` holds samples from before its later edges, which a loop would outdate.
    return program.loops ? undefined : { program, pace };
  }

  /** Whether all timed parts are watchdogs that every fall of M2 restarts, and that so cannot act while cycles follow on. */
  private timersRest(): boolean {
    const { layout, events, clock } = this;
    const isSlowWatchdog = (cell: Cell): boolean => cell.kind === "watchdog" && cell.timeoutPs > 2 * clock.cpuCyclePs;
    return (
      events.m2FallRestartsWatchdogs &&
      layout.netlist.cells.every((cell) => !isIn(cell, "timer") || isSlowWatchdog(cell))
    );
  }

  private cycle({ name, cpu_rw, rom, inRam }: (typeof CYCLES)[number]): CompiledCycle {
    const { edges } = this;
    const topBits = inRam ? RAM_TOP_BITS : [];
    const sequence = [
      edges.cpuAddress(addressWith(topBits, 15), cpu_rw),
      edges.m2Rise(cpu_rw, rom),
      ...(inRam ? [edges.cpuData(cpu_rw, rom)] : []),
      edges.m2Fall(cpu_rw, rom),
    ];
    const [early, last] = [new Footprint(), new Footprint()];
    const body = this.program.body(edges.entry(sequence[0]), (routine) => {
      for (const edge of sequence) {
        edges.play(routine, edge);
        routine.addTo(edge === sequence.at(-1) ? last : early);
      }
      // `noteTime` stores these, once for a whole run of cycles.
      for (const slot of this.layout.edgeTimeSlots.values()) routine.state.stores.delete(slot);
    });
    const ppu = this.ppuFootprintsDuring({ known: { m2: 1, romsel_n: 1 - rom, cpu_rw }, topBits: { cpu_a: topBits } });
    return { name, parameters: inRam ? ["address", "value"] : ["address"], body, sequence, early, last, ppu };
  }

  /** At every pace, the edges before M2's fall come late. */
  private allows({ early, last, ppu }: CompiledCycle, { late }: (typeof PACES)[number]): boolean {
    return (
      early.commutesWith(ppu.odd) && early.commutesWith(ppu.even) && late.every((dot) => last.commutesWith(ppu[dot]))
    );
  }

  /**
   * What the PPU's edges may touch in the course of a cycle. If they depend on the CPU's pins, they may still do just
   * the same in this kind of cycle as between cycles: on SNROM, PPU A12 enables the PRG RAM, but only while that is
   * addressed. If they do not, they cannot be moved at all.
   */
  private ppuFootprintsDuring(m2High: KnownPins): PpuFootprints {
    const { layout, edges } = this;
    const { ppuFootprints } = this.events;
    const slots = CPU_PINS.map((pin) => layout.slot(edges.net(pin)));
    const depends = Object.values(ppuFootprints).some(({ reads }) => slots.some((slot) => reads.has(slot)));
    if (!depends) return ppuFootprints;
    const expressions = new Expressions();
    const [between, during] = [{ known: M2_LOW }, m2High].map((cpuPins) =>
      this.ppuFootprintsGiven(cpuPins, expressions),
    );
    for (const dot of ["odd", "even"] as const) between[dot].unbounded ||= !between[dot].hasEffectsOf(during[dot]);
    return between;
  }

  private ppuFootprintsGiven(cpuPins: KnownPins, expressions: Expressions): PpuFootprints {
    const { edges } = this;
    const footprintOf = (...ppuEdges: Edge[]): Footprint => {
      const footprint = new Footprint();
      for (const edge of ppuEdges) {
        const entry = edges.entry(edge, cpuPins, { known: { ppu_wr_n: 1 } });
        const routine = this.program.routine({ ...entry, expressions });
        edges.play(routine, edge);
        routine.addTo(footprint);
      }
      return footprint;
    };
    return {
      odd: footprintOf(edges.ppuRdRise(1), edges.ppuDrive(1, "address", "data"), edges.ppuRdHold()),
      even: footprintOf(edges.ppuRdFall(1)),
    };
  }

  private turn(address: Address, { endsInRead }: Pace): Edge[] {
    const { edges } = this;
    const odd = [
      { ...edges.ppuRdRise(1), sample: edges.ppuByte },
      edges.ppuDrive(1, address, (x) => x.slice(address(x), 0, 8)),
    ];
    return endsInRead ? [...odd, edges.ppuRdFall(1)] : [edges.ppuRdFall(1), ...odd];
  }

  /** A turn is made between two whole cycles, so M2 is low. */
  private turnEntry([first]: readonly Edge[], topBits: readonly number[]): RoutineOptions {
    return this.edges.entry(first, { known: M2_LOW, topBits: { ppu_a: topBits } });
  }

  private defineFourTurns(pace: Pace): void {
    const { edges, program } = this;
    const pattern = addressWith(PATTERN, 14, "pattern");
    const highPlane: Address = (x) =>
      x.concat([x.slice(pattern(x), 0, 3), x.constant(1, 1), x.slice(pattern(x), 4, 10)]);
    const addresses = [pattern, highPlane, addressWith(NAME, 14, "name"), addressWith(NAME, 14, "secondName")];
    const turns = addresses.map((address) => this.turn(address, pace));
    const body = program.body(this.turnEntry(turns[0], NAME), (routine) => {
      const values: Expr[] = [];
      for (const { sample, ...edge } of turns.flat()) {
        if (sample) values.push(sample(routine.state));
        edges.play(routine, edge);
      }
      routine.output(() => ({ values, line: (a, b, c, d) => `result = ${a} | ${b} << 8 | ${c} << 16 | ${d} << 24;` }));
    });
    program.define("fourTurns", ["pattern", "name", "secondName"], body);
  }

  private defineSteadyTest(cycles: readonly CompiledCycle[], pace: Pace): void {
    // Each fetch has an address of its own, or a board that compares two would seem to find them equal.
    const turns = TURNS.map(({ name, to }) =>
      this.turn(to === NAME ? addressWith(NAME, 14, name) : testedPattern(name), pace),
    );
    const shared = new Parts();
    for (const { last, ppu } of cycles) for (const dot of [ppu.odd, ppu.even]) shared.addAll(last.sharedWith(dot));
    const footprints = cycles.flatMap(({ early, last, ppu }) => [early, last, ppu.odd, ppu.even]);
    const written = new Set(footprints.flatMap(({ writes }) => [...writes]));
    const entry = { ...this.turnEntry(turns[0], NAME), expressions: new Expressions() };
    const traffic = { turns, cycles: cycles.map(({ sequence }) => sequence), shared, written };
    const body = steadyTest(() => this.program.routine(entry), this.layout, this.edges, traffic);
    if (body) this.program.define("isSteady", [PATTERN_A12], body);
  }
}

/** Undefined for a board that needs every edge in its place. */
export function wholeAccessProgram(layout: Layout, clock: BusClock, events: BusEventProgram): WholeProgram | undefined {
  return new WholeCompiler(layout, clock, events).compile();
}
