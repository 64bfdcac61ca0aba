/**
 * The benches that one verification goes through, and what is run on each.
 *
 * Our own boards are also tried with small memories.
 */

import type { Fitting } from "../../models/behaviour.js";
import { KIB, type Standard } from "../../models/board.js";
import { hasBusConflicts, largestFitting } from "../../models/fitting.js";
import { hasSubmapperWith } from "../../models/submappers.js";
import { variantFitting } from "../../models/variants.js";
import { Bench, type Subject } from "../compare/bench.js";
import { Checker } from "../compare/checker.js";
import { DATA_BUS, IRQ, SOUND } from "../compare/difference.js";
import { Catalogue } from "../differences/catalogue.js";
import { search, usualTags } from "./search.js";
import type { Run, Suite, SuitePlan } from "./suite.js";
import { searchTiming } from "./timing-checks.js";

/**
 * Beside the largest: CHR RAM, which shows what a PPU write selects, and for our own boards the wiring of small chips.
 * A board with variants has those instead.
 */
export function otherFittings({ board, spec }: Standard, ours: boolean): Fitting[] {
  if (board.variants)
    return board.variants.slice(1).flatMap((variant) => (ours || !variant.rare ? variantFitting(variant) : []));
  const largest = largestFitting(board, spec);
  const withRam =
    largest.chrRomBytes > 0 && board.capacity(spec).chrRamBytes > 0
      ? [largestFitting(board, spec, { chrRam: true })]
      : [];
  const small = (fitting: Fitting, bytes: number): Fitting => ({
    prgRomBytes: Math.min(fitting.prgRomBytes / 2, 4 * bytes),
    prgRamBytes: bytes > 32 * KIB ? Math.min(fitting.prgRamBytes, 8 * KIB) : 0,
    chrRomBytes: Math.min(fitting.chrRomBytes, bytes),
    chrRamBytes: Math.min(fitting.chrRamBytes, bytes),
    mirroring: "horizontal",
  });
  return ours ? [...withRam, ...[32 * KIB, 128 * KIB].map((bytes) => small(withRam[0] ?? largest, bytes))] : withRam;
}

export type Progress = (done: number, total: number) => void;

interface Findings {
  readonly catalogue: Catalogue;
  readonly notes: string[];
  readonly checkers: Checker[];
  cpuCycles: number;
}

const FIGHTLESS = "Timing and power-up were checked with the PRG ROM kept off the bus in writes.";

/** One search of a suite on one bench. */
interface Pass {
  readonly plan: SuitePlan;
  run(runs: Iterable<Run>, findings: Findings, onRun?: () => void): Checker;
}

/** The whole suite with the largest memories, then less of it with others, and with delays if they are asked for. */
export function passesOf(main: Checker, subject: Subject, tested: readonly string[], plan: SuitePlan): Pass[] {
  const { board, netlist, engine } = subject;
  const briefly: SuitePlan = { ...plan, runs: Math.ceil(plan.runs / 10), depth: "quick" };
  /** A pass that `counts` adds to the coverage of the hardware's cases. */
  const lockStep = (checkerOf: () => Checker, features: readonly string[], by: SuitePlan, counts = false): Pass => ({
    plan: by,
    run(runs, { catalogue }, onRun) {
      const checker = checkerOf();
      if (counts) checker.reach = main.reach;
      // Writes then come through whole, to a board with bus conflicts and to a design that should have none.
      if (checker !== main && (catalogue.has(DATA_BUS) || busConflicts)) checker.bench.blankPrg();
      search(checker, runs, features, catalogue, onRun);
      return checker;
    },
  });
  const checkerOn = (on: Subject, fitting: Fitting) => (): Checker => {
    const bench = new Bench(on, fitting);
    bench.spacesWrites = main.bench.spacesWrites;
    return new Checker(bench, main.rigour);
  };
  const memories = tested.filter((feature) => feature !== SOUND && feature !== IRQ);
  const { fitting } = main.bench;
  const busConflicts = hasBusConflicts(subject, fitting);
  // Against a numbered ROM, no write can set a bit that the numbers lack, nor leave a bank that holds only 0.
  const unspoilt = busConflicts ? [fitting] : [];
  const fittings = [...unspoilt, ...(netlist ? [] : otherFittings(subject, main.rigour === "exact"))];
  // A variant has logic of its own, which takes every bank in every mode to try.
  const onOthers: SuitePlan = board.variants ? { ...briefly, depth: "modes" } : briefly;
  const passes = [
    lockStep(() => main, tested, plan),
    ...fittings.map((other) => lockStep(checkerOn(main.bench.subject, other), memories, onOthers, other === fitting)),
  ];
  if (engine !== "timing") return passes;
  // A fight leaves X in the latch, where no timing can be measured and no reliance on power-up seen.
  const fightless = busConflicts && (netlist ? subject.fightless !== undefined : hasSubmapperWith(board, false));
  const timed = checkerOn(subject, fightless ? { ...fitting, busConflicts: false } : fitting);
  const delayed = netlist ? timed : checkerOn(subject, fitting);
  const timing: Pass = {
    plan: briefly,
    run(runs, { catalogue, notes }, onRun) {
      const checker = timed();
      if (fightless) notes.push(FIGHTLESS);
      notes.push(...searchTiming(checker, runs, catalogue, onRun));
      return checker;
    },
  };
  return [...passes, lockStep(delayed, tested, briefly), timing];
}

export function runPasses(suite: Suite, passes: readonly Pass[], onProgress: Progress | undefined): Findings {
  const catalogue = new Catalogue(usualTags(suite.generators.interrupts));
  const findings: Findings = { catalogue, notes: [], checkers: [], cpuCycles: 0 };
  const total = onProgress ? passes.reduce((sum, { plan }) => sum + suite.count(plan), 0) : 0;
  let done = 0;
  const onRun = onProgress && ((): void => onProgress(++done, total));
  for (const { plan, run } of passes) {
    const checker = run(suite.runs(plan), findings, onRun);
    findings.checkers.push(checker);
    findings.cpuCycles += checker.bench.cpuCycles;
  }
  return findings;
}
