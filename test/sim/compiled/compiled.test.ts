import { describe, expect, test } from "vitest";
import { createCartridge } from "../../../models/assemble.js";
import { BOARD_PORTS } from "../../../netlist/connector.js";
import { block, concat } from "../../../netlist/hdl/index.js";
import { fitSram } from "../../../netlist/parts/memory.js";
import { spanNs } from "../../../netlist/timing.js";
import { DRIVEN } from "../../../sim/cartridge.js";
import { BusClock } from "../../../sim/clock.js";
import { CompiledCartridge } from "../../../sim/compiled/cartridge.js";
import { parseScript } from "../../../sim/script/parse.js";
import { ScriptPlayer } from "../../../sim/script/player.js";
import { plugIn } from "../../../sim/socket.js";

/** A board made of `body`, whose outputs `levelAfter(script)` reads. */
function bench(body, powerUp = "zeros") {
  const board = block("board", BOARD_PORTS, (b, pins) => ({
    ciram_a10: b.constant(0, 1),
    ciram_ce_n: b.constant(1, 1),
    ...body(b, pins),
  }));
  const cartridge = new CompiledCartridge(plugIn(board), { clock: new BusClock(), contents: {}, powerUp });
  const player = new ScriptPlayer(cartridge);
  const levelAfter = (script, name = "q") => {
    for (const step of parseScript(script)) player.play(step);
    cartridge.irqAsserted();
    return cartridge.probe(`board.${name}`)();
  };
  return { cartridge, player, levelAfter };
}

function counter(b, name, clock, widthBits, edge = "onFalling") {
  const count = b.register(name, widthBits);
  b[edge](clock, () => count.next(count.plus(1)));
  return count;
}

describe("state", () => {
  test("registers on one edge all see the values from before it", () => {
    const { levelAfter } = bench((b, { m2, cpu_d }) => {
      const { first, q } = b.registers({ first: 8, q: 8 });
      b.onFalling(m2, () => {
        first.next(cpu_d);
        q.next(first);
      });
      return {};
    });
    expect([levelAfter("write 0 7"), levelAfter("write 0 9"), levelAfter("write 0 1")]).toEqual([0, 7, 9]);
  });

  test("a ripple counter of twelve stages carries all the way within one edge", () => {
    const { levelAfter } = bench((b, { m2 }) => {
      const stages = [m2];
      for (let bit = 0; bit < 12; bit++) stages.unshift(counter(b, `stage${bit}`, stages[0], 1));
      return { q: concat(...stages.slice(0, -1)) };
    });
    expect([levelAfter("idle 2047"), levelAfter("idle 1"), levelAfter("idle 2049")]).toEqual([2047, 2048, 1]);
  });

  test("a counter that clears itself asynchronously at 10 counts in decades", () => {
    const { levelAfter } = bench((b, { m2 }) => {
      const q = counter(b, "q", m2, 4);
      q.force(q.eq(10), 0);
      return {};
    });
    expect([levelAfter("idle 9"), levelAfter("idle 1"), levelAfter("idle 13")]).toEqual([9, 0, 3]);
  });

  test("a latch keeps what the bus held when it closed", () => {
    const { levelAfter } = bench((b, { romsel_n, cpu_rw, cpu_d }) => ({
      q: b.latch("q", romsel_n.or(cpu_rw).not(), cpu_d),
    }));
    expect([levelAfter("write $8000 $5A"), levelAfter("write $0000 $11\nread $8000")]).toEqual([0x5a, 0x5a]);
  });

  test("a small memory is read before the edge that writes it", () => {
    const { levelAfter } = bench((b, { m2, cpu_a, cpu_d, cpu_rw }) => {
      const words = b.memory("words", { addressBits: 2, widthBits: 8 });
      const address = cpu_a.bits(1, 0);
      words.write({ address, data: cpu_d, enable: cpu_rw.not(), clock: { signal: m2, edge: "falling" } });
      const q = b.register("q", 8);
      b.onFalling(m2, () => q.next(words.read(address)));
      return {};
    });
    expect([levelAfter("write 2 40\nwrite 1 50\nwrite 2 60"), levelAfter("read 2"), levelAfter("read 1")]).toEqual([
      40, 60, 50,
    ]);
  });

  test("power-up is zeros, ones, or the same for one seed, and never touches an initial value", () => {
    const state = (powerUp) => {
      const { levelAfter } = bench((b, { m2 }) => {
        const fixed = b.register("fixed", 4, { initial: 9 });
        b.onRising(m2, () => fixed.next(0));
        return { q: counter(b, "q", m2, 24) };
      }, powerUp);
      return [levelAfter(""), levelAfter("", "fixed")];
    };
    expect([state("zeros"), state("ones")]).toEqual([
      [0, 9],
      [0xffffff, 9],
    ]);
    expect(state(5)).toEqual(state(5));
    expect(new Set([1, 2, 3, 4].map((seed) => state(seed)[0])).size).toBe(4);
  });

  test("a latch that feeds its own inverse is stopped and named", () => {
    const { levelAfter } = bench((b, { m2 }) => {
      const back = b.wire("back", 1);
      back.assign(b.latch("q", m2, back.not()));
      return {};
    });
    expect(() => levelAfter("idle 1")).toThrow(/^the design oscillates at 209.5 ns: board.q \(compiled.test.ts:\d+\)/);
  });
});

