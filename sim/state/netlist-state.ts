/** What a netlist holds between two bus events, under the names that its waveform uses. It suits both netlist engines. */
import { isIn, type Net, type Netlist } from "../../netlist/ir.js";
import { tracedScopePath } from "../socket.js";
import { checksumOf } from "./file.js";
import { packWords, type Section, StateError, type Values } from "./section.js";

export interface NetlistState {
  /** Of each input, register, latch, timed part and open bus. */
  readonly levels: ReadonlyMap<Net, number>;
  /** The words of each memory that can be written, by its index. */
  readonly memories: ReadonlyMap<number, ArrayLike<number>>;
  /** For a watchdog, the ticks since its input moved. For an oscillator, the tick of its next edge. */
  readonly ticks: ReadonlyMap<Net, number>;
}

/** Gives each thing a dotted name. Where several have the same, the later ones are numbered. */
function namer(netlist: Netlist): (scope: number, name: string) => string {
  const uses = new Map<string, number>();
  return (scope, name) => {
    const dotted = [...tracedScopePath(netlist, scope), name].join(".");
    const use = (uses.get(dotted) ?? 0) + 1;
    uses.set(dotted, use);
    return use === 1 ? dotted : `${dotted}#${use}`;
  };
}

export function heldNets(netlist: Netlist): Map<Net, string> {
  const nameOf = namer(netlist);
  const names = new Map<Net, string>();
  for (const [scope, { signals }] of netlist.scopes.entries()) {
    for (const { net, name } of signals)
      if (netlist.cells[net].scope === scope && !names.has(net)) names.set(net, name);
  }
  return new Map(
    netlist.cells.flatMap((cell, net): [Net, string][] => {
      const holds = !isIn(cell, "logic", "write") || (cell.kind === "bus" && cell.pull === "keep");
      return holds ? [[net, nameOf(cell.scope, names.get(net) ?? cell.kind)]] : [];
    }),
  );
}

/** A memory chip goes by its role. */
export function writableMemories(netlist: Netlist): Map<number, string> {
  const nameOf = namer(netlist);
  const written = new Set(netlist.cells.flatMap((cell) => (cell.kind === "write" ? cell.memory : [])));
  return new Map(
    netlist.memories.flatMap(({ role, scope, name }, index): [number, string][] =>
      written.has(index) || role?.endsWith("ram") ? [[index, role ?? nameOf(scope, name)]] : [],
    ),
  );
}

const APART_FROM_LOGIC = ["source", "paths", "timing", "pullDelay"];

/** Stands for the logic, whatever files it came from and whatever its delays. */
function fingerprint({ cells, memories }: Netlist): string {
  const sizes = memories.map(({ addressBits, widthBits, contents }) => [addressBits, widthBits, contents]);
  const logic = cells.map((cell) => Object.entries(cell).filter(([key]) => !APART_FROM_LOGIC.includes(key)));
  return checksumOf([logic, sizes]);
}

export function netlistValues(netlist: Netlist, { levels, memories, ticks }: NetlistState): Values {
  const names = heldNets(netlist);
  const byName = (numbers: ReadonlyMap<Net, number>): Values =>
    Object.fromEntries([...numbers].map(([net, value]) => [names.get(net), value]));
  const contents = [...writableMemories(netlist)].map(([index, name]) => [
    name,
    packWords(memories.get(index) ?? [], netlist.memories[index].widthBits),
  ]);
  const circuit = fingerprint(netlist);
  return { circuit, signals: byName(levels), timers: byName(ticks), memories: Object.fromEntries(contents) };
}

/** With `sameCircuit`, the state must be of this very logic. Our own boards go by names alone, and so may be reworked. */
export function readNetlistState(netlist: Netlist, from: Section, sameCircuit: boolean): NetlistState {
  if (from.has("model")) {
    throw new StateError(`${from.fileName} was saved on the behavioural engine, and only that engine can load it`);
  }
  if (sameCircuit && from.text("circuit") !== fingerprint(netlist)) {
    throw new StateError(
      `${from.fileName} is a state of another design: the logic in the cartridge is not what it was saved with; ` +
        "give the same --dut, --pcb or --pal, or use --fast-forward",
    );
  }
  const [signals, timers, contents] = ["signals", "timers", "memories"].map((name) => from.section(name));
  const held = [...heldNets(netlist)];
  const timed = held.filter(([net]) => isIn(netlist.cells[net], "timer"));
  const memories = [...writableMemories(netlist)].map(([index, name]): [number, number[]] => {
    const { widthBits, addressBits } = netlist.memories[index];
    return [index, contents.words(name, widthBits, 2 ** addressBits)];
  });
  return {
    levels: new Map(held.map(([net, name]) => [net, signals.bits(name, netlist.cells[net].widthBits)])),
    memories: new Map(memories),
    ticks: new Map(timed.map(([net, name]) => [net, timers.real(name)])),
  };
}
