/**
 * Latches that a PPU read of certain addresses moves. No register list names those, and random traffic seldom meets
 * them. Here is what a board has of them, how to settle them, and the tours that try them.
 */
import { chunks } from "../../base/lists.js";
import { fittedModel } from "../../models/added-parts.js";
import type { MapperRegister } from "../../models/behaviour.js";
import type { Board, Standard } from "../../models/board.js";
import { largestFitting } from "../../models/fitting.js";
import type { MemoryRole } from "../../netlist/ir.js";
import { powerUpValues } from "../../sim/power-up.js";
import type { BusStep } from "../../sim/script/steps.js";
import { POWER_UPS } from "../compare/copies.js";
import { CHR_BANKS, MIRRORING, PRG_BANKS, PRG_RAM } from "../compare/difference.js";
import { ModelPlayer, playModel } from "../compare/model-player.js";
import { type Latches, PPU_LINES, search, stayAlike, type Trigger, visit } from "./latch-search.js";
import { bankRegisters, type Program, ppuRead, ppuWrite, range, setUpSteps, store, sweep } from "./steps.js";

/** Of a longer trigger, only this many addresses at each end are read. */
const END_ADDRESSES = 8;
/** Each pattern table, a nametable and its attributes. A read of one may clear a count of reads. */
const REGIONS = [0x0000, 0x1000, 0x2000, 0x23c0];

interface Survey {
  /** Steps after which the latches no longer depend on power-up. None if they never did. */
  readonly settling: readonly BusStep[];
  /** Whether they depend on power-up whatever is read. */
  readonly isUnsettled: boolean;
  readonly found: readonly Latches[];
}

/** Another value in each register. `flipped` bits are inverted in all of them. */
function distinct(banks: readonly MapperRegister[], flipped: number): BusStep[] {
  return banks.flatMap((register, index) => store(register, ((0x1b + 0x25 * index) & 0xff) ^ flipped));
}

export const NO_LATCHES: Survey = { settling: [], isUnsettled: false, found: [] };

function survey(standard: Standard): Survey {
  const { board, spec } = standard;
  const fitting = largestFitting(board, spec);
  const { ppuAddress, ppuRead: start, ppuReadEnd } = playModel(board, spec, [], fitting).model;
  if (!ppuAddress && !start && !ppuReadEnd) return NO_LATCHES;

  const registers = board.behaviour.registers(spec);
  const setUp = setUpSteps(registers);
  // A bit that turns the latches on is set in one of the two.
  const loadings = [0x00, 0xff].map((flipped) => distinct(bankRegisters(registers), flipped));
  const searchAfter = (settling: readonly BusStep[]): Latches[] =>
    loadings
      .map((loads) => search(standard, [...settling, ...setUp], loads))
      .filter(({ triggers }) => triggers.length > 0);
  const found = searchAfter([]);

  const settles = (settling: readonly BusStep[]): boolean =>
    found.every(({ loads }) => {
      const models = POWER_UPS.map((state) => {
        const model = fittedModel(board, { spec, fitting, powerUp: powerUpValues(state) });
        return new ModelPlayer(model, [...settling, ...setUp, ...loads]).model;
      });
      return stayAlike(models);
    });
  const reads = ({ triggers }: Latches): BusStep[] => triggers.flatMap(({ first }) => visit(first));
  const ways = [[], ...found.map(reads), ...found.map((latches) => [...latches.loads, ...reads(latches)])];
  const clearing = ways.flatMap((way) => REGIONS.map((address) => [...way, ppuRead(address)]));
  const settling = [...ways, ...clearing].find(settles);
  return { settling: settling ?? [], isUnsettled: !settling, found: settling?.length ? searchAfter(settling) : found };
}

const surveys = new WeakMap<Board, Partial<Record<Standard["spec"], Survey>>>();

export function surveyOf({ board, spec }: Standard): Survey {
  const bySpec = surveys.get(board) ?? {};
  surveys.set(board, bySpec);
  bySpec[spec] ??= survey({ board, spec });
  return bySpec[spec];
}

/** The set-up of `registers`, by default all, after the reads that give the board's latches a known state. */
export function setUpOf(
  standard: Standard,
  registers: readonly MapperRegister[] = standard.board.behaviour.registers(standard.spec),
): BusStep[] {
  return [...surveyOf(standard).settling, ...setUpSteps(registers)];
}

const FEATURES: Readonly<Record<MemoryRole, string>> = {
  "prg-rom": PRG_BANKS,
  "prg-ram": PRG_RAM,
  "chr-rom": CHR_BANKS,
  "chr-ram": CHR_BANKS,
  ciram: MIRRORING,
  "nametable-ram": MIRRORING,
};

export const UNSETTLED_REMARK =
  "PPU reads move this, and no read that was tried gives it a known state, so the design and the model may have " +
  "powered up unlike. If the hardware starts in a fixed state, give the model and the design that state. " +
  "Otherwise test it with a bus script.";

/** The features that follow latches which the set-up leaves as they powered up. */
export function unsettledFeatures(standard: Standard): Set<string> {
  const { isUnsettled, found } = surveyOf(standard);
  const memories = found.flatMap(({ moved, switched }) => [...moved.keys(), ...switched]);
  return new Set(isUnsettled ? memories.map((memory) => FEATURES[memory]) : []);
}

/** A trigger's own addresses and those that just miss it. `thorough` adds each end with one line flipped. */
function around({ first, last }: Trigger, thorough: boolean): number[] {
  const inside = range(Math.min(END_ADDRESSES, last - first + 1)).flatMap((step) => [first + step, last - step]);
  const flipped = range(PPU_LINES).flatMap((line) => [first ^ (1 << line), last ^ (1 << line)]);
  const addresses = [first, last, first - 1, last + 1, ...(thorough ? [...inside, ...flipped] : [])];
  return addresses.map((address) => address & (2 ** PPU_LINES - 1));
}

/** In each state of the latches: each trigger and its near misses, what must not move them, and every bank. */
export function* latchTours(standard: Standard, thorough: boolean): Generator<Program> {
  const { settling, found } = surveyOf(standard);
  const banks = bankRegisters(standard.board.behaviour.registers(standard.spec));
  for (const { loads, paths, triggers } of thorough ? found : found.slice(0, 1)) {
    const addresses = new Set(triggers.flatMap((trigger) => around(trigger, thorough)));
    for (const path of paths) {
      // Vectors play one tour after another with no set-up between them.
      const tour = (body: () => BusStep[]): Program => ({ steps: () => [...settling, ...loads, ...path, ...body()] });
      for (const address of addresses) yield tour(() => [ppuRead(address), ...sweep(address)]);
      for (const { first } of triggers) {
        // The second read shows whether the bank moves in time for the very next one.
        yield tour(() => [ppuRead(first), ppuRead(first), ...sweep(first)]);
        yield tour(() => [ppuWrite(first, 0xa5), ...sweep(first)]);
      }
      yield tour(() => [{ kind: "reset" }, ...sweep(0)]);
      for (const values of chunks(thorough ? range(256) : range(8).map((bit) => 1 << bit), 64))
        yield tour(() => values.flatMap((value) => [...distinct(banks, value), ...sweep(value + (value >> 4))]));
    }
  }
}
