/** Banks that PPU reads move: how to start them anywhere, and what a capture cannot say of them without those reads. */
import type { CartridgePlan } from "../models/assemble.js";
import { boards } from "../models/boards.js";
import { bankSizes } from "../models/fitting.js";
import type { MemoryRole } from "../netlist/ir.js";
import type { MapperModel } from "../sim/mapper-model.js";
import { powerUpValues } from "../sim/power-up.js";
import type { BusStep } from "../sim/script/steps.js";
import { ANY_MEMORY } from "../verify/compare/copies.js";
import type { Side } from "../verify/compare/difference.js";
import { playModel } from "../verify/compare/model-player.js";
import { startSweep, type Window } from "../verify/generate/latch-search.js";
import { NO_LATCHES, surveyOf } from "../verify/generate/latches.js";
import { ppuRead, range } from "../verify/generate/steps.js";
import { bitsOf } from "./nets/cone.js";
import { lineNames } from "./pins.js";
import type { Levels, Tracks } from "./tracks.js";

/** A scrambled copy gets fewer than 2 ** this reads at random, for a state that no path leads to. */
const WALK_BITS = 6;

const sideOf = (memory: MemoryRole): Side => (memory.startsWith("prg") ? "cpu" : "ppu");
/** The survey fits CHR ROM where it can, and a capture's cartridge may have RAM in its place. */
const kindOf = (memory: MemoryRole): MemoryRole => (memory === "chr-ram" ? "chr-rom" : memory);

export class Latches {
  readonly exist: boolean;
  /** The PPU's pins that the latches depend on and the capture lacks. */
  readonly lacks: string;
  private readonly countedReads: number;
  private readonly countedWindows: readonly Window[];
  private readonly paths: readonly (readonly BusStep[])[];
  private readonly addresses: readonly number[];
  private readonly hidden = new Map<MemoryRole, number>();
  private readonly hiddenSides = new Set<Side>();

  constructor({ board, spec }: CartridgePlan, tracks: Tracks) {
    // A test holds our own boards to having none, which spares them the search.
    const isOurs = boards.some(({ behaviour }) => behaviour === board.behaviour);
    const { found } = isOurs ? NO_LATCHES : surveyOf({ board, spec });
    this.exist = found.length > 0;
    const counts = found.filter(({ countedReads }) => countedReads > 0);
    this.countedReads = Math.max(0, ...counts.map(({ countedReads }) => countedReads));
    this.countedWindows = counts.flatMap(({ windows }) => [...windows]);
    this.paths = found.flatMap(({ paths }) => paths);
    this.addresses = found.flatMap(({ triggers }) => triggers.map(({ first }) => first));
    const missed = bitsOf(tracks.ppu_a.absent).filter((line) => found.some(({ dependOn }) => dependOn(line)));
    const model = this.exist ? playModel(board, spec, []).model : undefined;
    const lacking = {
      ppu_a: missed.reduce((lines, line) => lines | (1 << line), 0),
      ppu_rd_n: model?.ppuRead || model?.ppuReadEnd ? tracks.ppu_rd_n.absent & 1 : 0,
    };
    this.lacks = (["ppu_a", "ppu_rd_n"] as const)
      .map((pin) => lineNames(tracks[pin].lines, lacking[pin]))
      .filter(Boolean)
      .join(" or ");
    for (const { moved, switched } of this.lacks ? found : counts) {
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
    return [...walk, ...paths[(copy + (copy >> 3)) % paths.length]];
  }

  /** Leaves a copy anywhere in a count of reads, so that the copies disagree on its banks until a read clears it. */
  spreadCount(model: MapperModel, copy: number): void {
    if (this.countedReads > 0) startSweep(model, powerUpValues(copy)(24) % (this.countedReads + 1));
  }

  /**
   * As `doubtfulLines`: the lines of an access to `memory` that reads may have moved unseen. Once the copies have
   * `disagreed` on one line that a count moves, it may carry into any of them, at a read at which no copy's does.
   */
  hiddenLines(side: Side, address: Levels, memory: MemoryRole | undefined, disagreed: number): number {
    if (this.lacks) return this.hiddenSides.has(side) ? ANY_MEMORY : this.movedLines(memory);
    if (disagreed === 0 || !this.isCounted(side, address)) return 0;
    if (disagreed === ANY_MEMORY && this.hiddenSides.has(side)) return ANY_MEMORY;
    const lines = this.movedLines(memory);
    return lines & disagreed ? lines : 0;
  }

  private movedLines(memory: MemoryRole | undefined): number {
    return (memory && this.hidden.get(kindOf(memory))) ?? 0;
  }

  private isCounted(accessed: Side, { value, unknown }: Levels): boolean {
    return this.countedWindows.some(({ side, base, mask }) => side === accessed && !((base ^ value) & mask & ~unknown));
  }
}
