/** The event-driven, four-state engine. It knows nothing of the console. */
import { isIn, maskOf, type Net, type Netlist } from "../../netlist/ir.js";
import type { PowerUp } from "../cartridge.js";
import { powerUpValues } from "../power-up.js";
import { buildParts, type PartOptions, type Parts } from "./elements.js";
import { Findings, Site } from "./findings.js";
import { compileKernel, type Kernel, type Supervisor } from "./kernel.js";
import { loopNets, oscillation, takesTime } from "./loops.js";
import { Nets } from "./nets.js";
import { Cause, originAt } from "./origins.js";
import { fanoutOf, mergeGates, NONE_MERGED, placeParts } from "./wiring.js";

/** Rounds at one instant, beyond one for each element that could take its turn, after which a circuit oscillates. */
const SPARE_ROUNDS = 64;

/** A change may go round a loop twice, and this many events further, before that counts as oscillating. */
const SPARE_DEPTH = 4;

export class Engine implements Supervisor {
  readonly nets: Nets;
  readonly findings: Findings;
  readonly parts: Parts;
  /** Called when an instant has settled. */
  onSettled?: () => void;
  readonly suspectRound: number;
  readonly maxDepth: number;
  /** The plain one starts the engine, and runs it while there is a listener. */
  private readonly plainKernel: Kernel;
  private readonly fastKernel: Kernel;
  private kernel: Kernel;
  private readonly everything: Int32Array;
  private readonly maxRounds: number;
  private readonly oscillations: Site;
  private readonly savedBytes: Uint8Array;
  private readonly savedSensitive: Int32Array;

  constructor(netlist: Netlist, options: PartOptions = {}) {
    const nets = new Nets(netlist);
    this.nets = nets;
    this.findings = new Findings(nets.queue);
    this.oscillations = new Site(this.findings);
    this.savedBytes = new Uint8Array(nets.bytes.length);
    this.parts = buildParts(nets, this.findings, options);
    const { logic, storage, timed } = this.parts;
    const words = placeParts(this.parts);
    nets.makeRoom(words.length, fanoutOf(netlist, words, NONE_MERGED));
    this.everything = Int32Array.from(words, ({ parts }) => 2 ** parts.length - 1);
    this.savedSensitive = new Int32Array(words.length);

    const loop = loopNets(netlist);
    for (const net of loop) nets.onLoop[net] = 1;
    const slow = loop.map((net) => netlist.cells[net]).filter(takesTime);
    this.maxDepth = SPARE_DEPTH + 2 * slow.length;
    this.maxRounds = SPARE_ROUNDS + 2 * (storage.length + timed.length);
    this.suspectRound = Math.floor(this.maxRounds / 2) + 1;
    this.plainKernel = compileKernel(nets, words, NONE_MERGED, this);
    this.fastKernel = compileKernel(nets, words, mergeGates(netlist, logic), this);
    this.kernel = this.plainKernel;
  }

  /** Starts at time 0 with the inputs at `levels`. What has no initial value is X, over the value that `state` gives. */
  powerUp(levels: ReadonlyMap<Net, number>, state: PowerUp): void {
    const { nets } = this;
    const draw = powerUpValues(state);
    this.clear(levels);
    this.findings.clear();
    for (const [net, cell] of nets.netlist.cells.entries()) {
      if (!isIn(cell, "storage")) continue;
      nets.value[net] = cell.initial ?? draw(cell.widthBits);
      nets.unknown[net] = cell.initial === undefined ? maskOf(cell.widthBits) : 0;
      nets.origin[net] = originAt(net, Cause.unset);
    }
    for (const words of this.parts.words) words.powerUp(state, draw);
    this.start();
  }

  /** Starts at `timePs` with the inputs and all that holds state at `levels`. Every net is known, and long steady. */
  resume(levels: ReadonlyMap<Net, number>, timePs: number): void {
    const { nets } = this;
    this.clear(levels);
    this.findings.clear();
    nets.queue.nowPs = timePs;
    nets.resuming = true;
    this.settleLogic();
    // While the enables were settling, a part may have driven an open bus.
    for (const [net, level] of levels) nets.set(net, level, 0);
    nets.waiting.set(this.everything);
    this.settleLogic();
    this.start();
  }

  /** The level of each net that `levels` alone settle, whatever the other inputs and the state are. Power up after. */
  implied(levels: ReadonlyMap<Net, number>): (number | undefined)[] {
    const { nets } = this;
    this.clear(levels);
    for (const [net, { kind, widthBits }] of nets.netlist.cells.entries()) {
      if (kind !== "constant" && !levels.has(net)) nets.unknown[net] = maskOf(widthBits);
    }
    this.settleLogic();
    return Array.from(nets.value, (value, net) => (nets.unknown[net] ? undefined : value));
  }

  /** Runs every event up to and including `timePs`. */
  advanceTo(timePs: number): void {
    const { queue } = this.nets;
    if (queue.hasEventBy(timePs)) this.kernel.runTo(timePs);
    if (timePs > queue.nowPs) queue.nowPs = timePs;
  }

