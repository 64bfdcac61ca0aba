/** Tells a debug file that is for another ROM, or for another build of this one. */
import { instructionLength } from "../../sim/console/disassemble.js";
import type { Build } from "../../waves/label-files/label.js";
import type { Reporter } from "../reporter.js";

/** A few lines of `.res` or `.incbin` look like instructions, and a few bytes may have been patched after linking. */
const LEAST_MISFITS = 8;
const LEAST_SHARE = 0.1;

/** Warns if many of the lines are not as long as the instruction that the ROM has in their place. */
export function warnOfStaleLabels(
  path: string | undefined,
  build: Build | undefined,
  prgRom: Uint8Array,
  reporter: Reporter,
): void {
  const instructions = build?.instructions ?? [];
  const misfits = instructions.filter(
    ({ romOffset, sizeBytes }) => prgRom[romOffset] === undefined || instructionLength(prgRom[romOffset]) !== sizeBytes,
  ).length;
  if (misfits < Math.max(LEAST_MISFITS, LEAST_SHARE * instructions.length)) return;
  reporter.warn?.(
    `${path} seems to be for another ROM or another build: ${misfits} of ${instructions.length} instructions are not where it says. Routines and source lines may be wrong. A bank that was linked alone looks like this too: ld65 must have written the whole PRG ROM`,
  );
}
