/** A user's circuit board, ready to take the cartridge's place. */

import { InputError, OscillationError } from "../../base/errors.js";
import type { Board, Standard } from "../../models/board.js";
import { hasBusConflicts } from "../../models/fitting.js";
import type { Block } from "../../netlist/hdl/index.js";
import type { Netlist } from "../../netlist/ir.js";
import { pal16l8, palGradeIn } from "../../netlist/parts/pal/pal16l8.js";
import type { CircuitBoard, Component } from "../../netlist/pcb/circuit-board.js";
import { plugIn } from "../../sim/socket.js";
import { withBankOrder } from "./bank-order.js";
import { boardCircuit } from "./circuit.js";
import { drivesAddressPhase, findFaults, loopFault, spareInputNotes, WiringError } from "./faults.js";
import { fittingNote, wiredCartridge, wiredFitting } from "./fitting.js";
import { type LogicChip, logicChip } from "./logic-chip.js";
import { type PartsFile, partsFileText } from "./parts-file.js";
import { nameOf } from "./reading.js";
import { type Survey, surveyBoard } from "./survey.js";

export interface PcbSources {
  /** For messages. */
  readonly name: string;
  readonly circuit: CircuitBoard;
  readonly parts?: PartsFile;
  /** What the board's PAL is programmed with. Default: the reference's own fuses. */
  readonly fuses?: Uint8Array;
  readonly palNs?: number;
}

export interface Pcb {
  readonly name: string;
  /** The reference, with the memories and the mirroring that the wiring gives. */
  readonly board: Board;
  /** The whole board as a block, and the same in the console's socket. */
  readonly chip: Block;
  readonly netlist: Netlist;
  /** For a board with bus conflicts: `netlist` without them. */
  fightless(): Netlist | undefined;
  /** Outputs that are not compared: a board's sound is analogue. */
  readonly unmapped: readonly string[];
  /** Sentences for the user, with everything that was assumed or left out. */
  readonly notes: readonly string[];
  /** Runs `simulate`, and throws a `WiringError` if the board's logic never settles. */
  settling<T>(simulate: () => T): T;
}

const PAL_PINS = 20;
const LISTED_QUESTIONS = 40;

function questionLines({ questions, guesses }: Survey, { parts }: PcbSources): string[] {
  const suggested = Object.fromEntries(questions.map(({ reference, suggestion }) => [reference, suggestion]));
  const more = questions.length - LISTED_QUESTIONS;
  return [
    ...questions.slice(0, LISTED_QUESTIONS).map(({ problem }) => `  ${problem}`),
    ...(more > 0 ? [`  And ${more} more.`] : []),
    "Save this as parts.json, correct it where our guess is not what you will fit, and add --parts parts.json:",
    partsFileText({ ...Object.fromEntries(guesses), ...parts?.parts, ...suggested }),
  ];
}

function checkMemories({ memories, unfitted }: Survey, name: string): void {
  const lacking = [
    ...(memories.some(({ role }) => role === "prg-rom") ? [] : ["PRG ROM"]),
    ...(memories.some(({ side }) => side === "ppu") ? [] : ["CHR ROM or RAM"]),
  ];
  if (lacking.length === 0) return;
  const absent = unfitted.filter(({ pins }) => pins.length >= 24).map(nameOf);
  const why = absent.length > 0 ? ` (marked "do not populate": ${absent.join(", ")})` : "";
  throw new InputError(`${name} has no ${lacking.join(" and no ")}${why}; give the chip's type in --parts`);
}

/** Throws a `WiringError` for faults that need no simulation, and an `InputError` for what the files leave open. */
export function importPcb(sources: PcbSources, standard: Standard): Pcb {
  const { name, circuit, parts, fuses, palNs } = sources;
  const { board: reference, spec } = standard;
  const palNotes: string[] = [];
  const programmed = fuses ?? reference.pal?.fuses();
  const pal = (component: Component): LogicChip => {
    if (!programmed) throw new InputError(`${nameOf(component)} is a PAL; give its JEDEC file or equations with --pal`);
    if (!fuses)
      palNotes.push(`${nameOf(component)} is taken to hold the PAL of ${reference.id}; --pal gives it yours.`);
    return logicChip(pal16l8(programmed, palNs ?? palGradeIn(component.value)), PAL_PINS, true);
  };
  const survey = surveyBoard(circuit, { fileName: name, parts, pal });
  const notes = [...palNotes, ...survey.notes, ...spareInputNotes(survey)];
  const faults = findFaults(survey);
  if (faults.length > 0) {
    const open = survey.questions.map(({ problem }) => `Still open, for --parts: ${problem}`);
    throw new WiringError(name, faults, [...notes, ...open.slice(0, LISTED_QUESTIONS)]);
  }
  if (survey.questions.length > 0) {
    throw new InputError([`${name} leaves some parts open:`, ...questionLines(survey, sources)].join("\n"));
  }
  if (!survey.hasPal && (fuses || palNs !== undefined)) {
    throw new InputError(`${fuses ? "--pal" : "--pal-ns"} has nothing to act on: ${name} has no PAL`);
  }
  checkMemories(survey, name);

  const settling = <T>(simulate: () => T): T => {
    try {
      return simulate();
    } catch (error) {
      const fault = error instanceof OscillationError && loopFault(survey);
      throw fault ? new WiringError(name, [fault], notes) : error;
    }
  };
  const cartridge = settling(() => wiredCartridge(survey, plugIn(boardCircuit(survey)), standard));
  const early = settling(() => drivesAddressPhase(survey, cartridge));
  if (early) throw new WiringError(name, [early], notes);
  const built = settling(() => wiredFitting(survey, cartridge));
  const ordered = settling(() => withBankOrder(survey, cartridge, standard, built));
  const chip = boardCircuit(ordered);
  const netlist = plugIn(chip);
  const { prgRomBytes, prgRamBytes, chrRomBytes, chrRamBytes } = built;
  const board = {
    ...reference,
    built,
    variants: undefined,
    capacity: () => ({ prgRomBytes, prgRamBytes, chrRomBytes, chrRamBytes }),
  };
  const unmapped = reference.sound?.channels ?? [];
  const fightless = (): Netlist | undefined =>
    hasBusConflicts(standard, built) ? plugIn(boardCircuit(ordered, true)) : undefined;
  return { name, board, chip, netlist, fightless, unmapped, settling, notes: [...notes, fittingNote({ board, spec })] };
}
