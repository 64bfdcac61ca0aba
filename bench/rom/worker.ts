/** Runs the benchmark's ROM on one of our boards through `run`, or on jsnes. */
import { createHash } from "node:crypto";
import { readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Engine } from "../../models/assemble.js";
import { report, workerJob } from "../measure.js";

export interface RomJob {
  readonly rom: string;
  readonly frames: number;
  /** Run it on jsnes, which has no mapper 69. The benchmark's ROM has NROM's header for that. */
  readonly jsnes?: boolean;
  /** Default: the one that the ROM's header names. */
  readonly board?: string;
  readonly engine?: Engine;
  /** Frames to run on the compiled engine, before the rest run on the timing engine. */
  readonly skippedFrames?: number;
  /** A waveform that waits for a trigger which never hits. */
  readonly waitingVcd?: string;
  readonly events?: readonly string[];
  /** Ask for every frame in RGB, as jsnes makes it. `run` has no option for that, so this uses the console itself. */
  readonly colours?: boolean;
}

/** The package's own declarations do not resolve under Node's module rules. */
interface Jsnes {
  NES: new (options: {
    emulateSound: boolean;
  }) => {
    readonly cpu: { readonly mem: ArrayLike<number> };
    loadROM(bytes: Uint8Array): void;
    frame(): void;
  };
}

const { rom, frames, jsnes, board, engine, skippedFrames, waitingVcd, events, colours } = workerJob<RomJob>();

/** The sprite page, which holds the result of every frame's physics so far. */
function checksum(ram: Uint8Array): string {
  return createHash("sha1").update(ram.subarray(0x200, 0x300)).digest("hex");
}

if (colours) {
  const { createCartridge, NesConsole, parseRom } = await import("../../core.js");
  await report(() => {
    const nes = new NesConsole(createCartridge({ board, rom: parseRom(readFileSync(rom), rom) }));
    const rgb = nes.screenshotRgb();
    for (let frame = 0; frame < frames; frame++) {
      nes.runFrames(1);
      nes.screenshotRgb(rgb);
    }
    return { work: frames, checksum: checksum(nes.ram) };
  });
} else if (!jsnes) {
  const { runRom } = await import("../../commands/run/index.js");
  const dump = join(tmpdir(), `cartscope-bench-${process.pid}.bin`);
  await report(async () => {
    const fastForward = skippedFrames === undefined ? undefined : `${skippedFrames}frames`;
    const waiting = waitingVcd && { vcd: waitingVcd, trigger: "write $5555" };
    await runRom(rom, { board, engine, frames, fastForward, events, ...waiting, dump: [`ram=${dump}`] });
    return { work: skippedFrames ?? frames, checksum: checksum(readFileSync(dump)) };
  });
  rmSync(dump);
} else {
  const { NES } = (await import("jsnes")) as unknown as Jsnes;
  await report(() => {
    const nes = new NES({ emulateSound: false });
    nes.loadROM(readFileSync(rom));
    for (let frame = 0; frame < frames; frame++) nes.frame();
    return { work: frames, checksum: checksum(Uint8Array.from(nes.cpu.mem)) };
  });
}
