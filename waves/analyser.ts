/** A logic analyser on a running cartridge: a window or a trigger, decoded rows, and a log of mapper writes. */
import { decodedRows, ROW, SCRIPT_LINE_BITS } from "./decode/rows.js";
import { DecodingTap } from "./decode/tap.js";
import { SizeWarning } from "./estimate.js";
import type { Moment, RunEvent } from "./events/event.js";
import { EventLog } from "./events/log.js";
import { EventStream } from "./events/stream.js";
import { TraceOutputs } from "./outputs.js";
import { shortWaveformNote, type WaveformReport, whyNoWaveform } from "./report.js";
import { isOnFirstScreen } from "./row-order.js";
import { selectSignals } from "./select.js";
import type { AnalyserContext, AnalyserSettings, TriggerSettings } from "./settings.js";
import { channelCount, dottedName, type WaveSignal, type WaveSink } from "./signals.js";
import { cpuCycleAt, linesPerFrame, parseTime } from "./time.js";
import { type Condition, leastCount } from "./trigger/condition.js";
import { TriggerGate } from "./trigger/gate.js";
import { parseTrigger } from "./trigger/parse.js";
import { TriggerWatcher } from "./trigger/watcher.js";

/** Tracing runs for an instruction's length either side of the window, so that those at its edges are decoded. */
const MARGIN_CPU_CYCLES = 8;
/** The report lists this many hits, and counts the rest. */
const LISTED_HITS = 1000;

export class Analyser {
  /** Whether a trigger has written all that it will. The master has then been asked to stop. */
  done = false;
  readonly events: EventStream;
  private readonly signals: readonly WaveSignal[];
  private readonly firstDecoded: number;
  private readonly watcher: TriggerWatcher | undefined;
  private readonly outputs: TraceOutputs | undefined;
  private readonly gate: TriggerGate | undefined;
  private readonly log: EventLog | undefined;
  private readonly hits: Moment[] = [];
  private tap: DecodingTap | undefined;
  /** What the cartridge traces into. */
  private sink: WaveSink | undefined;
  private state: "waiting" | "tracing" | "ended" = "waiting";
  private lastWrite = "";
  private readonly sizeWarning: SizeWarning;

  constructor(
    private readonly settings: AnalyserSettings,
    private readonly context: AnalyserContext,
  ) {
    const { cartridge, master, disassembler, sound, title, overlay } = context;
    const { vcd, svg, log, trigger, labels, fromPs, toPs } = settings;
    const { timing, cpuCyclePs } = cartridge.clock;
    this.events = new EventStream(context, labels);
    const armedPs = trigger?.rearm?.fromPs ?? fromPs;
    this.lastWrite = context.earlierWrite ?? "";
    this.sizeWarning = new SizeWarning(settings, context);
    const traced = [...cartridge.signals, ...(overlay?.signals ?? [])];
    this.firstDecoded = channelCount(traced);
    const driver = context.capturedBus ? "capture" : disassembler ? "console" : "script";
    const all = [...decodedRows(this.firstDecoded, driver, sound?.channels ?? []), ...traced];
    const chosen = settings.signals.length > 0;
    const isWritten = vcd !== undefined || svg !== undefined;
    const signals = chosen ? selectSignals(all, settings.signals) : isWritten ? all : [];
    this.signals = signals;
    let firstHitPs = armedPs;
    if (trigger) {
      const condition = parseTrigger(trigger.text, {
        signals: all,
        labels,
        runsProgram: disassembler !== undefined,
        linesPerFrame: disassembler ? linesPerFrame(timing) : 2 ** SCRIPT_LINE_BITS,
      });
      this.watcher = new TriggerWatcher(condition, channelCount(all), this.firstDecoded);
      if (disassembler) firstHitPs = Math.max(armedPs, Math.min(this.earliestHitPs(condition), toPs));
    }
    try {
      if (log) this.log = new EventLog(log.path, log.format);
      if (isWritten || trigger) {
        const window = trigger ? { fromPs: 0, toPs: Number.POSITIVE_INFINITY } : { fromPs, toPs };
        const watched = (this.watcher?.channels ?? []).map((channel) => signals.find((row) => row.channel === channel));
        const highlight = watched.flatMap((row) => (row && !isOnFirstScreen(row) ? dottedName(row) : []));
        highlight.unshift(...(overlay?.highlight ?? []));
        this.outputs = new TraceOutputs({ vcd, svg, signals, chosen, highlight, title, cpuCyclePs, ...window });
      }
    } catch (error) {
      this.abort();
      throw error;
    }
    if (log) this.events.listen(log.topics, (event) => this.logEvent(event));
    if (!this.outputs) return;
    this.events.listenToWrites((event) => this.showWrite(event));
    if (trigger && this.watcher) {
      const onHit = this.hit.bind(this);
      const onDone = (): void => this.stopRun();
      this.gate = new TriggerGate(
        { ...trigger, signals, watcher: this.watcher, fromPs: armedPs, toPs, onHit, onDone },
        this.outputs.sink,
      );
    }
    this.sizeWarning.estimate(signals);
    const firstCycle = cpuCycleAt(firstHitPs - (trigger?.prePs ?? 0), timing) - MARGIN_CPU_CYCLES;
    this.events.followCpuFrom(firstCycle);
    if (firstCycle <= cpuCycleAt(cartridge.clock.nowPs, timing)) this.start();
    else master.schedule(firstCycle, () => this.start());
    if (!trigger && Number.isFinite(this.outputs.lastWantedPs)) {
      master.schedule(cpuCycleAt(this.outputs.lastWantedPs, timing) + MARGIN_CPU_CYCLES, () => this.stopTracing());
    }
  }

