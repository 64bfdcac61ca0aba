/** The declarations that open a VCD file (IEEE 1364, clause 18). */
import { declaredName, type Scope, scopeTree, variableType, versionWords } from "../declarations.js";
import { plainText, type WaveSignal } from "../signals.js";

/** Printable ASCII but for `#` and `$`, which lax readers take for a time or a keyword. */
const ID_CHARACTERS = Array.from({ length: 94 }, (_, index) => String.fromCharCode(33 + index))
  .filter((character) => !"#$".includes(character))
  .join("");

export function identifierCode(index: number): string {
  const base = ID_CHARACTERS.length;
  return (index < base ? "" : identifierCode(Math.floor(index / base) - 1)) + ID_CHARACTERS[index % base];
}

/** Only `$end` can close a section early. */
function section(keyword: string, text: string): string {
  return `$${keyword} ${text.replaceAll("$end", "$ end")} $end\n`;
}

export function vcdComment(text: string): string {
  return section("comment", plainText(text).slice(0, 1000));
}

/** The names must be plain already. There is no date, so that the same run always gives the same bytes. */
export function vcdHeader(signals: readonly WaveSignal[], codes: ReadonlyMap<number, string>, title?: string): string {
  const variable = (signal: WaveSignal): string => {
    const widthBits = signal.format === "real" ? 64 : signal.widthBits;
    return `$var ${variableType(signal)} ${widthBits} ${codes.get(signal.channel)} ${declaredName(signal)} $end\n`;
  };
  const declare = (scope: Scope): string =>
    scope.signals.map(variable).join("") +
    [...scope.scopes].map(([name, inner]) => `$scope module ${name} $end\n${declare(inner)}$upscope $end\n`).join("");
  const comment = title ? vcdComment(title) : "";
  const version = section("version", versionWords(signals, title));
  return `${version}${comment}$timescale 1ps $end\n${declare(scopeTree(signals))}$enddefinitions $end\n`;
}
