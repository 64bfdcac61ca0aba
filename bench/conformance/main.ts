/** `npm run conformance -- DIR`: runs public test ROMs at the pins, and prints what docs/accuracy.md adds up. */
import { existsSync, readdirSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { Command, CommanderError, Option } from "commander";
import { InputError } from "../../base/errors.js";
import { readText } from "../../base/host/files.js";
import { ENGINES } from "../../models/assemble.js";
import { readRom } from "../../models/rom-file.js";
import { judgeAccuracyCoin, judgeRom, type Outcome, type Setup } from "./judge.js";
import { judgeNestest } from "./nestest.js";
import { SUITES, type Suite, suiteName } from "./suites.js";
import { failureTable, RESULTS_HEADING, type Row, resultLine } from "./table.js";

interface Options extends Setup {
  readonly suite?: readonly string[];
  readonly accuracyCoin?: string;
}

interface Job {
  readonly suite: string;
  readonly checks: string;
  /** The file or folder that must be there. */
  readonly needs: string;
  run(): Outcome;
}

/** npm runs scripts in the package's folder, but a relative path is meant from where the user stands. */
function usersPath(path: string): string {
  return resolve(process.env.INIT_CWD ?? "", path);
}

function runSuite(folder: string, suite: Suite, setup: Setup): Outcome {
  const files = readdirSync(folder).filter((file) => /^[^.].*\.nes$/.test(file) && !suite.ignored?.test(file));
  if (files.length === 0) throw new InputError(`${folder} holds no .nes file`);
  const failures = files.sort().flatMap((file) => {
    const test = basename(file, ".nes");
    const report = judgeRom(readRom(join(folder, file)), suite, setup, suite.boards?.[test]);
    return report === undefined ? [] : [{ test, report, known: suite.knownFailures?.[test] }];
  });
  return { tests: files.length, failures };
}

function planJobs(checkout: string, options: Options): Job[] {
  const nestest = join(checkout, "other", "nestest");
  const all: Job[] = [
    {
      suite: "nestest",
      checks: "Each line of `nestest.log`, with its cycle, line and dot",
      needs: `${nestest}.nes`,
      run: () => judgeNestest(readRom(`${nestest}.nes`), readText(`${nestest}.log`), options),
    },
    ...SUITES.map((suite) => {
      const needs = join(checkout, suite.folder);
      return { suite: suiteName(suite), checks: suite.checks, needs, run: () => runSuite(needs, suite, options) };
    }),
  ];
  const names = all.map((job) => job.suite);
  const unknown = options.suite?.find((name) => !names.includes(name));
  if (unknown !== undefined) throw new InputError(`there is no suite "${unknown}"; the suites are ${names.join(", ")}`);
  const jobs = all.filter((job) => options.suite?.includes(job.suite) ?? true);
  if (options.accuracyCoin !== undefined) {
    const needs = usersPath(options.accuracyCoin);
    const run = (): Outcome => judgeAccuracyCoin(readRom(needs), options);
    jobs.push({ suite: "AccuracyCoin", checks: "CPU, DMA, APU and PPU corner cases", needs, run });
  }
  return jobs;
}

/** Returns the exit status: 1 if anything fails that is not known to, or is missing from the checkout. */
function conformance(checkout: string, options: Options): number {
  const jobs = planJobs(checkout, options);
  if (!jobs.some((job) => existsSync(job.needs))) {
    throw new InputError(`there is no ${jobs[0].needs}; give a checkout of github.com/christopherpow/nes-test-roms`);
  }
  console.log(RESULTS_HEADING);
  const rows = jobs.map(({ suite, checks, needs, run }): Row => {
    const missing = { tests: 1, failures: [{ test: "all", report: `There is no ${needs}` }] };
    const row = { suite, checks, ...(existsSync(needs) ? run() : missing) };
    console.log(resultLine(row));
    return row;
  });
  console.log(`\n${failureTable(rows)}`);
  return rows.some((row) => row.failures.some((failure) => failure.known === undefined)) ? 1 : 0;
}

try {
  const command = new Command("npm run conformance --")
    .argument("<dir>", "a checkout of christopherpow/nes-test-roms")
    .option("--suite <names...>", "run only these suites")
    .option("--accuracy-coin <rom>", "also run AccuracyCoin.nes, from 100thCoin/AccuracyCoin")
    .addOption(new Option("--engine <engine>", "what simulates the cartridge").choices(ENGINES).default("compiled"))
    .option("--alignment <n>", "master clocks by which the PPU starts later", Number, 0)
    .exitOverride()
    .parse();
  process.exitCode = conformance(usersPath(command.args[0]), command.opts<Options>());
} catch (error) {
  if (error instanceof InputError) console.error(error.message);
  else if (!(error instanceof CommanderError)) throw error;
  process.exitCode = error instanceof CommanderError && error.exitCode === 0 ? 0 : 2;
}
