/** GTKWave's fst2vcd must give back from our FST what our VCD of the same changes holds. */
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { OutputFile } from "../../base/host/output-file.js";
import { FstWriter } from "../../waves/fst/writer.js";
import { marksRow, textRow } from "../../waves/signals.js";
import { ROOT, scratchFolder } from "../support/cli.js";
import { vcdText, wire } from "../support/traces.js";
import { DEMO, recordRom, recordScript } from "../support/waveforms.js";

/** Each declaration with all of its changes, and the last time. Identifier codes and leading zeros are left out. */
function contents(text) {
  const [header, body] = text.split("$enddefinitions");
  const changes = new Map();
  let time = "";
  for (const line of body.split("\n")) {
    if (line[0] === "#") time = line;
    else if (/^[01xzbr]/.test(line)) {
      const [value, code] = /^[br]/.test(line) ? line.slice(1).split(" ") : [line[0], line.slice(1)];
      if (!changes.has(code)) changes.set(code, []);
      const plain = line[0] === "r" ? Number(value).toPrecision(14) : value.replace(/^0+(?=[01])/, "");
      changes.get(code).push(`${time} ${plain}`);
    }
  }
  const declarations = header.matchAll(/\$(?:scope (.*)|upscope|var (\w+ \d+) (\S+) (.*)) \$end/g);
  const rows = Array.from(declarations, ([, scope, type, code, name]) => [
    scope ?? type,
    name,
    changes.get(code)?.join(),
  ]);
  return { version: /\$version\s+(.*?)\s+\$end/.exec(header)[1], rows, time };
}

function expectSame(fstPath, vcd) {
  const [converted, direct] = [execFileSync("fst2vcd", [fstPath], { encoding: "latin1", maxBuffer: 2 ** 28 }), vcd].map(
    contents,
  );
  const differing = direct.rows.filter((row, index) => row.join() !== converted.rows[index]?.join());
  expect(differing.map(([, name]) => name)).toEqual([]);
  expect(converted).toEqual(direct);
}

function expectSameWriting(signals, act, options = {}) {
  const file = new OutputFile(join(scratchFolder(), "a.fst"));
  const writer = new FstWriter(signals, file, options);
  act(writer);
  writer.finish();
  file.commit();
  expectSame(file.path, vcdText(signals, act, options));
}

const blockCount = (path) => Number(readFileSync(path).readBigUInt64BE(65));
const TUNE = join(ROOT, "examples", "tune", "tune.nes");
const SCRIPT = "scanlines 2; write $8000 $08; write $A000 $C0; write $6000 $5A; reset; read $5000; scanlines 1";
const WINDOWS = { trigger: "line 100", hit: "every", pre: "20cycles", post: "20cycles" };

test.each([
  ["several blocks of a ROM", 2, (more) => recordRom(DEMO, 5, { from: "3frames", to: "4.1frames", ...more })],
  ["sound, and the gaps between windows", 1, (more) => recordRom(TUNE, 5, { board: "5b", ...WINDOWS, ...more })],
  ...["compiled", "timing", "behavioural"].map((engine) => [
    `a reset on the ${engine} engine`,
    1,
    (more) => recordScript(SCRIPT, { engine, ...more }),
  ]),
])("a run: %s", (_, leastBlocks, record) => {
  const [fst, vcd] = ["a.fst", "a.vcd"].map((name) => record({ vcd: name }).waveform);
  expectSame(fst, readFileSync(vcd, "latin1"));
  expect(blockCount(fst)).toBeGreaterThanOrEqual(leastBlocks);
});

test("any changes, in blocks of any size and in any window (seed 1)", () => {
  const [WORDS, REAL, MARKS] = [4, 5, 6];
  const bits = fc.oneof(fc.constantFrom(0, 1, -1), fc.integer());
  const action = fc.oneof(
    { weight: 4, arbitrary: fc.tuple(fc.constant("bits"), fc.nat(3), bits, fc.oneof(fc.constant(0), bits)) },
    fc.tuple(fc.constant("time"), fc.constantFrom(0, 1, 23_280, 2 ** 32, 7e12)),
    fc.tuple(fc.constant("time"), fc.nat(100)),
    fc.tuple(fc.constant("text"), fc.constant(WORDS), fc.constantFrom("", "NT", "Pokémon", "longer than the row")),
    fc.tuple(fc.constant("hold"), fc.constant(WORDS)),
    fc.tuple(fc.constant("change"), fc.constant(REAL), fc.constantFrom(0, 0.25, -1 / 3), fc.constant(0)),
    fc.tuple(fc.constant("mark"), fc.constantFrom("setup", "hold")),
  );
  const widths = fc.array(fc.oneof(fc.constant(1), fc.integer({ min: 2, max: 32 })), { minLength: 4, maxLength: 4 });
  const options = fc.record({
    blockChanges: fc.constantFrom(1, 10, 1000),
    fromPs: fc.constantFrom(0, 150),
    toPs: fc.constantFrom(undefined, 5e9),
  });
  const actions = fc.array(action, { maxLength: 150, size: "max" });
  const property = fc.property(widths, actions, options, (widths, actions, options) => {
    const signals = [
      textRow(["rows", "words"], WORDS, 8),
      ...widths.map((width, channel) => wire(`top.s${channel}`, channel, width)),
      { ...wire("rows.alias", 2, widths[2]), role: "register" },
      { ...wire("level", REAL, 64), format: "real" },
      marksRow(["rows", "mark"], MARKS),
    ];
    const act = (writer) => {
      let timePs = 0;
      writer.time(0);
      for (const [kind, ...args] of actions) {
        const cut = (number) => (number << (32 - widths[args[0]])) >>> (32 - widths[args[0]]);
        if (kind === "time") timePs += args[0];
        if (kind === "time") writer.time(timePs);
        else if (kind === "bits") writer.change(args[0], cut(args[1]), cut(args[2]));
        else writer[kind](...args);
      }
    };
    expectSameWriting(signals, act, { ...options, title: "a.nes on fme7" });
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test("more changes before the window, and at one time, than a block holds", () => {
  const signals = [wire("top.count", 0, 24), wire("top.twin", 1, 24), wire("top.early", 2, 4)];
  const act = (writer) => {
    for (const timePs of [0, 20, 30]) {
      writer.time(timePs);
      writer.change(2, 5 + timePs / 10, 3);
      for (let count = 0; count < 400_000; count++)
        for (const channel of [0, 1]) writer.change(channel, count + timePs, 0);
    }
  };
  expectSameWriting(signals, act, { fromPs: 10 });
});
