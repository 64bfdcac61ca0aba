/** Outside programs: finding them on PATH and running them. Arguments never pass through a shell. */
import { spawnSync } from "node:child_process";
import { accessSync, constants, statSync } from "node:fs";
import { delimiter, resolve } from "node:path";
import { InputError } from "../errors.js";

/** The Debian package and the Homebrew formula of each program. */
const PACKAGES = {
  yosys: ["yosys", "yosys"],
  "yosys-abc": ["yosys", "yosys"],
  iverilog: ["iverilog", "icarus-verilog"],
  vvp: ["iverilog", "icarus-verilog"],
  ghdl: ["ghdl", "ghdl"],
  verilator: ["verilator", "verilator"],
  "nextpnr-ice40": ["nextpnr-ice40", "nextpnr-ice40"],
  icepack: ["fpga-icestorm", "icestorm"],
  iceunpack: ["fpga-icestorm", "icestorm"],
  icebox_vlog: ["fpga-icestorm", "icestorm"],
} as const;

export type Tool = keyof typeof PACKAGES;

export interface ToolOptions {
  /** What the program is needed for, to follow "is needed": `to read Verilog`. */
  readonly purpose: string;
  readonly cwd?: string;
  /** Without it, the program may run for ever. */
  readonly timeoutMs?: number;
}

export interface ToolResult {
  /** Whether it exited with status 0. */
  readonly ok: boolean;
  readonly timedOut: boolean;
  /** How it ended, for a message: `exit status 1`. */
  readonly ending: string;
  /** Standard output, then standard error. */
  readonly output: string;
}

const MAX_OUTPUT_BYTES = 2 ** 28;

export function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

export function programOnPath(name: string): string | undefined {
  const file = process.platform === "win32" ? `${name.replace(/\.exe$/i, "")}.exe` : name;
  const folders = (process.env.PATH ?? "").split(delimiter).filter((folder) => folder !== "");
  return folders.map((folder) => resolve(folder, file)).find(isProgram);
}

export function toolOnPath(tool: Tool): string | undefined {
  return programOnPath(tool);
}

/** The full path of `tool`, or an InputError that says how to install it. */
export function findTool(tool: Tool, purpose: string): string {
  const found = toolOnPath(tool);
  if (found) return found;
  const [debian, homebrew] = PACKAGES[tool];
  throw new InputError(
    `${tool} is needed ${purpose} but is not on PATH; install it with "sudo apt install ${debian}" (Debian, Ubuntu) ` +
      `or "brew install ${homebrew}" (macOS), or from the OSS CAD Suite (any system)`,
  );
}

/** Runs `tool` to its end. */
export function runTool(tool: Tool, args: readonly string[], { purpose, cwd, timeoutMs }: ToolOptions): ToolResult {
  const path = findTool(tool, purpose);
  const { status, signal, stdout, stderr, error } = spawnSync(path, args, {
    cwd,
    timeout: timeoutMs,
    encoding: "utf8",
    maxBuffer: MAX_OUTPUT_BYTES,
    stdio: ["ignore", "pipe", "pipe"],
  });
  const timedOut = (error as NodeJS.ErrnoException | undefined)?.code === "ETIMEDOUT";
  if (error && !timedOut) throw new InputError(`${path} could not be run: ${error.message}`);
  if (signal === "SIGINT") throw new InputError(`${tool} was interrupted`);
  return {
    ok: status === 0,
    timedOut,
    ending: signal ? `stopped by ${signal}` : `exit status ${status}`,
    output: stdout + stderr,
  };
}

/** A word as it must be typed in a shell, for commands that we suggest. */
export function shellWord(word: string): string {
  if (/^[\w@%+=:,./-]+$/.test(word)) return word;
  return process.platform === "win32" ? `"${word}"` : `'${word.replaceAll("'", "'\\''")}'`;
}
