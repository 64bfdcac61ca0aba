/**
 * What a design's inputs can be connected to: the connector's pins, and clocks and a reset made from them.
 *
 * The first pulse of `clock` for a fall of M2 comes as M2 falls, while the address and data still hold. So the design's
 * registers change when the chip's do.
 */
import { MAPPER_INPUTS } from "../../netlist/connector.js";
import { type Builder, concat, type Signal } from "../../netlist/hdl/index.js";
import { spanNs } from "../../netlist/timing.js";
import type { Clocks } from "./pin-file.js";

/** Every pin that a board hands its chip. */
export const CONNECTOR_PINS = { ...MAPPER_INPUTS, ppu_d: 8, ppu_a13_n: 1 } as const;

/** Made here unless the board has them. A design's ports match these by name too. */
export const BOARD_SIGNALS = ["m2_delayed", "m2_lost", "ext_irq_n", "audio_disable_n"] as const;

const PPU_ENABLES = ["ppu_rd_fall", "ppu_rd_rise", "ppu_wr_fall", "ppu_wr_rise"] as const;

export const MADE_SIGNALS = [
  ...BOARD_SIGNALS,
  "a15",
  "cpu_read",
  "cpu_write",
  "reset",
  "fast_clock",
  "m2_strobe",
  "clock",
  "m2_fall",
  "m2_rise",
  ...PPU_ENABLES,
] as const;

type MadeSignal = (typeof MADE_SIGNALS)[number];

/** Longer than the 33 ns by which /ROMSEL can follow M2 (NESdev wiki, "PRG RAM circuit"). */
const ROMSEL_WAIT = spanNs(50, 50, 50);
/** Half a pulse of `clock`. A whole burst is over before /ROMSEL or the address moves. */
const STEP = spanNs(1, 1, 1);
/** Puts the pulses for the PPU's strobes clear of those for M2, when both move on one master clock. */
const PPU_WAIT = spanNs(17, 17, 17);
/** The same for the PPU's address, which also moves on the master clock of a strobe. */
const PPU_ADDRESS_WAIT = spanNs(36, 36, 36);
/** Well after write data is valid, and well before M2 falls. The EverDrive N8 PRO waits this long for its `m3`. */
const STROBE_WAIT_NS = 220;
const M2_TIMEOUT_PS = 10_000_000;

/** The PPU's lines that can make `clock` pulse, each with its pin and its bit in that. */
export const PPU_CLOCK_SOURCES = {
  ppu_rd: ["ppu_rd_n", 0],
  ppu_wr: ["ppu_wr_n", 0],
  ppu_a12: ["ppu_a", 12],
  ppu_a13: ["ppu_a", 13],
} as const;

export type PpuClockSource = keyof typeof PPU_CLOCK_SOURCES;

/** Each signal is built when it is first asked for, so a design pays only for those that it uses. */
export class ConnectorSignals {
  private readonly made = new Map<string, Signal>();
  private readonly chains = new Map<string, Signal[]>();

  constructor(
    private readonly b: Builder,
    private readonly pins: Readonly<Record<string, Signal>>,
    private readonly clocks: Clocks,
    /** The names that the pin file mentions. */
    private readonly mentioned: ReadonlySet<string>,
    /** The PPU's lines that the design's registers look at. */
    private readonly watched: readonly PpuClockSource[],
    private readonly claim: (name: string) => string,
  ) {}

  has(name: string): boolean {
    return this.made.has(name);
  }

  get(name: string): Signal {
    if (Object.hasOwn(this.pins, name)) return this.pins[name];
    const signal = this.made.get(name) ?? this.b.name(this.claim(name), this.make(name as MadeSignal));
    this.made.set(name, signal);
    return signal;
  }

  /** High for the part of M2 in which `a15`, `cpu_read` and `cpu_write` are all right. */
  cpuAccess(): Signal {
    const [settled, held] = this.chain("m2");
    return settled.and(held);
  }

  /** The same and a step longer, so that a ROM's byte is still on the bus for a register that M2's fall clocks. */
  romAccess(): Signal {
    return this.chain("m2")[1];
  }

