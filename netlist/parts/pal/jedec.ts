/**
 * JEDEC fuse files for the PAL16L8 and the GAL16V8.
 *
 * These are allowed for: fuses in hex (`K` fields) and no fuse count, as from PALASM 1; no STX and ETX, as in some
 * programmers' read-outs; a transmission checksum of five digits, as from early GALasm; asterisks and bytes above $7F
 * in the header; line ends that were converted, and a header converted between Latin-1 and UTF-8.
 */

import { InputError } from "../../../base/errors.js";
import { hex } from "../../../base/format.js";
import { latin1 } from "../../../base/text.js";
import { PAL_COLUMNS, PAL_ROWS } from "./fuses.js";
import { asGal, asPal, fuseProblem, GAL, whyNoPal } from "./gal16v8.js";
import { type Refuse, readFields } from "./jedec-fields.js";

export type PalDevice = "PAL16L8" | "GAL16V8";

/** A fuse file is a few kilobytes, unless it also carries test vectors. */
export const MAX_JEDEC_BYTES = 1024 * 1024;

const STX = "\x02";
const ETX = "\x03";

function hex4(value: number): string {
  return hex(value, 4).slice(1);
}

/** The sum of the fuses, packed into bytes with fuse 0 in bit 0. */
function fuseChecksum(fuses: Uint8Array): number {
  return fuses.reduce((sum, fuse, number) => sum + (fuse << (number & 7)), 0) & 0xffff;
}

/** Writers count a byte above $7F as it is, without its top bit as jedutil does, or as a signed `char` of C. */
const BYTE_VALUES: readonly ((byte: number) => number)[] = [
  (byte) => byte,
  (byte) => byte & 0x7f,
  (byte) => (byte << 24) >> 24,
];

/** `body` has one character for each byte from STX to ETX. */
function transmissionChecksum(body: string, byteValue = BYTE_VALUES[0]): number {
  let sum = 0;
  for (let at = 0; at < body.length; at++) sum += byteValue(body.charCodeAt(at));
  return sum & 0xffff;
}

/** The text of a fuse file with both checksums. Write it as it is, since the second one covers its line ends. */
export function writeJedec(given: Uint8Array, device: PalDevice = "PAL16L8", title = "cartscope"): string {
  const why = device === "PAL16L8" && whyNoPal(given);
  if (why) throw new InputError(`this design needs a GAL16V8, since ${why}; write it with --gal`);
  const fuses = device === "GAL16V8" ? asGal(given) : asPal(given);
  const starts = Array.from({ length: PAL_ROWS }, (_, row) => row * PAL_COLUMNS);
  starts.push(...Object.values(GAL).filter((start) => start <= fuses.length));
  const rows = starts.slice(0, -1).map((start, index) => {
    return `L${String(start).padStart(4, "0")} ${fuses.subarray(start, starts[index + 1]).join("")}`;
  });
  const heading = `${title.replace(/[^ -)+-~]/g, "?")}\nDevice: ${device}\n`;
  const fields = [heading, "QP20", `QF${fuses.length}`, "G0", "F0", ...rows, `C${hex4(fuseChecksum(fuses))}`];
  const body = `${STX}${fields.join("*\n")}*\n${ETX}`;
  return `${body}${hex4(transmissionChecksum(body))}\n`;
}

/** The fuses in a file for either device: a PAL16L8's 2,048 wherever one would do, and otherwise a GAL16V8's 2,194. */
export function readJedec(bytes: Uint8Array, fileName: string): Uint8Array {
  const refuse = (problem: string): never => {
    throw new InputError(`${fileName}: ${problem}`);
  };
  if (bytes.length > MAX_JEDEC_BYTES) refuse(`over ${MAX_JEDEC_BYTES} bytes is too large for a PAL's fuse file`);
  const fuses = isPackedFuses(bytes) ? unpacked(bytes) : readText(latin1(bytes), refuse);
  const problem = fuseProblem(fuses);
  if (problem) refuse(problem);
  return whyNoPal(fuses) ? fuses : asPal(fuses);
}

