/** Goals and lemmas as `--trace prover` shows them. */
import type { Sequent } from "../evidence/proof/proof.js";
import { heapToTerm } from "../heap/heap.js";
import { or } from "../logic/builders.js";
import { entryOf } from "../logic/containers.js";
import { type Notation, PLAIN_NOTATION, printTerm } from "../logic/printer.js";
import { printSymbol } from "../logic/s-expression.js";
import type { Variable } from "../logic/terms.js";
import type { Goal } from "./goal.js";

export function showSequent({
  pure,
  atoms,
  conclusion,
}: Pick<Sequent, "pure" | "atoms" | "conclusion">): string {
  const left = heapToTerm({ existentials: [], pure, atoms });
  const notation = numberingNotation();
  return [left, or(conclusion.map(heapToTerm))]
    .map((side) => printTerm(side, notation))
    .join(" |= ");
}

/** Unfolding makes many variables of one name. All but the first get a number. */
function numberingNotation(): Notation {
  const namesakes = new Map<string, Variable[]>();

  const variable = (one: Variable): string => {
    const others = entryOf(namesakes, one.name, () => []);
    if (!others.includes(one)) others.push(one);

    const position = others.indexOf(one);
    return printSymbol(position === 0 ? one.name : `${one.name}!${position}`);
  };
  return { ...PLAIN_NOTATION, variable };
}

export function showGoal({ stated, parts, conclusion }: Goal): string {
  const atoms = [...parts.values()].map(({ atom }) => atom);
  return showSequent({ pure: stated, atoms, conclusion });
}
