/** Which differences count against a design, and which are only worth a note. */

import type { Standard } from "../../models/board.js";
import { pointsOf } from "../../models/common/behaviour/choices.js";
import type { PowerUp } from "../../sim/cartridge.js";
import type { BusStep } from "../../sim/script/steps.js";
import { Classifier } from "../differences/classifier.js";
import type { Pattern, Sighting } from "../differences/pattern.js";
import { setUpOf } from "../generate/latches.js";
import type { Bench, Comparison } from "./bench.js";
import { type Copy, choiceCopies, createCopies, type ModelCopies, PLAIN_COPY, POWER_UP_COPIES } from "./copies.js";
import { describeDifference } from "./describe.js";
import { type Difference, featureOf, featuresOf, IRQ } from "./difference.js";
import { ModelPlayer } from "./model-player.js";
import { settleChoices } from "./settle.js";

/**
 * `documented` holds a design to the documents, and `strict` also to our choices where they are silent. `exact` is for
 * our own netlists: it adds the sound level for level, and that no memory is on while M2 is low.
 */
export type Rigour = "documented" | "strict" | "exact";

/** One run from power-up. */
export interface Trial {
  readonly steps: readonly BusStep[];
  readonly powerUp: PowerUp;
  /** Without the set-up. */
  readonly cold?: boolean;
}

/** With `sighting` if the search was told what is known, and so tells differences apart. */
export type Seen = Difference & { readonly sighting?: Sighting };

export class Checker {
  readonly features: readonly string[];
  /** Told of each hardware case that a run reaches after its set-up. */
  reach: ((hardwareCase: string) => void) | undefined;
  /** CPU cycles so far, each weighted by about what it cost against one with a single model. */
  effort = 0;
  /** The lasting choices on which the design goes the other way. */
  readonly settled: readonly string[];
  private readonly choices: readonly Copy[];
  /** The features that the choices bear on. */
  private readonly openFeatures: readonly string[];
  /** The combinations of choices that have matched the design throughout. Runs start out against the first. */
  private consistent: readonly Copy[];
  /** Whether no one combination has matched. `consistent` then has the nearest. */
  private mixes = false;
  private readonly withinCycleNotes = new Map<string, string>();

  constructor(
    readonly bench: Bench,
    readonly rigour: Rigour,
    readonly standard: Standard = bench.subject,
    readonly setUp: readonly BusStep[] = setUpOf(bench.subject),
  ) {
    const { board, spec } = bench.subject;
    this.features = featuresOf(board.behaviour, spec);
    this.settled = rigour === "documented" ? settleChoices(bench, standard) : [];
    this.choices = rigour === "documented" ? choiceCopies(standard.board, this.settled) : [PLAIN_COPY];
    this.consistent = this.choices;
    this.openFeatures = Object.values(pointsOf(standard.board.behaviour)).flatMap(({ feature }) => feature ?? []);
  }

  /** The first difference that counts, for each of the `wanted` features that has one beyond those `known`. */
  find(trial: Trial, wanted: ReadonlySet<string>, known?: readonly Pattern[]): Map<string, Seen> {
    if (trial.cold) {
      // No few copies stand for every count that a counter may power up with.
      const timeless = new Set([...wanted].filter((feature) => feature !== IRQ));
      const copies = POWER_UP_COPIES.map((copy) => ({ ...copy, alternatives: this.settled }));
      return this.run(trial, timeless, copies, known).found;
    }
    const { found } = this.run(trial, wanted, [this.consistent[0]], known);
    const open = (differences: ReadonlyMap<string, Difference>): boolean =>
      this.openFeatures.some((feature) => differences.has(feature));
    if (!open(found) || this.choices.length === 1) return found;
    const second = this.run(trial, wanted, this.choices, known);
    if (!open(second.found)) {
      const strays = this.consistent.map((copy) => second.strayed[this.choices.indexOf(copy)]);
      const fewest = Math.min(...strays);
      this.mixes ||= fewest > 0;
      this.consistent = this.consistent.filter((_, index) => strays[index] === fewest);
    }
    return second.found;
  }

