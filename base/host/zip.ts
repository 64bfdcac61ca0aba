/** A zip archive, with each member as a stream. */
import { createWriteStream, rmSync } from "node:fs";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import type { Entry, ZipFile } from "yauzl";
import { WaveformError } from "../errors.js";
import { quoted, sizeText } from "../format.js";
import { gunzipped } from "./gzip.js";
import type { Chunks, InputStream } from "./input-stream.js";
import { ScratchFolder } from "./scratch.js";

const ZIP_LIMITS = { members: 100_000, copiedBytes: 2 ** 30 } as const;

const [STORED, DEFLATED] = [0, 8];
const GZIP_HEADER = Uint8Array.of(0x1f, 0x8b, DEFLATED, 0, 0, 0, 0, 0, 0, 0);
const MAX_STORED_BLOCK_BYTES = 0xffff;

/** A zip's directory is at its end, so one that comes as a stream is copied to a temporary file. */
async function copied(bytes: Chunks, input: InputStream): Promise<string> {
  const folder = new ScratchFolder().path;
  input.onClose(() => rmSync(folder, { recursive: true, force: true }));
  const path = join(folder, "archive.zip");
  async function* limited(): Chunks {
    let sizeBytes = 0;
    for await (const chunk of bytes) {
      sizeBytes += chunk.length;
      if (sizeBytes > ZIP_LIMITS.copiedBytes) {
        const limit = sizeText(ZIP_LIMITS.copiedBytes);
        throw input.error(`a zip archive from a pipe or in gzip has a limit of ${limit}; give the plain file's name`);
      }
      yield chunk;
    }
  }
  try {
    await pipeline(limited(), createWriteStream(path));
  } catch (error) {
    if (error instanceof WaveformError) throw error;
    throw input.error(`it cannot be copied to a temporary file (${(error as Error).message})`);
  }
  return path;
}

/** Bytes as deflate's uncompressed blocks (RFC 1951, 3.2.4). */
function storedBlock(bytes: Uint8Array, last: boolean): Uint8Array {
  const { length } = bytes;
  return Buffer.concat([Uint8Array.of(Number(last), length, length >> 8, ~length, ~length >> 8), bytes]);
}

export class ZipArchive {
  private readonly members = new Map<string, Entry>();

  private constructor(
    private readonly file: ZipFile,
    private readonly input: InputStream,
  ) {}

  /** `bytes` are the archive's. It is closed with `input`. */
  static async open(bytes: Chunks, input: InputStream): Promise<ZipArchive> {
    const path = input.isPlainFile ? input.path : await copied(bytes, input);
    const { openPromise } = await import("yauzl");
    try {
      const file = await openPromise(path, { autoClose: false });
      input.onClose(() => file.close());
      const archive = new ZipArchive(file, input);
      await archive.readDirectory();
      return archive;
    } catch (error) {
      if (error instanceof WaveformError) throw error;
      throw input.error("it is a zip archive, but is cut off or damaged: its directory cannot be read");
    }
  }

  get names(): string[] {
    return [...this.members.keys()];
  }

  /** Unpacked, as the directory says. `read` holds the member to it. */
  sizeBytes(name: string): number {
    return this.members.get(name)?.uncompressedSize ?? 0;
  }

  async *read(name: string): Chunks {
    const member = this.members.get(name) as Entry;
    const error = (problem: string): WaveformError => this.input.error(`its member ${quoted(name)} ${problem}`);
    if (member.isEncrypted()) throw error("is encrypted");
    if (![STORED, DEFLATED].includes(member.compressionMethod)) throw error("is packed by a method other than deflate");
    let leftBytes = member.uncompressedSize;
    try {
      for await (const chunk of gunzipped(this.asGzip(member))) {
        leftBytes -= chunk.length;
        if (leftBytes < 0) break;
        yield chunk;
      }
    } catch (cause) {
      throw error(`is damaged (${(cause as Error).message})`);
    }
    if (leftBytes !== 0) throw error("is damaged (its size is not the one that the archive gives)");
  }

  private async readDirectory(): Promise<void> {
    const { file, input } = this;
    if (file.entryCount > ZIP_LIMITS.members) {
      throw input.error(`it has more members than the limit of ${ZIP_LIMITS.members.toLocaleString("en-US")}`);
    }
    let packedBytes = 0;
    for await (const member of file.eachEntry()) {
      if (this.members.has(member.fileName)) throw input.error(`it has two members named ${quoted(member.fileName)}`);
      this.members.set(member.fileName, member);
      packedBytes += member.compressedSize;
      if (packedBytes > file.fileSize) throw input.error("it is a zip archive whose members overlap");
    }
  }

  /** yauzl does not check a member's CRC. Gzip has the same data and the same CRC, so zlib checks it in that frame. */
  private async *asGzip(member: Entry): Chunks {
    yield GZIP_HEADER;
    const packed: AsyncIterable<Buffer> = await this.file.openReadStreamPromise(member, { decodeFileData: false });
    if (member.compressionMethod === DEFLATED) yield* packed;
    else {
      for await (const chunk of packed) {
        for (let at = 0; at < chunk.length; at += MAX_STORED_BLOCK_BYTES) {
          yield storedBlock(chunk.subarray(at, at + MAX_STORED_BLOCK_BYTES), false);
        }
      }
      yield storedBlock(new Uint8Array(0), true);
    }
    const trailer = Buffer.alloc(8);
    trailer.writeUInt32LE(member.crc32, 0);
    trailer.writeUInt32LE(member.uncompressedSize % 2 ** 32, 4);
    yield trailer;
  }
}
