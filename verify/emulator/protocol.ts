/** The lines that pass between us and an emulator's program. docs/emulators.md is their specification. */
import { listed } from "../../base/format.js";
import type { Fitting } from "../../models/behaviour.js";
import type { Standard } from "../../models/board.js";
import { splitVariants } from "../../models/variants.js";
import type { MemoryRole } from "../../netlist/ir.js";
import type { Target } from "../../sim/mapper-model.js";

const PROTOCOL_VERSION = 1;
/** The last line of each batch, in both directions. */
export const FLUSH = "flush";

/** What a program can ask for in its greeting. All but `sound` are requests that it is otherwise spared. */
const EXTRAS = ["sound", "rom", "m2-rise", "ppu-rd-fall"] as const;
export type Extra = (typeof EXTRAS)[number];

const CPU_MEMORIES: readonly MemoryRole[] = ["prg-rom", "prg-ram"];
const PPU_MEMORIES: readonly MemoryRole[] = ["chr-rom", "chr-ram", "ciram"];
const MEMORIES: readonly string[] = ["none", ...CPU_MEMORIES, ...PPU_MEMORIES];

export interface Answer {
  readonly target: Target | undefined;
  readonly irq: boolean;
  readonly levels: readonly number[];
}

/** What is wrong with a line, as the rest of a sentence. */
export type Complaint = string;

/** It names no variant: a program tells those apart by `power`, as it would by a header. */
export function greeting({ board, spec }: Standard): string {
  return `cartscope ${PROTOCOL_VERSION} ${splitVariants(board.id).name.replace(/\s/g, "_")} ${spec}`;
}

export function parseGreeting(line: string): ReadonlySet<Extra> | Complaint {
  const [word, version, ...extras] = line.trim().split(/\s+/);
  if (word !== "protocol" || !version) return `the greeting's answer is "protocol ${PROTOCOL_VERSION}"`;
  if (version !== `${PROTOCOL_VERSION}`) return `this cartscope speaks only protocol ${PROTOCOL_VERSION}`;
  const known = EXTRAS.filter((extra) => extras.includes(extra));
  return known.length === new Set(extras).size ? new Set(known) : `it can ask only for ${listed([...EXTRAS])}`;
}

export function powerRequest(fitting: Fitting, fill: number): string {
  const { prgRomBytes, prgRamBytes, chrRomBytes, chrRamBytes, mirroring, busConflicts } = fitting;
  // The discrete boards' submappers: 1 has no bus conflicts, and 2 has them.
  const submapper = fitting.submapper ?? (busConflicts === undefined ? 0 : busConflicts ? 2 : 1);
  const numbers = [
    prgRomBytes,
    prgRamBytes,
    chrRomBytes,
    chrRamBytes,
    Number(mirroring === "vertical"),
    submapper,
    fill,
  ];
  return `power ${numbers.join(" ")}`;
}

/** One for each run of equal bytes. */
export function romRequests(rom: Uint8Array): string[] {
  const requests: string[] = [];
  for (let start = 0, end = 1; start < rom.length; start = end++) {
    while (rom[end] === rom[start]) end++;
    requests.push(`rom ${start} ${end - start} ${rom[start]}`);
  }
  return requests;
}

export function parseAnswer(line: string, channels: readonly string[]): Answer | Complaint {
  const [memory, address, irq, ...levels] = line.trim().split(/\s+/);
  if (irq === undefined || levels.length !== channels.length) {
    return `an answer is "${["MEMORY ADDRESS IRQ", ...channels.map((name) => name.toUpperCase())].join(" ")}"`;
  }
  if (!MEMORIES.includes(memory)) return `the memories are ${listed([...MEMORIES])}`;
  if (!/^\d{1,10}$/.test(address)) return "an address is a decimal number, from 0 up";
  if (irq !== "0" && irq !== "1") return "IRQ is 1 while /IRQ is low, and otherwise 0";
  if (!levels.every((level) => /^-?\d{1,9}$/.test(level))) return "a level is a whole decimal number";
  const target = memory === "none" ? undefined : { memory: memory as MemoryRole, address: Number(address) };
  return { target, irq: irq === "1", levels: levels.map(Number) };
}

export function looksLikeAnswer(line: string): boolean {
  return ["protocol", ...MEMORIES].includes(line.trim().split(/\s/, 1)[0]);
}

/** A memory that is not on the bus that was asked about can only be a slip in the program's replies. */
export function wrongBus(request: string, { target }: Answer): Complaint | undefined {
  if (!target) return undefined;
  if (request.startsWith("cpu-") && !CPU_MEMORIES.includes(target.memory))
    return `${target.memory} is on the PPU's bus`;
  const ppuAccess = request.startsWith("ppu-read") || request.startsWith("ppu-write");
  return ppuAccess && !PPU_MEMORIES.includes(target.memory) ? `${target.memory} is on the CPU's bus` : undefined;
}
