import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { runRom } from "../../commands/run/index.js";
import { runLength } from "../../commands/run/length.js";
import { parsePresses } from "../../commands/run/presses.js";
import { parseRom } from "../../models/ines.js";
import { BusClock, busTiming } from "../../sim/clock.js";
import { scratchFolder } from "../support/cli.js";
import { command, copy, romFile, store } from "../support/rom.js";

async function ramAfter(file, options = {}) {
  const path = join(scratchFolder(), "ram.bin");
  await runRom(parseRom(file), { frames: 1, ...options, dump: [`ram=${path}`] });
  return readFileSync(path);
}

describe("a ROM", () => {
  test.each(["compiled", "behavioural"])("without PRG RAM reads ROM at $6000, then open bus (%s)", async (engine) => {
    const program = [...command(8, 0x01), ...copy(0x6000, 0), ...command(8, 0xc0), ...copy(0x6123, 1)];
    const ram = await ramAfter(romFile({ header: { 7: 0x48 }, program }), { engine });
    // Open bus is the last byte fetched: the operand's high byte.
    expect([ram[0], ram[1]]).toEqual([1, 0x61]);
  });

  test.each([
    ["zeros", 0x00],
    ["ones", 0xff],
  ] as const)("finds PRG RAM full of %s, as --power-up says", async (powerUp, byte) => {
    const ram = await ramAfter(romFile({ program: [...command(8, 0xc0), ...copy(0x6000, 0)] }), { powerUp });
    expect(ram[0]).toBe(byte);
  });

  test("sees a button for five frames from the one named", async () => {
    const strobe = [...store(0x4016, 1), ...store(0x4016, 0)];
    const skip = [0xad, 0x16, 0x40];
    // For ever: read Start, the fourth button, into $00.
    const loop = [...strobe, ...skip, ...skip, ...skip, ...skip, 0x29, 0x01, 0x85, 0x00, 0x4c, 0x00, 0xe0];
    const seen = async (frames) => (await ramAfter(romFile({ program: loop }), { frames, press: ["Start@2"] }))[0];
    expect([await seen(2), await seen(3), await seen(7), await seen(8)]).toEqual([0, 1, 1, 0]);
  });

  test("starts again at each --reset, with its RAM kept", async () => {
    const ram = await ramAfter(romFile({ program: [0xe6, 0x00] }), { frames: 4, reset: ["5000cycles", "1frames"] });
    expect(ram[0]).toBe(3);
  });

  test("keeps all its frames through a --reset", async () => {
    const { cpuCycles } = await runRom(parseRom(romFile({ program: [] })), { frames: 3, reset: ["1.5frames"] });
    // Half a frame is run again, after 1,000 cycles of reset and without the two lines before line 0.
    expect(Math.abs(cpuCycles - (3.5 * 29_780.67 + 1000 - 227))).toBeLessThan(8);
  });

  test("shows no progress while a file goes to standard output", async () => {
    const progress = vi.fn();
    const rom = parseRom(romFile({ program: [] }));
    await runRom(rom, { frames: 2, log: "-" }, { progress });
    await runRom(rom, { frames: 1 }, { progress });
    expect(progress.mock.calls).toEqual([[1, 1, "frames"]]);
  });
});

test.each([
  [{}, [], [], 60],
  [{}, ["start@60", "a@10-900"], [], 90],
  [{}, [], [100.5 * 29_780.5], 130],
  [{ from: "70frames" }, [], [], 71],
  [{ from: "71frames" }, [], [], 72],
  [{ from: "70frames", to: "74.5frames" }, [], [], 75],
  [{ from: "70frames", to: "75frames" }, [], [], 76],
  [{}, [], [101 * 29_780.5 - 200], 131],
  [{ frames: 5, from: "70frames" }, ["start@60"], [], 5],
])("a run with %j, presses %j and resets in cycles %j lasts %i frames", (options, press, resetCycles, frames) => {
  const buttons = { presses: parsePresses(press), resetCycles };
  expect(runLength(options, buttons, new BusClock(busTiming({})), {})).toBe(frames);
});

test("a hit names the JAM that stopped the CPU long before the window", async () => {
  const vcd = join(scratchFolder(), "jam.vcd");
  const rom = parseRom(romFile({ program: [0xea, 0xea, 0x02] }));
  const result = await runRom(rom, { frames: 1, vcd, from: "5000cycles", trigger: "m2 falls and pc == $E002" });
  expect(result.waveform.hits).toMatchObject([{ pc: 0xe002 }]);
});
