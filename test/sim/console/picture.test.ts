import { describe, expect, test } from "vitest";
import { rgbTable } from "../../../sim/console/ppu/colours.js";
import { exampleRom, machine } from "../state/support.js";
import { endingIn, MainBoard } from "./bench.js";

const [BLANK, SOLID, CORNER] = [0, 1, 2];
const SPRITE_COLOUR = 0x11;

/** A scene in which each colour is its palette address. It starts to render in the next frame. */
const scene =
  (sprites, { background = SOLID, mask = 0x1e } = {}) =>
  (board) => {
    board.cart.chr.fill(0xff, SOLID * 16, SOLID * 16 + 8);
    board.cart.chr[CORNER * 16] = 0x80;
    for (const table of [0, 0x400]) board.cart.ciram.fill(background, table, table + 0x3c0);
    board.ppu.pixels.canvas.palette.set([...Array(32).keys()]);
    board.ppu.oam.bytes.set(sprites.flat());
    board.runToLine(250);
    board.store(0x2001, mask);
  };

function shown(...description) {
  const board = new MainBoard();
  scene(...description)(board);
  const pixel = board.picture();
  return { pixel, status: board.read(0x2002) & 0x60 };
}

describe("sprite 0 hit", () => {
  test.each([
    ["at x = 254", [20, CORNER, 0, 254], {}, 0x40],
    ["at x = 255", [20, CORNER, 0, 255], {}, 0],
    ["on line 239", [238, CORNER, 0, 9], {}, 0x40],
    ["on line 240", [239, CORNER, 0, 9], {}, 0],
    ["behind the background", [20, CORNER, 0x20, 9], {}, 0x40],
    ["over a clear background", [20, SOLID, 0, 9], { background: BLANK }, 0],
    ["where sprites are clipped", [20, SOLID, 0, 0], { mask: 0x1a }, 0],
    ["where the background is clipped", [20, SOLID, 0, 0], { mask: 0x1c }, 0],
    ["just past the clipping", [20, SOLID, 0, 1], { mask: 0x18 }, 0x40],
    ["with sprites hidden", [20, SOLID, 0, 9], { mask: 0x0e }, 0],
  ])("%s", (_, sprite, options, status) => {
    expect(shown([sprite], options).status).toBe(status);
  });

  test("is set on dot x + 2", () => {
    const flag = (dot) => endingIn(21, dot, scene([[20, CORNER, 0, 100]])).read(0x2002) & 0x40;
    expect([flag(101), flag(102)]).toEqual([0, 0x40]);
  });

  test("is cleared for a read that still sees the vertical blank flag", () => {
    const setUp = (board) => {
      scene([[20, CORNER, 0, 100]])(board);
      board.runToLine(100);
    };
    expect([0, 1, 2].map((dot) => endingIn(261, dot, setUp).read(0x2002) & 0xc0)).toEqual([0xc0, 0x80, 0]);
  });
});

describe("sprite overflow", () => {
  const row = (count) => Array.from({ length: count }, (_, index) => [50, SOLID, 0, 10 * index]);
  const away = [200, 200, 200, 200];

  test("the ninth sprite sets the flag and is not drawn", () => {
    expect(shown(row(8), { background: BLANK }).status).toBe(0);
    const { pixel, status } = shown(row(9), { background: BLANK });
    expect([status, pixel(70, 51), pixel(80, 51)]).toEqual([0x20, SPRITE_COLOUR, 0]);
  });

  test("the flag rises on dot 131, after the search has copied eight sprites and compared the ninth", () => {
    const flag = (dot) => endingIn(50, dot, scene(row(9))).read(0x2002) & 0x20;
    expect([flag(130), flag(131)]).toEqual([0, 0x20]);
  });

  test("after a miss, the search takes the next sprite's tile number for its Y", () => {
    expect(shown([...row(8), away, [50, 200, 0, 0]], { background: BLANK }).status).toBe(0);
    expect(shown([...row(8), away, [200, 50, 0, 0]], { background: BLANK }).status).toBe(0x20);
  });
});

test("a sprite behind the background hides a later sprite in front of it", () => {
  const { pixel } = shown([
    [20, SOLID, 0x20, 40],
    [20, SOLID, 0x01, 44],
  ]);
  expect([pixel(47, 21), pixel(48, 21), pixel(48, 20)]).toEqual([0x01, 0x15, 0x01]);
});

