/** The little that we need to know of Verilog as text. Yosys does the real reading. */

export interface SourceFile {
  /** As the user gave it. Messages show it, and its folder is searched for includes. */
  readonly path: string;
  readonly text: string;
}

export interface ModuleText {
  readonly name: string;
  readonly file: SourceFile;
  readonly start: number;
  readonly end: number;
  /** Every identifier in it. */
  readonly words: ReadonlySet<string>;
}

const COMMENT_OR_STRING = /\/\/[^\n]*|\/\*[\s\S]*?(?:\*\/|$)|"[^"\n]*"/g;

/** `text` as spaces on the same lines. */
export function blank(text: string): string {
  return text.replace(/[^\n]/g, " ");
}

export function withoutComments(text: string): string {
  return text.replace(COMMENT_OR_STRING, blank);
}

export function scanModules(files: readonly SourceFile[]): ModuleText[] {
  return files.flatMap((file) => {
    const text = withoutComments(file.text);
    const modules: ModuleText[] = [];
    let opening: RegExpExecArray | undefined;
    for (const found of text.matchAll(/\bmodule\s+(?:automatic\s+)?(\w+)|\bendmodule\b(?:[ \t]*:[ \t]*\w+)?/g)) {
      if (found[1]) opening ??= found;
      else if (opening) {
        const [start, end] = [opening.index, found.index + found[0].length];
        modules.push({ name: opening[1], file, start, end, words: new Set(text.slice(start, end).match(/\w+/g)) });
        opening = undefined;
      }
    }
    return modules;
  });
}

/** A compiler directive that acts on what follows it, with the lines that it runs on to. */
const DIRECTIVE = /`(?:define\b(?:\\\r?\n|[^\n])*|(?:ifdef|ifndef|elsif|undef)\s+\w+|else\b|endif\b)/g;

/** `text` with nothing left but its macros. */
function onlyDirectives(text: string): string {
  const code = withoutComments(text);
  let kept = "";
  for (const { index, 0: directive } of code.matchAll(DIRECTIVE)) {
    const whole = text.slice(index, index + directive.length);
    kept += blank(text.slice(kept.length, index)) + (whole.includes("/*") ? directive : whole);
  }
  return kept + blank(text.slice(kept.length));
}

/** The modules named in `tops`, and all that they may instantiate. */
function modulesUnder(modules: readonly ModuleText[], tops: readonly string[]): Set<ModuleText> {
  const needed = new Set(modules.filter(({ name }) => tops.includes(name)));
  for (const { words } of needed) for (const other of modules) if (words.has(other.name)) needed.add(other);
  return needed;
}

function without(files: readonly SourceFile[], spare: readonly ModuleText[]): SourceFile[] {
  const cut = (text: string, { start, end }: ModuleText): string =>
    text.slice(0, start) + onlyDirectives(text.slice(start, end)) + text.slice(end);
  return files.map((file) => ({ ...file, text: spare.filter((m) => m.file === file).reduce(cut, file.text) }));
}

/** `files` with the modules that `top` cannot need left blank, and the names of those modules. */
export function onlyNeeded(files: readonly SourceFile[], top: string): { files: SourceFile[]; leftOut: string[] } {
  const modules = scanModules(files);
  const needed = modulesUnder(modules, [top]);
  const spare = needed.size === 0 ? [] : modules.filter((module) => !needed.has(module));
  return { files: without(files, spare), leftOut: spare.map(({ name }) => name) };
}

/** `files` with only the modules that `tops` need. Of a file that has none of them, only the macros are left. */
export function onlyModules(files: readonly SourceFile[], tops: readonly string[]): SourceFile[] {
  const modules = scanModules(files);
  const needed = modulesUnder(modules, tops);
  const homes = new Set([...needed].map(({ file }) => file));
  const trimmed = without(
    files,
    modules.filter((module) => !needed.has(module)),
  );
  return files.map((file, at) => (homes.has(file) ? trimmed[at] : { ...file, text: onlyDirectives(file.text) }));
}

/** The line on which a module starts, and that on which it ends. */
export function linesOf({ file, start, end }: ModuleText): [first: number, last: number] {
  const lineAt = (offset: number): number => file.text.slice(0, offset).split("\n").length;
  return [lineAt(start), lineAt(end)];
}
