/**
 * Generates `WholeAccesses`. All edges of an access go through the netlist in one routine, so the levels between them
 * are never stored. The footprints of that code decide what may be offered.
 */
import { isIn } from "../../netlist/ir.js";
import type { BusClock } from "../clock.js";
import type { WholeAccesses } from "../whole-accesses.js";
import { type Edge, Edges, type KnownPins, M2_LOW } from "./edges.js";
import { Footprint } from "./footprint.js";
import type { Layout } from "./layout.js";
import { Program } from "./program.js";
import type { Level, Routine } from "./routine.js";

export interface WholeProgram {
  /** It defines the functions of `WholeAccesses` that the board allows. */
  readonly program: Program;
  readonly ppuMayLag: boolean;
}

interface Cycle {
  readonly cpu_rw: number;
  /** The CPU's A15. */
  readonly rom: number;
  /** The address is in the console's RAM, so A13 and A14 are low and the console drives the data. */
  readonly inRam: boolean;
}

const CYCLES = {
  readRom: { cpu_rw: 1, rom: 1, inRam: false },
  readRam: { cpu_rw: 1, rom: 0, inRam: true },
  readLow: { cpu_rw: 1, rom: 0, inRam: false },
  writeRam: { cpu_rw: 0, rom: 0, inRam: true },
} as const satisfies Partial<Record<keyof WholeAccesses, Cycle>>;

const RAM_TOP_BITS = [0, 0];
const CPU_PINS = ["m2", "romsel_n", "cpu_rw", "cpu_a", "cpu_d_oe"];

/** How far the PPU's edges can move against a cycle's without the board's noticing. */
const ORDER = { strict: 0, upToM2Fall: 1, any: 2 } as const;

const LOW_ADDRESS_BYTE: Level = (x) => x.slice(x.argument("address", 14), 0, 8);

function addressBelow(topBits: readonly number[], widthBits: number): Level {
  return (x) => x.withTopBits(x.argument("address", widthBits), topBits);
}

class WholeCompiler {
  private readonly program: Program;
  private readonly edges: Edges;
  private readonly timed: boolean;
  private betweenCycles: Footprint | undefined;

  constructor(
    private readonly layout: Layout,
    private readonly clock: BusClock,
    private readonly ppuFootprint: Footprint,
  ) {
    this.program = new Program(layout);
    this.edges = new Edges(layout.netlist, clock);
    this.timed = layout.netlist.cells.some((cell) => isIn(cell, "timer"));
  }

  compile(): WholeProgram | undefined {
    if (this.ppuFootprint.unbounded || (this.timed && !this.timersRest())) return undefined;
    const cycles = Object.entries(CYCLES).map(([name, cycle]) => ({ name, ...this.cycle(cycle) }));
    const [readRom, readRam] = cycles;
    const order = Math.min(readRom.order, readRam.order);
    if (order === ORDER.strict) return undefined;
    for (const cycle of cycles) if (cycle.order >= order) this.program.define(cycle.name, cycle.parameters, cycle.body);
    if (order === ORDER.any) this.defineFetches();
    else this.defineFetchEdges();
    return { program: this.program, ppuMayLag: order === ORDER.any };
  }

  /** Whether all timed parts are watchdogs that every fall of M2 restarts, and that so cannot act while cycles follow on. */
  private timersRest(): boolean {
    const { layout, edges, clock } = this;
    const rests = layout.netlist.cells.every(
      (cell) => !isIn(cell, "timer") || (cell.kind === "watchdog" && cell.timeoutPs > 2 * clock.cpuCyclePs),
    );
    const falls = [0, 1].flatMap((cpu_rw) => [0, 1].map((rom) => edges.m2Fall(cpu_rw, rom)));
    return rests && falls.every((edge) => this.trial(edge).restartsEveryWatchdog());
  }

