import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { InputError, WaveformError } from "../../base/errors.js";
import { replayCapture } from "../../commands/replay/index.js";
import { runRom } from "../../commands/run/index.js";
import { runScript } from "../../commands/script.js";
import { cartscope, ROOT, scratchFolder } from "../support/cli.js";
import { BANKS, FOURTEEN, IRQ, IRQ_CYCLE, places, skews } from "./replay.support.js";
import { command, NTSC_CYCLE_PS, probe, record } from "./support.js";

const example = (...path: string[]) => join(ROOT, "examples", ...path);

describe("our own waveforms", () => {
  test.each([
    ["fme7", "fme7", "compiled", "latest", "ntsc"],
    ["5b", "fme7", "behavioural", "early", "pal"],
    ["pirate", "fme7", "timing", "latest", "dendy"],
    ["sunsoft3", "sunsoft3", "timing", "early", "ntsc"],
    ["nova7", "nova7", "compiled", "latest", "pal"],
    ["nova7-m2", "nova7", "timing", "latest", "ntsc"],
    ["mmc3", "mmc3", "compiled", "latest", "dendy"],
    ["cnrom", "cnrom", "compiled", "latest", "ntsc"],
    ["unrom", "unrom", "compiled", "latest", "ntsc"],
    ["unrom:uorom", "unrom", "compiled", "latest", "ntsc"],
    ["aorom", "aorom", "compiled", "latest", "ntsc"],
    ["aorom-512k", "aorom", "timing", "latest", "ntsc"],
  ] as const)("%s (%s.bus, %s engine, %s spec, %s) replays as it is", async (board, script, engine, spec, region) => {
    const text = readFileSync(example("scripts", `${script}.bus`), "utf8").replace(/idle \S{5,}/g, "idle 50");
    const result = await replayCapture(await record(scratchFolder(), text, { board, engine, spec, region }), {
      strict: true,
    });
    expect(result).toMatchObject({
      ok: true,
      board,
      spec,
      region,
      differences: [],
      resets: /^reset/m.test(text) ? 1 : 0,
    });
    expect(result.outputs.irq_n.checked).toBeGreaterThan(0);
  });

  test("windows of a game replay with its ROM, and another ROM's bytes differ", async () => {
    const folder = scratchFolder();
    const [rom, vcd, other] = [example("demo", "demo.nes"), join(folder, "hits.vcd.gz"), join(folder, "other.nes")];
    await runRom(rom, { frames: 4, vcd, trigger: "irq_n falls", hit: "every", post: "400cycles", powerUp: 7 });
    const result = await replayCapture(vcd, { rom, strict: true });
    // Each window opens at the fall of /IRQ, after the writes that set it up.
    const notes = [expect.stringContaining("Not checked: the fall of /IRQ"), expect.stringContaining("hole")];
    expect(result).toMatchObject({ ok: true, resets: 0, notes });
    expect(result.outputs.cpu_d.checked).toBeGreaterThan(100);
    writeFileSync(
      other,
      readFileSync(rom).map((byte, at) => (at < 16 ? byte : byte ^ 0x10)),
    );
    expect((await replayCapture(vcd, { rom: other })).differences[0].signal).toBe("cpu_d");
  });

  test.each(["compiled", "timing", "behavioural"] as const)(
    "the %s engine tells one spec from the other",
    async (engine) => {
      // On a real chip any write to command $D acknowledges. The early documents leave /IRQ low if bit 0 is set.
      const vcd = await record(scratchFolder(), IRQ.replace(`30\n${command(0xd, 0)}`, `30\n${command(0xd, 1)}`));
      expect(places(await replayCapture(vcd, { engine }))).toEqual([]);
      expect(places(await replayCapture(vcd, { engine, spec: "early" }))).toEqual(["irq_n 39"]);
    },
  );
});

