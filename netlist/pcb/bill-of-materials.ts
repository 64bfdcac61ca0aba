/** A circuit board's parts list, as CSV. */
import { groupBy } from "../../base/lists.js";
import type { CircuitBoard } from "./circuit-board.js";

const HEADINGS = ["Reference", "Quantity", "Value", "Footprint", "Description"];

/** A spreadsheet would take a cell that starts with one of these signs for a formula. */
function cell(text: string): string {
  const guarded = /^\s*[=+\-@]|^[\t\r]/.test(text) ? `'${text}` : text;
  return `"${guarded.replaceAll('"', '""')}"`;
}

/** One row for each kind of part. The byte-order mark is there only where a spreadsheet needs it to read a name. */
export function billOfMaterials({ components }: CircuitBoard): string {
  const kinds = groupBy(components, ({ value, footprint }) => JSON.stringify([value, footprint]));
  const rows = [...kinds.values()].map((alike) => [
    alike.map(({ reference }) => reference).join(" "),
    `${alike.length}`,
    alike[0].value,
    alike[0].footprint,
    [...new Set(alike.flatMap(({ description }) => description ?? []))].join("; "),
  ]);
  const text = [HEADINGS, ...rows].map((row) => `${row.map(cell).join(",")}\r\n`).join("");
  return /\P{ASCII}/u.test(text) ? `\ufeff${text}` : text;
}
