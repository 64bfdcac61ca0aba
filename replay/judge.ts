/** Holds a capture's outputs against the model's, wherever the capture has shown enough to know them. */
import type { CartridgePlan } from "../models/assemble.js";
import { memorySizes } from "../models/fitting.js";
import { hasSubmapperWith } from "../models/submappers.js";
import type { MemoryRole } from "../netlist/ir.js";
import type { Cartridge } from "../sim/cartridge.js";
import type { Target } from "../sim/mapper-model.js";
import type { Selection } from "../sim/script/steps.js";
import { ANY_MEMORY } from "../verify/compare/copies.js";
import type { Side } from "../verify/compare/difference.js";
import { addressText } from "../waves/decode/unknown.js";
import { type Context, type Findings, levelWords, type Output, type ReplayDifference } from "./findings.js";
import type { KnownState } from "./known-state.js";
import type { Latches } from "./latches.js";
import type { NetModel } from "./nets/model.js";
import type { LowestLines } from "./pins.js";
import type { Meaning } from "./remembered.js";
import { SLOW_SAMPLING } from "./survey.js";
import type { Levels, Span, Tracks } from "./tracks.js";

export interface JudgedAccess {
  readonly side: Side;
  readonly address: Levels;
  readonly write: boolean;
  readonly data: Levels;
  readonly settled: Span;
  /** What the model enables. */
  readonly target: Target | undefined;
  /** False if the access was too short, or too soon after a write, for its data to be sure. */
  readonly whole: boolean;
  /** False for an address that rests on the PPU's bus with no strobe. */
  readonly strobed: boolean;
}

/** What the capture shows of an access, as a script would expect it. */
export interface Shown {
  selects?: Selection;
  expect?: number;
  differs: boolean;
}

const MAPPER_OUTPUTS = {
  cpu: ["prg_a", "prg_ce_n", "ram_ce_n"],
  ppu: ["chr_a", "chr_ce_n", "ciram_a10", "ciram_ce_n"],
} as const;

/** With bus conflicts the ROM answers a write, from the bank that a read would get. The models know that only as a read. */
function stores({ write, target }: JudgedAccess): boolean {
  return write && target?.memory !== "prg-rom";
}

export interface JudgeOptions {
  readonly tracks: Tracks;
  readonly plan: CartridgePlan;
  readonly cartridge: Cartridge;
  readonly known: KnownState;
  readonly latches: Latches;
  readonly findings: Findings;
  readonly lowest: LowestLines;
  readonly context: Context;
  /** Whether the memories hold what the captured cartridge's did. */
  readonly hasRom: boolean;
  /** Our timing engine shows X for what has not been written. From anything else, an X on an output is a fault. */
  readonly excusesX: boolean;
  /** As in the survey. */
  readonly sampleCycles: number;
  /** Given where the board is not the one that the behavioural model describes. */
  readonly refitted?: NetModel;
}

export class AccessJudge {
  private readonly sizesBytes: Record<MemoryRole, number>;
  private readonly chr: MemoryRole;
  /** Whether the RAM has a second select, and the capture shows it. */
  private readonly hasRamCe: boolean;
  private readonly hasConflictVariant: boolean;
  /** What each RAM is known to hold, or -1. */
  private readonly written: Partial<Record<MemoryRole, Int16Array>> = {};
  private readonly blank = new Set<MemoryRole>();
  private readonly bytes: Partial<Record<MemoryRole, Uint8Array>> = {};

  constructor(private readonly options: JudgeOptions) {
    this.sizesBytes = memorySizes(options.plan.fitting);
    this.chr = this.sizesBytes["chr-rom"] > 0 ? "chr-rom" : "chr-ram";
    this.hasRamCe = options.tracks.ram_ce.mask !== 0 && !options.plan.fitting.oneRamSelect;
    this.hasConflictVariant = hasSubmapperWith(options.plan.board, true);
    for (const role of options.hasRom ? (Object.keys(this.sizesBytes) as MemoryRole[]) : []) {
      if (role.endsWith("rom")) this.bytes[role] = options.cartridge.memory(role);
      else this.written[role] = new Int16Array(this.sizesBytes[role]);
    }
  }

