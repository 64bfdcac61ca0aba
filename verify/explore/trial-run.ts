/** Plays steps on the design alone, to see what they leave in its registers. Nothing is judged here. */
import type { Connector } from "../../sim/cartridge.js";
import type { CompiledCartridge } from "../../sim/compiled/cartridge.js";
import type { ScriptPlayer } from "../../sim/script/player.js";
import type { BusStep } from "../../sim/script/steps.js";
import type { Bench } from "../compare/bench.js";
import type { Bit } from "../formal/aig.js";
import type { Levels } from "./gates.js";
import type { Leaf, Logic } from "./logic.js";

/** A copy of the compiled engine's state. */
export type State = Int32Array;

/** A state, and the steps that lead to it from the set-up. */
export interface Position {
  readonly steps: readonly BusStep[];
  readonly state: State;
}

/** Directed runs are planned from this power-up state, and so are played from it. */
export const PLANNED_POWER_UP = "zeros";

export class TrialRuns {
  /** Just after the set-up. */
  readonly origin: Position;
  private readonly player: ScriptPlayer;
  private readonly cartridge: CompiledCartridge;
  private readonly tap: Connector;
  private samples: State[] = [];

  constructor(
    private readonly bench: Bench,
    private readonly logic: Logic,
    setUp: readonly BusStep[],
  ) {
    const cartridge = bench.cartridge as CompiledCartridge;
    const { machine } = cartridge;
    this.cartridge = cartridge;
    // The steps are made up as it goes. Only an emulator needs them ahead, and it has no logic to explore.
    this.player = bench.start(PLANNED_POWER_UP, []);
    const buses = logic.dataBuses.map((net) => [machine.layout.slot(net), machine.reader(net)] as const);
    const sampled =
      (event: (level: number) => unknown) =>
      (level: number): unknown => {
        machine.timers.catchUp();
        const sample = machine.state.slice();
        for (const [slot, read] of buses) sample[slot] = read();
        this.samples.push(sample);
        return event(level);
      };
    const events = (["m2Rise", "m2Fall", "ppuRdRise", "ppuWrRise"] as const).map((name) => [
      name,
      { value: sampled(cartridge[name]) },
    ]);
    this.tap = Object.create(cartridge, Object.fromEntries(events));
    this.origin = { steps: [], state: this.after(machine.state.slice(), setUp) };
  }

  /** How many have been played so far. */
  get cpuCycles(): number {
    return this.player.cpuCycles;
  }

  holds(state: State, bit: Bit): boolean {
    const { slot, place } = this.logic.leaves.get(bit >> 1) as Leaf;
    return ((state[slot] >> place) & 1) !== (bit & 1);
  }

  /** A leaf's node as the bit that is 1 in `state`. */
  heldBit(state: State, node: number): Bit {
    return 2 * node + Number(!this.holds(state, 2 * node));
  }

  after(from: State, steps: readonly BusStep[]): State {
    const { machine } = this.cartridge;
    machine.restore(from);
    for (const step of this.bench.paced(steps)) this.player.play(step);
    if (steps.length > 0) this.player.settle();
    machine.timers.catchUp();
    return machine.state.slice();
  }

  extend(from: Position, steps: readonly BusStep[]): Position {
    return { steps: [...from.steps, ...steps], state: this.after(from.state, steps) };
  }

  /** The state and the pins just before each edge of M2, and before the end of each strobe of the PPU. */
  sample(from: State, steps: readonly BusStep[]): State[] {
    this.samples = [];
    this.player.connector = this.tap;
    this.after(from, steps);
    this.player.connector = this.cartridge;
    return this.samples;
  }

  /** The first `size` nodes in up to 32 samples. The first sample fills the places that are left over. */
  levels(samples: readonly State[], size: number, timing?: () => number): Levels {
    const levels = new Int32Array(size);
    for (const { bit, slot, place, kind } of this.logic.leaves.values()) {
      let word = samples.length < 32 ? -((samples[0][slot] >> place) & 1) << samples.length : 0;
      for (let at = 0; at < samples.length; at++) word |= ((samples[at][slot] >> place) & 1) << at;
      levels[bit >> 1] = timing && kind === "timing" ? timing() : word;
    }
    this.logic.gates.evaluate(levels);
    return levels;
  }
}
