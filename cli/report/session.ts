/** The lines that the summaries of `run`, `script` and `replay` share. */
import { andMore, counted } from "../../base/format.js";
import { isStandardOutput } from "../../base/host/output-file.js";
import { shellWord } from "../../base/host/programs.js";
import type { SessionResult } from "../../commands/session/index.js";
import type { TimingResult } from "../../commands/session/timing.js";
import { formatFinding, formatNs, formatPlace, type Slack } from "../../sim/timing/findings.js";
import type { Moment } from "../../waves/events/event.js";
import { type Instruction, instructionText } from "../../waves/events/execution.js";

/** The summary lists this many violations, and as many notes. `--json` has them all. */
const LISTED_REPORTS = 12;
const LISTED_HITS = 20;

function moment(timePs: number): string {
  return `${(timePs / 1e6).toFixed(3)} us`;
}

/** `cycle 1,234 (frame 3, line 10, dot 5)` */
function cycleText({ cpuCycle, frame, line, dot }: Moment): string {
  const position = Number.isNaN(frame) ? "" : ` (frame ${frame}, line ${line}, dot ${dot})`;
  return `cycle ${cpuCycle.toLocaleString("en-US")}${position}`;
}

/** A line for the instruction, if there is a CPU. */
export function instructionLines(instruction: Instruction, indent: string): string[] {
  const text = instructionText(instruction);
  return text ? [`${indent}CPU: ${text}`] : [];
}

/** The instruction, to go at the end of a line. */
export function byInstruction(instruction: Instruction): string {
  const text = instructionText(instruction);
  return text && `; ${text}`;
}

function hitLines({ hits, hitCount }: SessionResult["waveform"]): string[] {
  if (hits.length === 0) return [];
  if (hits.length === 1) return [`Triggered in ${cycleText(hits[0])}.`, ...instructionLines(hits[0], "  ")];
  const lines = hits
    .slice(0, LISTED_HITS)
    .map((hit, index) => `  hit ${index + 1}: ${cycleText(hit)}${byInstruction(hit)}`);
  const more = andMore(hitCount, lines.length).map((rest) => `  ${rest}; --log FILE --log-events hit lists them all`);
  return [`Triggered ${counted(hitCount, "time")}, first in ${cycleText(hits[0])}.`, ...lines, ...more];
}

function slackLines(slacks: readonly Slack[]): string[] {
  // The CPU's and the PPU's deadlines for read data are two checks.
  const kind = ({ check, relation }: Slack): string => (check === "late-data" ? relation : check);
  const smallest = slacks.filter((slack, index) => slacks.findIndex((other) => kind(other) === kind(slack)) === index);
  const lines = smallest.map(({ check, slackPs, seenPs, relation, requiredPs, ...place }) => {
    const limit = `${check === "contention" ? "may take" : "needs"} ${formatNs(requiredPs)}`;
    const detail = `${formatPlace(place)}: ${formatNs(seenPs)} ${relation}, ${limit}`;
    return `  ${check.padEnd(11)} ${formatNs(slackPs).padStart(10)}  ${detail}`;
  });
  return lines.length > 0 ? ["Smallest slack of each check:", ...lines] : [];
}

function timingLines(result: TimingResult | undefined): string[] {
  if (!result) return [];
  const { delays, violationCount, violations, notes, slacks, checkedFromCycle, checkedFromPs } = result;
  if (checkedFromCycle === null) return ["Timing was not checked: the run ended before --fast-forward's time."];
  const handOver = checkedFromPs
    ? [
        `Timing was checked from cycle ${checkedFromCycle.toLocaleString("en-US")} (${moment(checkedFromPs)}), and not before.`,
        "Registers and RAM that nothing had written by then hold their --power-up values, and are not X.",
      ]
    : [];
  const corner = typeof delays === "number" ? `mixed delays (--delays ${delays})` : `${delays} delays`;
  const verdict = violationCount === 0 ? "no violations" : counted(violationCount, "violation");
  const listed = [violations, notes].flatMap((reports) => {
    const lines = reports.slice(0, LISTED_REPORTS).flatMap((report) => {
      const when = report.count > 1 ? `${counted(report.count, "time")}, first at` : "at";
      const line = `  ${report.severity} ${when} ${moment(report.timePs)}: ${formatFinding(report)}`;
      if (report.cpuCycle === undefined) return line;
      return [line, `    in ${cycleText(report as Moment)}${byInstruction(report)}`];
    });
    return [...lines, ...andMore(reports.length, LISTED_REPORTS).map((more) => `  ${more}, which --json lists`)];
  });
  return [...handOver, `Timing at ${corner}: ${verdict}`, ...listed, ...slackLines(slacks)];
}

/** Whether a file went to standard output, which the summary must then keep clear of. */
export function takesStandardOutput({ files }: SessionResult): boolean {
  return files.some(isStandardOutput);
}

/** The summary's first line. */
export function heading(name: string, { board, spec, engine, region, powerUp }: SessionResult): string {
  const seed = typeof powerUp === "number" ? `, --power-up ${powerUp}` : "";
  return `${name} on ${board} (${spec} spec, ${engine} engine, ${region === "dendy" ? "Dendy" : region.toUpperCase()}${seed})`;
}

/** The summary's last lines: the trigger's hits, notes, the files and how to open them. */
export function closing({ interrupted, waveform, notes, files, timing }: SessionResult): string[] {
  const lines = timingLines(timing);
  if (interrupted) lines.push(`Interrupted${files.length > 0 ? "; the files are whole, but end here" : ""}.`);
  lines.push(...hitLines(waveform), ...notes);
  const named = files.filter((path) => !isStandardOutput(path));
  if (named.length > 0) lines.push(`Wrote ${named.join(", ")}`);
  const opened = waveform.saveFile ?? waveform.waveform;
  if (opened && !isStandardOutput(opened)) lines.push(`Open the waveform with: gtkwave ${shellWord(opened)}`);
  return lines;
}
