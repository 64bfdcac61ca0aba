/** The options that `run`, `script` and `replay` share. */
import { type Command, Option } from "commander";
import { DEFAULT_MARGIN } from "../../commands/session/waveform.js";
import { WRITTEN_SUFFIXES } from "../../waves/formats/index.js";
import { addBoardOptions, addEngineOptions, collect, oneRamSelectOption } from "./index.js";

export function addWaveformOptions(command: Command): Command {
  return command
    .optionsGroup("Waveforms:")
    .option("--vcd <file>", `write a waveform: ${WRITTEN_SUFFIXES}`)
    .option("--svg <file>", "draw a short window as a timing diagram")
    .option("--signals <globs>", "which to write, such as 'mapper.*'; may repeat", collect)
    .option("--from <time>", "start of the window, such as 3frames or 1.5ms")
    .option("--to <time>", "end of the window")
    .option("--trigger <expr>", "write only around an event, such as 'irq_n falls'")
    .option("--pre <time>", `time to keep before a hit (default: ${DEFAULT_MARGIN})`)
    .option("--post <time>", `time to keep after a hit (default: ${DEFAULT_MARGIN})`)
    .option("--hit <n|every>", "which hits to write (default: 1)")
    .option("--labels <file>", "name routines from a .dbg, .lbl, .mlb or .nl file")
    .optionsGroup("The log:")
    .option("--log <file>", "list the mapper writes; - is standard output")
    .addOption(
      new Option("--log-format <format>", "text or json (default: by the file's name)").choices(["text", "json"]),
    )
    .option("--log-events <kinds>", "add ppu, irq, nmi, hit, violation, divergence or all", collect);
}

export function addCartridgeOptions(command: Command, defaultBoard: string): Command {
  return addEngineOptions(addBoardOptions(command.optionsGroup("Cartridge and console:"), defaultBoard), "the ROM's")
    .addOption(oneRamSelectOption())
    .option("--dump-code <file>", "write the compiled engine's JavaScript");
}
