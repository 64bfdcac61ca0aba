/**
 * From fetched bytes to palette addresses: the background and sprite shifters, and the priority rules. Pixels are
 * drawn in runs, up to the next tile or the next thing that the CPU does. Source: NESdev wiki, "PPU rendering".
 */
import { DIRECT, PICTURE_HEIGHT, PICTURE_WIDTH, Picture } from "./picture.js";

/** Bits of $2001. */
const BACKGROUND_AT_LEFT = 0x02;
const SPRITES_AT_LEFT = 0x04;
const SHOW_BACKGROUND = 0x08;
const SHOW_SPRITES = 0x10;
export const RENDERING = SHOW_BACKGROUND | SHOW_SPRITES;

/** Bits of a sprite's attributes. */
const BEHIND = 0x20;
const FLIP_X = 0x40;

/** Spreads a byte over the even bits of a word, so that two planes interleave into 2-bit pixels. */
function spreadTable(bitPlace: (bit: number) => number): Uint16Array {
  return Uint16Array.from({ length: 256 }, (_, byte) => {
    let word = 0;
    for (let bit = 0; bit < 8; bit++) word |= ((byte >> bit) & 1) << (2 * bitPlace(bit));
    return word;
  });
}
const SPREAD = spreadTable((bit) => bit);
const SPREAD_FLIPPED = spreadTable((bit) => 7 - bit);

/** Four 2-bit pixels as four bytes, the leftmost in the lowest. */
const UNPACK = Int32Array.from(
  { length: 256 },
  (_, byte) => (byte >> 6) | (((byte >> 4) & 3) << 8) | (((byte >> 2) & 3) << 16) | ((byte & 3) << 24),
);

/** The high plane shifts in ones and the low plane zeros. They show only if a reload is missed. */
const SERIAL_INPUT = 0xaaaa;
/** Up to this many, a loop is faster than a call of `fill`. */
const SHORT_RUN_PIXELS = 48;
const NO_SPRITE_X = 0x100;

export class Pixels {
  /** The picture being drawn, which has the live palette, and the last complete one. */
  canvas = new Picture();
  finished = new Picture();
  /** $2001, for the bits that show and clip the two layers. */
  mask = 0;
  fineX = 0;
  spriteZeroHit = false;

  private visible = false;
  private lineOffset = 0;
  private drawnX = 0;
  /** Sixteen 2-bit pixels each, the leftmost in the top bits. */
  private patterns = 0;
  private attributes = 0;
  private attributeInput = 0;

  private readonly spritePatterns = new Uint16Array(8);
  private readonly spriteAttributes = new Uint8Array(8);
  /** Where each sprite begins to shift on this line, and what its X counter has been loaded with for the next. */
  private readonly spriteX = new Uint8Array(8);
  private readonly spriteCounters = new Uint8Array(8);
  private hasSpriteZero = false;
  /** A bit for each sprite that has opaque pixels still to shift out, and the least X among them. */
  private liveSprites = 0;
  private firstSpriteX = NO_SPRITE_X;
  private countersStarted = false;
  /** After the skipped dot the counters start a pixel late, so each sprite shows its first pixel at x = 0. */
  private countersAreLate = false;

  beginLine(line: number, afterSkip: boolean): void {
    this.visible = line < PICTURE_HEIGHT;
    this.lineOffset = line * PICTURE_WIDTH;
    this.drawnX = this.visible ? 0 : PICTURE_WIDTH;
    // A counter runs out within the line, with or without rendering. One that is not started holds nothing back.
    for (let slot = 0; slot < 8; slot++) {
      this.spriteX[slot] = this.countersStarted ? this.spriteCounters[slot] : 0;
      this.spriteCounters[slot] = 0;
    }
    this.countersStarted = false;
    this.countersAreLate = afterSkip;
    this.firstSpriteX = 0;
    if (line === 0) this.canvas.rewind();
    if (line === PICTURE_HEIGHT) {
      [this.finished, this.canvas] = [this.canvas, this.finished];
      this.canvas.continueFrom(this.finished);
    }
  }

  /** The number in the picture of this line's pixel `x`, or of the nearest that exists. */
  pixelAt(x: number): number {
    return this.visible ? this.lineOffset + Math.max(0, Math.min(x, PICTURE_WIDTH)) : 0;
  }

  loadTile(low: number, high: number, palette: number): void {
    this.attributeInput = palette * 0x5555;
    this.patterns = (this.patterns & ~0xffff) | SPREAD[low] | (SPREAD[high] << 1);
    this.attributes = (this.attributes & ~0xffff) | this.attributeInput;
  }

  /** Up to eight pixels. */
  shiftBackground(count: number): void {
    const bits = 2 * count;
    this.patterns = (this.patterns << bits) | (SERIAL_INPUT >> (16 - bits));
    this.attributes = (this.attributes << bits) | (this.attributeInput >> (16 - bits));
  }

