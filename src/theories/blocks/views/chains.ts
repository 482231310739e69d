/**
 * Recognises a chain by the shape of its definition:
 *
 *     chain(x, S…, s…, p…)  ⇔  x = end ∧ S… = ∅ ∧ s… = final… ∧ emp
 *                           ∨  ∃ locals. guard ∧ node(x) ∗ chain(next, G…, s'…, p…)    (one or more)
 *
 * A node is cells and blocks. Each S is its G, with or without x. The state s… may change at
 * will, and the p… are handed on as they are.
 */
import { perPredicate, type Scope } from "../../../heap/definitions.js";
import { casesOf } from "../../../heap/reader.js";
import type { Budget } from "../../../logic/budget.js";
import { equal, ite, not, singleton } from "../../../logic/builders.js";
import { hiddenHeapCall } from "../../../logic/call-graph.js";
import { type Heap, isPredicateCall, type Predicate } from "../../../logic/heap.js";
import { literalsOf } from "../../../logic/literals.js";
import { BOOL, isSetSort } from "../../../logic/sorts.js";
import { substituter } from "../../../logic/substitution.js";
import { definitionOf } from "../../../logic/symbols.js";
import { hasCollections, isOperation, isPlain, isSpatial } from "../../../logic/terms.js";
import { operation, type Term, type Variable } from "../../../logic/terms.js";
import { isRefusal } from "../../../logic/verdict.js";
import { decideInProcess } from "../../../pure/arithmetic/decide.js";
import { fillExactly, readInlined } from "../lists.js";
import { fillingOf } from "../spans.js";
import { mentionsAny, normal, solveFor } from "../sums.js";
import { isFilling, regionOf } from "./regions.js";

const MOST_RULES = 16;

/** One way to be a node. Its atoms are cells and blocks, and there is at least one. */
export interface NodeRule extends Heap {
  readonly next: Term;
  readonly nextState: readonly Term[];
  /** For each collected set, whether the node is a member. */
  readonly adds: readonly boolean[];
}

export interface Chain {
  readonly parameters: readonly Variable[];
  readonly start: Variable;
  readonly end: Term;
  readonly state: readonly Variable[];
  /** `undefined` where the chain may end in any state. */
  readonly finalState: readonly (Term | undefined)[];
  /** What the empty case says of the parameters that are handed on. */
  readonly ending: readonly Term[];
  readonly collected: readonly Variable[];
  readonly rules: readonly NodeRule[];
  /** Each node fills the addresses up to the next, as in a heap list. */
  readonly isTiling: boolean;
}

/** A case with a recursive call, whose operands are `next`. The call is not among the atoms. */
interface Step extends Heap {
  readonly next: readonly Term[];
}

export const chainOf = perPredicate((predicate, { budget }: Scope): Chain | undefined => {
  const { parameters, body } = definitionOf(predicate);
  const heaps = hiddenHeapCall(body) ? [] : readInlined(body, budget);
  if (isRefusal(heaps)) return undefined;

  const bases = heaps.filter(({ atoms }) => atoms.length === 0);
  const steps = heaps.filter(({ atoms }) => atoms.length > 0).map((one) => stepOf(one, predicate));
  if (bases.length !== 1 || !steps.every((step) => step !== undefined)) return undefined;

  const changing = parameters.filter((one, at) => steps.some(({ next }) => next[at] !== one));
  const collected = changing.filter(({ sort }) => isSetSort(sort));
  const moving = changing.filter(({ sort }) => !isSetSort(sort));

  const { values, rest: ending } = solveFor(changing, bases[0].pure);
  const areEmpty = collected.every((set) => isOperation(values.get(set) ?? set, "set.empty"));
  const isOpen = mentionsAny(
    [...values.values(), ...ending],
    [...changing, ...bases[0].existentials],
  );
  if (!areEmpty || isOpen) return undefined;

  const cases = steps.flatMap((step) => {
    return casesOverSets(step.pure, budget).map((pure) => ({ ...step, pure }));
  });
  if (cases.length === 0 || cases.length > MOST_RULES) return undefined;

  for (const start of moving) {
    const head = { parameters, start, collected, state: moving.filter((one) => one !== start) };
    const end = values.get(start);
    const rules = cases.map((step) => ruleOf(step, head));
    if (!end || !rules.every((rule) => rule !== undefined) || !shareAnAddress(rules, head))
      continue;

    const finalState = head.state.map((one) => values.get(one));
    const isTiling = rules.every((rule) => tiles(rule, start));
    return { ...head, end, finalState, ending, rules, isTiling };
  }
  return undefined;
});

type Head = Pick<Chain, "parameters" | "start" | "collected" | "state">;

function stepOf(heap: Heap, predicate: Predicate): Step | undefined {
  const [call, ...others] = heap.atoms.filter((atom) => !isFilling(atom));
  if (call === undefined || others.length > 0 || !isPredicateCall(call)) return undefined;
  if (call.symbol !== predicate || call.operands.some(isSpatial)) return undefined;

  return { ...heap, atoms: heap.atoms.filter(isFilling), next: call.operands };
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

function ruleOf(step: Step, { parameters, start, collected, state }: Head): NodeRule | undefined {
  const { values, unsolved, rest } = solveFor(step.existentials, step.pure);
  const put = substituter(values);
  const operandFor = (one: Variable): Term => put(step.next[parameters.indexOf(one)]);

  const guard = new Set(rest);
  const free = new Set<Term>(unsolved);
  const adds = collected.map((set) => addition(set, operandFor(set), start, guard, free));
  if (!adds.every((one) => one !== undefined)) return undefined;

  const [atoms, next] = [step.atoms.map(put), normal(operandFor(start))];
  const sets = [...collected, ...unsolved.filter(({ sort }) => isSetSort(sort))];
  const nextState = state.map(operandFor);
  if (mentionsAny([...guard, ...atoms, next, ...nextState], sets)) return undefined;

  const existentials = unsolved.filter((one) => !sets.includes(one));
  return { existentials, pure: [...guard], atoms, next, nextState, adds };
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
function shareAnAddress(rules: readonly NodeRule[], { start, state }: Head): boolean {
  const [first, ...others] = rules.map(({ atoms, existentials }) => {
    const addresses = atoms.map((atom) => regionOf(atom).start);
    return addresses.filter((address) => !mentionsAny([address], [...existentials, ...state]));
  });
  return first.some(
    (address) => mentionsAny([address], [start]) && others.every((own) => own.includes(address)),
  );
}

function tiles({ atoms, next }: NodeRule, start: Term): boolean {
  const fillings = atoms.map(fillingOf);
  return fillings.every((one) => one !== undefined) && fillExactly(fillings, start, next);
}
