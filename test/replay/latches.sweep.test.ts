/** Captures of boards whose banks follow the PPU's reads, which start in mid-game or lack some of the PPU's lines. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { replayCapture } from "../../commands/replay/index.js";
import { powerUpValues } from "../../sim/power-up.js";
import { range } from "../../verify/generate/steps.js";
import { scratchFolder } from "../support/cli.js";
import { counterBoard, latchBoard, statusBarBoard } from "../verify/latches.support.js";
import { probe, record } from "./support.js";

const TRIGGERS = [0x0fd8, 0x0fe8, 0x1fd8, 0x1fe8];
const mmc4 = latchBoard("mmc4");
const midGame = (script: string, board) => record(scratchFolder(), script, { board, from: "30cycles" });

function game(seed: number): string {
  const random = powerUpValues(seed);
  const setUp = range(6).map((index) => `write ${0xa000 + index * 0x1000} ${random(5)}`);
  const play = range(80).map(() => {
    const kind = random(4);
    if (kind === 0) return `write ${0xb000 + random(2) * 0x1000} ${random(5)}`;
    return `ppu-read ${kind < 5 ? TRIGGERS[random(2)] : random(14) % 0x3000}\nread $E000`;
  });
  return [...setUp, "ppu-read $0FE8", "ppu-read $1FD8", "idle 50", ...play].join("\n");
}

describe("a capture from mid-game", () => {
  test.each([
    ["latches that power up unknown", mmc4],
    ["latches that power up at $FD", latchBoard("mmc4", {}, true)],
    ["a count of reads", counterBoard(13)],
  ])("matches with %s", async (_, board) => {
    for (const seed of range(12)) {
      const { verdict } = await replayCapture(await midGame(game(seed + 1), board), { board });
      expect([seed, verdict]).toEqual([seed, "match"]);
    }
  });

  test("does not take the latches to be as they power up", async () => {
    const board = latchBoard("mmc4", {}, true);
    const script = "ppu-read $0FE8\nidle 50\nwrite $B000 1\nwrite $C000 2\nidle 2\nppu-read $0000\nidle 5";
    expect((await replayCapture(await midGame(script, board), { board })).verdict).toBe("match");
  });

  test("differs if an unknown bank changes with no read that could move it", async () => {
    const reads = "ppu-read $0000\nppu-read $0EE8\nppu-read $0000";
    const script = `write $B000 1\nwrite $C000 2\nppu-read $0FD8\nidle 50\n${reads}\nidle 5`;
    const path = await midGame(script, latchBoard("mmc4", { ignores: 8 }));
    expect((await replayCapture(path, { board: mmc4 })).verdict).toBe("differs");
  });
});

describe.each([
  { bits: 10, topBits: 3, startsAtZero: false },
  { bits: 10, topBits: 1, startsAtZero: true },
  { bits: 12, topBits: 5, startsAtZero: true },
])("a capture that starts within a count of $bits bits (0 at power-up: $startsAtZero)", (count) => {
  const board = counterBoard(13, count);
  const readsPerBank = 2 ** (count.bits - count.topBits);
  const reads = (times: number) => range(times).map(() => "ppu-read $0400");
  /** The count is cleared before the capture starts, and carries into the bank while it runs. */
  const replayed = async (readsBefore: number, captured: typeof board, ending: readonly string[]) => {
    const before = ["ppu-read $2000", ...reads(readsBefore), "idle 40"];
    const script = [...before, "write $8000 2", ...reads(readsPerBank + 9), ...ending, "idle 5"].join("\n");
    const path = await record(scratchFolder(), script, { board: captured, from: `${readsBefore + 20}cycles` });
    return (await replayCapture(path, { board })).verdict;
  };

  test.each([0.02, 0.3, 0.6, 0.9])("matches from %f of the way through it", async (share) => {
    expect(await replayed(Math.round(share * 2 ** count.bits), board, [])).toBe("match");
  });

  test("differs in the count or in a bank register once a read has cleared the count", async () => {
    const cleared = ["ppu-read $2000", ...reads(readsPerBank + 2)];
    expect(await replayed(70, board, cleared)).toBe("match");
    expect(await replayed(70, counterBoard(13, { ...count, bits: count.bits + 1 }), cleared)).toBe("differs");
    expect(await replayed(70, counterBoard(13, { ...count, narrow: true }), cleared)).toBe("differs");
  });
});

