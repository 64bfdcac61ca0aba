/** What only a user's design gets: the electrical checks, and a second opinion on each failure. */
import { InputError } from "../../base/errors.js";
import { listed, slug } from "../../base/format.js";
import { inScratchFolder } from "../../base/host/scratch.js";
import type { Dut } from "../../designs/dut.js";
import type { Subject } from "../../verify/compare/bench.js";
import { covers, type Pattern, patternOf } from "../../verify/differences/pattern.js";
import { electricalVerdict } from "../../verify/electrical/index.js";
import { UNSETTLED_REMARK, unsettledFeatures } from "../../verify/generate/latches.js";
import { SecondOpinions } from "../../verify/second-opinion/index.js";
import { isAccepted, type JudgedDifference, type Verdict, withDifferences } from "../../verify/verdict.js";
import type { BoardResult } from "../../verify/verify-board.js";
import { applyWaivers, type Waiver } from "../../verify/waivers.js";
import type { Proof } from "./formal.js";
import type { VerifyOptions } from "./options.js";
import { atWorst, timedSubject } from "./timing.js";

export function checkSomethingCompared({ verdicts, emptyShard }: BoardResult, dut: Dut): void {
  if (emptyShard || verdicts.some(({ status }) => status !== "untested")) return;
  const reasons = verdicts.flatMap(({ status, remark }) => (status === "untested" && remark) || []);
  throw new InputError(
    `nothing of ${dut.name} could be compared: ${listed([...new Set(reasons)])}; connect its outputs with --pins`,
  );
}

/** The design on the bench on which its electrical hazards show. */
export function electricalSubject(subject: Subject, options: VerifyOptions): Subject {
  return { ...subject, ...timedSubject(subject, atWorst(subject, options)) };
}

/** With `cartridge` the hazards have a verdict. Without, each that is not waived is a note. */
export function withHazards(
  result: BoardResult,
  dut: Dut,
  subject: Subject,
  options: VerifyOptions,
  waivers: readonly Waiver[],
): BoardResult {
  const found = electricalVerdict(dut, electricalSubject(subject, options));
  // No relative has a hazard to be like.
  const verdict = applyWaivers(found, waivers, subject, { matching: () => [] }, true);
  if (options.cartridge)
    return { ...result, verdicts: [...result.verdicts, verdict], ok: result.ok && isAccepted(verdict) };
  const notes = verdict.differences
    .filter(({ status }) => status !== "waived")
    .map(
      ({ id, counterexample }) => `on a cartridge, ${counterexample.sentence} With --cartridge this fails as ${id}.`,
    );
  return { ...result, notes: [...result.notes, ...notes] };
}

function refutationOf({ counterexample, id = "" }: Proof): JudgedDifference | undefined {
  return counterexample && { id, parts: [patternOf(id) as Pattern], counterexample, status: "fail" };
}

/** A proof can find what the runs missed. That then joins the feature's differences. */
function withProof(result: BoardResult, proof: Proof, found: JudgedDifference | undefined): BoardResult {
  const verdicts = result.verdicts.map((verdict): Verdict => {
    if (!found || verdict.feature !== proof.feature) return verdict;
    const listed = verdict.differences.filter(({ status }) => status === "fail" || status === found.status);
    const patterns = listed.flatMap(({ id }) => patternOf(id) ?? []);
    if (found.parts.every((part) => covers(patterns, part))) return verdict;
    const others = verdict.differences.filter((each) => !listed.includes(each) && each.id !== found.id);
    return withDifferences({ ...verdict, matches: undefined }, [...listed, found, ...others]);
  });
  return { ...result, verdicts, ok: result.ok && proof.outcome === "proved" };
}

export interface Findings {
  readonly result: BoardResult;
  readonly proof?: Proof;
}

/** Puts the runs and the proof together, once another simulator has had its say on what they found in `dut`. */
export function concluded({ result, proof }: Findings, dut: Dut | undefined, subject: Subject): Findings {
  const refutation = proof && refutationOf(proof);
  const failed = refutation || result.verdicts.some(({ status }) => status === "fail");
  if (!dut || !failed) return { result: proof ? withProof(result, proof, refutation) : result, proof };
  return inScratchFolder((folder) => {
    const opinions = new SecondOpinions(dut, subject, folder);
    const verdicts = result.verdicts.map((verdict) =>
      withDifferences(
        verdict,
        verdict.differences.map((difference) => opinions.on(verdict.feature, difference)),
      ),
    );
    if (!proof) return { result: { ...result, verdicts } };
    const feature = proof.feature ?? "";
    const isUnsettled = unsettledFeatures(subject).has(feature);
    const isRemarked = verdicts.some((verdict) => verdict.feature === feature && verdict.status === "cannot-tell");
    const unsettled =
      isUnsettled && ({ status: "cannot-tell", remark: isRemarked ? undefined : UNSETTLED_REMARK } as const);
    const found = refutation && opinions.on(feature, { ...refutation, ...unsettled });
    const secondOpinion = found?.secondOpinion;
    const why = isUnsettled
      ? `it differs in ${feature}, but it and the model may have powered up unlike. To prove the other features, add --waive ${slug(feature)}`
      : `as we read it, it differs in ${feature}, but not in ${secondOpinion?.simulator}`;
    const doubted = found?.status === "cannot-tell" && {
      outcome: "unknown" as const,
      statement: `Nothing is proved of ${dut.name}: ${why}.`,
    };
    return { result: withProof({ ...result, verdicts }, proof, found), proof: { ...proof, ...doubted, secondOpinion } };
  });
}
