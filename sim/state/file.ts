/** A saved state as a file: JSON with a version and a checksum. docs/states.md describes it. */
import { crc32 } from "../../base/crc32.js";
import { decodeText, latin1 } from "../../base/text.js";
import { Section, StateError, type Values } from "./section.js";

const FORMAT = "cartscope state";
const STATE_VERSION = 1;

/** The CRC-32 of the values as JSON without spaces, so that line ends and indenting do not matter. */
export function checksumOf(values: unknown): string {
  return crc32(new TextEncoder().encode(JSON.stringify(values)));
}

export function encodeState(state: Values): Uint8Array {
  const file = { format: FORMAT, version: STATE_VERSION, checksum: checksumOf(state), state };
  return new TextEncoder().encode(`${JSON.stringify(file, undefined, 1)}\n`);
}

export function decodeState(bytes: Uint8Array, name: string): Section {
  let text = "";
  let file: Values | undefined;
  try {
    text = decodeText(bytes, name);
    file = JSON.parse(text);
  } catch {
    const start = text || latin1(bytes.subarray(0, 100));
    if (start.slice(0, 100).includes(FORMAT)) throw new StateError(`${name} is damaged: it is cut short or garbled`);
  }
  if (file?.format !== FORMAT) {
    const what = bytes.length === 0 ? "is empty" : "is not a cartscope state, or is damaged";
    throw new StateError(`${name} ${what}; --save-state writes one`);
  }
  const top = new Section(file, name);
  const version = top.integer("version", 1);
  if (version > STATE_VERSION) {
    throw new StateError(
      `${name} is a state of version ${version}, and this cartscope reads up to version ${STATE_VERSION}; use a later release`,
    );
  }
  top.section("state");
  if (top.text("checksum") !== checksumOf(file.state)) {
    throw new StateError(`${name} is damaged: its checksum does not match its contents`);
  }
  return new Section(file.state as Values, name);
}
