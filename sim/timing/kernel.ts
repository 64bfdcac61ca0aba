/** The engine's inner loop, generated for one netlist, so that each net's place, readers and delays are constants. */
import { chunks } from "../../base/lists.js";
import type { Net } from "../../netlist/ir.js";
import { Code, type Element, type Merged } from "./code.js";
import { countOnes, gateCode } from "./gates.js";
import type { Fanout, Nets } from "./nets.js";
import { fanoutOf, NONE_MERGED, type Word } from "./wiring.js";

/** One test passes over this many parts, if none of them is waiting. */
const RUN_BITS = 8;

export interface Kernel {
  /** It runs only while `Nets` has this fan-out. */
  readonly fanout: Fanout;
  /** Runs the logic and the timed elements once, as far as they are waiting, and leaves the storage alone. */
  runUnclocked(): void;
  /** Applies what is committed, and follows all changes until the present instant has settled. */
  settle(): void;
  /** Runs every event up to and including `timePs`. */
  runTo(timePs: number): void;
}

/** What the kernel leaves to the engine. */
export interface Supervisor {
  /** From this round of one instant on, `isStuck` is asked after each. */
  readonly suspectRound: number;
  /** An event that has come further than this round a loop is not applied, and its net is stopped. */
  readonly maxDepth: number;
  isStuck(round: number): boolean;
  stop(net: Net, mask: number): void;
  onSettled?: () => void;
}

/** A function that runs those of a word's parts whose bits are set in `w`. Logic may wake what comes after it. */
function wordFunction(code: Code, { index, group, parts }: Word, merged: Merged): string {
  const partCode = (part: Net | Element): string => {
    if (typeof part !== "number") return part.code(code);
    const gates = [part, ...(merged.companions.get(part) ?? [])];
    return gates.map((gate) => `${gateCode(code, gate)} ${code.set(gate)}`).join("\n");
  };
  code.runningWord = group === "logic" ? index : -1;
  const steps = parts.map((part, bit) => {
    return typeof part === "number" && merged.gates.has(part)
      ? ""
      : `if ((w & ${1 << bit}) !== 0) { ${partCode(part)} }`;
  });
  const runs = chunks(steps, RUN_BITS).map(
    (run, at) => `if ((w & ${(2 ** RUN_BITS - 1) << (at * RUN_BITS)}) !== 0) { ${run.join("\n")} }`,
  );
  const flags = merged === NONE_MERGED ? "{ listener, starting } = nets" : "starting = false";
  const [body, clear] = [runs.join("\n"), `W[${index}] = 0;`];
  return `function ${group}${index}(w) {
    const { nowPs } = queue, ${flags};
    let v = 0, u = 0;
    ${group === "logic" ? `${body} ${clear}` : `${clear} ${body}`}
  }`;
}

/** Calls the functions of those of a group's words in which something is waiting. */
function groupCode(words: readonly Word[], group: Word["group"]): string {
  const calls = words
    .filter((word) => word.group === group)
    .map(({ index, parts }) => {
      const idle = `W[${words.length + index}]`;
      const hasIdleInputs = parts.some((part) => typeof part !== "number" && part.idleInputs);
      const woken = hasIdleInputs ? `W[${index}] | (${idle} & sensitive[${index}]); ${idle} = 0` : `W[${index}]`;
      return `w = ${woken}; if (w !== 0) ${group}${index}(w);`;
    });
  return calls.join("\n");
}

/** Only a write to a small memory wakes logic without a commit. */
function logicWaits({ cells }: Nets, words: readonly Word[]): string {
  const reads = ({ group, parts }: Word): boolean =>
    group === "logic" &&
    parts.some((part) => typeof part !== "number" && part.inputs.some((net) => cells[net].kind === "write"));
  return [...words.filter(reads).map(({ index }) => `W[${index}] !== 0`), "false"].join(" || ");
}

