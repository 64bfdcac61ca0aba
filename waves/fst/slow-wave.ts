/** A row of words or of reals in an FST. Words are a vector of eight bits a character, as they are in our VCD. */
import { plainText, type WaveSignal } from "../signals.js";
import { MOST_STEP_BYTES } from "./bit-waves.js";
import { putSmallVarint, real } from "./bytes.js";
import type { Wave } from "./change-block.js";

type Value = string | number;

export class SlowWave {
  mostCharacters = 0;
  private readonly isReal: boolean;
  private readonly valueBytes: number;
  /** The changes in this block. */
  private steps = [0];
  private values: Value[];
  private latest: Value;
  private written: Value | undefined;
  /** The change that waits for its words, or -1. */
  private heldIndex = -1;

  constructor({ format, widthBits }: WaveSignal) {
    this.isReal = format === "real";
    this.valueBytes = this.isReal ? 8 : widthBits >> 3;
    this.latest = this.isReal ? 0 : "";
    this.values = [this.latest];
  }

  get isHeld(): boolean {
    return this.heldIndex >= 0;
  }

  /** Says whether it is a change. */
  set(step: number, value: Value): boolean {
    if (value === this.latest) return false;
    this.latest = value;
    this.values[this.indexOf(step)] = value;
    return true;
  }

  hold(step: number): void {
    this.release("");
    this.heldIndex = this.indexOf(step);
  }

  /** Gives a held row its words. */
  release(text: string): void {
    if (this.isHeld) this.latest = this.values[this.heldIndex] = text;
    this.heldIndex = -1;
  }

  /** Ends the block. A row that is still held will get its words when they come. */
  take(): Wave {
    const { steps, values, valueBytes } = this;
    const before = this.before();
    const changes = new Uint8Array(steps.length * (MOST_STEP_BYTES + valueBytes));
    let lastStep = 0;
    let end = 0;
    for (let index = 0; index < steps.length; index++) {
      if (values[index] === this.written) continue;
      this.written = values[index];
      end = putSmallVarint(changes, end, ((steps[index] - lastStep) << 1) | (this.isReal ? 1 : 0));
      this.put(changes, end, values[index]);
      end += valueBytes;
      lastStep = steps[index];
    }
    this.steps = [];
    this.values = [];
    this.heldIndex = -1;
    return { before, changes: changes.subarray(0, end) };
  }

  private indexOf(step: number): number {
    if (this.steps.at(-1) !== step) {
      this.steps.push(step);
      this.values.push(this.latest);
    }
    return this.steps.length - 1;
  }

  private before(): Uint8Array {
    const bytes = new Uint8Array(this.valueBytes);
    if (this.written !== undefined) this.put(bytes, 0, this.written);
    if (this.isReal) return bytes;
    return Buffer.from(Array.from(bytes, (byte) => byte.toString(2).padStart(8, "0")).join(""));
  }

  /** Words end at the vector's lowest bit, with zeros before them. A blank row is one space. */
  private put(zeros: Uint8Array, at: number, value: Value): void {
    if (typeof value === "number") {
      zeros.set(real(Number.isFinite(value) ? value : 0), at);
      return;
    }
    this.mostCharacters = Math.max(this.mostCharacters, value.length);
    const text = plainText(value) || " ";
    const characters = Math.min(text.length, this.valueBytes);
    const start = at + this.valueBytes - characters;
    for (let index = 0; index < characters; index++) zeros[start + index] = text.charCodeAt(index);
  }
}
