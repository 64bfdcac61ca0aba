import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { appendFileSync, cpSync, readFileSync, writeFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { GzipStream } from "../../dist/base/host/gzip-threads.js";
import { powerUpValues } from "../../sim/power-up.js";
import { ROOT, scratchFolder } from "../support/cli.js";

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

test.skipIf(availableParallelism() < 2)("a long stream starts a thread, which ends with it", async () => {
  const started = once(process, "worker");
  const stream = new GzipStream(() => {});
  stream.write(new Uint8Array(10_000_000));
  const [worker] = await started;
  const exited = once(worker, "exit");
  stream.end();
  expect(await exited).toEqual([0]);
});

test("a program that is bundled into one file with the stream runs once", () => {
  const folder = scratchFolder();
  cpSync(join(ROOT, "dist", "base"), folder, { recursive: true });
  writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
  const [bundle, runs] = [join(folder, "host", "gzip-threads.js"), join(folder, "runs")];
  appendFileSync(
    bundle,
    `const [{ appendFileSync }, { isMainThread }] = [await import("node:fs"), await import("node:worker_threads")];
    appendFileSync(${JSON.stringify(runs)}, "run");
    process.on("worker", (worker) => worker.ref());
    const stream = new GzipStream(() => {});
    if (isMainThread) stream.write(new Uint8Array(10_000_000));
    stream.end();`,
  );
  execFileSync(process.execPath, [bundle]);
  expect(readFileSync(runs, "utf8")).toBe("run");
});
