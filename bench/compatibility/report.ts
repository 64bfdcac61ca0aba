/** What a self-test ROM leaves in the console's RAM. The layout is in docs/self-test.md. */
import { fileURLToPath } from "node:url";

const STATUS_ADDRESS = 0x0300;
const TEXT_ADDRESS = 0x0400;
/** The longest test takes about 20 frames. */
export const FRAME_LIMIT = 60;

export interface Report {
  /** Each check's answer, by its label, in the ROM's order. */
  readonly answers: ReadonlyMap<string, string>;
  /** The closing line. */
  readonly verdict: string;
  /** 0 if a known board gives these answers, and 1 if none does. */
  readonly status: number;
}

/** One line of the compatibility table. */
export interface Row extends Report {
  readonly name: string;
  /** Only for a board of ours. */
  readonly spec?: string;
  readonly image: string;
}

/** The repository's root, from here or from the compiled copy in dist/. */
export const ROOT = new URL(
  /\/dist\/bench\/compatibility\/[^/]+$/.test(import.meta.url) ? "../../../" : "../../",
  import.meta.url,
);

export function imagePath(image: string): string {
  return fileURLToPath(new URL(`examples/self-test/${image}.nes`, ROOT));
}

/** Reads the report from the console's 2 KiB of RAM. `name` says whose it is, for the error. */
export function readReport(ram: Uint8Array, name: string): Report {
  const bytes = ram.subarray(TEXT_ADDRESS);
  const [, ...lines] = String.fromCharCode(...bytes.subarray(0, bytes.indexOf(0)))
    .trimEnd()
    .split("\n");
  const verdict = lines.pop();
  const status = ram[STATUS_ADDRESS];
  if (status > 1 || !verdict?.startsWith("Behaves like")) {
    throw new Error(`The self-test did not finish on ${name} within ${FRAME_LIMIT} frames`);
  }
  return { answers: new Map(lines.map((line) => line.split(": ") as [string, string])), verdict, status };
}
