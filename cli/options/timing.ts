/** The options of the timing engine and of the console's delays, and the summary of what the engine found. */
import { type Command, InvalidArgumentError } from "commander";
import { PAL_LIMITS_NS, USUAL_PAL_NS } from "../../netlist/parts/pal/pal16l8.js";
import { busTiming } from "../../sim/clock.js";
import type { Delays } from "../../sim/timing/elements.js";
import { addPalOption } from "./index.js";

const DUTY = { min: 0.4, max: 0.8 };

function nanoseconds(min: number, max: number): (text: string) => number {
  return (text) => {
    const timeNs = Number(/^(\d+(?:\.\d+)?) ?(?:ns)?$/i.exec(text)?.[1]);
    if (timeNs >= min && timeNs <= max) return timeNs;
    throw new InvalidArgumentError(`Give a time from ${min} to ${max} ns, such as 35 or 35ns.`);
  };
}

function delays(text: string): Delays {
  if (text === "min" || text === "typ" || text === "max") return text;
  const [, seed] = /^(?:(?:mix|random|seed)[:=])?(\d{1,9})$/.exec(text) ?? [];
  if (seed !== undefined) return Number(seed);
  // The summary shows the seed, so that the run can be repeated.
  if (text === "mix" || text === "random") return Math.floor(Math.random() * 1e9);
  throw new InvalidArgumentError("Give min, typ, max, mix, or a whole number as the seed of a mix.");
}

function duty(text: string): number {
  const [, top, bottom] = /^(\d*\.?\d+)(?:\/(\d+)|%)?$/.exec(text) ?? [];
  const share = Number(top) / (text.endsWith("%") ? 100 : Number(bottom ?? 1));
  if (share >= DUTY.min && share <= DUTY.max) return share;
  throw new InvalidArgumentError(`Give a share from ${DUTY.min * 100}% to ${DUTY.max * 100}%, such as 17/24 or 62.5%.`);
}

export function addTimingOptions(command: Command): Command {
  const [grade, delay] = [nanoseconds(5, 1000), nanoseconds(0, 500)];
  const usual = busTiming();
  const fallback = (timePs: number): string => `(default: ${timePs / 1000})`;
  return addPalOption(command.optionsGroup("Parts:"))
    .option("--delays <corner>", "with --engine timing: min, typ (default), max, SEED", delays)
    .option(
      "--pal-ns <ns>",
      `the PAL's maximum delay (default: ${USUAL_PAL_NS})`,
      nanoseconds(PAL_LIMITS_NS.min, PAL_LIMITS_NS.max),
    )
    .option("--prg-rom-ns <ns>", "the PRG ROM's access time (default: 150)", grade)
    .option("--prg-ram-ns <ns>", "the PRG RAM's access time (default: 150)", grade)
    .option("--chr-ns <ns>", "the CHR memory's access time (default: 150)", grade)
    .optionsGroup("The console's bus timing:")
    .option("--romsel-lag <ns>", `from an edge of M2 to /ROMSEL's ${fallback(usual.romselLagPs)}`, delay)
    .option("--address-hold <ns>", `from M2's fall to the next address ${fallback(usual.addressHoldPs)}`, delay)
    .option("--data-hold <ns>", `from M2's fall to the end of data ${fallback(usual.dataHoldPs)}`, delay)
    .option("--write-data-delay <ns>", `from M2's rise to write data ${fallback(usual.writeDataDelayPs)}`, delay)
    .option("--read-setup <ns>", `from read data to M2's fall ${fallback(usual.readSetupPs)}`, delay)
    .option("--m2-duty <share>", "how much of a cycle M2 is high, such as 17/24", duty)
    .option("--letterless", "give M2 the longer duty of the first 2A03");
}