  loadSprite(slot: number, low: number, high: number, attributes: number, x: number, foundSpriteZero: boolean): void {
    const spread = attributes & FLIP_X ? SPREAD_FLIPPED : SPREAD;
    this.spritePatterns[slot] = spread[low] | (spread[high] << 1);
    this.spriteAttributes[slot] = attributes;
    this.spriteCounters[slot] = x;
    this.hasSpriteZero = foundSpriteZero;
    if (low | high) this.liveSprites |= 1 << slot;
    else this.liveSprites &= ~(1 << slot);
  }

  /** Happens on dot 339. If rendering is off then, the sprites come out as soon as it is on again. */
  startSpriteCounters(): void {
    this.countersStarted = true;
  }

  /** Draws up to, but not including, `endX` with rendering off. `v` picks the colour if it points into the palette. */
  drawBlank(endX: number, v: number): void {
    if (endX <= this.drawnX) return;
    const address = (v & 0x3f00) === 0x3f00 ? DIRECT | (v & 0x1f) : 0;
    const { addresses } = this.canvas;
    const start = this.lineOffset + this.drawnX;
    const end = this.lineOffset + endX;
    if (end - start > SHORT_RUN_PIXELS) addresses.fill(address, start, end);
    else for (let pixel = start; pixel < end; pixel++) addresses[pixel] = address;
    this.drawnX = endX;
  }

  /** The same with rendering on, for a run within one tile's time. */
  draw(endX: number): void {
    const startX = this.drawnX;
    if (endX <= startX) return;
    this.drawnX = endX;
    const shownBits = startX < 8 ? SHOW_BACKGROUND | BACKGROUND_AT_LEFT : SHOW_BACKGROUND;
    const patterns = (this.mask & shownBits) === shownBits ? this.patterns << (2 * this.fineX) : 0;
    const attributes = this.attributes << (2 * this.fineX);
    if (endX - startX === 8) {
      const view = this.canvas.addressView;
      const offset = this.lineOffset + startX;
      view.setInt32(offset, UNPACK[patterns >>> 24] | (UNPACK[attributes >>> 24] << 2), true);
      view.setInt32(offset + 4, UNPACK[(patterns >> 16) & 0xff] | (UNPACK[(attributes >> 16) & 0xff] << 2), true);
    } else {
      this.drawPartOfTile(startX, endX, patterns, attributes);
    }
    this.shiftBackground(endX - startX);
    if (endX > this.firstSpriteX) this.drawSprites(startX, endX);
  }

  private drawPartOfTile(startX: number, endX: number, patterns: number, attributes: number): void {
    for (let x = startX, shift = 30; x < endX; x++, shift -= 2) {
      this.canvas.addresses[this.lineOffset + x] = ((patterns >> shift) & 3) | (((attributes >> shift) & 3) << 2);
    }
  }

  private drawSprites(startX: number, endX: number): void {
    const shownBits = startX < 8 ? SHOW_SPRITES | SPRITES_AT_LEFT : SHOW_SPRITES;
    // A bit for each pixel of the run that a lower slot has taken, even from behind the background.
    let taken = (this.mask & shownBits) === shownBits ? 0 : 0xff;
    let firstX = NO_SPRITE_X;
    for (let slot = 0; 1 << slot <= this.liveSprites; slot++) {
      if (!((this.liveSprites >> slot) & 1)) continue;
      const x = this.spriteX[slot];
      if (startX === 0 && x > 0 && this.countersAreLate) taken = this.shiftSprite(slot, 0, 1, taken);
      if (x < endX) taken = this.shiftSprite(slot, Math.max(x, startX), endX, taken);
      if (x < firstX && this.spritePatterns[slot] !== 0) firstX = x;
    }
    this.firstSpriteX = firstX;
  }

  /** Returns `taken` with this sprite's opaque pixels added. */
  private shiftSprite(slot: number, startX: number, endX: number, takenBefore: number): number {
    const { addresses } = this.canvas;
    const attributes = this.spriteAttributes[slot];
    let pattern = this.spritePatterns[slot];
    let taken = takenBefore;
    for (let x = startX; x < endX && pattern !== 0; x++, pattern = (pattern << 2) & 0xffff) {
      if (pattern >> 14 === 0 || (taken >> (x & 7)) & 1) continue;
      taken |= 1 << (x & 7);
      if (addresses[this.lineOffset + x] & 3) {
        if (slot === 0 && this.hasSpriteZero && x !== 255) this.spriteZeroHit = true;
        if (attributes & BEHIND) continue;
      }
      addresses[this.lineOffset + x] = 0x10 | ((attributes & 3) << 2) | (pattern >> 14);
    }
    this.spritePatterns[slot] = pattern;
    if (pattern === 0) this.liveSprites &= ~(1 << slot);
    return taken;
  }
}
