/**
 * What a capture adds to the model's waveform: its own outputs, its data in place of the model's, and X on every bit of
 * the model that it has not made known.
 */
import type { Net } from "../netlist/ir.js";
import type { Cartridge } from "../sim/cartridge.js";
import type { CaptureOverlay } from "../waves/settings.js";
import { channelCount, dottedName, type WaveSignal, type WaveSink } from "../waves/signals.js";
import type { NetModel } from "./nets/model.js";
import { CAPTURED_SCOPE, isOutput, isPin } from "./pins.js";
import { Changes, type Track, type Tracks } from "./tracks.js";

/** A change that waits for the model's own trace to reach its time. Without a `value` it sets which bits are X. */
interface Pending {
  readonly timePs: number;
  readonly channel: number;
  readonly value?: number;
  readonly unknown: number;
  /** Whether it only adds to the bits that are X. */
  readonly adds?: boolean;
}

interface CapturedRow {
  readonly changes: Changes;
  readonly channel: number;
  /** The track's line that is the row's lowest bit. */
  readonly shift: number;
  readonly mask: number;
}

/** Some bits of one of the model's nets. */
interface ModelRow {
  readonly net: Net;
  readonly channel: number;
  readonly shift: number;
  readonly mask: number;
}

export class Overlay implements CaptureOverlay, WaveSink {
  readonly signals: WaveSignal[] = [];
  readonly highlight: string[] = [];
  /** Inside each span in which an output is judged: the later half of a phase of M2, or of a PPU strobe. */
  readonly markLeadPs = 60_000;
  private readonly rows: CapturedRow[] = [];
  private readonly modelRows: ModelRow[] = [];
  private readonly channelsOf = new Map<Net, number>();
  private readonly modelChannels: number;
  /** By channel: what the engine last reported, and the bits to show as X. */
  private readonly values: Int32Array;
  private readonly unknowns: Int32Array;
  private readonly hidden: Int32Array;
  private readonly announced: Int32Array;
  /** The channels that show captured data, whatever the engine reports. */
  private readonly replaced = new Set<number>();
  private readonly irqNets: readonly Net[];
  private readonly changedNets = new Set<Net>();
  private wanted = new Set<number>();
  private pending: Pending[] = [];
  private sink: WaveSink | undefined;
  private nowPs = 0;

  constructor(
    private readonly cartridge: Cartridge,
    private readonly model: NetModel,
    tracks: Tracks,
    private readonly irq: { readonly isKnown: boolean },
  ) {
    this.irqNets = ["connector.irq_n", "mapper.irq_n"].flatMap((name) => model.net(name) ?? []);
    this.modelChannels = channelCount(cartridge.signals);
    [this.values, this.unknowns, this.hidden, this.announced] = [0, 0, 0, 0].map(
      () => new Int32Array(this.modelChannels),
    );
    const byName = new Map(cartridge.signals.map((signal) => [dottedName(signal), signal]));
    for (const pin of ["cpu_d", "ppu_d"] as const) {
      const { channel } = byName.get(`connector.${pin}`) as WaveSignal;
      this.replaced.add(channel);
      this.rows.push({ changes: new Changes(tracks[pin]), channel, shift: 0, mask: 0xff });
    }
    for (const [name, { channel }] of byName) {
      const net = model.net(name);
      if (net !== undefined && !this.replaced.has(channel)) this.channelsOf.set(net, channel);
    }
    for (const track of tracks.all.filter(({ mask }) => mask !== 0)) {
      const { name } = track.lines;
      if (!isPin(name) || isOutput(name)) this.addOutput(track, byName);
      // A viewer shows a digit as X if any bit of it is, so the captured part of a bus gets a row of its own.
      else if (track.absent !== 0) this.addCaptured(track);
    }
    model.engine.listen((net) => {
      if (this.sink) this.changedNets.add(net);
    });
    model.onSettled = (): void => this.hideUnknown();
  }

  attach(sink: WaveSink, channels: ReadonlySet<number>): WaveSink {
    this.sink = sink;
    this.wanted = new Set(channels);
    this.time(this.cartridge.clock.nowPs);
    for (const [net, channel] of this.channelsOf) {
      this.hidden[channel] = this.announced[channel] = this.unknownBits(net);
    }
    for (const row of this.rows) this.show(this.capturedChange(row, this.nowPs));
    for (const row of this.modelRows) this.show(this.modelChange(row, this.nowPs));
    return this;
  }

  detach(): void {
    this.catchUp();
    this.sink = undefined;
    this.pending = [];
  }

  /** Takes the captured changes up to `untilPs`, each at the time that `modelPs` gives it. */
  copyUntil(untilPs: number, modelPs: (capturedPs: number) => number): void {
    for (const row of this.rows) {
      for (let timePs = row.changes.peek(); timePs <= untilPs; timePs = row.changes.peek()) {
        row.changes.take();
        if (this.sink) this.wait(this.capturedChange(row, modelPs(timePs)));
      }
    }
  }

  /** Shows what is due, for when the model has no edges of its own to move the time on. */
  catchUp(): void {
    if (this.sink) this.time(this.cartridge.clock.nowPs);
  }

