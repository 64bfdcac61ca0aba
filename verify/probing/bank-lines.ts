/** A board with one latch was built with as many bank lines as its ROM needed. A design may be any such board. */
import { sizeText } from "../../base/format.js";
import type { Capacity } from "../../models/board.js";
import { largestFitting } from "../../models/fitting.js";
import { withSmallerMemories } from "../../models/variants.js";
import type { MemoryRole } from "../../netlist/ir.js";
import type { BusStep } from "../../sim/script/steps.js";
import { Bench, type Subject } from "../compare/bench.js";
import { setUpOf } from "../generate/latches.js";
import { bankRegisters, range, store, sweep } from "../generate/steps.js";

const ROMS = [
  { kind: "PRG", size: "prgRomBytes", role: "prg-rom" },
  { kind: "CHR", size: "chrRomBytes", role: "chr-rom" },
] as const;

/** For each memory, the address lines that any value of any bank register sets high. */
function linesDriven(subject: Subject): Partial<Record<MemoryRole, number>> {
  const { board, spec } = subject;
  const bench = new Bench({ ...subject, engine: "compiled" }, largestFitting(board, spec));
  bench.spacesWrites = true;
  const registers = board.behaviour.registers(spec);
  const looks = sweep(0).map((step) => ({ ...step, selects: "nothing" }) as BusStep);
  const tour = bankRegisters(registers).flatMap((register) =>
    range(256).flatMap((value) => [...store(register, value), ...looks]),
  );
  const lines: Partial<Record<MemoryRole, number>> = {};
  const steps = bench.paced([...setUpOf(bench.subject), ...tour]);
  const player = bench.start("zeros", steps);
  // No bus conflict may hide a bit.
  bench.cartridge.memory("prg-rom")?.fill(0xff);
  for (const step of steps) {
    player.play(step);
    for (const { memory, address } of player.selected) lines[memory] = (lines[memory] ?? 0) | address;
  }
  return lines;
}

/** `subject` on a board with no more ROM than its design can address, down to the board's `smallestRoms`. */
export function withOwnBankLines(subject: Subject): { subject: Subject; notes: string[] } {
  const { board, spec } = subject;
  const { smallestRoms } = board;
  if (!smallestRoms) return { subject, notes: [] };
  const lines = linesDriven(subject);
  const full = board.capacity(spec);
  const limits: Partial<Record<keyof Capacity, number>> = {};
  const notes: string[] = [];
  for (const { kind, size, role } of ROMS) {
    const sizeBytes = Math.max(2 ** (32 - Math.clz32(lines[role] ?? 0)), smallestRoms[size] ?? full[size]);
    if (sizeBytes >= full[size]) continue;
    limits[size] = sizeBytes;
    if (kind === "CHR") limits.chrRamBytes = sizeBytes;
    notes.push(
      `the design never raises ${kind} A${Math.log2(sizeBytes)} or above, so it is checked on a board with ` +
        `${sizeText(sizeBytes)} of ${kind}; --strict asks for all ${sizeText(full[size])}`,
    );
  }
  return { subject: notes.length > 0 ? { ...subject, board: withSmallerMemories(board, limits) } : subject, notes };
}
