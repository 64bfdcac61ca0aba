/** What a waveform format must say of itself. */
import type { Chunks, InputStream } from "../../base/host/input-stream.js";
import type { OutputFile } from "../../base/host/output-file.js";
import type { DecoderContext, WaveformDecoder } from "../read/decoder.js";
import type { WaveSignal } from "../signals.js";
import type { WaveformWriter, WriterOptions } from "../waveform-writer.js";

export interface WaveformFormat {
  /** The endings of a file's name, in lower case. Help gives the first. */
  readonly suffixes: readonly string[];
  /** How a file may start, with a character for each byte. A format that has none is read by its suffix. */
  readonly magic?: readonly string[];
  /** For a format of text, whether a file that starts with `text` is one, whatever its name. */
  recognises?(text: string): boolean;
  /** Unpacks or converts the file's bytes into those of a format that has `decode`, such as the text of a VCD. */
  read?(bytes: Chunks, input: InputStream): Chunks;
  /** Reads the declarations. A format that has no `magic` is text, and is given UTF-8 whatever the file's encoding. */
  decode?(bytes: Chunks, context: DecoderContext): Promise<WaveformDecoder>;
  write?(file: OutputFile, signals: readonly WaveSignal[], options: WriterOptions): WaveformWriter;
  /** How many times less of the disk it needs than a VCD. Default 1. */
  readonly compression?: number;
  /** A sentence for the user, if GTKWave will not open the file at this full path. */
  viewerProblem?(path: string): string | undefined;
}
