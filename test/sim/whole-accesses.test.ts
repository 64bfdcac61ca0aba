import { expect, test } from "vitest";
import { createCartridge, NesConsole } from "../../core.js";
import { boards } from "../../models/boards.js";
import { findBoard } from "../../models/choose-board.js";
import { block } from "../../netlist/hdl/index.js";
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

function altered(change) {
  const chip = findBoard("fme7").chip("latest");
  const wrapper = block("altered", chip.ports, (b, pins) => ({
    ...b.instance("chip", chip, pins),
    ...change(b, pins),
  }));
  return createCartridge({ chip: wrapper }).wholeAccesses;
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
