/** A VCD in gzip. */
import { WaveformError } from "../../base/errors.js";
import { gunzipped } from "../../base/host/gzip.js";
import { GzipStream } from "../../base/host/gzip-threads.js";
import { VcdWriter } from "../vcd/writer.js";
import type { WaveformFormat } from "./format.js";

export const GZIP: WaveformFormat = {
  suffixes: [".vcd.gz", ".gz"],
  magic: ["\x1f\x8b"],
  compression: 6,
  async *read(bytes, input) {
    try {
      yield* gunzipped(bytes);
    } catch (error) {
      if (error instanceof WaveformError) throw error;
      const { code, message } = error as NodeJS.ErrnoException;
      if (code !== "Z_BUF_ERROR") throw input.error(`its gzip data is damaged (${message})`);
      input.cutOff = true;
    }
  },
  write(file, signals, options) {
    const stream = new GzipStream((bytes) => file.write(bytes));
    return new VcdWriter(signals, stream, options);
  },
  // GTKWave 3.3 hands the name to a shell, unquoted, to have it unzipped.
  viewerProblem: (path) =>
    /[\s'"`$&;|<>()]/.test(path)
      ? "GTKWave cannot unzip a file whose path has spaces, quotes or brackets. Move the pair, or use .fst."
      : undefined,
};
