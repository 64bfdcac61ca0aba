import type { Command } from "commander";
import { DEFAULT_EMULATOR_TIMEOUT_SECONDS } from "../../verify/emulator/link.js";
import { wholeNumber } from "./index.js";

export function addEmulatorOptions(command: Command): Command {
  return command
    .optionsGroup("Your emulator:")
    .option("--emulator <program>", "a file or command line in the mapper's place")
    .option(
      "--emulator-timeout <s>",
      `seconds that it may stay silent (default: ${DEFAULT_EMULATOR_TIMEOUT_SECONDS})`,
      wholeNumber(1, 1e6),
    );
}