describe("a start in mid-game", () => {
  const steps = {
    fme7: fc.oneof(
      fc.tuple(fc.nat(15), fc.nat(255)).map(([code, value]) => command(code, value)),
      fc.constantFrom(command(0xd, 0x81), command(0xd, 0), command(0xf, 0), command(0xe, 9), "write $A000 3\n"),
    ),
    sunsoft3: fc
      .constantFrom("$C800 0", "$C800 7", "$D800 $10", "$D800 0", "$8000 0", "$E800 1", "$F800 2", "$8800 5")
      .map((write) => `write ${write}\n`),
    nova7: fc.oneof(
      fc.tuple(fc.nat(15), fc.nat(255)).map(([code, value]) => `write $5000 ${code}\nwrite $5800 ${value}\n`),
      fc.constantFrom("write $4800 1\n", "write $4800 2\n", "scanlines 1\n", "ppu-read $2000\n"),
    ),
    mmc3: fc
      .constantFrom("$C000 1", "$C001 0", "$E000 0", "$E001 0", "$8000 $46", "$8001 3", "$A001 0")
      .map((write) => `write ${write}\nppu-read 0\nidle 3\nppu-read $1000\n`),
  };
  const signals = "connector,mapper.prg_a,mapper.chr_a,mapper.*_n,mapper.ram_ce*";
  const looks = fc.constantFrom(
    "idle 12\n",
    "read $6000\nread $8000\nread $E000\n",
    "ppu-read $0400\nppu-read $2400\n",
  );

  test.each(Object.keys(steps))("never fails on %s, whatever came before (seed 74)", async (board) => {
    const folder = scratchFolder();
    const script = fc.array(fc.oneof(steps[board], steps[board], looks), { minLength: 2000, maxLength: 2000 });
    const property = fc.asyncProperty(script, fc.nat(999), async (lines, powerUp) => {
      const options = { board, powerUp, trigger: "read $0123", hit: "every", pre: "0", post: "40cycles", signals };
      const text = lines.map((line, at) => (at % 25 === 2 ? `read $0123\n${line}` : line)).join("");
      const result = await replayCapture(await record(folder, text, options), { strict: true });
      // With this seed, the MMC3's /IRQ falls only in windows that lack the writes that set it up.
      const late = board === "mmc3" ? [expect.stringContaining("Not checked: the fall of /IRQ")] : [];
      const notes = [...late, expect.stringMatching(/\d\d holes/)];
      expect(result).toMatchObject({ ok: true, differences: [], notes });
    });
    await fc.assert(property, { seed: 74, numRuns: 1, endOnFailure: true });
  });
});

