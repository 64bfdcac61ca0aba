/** What a waveform says of itself in any format: who wrote it, of which board, and its tree of scopes. */
import type { BoardName } from "../sim/trace.js";
import { bitRange, plainText, type WaveSignal } from "./signals.js";

/** Converters drop comments, and an FST keeps this much of the version. So the board, which a replay needs, goes there. */
const VERSION_CHARACTERS = 120;
/** `on fme7 (latest spec)`. A title may leave the latest spec out. */
const BOARD_WORDS = /(?:^| )on (\S*[^\s.])(?: \((early|latest) spec\))?$/;

export function boardInTitle(title: string): BoardName | undefined {
  const [, id, spec = "latest"] = BOARD_WORDS.exec(title) ?? [];
  return id === undefined ? undefined : { id, spec };
}

export function versionWords(signals: readonly WaveSignal[], title = ""): string {
  const board = signals.find((signal) => signal.board)?.board;
  const subject = board && boardInTitle(title)?.id === board.id ? title.replace(BOARD_WORDS, "") : title;
  const words = plainText(board ? `${subject} on ${board.id} (${board.spec} spec)` : title).trim();
  return words ? `cartscope: ${words.slice("cartscope: ".length - VERSION_CHARACTERS)}` : "cartscope";
}

export interface Scope {
  readonly signals: WaveSignal[];
  readonly scopes: Map<string, Scope>;
}

/** The top scope, which has no name. */
export function scopeTree(signals: readonly WaveSignal[]): Scope {
  const top: Scope = { signals: [], scopes: new Map() };
  for (const signal of signals) {
    let scope = top;
    for (const name of signal.path.slice(0, -1)) {
      const inner = scope.scopes.get(name) ?? { signals: [], scopes: new Map() };
      scope.scopes.set(name, inner);
      scope = inner;
    }
    scope.signals.push(signal);
  }
  return top;
}

/** `cpu_a [14:0]`. */
export function declaredName(signal: WaveSignal): string {
  return `${signal.path.at(-1)} ${bitRange(signal)}`.trimEnd();
}

export function variableType({ format, role }: WaveSignal): "real" | "reg" | "wire" {
  if (format === "real") return "real";
  return role === "register" ? "reg" : "wire";
}
