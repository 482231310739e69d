/** Terms inside a sentence: in the script's spelling, and cut short where they are long. */
import { printTerm, type Notation } from "../../logic/printer.js";
import { type Term, newVariable, withOperands } from "../../logic/terms.js";

const LONGEST_QUOTATION = 160;
const ELLIPSIS = "...";

/** Some operators can be printed only with a lambda in its place. */
function isLambda(term: Term): boolean {
  return term.kind === "binder" && term.binder === "lambda";
}

/** Keeps the first subterms in reading order. A shared term is never walked as a whole tree. */
export function quote(term: Term, notation: Notation, longest = LONGEST_QUOTATION): string {
  const omissions = new Set<Term>();
  let nodesLeft = longest;

  const prune = (subterm: Term): Term => {
    if (nodesLeft-- > 0 || isLambda(subterm))
      return withOperands(subterm, subterm.operands.map(prune));

    const omission = newVariable(ELLIPSIS, subterm.sort);
    omissions.add(omission);
    return omission;
  };

  const text = printTerm(prune(term), {
    ...notation,
    variable: (variable) => (omissions.has(variable) ? ELLIPSIS : notation.variable(variable)),
  });
  return text.length <= longest ? text : `${text.slice(0, longest).trimEnd()}${ELLIPSIS}`;
}
