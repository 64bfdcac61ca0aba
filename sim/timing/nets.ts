/**
 * The level of every net, and who is waiting on it.
 *
 * `value` is always a complete two-state simulation from one power-up state, and `unknown` marks the bits that might
 * be otherwise. So a console can run on past an X, and gets what the compiled engine would have given it.
 */
import type { Cell, Net, Netlist } from "../../netlist/ir.js";
import { EventQueue } from "./queue.js";

/** For each net, pairs of a word of `Nets.waiting` and its bits. */
export type Fanout = readonly (readonly (readonly [word: number, bits: number])[])[];

/** How many gates or elements share a word of `Nets.waiting`. */
export const WORD_BITS = 32;

/** Longer times count as this one, a millisecond, which keeps them small integers. */
export const LONGEST_PS = 1e9;
export const LONG_AGO_PS = -LONGEST_PS;

const INT_ARRAYS = 6;

/** A field that is only declared is written once, so the JIT takes it for a constant. */
export class Nets {
  /** The netlist's cells, all in one shape, so that the JIT can read any of them at one speed. */
  declare readonly cells: readonly Cell[];
  declare readonly value: Int32Array;
  declare readonly unknown: Int32Array;
  /** Bits that a waveform shows as Z. */
  declare readonly floating: Int32Array;
  /** For the element that drives a net: the input that it last saw, such as its clock. */
  declare readonly seen: Int32Array;
  declare readonly seenUnknown: Int32Array;
  /** For a register or a latch, where its X came from. */
  declare readonly origin: Int32Array;
  declare readonly changedAtPs: Float64Array;
  /** All of the above, to be saved and put back in one copy. */
  declare readonly bytes: Uint8Array;
  readonly queue = new EventQueue();
  /** The words of memories whose X came from a fight, by `wordKey`, each with that origin. */
  readonly foughtWords = new Map<number, number>();

  /** While power comes up, delays are zero and nothing is measured. */
  starting = true;
  /** While starting from another engine's state: open buses and the delays that a design relies on keep their levels. */
  resuming = false;
  /** False until each clock has its first level, which is no edge. */
  clocked = false;
  /** While the engine looks ahead, nothing is reported, and nothing kept outside `bytes`, `sensitive` and `queue`. */
  lookingAhead = false;
  /** Puts back what a look ahead changed elsewhere. */
  readonly undo: (() => void)[] = [];
  /** Told of each net that changes. Set it with `Engine.listen`, since only one of the kernels tells it. */
  listener?: (net: Net) => void;

  /** One bit for each gate and element that has yet to run. */
  declare waiting: Int32Array;
  /** The same bits, for the elements that are sensitive to their idle inputs. */
  declare sensitive: Int32Array;
  /** For each net, from `fanoutStart[net]` on: pairs of a word of `waiting` and its bits. */
  declare fanoutStart: Int32Array;
  declare fanout: Int32Array;
  /** Triples of net, value and unknown that take effect together at the end of the round. */
  declare readonly committed: Int32Array;
  committedLength = 0;
  /** 1 for each net that lies on a feedback loop, and how many events round a loop led up to this moment. */
  declare readonly onLoop: Uint8Array;
  depth = 0;
  readonly alarms: (() => void)[] = [];

  constructor(readonly netlist: Netlist) {
    const count = netlist.cells.length;
    const keys = [...new Set(netlist.cells.flatMap(Object.keys))] as (keyof Cell)[];
    this.cells = netlist.cells.map(
      (cell) => Object.fromEntries(keys.map((key) => [key, cell[key]])) as unknown as Cell,
    );
    const buffer = new ArrayBuffer(count * (8 + 4 * INT_ARRAYS));
    const ints = (index: number): Int32Array => new Int32Array(buffer, count * (8 + 4 * index), count);
    this.bytes = new Uint8Array(buffer);
    this.changedAtPs = new Float64Array(buffer, 0, count);
    this.value = ints(0);
    this.unknown = ints(1);
    this.floating = ints(2);
    this.seen = ints(3);
    this.seenUnknown = ints(4);
    this.origin = ints(5);
    this.committed = new Int32Array(3 * count);
    this.onLoop = new Uint8Array(count);
  }

