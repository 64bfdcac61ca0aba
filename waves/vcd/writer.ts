/**
 * A streaming VCD writer. A second of play is some 60 million changes, so each is copied into a buffer from tables,
 * eight characters at a store, and none makes a string.
 */
import { channelCount, holdsText, type WaveSignal } from "../signals.js";
import { WaveformWriter, type WriterOptions } from "../waveform-writer.js";
import { identifierCode, vcdComment, vcdHeader } from "./header.js";
import { InlineLines, mergeRepeats } from "./inline.js";
import {
  EARLIER_UNKNOWN,
  EARLIER_VALUE,
  KNOWN,
  LINE_AT,
  LINE_BYTES,
  packed,
  putBits,
  UNKNOWN,
  VALUE,
  WIDTH,
} from "./lines.js";
import { SlowRows } from "./slow-rows.js";
import { TimeStamps } from "./stamps.js";

const FLUSH_BYTES = 1 << 18;
/** How much more may pile up behind a held row. The 514 cycles of a DMA in mid-instruction take about a quarter. */
const HOLD_BYTES = 1 << 20;

export class VcdWriter extends WaveformWriter {
  readonly inline: InlineLines;

  private readonly bytes: Buffer;
  private readonly view: DataView;
  private readonly state: Int32Array;
  /** What follows a channel's value: its identifier code and the end of the line. */
  private readonly tails: Float64Array;
  private readonly slowRows = new SlowRows();
  private readonly fullBytes: number;
  private dumped = false;
  private end = 0;
  /** Where the current time's `#` line starts, and where the lines after it do. */
  private stampAt = 0;
  private stepAt = 0;
  /** Whether this time step needs more than its vectors: it is the first, or has marks or repeated lines. */
  private unusual = true;
  /** A bit for each of the connector's pins that has a line in this step, and whether one of them has two. */
  private stepPins = 0;
  private repeated = false;
  private readonly stamps = new TimeStamps();

  /** `output` must be done with the bytes when it returns. Changes on channels that no signal has are ignored. */
  constructor(
    signals: readonly WaveSignal[],
    private readonly output: (bytes: Uint8Array) => void,
    options: WriterOptions = {},
  ) {
    super(signals, options);
    this.state = new Int32Array(8 * channelCount(signals));
    this.tails = new Float64Array(channelCount(signals));
    const codes = new Map<number, string>();
    let stepBytes = 1024;
    for (const signal of signals) {
      if (codes.has(signal.channel)) continue;
      const code = identifierCode(codes.size);
      codes.set(signal.channel, code);
      this.addChannel(signal, code);
      stepBytes += signal.widthBits + 40;
    }
    this.bytes = Buffer.alloc(FLUSH_BYTES + HOLD_BYTES + 6 * stepBytes);
    this.fullBytes = FLUSH_BYTES + HOLD_BYTES + stepBytes;
    this.view = new DataView(this.bytes.buffer, this.bytes.byteOffset, this.bytes.length);
    this.inline = new InlineLines(this.view, this.state, this.tails, this.signals);
    output(Buffer.from(vcdHeader(this.signals, codes, options.title)));
  }

  protected startStep(timePs: number): void {
    if (this.unusual || this.slowRows.due) this.endUnusualStep();
    if (this.end === this.stepAt && this.slowRows.heldAt !== this.end) this.end = this.stampAt;
    else this.stepCount++;
    if (this.end >= FLUSH_BYTES && (this.slowRows.heldAt < 0 || this.end >= FLUSH_BYTES + HOLD_BYTES)) this.flush();
    this.nowPs = timePs;
    this.stepPins = 0;
    this.stampAt = this.end;
    this.stepAt = this.end = this.stamps.put(this.view, this.end, timePs);
  }

  change(channel: number, value: number, unknown: number): void {
    const state = this.state;
    const base = channel << 3;
    const width = base < state.length ? state[base + WIDTH] : 0;
    if (width === 0) {
      this.slowRows.set(channel, value);
      return;
    }
    const known = state[base + KNOWN];
    const oldValue = known < 0 ? state[base + VALUE] : known;
    const oldUnknown = known < 0 ? state[base + UNKNOWN] : 0;
    if (oldValue === (value | 0) && oldUnknown === (unknown | 0)) return;
    state[base + VALUE] = value;
    state[base + UNKNOWN] = unknown;
    state[base + KNOWN] = unknown === 0 ? value : -1;
    const at = this.end;
    if (state[base + LINE_AT] >= this.stepAt) {
      this.revise(channel);
      return;
    }
    state[base + LINE_AT] = at;
    state[base + EARLIER_VALUE] = oldValue;
    state[base + EARLIER_UNKNOWN] = oldUnknown;
    this.end = at + state[base + LINE_BYTES];
    putBits(this.view, at, this.tails[channel], width, value | 0, unknown | 0);
    if (this.stepPins & this.inline.pinBits[channel]) this.repeated = this.unusual = true;
  }

