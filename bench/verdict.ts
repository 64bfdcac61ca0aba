/** From Verilog source to a default `verify` verdict, against Verilator's build of the same source. By the wall clock. */
import { fileURLToPath } from "node:url";
import { PLAIN_PORT, prepare } from "./bus/index.js";
import { buildVerilator } from "./bus/verilator.js";
import { type Comparison, run, type Side } from "./measure.js";

const CLI = fileURLToPath(new URL("../cli/main.js", import.meta.url));

function timed(name: string, action: () => void): Side {
  return {
    name,
    sample() {
      const startMs = performance.now();
      action();
      return { seconds: (performance.now() - startMs) / 1000, work: 1, checksum: "", peakBytes: 0 };
    },
  };
}

export function* verdictTime(parent: string): Iterable<Comparison> {
  const job = { ...prepare("fme7", parent), verilog: PLAIN_PORT };
  let builds = 0;
  yield {
    work: "Verilog source to a verdict",
    unit: "runs",
    ours: timed("verify", () => run(process.execPath, [CLI, "verify", "fme7", "--dut", PLAIN_PORT], job.folder)),
    peer: timed("Verilator's build", () => buildVerilator(job, `build${builds++}`)),
    target: 2,
    agree: false,
  };
}
