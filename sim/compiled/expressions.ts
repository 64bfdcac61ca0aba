/**
 * Values as functions of the state at the start of a piece of generated code. Equal expressions are one object, and
 * each is simplified as it is made, so a pin whose level is known folds away all the logic that it switches off.
 */
import { type BinaryOperator, maskOf } from "../../netlist/ir.js";

export type Operator =
  | BinaryOperator
  | "constant"
  /** JavaScript text from outside, such as a parameter's name. */
  | "argument"
  /** The state's slot `value`. */
  | "load"
  /** The word of memory `value` at the operand. */
  | "word"
  | "not"
  | "parity"
  /** From bit `value` up. */
  | "slice"
  /** Operands from the least significant up. */
  | "concat"
  /** The select, then the choices. */
  | "mux";

export interface Expr {
  /** Larger than the id of every operand. */
  readonly id: number;
  readonly op: Operator;
  readonly widthBits: number;
  readonly operands: readonly Expr[];
  readonly value: number;
  readonly text: string;
}

const FOLD: Record<BinaryOperator, (a: number, b: number) => number> = {
  and: (a, b) => a & b,
  or: (a, b) => a | b,
  xor: (a, b) => a ^ b,
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: Math.imul,
  shl: (a, b) => (b < 31 ? a << b : 0),
  shr: (a, b) => (b < 31 ? a >> b : 0),
  eq: (a, b) => Number(a === b),
  lt: (a, b) => Number(a < b),
};

export function isConstant(expr: Expr, value?: number): boolean {
  return expr.op === "constant" && (value === undefined || expr.value === value);
}

/** Multiplexers over stored values are merged up to this many select bits, and become one indexed load. */
const MAX_TABLE_BITS = 6;

export class Expressions {
  private readonly known = new Map<string, Expr>();

  constant(value: number, widthBits: number): Expr {
    return this.make("constant", widthBits, [], value & maskOf(widthBits));
  }

  argument(text: string, widthBits: number): Expr {
    return this.make("argument", widthBits, [], 0, text);
  }

  load(slot: number, widthBits: number): Expr {
    return this.make("load", widthBits, [], slot);
  }

  word(memory: number, address: Expr, widthBits: number): Expr {
    return this.make("word", widthBits, [address], memory);
  }

  not(a: Expr): Expr {
    if (isConstant(a)) return this.constant(~a.value, a.widthBits);
    return a.op === "not" ? a.operands[0] : this.make("not", a.widthBits, [a]);
  }

  parity(a: Expr): Expr {
    if (a.widthBits === 1) return a;
    if (isConstant(a)) return this.constant(a.value.toString(2).replaceAll("0", "").length, 1);
    return this.make("parity", 1, [a]);
  }

  and(a: Expr, b: Expr): Expr {
    return this.binary("and", a, b);
  }

  or(a: Expr, b: Expr): Expr {
    return this.binary("or", a, b);
  }

  equals(a: Expr, value: number): Expr {
    return this.binary("eq", a, this.constant(value, a.widthBits));
  }

  binary(op: BinaryOperator, a: Expr, b: Expr): Expr {
    const widthBits = op === "eq" || op === "lt" ? 1 : a.widthBits;
    if (isConstant(a) && isConstant(b)) return this.constant(FOLD[op](a.value, b.value), widthBits);
    if (isConstant(a) && op !== "sub" && op !== "lt" && op !== "shl" && op !== "shr") return this.binary(op, b, a);
    return this.simplify(op, a, b) ?? this.make(op, widthBits, [a, b]);
  }

