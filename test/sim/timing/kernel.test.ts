import fc from "fast-check";
import { expect, test } from "vitest";
import { block } from "../../../netlist/hdl/index.js";
import { spanNs } from "../../../netlist/timing.js";
import { BusClock } from "../../../sim/clock.js";
import { powerUpValues } from "../../../sim/power-up.js";
import { plugIn } from "../../../sim/socket.js";
import { TimingCartridge } from "../../../sim/timing/cartridge.js";
import { ROM_CONTENTS, randomBoard, recipes } from "../../../verify/engines/random-netlist.js";
import { Breadboard } from "../../support/breadboard.js";

test("a chain of 3,001 inverters inverts", () => {
  const part = new Breadboard(
    block("top", { a: 4 }, (_, { a }) => {
      let y = a;
      for (let count = 0; count < 3001; count++) y = y.not();
      return { y };
    }),
  );
  expect([0b0101, 0b1111].map((a) => part.set({ a }).get("y"))).toEqual([0b1010, 0b0000]);
});

test("a bit moves one stage at each edge through 70 flip-flops on one clock", () => {
  const part = new Breadboard(
    block("top", { clk: 1, d: 1 }, (b, { clk, d }) => {
      const stages = Array.from({ length: 70 }, (_, at) => b.register(`stage${at}`, 1));
      b.onRising(clk, () => {
        for (const [at, stage] of stages.entries()) stage.next(stages[at - 1] ?? d);
      });
      return { q: stages[69] };
    }),
  );
  const levels = Array.from({ length: 72 }, (_, edge) =>
    part
      .set({ clk: 0, d: Number(edge === 1) })
      .set({ clk: 1 })
      .get("q"),
  );
  expect(levels.join("")).toBe(`${"x".repeat(69)}010`);
});

test("a listener may stop listening in the middle of an instant", () => {
  const part = new Breadboard(
    block("top", { a: 2 }, (b, { a }) => {
      const late = b.delay(b.delay(a, spanNs(10)).not(), spanNs(10));
      return { y: late.bit(0).not(), z: late.bit(1) };
    }),
  );
  // At the first delay's change, the kernel is running and has the second still to come.
  part.wait(100).engine.listen(() => part.nowNs > 100 && part.engine.listen(undefined));
  expect([part.set({ a: 3 }).get("y"), part.get("z")]).toEqual([1, 0]);
});

test("a listener is still told after a look ahead that changed an input", () => {
  const { engine } = new Breadboard(block("top", { a: 1 }, (_, { a }) => ({ y: a.not() })));
  const [a, y] = engine.nets.netlist.scopes[0].signals.map(({ net }) => net);
  const told = [];
  engine.listen((net) => told.push(net));
  engine.lookAhead(() => engine.drive(a, 1));
  engine.drive(a, 1);
  expect(told).toEqual([a, y]);
});

test("random netlists come to the same state whether they are traced or not (seed 5)", () => {
  const stateOf = (netlist, traced) => {
    const clock = new BusClock();
    const cartridge = new TimingCartridge(netlist, { clock, contents: ROM_CONTENTS });
    const random = powerUpValues(5);
    if (traced) cartridge.trace({ time() {}, change() {}, mark() {} });
    for (let cycle = 0; cycle < 20; cycle++) {
      const rw = random(1);
      const edges = [
        () => cartridge.cpuAddress(random(15), rw),
        () => cartridge.ppuDrive(random(14), random(8)),
        () => cartridge.m2Rise(random(1)),
        () => rw || cartridge.cpuData(random(8)),
        () => cartridge.m2Fall(),
      ];
      for (const [at, tick] of [2, 4, 9, 13, 24].entries()) {
        clock.ticks = 24 * cycle + tick;
        edges[at]();
      }
    }
    return cartridge.stateValues();
  };
  for (const cells of fc.sample(recipes, { seed: 5, numRuns: 12 })) {
    const netlist = plugIn(randomBoard(cells));
    expect(stateOf(netlist, false)).toEqual(stateOf(netlist, true));
  }
});
