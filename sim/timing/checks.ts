/** A part's set-up, hold and pulse-width requirements. An edge to or from X is not measured. */
import type { Net } from "../../netlist/ir.js";
import type { TimingCheck } from "../../netlist/timing.js";
import type { Code, Element } from "./code.js";
import { type Findings, Requirement } from "./findings.js";
import { netPlace } from "./names.js";
import { LONG_AGO_PS, type Nets } from "./nets.js";

type EdgeCheck = Extract<TimingCheck<Net>, { reference: Net }>;

const X = 2;

/** All the requirements of one part that are measured at the edges of one of its pins. */
export class EdgeChecks implements Element {
  readonly inputs: readonly Net[];
  /** By the level that the edge leads to. */
  readonly setups: { signal: Net; when: Net; requirement: Requirement }[][] = [[], []];
  readonly pulses: Requirement[][] = [[], []];
  readonly holds: Hold[][] = [[], []];
  level = X;
  edgeAtPs = LONG_AGO_PS;

  constructor(
    private readonly nets: Nets,
    private readonly pin: Net,
  ) {
    this.inputs = [pin];
  }

  start(): void {
    this.level = this.nets.unknown[this.pin] ? X : this.nets.value[this.pin];
    this.edgeAtPs = LONG_AGO_PS;
  }

  code(code: Code): string {
    const self = code.name(this);
    const { v, u } = code.level(this.pin);
    const edge = (level: number): string => {
      const pulses = this.pulses[level].map((requirement) => requirement.measureCode(code, "widthPs"));
      const setups = this.setups[level].map(({ signal, when, requirement }) => {
        const applies = when < 0 ? "" : `&& ${code.isHigh(when)}`;
        return `if (${code.level(signal).u} === 0 ${applies}) ${requirement.measureCode(code, code.steadyPs(signal))}`;
      });
      const holds = this.holds[level].map((hold) => hold.edgeCode(code, "widthPs"));
      return `if (startPs !== ${LONG_AGO_PS}) { ${pulses.join("\n")} } ${[...setups, ...holds].join("\n")}`;
    };
    return `const level = ${u} !== 0 ? ${X} : ${v}, was = ${self}.level, startPs = ${self}.edgeAtPs;
      if (level !== was && !starting && nets.lookingAhead === false) {
        const isEdge = level !== ${X} && was !== ${X}, widthPs = ${code.sincePs("startPs")};
        ${self}.level = level;
        ${self}.edgeAtPs = isEdge ? nowPs : ${LONG_AGO_PS};
        if (isEdge) if (level === 0) { ${edge(0)} } else { ${edge(1)} }
      }`;
  }
}

/** Measures from an edge to the signal's next change. */
export class Hold implements Element {
  readonly inputs: readonly Net[] = [];
  readonly idleInputs: readonly Net[];
  place = 0;
  private armed = false;
  private armedAtPs = 0;

  constructor(
    private readonly nets: Nets,
    private readonly check: EdgeCheck,
    private readonly requirement: Requirement,
  ) {
    this.idleInputs = [check.signal];
  }

  start(): void {
    this.armed = false;
  }

  /** At the edge, which ends a pulse of `pulsePs`. */
  edgeCode(code: Code, pulsePs: string): string {
    const { when, signal, throughout } = this.check;
    const self = code.name(this);
    return `${self}.armedAtPs = nowPs;
      if (${code.level(signal).u} === 0 ${when === undefined ? "" : `&& ${code.isHigh(when)}`}) {
        ${self}.armed = true; ${code.setSensitive(this.place, true)}
        const steadyPs = nowPs - changedAtPs[${signal}];
        if (steadyPs === 0 || steadyPs < ${throughout ? pulsePs : 0}) ${self}.changedEarly();
      } else {
        ${self}.armed = false; ${code.setSensitive(this.place, false)}
      }`;
  }

  /** The signal changed at the very instant of the edge, or within a pulse throughout which it must hold. */
  changedEarly(): void {
    const steadyPs = this.nets.steadyPs(this.check.signal);
    if (steadyPs === 0) this.evaluate();
    else {
      this.armed = false;
      this.requirement.measure(0 - steadyPs);
    }
  }

  code(code: Code): string {
    return code.evaluate(this);
  }

  evaluate(): void {
    if (!this.armed || this.nets.lookingAhead) return;
    this.armed = false;
    this.nets.setSensitive(this.place, false);
    this.requirement.measure(this.nets.sincePs(this.armedAtPs));
  }
}

export function checkElements(nets: Nets, findings: Findings): Element[] {
  const { netlist } = nets;
  const edges = new Map<Net, EdgeChecks>();
  const holds: Hold[] = [];
  const edgesOf = (pin: Net): EdgeChecks => {
    if (!edges.has(pin)) edges.set(pin, new EdgeChecks(nets, pin));
    return edges.get(pin) as EdgeChecks;
  };
  for (const [scope, { checks }] of netlist.scopes.entries()) {
    for (const check of checks) {
      const { signal, requiredPs } = check;
      if (netlist.cells[signal].kind === "constant") continue;
      const place = netPlace(netlist, signal, scope);
      if (check.kind === "pulse") {
        const level = check.level ? "high" : "low";
        const requirement = new Requirement(findings, "pulse-width", place, "stays only", level, requiredPs);
        edgesOf(signal).pulses[1 - check.level].push(requirement);
        continue;
      }
      const level = check.edge === "rising" ? 1 : 0;
      const edge = `${netPlace(netlist, check.reference, scope).pin} ${level ? "rises" : "falls"}`;
      if (check.kind === "setup") {
        const requirement = new Requirement(findings, "setup", place, "is steady only", `before ${edge}`, requiredPs);
        edgesOf(check.reference).setups[level].push({ signal, when: check.when ?? -1, requirement });
        continue;
      }
      const hold = new Hold(
        nets,
        check,
        new Requirement(findings, "hold", place, "changes", `after ${edge}`, requiredPs),
      );
      edgesOf(check.reference).holds[level].push(hold);
      holds.push(hold);
    }
  }
  return [...edges.values(), ...holds];
}
