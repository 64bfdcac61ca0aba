/** `cartscope replay`: a capture's inputs on a model, and its outputs against the model's. */
import { InputError } from "../base/errors.js";
import { type ReplayOptions, replayCapture } from "../commands/replay/index.js";
import { READ_SUFFIXES } from "../waves/formats/index.js";
import type { Subcommand } from "./command.js";
import {
  addBoardOptions,
  addEngineOptions,
  addPalOption,
  oneRamSelectOption,
  sampleRateOption,
} from "./options/index.js";
import { addWaveformOptions } from "./options/session.js";
import { replayLines } from "./report/replay.js";
import { takesStandardOutput } from "./report/session.js";

export const replayCommand: Subcommand<ReplayOptions> = {
  name: "replay",
  summary: "check a captured waveform against the model",
  examples: ["replay bench.vcd --board sunsoft3", "replay board.sr --pins probes.json --rom game.nes"],
  pages: ["captures.md", "capture-files.md", "waveforms.md"],
  configure(command) {
    command
      .argument("<capture>", `${READ_SUFFIXES}; - is standard input`)
      .optionsGroup("The capture:")
      .option("--pins <file>", "which signal is on each pin or inner net")
      .option("--scope <name>", "take signals only from this scope, such as tb.dut")
      .addOption(sampleRateOption())
      .option("--strict", "fail on notes too")
      .option("--save-script <file>", "save the traffic as a bus script")
      .optionsGroup("The model:");
    addBoardOptions(command, "from the capture")
      .option("--rom <file>", "the cartridge's ROM, to check read data too")
      .option("--chr-ram", "without --rom, the cartridge has CHR RAM")
      .addOption(oneRamSelectOption());
    addEngineOptions(addPalOption(command), "by M2's rate");
    addWaveformOptions(command);
  },
  async execute([path], options, reporter) {
    const result = await replayCapture(path, options, reporter);
    const lines = replayLines(path, result);
    if (result.reason !== undefined && !result.interrupted) throw new InputError([result.reason, ...lines].join("\n"));
    return { ok: result.ok, result, lines, outputTaken: takesStandardOutput(result) };
  },
};
