/**
 * The 170 reads of a rendered line. Each takes two dots: the address goes out on the odd one, /RD is low during the
 * even one, and the byte is taken as the next address goes out. Source: NESdev wiki, "PPU rendering".
 */
import type { PpuActivity } from "../../cartridge.js";
import type { FetchTurns } from "../../whole-accesses.js";
import { DOTS_PER_LINE } from "../regions.js";
import type { Oam } from "./oam.js";
import type { PpuPins } from "./pins.js";
import type { Pixels } from "./pixels.js";
import type { Scroll } from "./scroll.js";

const NAMETABLE = 0;
const ATTRIBUTE = 1;
const TILE_LOW = 2;
const TILE_HIGH = 3;
const DUMMY = 4;
const SPRITE_LOW = 5;
const SPRITE_HIGH = 6;

const FIRST_SPRITE_DOT = 257;
/** The pre-render line reloads the vertical bits of `v` on all of these dots. */
const FIRST_RELOAD_DOT = 280;
const LAST_RELOAD_DOT = 304;
const FIRST_PREFETCH_DOT = 321;
const FIRST_DUMMY_DOT = 337;
const FLIP_Y = 0x80;

/** Which fetch each dot from 1 on belongs to. */
const FETCHES = Uint8Array.from({ length: DOTS_PER_LINE }, (_, dot) => {
  const place = ((dot - 1) >> 1) & 3;
  if (dot === 0 || dot >= FIRST_DUMMY_DOT) return DUMMY;
  if (dot >= FIRST_SPRITE_DOT && dot < FIRST_PREFETCH_DOT) return [DUMMY, DUMMY, SPRITE_LOW, SPRITE_HIGH][place];
  return [NAMETABLE, ATTRIBUTE, TILE_LOW, TILE_HIGH][place];
});

const ACTIVITIES = ["nametable", "attribute", "background", "background", "dummy", "sprite", "sprite"] as const;

export function fetchActivity(dot: number): PpuActivity {
  return ACTIVITIES[FETCHES[dot]];
}

export function fetchesName(dot: number): boolean {
  return FETCHES[dot] === NAMETABLE || FETCHES[dot] === DUMMY;
}

function spriteSlot(dot: number): number {
  return (dot - FIRST_SPRITE_DOT) >> 3;
}

/** Whether `v` has just stepped to the next tile. */
function followsTile(dot: number): boolean {
  return (dot & 1) === 1 && FETCHES[dot - 1] === TILE_HIGH;
}

/** Whether the first fetch of eight dots has just ended. Its byte is taken for the tile number, even from a dummy. */
export function followsName(dot: number): boolean {
  return (dot & 7) === 3;
}

export class Fetcher {
  /** $0000 or $1000. */
  backgroundTable = 0;
  spriteTable = 0;
  line = 0;
  isPreRender = false;
  private tile = 0;
  private palette = 0;
  private lowPlane = 0;

  constructor(
    private readonly pins: PpuPins,
    private readonly scroll: Scroll,
    private readonly oam: Oam,
    private readonly pixels: Pixels,
  ) {}

  /** Dot 0 has no read. It shows the pattern address of the tile that the first dummy fetch named. */
  idleDot(): void {
    this.pins.latch(this.tileAddress());
  }

  /** A $2006 write lands during rendering, after `endFetch`. */
  loadAddress(dot: number): void {
    if (followsTile(dot)) this.scroll.loadWhileStepping(dot === FIRST_SPRITE_DOT);
    else this.scroll.v = this.scroll.t;
  }

  /**
   * A $2007 access ends while the counters are wired for scrolling, so both directions step. Each has one clock, so
   * the step is lost in that of a tile or a line which `endFetch` has just finished.
   */
  stepScroll(dot: number, fetched: boolean): void {
    if (!(fetched && followsTile(dot))) this.scroll.nextTile();
    if (!(fetched && dot === FIRST_SPRITE_DOT)) this.scroll.nextLine();
  }

  /**
   * On even dots. Returns true for the horizontal one, which moves the
   * address of the fetch that it falls within.
   */
  reloadScroll(dot: number): boolean {
    if (dot === FIRST_SPRITE_DOT + 1) this.scroll.reloadHorizontal();
    else if (this.isPreRender && dot >= FIRST_RELOAD_DOT && dot <= LAST_RELOAD_DOT) this.scroll.reloadVertical();
    return dot === FIRST_SPRITE_DOT + 1;
  }

