/** Numbers, lists and tables as people write and read them. */

export function hex(value: number, digits: number): string {
  return `$${value.toString(16).toUpperCase().padStart(digits, "0")}`;
}

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString("en-US")} ${noun}${count === 1 ? "" : "s"}`;
}

export function listed(items: readonly string[], last = "and"): string {
  return items.length > 1 ? `${items.slice(0, -1).join(", ")} ${last} ${items.at(-1)}` : items.join("");
}

/** `and 3 more` for what a list of `count` leaves out if it shows at most `shown`; nothing if it shows all. */
export function andMore(count: number, shown: number): string[] {
  return count > shown ? [`and ${(count - shown).toLocaleString("en-US")} more`] : [];
}

/** `a, b and 3 more`, or `a, b` if that is all. */
export function firstFew(items: readonly string[], shown: number): string {
  return [items.slice(0, shown).join(", "), ...andMore(items.length, shown)].join(" ");
}

const KIB = 1024;

export function sizeText(sizeBytes: number): string {
  if (sizeBytes > 0 && sizeBytes % (KIB * KIB) === 0) return `${sizeBytes / KIB / KIB} MiB`;
  return sizeBytes > 0 && sizeBytes % KIB === 0 ? `${sizeBytes / KIB} KiB` : `${sizeBytes} bytes`;
}

/** `12.345 us`, with all the digits that a picosecond needs. */
export function formatTime(timePs: number): string {
  if (timePs < 0) return `-${formatTime(-timePs)}`;
  const [unit, unitPs] = Object.entries({ s: 1e12, ms: 1e9, us: 1e6, ns: 1e3 }).find(([, ps]) => timePs >= ps) ?? [];
  if (!unitPs) return `${Number(timePs.toFixed(3))} ps`;
  return `${(timePs / unitPs).toFixed(Math.log10(unitPs)).replace(/\.?0+$/, "")} ${unit}`;
}

/** A user's words in a message, kept short and free of control characters. */
export function quoted(text: string): string {
  return JSON.stringify(text.length > 80 ? `${text.slice(0, 77)}...` : text).replace(/\p{Cc}/gu, " ");
}

/** Rows as lines with their columns aligned. */
export function columns(rows: readonly (readonly string[])[]): string[] {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  return rows.map((row) =>
    row
      .map((cell, column) => cell.padEnd(widths[column]))
      .join("  ")
      .trimEnd(),
  );
}

/** `$FF`, `0xFF`, `%1010`, `0b1010` or `255`; undefined for anything else. */
export function parseNumber(text: string): number | undefined {
  const [, hexadecimal, binary, decimal] = /^(?:(?:\$|0x)([0-9a-f]+)|(?:%|0b)([01]+)|(\d+))$/i.exec(text.trim()) ?? [];
  const value = Number.parseInt(hexadecimal ?? binary ?? decimal, hexadecimal ? 16 : binary ? 2 : 10);
  return Number.isSafeInteger(value) ? value : undefined;
}

/** `PRG RAM` as `prg-ram`, for options, ids and file names. */
export function slug(text: string): string {
  return (
    text
      .toLowerCase()
      .match(/[a-z\d]+/g)
      ?.join("-") ?? ""
  );
}
