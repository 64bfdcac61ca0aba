/** Output files that appear whole or not at all. */

import { randomBytes } from "node:crypto";
import * as fs from "node:fs";
import { dirname, join } from "node:path";
import { WaveformError } from "../errors.js";
import { noteOutput } from "./command-files.js";
import { finalTarget, inheritedDescriptor } from "./paths.js";

const CAUSES: Readonly<Record<string, string>> = {
  EACCES: "permission denied",
  EPERM: "permission denied",
  EROFS: "the file system is read-only",
  ENOSPC: "the disk is full",
  EDQUOT: "the disk quota is used up",
  EFBIG: "it would pass the size limit for files here",
  EISDIR: "it is a folder; give the name of a file",
  ENOTDIR: "part of its path is a file, not a folder",
  ELOOP: "its symbolic links go round in a loop",
  ENAMETOOLONG: "the name is too long",
  EPIPE: "the reader closed the pipe",
};

/** For a larger write Linux finds larger blocks of memory, which in a virtual machine can take several times as long. */
const WRITE_BYTES = 1 << 15;

const unfinished = new Set<OutputFile>();
process.on("exit", () => {
  for (const file of unfinished) file.discard();
});

function codeOf(error: unknown): string {
  return (error as NodeJS.ErrnoException).code ?? "";
}

/** Whether `path` is `-` or another name of standard output. */
export function isStandardOutput(path: string): boolean {
  return inheritedDescriptor(path) === 1;
}

/**
 * Bytes go to a temporary file beside the target, which takes its place on `commit`, or within a command once that has
 * returned. A link is followed, and an existing file keeps its permissions. Pipes, devices and `-` (standard output)
 * are written directly.
 */
export class OutputFile {
  /** Where the bytes are until `commit`; undefined for a pipe or a device. */
  readonly temporaryPath: string | undefined;
  sizeBytes = 0;
  private readonly target: string;
  private readonly inherited: boolean;
  private replaces = false;
  private descriptor: number | undefined;
  private readonly claim: ReturnType<typeof noteOutput>;
  private complete = false;

  constructor(readonly path: string) {
    this.claim = path === "" ? undefined : noteOutput(this);
    this.target = path;
    this.descriptor = inheritedDescriptor(path);
    this.inherited = this.descriptor !== undefined;
    if (this.inherited) return;
    if (path === "") throw new WaveformError("the name of an output file is empty");
    try {
      const existing = fs.statSync(path, { throwIfNoEntry: false });
      if (existing?.isDirectory() || /[/\\]$/.test(path)) throw Object.assign(new Error(), { code: "EISDIR" });
      if (existing && !existing.isFile()) {
        this.descriptor = fs.openSync(path, "w");
        return;
      }
      // A rename would replace a read-only file without complaint.
      if (existing) fs.accessSync(path, fs.constants.W_OK);
      this.replaces = existing !== undefined;
      this.target = finalTarget(path);
      this.temporaryPath = join(dirname(this.target), `.cartscope-${randomBytes(6).toString("hex")}.tmp`);
      this.descriptor = fs.openSync(this.temporaryPath, "wx");
      unfinished.add(this);
      if (existing) this.copyMode(this.descriptor, existing.mode);
    } catch (error) {
      this.abort();
      throw new WaveformError(`cannot write ${path}: ${this.cause(error)}`);
    }
  }

  /** Not buffered, so give it large pieces. A failure gives the file up. */
  write(data: Uint8Array | string): void {
    const bytes = typeof data === "string" ? Buffer.from(data) : data;
    const descriptor = this.open();
    for (let done = 0; done < bytes.length; ) {
      try {
        done += fs.writeSync(descriptor, bytes, done, Math.min(bytes.length - done, WRITE_BYTES));
      } catch (error) {
        if (codeOf(error) !== "EAGAIN") throw this.giveUp(error);
        // Node makes its standard streams non-blocking, so a full pipe has to be waited for.
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
      }
    }
    this.sizeBytes += bytes.length;
  }

  /** Puts `bytes` in place of the file's first ones, as for a header with a length. A pipe keeps what it was given. */
  rewriteStart(bytes: Uint8Array): void {
    const descriptor = this.open();
    try {
      if (this.temporaryPath) fs.writeSync(descriptor, bytes, 0, bytes.length, 0);
    } catch (error) {
      throw this.giveUp(error);
    }
  }

  /** `durable` first waits for the bytes to reach the disk, so that a power cut leaves the old file or the new. */
  commit({ durable = false }: { durable?: boolean } = {}): void {
    const descriptor = this.open();
    try {
      if (durable && this.temporaryPath) fs.fsyncSync(descriptor);
      this.close();
    } catch (error) {
      throw this.giveUp(error);
    }
    this.complete = true;
    if (this.claim) this.claim.complete();
    else {
      this.install();
      this.discard();
    }
  }

  /** Puts the complete file in its place, and returns how to take that back. */
  install(): () => void {
    const { temporaryPath, target } = this;
    if (!temporaryPath) return () => {};
    try {
      if (this.replaces && this.claim) fs.linkSync(target, this.backupPath);
    } catch {
      // FAT has no links, so there the old file cannot be brought back.
    }
    try {
      fs.renameSync(temporaryPath, target);
    } catch (error) {
      throw this.giveUp(error);
    }
    return () => {
      if (!this.replaces) fs.rmSync(target, { force: true });
      else if (fs.existsSync(this.backupPath)) fs.renameSync(this.backupPath, target);
    };
  }

  /** Leaves the target as it was. Does nothing after `commit`. */
  abort(): void {
    if (this.complete) return;
    this.claim?.release();
    this.discard();
  }

  /** Removes the temporary files. */
  discard(): void {
    try {
      this.close();
    } catch {
      // The bytes that could not be flushed are being thrown away.
    }
    if (!unfinished.delete(this) || !this.temporaryPath) return;
    for (const path of [this.temporaryPath, this.backupPath]) fs.rmSync(path, { force: true });
  }

  private get backupPath(): string {
    return `${this.temporaryPath}.old`;
  }

  private open(): number {
    if (this.descriptor === undefined) throw new WaveformError(`cannot write ${this.path}: it has been closed`);
    return this.descriptor;
  }

  private close(): void {
    const descriptor = this.descriptor;
    this.descriptor = undefined;
    if (descriptor !== undefined && !this.inherited) fs.closeSync(descriptor);
  }

  private copyMode(descriptor: number, mode: number): void {
    try {
      fs.fchmodSync(descriptor, mode & 0o777);
    } catch {
      // FAT, as on a flash cartridge's SD card, has no permissions to keep.
    }
  }

  private cause(error: unknown): string {
    if (codeOf(error) === "ENOENT") return `the folder ${dirname(this.path)} does not exist; create it first`;
    return CAUSES[codeOf(error)] ?? (error as Error).message;
  }

  private giveUp(error: unknown): WaveformError {
    this.claim?.release();
    this.discard();
    const kept = this.replaces ? "the file that was there is unchanged" : "no file was left";
    const outcome = this.temporaryPath ? kept : "the output is cut short";
    const name = isStandardOutput(this.path) ? "to standard output" : this.path;
    return new WaveformError(`cannot write ${name}: ${this.cause(error)}; ${outcome}`);
  }
}

export function writeFileAtomically(path: string, data: Uint8Array | string): void {
  const file = new OutputFile(path);
  file.write(data);
  file.commit({ durable: true });
}
