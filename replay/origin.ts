/**
 * Whose waveform a file is, and which board it says or hints that it shows.
 *
 * Our own waveforms name their board and spec. In one that does not, the signals under `mapper` are a hint, which comes
 * before a board's id in a scope's name.
 */
import { boardNetlist } from "../models/assemble.js";
import type { Spec } from "../models/behaviour.js";
import { boards, DEFAULT_BOARD } from "../models/boards.js";
import { largestFitting } from "../models/fitting.js";
import { tracedSignals } from "../sim/socket.js";
import { boardInTitle } from "../waves/declarations.js";
import type { VcdHeader, VcdSignal } from "../waves/read/index.js";
import { bitRange, type WaveSignal } from "../waves/signals.js";

export interface Origin {
  /** Whether cartscope wrote it. */
  readonly own: boolean;
  /** What one of our waveforms says of itself. */
  readonly board?: string;
  readonly spec?: Spec;
}

export interface BoardGuess {
  readonly id: string;
  readonly from: "scope" | "signals" | "default";
}

/** A converted file may keep only the version. In the first release's files, only the comment has the whole title. */
export function originOf({ version, comments }: VcdHeader): Origin {
  const own = version.startsWith("cartscope");
  const named = own ? [version, ...comments.slice(0, 1)].map(boardInTitle).find(Boolean) : undefined;
  return { own, board: named?.id, spec: named?.spec as Spec | undefined };
}

/** A test bench is often named after its design. */
function boardInScopes(signals: readonly VcdSignal[]): string | undefined {
  const scopes = [...new Set(signals.map(({ path }) => path.slice(0, -1).join("_")))].join("_");
  const words = `_${scopes.toLowerCase().replace(/[^a-z\d]/g, "_")}_`;
  const named = boards.map(({ id }) => id).filter((id) => words.includes(`_${id.replace("-", "_")}_`));
  return named.sort((a, b) => b.length - a.length)[0];
}

function mapperNames(signals: readonly WaveSignal[]): Set<string> {
  const inside = signals.filter(({ path }) => path.includes("mapper"));
  return new Set(inside.map((signal) => signal.path.slice(signal.path.indexOf("mapper")).join(".") + bitRange(signal)));
}

/** The board that has the most of a waveform's signals under `mapper`, and of several such the one with the fewest others. */
function boardOfSignals(signals: readonly VcdSignal[]): string | undefined {
  const shown = mapperNames(signals);
  if (shown.size === 0) return undefined;
  const fits = boards.map((board) => {
    const netlist = boardNetlist(board, "latest", largestFitting(board, "latest"));
    const names = [...mapperNames(tracedSignals(netlist).signals)];
    const shared = names.filter((name) => shown.has(name)).length;
    return { id: board.id, shared, others: names.length - shared };
  });
  const [best] = fits.toSorted((a, b) => b.shared - a.shared || a.others - b.others);
  const usual = fits.find(({ id }) => id === DEFAULT_BOARD);
  return best.shared === usual?.shared ? usual.id : best.id;
}

/** For a capture that does not name its board. */
export function guessBoard({ signals }: VcdHeader, { own }: Origin): BoardGuess {
  const id = own ? boardOfSignals(signals) : boardInScopes(signals);
  return id === undefined ? { id: DEFAULT_BOARD, from: "default" } : { id, from: own ? "signals" : "scope" };
}
