/**
 * The MMC2 and MMC4, after the NESdev wiki's pages of those names. Each half of the pattern tables has a latch, which
 * picks one of two 4 KiB banks once a read of tile $FD or $FE has ended. The MMC2's first latch knows only $0FD8 and
 * $0FE8; the other three latches know eight addresses for each tile.
 */
import { block, concat, KIB, MAPPER_INPUTS, mapperCircuit } from "../../core.js";

type Kind = "mmc2" | "mmc4";

export interface Faults {
  /** Decodes the first latch as the other chip does. */
  otherWidth?: boolean;
  /** The trigger, such as $0FD8, that does nothing. */
  deaf?: number;
  /** A line of the PPU's address that the latches ignore. */
  ignores?: number;
  /** The latches move as /RD falls. */
  early?: boolean;
  /** The second latch's $FE bank lacks its top bit. */
  narrow?: boolean;
  /** Tile $FE turns a latch over. */
  toggles?: boolean;
}

function chipOf(kind: Kind, faults: Faults) {
  return block(kind, MAPPER_INPUTS, (b, { m2, romsel_n, cpu_rw, cpu_a, cpu_d, ppu_a, ppu_rd_n }) => {
    const registers = b.registers({ prg: 4, fd0: 5, fe0: 5, fd1: 5, fe1: 5, horizontal: 1 });
    const { prg, fd0, fe0, fd1, fe1, horizontal } = registers;
    const latches = [0, 1].map((half) => b.register(`latch${half}`, 1));
    const write = romsel_n.or(cpu_rw).not();
    b.onFalling(m2, () => {
      for (const [index, register] of Object.values(registers).entries()) {
        const top = [3, 4, 4, 4, 4, 0][index];
        b.when(write.and(cpu_a.bits(14, 12).eq(2 + index)), () => register.next(cpu_d.bits(top, 0)));
      }
    });
    b[faults.early ? "onFalling" : "onRising"](ppu_rd_n, () => {
      for (const trigger of [0x0fd8, 0x0fe8, 0x1fd8, 0x1fe8].filter((address) => address !== faults.deaf)) {
        const single = trigger < 0x1000 && (kind === "mmc2") !== Boolean(faults.otherWidth);
        const lines = (single ? 0x3fff : 0x3ff8) & ~(faults.ignores === undefined ? 0 : 1 << faults.ignores);
        const latch = latches[trigger >> 12];
        const level = trigger & 0x20 ? (faults.toggles ? latch.not() : 1) : 0;
        b.when(ppu_a.and(b.constant(lines, 14)).eq(trigger & lines), () => latch.next(level));
      }
    });
    const upper = latches[1].choose(faults.narrow ? fe1.bits(3, 0).zeroExtend(5) : fe1, fd1);
    const prg_a =
      kind === "mmc2"
        ? cpu_a
            .bits(14, 13)
            .any()
            .choose(concat(b.constant(3, 2), cpu_a.bits(14, 13)), prg)
        : concat(cpu_a.bit(14).choose(b.constant(15, 4), prg), cpu_a.bit(13));
    return {
      irq_n: b.constant(1, 1),
      prg_a: prg_a.numberedFrom(13),
      prg_ce_n: romsel_n.or(cpu_rw.not()),
      ram_ce_n: b.constant(1, 1),
      chr_a: concat(ppu_a.bit(12).choose(upper, latches[0].choose(fe0, fd0)), ppu_a.bits(11, 10)).numberedFrom(10),
      chr_ce_n: ppu_a.bit(13),
      ciram_a10: horizontal.choose(ppu_a.bit(11), ppu_a.bit(10)),
      ciram_ce_n: ppu_a.bit(13).not(),
    };
  });
}

