/** Verilator as a peer: the chip's Verilog inside a C++ bench that holds the memories and plays the traffic. */
import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../base/errors.js";
import { findTool } from "../../base/host/programs.js";
import type { Fitting } from "../../models/behaviour.js";
import type { Board } from "../../models/board.js";
import { elaborate } from "../../netlist/hdl/index.js";
import { run, type Side, weighAndRemove } from "../measure.js";
import { TRAFFIC_CYCLES, TRAFFIC_FILE } from "./traffic.js";

const TRACES = {
  vcd: { flag: "--trace", writer: "VerilatedVcdC" },
  fst: { flag: "--trace-fst", writer: "VerilatedFstC" },
} as const;

export interface VerilatorJob {
  readonly board: Board;
  readonly fitting: Fitting;
  /** The folder with the stimulus. */
  readonly folder: string;
  /** A file whose top module has the ports of the board's chip. */
  readonly verilog: string;
  /** The format of the waveform that it writes, if any. */
  readonly trace?: keyof typeof TRACES;
}

/**
 * The bench is kind to Verilator. It joins edges wherever their order does not matter to these chips, which leaves
 * four `eval` calls a cycle against our six or seven bus events, and it reads the memories in plain C++. Only a
 * waveform needs each edge at its own time, and then it takes up to seven steps a cycle against our ten.
 */
