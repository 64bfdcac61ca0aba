/** The timing options and `--pal`, as `verify` applies them and repeats them. */
import { InputError } from "../../base/errors.js";
import type { Standard } from "../../models/board.js";
import { largestFitting } from "../../models/fitting.js";
import type { Region } from "../../sim/clock.js";
import type { Subject } from "../../verify/compare/bench.js";
import { WORST_CASE_NS } from "../../verify/electrical/ram-strobe.js";
import type { DutOptions } from "../dut-options.js";
import { type TimingOptions, timingSetup } from "../session/timing.js";

export interface BenchOptions extends TimingOptions, DutOptions {
  /** Default `compiled`. */
  readonly engine?: "compiled" | "timing";
  readonly region?: Region;
  /** The ports of `dut` are the connector's pins, so an electrical hazard fails. Otherwise it is a note. */
  readonly cartridge?: boolean;
}

/** Each option's flag. Only the timing engine acts on these. */
const WITH_DELAYS = {
  delays: "--delays",
  palNs: "--pal-ns",
  prgRomNs: "--prg-rom-ns",
  prgRamNs: "--prg-ram-ns",
  chrNs: "--chr-ns",
  romselLag: "--romsel-lag",
  dataHold: "--data-hold",
  readSetup: "--read-setup",
} as const;

/** These change the board, or the order of edges, and so matter on either engine. */
const ON_ANY_ENGINE = {
  pal: "--pal",
  addressHold: "--address-hold",
  writeDataDelay: "--write-data-delay",
  m2Duty: "--m2-duty",
  letterless: "--letterless",
} as const;

function given<K extends keyof TimingOptions>(flags: Record<K, string>, options: TimingOptions): K[] {
  return (Object.keys(flags) as K[]).filter((name) => options[name] !== undefined && options[name] !== false);
}

export function checkTimingOptions(options: BenchOptions): void {
  const { engine, cartridge, dut = [] } = options;
  const [idle] = given(WITH_DELAYS, options).filter((name) => !cartridge || name !== "romselLag");
  if (idle && engine !== "timing") {
    throw new InputError(`${WITH_DELAYS[idle]} needs --engine timing; the compiled engine has no delays`);
  }
  if (dut.length > 0 && (options.pal !== undefined || options.palNs !== undefined)) {
    const flag = options.pal === undefined ? "--pal-ns" : "--pal";
    throw new InputError(`${flag} has nothing to act on: --dut takes the place of the PAL too`);
  }
}

/** `options` without those for a part that the board lacks. In a run of every board, each takes what it can. */
export function optionsFor<T extends BenchOptions>({ board, spec }: Standard, options: T): T {
  return {
    ...options,
    ...(!board.pal && { pal: undefined, palNs: undefined }),
    ...(largestFitting(board, spec).prgRamBytes === 0 && { prgRamNs: undefined }),
  };
}

/** The options for the electrical checks, which assume the worst where the user has not said. */
export function atWorst<T extends BenchOptions>(standard: Standard, options: T): T {
  const { romselLag = WORST_CASE_NS.romselLag, prgRamNs = WORST_CASE_NS.prgRamNs } = options;
  return optionsFor(standard, { ...options, engine: "timing", romselLag, prgRamNs });
}

export function timedSubject(standard: Standard, options: BenchOptions): Subject {
  const { board, spec } = standard;
  const setup = timingSetup(options, { board, fitting: largestFitting(board, spec) }, options.region ?? "ntsc");
  return { ...setup, spec, engine: options.engine };
}

/** The options as they were typed. Fuses that a program gave as bytes have no file to name. */
export function timingWords(options: TimingOptions, withDelays: boolean): string[] {
  const flags = { ...ON_ANY_ENGINE, ...WITH_DELAYS };
  const names = [...given(ON_ANY_ENGINE, options), ...(withDelays ? given(WITH_DELAYS, options) : [])];
  return names.flatMap((name) => {
    const value = options[name];
    return value === true ? [flags[name]] : value instanceof Uint8Array ? [] : [flags[name], `${value}`];
  });
}
