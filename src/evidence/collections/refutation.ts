/**
 * Refutes a formula over bags and sets by a consequence that has none. Collections become values of
 * new sorts, and their operators uninterpreted functions. Then true laws are added: what an atom says
 * of all elements is stated of the named ones, and what it says of some element of a new one. So every
 * model of the query extends to one of the result. No bound on the size of models is needed.
 */
import type { Budget } from "../../logic/budget.js";
import { and, atMost, forall, implies, not, scale, sum } from "../../logic/builders.js";
import { nonPositiveSubterms } from "../../logic/polarity.js";
import type { Query } from "../../logic/query.js";
import { hasCollections, isOperation, isSpatial } from "../../logic/terms.js";
import { type Term, type Variable } from "../../logic/terms.js";
import { freeAmong, subterms, variablesBoundIn } from "../../logic/traversal.js";
import { ZERO } from "../../logic/values.js";
import type { Decider } from "../../logic/verdict.js";
import { skolemised } from "../boolean/conjuncts.js";
import { type Inequality, InequalitySearch, type Remainder } from "../guesses/inequalities.js";
import { axiomsAbout, isEmpty } from "./axioms.js";
import { RELATIONAL } from "./counts.js";
import { Translation } from "./translation.js";

const NONLINEAR = ["bag.setof", "bag.to_set", "bag.difference_remove"];

export async function refuteByLaws(
  query: Query,
  decide: Decider,
  budget: Budget,
): Promise<boolean> {
  if (query.assertions.some(isSpatial) || !query.assertions.some(hasCollections)) return false;

  const { consequences, remainders } = consequencesOf(query, budget);
  const search = new InequalitySearch(remainders, decide, budget);

  for (;;) {
    budget.check();
    const verdict = await decide(consequences, budget);
    if (verdict.answer !== "sat" || remainders.length === 0) return verdict.answer === "unsat";

    const guess = await search.against(await verdict.model(budget));
    if (guess === undefined) return false;

    const lemma = await summed(remainders[guess.remainder], guess, decide, budget);
    if (lemma === undefined) return false;
    consequences.push(lemma);
  }
}

/** If Σ wᵢ · countᵢ(e) ≥ 0 for every element e of the remainder, then Σ wᵢ · remainderᵢ ≥ 0. */
async function summed(
  { sizes, conditions, counts, facts }: Remainder,
  { guards, weights }: Inequality,
  decide: Decider,
  budget: Budget,
): Promise<Term | undefined> {
  const guard = and(guards.map((position) => conditions[position]));
  const holdsOf = (terms: readonly Term[]): Term => {
    return atMost(ZERO, sum(terms.map((term, position) => scale(weights[position], term))));
  };

  const { answer } = await decide([...facts, guard, not(holdsOf(counts))], budget);
  return answer === "unsat" ? implies(guard, holdsOf(sizes)) : undefined;
}

function consequencesOf(
  { assertions }: Query,
  budget: Budget,
): { consequences: Term[]; remainders: Remainder[] } {
  const written = skolemised(assertions, budget);
  const terms = subterms(written, hasCollections).filter(hasCollections);

  const bound = new Set(variablesBoundIn(terms));
  const memo = new Map<Term, ReadonlySet<Variable>>();
  const boundIn = (term: Term): Variable[] => [...freeAmong(term, (it) => bound.has(it), memo)];

  const axioms = terms.flatMap((term) => axiomsAbout(term).map((it) => forall(boundIn(term), it)));
  const formulas = [...written, ...axioms];
  const isQuantified = subterms(formulas, hasCollections).some(needsQuantifiedLaws);

  // Where sizes are not linear in the counts, it helps to name a member. These are not asserted.
  const splits = terms.flatMap((term) => {
    const isCounted =
      isQuantified && (isOperation(term, "set.card") || isOperation(term, "bag.card"));
    const isSplit = isCounted || NONLINEAR.some((operator) => isOperation(term, operator));
    return isSplit ? not(isEmpty(term.operands.at(-1)!)) : [];
  });

  const failing = nonPositiveSubterms(and([...formulas, ...splits]));
  const relevance = {
    hasBoundVariable: (term: Term) => bound.size > 0 && boundIn(term).length > 0,
    mayFail: (formula: Term) => failing.has(formula),
  };
  const translation = new Translation([...formulas, ...splits], relevance, budget);

  const laws = [...translation.laws.values()];
  const remainders = laws.flatMap((it) => it.tallies());
  const consequences = [
    ...formulas.map((formula) => translation.of(formula)),
    ...translation.facts,
    ...laws.flatMap((it) => [...it.instances(), ...(isQuantified ? it.quantified() : [])]),
    ...remainders.flatMap(({ definitions }) => definitions),
  ];
  return { consequences, remainders };
}

function needsQuantifiedLaws(term: Term): boolean {
  if (term.kind === "binder") return term.binder !== "lambda";
  return term.kind === "operation" && RELATIONAL.has(term.operator);
}
