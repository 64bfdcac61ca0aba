/**
 * Reads Verilog and SystemVerilog by running Yosys, with whichever of its frontends takes the design.
 *
 * If neither takes the whole design, the modules that `read_slang` refuses go to `read_verilog`.
 */
import { InputError } from "../../base/errors.js";
import { quoted } from "../../base/format.js";
import type { ReadDesign } from "../../netlist/yosys/simulated.js";
import { attempt, yosys } from "./attempt.js";
import { type Frontend, IDENTIFIER, parameterValue, type VerilogSources } from "./read-commands.js";
import { linesOf, type ModuleText, onlyNeeded, type SourceFile, scanModules } from "./verilog-text.js";

export type { ReadDesign, VerilogSources };

type Reader = Frontend["reader"];

/** The ways to read `files`, the likeliest first. Yosys is asked whether it has `read_slang` only when that is next. */
function* readers(files: readonly SourceFile[]): Generator<Reader> {
  const plain = files.map(({ path }) => /\.v$/i.test(path));
  const builtIn: Reader[] = plain.includes(true) ? ["sv", "plain"] : ["sv"];
  if (!plain.includes(false)) yield* builtIn;
  if (yosys(["-p", "help read_slang"]).output.includes("--single-unit")) yield "slang";
  if (plain.includes(false)) yield* builtIn;
}

/** The modules in which `read_slang` found errors. */
function refusedModules(files: readonly SourceFile[], refusal: string): string[] {
  const errors = [...refusal.matchAll(/^(.*):(\d+):\d+: error:/gm)];
  const refused = scanModules(files).filter((module) => {
    const [first, last] = linesOf(module);
    return errors.some(([, path, line]) => path === module.file.path && Number(line) >= first && Number(line) <= last);
  });
  return refused.map(({ name }) => name);
}

/** Reads the modules that `read_slang` refuses with `read_verilog`, and the others with `read_slang`. */
function attemptWithBoth(sources: VerilogSources, slangRefusal: string): ReadDesign | undefined {
  const handedOver: string[] = [];
  let result: ReadDesign | string = slangRefusal;
  while (typeof result === "string") {
    const more = refusedModules(sources.files, result).filter((name) => !handedOver.includes(name));
    handedOver.push(...more);
    const isWhole = handedOver.length === scanModules(sources.files).length || handedOver.includes(sources.top ?? "");
    if (more.length === 0 || isWhole) return undefined;
    result = attempt(sources, { reader: "slang", handedOver });
  }
  return result;
}

/** The design, or each reader's reason for refusing it. */
function attemptAll(sources: VerilogSources): ReadDesign | Map<Reader, string> {
  const refusals = new Map<Reader, string>();
  for (const reader of readers(sources.files)) {
    const result = attempt(sources, { reader });
    if (typeof result !== "string") return result;
    refusals.set(reader, result);
  }
  return attemptWithBoth(sources, refusals.get("slang") ?? "") ?? refusals;
}

function refusalError({ files, top }: VerilogSources, refusals: ReadonlyMap<Reader, string>): InputError {
  const names = scanModules(files).map(({ name }) => name);
  const [[firstReader, first]] = refusals;
  if (top !== undefined && !names.includes(top) && first.includes(top)) {
    return new InputError(`the design has no module ${top}; give --top one of: ${names.join(", ")}`);
  }
  // The other frontend may have got further.
  const second = refusals.get(firstReader === "slang" ? "sv" : "slang");
  const needsSlang = !refusals.has("slang") && files.some(({ path }) => /\.sv$/i.test(path)) && !first.includes("0.69");
  const hints = [
    second && `With ${firstReader === "slang" ? "read_verilog" : "read_slang"}:\n${second}`,
    top === undefined &&
      names.length > 1 &&
      "With --top, modules that it does not need are left out if Yosys refuses them.",
    needsSlang &&
      "Yosys 0.69, which conda-forge has, reads more SystemVerilog, such as unpacked structures and '{...}.",
  ];
  return new InputError(["Yosys could not read the design:", first, ...hints.filter(Boolean)].join("\n"));
}

/** A macro or an included file may declare a name that the module's own text lacks. */
function mayDeclare({ file, start, end, words }: ModuleText, name: string): boolean {
  return name.split("$").every((word) => words.has(word)) || file.text.slice(start, end).includes("`");
}

export function readVerilog(sources: VerilogSources): ReadDesign {
  const { files, top, parameters = [] } = sources;
  if (top !== undefined && !IDENTIFIER.test(top)) throw new InputError(`--top ${quoted(top)} is not a module's name`);
  if (top === undefined && parameters.length > 0) {
    return readVerilog({ ...sources, top: readVerilog({ ...sources, parameters: [] }).design.name });
  }
  // read_slang passes over a parameter that the module lacks.
  const module = scanModules(files).find(({ name }) => name === top);
  for (const [name] of parameters.map(parameterValue)) {
    if (!module || mayDeclare(module, name)) continue;
    throw new InputError(`${module.file.path}:${linesOf(module)[0]}: ${top} has no parameter ${name}`);
  }
  const whole = attemptAll(sources);
  if ("design" in whole) return whole;
  // A file often holds several mappers, and Yosys may stumble over one that is not wanted.
  const { files: needed, leftOut } = onlyNeeded(files, top ?? "");
  const trimmed = leftOut.length > 0 ? attemptAll({ ...sources, files: needed }) : whole;
  if (!("design" in trimmed)) throw refusalError(sources, trimmed);
  const note = `Yosys could read ${top} only with these other modules left out: ${leftOut.join(", ")}`;
  return { ...trimmed, warnings: [note, ...trimmed.warnings] };
}
