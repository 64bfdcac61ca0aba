/** Gzip and zlib, a piece at a time. */
import { on } from "node:events";
import { pipeline, Readable } from "node:stream";
import { createGunzip, deflateSync, gzipSync } from "node:zlib";
import { CHUNK_BYTES, type Chunks } from "./input-stream.js";

/** A gzip file may be a series of members (RFC 1952), which is how to stream one through Node's blocking call. */
export function gzipMember(bytes: Uint8Array): Uint8Array {
  return gzipSync(bytes, { level: 2 });
}

/** In zlib's wrapper (RFC 1950). A higher level makes an FST only 2% smaller. */
export function zlibStream(bytes: Uint8Array): Uint8Array {
  return deflateSync(bytes, { level: 1 });
}

/** Yields all that comes before any damage, and then throws zlib's error. */
export async function* gunzipped(packed: Chunks): Chunks {
  const gunzip = createGunzip({ chunkSize: CHUNK_BYTES });
  // A stream that fails drops what it holds, so that is taken out first, and `on` queues it ahead of the error.
  gunzip.on("error", () => {
    while (gunzip.read());
  });
  // Node before 20.13 knows the limit only in this spelling.
  const options = { close: ["end"], highWaterMark: 1, highWatermark: 1 };
  const pieces = on(gunzip, "data", options);
  pipeline(Readable.from(packed, { highWaterMark: 1 }), gunzip, () => {});
  for await (const [piece] of pieces) yield piece;
}
