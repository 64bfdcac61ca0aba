/** The compatibility tables of docs/self-test.md. */
import { groupBy } from "../../base/lists.js";
import { runOnBoard, SUBJECTS } from "./boards.js";
import { runInFceux } from "./fceux.js";
import { ROOT, type Row } from "./report.js";

export const PAGE = new URL("docs/self-test.md", ROOT);

/** The largest images that FCEUX loads: it crashes on a header that declares more than 32 KiB of PRG RAM. */
const FCEUX_IMAGES = { 69: "mapper69-2m", 67: "mapper67" };

function table(heads: readonly string[], rows: readonly (readonly string[])[]): string {
  return [heads, heads.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}

/** The boards of one column: `5a`, `5b`, latest. A board that is alike in both specs needs neither. */
function heading(alike: readonly Row[]): string {
  const specs = new Set(alike.flatMap(({ spec }) => spec ?? []));
  return [...new Set(alike.map(({ name }) => name)), ...(specs.size === 1 ? specs : [])].join(", ");
}

/** Boards that answer alike share a column, and checks that are answered alike share a row. */
function formatRows(rows: readonly Row[]): string {
  const columns = [...groupBy(rows, ({ image, verdict, answers }) => [image, verdict, ...answers].join()).values()];
  const answersTo = (label: string): string[] => columns.map(([row]) => row.answers.get(label) ?? "");
  const checks = [...groupBy(rows[0].answers.keys(), (label) => answersTo(label).join()).values()];
  const verdicts = table(
    ["Under test", "Image", "Behaves like"],
    columns.map((alike) => [heading(alike), `\`${alike[0].image}\``, alike[0].verdict.replace("Behaves like ", "")]),
  );
  const answers = table(
    ["Checks", ...columns.map(heading)],
    checks.map((labels) => [labels.map((label) => `\`${label}\``).join(", "), ...answersTo(labels[0])]),
  );
  return `${verdicts}\n\n${answers}`;
}

/** Runs every self-test, and returns `page` with the results between its markers. */
export function refreshTables(page: string): string {
  let text = page;
  for (const mapper of [69, 67] as const) {
    const [open, close] = [`<!-- generated: mapper ${mapper} -->`, `<!-- end: mapper ${mapper} -->`];
    const [start, end] = [text.indexOf(open), text.indexOf(close)];
    if (start < 0 || end < start) throw new Error(`docs/self-test.md lacks the lines ${open} and ${close}`);
    const rows = [...SUBJECTS[mapper].map(runOnBoard), runInFceux(FCEUX_IMAGES[mapper])];
    text = `${text.slice(0, start)}${open}\n\n${formatRows(rows)}\n\n${text.slice(end)}`;
  }
  return text;
}
