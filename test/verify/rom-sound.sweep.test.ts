import fc from "fast-check";
import { expect, test } from "vitest";
import { largestFitting } from "../../models/fitting.js";
import { Bench } from "../../verify/compare/bench.js";
import { RomSound } from "../../verify/sound/rom-sound.js";
import { board, LIBERTIES, subjectWith, type Trait } from "./sound.support.js";

const fitting = largestFitting(board, "latest");

/** Periods that are short and share factors, so that edges meet in the mix. */
function valueFor(register: number, random: number) {
  if (register < 6) return register & 1 ? 0 : [0, 1, 2, 3, 4, 6, 8, 16, 37][random % 9];
  if (register === 7) return random % 3 ? (random >> 2) | 0x38 : random >> 2;
  if (register >= 8 && register <= 10) return [0, 15, 8, random & 15, random & 31][random % 5];
  return register === 12 ? 0 : register === 13 ? random : random & 7;
}

/** `play` writes a sound register and waits, while the design is compared as under a ROM. */
function compared(traits: Trait[]) {
  const subject = subjectWith(...traits);
  const bench = new Bench(subject, fitting);
  const player = bench.start(5, []);
  const design = { ...subject, name: "legal", unmapped: [] };
  const sound = new RomSound(bench.cartridge, design, fitting, { features: [], patterns: [] }, 5);
  const sentences: string[] = [];
  sound.onDifference = ({ sentence }) => sentences.push(sentence);
  const write = (address: number, value: number) => {
    player.play({ kind: "write", address, value });
    sound.write(address, value);
    sound.endCycle();
  };
  const play = (register: number, value: number, pauseCycles: number) => {
    write(0xc000, register);
    write(0xe000, value);
    for (let cycle = 0; cycle < pauseCycles; cycle++) {
      player.play({ kind: "idle", cpuCycles: 1 });
      sound.endCycle();
    }
  };
  return { sound, sentences, play };
}

test.each<Trait[]>([
  ["DAC steps", "late", "restart clears the divider"],
  ["compressed mix", "upside down", "divider after the tone counter"],
  [...LIBERTIES],
])("random programs never stop on a design that takes only liberties (%#)", (...traits) => {
  const { sound, sentences, play } = compared(traits);
  const registers = fc.oneof(fc.nat(15), fc.integer({ min: 7, max: 10 }));
  const writes = fc.tuple(registers, fc.nat(255), fc.constantFrom(3, 40, 700, 3000, 9000));
  for (const [index, [chosen, random, pause]] of fc.sample(writes, { seed: 1, numRuns: 200 }).entries()) {
    const register = index < 16 ? index : chosen;
    play(register, valueFor(register, random), pause);
  }
  expect(sentences).toEqual([]);
  expect(sound.compared.cpuCycles).toBeGreaterThan(20_000);
});

test("a channel that is lost from a mix is found once the program shares the envelope", () => {
  const { sentences, play } = compared(["A takes the envelope from C"]);
  for (const [register, value] of [0, 0, 0, 0, 0, 0, 0, 0x3f, 0x10, 0, 15, 1, 0, 8].entries())
    play(register, value, 300);
  expect(sentences).toEqual([]);
  play(10, 0x10, 300);
  expect(sentences).toEqual([
    expect.stringContaining("A and C (envelope on A and C) against volume 15, the sound was quieter"),
  ]);
});
