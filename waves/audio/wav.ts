/** A streaming writer of mono 16-bit PCM WAV files. */
import { OutputFile } from "../../base/host/output-file.js";

const HEADER_BYTES = 44;
const SAMPLE_BYTES = 2;
const FULL_SCALE = 0x7fff;
const BUFFER_BYTES = 64 * 1024;

/** The size that readers take as "until the end": for a pipe, and for more than a RIFF size can hold. */
const UNKNOWN_SIZE = 0xffffffff;

function header(sampleRateHz: number, dataBytes: number): Buffer {
  const bytes = Buffer.alloc(HEADER_BYTES);
  bytes.write("RIFF", 0);
  bytes.writeUInt32LE(Math.min(dataBytes + HEADER_BYTES - 8, UNKNOWN_SIZE), 4);
  bytes.write("WAVEfmt ", 8);
  bytes.writeUInt32LE(16, 16); // The size of this chunk.
  bytes.writeUInt16LE(1, 20); // PCM.
  bytes.writeUInt16LE(1, 22); // One channel.
  bytes.writeUInt32LE(sampleRateHz, 24);
  bytes.writeUInt32LE(sampleRateHz * SAMPLE_BYTES, 28);
  bytes.writeUInt16LE(SAMPLE_BYTES, 32);
  bytes.writeUInt16LE(8 * SAMPLE_BYTES, 34);
  bytes.write("data", 36);
  bytes.writeUInt32LE(Math.min(dataBytes, UNKNOWN_SIZE), 40);
  return bytes;
}

export class WavWriter {
  private samples = 0;
  private readonly file: OutputFile;
  private readonly buffer = Buffer.alloc(BUFFER_BYTES);
  private bufferedBytes: number;

  constructor(
    path: string,
    private readonly sampleRateHz: number,
  ) {
    this.file = new OutputFile(path);
    this.bufferedBytes = header(sampleRateHz, UNKNOWN_SIZE).copy(this.buffer);
  }

  /** Full scale is -1 to 1; anything beyond it is clipped. */
  write(sample: number): void {
    const code = Math.round(Math.max(-1, Math.min(1, sample)) * FULL_SCALE);
    this.bufferedBytes = this.buffer.writeInt16LE(code, this.bufferedBytes);
    this.samples++;
    if (this.bufferedBytes === BUFFER_BYTES) this.flush();
  }

  commit(): void {
    this.flush();
    this.file.rewriteStart(header(this.sampleRateHz, this.samples * SAMPLE_BYTES));
    this.file.commit();
  }

  private flush(): void {
    this.file.write(this.buffer.subarray(0, this.bufferedBytes));
    this.bufferedBytes = 0;
  }
}
