/** Finding the edge connector among the components, and telling which pad is which of its pins. */
import { InputError } from "../../base/errors.js";
import { listed } from "../../base/format.js";
import { BOARD_PORTS } from "../../netlist/connector.js";
import type { Component, ComponentPin, Pinout } from "../../netlist/pcb/circuit-board.js";
import { EDGE_CONNECTORS, type EdgeConnector } from "../../netlist/pcb/edge-connectors.js";
import { MEMORY_TYPES, memoryPinout } from "../../netlist/pcb/memory-pinouts.js";
import { pinLabel } from "./labels.js";
import { highestPad, type Nets, type PinKind, padsOf, type Terminal } from "./nets.js";

interface Pad {
  readonly component: Component;
  readonly pad: string;
}

type Rows = readonly [readonly Pad[], readonly Pad[]];

export interface FoundConnector {
  readonly type: EdgeConnector;
  /** From pin 1 up. */
  readonly pads: readonly Pad[];
  /** Whether each pad has its pin's number. */
  readonly isStandard: boolean;
}

/** Of the 20 pins that every memory has in the same place, so many must agree with a numbering that is not standard. */
const CONVINCING_PINS = 12;
const MAX_CANDIDATES = 8;

/** One memory of each shape. */
const SHAPES: readonly Pinout[] = [24, 28, 32].flatMap((pinCount) => {
  const type = MEMORY_TYPES.find((each) => each.pinCount === pinCount);
  return (["dip", "plcc", "tsop"] as const)
    .map((housing) => type && memoryPinout(type, housing))
    .filter((pins) => pins !== undefined);
});

function numbered(component: Component, from: number, count: number): Pad[] {
  return Array.from({ length: count }, (_, at) => ({ component, pad: `${from + at}` }));
}

/** Whether its pads have the numbers from 1 to `count`. A netlist may leave the open ones out. */
function runsTo(component: Component, count: number, leastHighest = count): boolean {
  const highest = highestPad(component);
  return highest >= leastHighest && highest <= count && padsOf(component).length > count / 2;
}

/** The ways in which one component may hold both rows of contacts. */
function rowsOfOne(component: Component, count: number): Rows[] {
  const pads = runsTo(component, count, count - 1)
    ? numbered(component, 1, count)
    : padsOf(component).map((pad) => ({ component, pad }));
  if (pads.length !== count) return [];
  const alternate = (parity: number): Pad[] => pads.filter((_, at) => at % 2 === parity);
  const along = ({ place }: ComponentPin): number => (place?.xMm ?? 0) + (place?.yMm ?? 0) / 2;
  const onSide = (side: string): Pad[] =>
    component.pins
      .filter(({ place }) => place?.side === side)
      .sort((left, right) => along(left) - along(right))
      .map(({ number }) => ({ component, pad: number }));
  const [first, second] = [pads.slice(0, count / 2), pads.slice(count / 2)];
  return [
    [first, second],
    [first, second.toReversed()],
    [alternate(0), alternate(1)],
    [onSide("front"), onSide("back")],
  ];
}

/** A component as one row of contacts, if it can be one. */
function rowOf(component: Component, count: number): Pad[] | undefined {
  if (runsTo(component, count, count - 1)) return numbered(component, 1, count);
  const pads = padsOf(component);
  if (pads.length === count) return pads.map((pad) => ({ component, pad }));
  const isSecond = pads.length > count / 2 && pads.every((pad) => Number(pad) > count && Number(pad) <= 2 * count);
  return isSecond ? numbered(component, count + 1, count) : undefined;
}

function candidates(components: readonly Component[], type: EdgeConnector): FoundConnector[] {
  const { pinCount } = type;
  const singles = components.flatMap((component) => rowsOfOne(component, pinCount)).slice(0, 4 * MAX_CANDIDATES);
  const halves = components
    .flatMap((component) => [rowOf(component, pinCount / 2) ?? []])
    .filter((row) => row.length > 0)
    .slice(0, MAX_CANDIDATES);
  const pairs = halves.flatMap((first, at) =>
    halves.slice(at + 1).flatMap((second): Rows[] => [
      [first, second],
      [first, second.toReversed()],
    ]),
  );
  return [...singles, ...pairs]
    .filter((rows) => rows.every((row) => row.length === pinCount / 2))
    .flatMap((rows) => [rows, rows.toReversed()])
    .flatMap((rows) => [rows.flat(), rows.flatMap((row) => row.toReversed())])
    .map((pads) => ({ type, pads, isStandard: pads.every(({ pad }, at) => pad === `${at + 1}`) }));
}

