/** What `run` and `script` share: a cartridge set up from the options, watched while a master drives it. */
import { InputError } from "../../base/errors.js";
import { checkDistinctFiles, type FileUse } from "../../base/host/command-files.js";
import { isStandardOutput, OutputFile } from "../../base/host/output-file.js";
import { basename } from "../../base/host/paths.js";
import type { Dut } from "../../designs/dut.js";
import type { Pcb } from "../../designs/pcb/index.js";
import {
  type CartridgeOptions,
  type CartridgePlan,
  cartridgeFor,
  type Engine,
  planCartridge,
} from "../../models/assemble.js";
import { boards, DEFAULT_BOARD } from "../../models/boards.js";
import { largestFitting } from "../../models/fitting.js";
import type { Rom } from "../../models/ines.js";
import type { BusMaster, Cartridge, PowerUp } from "../../sim/cartridge.js";
import type { Region } from "../../sim/clock.js";
import { CompiledCartridge } from "../../sim/compiled/cartridge.js";
import { NesConsole } from "../../sim/console/console.js";
import type { Contents } from "../../sim/power-up.js";
import { TimingCartridge } from "../../sim/timing/cartridge.js";
import type { Moment } from "../../waves/events/event.js";
import type { PrgLayout } from "../../waves/events/execution.js";
import type { WaveformReport } from "../../waves/report.js";
import type { AnalyserContext } from "../../waves/settings.js";
import { type BoardOptions, resolveBoard } from "../boards.js";
import type { loadDut } from "../dut.js";
import { type DutOptions, namesDut } from "../dut-options.js";
import { checkPcbOptions, type PcbOptions, pcbFiles } from "../pcb.js";
import { type Reporter, reportProgress } from "../reporter.js";
import { idleOptions } from "./idle-options.js";
import { SoundHint } from "./sound.js";
import { type TimingOptions, type TimingResult, timingResult, timingSetup } from "./timing.js";
import { followViolations } from "./violations.js";
import { recordWaveform, type WaveformOptions, type WaveformRecorder, waveformFiles } from "./waveform.js";

export interface SessionOptions
  extends BoardOptions,
    DutOptions,
    PcbOptions,
    EngineOptions,
    TimingOptions,
    WaveformOptions {
  /** A file for the compiled engine's generated code. */
  readonly dumpCode?: string;
  /** Fit a PRG RAM that has /CE and no +CE. */
  readonly oneRamSelect?: boolean;
}

export interface SessionResult {
  /** False after a failed expectation or test, a mismatch, a timing violation or an interruption. */
  readonly ok: boolean;
  readonly board: string;
  readonly spec: string;
  readonly engine: Engine;
  readonly region: Region;
  readonly powerUp: PowerUp;
  readonly cpuCycles: number;
  /** CPU writes that reached one of the mapper's ports. */
  readonly mapperWrites: number;
  /** Whether the run was cut short from outside. Its files are whole, but end there. */
  readonly interrupted: boolean;
  readonly files: readonly string[];
  readonly waveform: Omit<WaveformReport, "files" | "notes">;
  readonly notes: readonly string[];
  /** What the timing engine found. */
  readonly timing?: TimingResult;
}

interface Sources {
  readonly rom?: Rom;
  /** Without a ROM, fit CHR RAM in place of CHR ROM. */
  readonly chrRam?: boolean;
  /** Start on the compiled engine, for the caller to hand over to the timing engine. */
  readonly fastForward?: boolean;
  /** Every file that the command reads or writes, apart from those of the shared options. */
  readonly files: readonly FileUse[];
  readonly contents?: (plan: CartridgePlan) => Contents;
  /** For the behavioural engine, a model in place of the board's own. */
  readonly model?: (plan: CartridgePlan, timing: CartridgeOptions["timing"]) => CartridgeOptions["model"];
}

export class Session {
  readonly cartridge: Cartridge;
  /** The user's RTL, if it is in the mapper's place. */
  readonly dut?: Dut;
  /** After a loaded state, the words for the last mapper write before it. */
  earlierWrite?: string;
  /** Where each of the timing engine's reports first came, by its time in ps. A state keeps them. */
  readonly reportMoments = new Map<number, Moment>();
  private mapperWrites = 0;
  /** Whether a file goes to standard output, where a progress bar would be drawn into its lines. */
  private readonly streams: boolean;
  private readonly hint: SoundHint;
  private readonly outputs: { readonly file: OutputFile; readonly bytes: () => Uint8Array | string }[] = [];
  private waveform?: WaveformRecorder;