function modelOf(kind: Kind, powerUp, startsAtFd: boolean) {
  const registers = [4, 5, 5, 5, 5, 1].map((bits) => powerUp(bits));
  const tiles = [0, 1].map(() => (startsAtFd ? 0xfd : 0xfd + powerUp(1)));
  const windowBytes = kind === "mmc2" ? 0x2000 : 0x4000;
  return {
    irq: false,
    cpuTarget(address, write) {
      if (write || address < 0x8000) return undefined;
      const bank = address < 0x8000 + windowBytes ? registers[0] : 16 - Math.ceil((0x10000 - address) / windowBytes);
      return { memory: "prg-rom", address: bank * windowBytes + (address % windowBytes) };
    },
    ppuTarget(address, write) {
      const screen = (address >> (registers[5] ? 11 : 10)) & 1;
      if (address >= 0x2000) return { memory: "ciram", address: screen * 0x400 + (address & 0x3ff) };
      const bank = registers[1 + 2 * (address >> 12) + tiles[address >> 12] - 0xfd];
      return write ? undefined : { memory: "chr-rom", address: bank * 0x1000 + (address & 0xfff) };
    },
    cpuCycle(address, value, write) {
      const index = (address >> 12) - 0xa;
      if (write && index >= 0) registers[index] = value & [15, 31, 31, 31, 31, 1][index];
    },
    ppuReadEnd(address) {
      const [half, tile, row] = [address >> 12, (address >> 4) & 0xff, address & 15];
      const heard = kind === "mmc2" && half === 0 ? row === 8 : row >= 8;
      if (half < 2 && heard && (tile === 0xfd || tile === 0xfe)) tiles[half] = tile;
    },
  };
}

export function latchBoard(kind: Kind, faults: Faults = {}, startsAtFd = false) {
  const chip = chipOf(kind, faults);
  const prgBankBytes = (kind === "mmc2" ? 8 : 16) * KIB;
  const features = ["PRG banks", ...Array(4).fill("CHR banks"), "mirroring"];
  return {
    id: kind,
    title: kind.toUpperCase(),
    capacity: () => ({ prgRomBytes: 16 * prgBankBytes, prgRamBytes: 0, chrRomBytes: 128 * KIB, chrRamBytes: 0 }),
    fixedPrgBytes: 32 * KIB - prgBankBytes,
    bankBytes: { prg: prgBankBytes, chr: 4 * KIB },
    defaultPrgRamBytes: 0,
    chip: () => chip,
    circuit: (mapper, _spec, fitting) => mapperCircuit(mapper, fitting),
    behaviour: {
      create: ({ powerUp }) => modelOf(kind, powerUp, startsAtFd),
      registers: () =>
        ["PRG", "CHR $FD/0", "CHR $FE/0", "CHR $FD/1", "CHR $FE/1", "mirroring"].map((name, index) => ({
          name,
          feature: features[index],
          port: { base: 0xa000 + index * 0x1000, mask: 0xf000 },
        })),
      cases: () => [],
      undocumented: {},
      decoder: () => (address, value) =>
        address >= 0xa000 ? { kind: "data", feature: features[(address >> 12) - 0xa], text: `${value}` } : undefined,
    },
  };
}

/**
 * The `topBits` of a count of PPU reads are part of the CHR bank. A read with line `clearedBy` high clears the
 * count.
 */
