/**
 * A pin can change at any phase of a free-running clock. If that change alters what two flip-flops are about to take,
 * one may see it and the other not. So bus traffic is played, and at each change of a pin those flip-flops are counted.
 * A bus that is taken under a synchronised enable alters none, since the enable is off whenever the bus moves.
 *
 * /ROMSEL counts as a strobe only in a design that does not sample M2. Flip-flops that the console's pins clock are not
 * counted.
 */
import fc from "fast-check";
import { counted, listed, slug } from "../../base/format.js";
import { boardNetlist } from "../../models/assemble.js";
import { netName } from "../../netlist/graph.js";
import { type Cell, clockOf, isIn, type Net, type Netlist } from "../../netlist/ir.js";
import type { Design } from "../../netlist/yosys/flatten.js";
import type { BusStep } from "../../sim/script/steps.js";
import { socketNet } from "../../sim/socket.js";
import { Generators } from "../generate/arbitraries.js";
import { idle } from "../generate/steps.js";
import { BitGraph, indexOf, type NetBit, netBit, netOf } from "../probing/bit-graph.js";
import { type Moment, Watch } from "../probing/watch.js";
import type { Fitted, Hazard } from "./hazard.js";

/** Their edges are events, so even two flip-flops that only sample one can disagree on when it came. */
const STROBES = ["m2", "romsel_n", "ppu_rd_n", "ppu_wr_n"];
/** Flip-flops that only sample these are put right at the next clock. It takes one that keeps its state to do harm. */
const BUSES = ["cpu_rw", "cpu_a", "cpu_d", "ppu_a", "ppu_d"];

/** A clock at the console's own rate would meet the bus at one phase only. This takes it through each, many times. */
const DETUNING = 1.001;
const RANDOM_RUNS = 8;
const MAX_STEP_CPU_CYCLES = 250;
const MAX_CPU_CYCLES = 2000;
const MAX_NAMES_SHOWN = 4;

/** One bit of a register, or a memory's write port. */
interface FlipFlop {
  readonly net: Net;
  /** Absent for a memory. */
  readonly q?: NetBit;
  /** A register's next value, or a memory's write enable. */
  readonly d: NetBit;
  readonly count: number;
}

/** A line of the connector, or a delayed copy of one, with the flip-flops that it reaches through logic alone. */
interface Crossing {
  readonly pin: string;
  readonly line: NetBit;
  readonly isStrobe: boolean;
  readonly flipFlops: FlipFlop[];
}

/** The user's flip-flops on the free clock, but for those that only drive outputs, where a late bit is soon mended. */
function sampledFlipFlops({ cells }: Netlist, graph: BitGraph, design: Design): FlipFlop[] {
  // The others belong to the board, or make the pin file's signals.
  const places = new Set<unknown>(design.cells.map(({ source }) => source));
  const own = [...cells.entries()].filter(([, cell]) => isIn(cell, "storage", "write") && places.has(cell.source));
  const read = graph.cone(
    own.flatMap(([net]) => graph.bitsOf(net, cells[net].widthBits || 1).flatMap((bit) => graph.inputs(bit))),
  );
  const free = new Map<Net, boolean>();
  const isFree = (clock: Net): boolean => {
    if (!free.has(clock)) {
      free.set(clock, false);
      // A divided clock is as free as the one that it comes from.
      const sources = [...graph.cone([netBit(clock, 0)])].map((bit) => graph.cell(bit));
      free.set(
        clock,
        sources.some((cell) => cell.kind === "oscillator" || (cell.kind === "register" && isFree(cell.clock))),
      );
    }
    return free.get(clock) as boolean;
  };
  return own.flatMap(([net, cell]): FlipFlop[] => {
    const clock = clockOf(cell);
    if (clock === undefined || !isFree(clock)) return [];
    if (cell.kind === "write") return [{ net, d: netBit(cell.enable, 0), count: cells[cell.data].widthBits }];
    const bits = graph.bitsOf(net).filter((q) => read.has(q));
    return cell.kind === "register" ? bits.map((q) => ({ net, q, d: netBit(cell.d, indexOf(q)), count: 1 })) : [];
  });
}

function total(flipFlops: readonly FlipFlop[]): number {
  return flipFlops.reduce((sum, { count }) => sum + count, 0);
}

function crossingsOf(netlist: Netlist, graph: BitGraph, design: Design): Crossing[] {
  const pins = new Map([...STROBES, ...BUSES].map((name) => [socketNet(netlist, name), name]));
  const beyondDelays = (cell: Cell): boolean => cell.kind === "bus" || isIn(cell, "storage", "timer");
  const pinOf = (line: NetBit): string | undefined => {
    const behind = graph.cell(line).kind === "delay" ? [...graph.cone([line], beyondDelays)] : [line];
    return behind.map((bit) => pins.get(netOf(bit))).find(Boolean);
  };
  const crossings = new Map<NetBit, Omit<Crossing, "isStrobe">>();
  for (const flipFlop of sampledFlipFlops(netlist, graph, design)) {
    for (const line of graph.cone([flipFlop.d])) {
      const pin = pinOf(line);
      if (pin && !crossings.has(line)) crossings.set(line, { pin, line, flipFlops: [] });
      crossings.get(line)?.flipFlops.push(flipFlop);
    }
  }
  // To a design that takes its timing from M2, /ROMSEL is an address line.
  const onM2 = [...crossings.values()].some(({ pin }) => pin === "m2");
  return [...crossings.values()]
    .filter(({ flipFlops }) => total(flipFlops) > 1)
    .map((each) => ({ ...each, isStrobe: STROBES.includes(each.pin) && !(onM2 && each.pin === "romsel_n") }));
}

