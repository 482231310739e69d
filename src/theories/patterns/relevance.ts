/**
 * A clause names every field of its cells, and often says nothing more about most of them. Such a
 * field can take whatever value the cell has, so the summaries need not keep track of it.
 */
import { and } from "../../logic/builders.js";
import { isNil, isOperation, type Term } from "../../logic/terms.js";
import { conjuncts, subterms } from "../../logic/traversal.js";
import type { Claim, Patterns } from "./claims.js";

/** Tests with no equation for an idle field. `context` has all the terms outside the patterns. */
export function withoutIdleFields(
  { formula, claims }: Patterns,
  context: readonly Term[],
): Patterns {
  const relax = (claim: Claim): Claim => {
    if (claim.isUniversal) return claim;

    const others = claims.filter((other) => other !== claim).flatMap(({ terms }) => terms);
    const own = new Set(subterms(claim.terms));
    const outside = accessesIn([formula, ...context, ...others]);

    const test: Claim["test"] = (cell) => {
      const parts = conjuncts([claim.test(cell)]);
      const isIdle = (field: Term, rest: readonly Term[]): boolean => {
        const constant = constantOf(field);
        if (constant === undefined || !own.has(constant) || isNil(constant)) return false;
        return ![...outside, ...accessesIn(rest)].some((access) => overlap(access, field));
      };

      return and(
        parts.filter((part) => {
          if (!isOperation(part, "=")) return true;

          const rest = parts.filter((other) => other !== part);
          const [left, right] = part.operands;
          return !isIdle(left, [right, ...rest]) && !isIdle(right, [left, ...rest]);
        }),
      );
    };
    return { ...claim, test };
  };
  return { formula, claims: claims.map(relax) };
}

/** The constant that a term is, or that it selects from or tests. */
function constantOf(term: Term): Term | undefined {
  const looksInside = term.kind === "call" && ["selector", "tester"].includes(term.symbol.kind);
  const subject = looksInside ? term.operands[0] : term;
  return subject.kind === "variable" ? subject : undefined;
}

function accessesIn(terms: readonly Term[]): Term[] {
  const isAccess = (term: Term): boolean => constantOf(term) !== undefined;
  return subterms(terms, (term) => !isAccess(term)).filter(isAccess);
}

function overlap(one: Term, other: Term): boolean {
  return one === other || constantOf(one) === other || constantOf(other) === one;
}
