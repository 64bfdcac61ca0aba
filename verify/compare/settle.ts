/** Which way a design goes on the choices that it must keep to throughout, such as a chip's revision. */
import type { Standard } from "../../models/board.js";
import { setUpOf } from "../generate/latches.js";
import type { Bench } from "./bench.js";
import { createCopies, lastingChoices, PLAIN_COPY } from "./copies.js";

/** The keys of those on which it takes the other choice. */
export function settleChoices(bench: Bench, { board, spec }: Standard = bench.subject): string[] {
  const taken: string[] = [];
  for (const [key, { shownBy = [] }] of lastingChoices(board)) {
    const copies = [taken, [...taken, key]].map((alternatives) => ({ ...PLAIN_COPY, alternatives }));
    const [fromOurs, fromOther] = bench.compare({
      copies: createCopies({ board, spec, fitting: bench.fitting }, copies),
      strictness: {},
      powerUp: "zeros",
      setUp: setUpOf({ board, spec }),
      steps: shownBy,
      onDifference: () => false,
    });
    if (fromOther < fromOurs) taken.push(key);
  }
  return taken;
}
