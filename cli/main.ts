#!/usr/bin/env node
/** The `cartscope` command: parses arguments, prints a command's outcome, and sets the exit status. */
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { Command, CommanderError } from "commander";
import { InputError, WaveformError } from "../base/errors.js";
import { userModuleError } from "../base/host/user-module.js";
import { EXIT, type Subcommand } from "./command.js";
import { printable, Terminal } from "./terminal.js";

/** Only the command that is asked for gets loaded, which keeps start-up short. */
const COMMANDS: Readonly<Record<string, () => Promise<Subcommand>>> = {
  boards: async () => (await import("./boards.js")).boardsCommand,
  demo: async () => (await import("./demo.js")).demoCommand,
  run: async () => (await import("./run.js")).runCommand,
  script: async () => (await import("./script.js")).scriptCommand,
  verify: async () => (await import("./verify.js")).verifyCommand,
  export: async () => (await import("./export.js")).exportCommand,
  replay: async () => (await import("./replay.js")).replayCommand,
  diff: async () => (await import("./diff.js")).diffCommand,
};

const MANUAL = fileURLToPath(new URL("../../docs", import.meta.url));

const args = process.argv.slice(2);
const terminal = new Terminal();

function register(program: Command, subcommand: Subcommand): void {
  const command = program.command(subcommand.name).description(subcommand.summary);
  subcommand.configure(command);
  command.optionsGroup("Options:").option("--json", "print one machine-readable result");
  const examples = subcommand.examples.map((line) => `  cartscope ${line}`).join("\n");
  command.addHelpText("after", `\nExamples:\n${examples}\n\nManual: ${subcommand.pages.join(", ")}\n  in ${MANUAL}`);
  command.action(async () => {
    const options = command.opts();
    const { ok, undecided, result, lines, outputTaken } = await subcommand.execute(
      command.args,
      options as never,
      terminal,
    );
    terminal.close();
    const text = options.json ? JSON.stringify(result, undefined, 2) : printable(lines.join("\n"));
    (outputTaken ? process.stderr : process.stdout).write(`${text}\n`);
    const failure = undecided ? EXIT.badInput : EXIT.failure;
    process.exitCode = terminal.interrupted ? EXIT.interrupted : ok ? EXIT.success : failure;
  });
}

function refuse(message: string, faults?: unknown): void {
  if (args.includes("--json"))
    process.stdout.write(`${JSON.stringify({ ok: false, error: message, faults }, undefined, 2)}\n`);
  process.exitCode = faults ? EXIT.failure : EXIT.badInput;
}

/** Says what was wrong with the user's input. False for a bug of ours, which keeps its stack trace. */
function explain(thrown: unknown): boolean {
  terminal.close();
  if (thrown instanceof CommanderError) {
    if (thrown.exitCode !== 0) refuse(thrown.message.replace(/^error: /, ""));
    return true;
  }
  const error = thrown instanceof InputError || thrown instanceof WaveformError ? thrown : userModuleError(thrown);
  if (!error) return false;
  // A miswired circuit board is a failure, not bad input.
  const faults = "faults" in error ? error.faults : undefined;
  process.stderr.write(`${faults ? "FAILED" : "error"}: ${printable(error.message)}\n`);
  refuse(error.message, faults);
  return true;
}

// A user's module may also throw from a timer or a promise of its own.
process.on("uncaughtExceptionMonitor", (error) => explain(error) && process.exit());

// Warnings are not worth a run, and there is nowhere left to say that they were lost.
process.stderr.on("error", () => {});

// A reader such as `head` may close the pipe before the summary is written.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code === "EPIPE") return;
  process.stderr.write(`error: cannot write to standard output: ${error.message}\n`);
  process.exitCode = EXIT.badInput;
});

const { version, description } = createRequire(import.meta.url)("../../package.json");
const program = new Command("cartscope").description(description).version(version).exitOverride();
// Each description names its own choices and default, in less room than Commander takes.
program.configureHelp({
  optionDescription: (option) => option.description,
  subcommandTerm: (command) => `${command.name()} ${command.usage().replace("[options]", "").trim()}`.trim(),
});
program.showHelpAfterError("(add --help for the options)");
try {
  const wanted = Object.hasOwn(COMMANDS, args[0]) ? [COMMANDS[args[0]]] : Object.values(COMMANDS);
  for (const load of wanted) register(program, await load());
  await program.parseAsync(args, { from: "user" });
} catch (error) {
  if (!explain(error)) throw error;
}