  slice(a: Expr, lsb: number, widthBits: number): Expr {
    if (widthBits === a.widthBits) return a;
    if (isConstant(a)) return this.constant(a.value >> lsb, widthBits);
    if (a.op === "slice") return this.slice(a.operands[0], a.value + lsb, widthBits);
    if (a.op === "not") return this.not(this.slice(a.operands[0], lsb, widthBits));
    if (a.op !== "concat") return this.make("slice", widthBits, [a], lsb);
    const parts: Expr[] = [];
    let offset = 0;
    for (const part of a.operands) {
      const from = Math.max(lsb - offset, 0);
      const to = Math.min(lsb + widthBits - offset, part.widthBits);
      if (from < to) parts.push(this.slice(part, from, to - from));
      offset += part.widthBits;
    }
    return this.concat(parts);
  }

  concat(parts: readonly Expr[]): Expr {
    const joined: Expr[] = [];
    for (const part of parts.flatMap((part) => (part.op === "concat" ? part.operands : [part]))) {
      const both = joined.length > 0 ? this.join(joined[joined.length - 1], part) : undefined;
      if (both) joined[joined.length - 1] = both;
      else joined.push(part);
    }
    const widthBits = joined.reduce((sum, part) => sum + part.widthBits, 0);
    return joined.length === 1 ? joined[0] : this.make("concat", widthBits, joined);
  }

  /** `a` with its highest bits replaced by `bits`, which are given from the highest down. */
  withTopBits(a: Expr, bits: readonly number[]): Expr {
    if (bits.length === 0) return a;
    const top = bits.toReversed().map((bit) => this.constant(bit, 1));
    return this.concat([this.slice(a, 0, a.widthBits - bits.length), ...top]);
  }

  /** `when ? ifSet : ifClear`. */
  choose(when: Expr, ifSet: Expr, ifClear: Expr): Expr {
    return this.mux(when, [ifClear, ifSet]);
  }

  mux(select: Expr, given: readonly Expr[]): Expr {
    if (isConstant(select)) return given[select.value];
    const choices = given.map((choice, index) =>
      choice.op === "mux" && choice.operands[0] === select ? choice.operands[index + 1] : choice,
    );
    const [first] = choices;
    if (choices.every((choice) => choice === first)) return first;
    if (select.op === "not") return this.mux(select.operands[0], choices.toReversed());
    if (select.op === "concat" && select.operands.some((part) => isConstant(part))) return this.narrow(select, choices);
    if (choices.length === 2 && first.widthBits === 1 && choices.every((choice) => isConstant(choice))) {
      return first.value === 0 ? select : this.not(select);
    }
    return this.asTable(select, choices) ?? this.make("mux", first.widthBits, [select, ...choices]);
  }

  private make(op: Operator, widthBits: number, operands: readonly Expr[], value = 0, text = ""): Expr {
    let key = `${op} ${widthBits} ${value}${text}`;
    for (const operand of operands) key += ` ${operand.id}`;
    let expr = this.known.get(key);
    if (!expr) {
      expr = { id: this.known.size, op, widthBits, operands, value, text };
      this.known.set(key, expr);
    }
    return expr;
  }

  private simplify(op: BinaryOperator, a: Expr, b: Expr): Expr | undefined {
    const ones = maskOf(a.widthBits);
    const opposite = (a.op === "not" && a.operands[0] === b) || (b.op === "not" && b.operands[0] === a);
    switch (op) {
      case "and":
        if (isConstant(b, 0) || opposite) return this.constant(0, a.widthBits);
        return isConstant(b, ones) || a === b ? a : undefined;
      case "or":
        if (isConstant(b, ones) || opposite) return this.constant(ones, a.widthBits);
        return isConstant(b, 0) || a === b ? a : undefined;
      case "xor":
        if (a === b) return this.constant(0, a.widthBits);
        if (isConstant(b, ones)) return this.not(a);
        return isConstant(b, 0) ? a : undefined;
      case "mul":
        return isConstant(b, 0) ? b : undefined;
      case "eq":
        if (a === b) return this.constant(1, 1);
        return isConstant(b) ? this.compare(a, b.value) : undefined;
      case "lt":
        return isConstant(b, 0) || a === b ? this.constant(0, 1) : undefined;
      default:
        return isConstant(b, 0) ? a : undefined;
    }
  }

