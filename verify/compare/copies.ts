/**
 * Copies of a behavioural model that differ wherever real chips may: in their power-up contents, and on the points
 * that no document settles. A design, a capture or a test vector is held only to what they agree on.
 */
import { fittedModel } from "../../models/added-parts.js";
import type { Choice, ChoiceModel, Fitting, ModelOptions, Spec } from "../../models/behaviour.js";
import type { Board } from "../../models/board.js";
import { pointsOf } from "../../models/common/behaviour/choices.js";
import { memorySizes } from "../../models/fitting.js";
import type { PowerUp } from "../../sim/cartridge.js";
import type { Target } from "../../sim/mapper-model.js";
import { powerUpValues } from "../../sim/power-up.js";
import { type Side, SOUND } from "./difference.js";

export interface Copy {
  readonly powerUp: PowerUp;
  /** Keys of `Behaviour.choices`. */
  readonly alternatives: readonly string[];
}

/** Our own choices. */
export const PLAIN_COPY: Copy = { powerUp: "zeros", alternatives: [] };

/** Between them these give every bit both values, and fields that are read together some mixed ones. */
export const POWER_UPS: readonly PowerUp[] = ["zeros", "ones", 1, 2, 3, 4, 5, 6];
export const POWER_UP_COPIES: readonly Copy[] = POWER_UPS.map((powerUp) => ({ powerUp, alternatives: [] }));

/** The choices that a design must keep to throughout. */
export function lastingChoices({ behaviour }: Board): [key: string, choice: Partial<Choice>][] {
  return Object.entries(pointsOf(behaviour)).filter(([, { shownBy }]) => shownBy);
}

/**
 * Every combination of choices, those with the fewest first. Sound is never compared level for level with a user's.
 * `settled` has the lasting choices on which a design is known to go the other way. Without it, each may go either way.
 */
export function choiceCopies(board: Board, settled?: readonly string[]): Copy[] {
  const keys = Object.entries(pointsOf(board.behaviour)).flatMap(([key, { feature = SOUND, shownBy, convention }]) =>
    feature === SOUND || convention || (shownBy && settled) ? [] : key,
  );
  const subsets = Array.from({ length: 2 ** keys.length }, (_, bits) => keys.filter((_, index) => (bits >> index) & 1));
  subsets.sort((a, b) => a.length - b.length);
  return subsets.map((subset) => ({ powerUp: "zeros", alternatives: [...(settled ?? []), ...subset] }));
}

/** Only the first copy tells `reach` of its cases. */
export function createCopies(
  { board, spec, fitting }: { readonly board: Board; readonly spec: Spec; readonly fitting: Fitting },
  copies: readonly Copy[],
  reach?: ModelOptions["reach"],
): ModelCopies {
  const models = copies.map(({ powerUp: state, alternatives }, index) => {
    const chosen = alternatives.length > 0 ? new Set(alternatives) : undefined;
    const options = { spec, fitting, powerUp: powerUpValues(state), alternatives: chosen };
    return fittedModel(board, { ...options, reach: index === 0 ? reach : undefined });
  });
  return new ModelCopies(models, fitting);
}

/** What `doubtfulLines` gives where the copies do not even agree on the memory. */
export const ANY_MEMORY = -1;

/** Each event goes to every copy. Lines that are `unknown`, as in a capture, take their levels from the copy's fill. */
export class ModelCopies {
  /** Set once a write has met an /IRQ that the copies disagree on. A chip may then be in a state that none of them has. */
  irqInDoubt = false;
  private irqWasAgreed = true;
  private readonly sizesBytes: ReturnType<typeof memorySizes>;

  constructor(
    readonly models: readonly ChoiceModel[],
    readonly fitting: Fitting,
    private readonly fills: readonly number[] = models.map(() => 0),
  ) {
    this.sizesBytes = memorySizes(fitting);
  }

  /** As the first copy has it. */
  get irq(): boolean {
    return this.models[0].irq;
  }

  cpuCycleStart(): void {
    for (const model of this.models) model.cpuCycleStart?.();
  }

  cpuCycle(address: number, value: number, write: boolean, unknownAddress = 0, unknownValue = 0): void {
    const { models, fills } = this;
    for (let copy = 0; copy < models.length; copy++) {
      models[copy].cpuCycle(address | (unknownAddress & fills[copy]), value | (unknownValue & fills[copy]), write);
    }
    if (models.length === 1) return;
    const agreed = this.irqIsAgreed();
    if (write && !(agreed && this.irqWasAgreed)) this.irqInDoubt = true;
    this.irqWasAgreed = agreed;
  }

  ppuAddress(address: number, unknown = 0): void {
    const { models, fills } = this;
    for (let copy = 0; copy < models.length; copy++) models[copy].ppuAddress?.(address | (unknown & fills[copy]));
  }

  ppuRead(address: number, unknown = 0): void {
    const { models, fills } = this;
    for (let copy = 0; copy < models.length; copy++) models[copy].ppuRead?.(address | (unknown & fills[copy]));
  }

  ppuReadEnd(address: number, unknown = 0): void {
    const { models, fills } = this;
    for (let copy = 0; copy < models.length; copy++) models[copy].ppuReadEnd?.(address | (unknown & fills[copy]));
  }

  m2Lost(): void {
    for (const model of this.models) model.m2Lost?.();
  }

  /** Once a set-up has written every register, whatever the copies disagreed on is gone. */
  clearDoubt(): void {
    this.irqInDoubt = false;
    this.irqWasAgreed = true;
  }

  irqIsAgreed(): boolean {
    const { models, irq } = this;
    for (let copy = 1; copy < models.length; copy++) if (models[copy].irq !== irq) return false;
    return true;
  }

  /** What one copy selects, by default the first, if that memory is fitted. The address is within the memory. */
  target(side: Side, address: number, write: boolean, copy = 0): Target | undefined {
    const model = this.models[copy];
    const target = side === "cpu" ? model.cpuTarget(address, write) : model.ppuTarget(address, write);
    const sizeBytes = target ? this.sizesBytes[target.memory] : 0;
    return target && sizeBytes > 0 ? { memory: target.memory, address: target.address & (sizeBytes - 1) } : undefined;
  }

  /** The lines of the memory's address on which the copies differ in an access: 0 if they agree. */
  doubtfulLines(side: Side, address: number, write: boolean, unknown = 0): number {
    const first = this.models.length > 1 ? this.target(side, address, write) : undefined;
    let lines = 0;
    for (let copy = 1; copy < this.models.length; copy++) {
      const other = this.target(side, address | (unknown & this.fills[copy]), write, copy);
      if (other?.memory !== first?.memory) return ANY_MEMORY;
      if (first && other) lines |= first.address ^ other.address;
    }
    return lines;
  }
}
