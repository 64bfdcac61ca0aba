/**
 * The compiled engine and the timing engine against each other. They share the IR and no code that evaluates it.
 *
 * This is part of every `verify` without `--dut`. No bit that the timing engine calls known may depend on the power-up
 * state. With no board named, the engines are compared on random netlists too.
 */
import fc from "fast-check";
import { boardNetlist, type CartridgeOptions, planCartridge } from "../../models/assemble.js";
import type { Spec } from "../../models/behaviour.js";
import type { Board } from "../../models/board.js";
import { elaborate } from "../../netlist/hdl/index.js";
import { toVerilog } from "../../netlist/verilog/index.js";
import { BusClock, busTiming } from "../../sim/clock.js";
import { powerUpValues } from "../../sim/power-up.js";
import { formatStep } from "../../sim/script/format.js";
import { ScriptPlayer, stepCycles } from "../../sim/script/player.js";
import type { BusStep } from "../../sim/script/steps.js";
import { plugIn } from "../../sim/socket.js";
import { busStepsFor } from "../generate/arbitraries.js";
import { EnginePair } from "./pair.js";
import { type Recipe, ROM_CONTENTS, randomBoard, recipes } from "./random-netlist.js";

export interface EngineSettings {
  /** Default 1. */
  readonly seed?: number;
  /** How many random programs, or random netlists. */
  readonly runs?: number;
}

export interface EngineComparison {
  readonly ok: boolean;
  readonly runs: number;
  readonly cpuCycles: number;
  /** The difference, in a sentence. */
  readonly message?: string;
  /** What shows it, shrunk: the lines of a bus script for a board, and of Verilog for a random netlist. */
  readonly evidence?: readonly string[];
}

const DEFAULT_BOARD_RUNS = 20;
const DEFAULT_NETLIST_RUNS = 100;

/** Long waits show little here, and the timing engine takes a while over them. */
const MAX_STEP_CYCLES = 1200;
const NETLIST_CYCLES = 40;
const MAX_SHRINK_TRIES = 200;

/** `attempt` returns a difference if it finds one. */
function search<T>(
  arbitrary: fc.Arbitrary<T>,
  { seed, runs }: Required<EngineSettings>,
  attempt: (value: T) => string | undefined,
): { value: T; message: string } | undefined {
  let found: { value: T; message: string } | undefined;
  let shrinkTries = 0;
  const holds = (value: T): boolean => {
    if (found && ++shrinkTries > MAX_SHRINK_TRIES) return true;
    const message = attempt(value);
    if (message !== undefined) found = { value, message };
    return message === undefined;
  };
  const { errorInstance } = fc.check(fc.property(arbitrary, holds), { seed, numRuns: runs });
  if (errorInstance && !found) throw errorInstance;
  return found;
}

/** Random bus traffic on a board: both engines must give the console the same, and hold the same in every register. */
export function compareEnginesOnBoard(
  subject: { readonly board: Board; readonly spec: Spec } & Pick<CartridgeOptions, "chip" | "delays">,
  { seed = 1, runs = DEFAULT_BOARD_RUNS }: EngineSettings = {},
): EngineComparison {
  const { board, spec, fitting, contents } = planCartridge(subject);
  const clock = new BusClock();
  const pair = new EnginePair(boardNetlist(board, spec, fitting, subject.chip), {
    clock,
    contents,
    delays: subject.delays,
    watched: ({ role }) => role === "register",
  });
  let cpuCycles = 0;
  let played: BusStep[] = [];
  const programs = fc.tuple(fc.constantFrom("zeros", "ones"), busStepsFor(board, spec));
  const found = search(programs, { seed, runs }, ([powerUp, program]) => {
    pair.powerUp(powerUp, seed + program.length);
    const player = new ScriptPlayer(pair);
    const steps = program.filter((step) => step.kind !== "listen" && stepCycles(step, clock) <= MAX_STEP_CYCLES);
    let count = 0;
    while (count < steps.length && pair.difference === undefined) {
      player.play(steps[count++]);
      pair.irqAsserted();
      pair.compareSignals();
    }
    cpuCycles += player.cpuCycles;
    if (pair.difference === undefined) return undefined;
    played = steps.slice(0, count);
    return `After ${count} steps from --power-up ${powerUp}, ${pair.difference}.`;
  });
  return { ok: !found, runs, cpuCycles, ...(found && { message: found.message, evidence: played.map(formatStep) }) };
}

/** With next to no lag in the console, the edges of one bus event are over before the next, as the compiled engine has it. */
const PROMPT_CONSOLE = busTiming({ romselLagPs: 20, dataHoldPs: 40, addressHoldPs: 47_000, writeDataDelayPs: 94_000 });

/** Compares every signal after every bus event of random cycles, each with a PPU read or write. */
function exercise(cells: readonly Recipe[], seed: number): string | undefined {
  const clock = new BusClock(PROMPT_CONSOLE);
  const pair = new EnginePair(plugIn(randomBoard(cells)), {
    clock,
    contents: ROM_CONTENTS,
    watched: ({ path }) => path[0] === "board" && /^n\d+$/.test(path[1]),
  });
  const random = powerUpValues(seed);
  pair.powerUp(random(1) ? "ones" : "zeros", seed);
  pair.compareSignals();
  if (pair.difference) return `At power-up, ${pair.difference}.`;
  for (let cycle = 0; cycle < NETLIST_CYCLES; cycle++) {
    const [rw, ppuReads] = [random(1), random(1)];
    const events: [tick: number, name: string, action: () => void][] = [
      [clock.addressTick, "the new address", () => pair.cpuAddress(random(15), rw)],
      [4, "the PPU's address", () => pair.ppuDrive(random(14), random(8))],
      [6, "the PPU's strobe falls", () => (ppuReads ? pair.ppuRdFall() : pair.ppuWrFall())],
      [clock.m2RiseTick, "M2 rises", () => pair.m2Rise(random(1))],
      [clock.writeDataTick, "write data", () => rw || pair.cpuData(random(8))],
      [15, "the PPU's address under /RD", () => ppuReads && random(1) && pair.ppuRdHold(random(14))],
      [17, "the PPU's strobe rises", () => (ppuReads ? pair.ppuRdRise() : pair.ppuWrRise())],
      [PROMPT_CONSOLE.cpuCycleTicks, "M2 falls", () => pair.m2Fall()],
    ];
    for (const [tick, name, action] of events) {
      clock.ticks = cycle * PROMPT_CONSOLE.cpuCycleTicks + tick;
      action();
      pair.compareSignals();
      if (pair.difference) return `In cycle ${cycle}, after ${name}, ${pair.difference}.`;
    }
  }
  return undefined;
}

/** Random small netlists, with every signal compared after every edge. */
export function compareEnginesOnRandomNetlists({
  seed = 1,
  runs = DEFAULT_NETLIST_RUNS,
}: EngineSettings = {}): EngineComparison {
  const found = search(fc.tuple(recipes, fc.noShrink(fc.nat())), { seed, runs }, (run) => exercise(...run));
  const verilog = found && toVerilog(elaborate(randomBoard(found.value[0])), { delays: true });
  const failure = found && { message: found.message, evidence: verilog?.trimEnd().split("\n") };
  return { ok: !found, runs, cpuCycles: runs * NETLIST_CYCLES, ...failure };
}