export function counterBoard(
  clearedBy: number | undefined,
  { narrow = false, bits = 5, topBits = 3, startsAtZero = false } = {},
) {
  const chip = block("counter", MAPPER_INPUTS, (b, { m2, romsel_n, cpu_rw, cpu_a, cpu_d, ppu_a, ppu_rd_n }) => {
    const { bank, count } = b.registers({ bank: 2, count: bits });
    const clears = clearedBy === undefined ? b.constant(0, 1) : ppu_a.bit(clearedBy);
    b.onFalling(m2, () => b.when(romsel_n.or(cpu_rw).not(), () => bank.next(cpu_d.bits(1, 0))));
    b.onFalling(ppu_rd_n, () => count.next(clears.choose(b.constant(0, bits), count.plus(1))));
    const top = count.bits(bits - 1, bits - topBits);
    return {
      irq_n: b.constant(1, 1),
      prg_a: cpu_a.bits(14, 13).numberedFrom(13),
      prg_ce_n: romsel_n.or(cpu_rw.not()),
      ram_ce_n: b.constant(1, 1),
      chr_a: concat(top, narrow ? bank.bit(0).zeroExtend(2) : bank, ppu_a.bits(12, 10)).numberedFrom(10),
      chr_ce_n: ppu_a.bit(13),
      ciram_a10: ppu_a.bit(10),
      ciram_ce_n: ppu_a.bit(13).not(),
    };
  });
  const create = ({ powerUp }) => {
    let [bank, count] = [powerUp(2), startsAtZero ? 0 : powerUp(bits)];
    return {
      irq: false,
      cpuTarget: (address, write) =>
        write || address < 0x8000 ? undefined : { memory: "prg-rom", address: address - 0x8000 },
      ppuTarget(address, write) {
        if (address >= 0x2000) return { memory: "ciram", address: address & 0x7ff };
        const top = count >> (bits - topBits);
        return write ? undefined : { memory: "chr-rom", address: top * 0x8000 + bank * 0x2000 + address };
      },
      cpuCycle(address, value, write) {
        if (write && address >= 0x8000) bank = value & 3;
      },
      ppuRead(address) {
        count = clearedBy !== undefined && (address >> clearedBy) & 1 ? 0 : (count + 1) % 2 ** bits;
      },
    };
  };
  return {
    id: "counter",
    title: "Counter",
    capacity: () => ({ prgRomBytes: 32 * KIB, prgRamBytes: 0, chrRomBytes: (32 * KIB) << topBits, chrRamBytes: 0 }),
    fixedPrgBytes: 32 * KIB,
    bankBytes: { prg: 32 * KIB, chr: 8 * KIB },
    defaultPrgRamBytes: 0,
    chip: () => chip,
    circuit: (mapper, _spec, fitting) => mapperCircuit(mapper, fitting),
    behaviour: {
      create,
      registers: () => [{ name: "CHR", feature: "CHR banks", port: { base: 0x8000, mask: 0x8000 } }],
      cases: () => [],
      undocumented: {},
      decoder: () => (address, value) =>
        address >= 0x8000 ? { kind: "data", feature: "CHR banks", text: `${value}` } : undefined,
    },
  };
}

/**
 * A count of 10 bits, 0 at power-up, which a read from $3000 clears. The lower pattern table has its second bank for the
 * last eighth of every 512 reads, and the top bit picks the nametable. The upper table follows the register alone, or
 * with `leaks` also PPU A4.
 */
export function statusBarBoard({ leaks = false } = {}) {
  const chip = block("status_bar", MAPPER_INPUTS, (b, { m2, romsel_n, cpu_rw, cpu_a, cpu_d, ppu_a, ppu_rd_n }) => {
    const { bank, count } = b.registers({ bank: 2, count: 10 });
    b.onFalling(m2, () => b.when(romsel_n.or(cpu_rw).not(), () => bank.next(cpu_d.bits(1, 0))));
    b.onFalling(ppu_rd_n, () => count.next(ppu_a.bits(13, 12).eq(3).choose(b.constant(0, 10), count.plus(1))));
    const upper = leaks ? concat(bank.bit(1), ppu_a.bit(4)) : bank;
    const lower = count.bits(8, 6).eq(7).zeroExtend(2);
    return {
      irq_n: b.constant(1, 1),
      prg_a: cpu_a.bits(14, 13).numberedFrom(13),
      prg_ce_n: romsel_n.or(cpu_rw.not()),
      ram_ce_n: b.constant(1, 1),
      chr_a: concat(ppu_a.bit(12).choose(upper, lower), ppu_a.bits(12, 10)).numberedFrom(10),
      chr_ce_n: ppu_a.bit(13),
      ciram_a10: count.bit(9),
      ciram_ce_n: ppu_a.bit(13).not(),
    };
  });
  const plain = counterBoard(13);
  const create = (options) => {
    let [bank, count] = [options.powerUp(2), 0];
    return {
      ...plain.behaviour.create(options),
      ppuTarget(address, write) {
        if (address >= 0x2000) return { memory: "ciram", address: (count >> 9) * 0x400 + (address & 0x3ff) };
        const shown = address >= 0x1000 ? bank : Number(count % 512 >= 448);
        return write ? undefined : { memory: "chr-rom", address: shown * 0x2000 + address };
      },
      cpuCycle(address, value, write) {
        if (write && address >= 0x8000) bank = value & 3;
      },
      ppuRead(address) {
        count = address >= 0x3000 ? 0 : (count + 1) % 1024;
      },
    };
  };
  return { ...plain, chip: () => chip, behaviour: { ...plain.behaviour, create } };
}