test.each([
  [0x1e, SPRITE_COLOUR],
  [0x1c, SPRITE_COLOUR],
  [0x1a, 0x01],
  [0x18, 0x00],
])("with mask %i the left column shows colour %i", (mask, colour) => {
  const { pixel } = shown([[20, SOLID, 0, 4]], { mask });
  expect([pixel(7, 21), pixel(8, 21)]).toEqual([colour, SPRITE_COLOUR]);
});

test("a sprite whose counter was not started on dot 339 comes out as soon as rendering resumes", () => {
  const board = endingIn(20, 330, scene([[20, CORNER, 0, 200]]));
  board.write(0x2001, 0);
  board.idle(39);
  board.write(0x2001, 0x1e);
  const pixel = board.picture();
  // The write ends in dot 109, and the shifters resume after dot 111, with pixel 110.
  expect([pixel(110, 21), pixel(200, 21)]).toEqual([SPRITE_COLOUR, 0x01]);
});

test("a sprite left from line 5 shows on line 0, and at x = 0 after the skipped dot", () => {
  const firstPixelX = (frames) => {
    const board = new MainBoard();
    for (let frame = 0; frame < frames; frame++) board.runToLine(259 - frame);
    scene([[5, CORNER, 0, 100]])(board);
    board.runToLine(5);
    while (board.ppu.dot < 325) board.idle(1);
    board.store(0x2001, 0);
    board.runToLine(250);
    board.store(0x2001, 0x1e);
    const pixel = board.picture();
    return [0, 100].filter((x) => pixel(x, 0) === SPRITE_COLOUR);
  };
  expect([firstPixelX(1), firstPixelX(0)]).toEqual([[100], [0]]);
});

test("a missed reload shows the ones that the high plane shifts in", () => {
  const board = endingIn(20, 100, scene([], { background: BLANK }));
  board.write(0x2001, 0x00, 0x1e);
  const pixel = board.picture();
  expect(new Set(Array.from({ length: 256 }, (_, x) => pixel(x, 20)))).toEqual(new Set([0, 2]));
});

test("greyscale and emphasis act at once, on the pixel that is leaving the palette", () => {
  const board = endingIn(20, 100, scene([]));
  board.write(0x2001, 0xbf);
  const pixel = board.picture();
  expect([pixel(96, 20), pixel(97, 20), pixel(0, 21)]).toEqual([0x01, 0x140, 0x140]);
});

test("with rendering off the picture shows the backdrop, or the colour that v points at", () => {
  const board = endingIn(20, 100, scene([], { mask: 0 }));
  board.store(0x2006, 0x3f, 0x00);
  board.runToLine(30);
  board.store(0x2007, 0x2a, 0x01, 0x02, 0x03);
  const pixel = board.picture();
  expect([pixel(0, 25), pixel(0, 35), board.picture()(0, 25)]).toEqual([0x00, 0x04, 0x04]);
  board.store(0x2006, 0x00, 0x00);
  expect(board.picture()(0, 25)).toBe(0x2a);
});

test("colours have their known hues, and PAL swaps red and green emphasis", () => {
  const rgb = (pixel, swaps = false) => [0, 8, 16].map((shift) => (rgbTable(swaps)[pixel] >> shift) & 0xff);
  const strongest = (colour) => "RGB"[colour.indexOf(Math.max(...colour))];
  expect([rgb(0x0f), rgb(0x30)]).toEqual([
    [0, 0, 0],
    [255, 255, 255],
  ]);
  expect([0x16, 0x1a, 0x12, 0x70, 0xb0, 0x130].map((pixel) => strongest(rgb(pixel))).join("")).toBe("RGBRGB");
  expect(rgb(0x70, true)).toEqual(rgb(0xb0));
});

test("a screenshot has each pixel's colour, whether or not the picture was asked for first, and can fill an old one", () => {
  const { nes } = machine({ rom: exampleRom("bench/bench.nes") });
  nes.runFrames(10);
  const first = nes.screenshotRgb();
  const colours = [...nes.picture].map((colour) => rgbTable(false)[colour]);
  const expected = Buffer.from(colours.flatMap((rgb) => [rgb & 0xff, (rgb >> 8) & 0xff, rgb >> 16]));
  expect(new Set(colours).size).toBeGreaterThan(3);
  expect(expected.equals(first)).toBe(true);
  const old = new Uint8Array(first.length + 1).subarray(1);
  expect(nes.screenshotRgb(old)).toBe(old);
  expect(expected.equals(old)).toBe(true);
  expect(() => nes.screenshotRgb(new Uint8Array(3))).toThrow("a screenshot takes 184320 bytes, not 3");
});
