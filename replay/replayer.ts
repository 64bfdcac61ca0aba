/** The bus master of a replay: it gives captured cycles to the model, and the model's answers to the judges. */
import type { CartridgePlan } from "../models/assemble.js";
import type { MemoryRole } from "../netlist/ir.js";
import type { BusMaster, Cartridge, Connector, PpuActivity } from "../sim/cartridge.js";
import { Timetable } from "../sim/console/timetable.js";
import type { Target } from "../sim/mapper-model.js";
import type { Side } from "../verify/compare/difference.js";
import { writeText } from "../waves/decode/unknown.js";
import { type BusState, unknownBus } from "./bus-state.js";
import { type Context, Findings, type ReplayDifference } from "./findings.js";
import { IrqJudge } from "./irq-judge.js";
import { AccessJudge, type Shown } from "./judge.js";
import { KnownState } from "./known-state.js";
import { Latches } from "./latches.js";
import { NetJudge } from "./nets/judge.js";
import type { NetModel } from "./nets/model.js";
import { type LowestLines, lineNames } from "./pins.js";
import type { PpuAccess } from "./ppu-traffic.js";
import { EVENT } from "./random-starts.js";
import type { Registers } from "./registers.js";
import type { ScriptWriter } from "./script.js";
import type { Levels, Span, Tracks } from "./tracks.js";
import type { CpuCycle, TrafficListener } from "./traffic.js";

const KEPT_WRITES = 6;
/** Registers can become known with no write, as when a counter reloads, so they are looked at this often. */
const LOOK_EVERY_CYCLES = 16;

/** The models, which several passes over a capture can use in turn, and how to judge. */
export interface ReplaySetup {
  readonly plan: CartridgePlan;
  readonly cartridge: Cartridge;
  readonly registers: Registers;
  /** Needed for probes inside the board, for a waveform, and for a board that `isRefitted`. */
  readonly nets?: NetModel;
  /** With a user's PAL, the board may not be what its behavioural model describes. */
  readonly isRefitted: boolean;
  readonly lowest: LowestLines;
  readonly hasRom: boolean;
  readonly strict: boolean;
  /** Whether it is one of our waveforms, and whether that is one of a replay. */
  readonly own: boolean;
  readonly ofReplay: boolean;
  /** `once` reports a difference without a second look, and `fewest` also remembers nothing of unknown registers. */
  readonly looks?: "once" | "fewest";
}

export interface ReplayerOptions extends ReplaySetup {
  readonly tracks: Tracks;
  readonly periodPs: number;
  readonly fromPowerUp: boolean;
  /** Whether it was sampled from wires, where /IRQ rises slowly. */
  readonly sampled: boolean;
  readonly sampleCycles: number;
}

export class Replayer implements BusMaster, TrafficListener {
  connector: Connector;
  cpuAddress = 0;
  readonly cpuActivity = "execute";
  ppuActivity: PpuActivity = "idle";
  readonly irqMasked = true;
  /** No pin shows where the PPU is in its picture. */
  readonly frame = Number.NaN;
  readonly line = Number.NaN;
  readonly dot = Number.NaN;
  onCartridgeWrite: ((address: number, value: number) => void) | undefined = undefined;
  stopped = false;
  cpuCycles = 0;
  script: ScriptWriter | undefined = undefined;
  readonly findings: Findings;
  readonly bus: BusState = unknownBus();
  readonly irq: IrqJudge;
  readonly latches: Latches;
  private readonly registers: Registers;
  private readonly known: KnownState;
  private readonly nets: NetModel | undefined;
  private readonly netJudge: NetJudge | undefined;
  private readonly judge: AccessJudge;
  private readonly timetable = new Timetable();
  /** The PPU's pins that /IRQ depends on and the capture lacks. */
  readonly irqLacks: string;
  private decode: ReturnType<CartridgePlan["board"]["behaviour"]["decoder"]> = () => undefined;
  private writes: ReplayDifference["writes"] = [];
  cycleOffset = 0;
  private cycleNumber = 0;
  private restingAddress = 0;
  private lastCpuMemory: MemoryRole | undefined;
  private lastWriteCycle = Number.NaN;

