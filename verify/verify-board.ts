/** Verifying one design against one board and spec, with a verdict for each feature. */
import { listed, slug } from "../base/format.js";
import type { Dut } from "../designs/dut.js";
import type { Standard } from "../models/board.js";
import { boards } from "../models/boards.js";
import { largestFitting } from "../models/fitting.js";
import { Bench, type Subject } from "./compare/bench.js";
import { Checker, type Rigour } from "./compare/checker.js";
import {
  CHR_BANKS,
  CONSECUTIVE_WRITES,
  DATA_BUS,
  ELECTRICAL,
  featuresOf,
  IRQ,
  MIRRORING,
  POWER_UP,
  PRG_BANKS,
  PRG_RAM,
  SOUND,
  TIMING,
} from "./compare/difference.js";
import type { Counterexample } from "./counterexample/failure.js";
import { ConditionWatcher, type DesignCoverage } from "./explore/coverage.js";
import { explore } from "./explore/explore.js";
import { UNSETTLED_REMARK, unsettledFeatures } from "./generate/latches.js";
import { unloadedFeatures } from "./generate/loading.js";
import { isSerial } from "./generate/steps.js";
import { checkConsecutiveWrites } from "./search/consecutive-writes.js";
import { type Likeness, Likenesses } from "./search/likeness.js";
import { type Progress, passesOf, runPasses } from "./search/passes.js";
import { type Shard, Suite, type SuitePlan } from "./search/suite.js";
import { variantNotes } from "./variant-notes.js";
import { addRemark, isAccepted, type Verdict, withDifferences } from "./verdict.js";
import { applyWaivers, type Waiver } from "./waivers.js";

export const DEFAULT_SEED = 1;
export const DEFAULT_RUNS = 400;

/** What to do about `missedCases`, as lines. */
export const MISSED_CASE_ADVICE = [
  "The behaviour's cases() lists this, but no run made its model call reach() with that name, so it is untested.",
  "Check that both spell it alike, and that registers() has the registers and edges that lead to it.",
  "If it is only rare, raise --runs. Otherwise take it out of cases(), and test it with a bus script.",
];

export interface Settings {
  readonly seed?: number;
  /** How many random runs follow the fixed tours. With fewer than the default, a case that is missed is no failure. */
  readonly runs?: number;
  /** Hold a user's design to our choices on undocumented points too. */
  readonly strict?: boolean;
  readonly shard?: Shard;
  readonly waivers?: readonly Waiver[];
  /** Outputs that the design lacks. */
  readonly unmapped?: readonly string[];
  /** Search this feature alone. */
  readonly only?: string;
  readonly tiedInputs?: Dut["tiedInputs"];
  readonly onProgress?: Progress;
}

export interface BoardResult extends Likeness {
  readonly ok: boolean;
  readonly verdicts: readonly Verdict[];
  readonly notes: readonly string[];
  /** How often each named hardware case was reached. */
  readonly coverage: Readonly<Record<string, number>>;
  /** The cases that were never reached, if the run was a whole one in which every feature was searched to the end. */
  readonly missedCases: readonly string[];
  /** For a user's design: its own conditions, and those that never changed. */
  readonly designCoverage?: DesignCoverage;
  readonly cpuCycles: number;
  /** Set where there are more shards than runs, and this one got none. */
  readonly emptyShard?: true;
}

/** The outputs on which each feature shows. Without the first, nothing can be said of it. */
const FEATURE_PINS: Readonly<Record<string, readonly string[]>> = {
  [PRG_BANKS]: ["prg_a", "prg_ce_n"],
  [PRG_RAM]: ["ram_ce_n", "ram_ce", "prg_a"],
  [CHR_BANKS]: ["chr_a", "chr_ce_n"],
  [MIRRORING]: ["ciram_a10", "ciram_ce_n"],
  [IRQ]: ["irq_n"],
  [DATA_BUS]: ["cpu_d", "cpu_d_oe", "prg_ce_n"],
};

function untestedPins(pins: readonly string[]): string {
  return `Left out, since the design has no such output: ${listed(pins)}.`;
}

/** A failure may be the doing of an input that we hold still. */
function tiedRemark(pins: readonly string[], tiedInputs: Settings["tiedInputs"] = []): string[] {
  const tied = tiedInputs.filter(({ outputs }) => outputs.some((output) => pins.includes(output)));
  const names = listed(tied.map(({ name, value }) => `${name} = ${value}`));
  return names ? [`This feature depends on inputs that are tied off: ${names}. A pin file can connect them.`] : [];
}

/** Every feature that can get a verdict, and so a waiver. */
export function possibleFeatures({ board, spec }: Standard): string[] {
  return [...featuresOf(board.behaviour, spec), CONSECUTIVE_WRITES, TIMING, POWER_UP, ELECTRICAL];
}

