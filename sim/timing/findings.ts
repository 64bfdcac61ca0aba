/** What the timing engine has to say: violations, notes and the smallest slack of each requirement. */
import type { Code } from "./code.js";
import type { EventQueue } from "./queue.js";

export type CheckName =
  "setup" | "hold" | "pulse-width" | "late-data" | "contention" | "unknown" | "stray-write" | "glitch" | "oscillation";

/** A pin of a part, as waveforms name them: `mapper.counter3` and `cten_n`. */
export interface Place {
  readonly part: string;
  readonly pin: string;
  /** For a physical chip: its type, and the pin's numbers on its package. */
  readonly partType?: string;
  readonly pinNumbers?: readonly number[];
}

export interface Finding extends Place {
  /** Only a violation fails a run. */
  readonly severity: "violation" | "note";
  readonly check: CheckName;
  /** What happened, in a sentence that stands after the place. */
  readonly problem: string;
  readonly requiredPs?: number;
  readonly seenPs?: number;
  /** For an X: the register, memory or bus that it came from. */
  readonly origin?: string;
}

/** The first time that something happened at one place, and how often it did. */
export interface TimingReport extends Finding {
  readonly timePs: number;
  readonly count: number;
}

/** The closest that a run came to one requirement. A negative slack is a violation. */
export interface Slack extends Place {
  readonly check: CheckName;
  /** Such as `before clk rises`. */
  readonly relation: string;
  readonly requiredPs: number;
  readonly seenPs: number;
  readonly slackPs: number;
  readonly timePs: number;
}

export interface TimingSummary {
  /** Every occurrence, repeats included. */
  readonly violationCount: number;
  readonly violations: readonly TimingReport[];
  readonly notes: readonly TimingReport[];
  /** Of each requirement that was put to the test, the smallest first. */
  readonly slacks: readonly Slack[];
}

export function formatNs(timePs: number): string {
  return `${Number((timePs / 1000).toFixed(1))} ns`;
}

/** `mapper.counter3.cten_n (74LS191 pin 4)` */
export function formatPlace({ part, pin, partType, pinNumbers }: Place): string {
  const numbers = pinNumbers ? ` pin${pinNumbers.length > 1 ? "s" : ""} ${pinNumbers.join(", ")}` : "";
  return `${part}.${pin}${partType ? ` (${partType}${numbers})` : ""}`;
}

export function formatFinding(finding: Finding): string {
  return `${finding.check}: ${formatPlace(finding)} ${finding.problem}`;
}

/** A place and a kind of trouble. Its reports are told apart by a number, such as an X's origin. */
export class Site {
  private readonly reports = new Map<number, Finding & { timePs: number; count: number }>();

  constructor(protected readonly findings: Findings) {
    findings.sites.push(this);
  }

  /** Counts a note that has been made before, which saves putting it into words again. */
  repeated(key = 0): boolean {
    const report = this.reports.get(key);
    if (report) report.count++;
    return report !== undefined;
  }

  report(finding: Finding, key = 0): void {
    const { queue, onViolation, onFirstReport } = this.findings;
    if (!this.repeated(key)) {
      this.reports.set(key, { ...finding, timePs: queue.nowPs, count: 1 });
      onFirstReport?.(queue.nowPs);
    }
    if (finding.severity === "violation") onViolation?.(finding);
  }

  list(): TimingReport[] {
    return [...this.reports.values()].map((report) => ({ ...report }));
  }

  slack(): Slack[] {
    return [];
  }

  clear(): void {
    this.reports.clear();
  }
}

const NEVER = 2 ** 30 - 1;

/** A least time that a part needs. */
export class Requirement extends Site {
  private leastPs = NEVER;
  private leastAtPs = 0;

  /** Its violation reads "`state` 12 ns `relation`; it needs 20 ns". */
  constructor(
    findings: Findings,
    private readonly check: CheckName,
    private readonly place: Place,
    private readonly state: string,
    private readonly relation: string,
    readonly requiredPs: number,
  ) {
    super(findings);
  }

  measure(seenPs: number): void {
    if (seenPs < this.leastPs) {
      this.leastPs = seenPs;
      this.leastAtPs = this.findings.queue.nowPs;
    }
    if (seenPs < this.requiredPs) this.violate(seenPs);
  }

  /** Calls `measure` where it has something to do. */
  measureCode(code: Code, seenPs: string): string {
    const self = code.name(this);
    return `{
      const seenPs = ${seenPs};
      if (seenPs < ${self}.leastPs || seenPs < ${this.requiredPs}) ${self}.measure(seenPs);
    }`;
  }

  override slack(): Slack[] {
    const { check, place, relation, requiredPs, leastPs: seenPs, leastAtPs: timePs } = this;
    if (seenPs === NEVER) return [];
    return [{ check, ...place, relation, requiredPs, seenPs, slackPs: seenPs - requiredPs, timePs }];
  }

  override clear(): void {
    super.clear();
    this.leastPs = NEVER;
  }

  private violate(seenPs: number): void {
    const { check, place, state, relation, requiredPs } = this;
    const problem = `${state} ${formatNs(seenPs)} ${relation}; it needs ${formatNs(requiredPs)}`;
    this.report({ severity: "violation", check, ...place, problem, requiredPs, seenPs });
  }
}

/** Memory is bounded by the size of the netlist, since a repeat only adds to a count. */
export class Findings {
  readonly sites: Site[] = [];
  onViolation?: (finding: Finding) => void;
  onFirstReport?: (timePs: number) => void;

  constructor(readonly queue: EventQueue) {}

  clear(): void {
    for (const site of this.sites) site.clear();
  }

  summary(): TimingSummary {
    const reports = this.sites.flatMap((site) => site.list()).sort((a, b) => a.timePs - b.timePs);
    const violations = reports.filter(({ severity }) => severity === "violation");
    return {
      violationCount: violations.reduce((sum, { count }) => sum + count, 0),
      violations,
      notes: reports.filter(({ severity }) => severity === "note"),
      slacks: this.sites.flatMap((site) => site.slack()).sort((a, b) => a.slackPs - b.slackPs),
    };
  }
}
