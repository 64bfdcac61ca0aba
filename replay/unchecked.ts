/** The outputs that a replay never compared: why it did not, and which of them stand in the way of a match. */
import { socketNet } from "../sim/socket.js";
import { CHECKED, type Output } from "./findings.js";
import { portLines } from "./known-state.js";
import { bitsOf, Cones } from "./nets/cone.js";
import { isOutput } from "./pins.js";
import type { Replayer, ReplaySetup } from "./replayer.js";
import type { Track, Tracks } from "./tracks.js";

const CONSOLE_PINS = ["cpu_a", "cpu_d", "ppu_a", "ppu_d", "ppu_rd_n", "ppu_wr_n"] as const;
const NEVER_KNOWN = "depends on registers or lines that the capture never shows";

function lacksPpuAddress(output: string, tracks: Tracks): boolean {
  return /^(c[hi]r|ppu)/.test(output) && tracks.ppu_a.mask === 0;
}

/** Gives each output and net that was never compared its `reason`. */
export function explainUnchecked(
  { findings, irqLacks }: Replayer,
  tracks: Tracks,
  { hasRom, plan }: ReplaySetup,
): void {
  const { outputs } = findings;
  const { prgRamBytes, prgRamInConsole, nametables } = plan.fitting;
  const reason = (output: Output): string => {
    if (tracks[output].mask === 0) return "not captured";
    if (output.endsWith("_d") && !hasRom) return "needs --rom";
    if (output === "irq_n" && irqLacks) return `the capture has no ${irqLacks}`;
    if (output === "ram_ce_n" && prgRamBytes === 0) return "no PRG RAM is fitted";
    if (output === "ram_ce_n" && prgRamInConsole) return "the Vs. System selects its own RAM";
    if (output.startsWith("ciram") && nametables === "four-screen") return "the cartridge has four screens";
    if (output === "ciram_a10" && nametables === "soldered") return "the board's mirroring is soldered";
    if (lacksPpuAddress(output, tracks)) return "the capture has no ppu_a";
    return outputs[output].unknown > 0 ? NEVER_KNOWN : "no access in the capture uses it";
  };
  for (const output of CHECKED) {
    if (outputs[output].checked === 0) outputs[output].reason = reason(output);
  }
  for (const { lines } of tracks.nets) {
    if (outputs[lines.name].checked === 0) outputs[lines.name].reason = NEVER_KNOWN;
  }
}

/** The outputs and nets that move in the capture, each with the lines that do. */
export function movingOutputs({ findings, irq }: Replayer, tracks: Tracks): Map<string, number> {
  // An open-drain /IRQ moves between Z and 0.
  const moving = (track: Track): number =>
    track === tracks.irq_n && irq.fallsPs.length > 0 ? 1 : track.seenLow & track.seenHigh & track.mask;
  const judged = [
    ...tracks.all.filter(({ lines }) => isOutput(lines.name) && lines.name in findings.outputs),
    ...tracks.nets,
  ];
  return new Map(judged.filter(moving).map((track) => [track.lines.name, moving(track)]));
}

/** Whether an output or a net depends on a line of the console that has no probe. */
function lacksLines(name: string, { irqLacks }: Replayer, tracks: Tracks, { plan, nets }: ReplaySetup): boolean {
  const net = isOutput(name) ? nets?.net(`mapper.${name}`) : nets?.net(name);
  if (name === "irq_n" || !nets || net === undefined) {
    const ports = portLines(plan.board.behaviour.registers(plan.spec));
    return (
      irqLacks !== "" || lacksPpuAddress(name, tracks) || (tracks.cpu_d.absent | (tracks.cpu_a.absent & ports)) !== 0
    );
  }
  const { netlist } = nets;
  const cones = new Cones(netlist);
  const wires = bitsOf(2 ** netlist.cells[net].widthBits - 1).map((bit) => cones.wire(net, bit));
  const behind = new Set([...wires, ...cones.behind(wires)]);
  return CONSOLE_PINS.some((pin) =>
    bitsOf(tracks[pin].absent).some((line) => behind.has(cones.wire(socketNet(netlist, pin), line))),
  );
}

/** The outputs and nets that move, and were held against nothing. */
export interface MovingUnchecked {
  /** Those that depend on a line with no probe. */
  readonly outOfReach: readonly string[];
  /** The others. Either a probe is wrong, or the capture started too late. */
  readonly unchecked: readonly string[];
  /** Whether /IRQ falls and was checked only while high, though all that it depends on has a probe. */
  readonly missedIrqFall: boolean;
}

/**
 * A bank line or an enable whose register is unknown is still held against the rest of the capture, and one that no
 * access uses has no right level. So those do not count.
 */
export function movingUnchecked(replayer: Replayer, tracks: Tracks, setup: ReplaySetup): MovingUnchecked {
  const names = [...movingOutputs(replayer, tracks).keys()].filter((name) => {
    const { checked, unknown } = replayer.findings.outputs[name];
    if (checked > 0) return false;
    return name === "irq_n" || !isOutput(name) || lacksPpuAddress(name, tracks) || (setup.isRefitted && unknown > 0);
  });
  const outOfReach = names.filter((name) => lacksLines(name, replayer, tracks, setup));
  const { irq, findings } = replayer;
  const onlyHigh = findings.outputs.irq_n.checked > 0 && findings.coverage.irq_n.low === 0;
  const missedIrqFall = irq.fallsPs.length > 0 && onlyHigh && !lacksLines("irq_n", replayer, tracks, setup);
  return { outOfReach, unchecked: names.filter((name) => !outOfReach.includes(name)), missedIrqFall };
}