  forgetRam(side?: Side): void {
    for (const [role, bytes] of Object.entries(this.written) as [MemoryRole, Int16Array][]) {
      if (this.blank.has(role) || (side && (side === "cpu") !== (role === "prg-ram"))) continue;
      bytes.fill(-1);
      this.blank.add(role);
    }
  }

  judge(access: JudgedAccess): Shown {
    const { side, address, write, target, strobed } = access;
    const { tracks, known, lowest, latches, findings } = this.options;
    const { nametables, prgRamInConsole } = this.options.plan.fitting;
    const shown: Shown = { differs: false };
    const disagreed = known.starts.doubtfulLines(side, address.value, stores(access), address.unknown);
    const hidden = latches.hiddenLines(side, address, target?.memory, disagreed);
    const doubtfulLines = hidden | disagreed;
    const enable = (output: Output, memory: MemoryRole): void => {
      if (tracks[output].mask === 0 || this.sizesBytes[memory] === 0) return;
      if (output === "ram_ce_n" && this.isLeftToRamCe(access)) return;
      if (doubtfulLines !== ANY_MEMORY) this.judgeEnable(access, output, memory, shown);
      else if (hidden === ANY_MEMORY) findings.outputs[output].unknown++;
      else this.judgeUnknown(access, { output, memory }, 1, false);
    };
    if (side === "cpu") {
      // Such a board may keep its ROM off the bus by /OE, and leave /CE low.
      const isGated = write && address.value >= 0x8000 && !known.busConflicts && this.hasConflictVariant;
      if (!isGated) enable("prg_ce_n", "prg-rom");
      if (!prgRamInConsole) enable("ram_ce_n", "prg-ram");
    } else {
      // A ROM ignores a write, so its select may do anything then.
      if (strobed && (!write || this.chr === "chr-ram")) enable("chr_ce_n", this.chr);
      // With four screens, the chip's pin and the connector's differ, and a capture may have either.
      if (nametables !== "four-screen") enable("ciram_ce_n", "ciram");
    }

    // The bank lines mean something only while a memory is enabled.
    const ciram = target?.memory === "ciram";
    const output = side === "cpu" ? "prg_a" : ciram ? "ciram_a10" : "chr_a";
    const shift = ciram ? 10 : 0;
    const bypassesMapper =
      side === "cpu" ? prgRamInConsole && target?.memory === "prg-ram" : nametables && target?.memory !== this.chr;
    const fitted = target && !bypassesMapper ? this.sizesBytes[target.memory] - 1 : 0;
    const lines = (tracks[output].mask << shift) & fitted & (-1 << (lowest[output] ?? 0));
    const doubtful = (lines & doubtfulLines && !known.knowsSingleLines ? lines : lines & doubtfulLines) >> shift;
    const sure = (lines >> shift) & ~doubtful;
    if (target && sure !== 0) {
      const wrong = this.compare(access, output, target.address >> shift, sure, shown);
      if (wrong > 0) shown.selects = { memory: target.memory, address: target.address ^ (wrong << shift) };
      else if (wrong === 0 && !shown.differs && doubtful === 0) shown.selects = target;
    }
    if (doubtful !== 0) this.judgeUnknown(access, { output, shift }, doubtful & ~(hidden >> shift), sure !== 0);

    if (this.options.hasRom && strobed) {
      if (write) this.store(access, doubtfulLines === 0);
      else if (target) this.judgeData(access, target, doubtfulLines === 0 && !this.isFoughtOver(access), shown);
    }
    return shown;
  }

