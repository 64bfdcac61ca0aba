/**
 * The 2C02's dot clock: where in the frame it is, and what falls due on each dot. Sources: NESdev wiki,
 * "PPU rendering" and "PPU frame timing".
 */

import type { Connector, PpuActivity } from "../../cartridge.js";
import type { BusClock } from "../../clock.js";
import { DOTS_PER_LINE, FRAME_LEAD_LINES, REGION_FIGURES, type RegionFigures } from "../regions.js";
import {
  ADDRESS_LANDS,
  CONTROL_WRITE,
  DATA_DONE,
  DATA_READ,
  DATA_WRITE,
  FETCHES_SWITCH,
  LAST_STAGES,
  MASK_WRITE,
  PIPELINE_SWITCHES,
  READ_DONE,
  SELECT_LAG_PS,
  WRITE_BEGINS,
  WRITE_ENDS,
} from "./delays.js";
import { Fetcher } from "./fetcher.js";
import { Oam } from "./oam.js";
import { PICTURE_HEIGHT, PICTURE_WIDTH } from "./picture.js";
import { PpuPins } from "./pins.js";
import { Pixels, RENDERING } from "./pixels.js";
import type { RgbPpuFigures } from "./rgb-ppus.js";
import { Scroll } from "./scroll.js";
import { busActivity, driveIdle, driveRendering, finishRead, moveWriteStrobe } from "./shared-bus.js";

const LAST_TILE_DOT = 256;
/** The dot on which the pre-render line looks at $2001 to decide on the skip (ppu_vbl_nmi, test 10). */
const SKIP_DECISION_DOT = 338;
/** From dot 2 to this one, a dot has no more to do than fetch, unless a CPU access has left something delayed. */
export const LAST_PLAIN_DOT = SKIP_DECISION_DOT - 1;

export class Ppu {
  readonly scroll = new Scroll();
  readonly oam = new Oam();
  readonly pixels = new Pixels();
  readonly pins: PpuPins;
  readonly fetcher: Fetcher;
  frame = 0;
  line = 0;
  dot = 0;
  /** 0 or 1 each. /NMI is low while both are 1. */
  vblank = 0;
  nmiEnabled = 0;
  /** Rendering is on, and this is a line that fetches. */
  fetching = false;
  /** The same for the shifters, the sprite search and the reloads of `v`. It follows a write to $2001 a dot later. */
  drawing = false;
  /** Lines until the registers that reset holds clear can be written. */
  lockedLines = 0;
  delayed = 0;
  /** $2001 from the moment that the CPU's data is valid. */
  maskWritten = 0;
  addressStep = 1;
  readBuffer = 0;
  writeBuffer = 0;
  /** The present or just finished pre-render line is a dot short. */
  skips = false;

  private rendering = false;
  private oddFrame = false;
  /** The tick on which the CPU's present cycle began, and the next dot's distance from it. */
  protected cycleStartTicks = 0;
  protected nextTick = 0;
  /** /WR moves next, in the middle of a dot. */
  private midDot = false;
  protected readonly clock: BusClock;
  protected readonly dotTicks: number = 0;
  protected readonly figures: RegionFigures;

  /** Reset holds it on dot 0 of line 0, and dot 1 begins on `firstTick`. */
  constructor(
    connector: Connector,
    firstTick: number,
    readonly rgb?: RgbPpuFigures,
  ) {
    this.clock = connector.clock;
    this.dotTicks = this.clock.timing.dotTicks;
    this.figures = { ...REGION_FIGURES[this.clock.timing.region], ...(rgb && { skipsOddDot: false }) };
    this.pins = new PpuPins(connector);
    this.fetcher = new Fetcher(this.pins, this.scroll, this.oam, this.pixels);
    this.nextTick = firstTick;
    this.restart();
  }

  get activity(): PpuActivity {
    return busActivity(this);
  }

  /** Does all that happens up to and on `tick` of the CPU's present cycle, and leaves the clock there. */
  runTo(tick: number): void {
    while (this.nextTick <= tick) {
      this.clock.ticks = this.cycleStartTicks + this.nextTick;
      this.step();
    }
    this.clock.ticks = this.cycleStartTicks + tick;
  }

  nextCpuCycle(cycleTicks: number): void {
    this.cycleStartTicks += cycleTicks;
    this.nextTick -= cycleTicks;
  }

  /**
   * Reset puts it at the top of the picture (NESdev wiki, "PPU power up state"), so the frame in progress begins again.
   * On both dies the first skip follows the second vertical blank.
   */
  restart(): void {
    this.beginLine(0);
    this.oddFrame = true;
    this.lockedLines = this.figures.linesPerFrame - 1;
    this.delayed |= CONTROL_WRITE;
  }

  /** A CPU access ends, and sets `effects` going. */
  endAccess(effects: number): void {
    const { ticks, timing } = this.clock;
    const midDotTicks = this.cycleStartTicks + this.nextTick - (this.midDot ? 0 : this.dotTicks >> 1);
    // A $2007 access is noticed in the middle of a dot, so one that ends before that is a dot ahead (Visual 2C02).
    const isEarly = ticks + SELECT_LAG_PS / timing.tickPs < midDotTicks;
    if (effects === MASK_WRITE) this.delayed |= effects >> this.figures.maskLagDots;
    else this.delayed |= isEarly && effects & (DATA_READ | DATA_WRITE) ? effects << 1 : effects;
  }