  /** `takeByte` where rendering may be switching. The tile number and `v` go with the fetches, not with the shifters. */
  endFetch(dot: number, fetched: boolean, drawing: boolean): void {
    const { scroll, pins } = this;
    if (drawing) {
      const { v } = scroll;
      const { tile } = this;
      this.takeByte(dot, pins.data);
      if (fetched) return;
      scroll.v = v;
      this.tile = tile;
    } else if (fetched && followsTile(dot)) this.stepAfterTile(dot);
    else if (fetched && followsName(dot)) this.tile = pins.data;
  }

  /** On odd dots: puts the byte of the fetch that has just ended where it belongs. Returns `address(dot)`. */
  takeByte(dot: number, data: number): number {
    const { scroll } = this;
    switch (FETCHES[dot - 1]) {
      case NAMETABLE:
        this.tile = data;
        return scroll.attributeAddress;
      case ATTRIBUTE:
        this.palette = scroll.paletteOf(data);
        return this.tileAddress();
      case TILE_LOW:
        this.lowPlane = data;
        return this.tileAddress() | 8;
      default:
        return this.takeOtherByte(dot, data);
    }
  }

  /** The last dot up to which nothing but the fetches moves `v`, or an earlier one if the next dot does. */
  lastDotBeforeReload(dot: number): number {
    if (dot <= FIRST_SPRITE_DOT) return FIRST_SPRITE_DOT;
    return this.isPreRender && dot < LAST_RELOAD_DOT ? FIRST_RELOAD_DOT - 1 : FIRST_DUMMY_DOT;
  }

  /** `takeByte` for an odd dot from 3 to 337, with the edges around it. */
  turn(dot: number, turns: FetchTurns): void {
    const { scroll, pins } = this;
    switch (FETCHES[dot - 1]) {
      case NAMETABLE:
        pins.address = scroll.attributeAddress;
        pins.data = this.tile = turns.nameToName(pins.address);
        break;
      case ATTRIBUTE:
        pins.address = this.tileAddress();
        pins.data = turns.nameToPattern(pins.address);
        this.palette = scroll.paletteOf(pins.data);
        break;
      case TILE_LOW:
        pins.address = this.tileAddress() | 8;
        pins.data = this.lowPlane = turns.patternToPattern(pins.address);
        break;
      case TILE_HIGH:
        this.stepAfterTile(dot);
        pins.address = scroll.nametableAddress;
        pins.data = turns.patternToName(pins.address);
        this.finishTile(dot, pins.data);
        break;
      case DUMMY:
        if (followsName(dot)) {
          pins.address = scroll.nametableAddress;
          pins.data = this.tile = turns.nameToName(pins.address);
        } else {
          pins.address = this.spriteAddress(spriteSlot(dot));
          pins.data = turns.nameToPattern(pins.address);
        }
        break;
      case SPRITE_LOW:
        pins.address = this.spriteAddress(spriteSlot(dot)) | 8;
        pins.data = this.lowPlane = turns.patternToPattern(pins.address);
        break;
      default:
        pins.address = scroll.nametableAddress;
        pins.data = turns.patternToName(pins.address);
        this.finishSprite(spriteSlot(dot - 1), pins.data);
    }
  }

  /** `turn` for each odd dot from `firstDot` up to `lastDot`. */
  turnAll(firstDot: number, lastDot: number, turns: FetchTurns): void {
    let dot = firstDot;
    while (dot <= lastDot) {
      // A later turn must follow, to leave `pins` as they should be.
      const fourFit = dot + 8 <= lastDot;
      if (fourFit && FETCHES[dot] === TILE_LOW) dot = this.turnTiles(dot, lastDot, turns);
      else if (fourFit && FETCHES[dot] === SPRITE_LOW) dot = this.turnSprite(dot, turns);
      else {
        this.turn(dot, turns);
        dot += 2;
      }
    }
  }

  address(dot: number): number {
    switch (FETCHES[dot]) {
      case ATTRIBUTE:
        return this.scroll.attributeAddress;
      case TILE_LOW:
        return this.tileAddress();
      case TILE_HIGH:
        return this.tileAddress() | 8;
      case SPRITE_LOW:
        return this.spriteAddress(spriteSlot(dot));
      case SPRITE_HIGH:
        return this.spriteAddress(spriteSlot(dot)) | 8;
      default:
        return this.scroll.nametableAddress;
    }
  }

