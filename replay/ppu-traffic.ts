/** The PPU's side of a capture, as addresses and whole accesses. */
import { AnswerTime, RESTING } from "./answer-time.js";
import type { Survey } from "./survey.js";
import { Changes, type Levels, type Span, type Tracks } from "./tracks.js";

/** A strobe that stays low for more than this many CPU cycles is tied low, and marks no access. */
const LONGEST_STROBE_CYCLES = 2;
/** In shares of a CPU cycle. A fetch has its address for two thirds of one. */
const WHOLE_FETCH = 0.55;

export interface PpuAccess {
  readonly address: Levels;
  readonly write: boolean;
  readonly data: Levels;
  /** Outputs should be right at some moment of this. Undefined while a mapper write may be changing them. */
  readonly settled: Span | undefined;
  /** Whether a memory has had its usual time to answer. */
  readonly whole: boolean;
}

export interface PpuListener {
  ppuAddressChanges(address: Levels, timePs: number): void;
  strobeFalls(access: PpuAccess, timePs: number): void;
  strobeRises(access: PpuAccess, timePs: number): void;
  /** In a capture that shows no strobes, an address has stood for long enough to be judged. */
  ppuRests(access: PpuAccess): void;
}

export class PpuTraffic {
  private brief = 0;
  private readonly periodPs: number;
  private readonly answerTime: AnswerTime;
  private readonly lines: Changes;
  private readonly strobes: readonly [read: Changes, write: Changes];
  private address: Levels = { value: 0, unknown: 0x3fff };
  private addressPs = Number.POSITIVE_INFINITY;
  private open: { readonly access: PpuAccess; readonly risePs: number } | undefined;
  private strobed = false;
  private disturbed: Span[] = [];

  /** `moveTo` sets the clock for an edge. */
  constructor(
    private readonly tracks: Tracks,
    survey: Survey,
    private readonly listener: PpuListener,
    private readonly moveTo: (timePs: number) => void,
  ) {
    this.periodPs = survey.periodPs;
    this.answerTime = new AnswerTime(tracks, survey);
    this.lines = new Changes(tracks.ppu_a);
    this.strobes = [new Changes(tracks.ppu_rd_n), new Changes(tracks.ppu_wr_n)];
  }

  /** How many addresses with no strobe were gone before the outputs could be judged. */
  get briefRests(): number {
    return this.answerTime.hasOutputs ? this.brief : 0;
  }

  ignoreShorterThan(shortestPs: number): void {
    for (const changes of [this.lines, ...this.strobes]) changes.shortestPs = shortestPs;
  }

  /** A CPU write may move the mapper's outputs in this time. Register files follow the data bus while it lasts. */
  disturb(fromPs: number, toPs: number): void {
    this.disturbed = [...this.disturbed.slice(-1), { fromPs, toPs }];
  }

  /** Edges at one time come as the PPU makes them: a strobe's rise, then the address, then a strobe's fall. */
  playUntil(untilPs: number): void {
    const { lines, listener } = this;
    const [read, write] = this.strobes;
    for (;;) {
      if (this.open) {
        const { access, risePs } = this.open;
        if (risePs > untilPs) return;
        this.open = undefined;
        this.moveTo(risePs);
        listener.strobeRises(this.undisturbed(access), risePs);
        // Lines that moved during the strobe count from its end.
        const moved = lines.peek() < risePs;
        while (lines.peek() <= risePs) lines.take();
        if (moved || lines.value !== access.address.value) this.drive(lines, risePs);
        continue;
      }
      const [linesPs, readPs, writePs] = [lines.peek(), read.peek(), write.peek()];
      const timePs = Math.min(linesPs, readPs, writePs);
      if (timePs > untilPs) return;
      if (linesPs === timePs) {
        this.rest(timePs, true);
        lines.take();
        this.drive(lines, timePs);
      } else this.strobe(readPs === timePs ? read : write, timePs);
    }
  }

  /** The present address has lasted until `timePs`, and `ends` there or not. */
  rest(timePs: number, ends = false): void {
    const { lines, periodPs } = this;
    if (!this.strobed) this.brief += lines.hurried;
    lines.hurried = 0;
    const restPs = timePs - this.addressPs;
    if (this.strobed || !(restPs > 0)) return;
    if (restPs < RESTING * periodPs) {
      if (!ends) return;
      if (restPs < this.answerTime.shortestRestPs(timePs, lines.shortestPs > 0)) {
        this.brief++;
        return;
      }
    }
    const settled = { fromPs: timePs - Math.min(restPs, RESTING * periodPs) / 2, toPs: timePs };
    const { address } = this;
    this.listener.ppuRests(this.undisturbed({ address, write: false, data: address, settled, whole: false }));
  }

  private undisturbed(access: PpuAccess): PpuAccess {
    const { settled } = access;
    const clash = settled && this.disturbed.some(({ fromPs, toPs }) => fromPs < settled.toPs && settled.toPs < toPs);
    if (clash) return { ...access, settled: undefined };
    const recent = settled && this.disturbed.some(({ toPs }) => Math.abs(settled.toPs - toPs) < this.periodPs);
    return recent ? { ...access, whole: false } : access;
  }

  private drive({ value, unknown }: Levels, timePs: number): void {
    const address = { value: value & ~unknown, unknown };
    if (address.value === this.address.value && unknown === this.address.unknown) return;
    this.address = address;
    this.addressPs = timePs;
    this.moveTo(timePs);
    this.listener.ppuAddressChanges(address, timePs);
  }

  private strobe(strobe: Changes, fallPs: number): void {
    const { lines, periodPs, tracks } = this;
    const wasHigh = strobe.value === 1 && strobe.unknown === 0;
    strobe.take();
    if (!wasHigh || strobe.value !== 0 || strobe.unknown !== 0) return;
    const endPs = strobe.peek();
    const write = strobe === this.strobes[1];
    this.strobed = endPs - fallPs <= LONGEST_STROBE_CYCLES * periodPs;
    const risePs = this.strobed ? endPs : fallPs;
    const middlePs = (fallPs + risePs) / 2;
    while (lines.peek() < middlePs) lines.take();
    this.drive(lines, fallPs);
    // With skew the next address may show early, but not for most of the strobe's second half.
    const steady = lines.peek() >= risePs - (lines.shortestPs > 0 ? 0.4 : 0.25) * (risePs - fallPs);
    const judged = this.strobed && steady && strobe.coming().unknown === 0;
    const { value, unknown } = tracks.ppu_d.levels(lines.shortestPs > 0 ? (middlePs + risePs) / 2 : risePs);
    const access: PpuAccess = {
      address: this.address,
      write,
      data: { value: value & ~unknown, unknown },
      settled: judged ? { fromPs: middlePs, toPs: risePs } : undefined,
      whole: risePs - this.addressPs >= WHOLE_FETCH * periodPs,
    };
    this.open = { access, risePs };
    this.moveTo(fallPs);
    this.listener.strobeFalls(access, fallPs);
  }
}