  /** Brings the picture and the sprite search up to this dot, before something looks at them or changes their inputs. */
  catchUp(): void {
    const { dot } = this;
    // Pixel x leaves the shifters on dot x + 2.
    const endX = Math.min(dot - 1, PICTURE_WIDTH);
    if (this.drawing) {
      this.pixels.draw(endX);
      this.oam.runTo(dot, this.line, !this.fetcher.isPreRender);
    } else {
      this.pixels.drawBlank(endX, this.scroll.v);
      this.oam.skipTo(dot);
    }
  }

  /** The next dot. The clock is the caller's to set. */
  protected step(): void {
    const dot = this.dot + 1;
    if (this.delayed !== 0 || dot === 1 || dot >= SKIP_DECISION_DOT) {
      this.stepWithCare();
      return;
    }
    this.dot = dot;
    this.nextTick += this.dotTicks;
    if (!this.fetching) return;
    const { pins, fetcher } = this;
    if (dot & 1) {
      if (pins.reading) pins.endRead();
      pins.beginFetch(fetcher.takeByte(dot, pins.data));
    } else {
      if (dot > LAST_TILE_DOT && fetcher.reloadScroll(dot)) pins.follow(fetcher.address(dot));
      pins.beginRead();
    }
  }

  /** Any dot, with all that can happen on it. `step` is this with nothing delayed and no end of a line near. */
  private stepWithCare(): void {
    if (this.midDot) {
      this.midDot = false;
      this.nextTick += this.dotTicks >> 1;
      moveWriteStrobe(this);
      return;
    }
    const { fetching: wasFetching, drawing: wasDrawing } = this;
    const wasDelayed = this.delayed !== 0;
    this.advanceDot();
    this.delayed = (this.delayed & ~LAST_STAGES) << 1;
    if (this.delayed & FETCHES_SWITCH) {
      this.rendering = (this.pixels.mask & RENDERING) !== 0;
      this.updateFetching();
    }
    finishRead(this);
    if (this.dot & 1) this.fetcher.endFetch(this.dot, wasFetching, wasDrawing);
    if (this.delayed & (DATA_DONE | ADDRESS_LANDS | PIPELINE_SWITCHES | WRITE_ENDS)) this.land(wasFetching);
    if (wasDrawing && !(this.dot & 1)) this.fetcher.reloadScroll(this.dot);

    // Dot 0 belongs to the line before, so the fetches keep the bus for one dot of line 240.
    if (this.fetching || (wasFetching && this.dot === 0 && this.rendering)) driveRendering(this);
    else if (wasDelayed || (this.line === PICTURE_HEIGHT && this.dot === 1 && this.rendering)) driveIdle(this);

    this.midDot = (this.delayed & (WRITE_BEGINS | WRITE_ENDS)) !== 0;
    this.nextTick += this.midDot ? this.dotTicks >> 1 : this.dotTicks;
  }

  refreshesOam(): boolean {
    return this.line >= this.figures.oamRefreshLine && !this.fetcher.isPreRender;
  }

  addressesPalette(): boolean {
    return !this.fetching && (this.scroll.v & 0x3f00) === 0x3f00;
  }

  private advanceDot(): void {
    const { isPreRender } = this.fetcher;
    if (this.dot + 1 === (isPreRender && this.skips ? DOTS_PER_LINE - 1 : DOTS_PER_LINE)) {
      this.catchUp();
      this.beginLine((this.line + 1) % this.figures.linesPerFrame);
    } else if (++this.dot === 1) {
      if (this.line === this.figures.vblankLine) this.vblank = 1;
      if (isPreRender) this.endVblank();
      this.skips = false;
    } else if (isPreRender && this.dot === SKIP_DECISION_DOT) {
      this.skips = this.oddFrame && this.figures.skipsOddDot && (this.maskWritten & RENDERING) !== 0;
    }
  }

  private endVblank(): void {
    this.vblank = 0;
    this.pixels.spriteZeroHit = this.oam.overflow = false;
    if (this.fetching && this.figures.corruptsOam) this.oam.beginFrame();
  }

  private beginLine(line: number): void {
    const { linesPerFrame } = this.figures;
    this.line = this.fetcher.line = line;
    this.dot = 0;
    this.fetcher.isPreRender = line === linesPerFrame - 1;
    this.updateFetching();
    this.drawing = this.fetching;
    this.pixels.beginLine(line, line === 0 && this.skips);
    this.oam.beginLine();
    if (this.lockedLines > 0) this.lockedLines--;
    if (line === linesPerFrame - FRAME_LEAD_LINES) {
      this.frame++;
      this.oddFrame = !this.oddFrame;
    }
  }

  private updateFetching(): void {
    this.fetching = this.rendering && (this.line < PICTURE_HEIGHT || this.fetcher.isPreRender);
  }

  /** Does what has reached the end of its delay. */
  private land(wasFetching: boolean): void {
    const { scroll, delayed } = this;
    this.catchUp();
    if (delayed & READ_DONE) this.readBuffer = this.pins.data;
    if (delayed & WRITE_ENDS && this.addressesPalette()) {
      this.pixels.canvas.writePalette(scroll.v, this.writeBuffer, this.pixels.pixelAt(this.dot - 1));
    }
    if (delayed & DATA_DONE) {
      if (this.fetching) this.fetcher.stepScroll(this.dot, wasFetching);
      else scroll.v = (scroll.v + this.addressStep) & 0x7fff;
    }
    if (delayed & ADDRESS_LANDS) {
      if (wasFetching) this.fetcher.loadAddress(this.dot);
      else scroll.v = scroll.t;
    }
    if (delayed & PIPELINE_SWITCHES) {
      if (this.drawing && !this.fetching && this.figures.corruptsOam) this.oam.interrupt();
      this.drawing = this.fetching;
    }
  }
}
