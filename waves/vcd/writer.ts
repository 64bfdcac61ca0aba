/**
 * A streaming VCD writer. A second of play is some 60 million changes, so each is copied into a buffer from tables,
 * eight characters at a store, and none makes a string.
 *
 * V8 compiles a buffer's place and length into the code if it can tell that they are constant. It can for a field with
 * `declare`, which is set only once, of the `this` that an arrow function holds.
 */
import { channelCount, holdsText, type WaveSignal } from "../signals.js";
import { WaveformWriter, type WriterOptions } from "../waveform-writer.js";
import { identifierCode, vcdComment, vcdHeader } from "./header.js";
import { InlineLines, mergeRepeats } from "./inline.js";
import { packed, putBits, STATE_WORDS } from "./lines.js";
import { SlowRows } from "./slow-rows.js";
import { TimeStamps } from "./stamps.js";

const { VALUE, UNKNOWN, LINE_AT, EARLIER_VALUE, EARLIER_UNKNOWN, WIDTH, LINE_BYTES, KNOWN } = STATE_WORDS;

/** The file is written in pieces that end at multiples of this. The kernel takes less time over those. */
const FLUSH_BYTES = 1 << 18;
/** How much more may pile up behind a held row. The 514 cycles of a DMA in mid-instruction take about a quarter. */
const HOLD_BYTES = 1 << 20;

export interface VcdOutput {
  /** Must be done with the bytes when it returns. */
  write(bytes: Uint8Array): void;
  end?(): void;
}

export class VcdWriter extends WaveformWriter {
  declare readonly inline: InlineLines;

  declare private readonly bytes: Buffer;
  declare private readonly view: DataView;
  declare private readonly state: Int32Array;
  /** What follows a channel's value: its identifier code and the end of the line. */
  declare private readonly tails: Float64Array;
  declare private readonly stamps: TimeStamps;
  declare private readonly slowRows: SlowRows;
  declare private readonly fullBytes: number;
  private dumped = false;
  /** Outside the window, inline code's lines are not kept. */
  private dropsLines = true;
  /** How far the file reaches into a piece. */
  private pieceBytes = 0;
  private end = 0;
  /** Where the current time's `#` line starts, and where the lines after it do. */
  private stampAt = 0;
  private stepAt = 0;
  /** A bit for each of the connector's pins that has a line in this step, and whether one of them has two. */
  private stepPins = 0;
  private repeated = false;
  /** Up to this place in the buffer and this time, a step ends with nothing to do and the next needs only its `#`. */
  private quickEnd = 0;
  private quickUntilPs = Number.NEGATIVE_INFINITY;

  constructor(
    signals: readonly WaveSignal[],
    private readonly output: VcdOutput,
    options: WriterOptions = {},
  ) {
    super(signals, options);
    this.state = new Int32Array(8 * channelCount(signals));
    this.tails = new Float64Array(channelCount(signals));
    this.slowRows = new SlowRows();
    const codes = new Map<number, string>();
    const tails: string[] = [];
    let stepBytes = 1024;
    // Registers change least, so they get the longer codes.
    for (const signal of signals.toSorted((a, b) => Number(a.role === "register") - Number(b.role === "register"))) {
      if (codes.has(signal.channel)) continue;
      const code = identifierCode(codes.size);
      codes.set(signal.channel, code);
      tails[signal.channel] = signal.widthBits === 1 ? `${code}\n` : ` ${code}\n`;
      this.addChannel(signal, code, tails[signal.channel]);
      stepBytes += signal.widthBits + 40;
    }
    this.bytes = Buffer.alloc(FLUSH_BYTES + HOLD_BYTES + 6 * stepBytes);
    this.fullBytes = FLUSH_BYTES + HOLD_BYTES + stepBytes;
    this.view = new DataView(this.bytes.buffer, this.bytes.byteOffset, this.bytes.length);
    this.stamps = new TimeStamps(this.view, this);
    this.inline = new InlineLines(this.view, this.state, tails, this.signals);
    this.write(Buffer.from(vcdHeader(this.signals, codes, options.title)));
  }

  protected startStep(): void {
    this.endStep();
    if (this.end === this.stepAt && this.slowRows.heldAt !== this.end) this.end = this.stampAt;
    else this.stepCount++;
    if (this.end >= FLUSH_BYTES) this.flushPieces();
    this.stepPins = 0;
    this.stampAt = this.end;
    this.stepAt = this.end = this.stamps.put(this.end);
    this.quickEnd = FLUSH_BYTES;
    this.quickUntilPs = Math.min(this.stamps.epochEndPs, this.openUntilPs);
  }