  /** A comparison with a constant, where part of the other side is known: an address rebuilt from /ROMSEL, say. */
  private compare(a: Expr, value: number): Expr | undefined {
    if (a.widthBits === 1) return value ? a : this.not(a);
    if (a.op === "not") return this.equals(a.operands[0], ~value);
    if (a.op !== "concat") return undefined;
    let all = this.constant(1, 1);
    let offset = 0;
    for (const part of a.operands) {
      all = this.and(all, this.equals(part, value >> offset));
      offset += part.widthBits;
    }
    return all;
  }

  /** Two neighbours in a concatenation as one expression, if they are. */
  private join(low: Expr, high: Expr): Expr | undefined {
    const widthBits = low.widthBits + high.widthBits;
    if (isConstant(low) && isConstant(high)) return this.constant(low.value | (high.value << low.widthBits), widthBits);
    const adjacent =
      low.op === "slice" &&
      high.op === "slice" &&
      low.operands[0] === high.operands[0] &&
      high.value === low.value + low.widthBits;
    return adjacent ? this.slice(low.operands[0], low.value, widthBits) : undefined;
  }

  /** Drops the choices that the known bits of a select rule out. */
  private narrow(select: Expr, choices: readonly Expr[]): Expr {
    let [knownMask, knownValue, offset] = [0, 0, 0];
    for (const part of select.operands) {
      if (isConstant(part)) {
        knownMask |= maskOf(part.widthBits) << offset;
        knownValue |= part.value << offset;
      }
      offset += part.widthBits;
    }
    return this.mux(
      this.concat(select.operands.filter((part) => !isConstant(part))),
      choices.filter((_, index) => (index & knownMask) === knownValue),
    );
  }

  /** Gathers a tree or a `case` chain of multiplexers over stored values into one wide multiplexer. */
  private asTable(select: Expr, choices: readonly Expr[]): Expr | undefined {
    const [first] = choices;
    const stored = (expr: Expr): boolean => expr.op === "load";
    const alike = (op: Operator): boolean =>
      choices.every((choice) => choice.op === op && choice.value === first.value);

    if (choices.length > 2 && alike("slice")) {
      const whole = choices.map((choice) => choice.operands[0]);
      if (whole.every((expr) => stored(expr) && expr.widthBits === whole[0].widthBits)) {
        return this.slice(this.mux(select, whole), first.value, first.widthBits);
      }
    }
    if (alike("mux")) {
      const inner = first.operands[0];
      const leaves = choices.flatMap((choice) => choice.operands.slice(1));
      const fits = inner.widthBits + select.widthBits <= MAX_TABLE_BITS;
      if (fits && choices.every((choice) => choice.operands[0] === inner) && leaves.every(stored)) {
        return this.mux(this.concat([inner, select]), leaves);
      }
    }
    if (select.op === "eq" && isConstant(select.operands[1]) && select.operands[0].widthBits <= MAX_TABLE_BITS) {
      return this.asCase(select.operands[0], this.make("mux", first.widthBits, [select, ...choices]));
    }
    return undefined;
  }

  /** `key == 1 ? a : key == 2 ? b : ...` as `[.., a, b, ..][key]`, once the chain names a stored value for each key. */
  private asCase(key: Expr, chain: Expr): Expr | undefined {
    const cases = new Map<number, Expr>();
    let rest = chain;
    while (rest.op === "mux") {
      const [test, otherwise, hit] = rest.operands;
      if (test.op !== "eq" || test.operands[0] !== key || !isConstant(test.operands[1])) break;
      if (!cases.has(test.operands[1].value)) cases.set(test.operands[1].value, hit);
      rest = otherwise;
    }
    const table = Array.from({ length: 2 ** key.widthBits }, (_, index) => cases.get(index) ?? rest);
    const complete = cases.size >= table.length - 1 && table.every((expr) => expr.op === "load");
    return complete ? this.mux(key, table) : undefined;
  }
}
