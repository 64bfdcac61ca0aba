/** The one stream of a run's events, each with its moment and its instruction. Until someone listens it costs nothing. */
import type { BusMaster, CpuActivity } from "../../sim/cartridge.js";
import { writeText } from "../decode/unknown.js";
import type { Labels } from "../labels.js";
import type { AnalyserContext } from "../settings.js";
import { cpuCycleAt, cycleOfMoment } from "../time.js";
import { type EventTopic, type Moment, type PlainEvent, type RunEvent, topicOf } from "./event.js";
import { Execution } from "./execution.js";
import { OAM_DMA, ppuWriteText } from "./ppu-writes.js";

const NMI_VECTOR = 0xfffa;
const IRQ_VECTOR = 0xfffe;
/** Longer than any instruction with the DMA that holds it up, so a CPU that has not jammed fetches an opcode. */
const FOLLOW_LEAD_CPU_CYCLES = 600;

export class EventStream {
  private readonly listeners = new Map<EventTopic, ((event: RunEvent) => void)[]>();
  private readonly earlierListener: BusMaster["onCartridgeWrite"];
  private followed: Execution | undefined;
  private detached = false;
  /** Only the pushes before a vector's read make three. */
  private writesInRow = 0;

  constructor(
    private readonly context: AnalyserContext,
    readonly labels: Labels | undefined,
  ) {
    this.earlierListener = context.master.onCartridgeWrite;
  }

  /** Follows the CPU from the first time that it is asked for. Undefined if there is no CPU. */
  get execution(): Execution | undefined {
    this.followCpu();
    return this.followed;
  }

  /** Starts to follow the CPU, so that `locate` can name instructions. It knows the first at the next opcode. */
  followCpu(): void {
    if (this.context.disassembler) this.followed ??= new Execution({ ...this.context, labels: this.labels });
  }

  /** `followCpu` in time for `cpuCycle`. Following slows the console down, so it begins no sooner than it must. */
  followCpuFrom(cpuCycle: number): void {
    const { master, cartridge } = this.context;
    const firstCycle = cpuCycle - FOLLOW_LEAD_CPU_CYCLES;
    if (firstCycle <= cpuCycleAt(this.nowPs, cartridge.clock.timing)) this.followCpu();
    else master.schedule(firstCycle, () => this.detached || this.followCpu());
  }

  /** `listen` to the mapper's writes, which then name their instructions only while something else follows the CPU. */
  listenToWrites(listener: (event: RunEvent) => void): void {
    this.addListener(["mapper"], listener);
  }

  /** Call it before the run. Bus events come in the order of time, at the edge that ends their cycle. */
  listen(topics: readonly EventTopic[], listener: (event: RunEvent) => void): void {
    const { execution, listeners } = this;
    this.addListener(topics, listener);
    if (execution && (listeners.has("ppu") || listeners.has("irq") || listeners.has("nmi"))) {
      execution.onCycle = (activity, address, written): void => this.endCycle(activity, address, written);
    }
  }

  /**
   * Gives `use` the moment at `timePs`, which lies in the cycle in progress or the one before. The call may come as
   * late as the end of that cycle.
   */
  locate(timePs: number, use: (moment: Moment) => void, position?: Pick<Moment, "frame" | "line" | "dot">): void {
    const moment = { ...this.when(timePs), ...position };
    if (this.followed) this.followed.during(moment.cpuCycle, (instruction) => use({ ...moment, ...instruction }));
    else use(moment);
  }

  /** Whether anyone listens to this topic. */
  wants(topic: EventTopic): boolean {
    return this.listeners.has(topic);
  }

  /** Adds what others have found: a hit, a violation or a divergence. */
  add(event: PlainEvent): void {
    this.emit(event);
  }

  detach(): void {
    this.detached = true;
    this.followed?.detach();
    this.context.master.onCartridgeWrite = this.earlierListener;
  }

  private addListener(topics: readonly EventTopic[], listener: (event: RunEvent) => void): void {
    const { listeners } = this;
    if (topics.includes("mapper") && !listeners.has("mapper")) this.followMapperWrites();
    for (const topic of new Set(topics)) listeners.set(topic, [...(listeners.get(topic) ?? []), listener]);
  }

  private when(timePs: number): Moment {
    const { master, cartridge } = this.context;
    const { frame, line, dot } = master;
    return { cpuCycle: cycleOfMoment(timePs, cartridge.clock) + (master.cycleOffset ?? 0), timePs, frame, line, dot };
  }

  private emit(event: RunEvent): void {
    for (const listener of this.listeners.get(topicOf(event)) ?? []) listener(event);
  }

  /** The decoder must see every write since power-up, to know which register is selected. */
  private followMapperWrites(): void {
    const { master, cartridge, decoder, capturedBus } = this.context;
    const decode = decoder?.();
    master.onCartridgeWrite = (address, value): void => {
      this.earlierListener?.(address, value);
      const moment = this.when(cartridge.clock.nowPs);
      const decoded = decode?.(address, value, moment.cpuCycle);
      if (!decoded) return;
      const captured = capturedBus && {
        unknownAddress: capturedBus.address.unknown || undefined,
        unknownValue: capturedBus.data.unknown || undefined,
      };
      const text = capturedBus ? writeText(decoded.text, capturedBus.data) : decoded.text;
      this.emit({ ...moment, address, value, ...captured, ...decoded, text, ...this.followed?.now });
    };
  }

  private endCycle(activity: CpuActivity, address: number, value: number): void {
    if (activity === "opcode") {
      this.writesInRow = 0;
    } else if (value >= 0) {
      if (activity !== "oam-dma") this.writesInRow++;
      // An OAM DMA is one event, not 256.
      if ((address >> 13 !== 1 && address !== OAM_DMA) || activity === "oam-dma" || !this.listeners.has("ppu")) return;
      const text = ppuWriteText(address, value, this.context.master.swapsPpuRegisters);
      this.emit({ ...this.when(this.nowPs), address, value, kind: "ppu", text, ...this.followed?.now });
    } else if (activity === "interrupt" || activity === "execute") {
      const afterPushes = this.writesInRow === 3;
      this.writesInRow = 0;
      if (!afterPushes) return;
      // An NMI can take over a BRK's vector. BRK itself is an instruction, and no event.
      const kind = address === NMI_VECTOR ? "nmi" : address === IRQ_VECTOR && activity === "interrupt" && "irq";
      if (!kind) return;
      this.emit({ ...this.when(this.nowPs), kind, text: `${kind.toUpperCase()} taken`, ...this.followed?.now });
    }
  }

  private get nowPs(): number {
    return this.context.cartridge.clock.nowPs;
  }
}
