/** Where each piece of a netlist's state lives in the one state array. */
import { chipOutputs, evaluationOrder, operands } from "../../netlist/graph.js";
import { type CellOf, clockOf, holdsState, isIn, type Net, type Netlist } from "../../netlist/ir.js";

export class Layout {
  /** The slot of each input, register, latch and timed part, and of the level that an open bus keeps. */
  readonly slots = new Map<Net, number>();
  /** For each clock, its level as last acted on. Only code that loops until the state settles uses these. */
  readonly clockSlots = new Map<Net, number>();
  /** For each watchdog, the tick of its last edge. */
  readonly edgeTimeSlots = new Map<Net, number>();
  /** The first slot of each memory that is not a chip. Chips have byte arrays of their own. */
  readonly memorySlots = new Map<number, number>();
  readonly slotCount: number;
  readonly order: readonly Net[];
  /** For each net, the cells whose values follow it at once. A cell that holds state is not among them. */
  readonly followers: readonly (readonly Net[])[];
  readonly chipOutputs: ReadonlySet<Net>;
  /** The cells that every routine looks through, so that it need not look through all. */
  readonly stateful: readonly Net[];
  readonly openBuses: readonly Net[];
  readonly delays: readonly (readonly [Net, CellOf<"delay">])[];
  readonly readPorts: readonly Net[];
  readonly writePorts: readonly CellOf<"write">[];

  constructor(readonly netlist: Netlist) {
    this.chipOutputs = new Set(chipOutputs(netlist));
    this.order = evaluationOrder(netlist);
    const followers = netlist.cells.map((): Net[] => []);
    for (const [net, cell] of netlist.cells.entries()) {
      if (!holdsState(cell)) for (const input of operands(cell)) followers[input].push(net);
    }
    this.followers = followers;
    let next = 0;
    for (const [net, cell] of netlist.cells.entries()) {
      if (!isIn(cell, "logic", "write") || (cell.kind === "bus" && cell.pull === "keep")) this.slots.set(net, next++);
    }
    for (const [net, cell] of netlist.cells.entries()) {
      const clock = clockOf(cell);
      if (clock !== undefined && !this.clockSlots.has(clock)) this.clockSlots.set(clock, next++);
      if (cell.kind === "watchdog") this.edgeTimeSlots.set(net, next++);
    }
    for (const [index, memory] of netlist.memories.entries()) {
      if (memory.role) continue;
      this.memorySlots.set(index, next);
      next += 2 ** memory.addressBits;
    }
    this.slotCount = next;
    const { cells } = netlist;
    this.stateful = [...cells.keys()].filter((net) => !isIn(cells[net], "input", "logic"));
    this.openBuses = [...this.slots.keys()].filter((net) => cells[net].kind === "bus");
    this.delays = cells.flatMap((cell, net) => (cell.kind === "delay" ? [[net, cell] as const] : []));
    this.readPorts = [...cells.keys()].filter((net) => cells[net].kind === "read");
    this.writePorts = cells.filter((cell) => cell.kind === "write");
  }

  slot(net: Net): number {
    return this.slots.get(net) as number;
  }
}
