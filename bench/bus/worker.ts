/** Plays the traffic on one of our engines. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { loadDut } from "../../commands/dut.js";
import { createCartridge, type Engine, planCartridge } from "../../models/assemble.js";
import { memorySizes } from "../../models/fitting.js";
import { type Cartridge, DRIVEN, IRQ_ASSERTED } from "../../sim/cartridge.js";
import { openWaveform } from "../../waves/waveform-file.js";
import { report, workerJob } from "../measure.js";
import { TRAFFIC_CYCLES, TRAFFIC_FILE } from "./traffic.js";

export interface BusJob {
  readonly board: string;
  readonly folder: string;
  readonly cpuCycles: number;
  readonly engine?: Engine;
  /** Verilog to put in the mapper's place. */
  readonly dut?: string;
  /** Write a waveform of one top scope, or of all. */
  readonly waves?: { readonly format: "vcd" | "fst"; readonly scope?: string };
}

/** One cycle's edges, on ticks 0 to 24. The peers' test benches fold the same samples into the same sum. */
function play(cartridge: Cartridge, table: Int32Array, sound: (() => number) | undefined, sumBefore: number): number {
  const { clock } = cartridge;
  let sum = sumBefore;
  let tick = clock.ticks;
  for (let at = 0; at < table.length; at += 2, tick += 24) {
    const cycle = table[at];
    const ppuAddress = table[at + 1];
    const write = cycle >> 24;
    clock.ticks = tick + 1;
    cartridge.ppuDrive(ppuAddress, ppuAddress & 0xff);
    clock.ticks = tick + 2;
    cartridge.cpuAddress(cycle & 0x7fff, write ^ 1);
    clock.ticks = tick + 8;
    cartridge.ppuRdFall();
    clock.ticks = tick + 9;
    cartridge.m2Rise((cycle >> 15) & 1);
    if (write) {
      clock.ticks = tick + 13;
      cartridge.cpuData((cycle >> 16) & 0xff);
    }
    clock.ticks = tick + 17;
    const ppu = cartridge.ppuRdRise() & 0xff;
    clock.ticks = tick + 24;
    const cpu = cartridge.m2Fall();
    const seen = cpu & (cpu & DRIVEN ? 0xff | DRIVEN | IRQ_ASSERTED : IRQ_ASSERTED);
    sum = (Math.imul(sum, 31) + (seen | (ppu << 10) | (sound ? sound() << 18 : 0))) | 0;
  }
  return sum;
}

const { folder, cpuCycles, engine, dut, waves, ...job } = workerJob<BusJob>();
const { board, fitting } = planCartridge(job);
const file = (name: string): Uint8Array<ArrayBuffer> => new Uint8Array(readFileSync(join(folder, name)));
const roles = Object.entries(memorySizes(fitting)).filter(([, sizeBytes]) => sizeBytes > 0);
const contents = Object.fromEntries(roles.map(([role]) => [role, file(`${role}.bin`)]));
const chip = dut === undefined ? undefined : loadDut({ dut: [dut] }, board, "latest")?.chip;
const cartridge = createCartridge({ board, engine, chip, contents });
const table = new Int32Array(file(TRAFFIC_FILE).buffer);
const [a, b, c] = (board.sound?.channels ?? []).map((name) => cartridge.probe(`board.${name}`));
const sound = board.sound && ((): number => a() + b() + c());

const wavesPath = waves && join(folder, `ours.${waves.format}`);
const traced = cartridge.signals.filter(({ path }) => path[0] === (waves?.scope ?? path[0]));

await report(() => {
  const waveform = wavesPath === undefined ? undefined : openWaveform(wavesPath, traced);
  if (waveform) cartridge.trace(waveform.sink, [...new Set(traced.map((signal) => signal.channel))]);
  let sum = 0;
  // The first pass sets every register, and is left out of the sum.
  for (let done = 0; done < cpuCycles; done += TRAFFIC_CYCLES)
    sum = play(cartridge, table, sound, done > TRAFFIC_CYCLES ? sum : 0);
  waveform?.finish();
  return { work: cpuCycles, checksum: String(sum >>> 0) };
}, wavesPath);
