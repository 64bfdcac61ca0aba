/** A whole ROM with rendering on and tracing off: against jsnes, at ten times the length, and on every board. */
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { InputError } from "../../base/errors.js";
import { boards } from "../../models/boards.js";
import { type Comparison, type Side, workerSide } from "../measure.js";
import type { RomJob } from "./worker.js";

const ROM = fileURLToPath(new URL("../../../examples/bench/bench.nes", import.meta.url));
const FRAMES = 1200;
const SKIPPED_FRAMES = 3000;
const LIMIT_BYTES = 200e6;
/** This board samples a PPU line on every fall of M2, so the PPU can never lag behind it. */
const ALWAYS_IN_STEP = "nova7-m2";

export function side(name: string, job: Omit<RomJob, "rom">, rom: string = ROM): Side {
  return workerSide(name, new URL("./worker.js", import.meta.url), { ...job, rom });
}

export function* wholeRom(): Iterable<Comparison> {
  const ours = side("fme7", { board: "fme7", frames: FRAMES });
  const common = { unit: "frames", limitBytes: LIMIT_BYTES };
  const peer = side("jsnes", { jsnes: true, frames: FRAMES });
  yield { ...common, work: "A whole ROM on fme7", ours, peer, target: 0.75 };
  const coloured = side("fme7", { board: "fme7", frames: FRAMES, colours: true });
  yield { ...common, work: "The same, colouring every frame as jsnes does", ours: coloured, peer };
  yield {
    ...common,
    work: "Ten times the frames",
    ours: side("fme7", { board: "fme7", frames: 5 * FRAMES }),
    peer: side("a tenth", { board: "fme7", frames: FRAMES / 2 }),
    target: 0.9,
    agree: false,
  };
}

/** A ROM that one side cannot run costs only its own row. */
function mayRefuse({ name, sample }: Side): Side {
  return {
    name,
    sample() {
      try {
        return sample();
      } catch (error) {
        throw new InputError(`${name}: ${/^\w*Error: (.*)/m.exec((error as Error).message)?.[1] ?? error}`);
      }
    },
  };
}

/** Nothing is compared, since what a ROM leaves in RAM may depend on timing that jsnes does not model. */
export function* otherRom(path: string): Iterable<Comparison> {
  const ours = mayRefuse(side("cartscope", { frames: FRAMES }, path));
  const peer = mayRefuse(side("jsnes", { jsnes: true, frames: FRAMES }, path));
  yield { work: basename(path), unit: "frames", ours, peer, agree: false, limitBytes: LIMIT_BYTES };
}

/** Costing at most 15% more is a ratio of 0.87. The cost is that of one frame, whatever the run's length. */
export function* drawnEvents(folder: string): Iterable<Comparison> {
  const job = { board: "fme7", frames: 3000 };
  const ours = side("--events", { ...job, events: [join(folder, "frame.html"), join(folder, "frame.png")] });
  const peer = side("without --events", job);
  yield { work: "A ROM with --events", unit: "frames", ours, peer, target: 0.87, limitBytes: LIMIT_BYTES };
}

export function* waitingTrigger(folder: string): Iterable<Comparison> {
  const job = { board: "fme7", frames: FRAMES / 4 };
  const ours = side("--trigger", { ...job, waitingVcd: join(folder, "hit.vcd") });
  yield {
    work: "A ROM while a trigger waits",
    unit: "frames",
    ours,
    peer: side("a plain run", job),
    limitBytes: LIMIT_BYTES,
  };
}

export function* everyBoard(): Iterable<Comparison> {
  const peer = side("on fme7", { board: "fme7", frames: FRAMES });
  for (const { id } of boards.filter((board) => board.id !== "fme7")) {
    const ours = side(id, { board: id, frames: FRAMES });
    const target = id === ALWAYS_IN_STEP ? 0.5 : 0.75;
    yield { work: `The ROM on ${id}`, unit: "frames", ours, peer, target, limitBytes: LIMIT_BYTES };
  }
}

/** Both sides are credited with the frames up to the hand-over, so the ratio is that of their times. */
export function* fastForward(): Iterable<Comparison> {
  yield {
    work: "3,000 frames, then one on the timing engine",
    unit: "frames",
    ours: side("--fast-forward", { board: "fme7", frames: SKIPPED_FRAMES + 1, skippedFrames: SKIPPED_FRAMES }),
    peer: side("the 3,000 alone", { board: "fme7", frames: SKIPPED_FRAMES }),
    target: 0.77,
    limitBytes: LIMIT_BYTES,
    agree: false,
  };
}
