import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { allOutputsOrNone } from "../../base/host/command-files.js";
import { AudioRecorder } from "../../waves/audio/recorder.js";
import { Resampler } from "../../waves/audio/resampler.js";
import { WavWriter } from "../../waves/audio/wav.js";
import { amplitudeAt, decibels, RATE_HZ, readWav } from "../support/wav.js";

const CPU_HZ = 236_250_000 / 11 / 12;
const folder = mkdtempSync(join(tmpdir(), "cartscope-audio-"));
afterAll(() => rmSync(folder, { recursive: true }));

function resampled(cpuCycles, levelAt) {
  const samples = [];
  const resampler = new Resampler(CPU_HZ, RATE_HZ, (sample) => samples.push(sample));
  for (let cycle = 0; cycle < cpuCycles; cycle++) resampler.push(levelAt(cycle));
  resampler.finish();
  return samples;
}

/** A square wave from -1 to 1, whose odd harmonic N has the amplitude 4 / (pi N). */
const square = (periodCycles) => (cycle) => (cycle % periodCycles < periodCycles / 2 ? 1 : -1);

describe("Resampler", () => {
  test("a steady level stays as it is, for as long as it lasted", () => {
    expect(resampled(Math.floor(CPU_HZ / 10), () => 0.25)).toEqual(Array(4800).fill(0.25));
  });

  test("a step keeps its place in time", () => {
    const samples = resampled(20_000, (cycle) => (cycle < Math.round((200 * CPU_HZ) / RATE_HZ) ? 0 : 1));
    expect([samples[150], samples[250]]).toEqual([0, 1]);
    expect(samples[200]).toBeCloseTo(0.5, 1);
  });

  test("harmonics below the cut-off keep their level, and those above do not fold down", () => {
    const hertz = CPU_HZ / 320;
    const samples = resampled(200_000, square(320));
    for (const harmonic of [1, 3])
      expect(amplitudeAt(samples, harmonic * hertz)).toBeCloseTo(4 / Math.PI / harmonic, 2);
    for (const harmonic of [5, 7, 9, 11]) {
      expect(decibels(amplitudeAt(samples, Math.abs(RATE_HZ - harmonic * hertz)))).toBeLessThan(-90);
    }
  });

  test.each([32, 64])("a tone of %i cycles is above hearing, and leaves nothing", (periodCycles) => {
    const samples = resampled(50_000, square(periodCycles)).slice(64, -64);
    expect(decibels(Math.max(...samples.map(Math.abs)))).toBeLessThan(-90);
  });
});

describe("WAV files", () => {
  test("the header describes mono 16-bit PCM, and samples clip at full scale", () => {
    const path = join(folder, "three.wav");
    const wav = new WavWriter(path, 48_000);
    for (const sample of [0.5, 2, -2]) wav.write(sample);
    wav.commit();
    const fields =
      "52494646 2a000000 57415645 666d7420 10000000 0100 0100 80bb0000 00770100 0200 1000 64617461 06000000";
    expect(readFileSync(path, "hex")).toBe(`${fields} 0040 ff7f 0180`.replaceAll(" ", ""));
  });

  test("a recording is centred on zero, starts without a click, and outgrows the buffer", () => {
    const path = join(folder, "step.wav");
    const recorder = new AudioRecorder(path, CPU_HZ);
    for (let cycle = 0; cycle < CPU_HZ - 1; cycle++) recorder.push(cycle < CPU_HZ / 2 ? 0.5 : 1);
    recorder.finish();
    const samples = readWav(path);
    expect([samples.length, samples[0], samples[20_000], samples.at(-1)]).toEqual([48_000, 0, 0, 0]);
    expect(samples[24_020]).toBeGreaterThan(0.15);
  });

  test("a command that fails while it records leaves the old file", async () => {
    const own = mkdtempSync(join(folder, "abort-"));
    writeFileSync(join(own, "old.wav"), "old");
    const failing = allOutputsOrNone(async () => {
      const recorder = new AudioRecorder(join(own, "old.wav"), CPU_HZ);
      for (let cycle = 0; cycle < CPU_HZ; cycle++) recorder.push(0);
      throw new Error("stopped");
    });
    await expect(failing).rejects.toThrow("stopped");
    expect([readdirSync(own), readFileSync(join(own, "old.wav"), "utf8")]).toEqual([["old.wav"], "old"]);
  });
});