  constructor(private readonly options: ReplayerOptions) {
    const { tracks, plan, cartridge, registers, nets, isRefitted, looks } = options;
    const { bus, context } = this;
    this.connector = cartridge;
    this.registers = registers;
    this.nets = nets;
    const netNames = tracks.nets.map(({ lines }) => lines.name);
    this.findings = new Findings(options.strict, netNames, bus);
    const remembers = looks !== "fewest" && !isRefitted;
    const latches = new Latches(plan, tracks);
    this.latches = latches;
    this.known = new KnownState(plan, {
      padIsKnown: options.hasRom,
      looksTwice: looks === undefined,
      remembers,
      latches,
    });
    const { findings, known } = this;
    const shared = {
      ...options,
      findings,
      known,
      latches,
      context,
      excusesX: options.own,
      refitted: isRefitted ? nets : undefined,
    };
    this.judge = new AccessJudge(shared);
    this.irq = new IrqJudge(shared);
    this.netJudge = nets && netNames.length > 0 ? new NetJudge({ ...shared, model: nets, bus }) : undefined;
    this.irqLacks = (["ppu_a", "ppu_rd_n"] as const)
      .map((pin) => lineNames(tracks[pin].lines, registers.irqNeeds[pin] & ~tracks[pin].mask))
      .filter(Boolean)
      .join(" or ");
    nets?.powerUp((["ppu_a", "ppu_rd_n", "ppu_wr_n"] as const).filter((pin) => tracks[pin].mask === 0));
    this.restart(!options.fromPowerUp);
  }

  get busConflicts(): boolean {
    return this.known.busConflicts;
  }

  schedule(cpuCycle: number, action: () => void): void {
    this.timetable.add(cpuCycle, action);
  }

  /** A trigger asks for this once its window is written. The rest of the capture must be checked all the same. */
  stop(): void {}

  cycleBegins({ number, address, write, data }: CpuCycle): void {
    const { ticks, timing } = this.connector.clock;
    const modelCycle = Math.floor(ticks / timing.cpuCycleTicks);
    if (modelCycle >= this.timetable.nextCycle) this.timetable.run(modelCycle);
    this.cycleNumber = number;
    this.cycleOffset = number - modelCycle;
    this.cpuAddress = address.value;
    const { bus } = this;
    bus.address = address;
    bus.write = write;
    bus.data = data;
    this.nets?.cpuAddress(bus);
    this.connector.cpuAddress(address.value & 0x7fff, write ? 0 : 1);
  }

  m2Rises({ address }: CpuCycle, low: Span | undefined): void {
    if (low) this.netJudge?.judge(low);
    this.bus.m2 = 1;
    this.nets?.m2Rise(this.bus);
    this.connector.m2Rise(address.value >> 15);
    this.known.follow(EVENT.m2Rises);
  }

  dataIsValid({ address, write, data }: CpuCycle): void {
    const fromConsole = (address.value | address.unknown) < 0x4020 && data.unknown === 0;
    this.nets?.cpuData(this.bus);
    if (write || fromConsole) this.connector.cpuData(data.value);
  }

  m2Falls(cycle: CpuCycle, settled: Span): void {
    const { address, write, data, risePs } = cycle;
    const target = this.enabled("cpu");
    const access = { side: "cpu", address, write, data, settled, target, whole: true, strobed: true } as const;
    const shown = this.judge.judge(access);
    if (write && address.value >= 0xe000 && this.lastCpuMemory !== "prg-ram") {
      const { periodPs } = this.options;
      this.judge.judgeM2Low({
        ...access,
        settled: { fromPs: risePs - 0.15 * periodPs, toPs: risePs - 0.04 * periodPs },
      });
    }
    this.lastCpuMemory = target?.memory;
    this.netJudge?.judge(settled);
    this.bus.m2 = 0;
    this.nets?.m2Fall();
    this.connector.m2Fall();
    this.known.follow(write ? EVENT.write : EVENT.read, address, data);
    this.known.watchIrq();
    this.registers.cycle(this.connector.clock.ticks, address, data, write);
    this.cpuCycles++;
    const toCartridge = write && (address.value | address.unknown) >= 0x4020;
    if (toCartridge) this.noteWrite(cycle);
    if (toCartridge || (this.irq.knowledge !== "all" && this.cpuCycles % LOOK_EVERY_CYCLES === 1)) {
      this.irq.knowledge = this.registers.irqKnowledge();
    }
    this.script?.cpuCycle(address.value, write ? data.value : undefined, shown);
  }

  irqSettles(cycle: CpuCycle, settled: Span, whole: boolean): void {
    if (this.options.tracks.irq_n.mask === 0) return;
    if (this.irqLacks) {
      this.irq.judgeUnknown(cycle, settled, whole);
      return;
    }
    const { asserted, fails } = this.irq.judge(cycle, settled, whole, this.connector.irqAsserted());
    this.script?.irq(asserted, fails);
  }

  m2Stops(): void {
    this.connector.cpuFloat();
    this.known.follow(EVENT.m2Stops);
    this.script?.reset();
  }