/**
 * The whole loop is one function, since calls would cost as much as the work between them. It takes what it uses into
 * variables, because within a loop the JIT would not see that those of the closure are constant.
 */
function loopFunction(nets: Nets, words: readonly Word[], { suspectRound, maxDepth }: Supervisor): string {
  return `function run(settleFirst) {
    const { V, U, W, sensitive, committed, queue, nets, supervisor } = shared, untilPs = limit[0];
    for (let settling = settleFirst; ; settling = true) {
      if (settling === true) {
        for (let round = 0, w = 0; ; round++) {
          const { committedLength } = nets;
          for (let at = 0; at < committedLength; at += 3) nets.set(committed[at], committed[at + 1], committed[at + 2]);
          nets.committedLength = 0;
          ${groupCode(words, "logic")}
          // At power-up, storage must not act on the outputs of delays that have yet to take their levels.
          if (nets.starting === true) runTimed();
          if (nets.committedLength === 0) {
            ${groupCode(words, "storage")}
            nets.clocked = true;
            if (nets.committedLength === 0 && !(${logicWaits(nets, words)})) {
              ${groupCode(words, "timed")}
              if (nets.committedLength === 0) break;
            }
          }
          if (round >= ${suspectRound} && supervisor.isStuck(round)) break;
        }
        nets.depth = 0;
        if (supervisor.onSettled !== undefined && !nets.lookingAhead) supervisor.onSettled();
      }
      if (!queue.hasEventBy(untilPs)) return;
      const nowPs = queue.nextPs;
      queue.nowPs = nowPs;
      do {
        const { target, mask, value, unknown, depth } = queue.take();
        if (depth > nets.depth) nets.depth = depth;
        if (target < 0) nets.alarms[~target]();
        else if (depth > ${maxDepth}) supervisor.stop(target, mask);
        else nets.set(target, (V[target] & ~mask) | (value & mask), (U[target] & ~mask) | (unknown & mask));
      } while (queue.hasEventBy(nowPs));
    }
  }`;
}

/**
 * With `NONE_MERGED`, the kernel can start the engine, and tells the listener of each change in the order of the parts.
 * With merged gates it does neither, and is faster.
 */
export function compileKernel(nets: Nets, words: readonly Word[], merged: Merged, supervisor: Supervisor): Kernel {
  const fanout = fanoutOf(nets.netlist, words, merged);
  const code = new Code(nets, fanout, merged, merged === NONE_MERGED);
  const { value: V, unknown: U, waiting: W, seen, seenUnknown, changedAtPs, sensitive, committed, queue } = nets;
  // These arrays lie in one buffer, and one base address for all of them makes the machine code shorter.
  const starts: Record<string, Int32Array> = { V, U, seen, seenUnknown };
  const ints = new Int32Array(V.buffer);
  const parts = words
    .map((word) => wordFunction(code, word, merged))
    .join("\n")
    .replace(
      /\b(V|U|seen|seenUnknown)\[(\d+)\]/g,
      (_, array, net) => `ints[${starts[array].byteOffset / 4 + Number(net)}]`,
    );
  const source = `"use strict";
    ${[...code.constants.values()].map((name, at) => `const ${name} = constants[${at}];`).join("\n")}
    ${parts}
    ${loopFunction(nets, words, supervisor)}
    function runTimed() { let w = 0; ${groupCode(words, "timed")} }
    return {
      runUnclocked() { let w = 0; ${groupCode(words, "logic")} runTimed(); },
      settle() { limit[0] = -Infinity; run(true); },
      runTo(timePs) { limit[0] = timePs; run(false); },
    };`;
  // As an argument, a time would be boxed.
  const limit = new Float64Array(new ArrayBuffer(8));
  const shared = { V, U, W, ints, changedAtPs, sensitive, committed, queue, nets, supervisor, limit, countOnes };
  const link = new Function("shared", "constants", ...Object.keys(shared), source);
  return { ...link(shared, [...code.constants.keys()], ...Object.values(shared)), fanout };
}
