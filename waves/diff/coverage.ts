/** Which bits of a file some slices leave out. */
import { groupBy } from "../../base/lists.js";
import type { VcdSignal } from "../read/index.js";
import type { Slice } from "./slices.js";

/** In the order of `signals`. One that no slice touches is there whole. */
export function remainder(signals: readonly VcdSignal[], slices: readonly Slice[]): Slice[] {
  const bySignal = groupBy(slices, ({ signal }) => signal);
  return signals.flatMap((signal) => {
    const taken = (bySignal.get(signal) ?? []).sort((a, b) => a.bit - b.bit);
    const gaps: Slice[] = [];
    let next = 0;
    for (const { bit, widthBits } of [...taken, { bit: signal.widthBits, widthBits: 0 }]) {
      if (bit > next) gaps.push({ signal, bit: next, widthBits: bit - next });
      next = Math.max(next, bit + widthBits);
    }
    return gaps.reverse();
  });
}
