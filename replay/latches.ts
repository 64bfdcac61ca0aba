/** Banks that PPU reads move: how to start them anywhere, and what a capture cannot say of them without those reads. */
import type { CartridgePlan } from "../models/assemble.js";
import { boards } from "../models/boards.js";
import { bankSizes } from "../models/fitting.js";
import type { MemoryRole } from "../netlist/ir.js";
import type { MapperModel } from "../sim/mapper-model.js";
import type { BusStep } from "../sim/script/steps.js";
import { ANY_MEMORY } from "../verify/compare/copies.js";
import type { Side } from "../verify/compare/difference.js";
import { playModel } from "../verify/compare/model-player.js";
import { decodedLines, NO_LATCHES, readUntilMoved, surveyOf } from "../verify/generate/latches.js";
import { ppuRead, range } from "../verify/generate/steps.js";
import { lineNames } from "./pins.js";
import type { Tracks } from "./tracks.js";

/** A scrambled copy gets fewer than 2 ** this reads at random, for a state that no path leads to. */
const WALK_BITS = 6;
/** Copies start at this many neighbouring steps of a count. */
const COUNT_STEPS = 8;

const sideOf = (memory: MemoryRole): Side => (memory.startsWith("prg") ? "cpu" : "ppu");
/** The survey fits CHR ROM where it can, and a capture's cartridge may have RAM in its place. */
const kindOf = (memory: MemoryRole): MemoryRole => (memory === "chr-ram" ? "chr-rom" : memory);
/** Which of several `ways` a copy takes. Every eighth copy still meets all of them. */
const turnOf = (copy: number, ways: number): number => (copy + (copy >> 3)) % ways;

export class Latches {
  readonly exist: boolean;
  /** The PPU's pins that the latches depend on and the capture lacks. */
  readonly lacks: string;
  private readonly counts: boolean;
  private readonly paths: readonly (readonly BusStep[])[];
  private readonly addresses: readonly number[];
  private readonly hidden = new Map<MemoryRole, number>();
  private readonly hiddenSides = new Set<Side>();

  constructor({ board, spec }: CartridgePlan, tracks: Tracks) {
    // A test holds our own boards to having none, which spares them the search.
    const isOurs = boards.some(({ behaviour }) => behaviour === board.behaviour);
    const { found } = isOurs ? NO_LATCHES : surveyOf({ board, spec });
    this.exist = found.length > 0;
    this.counts = found.some(({ counts }) => counts);
    this.paths = found.flatMap(({ paths }) => paths);
    this.addresses = found.flatMap(({ triggers }) => triggers.map(({ first }) => first));
    const searched = tracks.ppu_a.absent === 0 ? [] : found;
    const decoded = searched.reduce((lines, latches) => lines | decodedLines({ board, spec }, latches), 0);
    const model = this.exist ? playModel(board, spec, []).model : undefined;
    const needs = { ppu_a: decoded, ppu_rd_n: model?.ppuRead || model?.ppuReadEnd ? 1 : 0 };
    this.lacks = (["ppu_a", "ppu_rd_n"] as const)
      .map((pin) => lineNames(tracks[pin].lines, needs[pin] & tracks[pin].absent))
      .filter(Boolean)
      .join(" or ");
    for (const { moved, switched } of found.filter(({ counts }) => counts || this.lacks)) {
      for (const memory of switched) this.hiddenSides.add(sideOf(memory));
      for (const [memory, lines] of moved) {
        // With other values in the registers, any line of a bank's number may move.
        const bankBytes = bankSizes(board)[sideOf(memory) === "cpu" ? "prg" : "chr"];
        this.hidden.set(kindOf(memory), (this.hidden.get(kindOf(memory)) ?? 0) | lines | -bankBytes);
      }
    }
  }

  /** Reads that leave the latches in some state. Neighbouring copies take different paths. */
  scramblingSteps(copy: number, random: (widthBits: number) => number): BusStep[] {
    if (!this.exist) return [];
    const { addresses, paths } = this;
    const walk = range(random(WALK_BITS)).map(() => ppuRead(addresses[random(8) % addresses.length]));
    return [...walk, ...paths[turnOf(copy, paths.length)]];
  }

  /** Puts copies whole steps of a count apart, so that they disagree on its bank until a read clears it. */
  spreadCount(model: MapperModel, copy: number): void {
    if (this.counts) readUntilMoved(model, turnOf(copy, COUNT_STEPS));
  }

  /**
   * As `doubtfulLines`: the lines of an access to `memory` that reads may have moved unseen. Once the copies have
   * `disagreed` on one line that a count moves, it may carry into any of them, at a read at which no copy's does.
   */
  hiddenLines(side: Side, memory: MemoryRole | undefined, disagreed: number): number {
    if (!this.lacks && !this.counts) return 0;
    const lines = this.hiddenSides.has(side) ? ANY_MEMORY : ((memory && this.hidden.get(kindOf(memory))) ?? 0);
    const isInDoubt = lines === ANY_MEMORY ? disagreed === ANY_MEMORY : (lines & disagreed) !== 0;
    return this.lacks || isInDoubt ? lines : 0;
  }
}
