/** The PPU while the CPU leaves it alone, with nothing delayed. It makes the same edges as `runTo`, with less work. */
import type { FetchTurns, WholeAccesses } from "../../whole-accesses.js";
import { DOTS_PER_LINE, FRAME_LEAD_LINES } from "../regions.js";
import { followsName } from "./fetcher.js";
import { PICTURE_WIDTH } from "./picture.js";
import * as ppu from "./ppu.js";

// A copy, because V8 folds a module's own constants into compiled code but loads imported ones each time.
const { LAST_PLAIN_DOT } = ppu;

/** A CPU cycle has up to 3.2 dots, and one more may be left from the cycle before. That is two turns. */
const MOST_DOTS_PER_CYCLE = 4;
/** A board that is not steady within this many tiles of a line's start, or of a CPU access, is not asked again. */
const STEADY_TRIES = 3;

export class QuietPpu extends ppu.Ppu {
  /** While it keeps pace: up to this dot, it is between two turns and can go on by turns for another CPU cycle. */
  private turnsUntilDot = -1;
  private triesLeft = 0;

  /** Whether all that it does up to `tick` of this cycle is to fetch within this line. */
  isUneventfulUntil(tick: number): boolean {
    const { dot } = this;
    return this.delayed === 0 && dot > 0 && this.nextTick + (LAST_PLAIN_DOT - dot) * this.dotTicks > tick;
  }

  /** How many CPU cycles from now end before it moves the vertical blank flag or begins a frame. */
  unseenCycles(cycleTicks: number): number {
    const { line, dot } = this;
    const { vblankLine, linesPerFrame } = this.figures;
    const frameLine = linesPerFrame - FRAME_LEAD_LINES;
    if (this.delayed !== 0 || (dot === 0 && (line === vblankLine || this.fetcher.isPreRender))) return 0;
    let seenLine = line < vblankLine ? vblankLine : frameLine;
    if (line >= frameLine) seenLine = this.fetcher.isPreRender ? linesPerFrame + vblankLine : line + 1;
    // Up to the last dot before that line, which is one sooner if a dot is skipped on the way.
    return this.cyclesUpTo((seenLine - line) * DOTS_PER_LINE - dot - 2, this.nextTick, cycleTicks);
  }

  /** `runTo(0)` after cycles in which it was left behind. The clock shows the end of the last one throughout. */
  catchUpWithCpu(turns: FetchTurns | undefined): void {
    const { dotTicks } = this;
    this.clock.ticks = this.cycleStartTicks;
    while (this.nextTick <= 0) {
      const { dot } = this;
      const dueDot = dot + 1 + ((-this.nextTick / dotTicks) | 0);
      let dots = 0;
      if (dot > 0 && this.fetching === false) {
        dots = Math.min(dueDot, LAST_PLAIN_DOT) - dot;
      } else if (turns !== undefined && this.isBetweenTurns(turns)) {
        dots = (Math.min(dueDot, this.fetcher.lastDotBeforeReload(dot)) - dot) & ~1;
        this.fetcher.turnAll((dot + 1) | 1, dot + dots, turns);
      }
      if (dots > 0) {
        this.dot = dot + dots;
        this.nextTick += dots * dotTicks;
      } else {
        this.step();
      }
    }
  }

  /** `catchUpWithCpu` after whole accesses. */
  endLag(whole: WholeAccesses): void {
    this.turnsUntilDot = -1;
    this.clock.ticks = this.cycleStartTicks;
    whole.noteTime();
    this.catchUpWithCpu(whole.turns);
  }

  /**
   * `runTo` the end of the CPU's cycle, but for those dots that the board lets come late. Returns how many cycles, with
   * this one, may pass before the next call.
   */
  keepPace(cycleTicks: number, whole: WholeAccesses): number {
    const { dotTicks } = this;
    const { turns } = whole;
    let { dot, nextTick } = this;
    if (dot > this.turnsUntilDot) return this.keepPaceByDots(cycleTicks, whole);
    let cycles = 0;
    do {
      // Of a turn's two dots, this is the odd one.
      const oddDot = (dot + 1) | 1;
      if (this.triesLeft > 0 && followsName(oddDot) && this.isSteady(dot, turns)) {
        cycles = this.cyclesUpTo(this.fetcher.lastDotBeforeReload(dot) - dot, nextTick, cycleTicks);
        if (cycles > 0) break;
      }
      this.fetcher.turn(oddDot, turns);
      dot += 2;
      nextTick += 2 * dotTicks;
    } while (nextTick + dotTicks <= cycleTicks);
    this.dot = dot;
    this.nextTick = nextTick;
    if (cycles === 0) return 1;
    this.turnsUntilDot = -1;
    return cycles;
  }

  private keepPaceByDots(cycleTicks: number, whole: WholeAccesses): number {
    this.endLag(whole);
    this.runTo(cycleTicks);
    const { dot } = this;
    if (this.fetching === false && dot > 0) {
      return this.cyclesUpTo(Math.max(0, LAST_PLAIN_DOT - dot), this.nextTick, cycleTicks);
    }
    if (this.isBetweenTurns(whole.turns)) {
      this.turnsUntilDot = this.fetcher.lastDotBeforeReload(dot) - MOST_DOTS_PER_CYCLE;
      this.triesLeft = whole.turns.isSteady === undefined ? 0 : STEADY_TRIES;
    }
    return 1;
  }

  /** How many cycles from this one on hold no more than `dots` dots, of which the first is on `nextTick`. */
  private cyclesUpTo(dots: number, nextTick: number, cycleTicks: number): number {
    return Math.floor((nextTick + dots * this.dotTicks - 1) / cycleTicks);
  }

  private isSteady(dot: number, turns: FetchTurns): boolean {
    this.triesLeft--;
    if (dot < PICTURE_WIDTH) return turns.isSteady?.(this.fetcher.backgroundTable >> 12) === 1;
    // Past the picture's tiles, either pattern table may be fetched from.
    return turns.isSteady?.(0) === 1 && turns.isSteady(1) === 1;
  }

  private isBetweenTurns({ endsInRead }: FetchTurns): boolean {
    const { dot } = this;
    return this.fetching && dot > 0 && (dot & 1) === (endsInRead ? 0 : 1) && this.pins.reading === endsInRead;
  }
}
