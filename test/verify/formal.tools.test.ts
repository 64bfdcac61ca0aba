import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { loadDut } from "../../commands/dut.js";
import { proveBoard } from "../../commands/verify/formal.js";
import { importDut } from "../../designs/dut.js";
import { exportVerilog } from "../../designs/export/hdl.js";
import { findBoard } from "../../models/choose-board.js";
import { block, concat } from "../../netlist/hdl/index.js";
import { formatScript } from "../../sim/script/format.js";
import { dutArguments, edited, FAULTS, portPath, SOUND_PORTS, writeFaultyPort } from "../designs/ports/ports.js";
import { cartscope, scratchFolder } from "../support/cli.js";

const PATIENT = { timeLimit: 600 };
const fme7 = findBoard("fme7");

function provePort({ board: id, files, pins }, paths = files.map(portPath), options = PATIENT) {
  const board = findBoard(id);
  return proveBoard(board, "latest", loadDut({ dut: paths, pins: pins && portPath(pins) }, board, "latest"), options);
}

function proveEdited(edits, options = {}) {
  const text = edited(readFileSync(portPath("sound-case.v"), "utf8"), ...edits);
  const dut = importDut({ files: [{ path: "port.v", text }] }, fme7, "latest");
  return proveBoard(fme7, "latest", dut, { ...PATIENT, ...options });
}

test.each(Object.entries(SOUND_PORTS))("the sound port %s is proved, from any power-up state", (_, port) => {
  const { outcome, assumptions } = provePort(port);
  expect(outcome).toBe("proved");
  expect(assumptions.join(" ")).toMatch(/from any power-up state.*up to one PPU access in each CPU cycle/);
  expect(assumptions.join(" ")).not.toMatch(/not proved|\/IRQ is left out/);
  expect(assumptions.join(" ").includes("Sound is left out")).toBe(port.board === "5b");
  expect(assumptions.includes("M2 never stops.")).toBe(port.board === "nova7");
});

test("without a design, the exported Verilog is proved, with its sound", () => {
  expect(proveBoard(findBoard("5b"), "latest", undefined, PATIENT)).toMatchObject({
    outcome: "proved",
    statement: expect.stringMatching(/^The exported Verilog equals 5b .* the sound levels\.$/),
  });
});

const DEEP_FAULT = "counter-loses-a-borrow";
const TOO_DEEP = [DEEP_FAULT, "nova7-counts-from-f0"];
const refutable = Object.keys(FAULTS).filter((name) => FAULTS[name].feature !== "sound" && !TOO_DEEP.includes(name));

test.each(refutable)("%s is refuted, with a script that fails on it and passes on the sound port", (name) => {
  const folder = scratchFolder();
  const port = SOUND_PORTS[FAULTS[name].base];
  const paths = writeFaultyPort(name, folder);
  const { outcome, counterexample } = provePort(port, paths);
  expect(outcome).toBe("refuted");
  expect(counterexample.steps.length).toBeLessThanOrEqual(48);

  const script = join(folder, "counterexample.bus");
  writeFileSync(script, formatScript(counterexample.steps));
  const chrRam = counterexample.fitting.chrRomBytes === 0 ? ["--chr-ram"] : [];
  const play = (files) =>
    cartscope(["script", script, "--board", port.board, ...chrRam, ...dutArguments(port, files)]).status;
  expect([play(paths), play(undefined)]).toEqual([1, 0]);
});

test("a fault thousands of cycles deep is never called proved when the time runs out", () => {
  const paths = writeFaultyPort(DEEP_FAULT, scratchFolder());
  expect(provePort(SOUND_PORTS.case, paths, { timeLimit: 2 })).toMatchObject({
    outcome: "unknown",
    statement: "Nothing is proved of fme7_case: the time limit of 2 s ran out.",
  });
});

test("a fault that waits for one address and one value is found", () => {
  const { outcome, counterexample } = proveEdited([
    ["input [14:13] cpu_a,", "input [14:0] cpu_a,"],
    ["wire write =", "wire [1:0] page = cpu_a[14:13];\n  wire write = !(cpu_a == 15'h2BAD && cpu_d == 8'h69) &&"],
    ["write && cpu_a == 2'b00", "write && page == 2'b00"],
    ["write && cpu_a == 2'b01", "write && page == 2'b01"],
    ["case (cpu_a)", "case (page)"],
    ["romsel_n && cpu_a == 2'b11", "romsel_n && page == 2'b11"],
  ]);
  expect(outcome).toBe("refuted");
  expect(counterexample.steps).toContainEqual({ kind: "write", address: 0xabad, value: 0x69 });
});

