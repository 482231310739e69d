/** Where cvc5's operators on sets and bags are best not printed as they are. */
import { areIdentical } from "../logic/intern-table.js";
import { type Notation, printApplication, printSort } from "../logic/printer.js";
import type { Operation, Term } from "../logic/terms.js";

export function printForCvc5(
  term: Operation,
  operands: readonly string[],
  notation: Notation,
): string | undefined {
  const [family, name] = term.operator.split(".");
  const first = functionName(term.operands[0], notation);
  const shown = first === undefined ? operands : operands.with(0, first);

  // Versions before 1.2.1 have no quantifiers over members.
  if (name === "all" || name === "some") {
    const kept = printApplication(`${family}.filter`, shown);
    const empty = `(as ${family}.empty ${printSort(term.operands[1].sort, notation)})`;
    return name === "all" ? `(= ${kept} ${operands[1]})` : `(distinct ${kept} ${empty})`;
  }

  const isPlain = first !== undefined && term.indices.length === 0 && name !== "comprehension";
  return isPlain ? printApplication(term.operator, shown) : undefined;
}

/** `(lambda (x) (f x))` is `f`. cvc5 would define a second function, by a quantifier. */
function functionName(term: Term | undefined, notation: Notation): string | undefined {
  if (term?.kind !== "binder") return undefined;

  const [body] = term.operands;
  const isCall = body.kind === "call" && body.symbol.kind === "declared";
  return isCall && areIdentical(body.operands, term.variables)
    ? notation.functionSymbol(body.symbol)
    : undefined;
}
