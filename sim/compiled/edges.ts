/** The connector's edges as changes of a netlist's inputs, each with the pin levels that are certain when it comes. */
import { driversOf } from "../../netlist/graph.js";
import type { Net, Netlist } from "../../netlist/ir.js";
import type { BusClock } from "../clock.js";
import { type SocketInput, socketNet } from "../socket.js";
import { edgeOffsets } from "../trace-time.js";
import type { Expr } from "./expressions.js";
import type { Level, Routine, RoutineOptions } from "./routine.js";
import type { SymbolicState } from "./symbolic.js";

type Pins<T> = Partial<Record<SocketInput, T>>;

export interface KnownPins {
  readonly known: Pins<number>;
  /** Pins of which only the highest lines are certain, from the highest down. */
  readonly topBits?: Pins<readonly number[]>;
}

export interface Edge extends KnownPins {
  /** What the console samples, just before the first change. */
  readonly sample?: (state: SymbolicState) => Expr;
  /** The changes in their order, each with its place in a waveform after the event's tick. */
  readonly changes: readonly (readonly [Pins<Level>, offsetPs?: number])[];
}

export const M2_LOW = { m2: 0, romsel_n: 1, cpu_d_oe: 0 } as const;
const PPU_READING = { ppu_rd_n: 0, ppu_d_oe: 0 } as const;

/** In the CPU's edges, `rom` is its A15. The names in quotes are parameters of the generated function. */
export class Edges {
  private readonly offsets: ReturnType<typeof edgeOffsets>;

  constructor(
    private readonly netlist: Netlist,
    clock: BusClock,
  ) {
    this.offsets = edgeOffsets(clock);
  }

  cpuAddress(cpu_a: Level, cpu_rw: Level): Edge {
    return { known: M2_LOW, changes: [[{ cpu_a, cpu_rw }, this.offsets.addressPs]] };
  }

  m2Rise(cpu_rw: number, rom: number): Edge {
    return { known: { ...M2_LOW, cpu_rw }, changes: [[{ m2: 1 }], [{ romsel_n: 1 - rom }, this.offsets.romselPs]] };
  }

  cpuData(cpu_rw: number, rom: number): Edge {
    return {
      known: { m2: 1, romsel_n: 1 - rom, cpu_rw },
      changes: [[{ cpu_d_out: "value", cpu_d_oe: 1 }, cpu_rw ? 0 : this.offsets.writeDataPs]],
    };
  }

  m2Fall(cpu_rw: number, rom: number): Edge {
    const [cpu_d, irq_n] = [this.net("cpu_d"), this.net("irq_n")];
    const drivers = driversOf(this.netlist, cpu_d);
    return {
      known: { m2: 1, romsel_n: 1 - rom, cpu_rw },
      // The flags DRIVEN and IRQ_ASSERTED are the two bits above the data byte.
      sample: (state) => state.x.concat([state.values[cpu_d], state.driven(drivers), state.x.not(state.values[irq_n])]),
      changes: [[{ m2: 0 }], [{ romsel_n: 1 }, this.offsets.romselPs], [{ cpu_d_oe: 0 }]],
    };
  }

  ppuDrive(ppu_wr_n: number, ppu_a: Level, ppu_d_out: Level): Edge {
    return { known: { ppu_rd_n: 1, ppu_wr_n }, changes: [[{ ppu_a, ppu_d_out, ppu_d_oe: 1 }]] };
  }

  ppuRdFall(ppu_wr_n: number): Edge {
    return { known: { ppu_rd_n: 1, ppu_wr_n }, changes: [[PPU_READING]] };
  }

  /** `a13` is given where it is certain, since it picks the memory on nearly every board. */
  ppuRdRise(ppu_wr_n: number, a13?: number): Edge {
    const ppu_d = this.net("ppu_d");
    const memories = driversOf(this.netlist, ppu_d).filter((driver) => this.netlist.cells[driver].scope !== 0);
    return {
      known: { ...PPU_READING, ppu_wr_n },
      topBits: a13 === undefined ? {} : { ppu_a: [a13] },
      sample: (state) => state.x.concat([state.values[ppu_d], state.driven(memories)]),
      changes: [[{ ppu_rd_n: 1 }]],
    };
  }

  ppuRdHold(): Edge {
    return { known: PPU_READING, sample: this.ppuByte, changes: [[{ ppu_a: "address" }]] };
  }

  ppuWr(level: number): Edge {
    return { known: { ppu_wr_n: 1 - level }, changes: [[{ ppu_wr_n: level }]] };
  }

  readonly ppuByte = (state: SymbolicState): Expr => state.values[this.net("ppu_d")];

  net(name: string): Net {
    return socketNet(this.netlist, name);
  }

  /** How a routine starts if all of these hold on entry. */
  entry(...certain: readonly KnownPins[]): RoutineOptions {
    return {
      known: new Map(certain.flatMap(({ known }) => [...this.nets(known)])),
      topBits: new Map(certain.flatMap(({ topBits = {} }) => [...this.nets(topBits)])),
      settled: true,
    };
  }

  /** Adds an edge, and all that follows from it, to a routine. */
  play(routine: Routine, { sample, changes }: Edge): void {
    routine.beginEvent();
    if (sample) routine.output((state) => ({ values: [sample(state)], line: (value) => `result = ${value};` }));
    let lastOffsetPs = 0;
    for (const [pins, offsetPs = lastOffsetPs] of changes) {
      routine.change(this.nets(pins));
      routine.report(offsetPs);
      lastOffsetPs = offsetPs;
    }
    routine.settle();
    routine.report(changes.some(([pins]) => "m2" in pins) ? this.offsets.delayedPs : lastOffsetPs);
  }

  private nets<T>(pins: Pins<T>): Map<Net, T> {
    return new Map(Object.entries(pins).map(([name, level]) => [this.net(name), level]));
  }
}
