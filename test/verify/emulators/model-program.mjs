/** Any board's own model behind the protocol: `node model-program.mjs [FAULT]`. It ends its lines as Windows does. */
import { createInterface } from "node:readline";
import { findBoard } from "../../../dist/models/choose-board.js";

const [fault] = process.argv.slice(2);
const rom = new Uint8Array(2 ** 21);
let board, spec, model, channels, romBytes;
let printed = "";

function cpu(address, value, write) {
  const fights = write && address >= 0x8000 && model.busConflicts && fault !== "no-conflicts";
  const target = model.cpuTarget(address, write && !fights);
  model.cpuCycle(address, fights ? value & rom[target.address % romBytes] : value, write);
  return target;
}

const REQUESTS = {
  power(prgRomBytes, prgRamBytes, chrRomBytes, chrRamBytes, vertical) {
    const fitting = { prgRomBytes, prgRamBytes, chrRomBytes, chrRamBytes };
    fitting.mirroring = vertical ? "vertical" : "horizontal";
    romBytes = prgRomBytes;
    const alternatives = new Set([fault]);
    model = board.behaviour.create({ spec, fitting, alternatives, powerUp: () => 0 });
  },
  rom: (address, count, byte) => void rom.fill(byte, address, address + count),
  reset: () => model.m2Lost?.(),
  "m2-rise": () => model.cpuCycleStart?.(),
  "cpu-read": (address) => cpu(address, 0, false),
  "cpu-write": (address, value) => cpu(address, value, true),
  "ppu-address": (address) => model.ppuAddress?.(address),
  "ppu-rd-fall": (address) => model.ppuRead?.(address),
  "ppu-read"(address) {
    const target = model.ppuTarget(address, false);
    model.ppuReadEnd?.(address);
    return target;
  },
  "ppu-write": (address) => model.ppuTarget(address, true),
};

function answer(word, words) {
  if (word === "flush") return word;
  if (word === "cartscope") {
    [board, spec] = [findBoard(words[1]), words[2]];
    channels = fault === "mute" ? [] : (board.sound?.channels ?? []);
    return `protocol 1 rom m2-rise ppu-rd-fall${channels.length > 0 ? " sound" : ""}`;
  }
  const { memory = "none", address = 0 } = REQUESTS[word](...words.map(Number)) ?? {};
  return [memory, address, Number(model?.irq ?? 0), ...channels.map((name) => model?.outputs[name] ?? 0)].join(" ");
}

createInterface({ input: process.stdin }).on("line", (line) => {
  const [word, ...words] = line.split(" ");
  printed += `${answer(word, words)}\r\n`;
  if (word !== "flush") return;
  process.stdout.write(printed);
  printed = "";
});
