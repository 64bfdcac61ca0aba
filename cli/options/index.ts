/** Options that several commands share, and the readers of their values. */
import { type Command, InvalidArgumentError, Option } from "commander";
import { PRESET_NAMES } from "../../designs/pins/presets/index.js";
import { ENGINES } from "../../models/assemble.js";
import type { PowerUp } from "../../sim/cartridge.js";

/** A reader for an option that takes a whole number; both bounds are inclusive. */
export function wholeNumber(min: number, max: number = Number.MAX_SAFE_INTEGER): (text: string) => number {
  return (text) => {
    if (/^-?\d+$/.test(text) && Number(text) >= min && Number(text) <= max) return Number(text);
    const range = max === Number.MAX_SAFE_INTEGER ? `of ${min} or more` : `from ${min} to ${max}`;
    throw new InvalidArgumentError(`Give a whole number ${range}.`);
  };
}

/** The reader for an option that may repeat. */
export function collect(text: string, earlier: readonly string[] = []): string[] {
  return [...earlier, text];
}

export function specOption(): Option {
  return new Option("--spec <spec>", "latest (default), or early: as first documented").choices(["latest", "early"]);
}

export function regionOption(fallback: string): Option {
  return new Option("--region <region>", `ntsc, pal or dendy (default: ${fallback})`).choices(["ntsc", "pal", "dendy"]);
}

export function addBoardOptions(command: Command, defaultBoard: string): Command {
  return command.option("--board <id>", `an id or a .js module (default: ${defaultBoard})`).addOption(specOption());
}

export function addEngineOptions(command: Command, defaultRegion: string): Command {
  return command
    .addOption(new Option("--engine <engine>", "compiled (default), timing or behavioural").choices(ENGINES))
    .addOption(regionOption(defaultRegion))
    .option("--power-up <state>", "zeros (default), ones, random, or a seed", powerUp);
}

function powerUp(text: string): PowerUp {
  if (text === "zeros" || text === "ones") return text;
  const [, seed] = /^(?:random[:=])?(\d{1,9})$/.exec(text) ?? [];
  if (seed !== undefined) return Number(seed);
  // The summary shows the seed, so that the run can be repeated.
  if (text === "random") return Math.floor(Math.random() * 1e9);
  throw new InvalidArgumentError("Give zeros, ones, random, or a whole number as a seed.");
}

export function addDutOptions(command: Command): Command {
  return command
    .optionsGroup("Your RTL:")
    .option("--dut <file>", "(System)Verilog, VHDL or Yosys JSON; may repeat", collect)
    .option("--top <name>", "the top module or entity, if there are several")
    .option("--pins <file>", `a pin file, or a preset: ${PRESET_NAMES.join(", ")}`)
    .option("-I, --include <folder>", "where to look for included files; may repeat", collect)
    .option("-D, --define <macro>", "a Verilog macro, as NAME or NAME=TEXT; may repeat", collect)
    .option("-P, --param <name=value>", "a top-level parameter or generic; may repeat", collect);
}

export function addPcbOptions(command: Command): Command {
  return command
    .optionsGroup("Your circuit board:")
    .option("--pcb <file>", "a KiCad board (.kicad_pcb) or netlist (.net)")
    .option("--parts <file>", "JSON that says what is fitted, such as jumpers");
}

export function addPalOption(command: Command): Command {
  return command.option("--pal <file>", "your own PAL: JEDEC, equations or GALasm source");
}

export function oneRamSelectOption(): Option {
  return new Option("--one-ram-select", "fit a PRG RAM that has /CE and no +CE");
}

export function sampleRateOption(): Option {
  return new Option("--sample-rate <rate>", "for a capture that has no times, such as 24MHz");
}
