/** `cartscope run`: its options and its summary. */
import { InvalidArgumentError } from "commander";
import { counted, hex, slug } from "../base/format.js";
import { type RunOptions, type RunResult, runRom } from "../commands/run/index.js";
import { DEFAULT_FRAMES, PATIENT_FRAMES } from "../commands/run/length.js";
import type { Outcome, Subcommand } from "./command.js";
import { addDutOptions, addPcbOptions, collect, wholeNumber } from "./options/index.js";
import { addCartridgeOptions, addWaveformOptions } from "./options/session.js";
import { addTimingOptions } from "./options/timing.js";
import { byInstruction, closing, heading, instructionLines, takesStandardOutput } from "./report/session.js";

function dipSwitches(text: string, earlier: readonly number[] = []): number[] {
  if (/^[1-8](\s*,\s*[1-8])*$/.test(text.trim())) return [...earlier, ...text.split(",").map(Number)];
  throw new InvalidArgumentError("List the switches that are on, from 1 to 8, such as 1,3,8.");
}

function cabinetLines({ vsSystem }: RunResult): string[] {
  if (!vsSystem) return [];
  return [`Vs. UniSystem with a ${vsSystem.ppu}: ${counted(vsSystem.coinsCounted, "coin")} on the coin counter`];
}

function continuedLines({ continuedFrom: from }: RunResult): string[] {
  if (!from) return [];
  const cycle = from.cpuCycle.toLocaleString("en-US");
  return [`Continued from cycle ${cycle} (frame ${from.frame}); the counts are from power-up.`];
}

function eventLines({ events }: RunResult): string[] {
  if (!events) return [];
  const { frame, eventCount, midLineSwitches } = events;
  const switches = `${midLineSwitches} bank ${midLineSwitches === 1 ? "switch" : "switches"}`;
  return [`Frame ${frame} has ${counted(eventCount, "event")}, with ${switches} in the visible part of a line.`];
}

function testLines({ test, frames }: RunResult): string[] {
  if (!test) return [];
  const text = test.text.trim();
  const failed = test.code === null ? `gave no result in ${counted(frames, "frame")}` : `failed with code ${test.code}`;
  return [...(text ? [text] : []), `The test ROM ${test.code === 0 ? "passed" : failed}.`];
}

export function runOutcome(name: string, result: RunResult): Outcome {
  const counts = [
    counted(result.frames, "frame"),
    counted(result.cpuCycles, "CPU cycle"),
    counted(result.mapperWrites, "mapper write"),
    counted(result.irqs, "IRQ"),
  ];
  const compared = result.dut ? describeDivergence(result.dut) : [];
  const lines = [
    heading(name, result),
    ...continuedLines(result),
    counts.join(", "),
    ...cabinetLines(result),
    ...testLines(result),
    ...compared,
    ...eventLines(result),
    ...closing(result),
  ];
  return { ok: result.ok, result, lines, outputTaken: takesStandardOutput(result) };
}

export const runCommand: Subcommand<RunOptions> = {
  name: "run",
  summary: "run a ROM on the console and a pin-level cartridge",
  examples: [
    "run game.nes --frames 300 --press start@120 --png title.png",
    "run game.nes --labels game.dbg --frames 300 --events frame.html",
    "run game.nes --vcd frame.vcd --from 10frames --to 11frames",
    "run game.nes --vcd irq.vcd --trigger 'irq_n falls' --hit 100",
  ],
  pages: ["command-line.md", "waveforms.md", "events.md", "states.md", "timing.md"],
  configure(command) {
    command
      .argument("<rom>", "an iNES or NES 2.0 file, or a zip that holds one")
      .optionsGroup("The run:")
      .option(
        "--frames <n>",
        `how long (default: ${DEFAULT_FRAMES}; ${PATIENT_FRAMES} to wait for an event)`,
        wholeNumber(1),
      )
      .option("--press <button@frame>", "such as start@60 or a+right@10-90; may repeat", collect)
      .option("--reset <time>", "press the reset button; may repeat", collect)
      .option("--test-status", "stop at a test ROM's $6000 result, and report it")
      .option("--load-state <file>", "go on from a saved state")
      .option("--fast-forward <time>", 'go to the timing engine at a time, or at "trigger"')
      .optionsGroup("Results:")
      .option("--png <file>", "save the last picture")
      .option("--events <file>", "draw a frame's events as .png or .html; may repeat", collect)
      .option("--wav <file>", "record the APU and the board's sound")
      .option("--dump <memory=file>", "save a RAM, such as prg-ram=out.bin; may repeat", collect)
      .option("--sav <file>", "load PRG RAM from this file, and save it there")
      .option("--save-state <file>", "save the console and the cartridge at the end");
    addCartridgeOptions(addWaveformOptions(command), "the ROM's")
      .option("--alignment <n>", "start the PPU this many master clocks later", wholeNumber(0))
      .optionsGroup("Vs. System:")
      .option("--coin <frame>", "drop a coin; may repeat", (text, earlier: number[] = []) => [
        ...earlier,
        wholeNumber(0)(text),
      ])
      .option("--dip <switches>", "the DIP switches that are on, such as 1,3,8", dipSwitches)
      .option("--ppu <chip>", "an RGB PPU, such as 2c03, 2c04-0001 or 2c05-01", (text) =>
        text.toLowerCase().replace(/^r[pc]/, ""),
      );
    addDutOptions(command).option("--waive <id>", "go on past a difference or feature; may repeat", collect);
    addTimingOptions(addPcbOptions(command));
  },
  async execute([rom], options, reporter) {
    return runOutcome(rom, await runRom(rom, options, reporter));
  },
};

function soundLines(sound: NonNullable<RunResult["dut"]>["sound"]): string[] {
  if (!sound) return [];
  if (sound.whyNone) return [`Sound was not compared: ${sound.whyNone}.`];
  const heard = counted(sound.cpuCycles, "CPU cycle");
  return [
    `Sound was compared in ${counted(sound.sounds, "trial")} of what the ROM played, and for ${heard} of the run.`,
  ];
}

/** The report on a run, for a person. */
export function describeDivergence({ name, divergence, waivedCount, sound }: NonNullable<RunResult["dut"]>): string[] {
  const apart = waivedCount ? `, apart from ${counted(waivedCount, "waived difference")}` : "";
  if (!divergence) return [`${name} agreed with the chip throughout${apart}.`, ...soundLines(sound)];
  const { feature, id, sentence, cpuCycle, frame, line, dot, writes } = divergence;
  const cycle = (count: number): string => `cycle ${count.toLocaleString("en-US")}`;
  return [
    `${name} diverged from the chip in ${cycle(cpuCycle)} (frame ${frame}, line ${line}, dot ${dot}):`,
    `  ${feature}: ${sentence}`,
    ...instructionLines(divergence, "  "),
    ...writes.map(
      (w) => `  ${cycle(w.cpuCycle)}: write ${hex(w.address, 4)} ${hex(w.value, 2)}  # ${w.text}${byInstruction(w)}`,
    ),
    `To see it, run again with --vcd diverged.vcd --from ${Math.max(0, cpuCycle - 200)}cycles`,
    `To go on past it, add --waive ${id ?? "with the id that verify gives it"}, or --waive ${slug(feature)}`,
  ];
}
