/**
 * All derivations of some symbolic heaps, as far as they have been unfolded, in one heap-free
 * formula. Each instance of a rule has a Boolean guard, under which its pure part holds and its
 * cells are separate from all others. A call takes one of its base rules, or is deferred. Until it
 * is unfolded, a deferred call only has to meet its invariant.
 *
 * So every model of the heaps gives one of the formula. Conversely, a model of the formula that
 * defers no call of the frontier is a model of the heaps.
 */
import {
  type Invariant,
  invariantAt,
  type Invariants,
} from "../../analysis/invariants/invariant.js";
import { addressOf } from "../../heap/atoms.js";
import { callsOf, cellsOf, instantiateHeap } from "../../heap/heap.js";
import type { SymbolicProblem } from "../../heap/problem.js";
import { definitionIn } from "../../heap/rules.js";
import type { Budget } from "../../logic/budget.js";
import { and, equal, implies, or } from "../../logic/builders.js";
import type { Heap, Predicate, PredicateCall } from "../../logic/heap.js";
import { type Model, valueOfConstant } from "../../logic/model.js";
import { BOOL, INT, type Sort } from "../../logic/sorts.js";
import { pairUp } from "../../logic/substitution.js";
import { type DeclaredFunction, newFunction } from "../../logic/symbols.js";
import { call, newVariable, nil, type Term, type Variable } from "../../logic/terms.js";
import { integer, TRUE } from "../../logic/values.js";

interface RuleInstance {
  readonly guard: Variable;
  readonly heap: Heap;
  readonly children: readonly CallNode[];
}

export interface CallNode {
  readonly call: PredicateCall;
  readonly depth: number;
  /** True if the call takes a rule that has calls. */
  readonly isDeferred: Variable;
  readonly instances: RuleInstance[];
}

/** The part of the tree that a model uses. It is a whole derivation if no call is open. */
export interface Selection {
  readonly instances: readonly RuleInstance[];
  readonly openCalls: readonly CallNode[];
}

export class UnfoldingTree {
  /** Only ever extended, so that a backend can keep what it has been told. */
  readonly formulas: Term[] = [];
  /** The calls that are not unfolded, oldest first. */
  readonly frontier = new Set<CallNode>();
  private readonly roots: readonly RuleInstance[];
  /** Cells are separate because a function maps each location to the number of its cell. */
  private readonly numberings = new Map<Sort, DeclaredFunction>();
  /** The cases for rules with calls. Base rules are in the tree from the start. */
  private readonly stepInvariants = new Map<Predicate, Invariant>();
  private cellCount = 0;

  /** Conjuncts of rules and invariants that `isKept` refuses are left out, which relaxes the formula. */
  constructor(
    private readonly problem: SymbolicProblem,
    invariants: Invariants,
    private readonly isKept: (conjunct: Term) => boolean,
    budget: Budget,
  ) {
    for (const [predicate, cases] of invariants) {
      const steps = cases.filter(({ isBase }) => !isBase);
      this.stepInvariants.set(
        predicate,
        steps.map((step) => ({ ...step, facts: step.facts.filter(isKept) })),
      );
    }

    this.roots = problem.left.map((heap) => {
      budget.check();
      return this.addInstance(heap, 0);
    });
    this.formulas.push(or(this.roots.map(({ guard }) => guard)));
  }

  /** Takes a call off the frontier, and gives the calls that come onto it. */
  unfold(node: CallNode): CallNode[] {
    this.frontier.delete(node);

    const instances = this.addRules(node, (rule) => callsOf(rule).length > 0);
    this.formulas.push(implies(node.isDeferred, or(instances.map(({ guard }) => guard))));
    return instances.flatMap(({ children }) => children);
  }

  /** Precondition: the model satisfies the formulas. */
  selectionIn(model: Model): Selection {
    const isTaken = ({ guard }: RuleInstance): boolean => valueOfConstant(model, guard) === TRUE;
    const instances = this.roots.filter(isTaken).slice(0, 1);
    const openCalls: CallNode[] = [];

    for (const { children } of instances) {
      for (const child of children) {
        const taken = child.instances.find(isTaken);
        if (taken === undefined) openCalls.push(child);
        else instances.push(taken);
      }
    }
    return { instances, openCalls };
  }

  private addRules(node: CallNode, isWanted: (rule: Heap) => boolean): RuleInstance[] {
    const { parameters, rules } = definitionIn(this.problem.system, node.call.symbol);
    const substitution = pairUp(parameters, node.call.operands);

    return rules.filter(isWanted).map((rule) => {
      const instance = this.addInstance(instantiateHeap(rule, substitution), node.depth + 1);
      node.instances.push(instance);
      return instance;
    });
  }

  private addInstance(heap: Heap, depth: number): RuleInstance {
    const guard = newVariable("takes", BOOL);
    const children = callsOf(heap).map((atom) => this.addCall(atom, depth));

    const allocations = cellsOf(heap).map((cell) => this.allocation(addressOf(cell)));
    const choices = children.map(({ instances, isDeferred }) => {
      return or([...instances.map((instance) => instance.guard), isDeferred]);
    });
    const pure = heap.pure.filter(this.isKept);
    this.formulas.push(implies(guard, and([...pure, ...allocations, ...choices])));
    return { guard, heap, children };
  }

  private addCall(atom: PredicateCall, depth: number): CallNode {
    const isDeferred = newVariable("defers", BOOL);
    const node: CallNode = { call: atom, depth, isDeferred, instances: [] };
    this.addRules(node, (rule) => callsOf(rule).length === 0);

    this.formulas.push(implies(isDeferred, invariantAt(this.stepInvariants, atom)));
    this.frontier.add(node);
    return node;
  }

  private allocation(location: Term): Term {
    const { sort } = location;
    let numbering = this.numberings.get(sort);

    if (numbering === undefined) {
      numbering = newFunction("cell", [sort], INT);
      this.numberings.set(sort, numbering);
      this.formulas.push(equal(call(numbering, [nil(sort)]), integer(0)));
    }
    return equal(call(numbering, [location]), integer(++this.cellCount));
  }
}
