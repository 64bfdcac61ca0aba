/** Known differences that are not to fail a run. */
import { InputError } from "../base/errors.js";
import { listed, quoted, slug } from "../base/format.js";
import type { Spec } from "../models/behaviour.js";
import type { Standard } from "../models/board.js";
import { findBoard } from "../models/choose-board.js";
import { covers, idOf, type Pattern, patternOf } from "./differences/pattern.js";
import { type Likeness, type Likenesses, standardWords } from "./search/likeness.js";
import { addRemark, type Verdict, withDifferences } from "./verdict.js";

/** With only a feature it covers any difference there. With `spec` or `board`, only behaving exactly like that. */
export interface Waiver {
  readonly feature: string;
  readonly spec?: Spec;
  readonly board?: string;
  /** From a difference's id: it covers that one alone. */
  readonly pattern?: Pattern;
}

/** What a run or a proof is to pass over. */
export interface Waived {
  /** Whole features. */
  readonly features: readonly string[];
  readonly patterns: readonly Pattern[];
}

/** Reads `irq`, `irq=early`, `prg-banks=5a`, `irq=5a:early`, or an id such as `irq/falls-late-1`. */
export function parseWaiver(text: string, features: readonly string[]): Waiver {
  const [name, ...rest] = text.split(/[=:/]/);
  const feature = features.find((known) => slug(known) === slug(name));
  if (!feature) {
    throw new InputError(`cannot waive ${JSON.stringify(name)}; the features are ${features.map(slug).join(", ")}`);
  }
  if (text.includes("/")) {
    const pattern = patternOf(text);
    if (pattern) return { feature, pattern };
    throw new InputError(`cannot waive ${quoted(text)}: it is not an id; copy one from the report of verify`);
  }
  const spec = rest.find((word): word is Spec => word === "early" || word === "latest");
  const boards = rest.filter((word) => word !== spec).map((id) => findBoard(id).id);
  if (boards.length > 1) throw new InputError(`the waiver ${JSON.stringify(text)} names more than one board`);
  return { feature, spec, board: boards[0] };
}

function coversFeature({ board, spec, pattern }: Waiver): boolean {
  return !board && !spec && !pattern;
}

/** `complete` says of a feature whether all its differences were found, without which no ids can cover it. */
export function applyWaivers(
  verdict: Verdict,
  waivers: readonly Waiver[],
  own: Standard,
  likenesses: Pick<Likenesses, "matching">,
  complete: boolean,
): Verdict {
  const { feature, status, matches, differences } = verdict;
  const mine = waivers.filter((waiver) => slug(waiver.feature) === slug(feature));
  if (mine.length === 0 || status === "untested") return verdict;
  if (status === "pass") return { ...verdict, remark: verdict.remark ?? "the runs did not need its waiver" };
  const named = ({ board = own.board.id, spec = own.spec }: Waiver): Likeness => ({ board, spec });
  const relatives = mine.filter(({ board, spec }) => board || spec);
  const isLike = (waiver: Waiver): boolean => {
    const { board, spec } = named(waiver);
    if (board === matches?.board && spec === matches.spec) return true;
    return likenesses.matching({ board: waiver.board ? findBoard(board) : own.board, spec }, [feature]).length > 0;
  };
  const whole = mine.some(coversFeature) || relatives.some(isLike);
  const patterns = mine.flatMap(({ pattern }) => pattern ?? []);
  const judged = withDifferences(
    verdict,
    differences.map((difference) => {
      const waived = whole || (complete && difference.parts.every((part) => covers(patterns, part)));
      return waived ? { ...difference, status: "waived" } : difference;
    }),
  );
  if (whole) return judged;
  const words = relatives.map((waiver) => standardWords(named(waiver), { board: own.board.id, spec: own.spec }));
  const parts = differences.flatMap((difference) => difference.parts);
  const idle = patterns.filter((pattern) => !parts.some((part) => covers([pattern], part))).map(idOf);
  const remarks = [
    ...(words.length > 0 && judged.status !== "waived"
      ? [`Not waived: it differs from ${words.join(" and from ")} too.`]
      : []),
    ...(idle.length > 0 ? [`No difference matches the waiver ${listed(idle)}.`] : []),
  ];
  return remarks.reduce(addRemark, judged);
}

/** What `waivers` come to for a design with these verdicts. */
export function waivedIn(verdicts: readonly Verdict[], waivers: readonly Waiver[]): Waived {
  const waived = verdicts.flatMap(({ differences }) => differences.filter(({ status }) => status === "waived"));
  const patterns = [
    ...waivers.flatMap(({ pattern }) => pattern ?? []),
    ...waived.flatMap(({ id }) => patternOf(id) ?? []),
  ];
  return {
    features: waivers.filter(coversFeature).map(({ feature }) => feature),
    patterns: [...new Map(patterns.map((pattern) => [idOf(pattern), pattern])).values()],
  };
}
