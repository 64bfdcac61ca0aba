import { expect, test } from "vitest";
import { BUTTONS } from "../../../sim/console/console.js";
import { rgbTable } from "../../../sim/console/ppu/colours.js";
import { rgbPpuFigures } from "../../../sim/console/ppu/rgb-ppus.js";
import { CABINET_SWITCHES, panelButtons } from "../../../sim/console/vs-cabinet.js";
import { running, stores } from "./bench.js";

const colour = (ppu, pixel) =>
  [0, 8, 16].map((shift) => (rgbTable(false, rgbPpuFigures(ppu, "ntsc"))[pixel] >> shift) & 0xff);
const WARM_UP = "a: BIT $2002; BPL a; b: BIT $2002; BPL b;";

test.each([
  ["2c03", 0x16],
  ["2c05-02", 0x16],
  ["2c04-0001", 0x02],
  ["2c04-0002", 0x08],
  ["2c04-0003", 0x1c],
  ["2c04-0004", 0x33],
])("the %s has pure red at %i", (ppu, index) => {
  expect(colour(ppu, index)).toEqual([255, 0, 0]);
});

test("the four 2C04s shuffle the same colours", () => {
  const sorted = (n) => Array.from({ length: 64 }, (_, index) => `${colour(`2c04-000${n}`, index)}`).sort();
  for (const n of [2, 3, 4]) expect(sorted(n)).toEqual(sorted(1));
});

test("emphasis turns a gun fully on, where the 2C02 dims the others", () => {
  // Colour 0 is step 3 of 7 on each gun.
  expect([0x40, 0x80, 0x100].map((bit) => colour("2c03", bit))).toEqual([
    [255, 109, 109],
    [109, 255, 109],
    [109, 109, 255],
  ]);
});

test.each([
  [undefined, 6 * 29_780.5],
  ["2c03", 2 * 341 * 262],
])("six rendered frames on PPU %s take %d cycles", (ppu, cycles) => {
  const { nes } = running(`${WARM_UP} ${stores(0x2001, [0x08])} end: JMP end`, { ppu });
  nes.runFrames(4);
  const dots = () => 3 * nes.cpuCycles - nes.dot;
  const before = dots();
  nes.runFrames(6);
  expect(dots() - before).toBe(3 * cycles);
});

test.each([
  ["2c03", 0x2000, 0x00],
  ["2c05-01", 0x2001, 0x1b],
  ["2c05-02", 0x2001, 0x3d],
  ["2c05-03", 0x2001, 0x1c],
  ["2c05-04", 0x2001, 0x1b],
])("the %s enables NMI at %i, and has %i in the low bits of $2002", (ppu, control, id) => {
  const { cart, nes } = running(`${WARM_UP} ${stores(control, [0x80])} LDA $2002; STA $00; end: JMP end`, { ppu });
  // INC $01, RTI.
  cart.cpuMemory.set([0xe6, 0x01, 0x40], 0x9000);
  nes.runFrames(5);
  expect(nes.ram[0] & 0x3f).toBe(id);
  expect(nes.ram[1]).toBeGreaterThan(0);
});

test.each([
  [[], 0, [0x00, 0x00]],
  [[1], 0, [0x08, 0x00]],
  [[2, 3], CABINET_SWITCHES.service, [0x14, 0x04]],
  [[8], CABINET_SWITCHES.coin, [0x20, 0x80]],
  [[], CABINET_SWITCHES.coin2, [0x40, 0x00]],
])("DIP switches %j and cabinet switches %i read as %j, with no open bus", (dip, switches, bytes) => {
  const { nes } = running("LDA $4016; STA $00; LDA $4017; STA $01; end: JMP end", { vsSystem: { dip } });
  nes.cabinet.switches = switches;
  nes.runCycles(100);
  expect([nes.ram[0], nes.ram[1]]).toEqual(bytes);
});

test("the coin counter steps on each 1 then 0, also at a mirror", () => {
  const writes = stores(0x4020, [1, 1, 0, 0], 0) + stores(0x5fff, [1, 0], 0) + stores(0x4040, [1, 0], 0);
  const { nes } = running(`${writes} end: JMP end`, { vsSystem: {} });
  nes.runCycles(100);
  expect(nes.cabinet.coinsCounted).toBe(2);
});

test("the first player's stick changes ports with the header, and button 1 stays at $4016", () => {
  const { a, up, start, select } = BUTTONS;
  expect(panelButtons([a | start, up | select], false)).toEqual([a | select, up | start]);
  expect(panelButtons([a | start, up | select], true)).toEqual([up | select, a | start]);
});

test("an RGB PPU does not fit a PAL console", () => {
  expect(() => running("NOP", { ppu: "2c03", timing: { region: "pal" } })).toThrow(
    "the 2c03 has NTSC's timing, so it does not fit a pal console",
  );
});
