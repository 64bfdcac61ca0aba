/**
 * Proves that a design equals a board's own netlist under the bus protocol, or finds the steps that tell them apart.
 *
 * With registers that start at 0, memories that hold their banks' numbers, and PPU accesses only while the CPU idles,
 * any difference can be played as a bus script. That is how a refutation is confirmed.
 */

import { findTool } from "../../base/host/programs.js";
import { boardNetlist } from "../../models/assemble.js";
import type { Fitting } from "../../models/behaviour.js";
import { largestFitting } from "../../models/fitting.js";
import type { Block } from "../../netlist/hdl/index.js";
import type { BusStep } from "../../sim/script/steps.js";
import { Bench, type Subject } from "../compare/bench.js";
import { Checker, type Rigour } from "../compare/checker.js";
import { CONSECUTIVE_WRITES, DATA_BUS, SOUND } from "../compare/difference.js";
import { settleChoices } from "../compare/settle.js";
import type { Counterexample } from "../counterexample/failure.js";
import { Catalogue } from "../differences/catalogue.js";
import { idOf } from "../differences/pattern.js";
import { Interrupts } from "../generate/interrupts.js";
import { setUpOf } from "../generate/latches.js";
import { idle } from "../generate/steps.js";
import { otherFittings } from "../search/passes.js";
import { faultsOf, usualTags } from "../search/search.js";
import type { SecondOpinion } from "../verdict.js";
import type { Waived } from "../waivers.js";
import { askAbc } from "./abc.js";
import { BeyondProof } from "./aig.js";
import { counterProbes, EXCLUSIONS } from "./exclusions.js";
import { buildMiter, type Claim, type Freedom, type ProofInputs } from "./miter.js";
import { assumptionsOf, scopeOf, statementOf } from "./statement.js";
import { isLeftOut, leftOutOfProof } from "./waived.js";

export const DEFAULT_TIME_LIMIT_SECONDS = 120;

export interface ProofSettings {
  /** Hold the design to our choices on undocumented points too. */
  readonly strict?: boolean;
  readonly timeLimitSeconds?: number;
  /** Outputs that the design lacks. */
  readonly unmapped?: readonly string[];
  readonly waived?: Waived;
  /** What the statement calls the design. */
  readonly name?: string;
}

export interface Proof {
  /** On a refutation of a user's design. */
  readonly secondOpinion?: SecondOpinion;
  readonly outcome: "proved" | "refuted" | "unknown";
  /** What was proved, what differs, or why neither is known. */
  readonly statement: string;
  /** All that a proof takes for granted or leaves out. */
  readonly assumptions: readonly string[];
  readonly seconds: number;
  /** Of a refutation. */
  readonly feature?: string;
  readonly id?: string;
  readonly counterexample?: Counterexample;
}

type Design = Subject & { readonly chip: Block };

type Finding =
  | { readonly outcome: "proved"; readonly claim: Claim }
  | {
      readonly outcome: "refuted";
      readonly feature: string;
      readonly id: string;
      readonly counterexample: Counterexample;
    }
  | { readonly outcome: "unknown"; readonly reason: string };

/** A wider claim than the one that is needed may use this part of the time left. */
const WIDER_SHARE = 0.25;

export function prove(design: Design, settings: ProofSettings = {}): Proof {
  const { board, spec } = design;
  const { timeLimitSeconds = DEFAULT_TIME_LIMIT_SECONDS, name = design.chip.name } = settings;
  findTool("yosys-abc", "for a proof");
  const startMs = Date.now();
  const seconds = (): number => Math.round((Date.now() - startMs) / 100) / 10;
  const largest = largestFitting(board, spec);
  const hasPad = "vertical" in board.chip(spec).ports;
  const fittings: Fitting[] = [
    largest,
    ...otherFittings(design, false),
    ...(hasPad ? [{ ...largest, mirroring: "horizontal" } as const] : []),
  ];

  const leftOut = leftOutOfProof(settings.waived ?? { features: [], patterns: [] });
  const spacesWrites = isLeftOut(leftOut, CONSECUTIVE_WRITES, /./);
  const mutesRom = isLeftOut(leftOut, DATA_BUS, /stray-prg-rom-on-write/);
  const setUp = setUpOf({ board, spec }).flatMap((step) => [step, ...idle(Number(spacesWrites))]);
  // Levels can be equal only in a design that also has our scale and our phase.
  const sound: Freedom[] =
    settings.strict &&
    board.sound &&
    !isLeftOut(leftOut, SOUND, /./) &&
    !settings.unmapped?.includes(board.sound.channels[0])
      ? ["sound"]
      : [];
  let claim: Claim = {
    freedoms: ["recovery", ...(mutesRom ? [] : (["data"] as const)), "overlap", "power-up", ...sound],
    resets: !design.blindToReset,
  };
  let inputs: ProofInputs | undefined;
  const taken = new Set<string>();
  for (const fitting of fittings) {
    const settled = board.withChoices && !settings.strict ? settleChoices(new Bench(design, fitting)) : [];
    for (const key of settled) taken.add(key);
    inputs = {
      board,
      spec,
      fitting,
      reference: boardNetlist(board.withChoices?.(new Set(settled)) ?? board, spec, fitting),
      design: boardNetlist(board, spec, fitting, design.chip),
      designSetUp: design.prelude ?? [],
      setUp,
      sampled: design.slowToSettle === true,
      strict: settings.strict === true,
      leftOut: leftOut.filter(({ variants }) => variants?.includes(fitting.variant ?? "") ?? true),
      ...{ spacesWrites, mutesRom },
    };
    const finding: Finding = new Prover(design, inputs, startMs + 1000 * timeLimitSeconds).decide(claim);
    if (finding.outcome === "proved") claim = finding.claim;
    else if (finding.outcome === "unknown") {
      const statement = `Nothing is proved of ${name}: ${finding.reason || `the time limit of ${timeLimitSeconds} s ran out`}.`;
      return { outcome: "unknown", statement, assumptions: [], seconds: seconds() };
    } else {
      const statement = `${name} differs from ${board.id} (${spec} spec) in ${finding.feature}.`;
      return { ...finding, statement, assumptions: [], seconds: seconds() };
    }
  }
  const proved = { ...(inputs as ProofInputs), leftOut };
  const assumptions = [...assumptionsOf(proved, claim, settings.unmapped ?? []), ...scopeOf(fittings, taken)];
  return { outcome: "proved", statement: statementOf(name, proved, claim), assumptions, seconds: seconds() };
}

