import { expect, test } from "vitest";
import { createCartridge, NesConsole, parseRom } from "../../core.js";
import { boards } from "../../models/boards.js";
import { findBoard } from "../../models/choose-board.js";
import { block } from "../../netlist/hdl/index.js";
import { romFile, store } from "../support/rom.js";
import { paceOf, randomRom, runBothWays } from "./whole-accesses.js";

test("the PPU lags behind every board that does not watch it, and behind a scanline counter that waits", () => {
  const paces = boards.map(({ id }) => [id, paceOf(createCartridge({ board: id }).wholeAccesses?.turns)]);
  expect(Object.fromEntries(paces.filter(([, pace]) => pace !== "lags"))).toEqual({
    nova7: "lags while steady",
    // It samples A13 on M2, and A13 moves within every tile.
    "nova7-m2": "in step",
    mmc3: "lags while steady",
    mmc3a: "lags while steady",
  });
});

function alteredChip(change) {
  const chip = findBoard("fme7").chip("latest");
  return block("altered", chip.ports, (b, pins) => ({ ...b.instance("chip", chip, pins), ...change(b, pins) }));
}

function altered(change) {
  return createCartridge({ chip: alteredChip(change) }).wholeAccesses;
}

/** Waits for the PPU, turns rendering on, and then repeats `body`. */
function renderingRom(body, before = []) {
  const vblank = [0x2c, 0x02, 0x20, 0x10, 0xfb];
  const head = [...vblank, ...vblank, ...store(0x2001, 0x1e), ...before];
  return parseRom(romFile({ program: [...head, ...body, 0x4c, head.length, 0xe0] }), "rendering.nes");
}

function sampled(b, edge, clock, level) {
  const flag = b.register(`flag_${edge}`, 1);
  b[edge](clock, () => flag.next(level));
  return flag;
}

test.each([
  ["A12 as M2 falls", "lags while steady", (b, { m2, ppu_a }) => sampled(b, "onFalling", m2, ppu_a.bit(12))],
  ["A10 as M2 falls", "in step", (b, { m2, ppu_a }) => sampled(b, "onFalling", m2, ppu_a.bit(10))],
  ["A12 as M2 rises", "edge by edge", (b, { m2, ppu_a }) => sampled(b, "onRising", m2, ppu_a.bit(12))],
  ["/RD as M2 falls", "edge by edge", (b, { m2, ppu_rd_n }) => sampled(b, "onFalling", m2, ppu_rd_n)],
  ["M2 as /RD falls", "edge by edge", (b, { m2, ppu_rd_n }) => sampled(b, "onFalling", ppu_rd_n, m2)],
  ["a watchdog on /RD", "edge by edge", (b, { ppu_rd_n }) => b.watchdog(ppu_rd_n, 5_000_000)],
  ["a watchdog that M2 is too slow for", "edge by edge", (b, { m2 }) => b.watchdog(m2, 300_000)],
  ["a watchdog on M2", "lags", (b, { m2 }) => b.watchdog(m2, 5_000_000)],
])("with /IRQ from %s, the PPU runs %s", (_, pace, irq_n) => {
  expect(paceOf(altered((b, pins) => ({ irq_n: irq_n(b, pins) }))?.turns)).toBe(pace);
});

test("a write to the console's RAM keeps its edges if the PPU's side can see it", () => {
  const whole = altered((b, { m2, cpu_rw, cpu_d }) => {
    const screen = b.register("screen", 1);
    b.onFalling(m2, () => b.when(cpu_rw.not(), () => screen.next(cpu_d.bit(0))));
    return { ciram_a10: screen };
  });
  expect([paceOf(whole.turns), whole.writeRam]).toEqual(["lags", undefined]);
});

test("an edge that a user has wrapped is called in every cycle", () => {
  const cartridge = createCartridge({ board: "fme7", rom: randomRom("fme7", 1) });
  const nes = new NesConsole(cartridge);
  nes.runCycles(5000);
  const [{ m2Fall }, from] = [cartridge, nes.cpuCycles];
  let calls = 0;
  cartridge.m2Fall = () => {
    calls++;
    return m2Fall();
  };
  nes.runCycles(5000);
  expect(calls).toBe(nes.cpuCycles - from);
});

test.each(["fme7", "nova7", "nova7-m2", "mmc3"])(
  "%s has the same states with whole accesses as edge by edge",
  (board) => {
    const { whole, byEdges, irqCount } = runBothWays({ board, rom: randomRom(board, 4) }, 4, 6);
    expect(irqCount).toBeGreaterThan(0);
    expect(whole).toEqual(byEdges);
  },
);

