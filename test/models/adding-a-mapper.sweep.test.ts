/** Follows docs/adding-a-mapper.md and docs/parts.md in an empty project, with the pages' own files and commands. */
import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { cartscope, ROOT, scratchFolder } from "../support/cli.js";

const [PAGE, PARTS] = ["adding-a-mapper.md", "parts.md"].map((name) => readFileSync(join(ROOT, "docs", name), "utf8"));
const commandsOf = (page) => [...page.matchAll(/^npx cartscope (.*)$/gm)].map(([, line]) => line.split(" "));

function project(edit = (text) => text, page = PAGE) {
  const cwd = scratchFolder();
  mkdirSync(join(cwd, "node_modules"));
  symlinkSync(ROOT, join(cwd, "node_modules", "cartscope"), "junction");
  writeFileSync(join(cwd, "package.json"), '{ "type": "module" }');
  for (const [, name, text] of page.matchAll(/^`([\w.-]+)`:\n\n```\w*\n(.*?)^```/gms)) {
    writeFileSync(join(cwd, name), edit(text));
  }
  return cwd;
}

test("the page's commands and library call work", () => {
  const cwd = project();
  const commands = commandsOf(PAGE);
  expect(commands.map(([name]) => name)).toEqual(["script", "verify", "export", "verify"]);
  for (const command of commands) expect(cartscope(command, { cwd })).toMatchObject({ status: 0, stderr: "" });
  expect(readFileSync(join(cwd, "my_cnrom.v"), "utf8")).toContain("module my_cnrom");
  const env = { ...process.env, FORCE_COLOR: "0" };
  expect(execFileSync(process.execPath, ["try.js"], { cwd, env, encoding: "utf8" })).toBe("2\n");
});

test("verify catches a mistake in the reader's chip", () => {
  const cwd = project((text) => text.replace("cpu_d.bits(1, 0)", "cpu_d.bits(2, 1)"));
  const { status, stdout } = cartscope(["verify", "./my-board.js", "--runs", "10"], { cwd });
  expect([status, stdout.match(/FAIL +CHR banks/)?.length]).toEqual([1, 1]);
});

test("verify catches a latch that the reader's chip never clears", () => {
  const cwd = project((text) => text.replace(/^.*latch\.next\(0\).*\n/m, ""));
  const { status, stdout } = cartscope(["verify", "./latched.js", "--runs", "1"], { cwd });
  expect([status, stdout.match(/FAIL +CHR banks/)?.length]).toEqual([1, 1]);
});

test("a case that is never reached is named in the summary, with advice", () => {
  const cwd = project((text) => text.replace("cases: () => [WRITE]", 'cases: () => [WRITE, "eclipse"]'));
  const { status, stdout } = cartscope(["verify", "./my-board.js"], { cwd });
  expect(status).toBe(1);
  expect(stdout).toMatch(/never reached: eclipse\n +The behaviour's cases\(\) lists this/);
  expect(stdout).toMatch(/^FAILED: \d checks passed, but 1 case never reached /m);
});

test("the board of parts passes its page's commands, and fails with two bank lines crossed", () => {
  const [cwd, commands] = [project(undefined, PARTS), commandsOf(PARTS)];
  expect(commands.map(([name]) => name)).toEqual(["script", "verify"]);
  for (const command of commands) expect(cartscope(command, { cwd })).toMatchObject({ status: 0, stderr: "" });
  const crossed = project((text) => text.replace("or.y2, or.y1", "or.y1, or.y2"), PARTS);
  const { status, stdout } = cartscope(["verify", "./my-unrom.js", "--runs", "10"], { cwd: crossed });
  expect([status, stdout.match(/FAIL +PRG banks/)?.length]).toEqual([1, 1]);
});
