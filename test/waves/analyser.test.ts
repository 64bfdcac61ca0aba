import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { recordWaveform } from "../../commands/session/waveform.js";
import { createCartridge } from "../../models/assemble.js";
import { ScriptPlayer } from "../../sim/script/player.js";
import { scratchFolder } from "../support/cli.js";
import { readVcd } from "../support/vcd.js";
import { DEMO, recordRom, recordScript } from "../support/waveforms.js";
import { cycleOf } from "./analyser.support.js";

const WRITES = "write $8000 $09; write $A000 $03; idle 1; write $A000 $03; write $6000 $00; idle 2";

describe("decoded rows", () => {
  test("a line's fetches follow the PPU's schedule", async () => {
    const options = { trigger: "frame 4 and line 20", pre: "0", post: "1line", signals: "dot,ppu_fetch,ppu_rd_n" };
    const vcd = await recordRom(DEMO, 6, options).read();
    const fetches = vcd.texts("decoded.ppu_fetch");
    const reads = vcd.edges("connector.ppu_rd_n", 0);
    const tiles = (count) => "NT AT BG BG ".repeat(count);
    expect(reads.map((time) => fetches.findLast((fetch) => fetch.time <= time)?.text).join(" ")).toBe(
      `${tiles(32)}${"dummy dummy SPR SPR ".repeat(8)}${tiles(2)}dummy dummy`,
    );
    expect(reads.map((time) => vcd.at("decoded.dot", time)?.value)).toEqual(reads.map((_, n) => 2 * n + 2));
  });

  test("OAM DMA waits a cycle or two and then takes 512", async () => {
    const vcd = await recordRom(DEMO, 5, {
      trigger: "write $4014",
      pre: "2cycles",
      post: "520cycles",
      signals: "dma",
    }).read();
    const dma = vcd.texts("decoded.dma");
    expect(dma.map(({ text }) => text)).toEqual(["", "wait", "OAM", ""]);
    expect([1, 2]).toContain(cycleOf(dma[2].time) - cycleOf(dma[1].time));
    expect(cycleOf(dma[3].time) - cycleOf(dma[2].time)).toBe(512);
  });

  test("each mapper write shows in words as it takes effect, a repeated one too", async () => {
    const words = (await recordScript(WRITES).read()).texts("decoded.mapper_write").filter(({ text }) => text);
    expect(words.map(({ time, text }) => `${cycleOf(time)}: ${text}`)).toEqual([
      "1: select PRG $8000",
      "2: PRG $8000 = bank 3",
      "4: PRG $8000 = bank 3",
    ]);
  });

  test("a window that opens late knows the register that was selected before it", async () => {
    const vcd = await recordScript("write $8000 $0A; idle 50; write $A000 $07; idle 1", { from: "49cycles" }).read();
    expect(vcd.texts("decoded.mapper_write").at(-1)?.text).toBe("PRG $A000 = bank 7");
  });

  test("the 5B's channels are reals that follow the volume, at 3 dB a step", async () => {
    const volume = (level) => `write $C000 8; write $E000 ${level}; idle 40`;
    const run = recordScript(`write $C000 7; write $E000 $3F; ${volume(15)}; ${volume(14)}`, { board: "5b" });
    const { type, code } = (await run.read()).signals.get("decoded.sound_a");
    const lines = readFileSync(run.waveform, "utf8").split("\n");
    const levels = lines
      .filter((line) => line[0] === "r" && line.endsWith(` ${code}`))
      .map((line) => Number.parseFloat(line.slice(1)));
    expect(type).toBe("real");
    expect(20 * Math.log10(levels.at(-2) / levels.at(-1))).toBeCloseTo(3, 1);
  });
});

