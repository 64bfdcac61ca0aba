import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { CLI, scratchFolder } from "../support/cli.js";
import { DEMO } from "../support/waveforms.js";

/** Runs the demo into a.fst, with a limit on the size of any file, in units of 512 bytes. */
function runWithin(limit, cwd) {
  const command = [process.execPath, CLI, "run", DEMO, "--frames", "5", "--vcd", "a.fst"];
  const options = { cwd, env: { PATH: cwd }, encoding: "utf8" };
  return spawnSync("/bin/sh", ["-c", `ulimit -f ${limit}; exec "$@"`, "sh", ...command], options);
}

test.skipIf(process.platform === "win32")("an FST needs no other program, and no room for the 60 MB of its VCD", () => {
  const cwd = scratchFolder();
  expect(runWithin(8192, cwd).status).toBe(0);
  expect(readdirSync(cwd).sort()).toEqual(["a.fst", "a.gtkw"]);
});

test.skipIf(process.platform === "win32")("an FST that does not fit leaves the older one as it was", () => {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, "a.fst"), "older");
  const { status, stderr } = runWithin(64, cwd);
  expect(status).toBe(2);
  expect(stderr).toContain(
    "cannot write a.fst: it would pass the size limit for files here; the file that was there is unchanged",
  );
  expect([readdirSync(cwd), readFileSync(join(cwd, "a.fst"), "utf8")]).toEqual([["a.fst"], "older"]);
});
