/** Random programs and random chips, run with whole accesses and with every edge in its place. */
import { createCartridge, NesConsole, parseRom, saveState } from "../../core.js";
import { findBoard } from "../../models/choose-board.js";
import { block } from "../../netlist/hdl/index.js";
import { dice } from "../support/random-verilog.js";
import { command, copy, romFile, store } from "../support/rom.js";

const HANDLERS = 0xff00;
const DELAY = { minPs: 10_000, typPs: 20_000, maxPs: 30_000 };

/** Writes that move a board's CHR banks and its IRQ, and leave the program's bank alone. */
function mapperWrites(board: string, { below, pick }: ReturnType<typeof dice>): number[] {
  if (board.startsWith("mmc3"))
    return pick([
      [...store(0xc000, below(9)), ...store(0xc001, 0), ...store(0xe000, 0), ...store(0xe001, 0)],
      [...store(0x8000, below(6) | (below(2) << 7)), ...store(0x8001, below(8))],
      store(0xa001, 0x80),
    ]);
  if (board.startsWith("nova7")) return store(0x4800, pick([below(6), below(40), 0xff]));
  if (board === "mmc1") return [0, 1, 2, 3, 4].flatMap(() => store(pick([0xa000, 0xc000]), below(2)));
  return pick([
    command(below(8), below(8)),
    command(8, 0xc0),
    [...command(0xe, below(256)), ...command(0xf, below(4)), ...command(0xd, 0x81)],
  ]);
}

/** Mostly waits, of any length, and between them all that can end a quiet stretch. */
export function randomRom(board: string, seed: number) {
  const random = dice(seed);
  const { below, pick } = random;
  // LDX #n, then the body, DEX and BNE.
  const repeat = (body: number[]) => [0xa2, 1 + below(pick([4, 60, 255])), ...body, 0xca, 0xd0, 0xfd - body.length];
  const pieces = [
    () => repeat([]),
    () => repeat([0xe6, 0x00]),
    () => repeat([0xbd, 0x00, 0x60, 0x9d, 0x00, 0x02]),
    () => repeat([0x2c, 0x02, 0x20]),
    () => [0x58, ...repeat([0xea])],
    () => [...mapperWrites(board, random), 0x58, ...repeat([0xea, 0xea])],
    () => store(0x2001, pick([0x1e, 0x1e, 0x1e, 0x18, 0x08, 0x00])),
    () => store(0x2000, below(256) & 0xbb),
    () => store(pick([0x2005, 0x2006, 0x2007]), below(256)),
    () => copy(pick([0x2002, 0x2004, 0x2007, 0x4015, 0x4016, 0x5000]), 1 + below(8)),
    () => copy(0, 0x6000 + below(256)),
    () => pick([store(0x4014, 2), [...store(0x4010, below(256)), ...store(0x4015, below(32))], store(0x4017, 0x40)]),
  ];
  const program = [...Array.from({ length: 120 }, () => pick(pieces)()).flat(), 0x4c, 0x00, 0xe0];
  const chr = Uint8Array.from({ length: 8192 }, () => below(256));
  const prg = new Uint8Array(32768);
  // NMI: INC $10, RTI. IRQ: log X at $0300 + ++$11, and return with I set. Every bank has all, whichever is at $E000.
  const irq = [0xe6, 0x11, 0xa4, 0x11, 0x8a, 0x99, 0x00, 0x03, 0x68, 0x09, 0x04, 0x48, 0x40];
  for (let bank = 0; bank < prg.length; bank += 8192) {
    prg.set(program, bank);
    prg.set([0xe6, 0x10, 0x40, ...irq], bank + HANDLERS - 0xe000);
    prg.set([0x00, HANDLERS >> 8, 0x00, 0xe0, 0x03, HANDLERS >> 8], bank + 0x1ffa);
  }
  return parseRom(romFile({ prg, chr }), "random.nes");
}

/** An FME-7 with a few more flip-flops, clocked and fed by either bus, which reach /IRQ or a memory's pins. */
export function randomChip(seed: number) {
  const chip = findBoard("fme7").chip("latest");
  return block("random", chip.ports, (b, pins) => {
    const { below, pick } = dice(seed);
    const outputs = b.instance("chip", chip, pins);
    const { m2, romsel_n, cpu_rw, cpu_a, ppu_a, ppu_rd_n } = pins;
    const [a12, a13] = [ppu_a.bit(12), ppu_a.bit(13)];
    const flags = Array.from({ length: 1 + below(3) }, (_, index) => b.register(`flag${index}`, 1));
    const count = b.register("count", 3);
    const held =
      below(3) > 0 ? a12 : b.latch("held", pick([m2, ppu_rd_n, a12, romsel_n]), pick([a12, a13, cpu_rw, ...flags]));
    const rare = [
      m2,
      cpu_rw,
      romsel_n,
      cpu_a.bit(0),
      ppu_a.bit(10),
      held,
      below(2) ? a13 : b.delay(pick([m2, a12]), DELAY),
    ];
    const source = () => pick([...flags, ...flags, a12, a13, count.eq(below(8)), pick(rare)]);
    if (below(4) === 0) count.force(pick([a12, a13, cpu_rw.not()]), 0);
    const logic = () => pick([source, () => source().and(source()), () => source().or(source().not())])();
    const clocked = (body: () => void) =>
      b[pick(["onRising", "onFalling", "onFalling"])](pick([m2, m2, ppu_rd_n, ppu_rd_n, a12, a13]), body);
    for (const flag of flags) clocked(() => flag.next(logic()));
    clocked(() => count.next(logic().choose(count.all().choose(count, count.plus(1)), pick([count, 0]))));
    const state = () => pick([...flags, count.all()]);
    return {
      ...outputs,
      ...pick([{ irq_n: state() }, { irq_n: state() }, { ciram_a10: state() }, { irq_n: state(), ciram_a10: state() }]),
    };
  });
}

/** The saved state at several odd moments, and how the cartridge let the console run. */
export function runBothWays(options: Parameters<typeof createCartridge>[0], seed: number, stops: number) {
  const region = (["ntsc", "pal", "dendy"] as const)[seed % 3];
  const [whole, byEdges] = [true, false].map((isWhole) => {
    const cartridge = createCartridge({ ...options, timing: { region }, powerUp: seed });
    const { m2Fall } = cartridge;
    // A wrapped edge rules whole accesses out.
    if (!isWhole) Object.assign(cartridge, { ppuMayLag: false, m2Fall: () => m2Fall() });
    const nes = new NesConsole(cartridge, { alignment: seed % 12, powerUp: seed });
    const seen = [];
    nes.schedule(41_000 + seed, () => seen.push([nes.line, nes.dot, cartridge.clock.ticks]));
    if (seed % 4 === 0) nes.schedule(70_000 + seed, () => nes.pressReset(1 + (seed % 200)));
    for (let stop = 0; stop < stops; stop++) {
      if (stop % 3 === 2) nes.runFrames(1);
      else nes.runCycles(17_011 + seed);
      seen.push(JSON.parse(new TextDecoder().decode(saveState(nes, cartridge))));
    }
    return { seen, irqCount: nes.irqCount, turns: cartridge.wholeAccesses?.turns };
  });
  return { whole: whole.seen, byEdges: byEdges.seen, irqCount: whole.irqCount, pace: paceOf(whole.turns) };
}

export function paceOf(turns) {
  if (!turns) return "edge by edge";
  if (turns.mayLag) return "lags";
  return turns.isSteady ? "lags while steady" : "in step";
}
