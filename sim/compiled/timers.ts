/** The compiled engine's only notion of time: watchdogs that run out and oscillators that toggle. */
import { type CellOf, isIn, type Net } from "../../netlist/ir.js";
import type { BusClock } from "../clock.js";
import type { Layout } from "./layout.js";
import { TICK_MASK } from "./symbolic.js";

interface Timer {
  readonly net: Net;
  readonly slot: number;
  /** A watchdog's timeout, or half an oscillator's period. */
  readonly spanTicks: number;
  /** A watchdog's slot for the tick of its last edge. */
  readonly edgeTimeSlot?: number;
  dueTick: number;
}

export class Timers {
  /** No timed part needs attention before this. */
  dueTick = 0;
  private readonly timers: Timer[] = [];

  /** `set` changes a timed part's output at the clock's time. */
  constructor(
    layout: Layout,
    private readonly state: Int32Array,
    private readonly clock: BusClock,
    private readonly set: (net: Net, level: number) => void,
  ) {
    const { tickPs } = clock.timing;
    for (const [net, cell] of layout.netlist.cells.entries()) {
      if (!isIn(cell, "timer")) continue;
      // A watchdog keeps to whole ticks, so that the clock stays an integer, which is faster for every bus event.
      const spanTicks =
        cell.kind === "watchdog"
          ? Math.ceil(cell.timeoutPs / tickPs)
          : (cell satisfies CellOf<"oscillator">).periodPs / 2 / tickPs;
      const edgeTimeSlot = layout.edgeTimeSlots.get(net);
      this.timers.push({ net, slot: layout.slot(net), spanTicks, edgeTimeSlot, dueTick: 0 });
    }
  }

  restart(): void {
    for (const timer of this.timers) timer.dueTick = timer.spanTicks;
    this.dueTick = this.earliest()?.dueTick ?? Number.POSITIVE_INFINITY;
  }

  /** `NetlistState.ticks`, once `catchUp` has run. */
  phases(): Map<Net, number> {
    const { ticks } = this.clock;
    return new Map(
      this.timers.map(({ net, dueTick, spanTicks, edgeTimeSlot }) => [
        net,
        edgeTimeSlot === undefined ? dueTick : Math.min((ticks - this.state[edgeTimeSlot]) & TICK_MASK, spanTicks),
      ]),
    );
  }

  resume(phases: ReadonlyMap<Net, number>): void {
    const { ticks } = this.clock;
    for (const timer of this.timers) {
      const phase = phases.get(timer.net) as number;
      if (timer.edgeTimeSlot !== undefined) this.state[timer.edgeTimeSlot] = (ticks - phase) & TICK_MASK;
      timer.dueTick = timer.edgeTimeSlot === undefined ? Math.max(phase, ticks) : ticks;
    }
    this.dueTick = this.earliest()?.dueTick ?? Number.POSITIVE_INFINITY;
  }

  /** Runs what was due up to the clock's time, each at its own time. */
  catchUp(): void {
    const { clock } = this;
    const nowTicks = clock.ticks;
    while (this.dueTick <= nowTicks) {
      const timer = this.earliest() as Timer;
      clock.ticks = timer.dueTick;
      this.run(timer, nowTicks);
      this.dueTick = (this.earliest() as Timer).dueTick;
    }
    clock.ticks = nowTicks;
  }

  private run(timer: Timer, nowTicks: number): void {
    const level = this.state[timer.slot];
    if (timer.edgeTimeSlot === undefined) {
      this.set(timer.net, level ^ 1);
      timer.dueTick += timer.spanTicks;
      return;
    }
    // Edges only note their time, so a watchdog finds out here whether it has really run out. After whole
    // accesses, which do not ask, the last edge is later than the time that was due.
    const edgeTick = Math.floor(nowTicks) - ((nowTicks - this.state[timer.edgeTimeSlot]) & TICK_MASK);
    const leftTicks = edgeTick + timer.spanTicks - Math.floor(timer.dueTick);
    if (leftTicks <= 0 && level === 0) this.set(timer.net, 1);
    timer.dueTick += leftTicks > 0 ? leftTicks : timer.spanTicks;
  }

  private earliest(): Timer | undefined {
    let first: Timer | undefined;
    for (const timer of this.timers) if (!first || timer.dueTick < first.dueTick) first = timer;
    return first;
  }
}
