/** The PPU in a saved state. */
import {
  bitFields,
  bits,
  flag,
  integer,
  notState,
  type Owner,
  oneOf,
  part,
  type StateField,
  type StateFields,
  single,
  words,
} from "../../state/fields.js";
import { packWords } from "../../state/section.js";
import { ADDRESS_WRITE, CONTROL_WRITE, DATA_READ, DATA_WRITE, MASK_WRITE } from "./delays.js";
import { PICTURE_HEIGHT, PICTURE_WIDTH } from "./picture.js";

const PIXELS = PICTURE_WIDTH * PICTURE_HEIGHT;
/** Six of colour and three of emphasis. */
const COLOUR_BITS = 9;
const MOST_LINES = 312;

const lowestBit = (mask: number): number => Math.log2(mask);
/** $2001's stages begin this many dots early on the slowest PPU. */
const MASK_LAG_DOTS = 2;

const OAM: StateFields = {
  bytes: words("memory", 8),
  selected: words("secondary", 8),
  address: bits("address", 8),
  selectedAddress: bits("secondary_address", 6),
  buffer: bits("buffer", 8),
  spriteHeight: oneOf("sprite_height", [8, 16]),
  overflow: flag("overflow_flag"),
  foundNinth: flag("ninth_sprite_found"),
  foundSpriteZero: flag("sprite_0_found"),
  bytesToCopy: bits("bytes_to_copy", 2),
  finished: flag("evaluation_done"),
  doneDot: integer("evaluated_to_dot", 0, 340),
  rowToCorrupt: bits("row_to_corrupt", 5),
};

/** The pixels that this frame has put out: as colours up to the last change of palette, and as palette addresses. */
function drawnPixels(name: string, widthBits: number, count: (picture: Owner) => number): StateField {
  return {
    save: (picture, key) => ({ [name]: packWords(picture[key].subarray(0, count(picture)), widthBits) }),
    load(picture, key, from) {
      const pixels = from.words(name, widthBits, PIXELS, true);
      picture[key].set(pixels);
      if (key === "colours") picture.colouredPixels = pixels.length;
    },
  };
}

function canvasFields({ visible, lineOffset, drawnX }: Owner): StateFields {
  return {
    palette: words("palette", 6),
    tint: bits("greyscale_and_emphasis", 8),
    colours: drawnPixels("drawn_colours", COLOUR_BITS, (picture) => (visible ? picture.colouredPixels : 0)),
    addresses: drawnPixels("drawn_palette_addresses", 6, () => (visible ? lineOffset + drawnX : 0)),
    ...notState("addressView", "colouredPixels"),
  };
}

/** A shift register that fills a signed word. */
function shifter(name: string): StateField {
  return single(
    name,
    (from) => from.bits(name, 32) | 0,
    (value: number) => value >>> 0,
  );
}

function pixelFields(pixels: Owner): StateFields {
  return {
    mask: bits("mask_register", 8),
    fineX: bits("fine_x", 3),
    spriteZeroHit: flag("sprite_0_hit_flag"),
    visible: flag("line_visible"),
    lineOffset: integer("line_first_pixel", 0, MOST_LINES * PICTURE_WIDTH),
    drawnX: integer("drawn_to_x", 0, PICTURE_WIDTH),
    patterns: shifter("pattern_shifters"),
    attributes: shifter("attribute_shifters"),
    attributeInput: bits("attribute_latch", 16),
    spritePatterns: words("sprite_shifters", 16),
    spriteAttributes: words("sprite_attributes", 8),
    spriteX: words("sprite_x", 8),
    spriteCounters: words("sprite_x_counters", 8),
    hasSpriteZero: flag("sprite_0_on_line"),
    liveSprites: bits("sprites_opaque", 8),
    firstSpriteX: integer("first_sprite_x", 0, PICTURE_WIDTH),
    countersStarted: flag("sprite_counters_started"),
    countersAreLate: flag("sprite_counters_late"),
    canvas: part(undefined, canvasFields(pixels)),
    finished: {
      save: ({ finished }) => ({ last_picture: packWords(finished.pixels(), COLOUR_BITS) }),
      load: ({ finished }, _, from) => finished.pixels().set(from.words("last_picture", COLOUR_BITS, PIXELS)),
    },
  };
}

export const PPU_FIELDS: StateFields = {
  frame: integer("frame"),
  line: integer("line", 0, MOST_LINES - 1),
  dot: integer("dot", 0, 340),
  nextTick: integer("ticks_to_next_dot", 0, 32),
  midDot: flag("mid_dot"),
  cycleStartTicks: integer("tick"),
  oddFrame: flag("odd_frame"),
  skips: flag("skips_dot"),
  vblank: bits("vblank_flag", 1),
  nmiEnabled: bits("nmi_enable", 1),
  addressStep: oneOf("address_increment", [1, 32]),
  maskWritten: bits("mask_written", 8),
  rendering: flag("rendering"),
  fetching: flag("fetching"),
  drawing: flag("shifting"),
  lockedLines: integer("lines_until_writable", 0, MOST_LINES),
  readBuffer: bits("read_buffer", 8),
  writeBuffer: bits("write_buffer", 8),
  delayed: bitFields({
    data_read_stages: [lowestBit(DATA_READ), 6],
    data_write_stages: [lowestBit(DATA_WRITE), 6],
    address_write_stages: [lowestBit(ADDRESS_WRITE), 3],
    mask_write_stages: [lowestBit(MASK_WRITE) - MASK_LAG_DOTS, MASK_LAG_DOTS + 3],
    control_write_stages: [lowestBit(CONTROL_WRITE), 2],
  }),
  scroll: part(undefined, { v: bits("v", 15), t: bits("t", 15) }),
  pins: part("pins", {
    address: bits("address", 14),
    data: bits("data_read", 8),
    reading: flag("rd_n", true, false),
    writing: flag("wr_n", true, false),
    ...notState("connector"),
  }),
  fetcher: part("fetch", {
    backgroundTable: flag("background_table", 0, 0x1000),
    spriteTable: flag("sprite_table", 0, 0x1000),
    line: integer("line", 0, MOST_LINES - 1),
    isPreRender: flag("pre_render"),
    tile: bits("tile", 8),
    palette: bits("attribute", 2),
    lowPlane: bits("low_plane", 8),
    ...notState("pins", "scroll", "oam", "pixels"),
  }),
  oam: part("oam", OAM),
  pixels: part("picture", pixelFields),
  ...notState("rgb", "clock", "dotTicks", "figures", "turnsUntilDot", "triesLeft"),
};

export const PPU_PORT_FIELDS: StateFields = {
  latch: bits("io_latch", 8),
  drivenFrame: words("io_latch_driven_in_frame", 31),
  secondWrite: flag("w"),
  // These two live only within one access.
  ...notState("vblankAtSelect", "afterWrite", "ppu"),
};
