/** A ROM on the console, with the cartridge simulated at its pins. */

import { InputError } from "../../base/errors.js";
import { hex } from "../../base/format.js";
import { allOutputsOrNone, type FileUse } from "../../base/host/command-files.js";
import type { CartridgePlan } from "../../models/assemble.js";
import type { Rom } from "../../models/ines.js";
import { readRom } from "../../models/rom-file.js";
import { busTiming } from "../../sim/clock.js";
import { cpuCyclesPerFrame, NesConsole, PICTURE_HEIGHT, PICTURE_WIDTH } from "../../sim/console/console.js";
import { type RgbPpu, USUAL_VS_PPU } from "../../sim/console/ppu/rgb-ppus.js";
import { StatusProtocol } from "../../sim/console/status-protocol.js";
import type { Contents } from "../../sim/power-up.js";
import type { Divergence } from "../../verify/compare/rom-lock-step.js";
import type { SoundCompared } from "../../verify/sound/rom-sound.js";
import type { Reporter } from "../reporter.js";
import { Session, type SessionOptions, type SessionResult } from "../session/index.js";
import { recordSound } from "../session/sound.js";
import type { EventsOptions, EventsResult } from "./events.js";
import {
  checkFastForward,
  type FastForwardOptions,
  optionsForHit,
  scheduleHandOver,
  searchOptions,
  skipsAhead,
  waitsForHit,
  windowStart,
} from "./fast-forward.js";
import { cpuCycleOf, runLength } from "./length.js";
import { holdButtons, type MachineOptions, machineFor } from "./machine.js";
import { dumpSource, loadSave, parseDump, type Save } from "./memories.js";
import { coinPresses, parsePresses } from "./presses.js";
import { warnOfStaleLabels } from "./stale-labels.js";
import { RunStates, type StateOptions } from "./states.js";

/** The options of `cartscope run`, with lists where an option may repeat. */
export interface RunOptions extends SessionOptions, MachineOptions, StateOptions, FastForwardOptions, EventsOptions {
  readonly frames?: number;
  /** Such as `start@60`. */
  readonly press?: readonly string[];
  /** Times at which to press the reset button, such as `30frames`. */
  readonly reset?: readonly string[];
  readonly alignment?: number;
  readonly png?: string;
  readonly wav?: string;
  /** Such as `ram=ram.bin`. */
  readonly dump?: readonly string[];
  readonly sav?: string;
  /** Follow the $6000 protocol of test ROMs. */
  readonly testStatus?: boolean;
  /** With `dut`, differences to go on past, as for `verify`. */
  readonly waive?: readonly string[];
}

export interface RunResult extends SessionResult {
  readonly frames: number;
  /** With `loadState`, where the run began. The counts are from power-up all the same. */
  readonly continuedFrom?: { readonly cpuCycle: number; readonly frame: number };
  /** How often the cartridge's /IRQ fell. */
  readonly irqs: number;
  /** For a Vs. System: its PPU, and how far the program advanced the coin counter. */
  readonly vsSystem?: { readonly ppu: RgbPpu; readonly coinsCounted: number };
  /** With `dut`: the first point, if any, at which the RTL differed from the reference. */
  readonly dut?: {
    readonly name: string;
    readonly divergence?: Divergence;
    readonly waivedCount?: number;
    readonly sound?: SoundCompared;
  };
  /** With `events`: the frame that was drawn. */
  readonly events?: EventsResult;
  /** With `testStatus`. The code is 0 for a pass, and null if the ROM gave no result. */
  readonly test?: { readonly code: number | null; readonly text: string };
}

/** A circuit board has no clock or reset of its own. */
const NO_SET_UP = { setup: [], sampled: false, blindToReset: false, addsReset: false };

/** `rom` is a file's path, or what `parseRom` made of its bytes. */
export function runRom(rom: string | Rom, options: RunOptions = {}, reporter: Reporter = {}): Promise<RunResult> {
  return allOutputsOrNone(async () => {
    checkFastForward(options);
    const image = typeof rom === "string" ? readRom(rom) : rom;
    const input = { image, path: typeof rom === "string" ? rom : undefined };
    const timing = busTiming({ region: options.region ?? image.region });
    const states = new RunStates(options, reporter);
    const stateCycle = states.start?.cpuCycle;
    let run = { ...options, ...states.settings(options) };
    states.checkLength(run.frames);
    if (waitsForHit(run)) {
      const quiet = Object.create(reporter, { warn: { value: undefined }, note: { value: undefined } });
      const search = { ...searchOptions(run), from: windowStart(searchOptions(run), stateCycle, timing, quiet) };
      const found = await playRom({ ...input, states: states.onlyLoading(), keepsSave: true }, search, quiet);
      run = { ...run, ...optionsForHit(found, run, timing) };
    }
    if (run.fastForward !== undefined) run.engine = "timing";
    run.from = windowStart(run, stateCycle, timing, reporter);
    return playRom({ ...input, states, fastForward: skipsAhead(run, stateCycle ?? 0, timing) }, run, reporter);
  });
}

interface Start {
  readonly image: Rom;
  readonly path: string | undefined;
  readonly states: RunStates;
  readonly fastForward?: boolean;
  /** Read `sav`, and leave it as it is. */
  readonly keepsSave?: boolean;
}

