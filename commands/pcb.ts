/** The options that put a user's circuit board in the cartridge's place. */
import { InputError } from "../base/errors.js";
import type { FileUse } from "../base/host/command-files.js";
import type { Parts } from "../designs/pcb/parts-file.js";
import type { DutOptions } from "./dut-options.js";

export interface PcbOptions {
  /** A KiCad board (`.kicad_pcb`) or netlist (`.net`). */
  readonly pcb?: string;
  /** A parts file, or its `parts`: `{ U4: "39SF010", JP1: "closed" }`. */
  readonly parts?: string | Parts;
}

export function pcbFiles({ pcb, parts }: PcbOptions): FileUse[] {
  return [
    ["--pcb", pcb],
    ["--parts", typeof parts === "string" ? parts : undefined],
  ];
}

export function checkPcbOptions({ pcb, parts, dut, engine }: PcbOptions & DutOptions & { engine?: string }): void {
  if (pcb === undefined) {
    if (parts !== undefined) throw new InputError("--parts describes your circuit board; name its file with --pcb");
  } else if (dut?.length) throw new InputError("--pcb is a whole cartridge, so it leaves no place for --dut");
  else if (engine === "behavioural") {
    throw new InputError("the behavioural engine cannot run a circuit board; use compiled or timing");
  }
}
