import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { InputError } from "../../base/errors.js";
import { replayCapture } from "../../commands/replay/index.js";
import { boardNetlist, planCartridge } from "../../models/assemble.js";
import { netFinder } from "../../replay/nets/find.js";
import { parseCapturePins } from "../../replay/pin-file.js";
import { wire } from "../../replay/wiring.js";
import { scratchFolder } from "../support/cli.js";
import { command, parse, probe, record } from "./support.js";

describe("a start in mid-game", () => {
  test("a Sunsoft-3 write may be either half of a count", async () => {
    const script = "write $D800 0\nwrite $C800 0\nidle 2\nwrite $8000 0\nwrite $C800 7\nwrite $D800 $10\nidle 20";
    const vcd = await record(scratchFolder(), script, { board: "sunsoft3", from: "2cycles" });
    expect(await replayCapture(vcd, { strict: true })).toMatchObject({ ok: true });
  });

  test("/IRQ is judged once it is switched off, though the counter is never written", async () => {
    const folder = scratchFolder();
    const own = await record(folder, `${command(0xd, 0)}idle 9`);
    const stuck = probe(own, join(folder, "stuck.vcd"), { level: (wire, level) => (wire === "irq_n" ? "0" : level) });
    const { differences } = await replayCapture(stuck);
    expect(differences).toMatchObject([{ signal: "irq_n", cpuCycle: 1, captured: "0", expected: "1" }]);
    expect(differences[0].registers).toContainEqual({ name: "irq.counter.count", widthBits: 16, value: null });
    expect(differences[0].registers).toContainEqual({ name: "command", widthBits: 4, value: 0xd });
  });
});

describe("pin files", () => {
  const { signals } = parse(`$scope module tb $end $var wire 1 a clk_n $end $var wire 16 b addr [15:0] $end
    $var wire 8 c data [0:7] $end $var wire 1 d 7 $end $var wire 1 e D[0] $end $var wire 1 f D[1] $end
    $var wire 6 g bank $end $upscope $end $enddefinitions $end\n`).header;
  const BASE = { m2: "!clk_n", romsel_n: "~tb.addr[15]", cpu_rw: "7", cpu_a: "addr[14:0]" };
  const { board, spec, fitting } = planCartridge({ board: "pirate" });
  const findNet = netFinder(board.id, boardNetlist(board, spec, fitting));
  const probesOf = (text: string) =>
    wire(signals, { fileName: "a.vcd", lowest: { prg_a: 13 }, pins: parseCapturePins(text, "p.json"), findNet });
  const wiredBy = (text: string) => probesOf(text).wiring;
  const wired = (entries: object) => wiredBy(JSON.stringify({ version: 1, signals: { ...BASE, ...entries } }));
  const words = (wires) =>
    Array.from(wires, (one) => one && `${one.inverted ? "!" : ""}${one.signal?.path[1] ?? "0"}.${one.bit}`);

  test("rename, invert, slice, gather and tie lines", () => {
    const wiring = wired({
      "CPU_D[3:0]": "{data[0], 1'b1, D[1:0]}",
      "ppu_a[13:12]": ["!7", 0],
      ppu_wr_n: 1,
      prg_a: "bank",
    });
    expect(words(wiring.m2)).toEqual(["!clk_n.0"]);
    expect(words(wiring.romsel_n)).toEqual(["!addr.15"]);
    expect(words(wiring.cpu_d)).toEqual(["D[0].0", "D[1].0", "!0.0", "data.7"]);
    expect(words(wiring.ppu_a).slice(11)).toEqual([undefined, "0.0", "!7.0"]);
    expect(words(wiring.ppu_wr_n)).toEqual(["!0.0"]);
    expect(words(wiring.prg_a).slice(12, 15)).toEqual([undefined, "bank.0", "bank.1"]);
  });

  test("name a net inside the board, some of its bits, or a chip's pin by number", () => {
    const entries = { "mapper.ctl_n": "7", "index.q[3:2]": ["D[1]", "D[0]"], "index.pin7": "!7", borrow_n: null };
    const { nets } = probesOf(JSON.stringify({ version: 1, signals: { ...BASE, ...entries } }));
    // Pin 7 of a 74LS175 is its second Q.
    expect(nets.map(({ net, wires }) => [net.path.join("."), words(wires)])).toEqual([
      ["mapper.ctl_n", ["7.0"]],
      ["mapper.index.q", [undefined, "!7.0", "D[0].0", "D[1].0"]],
    ]);
  });

  test.each([
    [{ "index.pin8": "7" }, "p.json:1: mapper.index is a 74LS175, with no signal on pin 8"],
    [{ gw_n: "7" }, 'As a net of pirate, "gw_n" could be mapper.prg_low.gw_n or'],
    [{ "index.q[4]": "7" }, "the highest line of mapper.index.q is 3"],
    [{ m3: "clk_n" }, 'p.json:1: "m3" is no pin; the pins are m2,'],
    [{ irq_n: "/IRQ" }, 'p.json:1: the capture has no signal "/IRQ". It has 7 digital signals: tb.clk_n,'],
    [{ cpu_a: "addr" }, 'p.json:1: "cpu_a" has 15 bits, and is given 16; take a slice'],
    [{ cpu_d: "data[8:1]" }, "p.json:1: tb.data has no bit 8; its bits are 0 to 7"],
    [{ "cpu_a[15]": "7" }, "the highest line of cpu_a is 14"],
    [{ irq_n: "clk_n & clk_n" }, "cannot be combined with &"],
  ])("%j is refused", (entries, message) => {
    expect(() => wired(entries)).toThrow(message);
  });

  test("a later version is refused", () => {
    expect(() => wiredBy('{"version": 2}')).toThrow("update cartscope");
  });

  test("damage ends in a wiring or a plain message (seed 76)", () => {
    const text = JSON.stringify({ version: 1, scope: "tb", signals: { ...BASE, "cpu_d[1:0]": ["D[1]", "{D[0]}"] } });
    const edit = fc.tuple(
      fc.nat(text.length),
      fc.nat(4),
      fc.oneof(fc.string({ maxLength: 3 }), fc.constantFrom("999999999", "null", "[]")),
    );
    const property = fc.property(edit, ([at, count, added]) => {
      try {
        expect(wiredBy(text.slice(0, at) + added + text.slice(at + count)).m2).toHaveLength(1);
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
      }
    });
    fc.assert(property, { seed: 76, numRuns: 1000 });
  });
});

test("a replay, which has no ROM to hear, gives no advice about sound", async () => {
  const vcd = await record(scratchFolder(), `${command(0xd, 0)}write $C000 7\nwrite $E000 $38\nidle 5`);
  const { ok, notes } = await replayCapture(vcd);
  expect({ ok, notes }).toEqual({ ok: true, notes: [] });
});
