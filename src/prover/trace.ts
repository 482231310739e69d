/** Goals and lemmas as `--trace prover` shows them. */
import type { Sequent } from "../evidence/proof/proof.js";
import { heapToTerm } from "../heap/heap.js";
import { or } from "../logic/builders.js";
import { printTerm } from "../logic/printer.js";
import type { Goal } from "./goal.js";

export function showSequent({
  pure,
  atoms,
  conclusion,
}: Pick<Sequent, "pure" | "atoms" | "conclusion">): string {
  const left = heapToTerm({ existentials: [], pure, atoms });
  return `${printTerm(left)} |= ${printTerm(or(conclusion.map(heapToTerm)))}`;
}

export function showGoal({ stated, parts, conclusion }: Goal): string {
  const atoms = [...parts.values()].map(({ atom }) => atom);
  return showSequent({ pure: stated, atoms, conclusion });
}
