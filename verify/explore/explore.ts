/**
 * Runs that are made from the design itself. Each decision in its logic has two goals: to be 0, and to be 1, while that
 * makes a difference. Ordinary traffic meets most of them. A run is planned for each of the rest, in each scene.
 */

import { InputError } from "../../base/errors.js";
import { counted } from "../../base/format.js";
import { chunks } from "../../base/lists.js";
import { CompiledCartridge } from "../../sim/compiled/cartridge.js";
import { powerUpValues } from "../../sim/power-up.js";
import type { BusStep } from "../../sim/script/steps.js";
import type { Bench } from "../compare/bench.js";
import { type Bit, FALSE, not } from "../formal/aig.js";
import type { Generators } from "../generate/arbitraries.js";
import type { Move } from "../generate/interrupts.js";
import { aftermath, type Scene, scenes } from "../generate/scenes.js";
import { ppuRead, ppuWrite, range, read, store, sweep, write } from "../generate/steps.js";
import { findBusCopies } from "./bus-copies.js";
import { levelsOf, TooMuchLogic } from "./gates.js";
import { Loaders } from "./loaders.js";
import { Logic } from "./logic.js";
import { type Plan, Planner, type Start } from "./planner.js";
import type { Cube } from "./solve.js";
import { type State, TrialRuns } from "./trial-run.js";

/** What the directed runs are known to do in a design's logic. */
export interface Reached {
  readonly logic: Logic;
  /** Whether they make the bit 1. */
  has(bit: Bit): boolean;
}

export interface Exploration {
  /** Each follows the set-up, from `PLANNED_POWER_UP`. */
  readonly runs: readonly (readonly BusStep[])[];
  /** What was left out, for the user. */
  readonly notes: readonly string[];
  /** Absent if the design's logic was not read. */
  readonly reached?: Reached;
}

interface Goal {
  readonly bits: readonly [decision: Bit, observed: Bit];
  /** Set on a stricter form of another goal, which gets a run only if it can be met in full. */
  readonly twin?: true;
  /** How often ordinary traffic has met it. */
  hits: number;
  readonly metIn: Set<Scene>;
}

/** Moves of ordinary traffic in each scene. A goal that it meets a few times is left to the random runs. */
const ORDINARY = { moves: 220, hits: 3 } as const;
/** What one design may take: CPU cycles in planning and in the runs, plans times its gates, solving, and gates. */
const BUDGET = {
  planningCycles: 2_500_000,
  longRunCycles: 2_000_000,
  gatesPlanned: 60_000_000,
  solverSteps: 20_000_000,
  exactGates: 16_000,
} as const;
/** A cycle of a scanline, or of a design with a free-running clock, counts as so many. */
const SLOW_CYCLE_COST = 4;
const MAX_STARTS = 120;
const MAX_ROUNDS = 4;

class Explorer implements Reached {
  readonly runs: BusStep[][] = [];
  /** How many goals there was no time for. */
  skipped = 0;
  private readonly trials: TrialRuns;
  private readonly loaders: Loaders;
  private readonly planner: Planner;
  private readonly scenes: readonly Scene[];
  /** The scenes, and the runs that have left a bit which nothing loads at a level that it had in no other. */
  private readonly starts: Start[];
  private readonly sinks: ReturnType<Logic["sinks"]>;
  private readonly goals: Goal[];
  private readonly reached: Uint8Array;
  private longRunCycles = 0;
  private plans = 0;

  constructor(
    private readonly bench: Bench,
    private readonly generators: Generators,
    readonly logic: Logic,
    private readonly random: (widthBits: number) => number,
  ) {
    const { gates } = logic;
    this.reached = new Uint8Array(2 * gates.size);
    this.sinks = logic.sinks();
    const observed = gates.observed(this.sinks);
    this.goals = [...logic.decisions]
      .filter((node) => observed[node] !== FALSE)
      .flatMap((node) => [2 * node, not(2 * node)])
      .map((bit) => ({ bits: [bit, observed[bit >> 1]], hits: 0, metIn: new Set() }));
    this.trials = new TrialRuns(bench, logic, generators.setUp);
    const copies = findBusCopies(logic, this.trials, random);
    this.loaders = new Loaders(generators, logic, this.trials);
    this.planner = new Planner(generators, logic, this.trials, this.loaders, copies, random);
    this.scenes = scenes(generators);
    this.starts = this.scenes.map((scene) => ({ ...this.trials.extend(this.trials.origin, scene.steps), scene }));
  }

