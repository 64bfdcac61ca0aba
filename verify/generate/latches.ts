/**
 * Latches that a PPU read of certain addresses moves. No register list names those, and random traffic seldom meets
 * them, so the model is tried with every address.
 */
import { chunks } from "../../base/lists.js";
import { fittedModel } from "../../models/added-parts.js";
import type { MapperRegister } from "../../models/behaviour.js";
import type { Board, Standard } from "../../models/board.js";
import { largestFitting } from "../../models/fitting.js";
import type { MemoryRole } from "../../netlist/ir.js";
import type { MapperModel, Target } from "../../sim/mapper-model.js";
import { powerUpValues } from "../../sim/power-up.js";
import type { BusStep } from "../../sim/script/steps.js";
import { POWER_UPS } from "../compare/copies.js";
import { CHR_BANKS, MIRRORING, PRG_BANKS, PRG_RAM } from "../compare/difference.js";
import { ModelPlayer, playModel } from "../compare/model-player.js";
import { bankRegisters, type Program, ppuRead, ppuWrite, range, setUpSteps, store, sweep } from "./steps.js";

const PPU_LINES = 14;
/** Three latches of one bit. */
const MAX_STATES = 8;
const MAX_TRIGGERS = 32;
/** Of a longer trigger, only this many addresses at each end are read. */
const END_ADDRESSES = 8;
/** Read after each address, since a map that only follows the PPU's lines, as they are now, is no latch. */
const REST = 0x0000;
/** Each pattern table, a nametable and its attributes. A read of one may clear a count of reads. */
const REGIONS = [0x0000, 0x1000, 0x2000, 0x23c0];

/** Each 1 KiB of the PPU's space, and from $6000 each 8 KiB of the CPU's. */
const PPU_WINDOWS = 12;
const WINDOWS = PPU_WINDOWS + 5;

/** Neighbouring addresses, whose reads all move the map in the same way. */
interface Trigger {
  readonly first: number;
  last: number;
}

/** What was found with one loading of the registers. */
interface Latches {
  readonly loads: readonly BusStep[];
  /** For each state of the latches, the reads that lead to it. */
  readonly paths: readonly (readonly BusStep[])[];
  readonly triggers: readonly Trigger[];
  /** The memories that a read moves within, with the lines of their address that it was seen to move. */
  readonly moved: ReadonlyMap<MemoryRole, number>;
  /** The memories that a read turns on or off. */
  readonly switched: ReadonlySet<MemoryRole>;
  /** Whether a move took earlier reads too. The triggers are then only where a count happened to carry. */
  readonly counts: boolean;
}

interface Survey {
  /** Steps after which the latches no longer depend on power-up. None if they never did. */
  readonly settling: readonly BusStep[];
  /** Whether they depend on power-up whatever is read. */
  readonly isUnsettled: boolean;
  readonly found: readonly Latches[];
}

function targetOf(model: MapperModel, window: number): Target | undefined {
  if (window < PPU_WINDOWS) return model.ppuTarget(window * 0x400, false);
  return model.cpuTarget(0x6000 + (window - PPU_WINDOWS) * 0x2000, false);
}

/** Copies, since a model may give the same object every time. */
function mapOf(model: MapperModel): Partial<Target>[] {
  const map: Partial<Target>[] = [];
  for (let window = 0; window < WINDOWS; window++) {
    const target = targetOf(model, window);
    map.push({ memory: target?.memory, address: target?.address });
  }
  return map;
}

function hasMap(model: MapperModel, map: readonly Partial<Target>[]): boolean {
  for (let window = 0; window < WINDOWS; window++) {
    const target = targetOf(model, window);
    if (target?.address !== map[window].address || target?.memory !== map[window].memory) return false;
  }
  return true;
}

function visit(address: number): BusStep[] {
  return [ppuRead(address), ppuRead(REST)];
}

/** A PPU read with no player, which would be most of the search's cost. */
function readOn(model: MapperModel, address: number): void {
  model.ppuAddress?.(address);
  model.ppuRead?.(address);
  model.ppuReadEnd?.(address);
}

/** Another value in each register. `flipped` bits are inverted in all of them. */
function distinct(banks: readonly MapperRegister[], flipped: number): BusStep[] {
  return banks.flatMap((register, index) => store(register, ((0x1b + 0x25 * index) & 0xff) ^ flipped));
}

