import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { ROOT } from "./support/cli.js";

export const read = (page) => readFileSync(join(ROOT, page), "utf8");

export const MANUAL = readdirSync(join(ROOT, "docs")).flatMap((name) => (name.endsWith(".md") ? `docs/${name}` : []));
export const SHIPPED_PAGES = ["README.md", "examples/README.md", ...MANUAL];

const prose = (page) => read(page).replace(/```.*?```/gs, "");
const anchors = (page) =>
  [...prose(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );

/** A path that starts in one of the project's folders, or a file of Markdown or TypeScript. */
const FOLDERS = readdirSync(ROOT, { withFileTypes: true })
  .filter((entry) => entry.isDirectory() && !["node_modules", "out"].includes(entry.name))
  .map(({ name }) => name.replace(".", "\\."));
const PATH = new RegExp(`(?<![\\w/.-])(?:(?:${FOLDERS.join("|")})/(?:[\\w./-]*\\w)?|[\\w-]+\\.(?:md|ts)\\b)`, "g");

/** The links of a page that lead to no file or heading, where `has` says which files there are. */
export function deadLinks(page: string, has: (path: string) => boolean): string[] {
  return [...prose(page).matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)]
    .filter(([, file, anchor]) => {
      const target = file ? join(dirname(page), file) : page;
      return !has(target) || (anchor && !anchors(target).includes(anchor));
    })
    .map(([link]) => link);
}

/** The same, and the paths in its text and its commands. */
export function deadReferences(page: string, has: (path: string) => boolean): string[] {
  const paths =
    read(page)
      .replace(/\]\([^)]*\)/g, "")
      .match(PATH) ?? [];
  return [...deadLinks(page, has), ...paths.filter((path) => !has(path) && !has(join(dirname(page), path)))];
}