  has(bit: Bit): boolean {
    return this.reached[bit] === 1;
  }

  explore(): void {
    for (const start of this.starts) this.playOrdinary(start);
    const { gates } = this.logic;
    const chance = ({ bits }: Goal): number => gates.chance(bits[0]) * gates.chance(bits[1]);
    const { planner } = this;
    const { state } = this.starts[0];
    const missed = this.goals.filter(({ hits }) => hits < ORDINARY.hits).sort((a, b) => chance(a) - chance(b));
    // Where paths meet again, as they do all over a netlist of gates, one may undo what another passes on.
    const withExact = missed.flatMap((goal): Goal[] => {
      if (gates.size > BUDGET.exactGates) return [goal];
      const [decision] = goal.bits;
      return [
        goal,
        { bits: [decision, gates.observedExactly(decision, this.sinks)], twin: true, hits: 0, metIn: new Set() },
      ];
    });
    const rare = withExact.flatMap((goal) => {
      // The other half is kept for planning.
      if (planner.solverSteps > BUDGET.solverSteps / 2) {
        if (!goal.twin) this.skipped++;
        return [];
      }
      const cube = planner.solve(goal.bits, state);
      return cube ? [{ goal, far: Math.min(planner.hidden(cube, state).length, 1) }] : [];
    });
    // Those that loading alone can meet go first. Then the rarest do, since meeting one meets its parts.
    let open = rare.sort((a, b) => a.far - b.far).map(({ goal }) => goal);
    // A run that is kept may bring a goal within reach. Repeating a move is slow, so it waits for the second round.
    for (let round = 0, known = 0; round < MAX_ROUNDS && (round < 2 || known < this.starts.length); round++) {
      known = this.starts.length;
      open = open.filter((goal, _, all) => !this.pursue(goal, round, all));
    }
  }

  private playOrdinary({ steps, state }: Start): void {
    const { random, generators } = this;
    const { registers, interrupts } = generators;
    const moves: (() => BusStep[])[] = [
      () => [read(random(16))],
      () => [write(random(16), random(8))],
      () => [ppuRead(random(14))],
      () => [random(2) ? ppuRead(random(14)) : ppuWrite(random(14), random(8))],
      ...Array(registers.length > 0 ? 4 : 0).fill(() => store(registers[random(16) % registers.length], random(8))),
    ];
    const traffic = range(ORDINARY.moves).flatMap((at) =>
      at % 100 === 99 ? [...interrupts.start(), ...sweep(at)] : moves[random(16) % moves.length](),
    );
    this.runs.push([...steps, ...traffic, ...sweep(0)]);
    this.note(this.trials.sample(state, traffic), this.goals, (goal) => goal.hits++);
  }

  private note(samples: readonly State[], goals: readonly Goal[], onMet: (goal: Goal) => void): void {
    const { trials, reached, random } = this;
    for (const some of chunks(samples, 32)) {
      const real = trials.levels(some, reached.length / 2);
      for (let bit = 0; bit < reached.length; bit++) if (levelsOf(real, bit) !== 0) reached[bit] = 1;
      const levels = trials.levels(some, this.logic.gates.size, () => random(32));
      for (const goal of goals) if (levelsOf(levels, goal.bits[0]) & levelsOf(levels, goal.bits[1])) onMet(goal);
    }
  }

