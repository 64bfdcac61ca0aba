/** The Value Change Dump of IEEE 1364, which is also what a file is taken for when nothing else fits. */
import type { Chunks } from "../../base/host/input-stream.js";
import type { DecoderContext, WaveformDecoder } from "../read/decoder.js";
import type { VcdHeader } from "../read/header.js";
import { VcdParser, type VcdSink } from "../read/parser.js";
import { VcdWriter } from "../vcd/writer.js";
import type { WaveformFormat } from "./format.js";

class VcdDecoder extends VcdParser implements WaveformDecoder {
  declare header: VcdHeader;
  cutOffIn: string | undefined;

  constructor(
    private readonly chunks: Chunks,
    private readonly context: DecoderContext,
  ) {
    super(context.input.path);
  }

  async read(sink: VcdSink): Promise<boolean> {
    const { value } = await this.chunks.next();
    this.write(value ?? Buffer.alloc(0), sink);
    if (value) return true;
    const line = this.end(sink);
    if (line !== undefined) this.cutOffIn = `line ${line}`;
    if (this.doubtfulLine !== undefined) {
      this.context.warn(
        `${this.path} may be cut off in the middle of line ${this.doubtfulLine}; its last change is used as it stands`,
      );
    }
    return false;
  }
}

export const VCD = {
  suffixes: [".vcd"],
  recognises: (text) => /(^|\s)\$(comment|date|enddefinitions|scope|timescale|timezero|var|version)\s/i.test(text),
  async decode(chunks, context): Promise<WaveformDecoder> {
    const decoder = new VcdDecoder(chunks, context);
    while (decoder.header === undefined) {
      const { value } = await chunks.next();
      if (value) decoder.writeHeader(value);
      else decoder.endHeader();
    }
    if (decoder.header.unitFs === undefined) {
      context.warn(`${decoder.path} has no $timescale, so its times are read as 1 ns each`);
    }
    return decoder;
  },
  write: (file, signals, options) => new VcdWriter(signals, file, options),
} satisfies WaveformFormat;
