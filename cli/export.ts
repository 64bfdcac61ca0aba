/** `cartscope export`: a board as Verilog or VHDL, as test vectors with their test bench, or as a PAL's fuses. */
import { InvalidArgumentError, Option } from "commander";
import { listed } from "../base/format.js";
import { isStandardOutput } from "../base/host/output-file.js";
import { type ExportOptions, exportBoard } from "../commands/export/index.js";
import { CLOCKINGS } from "../designs/export/hdl.js";
import { CONNECTORS } from "../designs/export/pcb/index.js";
import { SHELLS } from "../designs/export/shells/index.js";
import { CLOCK_LIMITS_MHZ } from "../designs/export/system-clock.js";
import type { Subcommand } from "./command.js";
import { addPalOption, oneRamSelectOption, specOption } from "./options/index.js";

function clockRate(text: string): number {
  const { min, max } = CLOCK_LIMITS_MHZ;
  if (/^\d+(\.\d+)?$/.test(text) && Number(text) >= min && Number(text) <= max) return Number(text);
  throw new InvalidArgumentError(`Give a number of MHz from ${min} to ${max}.`);
}

export const exportCommand: Subcommand<ExportOptions> = {
  name: "export",
  summary: "write a board as HDL, test vectors or for KiCad",
  examples: [
    "export fme7 --verilog fme7.v",
    "export 5b --verilog 5b.v --clocking enables",
    "export fme7 --verilog fme7.v --shell cartridge",
    "export fme7 --vectors fme7.json",
    "export pirate --verilog pirate.v --delays",
    "export pirate --kicad pirate.net --bom pirate.csv",
  ],
  pages: ["export.md", "building.md"],
  configure(command) {
    command
      .argument("<board>", 'see "cartscope boards", or a .js module of your own')
      .optionsGroup("What to write:")
      .option("--verilog <file>", "the mapper as synthesizable Verilog-2005")
      .option("--vhdl <file>", "the same design as VHDL-93")
      .option("--vectors <file>", "JSON test vectors, and their test bench NAME_tb.v")
      .option("--testbench <file>", "a self-checking Verilog test bench")
      .option("--kicad <file>", "a board that is made of parts, as a KiCad netlist")
      .option("--bom <file>", "its parts list, as CSV")
      .option("--jedec <file>", "the fuses of a pirate board's PAL")
      .optionsGroup("Verilog and VHDL:")
      .addOption(new Option("--shell <host>", `a top level around the chip: ${listed(SHELLS, "or")}`).choices(SHELLS))
      .option("--top <name>", "the top module's name (default: the chip's)")
      .addOption(
        new Option("--clocking <style>", "edges (default), or enables for one system clock").choices(CLOCKINGS),
      )
      .option("--clock-mhz <rate>", "that clock's rate (default: 21.477; for mmc3, 42.955)", clockRate)
      .option("--true-pins", "all the real chip's pins, and its own RAM selects")
      .option("--delays", "with delays and three-state buses, for simulation")
      .option("--whole-board", "with the memories, between the connector's pins")
      .optionsGroup("The board:")
      .addOption(specOption())
      .option("--rom <file>", "with --whole-board or --kicad, fit this ROM")
      .option("--chr-ram", "fit CHR RAM in place of CHR ROM")
      .addOption(oneRamSelectOption())
      .addOption(new Option("--connector <console>", "with --kicad: famicom (default) or nes").choices(CONNECTORS));
    addPalOption(command).option("--gal", "with --jedec, write for a GAL16V8");
  },
  async execute([board], options, reporter) {
    const result = await exportBoard(board, options, reporter);
    const lines = result.files.map(({ path, description }) => `${path}: ${description}`);
    return { ok: true, result, lines, outputTaken: result.files.some(({ path }) => isStandardOutput(path)) };
  },
};
