/** `cartscope script`: bus steps on a cartridge, with no CPU or PPU. */
import { counted } from "../base/format.js";
import { runScript, type ScriptOptions } from "../commands/script.js";
import type { Subcommand } from "./command.js";
import { addEmulatorOptions } from "./options/emulator.js";
import { addDutOptions, addPcbOptions } from "./options/index.js";
import { addCartridgeOptions, addWaveformOptions } from "./options/session.js";
import { addTimingOptions } from "./options/timing.js";
import { closing, heading, takesStandardOutput } from "./report/session.js";

export const scriptCommand: Subcommand<ScriptOptions> = {
  name: "script",
  summary: "play a bus script, and check its expectations",
  examples: ["script irq.bus --vcd irq.vcd", "script banks.bus --board sunsoft3 --spec early"],
  pages: ["bus-scripts.md", "waveforms.md", "timing.md"],
  configure(command) {
    command
      .argument("<file>", "a bus script")
      .optionsGroup("Memories, whose bytes hold their bank's number by default:")
      .option("--rom <file>", "fill them from a ROM")
      .option("--chr-ram", "without --rom, fit CHR RAM in place of CHR ROM")
      .option("--blank-prg", "without --rom, fill the PRG ROM with $FF");
    addWaveformOptions(addCartridgeOptions(command, "the ROM's, or fme7"));
    addTimingOptions(addPcbOptions(addEmulatorOptions(addDutOptions(command))));
  },
  async execute([file], options, reporter) {
    const result = await runScript(file, options, reporter);
    const { steps, cpuCycles, mapperWrites, expectations, failed, failures } = result;
    const verdict =
      failed > 0
        ? `${failed} of ${counted(expectations, "expectation")} failed`
        : `${counted(expectations, "expectation")} met`;
    const lines = [
      heading(file, result),
      ...failures.map(
        ({ line, step, found, cpuCycle }) => `${file}:${line}: "${step}" failed in cycle ${cpuCycle}: ${found}`,
      ),
      [counted(steps, "step"), counted(cpuCycles, "CPU cycle"), counted(mapperWrites, "mapper write"), verdict].join(
        ", ",
      ),
      ...closing(result),
    ];
    return { ok: result.ok, result, lines, outputTaken: takesStandardOutput(result) };
  },
};
