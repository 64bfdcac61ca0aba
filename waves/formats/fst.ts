/** GTKWave's FST. We write it ourselves, and read it by way of GTKWave's converter. */
import { WaveformError } from "../../base/errors.js";
import { resolve } from "../../base/host/paths.js";
import { FstWriter } from "../fst/writer.js";
import type { WaveformFormat } from "./format.js";

export const FST: WaveformFormat = {
  suffixes: [".fst"],
  // It opens with a block of type 0 and 329 bytes, or with type 254 if the whole of it is packed.
  magic: ["\0\0\0\0\0\0\0\x01\x49", "\xfe\0\0\0"],
  async *read(_bytes, input) {
    if (input.totalBytes === 0) throw input.error("an FST cannot come through a pipe; give the file's name");
    input.totalBytes = 0;
    const outcome = yield* input.outputOf("fst2vcd", [resolve(input.path)]);
    if (outcome === "missing") throw input.error("it is an FST, and fst2vcd is not on PATH. It comes with GTKWave");
    if (outcome === "failed") throw input.error("it looks like an FST, but fst2vcd cannot convert it");
  },
  write(file, signals, options) {
    // Its header holds the last time, and so is written again at the end.
    if (!file.temporaryPath) throw new WaveformError(`cannot write ${file.path}: an FST cannot go to a pipe`);
    return new FstWriter(signals, file, options);
  },
  compression: 40,
};