  private make(name: MadeSignal): Signal {
    const { b, pins } = this;
    switch (name) {
      case "m2_delayed":
        return b.delay(pins.m2, ROMSEL_WAIT);
      case "m2_lost":
        return b.watchdog(pins.m2, M2_TIMEOUT_PS);
      case "ext_irq_n":
      case "audio_disable_n":
        return b.constant(1, 1);
      case "a15":
        return pins.romsel_n.not();
      // These two outlast M2 by a step, so that they still hold at the clock edge that its fall makes.
      case "cpu_read":
        return this.chain("m2")[1].and(pins.cpu_rw);
      case "cpu_write":
        return this.chain("m2")[1].and(pins.cpu_rw.not());
      case "reset":
        return this.reset();
      case "fast_clock":
        return b.oscillator(Math.round(1e6 / this.clocks.fastMhz));
      case "m2_strobe":
        return this.strobe();
      case "clock":
        return concat(...this.clockSources().map((source) => this.burst(source))).any();
      default:
        return this.enable(name);
    }
  }

  private reset(): Signal {
    const { b } = this;
    const { resetCycles } = this.clocks;
    const count = b.register(this.claim("reset_cycles"), resetCycles.toString(2).length, { initial: 0 });
    const active = count.ne(resetCycles);
    b.onFalling(this.pins.m2, () => b.when(active, () => count.next(count.plus(1))));
    return active;
  }

  /** High at one rise of `fast_clock` in each cycle, by a count of those at which M2 was high. */
  private strobe(): Signal {
    const { b } = this;
    const ticks = Math.max(1, Math.floor((STROBE_WAIT_NS * this.clocks.fastMhz) / 1000));
    const count = b.register(this.claim("m2_high_ticks"), (ticks + 1).toString(2).length, { initial: 0 });
    const counted = count.eq(ticks + 1).choose(count, count.plus(1));
    b.onRising(this.get("fast_clock"), () => count.next(this.pins.m2.choose(counted, 0)));
    return count.eq(ticks);
  }

  /** M2, each strobe of the PPU that has an enable in use, and each line that a register watches. */
  private clockSources(): string[] {
    const strobes = PPU_ENABLES.filter((name) => this.mentioned.has(name)).map((name) => name.slice(0, -5));
    return ["m2", ...new Set([...strobes, ...this.watched])];
  }

  /** A source and its copies, each one step later than the last. M2's rise waits for /ROMSEL; its fall does not wait. */
  private chain(source: string, length = 2): Signal[] {
    const { b, pins } = this;
    const chain = this.chains.get(source) ?? [
      source === "m2" ? pins.m2.and(b.delay(pins.m2, ROMSEL_WAIT)) : this.ppuLine(source as PpuClockSource),
    ];
    this.chains.set(source, chain);
    while (chain.length < length) chain.push(b.delay(chain[chain.length - 1], STEP));
    return chain.slice(0, length);
  }

  private ppuLine(source: PpuClockSource): Signal {
    const [pin, bit] = PPU_CLOCK_SOURCES[source];
    return this.b.delay(this.pins[pin].bit(bit), pin === "ppu_a" ? PPU_ADDRESS_WAIT : PPU_WAIT);
  }

  private taps(source: string): Signal[] {
    return this.chain(source, 2 * this.clocks.pulses);
  }

  /** As an edge runs down the chain, the parity of its taps makes the pulses. */
  private burst(source: string): Signal {
    return this.taps(source).reduce((parity, tap) => parity.xor(tap));
  }

  /** High at the first pulse after one edge of one source, and low at every other pulse. */
  private enable(name: string): Signal {
    const source = name.slice(0, -5);
    const later = concat(...this.taps(source).slice(1));
    const waiting = name.endsWith("fall") ? later.all() : later.any().not();
    const others = this.clockSources().filter((other) => other !== source);
    return others.reduce((enable, other) => enable.and(this.burst(other).not()), waiting);
  }
}
