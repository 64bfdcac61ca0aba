/** From Yosys's modules to one flat design. */
import { DesignError, InputError } from "../../base/errors.js";
import type { Bit, YosysCell, YosysModule, YosysPort, YosysWire } from "./json.js";

/** A top module with all its instances expanded. Names inside an instance start with its path: `irq.count`. */
export interface Design {
  readonly name: string;
  readonly ports: readonly YosysPort[];
  readonly wires: readonly YosysWire[];
  readonly cells: readonly YosysCell[];
  readonly memories: YosysModule["memories"];
}

export const MAX_CELLS = 200_000;
const MAX_WIRE_BITS = 4_000_000;
const MAX_NESTING = 100;
const MAX_PLACES_SHOWN = 6;

/** The module named `top`, or else the only one that no other instantiates. */
export function findTop(modules: readonly YosysModule[], top?: string): YosysModule {
  const real = modules.filter((module) => !module.blackBox);
  const list = (some: readonly YosysModule[]): string => [...new Set(some.map((m) => m.sourceName))].sort().join(", ");
  if (real.length === 0) throw new InputError("the design has no module with anything in it");
  if (top !== undefined) {
    const named = real.filter((module) => module.sourceName === top);
    const found = named.find((module) => module.markedTop) ?? named.find((module) => module.name === top) ?? named[0];
    if (!found) throw new InputError(`the design has no module ${top}; give --top one of: ${list(real)}`);
    return found;
  }
  // A module without ports is a test bench.
  const ported = real.filter((module) => module.ports.length > 0);
  const types = new Set(ported.flatMap((module) => module.cells.map((cell) => cell.type)));
  const used = new Set(ported.filter((module) => types.has(module.name)).map((module) => module.sourceName));
  const roots = ported.filter((module) => !used.has(module.sourceName) && module.name[0] !== "$");
  const marked = ported.filter((module) => module.markedTop);
  const candidates = marked.length === 1 ? marked : roots;
  if (candidates.length === 1) return candidates[0];
  const choices = candidates.length > 0 ? candidates : real;
  const places = choices
    .slice(0, MAX_PLACES_SHOWN)
    .flatMap(({ source, sourceName }) => (source?.includes(":") ? `\n${source}: ${sourceName}` : []));
  throw new InputError(
    `the design has ${candidates.length || "no"} top modules; choose with --top: ${list(choices)}${places.join("")}`,
  );
}

class Flattener {
  readonly wires: YosysWire[] = [];
  readonly cells: YosysCell[] = [];
  readonly memories: Map<string, NonNullable<ReturnType<Design["memories"]["get"]>>> = new Map();
  /** For each wire bit, one that it is joined to, or itself. */
  private readonly joined: number[] = [];
  private instances = 0;

  constructor(private readonly modules: ReadonlyMap<string, YosysModule>) {}

  /** Adds an instance of `module`, and returns its ports. */
  add(module: YosysModule, path: readonly string[]): YosysPort[] {
    const prefix = path.map((name) => `${name}.`).join("");
    const numbers = new Map<number, number>();
    const renumber = (bit: Bit): Bit => {
      if (typeof bit !== "number") return bit;
      if (!numbers.has(bit)) numbers.set(bit, this.joined.push(this.joined.length) - 1);
      return numbers.get(bit) as number;
    };
    if (this.cells.length + this.instances++ > MAX_CELLS || this.joined.length > MAX_WIRE_BITS) {
      throw new InputError(
        `${module.source ?? module.sourceName}: the design is too large; the limits are ${MAX_CELLS} cells and ${MAX_WIRE_BITS} wire bits`,
      );
    }
    for (const wire of module.wires)
      this.wires.push({ ...wire, name: prefix + wire.name, bits: wire.bits.map(renumber) });
    for (const [name, shape] of module.memories) this.memories.set(prefix + name, shape);
    for (const cell of module.cells) {
      const connections = mapConnections(cell, renumber);
      const child = this.modules.get(cell.type);
      if (child && !child.blackBox) {
        this.instantiate({ ...cell, connections }, child, [...path, cell.name]);
        continue;
      }
      const { MEMID } = cell.parameters;
      const parameters = MEMID ? { ...cell.parameters, MEMID: prefix + MEMID.replace(/^\\/, "") } : cell.parameters;
      this.cells.push({ ...cell, connections, parameters });
    }
    return module.ports.map((port) => ({ ...port, bits: port.bits.map(renumber) }));
  }

  readonly resolve = (bit: Bit): Bit => {
    if (typeof bit !== "number") return bit;
    let root = bit;
    while (this.joined[root] !== root) root = this.joined[root] = this.joined[this.joined[root]];
    return root;
  };

  private instantiate(cell: YosysCell, child: YosysModule, path: readonly string[]): void {
    if (path.length > MAX_NESTING) {
      throw new DesignError(`${cell.source}: modules are nested more than ${MAX_NESTING} deep, at ${child.sourceName}`);
    }
    const unknown = Object.keys(cell.connections).find((name) => !child.ports.some((port) => port.name === name));
    if (unknown !== undefined && unknown[0] !== "$") {
      throw new DesignError(`${cell.source}: ${child.sourceName} has no port ${unknown} for ${cell.name} to connect`);
    }
    if (Object.keys(cell.connections).length > child.ports.length) {
      throw new DesignError(`${cell.source}: ${cell.name} connects more ports than ${child.sourceName} has`);
    }
    if (unknown !== undefined || Object.keys(cell.parameters).length > 0) {
      throw new DesignError(
        `${cell.source}: the ports or parameters of ${cell.name} are not resolved; run "hierarchy" before write_json`,
      );
    }
    for (const { name, bits, direction } of this.add(child, path)) {
      const outer = Object.hasOwn(cell.connections, name) ? cell.connections[name] : [];
      for (const [index, inside] of bits.slice(0, outer.length).entries()) {
        const outside = outer[index];
        if (typeof inside === "number" && typeof outside === "number") {
          this.joined[this.resolve(inside) as number] = this.resolve(outside) as number;
        } else if (typeof outside === "number") this.tie(cell, outside, inside);
        else if (typeof inside === "number" && direction !== "output") this.tie(cell, inside, outside);
      }
    }
  }

  /** A constant on a port is a driver like any other, since the wire may have more. */
  private tie({ name, source }: YosysCell, wire: number, constant: Bit): void {
    this.cells.push({ name, type: "$buf", parameters: {}, connections: { A: [constant], Y: [wire] }, source });
  }
}

function mapConnections({ connections }: YosysCell, map: (bit: Bit) => Bit): YosysCell["connections"] {
  return Object.fromEntries(Object.entries(connections).map(([port, bits]) => [port, bits.map(map)]));
}

export function flatten(modules: readonly YosysModule[], top: YosysModule): Design {
  const flattener = new Flattener(new Map(modules.map((module) => [module.name, module])));
  const ports = flattener.add(top, []);
  const resolved = <W extends YosysWire>(wire: W): W => ({ ...wire, bits: wire.bits.map(flattener.resolve) });
  return {
    name: top.sourceName,
    ports: ports.map(resolved),
    wires: flattener.wires.map(resolved),
    cells: flattener.cells.map((cell) => ({ ...cell, connections: mapConnections(cell, flattener.resolve) })),
    memories: flattener.memories,
  };
}