const packedCount = (bytes: Uint8Array): number => bytes.subarray(0, 4).reduce((count, byte) => count * 256 + byte, 0);

/** Whether it is jedutil's binary form: the count in four bytes from the top, and then the fuses as for the checksum. */
export function isPackedFuses(bytes: Uint8Array): boolean {
  return bytes.length === 4 + Math.ceil(packedCount(bytes) / 8);
}

function unpacked(bytes: Uint8Array): Uint8Array {
  return Uint8Array.from({ length: packedCount(bytes) }, (_, fuse) => (bytes[4 + (fuse >> 3)] >> (fuse & 7)) & 1);
}

/** Some programmers' read-outs have no STX and ETX, and text that is pasted loses them. */
function readText(text: string, refuse: Refuse): Uint8Array {
  const start = text.indexOf(STX);
  const end = text.indexOf(ETX, start);
  if (start >= 0 && end < 0 && !/\*\s*C\s*[0-9a-f]{4}\s*\*/i.test(text)) {
    refuse("the file is cut short: it has no ETX byte ($03) after its fields");
  }
  // Without its ETX, the transmission checksum would pass for a field.
  const inner = end < 0 ? text.slice(start + 1).replace(/\*\s*[0-9a-f]{4}\s*$/i, "*") : text.slice(start + 1, end);
  const { fuses, stated } = readFields(inner, refuse);
  const actual = fuseChecksum(fuses);
  if (stated && stated !== actual) {
    refuse(`the fuse checksum is ${hex4(stated)} but the fuses add up to ${hex4(actual)}; compile the file again`);
  }
  if (start >= 0 && end >= 0) checkTransmission(text.slice(start, end + 1), text.slice(end + 1).trim(), actual, refuse);
  return fuses;
}

function checkTransmission(body: string, sent: string, fuseSum: number, refuse: Refuse): void {
  const digits = /^[0-9a-f]{4,8}/i.exec(sent)?.[0];
  if (!digits && /^\w/.test(sent)) refuse("the transmission checksum after ETX must be four hex digits, or 0000");
  if (!digits || /^0{4}/.test(digits)) return;
  // Early versions of GALasm do not cut the sum down to 16 bits.
  const stated = [digits.slice(-4), digits.slice(0, 4)].map((four) => Number.parseInt(four, 16));
  const matches = (form: string): boolean =>
    BYTE_VALUES.some((byteValue) => stated.includes(transmissionChecksum(form, byteValue)));
  if (earlierForms(body, fuseSum).some(matches)) return;
  refuse(
    `the transmission checksum is ${hex4(stated[0])} but the bytes add up to ${hex4(transmissionChecksum(body))}; ` +
      "if the file was edited on purpose, put 0000 after its ETX",
  );
}

/** What `body` may have been before an editor changed its line ends, its encoding or its checksum's spelling. */
function earlierForms(body: string, checksum: number): string[] {
  const respelt = body.replace(/(\*\s*)C\s*[0-9a-f]{4}(?=\s*\*)/i, `$1C${hex4(checksum)}`);
  const fromUtf8 = body.replace(/[\xc2\xc3][\x80-\xbf]/g, (pair) =>
    String.fromCharCode(((pair.charCodeAt(0) & 3) << 6) | (pair.charCodeAt(1) & 0x3f)),
  );
  const toUtf8 = latin1(new TextEncoder().encode(body));
  return [...new Set([body, respelt, fromUtf8, toUtf8])].flatMap((form) => {
    const lines = form.split(/\r{0,2}\n|\r/);
    // PALASM 1 starts each line with a blank for Fortran's printer, and leaves it out of the sum.
    const layouts = [lines, lines.map((line) => line.trimEnd()), lines.map((line) => line.trim())];
    return [form, ...["\n", "\r\n"].flatMap((end) => layouts.map((layout) => layout.join(end)))];
  });
}
