/**
 * A second look before a difference is reported. The few copies that run beside a replay can agree by chance, as when
 * a write meets a register select that was never shown. So the traffic since the start is kept, and only when an output
 * seems wrong is it played on many more copies, each with a random start.
 */
import { powerUpValues } from "../sim/power-up.js";
import type { ModelCopies } from "../verify/compare/copies.js";
import type { Levels } from "./tracks.js";

/** Several frames. A program has set up what it uses by then, and the second look is given up. */
const MAX_EVENTS = 600_000;
/** The ends of PPU reads come on top, so that a model which follows them is looked at for as long. */
const ROOM_EVENTS = 2 * MAX_EVENTS;
export const RANDOM_STARTS = 256;

export const EVENT = { m2Rises: 0, read: 1, write: 2, ppuAddress: 3, ppuRead: 4, m2Stops: 5, ppuReadEnd: 6 } as const;

export const NO_LEVELS: Levels = { value: 0, unknown: 0 };

export function isPpuEvent(kind: number): boolean {
  return kind === EVENT.ppuAddress || kind === EVENT.ppuRead || kind === EVENT.ppuReadEnd;
}

export function playEvent(copies: ModelCopies, kind: number, address: Levels, data: Levels): void {
  if (kind === EVENT.m2Rises) copies.cpuCycleStart();
  else if (kind === EVENT.ppuAddress) copies.ppuAddress(address.value, address.unknown);
  else if (kind === EVENT.ppuRead) copies.ppuRead(address.value, address.unknown);
  else if (kind === EVENT.ppuReadEnd) copies.ppuReadEnd(address.value, address.unknown);
  else if (kind === EVENT.m2Stops) copies.m2Lost();
  else copies.cpuCycle(address.value, data.value, kind === EVENT.write, address.unknown, data.unknown);
}

export class RandomStarts {
  /** Two words for each event: the address and its unknown lines; the data, its unknown lines and the kind. */
  private events = new Int32Array(0);
  private count = 0;
  private readEnds = 0;
  private played = 0;
  private copies: ModelCopies | undefined;
  private create: ((fills: readonly number[]) => ModelCopies) | undefined;
  private readonly random = powerUpValues(0);
  /** For lines that were not captured. The first copy takes them as 0, as the model does. */
  private readonly fills = Array.from({ length: 1 + RANDOM_STARTS }, () => 0);

  restart(create: (fills: readonly number[]) => ModelCopies): void {
    if (!this.create) this.events = new Int32Array(2 * ROOM_EVENTS);
    this.create = create;
    this.copies = undefined;
    this.count = this.readEnds = this.played = 0;
  }

  get isGivenUp(): boolean {
    return this.count - this.readEnds === MAX_EVENTS || this.count === ROOM_EVENTS;
  }

  record(kind: number, address: Levels, data: Levels): void {
    if (this.isGivenUp || !this.create) return;
    if (kind === EVENT.ppuReadEnd) this.readEnds++;
    this.events[2 * this.count] = address.value | (address.unknown << 16);
    this.events[2 * this.count++ + 1] = data.value | (data.unknown << 8) | (kind << 16);
  }

  /** The copies as of the last event, or none once the second look has been given up. */
  catchUp(): ModelCopies | undefined {
    if (this.isGivenUp || !this.create) return undefined;
    this.copies ??= this.create(this.fills);
    for (; this.played < this.count; this.played++) {
      const [first, second] = [this.events[2 * this.played], this.events[2 * this.played + 1]];
      const address = { value: first & 0xffff, unknown: first >>> 16 };
      if (second >> 16 === EVENT.write && (address.unknown !== 0 || (second & 0xff00) !== 0)) this.guessAfresh();
      playEvent(this.copies, second >> 16, address, { value: second & 0xff, unknown: (second >> 8) & 0xff });
    }
    this.guessAfresh();
    return this.copies;
  }

  private guessAfresh(): void {
    for (let copy = 1; copy <= RANDOM_STARTS; copy++) this.fills[copy] = this.random(16);
  }
}
