import { expect, test } from "vitest";
import { verifyBoard } from "../../verify/verify-board.js";
import { subjectWith, verdictOn } from "./verdicts.support.js";

test("a feature whose pin is unmapped is untested, however wrong it is", () => {
  const result = verifyBoard(subjectWith({ late: true }), { runs: 5, unmapped: ["irq_n", "chr_ce_n"] });
  expect(result.ok).toBe(true);
  expect(verdictOn(result, "IRQ")).toEqual({
    feature: "IRQ",
    status: "untested",
    remark: "irq_n is not mapped",
    differences: [],
  });
  expect(verdictOn(result, "CHR banks").remark).toBe("Left out, since the design has no such output: chr_ce_n.");
  expect(result.notes).toEqual([]);
});
