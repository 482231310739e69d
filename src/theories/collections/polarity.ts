/** Where a formula stands: whether its truth, its falsity or either can help an assertion. */
import type { Budget } from "../../logic/budget.js";
import { not } from "../../logic/builders.js";
import { entryOf } from "../../logic/containers.js";
import { Feature, hasFeature } from "../../logic/features.js";
import { descend, type Recursion, unwind } from "../../logic/recursion.js";
import { openBinder } from "../../logic/substitution.js";
import { isOperation, type Term, withOperands } from "../../logic/terms.js";
import { subterms } from "../../logic/traversal.js";
import { COLLECTIONS } from "./vocabulary.js";

export const POSITIVE = 1;
export const NEGATIVE = 2;
const BOTH = POSITIVE | NEGATIVE;

function polarityOfOperand(term: Term, position: number, polarity: number): number {
  if (term.kind !== "operation" || polarity === BOTH) return BOTH;

  switch (term.operator) {
    case "and":
    case "or":
      return polarity;
    case "not":
      return BOTH ^ polarity;
    case "=>":
      return position === 0 ? BOTH ^ polarity : polarity;
    case "ite":
      return position === 0 ? BOTH : polarity;
    default:
      return BOTH;
  }
}

/** For each subterm that mentions a collection, the polarities of all its occurrences, as bits. */
export function polaritiesIn(formulas: readonly Term[]): Map<Term, number> {
  const polarities = new Map(formulas.map((formula) => [formula, POSITIVE]));

  for (const term of subterms(formulas, (node) => hasFeature(node, COLLECTIONS)).reverse()) {
    const own = polarities.get(term) ?? BOTH;
    term.operands.forEach((operand, position) => {
      const known = polarities.get(operand) ?? 0;
      polarities.set(operand, known | polarityOfOperand(term, position, own));
    });
  }
  return polarities;
}

/** The operands of a formula that is a conjunction, however it is written. */
function conjoined(formula: Term): readonly Term[] | undefined {
  if (isOperation(formula, "and")) return formula.operands;
  if (!isOperation(formula, "not")) return undefined;

  const [negated] = formula.operands;
  if (isOperation(negated, "not")) return negated.operands;
  if (isOperation(negated, "or")) return negated.operands.map(not);
  return isOperation(negated, "=>") ? [negated.operands[0], not(negated.operands[1])] : undefined;
}

/** The conjuncts, found through negations too. */
export function factsOf(formulas: readonly Term[]): Term[] {
  const facts: Term[] = [];
  const seen = new Set<Term>();
  const pending = [...formulas].reverse();

  for (let formula = pending.pop(); formula !== undefined; formula = pending.pop()) {
    if (seen.has(formula)) continue;
    seen.add(formula);

    const parts = conjoined(formula);
    if (parts === undefined) facts.push(formula);
    else for (const part of [...parts].reverse()) pending.push(part);
  }
  return facts;
}

/** The disjuncts, found through negations too. */
export function alternativesOf(formula: Term): Term[] {
  return factsOf([not(formula)]).map(not);
}

/** Turns the variables of existential quantifiers under no universal one into constants. */
export function skolemise(assertions: readonly Term[], budget: Budget): Term[] {
  const memos = new Map<number, Map<Term, Term>>();

  function* visit(term: Term, polarity: number): Recursion<Term> {
    if (polarity === BOTH || !hasFeature(term, Feature.quantifier)) return term;
    budget.tick();

    const memo = entryOf(memos, polarity, () => new Map<Term, Term>());
    const result = memo.get(term) ?? (yield* descend(open(term, polarity)));
    memo.set(term, result);
    return result;
  }

  function* open(term: Term, polarity: number): Recursion<Term> {
    if (term.kind === "binder") {
      const isExistential = term.binder === (polarity === POSITIVE ? "exists" : "forall");
      return isExistential ? yield* descend(visit(openBinder(term).body, polarity)) : term;
    }

    const operands: Term[] = [];
    for (const [position, operand] of term.operands.entries()) {
      operands.push(yield* descend(visit(operand, polarityOfOperand(term, position, polarity))));
    }
    return withOperands(term, operands);
  }

  return assertions.map((assertion) => unwind(visit(assertion, POSITIVE)));
}
