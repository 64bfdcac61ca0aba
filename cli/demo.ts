/** `cartscope demo`: the bundled ROM, with a waveform around one of its IRQs, a screenshot, and that frame's events. */
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { makeOutputFolder } from "../base/host/paths.js";
import { runRom } from "../commands/run/index.js";
import type { Subcommand } from "./command.js";
import { runOutcome } from "./run.js";

function bundled(name: string): string {
  return fileURLToPath(new URL(`../../examples/demo/${name}`, import.meta.url));
}

export const demoCommand: Subcommand<{ out: string }> = {
  name: "demo",
  summary: "run the bundled ROM, and trace one of its IRQs",
  examples: ["demo", "demo --out waves"],
  pages: ["waveforms.md", "events.md"],
  configure: (command) => command.option("--out <folder>", "where the files go (default: out)", "out"),
  async execute(_, { out }, reporter) {
    makeOutputFolder(out);
    const window = { trigger: "irq", hit: 3, pre: "3000cycles", post: "3000cycles" };
    const events = [join(out, "events.html"), join(out, "events.png")];
    const files = { labels: bundled("demo.dbg"), vcd: join(out, "demo.vcd"), png: join(out, "demo.png"), events };
    const outcome = runOutcome("demo.nes", await runRom(bundled("demo.nes"), { ...window, ...files }, reporter));
    return { ...outcome, lines: [...outcome.lines, `See which line of source made the split: open ${events[0]}`] };
  },
};
