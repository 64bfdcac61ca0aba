import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import * as library from "../index.js";
import { deadLinks, deadReferences, MANUAL, read, SHIPPED_PAGES } from "./docs.support.js";
import { ROOT } from "./support/cli.js";

const exists = (path) => existsSync(join(ROOT, path));

/** By the manifest. install.tools.test.ts asks the same of what npm really installs. */
function shipped(path) {
  const entries = ["README.md", "LICENSE", ...JSON.parse(read("package.json")).files];
  const last = entries.findLast((entry) => `${path}/`.startsWith(`${entry.replace("!", "")}/`));
  return last !== undefined && !last.startsWith("!") && exists(path);
}

test.each(SHIPPED_PAGES)("every link and path in %s leads to something in the package", (page) => {
  expect(deadReferences(page, shipped)).toEqual([]);
});

test("the page for contributors has sound links, and names files that only a clone has", () => {
  expect(deadLinks("CONTRIBUTING.md", exists)).toEqual([]);
  expect(deadReferences("CONTRIBUTING.md", shipped)).toEqual(
    expect.arrayContaining(["dist/bench/cpld.js", "models/boards.ts", ".ci/run", "index.ts"]),
  );
});

test("the README lists every page", () => {
  expect(MANUAL.filter((page) => !read("README.md").includes(`(${page})`))).toEqual([]);
});

test("the library's page lists exactly what it exports", () => {
  const table = read("docs/library.md")
    .split("\n## ")[0]
    .replace(/^[^|].*/gm, "");
  expect([...table.matchAll(/`(\w+)`/g)].map(([, name]) => name).sort()).toEqual(Object.keys(library).sort());
});
