/** One design on the bench: compiled once, then powered up afresh for each run. */
import type { Dut } from "../../designs/dut.js";
import { type CartridgeOptions, createCartridge } from "../../models/assemble.js";
import type { Fitting, ModelOptions } from "../../models/behaviour.js";
import type { Standard } from "../../models/board.js";
import type { Netlist } from "../../netlist/ir.js";
import type { Cartridge, PowerUp } from "../../sim/cartridge.js";
import type { BusTiming } from "../../sim/clock.js";
import type { MapperModel } from "../../sim/mapper-model.js";
import { checkStep, hasExpectation } from "../../sim/script/check.js";
import { ScriptPlayer, stepCycles } from "../../sim/script/player.js";
import type { BusStep } from "../../sim/script/steps.js";
import type { Classifier } from "../differences/classifier.js";
import { idle } from "../generate/steps.js";
import type { ModelCopies } from "./copies.js";
import type { Difference } from "./difference.js";
import { LockStep, type Strictness } from "./lock-step.js";

/** What an emulator's mapper is given at each power-up. */
export interface MapperStart extends Pick<ModelOptions, "spec" | "fitting" | "powerUp"> {
  /** For a mapper that works ahead in batches. Only idle cycles follow these steps. */
  readonly coming?: { readonly steps: readonly BusStep[]; readonly timing: BusTiming; readonly prgRom?: Uint8Array };
}

/** What is being verified: the board's own netlist, unless `chip`, `netlist` or `mapper` stands in. */
export interface Subject
  extends Standard,
    Pick<CartridgeOptions, "engine" | "chip" | "netlist" | "timing" | "delays" | "accessNs"> {
  /** An emulator's mapper. */
  readonly mapper?: (options: MapperStart) => MapperModel;
  /** `netlist` with its PRG ROM kept off the bus in writes. It stands in for a fitting that has no bus conflicts. */
  readonly fightless?: Netlist;
  /** Steps that the design needs after each power-up, such as its own reset. */
  readonly prelude?: readonly BusStep[];
  readonly slowToSettle?: boolean;
  /** The design has no way to tell that M2 has stopped, so it is not held to what the chip does then. */
  readonly blindToReset?: boolean;
}

export interface Comparison {
  readonly copies: ModelCopies;
  readonly strictness: Strictness;
  readonly classifier?: Classifier;
  readonly powerUp: PowerUp;
  /** Played without being judged. */
  readonly setUp: readonly BusStep[];
  readonly steps: readonly BusStep[];
  /** Called once the set-up has been played. */
  readonly onStart?: () => void;
  /** Its `cpuCycle` counts from the first of `steps`. Returns true to end the run. */
  readonly onDifference: (difference: Difference) => boolean;
}

export interface UnmetExpectation {
  readonly index: number;
  readonly found: string;
}

export class Bench {
  cartridge: Cartridge;
  /** Over all runs so far. */
  cpuCycles = 0;
  /** Puts an idle cycle between any two writes, for a design that cannot take them back to back. */
  spacesWrites = false;
  private lockStep: LockStep;
  private coming: MapperStart["coming"];
  private beforePowerUp: (() => void) | undefined;

  constructor(
    readonly subject: Subject,
    public fitting: Fitting,
  ) {
    const { mapper, spec, fightless } = subject;
    this.cartridge = createCartridge({
      ...subject,
      fitting,
      ...(fightless && fitting.busConflicts === false && { netlist: fightless }),
      ...(mapper && {
        engine: "behavioural",
        model: (powerUp) => mapper({ spec, fitting, powerUp, coming: this.coming }),
      }),
    });
    this.lockStep = new LockStep(this.cartridge, subject.board);
  }

  /** Goes on with `netlist`, which is to behave the same at its pins. `beforePowerUp` sees what each run has left. */
  replaceNetlist(netlist: Netlist, beforePowerUp: () => void): void {
    this.cartridge = createCartridge({ ...this.subject, fitting: this.fitting, netlist });
    this.lockStep = new LockStep(this.cartridge, this.subject.board);
    this.beforePowerUp = beforePowerUp;
  }

  /**
   * Fills the PRG ROM with $FF, which loses every fight for the bus, so that writes reach the registers unspoilt. The
   * fitting says so from then on, and so does every counterexample.
   */
  blankPrg(): void {
    this.fitting = { ...this.fitting, blankPrg: true };
    this.cartridge.memory("prg-rom")?.fill(0xff);
  }

  /** The steps as they are really played. */
  paced(given: readonly BusStep[]): readonly BusStep[] {
    const steps = this.subject.blindToReset ? given.filter(({ kind }) => kind !== "reset") : given;
    return this.spacesWrites ? steps.flatMap((step, index) => [...this.pauseBefore(steps, index), step]) : steps;
  }

  private pauseBefore(steps: readonly BusStep[], index: number): BusStep[] {
    if (!this.spacesWrites || steps[index].kind !== "write") return [];
    // M2 stands still in a reset, so the writes on either side of one are in consecutive cycles too.
    return idle(index > 0 && ["write", "reset"].includes(steps[index - 1].kind) ? 1 : 0);
  }

