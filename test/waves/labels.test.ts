/** Label files of each format, and the instruction that a run then names. */
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { runRom } from "../../commands/run/index.js";
import { SourceLines } from "../../waves/events/view/source-lines.js";
import { parseLabels, readLabels } from "../../waves/label-files/index.js";
import { scratchFolder } from "../support/cli.js";
import { banks, romFile } from "../support/rom.js";

const DEBUG_FILE = `version\tmajor=2,minor=0
file\tid=0,name="a.s"
file\tid=1,name="m.inc"
line\tid=0,file=0,line=7,span=0
line\tid=1,file=1,line=2,type=2,count=1,span=1
seg\tid=0,name="CODE",start=0x008000,size=0x0010,oname="a.nes",ooffs=16400
span\tid=0,seg=0,start=0,size=5
span\tid=1,seg=0,start=2,size=3
span\tid=2,seg=0,start=0,size=8
scope\tid=0,name="",mod=0
scope\tid=1,name="main",mod=0,parent=0,sym=0,span=2
sym\tid=0,name="main",scope=0,val=0x8000,seg=0,type=lab
sym\tid=1,name="loop",scope=1,val=0x8002,seg=0,type=lab
sym\tid=2,name="@wait",parent=1,val=0x8005,seg=0,type=lab
sym\tid=3,name="loop",scope=0,val=0x8008,seg=0,type=lab
`;

test("a debug file gives the procedure, the line and the macro's line, in their own bank alone", () => {
  const labels = parseLabels(DEBUG_FILE, "a.dbg");
  const place = { routine: "main", source: "a.s:7", macroSource: "m.inc:2" };
  expect(labels.sourceOf({ address: 0x8002, romOffset: 0x4002 }, false)).toEqual(place);
  expect(labels.sourceOf({ address: 0x8002, romOffset: 2 }, false)).toEqual({});
  const addresses = ["main::loop", "main::@wait", "::loop"].map((name) => labels.locationOf(name).address);
  expect(addresses).toEqual([0x8002, 0x8005, 0x8008]);
  expect(() => labels.locationOf("loop")).toThrow(/::loop at \$8008.*\n {2}main::loop at \$8002/);
});

test("one of FCEUX's files brings the others, whose numbers are hex", () => {
  const folder = scratchFolder();
  writeFileSync(join(folder, "a b.nes.ram.nl"), "\ufeff$0200/100#oam#one\r\n\\two\r\n");
  writeFileSync(join(folder, "a b.nes.A.nl"), "$8000#level#\n$8004##a comment\n");
  const labels = readLabels(join(folder, "a b.nes.ram.nl"));
  const routines = [10, 9].map((bank) => labels.sourceOf({ address: 0x8006, romOffset: bank * 0x4000 + 6 }, false));
  expect(routines).toEqual([{ routine: "level" }, {}]);
});

test.each(["P", "NesPrgRom"])("a trigger on Mesen's %s label and an offset names its instruction", async (memory) => {
  const folder = scratchFolder();
  const rom = new Uint8Array(16 + 0x8000);
  rom.set([0x4e, 0x45, 0x53, 0x1a, 2, 0, 0x20]);
  // UNROM's fixed bank: NOP, NOP, JMP $C000. The reset takes cycles 0 to 7.
  rom.set([0xea, 0xea, 0x4c, 0x00, 0xc0], 16 + 0x4000);
  rom.set([0x00, 0xc0], 16 + 0x7ffc);
  const [path, labels] = [join(folder, "a.nes"), join(folder, "a.mlb")];
  writeFileSync(path, rom);
  writeFileSync(labels, `${memory}:0:other\n${memory}:4000:start:a: comment\n`);
  const { waveform } = await runRom(path, { labels, trigger: "execute start+1", frames: 1 });
  expect(waveform.hits).toMatchObject([{ cpuCycle: 10, pc: 0xc001, bank: 1, routine: "start" }]);
});

test.each(["execute", "read"])("%s of a label hits in a ROM that is smaller than its chip", async (access) => {
  const folder = scratchFolder();
  const [path, labels] = [join(folder, "a.nes"), join(folder, "a.mlb")];
  // The last of six 8 KiB banks is at offset $A000, and is fixed at $E000.
  writeFileSync(path, romFile({ prg: banks(0xc000), program: [0xea] }));
  writeFileSync(labels, "P:A000:start\n");
  const { waveform } = await runRom(path, { labels, trigger: `${access} start`, frames: 1 });
  expect(waveform.hits).toMatchObject([{ pc: 0xe000, bank: 5, prgOffset: 0xa000, routine: "start" }]);
});

test("two procedures of one name and address in two banks are ambiguous, and one stub in both is not", () => {
  const labels = parseLabels(
    `${DEBUG_FILE}seg\tid=1,name="OTHER",start=0x008000,size=0x0010,oname="a.nes",ooffs=16
scope\tid=2,name="music",mod=0,parent=0
sym\tid=4,name="play",scope=1,val=0x8003,seg=0,type=lab
sym\tid=5,name="play",scope=2,val=0x8003,seg=1,type=lab
sym\tid=6,name="main",scope=0,val=0x8000,seg=1,type=lab`,
    "a.dbg",
  );
  expect(() => labels.locationOf("play")).toThrow(/main::play at \$8003.*\n {2}music::play at \$8003/);
  expect(labels.locationOf("music::play").romOffset).toBe(3);
  expect(labels.locationOf("main")).toEqual({ address: 0x8000 });
});

test.each([
  ["as it was", "nop\nrts\n", "rts"],
  ["with CRLF", "nop\r\nrts\r\n", "rts"],
  ["with a line more", "sei\nnop\nrts\n", undefined],
])("a source file %s gives the line that was built, or none", (_, text, expected) => {
  const folder = scratchFolder();
  writeFileSync(join(folder, "a.s"), text);
  const lines = new SourceLines(join(folder, "a.dbg"), [{ name: "a.s", sizeBytes: 8 }]);
  expect([lines.textOf("a.s:2"), lines.changed]).toEqual([expected, expected ? [] : ["a.s"]]);
});

test("a debug file gets a warning once the code has moved by a byte, and not before", async () => {
  const [rom, labels] = ["examples/demo/demo.nes", "examples/demo/demo.dbg"];
  const moved = join(scratchFolder(), "moved.nes");
  // The fixed bank is the fourth of 8 KiB; its vectors stay.
  writeFileSync(moved, readFileSync(rom).copyWithin(16 + 0x6001, 16 + 0x6000, 16 + 0x7ff0));
  const warnings = [];
  for (const path of [rom, moved]) await runRom(path, { labels, frames: 1 }, { warn: (text) => warnings.push(text) });
  expect(warnings).toEqual([expect.stringContaining("demo.dbg seems to be for another ROM or another build")]);
});

test("the debug file of a bank that was joined to others after linking is told what ld65 must write", async () => {
  const demo = readFileSync("examples/demo/demo.nes");
  const joined = join(scratchFolder(), "joined.nes");
  const header = Buffer.from(demo.subarray(0, 16)).fill(2 * demo[4], 4, 5);
  writeFileSync(joined, Buffer.concat([header, Buffer.alloc(demo[4] * 0x4000), demo.subarray(16)]));
  const warnings = [];
  await runRom(joined, { labels: "examples/demo/demo.dbg", frames: 1 }, { warn: (text) => warnings.push(text) });
  expect(warnings).toEqual([expect.stringContaining("ld65 must have written the whole PRG ROM")]);
});
