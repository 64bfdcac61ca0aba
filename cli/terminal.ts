/** The Reporter of the command line: warnings, notes and a progress bar on standard error, and Ctrl-C. */
import { SingleBar } from "cli-progress";
import type { Reporter } from "../commands/reporter.js";
import { EXIT } from "./command.js";

/** A job shorter than this shows no bar. */
const BAR_DELAY_MS = 700;
/** npm and npx pass a signal on, so one Ctrl-C can arrive twice within this time. */
const REPEAT_MS = 1000;

/** Text from users' files may hold control characters, which a terminal would obey. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, "0")}`);
}

export class Terminal implements Required<Reporter> {
  private readonly startedMs = performance.now();
  private interruption?: AbortController;
  private bar?: SingleBar;

  /** Ctrl-C keeps its usual effect until a job asks for this. A second one ends the process at once. */
  get signal(): AbortSignal {
    if (!this.interruption) {
      const interruption = new AbortController();
      let firstMs: number | undefined;
      const interrupt = (): void => {
        firstMs ??= performance.now();
        if (performance.now() - firstMs > REPEAT_MS) process.exit(EXIT.interrupted);
        interruption.abort();
      };
      for (const name of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(name, interrupt);
      this.interruption = interruption;
    }
    return this.interruption.signal;
  }

  get interrupted(): boolean {
    return this.interruption?.signal.aborted ?? false;
  }

  warn = (message: string): void => this.say("warning", message);

  note = (message: string): void => this.say("note", message);

  progress = (done: number, total: number, unit: string): void => {
    if (!process.stderr.isTTY || performance.now() - this.startedMs < BAR_DELAY_MS) return;
    if (!this.bar) {
      this.bar = new SingleBar({
        format: "{bar} {percentage}%  {value}/{total} {unit}  {eta_formatted} left",
        barsize: 24,
        clearOnComplete: true,
        linewrap: true,
        gracefulExit: false,
      });
      this.bar.start(total, done, { unit });
    }
    this.bar.setTotal(total);
    this.bar.update(done, { unit });
  };

  close(): void {
    this.bar?.stop();
    this.bar = undefined;
  }

  private say(kind: string, message: string): void {
    this.close();
    process.stderr.write(`${kind}: ${printable(message)}\n`);
  }
}
