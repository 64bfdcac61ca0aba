/** Finds the label that a person means by `loop`, `main::loop`, `::loop` or `main::@wait`. */
import { WaveformError } from "../../base/errors.js";
import { andMore, hex, quoted } from "../../base/format.js";
import { fullName, type Label, type Location } from "./label.js";

const LISTED_CANDIDATES = 8;

/** Scopes may be left out, but a name that has them all, in one run, comes first. C's `main` is `_main` to the linker. */
function candidates(labels: readonly Label[], written: string): Label[] {
  const literal = written.includes("::") || /\w@/.test(written) ? labels.filter(({ name }) => name === written) : [];
  if (literal.length > 0) return literal;
  const text = written.replace(/(\w)@/, "$1::@");
  const wanted = text.split("::").filter(Boolean);
  const last = wanted.pop();
  const named = [last, `_${last}`]
    .map((own) => labels.filter(({ name }) => name === own))
    .find((some) => some.length > 0);
  const outer = wanted.map((scope) => `::${scope}`).join("");
  const path = ({ scopes = [] }: Label): string => scopes.map((scope) => `::${scope}`).join("");
  if (text.startsWith("::")) return named?.filter((label) => path(label) === outer) ?? [];
  const whole = named?.filter((label) => path(label).endsWith(outer)) ?? [];
  const within = ({ scopes = [] }: Label): boolean =>
    scopes.reduce((count, scope) => count + Number(scope === wanted[count]), 0) === wanted.length;
  return whole.length > 0 ? whole : (named?.filter(within) ?? []);
}

function describe(label: Label): string {
  const { address, romOffset, rom16k, scopes, definedAt } = label;
  const where = [
    address !== undefined && `at ${hex(address, 4)}`,
    romOffset !== undefined && `PRG ROM offset ${hex(romOffset, 5)}`,
    rom16k !== undefined && `in 16 KiB bank ${rom16k}`,
    definedAt,
  ];
  return `${scopes?.length === 0 ? "::" : ""}${fullName(label)} ${where.filter(Boolean).join(", ")}`;
}

/**
 * Throws if there is no such name, or if it has several addresses. One full name with one address in several banks, as a
 * reset stub has, stands for any bank.
 */
export function findLabel(labels: readonly Label[], written: string): Location {
  const found = candidates(labels, written);
  const count = (key: (label: Label) => unknown): number => new Set(found.map(key)).size;
  if (count(({ address, romOffset }) => address ?? `rom ${romOffset}`) === 1) {
    const [{ address, romOffset, rom16k }] = found;
    if (count((label) => label.romOffset ?? label.rom16k) === 1) return { address, romOffset, rom16k };
    const banked = found.filter((label) => label.romOffset !== undefined);
    if (new Set(banked.map(fullName)).size <= 1) return { address };
  }
  const last = written.split("::").at(-1)?.toLowerCase();
  const near = found.length > 0 ? found : labels.filter(({ name }) => name.toLowerCase() === last);
  const lines = [...new Set(near.map(describe))].sort();
  const list = [...lines.slice(0, LISTED_CANDIDATES), ...andMore(lines.length, LISTED_CANDIDATES)];
  const listed = list.map((line) => `\n  ${line.replace(/\p{Cc}/gu, "?")}`).join("");
  if (found.length > 0) {
    throw new WaveformError(
      `${quoted(written)} names ${lines.length} addresses; give one of these, by its full name or its address:${listed}`,
    );
  }
  throw new WaveformError(`${quoted(written)} is not in the label file${listed && `, which has:${listed}`}`);
}
