/** The behavioural model on its own, for looking ahead while steps are being made up. */
import { fittedModel } from "../../models/added-parts.js";
import type { ChoiceModel, Fitting, Spec } from "../../models/behaviour.js";
import type { Board } from "../../models/board.js";
import { largestFitting } from "../../models/fitting.js";
import type { Connector } from "../../sim/cartridge.js";
import { BusClock } from "../../sim/clock.js";
import type { MapperModel } from "../../sim/mapper-model.js";
import { ScriptPlayer, stepCycles } from "../../sim/script/player.js";
import type { BusStep } from "../../sim/script/steps.js";

type BusFollower = Omit<ChoiceModel, "cpuTarget" | "ppuTarget">;

/** No memories and no data buses, which makes starting again nearly free. */
function bareConnector(model: BusFollower): Connector {
  const bus = { address: 0, write: false, value: 0, ppuAddress: 0 };
  const nothing = (): number => 0;
  return {
    clock: new BusClock(),
    cpuAddress: (address, rw) => {
      bus.address = address;
      bus.write = rw === 0;
    },
    m2Rise: (romsel) => {
      bus.address |= romsel << 15;
      model.cpuCycleStart?.();
    },
    cpuData: (value) => {
      bus.value = value;
    },
    m2Fall: () => {
      model.cpuCycle(bus.address, bus.value, bus.write);
      return bus.value;
    },
    cpuFloat: () => model.m2Lost?.(),
    ppuDrive: (address) => {
      bus.ppuAddress = address;
      model.ppuAddress?.(address);
    },
    ppuRdFall: () => model.ppuRead?.(bus.ppuAddress),
    ppuRdRise: () => {
      model.ppuReadEnd?.(bus.ppuAddress);
      return 0;
    },
    ppuRdHold: nothing,
    ppuWrFall: nothing,
    ppuWrRise: nothing,
    irqAsserted: () => model.irq,
  };
}

export class ModelPlayer<Model extends BusFollower = MapperModel> {
  private readonly player: ScriptPlayer;

  constructor(
    readonly model: Model,
    steps: readonly BusStep[] = [],
  ) {
    this.player = new ScriptPlayer(bareConnector(model));
    this.play(steps);
  }

  /** Plays `step` until /IRQ is low. Returns the share of it that this took, or undefined if /IRQ stayed high. */
  untilInterrupt(step: BusStep): number | undefined {
    const { player, model } = this;
    const firstCycle = player.cpuCycles;
    if (step.kind === "idle") this.idle(step.cpuCycles, true);
    else {
      player.begin(step);
      for (let finished = false; !model.irq && !finished; ) finished = player.advance(1);
    }
    return model.irq ? (player.cpuCycles - firstCycle) / stepCycles(step, player.connector.clock) : undefined;
  }

  play(steps: readonly BusStep[]): void {
    for (const step of steps) {
      if (step.kind === "idle" || step.kind === "listen") this.idle(step.cpuCycles, false);
      else this.player.play(step);
    }
  }

  /** Most of looking ahead is waiting, and a model has no use for the edges within those cycles. */
  private idle(cpuCycles: number, untilInterrupt: boolean): void {
    const { model } = this;
    let done = 0;
    for (; done < cpuCycles && !(untilInterrupt && model.irq); done++) {
      model.cpuCycleStart?.();
      model.cpuCycle(0, 0, false);
    }
    this.player.cpuCycles += done;
  }
}

/** A model that has played `steps` from a power-up of zeros. */
export function playModel(
  board: Board,
  spec: Spec,
  steps: readonly BusStep[],
  fitting: Fitting = largestFitting(board, spec),
): ModelPlayer {
  return new ModelPlayer(fittedModel(board, { spec, fitting, powerUp: () => 0 }), steps);
}
