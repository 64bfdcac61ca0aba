/** How large a waveform will be, before it is written. */

import { FST } from "./formats/fst.js";
import { formatToWrite } from "./formats/index.js";
import type { AnalyserContext, AnalyserSettings } from "./settings.js";
import { dottedName, holdsText, type WaveSignal } from "./signals.js";

/** Changes per CPU cycle while the PPU renders, by the first pattern that a signal's dotted name fits. */
const RATES: readonly (readonly [RegExp, number])[] = [
  [/^decoded\.(instruction|pc)$/, 0.3],
  [/^decoded\.ppu_fetch$/, 1],
  [/^decoded\.(dot)$|\.ppu_(d|rd_n)$/, 3],
  [/^decoded\.(cpu_address|cycle)$|\.(cpu_[ad]|count)$/, 1],
  [/^decoded\.|cpu_rw$|wr_n$|irq_n$/, 0],
  [/\.(m2|romsel_n|ppu_a|prg_ce_n)$/, 1.7],
];
const OTHER_RATE = 0.6;
const TIME_STAMP_BYTES = 15;
/** Steps in time per CPU cycle, when everything is traced. */
const MOST_STAMPS = 9;
const WARNING_BYTES = 1e9;

/** Within a factor of two or so. */
function estimatedBytes(signals: readonly WaveSignal[], cpuCycles: number, path: string): number {
  const counted = new Set<number>();
  let changes = 0;
  let bytes = 0;
  for (const signal of signals) {
    if (counted.has(signal.channel)) continue;
    counted.add(signal.channel);
    const name = dottedName(signal);
    const rate = RATES.find(([pattern]) => pattern.test(name))?.[1] ?? (signal.role === "register" ? 0 : OTHER_RATE);
    changes += rate;
    bytes += rate * (4 + (holdsText(signal) ? Math.min(signal.widthBits / 2, 80) : signal.widthBits));
  }
  const plain = cpuCycles * (bytes + Math.min(changes, MOST_STAMPS) * TIME_STAMP_BYTES);
  return plain / (formatToWrite(path).compression ?? 1);
}

/** Warns once of a waveform that will be very large. */
export class SizeWarning {
  private warned = false;

  constructor(
    private readonly settings: AnalyserSettings,
    private readonly context: AnalyserContext,
  ) {}

  estimate(signals: readonly WaveSignal[]): void {
    const { vcd, trigger, fromPs, toPs } = this.settings;
    const { cartridge, plannedCpuCycles = 0 } = this.context;
    const { cpuCyclePs } = cartridge.clock;
    const spanPs = trigger ? trigger.prePs + trigger.postPs : toPs - fromPs;
    const cpuCycles = Math.min(spanPs / cpuCyclePs, plannedCpuCycles - (trigger ? 0 : fromPs / cpuCyclePs));
    if (vcd !== undefined) this.warnOfSize(estimatedBytes(signals, cpuCycles, vcd));
  }

  /** How often a trigger hits shows only as the run goes. */
  project(sizeBytes: number, timePs: number): void {
    const { fromPs, toPs } = this.settings;
    const { cartridge, plannedCpuCycles = 0 } = this.context;
    if (sizeBytes < WARNING_BYTES / 50) return;
    const endPs = Math.min(toPs, Math.max(timePs, plannedCpuCycles * cartridge.clock.cpuCyclePs));
    this.warnOfSize((sizeBytes * (endPs - fromPs)) / (timePs - fromPs));
  }

  private warnOfSize(sizeBytes: number): void {
    if (sizeBytes <= WARNING_BYTES || this.warned) return;
    this.warned = true;
    const isFst = formatToWrite(this.settings.vcd ?? "") === FST;
    this.context.warn?.(
      `this run will write about ${(sizeBytes / 1e9).toFixed(1)} GB of waveform; ` +
        `for less, use --from and --to, --trigger or --signals${isFst ? "" : ", or a .fst file"}`,
    );
  }
}
