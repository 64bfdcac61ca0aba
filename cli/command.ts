/** What every command of the command line has in common. */
import type { Command } from "commander";
import type { Reporter } from "../commands/reporter.js";

export const EXIT = { success: 0, failure: 1, badInput: 2, interrupted: 130 } as const;

/** What a command has found, once it has run. */
export interface Outcome {
  /** False for a failed expectation, a mismatch or a timing violation. */
  readonly ok: boolean;
  /** Not `ok`, yet nothing is known to have failed. */
  readonly undecided?: boolean;
  /** The result for `--json`. */
  readonly result: object;
  /** The result for a person. */
  readonly lines: readonly string[];
  /** Standard output carries a waveform or a log, so the result goes to standard error. */
  readonly outputTaken?: boolean;
}

export interface Subcommand<Options = never> {
  readonly name: string;
  readonly summary: string;
  /** Command lines for `--help`, without the leading `cartscope`. */
  readonly examples: readonly string[];
  /** The pages of the manual that say more, as file names in docs/. */
  readonly pages: readonly string[];
  /** Adds the arguments and options, each with one line of help at 80 columns. `--json` is added for every command. */
  configure(command: Command): void;
  /** Throws InputError or WaveformError on bad input. */
  execute(args: readonly string[], options: Options, reporter: Required<Reporter>): Outcome | Promise<Outcome>;
}
