/**
 * Yosys's errors, each with a file and a line.
 *
 * Where Yosys gives no line, the line is that of a name in its message, or else that of the top module.
 */
import { allNodes, placeOf, type Syntax } from "./syntax-tree.js";
import { type SourceFile, withoutComments } from "./verilog-text.js";

const MAX_MESSAGE_LINES = 16;

/** One of our names for a file or a folder, or the way out of our folder, with a line that is not 0. */
const PLACE = /(?:cartscope_\d+(?:\.sv|\/[^:\n]*)|\.\.\/[^:\n]*):[1-9]\d*/;

/** What is known of the design when Yosys stops. */
export interface Context {
  readonly files: readonly SourceFile[];
  /** A parser for each module that Yosys has dumped. */
  readonly modules: ReadonlyMap<string, () => Syntax>;
  /** The place to name if there is no better. */
  readonly otherwise: string;
}

/** The first line that has `text` in it. */
function lineWith(text: string, files: readonly SourceFile[]): string | undefined {
  const file = files.find((source) => source.text.includes(text));
  return file && `${file.path}:${file.text.slice(0, file.text.indexOf(text)).split("\n").length}`;
}

/** An `ifdef` that is never closed. The preprocessor gives no file for it. */
function openConditional(files: readonly SourceFile[]): string | undefined {
  for (const { path, text } of files) {
    const open: number[] = [];
    for (const [index, line] of withoutComments(text).split("\n").entries()) {
      for (const [word] of line.matchAll(/`(?:ifn?def|endif)\b/g)) {
        if (word === "`endif") open.pop();
        else open.push(index + 1);
      }
    }
    if (open.length > 0) return `${path}:${open.at(-1)}`;
  }
  return undefined;
}

/** The line of a thing that `message` names: a file, or a name that comes as `\name`, `module.name` or in quotes. */
function namedPlace(message: string, { files, modules }: Context): string | undefined {
  if (message.includes("preprocessor conditional")) return openConditional(files);
  const file = /open (?:include )?file `([^'`]+)/.exec(message)?.[1];
  if (file) return lineWith(`"${file}"`, files);
  const names = [...message.matchAll(/[\\`'.]([A-Za-z_][\w$]*)/g)].map(([, name]) => name);
  const mentioned = names.filter((name) => modules.has(name));
  const trees = [...new Set([...mentioned, ...modules.keys()])].map((name) => (modules.get(name) as () => Syntax)());
  const nodes = trees.flatMap((tree) => allNodes(tree)).filter(({ line }) => line > 0);
  const wanted = [...names.filter((name) => !modules.has(name)), ...mentioned];
  const node = wanted.map((name) => nodes.find((found) => found.name === name)).find((found) => found);
  return node ? placeOf(node) : names.map((name) => lineWith(`\`${name}`, files)).find((found) => found);
}

/** What Yosys says of a failure, without its running commentary. If it gives no line, we find one by the names in it. */
export function failure(log: string, context: Context): string {
  const lines = log.split(/\r?\n/);
  const first = lines.findIndex((line) => /\berror:/i.test(line));
  const said = lines.slice(first < 0 ? -5 : first).filter((line) => !/^\s*$|^Build failed|see full log/.test(line));
  const message = [...new Set(said)].slice(0, MAX_MESSAGE_LINES).join("\n");
  if (PLACE.exec(message)?.index === 0) return message;
  const bare = message.replace(/^\S*:0: /, "");
  const place = PLACE.exec(bare)?.[0] ?? namedPlace(bare, context) ?? context.otherwise;
  return `${place}: ${bare || "Yosys stopped without a reason"}`;
}

/** `read_verilog` takes a name with a dot that it cannot place for a new wire, and would build the wrong thing. */
export function misplacedName(log: string): string | undefined {
  const line = /^.*Identifier `\\\w+(?:\[\d+\])?\.\S+' is implicitly declared.*$/m.exec(log)?.[0];
  return line && `${line}\nread_verilog cannot follow this name; read_slang, in Yosys 0.69, can`;
}
