/**
 * Follows a comparison, and says of each difference what kind it is. One on /IRQ is first timed for a few cycles.
 *
 * An edge that is a few cycles out can be lost altogether if a reset or a write to an IRQ register comes next to it.
 * That counts as the same difference.
 */
import { slug } from "../../base/format.js";
import type { Standard } from "../../models/board.js";
import type { ModelCopies } from "../compare/copies.js";
import { type Difference, IRQ } from "../compare/difference.js";
import { BusHistory } from "./history.js";
import { covers, isBrief, type Pattern, RECENT_WRITE, type Sighting } from "./pattern.js";

/** An edge of /IRQ that is further out than this is taken to be missing, or another one. */
export const MAX_SKEW_CPU_CYCLES = 4;

const SCREENS: Readonly<Record<string, string>> = {
  "0101": "vertical",
  "0011": "horizontal",
  "0000": "one-screen-0",
  "1111": "one-screen-1",
};

type Symptom = Pick<Sighting, "symptom" | "lines" | "windows">;

function accessSymptom(difference: Difference & { kind: "memory" | "data" }, copies: ModelCopies): Symptom {
  const { side, address, write } = difference;
  const windows = [address & (side === "cpu" ? 0xe000 : 0x3c00)];
  const access = write ? "write" : "read";
  if (difference.kind === "data")
    return { symptom: `${difference.actual === "open" ? "open" : "driven"}-on-${access}`, windows };
  const { expected, actual, m2Low } = difference;
  const stray = actual.find(({ memory, write: stores }) => memory !== expected?.memory || stores !== expected.write);
  if (m2Low) return { symptom: `${actual[0].memory}-before-m2`, windows };
  if (stray) return { symptom: `stray-${stray.memory}-on-${access}`, windows };
  if (!expected || actual.length === 0) return { symptom: `no-${expected?.memory}-on-${access}`, windows };
  const lines = { low: expected.address & ~actual[0].address, high: actual[0].address & ~expected.address };
  if (expected.memory !== "ciram" || address < 0x2000) return { symptom: "wrong-address", lines, windows };
  const screens = [0x2000, 0x2400, 0x2800, 0x2c00].map((at) => (copies.target("ppu", at, false)?.address ?? 0) >> 10);
  return { symptom: `wrong-when-${SCREENS[screens.join("")] ?? screens.join("")}` };
}

/** The lasting symptom of each way in which /IRQ can start to differ, and the brief one if it has one. */
const IRQ_SYMPTOMS = {
  late: ["no-fall", "falls-late"],
  early: ["false-fall", "falls-early"],
  held: ["not-released", "released-late"],
  released: ["released"],
} as const;

interface Episode {
  readonly start: keyof typeof IRQ_SYMPTOMS;
  readonly expected: boolean;
  disturbed: boolean;
  readonly tags: Sighting["tags"];
  readonly report: (sighting: Sighting) => void;
  cpuCycles: number;
}

export class Classifier {
  readonly history: BusHistory;
  private episode: Episode | undefined;
  /** After a known difference the design's counter may be anywhere, until it next raises /IRQ with the model's. */
  private adrift = false;
  private expected = false;
  private wasExpected = false;
  private differed = false;
  /** Whether an interrupt has come and gone. */
  private interrupted = false;

  constructor(
    standard: Standard,
    private readonly copies: ModelCopies,
    private readonly known: readonly Pattern[],
    /** The lasting choices on which the design goes the other way. */
    settled?: readonly string[],
  ) {
    this.history = new BusHistory(standard, settled);
  }

  /** Whether a difference on /IRQ is still being timed. */
  get waiting(): boolean {
    return this.episode !== undefined;
  }

  /** Calls `report`, now or a few cycles later, unless the difference is a known one or follows from one. */
  see(difference: Difference, feature: string, report: (sighting: Sighting) => void): void {
    if (difference.kind === "irq" && !difference.sampled) {
      this.beginEpisode(difference, report);
      return;
    }
    let symptom: Symptom = { symptom: "other-half-of-cycle" };
    if (difference.kind === "output") symptom = { symptom: `level-of-${slug(difference.name)}` };
    else if (difference.kind !== "irq") symptom = accessSymptom(difference, this.copies);
    const tags: Sighting["tags"] = () => this.history.tags(feature).filter((event) => event.feature === undefined);
    const { variant } = this.copies.fitting;
    const sighting = { feature: slug(feature), ...symptom, tags, variants: variant ? [variant] : undefined };
    if (!covers(this.known, sighting)) report(sighting);
  }

  /** Once a cycle, before any difference in it is seen. */
  irqSettled(expected: boolean, differs: boolean): void {
    const { episode } = this;
    this.wasExpected = this.expected;
    this.expected = expected;
    if (expected && !this.wasExpected && !differs && !this.differed) this.adrift = false;
    this.interrupted ||= this.wasExpected && !expected;
    this.differed = differs;
    if (!episode) return;
    // The chip's next edge may come before the design has made the last.
    episode.disturbed ||= (differs && expected !== this.wasExpected) || this.history.irqWrittenWithin(1);
    // An early design is caught up by the model, and a late one catches up itself.
    if (!differs) this.endEpisode((expected === episode.expected) !== (episode.start === "early"));
    else if (++episode.cpuCycles > MAX_SKEW_CPU_CYCLES) this.endEpisode(false);
  }

  /** An edge that is only late may never come after this. */
  m2Lost(): void {
    if (this.episode) this.episode.disturbed = true;
    this.endEpisode(false);
    this.history.note({ name: "reset" });
  }

  private endEpisode(caughtUp: boolean): void {
    const { episode } = this;
    if (!episode) return;
    this.episode = undefined;
    const [lasting, brief] = IRQ_SYMPTOMS[episode.start];
    const symptom = caughtUp && brief ? `${brief}-${episode.cpuCycles}` : lasting;
    const sighting = { feature: slug(IRQ), symptom, disturbed: episode.disturbed, tags: episode.tags };
    if (covers(this.known, sighting)) this.adrift = !isBrief(sighting);
    else if (!this.adrift) episode.report(sighting);
  }

  private beginEpisode({ expected, wasAsserted }: Difference & { kind: "irq" }, report: Episode["report"]): void {
    const { history, wasExpected } = this;
    if (this.episode) return;
    const start = expected ? (wasAsserted ? "released" : "late") : wasAsserted && wasExpected ? "held" : "early";
    // Of the writes to the counter, a release rests on the one at hand; a fall may rest on any.
    const atRelease = start === "held" || start === "released";
    const tags = atRelease ? history.tagsWithLastWrite(IRQ, MAX_SKEW_CPU_CYCLES) : history.tags(IRQ);
    if (!atRelease && history.writtenWithin(2)) tags.push({ name: RECENT_WRITE });
    if (!atRelease && this.interrupted) tags.push({ name: "interrupt" });
    const disturbed = !atRelease && history.irqWrittenWithin(1);
    this.episode = { start, expected, disturbed, tags: () => tags, report, cpuCycles: 1 };
  }
}