async function playRom(start: Start, options: RunOptions, reporter: Reporter): Promise<RunResult> {
  const { image, states, fastForward } = start;
  const { png, wav, sav, testStatus, powerUp, alignment, waive = [] } = options;
  if (waive.length > 0 && !options.dut?.length && options.pcb === undefined)
    throw new InputError("--waive accepts a difference of your RTL; name its files with --dut");
  const presses = [...parsePresses(options.press ?? []), ...coinPresses(options.coin ?? [])];
  const dumps = (options.dump ?? []).map(parseDump);
  const drawing = [options.events ?? []].flat().length > 0 ? await import("./events.js") : undefined;
  const files: FileUse[] = [
    ["the ROM", start.path],
    ...states.files,
    ["--png", png],
    ...(drawing?.eventFileUses(options) ?? []),
    ["--wav", wav],
    ["--sav", sav],
    ...dumps.map(({ memory, path }): FileUse => [`--dump ${memory}`, path]),
  ];
  let save: Save | undefined;
  const contents = (plan: CartridgePlan): Contents => {
    save = sav === undefined ? undefined : loadSave(sav, plan, image, reporter);
    return save?.contents ?? {};
  };
  const session = await Session.open(options, { rom: image, files, contents, fastForward }, reporter);
  states.prepare(session);
  const { cartridge, plan } = session;
  const { clock } = cartridge;

  const machine = machineFor(image, options, presses, reporter);
  const nes = new NesConsole(cartridge, { powerUp, alignment, ...machine });
  const dut = session.pcb ? { ...session.pcb, ...NO_SET_UP } : session.dut;
  // What only some runs need is loaded only for them, which keeps start-up short.
  const comparing = dut && (await import("../../verify/compare/rom-lock-step.js"));
  const pngs = png === undefined ? undefined : await import("fast-png");
  const waived = waive.length > 0 ? (await import("./waivers.js")).runWaivers(waive, plan) : undefined;
  const lockStep =
    dut &&
    comparing &&
    new comparing.RomLockStep(nes, cartridge, plan, dut, ({ sentence }) => session.mark(sentence), waived, powerUp);
  const status = testStatus ? new StatusProtocol(nes) : undefined;
  states.attach(session, { nes, lockStep, status });
  if (states.start && save?.differsFrom(cartridge.memory("prg-ram") as Uint8Array)) {
    reporter.warn?.(
      `${sav} is not what the state has in PRG RAM; the run goes on from the state, and replaces that file`,
    );
  }
  const resetCycles = (options.reset ?? []).map((time) => cpuCycleOf(time, "--reset", clock));
  for (const cycle of resetCycles) if (cycle >= nes.cpuCycles) nes.schedule(cycle, () => nes.pressReset());
  const frames = runLength(options, { presses, resetCycles }, clock, reporter, nes.frame);
  const handOverCycle = scheduleHandOver(options, cartridge, nes, frames);
  const events = drawing && new drawing.RunEvents(options, session, nes, { name: image.name, rom: start.path, frames });

  const play = async (): Promise<void> => {
    warnOfStaleLabels(options.labels, session.events?.labels?.build, image.prgRom, reporter);
    if (pngs)
      session.output(png, () =>
        pngs.encode({ width: PICTURE_WIDTH, height: PICTURE_HEIGHT, channels: 3, data: nes.screenshotRgb() }),
      );
    for (const { memory, path } of dumps) session.output(path, dumpSource(memory, nes, cartridge));
    if (!start.keepsSave) session.output(sav, () => (save as Save).kept(cartridge.memory("prg-ram") as Uint8Array));
    // The APU's timers run only while something listens, and a later run may.
    const listens = (wav ?? options.saveState) !== undefined;
    const sound = listens ? recordSound(wav, { nes, cartridge, board: plan.board, spec: plan.spec }) : undefined;
    states.begin(sound);
    if (lockStep) lockStep.execution = session.events?.execution;
    while (nes.frame < frames && !session.done && status?.code === undefined && !lockStep?.divergence) {
      holdButtons(nes, image, presses);
      events?.beforeFrame();
      nes.runFrames(1);
      if (!(await session.reportProgress(nes.frame, frames, "frames"))) break;
    }
    if (lockStep?.divergence) {
      const { feature, id, sentence, writes, ...moment } = lockStep.divergence;
      session.events?.add({ ...moment, kind: "divergence", text: `${feature}: ${sentence}` });
    }
    states.save(session, { nes, lockStep, status }, sound);
    sound?.finish();
  };
  const about = { name: image.name, plannedCpuCycles: Math.ceil(frames * cpuCyclesPerFrame(clock.timing.region)) };
  const result = await session.watch(nes, { ...about, handOverCycle, ...events?.shared }, play);

  const jam = nes.jammedAt === undefined ? [] : [`The CPU has jammed at ${hex(nes.jammedAt, 4)}.`];
  const early = png !== undefined && nes.frame === 0 ? [`The run ended in frame 0, so ${png} may be blank.`] : [];
  const outcome: RunResult = {
    ...result,
    ok: result.ok && !lockStep?.divergence && (!status || status.code === 0),
    frames: nes.frame,
    continuedFrom: states.start,
    irqs: nes.irqCount,
    vsSystem: nes.cabinet && { ppu: machine.ppu ?? USUAL_VS_PPU, coinsCounted: nes.cabinet.coinsCounted },
    files: [...result.files, ...(wav === undefined ? [] : [wav]), ...states.written],
    notes: [...jam, ...early, ...result.notes, ...states.notes],
    dut: dut && {
      name: dut.name,
      divergence: lockStep?.divergence,
      waivedCount: lockStep?.waivedCount,
      sound: lockStep?.soundCompared,
    },
    test: status && { code: status.code ?? null, text: status.text },
  };
  const drawn = events?.finish(
    () => holdButtons(nes, image, presses),
    () => lockStep?.divergence?.cpuCycle,
    Boolean(status?.resets),
  );
  return drawn ? { ...outcome, events: drawn, files: [...outcome.files, ...drawn.files] } : outcome;
}
