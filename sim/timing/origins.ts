/** Following an X back to where it came from. */
import type { Cell, CellOf, Net } from "../../netlist/ir.js";
import { dottedName, partName } from "./names.js";
import type { Nets } from "./nets.js";

export enum Cause {
  unset,
  unwritten,
  settling,
  fight,
  floating,
  oscillating,
}

const CAUSES = 8;

/** An origin is a net and a cause in one integer, so that a register can keep it. */
export function originAt(net: Net, cause: Cause): number {
  return net * CAUSES + cause;
}

export function causeOf(origin: number): Cause {
  return origin % CAUSES;
}

export function netOf(origin: number): Net {
  return Math.floor(origin / CAUSES);
}

function wordKey(memory: number, address: number): number {
  return memory * 2 ** 32 + address;
}

/** Notes where the X in a word came from, if it was a fight. Without `origin`, the word holds no X. */
export function noteWord(nets: Nets, memory: number, address: number, origin?: number): void {
  if (nets.lookingAhead) return;
  if (origin !== undefined && causeOf(origin) === Cause.fight) nets.foughtWords.set(wordKey(memory, address), origin);
  else if (nets.foughtWords.size > 0) nets.foughtWords.delete(wordKey(memory, address));
}

/** The origin's name, and the same in words that follow "the X comes from". */
export function describeOrigin({ netlist, unknown }: Nets, origin: number): { origin: string; words: string } {
  const cell = netlist.cells[netOf(origin)];
  const memory = cell.kind === "read" ? netlist.memories[cell.memory] : undefined;
  const part = memory && partName(netlist, memory.scope) + (memory.role ? "" : `.${memory.name}`);
  const name = part ?? dottedName(netlist, netOf(origin));
  const words = {
    [Cause.unset]: unknown[netOf(origin)]
      ? `${name}, which has not been set since power-up`
      : `${name} before it was first set; set it sooner`,
    [Cause.unwritten]: `a word of ${name} to which nothing known has been written`,
    [Cause.settling]: `${name} before it had settled`,
    [Cause.fight]: `a fight on ${name}`,
    [Cause.floating]: `${name}, which nothing drives`,
    [Cause.oscillating]: `${name}, which oscillated`,
  }[causeOf(origin)];
  return { origin: name, words };
}

/** Walks back from the unknown ones among the bits `mask` of `start`, along one path. */
export function findOrigin(nets: Nets, start: Net, mask = -1): number {
  const { value, unknown, cells } = nets;
  let net = start;
  let bits = mask;
  // Only a loop through delays could make the walk longer than the netlist.
  for (let steps = 0; steps < cells.length; steps++) {
    const cell: Cell = cells[net];
    bits &= unknown[net];
    let next: Net;
    switch (cell.kind) {
      case "register":
      case "latch":
        return nets.origin[net];
      case "buffer":
      case "delay":
      case "watchdog":
        next = cell.input;
        break;
      case "slice":
        next = cell.input;
        bits <<= cell.lsb;
        break;
      case "unary":
        next = cell.input;
        if (cell.operator !== "not") bits = -1;
        break;
      case "binary":
        if (cell.operator !== "and" && cell.operator !== "or" && cell.operator !== "xor") bits = -1;
        next = unknown[cell.left] & bits ? cell.left : cell.right;
        break;
      case "concat":
        next = cell.parts[0];
        for (let part = 1; part < cell.parts.length && (unknown[next] & bits) === 0; part++) {
          bits >>= cells[next].widthBits;
          next = cell.parts[part];
        }
        break;
      case "mux":
        next = unknown[cell.select] ? cell.select : cell.choices[value[cell.select]];
        if (unknown[cell.select]) bits = -1;
        break;
      case "read":
        if (nets.seen[net]) return originAt(net, Cause.settling);
        if (unknown[cell.address] === 0)
          return nets.foughtWords.get(wordKey(cell.memory, value[cell.address])) ?? originAt(net, Cause.unwritten);
        next = cell.address;
        bits = -1;
        break;
      case "driver":
        next = cell.enable;
        bits = -1;
        break;
      case "bus": {
        const source = doubtfulDriver(nets, cell, bits);
        if (source === undefined) return originAt(net, isDriven(nets, cell, bits) ? Cause.fight : Cause.floating);
        next = source;
        break;
      }
      default:
        cell satisfies CellOf<"input" | "constant" | "write" | "oscillator">;
        return originAt(net, Cause.floating);
    }
    if ((unknown[next] & bits) === 0) return originAt(net, nets.onLoop[net] ? Cause.oscillating : Cause.settling);
    net = next;
  }
  return originAt(net, Cause.oscillating);
}

function isDriven(nets: Nets, bus: CellOf<"bus">, bits: number): boolean {
  for (const driver of bus.drivers) if (nets.value[driver] & bits) return true;
  return false;
}

/** A driver that may or may not be on, or the unknown value of one that is or that open bus has kept. */
function doubtfulDriver(nets: Nets, bus: CellOf<"bus">, bits: number): Net | undefined {
  const kept = bus.pull === "keep" && !isDriven(nets, bus, bits);
  for (const driver of bus.drivers) if (nets.unknown[driver] & bits) return driver;
  for (const driver of bus.drivers) {
    const { value } = nets.cells[driver] as CellOf<"driver">;
    if (nets.unknown[value] & bits & (kept ? -1 : nets.value[driver])) return value;
  }
  return undefined;
}
