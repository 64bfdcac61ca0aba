/** Which memories a cartridge gets, and what is in them: from a ROM file, or numbered by bank. */

import { InputError } from "../base/errors.js";
import { sizeText } from "../base/format.js";
import type { MemoryRole } from "../netlist/ir.js";
import type { Contents, ImageLayout } from "../sim/power-up.js";
import { FOUR_SCREEN_BYTES, VS_RAM_BYTES } from "./added-parts.js";
import type { Fitting, Spec } from "./behaviour.js";
import { type Board, KIB, type Standard } from "./board.js";
import type { Rom } from "./ines.js";
import { submapperNote, submapperOf } from "./submappers.js";
import { variantFitting } from "./variants.js";

const TRAINER_OFFSET = 0x1000;

export function memorySizes(fitting: Fitting): Record<MemoryRole, number> {
  return {
    "prg-rom": fitting.prgRomBytes,
    "prg-ram": fitting.prgRamBytes,
    "chr-rom": fitting.chrRomBytes,
    "chr-ram": fitting.chrRamBytes,
    ciram: 2 * KIB,
    "nametable-ram": fitting.nametables === "four-screen" ? FOUR_SCREEN_BYTES : 0,
  };
}

/**
 * The largest memories that the board takes, with CHR ROM unless `chrRam` is asked for or is usual on it. Of a
 * board with variants, it is the first that suits.
 */
export function largestFitting(board: Board, spec: Spec, { chrRam = false }: { chrRam?: boolean } = {}): Fitting {
  const capacity = board.capacity(spec);
  if (chrRam && capacity.chrRamBytes === 0) throw new InputError(`the board ${board.id} takes no CHR RAM`);
  if (board.built) return board.built;
  if (board.variants) {
    const variant = board.variants.find(({ memories }) => !chrRam || memories.chrRamBytes > 0);
    if (variant) return variantFitting(variant);
    const { chrRomBytes, ...first } = variantFitting(board.variants[0]);
    return { ...first, chrRomBytes: 0, chrRamBytes: chrRomBytes };
  }
  const unused = chrRam || board.prefersChrRam || capacity.chrRomBytes === 0 ? { chrRomBytes: 0 } : { chrRamBytes: 0 };
  return { ...capacity, ...unused, mirroring: "vertical" };
}

/** Whether the PRG ROM answers a write too. */
export function hasBusConflicts({ board, spec }: Standard, fitting: Fitting = largestFitting(board, spec)): boolean {
  return Boolean(board.behaviour.create({ spec, fitting, powerUp: () => 0 }).busConflicts);
}

/** `fitting`, with a PRG RAM that has one select if that is asked for. */
export function withRamSelects(board: Board, fitting: Fitting, oneRamSelect?: boolean): Fitting {
  if (!oneRamSelect) return fitting;
  if (board.hasSecondRamSelect) return { ...fitting, oneRamSelect };
  throw new InputError(`the board ${board.id} has no second RAM select to leave open; leave out --one-ram-select`);
}

/** Every byte holds the number of its bank. Bit 7 is flipped in PRG RAM, to tell it from the ROM. */
export function numberedContents(board: Board, fitting: Fitting): Contents {
  const { prg, chr } = bankSizes(board);
  const bankBytes = {
    "prg-rom": prg,
    "prg-ram": 8 * KIB,
    "chr-rom": chr,
    "chr-ram": chr,
    ciram: KIB,
    "nametable-ram": KIB,
  };
  const contents: Contents = {};
  for (const [role, sizeBytes] of Object.entries(memorySizes(fitting)) as [MemoryRole, number][]) {
    if (sizeBytes === 0) continue;
    const bytes = new Uint8Array(sizeBytes);
    for (let at = 0; at < sizeBytes; at += bankBytes[role]) {
      bytes.fill((at / bankBytes[role]) ^ (role === "prg-ram" ? 0x80 : 0), at, at + bankBytes[role]);
    }
    contents[role] = bytes;
  }
  if (fitting.blankPrg) contents["prg-rom"]?.fill(0xff);
  return contents;
}

/** Why `rom` is too large for the board, if it is. */
export function oversize(board: Board, spec: Spec, rom: Rom): string | undefined {
  const { prgRomBytes, chrRomBytes, chrRamBytes } = board.capacity(spec);
  const limits = [
    ["PRG", rom.prgRom.length, prgRomBytes],
    ["CHR", rom.chrRom.length, chrRomBytes || chrRamBytes],
  ] as const;
  const [kind, size, limit] = limits.find(([, sizeBytes, limitBytes]) => sizeBytes > limitBytes) ?? [];
  if (size === undefined || limit === undefined) return undefined;
  return `it has ${sizeText(size)} of ${kind} ROM, and ${board.id} addresses ${sizeText(limit)}`;
}