  time(timePs: number): void {
    const { pending } = this;
    let due = 0;
    for (; due < pending.length && pending[due].timePs <= timePs; due++) {
      this.moveTo(pending[due].timePs);
      this.show(pending[due]);
    }
    if (due > 0) pending.splice(0, due);
    this.moveTo(timePs);
  }

  change(channel: number, value: number, unknown: number): void {
    if (channel >= this.modelChannels) this.sink?.change(channel, value, unknown);
    else if (!this.replaced.has(channel)) {
      this.values[channel] = value;
      this.unknowns[channel] = unknown;
      this.showModel(channel);
    }
  }

  text(channel: number, text: string): void {
    this.sink?.text(channel, text);
  }

  hold(channel: number): void {
    this.sink?.hold(channel);
  }

  mark(text: string): void {
    this.sink?.mark(text);
  }

  /** The row spans the lines that were captured. */
  private addCaptured(track: Track): WaveSignal {
    const { name, lsb } = track.lines;
    const shift = 31 - Math.clz32(track.mask & -track.mask);
    const widthBits = 32 - Math.clz32(track.mask) - shift;
    const row = this.addSignal(
      [CAPTURED_SCOPE, name.replace(/^mapper\./, "").replaceAll(".", "_")],
      widthBits,
      lsb + shift,
    );
    this.rows.push({ changes: new Changes(track), channel: row.channel, shift, mask: 2 ** widthBits - 1 });
    return row;
  }

  /** Under it goes the model's own signal, or where that has other lines, the same lines of it. */
  private addOutput(track: Track, traced: ReadonlyMap<string, WaveSignal>): void {
    const { path, widthBits, lsb } = this.addCaptured(track);
    this.highlight.push(path.join("."));
    const [twin] = ["", "connector.", "mapper."].flatMap((scope) => this.model.named(scope + track.lines.name) ?? []);
    const own = twin && traced.get(twin.name);
    if (!twin) return;
    if (lsb < twin.lsb || (own?.lsb === lsb && own.widthBits === widthBits)) this.highlight.push(twin.name);
    else {
      const row = this.addSignal(["model", path[1]], widthBits, lsb);
      this.modelRows.push({ net: twin.net, channel: row.channel, shift: lsb - twin.lsb, mask: 2 ** widthBits - 1 });
      this.highlight.push(dottedName(row));
    }
  }

  private addSignal(path: string[], widthBits: number, lsb: number): WaveSignal {
    const isTaken = this.signals.some((signal) => dottedName(signal) === path.join("."));
    if (isTaken) return this.addSignal([path[0], `${path[1]}_net`], widthBits, lsb);
    const signal = { path, widthBits, lsb, role: "output", channel: this.modelChannels + this.signals.length } as const;
    this.signals.push(signal);
    return signal;
  }

  private modelChange({ net, channel, shift, mask }: ModelRow, timePs: number): Pending {
    const { value, unknown } = this.model.levels(net);
    return { timePs, channel, value: ((value | unknown) >> shift) & mask, unknown: (unknown >> shift) & mask };
  }

  private capturedChange({ changes, channel, shift, mask }: CapturedRow, timePs: number): Pending {
    const value = ((changes.value | changes.track.absent) >> shift) & mask;
    return { timePs, channel, value, unknown: (changes.unknown >> shift) & mask };
  }

  /** Gates cannot see that two unknown flags are equal, so the judge may know /IRQ where they have X. */
  private unknownBits(net: Net): number {
    return this.irq.isKnown && this.irqNets.includes(net) ? 0 : this.model.levels(net).unknown;
  }

  /** An engine draws an edge up to a tick after its bus event, so a bit is shown as known only from then. */
  private hideUnknown(): void {
    const { nowPs, timing } = this.cartridge.clock;
    if (!this.sink) return;
    for (const net of this.irqNets) this.changedNets.add(net);
    for (const net of this.changedNets) {
      const channel = this.channelsOf.get(net);
      const unknown = this.unknownBits(net);
      if (channel === undefined || unknown === this.announced[channel]) continue;
      if (unknown & ~this.announced[channel]) this.wait({ timePs: nowPs, channel, unknown, adds: true });
      this.wait({ timePs: nowPs + Math.floor(timing.tickPs) - 1, channel, unknown });
      this.announced[channel] = unknown;
    }
    for (const row of this.modelRows) if (this.changedNets.has(row.net)) this.wait(this.modelChange(row, nowPs));
    this.changedNets.clear();
  }

  private wait(change: Pending): void {
    const { pending } = this;
    let at = pending.length;
    while (at > 0 && pending[at - 1].timePs > change.timePs) at--;
    pending.splice(at, 0, change);
  }

  private moveTo(timePs: number): void {
    this.nowPs = Math.max(this.nowPs, timePs);
    this.sink?.time(this.nowPs);
  }

  private show({ channel, value, unknown, adds }: Pending): void {
    if (value === undefined) {
      this.hidden[channel] = adds ? this.hidden[channel] | unknown : unknown;
      this.showModel(channel);
    } else if (this.wanted.has(channel)) this.sink?.change(channel, value, unknown);
  }

  /** What the engine itself shows as Z stays Z. */
  private showModel(channel: number): void {
    const [hidden, unknown] = [this.hidden[channel], this.unknowns[channel]];
    if (this.wanted.has(channel))
      this.sink?.change(channel, this.values[channel] | (hidden & ~unknown), unknown | hidden);
  }
}
