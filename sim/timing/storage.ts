/** Registers, latches and the ports of small memories. They all take their new values at the end of a round. */
import type { CellOf, Edge, Net } from "../../netlist/ir.js";
import type { Code, Element } from "./code.js";
import type { MemoryContents } from "./memory-contents.js";
import { type Nets, WORD_BITS } from "./nets.js";
import { Cause, causeOf, findOrigin, noteWord } from "./origins.js";

/** Whether a clock made its edge in the two-state simulation, and whether that is in doubt. */
const [MADE, DOUBTFUL] = [1, 2];

/** Looks at `clock` on behalf of `owner`, and returns MADE and DOUBTFUL. A clock that is X may hide any edge. */
function takeEdge(nets: Nets, owner: Net, clock: Net, edge: Edge): number {
  const idle = edge === "rising" ? 0 : 1;
  const was = nets.seen[owner] ^ idle;
  const wasUnknown = nets.seenUnknown[owner];
  const now = nets.value[clock] ^ idle;
  const nowUnknown = nets.unknown[clock];
  nets.seen[owner] = now ^ idle;
  nets.seenUnknown[owner] = nowUnknown;
  if (!nets.clocked) return 0;
  return (now > was ? MADE : 0) | (nowUnknown || (wasUnknown && now === 1) ? DOUBTFUL : 0);
}

/** A register, or a latch, which is a register with one override and no clock. */
export class Storage implements Element {
  readonly inputs: readonly Net[];
  readonly idleInputs: readonly Net[];
  place = 0;
  private readonly clock: Net;
  private readonly edge: Edge;
  private readonly d: Net;
  /** Pairs of a condition and a value, the weakest first. */
  private readonly overrides: Int32Array;
  /** The registers for which its code acts: itself and the next few, or none if an earlier one acts for it. */
  private readonly bank: Storage[] = [this];
  private value = 0;
  private unknown = 0;
  /** The net that made the new value unknown, or -1 where the X is the one that was there. */
  private unknownSource = -1;

  constructor(
    private readonly nets: Nets,
    private readonly net: Net,
    cell: CellOf<"register" | "latch">,
  ) {
    const isLatch = cell.kind === "latch";
    const overrides = isLatch ? [{ when: cell.enable, value: cell.d }] : cell.overrides;
    this.overrides = Int32Array.from(overrides.toReversed().flatMap(({ when, value }) => [when, value]));
    this.clock = isLatch ? -1 : cell.clock;
    this.edge = isLatch ? "rising" : cell.edge;
    this.d = cell.d;
    this.inputs = [...overrides.map(({ when }) => when), ...(isLatch ? [] : [cell.clock])];
    this.idleInputs = [...overrides.map(({ value }) => value), cell.d];
  }

  /** A clock that is X from power-up may make an edge with no event to show for it. */
  start(): void {
    if (this.clock >= 0 && this.nets.unknown[this.clock] !== 0) this.evaluate();
  }

  /** Takes `next` into its bank, if they have the same clock and nothing else that sets them. */
  enlist(next: Storage): boolean {
    const isAlike = next.clock === this.clock && next.edge === this.edge;
    if (!isAlike || this.overrides.length + next.overrides.length > 0) return false;
    this.bank.push(next);
    next.bank.length = 0;
    return true;
  }

  /** While its clock and conditions are known, it just takes one input or none. `evaluate` has the other cases. */
  code(code: Code): string {
    const { net, clock, overrides, place, bank } = this;
    if (bank.length === 0) return code.evaluate(this);
    const doubts = clock < 0 ? [] : [`U[${clock}]`, `seenUnknown[${net}]`];
    const looks = bank.map((register) => `seen[${register.net}] = now;`).join(" ");
    const look = clock < 0 ? "" : `const was = seen[${net}], now = V[${clock}]; ${looks}`;
    const loads = bank.map((register) => register.loadCode(code, register.d)).join("\n");
    let choice = clock < 0 ? "" : `if (now ${this.edge === "rising" ? ">" : "<"} was) { ${loads} }`;
    if (overrides.length > 0) choice = `{ ${code.setSensitive(place, false)} ${choice} }`;
    for (let at = 0; at < overrides.length; at += 2) {
      const when = code.level(overrides[at]);
      const load = this.loadCode(code, overrides[at + 1]);
      doubts.push(when.u);
      choice = `if (${when.v} !== 0) { ${code.setSensitive(place, true)} ${load} } else ${choice}`;
    }
    const done = `w &= ${~bank.reduce((bits, register) => bits | (1 << register.place), 0)};`;
    return `if ((${doubts.join(" | ")}) !== 0 || starting) ${code.evaluate(this)} else { ${look} ${choice} ${done} }`;
  }