  /** Makes room for `wordCount` words of parts, and connects them. */
  makeRoom(wordCount: number, fanout: Fanout): void {
    const ints = (length: number): Int32Array => new Int32Array(new ArrayBuffer(4 * length));
    this.waiting = ints(2 * wordCount);
    this.sensitive = ints(wordCount);
    this.fanoutStart = ints(fanout.length + 1);
    this.fanout = ints(fanout.flat(2).length);
    this.connect(fanout);
  }

  /** Takes a fan-out that is no larger than the first. */
  connect(fanout: Fanout): void {
    this.fanout.set(fanout.flat(2));
    for (const [net, words] of fanout.entries()) this.fanoutStart[net + 1] = this.fanoutStart[net] + 2 * words.length;
  }

  /** This and the other closures are compiled for these very arrays, as a method would not be. */
  readonly set = (net: Net, value: number, unknown: number): void => {
    if (this.value[net] === value && this.unknown[net] === unknown) return;
    this.value[net] = value;
    this.unknown[net] = unknown;
    this.changedAtPs[net] = this.queue.nowPs;
    this.wake(net);
    this.listener?.(net);
  };

  /** Runs what reads `net`. */
  wake(net: Net): void {
    const { fanout, waiting } = this;
    const end = this.fanoutStart[net + 1];
    for (let at = this.fanoutStart[net]; at < end; at += 2) waiting[fanout[at]] |= fanout[at + 1];
  }

  setSensitive(place: number, on: boolean): void {
    if (on) this.sensitive[place >> 5] |= 1 << place;
    else this.sensitive[place >> 5] &= ~(1 << place);
  }

  readonly commit = (net: Net, value: number, unknown: number): void => {
    if (this.value[net] === value && this.unknown[net] === unknown) return;
    const at = this.committedLength;
    this.committed[at] = net;
    this.committed[at + 1] = value;
    this.committed[at + 2] = unknown;
    this.committedLength = at + 3;
  };

  /** Sets the bits `mask` of `net` later. */
  schedule(delayPs: number, net: Net, mask: number, value: number, unknown: number): void {
    this.queue.add(delayPs, net, mask, value, unknown, this.onLoop[net] ? this.depth + 1 : 0);
  }

  /** Sends some bits of `seen[net]` after one delay, and others after another. A change cancels what it overtakes. */
  readonly send = (
    net: Net,
    firstBits: number,
    firstPs: number,
    otherBits: number,
    otherPs: number,
    transport: boolean,
  ): void => {
    const value = this.seen[net];
    const unknown = this.seenUnknown[net];
    const differing = transport ? -1 : (value ^ this.value[net]) | (unknown ^ this.unknown[net]);
    for (let left = firstBits | otherBits; left !== 0; ) {
      const bits = left & firstBits ? firstBits : otherBits;
      const delayPs = left & firstBits ? firstPs : otherPs;
      this.queue.cancel(net, bits, transport ? delayPs : 0);
      if (bits & differing) this.schedule(delayPs, net, bits & differing, value, unknown);
      left &= ~bits;
    }
  };

  /** An event target that calls `ring` in place of setting a net. */
  alarm(ring: () => void): number {
    return -this.alarms.push(ring);
  }

  setAlarm(alarm: number, delayPs: number): void {
    this.queue.add(delayPs, alarm, 1, 0, 0, 0);
  }

  /** Whether the one-bit `net` is certainly at `level`. */
  is(net: Net, level: number): boolean {
    return this.value[net] === level && this.unknown[net] === 0;
  }

  /** How long `net` has been steady. */
  steadyPs(net: Net): number {
    return this.sincePs(this.changedAtPs[net]);
  }

  sincePs(timePs: number): number {
    return Math.min(this.queue.nowPs - timePs, LONGEST_PS) | 0;
  }
}
