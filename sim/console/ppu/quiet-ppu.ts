/** The PPU while the CPU leaves it alone, with nothing delayed. It makes the same edges as `runTo`, with less work. */
import type { FetchTurns } from "../../whole-accesses.js";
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
  /** While it keeps pace: the time of the dots from the next on that may come late all the same. */
  private lateTicks = 0;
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
    const dots = (seenLine - line) * DOTS_PER_LINE - dot - 2;
    return Math.floor((this.nextTick + (dots - 1) * this.dotTicks) / cycleTicks);
  }

  /** `runTo(0)` after cycles in which it was left behind. The clock stands still until the end. */
  catchUpWithCpu(turns: FetchTurns | undefined): void {
    const { dotTicks } = this;
    while (this.nextTick <= 0) {
      const { dot } = this;
      const dueDot = dot + 1 + Math.floor(-this.nextTick / dotTicks);
      let dots = 0;
      if (dot > 0 && this.fetching === false) {
        dots = Math.min(dueDot, LAST_PLAIN_DOT) - dot;
      } else if (turns === undefined) {
        for (let left = Math.min(dueDot, LAST_PLAIN_DOT) - dot; left > 1; left--) this.step();
      } else if (this.isBetweenTurns(turns)) {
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
    this.clock.ticks = this.cycleStartTicks;
  }

  /** `runTo` the end of the CPU's cycle and `nextCpuCycle`, but for those dots that the board lets come late. */
  keepPace(cycleTicks: number, turns: FetchTurns): void {
    if (this.nextTick + this.lateTicks <= cycleTicks) this.makeDueDots(cycleTicks, turns);
    this.nextTick -= cycleTicks;
    this.clock.ticks = this.cycleStartTicks += cycleTicks;
  }

  /** Makes the dots that `keepPace` has left. */
  endPace(turns: FetchTurns): void {
    this.turnsUntilDot = -1;
    this.lateTicks = 0;
    this.catchUpWithCpu(turns);
  }

  private makeDueDots(cycleTicks: number, turns: FetchTurns): void {
    const { dotTicks } = this;
    let { dot, nextTick } = this;
    if (dot > this.turnsUntilDot) {
      this.makeDotsWithCare(cycleTicks, turns);
      return;
    }
    do {
      // Of a turn's two dots, this is the odd one.
      const oddDot = (dot + 1) | 1;
      if (this.triesLeft > 0 && followsName(oddDot) && this.beginLag(dot, turns)) break;
      this.fetcher.turn(oddDot, turns);
      dot += 2;
      nextTick += 2 * dotTicks;
    } while (nextTick + dotTicks <= cycleTicks);
    this.dot = dot;
    this.nextTick = nextTick;
  }

  private makeDotsWithCare(cycleTicks: number, turns: FetchTurns): void {
    this.endPace(turns);
    this.runTo(cycleTicks);
    const { dot } = this;
    if (this.fetching === false && dot > 0) {
      this.lateTicks = Math.max(0, LAST_PLAIN_DOT - dot) * this.dotTicks;
    } else if (this.isBetweenTurns(turns)) {
      this.turnsUntilDot = this.fetcher.lastDotBeforeReload(dot) - MOST_DOTS_PER_CYCLE;
      this.triesLeft = turns.isSteady === undefined ? 0 : STEADY_TRIES;
    }
  }

  /** Lets the turns after `dot` come late, up to the next reload of `v`, if the board is steady. */
  private beginLag(dot: number, { isSteady }: FetchTurns): boolean {
    const { fetcher } = this;
    const lastDot = fetcher.lastDotBeforeReload(dot);
    this.triesLeft--;
    // Past the picture's tiles, either pattern table may be fetched from.
    const steady = dot < PICTURE_WIDTH ? isSteady?.(fetcher.backgroundTable >> 12) : isSteady?.(0) && isSteady(1);
    if (!steady || lastDot - dot < 2 * MOST_DOTS_PER_CYCLE) return false;
    this.lateTicks = (lastDot - dot) * this.dotTicks;
    this.turnsUntilDot = -1;
    return true;
  }

  private isBetweenTurns({ endsInRead }: FetchTurns): boolean {
    const { dot } = this;
    return this.fetching && dot > 0 && (dot & 1) === (endsInRead ? 0 : 1) && this.pins.reading === endsInRead;
  }
}