  evaluate(): void {
    const { nets, net, overrides } = this;
    this.value = nets.value[net];
    this.unknown = nets.unknown[net];
    this.unknownSource = -1;
    const edge = this.clock < 0 ? 0 : takeEdge(nets, net, this.clock, this.edge);
    if (edge !== 0) this.load(this.d, this.clock, edge & MADE, edge & DOUBTFUL);
    let isOpen = this.clock >= 0 && nets.unknown[this.clock] !== 0;
    for (let at = 0; at < overrides.length; at += 2) {
      const when = overrides[at];
      if (nets.is(when, 0)) continue;
      this.load(overrides[at + 1], when, nets.value[when], nets.unknown[when]);
      isOpen = true;
    }
    nets.setSensitive(this.place, isOpen);
    const source = this.unknownSource;
    if (this.unknown !== 0 && source >= 0 && nets.unknown[source]) this.noteOrigin(source, this.unknown);
    nets.commit(net, this.value, this.unknown);
  }

  /** Bits that were X already keep their origin, unless a fight has spoilt the write that was to set them. */
  noteOrigin(source: Net, unknown: number): void {
    const { nets, net } = this;
    const origin = findOrigin(nets, source);
    if (unknown & ~nets.unknown[net] || causeOf(origin) === Cause.fight) nets.origin[net] = origin;
  }

  private loadCode(code: Code, source: Net): string {
    const { v, u } = code.level(source);
    return `v = ${v}; u = ${u}; if (u !== 0) ${code.name(this)}.noteOrigin(${source}, u); ${code.commit(this.net)}`;
  }

  private load(source: Net, control: Net, made: number, doubtful: number): void {
    const { value, unknown } = this.nets;
    const doubt = doubtful ? this.unknown | unknown[source] | (this.value ^ value[source]) : unknown[source];
    if (doubt & ~(doubtful ? this.unknown : 0)) this.unknownSource = doubtful && unknown[control] ? control : source;
    this.unknown = doubt;
    if (made) this.value = value[source];
  }
}

/** Lets neighbours in one word of `Nets.waiting` share the look at their clock. */
export function formBanks(elements: readonly Element[]): void {
  let first: Storage | undefined;
  for (const [index, element] of elements.entries()) {
    if (!(element instanceof Storage)) first = undefined;
    else if (index % WORD_BITS === 0 || !first?.enlist(element)) first = element;
  }
}

export class ReadPort implements Element {
  readonly inputs: readonly Net[];

  constructor(
    private readonly nets: Nets,
    private readonly net: Net,
    private readonly cell: CellOf<"read">,
    private readonly words: MemoryContents,
  ) {
    this.inputs = [cell.address, ...words.writePorts];
  }

  code(code: Code): string {
    return code.evaluate(this);
  }

  evaluate(): void {
    const { nets, words } = this;
    words.read(nets.value[this.cell.address], nets.unknown[this.cell.address]);
    nets.set(this.net, words.readValue, words.readUnknown);
  }
}

export class WritePort implements Element {
  readonly inputs: readonly Net[];

  constructor(
    private readonly nets: Nets,
    private readonly net: Net,
    private readonly cell: CellOf<"write">,
    private readonly words: MemoryContents,
  ) {
    this.inputs = [cell.enable, cell.address, cell.data, ...(cell.clock ? [cell.clock.net] : [])];
  }

  code(code: Code): string {
    return code.evaluate(this);
  }

  evaluate(): void {
    const { nets, net, words } = this;
    const { value, unknown } = nets;
    const { clock, enable, address, data } = this.cell;
    const edge = clock ? takeEdge(nets, net, clock.net, clock.edge) : MADE;
    if (edge === 0 || nets.is(enable, 0)) return;
    const made = (edge & MADE & value[enable]) !== 0;
    const certain = (edge & DOUBTFUL) === 0 && unknown[enable] === 0;
    noteWord(nets, this.cell.memory, value[address], unknown[data] ? findOrigin(nets, data) : undefined);
    if (words.write(value[address], unknown[address], value[data], unknown[data], made, certain)) nets.wake(net);
  }
}