  private cycle({ cpu_rw, rom, inRam }: Cycle): { parameters: string[]; body: string[]; order: number } {
    const { edges } = this;
    const earlyEdges = [
      edges.cpuAddress(addressBelow(inRam ? RAM_TOP_BITS : [], 15), cpu_rw),
      edges.m2Rise(cpu_rw, rom),
      ...(inRam ? [edges.cpuData(cpu_rw, rom)] : []),
    ];
    const [early, last] = [new Footprint(), new Footprint()];
    const body = this.program.body(edges.entry(earlyEdges[0]), (routine) => {
      for (const edge of earlyEdges) {
        edges.play(routine, edge);
        routine.addTo(early);
      }
      edges.play(routine, edges.m2Fall(cpu_rw, rom));
      routine.addTo(last);
    });
    const ppu = this.ppuFootprints({
      known: { m2: 1, romsel_n: 1 - rom, cpu_rw },
      topBits: inRam ? { cpu_a: RAM_TOP_BITS } : {},
    });
    const commutes = (footprint: Footprint): boolean => ppu.every((other) => footprint.commutesWith(other));
    let order: number = commutes(last) && !this.timed ? ORDER.any : ORDER.upToM2Fall;
    if (!commutes(early) || last.unbounded) order = ORDER.strict;
    return { parameters: inRam ? ["address", "value"] : ["address"], body, order };
  }

  /**
   * What the PPU's edges may touch in the course of a cycle. Where they depend on the CPU's pins, they may not do so in
   * this kind of cycle: on SNROM, PPU A12 enables the PRG RAM, but only while that is addressed.
   */
  private ppuFootprints(m2High: KnownPins): Footprint[] {
    const { layout, edges, ppuFootprint } = this;
    if (!CPU_PINS.some((pin) => ppuFootprint.readsSlot(layout.slot(edges.net(pin))))) return [ppuFootprint];
    const given = (cpuPins: KnownPins): Footprint => {
      const footprint = new Footprint();
      const reads = [edges.ppuDrive(1, "address", "data"), edges.ppuRdFall(1), edges.ppuRdRise(1), edges.ppuRdHold()];
      for (const edge of reads) this.trial(edge, cpuPins, { known: { ppu_wr_n: 1 } }).addTo(footprint);
      return footprint;
    };
    this.betweenCycles ??= given({ known: M2_LOW });
    return [this.betweenCycles, given(m2High)];
  }

  private defineFetches(): void {
    const { edges } = this;
    for (const [a13, name] of ["fetchPattern", "fetchName"].entries()) {
      const drive = edges.ppuDrive(1, addressBelow([a13], 14), LOW_ADDRESS_BYTE);
      this.define(name, ["address"], [drive, edges.ppuRdFall(1), { ...edges.ppuRdRise(1), sample: edges.ppuByte }]);
    }
  }

  private defineFetchEdges(): void {
    const { edges, layout, program } = this;
    this.define("beginFetch", ["address"], [edges.ppuDrive(1, "address", LOW_ADDRESS_BYTE)]);
    this.define("beginRead", [], [edges.ppuRdFall(1)]);
    for (const [a13, name] of ["endPatternRead", "endNameRead"].entries()) {
      this.define(name, [], [{ ...edges.ppuRdRise(1, a13), sample: edges.ppuByte }]);
    }
    program.define(
      "endRead",
      [],
      [`return s[${layout.slot(edges.net("ppu_a"))}] >> 13 ? endNameRead() : endPatternRead();`],
    );
  }

  /** The PPU's edges are made between two whole cycles, so M2 is low. */
  private define(name: string, parameters: string[], sequence: readonly Edge[]): void {
    const { edges, program } = this;
    const body = program.body(edges.entry(sequence[0], { known: M2_LOW }), (routine) => {
      for (const edge of sequence) edges.play(routine, edge);
    });
    program.define(name, parameters, body);
  }

  /** A routine of one edge, to look at and not to run. */
  private trial(edge: Edge, ...certain: readonly KnownPins[]): Routine {
    const routine = this.program.routine(this.edges.entry(edge, ...certain));
    this.edges.play(routine, edge);
    return routine;
  }
}

/** Undefined for a board that needs every edge in its place. `ppuFootprint` is that of its `busEventProgram`. */
export function wholeAccessProgram(layout: Layout, clock: BusClock, ppuFootprint: Footprint): WholeProgram | undefined {
  return new WholeCompiler(layout, clock, ppuFootprint).compile();
}
