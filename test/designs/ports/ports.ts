/** Ports of our own for the tests: the sound ones in this folder, and faulty ones that each differ from one in one way. */
import { readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { ROOT, scratchFolder } from "../../support/cli.js";

export const portPath = (file: string) => join(ROOT, "test", "designs", "ports", file);

export const PLAIN_FME7 = join(ROOT, "test", "verify", "plain-fme7.v");

/** Some text, and what takes its place. */
export type Edit = readonly [from: string, to: string];

export function edited(text: string, ...edits: Edit[]) {
  return edits.reduce((result, [from, to]) => {
    if (!result.includes(from)) throw new Error(`the design does not hold ${from}`);
    return result.replace(from, () => to);
  }, text);
}

/** The path of a copy with `edits`, which goes away when the running test ends. */
export function editedCopy(path: string, ...edits: Edit[]) {
  const copy = join(scratchFolder(), basename(path));
  writeFileSync(copy, edited(readFileSync(path, "utf8"), ...edits));
  return copy;
}

export interface SoundPort {
  readonly board: string;
  /** A fault goes into the last one. */
  readonly files: readonly string[];
  readonly pins?: string;
}

export const SOUND_PORTS = {
  case: { board: "fme7", files: ["sound-case.v"] },
  modular: { board: "fme7", files: ["sound-modular.sv"] },
  sunsoft3: { board: "sunsoft3", files: ["sound-sunsoft3.v"], pins: "sound-sunsoft3.pins.json" },
  "5b": { board: "5b", files: ["sound-case.v", "sound-5b.v"] },
  nova7: { board: "nova7", files: ["sound-nova7.v"] },
  "cnrom-161": { board: "cnrom", files: ["sound-cnrom-161.v"] },
} satisfies Record<string, SoundPort>;

export interface Fault {
  readonly base: keyof typeof SOUND_PORTS;
  /** The verdict that must fail. */
  readonly feature: string;
  /** Text of the sound port, and what takes its place. */
  readonly edits: readonly Edit[];
}

const fault = (base: Fault["base"], feature: string, ...edits: Edit[]): Fault => ({
  base,
  feature,
  edits,
});

export const FAULTS = {
  "acknowledge-needs-bit-0-clear": fault("case", "IRQ", ["pending <= 1'b0;", "if (!cpu_d[0]) pending <= 1'b0;"]),
  "counter-write-acknowledges": fault("modular", "IRQ", ["pending <= ~write[0]", "pending <= ~(write[0] | write[2])"]),
  "irq-a-cycle-late": fault("case", "IRQ", [
    "assign irq_n = !pending;",
    "reg late;\n  always @(negedge m2) late <= pending;\n  assign irq_n = !(pending && late);",
  ]),
  "irq-at-zero": fault("case", "IRQ", ["count == 16'h0000", "count == 16'h0001"]),
  "counter-stops-at-zero": fault("case", "IRQ", ["if (counting) count", "if (counting && count != 0) count"]),
  "counter-needs-both-enables": fault("modular", "IRQ", ["{16'd0, control[1]}", "{16'd0, &control}"]),
  "counter-loses-a-borrow": fault("case", "IRQ", [
    "count <= count - 16'd1;",
    "count <= count == 16'h1000 ? 16'h1fff : count - 16'd1;",
  ]),
  "five-prg-bits": fault("modular", "PRG banks", ["PRG_BITS = 6", "PRG_BITS = 5"]),
  "seven-chr-bits": fault("case", "CHR banks", ["output [17:10] chr_a", "output [16:10] chr_a"]),
  "chr-lines-crossed": fault("modular", "CHR banks", ["ppu_a[9:0]}", "ppu_a[8], ppu_a[9], ppu_a[7:0]}"]),
  "ram-enable-ignored": fault("case", "PRG RAM", ["at_6000 && ram_mapped && ram_enabled", "at_6000 && ram_mapped"]),
  "ram-strobed-by-e000": fault("case", "PRG RAM", [
    "!(at_6000 && ram_mapped",
    "!(romsel_n && cpu_a == 2'b11 && ram_mapped",
  ]),
  "one-screen-pages-swapped": fault("modular", "mirroring", ["{2'b10, ppu_a[11:10]}", "{2'b01, ppu_a[11:10]}"]),
  "command-port-at-c000-too": fault("case", "CHR banks", ["write && cpu_a == 2'b00", "write && !cpu_a[13]"]),
  "command-port-only-at-8000": fault("modular", "CHR banks", [
    "window == 4 && !cpu_rw",
    "window == 4 && cpu_a[12:0] == 0 && !cpu_rw",
  ]),
  "rom-fights-writes": fault("case", "data bus", ["!(cpu_rw && (!romsel_n ||", "!((!romsel_n || cpu_rw &&"]),
  "reads-back-its-command": fault(
    "modular",
    "data bus",
    ["input logic [7:0] cpu_d,", "inout wire [7:0] cpu_d,"],
    [
      "  assign irq_n =",
      "  assign cpu_d = m2 && cpu_rw && window == 2 && cpu_a[12] ? {4'h0, command} : 8'bz;\n  assign irq_n =",
    ],
  ),
  "sunsoft3-keeps-counting": fault("sunsoft3", "IRQ", ["{running, irq} <= 2'b01", "irq <= 1'b1"]),
  "sunsoft3-toggle-never-reset": fault("sunsoft3", "IRQ", ["{cpu_wdata[4], 1'b0}", "{cpu_wdata[4], second_write}"]),
  "sunsoft3-toggle-reset-by-a-stop-only": fault("sunsoft3", "IRQ", [
    "{cpu_wdata[4], 1'b0}",
    "{cpu_wdata[4], cpu_wdata[4] && second_write}",
  ]),
  "one-mirror-missed": fault("modular", "CHR banks", [
    "window == 4 && !cpu_rw",
    "window == 4 && cpu_a[12:0] != 13'h1abc && !cpu_rw",
  ]),
  "one-stray-address": fault("modular", "CHR banks", [
    "window == 4 && !cpu_rw",
    "(window == 4 || window == 6 && cpu_a[12:0] == 13'h123) && !cpu_rw",
  ]),
  "chr-answers-for-nametables": fault("case", "mirroring", ["chr_ce_n = ppu_a[13]", "chr_ce_n = 1'b0"]),
  "nova7-takes-c800-for-4800": fault("nova7", "IRQ", ["load = low_write", "load = !cpu_rw"]),
  "nova7-counts-from-f0": fault("nova7", "IRQ", ["count < 8'hF0", "count <= 8'hF0"]),
  "nova7-half-slots-unaligned": fault("nova7", "CHR banks", ["{1'b0, bank}", "{1'b0, bank[7:1], half[0]}"]),
  "silent-noise": fault("5b", "sound", ["reg [16:0] lfsr = 1;", "reg [16:0] lfsr = 0;"]),
  "tone-a-step-flat": fault("5b", "sound", ["wire due = count + 1 >=", "wire due = count >="]),
} satisfies Record<string, Fault>;

/** The options that name a port, with `paths` in place of its own files. */
export function dutArguments({ files, pins }: SoundPort, paths = files.map(portPath)) {
  return [...paths.flatMap((path) => ["--dut", path]), ...(pins ? ["--pins", portPath(pins)] : [])];
}

/** Other ways to write the port `case` that are just as sound. */
export const STYLES = {
  "chr-select-waits-for-rd": [
    ["input romsel_n,", "input romsel_n, ppu_rd_n,"],
    ["chr_ce_n = ppu_a[13]", "chr_ce_n = ppu_a[13] || ppu_rd_n"],
  ],
  "banks-in-latches": [
    ["        4'h9: bank_8000 <= cpu_d[5:0];\n", "        4'h9: ;\n"],
    [
      "  wire at_6000",
      "  always @* if (m2 && write && cpu_a == 1 && command == 9) bank_8000 = cpu_d[5:0];\n  wire at_6000",
    ],
  ],
  "no-step-in-any-counter-command": [
    ["if (counting) count <=", "if (stepping) count <="],
    ["counting && armed", "stepping && armed"],
    [
      "wire write =",
      "wire stepping = counting && !(!romsel_n && !cpu_rw && cpu_a == 1 && command >= 13);\n  wire write =",
    ],
  ],
} satisfies Record<string, Fault["edits"]>;

/** Writes a faulty port into `folder`, and returns the paths of all its files. */
export function writeFaultyPort(name: keyof typeof FAULTS, folder: string) {
  return writeEditedPort(name, FAULTS[name], folder);
}

export function writeEditedPort(name: string, { base, edits }: Omit<Fault, "feature">, folder: string) {
  const paths = SOUND_PORTS[base].files.map(portPath);
  const sound = paths.pop() as string;
  let text = readFileSync(sound, "utf8");
  for (const [from, to] of edits) {
    if (text.split(from).length !== 2) throw new Error(`${sound} must hold ${from} exactly once`);
    text = text.replace(from, () => to);
  }
  const faulty = join(folder, name + sound.slice(sound.lastIndexOf(".")));
  writeFileSync(faulty, text);
  return [...paths, faulty];
}
