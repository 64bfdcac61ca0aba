/** A logic analyser clipped on to a running board, which may have a dead chip or a stuck pin. */
import { writeFileSync } from "node:fs";
import { boardNetlist, cartridgeFor, planCartridge } from "../../models/assemble.js";
import { type Cell, isIn, type Netlist } from "../../netlist/ir.js";
import { powerUpValues } from "../../sim/power-up.js";
import { parseScript } from "../../sim/script/parse.js";
import { ScriptPlayer } from "../../sim/script/player.js";

/** A chip's name, for one whose outputs all float; or one of its outputs, stuck. */
export type Fault = string | { chip: string; port: string; bit?: number; level: number };

/** An LS input that nothing drives reads high. */
function withFault(netlist: Netlist, fault: Fault): Netlist {
  const cells: Cell[] = [...netlist.cells];
  const chip = netlist.scopes.findIndex(({ name }) => name === (typeof fault === "string" ? fault : fault.chip));
  const add = (like: Cell, body: object) => cells.push({ ...like, ...body } as Cell) - 1;
  const { signals } = netlist.scopes[chip];
  if (typeof fault !== "string") {
    const { net } = signals.find(({ name }) => name === fault.port);
    const cell = cells[net];
    const mask = 1 << (fault.bit ?? 0);
    const right = add(cell, { kind: "constant", value: fault.level ? mask : 2 ** cell.widthBits - 1 - mask });
    const stuck = (left: number) => ({ kind: "binary", operator: fault.level ? "or" : "and", left, right });
    const driver = cell.kind === "bus" ? cell.drivers.find((some) => cells[some].scope === chip) : undefined;
    const old = cells[driver ?? net];
    if (old.kind === "driver") cells[driver] = { ...old, value: add(old, stuck(old.value)) };
    else cells[net] = { ...cell, ...stuck(add(cell, {})) } as Cell;
    return { ...netlist, cells };
  }
  for (const { net, role } of signals) {
    if (role === "output") cells[net] = { ...cells[net], kind: "constant", value: 2 ** cells[net].widthBits - 1 };
  }
  for (const [net, cell] of netlist.cells.entries()) {
    if (cell.kind !== "driver" || cell.scope !== chip) continue;
    cells[net] = { ...cell, enable: add(cell, { kind: "constant", value: 0, widthBits: 1 }) };
  }
  return { ...netlist, cells };
}

export interface Clipping {
  board: string;
  script: string;
  /** Each channel's label, and its wire as in waveforms: `connector.cpu_a[13]`. */
  channels: Record<string, string>;
  megahertz: number;
  fault?: Fault;
  /** For what the registers hold at first. */
  seed?: number;
  /** The capture starts this far into the script. */
  fromPs?: number;
  /** For each channel in turn. */
  skewPs?: (channel: number) => number;
  cartridge?: object;
}

/** The channels' levels in each sample, the first as the lowest bit. A line that floats reads high. */
export function sampled(clipping: Clipping): number[][] {
  const { board, script, channels, megahertz, fault, seed = 5, fromPs = 0, skewPs = () => 0 } = clipping;
  const plan = planCartridge({ board, ...clipping.cartridge });
  const sound = boardNetlist(plan.board, plan.spec, plan.fitting);
  // A real register holds something from the start, where the timing engine would show X.
  const draw = powerUpValues(seed);
  const cells = sound.cells.map((cell) =>
    isIn(cell, "storage") ? { ...cell, initial: cell.initial ?? draw(cell.widthBits) } : cell,
  );
  const netlist = fault ? withFault({ ...sound, cells }, fault) : { ...sound, cells };
  const cartridge = cartridgeFor(plan, { engine: "timing", netlist, ...clipping.cartridge });
  const wires = Object.values(channels).map((wire) => {
    const [, name, line] = /^(.*?)(?:\[(\d+)\])?$/.exec(wire);
    const { channel, lsb } = cartridge.signals.find(({ path }) => path.join(".") === name);
    return { channel, bit: Number(line ?? lsb) - lsb, changes: [] as number[][] };
  });
  let nowPs = 0;
  const time = (timePs: number) => {
    nowPs = timePs;
  };
  const change = (channel: number, value: number, unknown: number) => {
    for (const wire of wires.filter((one) => one.channel === channel)) {
      wire.changes.push([nowPs, ((value | unknown) >> wire.bit) & 1]);
    }
  };
  cartridge.trace({ time, change, mark: () => {} }, [...new Set(wires.map(({ channel }) => channel))]);
  const player = new ScriptPlayer(cartridge);
  for (const step of parseScript(script, "test.bus")) player.play(step);
  cartridge.trace();
  const cursors = wires.map(() => 0);
  return Array.from({ length: Math.floor(((nowPs - fromPs) * megahertz) / 1e6) }, (_, sample) =>
    wires.map(({ changes }, index) => {
      const timePs = fromPs + (sample * 1e6) / megahertz - skewPs(index);
      while (changes[cursors[index] + 1]?.[0] <= timePs) cursors[index]++;
      return changes[cursors[index]][1];
    }),
  );
}

/** As the VCD that an analyser's program exports. `alter` may change each sample's levels, as a bad probe would. */
export function capture(path: string, clipping: Clipping, alter = (levels: number[]) => levels): string {
  const labels = Object.keys(clipping.channels);
  const lines = ["$version libsigrok $end", "$timescale 1 ps $end", "$scope module analyser $end"];
  lines.push(
    ...labels.map((label, index) => `$var wire 1 w${index} ${label} $end`),
    "$upscope $end $enddefinitions $end",
  );
  const samples = sampled(clipping).map(alter);
  for (const [sample, levels] of samples.entries()) {
    const changes = levels.flatMap((level, index) =>
      level === samples[sample - 1]?.[index] ? [] : `${level}w${index}`,
    );
    const isLast = sample === samples.length - 1;
    if (changes.length > 0 || isLast)
      lines.push(`#${Math.round((sample * 1e6) / clipping.megahertz)} ${changes.join(" ")}`);
  }
  writeFileSync(path, `${lines.join("\n")}\n`);
  return path;
}

export const bus = (label: string, wire: string, lines: number[]): Record<string, string> =>
  Object.fromEntries(lines.map((line) => [`${label}${line}`, `${wire}[${line}]`]));

/** The 13 channels that show every write to an FME-7, labelled as on the connector. */
export const CPU_CHANNELS = {
  ...bus("D", "connector.cpu_d", [0, 1, 2, 3, 4, 5, 6, 7]),
  ...{ M2: "connector.m2", "/ROMSEL": "connector.romsel_n", "R/W": "connector.cpu_rw" },
  ...bus("A", "connector.cpu_a", [13, 14]),
};
