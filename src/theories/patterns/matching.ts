/** Equations between terms with constructors, taken apart into equations between their fields. */
import { and, equal } from "../../logic/builders.js";
import { access, isBuiltBy, reduceAccess } from "../../logic/datatypes.js";
import { substitute } from "../../logic/substitution.js";
import type { Constructor } from "../../logic/symbols.js";
import { isConstruction, type Term, type Variable } from "../../logic/terms.js";
import { foldTerm } from "../../logic/traversal.js";
import { FALSE, TRUE } from "../../logic/values.js";

/**
 * ∃holes. condition ∧ each pair is equal, without the quantifier. Precondition: each hole is the
 * first term of a pair, or stands under nothing but constructors in one.
 */
export function matchTerms(
  pairs: readonly (readonly [Term, Term])[],
  holes: readonly Variable[] = [],
  condition: Term = TRUE,
): Term {
  const bindings = new Map<Variable, Term>();
  const conditions = [condition];
  const pending = [...pairs];
  const seen = new Set<string>();

  for (const [pattern, subject] of pending) {
    if (pattern.sort !== subject.sort) return FALSE;
    if (seen.has(`${pattern.id} ${subject.id}`)) continue;
    seen.add(`${pattern.id} ${subject.id}`);

    if (pattern.kind === "variable" && holes.includes(pattern) && !bindings.has(pattern)) {
      bindings.set(pattern, subject);
      continue;
    }

    const constructor = constructorWithFields(pattern) ?? constructorWithFields(subject);
    if (constructor === undefined) {
      conditions.push(equal(pattern, subject));
      continue;
    }

    const tests = [pattern, subject].map((side) => isBuiltBy(constructor, side));
    if (tests.includes(FALSE)) return FALSE;

    conditions.push(and(tests));
    for (const selector of constructor.selectors) {
      pending.push([access(selector, pattern), access(selector, subject)]);
    }
  }

  const instance = substitute(and(conditions), bindings);
  return foldTerm<Term>(instance, reduceAccess);
}

function constructorWithFields(term: Term): Constructor | undefined {
  return isConstruction(term) && term.operands.length > 0 ? term.symbol : undefined;
}