describe("a logic analyser's capture", () => {
  test.each([
    [100, 10_000],
    [24, 42_000],
    [12, 20_000],
  ])("at %d MHz with %d ps of skew is clean, and a late /IRQ is caught in its cycle", async (megahertz, rangePs) => {
    const folder = scratchFolder();
    const own = await record(folder, IRQ + BANKS, { engine: "timing", delays: "max" });
    for (const seed of [1, 2]) {
      const [samplePs, skew] = [1e6 / megahertz, skews(seed, rangePs)];
      const clean = await replayCapture(probe(own, join(folder, "a.vcd"), { samplePs, delayPs: skew }), {
        board: "fme7",
        strict: true,
      });
      expect(clean).toMatchObject({ ok: true, mapperWrites: 18, notes: [] });
      expect(clean.outputs.chr_ce_n.checked).toBeGreaterThan(150);
      const delayPs = (wire, level) => skew(wire) + (wire === "irq_n" && level === "0" ? NTSC_CYCLE_PS : 0);
      const late = await replayCapture(probe(own, join(folder, "b.vcd"), { samplePs, delayPs }));
      expect(places(late)).toEqual([`irq_n ${IRQ_CYCLE}`]);
    }
  });

  test.each([8, 6])(
    "at %d MHz it is called too slow, and still shows a late /IRQ and nothing else",
    async (megahertz) => {
      const folder = scratchFolder();
      const own = await record(folder, IRQ + BANKS, { engine: "timing", delays: "max" });
      const delayPs = (wire, level) => skews(1, 5000)(wire) + (wire === "irq_n" && level === "0" ? NTSC_CYCLE_PS : 0);
      const result = await replayCapture(probe(own, join(folder, "a.vcd"), { samplePs: 1e6 / megahertz, delayPs }));
      expect(places(result)).toEqual([`irq_n ${IRQ_CYCLE}`]);
      expect(result.notes[0]).toContain("sampled too slowly");
    },
  );

  test("an /IRQ that is a cycle early is caught, and one that rises slowly is a note unless strict", async () => {
    const folder = scratchFolder();
    const own = await record(folder, IRQ);
    const shifted = (edge, shiftPs) =>
      probe(own, join(folder, "a.vcd"), {
        delayPs: (wire, level) => (wire === "irq_n" && level === edge ? shiftPs : 0),
      });
    expect(places(await replayCapture(shifted("0", -NTSC_CYCLE_PS)))).toEqual([`irq_n ${IRQ_CYCLE - 1}`]);
    expect(await replayCapture(shifted("1", 700_000))).toMatchObject({ ok: true, undocumentedCount: 1 });
    expect(places(await replayCapture(shifted("1", 700_000), { strict: true }))).toEqual(["irq_n 39"]);
    expect(places(await replayCapture(shifted("1", 2_000_000)))).toEqual(["irq_n 39"]);
  });

  test.each([
    ["prg_a15", { signal: "prg_a", cpuCycle: 2, captured: "$01", expected: "$05", when: "in a read of $8123" }],
    ["chr_a17", { signal: "chr_a", cpuCycle: 5, captured: "$48", expected: "$C8", when: "in a PPU read of $0C00" }],
    ["ciram_a10", { signal: "ciram_a10", cpuCycle: 8, captured: "1", expected: "0" }],
    ["ciram_ce_n", { signal: "ciram_ce_n", cpuCycle: 2, when: "with $0000 on the PPU's bus" }],
    ["prg_ce_n", { signal: "prg_ce_n", cpuCycle: 0, when: "in a write to $8000" }],
  ])("an inverted %s is caught, and the saved script fails too", async (faulty, first) => {
    const folder = scratchFolder();
    const level = (wire, bit) => (wire === faulty ? String(1 - bit) : bit);
    const saveScript = join(folder, "saved.bus");
    const result = await replayCapture(probe(await record(folder, BANKS), join(folder, "a.vcd"), { level }), {
      saveScript,
    });
    expect(result.differences[0]).toMatchObject(first);
    expect((await runScript(saveScript)).failures[0].cpuCycle).toBe(first.cpuCycle);
  });

  test("without the PPU's strobes, an address is judged while it rests", async () => {
    const folder = scratchFolder();
    const pins = ["m2", "romsel_n", "cpu_rw", "cpu_a", "cpu_d", "ppu_a", "ciram_a10"];
    const own = await record(folder, BANKS);
    expect((await replayCapture(probe(own, join(folder, "a.vcd"), { pins }))).ok).toBe(true);
    const level = (wire, bit) => (wire === "ciram_a10" ? "0" : bit);
    const { differences } = await replayCapture(probe(own, join(folder, "a.vcd"), { pins, level }));
    expect(differences[0].when).toBe("with $2800 on the PPU's bus");
  });
});

