import { spawnSync } from "node:child_process";
import { copyFileSync, mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { MANUAL, read } from "./docs.support.js";
import { cartscope, ROOT, scratchFolder } from "./support/cli.js";

test.each(
  [...read("docs/library.md").matchAll(/```js\n(.*?\/\/ (\S+))\n```/gs)].map(([, code, printed]) => ({
    code,
    printed,
  })),
)("the library's example %# prints $printed", ({ code, printed }) => {
  const cwd = scratchFolder();
  mkdirSync(join(cwd, "node_modules"));
  symlinkSync(ROOT, join(cwd, "node_modules", "cartscope"), "junction");
  copyFileSync(join(ROOT, "examples", "demo", "demo.nes"), join(cwd, "demo.nes"));
  writeFileSync(join(cwd, "example.mjs"), code);
  const env = { ...process.env, NO_COLOR: "1", FORCE_COLOR: undefined };
  const { stdout, stderr } = spawnSync(process.execPath, ["example.mjs"], { cwd, env, encoding: "utf8" });
  expect({ stdout, stderr }).toEqual({ stdout: `${printed}\n`, stderr: "" });
});

test("the two engines' waveforms agree within the tolerances that the page on diff gives", () => {
  const cwd = scratchFolder();
  symlinkSync(join(ROOT, "examples"), join(cwd, "examples"), "junction");
  const commands = read("docs/diff.md").match(/^cartscope .*(compiled|timing)\.vcd.*/gm) ?? [];
  expect(commands).toHaveLength(4);
  for (const command of commands) {
    const { status } = cartscope(command.replaceAll("'", "").split(" ").slice(1), { cwd });
    expect({ command, status }).toEqual({ command, status: 0 });
  }
});

test.each(["boards", "demo", "run", "script", "verify", "export", "replay", "diff"])(
  "%s --help has one line for each flag at 80 columns, an example, and pages of the manual",
  (name) => {
    const { status, stdout } = cartscope([name, "--help"]);
    const [help, pages, folder] = stdout.split(/\nManual: |\n {2}in (?=.*\n$)/);
    expect([status, folder]).toEqual([0, `${join(ROOT, "docs")}\n`]);
    expect(help).toContain(`Examples:\n  cartscope ${name}`);
    expect(help.split("\n").filter((line) => line.length > 80 || line.startsWith("   "))).toEqual([]);
    expect(MANUAL).toEqual(expect.arrayContaining(pages.split(", ").map((page) => `docs/${page}`)));
  },
);
