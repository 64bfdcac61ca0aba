/** The reference with a board's own memories and mirroring, and a ROM in those memories. */
import { InputError } from "../../base/errors.js";
import { listed, sizeText } from "../../base/format.js";
import { type CartridgePlan, createCartridge } from "../../models/assemble.js";
import type { Fitting } from "../../models/behaviour.js";
import type { Board, Standard } from "../../models/board.js";
import { boards } from "../../models/boards.js";
import {
  fitRom,
  hasBusConflicts,
  largestFitting,
  memorySizes,
  numberedContents,
  repeated,
} from "../../models/fitting.js";
import type { Rom } from "../../models/ines.js";
import { type MemoryRole, type Netlist, roleName } from "../../netlist/ir.js";
import type { Cartridge } from "../../sim/cartridge.js";
import type { BoardMemory } from "./memories.js";
import type { Survey } from "./survey.js";

const CAPACITY_OF = {
  "prg-rom": "prgRomBytes",
  "prg-ram": "prgRamBytes",
  "chr-rom": "chrRomBytes",
  "chr-ram": "chrRamBytes",
} as const;

/** A memory that the reference could not address is no fault of the board, but the wrong reference. */
function checkCapacity({ memories, nets }: Survey, { board, spec }: Standard): void {
  const wiredBytes = ({ component, address }: BoardMemory): number =>
    2 ** address.filter((pad) => pad !== undefined && nets.at(component, pad).steady === undefined).length;
  const limitBytes = (of: Board, { role }: BoardMemory): number => of.capacity(spec)[CAPACITY_OF[role]];
  const large = memories.find((memory) => wiredBytes(memory) > limitBytes(board, memory));
  if (!large) return;
  const roomy = boards.filter((other) => memories.every((memory) => wiredBytes(memory) <= limitBytes(other, memory)));
  const limit = limitBytes(board, large);
  throw new InputError(
    `${large.component.reference} is wired as ${sizeText(wiredBytes(large))} of ${roleName(large.role)}, and ${board.id} ` +
      `takes ${limit > 0 ? sizeText(limit) : "none"}; ` +
      (roomy.length > 0
        ? `check the jumpers, or name a board with room for it: ${listed(
            roomy.map(({ id }) => id),
            "or",
          )}`
        : "no board of ours takes these memories"),
  );
}

function wiredSizes(survey: Survey): Fitting {
  const sizes = { prgRomBytes: 0, prgRamBytes: 0, chrRomBytes: 0, chrRamBytes: 0 };
  for (const { role, address } of survey.memories) sizes[CAPACITY_OF[role]] = 2 ** address.length;
  return { ...sizes, mirroring: "vertical" };
}

/** The board on its own, to try things out on. */
export function wiredCartridge(survey: Survey, netlist: Netlist, standard: Standard): Cartridge {
  checkCapacity(survey, standard);
  return createCartridge({ board: standard.board, netlist, fitting: wiredSizes(survey) });
}

/** The sizes come from the wiring. The mirroring and any bus conflict are tried out, since gates may be in their way. */
export function wiredFitting(survey: Survey, cartridge: Cartridge): Fitting {
  const ciramA10 = cartridge.probe("connector.ciram_a10");
  const [at2400, at2800] = [0x2400, 0x2800].map((address) => {
    cartridge.ppuDrive(address, 0);
    return ciramA10();
  });
  cartridge.cpuAddress(0x7fff, 0);
  cartridge.m2Rise(1);
  const busConflicts = cartridge.accesses("cpu").some(({ memory }) => memory === "prg-rom");
  return { ...wiredSizes(survey), mirroring: at2800 > at2400 ? "horizontal" : "vertical", busConflicts };
}

/** What the reference is given, as far as its model takes notice. */
export function fittingNote({ board, spec }: Standard): string {
  const fitting = largestFitting(board, spec);
  const memories = Object.entries(CAPACITY_OF).flatMap(([role, size]) =>
    fitting[size] > 0 ? `${sizeText(fitting[size])} of ${roleName(role as MemoryRole)}` : [],
  );
  const mayConflict = hasBusConflicts({ board, spec }, { ...fitting, busConflicts: true });
  const choices = [
    ...(hasMirroringPad({ board, spec }) ? [`${fitting.mirroring} mirroring`] : []),
    ...(mayConflict ? [hasBusConflicts({ board, spec }, fitting) ? "bus conflicts" : "no bus conflicts"] : []),
  ];
  return `From the wiring, ${board.id} is fitted with ${listed([...memories, ...choices])}.`;
}

function hasMirroringPad({ board, spec }: Standard): boolean {
  const [vertical, horizontal] = (["vertical", "horizontal"] as const).map((mirroring) => {
    const fitting = { ...largestFitting(board, spec), mirroring };
    return board.behaviour.create({ spec, fitting, powerUp: () => 0 }).ppuTarget(0x2400, false)?.address;
  });
  return vertical !== horizontal;
}

/** `board` has its `built` fitting. An image that is smaller than its chip is repeated, as one would program it. */
export function planAsBuilt(standard: Standard, name: string, rom?: Rom): CartridgePlan {
  const { board, spec } = standard;
  const fitting = largestFitting(board, spec);
  if (!rom) return { board, spec, fitting, contents: numberedContents(board, fitting), notes: [] };
  if (rom.vsSystem) throw new InputError(`${rom.name} is for the Vs. System, which has no slot for ${name}`);
  if (rom.chrRom.length === 0 && fitting.chrRamBytes === 0) {
    throw new InputError(`${rom.name} needs CHR RAM, and ${name} has CHR ROM`);
  }
  const asked = fitRom({ ...board, id: name, defaultPrgRamBytes: 0 }, spec, rom);
  const sizes = memorySizes(fitting);
  const images = Object.entries(asked.contents).flatMap(([role, image]) =>
    sizes[role as MemoryRole] > 0 ? [[role, repeated(image, sizes[role as MemoryRole])]] : [],
  );
  const fourScreen = asked.fitting.nametables
    ? [`the header asks for four-screen RAM, which ${name} does not add`]
    : [];
  const crossed = hasMirroringPad(standard) && rom.mirroring !== fitting.mirroring;
  const notes = crossed
    ? [`the header asks for ${rom.mirroring} mirroring; ${name} is wired for ${fitting.mirroring}`]
    : [];
  return {
    board,
    spec,
    fitting,
    contents: Object.fromEntries(images),
    prgImage: asked.prgImage,
    notes: [...asked.notes, ...notes, ...fourScreen],
  };
}
