/** The result of `diff`, for a person. */
import { andMore, columns, counted, formatTime } from "../../base/format.js";
import type { DiffResult, DiffSide, SignalDiff } from "../../commands/diff/result.js";

/** The table has this many rows. `--json` has them all. */
const SHOWN_ROWS = 40;

function table(differing: readonly SignalDiff[]): string[] {
  const shown = differing.slice(0, SHOWN_ROWS);
  const renamed = shown.some(({ nameInB }) => nameInB !== undefined);
  const rows = shown.map(({ name, nameInB = name, count, first: { timePs = 0, a = "", b = "" } = {} }) => [
    ...(renamed ? [name, nameInB] : [name]),
    ...[count.toLocaleString("en-US"), formatTime(timePs), a, b],
  ]);
  return [
    ...columns([[...(renamed ? ["Signal", "In B"] : ["Signal"]), "Differences", "First at", "A", "B"], ...rows]),
    ...andMore(differing.length, SHOWN_ROWS).map((more) => `${more}, which --json lists`),
  ];
}

function uncomparedLine({ a, b, signals }: DiffResult): string {
  const ofFile = ({ path, uncompared: { signals, bits, timePs, unread } }: DiffSide): string[] => {
    if (signals + bits + timePs === 0 && !unread) return [];
    const time = `${unread ? "at least " : ""}${formatTime(timePs)}`;
    return [`${counted(signals, "signal")}, ${counted(bits, "bit")} and ${time} of ${path}`];
  };
  const floatingPs = signals.flatMap(({ uncomparedPs }) => uncomparedPs ?? []);
  const floating = `${counted(floatingPs.length, "bit")} while Z or X, for up to ${formatTime(Math.max(0, ...floatingPs))}`;
  const parts = [...ofFile(a), ...ofFile(b), ...(floatingPs.length > 0 ? [floating] : [])];
  return `Left uncompared: ${parts.join("; ") || "nothing"}.`;
}

export function diffLines(result: DiffResult): string[] {
  const { first, signals, a, b, fromPs, toPs, tolerancePs, notes, interrupted } = result;
  const within = tolerancePs > 0 ? `, with a tolerance of ${formatTime(tolerancePs)}` : "";
  const time = fromPs === toPs ? `at ${formatTime(fromPs)}` : `from ${formatTime(fromPs)} to ${formatTime(toPs)}`;
  const span = Number.isNaN(fromPs) ? "" : ` ${time}${within}`;
  const all = counted(signals.length, "signal");
  const ending = [...notes, uncomparedLine(result)];
  if (!first) {
    const stopped = span
      ? `Interrupted, having found no difference in ${all}${span}.`
      : "Interrupted before anything was compared.";
    return [interrupted ? stopped : `No differences in ${all}${span}.`, ...ending];
  }
  const differing = signals.filter(({ count }) => count > 0);
  return [
    `First difference at ${formatTime(first.timePs)}: ${first.signal} is ${first.a} in ${a.path} and ${first.b} in ${b.path}`,
    ...table(differing),
    `${differing.length} of ${all} ${differing.length === 1 ? "differs" : "differ"}${span}.`,
    ...(interrupted ? ["Interrupted; the rest was not compared."] : []),
    ...ending,
  ];
}
