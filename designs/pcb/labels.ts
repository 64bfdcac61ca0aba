/** Signals as a data sheet writes them, and lists of parts. */
import { firstFew, listed } from "../../base/format.js";

const SPECIAL: Readonly<Record<string, string>> = { cpu_rw: "CPU R/W", vcc: "VCC", gnd: "GND" };

/** `ppu_rd_n` is `PPU /RD`, and bit 3 of a wide `cpu_a` is `CPU A3`. */
export function pinLabel(signal: string, bit: number, widthBits: number): string {
  const words = signal.replace(/_n$/, "").toUpperCase().split("_");
  const last = `${signal.endsWith("_n") ? "/" : ""}${words.pop()}${widthBits > 1 ? bit : ""}`;
  return SPECIAL[signal] ?? [...words, last].join(" ");
}

/** The order in which `U2` comes before `U10`. */
export function naturally(left: string, right: string): number {
  const [[, leftStem, leftNumber], [, rightStem, rightNumber]] = [left, right].map(
    (name) => /^(\D*)(\d*)/.exec(name) as string[],
  );
  if (leftStem !== rightStem) return leftStem < rightStem ? -1 : 1;
  return Number(leftNumber) - Number(rightNumber);
}

const LISTED_NAMES = 24;

export function firstOf(names: readonly string[], count: number): string {
  return names.length > count ? firstFew(names, count) : listed(names);
}

export function someOf(names: readonly string[]): string {
  return firstOf(names.toSorted(naturally), LISTED_NAMES);
}