describe("a capture that starts within a count with uneven steps", () => {
  const board = statusBarBoard();
  const replayed = async (captured: typeof board, readsBefore: number, addresses: readonly number[]) => {
    const reads = (times: number) => range(times).map((read) => `ppu-read ${addresses[read % addresses.length]}`);
    const script = ["ppu-read $3000", ...reads(readsBefore), "idle 40", ...reads(600), "idle 5"].join("\n");
    const path = await record(scratchFolder(), script, { board: captured, from: `${readsBefore + 20}cycles` });
    return (await replayCapture(path, { board })).verdict;
  };

  test.each([150, 300, 440, 505, 900])("matches from read %i", async (readsBefore) => {
    expect(await replayed(board, readsBefore, [0x0400, 0x2400])).toBe("match");
  });

  test("still holds a bank that the count does not move to one value", async () => {
    expect(await replayed(board, 150, [0x1400, 0x1410])).toBe("match");
    expect(await replayed(statusBarBoard({ leaks: true }), 150, [0x1400, 0x1410])).toBe("differs");
  });
});

test("from power-up, an unknown bank may change when a read moves its latch", async () => {
  const board = latchBoard("mmc4", {}, true);
  const reads = [0x0fe8, 0x1fe8, 0x0fd8, 0x1800, 0x0400, 0x1000, 0x1c00, 0x0400, 0x0fd8, 0x1c00, 0x0800];
  const script = [...reads.map((address) => `ppu-read ${address}`), "idle 20"].join("\n");
  // This seed starts the netlist's latches at $FD too, and its banks unlike.
  const path = await record(scratchFolder(), script, { board, powerUp: 6 });
  expect((await replayCapture(path, { board })).verdict).toBe("match");
});

describe("a capture that lacks some of the PPU's lines", () => {
  const reads = TRIGGERS.map((address) => `ppu-read ${address}\nppu-read $0400\nidle 2\nppu-read $1800\nidle 2`);
  const script = [
    "write $B000 1\nwrite $C000 2\nwrite $D000 4\nwrite $E000 3",
    ...reads,
    "ppu-read $2000",
    ...reads,
  ].join("\n");
  const NOTE = "Not checked: the banks that PPU reads switch";
  const replayed = async (lacks: readonly string[], board = mmc4, level?, against = mmc4) => {
    const folder = scratchFolder();
    const ppu = [...range(14).map((line) => `ppu_a${line}`), "ppu_rd_n"].filter((pin) => !lacks.includes(pin));
    const pins = ["m2", "romsel_n", "cpu_rw", "cpu_a", "cpu_d", "chr_a", ...ppu];
    const path = probe(await record(folder, script, { board }), join(folder, "probed.vcd"), { pins, level });
    return replayCapture(path, { board: against });
  };

  test.each(["ppu_rd_n", "ppu_a3", "ppu_a5"])("leaves the banks unchecked without %s, and says so", async (pin) => {
    const { verdict, notes } = await replayed([pin]);
    expect(verdict).toBe("match");
    expect(notes).toContainEqual(expect.stringContaining(NOTE));
  });

  test("does so too where a pin file leaves /RD out", async () => {
    const folder = scratchFolder();
    const pins = join(folder, "pins.json");
    writeFileSync(pins, JSON.stringify({ version: 1, signals: { ppu_rd_n: null } }));
    const { verdict } = await replayCapture(await record(folder, script, { board: mmc4 }), { board: mmc4, pins });
    expect(verdict).toBe("match");
  });

  test("still finds a fault in a line that no latch moves", async () => {
    const stuck = (wire, level) => (wire === "chr_a10" ? "0" : level);
    expect((await replayed(["ppu_rd_n"], mmc4, stuck)).verdict).toBe("differs");
  });

  test("needs only the line that clears a count of reads", async () => {
    const [sound, faulty] = [counterBoard(13), counterBoard(13, { narrow: true })];
    const lowLines = range(10).map((line) => `ppu_a${line}`);
    expect((await replayed(lowLines, sound, undefined, sound)).verdict).toBe("match");
    expect((await replayed(lowLines, faulty, undefined, sound)).verdict).toBe("differs");
    const clearedByA5 = counterBoard(5);
    const { verdict, notes } = await replayed(["ppu_a5"], clearedByA5, undefined, clearedByA5);
    expect(verdict).toBe("match");
    expect(notes).toContainEqual(expect.stringContaining(NOTE));
  });

  test("still follows the latches without the lines that they ignore", async () => {
    const lacks = ["ppu_a0", "ppu_a1", "ppu_a2"];
    expect((await replayed(lacks)).verdict).toBe("match");
    expect((await replayed(lacks, latchBoard("mmc4", { deaf: 0x1fe8 }))).verdict).toBe("differs");
  });
});