/** For each chip that may be a memory: how many of its pins are on the lines of the same name. */
function agreement({ type: { pins }, pads }: FoundConnector, chips: readonly Component[], nets: Nets): number[] {
  const line = (pin: number): unknown => nets.at(pads[pin - 1].component, pads[pin - 1].pad);
  return chips.map((chip) => {
    const same = (own: readonly number[], lines: readonly number[]): number =>
      own.filter((pad, bit) => nets.at(chip, pad) === line(lines[bit])).length;
    const scores = SHAPES.flatMap(({ a, d, vcc, gnd }) =>
      ["cpu", "ppu"].map(
        (side) =>
          same(a.slice(0, 10), pins[`${side}_a`]) +
          same(d, pins[`${side}_d`]) +
          same(vcc, pins.vcc) +
          same(gnd, pins.gnd),
      ),
    );
    return Math.max(...scores);
  });
}

export function findConnector(components: readonly Component[], nets: Nets, fileName: string): FoundConnector {
  const large = components.filter(({ pins }) => pins.length >= 16);
  const chips = large.filter((component) => [24, 28, 32].includes(highestPad(component))).slice(0, 32);
  const scored = EDGE_CONNECTORS.flatMap((type) => candidates(large, type)).map((found) => {
    const scores = agreement(found, chips, nets);
    const total = scores.reduce((sum, score) => sum + score, 0);
    return { found, total, convincing: scores.some((score) => score >= CONVINCING_PINS) };
  });
  scored.sort((left, right) => right.total - left.total || +right.found.isStandard - +left.found.isStandard);
  const best = scored.find(({ convincing }) => convincing) ?? scored.find(({ found }) => found.isStandard);
  if (best) return best.found;
  if (components.length === 0) throw new InputError(`the parts file leaves nothing of ${fileName}`);
  if (scored.length > 0) {
    throw new InputError(
      `${fileName}: the memories fit no way of reading the pads of ${connectorName(scored[0].found)} as a cartridge ` +
        "connector; number the pads as the NESdev wiki does, from 1 to 60 or 72",
    );
  }
  const largest = components.reduce((most, each) => (each.pins.length > most.pins.length ? each : most));
  throw new InputError(
    `${fileName} has no cartridge connector: that is one component with 60 or 72 pads, or two with half as many, ` +
      `and the largest here is ${largest.reference} with ${padsOf(largest).length}`,
  );
}

function connectorName({ pads }: FoundConnector): string {
  return listed([...new Set(pads.map(({ component }) => component.reference))]);
}

function kindOf(signal: string): PinKind | undefined {
  if (signal === "cpu_d" || signal === "ppu_d") return "three-state";
  if (signal === "irq_n") return "open-drain";
  if (signal.startsWith("ciram_")) return "input";
  return signal in BOARD_PORTS || signal === "vcc" || signal === "gnd" ? "output" : undefined;
}

/** The pins that are simulated, each as the console behaves on it. Sound, expansion and lockout pins are left out. */
export function connectorTerminals({ type, pads }: FoundConnector): Terminal[] {
  return Object.entries(type.pins).flatMap(([signal, pins]) => {
    const kind = kindOf(signal);
    return pins.flatMap((pin, bit) =>
      kind ? { ...pads[pin - 1], signal, bit, kind, label: pinLabel(signal, bit, pins.length), onConnector: true } : [],
    );
  });
}

export function connectorNotes(connector: FoundConnector, nets: Nets): string[] {
  const { type, pads, isStandard } = connector;
  const [name, half] = [connectorName(connector), type.pinCount / 2];
  const netOn = (pin: number) => nets.at(pads[pin - 1].component, pads[pin - 1].pad);
  const padOf = (pin: number): string => `${pads[pin - 1].component.reference} pad ${pads[pin - 1].pad}`;
  const notes = [];
  if (!isStandard) {
    const read = [1, 2, half + 1].map((pin) => `${padOf(pin)} for pin ${pin}`);
    notes.push(
      `The pads of ${name} are not numbered as the ${type.console}'s pins. Going by the memories' wiring, we take ` +
        `${listed(read)}. Check that the footprint has them in those places.`,
    );
  }
  const sides = pads.map(({ component, pad }) => component.pins.find(({ number }) => number === pad)?.place?.side);
  if (sides.every(Boolean) && [sides.slice(0, half), sides.slice(half)].some((row) => new Set(row).size > 1)) {
    notes.push(`Pins 1 to ${half} of ${name} are not all on one side of the board, as the console's socket has them.`);
  }
  const { vcc, audio_from_cpu: from, audio_to_rf: to } = type.pins;
  if (vcc.length > 1 && netOn(vcc[0]) !== netOn(vcc[1])) {
    notes.push(`Pins ${listed(vcc.map(String))} of ${name} are not joined. Some Famicoms need that to switch on.`);
  }
  if (from && netOn(from[0]) !== netOn(to[0]) && [from, to].some(([pin]) => netOn(pin).components.size < 2)) {
    notes.push(`Nothing leads from pin ${from} of ${name} to pin ${to}, so a Famicom will be silent.`);
  }
  if (from && [from, to].some(([pin]) => netOn(pin).rail !== undefined)) {
    notes.push(`Pin ${from} or ${to} of ${name} is on a supply rail, so a Famicom will be silent.`);
  }
  return notes;
}
