import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, test, vi } from "vitest";
import { recordWaveform } from "../../commands/session/waveform.js";
import { createCartridge } from "../../models/assemble.js";
import { readRom } from "../../models/rom-file.js";
import { NesConsole } from "../../sim/console/console.js";
import { CPU_CYCLE_PS, DEMO, DEMO_LABELS, recordRom, recordScript } from "../support/waveforms.js";
import { cycleOf } from "./analyser.support.js";

test("a rendered frame: M2 keeps 558.73 ns and 15/24 without drift, and the PPU reads 40,970 times", async () => {
  const vcd = await recordRom(DEMO, 6, {
    from: "4frames",
    to: "5frames",
    signals: "connector.m2,connector.ppu_rd_n",
  }).read();
  expect(vcd.timescale).toBe("1ps");
  const [falls, rises] = [vcd.edges("connector.m2", 0), vcd.edges("connector.m2", 1)];
  expect(falls).toHaveLength(29_780);
  const firstCycle = 4 * 29_780.5;
  const worstPs = (times, phase) =>
    Math.max(...times.map((time, n) => Math.abs(time - (firstCycle + n + phase) * CPU_CYCLE_PS)));
  expect(worstPs(falls, 1)).toBeLessThan(0.51);
  expect(worstPs(rises, 9 / 24)).toBeLessThan(0.51);
  expect(vcd.edges("connector.ppu_rd_n", 0)).toHaveLength(40_970);
});

describe("files", () => {
  test("a .vcd.gz of several members holds the same waveform", async () => {
    const [plain, zipped] = ["a.vcd", "a.vcd.gz"].map((vcd) => recordScript("scanlines 12", { vcd }));
    expect(readFileSync(plain.waveform).length).toBeGreaterThan(1 << 18);
    expect(readdirSync(zipped.folder).sort()).toEqual(["a.gtkw", "a.vcd.gz"]);
    expect((await zipped.read()).changes("connector.ppu_a")).toEqual((await plain.read()).changes("connector.ppu_a"));
  });
});

describe("decoded rows", () => {
  test("instructions start at their opcode fetch and carry labels", async () => {
    const options = { trigger: "irq", pre: "0", post: "40cycles", labels: DEMO_LABELS };
    const vcd = await recordRom(DEMO, 5, options).read();
    const all = vcd.texts("decoded.instruction");
    const handler = all.slice(all.findIndex(({ text }) => text === "IRQ")).slice(0, 6);
    expect(handler.map(({ text }) => text.replace(/STA .*/, "STA"))).toEqual([
      "IRQ",
      "irq: LDA #$09",
      "STA",
      "LDA #$01",
      "STA",
      "LDA $8000",
    ]);
    expect(handler.map(({ time }) => cycleOf(time) - cycleOf(handler[0].time))).toEqual([0, 7, 9, 13, 15, 19]);
    expect(vcd.at("decoded.cpu_address", handler[0].time + 5.5 * CPU_CYCLE_PS)?.value).toBe(0xfffe);
    expect(vcd.at("connector.cpu_a", handler[0].time + 5.5 * CPU_CYCLE_PS)?.value).toBe(0x7ffe);
  });
});

test.each([
  ["frame 3 and line 20", "not frame 0-2 and line 20"],
  ["frame 4 or frame 2", "not (frame 0-1 or frame 3)"],
  ["cycle >= 70000 and m2 falls", "not cycle 0-69999 and m2 falls"],
  ["frame != 0", "not frame 0"],
])("%s, which may be traced late, gives the waveform of %s, which is traced throughout", async (...triggers) => {
  const [late, throughout] = triggers.map((trigger) => recordRom(DEMO, 4, { trigger, pre: "400cycles" }));
  expect(late.hits).toHaveLength(1);
  expect(late.hits).toEqual(throughout.hits);
  const [one, other] = await Promise.all([late.read(), throughout.read()]);
  for (const name of ["connector.cpu_a", "connector.ppu_a", "decoded.instruction", "decoded.dot"]) {
    expect(one.changes(name), name).toEqual(other.changes(name));
  }
});

test("nothing is traced while a trigger's frame is far off", () => {
  const cartridge = createCartridge({ rom: readRom(DEMO) });
  const [master, trace] = [new NesConsole(cartridge), vi.spyOn(cartridge, "trace")];
  const recorder = recordWaveform({ trigger: "frame 6 and irq" }, { cartridge, master });
  master.runFrames(4);
  expect(trace).not.toHaveBeenCalled();
  expect(recorder.finish().notes).toEqual([expect.stringMatching(/^The trigger never hit in 118,8\d\d CPU cycles/)]);
});

test("a trigger that names a cycle within a DMA knows the instruction that began it", () => {
  const [{ cpuCycle, pc }] = recordRom(DEMO, 4, { trigger: "write $4014", from: "2frames" }).hits;
  const { hits } = recordRom(DEMO, 4, { trigger: `cycle >= ${cpuCycle + 400} and pc == ${pc}` });
  expect(hits).toMatchObject([{ cpuCycle: cpuCycle + 400, during: "oam-dma" }]);
});

test("--to ends a run whose trigger names a later frame", () => {
  const { master } = recordRom(DEMO, 20, { trigger: "frame 15", to: "40000cycles" });
  expect(master.cpuCycles - 40_000).toBeLessThan(10);
});
