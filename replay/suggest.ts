/** The message for a capture whose names are not the standard ones: what they are, and a pin file guessed from them. */
import { counted, firstFew } from "../base/format.js";
import type { VcdSignal } from "../waves/read/index.js";
import { bitRange, dottedName } from "../waves/signals.js";
import { isUnnamed, labelledPin } from "./names.js";
import { CAPTURE_PINS_VERSION } from "./pin-file.js";
import { NEEDED_PINS, PIN_BITS, type Pin, type Wiring } from "./pins.js";

const LISTED_SIGNALS = 60;

export function signalList(signals: readonly VcdSignal[]): string {
  const names = signals.map((signal) => dottedName(signal) + bitRange(signal));
  return `It has ${counted(names.length, "digital signal")}${names.length > 0 ? ": " : ""}${firstFew(names, LISTED_SIGNALS)}.`;
}

/** The pin that a signal seems to be on, with the lines if it is not the whole of a bus. */
function guess(signal: VcdSignal): { pin: Pin; key: string; inverted?: boolean } | undefined {
  const { widthBits, lsb } = signal;
  const found = labelledPin(signal);
  if (!found) return undefined;
  const { pin, line } = found;
  if (line !== undefined) return { ...found, key: `${pin}[${line}]` };
  const plain = widthBits === PIN_BITS[pin] || (lsb === 0 && /^(prg|chr)/.test(pin)) || widthBits === 1;
  return { ...found, key: plain ? pin : `${pin}[${Math.min(lsb + widthBits, PIN_BITS[pin]) - 1}:${lsb}]` };
}

export function suggestion(signals: readonly VcdSignal[], wiring: Wiring, hasPinFile: boolean): string {
  const entries: Record<string, string> = {};
  const guessed = new Set<Pin>();
  const named = !signals.every(isUnnamed);
  for (const signal of named ? signals.toSorted((a, b) => a.path.length - b.path.length) : []) {
    const found = guess(signal);
    if (!found || wiring[found.pin].some(Boolean)) continue;
    const bits = PIN_BITS[found.pin];
    const slice = signal.widthBits > bits ? `[${signal.lsb + bits - 1}:${signal.lsb}]` : "";
    entries[found.key] ??= (found.inverted ? "!" : "") + signal.path.at(-1) + slice;
    guessed.add(found.pin);
  }
  for (const pin of NEEDED_PINS.filter((needed) => !guessed.has(needed) && !wiring[needed].some(Boolean))) {
    entries[pin === "cpu_a" ? "cpu_a[14:13]" : pin] = "?";
  }
  const advice = hasPinFile ? "Add these entries to the pin file" : "Save this as pins.json and add --pins pins.json";
  const file = JSON.stringify({ version: CAPTURE_PINS_VERSION, signals: entries }, undefined, 2);
  return `${advice}. They are guessed from the names, so check each one, and fill in any "?":\n${file}`;
}