  static async open(options: SessionOptions, sources: Sources, reporter: Reporter): Promise<Session> {
    const { spec = "latest" } = options;
    const { rom, chrRam } = sources;
    const board = options.board === undefined && rom ? undefined : await resolveBoard(options.board ?? DEFAULT_BOARD);
    const fitting = board && !rom ? largestFitting(board, spec, { chrRam }) : undefined;
    const plan = planCartridge({ oneRamSelect: options.oneRamSelect, board, spec, rom, fitting });
    checkPcbOptions(options);
    if (options.pcb !== undefined && options.board === undefined && !rom) {
      throw new InputError("name the board that yours is to behave as, as in: --board cnrom --pcb my.kicad_pcb");
    }
    const pcb = options.pcb === undefined ? undefined : (await import("../load-pcb.js")).loadPcb(options, plan);
    const readDut = namesDut(options) ? (await import("../dut.js")).loadDut : undefined;
    if (!pcb) return new Session(options, plan, sources, reporter, readDut);
    if (chrRam || options.oneRamSelect) {
      throw new InputError(
        `${chrRam ? "--chr-ram" : "--one-ram-select"} has nothing to act on: --pcb has its own memories`,
      );
    }
    for (const note of pcb.notes) (reporter.note ?? reporter.warn)?.call(reporter, note);
    const { planAsBuilt } = await import("../../designs/pcb/fitting.js");
    const asBuilt = planAsBuilt({ board: pcb.board, spec }, pcb.name, rom);
    return pcb.settling(() => new Session(options, asBuilt, sources, reporter, readDut, pcb));
  }

  private constructor(
    private readonly options: SessionOptions,
    public plan: CartridgePlan,
    { rom, files, contents, model, fastForward }: Sources,
    private readonly reporter: Reporter,
    readDut: typeof loadDut | undefined,
    /** The user's circuit board, if it is in the cartridge's place. */
    readonly pcb?: Pcb,
  ) {
    const { dumpCode, engine, powerUp, pal, pins, dut = [] } = options;
    const uses: FileUse[] = [
      ...files,
      ...[...new Set(dut)].map((path): FileUse => ["--dut", path]),
      ["--pins", pins],
      ...pcbFiles(options),
      ["--pal", typeof pal === "string" ? pal : undefined],
      ["--dump-code", dumpCode],
      ...waveformFiles(options),
    ];
    checkDistinctFiles(uses);
    this.streams = uses.some(([, path]) => path !== undefined && isStandardOutput(path));
    if (dumpCode !== undefined && (engine ?? "compiled") !== "compiled") {
      throw new InputError(`--dump-code needs the compiled engine; the ${engine} engine generates no code`);
    }
    const region = options.region ?? rom?.region ?? "ntsc";
    if (rom?.format === "dirty" && options.board === undefined) {
      reporter.warn?.(`${rom.name} has junk in bytes 7-15 of its header; without them it is mapper ${rom.mapper}`);
    }
    if (rom?.anyRegion && options.region === undefined) {
      reporter.warn?.("the header says that the ROM suits every region; it runs as NTSC, and --region picks another");
    }
    if (rom?.vsSystem && region !== "ntsc") {
      throw new InputError(`--region ${region}: ${rom.name} is for the Vs. System, which has only NTSC's timing`);
    }
    for (const note of plan.notes) reporter.warn?.(note);

    const { board, spec } = plan;
    this.hint = new SoundHint(board, spec, boards, rom);
    this.dut = readDut?.(options, board, spec);
    for (const note of this.dut?.notes ?? []) reporter.warn?.(note);
    if (this.dut?.unmapped.length) {
      reporter.warn?.(`${this.dut.name} has no ${this.dut.unmapped.join(", ")}; the reference stands in there`);
    }
    const setup = timingSetup(pcb ? { ...options, pal: undefined, palNs: undefined } : options, plan, region);
    const fitted = { ...plan, board: setup.board, contents: { ...plan.contents, ...contents?.(plan) } };
    this.cartridge = cartridgeFor(fitted, {
      ...setup,
      chip: this.dut?.chip,
      netlist: pcb?.netlist,
      engine,
      fastForward,
      powerUp,
      model: model?.(fitted, setup.timing),
    });
  }

  /** Whether a trigger has written its window, so that the run may end. */
  get done(): boolean {
    return this.waveform?.done ?? false;
  }

  /** The stream of events, once `watch` has begun. */
  get events(): WaveformRecorder["events"] | undefined {
    return this.waveform?.events;
  }