  readonly change = (channel: number, value: number, unknown: number): void => {
    const state = this.state;
    const base = channel << 3;
    const width = base < state.length ? state[base + WIDTH] : 0;
    if (width === 0) {
      this.slowRows.set(channel, value);
      if (this.slowRows.due) this.quickEnd = 0;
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
    if (this.stepPins & this.inline.pinBits[channel]) this.noteRepeat();
  };

  readonly startLines = (): number => {
    const { end, askedPs } = this;
    if (end >= this.quickEnd || askedPs >= this.quickUntilPs) return this.startLinesSlowly();
    if (askedPs <= this.nowPs) return end;
    if (end !== this.stepAt) {
      this.stampAt = end;
      this.stepCount++;
    }
    this.nowPs = askedPs;
    this.stepPins = 0;
    this.stepAt = this.end = this.stamps.putInEpoch(this.stampAt);
    return this.end;
  };

  endLines(end: number, pins: number): void {
    if (this.dropsLines) return;
    this.end = end;
    if (this.stepPins & pins) this.noteRepeat();
    this.stepPins |= pins;
  }

  text(channel: number, text: string): void {
    this.slowRows.text(channel, text);
    if (this.slowRows.due) this.quickEnd = 0;
  }

  hold(channel: number): void {
    this.slowRows.hold(channel);
    this.quickEnd = 0;
  }

  mostCharacters(channel: number): number {
    return this.slowRows.mostCharacters(channel);
  }

  protected showMarks(): void {
    this.quickEnd = 0;
    if (this.marksChannel !== undefined) this.slowRows.set(this.marksChannel, this.stepMarks.join("; "));
  }

  protected override open(): void {
    this.write(Buffer.from(`#${this.firstPs}\n$dumpvars\n`));
  }

  protected override close(): void {
    this.endStep();
    this.quickEnd = 0;
    this.slowRows.closed = this.dropsLines = true;
    for (let at = WIDTH; at < this.state.length; at += 8) this.state[at] = 0;
  }

  protected writeRest(): void {
    this.slowRows.blankHeld();
    this.endStep();
    this.flush();
    this.output.end?.();
  }

  private startLinesSlowly(): number {
    this.followTime();
    if (this.end >= this.fullBytes) this.flushFlood();
    return this.end;
  }

  private noteRepeat(): void {
    this.repeated = true;
    this.quickEnd = 0;
  }

  private addChannel(signal: WaveSignal, code: string, tail: string): void {
    const { channel, widthBits } = signal;
    this.state[8 * channel + LINE_AT] = -1;
    if (holdsText(signal) || signal.format === "real") {
      this.slowRows.add(signal, code);
      return;
    }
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

  private endStep(): void {
    if (!this.dumped) this.dumpVectors();
    if (this.repeated) {
      this.end = mergeRepeats(this.bytes, this.stepAt, this.end);
      this.repeated = false;
      this.forgetLines();
    }
    this.end = this.slowRows.put(this.bytes, this.view, this.end);
    if (!this.dumped) {
      this.append("$end\n");
      this.dumped = true;
      this.dropsLines = false;
    }
    if (this.stepMarks.length > 0) {
      for (const text of this.stepMarks) {
        if (this.end >= FLUSH_BYTES + HOLD_BYTES) this.flush();
        this.append(vcdComment(text));
      }
      this.stepMarks = [];
    }
    this.slowRows.placeHeld(this.end);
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

  private flushPieces(): void {
    if (this.slowRows.heldAt >= 0 && this.end < FLUSH_BYTES + HOLD_BYTES) return;
    this.flush((this.pieceBytes + this.end) % FLUSH_BYTES);
  }

  /** So many changes have come at one time that they fill the buffer. */
  private flushFlood(): void {
    this.endStep();
    this.flush();
    this.stampAt = this.stepAt = 0;
  }

  private flush(keptBytes = 0): void {
    const { bytes, end } = this;
    this.end = keptBytes | 0;
    this.slowRows.forgetPlace();
    this.forgetLines();
    this.write(bytes.subarray(0, end - keptBytes));
    bytes.copyWithin(0, end - keptBytes, end);
  }

  private write(bytes: Uint8Array): void {
    this.pieceBytes = (this.pieceBytes + bytes.length) % FLUSH_BYTES;
    this.output.write(bytes);
  }

  private forgetLines(): void {
    for (let at = LINE_AT; at < this.state.length; at += 8) this.state[at] = -1;
  }
}
