/** A capture's inputs on a model, and its outputs against the model's. */
import { InputError } from "../../base/errors.js";
import { allOutputsOrNone, type FileUse } from "../../base/host/command-files.js";
import { readText } from "../../base/host/files.js";
import { OutputFile } from "../../base/host/output-file.js";
import { basename } from "../../base/host/paths.js";
import { shellWord } from "../../base/host/programs.js";
import { boardNetlist, type CartridgePlan, createCartridge } from "../../models/assemble.js";
import { fitRom, largestFitting, withRamSelects } from "../../models/fitting.js";
import { readRom } from "../../models/rom-file.js";
import type { Netlist } from "../../netlist/ir.js";
import { Capture, lowestLines, pinSources } from "../../replay/capture.js";
import { deadControls, oneLevelOutputs, stuckInputs } from "../../replay/coverage.js";
import { differenceWords } from "../../replay/findings.js";
import { suspectChips } from "../../replay/nets/chips.js";
import { netFinder } from "../../replay/nets/find.js";
import { NetModel } from "../../replay/nets/model.js";
import { originOf } from "../../replay/origin.js";
import { Pass } from "../../replay/pass.js";
import { parseCapturePins } from "../../replay/pin-file.js";
import { Registers } from "../../replay/registers.js";
import type { ReplaySetup } from "../../replay/replayer.js";
import { ScriptWriter } from "../../replay/script.js";
import type { Survey } from "../../replay/survey.js";
import { explainUnchecked, movingUnchecked } from "../../replay/unchecked.js";
import { type FoundProbes, wire } from "../../replay/wiring.js";
import type { Contents } from "../../sim/power-up.js";
import { createCopies, PLAIN_COPY } from "../../verify/compare/copies.js";
import { VcdReader } from "../../waves/read/index.js";
import { withPal } from "../pal.js";
import { type Reporter, reportProgress } from "../reporter.js";
import { Session } from "../session/index.js";
import { type BoardChoice, chooseBoard } from "./board.js";
import { explainByProbing } from "./explain.js";
import {
  checkSampleRate,
  deadProbeNotes,
  idleOptions,
  irqNotes,
  latchNotes,
  lateStartNotes,
  outOfReachNotes,
  probingNotes,
  ramNotes,
  trafficNotes,
  whyUnchecked,
} from "./notes.js";
import type { ReplayOptions, ReplayResult } from "./result.js";

export type { ReplayOptions, ReplayResult };

/** Captured write data has already met a ROM that fights it, so a ROM that we lack must not fight it again. */
function withoutConflicts(plan: CartridgePlan, isRefitted: boolean): Contents {
  const [model] = createCopies(plan, [PLAIN_COPY]).models;
  return model.busConflicts || isRefitted ? { "prg-rom": new Uint8Array(plan.fitting.prgRomBytes).fill(0xff) } : {};
}

function scriptHeading(path: string, options: ReplayOptions, { board, spec }: CartridgePlan): string {
  const { rom, chrRam, pal, saveScript = "" } = options;
  const flags = [
    ...["--board", board.id],
    ...(spec === "early" ? ["--spec", spec] : []),
    ...(typeof rom === "string" ? ["--rom", rom] : chrRam ? ["--chr-ram"] : []),
    ...(options.oneRamSelect ? ["--one-ram-select"] : []),
    ...(typeof pal === "string" ? ["--pal", pal] : []),
  ];
  const command = [basename(saveScript), ...flags].map(shellWord).join(" ");
  return `The traffic of ${basename(path)}. Its expectations are what the capture showed.\ncartscope script ${command}`;
}

function scriptWriter(file: OutputFile, path: string, options: ReplayOptions, setup: ReplaySetup): ScriptWriter {
  const { plan, registers, isRefitted, hasRom } = setup;
  const { board, spec, fitting } = plan;
  const engine = isRefitted ? "compiled" : "behavioural";
  const rehearsal = createCartridge({ board, spec, fitting, engine, contents: hasRom ? plan.contents : undefined });
  return new ScriptWriter(file, rehearsal, registers.irqNeeds.ppu_a !== 0, scriptHeading(path, options, plan));
}

/** `path` is a waveform or a logic analyser's file, or `-` for standard input. */
export function replayCapture(
  path: string,
  options: ReplayOptions = {},
  reporter: Reporter = {},
): Promise<ReplayResult> {
  return allOutputsOrNone(() => openAndReplay(path, options, reporter));
}

async function openAndReplay(path: string, options: ReplayOptions, reporter: Reporter): Promise<ReplayResult> {
  if (options.rom && options.chrRam) {
    throw new InputError("--chr-ram is for a replay without --rom; a ROM's header says what is fitted");
  }
  const reader = await VcdReader.open(path, options);
  try {
    return await replay(reader, options, reporter);
  } finally {
    reader.close();
    for (const warning of reader.warnings) reporter.warn?.(warning);
  }
}

interface Prepared {
  readonly choice: BoardChoice;
  readonly probes: FoundProbes;
  readonly capture: Capture;
  readonly survey: Survey;
  readonly session: Session;
  readonly setup: ReplaySetup;
  readonly netlist: Netlist;
  readonly pass: Pass;
}