/** Reads every address in every state that reads lead to. A model cannot be copied, so one that moves is made again. */
function search({ board, spec }: Standard, setUp: readonly BusStep[], loads: readonly BusStep[]): Latches {
  const fitting = largestFitting(board, spec);
  const after = (path: readonly BusStep[]): MapperModel =>
    playModel(board, spec, [...setUp, ...loads, ...path], fitting).model;
  const states = [{ path: [] as BusStep[], map: mapOf(after([])) }];
  const triggers = new Map<string, Trigger>();
  const moved = new Map<MemoryRole, number>();
  const switched = new Set<MemoryRole>();
  let counts = false;
  const note = (from: Partial<Target>, to: Partial<Target>): void => {
    const lines = (from.address ?? 0) ^ (to.address ?? 0);
    if (from.memory !== to.memory) for (const { memory } of [from, to]) memory && switched.add(memory);
    else if (to.memory && lines !== 0) moved.set(to.memory, (moved.get(to.memory) ?? 0) | lines);
  };
  for (const { path, map } of states) {
    const moves: (Trigger & { to: Partial<Target>[] })[] = [];
    let model = after(path);
    for (let address = 0; address < 2 ** PPU_LINES && moves.length <= MAX_TRIGGERS; address++) {
      readOn(model, address);
      readOn(model, REST);
      if (hasMap(model, map)) continue;
      const move = moves.at(-1);
      if (move?.last === address - 1 && hasMap(model, move.to)) move.last = address;
      else {
        const to = mapOf(model);
        moves.push({ first: address, last: address, to });
        counts ||= !hasMap(after([...path, ...visit(address)]), to);
      }
      if (states.length < MAX_STATES && !states.some((state) => hasMap(model, state.map)))
        states.push({ path: [...path, ...visit(address)], map: mapOf(model) });
      model = after(path);
    }
    for (const { first, last, to } of moves) {
      triggers.set(`${first}-${last}`, { first, last });
      for (const window of range(WINDOWS)) note(map[window], to[window]);
    }
  }
  const paths = states.map(({ path }) => path);
  return { loads, paths, triggers: [...triggers.values()].slice(0, MAX_TRIGGERS), moved, switched, counts };
}

/** Reads as the search does, until the map has moved `times` times or the addresses run out. */
export function readUntilMoved(model: MapperModel, times: number): void {
  let map = mapOf(model);
  for (let read = 0, moves = 0; moves < times && read < 2 * 2 ** PPU_LINES; read++) {
    readOn(model, read % 2 === 0 ? read / 2 : REST);
    if (hasMap(model, map)) continue;
    map = mapOf(model);
    moves++;
  }
}

const decoded = new WeakMap<Latches, number>();

/** The lines of the PPU's address on which `latches` depend. */
export function decodedLines(standard: Standard, latches: Latches): number {
  const lines = decoded.get(latches) ?? findLines(standard, latches);
  decoded.set(latches, lines);
  return lines;
}

function findLines({ board, spec }: Standard, { loads, triggers, counts }: Latches): number {
  // Lines below the lowest on which a trigger starts or ends make no difference.
  const ends = triggers.reduce((lines, { first, last }) => lines | first | (last + 1), 0);
  if (!counts) return -(ends & -ends);
  const steps = [...setUpOf({ board, spec }), ...loads];
  // With a line stuck, edges go missing and addresses look alike. So each address is followed by its twin on that line.
  const mattersAt = (line: number, level: number): boolean => {
    const [plain, stuck] = range(2).map(() => playModel(board, spec, steps).model);
    const parts = (address: number): boolean => {
      readOn(plain, address);
      readOn(stuck, (address & ~(1 << line)) | (level << line));
      return !hasMap(stuck, mapOf(plain));
    };
    return range(2 ** PPU_LINES).some((address) => [address, address ^ (1 << line), REST].some(parts));
  };
  const matters = (line: number): boolean => mattersAt(line, 0) || mattersAt(line, 1);
  return range(PPU_LINES).reduce((lines, line) => (matters(line) ? lines | (1 << line) : lines), 0);
}

/** Whether the models have one map, and keep to one through further reads, which bring out the low bits of a count. */
function stayAlike(models: readonly MapperModel[]): boolean {
  for (let address = 0; address < 2 ** PPU_LINES; address++) {
    const map = mapOf(models[0]);
    if (!models.every((model) => hasMap(model, map))) return false;
    for (const model of models) readOn(model, address);
  }
  return true;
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
