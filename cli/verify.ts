/** `cartscope verify`: a netlist, or a user's RTL, against the behavioural model. */
import { InvalidArgumentError, Option } from "commander";
import { InputError } from "../base/errors.js";
import { isStandardOutput } from "../base/host/output-file.js";
import { verify } from "../commands/verify/index.js";
import type { VerifyOptions } from "../commands/verify/options.js";
import { DEFAULT_TIME_LIMIT_SECONDS } from "../verify/formal/prove.js";
import type { Shard } from "../verify/search/suite.js";
import { DEFAULT_RUNS, DEFAULT_SEED } from "../verify/verify-board.js";
import type { Subcommand } from "./command.js";
import { addEmulatorOptions } from "./options/emulator.js";
import { addBoardOptions, addDutOptions, addPcbOptions, collect, regionOption, wholeNumber } from "./options/index.js";
import { addTimingOptions } from "./options/timing.js";
import { resultLines } from "./report/verify.js";

const DEFAULT_OUT = "out";
/** A week. Node's timers end at about 25 days. */
const MAX_TIME_LIMIT_SECONDS = 604_800;

function shardOption(text: string): Shard {
  const [index, count] = (/^(\d{1,6})\/(\d{1,6})$/.exec(text) ?? []).slice(1).map(Number);
  if (index >= 1 && index <= count) return { index, count };
  throw new InvalidArgumentError("Give I/N, such as 2/4, with I from 1 to N.");
}

export const verifyCommand: Subcommand<VerifyOptions & { readonly coverage?: boolean }> = {
  name: "verify",
  summary: "check RTL, an emulator or a board against the model",
  examples: [
    "verify",
    "verify sunsoft3 --spec early --coverage",
    "verify fme7 --dut my_fme7.v --waive irq=early --junit verify.xml",
    "verify cnrom --pcb my.kicad_pcb --parts parts.json",
    "verify fme7 --emulator ./my_mapper",
  ],
  pages: ["verification.md", "porting.md", "emulators.md", "circuit-boards.md"],
  configure(command) {
    command.argument("[board]", "the same as --board").optionsGroup("The reference:");
    addBoardOptions(command, "all, in both specs").addOption(regionOption("ntsc"));
    addDutOptions(command).option("--cartridge", "its ports are the connector's pins, so hazards fail");
    addPcbOptions(addEmulatorOptions(command))
      .optionsGroup("The checks:")
      .option("--strict", "fail on undocumented points too")
      .option("--waive <id>", "accept a difference or a feature; may repeat", collect)
      .addOption(
        new Option("--engine <engine>", "compiled (default), or timing to add delays").choices(["compiled", "timing"]),
      )
      .option("--formal", "also prove the design equal to the chip")
      .option(
        "--time-limit <seconds>",
        `give up a proof after this long (default: ${DEFAULT_TIME_LIMIT_SECONDS})`,
        wholeNumber(1, MAX_TIME_LIMIT_SECONDS),
      )
      .option("--runs <n>", `the number of random runs (default: ${DEFAULT_RUNS})`, wholeNumber(1, 1e8))
      .option("--seed <n>", `their seed (default: ${DEFAULT_SEED})`, wholeNumber(-(2 ** 31), 2 ** 32 - 1))
      .option("--shard <i/n>", "do part I of N, for parallel CI jobs", shardOption)
      .option("--jobs <n>", "threads for several boards (default: one a core)", wholeNumber(1, 256))
      .optionsGroup("Results:")
      .option("--out <folder>", `where counterexamples go (default: ${DEFAULT_OUT})`)
      .option("--junit <file>", "write the verdicts as JUnit XML")
      .option("--coverage", "list each case, and how often it was reached");
    addTimingOptions(command);
  },
  async execute([board], options, reporter) {
    if (board && options.board && board !== options.board) {
      throw new InputError(`the board is given twice, as ${board} and as --board ${options.board}; keep one`);
    }
    const result = await verify({ out: DEFAULT_OUT, ...options, board: board ?? options.board }, reporter);
    const lines = resultLines(result, options.coverage === true);
    return {
      ok: result.ok,
      undecided: result.undecided,
      result,
      lines,
      outputTaken: result.files.some(isStandardOutput),
    };
  },
};