  startLines(): number {
    // Only a flood of changes at one time gets this far.
    if (this.end >= this.fullBytes) {
      this.endUnusualStep();
      this.flush();
      this.stampAt = this.stepAt = 0;
    }
    return this.end;
  }

  endLines(end: number, pins: number): void {
    if (!this.dumped || this.closed) return;
    this.end = end;
    if (this.stepPins & pins) this.repeated = this.unusual = true;
    this.stepPins |= pins;
  }

  text(channel: number, text: string): void {
    this.slowRows.text(channel, text);
  }

  hold(channel: number): void {
    this.slowRows.hold(channel);
  }

  mostCharacters(channel: number): number {
    return this.slowRows.mostCharacters(channel);
  }

  protected showMarks(): void {
    this.unusual = true;
    if (this.marksChannel !== undefined) this.slowRows.set(this.marksChannel, this.stepMarks.join("; "));
  }

  protected override open(): void {
    this.output(Buffer.from(`#${Math.round(this.firstPs)}\n$dumpvars\n`));
  }

  protected override close(): void {
    this.endUnusualStep();
    this.slowRows.closed = true;
    for (let at = WIDTH; at < this.state.length; at += 8) this.state[at] = 0;
  }

  protected writeRest(): void {
    this.slowRows.blankHeld();
    if (this.unusual || this.slowRows.due) this.endUnusualStep();
    this.flush();
  }

  private addChannel(signal: WaveSignal, code: string): void {
    const { channel, widthBits } = signal;
    this.state[8 * channel + LINE_AT] = -1;
    if (holdsText(signal) || signal.format === "real") {
      this.slowRows.add(signal, code);
      return;
    }
    const tail = widthBits === 1 ? `${code}\n` : ` ${code}\n`;
    const allX = -1 >>> (32 - widthBits);
    this.tails[channel] = packed(tail);
    this.state.set(
      [allX, allX, -1, 0, 0, widthBits, (widthBits === 1 ? 1 : 1 + widthBits) + tail.length, -1],
      8 * channel,
    );
  }

  /** A second change at one time replaces the first one's line, or takes it out if it undoes it. */
  private revise(channel: number): void {
    const { state, view, end } = this;
    const base = channel << 3;
    const at = state[base + LINE_AT];
    const lineBytes = state[base + LINE_BYTES];
    const value = state[base + VALUE];
    const unknown = state[base + UNKNOWN];
    if (value !== state[base + EARLIER_VALUE] || unknown !== state[base + EARLIER_UNKNOWN]) {
      putBits(view, end, this.tails[channel], state[base + WIDTH], value, unknown);
      for (let index = 0; index < lineBytes; index++) view.setUint8(at + index, view.getUint8(end + index));
      return;
    }
    state[base + LINE_AT] = -1;
    this.end -= lineBytes;
    if (at === this.end) return;
    this.bytes.copyWithin(at, at + lineBytes, end);
    for (let other = LINE_AT; other < state.length; other += 8) if (state[other] > at) state[other] -= lineBytes;
  }

  private endUnusualStep(): void {
    if (!this.dumped) this.dumpVectors();
    if (this.repeated) {
      this.end = mergeRepeats(this.bytes, this.stepAt, this.end);
      this.repeated = false;
      this.forgetLines();
    }
    this.end = this.slowRows.put(this.bytes, this.view, this.end);
    if (!this.dumped) this.append("$end\n");
    this.dumped = true;
    if (this.stepMarks.length > 0) {
      for (const text of this.stepMarks) {
        if (this.end >= FLUSH_BYTES + HOLD_BYTES) this.flush();
        this.append(vcdComment(text));
      }
      this.stepMarks = [];
    }
    this.slowRows.placeHeld(this.end);
    this.unusual = false;
  }

  /** `$dumpvars` lists every variable once, so the first step is written afresh from the values that it left. */
  private dumpVectors(): void {
    const state = this.state;
    this.end = 0;
    for (let base = 0; base < state.length; base += 8) {
      if (state[base + WIDTH] === 0) continue;
      const known = state[base + KNOWN];
      const [value, unknown] = known < 0 ? [state[base + VALUE], state[base + UNKNOWN]] : [known, 0];
      putBits(this.view, this.end, this.tails[base >> 3], state[base + WIDTH], value, unknown);
      this.end += state[base + LINE_BYTES];
    }
  }

  private append(text: string): void {
    this.end += this.bytes.write(text, this.end, "latin1");
  }

  private flush(): void {
    const filled = this.bytes.subarray(0, this.end);
    this.end = 0;
    this.slowRows.forgetPlace();
    this.forgetLines();
    this.output(filled);
  }

  private forgetLines(): void {
    for (let at = LINE_AT; at < this.state.length; at += 8) this.state[at] = -1;
  }
}
