/**
 * Rules in the form that the analyses read: every address and every operand of a call is a local
 * variable, and the pure part is split into cases until its conjuncts are literals.
 */
import { addressOf, contentOf } from "../../heap/atoms.js";
import { negationNormalForm } from "../../heap/negation-normal-form.js";
import type { PredicateRules } from "../../heap/rules.js";
import type { Budget } from "../../logic/budget.js";
import { equal, not, pointsTo } from "../../logic/builders.js";
import { pairsOf } from "../../logic/containers.js";
import { type Heap, isPointsTo, type Predicate } from "../../logic/heap.js";
import {
  isOperation,
  newVariable,
  type Term,
  type Variable,
  withOperands,
} from "../../logic/terms.js";
import { freeVariables } from "../../logic/traversal.js";
import { FALSE, TRUE } from "../../logic/values.js";

/** Past this many case splits in one rule, the remaining conjuncts are left whole. */
const MOST_SPLITS = 256;

export interface NormalRule {
  readonly predicate: Predicate;
  readonly parameters: readonly Variable[];
  readonly heap: Heap;
  /** The parameters and the existentials. */
  readonly locals: ReadonlySet<Term>;
  /** The case of the definition that it comes from. */
  readonly source: { readonly position: number; readonly existentials: readonly Variable[] };
}

export function normalRules(definition: PredicateRules, budget: Budget): NormalRule[] {
  const { predicate, parameters } = definition;

  return definition.rules.flatMap((rule, position) => {
    const heap = nameOperands(rule, parameters);
    const locals = new Set([...parameters, ...heap.existentials]);
    const source = { position, existentials: rule.existentials };

    return splitCases(heap.pure, budget).map((pure) => {
      return { predicate, parameters, heap: { ...heap, pure }, locals, source };
    });
  });
}

/** Whether the term has one value throughout a derivation, as nil and a literal do. */
export function isRigid(term: Term, { locals }: NormalRule): boolean {
  if (term.kind === "variable") return !locals.has(term);
  return [...freeVariables([term])].every((variable) => !locals.has(variable));
}

function nameOperands(heap: Heap, parameters: readonly Variable[]): Heap {
  const locals = new Set<Term>([...parameters, ...heap.existentials]);
  const existentials = [...heap.existentials];
  const pure = [...heap.pure];

  const named = (term: Term): Term => {
    if (locals.has(term)) return term;

    const name = newVariable("operand", term.sort);
    existentials.push(name);
    pure.push(equal(name, term));
    return name;
  };

  const atoms = heap.atoms.map((atom) => {
    if (isPointsTo(atom)) return pointsTo(named(addressOf(atom)), contentOf(atom));
    return withOperands(atom, atom.operands.map(named));
  });
  return { existentials, pure, atoms };
}

function splitCases(pure: readonly Term[], budget: Budget): Term[][] {
  const cases: Term[][] = [];
  const normal = pure.map((part) =>
    negationNormalForm(part, ({ kind }) => kind === "binder", budget),
  );
  const drafts = [{ pending: normal.reverse(), literals: new Set<Term>() }];
  let splits = 0;

  for (let draft = drafts.pop(); draft !== undefined; draft = drafts.pop()) {
    budget.tick();
    const { pending, literals } = draft;
    const formula = pending.pop();

    if (formula === undefined) cases.push([...literals]);
    if (formula === undefined || formula === FALSE) continue;

    const alternatives = splits < MOST_SPLITS ? alternativesOf(formula) : undefined;
    if (alternatives === undefined) {
      if (formula !== TRUE) literals.add(formula);
      drafts.push(draft);
      continue;
    }

    splits += alternatives.length;
    for (const parts of alternatives.toReversed()) {
      drafts.push({ pending: [...pending, ...parts], literals: new Set(literals) });
    }
  }
  return cases;
}

/** A formula in negation normal form as a disjunction of conjunctions, unless it is a literal. */
function alternativesOf(formula: Term): (readonly Term[])[] | undefined {
  if (isOperation(formula, "and")) return [formula.operands];
  if (isOperation(formula, "or")) return formula.operands.map((part) => [part]);

  const isNegated = isOperation(formula, "not");
  const atom = isNegated ? formula.operands[0] : formula;
  if (!isOperation(atom, "distinct") || atom.operands.length === 2) return undefined;

  const equations = [...pairsOf(atom.operands)].map(([one, other]) => equal(one, other));
  return isNegated ? equations.map((equation) => [equation]) : [equations.map(not)];
}
