/** How a long job talks to whoever started it. Library calls may leave out any part. */
export interface Reporter {
  /** Something that the user should know now, before the result. */
  warn?(message: string): void;
  /** How an input was read, such as which chip of a circuit board is the PRG ROM. Default: `warn`. */
  note?(message: string): void;
  /** Called between slices of work. */
  progress?(done: number, total: number, unit: string): void;
  /** Ends the job early, at the next slice, with whole but shorter files. */
  readonly signal?: AbortSignal;
}

/** Gives Ctrl-C its turn and reports progress. Says whether the job should go on. */
export async function reportProgress(reporter: Reporter, done: number, total: number, unit: string): Promise<boolean> {
  reporter.progress?.(done, total, unit);
  await new Promise((resolve) => setImmediate(resolve));
  return !reporter.signal?.aborted;
}
