/**
 * The terms in which gates and elements write their code. That code may use these names, which kernel.ts supplies:
 *
 * - `V` and `U` for the nets' values and unknown bits, and `W` for `Nets.waiting`;
 * - `seen` and `seenUnknown`, with a net's number as the index;
 * - `changedAtPs`, `sensitive`, `starting`, `queue`, `nowPs` and `nets`;
 * - the variables `v` and `u`, for a level that is being worked out;
 * - the variable `w`, with the bits of the running word that are waiting.
 */
import type { Net } from "../../netlist/ir.js";
import { gateCode, type Level } from "./gates.js";
import { type Fanout, LONGEST_PS, type Nets, WORD_BITS } from "./nets.js";

/** Whatever must run when one of `inputs` changes. */
export interface Element {
  readonly inputs: readonly Net[];
  /** Inputs that matter only at times, such as a latch's D. They wake it only while `Nets.setSensitive` says so. */
  readonly idleInputs?: readonly Net[];
  /** Its place in `Nets.waiting`, which the engine gives it. */
  place?: number;
  /** The net that it sets in its code, if nothing else ever does. */
  readonly owns?: Net;
  /** The statements that run it. */
  code(code: Code): string;
  /** Forgets the past. The nets have settled at power-up, and from here on a change is an edge. */
  start?(): void;
}

/** Gates that have only one input that can move. They need no bit of their own. */
export interface Merged {
  /** By the net that they read. They run as soon as the logic changes it. */
  readonly followers: ReadonlyMap<Net, readonly Net[]>;
  /** By the first gate that reads the same net, where that net changes outside the logic. They run when it does. */
  readonly companions: ReadonlyMap<Net, readonly Net[]>;
  readonly gates: ReadonlySet<Net>;
}

export class Code {
  /** What the code refers to, each with its name there. */
  readonly constants = new Map<object, string>();
  /** The word of `W` that the code being written keeps in the variable `w`, or -1. */
  runningWord = -1;
  /** The nets whose levels the code being written has in variables. */
  private readonly held = new Set<Net>();

  constructor(
    readonly nets: Nets,
    private readonly fanout: Fanout,
    private readonly merged: Merged,
    private readonly tellsListener: boolean,
  ) {}

  /** A name for an object or a function. */
  name(constant: object): string {
    if (!this.constants.has(constant)) this.constants.set(constant, `constant${this.constants.size}`);
    return this.constants.get(constant) as string;
  }

  /** For what is too rare to be worth code of its own. */
  evaluate(element: { evaluate(): void }): string {
    const call = `${this.name(element)}.evaluate();`;
    return this.runningWord < 0 ? call : `{ ${call} w |= W[${this.runningWord}]; }`;
  }

  level(net: Net): Level {
    const cell = this.nets.cells[net];
    if (cell.kind === "constant") return { v: `${cell.value}`, u: "0" };
    return this.held.has(net) ? { v: `v${net}`, u: `u${net}` } : { v: `V[${net}]`, u: `U[${net}]` };
  }

  /** Whether the one-bit `net` is certainly 1. */
  isHigh(net: Net): string {
    const { v, u } = this.level(net);
    return `(${v} === 1 && ${u} === 0)`;
  }

  /** As `Nets.set` with `v` and `u`, and with the net's readers written out. */
  set(net: Net): string {
    return `if (${this.differs(net)}) { ${this.change(net)} }`;
  }

  /** As `Nets.commit` with `v` and `u`. */
  commit(net: Net): string {
    return `if (${this.differs(net)}) nets.commit(${net}, v, u);`;
  }

  /** As `Nets.schedule`. `change` is the mask, the value and the unknown bits. */
  schedule(delayPs: number, net: Net, change: readonly number[]): string {
    return `queue.add(${delayPs}, ${net}, ${change}, ${this.nets.onLoop[net] ? "nets.depth + 1" : 0});`;
  }

  setSensitive(place: number, on: boolean): string {
    return `sensitive[${Math.floor(place / WORD_BITS)}] ${on ? `|= ${1 << place}` : `&= ${~(1 << place)}`};`;
  }

  steadyPs(net: Net): string {
    return this.sincePs(`changedAtPs[${net}]`);
  }

  sincePs(timePs: string): string {
    return `(Math.min(nowPs - ${timePs}, ${LONGEST_PS}) | 0)`;
  }

  private change(net: Net): string {
    const wakes = this.fanout[net].map(
      ([word, bits]) => `${word === this.runningWord ? "w" : `W[${word}]`} |= ${bits};`,
    );
    const told = this.tellsListener ? `if (listener !== undefined) listener(${net});` : "";
    return `V[${net}] = v; U[${net}] = u; changedAtPs[${net}] = nowPs; ${wakes.join(" ")} ${told} ${this.follow(net)}`;
  }

  /** A wire or an inverter is sure to change with its input. */
  private follow(net: Net): string {
    const followers = this.merged.followers.get(net);
    if (!followers) return "";
    this.held.add(net);
    const steps = followers.map((gate) => {
      const cell = this.nets.cells[gate];
      const isSure = cell.kind === "buffer" || (cell.kind === "unary" && cell.operator === "not");
      return `${gateCode(this, gate)} ${isSure ? this.change(gate) : this.set(gate)}`;
    });
    this.held.delete(net);
    return `const v${net} = v, u${net} = u;\n${steps.join("\n")}`;
  }

  private differs(net: Net): string {
    return `((v ^ V[${net}]) | (u ^ U[${net}])) !== 0`;
  }
}
