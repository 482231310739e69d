/**
 * Reads a definition that has the shape of a list:
 *
 *     list(x, s…, p…)  ⇔  x = end ∧ s… = final… ∧ ending ∧ emp
 *                      ∨  ∃ locals. guard ∧ node(x) ∗ list(next, s'…, p…)    (one or more)
 *
 * A node is cells and blocks. The state s… may change at will. The p… are handed on as they are, and
 * the end and the final state are terms over them. Heap lists and chains both have this shape.
 */
import { perPredicate, type Scope } from "../../heap/definitions.js";
import { mapTerms } from "../../heap/heap.js";
import { readHeaps } from "../../heap/reader.js";
import type { Budget } from "../../logic/budget.js";
import { callsItself, hiddenHeapCall } from "../../logic/call-graph.js";
import { type Heap, isPredicateCall, type Predicate } from "../../logic/heap.js";
import { substituter } from "../../logic/substitution.js";
import { definitionOf } from "../../logic/symbols.js";
import { isSpatial, type Term, type Variable } from "../../logic/terms.js";
import { isRefusal, type Unknown } from "../../logic/verdict.js";
import { fillExactly, fillingOf, isFilling } from "./spans.js";
import { mentionsAny, normal, solveFor } from "./sums.js";

/** One way to be a node. Its atoms are cells and blocks, and there is at least one. */
export interface Step extends Heap {
  readonly next: Term;
  readonly nextState: readonly Term[];
}

export interface ListShape<Rule extends Step = Step> {
  readonly parameters: readonly Variable[];
  readonly start: Variable;
  readonly end: Term;
  readonly state: readonly Variable[];
  /** `undefined` where the list may end in any state. */
  readonly finalState: readonly (Term | undefined)[];
  /** What the empty case says of the parameters that are handed on. */
  readonly ending: readonly Term[];
  readonly rules: readonly Rule[];
}

/** `readHeaps`, with the predicates that are not recursive written out. */
export function readInlined(formula: Term, budget: Budget): Heap[] | Unknown {
  return readHeaps(formula, budget, {
    isInlined: ({ symbol }) => !callsItself(symbol) && !hiddenHeapCall(definitionOf(symbol).body),
  });
}

/** One for each parameter that can be the x. */
export const shapesOf = perPredicate((predicate, { budget }: Scope): ListShape[] => {
  const { parameters, body } = definitionOf(predicate);
  const heaps = hiddenHeapCall(body) ? [] : readInlined(body, budget);
  if (isRefusal(heaps)) return [];

  const bases = heaps.filter(({ atoms }) => atoms.length === 0);
  const cases = heaps.filter(({ atoms }) => atoms.length > 0).map((one) => caseOf(one, predicate));
  if (bases.length !== 1 || !cases.every((one) => one !== undefined)) return [];

  const changing = parameters.filter((one, at) =>
    cases.some(({ operands }) => operands[at] !== one),
  );
  const open = [...changing, ...bases[0].existentials];
  const { values, rest: ending } = solveFor(open, bases[0].pure);
  if (mentionsAny([...values.values(), ...ending], open)) return [];

  return changing.flatMap((start) => {
    const end = values.get(start);
    const state = changing.filter((one) => one !== start);
    const finalState = state.map((one) => values.get(one));

    const rules = cases.map(({ operands, ...node }) => {
      const [next, ...nextState] = [start, ...state].map(
        (one) => operands[parameters.indexOf(one)],
      );
      return { ...node, next, nextState };
    });
    return end === undefined ? [] : { parameters, start, end, state, finalState, ending, rules };
  });
});

/** A case as its node and the operands of its recursive call. What equations fix is put in. */
function caseOf(heap: Heap, predicate: Predicate): (Heap & Pick<Term, "operands">) | undefined {
  const [call, ...others] = heap.atoms.filter((atom) => !isFilling(atom));
  if (call === undefined || others.length > 0 || !isPredicateCall(call)) return undefined;
  if (call.symbol !== predicate || call.operands.some(isSpatial)) return undefined;

  const { values, unsolved, rest } = solveFor(heap.existentials, heap.pure);
  const put = substituter(values);
  const atoms = heap.atoms.filter(isFilling).map(put);
  const operands = call.operands.map((operand) => normal(put(operand)));
  return atoms.length > 0 ? { existentials: unsolved, pure: rest, atoms, operands } : undefined;
}

export function mapStep<Rule extends Step>(rule: Rule, put: (term: Term) => Term): Rule {
  return {
    ...rule,
    ...mapTerms(rule, put),
    next: put(rule.next),
    nextState: rule.nextState.map(put),
  };
}

/** The step under further conditions, with the existentials put in that those fix. */
export function solvedStep(rule: Step, pure: readonly Term[]): Step {
  const { values, unsolved, rest } = solveFor(rule.existentials, pure);
  const put = substituter(values);
  const solved = mapStep(rule, (term) => normal(put(term)));
  return { ...solved, existentials: unsolved, pure: rest };
}

/** Whether the node fills the addresses up to the next one. */
export function tiles({ atoms, next }: Step, start: Term): boolean {
  const fillings = atoms.map(fillingOf);
  return fillings.every((one) => one !== undefined) && fillExactly(fillings, start, next);
}