describe("the command", () => {
  const LABELS = { m2: "CLK", romsel_n: "/ROMSEL", cpu_rw: "R/W", irq_n: "/IRQ" };
  const name = (wire) => LABELS[wire] ?? wire.replace("cpu_", "CPU ").toUpperCase();

  test("suggests a pin file that works, reports the cycle and the registers, and saves a script", async () => {
    const cwd = scratchFolder();
    const delayPs = (wire, level) => (wire === "irq_n" && level === "0" ? NTSC_CYCLE_PS : 0);
    probe(await record(cwd, IRQ), join(cwd, "board.vcd"), { pins: FOURTEEN, name, delayPs, samplePs: 20_000 });
    const refusal = cartscope(["replay", "board.vcd"], { cwd });
    expect(refusal.status).toBe(2);
    expect(refusal.stderr).toContain("no signal for m2, which a replay needs. It has 14 digital");
    writeFileSync(join(cwd, "pins.json"), refusal.stderr.slice(refusal.stderr.indexOf("{")));

    const { status, stdout } = cartscope(["replay", "board.vcd", "--pins", "pins.json", "--save-script", "s.bus"], {
      cwd,
    });
    expect(status).toBe(1);
    expect(stdout).toContain(
      "First difference in cycle 28, at 16.22 us: irq_n is 1 after M2 falls, but the model has 0",
    );
    expect(stdout).toContain("irq.counter.count=$FFFF");
    expect(stdout).toMatch(/Not checked: prg_a, prg_ce_n, .* \(not captured\)/);
    expect((await runScript(join(cwd, "s.bus"))).failures).toMatchObject([
      { cpuCycle: IRQ_CYCLE, step: "expect irq released" },
    ]);
  });

  test("does not pass a capture in which nothing can be checked", async () => {
    const cwd = scratchFolder();
    probe(await record(cwd, "idle 20"), join(cwd, "idle.vcd"), { pins: FOURTEEN });
    const { status, stderr } = cartscope(["replay", "idle.vcd"], { cwd });
    expect(status).toBe(2);
    expect(stderr).toContain("nothing in idle.vcd could be checked");
    expect(stderr).toContain("Not checked: irq_n (depends on registers");
  });

  test("a capture that is cut off or damaged ends in a result or a plain message (seed 75)", async () => {
    const folder = scratchFolder();
    const text = readFileSync(
      await record(folder, IRQ, { engine: "behavioural", signals: "connector.*", board: "nrom" }),
      "latin1",
    );
    const path = join(folder, "a.vcd");
    const warnings: string[] = [];
    writeFileSync(path, text.slice(0, text.indexOf("\nb", text.length / 2) + 4));
    expect(await replayCapture(path, {}, { warn: (message) => warnings.push(message) })).toMatchObject({
      ok: true,
      cutOff: true,
    });
    expect(warnings).toEqual([expect.stringContaining("is cut off in the middle of line")]);

    const edit = fc.tuple(
      fc.nat(text.length),
      fc.nat(300),
      fc.constantFrom("", "x!", "z!", "1!", "0!", "x%", "0(", "#99999999999999"),
    );
    const property = fc.asyncProperty(fc.array(edit, { minLength: 1, maxLength: 5 }), async (edits) => {
      const lineAt = (sofar, at) => sofar.indexOf("\n", at) + 1;
      const damaged = edits.reduce(
        (sofar, [at, count, line]) =>
          `${sofar.slice(0, lineAt(sofar, at))}${line}\n${sofar.slice(lineAt(sofar, at + count))}`,
        text,
      );
      writeFileSync(path, damaged);
      const outcome = await replayCapture(path).catch((error) => error);
      if (!(outcome instanceof InputError || outcome instanceof WaveformError))
        expect(outcome).toHaveProperty("verdict");
    });
    await fc.assert(property, { seed: 75, numRuns: 40 });
  });
});

test("a late /IRQ is caught, though the counter may have been running while it was written", async () => {
  const folder = scratchFolder();
  const own = await record(folder, IRQ.replace(command(0xd, 0), "idle 2\n"));
  const shifted = (cycles) =>
    probe(own, join(folder, "a.vcd"), { delayPs: (wire) => (wire === "irq_n" ? cycles * NTSC_CYCLE_PS : 0) });
  expect(places(await replayCapture(shifted(1)))[0]).toBe(`irq_n ${IRQ_CYCLE}`);
  expect(places(await replayCapture(shifted(-10)))[0]).toBe(`irq_n ${IRQ_CYCLE - 10}`);
});

test("says that a line counter cannot be checked without its PPU pins", async () => {
  const folder = scratchFolder();
  const own = await record(folder, "write $4800 1\nscanlines 2", { board: "nova7" });
  const pins = [...FOURTEEN, "cpu_a"];
  const { outputs } = await replayCapture(probe(own, join(folder, "a.vcd"), { pins }), { board: "nova7" });
  expect(outputs.irq_n.reason).toBe("the capture has no ppu_a[13] or ppu_rd_n");
});

test("a counter that was written before the capture may fire at any time", async () => {
  const script = `${command(0xe, 0)}${command(0xf, 2)}${command(0xd, 0x81)}idle 600\n${command(0xd, 0x81)}idle 20`;
  const result = await replayCapture(await record(scratchFolder(), script, { from: "4cycles" }));
  expect(result).toMatchObject({ ok: true, outputs: { irq_n: { differences: 0 } } });
  expect(result.outputs.irq_n.unknown).toBeGreaterThan(600);
});

test("a choice that no document settles is a note unless strict", async () => {
  // We do not step a byte in the cycle that writes it. A chip that does so fires a cycle sooner.
  const folder = scratchFolder();
  const own = await record(folder, `${IRQ.split("idle")[0]}${command(0xe, 5)}idle 12`);
  const delayPs = (wire) => (wire === "irq_n" ? -NTSC_CYCLE_PS : 0);
  const early = probe(own, join(folder, "a.vcd"), { delayPs });
  expect(await replayCapture(early)).toMatchObject({ ok: true, undocumented: [{ cpuCycle: 14 }] });
  expect(places(await replayCapture(early, { strict: true }))).toEqual(["irq_n 14"]);
});
