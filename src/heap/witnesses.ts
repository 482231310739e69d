/**
 * When a model over a finite sort is also one over an infinite sort, so that a refutation
 * over the infinite sort holds of both.
 *
 * Symbolic heaps that hold go on holding if there are more values. One that fails could come to
 * hold, by a new value as the witness of an existential. That is ruled out if each witness is
 * *pinned*: it is in the heap, or equal to a term over what is pinned.
 */
import { reachableBodies } from "../logic/call-graph.js";
import { entryOf } from "../logic/containers.js";
import { innerSorts } from "../logic/domains.js";
import { type Heap, isPointsTo, isPredicateCall, type Predicate } from "../logic/heap.js";
import { quantifiedDataSorts } from "../logic/quantified-sorts.js";
import type { Query } from "../logic/query.js";
import type { Sort } from "../logic/sorts.js";
import { isConstruction, isOperation, type Term, type Variable } from "../logic/terms.js";
import { freeVariables, subterms, variablesBoundIn } from "../logic/traversal.js";
import { isRefusal } from "../logic/verdict.js";
import { isPure, isUnknownShape, leavesOf } from "./atoms.js";
import type { Scope } from "./definitions.js";
import type { Entailment, Problem } from "./problem.js";
import { calledPredicates, definitionIn, type PredicateSystem, systemOf } from "./rules.js";

type Sorts = ReadonlySet<Sort>;

/** Precondition: the values of these sorts are only compared and stored. */
export function needsNoFreshValue(sorts: Sorts, entailment: Entailment, scope: Scope): boolean {
  const denied = systemOf(calledPredicates(entailment.right), scope);
  if (isRefusal(denied) || !isPositive(sorts, entailment, scope)) return false;

  const pinning = new Pinning(sorts, denied, scope);
  return [...entailment.right, ...rulesIn(denied)].every((heap) => pinning.pinsAll(heap));
}

/** The declared sorts of data for which a model may exist just because they have few values. */
export function scarceSorts(query: Query, problem: Problem, scope: Scope): Sort[] {
  return quantifiedDataSorts(query).filter((sort) => {
    const entailment = problem.entailment(scope.budget);
    return isRefusal(entailment) || !needsNoFreshValue(new Set([sort]), entailment, scope);
  });
}

/** Whether there is no wand or inner negation, and no heap-free quantifier over the sorts. */
export function isPositive(sorts: Sorts, { left, right }: Entailment, scope: Scope): boolean {
  const system = systemOf(calledPredicates([...left, ...right]), scope);
  if (isRefusal(system)) return false;

  const heaps = [...left, ...right, ...rulesIn(system)];
  const atoms = heaps.flatMap((heap) => heap.atoms);
  if (leavesOf(atoms).some((atom) => isUnknownShape(atom))) return false;

  const pure = subterms([...atoms, ...heaps.flatMap((heap) => heap.pure)]).filter(isPure);
  const bound = variablesBoundIn(subterms([...pure, ...reachableBodies(pure)]));
  return !bound.some((variable) => holdsAny(variable, sorts));
}

function rulesIn({ members }: PredicateSystem): Heap[] {
  return [...members.values()].flatMap(({ rules }) => rules);
}

function holdsAny({ sort }: Term, sorts: Sorts): boolean {
  return [sort, ...innerSorts(sort)].some((part) => sorts.has(part));
}

/** For each parameter, whether it is pinned. */
type Pattern = readonly boolean[];

/** What a call pins is a greatest fixed point, which induction on the unfolding justifies. */
class Pinning {
  private readonly summaries = new Map<Predicate, Map<string, [Pattern, Pattern]>>();
  private isSettled = true;

  constructor(
    private readonly sorts: Sorts,
    private readonly system: PredicateSystem,
    private readonly scope: Scope,
  ) {}

  /** Whether all existentials are pinned if the free variables are. */
  pinsAll(heap: Heap): boolean {
    const used = freeVariables([...heap.pure, ...heap.atoms]);
    const witnesses = heap.existentials.filter((variable) => used.has(variable));

    for (;;) {
      const loose = this.looseAmong(witnesses, heap);
      if (this.isSettled) return loose.size === 0;
      while (!this.isSettled) this.weakenSummaries();
    }
  }

  private weakenSummaries(): void {
    this.isSettled = true;

    for (const [predicate, summaries] of this.summaries) {
      const { parameters, rules } = definitionIn(this.system, predicate);

      for (const summary of summaries.values()) {
        const [given, assumed] = summary;
        const open = parameters.filter((_, position) => !given[position]);
        const loose = rules.map((rule) => this.looseAmong([...open, ...rule.existentials], rule));

        summary[1] = parameters.map((parameter, position) => {
          return assumed[position] && !loose.some((variables) => variables.has(parameter));
        });
        if (summary[1].join() !== assumed.join()) this.isSettled = false;
      }
    }
  }

  /** Those of the variables that the heap does not pin, if all others are pinned. */
  private looseAmong(variables: readonly Variable[], { pure, atoms }: Heap): Set<Term> {
    const loose = new Set<Term>(variables.filter((one) => holdsAny(one, this.sorts)));
    const isPinned = (term: Term): boolean => !subterms([term]).some((one) => loose.has(one));
    const pin = (term: Term): void => {
      for (const part of subterms([term], showsOperands)) loose.delete(part);
    };

    const parts = subterms(atoms, (term) => !isPure(term));
    const equations = pure.filter((formula) => isOperation(formula, "="));

    for (let before = Infinity; loose.size > 0 && loose.size < before;) {
      this.scope.budget.check();
      before = loose.size;

      for (const part of parts) {
        if (isPointsTo(part)) part.operands.forEach(pin);
        if (isOperation(part, "index")) pin(part.operands[0]);
        if (!isPredicateCall(part)) continue;

        const pinned = this.pinnedBy(part.symbol, part.operands.map(isPinned));
        part.operands.filter((_, position) => pinned[position]).forEach(pin);
      }
      for (const { operands } of equations) if (operands.some(isPinned)) operands.forEach(pin);
    }
    return loose;
  }

  private pinnedBy(predicate: Predicate, given: Pattern): Pattern {
    const summaries = entryOf(this.summaries, predicate, () => new Map());

    return entryOf(summaries, given.join(), (): [Pattern, Pattern] => {
      this.isSettled = false;
      return [given, given.map(() => true)];
    })[1];
  }
}

const ACCUMULATORS = new Set(["set.singleton", "set.union", "bag.union_disjoint", "bag.union_max"]);

/** Every value in an operand of such a term is in its value. */
function showsOperands(term: Term): boolean {
  return isConstruction(term) || (term.kind === "operation" && ACCUMULATORS.has(term.operator));
}
