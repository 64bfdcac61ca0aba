import { execFileSync, spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { deadReferences, read, SHIPPED_PAGES } from "./docs.support.js";
import { ROOT, scratchFolder } from "./support/cli.js";
import { romFile, store } from "./support/rom.js";

const NPM = process.env.npm_execpath;
const run = (cwd, program, ...args) => execFileSync(program, args, { cwd, encoding: "utf8", stdio: "pipe" });
const npm = (cwd, ...args) =>
  NPM?.endsWith("npm-cli.js") ? run(cwd, process.execPath, NPM, ...args) : run(cwd, "npm", ...args);

/** The files that git knows, as they are now, with nothing built. */
function freshCopy(folder) {
  const copy = join(folder, "source");
  const files = run(ROOT, "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard").split("\0");
  for (const file of files.filter((name) => name && existsSync(join(ROOT, name))))
    cpSync(join(ROOT, file), join(copy, file));
  return copy;
}

function install(folder, ...args) {
  const project = join(folder, "my project");
  mkdirSync(project);
  writeFileSync(join(project, "package.json"), JSON.stringify({ private: true, type: "module" }));
  npm(project, "install", "--prefer-offline", ...args);
  return project;
}

/** The README's commands after those for a clone and the install itself. None may fail or warn. */
function followReadme(project) {
  const blocks = [...read("README.md").matchAll(/^```sh\n(.*?)^```/gms)].slice(1);
  const [installing, ...commands] = blocks.flatMap(([, block]) => block.trim().split("\n"));
  expect(installing).toMatch(/^npm install /);
  expect(commands.length).toBeGreaterThan(10);
  for (const command of commands) {
    // `--no` keeps npx from looking in the registry if the install has left no command.
    const line = command.replace(/^npx /, "npx --no --loglevel error -- ");
    const { status, stderr } = spawnSync("sh", ["-c", line], { cwd: project, encoding: "utf8" });
    expect({ command, status, stderr }).toEqual({ command, status: 0, stderr: "" });
  }
}

function expectUsable(project) {
  const installed = (path) => existsSync(join(project, "node_modules", "cartscope", path));
  expect(SHIPPED_PAGES.flatMap((page) => deadReferences(page, installed))).toEqual([]);
  followReadme(project);

  expect(npm(project, "exec", "--no", "--", "cartscope", "demo")).toContain("3 IRQs");
  expect(existsSync(join(project, "out", "demo.vcd"))).toBe(true);
  const page = readFileSync(join(project, "out", "events.html"), "utf8");
  expect(page).toContain("fme7 FME7_CHR + PICTURE_SLOT, view_chr_page ; Near dot 300.");
  expect(page).toContain(join("node_modules", "cartscope", "dist", "cli", "main.js"));

  writeFileSync(join(project, "mine.nes"), romFile({ program: store(7, 0x5a) }));
  npm(project, "exec", "--no", "--", "cartscope", "run", "mine.nes", "--frames", "1", "--dump", "ram=ram.bin");
  expect(readFileSync(join(project, "ram.bin"))[7]).toBe(0x5a);

  writeFileSync(
    join(project, "use.ts"),
    `import { createCartridge, ScriptPlayer } from "cartscope";
    const player = new ScriptPlayer(createCartridge({ board: "5b" }));
    player.play({ kind: "read", address: 0xe000 });
    // @ts-expect-error There is no such engine.
    export const wrong = () => createCartridge({ engine: "analogue" });
    console.log(player.cpuSample & 0xff);`,
  );
  const tsc = join(ROOT, "node_modules", "typescript", "bin", "tsc");
  run(project, process.execPath, tsc, "--strict", "--module", "nodenext", "--target", "es2022", "use.ts");
  // The last of a 5B's 32 banks.
  expect(run(project, process.execPath, "use.js")).toContain("31");
}

test("a fresh clone starts, and its packed tarball installs with no script run, and works", () => {
  const folder = scratchFolder();
  const source = freshCopy(folder);
  npm(source, "ci", "--prefer-offline");
  expect(npm(source, "start")).toContain("gtkwave");
  const tarball = npm(source, "pack", "--silent").trim().split("\n").at(-1);
  expect(read("README.md")).toContain(`/${tarball} `);
  expectUsable(install(folder, "--ignore-scripts", join(source, tarball)));
});

test("a git URL installs, and works", () => {
  const folder = scratchFolder();
  const source = freshCopy(folder);
  run(source, "git", "init", "-q");
  run(source, "git", "add", ".");
  run(source, "git", "-c", "user.name=test", "-c", "user.email=test@example.com", "commit", "-qm", "Test");
  expectUsable(install(folder, `git+${pathToFileURL(source)}`));
});
