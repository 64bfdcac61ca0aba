/** What only the timing engine can find: glitches and broken timing requirements, and reliance on power-up values. */

import { slug } from "../../base/format.js";
import { hasBusConflicts } from "../../models/fitting.js";
import { DRIVEN } from "../../sim/cartridge.js";
import { formatStep } from "../../sim/script/format.js";
import type { BusStep } from "../../sim/script/steps.js";
import { TimingCartridge } from "../../sim/timing/cartridge.js";
import { type Finding, formatFinding } from "../../sim/timing/findings.js";
import { Bench } from "../compare/bench.js";
import type { Checker } from "../compare/checker.js";
import { POWER_UP, TIMING } from "../compare/difference.js";
import { playModel } from "../compare/model-player.js";
import type { Counterexample } from "../counterexample/failure.js";
import { removals, shrink } from "../counterexample/shrink.js";
import { Witness } from "../counterexample/witness.js";
import type { Catalogue } from "../differences/catalogue.js";
import { idle } from "../generate/steps.js";
import type { Run } from "./suite.js";

type Steps = readonly BusStep[];

export interface Found {
  readonly finding: Finding;
  readonly timePs: number;
}

function keyOf({ check, part, pin, origin }: Finding): string {
  return `${check} ${part}.${pin} ${origin}`;
}

/** Violations, and glitches too short to be one. Once the set-up is over, every answer and /IRQ must be known. */
export function findings(bench: Bench, setUp: Steps, steps: Steps): Map<string, Found> {
  const { cartridge } = bench;
  if (!(cartridge instanceof TimingCartridge)) throw new Error("timing checks need a bench on the timing engine");
  const found = new Map<string, Found>();
  const add = (finding: Finding, timePs: number): void => {
    if (!found.has(keyOf(finding))) found.set(keyOf(finding), { finding, timePs });
  };
  const [pacedSetUp, pacedSteps] = [bench.paced(setUp), bench.paced(steps)];
  const player = bench.start("zeros", pacedSetUp.concat(pacedSteps));
  cartridge.onViolation = add;
  cartridge.watch(player);
  for (const step of pacedSetUp) player.play(step);
  for (const step of [...pacedSteps, ...idle(1)]) {
    player.play(step);
    if (step.kind === "read" && player.cpuSample & DRIVEN) cartridge.expectation("cpu");
    if (step.kind === "ppu-read" && player.ppuSample & DRIVEN) cartridge.expectation("ppu");
    cartridge.irqAsserted();
    cartridge.expectation("irq");
  }
  for (const note of cartridge.summary().notes) if (note.check === "glitch") add(note, note.timePs);
  cartridge.onViolation = undefined;
  bench.cpuCycles += player.cpuCycles;
  return found;
}

function counterexampleOf(checker: Checker, first: Steps, key: string): Counterexample {
  const { bench, setUp } = checker;
  const { board, spec, chip } = bench.subject;
  const shows = (before: Steps, steps: Steps): Found | undefined => findings(bench, before, steps).get(key);
  let body = shrink(first, (candidate) => (shows(setUp, candidate) ? candidate : undefined));
  const { finding } = shows(setUp, body) as Found;
  // `script` lets an X pass unless something is expected of it.
  if (finding.check === "unknown" && finding.pin === "irq_n") {
    body = [...body, { kind: "expect-irq", asserted: playModel(board, spec, [...setUp, ...body]).model.irq }];
  } else if (finding.check === "unknown") {
    body = new Witness(checker).withExpectation(setUp, body);
  }
  const sound =
    chip && new Bench({ ...bench.subject, chip: undefined, prelude: [], slowToSettle: false }, bench.fitting);
  const enough = (fewer: Steps): boolean => !!sound && !!shows(fewer, body) && findings(sound, fewer, body).size === 0;
  const kept = shrink(setUp, (fewer) => (enough(fewer) ? fewer : undefined), removals);
  const { timePs } = shows(kept, body) as Found;
  const steps = bench.paced([...kept, ...body, ...(finding.check === "unknown" ? [] : idle(1))]);
  return {
    sentence: `${formatFinding(finding)}.`,
    steps,
    shown: true,
    fitting: bench.fitting,
    timePs,
    engine: "timing",
  };
}

function stepAt({ bench, setUp }: Checker, steps: Steps, timePs: number): string {
  const played = [...(bench.subject.prelude ?? []), ...setUp, ...steps];
  return formatStep(bench.cutAfter(played, Math.floor(timePs / bench.cartridge.clock.cpuCyclePs)).at(-1) as BusStep);
}

/** Returns the notes. A glitch that the memory ignores is one, unless the checker is stricter than the documents. */
export function searchTiming(
  checker: Checker,
  runs: Iterable<Run>,
  catalogue: Catalogue,
  onRun?: () => void,
): string[] {
  const notes = new Map<string, string>();
  // A board that has bus conflicts fights on most random writes, and what it latches then is rightly unknown.
  const { subject, fitting } = checker.bench;
  const busConflicts = fitting.busConflicts ?? hasBusConflicts(subject);
  for (const run of runs) {
    const steps = run.cold ? [] : run.steps();
    for (const [key, { finding, timePs }] of findings(checker.bench, checker.setUp, steps)) {
      const feature = finding.check === "unknown" ? POWER_UP : TIMING;
      if (busConflicts && (finding.check === "contention" || finding.origin === "connector.cpu_d")) continue;
      if (finding.severity === "note" && checker.rigour === "documented") {
        if (!notes.has(key))
          notes.set(key, `${formatFinding(finding)}. First seen in "${stepAt(checker, steps, timePs)}".`);
        continue;
      }
      const symptom = slug(`${finding.check} ${finding.part} ${finding.pin}`);
      if (catalogue.knows(feature, symptom)) continue;
      const counterexample = counterexampleOf(checker, steps, key);
      catalogue.add({ feature, pattern: { feature: slug(feature), symptom }, counterexample });
    }
    onRun?.();
  }
  return [...notes.values()];
}
