/** What a replay tells the user beside its verdict, and when it cannot give one. */
import { InputError } from "../../base/errors.js";
import { counted, listed } from "../../base/format.js";
import { labelWords } from "../../replay/names.js";
import type { Pass } from "../../replay/pass.js";
import { lineNames } from "../../replay/pins.js";
import type { Replayer } from "../../replay/replayer.js";
import { SLOW_SAMPLING, type Survey } from "../../replay/survey.js";
import type { Tracks } from "../../replay/tracks.js";
import type { MovingUnchecked } from "../../replay/unchecked.js";
import type { FoundProbes } from "../../replay/wiring.js";
import type { ReplayOptions } from "./result.js";

/** A sentence for each option that changes nothing in this replay. */
export function idleOptions({ powerUp, chrRam }: ReplayOptions, { wiring }: FoundProbes): string[] {
  return [
    powerUp !== undefined && "--power-up has no effect in a replay: a register is unknown until the capture writes it",
    chrRam && !wiring.ppu_wr_n.some(Boolean) && "--chr-ram has no effect: the capture has no ppu_wr_n",
  ].filter((sentence) => typeof sentence === "string");
}

export function probingNotes({ choice, labelled, unused }: FoundProbes): string[] {
  const idle = unused.map(({ path }) => path.at(-1));
  return [
    ...(labelled.length > 0 ? [`Taken by their labels: ${labelWords(labelled)}.`] : []),
    ...(idle.length > 0
      ? [`Channels that were not used: ${idle.join(", ")}. A pin file can say what they are on.`]
      : []),
    ...(choice ? [`Only ${choice.design} was checked. For ${listed(choice.others, "or")}, use --scope.`] : []),
  ];
}

/** Throws if the capture has lost whole cycles, since a sound board would then differ. */
export function checkSampleRate(path: string, { tooSlowHz }: Survey): void {
  if (tooSlowHz === undefined) return;
  const rate = `${Number((tooSlowHz / 1e6).toPrecision(3))} MHz`;
  throw new InputError(
    `${path} is sampled at ${rate}, too slowly to show every cycle of M2; capture at 12 MHz or more`,
  );
}

export function trafficNotes({ traffic }: Pass, { sampleCycles }: Survey): string[] {
  const { holes, ppu } = traffic;
  return [
    holes > 0 && `The capture has ${counted(holes, "hole")}, after which every register is unknown again.`,
    sampleCycles > SLOW_SAMPLING.strobes &&
      "The capture is sampled too slowly to be sure of every access; use 12 MHz or more.",
    ppu.briefRests > 0 &&
      `Not checked: ${counted(ppu.briefRests, "step")} of the PPU's address, too brief for the outputs to be sure to follow.`,
  ].filter((sentence) => typeof sentence === "string");
}

/** A chip that never raises /IRQ, or raises it late, passes if the capture lacks a line of its count. */
export function irqNotes({ findings }: Replayer, { cpu_d }: Tracks): string[] {
  const { checked, unknown } = findings.outputs.irq_n;
  if (cpu_d.absent === 0 || checked === 0 || unknown === 0 || findings.coverage.irq_n.low !== 0) return [];
  return [
    `Not checked: when /IRQ should fall. That may need ${lineNames(cpu_d.lines, cpu_d.absent)}, which the capture lacks.`,
  ];
}

export function latchNotes({ latches: { lacks } }: Replayer): string[] {
  return lacks ? [`Not checked: the banks that PPU reads switch on this board. The capture has no ${lacks}.`] : [];
}

export function ramNotes({ findings: { leftToRamCe } }: Replayer): string[] {
  if (leftToRamCe === 0) return [];
  return [
    `Not checked: that the RAM is off in ${counted(leftToRamCe, "cycle")} with ram_ce_n low. ` +
      "The chip does that with ram_ce, which the capture lacks. If the RAM has no such pin, use --one-ram-select.",
  ];
}

/** What speaks against a match, though nothing may differ. */
export interface Doubts extends MovingUnchecked {
  /** Probed inputs that never move, though any program moves them. */
  readonly dead: readonly string[];
}

export function outOfReachNotes({ outOfReach }: Doubts): string[] {
  if (outOfReach.length === 0) return [];
  const [moves, it] = outOfReach.length > 1 ? ["move", "they depend"] : ["moves", "it depends"];
  return [`The verdict says nothing of ${listed(outOfReach)}, which ${moves}: ${it} on lines that were not captured.`];
}

function deadWords(dead: readonly string[]): string {
  const [moves, it, probes] = dead.length > 1 ? ["move", "them", "their probes"] : ["moves", "it", "its probe"];
  return `${listed(dead)} never ${moves}, though any program moves ${it}; look at ${probes}`;
}

/** For a capture that differs. */
export function deadProbeNotes({ dead }: Doubts): string[] {
  return dead.length > 0 ? [`The differences may not be the board's: ${deadWords(dead)}.`] : [];
}

export interface Outcome extends Doubts {
  readonly path: string;
  readonly pass: Pass;
  readonly reachedEnd: boolean;
  readonly misprobing: readonly string[];
  /** Whether it is the design under test in a counterexample of `verify`. */
  readonly isCounterexample: boolean;
  /** Whether cartscope wrote it, so that it has no probes to be wrong. */
  readonly own: boolean;
}

function startEarlier(own: boolean): string {
  return `start the capture earlier${own ? ", as with --pre 1frames or an earlier --from" : ""}`;
}

/** For a match in which /IRQ was checked only after a write had released it. */
export function lateStartNotes({ missedIrqFall, own }: Outcome): string[] {
  if (!missedIrqFall) return [];
  return [
    `Not checked: the fall of /IRQ. ${own ? "The capture lacks" : "The replay did not find"} the writes that set it up; ${startEarlier(own)}.`,
  ];
}

/** Why a replay that found no difference is no match. */
export function whyUnchecked(outcome: Outcome): string | undefined {
  const { path, pass, reachedEnd, misprobing, isCounterexample, own, dead, unchecked } = outcome;
  if (!reachedEnd) return `the replay was interrupted before the end of ${path}`;
  if (misprobing.length > 0) return `the probes of ${path} seem to be misplaced, which leaves outputs unchecked`;
  if (pass.replayer.findings.total("checked") === 0) return `nothing in ${path} could be checked`;
  if (isCounterexample) {
    return `${path} is a counterexample, and a replay cannot see its difference; play its script on your design`;
  }
  if (dead.length > 0) return `in ${path}, ${deadWords(dead)}, or capture for longer`;
  if (unchecked.length === 0) return undefined;
  const [moves, was, it] = unchecked.length > 1 ? ["move", "were", "them"] : ["moves", "was", "it"];
  const writes = `the writes that set ${it} up`;
  const cause = own ? `the capture lacks ${writes}` : `either the capture lacks ${writes} or a probe is wrong`;
  const probes = own ? "" : "look at the probes, ";
  return (
    `${listed(unchecked)} ${moves} in ${path} and ${was} never checked, since ${cause}; ` +
    `${startEarlier(own)}, ${probes}or leave ${it} out with null in a pin file`
  );
}
