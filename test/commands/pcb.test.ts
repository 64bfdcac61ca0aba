import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parseRom, parseScript, runRom, runScript, verify, WiringError } from "../../index.js";
import { boardText, cnromBoard, netlistText, rewired, swapped } from "../support/circuit-boards.js";
import { cartscope, scratchFolder } from "../support/cli.js";
import { romFile } from "../support/rom.js";

function saved(name, text) {
  const path = join(scratchFolder(), name);
  writeFileSync(path, text);
  return path;
}

const good = () => saved("my board.kicad_pcb", `\ufeff${boardText(cnromBoard(), 8).replaceAll("\n", "\r\n")}`);
const unconnected = () => saved("open.net", netlistText(rewired(cnromBoard(), { "J1.57": "-" })));
const crossed = () => saved("crossed.net", netlistText(swapped(cnromBoard(), "U3", 13, 14)));

/** 16 KiB of PRG that picks CHR bank 1, which starts with $5A, and then keeps reading CHR. */
function bankedRom() {
  const bytes = new Uint8Array(16 + 0x4000 + 0x8000);
  bytes.set([0x4e, 0x45, 0x53, 0x1a, 1, 4, 0x31]);
  bytes.set([0xa9, 0x01, 0x8d, 0x01, 0xc0, 0xad, 0x07, 0x20, 0x4c, 0x05, 0xc0], 16);
  bytes[16 + 0x4000 + 0x2000] = 0x5a;
  bytes.set([0x00, 0xc0], 16 + 0x3ffc);
  return parseRom(bytes, "banked.nes");
}

test("verify gives the wiring a verdict before the usual ones", async () => {
  const { ok, boards } = await verify({ board: "cnrom", pcb: good(), parts: { U3: "74LS161" }, runs: 1 });
  expect(ok).toBe(true);
  expect(boards[0].dut).toBe("my board.kicad_pcb");
  expect(boards[0].verdicts.map(({ feature }) => feature).slice(0, 3)).toEqual(["wiring", "PRG banks", "CHR banks"]);
});

test("a miswired board fails, and its other features are untested", async () => {
  const { ok, undecided, boards } = await verify({ board: "cnrom", pcb: unconnected() });
  expect({ ok, undecided }).toEqual({ ok: false, undecided: undefined });
  const [wiring, ...others] = boards[0].verdicts;
  expect(wiring).toMatchObject({ status: "fail", differences: [{ id: "wiring/unconnected-j1-57" }] });
  expect(new Set(others.map(({ status }) => status))).toEqual(new Set(["untested"]));
  await expect(runRom(bankedRom(), { pcb: unconnected() })).rejects.toThrow(WiringError);
});

test("script exits with 1 on a miswired board", () => {
  const script = saved("read.bus", "read $8000\n");
  expect(cartscope(["script", script, "--board", "cnrom", "--pcb", unconnected()])).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^FAILED: open.net is miswired:\n {2}J1 pin 57 \(CIRAM \/CE\) floats/),
  });
});

test("run tells how it read the board in notes", () => {
  const rom = saved("idle.nes", romFile({ program: [] }));
  const { status, stdout, stderr } = cartscope(["run", rom, "--board", "cnrom", "--pcb", good(), "--frames", "1"]);
  expect(status).toBe(0);
  expect(stderr).toMatch(/^note: U\d is the PRG ROM/m);
  expect(stdout).toMatch(/agreed with the chip throughout/);
});

test.each(["compiled", "timing"] as const)("a script switches banks on the %s engine", async (engine) => {
  const steps = parseScript("write $C001 $01\nppu-read $0000 expect $5A", "s");
  const on = (pcb) => runScript(steps, { pcb, engine, rom: bankedRom() });
  expect(await on(good())).toMatchObject({ ok: true, expectations: 1 });
  expect(await on(crossed())).toMatchObject({ ok: false, failed: 1 });
});

test("without a ROM, each byte of the board's own memories holds the number of its bank", async () => {
  const steps = parseScript("write $E000 $03\nppu-read $0000 expect $03", "s");
  expect(await runScript(steps, { board: "cnrom", pcb: good() })).toMatchObject({ ok: true, expectations: 1 });
});

test("a script without a ROM must name the reference", async () => {
  await expect(runScript(parseScript("read $8000", "s"), { pcb: good() })).rejects.toThrow(
    "as in: --board cnrom --pcb",
  );
});

test("a counterexample's diagram has the memory's address on both sides", async () => {
  const out = scratchFolder();
  await verify({ board: "cnrom", pcb: crossed(), runs: 1, out });
  const [highlighted] = readFileSync(join(out, "counterexample.gtkw"), "utf8").split("-dut.connector");
  for (const side of ["dut", "reference"]) expect(highlighted).toContain(`${side}.chr_rom.a[`);
}, 60_000);

test("a ROM that is larger than the wiring reaches is refused", async () => {
  const pcb = saved("small.net", netlistText(rewired(cnromBoard(), { "U2.27": "GND" })));
  await expect(runRom(bankedRom(), { pcb })).rejects.toThrow(
    "banked.nes is too large for the board: it has 32 KiB of CHR ROM, and small.net addresses 16 KiB",
  );
});

test("run holds the board to the reference", async () => {
  const on = (pcb) => runRom(bankedRom(), { pcb, frames: 1 });
  expect(await on(good())).toMatchObject({ ok: true, mapperWrites: 1 });
  expect(await on(crossed())).toMatchObject({ ok: false, dut: { divergence: { feature: "CHR banks" } } });
});

test.each([
  [{ parts: "p.json" }, "--parts describes your circuit board; name its file with --pcb"],
  [{ pcb: "a.net" }, "name the board that yours is to behave as, as in: verify cnrom --pcb my.kicad_pcb"],
  [{ board: "cnrom", pcb: "a.net", dut: ["a.v"] }, "--pcb is a whole cartridge, so it leaves no place for --dut"],
  [{ board: "cnrom", pcb: "a.net", formal: true }, "--formal proves RTL, not a circuit board; leave it out"],
])("%j is refused", async (options, message) => {
  await expect(verify(options)).rejects.toThrow(message);
});
