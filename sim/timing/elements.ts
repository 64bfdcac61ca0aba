/** Turns each cell of a netlist into a gate or an element of the timing engine. */
import { InputError } from "../../base/errors.js";
import { evaluationOrder } from "../../netlist/graph.js";
import type { MemoryRole, Net, Netlist } from "../../netlist/ir.js";
import { memoryTiming } from "../../netlist/parts/memory-grades.js";
import type { Span } from "../../netlist/timing.js";
import { type Contents, powerUpValues } from "../power-up.js";
import { Bus, Driver } from "./buses.js";
import { checkElements } from "./checks.js";
import type { Element } from "./code.js";
import { type Corner, Delay, Oscillator, SlowDriver, Watchdog } from "./delays.js";
import type { Findings } from "./findings.js";
import type { Gate } from "./gates.js";
import { MemoryInput, MemoryOutput } from "./memory-chips.js";
import { MemoryContents } from "./memory-contents.js";
import type { Nets } from "./nets.js";
import { formBanks, ReadPort, Storage, WritePort } from "./storage.js";

/** One corner for every part, or a seed that gives each chip its own place between its minimum and its maximum. */
export type Delays = "min" | "typ" | "max" | number;

export interface PartOptions {
  /** Default `typ`. */
  readonly delays?: Delays;
  /** Each of its memory's exact size. A RAM without contents powers up X. */
  readonly contents?: Contents;
  /** Speed grades in place of the board's own, as access times. */
  readonly accessNs?: Partial<Record<MemoryRole, number>>;
}

/** In the order in which they run within one instant. */
export interface Parts {
  /** Gates by their nets, and the elements that act at once, each after what it reads. */
  readonly logic: (Net | Element)[];
  /** They act together, each time that the logic has settled. */
  readonly storage: Element[];
  /** They act when the storage has settled too, and so never see a pulse of no length. */
  readonly timed: Element[];
  readonly words: readonly MemoryContents[];
}

/** From 0 at the minimum, through 1, to 2 at the maximum. */
function cornerAt(position: number): Corner {
  return ({ minPs, typPs, maxPs }: Span) => {
    const delayPs = position < 1 ? minPs + (typPs - minPs) * position : typPs + (maxPs - typPs) * (position - 1);
    return Math.max(1, Math.round(delayPs));
  };
}

/** The corner of each scope. What lies within a package shares its die. */
function corners({ scopes }: Netlist, delays: Delays): Corner[] {
  if (typeof delays !== "number") return scopes.map(() => cornerAt(["min", "typ", "max"].indexOf(delays)));
  const draw = powerUpValues(delays);
  const found: Corner[] = [];
  for (const { parent } of scopes)
    found.push(scopes[parent]?.package ? found[parent] : cornerAt((2 * draw(16)) / 0xffff));
  return found;
}

export function buildParts(nets: Nets, findings: Findings, options: PartOptions): Parts {
  const { netlist } = nets;
  const { cells, memories } = netlist;
  const cornerOf = corners(netlist, options.delays ?? "typ");
  const words = memories.map((memory, index) => {
    const contents = memory.role && options.contents?.[memory.role];
    if (contents && contents.length !== 2 ** memory.addressBits) {
      throw new InputError(
        `the ${memory.role} holds ${2 ** memory.addressBits} bytes, but was given ${contents.length}`,
      );
    }
    return new MemoryContents(nets, index, memory, contents);
  });
  const timings = memories.map(
    ({ role, accessNs }) => role && memoryTiming(role, options.accessNs?.[role] ?? accessNs),
  );
  const [storage, timed]: Element[][] = [[], []];

  const chipOutputs = new Set<Net>();
  for (const [net, cell] of cells.entries()) {
    const source = cell.kind === "driver" ? cells[cell.value] : undefined;
    const timing = source?.kind === "read" && source.scope === cell.scope && timings[source.memory];
    if (!timing || cell.kind !== "driver") continue;
    timed.push(new MemoryOutput(nets, cell.value, net, words[source.memory], timing));
    chipOutputs.add(net).add(cell.value);
  }

  const logic: (Net | Element | undefined)[] = [];
  // In the order of the cells, since a later write port beats an earlier one.
  for (const [net, cell] of cells.entries()) {
    if (chipOutputs.has(net) || cell.kind === "input" || cell.kind === "constant") continue;
    const corner = cornerOf[cell.scope];
    if (cell.kind === "register" || cell.kind === "latch") storage.push(new Storage(nets, net, cell));
    else if (cell.kind === "watchdog") storage.push(new Watchdog(nets, net, cell));
    else if (cell.kind === "oscillator") timed.push(new Oscillator(nets, net, cell));
    else if (cell.kind === "read") logic[net] = new ReadPort(nets, net, cell, words[cell.memory]);
    else if (cell.kind === "driver") {
      if (cell.timing) timed.push(new SlowDriver(net, cell, cell.timing, corner));
      else logic[net] = new Driver(net, cell);
    } else if (cell.kind === "bus") {
      const resisted = cell.pull === "up" || cell.pull === "down";
      logic[net] = new Bus(nets, net, cell, resisted && cell.pullDelay ? corner(cell.pullDelay) : 0, findings);
    } else if (cell.kind === "delay" || (cell.kind === "buffer" && cell.paths?.length)) {
      timed.push(new Delay(nets, net, cell, corner));
    } else if (cell.kind === "write") {
      const timing = cell.clock ? undefined : timings[cell.memory];
      if (timing) timed.push(new MemoryInput(nets, cell, words[cell.memory], timing, findings));
      else storage.push(new WritePort(nets, net, cell, words[cell.memory]));
    } else {
      cell satisfies Gate;
      logic[net] = net;
    }
  }
  formBanks(storage);
  timed.push(...checkElements(nets, findings));
  return { logic: evaluationOrder(netlist).flatMap((net) => logic[net] ?? []), storage, timed, words };
}