  /** While M2 is low /ROMSEL is high, so a write to $E000 looks like one to $6000 unless M2 gates the RAM. */
  judgeM2Low(access: JudgedAccess): void {
    const { tracks } = this.options;
    if (tracks.ram_ce_n.mask === 0 || this.sizesBytes["prg-ram"] === 0 || access.target) return;
    const { value, unknown } = tracks.ram_ce_n.levels(access.settled.toPs);
    if (value !== 0 || unknown !== 0 || this.ramIsOff(access.settled)) return;
    if (!this.isDoubted({ ...access, write: true }, "ram_ce_n", 1))
      this.report(access, "ram_ce_n", { wanted: 1, lines: 1, wrong: 1 }, "before M2 rises in");
  }

  private isFoughtOver({ side, address }: JudgedAccess): boolean {
    return side === "cpu" && this.options.known.starts.models.some((model) => model.cpuRival?.(address.value));
  }

  private ramIsOff(span: Span): boolean {
    const { ram_ce_n, ram_ce } = this.options.tracks;
    return ram_ce_n.wrongLines(span, 1, 1, true) === 0 || (this.hasRamCe && ram_ce.wrongLines(span, 0, 1) === 0);
  }

  /** Whether /CE is low where a chip may leave it to +CE to keep the RAM off, and the capture does not show +CE. */
  private isLeftToRamCe({ address, write, settled }: JudgedAccess): boolean {
    const { tracks, known, findings } = this.options;
    const { models } = known.starts;
    if (this.hasRamCe || !models.some((model) => model.ramHeldOff?.(address.value))) return false;
    if (tracks.ram_ce_n.wrongLines(settled, 0, 1, true) !== 0) return false;
    // A RAM with one select takes this write.
    if (write) this.forgetRam("cpu");
    // Where the RAM may also be on, /CE is still held against the rest of the capture.
    if (models.some((model) => model.cpuTarget(address.value, write)?.memory === "prg-ram")) return false;
    findings.outputs.ram_ce_n.unknown++;
    findings.leftToRamCe++;
    return true;
  }

  private judgeEnable(access: JudgedAccess, output: Output, memory: MemoryRole, shown: Shown): void {
    const { ram_ce } = this.options.tracks;
    const on = access.target?.memory === memory;
    // A 6264 has a second, active-high select, and either one keeps it off.
    const heldOff = output === "ram_ce_n" && this.hasRamCe && ram_ce.wrongLines(access.settled, +on, 1) === +on;
    if (heldOff && on && !this.isDoubted(access, output, 1)) {
      this.options.findings.checked(output, 1, 0, access.settled.toPs);
      const levels = { wanted: 0, lines: 1, wrong: 1 };
      shown.differs = this.report(access, output, levels, "in", { captured: "1 (by ram_ce)" }) || shown.differs;
      shown.selects = "nothing";
      return;
    }
    const wrong = this.compare(access, output, on ? 0 : 1, heldOff && !on ? 0 : 1, shown);
    if (wrong > 0) shown.selects = on ? "nothing" : { memory };
    else if (wrong === 0) shown.selects ??= access.target ? { memory: access.target.memory } : "nothing";
  }

  /** Lines that follow unknown registers can only be held against what the capture showed of them before. */
  private judgeUnknown(access: JudgedAccess, meaning: Meaning<Output>, lines: number, isCounted: boolean): void {
    const { tracks, known, findings } = this.options;
    const { output } = meaning;
    if (!isCounted) findings.outputs[output].unknown++;
    if (lines === 0) return;
    // With the RAM's other select low, this one may be anything.
    if (output === "ram_ce_n" && this.hasRamCe && tracks.ram_ce.wrongLines(access.settled, 0, 1) === 0) return;
    const place = stores(access) === access.write ? access : { ...access, write: false };
    const needed = known.remembered?.judge(place, meaning, tracks[output], access.settled, lines);
    if (needed) this.report(access, output, { ...needed, lines }, "in", { unexplained: true });
  }

