/**
 * Generates `WholeAccesses`. All edges of an access go through the netlist in one routine, so the levels between them
 * are never stored. The footprints of that code decide what may be offered.
 */
import { isIn } from "../../netlist/ir.js";
import type { BusClock } from "../clock.js";
import type { FetchTurns, WholeAccesses } from "../whole-accesses.js";
import { type Edge, Edges, type KnownPins, M2_LOW } from "./edges.js";
import { Footprint } from "./footprint.js";
import type { Layout } from "./layout.js";
import { Program } from "./program.js";
import type { Level, Routine } from "./routine.js";

type Pace = Pick<FetchTurns, "mayLag" | "endsInRead">;

export interface WholeProgram {
  /** It defines the functions of `WholeAccesses` that the board allows, and those of `FetchTurns`. */
  readonly program: Program;
  readonly pace: Pace;
}

/** What the PPU's edges touch, by the dot on which they come: /RD's rise and the address on odd dots, its fall on even. */
type PpuFootprints = Record<"odd" | "even", Footprint>;

/** From the best down, each with the dots that it lets come after a fall of M2 that they precede. */
const PACES: readonly (Pace & { readonly late: readonly (keyof PpuFootprints)[] })[] = [
  { mayLag: true, endsInRead: true, late: ["odd", "even"] },
  { mayLag: false, endsInRead: true, late: ["odd"] },
  { mayLag: false, endsInRead: false, late: ["even"] },
];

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

/** PPU A13 and A12, as far as they are certain in the two fetches of each turn. */
const [NAME, PATTERN] = [[1, 0], [0]];
const TURNS = {
  nameToName: [NAME, NAME],
  nameToPattern: [NAME, PATTERN],
  patternToPattern: [PATTERN, PATTERN],
  patternToName: [PATTERN, NAME],
} as const satisfies Partial<Record<keyof FetchTurns, unknown>>;

const LOW_ADDRESS_BYTE: Level = (x) => x.slice(x.argument("address", 14), 0, 8);

function addressWith(topBits: readonly number[], widthBits: number): Level {
  return (x) => x.withTopBits(x.argument("address", widthBits), topBits);
}

class WholeCompiler {
  private readonly program: Program;
  private readonly edges: Edges;
  private readonly timed: boolean;
  private readonly ppuFootprints: PpuFootprints;

  constructor(
    private readonly layout: Layout,
    private readonly clock: BusClock,
  ) {
    this.program = new Program(layout);
    this.edges = new Edges(layout.netlist, clock);
    this.timed = layout.netlist.cells.some((cell) => isIn(cell, "timer"));
    this.ppuFootprints = this.ppuFootprintsGiven([{ known: {} }]);
  }

  compile(): WholeProgram | undefined {
    if (this.timed && !this.timersRest()) return undefined;
    const cycles = Object.entries(CYCLES).map(([name, cycle]) => ({ name, ...this.cycle(cycle) }));
    const [readRom, readRam] = cycles;
    const pace = readRom.paces.find((shared) => readRam.paces.includes(shared));
    if (!pace) return undefined;
    for (const { name, parameters, body, paces } of cycles) {
      if (paces.includes(pace)) this.program.define(name, parameters, body);
    }
    for (const [name, [from, to]] of Object.entries(TURNS)) this.defineTurn(name, from, to, pace);
    return { program: this.program, pace: { mayLag: pace.mayLag, endsInRead: pace.endsInRead } };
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

  /** The code for one kind of cycle, and the paces of the PPU at which it is right. */
  private cycle({ cpu_rw, rom, inRam }: Cycle): { parameters: string[]; body: string[]; paces: Pace[] } {
    const { edges } = this;
    const earlyEdges = [
      edges.cpuAddress(addressWith(inRam ? RAM_TOP_BITS : [], 15), cpu_rw),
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
    const ppu = this.ppuFootprintsDuring({
      known: { m2: 1, romsel_n: 1 - rom, cpu_rw },
      topBits: inRam ? { cpu_a: RAM_TOP_BITS } : {},
    });
    const movable = early.commutesWith(ppu.odd) && early.commutesWith(ppu.even);
    const paces = PACES.filter(
      ({ mayLag, late }) => movable && !(mayLag && this.timed) && late.every((dot) => last.commutesWith(ppu[dot])),
    );
    return { parameters: inRam ? ["address", "value"] : ["address"], body, paces };
  }

  /**
   * What the PPU's edges may touch in the course of a cycle. Where they depend on the CPU's pins, they may not do so in
   * this kind of cycle: on SNROM, PPU A12 enables the PRG RAM, but only while that is addressed.
   */
  private ppuFootprintsDuring(m2High: KnownPins): PpuFootprints {
    const { layout, edges, ppuFootprints } = this;
    const slots = CPU_PINS.map((pin) => layout.slot(edges.net(pin)));
    const depends = Object.values(ppuFootprints).some((footprint) => slots.some((slot) => footprint.readsSlot(slot)));
    return depends ? this.ppuFootprintsGiven([{ known: M2_LOW }, m2High]) : ppuFootprints;
  }

  /** For the CPU's pins in any of these states. */
  private ppuFootprintsGiven(cpuStates: readonly KnownPins[]): PpuFootprints {
    const { edges } = this;
    const footprintOf = (...ppuEdges: Edge[]): Footprint => {
      const footprint = new Footprint();
      for (const cpuPins of cpuStates) {
        for (const edge of ppuEdges) this.trial(edge, cpuPins, { known: { ppu_wr_n: 1 } }).addTo(footprint);
      }
      return footprint;
    };
    return {
      odd: footprintOf(edges.ppuRdRise(1), edges.ppuDrive(1, "address", "data"), edges.ppuRdHold()),
      even: footprintOf(edges.ppuRdFall(1)),
    };
  }

  /** A turn is made between two whole cycles, so M2 is low. */
  private defineTurn(name: string, from: readonly number[], to: readonly number[], { endsInRead }: Pace): void {
    const { edges, program } = this;
    const odd = [
      { ...edges.ppuRdRise(1), sample: edges.ppuByte },
      edges.ppuDrive(1, addressWith(to, 14), LOW_ADDRESS_BYTE),
    ];
    const sequence = endsInRead ? [...odd, edges.ppuRdFall(1)] : [edges.ppuRdFall(1), ...odd];
    const entry = edges.entry(sequence[0], { known: M2_LOW, topBits: { ppu_a: from } });
    const body = program.body(entry, (routine) => {
      for (const edge of sequence) edges.play(routine, edge);
    });
    program.define(name, ["address"], body);
  }

  /** A routine of one edge, to look at and not to run. */
  private trial(edge: Edge, ...certain: readonly KnownPins[]): Routine {
    const routine = this.program.routine(this.edges.entry(edge, ...certain));
    this.edges.play(routine, edge);
    return routine;
  }
}

/** Undefined for a board that needs every edge in its place. */
export function wholeAccessProgram(layout: Layout, clock: BusClock): WholeProgram | undefined {
  return new WholeCompiler(layout, clock).compile();
}
