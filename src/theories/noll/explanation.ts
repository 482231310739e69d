/** Why an entailment fails, in a sentence for the user. */
import type { Term } from "../../logic/terms.js";
import { newPrinter } from "./notation.js";

export const PURE_PART_FAILS = "the pure part of the right side does not follow from the left";

export function explainMismatch(kind: "unmatched" | "left-over", atom: Term): string {
  const text = newPrinter([atom])(atom);
  if (kind === "unmatched") return `nothing on the left is sure to make up ${text}`;
  return `the right side does not cover ${text}`;
}