  private store({ side, target, data }: JudgedAccess, placeIsKnown: boolean): void {
    const bytes = target && this.written[target.memory];
    if (!placeIsKnown) this.forgetRam(side);
    else if (bytes) {
      bytes[target.address] = data.unknown === 0 ? data.value : -1;
      this.blank.delete(target.memory);
    }
  }

  private judgeData(access: JudgedAccess, target: Target, placeIsKnown: boolean, shown: Shown): void {
    const output = access.side === "cpu" ? "cpu_d" : "ppu_d";
    const { mask } = this.options.tracks[output];
    if (mask === 0) return;
    const byte = (this.written[target.memory] ?? this.bytes[target.memory])?.[target.address] ?? -1;
    // A test bench with no memories leaves the bus floating.
    if (!placeIsKnown || !access.whole || byte < 0 || (access.data.unknown & mask) === mask) {
      this.options.findings.outputs[output].unknown++;
      return;
    }
    const wrong = this.compare(access, output, byte, mask, shown);
    if (wrong >= 0) shown.expect = byte ^ wrong;
  }

  /** Returns the lines that are wrong, or -1 if there is no verdict to give a script. */
  private compare(access: JudgedAccess, output: Output, wanted: number, lines: number, shown: Shown): number {
    const { tracks, findings, excusesX } = this.options;
    const wrong = tracks[output].wrongLines(access.settled, wanted, lines, output.endsWith("_n"));
    const excused = wrong !== 0 && excusesX && (tracks[output].levels(access.settled.toPs).unknown & wrong) !== 0;
    if (excused || (wrong !== 0 && this.isDoubted(access, output, wrong))) {
      findings.outputs[output].unknown++;
      return -1;
    }
    findings.checked(output, lines, wanted, access.settled.toPs);
    if (wrong === 0) return 0;
    if (!this.report(access, output, { wanted, lines, wrong }, "in")) return -1;
    shown.differs = true;
    return wrong;
  }

  /** Whether a second look finds that the `wrong` lines depend on something that the capture has not shown after all. */
  private isDoubted(access: JudgedAccess, output: Output, wrong: number): boolean {
    const { side, address } = access;
    const { known, refitted } = this.options;
    if (refitted && !MAPPER_OUTPUTS[side].every((name) => refitted.isKnown(`mapper.${name}`))) return true;
    const copies = known.randomStarts.catchUp();
    const doubtfulLines = copies?.doubtfulLines(side, address.value, stores(access), address.unknown) ?? 0;
    if (output.endsWith("_n")) return doubtfulLines === ANY_MEMORY;
    return (doubtfulLines & (output.endsWith("_d") ? -1 : output === "ciram_a10" ? 1 << 10 : wrong)) !== 0;
  }

  /** Says whether the difference fails the replay. */
  private report(
    { side, address, write, settled, strobed }: JudgedAccess,
    signal: Output,
    { wanted, lines, wrong }: Record<"wanted" | "lines" | "wrong", number>,
    during: string,
    more?: Partial<Pick<ReplayDifference, "captured" | "unexplained">>,
  ): boolean {
    const { tracks, known, findings, context, sampleCycles } = this.options;
    const slow = signal.endsWith("_d")
      ? sampleCycles > SLOW_SAMPLING.data
      : side === "ppu" && sampleCycles > SLOW_SAMPLING.strobes;
    const documented = !slow && known.choices.doubtfulLines(side, address.value, write) === 0;
    findings.add({ signal, timePs: settled.toPs, documented }, wrong, () => {
      const place = addressText(address);
      const kind = `${side === "ppu" ? "PPU " : ""}${write ? "write to" : "read of"}`;
      const when = strobed ? `${during} a ${kind} ${place}` : `with ${place} on the PPU's bus`;
      return {
        ...levelWords(tracks[signal], settled, wanted, lines),
        when: when + (slow ? " (which may be the slow sampling)" : ""),
        ...more,
        ...context(),
      };
    });
    return findings.fails(documented);
  }
}
