import { gunzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { GzipStream } from "../../dist/base/host/gzip-threads.js";
import { powerUpValues } from "../../sim/power-up.js";

// The built module, since that is what a thread can load.
test("pieces of any size come out in order, also once threads have joined in", () => {
  const random = powerUpValues(1);
  const noise = Buffer.from(new Uint8Array(700_000).map(() => random(8)));
  const pieces = Array.from({ length: 150 }, (_, index) => noise.subarray(index, index + (random(20) % 600_000)));
  const packed = [];
  const stream = new GzipStream((bytes) => packed.push(Buffer.from(bytes)));
  for (const piece of pieces) stream.write(piece);
  stream.end();
  expect(gunzipSync(Buffer.concat(packed)).equals(Buffer.concat(pieces))).toBe(true);
});
