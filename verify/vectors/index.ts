/** Test vectors: whole accesses, each with what every sound chip does with it. docs/export.md describes the format. */
import fc from "fast-check";
import type { Fitting, Spec } from "../../models/behaviour.js";
import type { Board } from "../../models/board.js";
import { largestFitting, memorySizes, withRamSelects } from "../../models/fitting.js";
import type { MemoryRole } from "../../netlist/ir.js";
import type { BusStep } from "../../sim/script/steps.js";
import { IRQ, SOUND } from "../compare/difference.js";
import { Generators } from "../generate/arbitraries.js";
import { wait } from "../generate/interrupts.js";
import { setUpOf } from "../generate/latches.js";
import { type Program, ppuRead } from "../generate/steps.js";
import { tours } from "../generate/tours.js";
import { Recording, type VectorStep } from "./record.js";

export type { VectorStep } from "./record.js";

export interface VectorTest {
  readonly name: string;
  /** The named hardware cases that it reaches. */
  readonly cases: readonly string[];
  readonly steps: readonly VectorStep[];
}

export interface Vectors {
  readonly format: "cartscope-vectors";
  readonly version: 1;
  readonly board: string;
  readonly spec: Spec;
  /** The size in bytes of each memory that is fitted. */
  readonly memories: Partial<Record<MemoryRole, number>>;
  /** The solder pad, on a board that has one. */
  readonly mirroring: Fitting["mirroring"];
  /** Present if the PRG RAM has no second select. */
  readonly oneRamSelect?: true;
  readonly tests: readonly VectorTest[];
}

export interface VectorOptions {
  /** Default `latest`. */
  readonly spec?: Spec;
  /** Fit CHR RAM in place of CHR ROM. */
  readonly chrRam?: boolean;
  /** Fit a PRG RAM that has /CE and no +CE. */
  readonly oneRamSelect?: boolean;
}

const SEED = 1;
const STEPS_PER_TEST = 500;
/** So many random programs are always kept, and up to the second number are tried for cases that are still missing. */
const RANDOM_RUNS = { kept: 12, tried: 400 } as const;

/** A line in a few reads: a run with A13 high, then one rise of A12 after a long low. */
const SHORT_LINE = [0x2000, 0x2001, 0x23c0, 0x2002, 0x0000, 0x1000, 0x0008].map(ppuRead);

function withShortLines(steps: readonly BusStep[]): BusStep[] {
  return steps.flatMap((step) => (step.kind === "scanlines" ? new Array(step.lines).fill(SHORT_LINE).flat() : [step]));
}

/** The cases that vectors can show. Sound is not among them, since its phase is undocumented. */
export function vectorCases({ behaviour }: Board, spec: Spec): string[] {
  const unheard = behaviour.soundCases?.(spec) ?? [];
  return behaviour.cases(spec).filter((name) => !unheard.includes(name));
}

/** Counts that go through every bit of the counter. */
function longCounts({ interrupts }: Generators): Program[] {
  const { recipe, unit } = interrupts;
  if (recipe.length === 0) return [];
  const counts = unit === "lines" ? 1 : recipe.length - 1;
  const values = unit === "lines" ? [0xaa, 0x55] : [0x01, 0xff];
  const start = (value: number): BusStep[] => interrupts.start(new Array(counts).fill(value));
  return values.map((value) => ({ feature: IRQ, steps: () => interrupts.resolve([...start(value), wait("long", 1)]) }));
}

export function createVectors(board: Board, { spec = "latest", chrRam, oneRamSelect }: VectorOptions = {}): Vectors {
  const fitting = withRamSelects(board, largestFitting(board, spec, { chrRam }), oneRamSelect);
  const generators = new Generators(board, spec);
  const setUp = setUpOf(
    generators,
    generators.registers.filter(({ feature }) => feature !== SOUND),
  );
  const recordings: [kind: string, Recording][] = [];
  const start = (cold?: boolean): Recording => new Recording({ board, spec }, fitting, cold ? [] : setUp);
  const record = (recording: Recording, { steps }: Program): Recording => {
    for (const step of withShortLines(steps())) recording.add(step);
    return recording;
  };

  // Most tours are shorter than the set-up, so neighbours share one.
  for (const tour of tours(generators, "quick")) {
    const kind = tour.cold ? "from power-up" : (tour.feature ?? "banks");
    const [lastKind, last] = recordings.at(-1) ?? [];
    if (last && kind === lastKind && !last.copies.irqInDoubt && last.steps.length < STEPS_PER_TEST) record(last, tour);
    else recordings.push([kind, record(start(tour.cold), tour)]);
  }
  for (const program of longCounts(generators)) recordings.push(["long count", record(start(), program)]);

  const wanted = vectorCases(board, spec);
  const missing = (): string[] => wanted.filter((name) => !recordings.some(([, { reached }]) => reached.has(name)));
  const sources = [
    generators.mixed,
    ...[...generators.focused].flatMap(([name, steps]) => (name === SOUND ? [] : [steps])),
  ];
  for (let run = 0; run < RANDOM_RUNS.kept || (missing().length > 0 && run < RANDOM_RUNS.tried); run++) {
    const steps = (): BusStep[] => fc.sample(sources[run % sources.length], { seed: SEED + run, numRuns: 1 })[0];
    const recording = record(start(), { steps });
    if (run < RANDOM_RUNS.kept || missing().some((name) => recording.reached.has(name)))
      recordings.push(["random", recording]);
  }

  const tests = recordings.map(([kind, { reached, steps }], index) => ({
    name: `${index + 1}: ${kind}`,
    cases: wanted.filter((name) => reached.has(name)),
    steps,
  }));
  const memories = Object.fromEntries(Object.entries(memorySizes(fitting)).filter(([, sizeBytes]) => sizeBytes > 0));
  return {
    format: "cartscope-vectors",
    version: 1,
    board: board.id,
    spec,
    memories,
    mirroring: fitting.mirroring,
    ...(fitting.oneRamSelect && { oneRamSelect: true }),
    tests,
  };
}

/** JSON with one step on each line, so that it can be read and compared. */
export function vectorsText({ tests, ...head }: Vectors): string {
  const fields = Object.entries(head).map(([key, value]) => `  "${key}": ${JSON.stringify(value)},`);
  const texts = tests.map(({ steps, ...test }) => {
    const lines = steps.map((step) => `      ${JSON.stringify(step)}`);
    return `    ${JSON.stringify(test).slice(0, -1)},"steps":[\n${lines.join(",\n")}\n    ]}`;
  });
  return ["{", ...fields, '  "tests": [', texts.join(",\n"), "  ]", "}", ""].join("\n");
}