  /** Says whether there is nothing more to do for the goal. */
  private pursue(goal: Goal, round: number, open: readonly Goal[]): boolean {
    const { planner, trials } = this;
    for (const [index, scene] of this.scenes.entries()) {
      if (goal.metIn.has(scene)) continue;
      if (++this.plans * this.logic.gates.size > BUDGET.gatesPlanned || planner.solverSteps > BUDGET.solverSteps) {
        if (round === 0 && !goal.twin) this.skipped++;
        return true;
      }
      const first = planner.solve(goal.bits, this.starts[index].state);
      if (!first) continue;
      const start = this.starts
        .filter((other) => other.scene === scene)
        .reduce((a, b) => (planner.hidden(first, b.state).length < planner.hidden(first, a.state).length ? b : a));
      const cube = start === this.starts[index] ? first : (planner.solve(goal.bits, start.state) ?? first);
      const plan = planner.plan(goal.bits, cube, start, round > 0 && trials.cpuCycles < BUDGET.planningCycles);
      // A plan that falls short is still worth one try: the bits that it lacks may be set within the cycle.
      if (plan.unmet === 0 || (round === 0 && !goal.twin)) this.keep(plan, scene, open);
      if (round === 0 && scene.irq === "counting" && !goal.twin) this.countLines(cube, start);
      if (plan.unmet === 0) goal.metIn.add(scene);
      else if (round > 0 && goal.metIn.size === 0) return false;
    }
    return goal.metIn.size === this.scenes.length;
  }

  /** Chips may count a few stray reads in different ways, so a count of scanlines is also met by whole lines. */
  private countLines(cube: Cube, start: Start): void {
    const { interrupts } = this.generators;
    if (interrupts.unit !== "lines" || !this.countMatters(cube)) return;
    this.addRun([...this.planner.load(cube, start).steps, ...interrupts.untilLow("due")], true);
  }

  private countMatters(cube: Cube): boolean {
    return this.longRunCycles < BUDGET.longRunCycles && cube.some((bit) => this.loaders.counted.has(bit >> 1));
  }

  private addRun(moves: readonly Move[], long: boolean): void {
    const run = this.generators.interrupts.resolve(moves);
    const slow = this.bench.subject.slowToSettle || this.generators.interrupts.unit === "lines";
    if (long) this.longRunCycles += this.bench.cyclesOf(run) * (slow ? SLOW_CYCLE_COST : 1);
    this.runs.push(run);
  }

  private keep({ before, access, cube }: Plan, scene: Scene, open: readonly Goal[]): void {
    const { trials, generators, loaders } = this;
    const after = trials.extend(before, access);
    // Scanlines are slow to play, and one whole count tells as much as another.
    const long = this.countMatters(cube) && (generators.interrupts.unit === "cycles" || scene.irq === "counting");
    this.addRun([...after.steps, ...aftermath(generators, scene, long)], long);
    this.note(trials.sample(before.state, access), open, (goal) => goal.metIn.add(scene));

    const others = this.starts.filter((start) => start.scene === scene);
    const isNew = (bit: Bit): boolean =>
      others.every(({ state }) => trials.holds(state, bit) !== trials.holds(after.state, bit));
    const leaves = [...this.logic.leaves.values()];
    const hidden = leaves.filter(({ kind, bit }) => kind === "stored" && !loaders.loadable.has(bit >> 1));
    if (this.starts.length < MAX_STARTS && hidden.some(({ bit }) => isNew(bit))) this.starts.push({ ...after, scene });
  }
}

/** A design that is no netlist gets no runs. The same design and seed always give the same ones. */
export function explore(bench: Bench, generators: Generators, seed: number): Exploration {
  const { cartridge } = bench;
  if (!(cartridge instanceof CompiledCartridge)) return { runs: [], notes: [] };
  try {
    const explorer = new Explorer(bench, generators, new Logic(cartridge.machine.layout), powerUpValues(seed));
    explorer.explore();
    const { runs, skipped } = explorer;
    const note = `The design is large, so ${counted(skipped, "rare case")} in its logic got no run.`;
    return { runs, notes: skipped > 0 ? [note] : [], reached: explorer };
  } catch (error) {
    // This is the design's own fault, such as a loop that never settles.
    if (error instanceof InputError) throw error;
    const why = error instanceof TooMuchLogic ? "is too large to search" : `could not be searched (${error})`;
    const note = `The design's logic ${why}, so its rare conditions got no runs and its coverage is unknown.`;
    return { runs: [], notes: [note] };
  }
}
