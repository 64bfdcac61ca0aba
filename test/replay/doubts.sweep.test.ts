/** Captures that must neither pass nor accuse a sound board: dead probes, missing probes and slow sampling. */
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { replayCapture } from "../../commands/replay/index.js";
import { runRom } from "../../commands/run/index.js";
import { byLabels } from "../../replay/names.js";
import { scratchFolder } from "../support/cli.js";
import { CPU_CHANNELS, capture } from "./analyser.js";
import { PIRATE_GAME, pirateProbes } from "./pirate.js";
import { IRQ } from "./replay.support.js";
import { command, NTSC_CYCLE_PS, parse } from "./support.js";

const CHANNELS = { ...CPU_CHANNELS, "/IRQ": "connector.irq_n", "PRG /CE": "mapper.prg_ce_n" };
const [ROMSEL, RW, A13, CHANNEL_IRQ] = [9, 10, 11, 13];
const GAME = `idle 3\nread $E000\n${IRQ.repeat(3)}`;
const stuck = (channel: number, level: number) => (levels: number[]) => levels.with(channel, level);
const captured = (clipping = {}, alter?) =>
  capture(
    join(scratchFolder(), "a.vcd"),
    { board: "fme7", script: GAME, channels: CHANNELS, megahertz: 24, ...clipping },
    alter,
  );

describe("though another output is checked", () => {
  test.each([
    ["cpu_rw", RW],
    ["romsel_n", ROMSEL],
  ])("a %s that never moves leaves no verdict", async (pin, channel) => {
    const channels = { ...CPU_CHANNELS, "PPU A13": "connector.ppu_a[13]", "CIRAM /CE": "connector.ciram_ce_n" };
    expect(await replayCapture(captured({ channels }, stuck(channel, 1)))).toMatchObject({
      verdict: "unchecked",
      reason: expect.stringContaining(`${pin} never moves`),
    });
  });

  test("an /IRQ that falls once unchecked leaves no verdict, until the pin file leaves it out", async () => {
    // The capture starts after the write that starts the counter, in cycle 7.
    const script = `${IRQ.split("idle")[0]}idle 9\nread $E000\n${command(9, 1)}idle 20`;
    const path = captured({ script, fromPs: 10 * NTSC_CYCLE_PS });
    expect(await replayCapture(path)).toMatchObject({
      verdict: "unchecked",
      reason: expect.stringMatching(
        /^irq_n moves.*either.*lacks the writes.*or a probe is wrong; start the capture earlier, look at the probes/,
      ),
    });
    const pins = join(scratchFolder(), "pins.json");
    writeFileSync(pins, JSON.stringify({ version: 1, signals: { irq_n: null } }));
    expect((await replayCapture(path, { pins })).verdict).toBe("match");
  });
});

describe("one of our own waveforms around an IRQ", () => {
  const replayed = async (window) => {
    const vcd = join(scratchFolder(), "irq.vcd");
    await runRom("examples/demo/demo.nes", { vcd, signals: ["connector.*"], trigger: "irq", hit: 3, ...window });
    return replayCapture(vcd);
  };

  test("that ends before the acknowledge is told to start earlier, with no word of probes", async () => {
    const { verdict, reason } = await replayed({ post: "5cycles" });
    expect(verdict).toBe("unchecked");
    expect(reason).toContain("lacks the writes that set it up; start the capture earlier, as with --pre 1frames");
    expect(reason).not.toContain("probes");
  });

  test("says that the fall was not checked, until it starts a frame earlier", async () => {
    const notes = [expect.stringMatching(/^Not checked: the fall of \/IRQ.*--pre 1frames/)];
    expect(await replayed({})).toMatchObject({ verdict: "match", notes });
    expect(await replayed({ pre: "1frames" })).toMatchObject({ verdict: "match", notes: [] });
  });
});

test("an /IRQ that moves in a capture with too few data lines is said to be outside the verdict", async () => {
  const { D0, D1, D2, D3, D4, D5, D6, D7, ...channels } = CHANNELS;
  expect(await replayCapture(captured({ channels }))).toMatchObject({
    verdict: "match",
    notes: expect.arrayContaining([expect.stringContaining("The verdict says nothing of irq_n, which moves")]),
  });
});