  /** Marks the present moment, such as a mismatch, if it is being traced. It is no violation to a trigger. */
  mark(text: string): void {
    if (this.state !== "tracing") return;
    const { cartridge, overlay } = this.context;
    this.sink?.time(cartridge.clock.nowPs - (overlay?.markLeadPs ?? 0));
    if (this.gate) this.gate.addMark(text);
    else this.outputs?.sink.mark(text);
  }

  /** Writes the files. After a run that was cut short they are valid, and shorter. */
  finish(): WaveformReport {
    try {
      const { clock } = this.context.cartridge;
      const endPs = clock.nowPs;
      const started = this.state !== "waiting" || this.gate !== undefined;
      this.stopTracing();
      this.gate?.settle();
      const { hitCount = 0, windowEndPs = this.settings.toPs } = this.gate ?? {};
      const missing = this.outputs && whyNoWaveform(this.settings, clock.timing, { started, endPs, hitCount });
      const note = missing ?? (this.outputs && shortWaveformNote(endPs, windowEndPs, clock));
      const notes = note ? [note] : [];
      const lastPs = this.gate ? Math.min(endPs, windowEndPs) : endPs;
      const { waveform = [], diagram = [] } = missing ? {} : (this.outputs?.finish(lastPs, notes) ?? {});
      this.log?.finish();
      const files = [...waveform, ...diagram, ...(this.log ? [this.log.path] : [])];
      return { files, waveform: waveform[0], saveFile: waveform[1], hitCount, hits: this.hits, notes };
    } finally {
      this.abort();
    }
  }

  /** Leaves no new file, and any old ones as they were. Does nothing after `finish`. */
  abort(): void {
    this.outputs?.abort();
    this.log?.abort();
    this.detach();
    this.state = "ended";
    this.events.detach();
  }

  /** By the frame or the cycle that the trigger names. Tracing is slow, so it waits until then. */
  private earliestHitPs(condition: Condition): number {
    const { timing, cpuCyclePs } = this.context.cartridge.clock;
    const [frame, cycle] = [ROW.frame, ROW.cycle].map((row) => leastCount(condition, this.firstDecoded + row));
    const framePs = parseTime("1frame", timing);
    // A frame begins a little before its time, and the rows of an instruction must be seen before a DMA holds it up.
    return Math.max(frame * framePs, cycle * cpuCyclePs) - framePs;
  }

  private logEvent(event: RunEvent): void {
    if (event.timePs > this.settings.fromPs && event.timePs <= this.settings.toPs) this.log?.add(event);
  }

  private showWrite(write: RunEvent): void {
    if (write.kind !== "select" && write.kind !== "data") return;
    this.lastWrite = write.text;
    if (this.state !== "tracing") return;
    this.tap?.mapperWrite(write);
    this.watcher?.mapperWrite(write.kind === "data" ? write.command : undefined, write.value);
  }

  private start(): void {
    if (this.state !== "waiting" || !this.outputs) return;
    const { cartridge, master, overlay } = this.context;
    const output = this.gate ?? this.outputs.sink;
    const channels = new Set([...this.signals.map(({ channel }) => channel), ...(this.watcher?.channels ?? [])]);
    const sink = overlay?.attach(output, channels) ?? output;
    const ownChannels = channelCount(cartridge.signals);
    this.sink = sink;
    this.state = "tracing";
    (this.context.tracer ?? cartridge).trace(
      sink,
      [...channels].filter((channel) => channel < ownChannels),
    );
    if (!this.gate && ![...channels].some((channel) => channel >= this.firstDecoded)) return;
    this.tap = new DecodingTap(
      {
        ...this.context,
        labels: this.settings.labels,
        execution: this.events.execution,
        firstChannel: this.firstDecoded,
        channels,
      },
      sink,
      this.gate,
    );
    master.connector = this.tap;
    this.tap.start(this.lastWrite);
  }

  private stopTracing(): void {
    if (this.state !== "tracing") return;
    this.detach();
    this.tap?.finish();
  }

  private detach(): void {
    if (this.state !== "tracing") return;
    const { cartridge, master } = this.context;
    this.state = "ended";
    if (master.connector === this.tap) master.connector = this.tap.inner;
    (this.context.tracer ?? cartridge).trace();
    this.context.overlay?.detach();
  }

  private hit(timePs: number, ordinal: number, markPs: number): string {
    const { text, prePs, postPs } = this.settings.trigger as TriggerSettings;
    if (this.hits.length === 0) this.outputs?.focus(timePs, markPs, Math.max(0, timePs - prePs), timePs + postPs);
    const words = `hit ${ordinal}: ${text}`;
    const record = (moment: Moment): void => {
      if (this.hits.length < LISTED_HITS) this.hits.push(moment);
      this.events.add({ ...moment, kind: "hit", text: words });
    };
    this.events.locate(timePs, record, this.tap?.position);
    this.sizeWarning.project(this.outputs?.sizeBytes ?? 0, timePs);
    return words;
  }

  private stopRun(): void {
    const { master, cartridge } = this.context;
    this.done = true;
    master.stop();
    // A master that plays on need not be traced.
    const { nowPs, timing } = cartridge.clock;
    master.schedule(cpuCycleAt(nowPs, timing) + MARGIN_CPU_CYCLES, () => this.stopTracing());
  }
}
