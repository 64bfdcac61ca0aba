/** Reads the RTL of `--dut`. It stands apart from its options, so that a run without any need not load it. */

import { InputError } from "../base/errors.js";
import { noteInput } from "../base/host/command-files.js";
import { readText } from "../base/host/files.js";
import { noteMentionedFiles } from "../base/host/mentioned-files.js";
import { dirname, pathKind } from "../base/host/paths.js";
import { type Dut, importDut } from "../designs/dut.js";
import { type PinFile, parsePinFile, presetPins } from "../designs/pins/pin-file.js";
import { findPreset, PRESET_NAMES } from "../designs/pins/presets/index.js";
import type { Spec } from "../models/behaviour.js";
import type { Board } from "../models/board.js";
import { type DutOptions, namesDut } from "./dut-options.js";

function loadPins(given: string): PinFile {
  const preset = findPreset(given);
  if (preset) return presetPins(preset);
  if (!pathKind(given) && /^[\w-]+$/.test(given)) {
    throw new InputError(`--pins ${given} is neither a file nor a preset; the presets are ${PRESET_NAMES.join(", ")}`);
  }
  return parsePinFile(readText(given), given);
}

/** The design that `options` name, fitted to `board`; undefined if they name none. */
export function loadDut(options: DutOptions, board: Board, spec: Spec): Dut | undefined {
  const { dut = [], top, pins, include: includes, define: defines, param: parameters } = options;
  if (!namesDut(options)) return undefined;
  for (const path of dut) noteInput(path, "--dut");
  noteMentionedFiles(dut, /`include|`define|\$readmem|\bparameter\b/, [
    ...dut.map((path) => dirname(path)),
    ...(includes ?? []),
    ".",
  ]);
  const files = dut.map((path) => ({ path, text: readText(path) }));
  const wiring = pins === undefined ? undefined : loadPins(pins);
  return importDut({ files, top, includes, defines, parameters, pins: wiring }, board, spec);
}