describe("labels", () => {
  test.each([
    ["M2 D0 D1 D2 D3 D5 D6 D7", [0, 1, 2, 3, 5, 6, 7]],
    ["D0 D1 D2 D3 D7 M2", [0, 1, 2, 3, 7]],
    ["M2 R/W A13 A14 D1 D7 D15", [1, 7]],
    ["M2 R/W A13 A14 D4 D5 D6 D7", []],
    ["D0 M2 R/W A13 A14 D5 D6 D7 D8", []],
  ])("%s give the data lines %j", (labels, lines) => {
    const wires = labels.split(" ").map((label, index) => `$var wire 1 w${index} ${label} $end`);
    const { signals } = parse(`${wires.join(" ")} $enddefinitions $end\n`).header;
    expect(byLabels(signals).flatMap(({ pin, line }) => (pin === "cpu_d" ? line : []))).toEqual(lines);
  });

  test("without D4 still show an /IRQ stuck low, and the report says what was left", async () => {
    const { D4, ...rest } = CHANNELS;
    const channels = { ...rest, spare: D4 };
    const { verdict, notes } = await replayCapture(captured({ channels }));
    expect(verdict).toBe("match");
    expect(notes).toContain("Channels that were not used: spare. A pin file can say what they are on.");
    expect(notes).toContain("Not checked: when /IRQ should fall. That may need cpu_d[4], which the capture lacks.");
    expect((await replayCapture(captured({ channels }, stuck(CHANNEL_IRQ - 1, 0)))).verdict).toBe("differs");
  });
});

describe("a sound board", () => {
  test.each([1, 2, 2.5, 3, 4, 4.8])("sampled at %d MHz is refused", async (megahertz) => {
    await expect(replayCapture(captured({ megahertz }))).rejects.toThrow(`is sampled at ${megahertz} MHz, too slowly`);
  });

  test("on a tester that is twelve times slower than a console matches at 2 MHz", async () => {
    const path = captured();
    writeFileSync(
      path,
      readFileSync(path, "utf8").replace(/^#(\d+)/gm, (_, timePs) => `#${12 * timePs}`),
    );
    expect((await replayCapture(path)).verdict).toBe("match");
  });
});

describe("a pirate board", () => {
  const replayed = (alter?, fault?, options = {}) => {
    const { pins, channels } = pirateProbes(scratchFolder(), ["data_n", "decoder.y12_n"]);
    const path = captured({ board: "pirate", script: PIRATE_GAME, channels, fault }, alter);
    return replayCapture(path, { board: "pirate", pins, ...options });
  };

  test.each([
    ["R/W stuck high", stuck(RW, 1)],
    ["two probes swapped", (levels) => [...levels.slice(0, -2), levels.at(-1), levels.at(-2)]],
  ])("with %s has no chip blamed", async (_, alter) => {
    expect(await replayed(alter)).toMatchObject({ ok: false, chips: [] });
  });

  test("with A13 stuck low has that probe named beside the chip", async () => {
    const [pal] = (await replayed(stuck(A13, 0))).chips;
    expect(pal).toMatchObject({ chip: "pal", stillProbes: ["cpu_a[13]"] });
    expect(pal.openInputs).toHaveLength(1);
  });

  test("with a dead decoder has GTKWave's marker where that net differs, and no other", async () => {
    const vcd = join(scratchFolder(), "p.vcd");
    await replayed(undefined, "decoder", { vcd });
    const save = readFileSync(vcd.replace(/vcd$/, "gtkw"), "utf8");
    const markerPs = Number(/^\*\S+ (\d+)/m.exec(save)[1]);
    const { changes } = parse(readFileSync(vcd));
    const level = (name: string) => changes[name].findLast(([timePs]) => timePs <= markerPs)[1];
    const rows = ["captured.decoder_y12_n", "mapper.decoder.y12_n", "captured.data_n", "mapper.data_n"];
    expect(rows.map(level)).toEqual(["1", "0", "0", "0"]);
    expect(save).toContain("[markername] Adecoder.y12_n differs\n");
  });
});