  /** `steps` are all that will be played, but for idle cycles at the end. An emulator's program needs to know them. */
  powerUp(state: PowerUp, steps: readonly BusStep[]): void {
    const { cartridge } = this;
    this.beforePowerUp?.();
    this.coming = { steps, timing: cartridge.clock.timing, prgRom: cartridge.memory("prg-rom") };
    cartridge.powerUp(state);
  }

  /** A player on the cartridge itself, after a power-up and the prelude. `steps` are as for `powerUp`. */
  start(powerUp: PowerUp, steps: readonly BusStep[]): ScriptPlayer {
    this.powerUp(powerUp, steps);
    const player = new ScriptPlayer(this.cartridge);
    player.slowToSettle = this.subject.slowToSettle === true;
    for (const step of this.subject.prelude ?? []) player.play(step);
    return player;
  }

  /** Returns, for each model, how often the design strayed from it. */
  compare(comparison: Comparison): readonly number[] {
    const { copies, classifier, strictness, powerUp, setUp, steps, onStart, onDifference } = comparison;
    const { lockStep } = this;
    const [pacedSetUp, pacedSteps] = [this.paced(setUp), this.paced(steps)];
    const player = this.start(powerUp, pacedSetUp.concat(pacedSteps));
    player.connector = lockStep;
    // With delays, an edge takes time to reach the pins, and what they do meanwhile is the timing checks' business.
    const delayed = this.subject.engine === "timing" && { withinCycle: false, slowToSettle: true };
    lockStep.begin(copies, { ...strictness, slowToSettle: player.slowToSettle, ...delayed });
    lockStep.classifier = classifier;
    lockStep.judging = false;
    for (const step of pacedSetUp) player.play(step);
    const firstCycle = player.cpuCycles;
    lockStep.onDifference = (difference): void => {
      if (player.stopped || difference.cpuCycle < firstCycle) return;
      if (onDifference({ ...difference, cpuCycle: difference.cpuCycle - firstCycle })) player.stop();
    };
    lockStep.judging = true;
    copies.clearDoubt();
    classifier?.history.forget();
    onStart?.();
    for (const step of pacedSteps) if (!player.stopped) player.play(step);
    player.settle();
    lockStep.irqAsserted();
    // Only the timing of a difference on /IRQ goes on past the last step.
    lockStep.onDifference = (): void => {};
    while (classifier?.waiting && !player.stopped) {
      player.play({ kind: "idle", cpuCycles: 1 });
      player.settle();
      lockStep.irqAsserted();
    }
    this.cpuCycles += player.cpuCycles;
    return lockStep.strayed;
  }

  /** Plays a script as `cartscope script` does, up to the first expectation that fails. */
  check(script: readonly BusStep[], powerUp: PowerUp): UnmetExpectation | undefined {
    const played = script.map((step, index) => [...this.pauseBefore(script, index), step]);
    const player = this.start(powerUp, played.flat());
    let unmet: UnmetExpectation | undefined;
    for (let index = 0; index < script.length && !unmet; index++) {
      for (const step of played[index]) player.play(step);
      const found = hasExpectation(script[index]) ? checkStep(script[index], player, this.cartridge) : undefined;
      if (found !== undefined) unmet = { index, found };
    }
    this.cpuCycles += player.cpuCycles;
    return unmet;
  }

  cyclesOf(steps: readonly BusStep[]): number {
    return this.paced(steps).reduce((sum, step) => sum + stepCycles(step, this.cartridge.clock), 0);
  }

  /** The steps up to the end of `cpuCycle`, or of the scanline that holds it. */
  cutAfter(given: readonly BusStep[], cpuCycle: number): BusStep[] {
    const steps = this.paced(given);
    let left = cpuCycle + 1;
    for (const [index, step] of steps.entries()) {
      const cpuCycles = this.cyclesOf([step]);
      if (cpuCycles >= left) {
        let last = step;
        if (step.kind === "idle" || step.kind === "listen") last = { kind: "idle", cpuCycles: left };
        if (step.kind === "scanlines") last = { ...step, lines: Math.ceil((left * step.lines) / cpuCycles) };
        return [...steps.slice(0, index), last];
      }
      left -= cpuCycles;
    }
    return [...steps];
  }
}

/** What `verify` and a proof need to know of a design. */
export function asSubject(
  dut: Pick<Dut, "chip" | "setup" | "sampled" | "blindToReset" | "addsReset">,
  strict = false,
): Omit<Subject, keyof Standard> & Pick<Dut, "chip"> {
  // To a program, which cannot count on its registers at power-up either, a reset that sets them is a power-up.
  const blindToReset = dut.blindToReset || (dut.addsReset && !strict);
  return { chip: dut.chip, prelude: dut.setup, slowToSettle: dut.sampled, blindToReset };
}
