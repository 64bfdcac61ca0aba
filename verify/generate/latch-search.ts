/** Tries a model with a read of every PPU address, to find those that move its banks. */
import type { Standard } from "../../models/board.js";
import { largestFitting } from "../../models/fitting.js";
import type { MemoryRole } from "../../netlist/ir.js";
import type { MapperModel, Target } from "../../sim/mapper-model.js";
import type { BusStep } from "../../sim/script/steps.js";
import type { Side } from "../compare/difference.js";
import { playModel } from "../compare/model-player.js";
import { ppuRead, range } from "./steps.js";

export const PPU_LINES = 14;
/** Three latches of one bit. */
const MAX_STATES = 8;
const MAX_TRIGGERS = 32;
/** Read after each address, since a map that only follows the PPU's lines, as they are now, is no latch. */
const REST = 0x0000;
/** The sweep reads each address in turn, with `REST` after it. */
const SWEEP_READS = 2 * 2 ** PPU_LINES;

/** A part of an address space that is banked as a whole. `mask` has the lines that choose it. */
export interface Window {
  readonly side: Side;
  readonly base: number;
  readonly mask: number;
}

/** Each 1 KiB of the PPU's space, where $3000 repeats the nametables, and from $6000 each 8 KiB of the CPU's. */
const WINDOWS: readonly Window[] = [
  ...range(12).map((index): Window => ({ side: "ppu", base: index * 0x400, mask: index < 8 ? 0x3c00 : 0x2c00 })),
  ...range(5).map((index): Window => ({ side: "cpu", base: 0x6000 + index * 0x2000, mask: 0xe000 })),
];

/** Where a read of each of `WINDOWS` goes. */
type AddressMap = readonly Partial<Target>[];

/** Neighbouring addresses, whose reads all move the map in the same way. */
export interface Trigger {
  readonly first: number;
  last: number;
}

/** What was found with one loading of the registers. */
export interface Latches {
  readonly loads: readonly BusStep[];
  /** For each state of the latches, the reads that lead to it. */
  readonly paths: readonly (readonly BusStep[])[];
  /** With a count, these are only where it happened to carry. */
  readonly triggers: readonly Trigger[];
  /** The memories that a read moves within, with the lines of their address that it was seen to move. */
  readonly moved: ReadonlyMap<MemoryRole, number>;
  /** The memories that a read turns on or off. */
  readonly switched: ReadonlySet<MemoryRole>;
  readonly windows: ReadonlySet<Window>;
  /** 0 unless a move took earlier reads too, as with a count. Then, how far into the sweep the map still moves. */
  readonly countedReads: number;
  /** Whether they depend on a line of the PPU's address. */
  readonly dependOn: (line: number) => boolean;
}

function targetOf(model: MapperModel, { side, base }: Window): Target | undefined {
  return side === "ppu" ? model.ppuTarget(base, false) : model.cpuTarget(base, false);
}

/** Copies, since a model may give the same object every time. */
function mapOf(model: MapperModel): AddressMap {
  return WINDOWS.map((window) => {
    const target = targetOf(model, window);
    return { memory: target?.memory, address: target?.address };
  });
}

function hasMap(model: MapperModel, map: AddressMap): boolean {
  for (let index = 0; index < WINDOWS.length; index++) {
    const target = targetOf(model, WINDOWS[index]);
    if (target?.address !== map[index].address || target?.memory !== map[index].memory) return false;
  }
  return true;
}

export function visit(address: number): BusStep[] {
  return [ppuRead(address), ppuRead(REST)];
}

/** A PPU read with no player, which would be most of the search's cost. */
function readOn(model: MapperModel, address: number): void {
  model.ppuAddress?.(address);
  model.ppuRead?.(address);
  model.ppuReadEnd?.(address);
}

const sweptAt = (read: number): number => (read % 2 === 0 ? read / 2 : REST);

/** Gives `model` the first `reads` of the sweep. */
export function startSweep(model: MapperModel, reads: number): void {
  for (let read = 0; read < reads; read++) readOn(model, sweptAt(read));
}

/** Tells `note` of every move in an unbroken sweep, and returns the number of reads up to the last one. */
function followCount(model: MapperModel, note: (from: AddressMap, to: AddressMap) => void): number {
  let [map, reads] = [mapOf(model), 0];
  for (let read = 0; read < SWEEP_READS; read++) {
    readOn(model, sweptAt(read));
    if (hasMap(model, map)) continue;
    const from = map;
    [map, reads] = [mapOf(model), read + 1];
    note(from, map);
  }
  return reads;
}

/** With a line stuck, edges go missing and addresses look alike. So each address is followed by its twin on that line. */
function countNeeds(line: number, create: () => MapperModel): boolean {
  return [0, 1 << line].some((level) => {
    const [plain, stuck] = [create(), create()];
    const parts = (address: number): boolean => {
      readOn(plain, address);
      readOn(stuck, (address & ~(1 << line)) | level);
      return !hasMap(stuck, mapOf(plain));
    };
    return range(2 ** PPU_LINES).some((address) => [address, address ^ (1 << line), REST].some(parts));
  });
}

/** Lines below the lowest on which a trigger starts or ends make no difference. */
function triggersNeed(line: number, triggers: readonly Trigger[]): boolean {
  return triggers.some(({ first, last }) => (first | (last + 1)) % (2 << line) !== 0);
}

/** Reads every address in every state that reads lead to. A model cannot be copied, so one that moves is made again. */
export function search({ board, spec }: Standard, setUp: readonly BusStep[], loads: readonly BusStep[]): Latches {
  const fitting = largestFitting(board, spec);
  const after = (path: readonly BusStep[]): MapperModel =>
    playModel(board, spec, [...setUp, ...loads, ...path], fitting).model;
  const states = [{ path: [] as BusStep[], map: mapOf(after([])) }];
  const triggers = new Map<string, Trigger>();
  const moved = new Map<MemoryRole, number>();
  const switched = new Set<MemoryRole>();
  const windows = new Set<Window>();
  let counts = false;
  const note = (before: AddressMap, later: AddressMap): void => {
    for (const [index, window] of WINDOWS.entries()) {
      const [from, to] = [before[index], later[index]];
      const lines = (from.address ?? 0) ^ (to.address ?? 0);
      if (from.memory === to.memory && lines === 0) continue;
      windows.add(window);
      if (from.memory !== to.memory) for (const { memory } of [from, to]) memory && switched.add(memory);
      else if (to.memory) moved.set(to.memory, (moved.get(to.memory) ?? 0) | lines);
    }
  };
  for (const { path, map } of states) {
    const moves: (Trigger & { to: AddressMap })[] = [];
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
      note(map, to);
    }
  }
  const paths = states.map(({ path }) => path);
  const kept = [...triggers.values()].slice(0, MAX_TRIGGERS);
  const countedReads = counts ? followCount(after([]), note) : 0;
  const needed: boolean[] = [];
  const dependOn = (line: number): boolean => {
    needed[line] ??= counts ? countNeeds(line, () => after([])) : triggersNeed(line, kept);
    return needed[line];
  };
  return { loads, paths, triggers: kept, moved, switched, windows, countedReads, dependOn };
}

/** Whether the models have one map, and keep to one through further reads, which bring out the low bits of a count. */
export function stayAlike(models: readonly MapperModel[]): boolean {
  for (let address = 0; address < 2 ** PPU_LINES; address++) {
    const map = mapOf(models[0]);
    if (!models.every((model) => hasMap(model, map))) return false;
    for (const model of models) readOn(model, address);
  }
  return true;
}
