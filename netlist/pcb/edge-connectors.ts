/** The pins of the two cartridge connectors. Source: NESdev wiki, "Cartridge connector". */
import type { Pinout } from "./circuit-board.js";

export interface EdgeConnector {
  readonly console: "Famicom" | "NES";
  readonly pinCount: 60 | 72;
  /** The signals of `BOARD_PORTS`, `ciram_a10`, `ciram_ce_n`, `vcc`, `gnd`, and those that only this connector has. */
  readonly pins: Pinout;
}

/** `from` to `to`, upward or downward. */
function run(from: number, to: number): number[] {
  return Array.from({ length: Math.abs(to - from) + 1 }, (_, step) => (from < to ? from + step : from - step));
}

const FAMICOM_CONNECTOR: EdgeConnector = {
  console: "Famicom",
  pinCount: 60,
  pins: {
    ...{ cpu_a: [...run(13, 2), 33, 34, 35], cpu_d: run(43, 36), cpu_rw: [14], m2: [32], romsel_n: [44], irq_n: [15] },
    ...{ ppu_a: [...run(25, 19), ...run(50, 56)], ppu_d: [...run(26, 29), ...run(60, 57)], ppu_a13_n: [49] },
    ...{ ppu_rd_n: [17], ppu_wr_n: [47], ciram_a10: [18], ciram_ce_n: [48] },
    // The console's sound passes through the cartridge, which must join these two or mix into them.
    ...{ audio_from_cpu: [45], audio_to_rf: [46] },
    ...{ vcc: [30, 31], gnd: [1, 16] },
  },
};

export const NES_CONNECTOR: EdgeConnector = {
  console: "NES",
  pinCount: 72,
  pins: {
    ...{ cpu_a: [...run(13, 2), 39, 40, 41], cpu_d: run(49, 42), cpu_rw: [14], m2: [38], romsel_n: [50], irq_n: [15] },
    // PPU A10 and A11 are out of order.
    ...{ ppu_a: [...run(29, 23), 59, 60, 61, 63, 62, 64, 65], ppu_d: [...run(30, 33), ...run(69, 66)] },
    ...{ ppu_a13_n: [58], ppu_rd_n: [21], ppu_wr_n: [56], ciram_a10: [22], ciram_ce_n: [57] },
    ...{ exp: [...run(16, 20), ...run(55, 51)], system_clk: [37] },
    ...{ cic_to_pak: [34], cic_to_mb: [35], cic_rst: [70], cic_clk: [71] },
    ...{ vcc: [36], gnd: [1, 72] },
  },
};

export const EDGE_CONNECTORS: readonly EdgeConnector[] = [FAMICOM_CONNECTOR, NES_CONNECTOR];
