/** From a difference at the pins to a script whose own expectations show it. */
import type { MapperRegister } from "../../models/behaviour.js";
import { memorySizes } from "../../models/fitting.js";
import { DRIVEN, type MemoryAccess, type PowerUp } from "../../sim/cartridge.js";
import { formatStep } from "../../sim/script/format.js";
import type { BusStep } from "../../sim/script/steps.js";
import type { TimingCartridge } from "../../sim/timing/cartridge.js";
import { Bench } from "../compare/bench.js";
import type { Checker } from "../compare/checker.js";
import { POWER_UPS } from "../compare/copies.js";
import { type Access, type Difference, IRQ } from "../compare/difference.js";
import { type ModelPlayer, playModel } from "../compare/model-player.js";
import { bankRegisters, initialise, isSerial, ppuRead, range, read, store, sweep, write } from "../generate/steps.js";
import { removals, shrink } from "./shrink.js";

type Steps = readonly BusStep[];

/** Longer scripts are waits for /IRQ, which keep all the set-up that concerns it. */
const MAX_TIMED_CPU_CYCLES = 2000;

export class Witness {
  private readonly reference: Bench;
  /** The model that goes the design's way on the lasting choices. A script must hold on that one too. */
  private readonly alike: Bench | undefined;
  private timed: Bench | undefined;

  constructor(private readonly checker: Checker) {
    const { subject, fitting } = checker.bench;
    const { board, spec, timing } = subject;
    this.reference = new Bench({ board, spec, timing, engine: "behavioural" }, fitting);
    this.reference.spacesWrites = checker.bench.spacesWrites;
    if (checker.settled.length === 0) return;
    const alternatives = new Set(checker.settled);
    this.alike = new Bench(
      {
        board,
        spec,
        timing,
        mapper: (options) => board.behaviour.create({ ...options, alternatives, assumedStart: true }),
      },
      fitting,
    );
    this.alike.spacesWrites = checker.bench.spacesWrites;
  }

  /** The first ending for `body` whose expectation fails from every one of `powerUps`. Plain `expect`s come first. */
  ending(setUp: Steps, body: Steps, difference: Difference, powerUps: readonly PowerUp[]): Steps | undefined {
    for (const candidate of this.candidates(setUp, body, difference)) {
      if (this.shows([...setUp, ...candidate], powerUps)) return candidate;
    }
    return undefined;
  }

  /**
   * The script with no more of the set-up than it takes to hold whatever the power-up state. No few power-ups stand
   * for every count that a counter may start with, so a script about /IRQ keeps all that concerns it.
   */
  trimmed(setUp: Steps, body: Steps, powerUps: readonly PowerUp[]): Steps {
    const { board, spec } = this.checker.bench.subject;
    const registers = board.behaviour.registers(spec);
    const counter = registers.filter(({ feature }) => feature === IRQ);
    const needed = body.at(-1)?.kind === "expect-irq" ? initialise(counter) : [];
    const enough = (fewer: Steps): boolean => contains(fewer, needed) && this.shows([...fewer, ...body], powerUps);
    const trim = (suffices: typeof enough): Steps => [
      ...(isSerial({ board, spec })
        ? fewestLoads(setUp, registers, suffices)
        : shrink(setUp, (fewer) => (suffices(fewer) ? fewer : undefined), removals)),
      ...body,
    ];
    const script = trim(enough);
    if (this.checker.bench.cyclesOf(script) > MAX_TIMED_CPU_CYCLES || this.meetsNoUnknown(script)) return script;
    return trim((fewer) => enough(fewer) && this.meetsNoUnknown([...fewer, ...body]));
  }

  /** A register may be unwritten and not matter at any power-up, and still put an X in an answer on the timing engine. */
  private meetsNoUnknown(script: Steps): boolean {
    this.timed ??= new Bench({ ...this.reference.subject, engine: "timing" }, this.reference.fitting);
    const cartridge = this.timed.cartridge as TimingCartridge;
    this.timed.check(this.checker.bench.paced(script), "zeros");
    return cartridge.summary().violations.every(({ check }) => check !== "unknown");
  }

  /** Whether a sound chip meets every expectation, while the design fails the last, and always in the same way. */
  private shows(script: Steps, powerUps: readonly PowerUp[]): boolean {
    const sound = script.at(-1)?.kind === "expect-output" ? powerUps : POWER_UPS;
    if (sound.some((powerUp) => this.reference.check(script, powerUp) ?? this.alike?.check(script, powerUp)))
      return false;
    const [first, ...others] = powerUps;
    const unmet = this.checker.bench.check(script, first);
    if (unmet?.index !== script.length - 1) return false;
    return others.every((powerUp) => this.checker.bench.check(script, powerUp)?.found === unmet.found);
  }