/** Finds the board and the probes, reads until M2 has run for a while, and sets the models up. */
async function prepare(reader: VcdReader, options: ReplayOptions, reporter: Reporter): Promise<Prepared> {
  const { path, header } = reader;
  const { pins, scope, saveScript, chrRam, strict = false, powerUp: _, ...shared } = options;
  const rom = typeof options.rom === "string" ? readRom(options.rom) : options.rom;
  const origin = originOf(header);
  const choice = await chooseBoard(options, header, origin, rom);
  const { spec } = choice;
  const board = withPal(choice.board, options);
  const isRefitted = board !== choice.board;
  const memories = rom ? fitRom(board, spec, rom).fitting : largestFitting(board, spec, { chrRam });
  const fitting = withRamSelects(board, memories, options.oneRamSelect);
  const netlist = boardNetlist(board, spec, fitting);
  const lowest = lowestLines(board, spec);
  const pinFile = pins === undefined ? undefined : parseCapturePins(readText(pins), pins);
  const findNet = netFinder(board.id, netlist);
  const probes = wire(header.signals, { fileName: path, lowest, pins: pinFile, scope, findNet });
  const capture = new Capture(reader, probes);
  const survey = await capture.survey();
  checkSampleRate(path, survey);
  for (const sentence of idleOptions(options, probes)) reporter.warn?.(sentence);

  const files: FileUse[] = [
    ["the capture", path === "-" ? undefined : path],
    ["--rom", typeof options.rom === "string" ? options.rom : undefined],
    ["--pins", pins],
    ["--save-script", saveScript],
  ];
  const region = options.region ?? survey.region;
  const contents = (plan: CartridgePlan): Contents => (rom ? {} : withoutConflicts(plan, isRefitted));
  const session = await Session.open({ ...shared, board, spec, region }, { rom, chrRam, files, contents }, reporter);
  const { cartridge } = session;
  const plan = { ...session.plan, contents: { ...session.plan.contents, ...contents(session.plan) } };
  const draws = [options.vcd, options.svg, options.trigger].some((option) => option !== undefined);
  const nets = draws || isRefitted || probes.nets.length > 0 ? new NetModel(netlist, cartridge.clock) : undefined;
  const setup: ReplaySetup = {
    ...{ plan, cartridge, nets, isRefitted, lowest, strict, own: origin.own, ofReplay: probes.ofReplay },
    registers: new Registers(plan, netlist),
    hasRom: rom !== undefined,
  };
  return { choice, probes, capture, survey, session, setup, netlist, pass: new Pass(capture, survey, setup, draws) };
}

async function replay(reader: VcdReader, options: ReplayOptions, reporter: Reporter): Promise<ReplayResult> {
  const { path, source } = reader;
  const { choice, probes, capture, survey, session, setup, netlist, pass } = await prepare(reader, options, reporter);
  const { replayer, overlay } = pass;
  const { findings } = replayer;
  const { tracks } = capture;
  findings.onListed = (difference): void =>
    session.mark(`${difference.signal.replace(/^mapper\./, "")} differs: ${differenceWords(difference)}`);
  const goOn = (): Promise<boolean> => {
    const [doneMb, totalMb] = [source.doneBytes, source.totalBytes].map((bytes) => Math.ceil(bytes / 1e6));
    return reportProgress(reporter, doneMb, Math.max(doneMb, totalMb), "MB");
  };

  let file: OutputFile | undefined;
  let reachedEnd = false;
  const notes: string[] = [];
  try {
    const about = { name: path, plannedCpuCycles: 0, capturedBus: replayer.bus, overlay };
    const { timing: _, ...result } = await session.watch(replayer, about, async () => {
      file = options.saveScript === undefined ? undefined : new OutputFile(options.saveScript);
      replayer.script = file && scriptWriter(file, path, options, setup);
      reachedEnd = await pass.play(goOn);
      notes.push(...(replayer.script?.finish() ?? []));
    });
    explainUnchecked(replayer, tracks, setup);
    const stuck = stuckInputs(probes, tracks);
    // A simulation has no probe to fall off, and its bench need not write.
    const dead = pass.traffic.blurred && !setup.own ? deadControls(stuck) : [];
    const doubts = { dead, ...movingUnchecked(replayer, tracks, setup) };
    const differenceCount = findings.total("differences");
    const differs = differenceCount > 0;
    const isCounterexample = setup.own && probes.choice !== undefined;
    const replayed = { capture, replayer, setup, netlist, region: result.region, periodPs: survey.periodPs, doubts };
    const probing = reachedEnd && !isCounterexample ? await explainByProbing(replayed, options, reporter) : undefined;
    const misprobing = probing?.misprobing ?? [];
    const outcome = { ...doubts, path, pass, reachedEnd, misprobing, isCounterexample, own: setup.own };
    const reason = differs ? undefined : whyUnchecked(outcome);
    const verdict = differs ? "differs" : reason ? "unchecked" : "match";
    const blamesBoard = differs && misprobing.length === 0 && dead.length === 0;
    if (differs && misprobing.length === 0) notes.push(...deadProbeNotes(doubts));
    if (verdict === "match") notes.push(...lateStartNotes(outcome));
    notes.push(
      ...trafficNotes(pass, survey),
      ...irqNotes(replayer, tracks),
      ...ramNotes(replayer),
      ...latchNotes(replayer),
      ...outOfReachNotes(doubts),
      ...(probing?.notes ?? []),
      ...probingNotes(probes),
    );
    return {
      ...result,
      ok: verdict === "match" && !result.interrupted,
      verdict,
      reason,
      boardFrom: choice.from,
      files: [...result.files, ...(file ? [file.path] : [])],
      notes: [...result.notes, ...notes, ...(choice.note ? [choice.note] : [])],
      pins: pinSources(probes),
      outputs: findings.outputs,
      differenceCount,
      differences: findings.differences,
      undocumentedCount: findings.total("undocumented"),
      undocumented: findings.undocumented,
      stuckInputs: stuck,
      oneLevelOutputs: oneLevelOutputs(tracks, findings),
      misprobing,
      chips: blamesBoard ? suspectChips(netlist, tracks, findings, pass.traffic.blurred) : [],
      resets: pass.traffic.resets,
      cutOff: reader.cutOff,
    };
  } finally {
    file?.abort();
  }
}