/** Counts A13's rises while `gate` is high. M2 samples A12, as the MMC3's filter does, which rules out a free lag. */
function gatedCount(b, { m2, ppu_a }, gate) {
  const count = b.register("count", 16);
  b.onRising(ppu_a.bit(13), () => b.when(gate, () => count.next(count.plus(1))));
  return { ciram_a10: count.bit(4), irq_n: sampled(b, "onFalling", m2, ppu_a.bit(12)).not() };
}

test.each([
  [
    "compares a fetch's address with that of the one before",
    (b, { m2, ppu_a, ppu_rd_n }) => {
      const { a3, a13, tile, seen, tiles } = b.registers({ a3: 1, a13: 1, tile: 1, seen: 1, tiles: 16 });
      const secondPlane = ppu_a
        .bit(13)
        .or(a13)
        .not()
        .and(a3.xor(ppu_a.bit(3)));
      b.onFalling(ppu_rd_n, () => {
        a3.next(ppu_a.bit(3));
        a13.next(ppu_a.bit(13));
        tile.next(tile.xor(secondPlane));
      });
      b.onFalling(m2, () => {
        seen.next(tile);
        b.when(seen.xor(tile), () => tiles.next(tiles.plus(1)));
      });
      return { irq_n: tiles.bit(9) };
    },
  ],
  [
    "acts on two writes in a row",
    (b, pins) => {
      const { wrote, gate } = b.registers({ wrote: 1, gate: 1 });
      b.onFalling(pins.m2, () => {
        wrote.next(pins.cpu_rw.not());
        b.when(pins.cpu_rw.not().and(wrote), () => gate.next(gate.not()));
      });
      return gatedCount(b, pins, gate);
    },
  ],
  [
    "moves shared state only when a counter of its own overflows",
    (b, pins) => {
      const { cycles, gate } = b.registers({ cycles: 6, gate: 1 });
      b.onFalling(pins.m2, () => {
        cycles.next(cycles.plus(1));
        b.when(cycles.all(), () => gate.next(gate.not()));
      });
      return gatedCount(b, pins, gate);
    },
  ],
  [
    "counts how often M2 stops",
    (b, { m2 }) => {
      const stops = b.register("stops", 4);
      b.onRising(b.watchdog(m2, 5_000_000), () => stops.next(stops.plus(1)));
      return { ciram_a10: stops.bit(0) };
    },
  ],
])("whole accesses leave the same states in a chip that %s", (_, change) => {
  // INC $00, and a run of reads. This seed also holds reset for 25 cycles.
  const rom = renderingRom([0xe6, 0x00, 0xea, 0xea, 0xea, 0xea]);
  const { whole, byEdges, pace } = runBothWays({ chip: alteredChip(change), rom }, 24, 6);
  expect(pace).not.toBe("edge by edge");
  expect(whole).toEqual(byEdges);
});

test("whole accesses drive the bits that a controller port has overruled in a DMA", () => {
  const loopingSample = [...store(0x4010, 0x4f), ...store(0x4013, 0xff), ...store(0x4015, 0x10)];
  // The CPU is halted on $4000, which is open bus. ADC $4000, then STA $00.
  const rom = renderingRom([0x6d, 0x00, 0x40, 0x85, 0x00, 0xea], loopingSample);
  const { whole, byEdges } = runBothWays({ board: "nrom", rom }, 3, 9);
  expect(whole).toEqual(byEdges);
});

test("a listener finds a register that the PPU clocks up to date in every cycle", () => {
  const chip = alteredChip((b, { ppu_rd_n }) => {
    const reads = b.register("reads", 5);
    b.onFalling(ppu_rd_n, () => reads.next(reads.plus(1)));
    return { ciram_a10: reads.bit(4) };
  });
  const cartridge = createCartridge({ chip, rom: renderingRom([]) });
  const [nes, reads] = [new NesConsole(cartridge), cartridge.probe("mapper.reads")];
  while (!nes.rendering || nes.line !== 10) nes.runCycles(50);
  const steps = new Set();
  let before = reads();
  nes.onAudio = () => {
    steps.add((reads() - before) & 31);
    before = reads();
  };
  nes.runCycles(1000);
  // A cycle has three dots, and /RD falls on every other dot.
  expect(steps).toEqual(new Set([1, 2]));
});
