/** The results as Markdown tables. */
import type { Outcome } from "./judge.js";

export interface Row extends Outcome {
  readonly suite: string;
  readonly checks: string;
}

const REPORT_LIMIT_CHARACTERS = 200;

/** A ROM's own words may hold anything. */
function cell(text: string): string {
  const short = text.length > REPORT_LIMIT_CHARACTERS ? `${text.slice(0, REPORT_LIMIT_CHARACTERS)}...` : text;
  return short.replace(/[\\|`*<[]/g, "\\$&");
}

export const RESULTS_HEADING = "| Suite | Checks | Passed |\n| --- | --- | --- |";

export function resultLine({ suite, checks, tests, failures }: Row): string {
  return `| \`${suite}\` | ${checks} | ${tests - failures.length} of ${tests} |`;
}

export function failureTable(rows: readonly Row[]): string {
  const lines = rows.flatMap(({ suite, failures }) =>
    failures.map(
      ({ test, report, known }) => `| \`${suite}\` | ${cell(test)} | ${known ?? `**Unexpected.** ${cell(report)}`} |`,
    ),
  );
  return lines.length === 0
    ? "Nothing fails."
    : ["| Suite | Fails | Why |", "| --- | --- | --- |", ...lines].join("\n");
}
