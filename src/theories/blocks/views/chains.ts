/**
 * A chain has the shape of a list, and collects sets:
 *
 *     chain(x, S…, s…, p…)  ⇔  x = end ∧ S… = ∅ ∧ s… = final… ∧ emp
 *                           ∨  ∃ locals. guard ∧ node(x) ∗ chain(next, G…, s'…, p…)    (one or more)
 *
 * Each S is its G, with or without x. The state s… has no set.
 */
import { perPredicate, type Scope } from "../../../heap/definitions.js";
import { casesOf } from "../../../heap/reader.js";
import type { Budget } from "../../../logic/budget.js";
import { equal, ite, not, singleton } from "../../../logic/builders.js";
import { literalsOf } from "../../../logic/literals.js";
import { BOOL, isSetSort } from "../../../logic/sorts.js";
import {
  hasCollections,
  isOperation,
  isPlain,
  operation,
  type Term,
  type Variable,
} from "../../../logic/terms.js";
import { decideInProcess } from "../../../pure/arithmetic/decide.js";
import { type ListShape, shapesOf, solvedStep, type Step, tiles } from "../shapes.js";
import { regionOf } from "../spans.js";
import { mentionsAny } from "../sums.js";

const MOST_RULES = 16;

export interface NodeRule extends Step {
  /** For each collected set, whether the node is a member. */
  readonly adds: readonly boolean[];
}

export interface Chain extends ListShape<NodeRule> {
  readonly collected: readonly Variable[];
  /** Each node fills the addresses up to the next, as in a heap list. */
  readonly isTiling: boolean;
}

export const chainOf = perPredicate((predicate, scope: Scope): Chain | undefined => {
  for (const shape of shapesOf(predicate, scope)) {
    const chain = isSet(shape.start) ? undefined : collecting(shape, scope.budget);
    if (chain !== undefined && shareAnAddress(chain)) return chain;
  }
  return undefined;
});

function isSet({ sort }: Term): boolean {
  return isSetSort(sort);
}

/** The shape, with each set of its state as a collected one. */
function collecting(shape: ListShape, budget: Budget): Chain | undefined {
  const { start, state, finalState } = shape;
  const startsEmpty = (one: Term, at: number): boolean =>
    isOperation(finalState[at] ?? one, "set.empty");
  if (!state.every((one, at) => !isSet(one) || startsEmpty(one, at))) return undefined;

  const cases = shape.rules.flatMap((rule) => {
    return casesOverSets(rule.pure, budget).map((pure) => solvedStep(rule, pure));
  });
  if (cases.length === 0 || cases.length > MOST_RULES) return undefined;

  const rules = cases.map((step) => ruleOf(step, shape));
  if (!rules.every((rule) => rule !== undefined)) return undefined;

  return {
    ...shape,
    state: state.filter((one) => !isSet(one)),
    finalState: finalState.filter((_, at) => !isSet(state[at])),
    collected: state.filter(isSet),
    rules,
    isTiling: rules.every((rule) => tiles(rule, start)),
  };
}

/** Splits the case distinctions that speak of sets, and drops the cases that are plainly false. */
function casesOverSets(pure: readonly Term[], budget: Budget): Term[][] {
  budget.check();
  const literals = literalsOf(pure);

  for (const [position, literal] of literals.entries()) {
    const cases = hasCollections(literal) ? casesOf(withChoiceOnTop(literal)) : undefined;
    if (cases) return cases.flatMap((one) => casesOverSets(literals.with(position, one), budget));
  }
  return decideInProcess(literals.filter(isPlain), budget).answer === "unsat" ? [] : [literals];
}

function withChoiceOnTop(literal: Term): Term {
  const position = literal.operands.findIndex((operand) => isOperation(operand, "ite"));
  if (!isOperation(literal, "=") || position < 0) return literal;

  const [condition, ...branches] = literal.operands[position].operands;
  const [first, second] = branches.map((one) => equal(literal.operands[1 - position], one));
  return ite(condition, first, second);
}

function ruleOf(step: Step, { start, state }: ListShape): NodeRule | undefined {
  const collected = state.filter(isSet);
  const rests = step.nextState.filter(isSet);

  const guard = new Set(step.pure);
  const free = new Set<Term>(step.existentials);
  const adds = collected.map((set, at) => addition(set, rests[at], start, guard, free));
  if (!adds.every((one) => one !== undefined)) return undefined;

  const sets = [...collected, ...step.existentials.filter(isSet)];
  const nextState = step.nextState.filter((one) => !isSet(one));
  if (mentionsAny([...guard, ...step.atoms, step.next, ...nextState], sets)) return undefined;

  const existentials = step.existentials.filter((one) => !isSet(one));
  return { ...step, existentials, pure: [...guard], nextState, adds };
}

/**
 * Whether the set is the rest with the node, or the rest alone. It takes what says so out of the guard.
 * No node comes twice, so the rest never has it.
 */
function addition(
  set: Variable,
  rest: Term,
  node: Term,
  guard: Set<Term>,
  free: Set<Term>,
): boolean | undefined {
  const isIn = (some: Term): Term => operation("set.member", [node, some], BOOL);
  guard.delete(not(isIn(rest)));

  if (rest === set) return false;
  if (isOperation(rest, "set.minus")) {
    const isRemoval = rest.operands[0] === set && rest.operands[1] === singleton(node);
    return isRemoval && guard.delete(isIn(set)) ? true : undefined;
  }

  const insertion = [...guard].find((literal) => {
    const other = isOperation(literal, "=") && literal.operands.find((side) => side !== set);
    if (!other || !literal.operands.includes(set) || !isOperation(other, "set.union")) return false;

    const parts = other.operands;
    return parts.length === 2 && parts.includes(rest) && parts.includes(singleton(node));
  });
  return insertion && free.delete(rest) && guard.delete(insertion) ? true : undefined;
}

/** Then no location is a node twice, whichever rules are chosen. */
function shareAnAddress({ rules, start, state }: Chain): boolean {
  const [first, ...others] = rules.map(({ atoms, existentials }) => {
    const addresses = atoms.map((atom) => regionOf(atom).start);
    return addresses.filter((address) => !mentionsAny([address], [...existentials, ...state]));
  });
  return first.some(
    (address) => mentionsAny([address], [start]) && others.every((own) => own.includes(address)),
  );
}