describe("the order of edges", () => {
  const at6000 = ({ m2, romsel_n, cpu_a }) => m2.and(romsel_n).and(cpu_a.bits(14, 13).all());

  test("a clock decoded for $6000 sees the glitch of an access to $E000, unless M2 is delayed", () => {
    const { levelAfter } = bench((b, pins) => {
      counter(b, "q", at6000(pins), 4);
      counter(b, "clean", at6000(pins).and(b.delay(pins.m2, spanNs(50))), 4);
      return {};
    });
    expect([levelAfter("read $E000\nread $6000\nread $8000"), levelAfter("", "clean")]).toEqual([2, 1]);
  });

  test("a static RAM does not take that glitch", () => {
    const { cartridge, player, levelAfter } = bench((b, pins) => {
      const wiring = { a: pins.cpu_a, d: pins.cpu_d, ce_n: at6000(pins).not(), oe_n: 0, we_n: pins.cpu_rw };
      fitSram(b, { role: "prg-ram", sizeBytes: 8192 }, wiring);
      return { q: pins.m2 };
    });
    levelAfter("write $6000 $42\nwrite $0000 $99\nwrite $E000 $13\nread $6000");
    expect([player.cpuSample, cartridge.memory("prg-ram")[0]]).toEqual([DRIVEN | 0x42, 0x42]);
  });

  test("each stage of a chain of delays makes its own edge", () => {
    const { levelAfter } = bench((b, { m2 }) => {
      const taps = [m2];
      for (let stage = 0; stage < 7; stage++) taps.unshift(b.delay(taps[0], spanNs(10)));
      counter(b, "q", concat(...taps).parity(), 8);
      return {};
    });
    // Eight taps toggle the parity eight times at each M2 edge, and half of those are falls.
    expect(levelAfter("idle 3")).toBe(24);
  });

  test("an undriven read returns the last byte on the bus", () => {
    const player = new ScriptPlayer(createCartridge());
    for (const step of parseScript("read $E000\nread $5000")) player.play(step);
    expect(player.cpuSample).toBe(63);
  });
});

describe("time", () => {
  test("a watchdog on M2 runs out under reset, once, and not while M2 runs", () => {
    const { levelAfter } = bench((b, { m2 }) => ({
      q: counter(b, "q", b.name("lost", b.watchdog(m2, 10e6)), 4, "onRising"),
    }));
    expect([
      levelAfter("idle 500"),
      levelAfter("reset"),
      levelAfter("", "lost"),
      levelAfter("idle 1", "lost"),
      levelAfter("idle 500"),
    ]).toEqual([0, 1, 1, 0, 1]);
  });

  test("a 50 MHz oscillator makes 2793 whole periods in 100 cycles of 558.73 ns", () => {
    expect(bench((b) => ({ q: counter(b, "q", b.oscillator(20_000), 16) })).levelAfter("idle 100")).toBe(2793);
  });
});

describe.each(["compiled", "behavioural"])("on the %s engine", (engine) => {
  const SCRIPT = parseScript(`
    write $8000 8\n write $A000 $C1\n write $6005 $77\n write $E005 0\n write $8000 2\n write $A000 9\n ppu-write $2401 5
    write $8000 $E\n write $A000 200\n write $8000 $D\n write $A000 $81\n scanlines 2\n ppu-read $0800\n read $6005`);

  function traced(drive) {
    const cartridge = createCartridge({ engine });
    const changes = [];
    let nowPs = 0;
    cartridge.trace({
      time: (timePs) => {
        nowPs = timePs;
      },
      change: (channel, value) => {
        const [scope, name] = cartridge.signals.find((signal) => signal.channel === channel).path;
        if (scope === "connector") changes.push({ name, value, nowPs });
      },
    });
    drive(cartridge);
    return { cartridge, changes };
  }
  const playScript = (cartridge) => {
    const player = new ScriptPlayer(cartridge);
    for (const step of SCRIPT) player.play(step);
    expect([player.cpuSample & 0x1ff, player.ppuSample]).toEqual([DRIVEN | 0x77, DRIVEN | 9]);
  };

  test("a write to $8000 has its edges where a console has them", () => {
    const { changes } = traced((cartridge) =>
      new ScriptPlayer(cartridge).play({ kind: "write", address: 0x8001, value: 8 }),
    );
    const moved = changes
      .filter(({ nowPs }) => nowPs > 0)
      .map((c) => `${(c.nowPs / 1000).toFixed(1)} ${c.name}=${c.value}`);
    expect(moved).toEqual([
      "60.0 cpu_rw=0",
      "60.0 cpu_a=1",
      "209.5 m2=1",
      "229.5 romsel_n=0",
      "309.5 cpu_d=8",
      "558.7 m2=0",
      "578.7 romsel_n=1",
    ]);
  });

  test("the traced inputs, played back pin by pin, give the same /IRQ and memories", () => {
    const original = traced(playScript);
    const copy = traced((cartridge) => {
      for (const { name, value, nowPs } of original.changes) {
        if (!name.startsWith("ciram") && name !== "irq_n" && name !== "ppu_a13_n") cartridge.setPin(name, value, nowPs);
      }
    });
    const irq = ({ changes }) => changes.filter(({ name }) => name === "irq_n");
    // The write of $81 ends cycle 11, and a count of 200 wraps 201 cycles later.
    expect(irq(original).map(({ nowPs }) => Math.round(nowPs / 558_730))).toEqual([0, 212]);
    expect(irq(copy)).toEqual(irq(original));
    expect([copy.cartridge.memory("prg-ram")[0x2005], copy.cartridge.memory("ciram")[0x401]]).toEqual([0x77, 5]);
  });
});

test("the generated code does no work for a mapper register on a read", () => {
  const code = createCartridge().generatedCode();
  const [, slot] = /s\[(\d+)\] "mapper.command"/.exec(code);
  const body = (name) => new RegExp(`function ${name}\\(.*?\n    }\n`, "s").exec(code)[0];
  expect(body("m2FallWriteHigh")).toContain(`s[${slot}]`);
  expect(body("m2FallReadHigh")).not.toContain(`s[${slot}]`);
});