  /** `address` in the dot in which fetches start. The sprites' turn is not known yet, so it is the background's. */
  firstAddress(dot: number): number {
    if (FETCHES[dot] < SPRITE_LOW) return this.address(dot);
    return this.tileAddress() | (FETCHES[dot] === SPRITE_HIGH ? 8 : 0);
  }

  /** Apart from `takeByte`, so that the commonest fetches stay small enough for the compiler to inline. */
  private takeOtherByte(dot: number, data: number): number {
    const ended = FETCHES[dot - 1];
    if (ended === TILE_HIGH) {
      this.stepAfterTile(dot);
      this.finishTile(dot, data);
    } else if (ended === SPRITE_LOW) this.lowPlane = data;
    else if (ended === SPRITE_HIGH) this.finishSprite(spriteSlot(dot - 1), data);
    else if (followsName(dot)) this.tile = data;
    if (dot === FIRST_DUMMY_DOT + 2) this.pixels.startSpriteCounters();
    return this.address(dot);
  }

  /** Four turns at a time, from a dot that puts out a tile's first pattern address. Returns the next odd dot. */
  private turnTiles(firstDot: number, lastDot: number, turns: FetchTurns): number {
    const { scroll } = this;
    let dot = firstDot;
    for (; dot + 8 <= lastDot; dot += 8) {
      const pattern = this.tileAddress();
      const { paletteShift } = scroll;
      scroll.nextTile();
      const bytes = turns.fourTurns(pattern, scroll.nametableAddress, scroll.attributeAddress);
      this.palette = (bytes >> paletteShift) & 3;
      this.lowPlane = (bytes >> 8) & 0xff;
      this.finishTile(dot + 4, (bytes >> 16) & 0xff);
      this.tile = bytes >>> 24;
    }
    return dot;
  }

  /** The same for one sprite. */
  private turnSprite(dot: number, turns: FetchTurns): number {
    const slot = spriteSlot(dot);
    const bytes = turns.fourTurns(this.spriteAddress(slot), this.scroll.nametableAddress, this.address(dot + 6));
    this.lowPlane = (bytes >> 8) & 0xff;
    this.finishSprite(slot, (bytes >> 16) & 0xff);
    this.tile = bytes >>> 24;
    return dot + 8;
  }

  private tileAddress(): number {
    return this.backgroundTable | (this.tile << 4) | (this.scroll.v >> 12);
  }

  /** An empty slot holds $FF, so it fetches from tile $FF. */
  private spriteAddress(slot: number): number {
    const { selected, spriteHeight } = this.oam;
    const tile = selected[slot * 4 + 1];
    const row = (this.line - selected[slot * 4]) ^ (selected[slot * 4 + 2] & FLIP_Y ? 15 : 0);
    if (spriteHeight === 8) return this.spriteTable | (tile << 4) | (row & 7);
    return ((tile & 1) << 12) | ((tile & 0xfe) << 4) | ((row & 8) << 1) | (row & 7);
  }

  private finishTile(dot: number, highPlane: number): void {
    const { pixels } = this;
    if (dot > FIRST_SPRITE_DOT) pixels.shiftBackground(8);
    else pixels.draw(dot - 1);
    pixels.loadTile(this.lowPlane, highPlane, this.palette);
    if (dot === FIRST_SPRITE_DOT) this.oam.runTo(dot, this.line, !this.isPreRender);
  }

  private stepAfterTile(dot: number): void {
    this.scroll.nextTile();
    if (dot === FIRST_SPRITE_DOT) this.scroll.nextLine();
  }

  /** The range check is made again here, and blanks the slots that hold no sprite of this line. */
  private finishSprite(slot: number, highPlane: number): void {
    const { selected, foundSpriteZero } = this.oam;
    const visible = this.oam.covers(this.line, selected[slot * 4]) ? 0xff : 0;
    const attributes = selected[slot * 4 + 2];
    const x = selected[slot * 4 + 3];
    this.pixels.loadSprite(slot, this.lowPlane & visible, highPlane & visible, attributes, x, foundSpriteZero);
  }
}