function detuned(netlist: Netlist): Netlist {
  const cells = netlist.cells.map((cell) =>
    cell.kind === "oscillator" ? { ...cell, periodPs: Math.round(cell.periodPs * DETUNING) } : cell,
  );
  return { ...netlist, cells };
}

/** Every register is written, an interrupt is raised, and random traffic follows. */
function traffic({ bench }: Watch): readonly BusStep[] {
  const { setUp, interrupts, mixed } = new Generators(bench.subject.board, bench.subject.spec);
  const random = fc.sample(mixed, { seed: 1, numRuns: RANDOM_RUNS }).flat();
  const brief = random.filter((step) => bench.cyclesOf([step]) <= MAX_STEP_CPU_CYCLES);
  return bench.cutAfter([...setUp, ...interrupts.start(), ...interrupts.pass(4), ...brief], MAX_CPU_CYCLES);
}

/** The flip-flops that could disagree, had the clock's edge come at this moment. */
function racing(
  { isStrobe, line, flipFlops }: Crossing,
  { changed }: Moment,
  watch: Watch,
  graph: BitGraph,
): FlipFlop[] {
  const before = (net: Net): number => changed.get(net) ?? watch.level(net);
  const moved = (bit: NetBit): boolean => (((before(netOf(bit)) ^ watch.level(netOf(bit))) >> indexOf(bit)) & 1) === 1;
  if (!moved(line)) return [];
  const altered = flipFlops.filter(({ d }) => moved(d));
  if (total(altered) < 2) return [];
  const cones = altered.map(({ d }) => [before, watch.level].map((levels) => graph.cone([d], undefined, levels)));
  const inCone = (at: number, bit: NetBit): boolean => cones[at].some((cone) => cone.has(bit));
  const reached = altered.filter((_, at) => inCone(at, line));
  const keepsState = altered.some(({ q }, at) => inCone(at, line) && (q === undefined || inCone(at, q)));
  return total(reached) > 1 && (keepsState || isStrobe) ? reached : [];
}

/** `racers` are those of its flip-flops that were seen to race. */
function described(
  netlist: Netlist,
  graph: BitGraph,
  crossing: Crossing,
  racers: readonly FlipFlop[],
): { sentence: string; source: string } {
  const { cells, memories } = netlist;
  const { pin, line, flipFlops } = crossing;
  const nameOf = ({ net }: FlipFlop): string => {
    const cell = cells[net];
    return cell.kind === "write" ? memories[cell.memory].name : (netName(netlist, net)?.split(".").at(-1) ?? "state");
  };
  const names = [...new Set(racers.map(nameOf))].slice(0, MAX_NAMES_SHOWN);
  const reads = (bit: NetBit): boolean =>
    graph.origin(bit) === bit &&
    isIn(graph.cell(bit), "logic") &&
    graph.inputs(bit).some((input) => graph.origin(input) === line);
  const readers = [...graph.cone(racers.map(({ d }) => d))].filter(reads).map((bit) => graph.cell(bit).source);
  const source = `${readers.find((place) => typeof place === "string" && /:\d+$/.test(place)) ?? cells[racers[0].net].source}`;
  const name = cells[netOf(line)].widthBits > 1 ? `${pin}[${indexOf(line)}]` : pin;
  const sentence =
    `${name} reaches ${counted(total(flipFlops), "flip-flop")} on the free-running clock with no synchroniser (${source}). ` +
    `If it changes at a clock edge, ${names.length > 1 ? listed(names) : `the bits of ${names[0]}`} can see different levels. ` +
    "Take it through two flip-flops in a row, and use only the second.";
  return { sentence, source };
}

export function unsynchronisedPins({ dut, subject, fitting }: Fitted): Hazard[] {
  if (!dut.sampled) return [];
  const netlist = detuned(boardNetlist(subject.board, subject.spec, fitting, dut.chip));
  const graph = new BitGraph(netlist);
  let open = crossingsOf(netlist, graph, dut.original.design);
  if (open.length === 0) return [];
  const inputs = open.flatMap(({ flipFlops }) => flipFlops.map(({ d }) => d));
  const selects = [...graph.cone(inputs)].flatMap((bit) => graph.steering(bit));
  const watch = new Watch(subject, fitting, netlist, [
    ...[...inputs, ...open.map(({ line }) => line)].map(netOf),
    ...selects,
  ]);
  const { bench } = watch;
  bench.spacesWrites = true;
  const steps = traffic(watch);
  const preludeCycles = bench.cyclesOf(subject.prelude ?? []);
  const hazards: Hazard[] = [];
  watch.play(steps, "zeros", (moment) => {
    const { timePs } = moment;
    const cpuCycle = Math.floor(timePs / bench.cartridge.clock.cpuCyclePs) - preludeCycles;
    if (timePs === 0 || cpuCycle < 0) return false;
    for (const crossing of open) {
      const flipFlops = racing(crossing, moment, watch, graph);
      if (flipFlops.length === 0 || !open.includes(crossing)) continue;
      open = open.filter(({ pin }) => pin !== crossing.pin);
      const { sentence, source } = described(netlist, graph, crossing, flipFlops);
      const script = [...bench.cutAfter(steps, cpuCycle), ...idle(1)];
      const counterexample = { sentence, steps: script, shown: false, fitting, timePs };
      hazards.push({ symptom: `unsynchronised-${slug(crossing.pin)}`, source, outputs: [], counterexample });
    }
    return open.length === 0;
  });
  return hazards;
}