/** The cartridge that holds `rom`. Notes say where it is not quite what the header asks for. */
export function fitRom(
  board: Board,
  spec: Spec,
  rom: Rom,
): { fitting: Fitting; contents: Contents; notes: string[]; prgImage: ImageLayout } {
  const problem = oversize(board, spec, rom);
  if (problem) throw new InputError(`${rom.name} is too large for the board: ${problem}`);
  const capacity = board.capacity(spec);
  const notes = [rom.notes ?? [], submapperNote(board, rom) ?? []].flat();
  const ram = (kind: string, wantedBytes: number, limitBytes: number, holder = board.id): number => {
    if (wantedBytes > limitBytes) {
      const fitted = limitBytes > 0 ? sizeText(limitBytes) : "none";
      notes.push(`the header asks for ${sizeText(wantedBytes)} of ${kind} RAM; ${holder} takes ${fitted}`);
    }
    return wantedBytes && Math.min(powerOfTwo(wantedBytes), limitBytes);
  };

  const variant = board.variants?.[0].memories;
  // More ROM than the usual variant has would bring another's wiring, under which the fixed bank is not the last.
  const usual = variant && rom.prgRom.length <= variant.prgRomBytes ? variant : capacity;
  const prgRom = spread(rom.prgRom, usual.prgRomBytes, board.fixedPrgBytes);
  const contents: Contents = { "prg-rom": prgRom };
  const prgRamBytes = rom.vsSystem
    ? ram("PRG", Math.max(rom.prgRamBytes ?? 0, VS_RAM_BYTES), VS_RAM_BYTES, "the Vs. System")
    : ram("PRG", rom.prgRamBytes ?? board.defaultPrgRamBytes, capacity.prgRamBytes);
  const usualChrRamBytes = board.defaultChrRamBytes ?? 8 * KIB;
  const chr = { chrRomBytes: 0, chrRamBytes: 0 };
  if (rom.chrRom.length === 0) {
    chr.chrRamBytes = ram("CHR", rom.chrRamBytes ?? usualChrRamBytes, capacity.chrRamBytes);
    if (rom.chrRamBytes === 0) notes.push("the header declares neither CHR ROM nor CHR RAM, so none is fitted");
  } else if (capacity.chrRomBytes > 0 && !(board.prefersChrRam && rom.chrRamBytes)) {
    contents["chr-rom"] = spread(rom.chrRom, capacity.chrRomBytes, 0);
    chr.chrRomBytes = contents["chr-rom"].length;
    if (rom.chrRamBytes) notes.push(`the header asks for CHR RAM beside its CHR ROM; ${board.id} takes only the ROM`);
  } else {
    notes.push(
      `${board.id} ${capacity.chrRomBytes > 0 ? "gets" : "has"} only CHR RAM, which starts out holding the file's CHR ROM`,
    );
    const image = spread(rom.chrRom, capacity.chrRamBytes, 0);
    chr.chrRamBytes = Math.max(image.length, ram("CHR", rom.chrRamBytes || usualChrRamBytes, capacity.chrRamBytes));
    contents["chr-ram"] = repeated(image, chr.chrRamBytes);
  }

  if (rom.trainer && prgRamBytes >= rom.trainer.length) {
    contents["prg-ram"] = new Uint8Array(prgRamBytes);
    // A small RAM repeats through $6000-$7FFF.
    contents["prg-ram"].set(rom.trainer, TRAINER_OFFSET % prgRamBytes);
  } else if (rom.trainer) notes.push("the trainer is left out, since there is no RAM at $7000 to hold it");
  const leavesToMapper = rom.fourScreen && board.switchesFourScreens && !rom.vsSystem;
  if (leavesToMapper) notes.push(`the four-screen flag adds no RAM, since ${board.id} switches four screens itself`);
  // A variant that is named brings what an old header cannot say.
  const added: Partial<Fitting> = {
    ...(variant && {
      submapper: variant.submapper,
      busConflicts: variant.busConflicts,
      prgNvramBytes: Math.min(rom.prgNvramBytes ?? variant.prgNvramBytes ?? 0, prgRamBytes),
    }),
    ...submapperOf(board, rom)?.fitting,
    ...((rom.fourScreen || rom.vsSystem) && !leavesToMapper && { nametables: "four-screen" }),
    ...(rom.vsSystem && { prgRamBytes, prgRamInConsole: true }),
  };
  const fitting = { prgRomBytes: prgRom.length, prgRamBytes, ...chr, mirroring: rom.mirroring };
  const sizeBytes = rom.prgRom.length;
  const prgImage = { sizeBytes, spreadBytes: prgRom.length, tailBytes: Math.min(board.fixedPrgBytes, sizeBytes) };
  return { fitting: { ...fitting, ...added }, contents, notes, prgImage };
}

function powerOfTwo(sizeBytes: number): number {
  return 2 ** Math.ceil(Math.log2(sizeBytes));
}

export function repeated(image: Uint8Array, sizeBytes: number): Uint8Array {
  const bytes = new Uint8Array(sizeBytes);
  for (let at = 0; at < sizeBytes; at += image.length) bytes.set(image.subarray(0, sizeBytes - at), at);
  return bytes;
}

/**
 * An image as the contents of one chip. Assumed, for a size that no chip has: the image repeats through all that the
 * board addresses, so a bank number counts modulo the number of banks, but its end stays at the top, to boot from.
 */
function spread(image: Uint8Array, capacityBytes: number, fixedBytes: number): Uint8Array {
  if (image.length >= KIB && image.length === powerOfTwo(image.length)) return image;
  const bytes = repeated(image, capacityBytes);
  const tailBytes = Math.min(fixedBytes, image.length);
  bytes.set(image.subarray(image.length - tailBytes), capacityBytes - tailBytes);
  return bytes;
}

export function bankSizes(board: Board): NonNullable<Board["bankBytes"]> {
  return board.bankBytes ?? { prg: 8 * KIB, chr: KIB };
}
