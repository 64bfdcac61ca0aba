/**
 * The VCD writer's `change` as source text for an engine's generated code, specialised per channel. Whether a bus wire
 * has changed is a coin toss to the processor, so its line is always written, and kept only by moving the end past it.
 */
import type { InlineTrace } from "../../sim/trace.js";
import type { WaveSignal } from "../signals.js";
import { askTime } from "../waveform-writer.js";
import { BYTE_BITS, HEADS, packed, STATE_WORDS } from "./lines.js";

const { WIDTH, LINE_BYTES, KNOWN } = STATE_WORDS;

function store(type: "Uint8" | "Int32" | "Float64", offset: number, value: string | number): string {
  return `traceView.set${type}(${offset ? `traceAt + ${offset} | 0` : "traceAt"}, ${value}, true);`;
}

/** Up to four characters as the number that has those bytes. */
function packedWord(text: string): number {
  return [...text].reduceRight((word, character) => (word << 8) | character.charCodeAt(0), 0);
}

function storeText(offset: number, text: string): string {
  if (text.length <= 4) return text && store("Int32", offset, packedWord(text));
  return store("Float64", offset, packed(text.slice(0, 8))) + storeText(offset + 8, text.slice(8));
}

export class InlineLines implements InlineTrace {
  // Unlike a `const`, a `var` is not checked at each use.
  readonly setup = "var { view: traceView, state: traceState, byteBits: traceBits, heads: traceHeads } = sink.inline;";
  readonly begin = "let traceAt = sink.startLines(), traceValue = 0, traceMoved = 0, tracePins = 0;";
  readonly end = "sink.endLines(traceAt, tracePins);";
  readonly time = askTime;
  readonly byteBits = BYTE_BITS;
  readonly heads = HEADS;
  /** By channel, a bit of its own for each of the connector's pins, and 0 for the rest. */
  readonly pinBits: Int32Array;
  private readonly registers: ReadonlySet<number>;

  constructor(
    readonly view: DataView,
    readonly state: Int32Array,
    /** By channel, what follows its value. */
    private readonly tails: readonly string[],
    signals: readonly WaveSignal[],
  ) {
    this.registers = new Set(signals.filter(({ role }) => role === "register").map(({ channel }) => channel));
    this.pinBits = new Int32Array(state.length / 8);
    const pins = signals.filter(({ path }) => path.at(-2) === "connector");
    for (const [index, { channel }] of pins.entries()) this.pinBits[channel] = 1 << (index % 30);
  }

  /** Only numbers reach the text. A channel that changes twice at one time gets two lines, for `mergeRepeats`. */
  change(channel: number, value: string): string {
    const base = 8 * channel;
    const widthBits = this.state[base + WIDTH];
    if (!widthBits) return "";
    const lineBytes = this.state[base + LINE_BYTES];
    const pin = this.pinBits[channel];
    const known = `traceState[${base + KNOWN}]`;
    const write = `${known} = traceValue; ${this.line(channel, widthBits)}`;
    if (widthBits > 1 || this.registers.has(channel)) {
      const note = pin ? ` tracePins |= ${pin};` : "";
      return `if ((traceValue = ${value}) !== ${known}) { ${write} traceAt = traceAt + ${lineBytes} | 0;${note} }`;
    }
    const moved = `traceMoved = (traceValue = ${value}) ^ ${known}; traceMoved = (0 - traceMoved | traceMoved) >> 31;`;
    const note = pin ? ` tracePins |= traceMoved & ${pin};` : "";
    return `${moved} ${write} traceAt = traceAt + (traceMoved & ${lineBytes}) | 0;${note}`;
  }

  /** Their lines are ready-made. */
  edges(levels: ReadonlyMap<number, number>): string {
    let [code, text, pins] = ["", "", 0];
    for (const [channel, level] of levels) {
      if (!this.state[8 * channel + WIDTH]) continue;
      code += `traceState[${8 * channel + KNOWN}] = ${level}; `;
      text += `${level}${this.tails[channel]}`;
      pins |= this.pinBits[channel];
    }
    return `${code}${storeText(0, text)} traceAt = traceAt + ${text.length} | 0; tracePins = ${pins};`;
  }

  private line(channel: number, widthBits: number): string {
    const tail = this.tails[channel];
    if (widthBits === 1 && tail.length < 4) return store("Int32", 0, `${packedWord(`0${tail}`)} | traceValue`);
    if (widthBits === 1) return store("Uint8", 0, "48 | traceValue") + storeText(1, tail);
    const bitsFrom = (lsb: number, mask: number): string =>
      `traceValue ${lsb < 0 ? "<<" : ">>"} ${Math.abs(lsb)} & ${mask}`;
    let stores = store("Float64", 0, `traceHeads[${bitsFrom(widthBits - 7, 0x7f)}]`);
    for (let at = 8; at <= widthBits; at += 8)
      stores += store("Float64", at, `traceBits[${bitsFrom(widthBits - 7 - at, 0xff)}]`);
    return stores + storeText(1 + widthBits, tail);
  }
}

/**
 * Leaves one line for each signal among those of a time step, or none if it ends as it began. Two bus events at one
 * time can move a pin twice, and a reader that counts edges would see a pulse of no width. Returns the new end.
 * @internal
 */
export function mergeRepeats(bytes: Buffer, stepAt: number, end: number): number {
  const lines = bytes.toString("latin1", stepAt, end - 1).split("\n");
  const latest = new Map<string, number>();
  const isUndone = (line: string, previous: string): boolean => {
    if (line[0] !== "b") return line[0] + previous[0] === "01" || line[0] + previous[0] === "10";
    const tailAt = line.indexOf(" ");
    const foundAt = bytes.lastIndexOf(`${line.slice(tailAt)}\n`, stepAt, "latin1");
    return (
      foundAt >= tailAt &&
      foundAt < stepAt &&
      bytes.toString("latin1", foundAt - tailAt, foundAt) === line.slice(0, tailAt)
    );
  };
  for (const [index, line] of lines.entries()) {
    const code = line.slice(line[0] === "b" ? line.indexOf(" ") + 1 : 1);
    const before = latest.get(code);
    latest.set(code, index);
    if (before === undefined || lines[before] === "") continue;
    if (isUndone(line, lines[before])) lines[index] = "";
    lines[before] = "";
  }
  return stepAt + bytes.write(lines.map((line) => line && `${line}\n`).join(""), stepAt, "latin1");
}