class Prover {
  constructor(
    private readonly design: Design,
    private readonly inputs: ProofInputs,
    private readonly deadlineMs: number,
  ) {}

  /**
   * Tries the widest claim first. If that fails, only the runs that a script can replay decide between proof and
   * refutation, and a proof is then widened again as far as it goes.
   */
  decide(widest: Claim): Finding {
    try {
      if (this.holds(widest)) return { outcome: "proved", claim: widest };
      return this.decideReplayable({ ...widest, freedoms: [] }, widest);
    } catch (error) {
      if (error instanceof BeyondProof) return { outcome: "unknown", reason: error.message };
      throw error;
    }
  }

  private holds(claim: Claim): boolean {
    const leftMs = this.deadlineMs - Date.now();
    if (leftMs <= 0) return false;
    return askAbc(buildMiter(this.inputs, claim).aiger, Date.now() + leftMs * WIDER_SHARE).kind === "never";
  }

  private widened(proved: Claim, widest: Claim): Claim {
    const whole = { ...proved, freedoms: widest.freedoms };
    if (proved.resets !== widest.resets && this.holds(whole)) return whole;
    let claim = proved;
    for (const freedom of widest.freedoms) {
      const wider = { ...claim, freedoms: [...claim.freedoms, freedom] };
      if ((freedom === "recovery" && !claim.exclusion) || this.holds(wider)) claim = wider;
    }
    return claim;
  }

  private decideReplayable(claim: Claim, widest: Claim): Finding {
    const { strict, reference, sampled } = this.inputs;
    const miter = buildMiter(this.inputs, claim);
    const answer = askAbc(miter.aiger, this.deadlineMs);
    if (answer.kind === "never") return { outcome: "proved", claim: this.widened(claim, widest) };
    if (answer.kind === "timeout") return { outcome: "unknown", reason: "" };

    const steps = miter.steps(answer.frames);
    const refutation = this.replay(steps, strict ? "strict" : "documented");
    if (refutation) return refutation;
    const exclusion = EXCLUSIONS[claim.exclusion ? EXCLUSIONS.indexOf(claim.exclusion) + 1 : 0];
    if (!strict && exclusion && counterProbes(this.design.board, reference)) {
      // The wider claim is often the quicker to prove, too.
      const narrower = { ...widest, resets: claim.resets, exclusion };
      if (this.holds(narrower)) return { outcome: "proved", claim: narrower };
      return this.decideReplayable({ ...claim, exclusion }, widest);
    }
    // A design may time the stop of M2 on its own clock, and the circuit's stop has no set length.
    if (sampled && claim.resets && steps.some(({ kind }) => kind === "reset"))
      return this.decideReplayable({ ...claim, resets: false }, widest);
    const undocumented = strict ? undefined : this.replay(steps, "strict");
    const reason = undocumented
      ? "it differs on a point that no document settles and that the proof cannot leave out; --strict shows the steps"
      : "the prover found a difference that the simulation does not show, such as a race or a loop that never settles";
    return { outcome: "unknown", reason };
  }

  /** A counterexample stands only if the simulator, judging by the behavioural model, sees it too. */
  private replay(steps: readonly BusStep[], rigour: Rigour): Finding | undefined {
    const { board, spec, fitting, leftOut, spacesWrites, mutesRom } = this.inputs;
    const checker = new Checker(new Bench(this.design, fitting), rigour);
    checker.bench.spacesWrites = spacesWrites;
    if (mutesRom) checker.bench.blankPrg();
    const catalogue = new Catalogue(usualTags(new Interrupts(board, spec)));
    catalogue.known.push(...leftOut);
    const wanted = new Set(checker.features.filter((feature) => !isLeftOut(leftOut, feature, /^$/)));
    const [fault] = faultsOf(checker, { steps: () => steps, powerUp: "zeros" }, wanted, catalogue);
    const found = fault?.explain();
    return (
      found && {
        outcome: "refuted",
        feature: found.feature,
        id: idOf(found.pattern),
        counterexample: found.counterexample,
      }
    );
  }
}
