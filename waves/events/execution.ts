/** Follows the CPU from instruction to instruction, so that any moment of a run can name the one that is executing. */
import { hex } from "../../base/format.js";
import type { BusMaster, Cartridge, CpuActivity } from "../../sim/cartridge.js";
import { type ImageLayout, imageOffset } from "../../sim/power-up.js";
import type { Labels } from "../labels.js";

/** What the CPU was doing. Without a CPU, as in a script or a replay, every field is absent. */
export interface Instruction {
  /** The opcode's address. In an interrupt's entry, that of the instruction put off; in a DMA, of the last one begun. */
  readonly pc?: number;
  /** The PRG ROM bank that the opcode came from, in the board's own size of bank, and its place in PRG ROM. */
  readonly bank?: number;
  readonly prgOffset?: number;
  /** Set if the opcode came from the console's RAM or the cartridge's. */
  readonly codeIn?: "ram" | "prg-ram";
  /** With labels: the enclosing label, and `file:line`. */
  readonly routine?: string;
  readonly source?: string;
  /** For a line in a macro: the macro's own `file:line`. `source` is then the line that uses it. */
  readonly macroSource?: string;
  /** Set if the cycle is not the instruction's own. In a reset there is no instruction. */
  readonly during?: "interrupt" | "oam-dma" | "dmc-dma" | "dma-wait" | "reset";
}

/** What it takes to name an opcode's bank and its labels. */
export interface PrgLayout {
  /** The size in which the board counts its PRG banks. Default 8 KiB. */
  readonly prgBankBytes?: number;
  /** Set for a board that cannot switch PRG banks. */
  readonly prgFixed?: boolean;
  /** Labels and reports count PRG ROM as the ROM's file does, and its chip may be larger. */
  readonly prgImage?: ImageLayout;
}

export interface ExecutionContext extends PrgLayout {
  readonly cartridge: Cartridge;
  readonly master: BusMaster;
  readonly labels?: Labels;
}

/** Where an opcode came from, if not from an offset in PRG ROM. */
const ORIGIN = { unknown: -1, ram: -2, prgRam: -3, notLookedUp: -4 } as const;
const DEFAULT_BANK_BYTES = 0x2000;
const PAGE_BITS = 10;
/** The Vs. System switches banks through $4016. */
const FIRST_BANK_PORT = 0x4016;

const DURING_WORDS = {
  interrupt: "interrupt entry before",
  "oam-dma": "OAM DMA after",
  "dmc-dma": "DMC DMA after",
  "dma-wait": "DMA halt after",
} as const;

/** `bank 7, irq (main.s:120)` */
export function originText({ bank, codeIn, routine, source, macroSource }: Instruction): string {
  const memory = codeIn ? { ram: "RAM", "prg-ram": "PRG RAM" }[codeIn] : bank !== undefined && `bank ${bank}`;
  const lines = macroSource ? `${source}, macro at ${macroSource}` : source;
  const named = routine && lines ? `${routine} (${lines})` : (routine ?? lines);
  return [memory, named]
    .filter(Boolean)
    .join(", ")
    .replace(/\p{Cc}/gu, "?");
}

/** `$E0A3 in bank 7, irq (main.s:120)`. Empty without a CPU. */
export function instructionText(instruction: Instruction): string {
  const { pc, during } = instruction;
  if (during === "reset") return "reset";
  if (pc === undefined) return during ? DURING_WORDS[during].replace(/ \w+$/, "") : "";
  const origin = originText(instruction);
  return `${during ? `${DURING_WORDS[during]} ` : ""}${hex(pc, 4)}${origin && ` in ${origin}`}`;
}

export class Execution {
  /** Told of each cycle just before M2 falls, once `now` is right for it. `written` is -1 in a read. */
  onCycle: ((activity: CpuActivity, address: number, written: number) => void) | undefined = undefined;
  private activity: CpuActivity;
  private pc: number;
  private origin: number = ORIGIN.unknown;
  /** The same for the cycle before. */
  private earlierActivity: CpuActivity;
  private earlierPc: number;
  private earlierOrigin: number = ORIGIN.unknown;
  private entering = false;
  /** The last cycle that has ended, or is just ending. */
  private cycle = -1;
  private waiting: ((instruction: Instruction) => void)[] | undefined = undefined;
  /** The chip's address of each page's first byte, as far as it has been seen since the last write to the cartridge. */
  private readonly pages = new Int32Array(0x10000 >> PAGE_BITS).fill(ORIGIN.notLookedUp);
  private readonly master: BusMaster;
  private readonly romBytes: number;

