import { spawn } from "node:child_process";
import { existsSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { zipSync } from "fflate";
import { describe, expect, test, vi } from "vitest";
import { CLI } from "../support/cli.js";
import { command, romFile, store } from "../support/rom.js";
import { folderWith } from "./run.support.js";

const COUNT_BOOTS = [...command(8, 0xc0), 0xee, 0x00, 0x60];

describe("a ROM", () => {
  test("keeps its battery RAM from run to run in --sav", () => {
    const { run, read } = folderWith({ "a.nes": romFile({ program: COUNT_BOOTS }) });
    for (let boots = 0; boots < 2; boots++) run("run", "a.nes", "--frames", "1", "--sav", "a.sav");
    expect([read("a.sav").length, read("a.sav")[0]]).toEqual([8192, 2]);
  });

  test.each([
    [0, 0, "The test ROM passed."],
    [3, 1, "The test ROM failed with code 3."],
  ])("that reports %i at $6000 exits with %i", (code, status, verdict) => {
    const report = [0x80, 0xde, 0xb0, 0x61, 0x68, 0x69, 0].flatMap((byte, at) => store(0x6000 + at, byte));
    const { run } = folderWith({ "a.nes": romFile({ mapper: 0, program: [...report, ...store(0x6000, code)] }) });
    expect(run("run", "a.nes", "--test-status")).toMatchObject({
      status,
      stdout: expect.stringContaining(`hi\n${verdict}`),
    });
  });

  test.each([
    ["a.vcd", /\$enddefinitions[\s\S]*\n#\d+\n$/],
    // An FST ends with its hierarchy, in gzip.
    ["a.fst", /cartscope: a\.nes[\s\S]*\x8b/],
  ])("leaves a whole, shorter %s after Ctrl-C", async (name, whole) => {
    const { cwd, read } = folderWith({ "a.nes": romFile({ program: [] }) });
    const args = ["run", "a.nes", "--frames", "100000", "--vcd", name, "--signals", "connector.irq_n"];
    const child = spawn(process.execPath, [CLI, ...args], { cwd });
    const exit = new Promise((resolve) => child.on("close", resolve));
    let stdout = "";
    child.stdout.on("data", (text) => {
      stdout += text;
    });
    await vi.waitUntil(() => readdirSync(cwd).length > 1, { timeout: 60_000 });
    child.kill("SIGINT");
    expect(await exit).toBe(130);
    expect(stdout).toContain("Interrupted; the files are whole, but end here.");
    expect(readdirSync(cwd).sort()).toEqual(["a.gtkw", "a.nes", name].sort());
    expect(read(name).toString("latin1")).toMatch(whole);
  });
});

describe("bad input", () => {
  const good = romFile({ program: COUNT_BOOTS });
  const files = {
    "a.nes": good,
    "cut.nes": good.subarray(0, 999),
    "mmc5.nes": romFile({ mapper: 5 }),
    "two.zip": zipSync({ "a.nes": good, "b.nes": good }),
    "cut.zip": zipSync({ "a.nes": good }).subarray(0, 99),
    "notes.txt": "precious",
    "old.png": "precious",
  };

  test.each([
    [["gone.nes"], "cannot read gone.nes: there is no such file"],
    [["."], "cannot read .: it is a folder"],
    [["cut.nes"], "cut.nes is truncated"],
    [["mmc5.nes"], "mmc5.nes uses mapper 5, which is not supported"],
    [["two.zip"], 'two.zip holds 2 ROMs ("a.nes", "b.nes"); unzip the one you want'],
    [["cut.zip"], "cut.zip is a damaged or unsupported zip archive"],
    [["a.nes", "--frames", "ten"], "argument 'ten' is invalid. Give a whole number of 1 or more."],
    [["a.nes", "--board", "fme8"], 'there is no board "fme8"'],
    [["a.nes", "--fames", "1"], "Did you mean --frames?"],
    [["a.nes", "--press", "jump@3"], 'there is no button "jump"'],
    [["a.nes", "--dump", "chr-ram=x.bin"], "this cartridge has no CHR RAM"],
    [["a.nes", "--dump", "ram=./a.nes"], "the ROM and --dump ram are both ./a.nes"],
    [["a.nes", "--sav", "notes.txt"], "notes.txt holds 8 bytes, but this cartridge has 8 KiB of PRG RAM"],
    [["a.nes", "--wav", "nowhere/a.wav"], "nowhere/a.wav"],
  ])("run %j gives a message and exit 2, and changes no file", (args, message) => {
    const { cwd, run, read } = folderWith(files);
    const { status, stderr } = run("run", ...args, "--png", "old.png");
    expect({ status, stderr }).toEqual({ status: 2, stderr: expect.stringContaining(message) });
    expect(stderr).not.toMatch(/^\s+at /m);
    expect(readdirSync(cwd).sort()).toEqual(Object.keys(files).sort());
    expect([String(read("old.png")), String(read("notes.txt")), read("a.nes")]).toEqual(["precious", "precious", good]);
  });

  test.runIf(existsSync("/dev/full"))("a full disk at the last file leaves the first as it was", () => {
    const { run, read } = folderWith(files);
    const { status } = run("run", "a.nes", "--frames", "1", "--png", "old.png", "--dump", "ram=/dev/full");
    expect([status, String(read("old.png"))]).toEqual([2, "precious"]);
  });
});

test("the demo leaves a waveform of a few MB, its save file, a screenshot and the events", () => {
  const { cwd, run } = folderWith({});
  expect(run("demo").stdout).toContain(`Open the waveform with: gtkwave ${join("out", "demo.gtkw")}`);
  expect(readdirSync(join(cwd, "out")).sort()).toEqual([
    "demo.gtkw",
    "demo.png",
    "demo.vcd",
    "events.html",
    "events.png",
  ]);
  const { size } = statSync(join(cwd, "out", "demo.vcd"));
  expect(size > 1e6 && size < 8e6).toBe(true);
});
