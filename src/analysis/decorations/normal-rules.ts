/**
 * Rules in the form that the analyses read: every address and every operand of a call is a local
 * variable, and the pure part is split into cases until its conjuncts are literals.
 */
import type { Budget } from "../../logic/budget.js";
import { and, equal, not, notEqual } from "../../logic/builders.js";
import { pairsOf } from "../../logic/containers.js";
import { BOOL } from "../../logic/sorts.js";
import type { RecursiveFunction } from "../../logic/symbols.js";
import { isOperation, newVariable, type Term, type Variable } from "../../logic/terms.js";
import { freeVariables } from "../../logic/traversal.js";
import { FALSE, TRUE } from "../../logic/values.js";
import type { PredicateRules } from "../../heap/predicates.js";
import type { SymbolicHeap } from "../../heap/symbolic-heap.js";

/** Past this many case splits in one rule, the remaining conjuncts are left whole. */
const MOST_SPLITS = 256;

export interface NormalRule {
  readonly predicate: RecursiveFunction;
  readonly parameters: readonly Variable[];
  readonly heap: SymbolicHeap;
  /** The parameters and the existentials. */
  readonly locals: ReadonlySet<Term>;
}

export function normalRules(definition: PredicateRules, budget: Budget): NormalRule[] {
  const { predicate, parameters } = definition;

  return definition.rules.flatMap((rule) => {
    const heap = nameOperands(rule, parameters);
    const locals = new Set([...parameters, ...heap.existentials]);

    return splitCases(heap.pure, budget).map((pure) => {
      return { predicate, parameters, heap: { ...heap, pure }, locals };
    });
  });
}

/** Whether the term has one value throughout a derivation, as nil and a literal do. */
export function isRigid(term: Term, { locals }: NormalRule): boolean {
  if (term.kind === "variable") return !locals.has(term);
  return [...freeVariables([term])].every((variable) => !locals.has(variable));
}

function nameOperands(heap: SymbolicHeap, parameters: readonly Variable[]): SymbolicHeap {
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

  const cells = heap.cells.map((cell) => ({ ...cell, location: named(cell.location) }));
  const calls = heap.calls.map((call) => ({ ...call, operands: call.operands.map(named) }));
  return { ...heap, existentials, pure, cells, calls };
}

function splitCases(pure: readonly Term[], budget: Budget): Term[][] {
  const cases: Term[][] = [];
  const drafts = [{ pending: pure.toReversed(), literals: new Set<Term>() }];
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

/** The formula as a disjunction of conjunctions of smaller ones, unless it is a literal. */
function alternativesOf(formula: Term): (readonly Term[])[] | undefined {
  const isNegated = isOperation(formula, "not");
  const subject = isNegated ? formula.operands[0] : formula;
  const signed = (term: Term): Term => (isNegated ? not(term) : term);
  const all = (parts: readonly Term[]): Term[][] => [parts.map(signed)];
  const some = (parts: readonly Term[]): Term[][] => parts.map((part) => [signed(part)]);
  const [conjunction, disjunction] = isNegated ? [some, all] : [all, some];

  const { operands } = subject;
  const [first, second, third] = operands;
  const choice = (whenTrue: Term, whenFalse: Term): Term[][] => {
    return disjunction([and([first, whenTrue]), and([not(first), whenFalse])]);
  };

  if (isOperation(subject, "not")) return all([not(first)]);
  if (isOperation(subject, "and")) return conjunction(operands);
  if (isOperation(subject, "or")) return disjunction(operands);
  if (isOperation(subject, "=>")) return disjunction([not(first), second]);
  if (isOperation(subject, "ite")) return choice(second, third);
  if (isOperation(subject, "xor")) return choice(not(second), second);
  if (isOperation(subject, "=") && first.sort === BOOL) return choice(second, not(second));
  if (!isOperation(subject, "distinct") || operands.length === 2) return undefined;

  return conjunction([...pairsOf(operands)].map(([one, other]) => notEqual(one, other)));
}
