/** The connector's bus events as generated code, each specialised on the pin levels that are certain when it comes. */
import { isIn, type Net } from "../../netlist/ir.js";
import type { BusClock } from "../clock.js";
import type { SocketInput } from "../socket.js";
import type { TraceSink } from "../trace.js";
import { type Edge, Edges } from "./edges.js";
import { Footprint } from "./footprint.js";
import type { Layout } from "./layout.js";
import { Program } from "./program.js";

export const BUS_EVENTS = [
  "cpuAddress",
  "m2Rise",
  "cpuData",
  "m2Fall",
  "ppuDrive",
  "ppuRdFall",
  "ppuRdRise",
  "ppuRdHold",
  "ppuWrFall",
  "ppuWrRise",
] as const;

/** What the PPU's edges touch. In a fetch, /RD falls on an even dot, and every other edge comes on an odd one. */
export type PpuFootprints = Record<"odd" | "even", Footprint>;

export interface BusEventProgram {
  readonly program: Program;
  readonly ppuFootprints: PpuFootprints;
  readonly m2FallRestartsWatchdogs: boolean;
  /** `Connector.ppuMayLag`. A register that the PPU clocks makes it false, and so does a bank that a read can switch. */
  readonly sidesCommute: boolean;
}

export function busEventProgram(
  layout: Layout,
  clock: BusClock,
  traced?: ReadonlyMap<Net, number>,
  { inline, stepwise }: Pick<TraceSink, "inline" | "stepwise"> = {},
): BusEventProgram {
  const program = new Program(layout);
  const edges = new Edges(layout.netlist, clock);
  const [cpuReads, odd, even] = [new Footprint(), new Footprint(), new Footprint()];
  let m2FallRestartsWatchdogs = true;
  const slot = (name: SocketInput): string => `s[${layout.slot(edges.net(name))}]`;
  const timed = layout.netlist.cells.some((cell) => isIn(cell, "timer"));
  const catchUp = timed ? ["if (clock.ticks >= timers.dueTick) timers.catchUp();"] : [];

  const body = (edge: Edge): string[] =>
    program.body({ ...edges.entry(edge), traced, inline, stepwise }, (routine) => {
      edges.play(routine, edge);
      // Only the CPU's events know M2. A write is never taken out of its order, so it may touch anything.
      const [[firstChange]] = edge.changes;
      if (edge.known.m2 === undefined) routine.addTo(firstChange.ppu_rd_n === 0 ? even : odd);
      else if (edge.known.cpu_rw !== 0) routine.addTo(cpuReads);
      if (firstChange.m2 === 0) m2FallRestartsWatchdogs &&= routine.restartsEveryWatchdog();
    });
  const define = (name: string, parameters: string[], edge: Edge): void =>
    program.define(name, parameters, [...catchUp, ...body(edge)]);
  /** One version of an event. Gives the text that calls it. */
  const version = (name: string, parameters: string[], edge: Edge): string => {
    program.define(name, parameters, body(edge));
    return `${name}(${parameters.join(", ")})`;
  };
  const dispatch = (name: string, parameters: string[], choice: string): void =>
    program.define(name, parameters, [...catchUp, `return ${choice};`]);

  /** Four versions, for reads and writes with and without /ROMSEL, since those two pins switch off most of a mapper. */
  const defineByCycle = (name: "m2Rise" | "cpuData" | "m2Fall", parameters: string[], isRom: string): void => {
    const passed = parameters.filter((parameter) => parameter !== isRom);
    const [low, high] = ["Low", "High"].map((half, rom) => {
      const [write, read] = ["Write", "Read"].map((kind, rw) =>
        version(name + kind + half, passed, edges[name](rw, rom)),
      );
      return `(${slot("cpu_rw")} ? ${read} : ${write})`;
    });
    dispatch(name, parameters, `${isRom} ? ${high} : ${low}`);
  };

  const romselLow = `${slot("romsel_n")} === 0`;
  define("cpuAddress", ["address", "rw"], edges.cpuAddress("address", "rw"));
  defineByCycle("m2Rise", ["romsel"], "romsel");
  defineByCycle("cpuData", ["value"], romselLow);
  defineByCycle("m2Fall", [], romselLow);

  const [driveInWrite, drive] = ["ppuDriveInWrite", "ppuDriveAddress"].map((name, ppu_wr_n) =>
    version(name, ["address", "data"], edges.ppuDrive(ppu_wr_n, "address", "data")),
  );
  dispatch("ppuDrive", ["address", "data"], `${slot("ppu_wr_n")} ? ${drive} : ${driveInWrite}`);
  // Both strobes are low only if $2007 is written in rendering, so that has versions of its own.
  const fallInWrite = `if (${slot("ppu_wr_n")} === 0) return ${version("ppuRdFallInWrite", [], edges.ppuRdFall(0))};`;
  program.define("ppuRdFall", [], [...catchUp, fallInWrite, ...body(edges.ppuRdFall(1))]);
  const [pattern, name] = ["ppuRdRiseLow", "ppuRdRiseHigh"].map((half, a13) =>
    version(half, [], edges.ppuRdRise(1, a13)),
  );
  const riseAlone = `(${slot("ppu_a")} >> 13 ? ${name} : ${pattern})`;
  const riseInWrite = version("ppuRdRiseInWrite", [], edges.ppuRdRise(0));
  dispatch("ppuRdRise", [], `${slot("ppu_wr_n")} ? ${riseAlone} : ${riseInWrite}`);
  define("ppuRdHold", ["address"], edges.ppuRdHold());
  define("ppuWrFall", [], edges.ppuWr(0));
  define("ppuWrRise", [], edges.ppuWr(1));
  // A listener may probe any register in any cycle, as one that records sound does.
  const sidesCommute = !timed && [odd, even].every((dot) => cpuReads.commutesWith(dot) && !dot.writesLogic(layout));
  return { program, ppuFootprints: { odd, even }, m2FallRestartsWatchdogs, sidesCommute };
}