describe.each([
  [
    "does not step in a cycle that writes it",
    [
      ["if (counting) count <=", "if (counting && !loading) count <="],
      ["counting && armed", "counting && !loading && armed"],
      ["wire write =", "wire loading = !romsel_n && !cpu_rw && cpu_a == 1 && command >= 14;\n  wire write ="],
    ],
  ],
  ["lets a wrap beat an acknowledge", [["pending <= 1'b0;", "pending <= counting && armed && count == 0;"]]],
])("a port whose counter %s", (_, edits) => {
  test("is proved with those cycles left out, and says so", () => {
    const { outcome, assumptions } = proveEdited(edits);
    expect(outcome).toBe("proved");
    expect(assumptions).toContainEqual(expect.stringMatching(/^\/IRQ is left out .* It counts again once/));
  });

  test("is refuted with --strict", () => {
    expect(proveEdited(edits, { strict: true })).toMatchObject({ outcome: "refuted", feature: "IRQ" });
  });
});

test("a port that needs a register to power up as 0 is proved from that state alone", () => {
  const { outcome, assumptions } = proveEdited([
    [
      "assign irq_n = !pending;",
      "reg stuck;\n  always @(negedge m2) stuck <= stuck && ppu_a != 5 || stuck && ppu_a[10];\n  assign irq_n = !pending || stuck;",
    ],
  ]);
  expect(outcome).toBe("proved");
  expect(assumptions[0]).toMatch(/from a power-up state of zeros\. Other states are not proved\.$/);
});

const OPERATIONS = [
  ...["and", "or", "xor", "plus", "minus"].map((name) => (x, y) => x[name](y)),
  ...["eq", "ne", "lt", "ge"].map((name) => (x, y, z) => x[name](y).choose(z, x.not())),
  ...["any", "all", "parity"].map((name) => (x, y) => concat(y.bits(5, 1), x[name]().not())),
  ...["shiftLeft", "shiftRight"].map((name) => (x, y) => x[name](y.bits(2, 0))),
  (x, y) => x.bits(2, 0).times(y.bits(5, 3)).zeroExtend(6),
  (x, y) => concat(x, y).bits(8, 3),
  (x, y) => concat(x.plus(y).bits(4, 2), x.minus(1).bits(2, 0)),
  (x, y, z) => x.bits(1, 0).select([y, z, 9, y.xor(z)]),
  (x, y) => concat(x.bit(0), y.bit(1), x.bit(2)).all().choose(x, y),
];

/** An FME-7 whose PRG lines also carry logic of every kind, with each way of storing. */
function scrambled(recipe) {
  const chip = block("scrambled", fme7.chip("latest").ports, (b, pins) => {
    const { m2, romsel_n, cpu_rw, cpu_a, cpu_d, ppu_a, ppu_rd_n } = pins;
    const plain = b.instance("plain", fme7.chip("latest"), pins);
    const write = cpu_rw.not().and(m2);
    const [falling, rising, loaded] = ["reg", "rising", "loaded"].map((name) => b.register(name, 6, { initial: 0 }));
    const table = b.memory("table", { addressBits: 2, widthBits: 6, contents: [1, 22, 43, 60] });
    const held = b.latch("held", ppu_rd_n.not(), ppu_a.bits(5, 0), { initial: 0 });
    const values = [cpu_a.bits(5, 0), cpu_a.bits(11, 6), falling, rising, loaded, held, table.read(cpu_a.bits(1, 0))];
    for (const [operation, ...picks] of recipe)
      values.push(OPERATIONS[operation](...picks.map((n) => values.at(-1 - (n % values.length)))));
    const [x, y, z] = values.slice(-3);
    b.onFalling(m2, () => {
      b.when(
        x.bit(0),
        () => falling.bits(3, 1).next(y.bits(2, 0)),
        () => falling.next(z),
      );
      b.when(write.not().and(romsel_n), () => falling.bit(5).next(x.bit(4)));
      loaded.next(y);
    });
    b.onRising(m2, () => rising.next(x));
    loaded.force(ppu_rd_n.not(), ppu_a.bits(11, 6));
    table.write({
      address: x.bits(1, 0),
      data: cpu_d.bits(5, 0),
      enable: cpu_rw.not(),
      clock: { signal: m2, edge: "falling" },
    });
    return { ...plain, prg_a: values.reduce((sum, value) => sum.xor(value), plain.prg_a).numberedFrom(13) };
  });
  return { ...fme7, chip: () => chip };
}

test("random logic of every kind comes back from its Verilog unchanged (seed 5)", () => {
  const step = (operation) => fc.tuple(fc.constant(operation), fc.nat(20), fc.nat(20), fc.nat(20));
  const recipes = fc
    .tuple(...OPERATIONS.map((_, operation) => step(operation)))
    .chain((all) => fc.shuffledSubarray(all, { minLength: all.length }));
  for (const recipe of fc.sample(recipes, { seed: 5, numRuns: 3 })) {
    const board = scrambled(recipe);
    const dut = importDut({ files: [{ path: "scrambled.v", text: exportVerilog(board).text }] }, board, "latest");
    expect(proveBoard(board, "latest", dut, { ...PATIENT, strict: true })).toMatchObject({ outcome: "proved" });
  }
});
