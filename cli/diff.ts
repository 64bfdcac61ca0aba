/** `cartscope diff`: where two waveforms differ. */
import { type DiffOptions, diffWaveforms } from "../commands/diff/index.js";
import { READ_SUFFIXES } from "../waves/formats/index.js";
import type { Subcommand } from "./command.js";
import { collect, regionOption, sampleRateOption } from "./options/index.js";
import { diffLines } from "./report/diff.js";

export const diffCommand: Subcommand<DiffOptions> = {
  name: "diff",
  summary: "tell where two waveforms differ",
  examples: [
    "diff before.vcd after.vcd",
    "diff a.vcd b.vcd --signals 'connector.*' --tolerance 60ns",
    "diff simulation.vcd board.sr --pins probes.json --align",
  ],
  pages: ["diff.md", "capture-files.md"],
  configure(command) {
    command
      .argument("<a>", `${READ_SUFFIXES}; - is standard input`)
      .argument("<b>", "another, at any timescale")
      .optionsGroup("What to compare:")
      .option("--signals <globs>", "such as 'connector.*,!*.ppu_d'; may repeat", collect)
      .option("--pins <file>", "pin by pin, through a capture's pin file")
      .option("--from <time>", "start of the time, such as 200cycles or 1.5ms")
      .option("--to <time>", "its end")
      .option("--strict", "also fail on what only one file has")
      .optionsGroup("Time:")
      .option("--tolerance <time>", "how far apart edges may be, such as 20ns")
      .option("--align", "find the offset between captures of the same traffic")
      .option("--offset <time>", "add this to the times of <b>, such as -20us")
      .addOption(sampleRateOption())
      .addOption(regionOption("ntsc"));
  },
  async execute([pathA, pathB], options, reporter) {
    const result = await diffWaveforms(pathA, pathB, options, reporter);
    return { ok: result.ok, result, lines: diffLines(result) };
  },
};
