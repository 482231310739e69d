/** An interpolation problem, and the vocabulary that its two sides share. */
import { definitionOf, type FunctionSymbol, isRecursiveFunction } from "../../logic/symbols.js";
import { isNil, isSpatial, type Term, type Variable } from "../../logic/terms.js";
import { freeVariables, subterms } from "../../logic/traversal.js";
import type { Verdict } from "../../logic/verdict.js";
import type { Workspace } from "../workspace.js";

/** A declared constant, function or abstract predicate. */
export type Declared = Variable | FunctionSymbol;

/** left ∧ right is unsatisfiable. An interpolant follows from `left`, and contradicts `right`. */
export interface Pair {
  readonly left: Term;
  readonly right: Term;
  readonly shared: ReadonlySet<Declared>;
}

export type Interpolate = (
  left: Term,
  right: Term,
  workspace: Workspace,
) => Promise<Term | undefined>;

export function pairOf(left: Term, right: Term): Pair {
  const theirs = vocabularyOf([right]);
  const shared = [...vocabularyOf([left])].filter((symbol) => theirs.has(symbol));
  return { left, right, shared: new Set(shared) };
}

/** The negations of its interpolants are those of the given pair. */
export function mirrored({ left, right, shared }: Pair): Pair {
  return { left: right, right: left, shared };
}

/** What the terms use, be it through recursive definitions. Nil belongs to the logic. */
export function vocabularyOf(terms: readonly Term[]): Set<Declared> {
  const found = new Set<Declared>(freeVariables(terms));
  const roots = new Set(terms);

  for (const root of roots) {
    for (const term of subterms([root])) {
      if (term.kind !== "call") continue;

      const { symbol } = term;
      if (symbol.kind === "declared" || symbol.kind === "abstract") found.add(symbol);
      if (!isRecursiveFunction(symbol) || roots.has(definitionOf(symbol).body)) continue;

      const { parameters, body } = definitionOf(symbol);
      roots.add(body);
      for (const one of freeVariables([body])) if (!parameters.includes(one)) found.add(one);
    }
  }
  return new Set([...found].filter((one) => one.kind !== "variable" || !isNil(one)));
}

/** Whether an interpolant may have this term. */
export function isShared(term: Term, { shared }: Pick<Pair, "shared">): boolean {
  return [...vocabularyOf([term])].every((symbol) => shared.has(symbol));
}

/** The constants of a term that an interpolant may not have. */
export function localsOf(term: Term, { shared }: Pick<Pair, "shared">): Variable[] {
  return [...freeVariables([term])].filter((one) => !shared.has(one) && !isNil(one));
}

/** Decides a conjunction, with no regard to the workspace's context. */
export function decide(formulas: readonly Term[], workspace: Workspace): Promise<Verdict> {
  return formulas.some(isSpatial)
    ? workspace.check(formulas, workspace.budget)
    : workspace.decide(formulas, workspace.budget);
}

/** False also if it is not known. */
export async function isRefuted(formulas: readonly Term[], workspace: Workspace): Promise<boolean> {
  return (await decide(formulas, workspace)).answer === "unsat";
}
