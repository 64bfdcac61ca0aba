/** The library's ways in for emulator authors: check a mapper class or program of your own, or take the generators. */
import type { Arbitrary } from "fast-check";
import type { Spec } from "../models/behaviour.js";
import type { Board } from "../models/board.js";
import { findBoard } from "../models/choose-board.js";
import { largestFitting } from "../models/fitting.js";
import { formatScript } from "../sim/script/format.js";
import type { BusStep } from "../sim/script/steps.js";
import type { Subject } from "./compare/bench.js";
import { SOUND } from "./compare/difference.js";
import { Emulator, type EmulatorOptions } from "./emulator/index.js";
import { busStepsFor } from "./generate/arbitraries.js";
import { withOwnBankLines } from "./probing/bank-lines.js";
import { standardWords } from "./search/likeness.js";
import { type BoardResult, MISSED_CASE_ADVICE, possibleFeatures, type Settings, verifyBoard } from "./verify-board.js";
import { parseWaiver } from "./waivers.js";

export type MapperFactory = NonNullable<Subject["mapper"]>;

export interface MapperCheckOptions extends Pick<Settings, "seed" | "runs" | "strict"> {
  /** Default `latest`. */
  readonly spec?: Spec;
  /** As for `--waive`: `irq`, `irq=early`, `prg-banks=5a`, or the id of one difference. */
  readonly waive?: readonly string[];
}

export interface EmulatorCheckOptions extends MapperCheckOptions, Pick<EmulatorOptions, "emulatorTimeout"> {}

/** A mapper differs from the chip. The message has a sentence and a bus script for each difference. */
export class MapperMismatchError extends Error {
  override name = "MapperMismatchError";

  constructor(readonly result: BoardResult) {
    const parts = result.verdicts.flatMap(({ feature, differences, matches }) => {
      const likeness = matches ? ` It matches ${standardWords(matches, result)}.` : "";
      const failures = differences.filter(({ status }) => status !== "waived");
      return failures.map(({ id, counterexample: { sentence, steps } }) => {
        const script = formatScript(steps).replace(/^(?=.)/gm, "    ");
        return `${feature}: ${sentence}${likeness}\n    # To accept this, waive ${id}\n${script}`;
      });
    });
    const missed = result.missedCases.map((name) => `never reached: ${name}`);
    if (missed.length > 0) missed.push(...MISSED_CASE_ADVICE);
    super([`the mapper differs from ${result.board} (${result.spec} spec)`, ...parts, ...missed].join("\n"));
  }
}

function boardOf(board: Board | string): Board {
  return typeof board === "string" ? findBoard(board) : board;
}

/** Runs the checks of `cartscope verify` on a mapper in emulator style. Throws MapperMismatchError if it fails one. */
export function checkMapper(
  board: Board | string,
  create: MapperFactory,
  options: MapperCheckOptions = {},
): BoardResult {
  const subject = { board: boardOf(board), spec: options.spec ?? "latest", mapper: create };
  const { spec } = subject;
  const silent =
    possibleFeatures(subject).includes(SOUND) &&
    !create({ spec, fitting: largestFitting(subject.board, spec), powerUp: () => 0 }).outputs;
  return check(subject, options, silent ? subject.board.sound?.channels : []);
}

/** The same for a mapper in a program of its own. Throws InputError if the program breaks down. */
export function checkEmulator(
  board: Board | string,
  program: string | readonly string[],
  options: EmulatorCheckOptions = {},
): BoardResult {
  const standard = { board: boardOf(board), spec: options.spec ?? "latest" };
  const emulator = new Emulator(program, standard, options.emulatorTimeout);
  try {
    return check({ ...standard, mapper: emulator.mapper }, options, emulator.unmapped);
  } finally {
    emulator.close();
  }
}

function check(subject: Subject, options: MapperCheckOptions, unmapped: Settings["unmapped"]): BoardResult {
  const waivers = (options.waive ?? []).map((text) => parseWaiver(text, possibleFeatures(subject)));
  const fitted = options.strict ? { subject, notes: [] } : withOwnBankLines(subject);
  const found = verifyBoard(fitted.subject, { ...options, waivers, unmapped });
  const result = { ...found, notes: [...fitted.notes, ...found.notes] };
  if (!result.ok) throw new MapperMismatchError(result);
  return result;
}

/** A fast-check arbitrary of traffic for a board: writes that initialise every register, then steps aimed at its edges. */
export function busSteps(board: Board | string, options: { readonly spec?: Spec } = {}): Arbitrary<BusStep[]> {
  return busStepsFor(boardOf(board), options.spec ?? "latest");
}