  /** Follows the changes that have been made or committed to nets at this instant. */
  settle(): void {
    this.kernel.settle();
  }

  /** Changes an input now, together with any that have been committed. */
  drive(net: Net, level: number): void {
    const { nets } = this;
    // Not in `listen`, which a running kernel may reach. A look ahead only puts the listener aside.
    if (this.kernel === this.plainKernel && nets.listener === undefined && !nets.lookingAhead)
      this.use(this.fastKernel);
    nets.commit(net, level, 0);
    this.kernel.settle();
  }

  /** Tells `listener` of each net that changes. */
  listen(listener: Nets["listener"]): void {
    this.nets.listener = listener;
    if (listener) this.use(this.plainKernel);
  }

  isStuck(round: number): boolean {
    const { nets } = this;
    // Two gates that are crossed would swap levels for ever from a symmetrical start, where real ones drift apart.
    if (nets.starting && round < this.maxRounds && nets.committedLength > 3) {
      nets.committedLength = 3;
      nets.waiting.set(this.everything);
    }
    this.applyCommitted(round >= this.maxRounds);
    if (round <= 2 * this.maxRounds) return false;
    this.stopMemoryLoop();
    return true;
  }

  stop(net: Net, mask: number): void {
    const { nets } = this;
    const isNew = mask & ~nets.unknown[net] || nets.origin[net] !== originAt(net, Cause.oscillating);
    if (isNew && !nets.lookingAhead) this.oscillations.report(oscillation(nets, net), nets.netlist.cells[net].scope);
    nets.origin[net] = originAt(net, Cause.oscillating);
    nets.set(net, nets.value[net], nets.unknown[net] | mask);
  }

  /** Lets `look` run the engine on, and then puts everything back as it was. */
  lookAhead<T>(look: () => T): T {
    const { nets, savedBytes } = this;
    if (nets.lookingAhead) return look();
    const { listener } = nets;
    savedBytes.set(nets.bytes);
    this.savedSensitive.set(nets.sensitive);
    const [nowPs, events] = [nets.queue.nowPs, nets.queue.waiting()];
    nets.lookingAhead = true;
    nets.listener = undefined;
    try {
      return look();
    } finally {
      while (nets.undo.length > 0) nets.undo.pop()?.();
      nets.listener = listener;
      nets.lookingAhead = false;
      nets.queue.reset(nowPs, events);
      nets.sensitive.set(this.savedSensitive);
      nets.bytes.set(savedBytes);
    }
  }

  private use(kernel: Kernel): void {
    if (kernel !== this.kernel) this.nets.connect(kernel.fanout);
    this.kernel = kernel;
  }

  /** While starting, follows all but the storage to rest. */
  private settleLogic(): void {
    for (let round = 0; round < this.maxRounds; round++) {
      this.kernel.runUnclocked();
      if (this.nets.committedLength === 0) break;
      this.applyCommitted(false);
    }
  }

  /** From here on delays take time, and a change is an edge. */
  private start(): void {
    const { nets } = this;
    this.settle();
    nets.starting = nets.resuming = false;
    nets.changedAtPs.fill(Number.NEGATIVE_INFINITY);
    const { logic, storage, timed } = this.parts;
    for (const part of [...logic, ...storage, ...timed]) if (typeof part !== "number") part.start?.();
    this.settle();
    if (nets.listener === undefined) this.use(this.fastKernel);
  }

  private clear(levels: ReadonlyMap<Net, number>): void {
    const { nets } = this;
    nets.starting = true;
    this.use(this.plainKernel);
    nets.clocked = false;
    nets.bytes.fill(0);
    nets.queue.reset(0);
    nets.foughtWords.clear();
    nets.waiting.set(this.everything);
    for (const [net, cell] of nets.netlist.cells.entries()) if (cell.kind === "constant") nets.value[net] = cell.value;
    for (const [net, level] of levels) nets.value[net] = level;
  }

  private applyCommitted(oscillating: boolean): void {
    const { nets } = this;
    const { committed } = nets;
    for (let at = 0; at < nets.committedLength; at += 3) {
      const net = committed[at];
      if (!oscillating || !nets.onLoop[net]) nets.set(net, committed[at + 1], committed[at + 2]);
      else this.stop(net, (committed[at + 1] ^ nets.value[net]) | committed[at + 2]);
    }
    nets.committedLength = 0;
  }

  /** Holding nets at X has not ended the rounds, so the loop runs through the words of a memory. */
  private stopMemoryLoop(): void {
    const { nets } = this;
    const isBusy = (port: Net): boolean => nets.changedAtPs[port] === nets.queue.nowPs;
    const port = nets.netlist.cells.findIndex(({ kind }, net) => kind === "read" && isBusy(net));
    if (port >= 0) this.stop(port, maskOf(nets.netlist.cells[port].widthBits));
    nets.waiting.fill(0);
  }
}