function benchSource({ board, fitting, trace }: VerilatorJob): string {
  const ports = elaborate(board.chip("latest")).scopes[0].signals;
  const port = (name: string): (typeof ports)[number] | undefined =>
    ports.find((signal) => signal.name === name && (signal.role === "input" || signal.role === "output"));
  const set = (name: string, value: string): string => (port(name) ? `top.${name} = ${value};` : "");
  const banked = (lines: string, low: string, sizeBytes: number): string => {
    const lsb = port(lines)?.lsb ?? 0;
    return `((top.${lines} << ${lsb} | (${low} & ${2 ** lsb - 1})) & ${sizeBytes - 1})`;
  };
  const evaluate = (tick: number): string => `top.eval();${trace ? ` waves.dump((24 * n + ${tick}) * 23280);` : ""}`;
  const drawn = (tick: number, when = "true"): string => (trace ? `if (${when}) { ${evaluate(tick)} }` : "");
  return `#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <ctime>
#include <fstream>
#include <iterator>
#include <vector>
#include <sys/resource.h>
#include "Vtop.h"
${trace ? `#include "verilated_${trace}_c.h"` : ""}

static std::vector<uint8_t> load(const char* name) {
  std::ifstream file(name, std::ios::binary);
  return std::vector<uint8_t>(std::istreambuf_iterator<char>(file), {});
}

int main(int, char** argv) {
  const uint64_t cycles = strtoull(argv[1], nullptr, 10);
  auto bytes = load("${TRAFFIC_FILE}"), rom = load("prg-rom.bin"), ram = load("prg-ram.bin"), ciram = load("ciram.bin");
  auto chr = load("${fitting.chrRomBytes > 0 ? "chr-rom" : "chr-ram"}.bin");
  const uint32_t* table = reinterpret_cast<const uint32_t*>(bytes.data());
  Vtop top;
  ${trace ? `Verilated::traceEverOn(true); ${TRACES[trace].writer} waves; top.trace(&waves, 99); waves.open("verilator.${trace}");` : ""}
  top.romsel_n = top.cpu_rw = 1; ${set("ppu_rd_n", "1")} ${set("ppu_wr_n", "1")}
  top.eval();
  const clock_t start = clock();
  uint32_t sum = 0;
  for (uint64_t n = 0; n < cycles; n++) {
    if (n == ${TRAFFIC_CYCLES}) sum = 0;
    const uint32_t* row = table + 2 * (n % ${TRAFFIC_CYCLES});
    const uint32_t address = row[0] & 0xffff, data = row[0] >> 16 & 0xff, write = row[0] >> 24, ppu_a = row[1];
    top.romsel_n = 1; top.ppu_a = ppu_a; ${set("m2_delayed", "0")}
    ${drawn(1)}
    top.cpu_a = address & 0x7fff; top.cpu_rw = !write;
    ${drawn(2)}
    ${set("ppu_rd_n", "0")}
    ${evaluate(8)}
    top.m2 = 1;
    ${drawn(9, "address >> 15 || write")}
    top.romsel_n = !(address >> 15); ${set("m2_delayed", "1")}
    if (write) top.cpu_d = data;
    ${evaluate(10)}
    const uint32_t ppu = !top.ciram_ce_n ? ciram[top.ciram_a10 << 10 | (ppu_a & 0x3ff)]
      : chr[${banked("chr_a", "ppu_a", fitting.chrRomBytes || fitting.chrRamBytes)}];
    ${set("ppu_rd_n", "1")}
    ${evaluate(17)}
    uint32_t cpu = write ? data | 0x100 : 0;
    if (!top.prg_ce_n) cpu = rom[${banked("prg_a", "address", fitting.prgRomBytes)}] | 0x100;
    if (!top.ram_ce_n) {
      uint8_t& byte = ram[${banked("prg_a", "address", fitting.prgRamBytes)}];
      if (write) byte = data; else cpu = byte | 0x100;
    }
    cpu |= !top.irq_n << 9;
    top.m2 = 0;
    ${evaluate(24)}
    sum = sum * 31 + (cpu | ppu << 10 | (${board.sound?.channels.map((name) => `top.${name}`).join(" + ") ?? 0}) << 18);
  }
  ${trace ? "waves.close();" : ""}
  const double seconds = double(clock() - start) / CLOCKS_PER_SEC;
  rusage usage;
  getrusage(RUSAGE_SELF, &usage);
  printf("{\\"seconds\\":%f,\\"checksum\\":\\"%u\\",\\"peakKib\\":%ld}", seconds, sum, usage.ru_maxrss);
}
`;
}

/** Builds the bench with every optimisation, and gives the program's path. */
export function buildVerilator(job: VerilatorJob, objectFolder = "verilated"): string {
  if (job.trace === "fst" && spawnSync("c++", ["-E", "-include", "zlib.h", "-"], { stdio: "ignore" }).status !== 0) {
    throw new InputError("Verilator's --trace-fst needs a C++ compiler and zlib's headers (zlib1g-dev on Debian)");
  }
  writeFileSync(join(job.folder, "bench.cpp"), benchSource(job));
  const flags = [
    "--cc",
    "--exe",
    "--build",
    "-j",
    "0",
    "-O3",
    "--x-assign",
    "fast",
    "--x-initial",
    "fast",
    "--noassert",
  ];
  const names = ["--prefix", "Vtop", "--Mdir", objectFolder, "-MAKEFLAGS", "OPT_FAST=-O3 OPT_GLOBAL=-O2", "-Wno-fatal"];
  const trace = job.trace ? [TRACES[job.trace].flag] : [];
  run(findTool("verilator", "as a peer"), [...flags, ...names, ...trace, job.verilog, "bench.cpp"], job.folder);
  return join(job.folder, objectFolder, "Vtop");
}

export function verilatorSide(job: VerilatorJob, cpuCycles: number): Side {
  const program = buildVerilator(job, `verilated-${job.trace ?? "plain"}`);
  return {
    name: `Verilator ${job.trace ? TRACES[job.trace].flag : "-O3"}`,
    sample() {
      const { seconds, checksum, peakKib } = JSON.parse(run(program, [String(cpuCycles)], job.folder));
      const fileBytes = job.trace && weighAndRemove(join(job.folder, `verilator.${job.trace}`));
      return { seconds, work: cpuCycles, checksum, peakBytes: peakKib * 1024, fileBytes };
    },
  };
}