  get prgLayout(): PrgLayout {
    const { board, spec, prgImage } = this.plan;
    return { prgBankBytes: board.bankBytes?.prg, prgFixed: board.capacity(spec).prgRomBytes <= 0x8000, prgImage };
  }

  /** Gives Ctrl-C its turn and reports progress. Says whether the run should go on. */
  reportProgress(done: number, total: number, unit: string): Promise<boolean> {
    return reportProgress(this.streams ? { signal: this.reporter.signal } : this.reporter, done, total, unit);
  }

  /** Marks the present moment in the waveform, if one is being written. */
  mark(text: string): void {
    this.waveform?.mark(text);
  }

  /** A file to be written when the run ends. It is opened now, so that a bad path costs no run. */
  output(path: string | undefined, bytes: () => Uint8Array | string): void {
    if (path !== undefined) this.outputs.push({ file: new OutputFile(path), bytes });
  }

  /** Runs `drive` with the waveform and the counters attached. If it throws, no file is replaced. */
  async watch(
    master: BusMaster & { readonly cpuCycles: number },
    about: { readonly name: string; readonly plannedCpuCycles: number; readonly handOverCycle?: number } & Pick<
      AnalyserContext,
      "capturedBus" | "overlay" | "tracer" | "decoder"
    >,
    drive: () => Promise<void>,
  ): Promise<SessionResult> {
    const { options, cartridge, reporter } = this;
    // Asking for the signal is what takes Ctrl-C over, and that must come before any file is opened.
    const { signal } = reporter;
    const { board, spec } = this.plan;
    for (const warning of idleOptions(options, master instanceof NesConsole)) reporter.warn?.(warning);
    try {
      if (cartridge instanceof CompiledCartridge) this.output(options.dumpCode, () => cartridge.generatedCode());
      if (cartridge instanceof TimingCartridge) cartridge.watch(master);
      this.countWrites(master);
      this.waveform = recordWaveform(options, {
        cartridge,
        master,
        tracer: about.tracer,
        decoder: about.decoder ?? (() => board.behaviour.decoder(spec)),
        ...this.prgLayout,
        earlierWrite: this.earlierWrite,
        capturedBus: about.capturedBus,
        overlay: about.overlay,
        // A level cannot be drawn as unknown.
        sound:
          board.sound && !about.capturedBus
            ? { channels: board.sound.channels, amplitudes: board.sound.amplitudes(spec) }
            : undefined,
        title: `${basename(about.name)} on ${board.id}${spec === "early" ? " (early spec)" : ""}`,
        plannedCpuCycles: about.plannedCpuCycles,
        warn: reporter.warn,
      });
      const { events } = this.waveform;
      if (this.dut || this.pcb) events.followCpu();
      if (cartridge instanceof TimingCartridge) events.followCpuFrom(about.handOverCycle ?? 0);
      const withMoments =
        cartridge instanceof TimingCartridge && followViolations(cartridge, events, this.reportMoments);
      await drive();
      const found = timingResult(cartridge, options);
      const timing = found && withMoments ? withMoments(found) : found;
      for (const { file, bytes } of this.outputs) file.write(bytes());
      const { files, notes, ...waveform } = this.waveform.finish();
      for (const { file } of this.outputs) file.commit({ durable: true });
      return {
        ok: !timing?.violationCount && !signal?.aborted,
        board: board.id,
        spec,
        engine: options.engine ?? "compiled",
        region: cartridge.clock.timing.region,
        powerUp: options.powerUp ?? "zeros",
        cpuCycles: master.cpuCycles,
        mapperWrites: this.mapperWrites,
        interrupted: signal?.aborted ?? false,
        files: [...files, ...this.outputs.map(({ file }) => file.path)],
        waveform,
        notes: [...notes, ...(this.hint.text && !about.capturedBus ? [this.hint.text] : [])],
        timing,
      };
    } catch (error) {
      this.waveform?.abort();
      throw error;
    }
  }

  private countWrites(master: BusMaster): void {
    const decode = this.plan.board.behaviour.decoder(this.plan.spec);
    const earlier = master.onCartridgeWrite;
    master.onCartridgeWrite = (address, value): void => {
      earlier?.(address, value);
      if (decode(address, value)) this.mapperWrites++;
      this.hint.write(address, value);
    };
  }
}

export interface EngineOptions {
  readonly engine?: Engine;
  readonly region?: Region;
  readonly powerUp?: PowerUp;
}
