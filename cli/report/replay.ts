/** A replay's result for a person. */
import { andMore, columns, counted, formatTime } from "../../base/format.js";
import type { ReplayResult } from "../../commands/replay/index.js";
import type { LinesAtLevel } from "../../replay/coverage.js";
import { differenceWords, type ReplayDifference } from "../../replay/findings.js";
import { formatLevels } from "../../waves/read/index.js";
import { chipLines } from "./chips.js";
import { closing, heading } from "./session.js";

const SHOWN_DIFFERENCES = 10;
const SHOWN_UNDOCUMENTED = 3;
const LINE_CHARACTERS = 110;

const number = (count: number): string => count.toLocaleString("en-US");

function placed(difference: ReplayDifference): string {
  return `cycle ${number(difference.cpuCycle)}, at ${formatTime(difference.timePs)}: ${differenceWords(difference)}`;
}

function wrapped(words: readonly string[]): string[] {
  const lines: string[] = [];
  for (const word of words) {
    const last = lines.at(-1);
    if (last && last.length + word.length < LINE_CHARACTERS) lines[lines.length - 1] += `  ${word}`;
    else lines.push(`    ${word}`);
  }
  return lines;
}

function stateLines({ registers, writes }: ReplayDifference): string[] {
  const values = registers.map(
    ({ name, value, widthBits }) => `${name}=${value === null ? "?" : formatLevels(value, 0, widthBits)}`,
  );
  return [
    ...(values.length > 0 ? ["  The model's registers then (? is not yet known):", ...wrapped(values)] : []),
    ...(writes.length > 0 ? ["  The last writes:"] : []),
    ...writes.map(({ cpuCycle, text }) => `    cycle ${number(cpuCycle)}: ${text}`),
  ];
}

function differenceLines({ differences, differenceCount, undocumented, undocumentedCount }: ReplayResult): string[] {
  const [first, ...others] = differences.slice(0, SHOWN_DIFFERENCES);
  const rest = (count: number, shown: number): string[] => andMore(count, shown).map((more) => `  ${more}`);
  const lines = first ? [`First difference in ${placed(first)}`, ...stateLines(first)] : [];
  if (others.length > 0) lines.push("Then:", ...others.map((difference) => `  ${placed(difference)}`));
  lines.push(...rest(differenceCount, SHOWN_DIFFERENCES));
  if (undocumentedCount === 0) return lines;
  return [
    ...lines,
    `Note: the documents or the sampling leave room for ${counted(undocumentedCount, "difference")}, on which --strict would fail:`,
    ...undocumented.slice(0, SHOWN_UNDOCUMENTED).map((difference) => `  ${placed(difference)}`),
    ...rest(undocumentedCount, SHOWN_UNDOCUMENTED),
  ];
}

function levelLines(all: readonly LinesAtLevel[], titles: Readonly<Record<"0" | "1" | "null", string>>): string[] {
  return Object.entries(titles).flatMap(([level, title]) => {
    const names = all.filter((some) => String(some.level) === level).map(({ lines }) => lines);
    return names.length > 0 ? `${title}: ${names.join(", ")}` : [];
  });
}

function coverageLines({ outputs, stuckInputs, oneLevelOutputs }: ReplayResult): string[] {
  const tallies = Object.entries(outputs);
  const rows = tallies
    .filter(([, { checked, differences }]) => checked + differences > 0)
    .map(([name, { checked, unknown, differences }]) => [name, ...[checked, unknown, differences].map(number)]);
  const unchecked = tallies.filter(([, { differences }]) => differences === 0);
  const reasons = new Set(unchecked.flatMap(([, { reason }]) => reason ?? []));
  const namesFor = (wanted: string): string[] =>
    unchecked.flatMap(([name, { reason }]) => (reason === wanted ? name : []));
  return [
    ...(rows.length > 0 ? columns([["Output", "Checked", "Not yet known", "Differences"], ...rows]) : []),
    ...[...reasons].map((reason) => `Not checked: ${namesFor(reason).join(", ")} (${reason})`),
    ...levelLines(oneLevelOutputs, { 0: "Checked only low", 1: "Checked only high", null: "Lines never checked" }),
    ...levelLines(stuckInputs, { 0: "Inputs always low", 1: "Inputs always high", null: "Inputs always X or Z" }),
  ];
}

function misprobingLines({ misprobing }: ReplayResult): string[] {
  return misprobing.map((words, index) =>
    index === 0 ? `Check the probes: the whole capture matches if ${words}.` : `It also matches if ${words}.`,
  );
}

export function replayLines(path: string, result: ReplayResult): string[] {
  const { pins, cpuCycles, mapperWrites, resets, differenceCount, verdict } = result;
  const scopes = new Set(Object.values(pins).flatMap((names) => names.map((name) => name.replace(/\.?[^.]*$/, ""))));
  const from = [...scopes].filter(Boolean).join(", ");
  const outcome = { match: "no differences", unchecked: "no verdict" };
  const summary = [
    counted(cpuCycles, "CPU cycle"),
    counted(mapperWrites, "mapper write"),
    ...(resets > 0 ? [counted(resets, "reset")] : []),
    verdict === "differs" ? counted(differenceCount, "difference") : outcome[verdict],
  ];
  return [
    heading(path, result),
    `Pins${from ? ` from ${from}` : ""}: ${Object.keys(pins).join(", ")}`,
    ...coverageLines(result),
    ...differenceLines(result),
    ...misprobingLines(result),
    ...chipLines(result.chips),
    summary.join(", "),
    ...closing(result),
  ];
}
