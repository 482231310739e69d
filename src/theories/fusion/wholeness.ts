/** A heap is whole if it is made up of the query's own cells and records, with none of them cut. */
import type { Budget } from "../../logic/budget.js";
import { reachableDefinitions } from "../../logic/call-graph.js";
import { definitionOf, type FunctionSymbol } from "../../logic/symbols.js";
import { isSpatial, type Term } from "../../logic/terms.js";
import { foldTerm } from "../../logic/traversal.js";
import { FALSE } from "../../logic/values.js";

/**
 * A test of whether a formula holds on whole heaps only. A predicate does if its body does on the
 * assumption that it does, by induction over its unfoldings.
 */
export function wholenessTest(roots: readonly Term[], budget: Budget): (formula: Term) => boolean {
  const assumed = new Set(
    [...reachableDefinitions(roots)].filter(({ kind }) => kind === "predicate"),
  );

  for (;;) {
    const test = testAssuming(assumed);
    const refuted = [...assumed].filter((predicate) => !test(definitionOf(predicate).body));
    if (refuted.length === 0) return test;

    budget.check();
    for (const predicate of refuted) assumed.delete(predicate);
  }
}

function testAssuming(assumed: ReadonlySet<FunctionSymbol>): (formula: Term) => boolean {
  const memo = new Map<Term, boolean>();

  const shortcut = (term: Term): boolean | undefined => {
    if (term.kind === "call") return assumed.has(term.symbol);
    return isSpatial(term) ? undefined : term === FALSE;
  };
  return (formula) => foldTerm(formula, isWhole, memo, shortcut);
}

function isWhole(term: Term, operands: boolean[]): boolean {
  if (term.kind === "binder") return term.binder === "exists" && operands[0];
  if (term.kind !== "operation") return false;

  switch (term.operator) {
    case "emp":
    case "pto":
      return true;
    case "and":
      return operands.includes(true);
    case "or":
    case "sep":
    case "wsep":
      return !operands.includes(false);
    case "ite":
    case "index":
      return !operands.includes(false, 1);
    default:
      return false;
  }
}