  /** Counts the cases in steps that were judged some other way than in lock step. */
  countCases(steps: readonly BusStep[]): void {
    if (!this.reach) return;
    const { models, start } = this.copies([PLAIN_COPY]);
    const modelPlayer = new ModelPlayer(models, this.setUp);
    start();
    modelPlayer.play(steps);
  }

  /** Where the design has differed from our choices on points that no document settles, in the features that it gets right. */
  notes(isRight: (feature: string) => boolean): string[] {
    const points = pointsOf(this.standard.board.behaviour);
    const taken = this.consistent[0].alternatives.flatMap((key) => {
      const { feature = IRQ, ours, alternative: theirs, shownBy } = points[key];
      // A design that is judged with its writes spaced out has shown nothing by steps that have them together.
      if (shownBy && this.bench.paced(shownBy).length > shownBy.length) return [];
      if (shownBy) return `Accepted (${key}). Ours: ${ours} This design: ${theirs}`;
      if (!isRight(feature)) return [];
      return `Undocumented (${key}). Ours: ${ours} This design: ${theirs}`;
    });
    const mixed = "Undocumented: this design mixes our choices and the others, on points that no document settles.";
    if (!isRight(IRQ)) return taken;
    return [...(this.mixes ? [mixed] : taken), ...this.withinCycleNotes.values()];
  }

  private counts(difference: Difference, cold: boolean): boolean {
    if (difference.documented || cold) return difference.documented;
    return this.rigour === "exact" || (this.rigour === "strict" && difference.kind === "irq");
  }

  /** The models report no case until `start` is called. */
  private copies(copies: readonly Copy[]): { models: ModelCopies; start: () => void } {
    let report: Checker["reach"];
    const reach = this.reach && ((hardwareCase: string): void => report?.(hardwareCase));
    const start = (): void => {
      report = this.reach;
    };
    return { models: createCopies({ ...this.standard, fitting: this.bench.fitting }, copies, reach), start };
  }

  private run(
    trial: Trial,
    wanted: ReadonlySet<string>,
    copies: readonly Copy[],
    known?: readonly Pattern[],
  ): { found: Map<string, Seen>; strayed: readonly number[] } {
    const { steps, powerUp, cold = false } = trial;
    const found = new Map<string, Seen>();
    const { models, start } = this.copies(copies);
    const classifier = known && new Classifier(this.bench.subject, models, known, this.settled);
    const onDifference: Comparison["onDifference"] = (difference) => {
      const feature = featureOf(difference, this.features);
      if (!wanted.has(feature) || found.has(feature)) return found.size === wanted.size;
      if (this.counts(difference, cold)) {
        const keep = (sighting?: Sighting): void => {
          const tags = sighting?.tags() ?? [];
          found.set(feature, { ...difference, sighting: sighting && { ...sighting, tags: () => tags } });
        };
        if (classifier) classifier.see(difference, feature, keep);
        else keep();
      } else if (copies.length === 1 && !this.withinCycleNotes.has(difference.kind)) {
        this.withinCycleNotes.set(
          difference.kind,
          `Undocumented (timing within a cycle). ${describeDifference(difference)}`,
        );
      }
      return found.size === wanted.size;
    };
    const { cpuCycles, subject } = this.bench;
    const strayed = this.bench.compare({
      copies: models,
      classifier,
      strictness: {
        withinCycle: !this.bench.subject.mapper,
        sound: this.rigour === "exact" && !cold,
        doubtLasts: true,
        ppuInWrites: true,
      },
      powerUp,
      setUp: cold ? [] : this.setUp,
      steps,
      onStart: cold ? undefined : start,
      onDifference,
    });
    const slowDesign = subject.slowToSettle || subject.engine === "timing";
    this.effort += (this.bench.cpuCycles - cpuCycles) * ((slowDesign ? 10 : 1) + (copies.length - 1) / 4);
    return { found, strayed };
  }
}