  losesSight(): void {
    this.restart(true);
    this.script?.comment("The capture has a hole here.");
  }

  ppuAddressChanges(address: Levels, timePs: number): void {
    this.bus.ppuAddress = address;
    this.nets?.ppuAddress(this.bus);
    this.connector.ppuDrive(address.value, address.value & 0xff);
    this.known.follow(EVENT.ppuAddress, address);
    this.registers.ppuAddress(address);
    if (this.registers.irqNeeds.ppu_a !== 0 && this.known.watchIrq()) this.irq.movedByPpuPs = timePs;
  }

  strobeFalls({ address, write, data }: PpuAccess, timePs: number): void {
    this.ppuActivity = write ? "write" : "read";
    this.bus.ppuData = data;
    this.nets?.strobe(write, 0, this.bus);
    if (write) {
      this.connector.ppuDrive(address.value, data.value);
      this.connector.ppuWrFall();
      return;
    }
    this.connector.ppuRdFall();
    this.known.follow(EVENT.ppuRead, address);
    this.registers.ppuRead();
    if (this.registers.irqNeeds.ppu_rd_n !== 0 && this.known.watchIrq()) this.irq.movedByPpuPs = timePs;
  }

  strobeRises({ address, write, data, settled, whole }: PpuAccess, timePs: number): void {
    let shown: Shown = { differs: false };
    if (settled) {
      const target = this.enabled("ppu");
      shown = this.judge.judge({ side: "ppu", address, write, data, settled, target, whole, strobed: true });
    } else if (write) this.judge.forgetRam("ppu");
    this.nets?.strobe(write, 1, this.bus);
    if (write) this.connector.ppuWrRise();
    else {
      this.connector.ppuRdRise();
      this.known.follow(EVENT.ppuReadEnd, address);
      if (this.registers.irqNeeds.ppu_rd_n !== 0 && this.known.watchIrq()) this.irq.movedByPpuPs = timePs;
    }
    this.ppuActivity = "idle";
    this.script?.ppuAccess(address.value, write ? data.value : undefined, shown);
  }

  ppuRests({ address, data, settled }: PpuAccess): void {
    if (!settled) return;
    const target = this.restingTarget(address);
    const access = { side: "ppu", address, write: false, data, settled, target, whole: false, strobed: false } as const;
    const shown = this.judge.judge(access);
    const news = shown.differs || address.value !== this.restingAddress;
    this.restingAddress = address.value;
    if (news && this.registers.irqNeeds.ppu_rd_n === 0) this.script?.ppuAccess(address.value, undefined, shown);
  }

  private readonly context: Context = () => ({
    cpuCycle: this.cycleNumber,
    registers: this.registers.state(),
    writes: this.writes,
  });

  private restart(midGame: boolean): void {
    const { board, spec } = this.options.plan;
    this.known.restart(midGame);
    this.registers.restart(midGame);
    this.judge.forgetRam();
    this.decode = board.behaviour.decoder(spec);
    this.writes = [];
    this.irq.restart();
    if (midGame) this.nets?.forget();
  }

  /** With no strobe, no memory answers, so the behavioural model says which would. A user's PAL may bank it otherwise. */
  private restingTarget({ value }: Levels): Target | undefined {
    const target = this.known.starts.target("ppu", value, false);
    const bankLines = this.options.isRefitted ? this.nets?.net("mapper.chr_a") : undefined;
    if (!target || target.memory === "ciram" || bankLines === undefined) return target;
    const lowest = this.options.lowest.chr_a ?? 0;
    return { ...target, address: ((this.nets?.levels(bankLines).value ?? 0) << lowest) | (value & (2 ** lowest - 1)) };
  }

  private enabled(side: Side): Target | undefined {
    const { cartridge } = this.options;
    const [access] = cartridge.settled?.(() => cartridge.accesses(side)) ?? cartridge.accesses(side);
    return access && { memory: access.memory, address: access.address };
  }

  private noteWrite({ number, address, data }: CpuCycle): void {
    this.onCartridgeWrite?.(address.value, data.value);
    const write = this.decode(address.value, data.value, this.cpuCycles);
    const afterWrite = this.lastWriteCycle === this.cpuCycles - 1;
    this.lastWriteCycle = this.cpuCycles;
    this.known.cartridgeWrite(address, data, write, afterWrite);
    if (write?.kind !== "data") return;
    this.writes = [...this.writes.slice(1 - KEPT_WRITES), { cpuCycle: number, text: writeText(write.text, data) }];
  }
}
