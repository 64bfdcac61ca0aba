/** The cells that have neither state nor delay, as generated code. A result is X only if its inputs leave it open. */
import { type BinaryOperator, type CellOf, maskOf, type Net, type UnaryOperator } from "../../netlist/ir.js";
import type { Nets } from "./nets.js";

/** A buffer with a delay is none. */
export type Gate = CellOf<"buffer" | "unary" | "binary" | "slice" | "concat" | "mux">;

/** The code for a value and for its unknown bits. */
export interface Level {
  readonly v: string;
  readonly u: string;
}

/** What a gate needs of the code around it. */
interface Context {
  readonly nets: Nets;
  level(net: Net): Level;
  name(constant: object): string;
}

const bit = (condition: string): string => `(${condition} ? 1 : 0)`;
const least = ({ v, u }: Level): string => `(${v} & ~${u})`;
const most = ({ v, u }: Level): string => `(${v} | ${u})`;
const open = (a: Level, b: Level): string => `(${a.u} | ${b.u})`;

function shift(operator: string): (a: Level, b: Level) => Level {
  return (a, b) => {
    const shifted = (bits: string): string => `(${b.v} > 30 ? 0 : ${bits} ${operator} ${b.v})`;
    return { v: shifted(a.v), u: `${b.u} === 0 ? ${shifted(a.u)} : ${most(a)} === 0 ? 0 : -1` };
  };
}

const UNARY: Readonly<Record<UnaryOperator, (a: Level, ones: number) => Level>> = {
  not: (a) => ({ v: `~${a.v}`, u: a.u }),
  any: (a) => ({ v: bit(`${a.v} !== 0`), u: bit(`${a.u} !== 0 && ${least(a)} === 0`) }),
  all: (a, ones) => ({ v: bit(`${a.v} === ${ones}`), u: bit(`${a.u} !== 0 && ${most(a)} === ${ones}`) }),
  parity: (a) => ({ v: `countOnes(${a.v})`, u: bit(`${a.u} !== 0`) }),
};

/** Arithmetic works from each operand's least and greatest value: a carry is open where the two extremes differ. */
const BINARY: Readonly<Record<BinaryOperator, (a: Level, b: Level) => Level>> = {
  and: (a, b) => ({ v: `${a.v} & ${b.v}`, u: `${open(a, b)} & ${most(a)} & ${most(b)}` }),
  or: (a, b) => ({ v: `${a.v} | ${b.v}`, u: `${open(a, b)} & ~${least(a)} & ~${least(b)}` }),
  xor: (a, b) => ({ v: `${a.v} ^ ${b.v}`, u: open(a, b) }),
  add: (a, b) => ({
    v: `${a.v} + ${b.v}`,
    u: `${open(a, b)} | (${least(a)} + ${least(b)}) ^ (${most(a)} + ${most(b)})`,
  }),
  sub: (a, b) => ({
    v: `${a.v} - ${b.v}`,
    u: `${open(a, b)} | (${least(a)} - ${most(b)}) ^ (${most(a)} - ${least(b)})`,
  }),
  mul: (a, b) => ({
    v: `Math.imul(${a.v}, ${b.v})`,
    u: `${most(a)} === 0 || ${most(b)} === 0 ? 0 : ${open(a, b)} | -${open(a, b)}`,
  }),
  shl: shift("<<"),
  shr: shift(">>"),
  eq: (a, b) => ({
    v: bit(`${a.v} === ${b.v}`),
    u: bit(`${open(a, b)} !== 0 && ((${a.v} ^ ${b.v}) & ~${open(a, b)}) === 0`),
  }),
  lt: (a, b) => ({ v: bit(`${a.v} < ${b.v}`), u: bit(`${least(a)} < ${most(b)} !== ${most(a)} < ${least(b)}`) }),
};

export function countOnes(bits: number): number {
  return bits === 0 ? 0 : 1 + countOnes(bits & (bits - 1));
}

/** The bits on which the choices that an unknown `select` may stand for do not all agree. */
function doubtfulChoice({ value, unknown }: Nets, select: Net, choices: Int32Array): number {
  const chosen = value[choices[value[select]]];
  const openBits = unknown[select];
  let doubt = 0;
  let bits = openBits;
  do {
    const choice = choices[(value[select] & ~openBits) | bits];
    doubt |= unknown[choice] | (value[choice] ^ chosen);
    bits = (bits - 1) & openBits;
  } while (bits !== openBits);
  return doubt;
}

function gateLevel(code: Context, net: Net): Level {
  const { cells } = code.nets.netlist;
  const cell = cells[net] as Gate;
  const of = (input: Net): Level => code.level(input);
  const both = (text: (half: keyof Level) => string): Level => ({ v: text("v"), u: text("u") });
  switch (cell.kind) {
    case "buffer":
      return of(cell.input);
    case "slice":
      return both((half) => `${of(cell.input)[half]} >> ${cell.lsb}`);
    case "unary":
      return UNARY[cell.operator](of(cell.input), maskOf(cells[cell.input].widthBits));
    case "binary":
      return BINARY[cell.operator](of(cell.left), of(cell.right));
    case "concat": {
      const lsbOf = (index: number): number =>
        cell.parts.slice(0, index).reduce((sum, p) => sum + cells[p].widthBits, 0);
      return both((half) => cell.parts.map((part, index) => `${of(part)[half]} << ${lsbOf(index)}`).join(" | "));
    }
    case "mux": {
      const { v, u } = of(cell.select);
      const choices = code.name(Int32Array.from(cell.choices));
      const [low, high] = cell.choices.map(of);
      const chosen = both((half) =>
        cell.choices.length === 2
          ? `(${v} === 0 ? ${low[half]} : ${high[half]})`
          : `${half.toUpperCase()}[${choices}[${v}]]`,
      );
      const doubtful = `${code.name(doubtfulChoice)}(nets, ${cell.select}, ${choices})`;
      return { v: chosen.v, u: `${u} === 0 ? ${chosen.u} : ${doubtful}` };
    }
  }
}

/** Puts the gate's level in `v` and `u`. */
export function gateCode(code: Context, net: Net): string {
  const { v, u } = gateLevel(code, net);
  const mask = maskOf(code.nets.netlist.cells[net].widthBits);
  return `v = (${v}) & ${mask}; u = (${u}) & ${mask};`;
}