describe("files", () => {
  test("the log has the mapper's writes, as text or as JSON lines", () => {
    const [text, json] = ["a.log", "a.jsonl"].map((log) =>
      readFileSync(recordScript(WRITES, { vcd: undefined, log }).files[0], "utf8"),
    );
    expect(text.split("\n").map((line) => line.replace(/ +/g, " "))).toEqual([
      "cycle 0 frame 0 line 0 dot 0 $8000 <- $09 select PRG $8000",
      "cycle 1 frame 0 line 0 dot 0 $A000 <- $03 PRG $8000 = bank 3",
      "cycle 3 frame 0 line 0 dot 0 $A000 <- $03 PRG $8000 = bank 3",
      "",
    ]);
    expect(JSON.parse(json.split("\n")[1])).toEqual({
      ...{ version: 1, cpuCycle: 1, timePs: 1_117_460, frame: 0, line: 0, dot: 0, address: 0xa000, value: 3 },
      ...{ kind: "data", feature: "PRG banks", command: 9, text: "PRG $8000 = bank 3" },
    });
  });

  test("the connector scope has only pins, and the save file names only what the waveform has", async () => {
    const run = recordScript(WRITES);
    const names = [...(await run.read()).signals.keys()];
    const pins = "ciram_a10 ciram_ce_n cpu_a cpu_d cpu_rw irq_n m2 ppu_a ppu_a13_n ppu_d ppu_rd_n ppu_wr_n romsel_n";
    expect(
      names
        .flatMap((name) => /^connector\.(.*)/.exec(name)?.[1] ?? [])
        .sort()
        .join(" "),
    ).toBe(pins);
    const save = readFileSync(run.saveFile, "utf8");
    const rows = save.match(/(?<=^(\+\{.*\} )?)\w+(\.\w+)+/gm);
    expect(names).toEqual(expect.arrayContaining(rows));
    expect(rows).toContain("mapper.irq.counter.count");
    expect(save).toContain('[dumpfile] "out.vcd"');
    expect(save).toMatch(/@22\n.*\nconnector\.cpu_a\[14:0\]\n/);
  });

  test("a window after the end of the run writes nothing, and one across it is short", () => {
    expect(recordScript(WRITES, { from: "1ms" })).toMatchObject({
      files: [],
      notes: ["No waveform was written: the run ended in CPU cycle 7, and --from is in cycle 1,789."],
    });
    expect(recordScript(WRITES, { to: "20cycles" }).notes).toEqual([
      "The waveform is valid but short: the run ended in CPU cycle 7, and its window in 20.",
    ]);
  });
});

describe("before the run", () => {
  const prepare = (options, plannedCpuCycles = 0) => {
    const cartridge = createCartridge();
    const master = new ScriptPlayer(cartridge);
    const warnings = [];
    const recorder = recordWaveform(options, {
      cartridge,
      master,
      plannedCpuCycles,
      warn: (text) => warnings.push(text),
    });
    return { cartridge, master, warnings, recorder };
  };

  test("more than 1 GB is warned of", () => {
    const vcd = join(scratchFolder(), "a.vcd");
    const warnings = (options) => {
      const { warnings, recorder } = prepare({ vcd, ...options }, 600 * 29_781);
      recorder.abort();
      return warnings;
    };
    expect(warnings({})).toEqual([expect.stringMatching(/^this run will write about \d+\.\d GB/)]);
    expect([{ from: "590frames" }, { signals: "irq_n" }, { trigger: "irq" }].flatMap(warnings)).toEqual([]);
  });

  test.each([
    ["a.vcd", ", or a .fst file"],
    ["a.vcd.gz", ", or a .fst file"],
    ["a.fst", ""],
  ])("the warning for %s offers another format only if that is smaller", (name, offer) => {
    const { warnings, recorder } = prepare({ vcd: join(scratchFolder(), name) }, 6000 * 29_781);
    recorder.abort();
    expect(warnings.map((text) => text.split("; ")[1])).toEqual([
      `for less, use --from and --to, --trigger or --signals${offer}`,
    ]);
  });

  test("a mark from outside is kept only while the window is open", async () => {
    const vcd = join(scratchFolder(), "a.vcd");
    const { master, recorder } = prepare({ vcd, from: "20cycles" });
    for (const text of ["too early", "differs", "again"]) {
      master.play({ kind: "idle", cpuCycles: 15 });
      recorder.mark(text);
    }
    recorder.finish();
    const marks = (await readVcd(vcd)).texts("decoded.mark");
    expect(marks.map(({ time, text }) => `${cycleOf(time)} ${text}`)).toEqual(["20 ", "30 differs", "45 again"]);
  });

  test("outside the window nothing stands between the master and the cartridge", () => {
    const { cartridge, master, recorder } = prepare({
      vcd: join(scratchFolder(), "a.vcd"),
      from: "100cycles",
      to: "200cycles",
    });
    const untraced = cartridge.m2Fall;
    const tapped = [50, 100, 100].map((cpuCycles) => {
      master.play({ kind: "idle", cpuCycles });
      return [master.connector !== cartridge, cartridge.m2Fall !== untraced];
    });
    recorder.abort();
    expect(tapped.join(" ")).toBe("false,false true,true false,false");
  });

  test.each([
    [{ pre: "1ms" }, "--pre has no effect without --trigger"],
    [{ from: "2ms", to: "1ms" }, "--to 1ms is not later than --from 2ms; both count from power-up"],
    [{ trigger: "irq", hit: "0" }, '--hit "0" is neither a count from 1 nor "every"'],
    [{ log: "a.gtkw" }, "the GTKWave save file and --log are both"],
    [{ svg: "missing/a.svg" }, "does not exist; create it first"],
  ])("%j is refused, and leaves no file", (options, message) => {
    const folder = scratchFolder();
    const files = { vcd: "a.vcd", ...options };
    for (const key of ["vcd", "svg", "log"]) files[key] &&= join(folder, files[key]);
    expect(() => prepare(files)).toThrow(message);
    expect(readdirSync(folder)).toEqual([]);
  });
});
