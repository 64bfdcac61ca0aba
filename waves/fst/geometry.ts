/** The block of an FST that gives each variable's width, so that values can be read without the hierarchy. */
import type { WaveSignal } from "../signals.js";
import { block, shrunk, uint64, varint } from "./bytes.js";

export function geometryBlock(variables: readonly WaveSignal[]): Uint8Array {
  const widths = Buffer.concat(variables.map(({ format, widthBits }) => varint(format === "real" ? 0 : widthBits)));
  return block("geometry", [uint64(widths.length), uint64(variables.length), shrunk(widths)]);
}