export function verifyBoard(subject: Subject, settings: Settings = {}): BoardResult {
  const { board, spec } = subject;
  const { seed = DEFAULT_SEED, runs = DEFAULT_RUNS, shard, unmapped = [] } = settings;
  const ours = !subject.chip && !subject.mapper;
  const rigour: Rigour = ours ? "exact" : settings.strict ? "strict" : "documented";
  const checker = new Checker(new Bench({ ...subject, engine: "compiled" }, largestFitting(board, spec)), rigour);
  const channels = board.sound?.channels ?? [];
  const pinsOf = (feature: string): readonly string[] => (feature === SOUND ? channels : (FEATURE_PINS[feature] ?? []));
  const whyUntested = (feature: string): string | undefined => {
    const [pin] = pinsOf(feature);
    if (feature === DATA_BUS) {
      // An inout port is an object, and an input its width.
      const drives = typeof subject.chip?.ports.cpu_d === "object" || !unmapped.includes("ram_ce_n");
      return drives || !unmapped.includes("prg_ce_n") ? undefined : "prg_ce_n is not mapped";
    }
    if (unmapped.includes(pin)) return `${pin} is not mapped`;
    return feature === SOUND && !ours && !board.behaviour.soundTrials ? "the board has no sound trials" : undefined;
  };
  const tested = checker.features.filter((feature) => !whyUntested(feature) && feature === (settings.only ?? feature));
  const backToBack = ours ? undefined : checkConsecutiveWrites(checker, tested);
  const coverage = Object.fromEntries(board.behaviour.cases(spec).map((name) => [name, 0]));
  checker.reach = (name): void => {
    if (name in coverage) coverage[name]++;
  };
  const suite = new Suite(subject);
  const exploration = explore(checker.bench, suite.generators, seed);
  suite.directed = exploration.runs;
  // The mutation check measures more than this for our own netlists.
  // A shard plays too few runs to say what the design's conditions do.
  // The conditions inside the parts of a circuit board are not the user's.
  const watched = !shard && !board.built && (subject.chip || !boards.includes(board));
  const watcher = watched && exploration.reached ? new ConditionWatcher(checker.bench, exploration.reached) : undefined;
  const plan: SuitePlan = { seed, runs, depth: "full", shard };
  const { catalogue, notes, checkers, cpuCycles } = runPasses(
    suite,
    passesOf(checker, subject, tested, plan),
    settings.onProgress,
  );
  const designCoverage = watcher?.report(settings.tiedInputs);
  notes.push(...exploration.notes);
  if (backToBack) {
    const pattern = {
      feature: slug(CONSECUTIVE_WRITES),
      symptom: isSerial(subject) ? "second-write" : "second-missed",
    };
    catalogue.add({ feature: CONSECUTIVE_WRITES, pattern, counterexample: backToBack });
  }

  const likenesses = new Likenesses(checker, suite, plan);
  const explicable = (ours ? [] : tested).flatMap((feature) => {
    const [{ counterexample } = { counterexample: undefined }] = catalogue.differences(feature);
    return counterexample?.fitting === checker.bench.fitting && !counterexample.engine
      ? [[feature, counterexample] as const]
      : [];
  });
  const matches = likenesses.find(new Map(explicable));
  // A test holds our own boards to this.
  const unloaded = boards.includes(board) ? new Map<string, string>() : unloadedFeatures(suite.generators);
  const unsettled = unsettledFeatures(subject);
  const emptyShard = suite.runs(plan).next().done || undefined;
  const verdictOn = (feature: string): Verdict => {
    const untested = emptyShard ? "this shard has no runs" : whyUntested(feature);
    if (untested) return { feature, status: "untested", remark: untested, differences: [] };
    // Where the set-up cannot load the registers, the design and the model may simply have powered up unlike.
    // A design that is not the board's own netlist may also start its latches in a fixed state of its own.
    const mayBeLatches = ({ powerUp }: Counterexample): boolean =>
      unsettled.has(feature) && (!ours || powerUp !== undefined);
    const statusOf = (found: Counterexample): "fail" | "cannot-tell" =>
      mayBeLatches(found) || (unloaded.size > 0 && found.powerUp !== undefined) ? "cannot-tell" : "fail";
    const differences = catalogue
      .differences(feature)
      .map(({ id, parts, counterexample }) => ({ id, parts, counterexample, status: statusOf(counterexample) }));
    const partial = unloaded.has(feature) && ({ partial: true, remark: unloaded.get(feature) } as const);
    const lacking = feature === SOUND ? [] : pinsOf(feature).filter((pin) => unmapped.includes(pin));
    const lacks = lacking.length > 0 ? [untestedPins(lacking)] : [];
    if (differences.length === 0)
      return lacks.reduce<Verdict>(addRemark, { feature, status: "pass", ...partial, differences });
    const complete = !catalogue.isFull(feature);
    const failed = withDifferences({ feature, status: "fail", matches: matches.get(feature) }, differences);
    const remarks = [
      ...(complete ? [] : ["The search stopped here. Mend these to see the rest; until then no id can waive one."]),
      ...(partial ? [partial.remark ?? ""] : []),
      ...(differences.some(({ counterexample }) => mayBeLatches(counterexample)) ? [UNSETTLED_REMARK] : []),
      ...lacks,
      ...tiedRemark(pinsOf(feature), settings.tiedInputs),
    ];
    return remarks.reduce(addRemark, failed);
  };
  const extras = [
    ...(backToBack ? [CONSECUTIVE_WRITES] : []),
    ...(subject.engine === "timing" ? [TIMING, POWER_UP] : []),
  ];
  const verdicts = [...checker.features, ...extras].map((feature) =>
    applyWaivers(verdictOn(feature), settings.waivers ?? [], subject, likenesses, !catalogue.isFull(feature)),
  );
  const otherPins = unmapped.filter((pin) => !checker.features.some((feature) => pinsOf(feature).includes(pin)));
  if (otherPins.length > 0) notes.push(untestedPins(otherPins));
  const noted = board.variants ? checkers : [checker];
  if (!ours) notes.push(...new Set(noted.flatMap((each) => each.notes((feature) => !catalogue.has(feature)))));
  notes.push(...variantNotes(subject, checkers, verdicts));
  const allTested = tested.length === checker.features.length && !subject.blindToReset;
  const whole = runs >= DEFAULT_RUNS && !shard && verdicts.every(({ status }) => status === "pass") && allTested;
  const missedCases = whole ? Object.keys(coverage).filter((name) => coverage[name] === 0) : [];
  const ok = missedCases.length === 0 && verdicts.every(isAccepted);
  return { board: board.id, spec, ok, verdicts, notes, coverage, missedCases, designCoverage, cpuCycles, emptyShard };
}
