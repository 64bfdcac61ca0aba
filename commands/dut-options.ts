/** The options that put a user's RTL in the mapper's place. */
import { InputError } from "../base/errors.js";

export interface DutOptions {
  /** Verilog or SystemVerilog files in the order of reading, VHDL files in any order, or one file of Yosys's JSON. */
  readonly dut?: readonly string[];
  /** Defaults to the only module that no other instantiates. */
  readonly top?: string;
  /** A pin file, or the name of a preset. */
  readonly pins?: string;
  /** Folders to look for included files in, after the including file's own. */
  readonly include?: readonly string[];
  /** `NAME` or `NAME=TEXT`. */
  readonly define?: readonly string[];
  /** `NAME=VALUE`, for the top module's parameters or generics. */
  readonly param?: readonly string[];
}

/** Whether `options` name a design. Throws if they describe one without naming it. */
export function namesDut(options: DutOptions): boolean {
  if (options.dut?.length) return true;
  const stray = (["top", "pins", "include", "define", "param"] as const).find((name) => options[name]?.length);
  if (stray) throw new InputError(`--${stray} describes your RTL; name its files with --dut`);
  return false;
}
