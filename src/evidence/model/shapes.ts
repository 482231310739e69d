/**
 * The outermost connective of a formula, as the matcher sees it. Derived connectives are rewritten
 * and negation is pushed inwards, one level at a time and once for each term.
 */
import type { Iteration } from "../../logic/blocks.js";
import { and, exists, not, or } from "../../logic/builders.js";
import { entryOf } from "../../logic/containers.js";
import { isAbstractCall } from "../../logic/heap.js";
import { BOOL } from "../../logic/sorts.js";
import { openBinder } from "../../logic/substitution.js";
import type { AbstractPredicate, RecursiveFunction } from "../../logic/symbols.js";
import { TermCache } from "../../logic/term-cache.js";
import {
  isOperation,
  isSpatial,
  type Term,
  type Variable,
  withOperands,
} from "../../logic/terms.js";
import { conjuncts, subterms } from "../../logic/traversal.js";
import { FALSE, TRUE } from "../../logic/values.js";
import { freeOfCharge } from "../../logic/work-clock.js";
import { replace } from "./rewriting.js";

export type Shape =
  | { readonly kind: "pure"; readonly formula: Term }
  | { readonly kind: "emp" }
  | { readonly kind: "pto"; readonly location: Term; readonly content: Term }
  | { readonly kind: "blk"; readonly start: Term; readonly end: Term }
  | { readonly kind: "each"; readonly iteration: Iteration }
  | { readonly kind: "call"; readonly predicate: RecursiveFunction; readonly operands: Terms }
  | { readonly kind: "abstract"; readonly predicate: AbstractPredicate; readonly operands: Terms }
  | { readonly kind: "and"; readonly pure: Terms; readonly parts: Terms }
  | { readonly kind: "or"; readonly parts: Terms }
  | { readonly kind: "sep"; readonly parts: Terms }
  | { readonly kind: "wsep"; readonly parts: Terms }
  | { readonly kind: "exists"; readonly variables: readonly Variable[]; readonly body: Term }
  | { readonly kind: "index"; readonly set: Term; readonly body: Term }
  | { readonly kind: "share"; readonly fraction: Term; readonly body: Term }
  | { readonly kind: "not"; readonly body: Term }
  | { readonly kind: "wand"; readonly premise: Term; readonly conclusion: Term };

export type ShapeOf<Kind extends Shape["kind"]> = Extract<Shape, { readonly kind: Kind }>;

type Terms = readonly Term[];

const shapes = new TermCache<Shape>();

export function shapeOf(formula: Term): Shape {
  return entryOf(shapes, formula, () => freeOfCharge(() => analyse(formula)));
}

function analyse(formula: Term): Shape {
  if (!isSpatial(formula)) return { kind: "pure", formula };

  const rewritten = rewrite(formula);
  if (rewritten !== undefined) return shapeOf(rewritten);

  const { operands } = formula;
  const [first, second] = operands;

  if (formula.kind === "binder") {
    if (formula.binder === "exists") return { kind: "exists", ...openBinder(formula) };
    return { kind: "not", body: exists(formula.variables, not(first)) };
  }
  if (formula.kind === "call" && formula.symbol.kind === "predicate") {
    return { kind: "call", predicate: formula.symbol, operands };
  }
  if (isAbstractCall(formula)) return { kind: "abstract", predicate: formula.symbol, operands };

  switch (formula.kind === "operation" && formula.operator) {
    case "emp":
      return { kind: "emp" };
    case "pto":
      return { kind: "pto", location: first, content: second };
    case "blk":
      return { kind: "blk", start: first, end: second };
    case "sep.each":
      return { kind: "each", iteration: formula as Iteration };
    case "and": {
      const all = conjuncts(operands);
      return {
        kind: "and",
        pure: all.filter((part) => !isSpatial(part)),
        parts: all.filter(isSpatial),
      };
    }
    case "or":
      return { kind: "or", parts: operands };
    case "sep":
      return { kind: "sep", parts: flatten(formula, "sep") };
    case "wsep":
      return { kind: "wsep", parts: flatten(formula, "wsep") };
    case "index":
      return { kind: "index", set: first, body: second };
    case "share":
      return { kind: "share", fraction: first, body: second };
    case "not":
      return { kind: "not", body: first };
    case "wand":
      return { kind: "wand", premise: first, conclusion: second };
    default:
      return { kind: "pure", formula };
  }
}

const CONNECTIVES = new Set(["and", "or", "sep", "wsep", "wand", "sep.each", "share"]);

function rewrite(formula: Term): Term | undefined {
  if (formula.kind === "binder") return undefined;
  if (formula.kind !== "operation") return liftFormula(formula, formula.operands);

  const [first, second, third] = formula.operands;
  switch (formula.operator) {
    case "not":
      return pushNegation(first);
    case "=>":
      return or([not(first), second]);
    case "ite":
      return byCases(first, second, third);
    case "index":
      return liftFormula(formula, [first]);
    default:
      return CONNECTIVES.has(formula.operator) ? undefined : liftFormula(formula, formula.operands);
  }
}

function pushNegation(negated: Term): Term | undefined {
  const [first, second, third] = negated.operands;

  if (isOperation(negated, "not")) return first;
  if (isOperation(negated, "and")) return or(negated.operands.map(not));
  if (isOperation(negated, "or")) return and(negated.operands.map(not));
  if (isOperation(negated, "=>")) return and([first, not(second)]);
  if (isOperation(negated, "ite")) return byCases(first, not(second), not(third));

  const isUniversal = negated.kind === "binder" && negated.binder === "forall";
  return isUniversal ? exists(negated.variables, not(first)) : undefined;
}

function byCases(condition: Term, whenTrue: Term, whenFalse: Term): Term {
  return or([and([condition, whenTrue]), and([not(condition), whenFalse])]);
}

/** φ[A]  iff  (A ∧ φ[true]) ∨ (¬A ∧ φ[false]), for a spatial A that is used as a value. */
function liftFormula(formula: Term, values: Terms): Term | undefined {
  const [inner] = spatialFormulasIn(values);
  if (inner === undefined) return undefined;

  const given = (truth: Term): Term => {
    const operands = formula.operands.map((operand, position) => {
      return position < values.length ? replace(operand, [[inner, truth]]) : operand;
    });
    return withOperands(formula, operands);
  };
  return byCases(inner, given(TRUE), given(FALSE));
}

/** The outermost spatial formulas, outside binders. */
export function spatialFormulasIn(terms: Terms): Term[] {
  const isContext = (term: Term): boolean => {
    return isSpatial(term) && term.sort !== BOOL && term.kind !== "binder";
  };
  return subterms(terms, isContext).filter((term) => isSpatial(term) && term.sort === BOOL);
}

/** A shared operand is opened only once, so that a DAG does not become a tree. */
function flatten(formula: Term, operator: "sep" | "wsep"): Term[] {
  const opened = new Set<Term>();
  const pending = [formula];
  const parts: Term[] = [];

  for (let part = pending.pop(); part !== undefined; part = pending.pop()) {
    if (isOperation(part, operator) && !opened.has(part)) {
      opened.add(part);
      for (const operand of part.operands.toReversed()) pending.push(operand);
    } else parts.push(part);
  }
  return parts;
}