  /** `master` must have a CPU. An instruction in progress goes unnamed, and a JAM gets no bank. */
  constructor(private readonly context: ExecutionContext) {
    this.master = context.master;
    this.activity = this.earlierActivity = this.master.cpuActivity;
    this.pc = this.earlierPc = this.master.jammedAt ?? -1;
    this.romBytes = context.prgImage?.sizeBytes ?? context.cartridge.memory("prg-rom")?.length ?? 0;
    this.master.onCycleEnd = (cycle, address, activity, written): void =>
      this.endCycle(cycle, address, activity, written);
  }

  /** The instruction of the cycle that ended last. */
  get now(): Instruction {
    return this.describe(this.activity, this.pc, this.origin);
  }

  /** A number for the latest opcode's address and bank together. */
  get placeKey(): number {
    return (this.origin - ORIGIN.notLookedUp) * 0x10000 + this.pc;
  }

  /** Where in PRG ROM the latest opcode came from. */
  get romOffset(): number | undefined {
    return this.origin < 0 ? undefined : this.origin;
  }

  /**
   * Gives `use` the instruction of `cpuCycle`, which is one of the last two to have ended or the one in progress. An
   * opcode's bank shows only at the end of its fetch, so for a cycle in progress the call comes then.
   */
  during(cpuCycle: number, use: (instruction: Instruction) => void): void {
    if (cpuCycle === this.cycle) use(this.now);
    else if (cpuCycle === this.cycle - 1) use(this.describe(this.earlierActivity, this.earlierPc, this.earlierOrigin));
    else if (cpuCycle < this.cycle) use({});
    else this.waiting = [...(this.waiting ?? []), use];
  }

  /** Ends the following. What still waits for its cycle gets no instruction. */
  detach(): void {
    this.master.onCycleEnd = undefined;
    this.answer({});
  }

  private endCycle(cycle: number, address: number, activity: CpuActivity, written: number): void {
    const begins = activity === "opcode" || (activity === "interrupt" && !this.entering);
    // Looking may bring the timing engine up to now, and what it then finds may belong to the cycle before.
    const origin = begins ? this.originOf(address) : this.origin;
    this.earlierActivity = this.activity;
    this.earlierPc = this.pc;
    this.earlierOrigin = this.origin;
    if (begins) {
      this.origin = origin;
      this.pc = address;
      this.entering = activity === "interrupt";
    } else if (activity === "reset") {
      this.pc = -1;
      this.entering = false;
      this.pages.fill(ORIGIN.notLookedUp);
    } else if (written >= 0 && address >= FIRST_BANK_PORT) {
      this.pages.fill(ORIGIN.notLookedUp);
    }
    this.activity = activity;
    this.cycle = cycle;
    if (this.waiting !== undefined) this.answer(this.now);
    this.onCycle?.(activity, address, written);
  }

  private describe(activity: CpuActivity, pc: number, origin: number): Instruction {
    const during = activity !== "opcode" && activity !== "execute" && { during: activity };
    // Following may begin, as at a loaded state, with a DMA that an unseen instruction asked for.
    if (pc < 0) return { ...during };
    if (origin === ORIGIN.unknown) return { pc, ...during };
    const { labels, prgBankBytes = DEFAULT_BANK_BYTES } = this.context;
    const romOffset = origin < 0 ? undefined : origin;
    const place: Instruction =
      origin < 0
        ? { codeIn: origin === ORIGIN.ram ? "ram" : "prg-ram" }
        : { bank: Math.floor(origin / prgBankBytes), prgOffset: origin };
    return { pc, ...place, ...labels?.sourceOf({ address: pc, romOffset }, this.isUnbanked(pc, origin)), ...during };
  }

  /** Whether the opcode lies where programs have one bank only: in the end of the ROM, at the end of the addresses. */
  private isUnbanked(pc: number, romOffset: number): boolean {
    const { prgFixed, prgBankBytes = DEFAULT_BANK_BYTES } = this.context;
    if (prgFixed || this.romBytes <= prgBankBytes) return true;
    return prgBankBytes < 0x8000 && pc >= 0xc000 && this.romBytes - romOffset === 0x10000 - pc;
  }

  private answer(instruction: Instruction): void {
    const { waiting = [] } = this;
    this.waiting = undefined;
    for (const use of waiting) use(instruction);
  }

  /** A page keeps its bank until the next write only where neither the PPU nor time can move the CPU's side. */
  private originOf(address: number): number {
    if (address < 0x2000) return ORIGIN.ram;
    const inPage = address & ((1 << PAGE_BITS) - 1);
    const seen = this.pages[address >> PAGE_BITS];
    if (seen >= 0 && this.master.connector.ppuMayLag === true) return imageOffset(this.context.prgImage, seen + inPage);
    const chips = this.context.cartridge.accesses("cpu");
    if (chips.length !== 1) return ORIGIN.unknown;
    if (chips[0].memory !== "prg-rom") return ORIGIN.prgRam;
    this.pages[address >> PAGE_BITS] = chips[0].address - inPage;
    return imageOffset(this.context.prgImage, chips[0].address);
  }
}
