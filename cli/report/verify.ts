/** The result of `cartscope verify`: as lines for a person. */
import { andMore, columns, counted, listed } from "../../base/format.js";
import { proofLines } from "../../commands/verify/formal.js";
import {
  type BoardReport,
  differenceLines,
  enginesLines,
  remarks,
  type VerifyResult,
} from "../../commands/verify/result.js";
import { MISSED_CASE_ADVICE } from "../../verify/verify-board.js";

/** The scripts of a feature's further differences are left to their files. */
const PRINTED_SCRIPTS = 3;
const PRINTED_CONDITIONS = 3;
const LABELS: Readonly<Record<string, string>> = { fail: "FAIL", "cannot-tell": "UNSURE" };
const TALLIES = { fail: "failed", "cannot-tell": "cannot tell", waived: "waived", untested: "untested" };

function reached({ coverage }: BoardReport): string {
  const counts = Object.values(coverage);
  return `${counts.filter((count) => count > 0).length} of ${counted(counts.length, "case")}`;
}

function indented(lines: readonly string[]): string[] {
  return lines.map((line) => `  ${line}`);
}

function designLines({ designCoverage }: BoardReport, withCoverage: boolean): string[] {
  if (!designCoverage || designCoverage.conditions === 0) return [];
  const { conditions, unchanged } = designCoverage;
  const shown = withCoverage ? unchanged : unchanged.slice(0, PRINTED_CONDITIONS);
  const lines = shown.map(({ source, condition, value, tiedInputs }) => {
    const why = tiedInputs ? `, perhaps because of the tied ${listed(tiedInputs, "or")}` : "";
    return `    ${source}: ${condition} was ${value ? "always" : "never"} true${why}`;
  });
  const changed = (conditions - unchanged.length).toLocaleString("en-US");
  return [
    `  Design:   ${changed} of its ${counted(conditions, "condition")} changed`,
    ...lines,
    ...andMore(unchanged.length, shown.length).map((more) => `    ${more}, which --coverage lists`),
  ];
}

/** RTL that was exported from a board has the board's name. */
function sides({ dut, board }: BoardReport): string {
  if (dut === board) return `The design ${dut} against the behavioural model of ${board}`;
  return dut ? `${dut} against ${board}` : board;
}

function boardLines(board: BoardReport, withCoverage: boolean): string[] {
  const width = Math.max(...board.verdicts.map(({ feature }) => feature.length));
  const verdicts = board.verdicts.flatMap((verdict) => {
    const { feature, status } = verdict;
    const { differences } = verdict;
    const several = differences.length > 1;
    const each = differences.map((difference, index) => {
      const lines = differenceLines(difference, index < PRINTED_SCRIPTS).filter(
        (line) => !several || !line.startsWith("Wrote "),
      );
      return several ? lines.map((line, at) => (at === 0 ? `${index + 1}. ` : "").padEnd(4) + line) : lines;
    });
    const heading = several
      ? [`${differences.length} differences, the most harmful first.`]
      : (each[0]?.splice(0, 1) ?? []);
    const [first = "", ...rest] = [...heading, ...remarks(verdict, board), ...each.flat()];
    const label = `  ${(LABELS[status] ?? status).padEnd(8)}  ${feature.padEnd(width)}  `;
    return [(label + first).trimEnd(), ...rest.map((line) => " ".repeat(12) + line)];
  });
  const cases = Object.entries(board.coverage).map(([name, count]) => [`    ${name}`, count.toLocaleString("en-US")]);
  return [
    `${sides(board)} (${board.spec} spec)`,
    ...verdicts,
    ...board.notes.map((note) => `  note: ${note}`),
    `  Coverage: ${reached(board)} reached, in ${counted(board.cpuCycles, "CPU cycle")}`,
    ...(withCoverage && cases.length > 0 ? columns(cases) : []),
    ...designLines(board, withCoverage),
    ...board.missedCases.map((name) => `  FAIL      never reached: ${name}`),
    ...(board.missedCases.length > 0 ? MISSED_CASE_ADVICE.map((line) => " ".repeat(12) + line) : []),
    ...indented(board.engines ? enginesLines(board.engines, "random run") : []),
    ...indented(board.proof ? proofLines(board.proof) : []),
    ...(board.ok ? [] : [`  Repeat:   ${board.repeat}`]),
  ];
}

export function resultLines(result: VerifyResult, withCoverage: boolean): string[] {
  const { ok, undecided, boards, randomNetlists, seed, runs } = result;
  if (!randomNetlists && boards.every(({ emptyShard }) => emptyShard)) {
    return ["This shard had nothing to do: there are more shards than boards or runs. Nothing was checked."];
  }
  const rows = boards.map((board) => [
    board.board,
    board.spec,
    board.ok ? "pass" : "FAIL",
    reached(board),
    board.engines?.ok ? "agree" : "DIFFER",
    board.cpuCycles.toLocaleString("en-US"),
  ]);
  const table =
    boards.length > 1 ? columns([["Board", "Spec", "Verdict", "Coverage", "Engines", "CPU cycles"], ...rows]) : [];
  const detailed = boards.filter(
    (board) => boards.length === 1 || withCoverage || !board.ok || board.proof || board.notes.length > 0,
  );
  const verdicts = boards.flatMap((board) => board.verdicts);
  const tally = Object.entries(TALLIES).flatMap(([status, word]) => {
    const count = verdicts.filter((verdict) => verdict.status === status).length;
    return count > 0 ? [`${count} ${word}`] : [];
  });
  const partial = verdicts.filter((verdict) => verdict.partial).length;
  if (partial > 0) tally.unshift(`${partial} of them only partly tested`);
  const missed = boards.flatMap(({ missedCases }) => missedCases).length;
  if (missed > 0) tally.push(`but ${counted(missed, "case")} never reached`);
  if ([randomNetlists, ...boards.map(({ engines }) => engines)].some((engines) => engines?.ok === false))
    tally.push("the engines differ");
  const passed = verdicts.filter(({ status }) => status === "pass").length;
  return [
    ...table,
    ...detailed.flatMap((board) => boardLines(board, withCoverage)),
    ...(randomNetlists ? enginesLines(randomNetlists, "random netlist") : []),
    ...(randomNetlists?.ok === false ? [`Repeat:   ${randomNetlists.repeat}`] : []),
    `${ok ? "Passed" : undecided ? "Cannot tell" : "FAILED"}: ${[`${counted(passed, "check")} passed`, ...tally].join(", ")} (seed ${seed}, ${counted(runs, "random run")})`,
  ];
}
