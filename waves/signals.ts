/** The rows of a waveform: a simulation's signals, and rows of words and levels beside them. */
import type { TraceSignal, TraceSink } from "../sim/trace.js";

export interface WaveSignal extends TraceSignal {
  /**
   * Bits shown in hex, unless this says otherwise. A `text` row holds `widthBits / 8` characters, a `marks` row is
   * a text row that shows each `mark()`, and `change()` gives a `real` row any finite number.
   */
  readonly format?: "decimal" | "real" | "text" | "marks";
}

export interface WaveSink extends TraceSink {
  /** A text row's new words. An empty string leaves the row blank. */
  text(channel: number, text: string): void;
  /** The row's next words are to count from now, as an instruction does from its opcode. */
  hold(channel: number): void;
}

export interface TimeWindow {
  readonly fromPs?: number;
  /** Changes at this very time are in the window. */
  readonly toPs?: number;
}

export interface Mark {
  readonly timePs: number;
  readonly text: string;
}

/** The character for a level, by a bit of `unknown`, then a bit of `value`. */
export const LEVELS = Uint8Array.from("01zx", (level) => level.charCodeAt(0));

export function textRow(path: readonly string[], channel: number, characters: number): WaveSignal {
  return { path, channel, widthBits: 8 * characters, lsb: 0, role: "wire", format: "text" };
}

export function marksRow(path: readonly string[], channel: number): WaveSignal {
  return { ...textRow(path, channel, 120), format: "marks" };
}

export function holdsText(signal: WaveSignal): boolean {
  return signal.format === "text" || signal.format === "marks";
}

/** The first channel that none of `signals` uses. */
export function channelCount(signals: readonly TraceSignal[]): number {
  return signals.reduce((count, signal) => Math.max(count, signal.channel + 1), 0);
}

export function dottedName(signal: TraceSignal): string {
  return signal.path.join(".");
}

/** One line of printable ASCII: accents are dropped, and anything else that is foreign becomes `?`. */
export function plainText(text: string): string {
  if (/^[ -~]*$/.test(text)) return text;
  return text
    .normalize("NFKD")
    .replace(/\p{M}/gu, "")
    .replace(/\s/g, " ")
    .replace(/[^ -~]/gu, "?");
}

/** Gives every signal a path of its own, with no character that means something to a VCD or a save file. */
export function withPlainNames(signals: readonly WaveSignal[]): WaveSignal[] {
  const taken = new Set<string>();
  return signals.map((signal) => {
    const scopes = signal.path.map(
      (name) =>
        plainText(name)
          .replace(/[^\w[\]]|^\[/g, "_")
          .slice(0, 200) || "_",
    );
    const name = scopes.pop();
    for (let copy = 1; ; copy++) {
      const renamed = { ...signal, path: [...scopes, copy === 1 ? `${name}` : `${name}_${copy}`] };
      if (taken.has(dottedName(renamed))) continue;
      taken.add(dottedName(renamed));
      return renamed;
    }
  });
}

/** `[14:0]`, or nothing for a lone wire or a real. */
export function bitRange({ widthBits, lsb, format }: WaveSignal): string {
  if (format === "real" || (widthBits === 1 && lsb === 0)) return "";
  return widthBits === 1 ? `[${lsb}]` : `[${lsb + widthBits - 1}:${lsb}]`;
}
