/** The block of an FST that names its scopes and signals, and so gives each variable its number. */
import { gzipMember } from "../../base/host/gzip.js";
import { declaredName, type Scope, scopeTree, variableType } from "../declarations.js";
import { plainText, type WaveSignal } from "../signals.js";
import { block, uint64, varint } from "./bytes.js";

const TAGS = { real: 3, reg: 5, wire: 16, attribute: 252, scope: 254, upscope: 255 } as const;
const MODULE = 0;
const NO_DIRECTION = 0;
/** An attribute's type and subtype. */
const COMMENT = [0, 0];
const NAME_CHARACTERS = 511;

export interface Hierarchy {
  readonly block: Uint8Array;
  readonly scopeCount: number;
  /** The first signal of each channel, in the order of their numbers in the file. */
  readonly variables: readonly WaveSignal[];
}

function name(text: string): Uint8Array {
  return Buffer.from(`${text.slice(0, NAME_CHARACTERS)}\0`, "latin1");
}

/** The names must be plain already. */
export function hierarchy(signals: readonly WaveSignal[], title?: string): Hierarchy {
  const pieces: Uint8Array[] = [];
  const variables: WaveSignal[] = [];
  /** By channel, from 1. */
  const numbers = new Map<number, number>();
  let scopeCount = 0;
  const declare = (scope: Scope): void => {
    for (const signal of scope.signals) {
      const type = variableType(signal);
      const aliasOf = numbers.get(signal.channel) ?? 0;
      if (aliasOf === 0) numbers.set(signal.channel, variables.push(signal));
      // A real's length is in bytes.
      const length = type === "real" ? 8 : signal.widthBits;
      pieces.push(Uint8Array.of(TAGS[type], NO_DIRECTION), name(declaredName(signal)), varint(length), varint(aliasOf));
    }
    for (const [scopeName, inner] of scope.scopes) {
      scopeCount++;
      pieces.push(Uint8Array.of(TAGS.scope, MODULE), name(scopeName), name(""));
      declare(inner);
      pieces.push(Uint8Array.of(TAGS.upscope));
    }
  };
  // A converter puts the comment into a VCD as it stands.
  const comment = title && plainText(title).replaceAll("$end", "$ end");
  if (comment) pieces.push(Uint8Array.of(TAGS.attribute, ...COMMENT), name(comment), varint(0));
  declare(scopeTree(signals));
  const bytes = Buffer.concat(pieces);
  return { block: block("hierarchy", [uint64(bytes.length), gzipMember(bytes)]), scopeCount, variables };
}
