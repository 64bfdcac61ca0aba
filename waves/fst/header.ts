/** The block that opens an FST. */
import { block, real, uint64 } from "./bytes.js";

export interface HeaderFields {
  readonly firstPs: number;
  readonly lastPs: number;
  readonly scopeCount: number;
  /** Every name, and those of them that are not another name of an earlier one. */
  readonly nameCount: number;
  readonly variableCount: number;
  /** Of value changes. */
  readonly blockCount: number;
  readonly version: string;
}

const TIMESCALE_EXPONENT = -12;
const VERSION_BYTES = 128;
/** The date, the language (0 is Verilog) and the time of 0. With no date, the same run always gives the same bytes. */
const BLANK_BYTES = 128;

export function headerBlock(fields: HeaderFields): Uint8Array {
  const version = Buffer.alloc(VERSION_BYTES);
  version.write(fields.version, "latin1");
  const writerMemoryBytes = 0;
  return block("header", [
    ...[fields.firstPs, fields.lastPs].map(uint64),
    real(Math.E),
    ...[writerMemoryBytes, fields.scopeCount, fields.nameCount, fields.variableCount, fields.blockCount].map(uint64),
    Uint8Array.of(TIMESCALE_EXPONENT),
    version,
    new Uint8Array(BLANK_BYTES),
  ]);
}
