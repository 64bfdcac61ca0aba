import { expect, test } from "vitest";
import { createCartridge } from "../../core.js";
import { paceOf, randomChip, randomRom, runBothWays } from "./whole-accesses.js";

const seeds = (count) => Array.from({ length: count }, (_, index) => index + 1);

test.each(["fme7", "5b", "pirate", "nova7", "nova7-m2", "nova7-noirq", "mmc3", "mmc3a", "mmc1"])(
  "%s has the same states with whole accesses as edge by edge, in every region and alignment",
  (board) => {
    for (const seed of seeds(12)) {
      const { whole, byEdges, pace } = runBothWays({ board, rom: randomRom(board, seed) }, seed, 9);
      expect(pace).not.toBe("edge by edge");
      expect(whole, `seed ${seed}`).toEqual(byEdges);
    }
  },
);

test("so have chips with random flip-flops between the two buses, at every pace", () => {
  const paces = {};
  for (const seed of seeds(150)) {
    const chip = randomChip(seed);
    const pace = paceOf(createCartridge({ chip }).wholeAccesses?.turns);
    paces[pace] = (paces[pace] ?? 0) + 1;
    if (pace === "edge by edge") continue;
    const { whole, byEdges } = runBothWays({ chip, rom: randomRom("fme7", seed) }, seed, 6);
    expect(whole, `seed ${seed}, ${pace}`).toEqual(byEdges);
  }
  for (const pace of ["lags", "lags while steady", "in step"]) expect(paces[pace], pace).toBeGreaterThan(4);
});