  private *candidates(setUp: Steps, body: Steps, difference: Difference): Generator<Steps> {
    if (difference.kind === "irq") {
      yield [
        ...body,
        { kind: "expect-irq", asserted: difference.expected, ...(difference.sampled && { sampled: true }) },
      ];
      return;
    }
    if (difference.kind === "output") {
      yield [...body, { kind: "expect-output", name: difference.name, value: difference.expected }];
      return;
    }
    const [before, access] = splitAtAccess(body, difference);
    const expecting = (steps: Steps): Steps => this.withExpectation(setUp, steps);
    const writes = "value" in access;
    if (!writes) yield expecting([...before, access]);
    // Two places that hold the same bank number can be told apart once one of them has been written.
    const targets = difference.kind === "memory" ? [...difference.actual, difference.expected] : [];
    const written = targets.flatMap((target) =>
      target?.memory.endsWith("ram") && target.write === writes ? [target] : [],
    );
    for (const value of [...(writes ? [access.value] : []), 0x5a, 0xa5]) {
      const steps: Steps = [
        ...before,
        { kind: difference.side === "ppu" ? "ppu-write" : "write", address: access.address, value },
      ];
      if (!writes && written.length > 0) yield expecting([...steps, access]);
      for (const target of written) {
        for (const look of this.looksAt([...setUp, ...steps], target)) yield expecting([...steps, ...look]);
      }
    }
    if (writes && written.length === 0) for (const look of this.corruptions()) yield expecting([...before, ...look]);
    if (difference.kind !== "memory") return;
    const { expected } = difference;
    const selects = expected ? { memory: expected.memory, address: expected.address } : "nothing";
    yield expecting([...before, { ...access, selects }]);
  }

  /** Gives a last step that is a read the model's answer as its expectation. */
  withExpectation(setUp: Steps, steps: Steps): Steps {
    const last = steps[steps.length - 1];
    if (last.kind !== "read" && last.kind !== "ppu-read") return steps;
    const played = [...setUp, ...steps];
    const player = this.reference.start("zeros", played);
    for (const step of played) player.play(step);
    const sample = last.kind === "read" ? player.cpuSample : player.ppuSample;
    return steps.with(-1, { ...last, expect: sample & DRIVEN ? sample & 0xff : "open" });
  }

  /** Ways to read one byte of a memory: as it is mapped now, and after one write to each register that can map it. */
  private *looksAt(after: Steps, { memory, address }: MemoryAccess): Generator<Steps> {
    const { subject, fitting } = this.checker.bench;
    const { board, spec } = subject;
    const mask = memorySizes(fitting)[memory] - 1;
    const cpu = memory.startsWith("prg");
    const places = range(cpu ? 0x80 : 0x18).map((block) => block * 0x200 + (address & 0x1ff));
    const reads = ({ model }: ModelPlayer): BusStep[] => {
      const showing = places.filter((at) => {
        const target = cpu ? model.cpuTarget(at, false) : model.ppuTarget(at, false);
        return target?.memory === memory && (target.address & mask) === address;
      });
      return showing.map(cpu ? read : ppuRead);
    };
    const asItIs = reads(playModel(board, spec, after, fitting));
    for (const step of asItIs.slice(0, 2)) yield [step];
    const known = new Set(asItIs.map(formatStep));
    for (const register of bankRegisters(board.behaviour.registers(spec))) {
      const modelPlayer = playModel(board, spec, after, fitting);
      for (const value of range(256)) {
        modelPlayer.play(store(register, value));
        const fresh = reads(modelPlayer).find((step) => !known.has(formatStep(step)));
        if (!fresh) continue;
        yield [...store(register, value), fresh];
        break;
      }
    }
  }

  /** A second driver during a write changes no memory, but it spoils what a register is given. */
  private *corruptions(): Generator<Steps> {
    const { board, spec } = this.checker.bench.subject;
    const banks = bankRegisters(board.behaviour.registers(spec));
    for (const register of [banks[0], banks.at(-2)]) {
      if (register) for (const look of sweep(0)) yield [...store(register, 0xc0), look];
    }
  }
}

/** Leaves out whole loads of registers only. What is left of two loads of a serial port can add up to a riddle. */
function fewestLoads(setUp: Steps, registers: readonly MapperRegister[], suffices: (steps: Steps) => boolean): Steps {
  const isAccess = ({ kind }: BusStep): boolean => kind !== "idle";
  const accesses = [...setUp.keys()].filter((at) => isAccess(setUp[at]));
  const lengths = registers.map((register) => initialise([register]).filter(isAccess).length);
  // One PPU read comes after the loads. Before them come another, and whatever settles the board's latches.
  const before = lengths.reduce((left, length) => left - length, accesses.length - 1);
  let count = 0;
  const ends = [Math.max(1, before), ...lengths, 1].map((length) => {
    count += length;
    return (accesses[count - 1] ?? -1) + 1;
  });
  let loads = ends.map((end, at) => setUp.slice(ends[at - 1] ?? 0, end));
  for (const load of loads) {
    const fewer = loads.filter((other) => other !== load);
    if (suffices(fewer.flat())) loads = fewer;
  }
  return loads.flat();
}

/** In order, but not necessarily side by side. */
function contains(steps: Steps, part: Steps): boolean {
  return (
    steps.reduce((found, step) => found + Number(JSON.stringify(step) === JSON.stringify(part[found])), 0) ===
    part.length
  );
}

type AccessStep = Extract<BusStep, { address: number }>;

/** The access as a step of its own, even if it was part of an idle or of a scanline, and the steps before it. */
function splitAtAccess(body: Steps, { side, address, write: written }: Access): [Steps, AccessStep] {
  const last = body[body.length - 1];
  if ("address" in last && last.address === address && last.kind.startsWith("ppu") === (side === "ppu")) {
    return [body.slice(0, -1), last];
  }
  const step = side === "ppu" ? ppuRead(address) : written ? write(address, 0) : read(address);
  return [last.kind === "idle" && last.cpuCycles === 1 ? body.slice(0, -1) : body, step as AccessStep];
}
