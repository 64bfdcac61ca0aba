/**
 * Generates `FetchTurns.isSteady`. A board that watches the PPU shares some state between the two buses, but for most
 * of a line nothing moves that state: a scanline counter waits for the line's end. The test works out one tile's
 * fetches and one CPU cycle of each kind, each from the present state and without storing anything. It passes if the
 * shared state never moves, and all that this depends on ends as it began. Then the same holds for the next tile or
 * cycle, and so for any number of them in any order.
 */
import { maskOf, type Net } from "../../netlist/ir.js";
import type { Edge, Edges } from "./edges.js";
import { type Expr, isConstant } from "./expressions.js";
import { Parts, sourcesOf } from "./footprint.js";
import type { Layout } from "./layout.js";
import type { Routine } from "./routine.js";

/** The test's one parameter: the level of PPU A12 in the tile's pattern fetches. */
export const PATTERN_A12 = "a12";

export interface Traffic {
  /** A tile's four turns, and the kinds of CPU cycle. */
  readonly turns: readonly (readonly Edge[])[];
  readonly cycles: readonly (readonly Edge[])[];
  /** The state that one side writes and the other touches. */
  readonly shared: Parts;
  /** All the state that either side writes. */
  readonly written: ReadonlySet<number>;
}

/**
 * The test's body, or undefined if it cannot pass, as when the shared state depends on addresses or bytes. The routines
 * that `begin` makes must share their expressions.
 */
export function steadyTest(begin: () => Routine, layout: Layout, edges: Edges, traffic: Traffic): string[] | undefined {
  const { turns, cycles, shared, written } = traffic;
  const tile = begin();
  const { x, values: start } = tile.state;
  const routines = [...turns.map(() => tile), ...cycles.map(begin)];
  const steps = [...turns, ...cycles].map((sequence, index) => {
    for (const edge of sequence) edges.play(routines[index], edge);
    return routines[index].state.values;
  });
  if (routines.some(({ loops }) => loops)) return undefined;
  const afterTile = steps.slice(turns.length - 1);
  const nets = new Map([...layout.slots].map(([net, slot]) => [slot, net]));

  /** One term for each of the `moments`, or for each of them and each bit if only some bits count. */
  const unchanged = (net: Net, bits: number, moments: readonly (readonly Expr[])[]): Expr[] => {
    const { widthBits } = start[net];
    const all = (bits & maskOf(widthBits)) === maskOf(widthBits);
    const lsbs = all ? [0] : [...Array(widthBits).keys()].filter((bit) => (bits >> bit) & 1);
    const part = (values: readonly Expr[], lsb: number): Expr => x.slice(values[net], lsb, all ? widthBits : 1);
    return moments.flatMap((values) => lsbs.map((lsb) => x.binary("eq", part(values, lsb), part(start, lsb))));
  };

  const terms = new Set<Expr>();
  const covered = new Parts();
  for (let [due, moments] = [shared, steps]; due.size > 0; moments = afterTile) {
    for (const [slot, bits] of due) {
      const net = nets.get(slot);
      // An open bus's slot is not its level.
      if (net === undefined || layout.netlist.cells[net].kind === "bus") return undefined;
      for (const term of unchanged(net, bits, moments)) terms.add(term);
    }
    covered.addAll(due);
    const { parts, parameters } = sourcesOf(terms);
    if ([...parameters].some((name) => name !== PATTERN_A12)) return undefined;
    due = new Parts([...parts].filter(([part, bits]) => written.has(part) && bits & ~(covered.get(part) ?? 0)));
  }
  const steady = [...terms].reduce((a, b) => x.and(a, b), x.constant(1, 1));
  return isConstant(steady, 0) ? undefined : tile.finishAsTest(steady);
}
