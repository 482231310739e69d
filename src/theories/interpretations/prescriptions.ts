/**
 * The meanings that assumed lemmas suggest. P(x) ⊨ B holds if P means B, and A ⊨ P(x) holds if P means
 * A. They are guesses like any other: a model is still checked against all the lemmas.
 */
import type { Assumption } from "../../evidence/proof/proof.js";
import { and, exists, or } from "../../logic/builders.js";
import { entryOf } from "../../logic/containers.js";
import { isAbstractCall } from "../../logic/heap.js";
import { instantiate, pairUp, substitute } from "../../logic/substitution.js";
import type { AbstractPredicate, Definition } from "../../logic/symbols.js";
import { isNil, newVariable, type Term, withOperands } from "../../logic/terms.js";
import { foldTerm, freeVariables, subterms } from "../../logic/traversal.js";
import type { Meaning } from "./meanings.js";

export type Meanings = ReadonlyMap<AbstractPredicate, Meaning>;
export type Prescriptions = ReadonlyMap<AbstractPredicate, Definition>;

/** The calls that a model's definition may have, once the abstract ones are replaced. */
const ALLOWED_CALLS = new Set(["abstract", "constructor", "selector", "tester"]);

/** For these predicates, all that their lemmas conclude. For any other, all that lemmas build it from. */
export function prescriptionsOf(
  assumptions: readonly Assumption[],
  predicates: readonly AbstractPredicate[],
): Prescriptions {
  const prescriptions = new Map<AbstractPredicate, Definition>();
  const built = abstractPredicatesIn(
    assumptions.map(({ right }) => right).filter((right) => isAbstractCall(right)),
  );
  const reached = new Set([...predicates, ...built]);

  for (const predicate of reached) {
    const parameters = predicate.domain.map((sort) => newVariable("operand", sort));
    const bodiesOf = (head: "left" | "right"): Term[] =>
      assumptions.flatMap((lemma) => bodyOf(lemma, head, predicate, parameters) ?? []);

    const [upper, lower] = [bodiesOf("left"), bodiesOf("right")];
    if (upper.length + lower.length === 0) continue;

    const body = upper.length > 0 ? and(upper) : or(lower);
    prescriptions.set(predicate, { parameters, body });
    for (const other of abstractPredicatesIn([body])) reached.add(other);
  }
  return prescriptions;
}

/** The other side of a lemma, if its head is the predicate at distinct variables. */
function bodyOf(
  lemma: Assumption,
  side: "left" | "right",
  predicate: AbstractPredicate,
  parameters: readonly Term[],
): Term | undefined {
  const [head, body] = [lemma[side], side === "left" ? lemma.right : lemma.left];
  if (!isAbstractCall(head) || head.symbol !== predicate) return undefined;

  const operands = head.operands.flatMap((term) => lemma.variables.filter((one) => one === term));
  const others = [...freeVariables([body])].filter((one) => !isNil(one) && !operands.includes(one));
  const isAllowed = (term: Term): boolean =>
    term.kind !== "call" || (ALLOWED_CALLS.has(term.symbol.kind) && term.symbol !== predicate);

  const isUsable =
    new Set(operands).size === parameters.length &&
    others.every((one) => side === "right" && lemma.variables.includes(one)) &&
    subterms([body]).every(isAllowed);
  return isUsable ? substitute(exists(others, body), pairUp(operands, parameters)) : undefined;
}

/** A predicate with no prescription gets its `simple` meaning, and so does one that closes a cycle. */
export function meaningsUnder(
  prescriptions: Prescriptions,
  predicates: readonly AbstractPredicate[],
  simple: (predicate: AbstractPredicate) => Meaning,
): Meanings {
  const meanings = new Map<AbstractPredicate, Meaning>();
  const started = new Set<AbstractPredicate>();

  const meaningOf = (predicate: AbstractPredicate): Meaning => {
    const prescribed = started.has(predicate) ? undefined : prescriptions.get(predicate);
    if (prescribed === undefined) return entryOf(meanings, predicate, () => simple(predicate));

    started.add(predicate);
    const { parameters, body } = prescribed;
    const parts = new Map(abstractPredicatesIn([body]).map((one) => [one, meaningOf(one)]));
    const composed = (choose: (part: Meaning) => Definition): Definition => ({
      parameters,
      body: foldTerm<Term>(body, (term, operands) => {
        if (!isAbstractCall(term)) return withOperands(term, operands);
        return instantiate(choose(parts.get(term.symbol) as Meaning), operands);
      }),
    });

    return entryOf(meanings, predicate, () => ({
      open: composed(({ open }) => open),
      closedBy: (model) => composed((part) => part.closedBy(model)),
    }));
  };

  for (const predicate of [...predicates, ...prescriptions.keys()]) meaningOf(predicate);
  return meanings;
}

export function abstractPredicatesIn(formulas: readonly Term[]): AbstractPredicate[] {
  const calls = subterms(formulas).filter(isAbstractCall);
  return [...new Set(calls.map(({ symbol }) => symbol))];
}
