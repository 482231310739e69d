/**
 * A counter is an integer parameter, or the difference of two, that every rule makes a constant plus
 * multiples of counters of its calls. Its value then depends only on how often each rule is used.
 *
 * "The difference is a counter" is an equivalence on the parameters and zero. It starts with one
 * class and is refined until every rule agrees. A recursive call may contribute only one counter, once,
 * so that a doubling or a Fibonacci recurrence, which is not additive, is no counter.
 *
 * Declared constants that rules compute with count as further parameters, which every call passes on.
 */
import { callsOf } from "../../heap/heap.js";
import type { PredicateSystem } from "../../heap/rules.js";
import type { Budget } from "../../logic/budget.js";
import type { Predicate } from "../../logic/heap.js";
import { INT } from "../../logic/sorts.js";
import { definitionOf } from "../../logic/symbols.js";
import { newVariable, type Term } from "../../logic/terms.js";
import { freeVariables } from "../../logic/traversal.js";
import { affineOf } from "../../pure/arithmetic/affine.js";
import { atomic, type Linear, subtract, unknownsOf } from "../../pure/arithmetic/linear.js";
import { readComparison } from "../../pure/equalities.js";
import type { NormalRule } from "./normal-rules.js";
import type { Skeleton, Slots } from "./slots.js";
import { SolvedForm } from "./solved-form.js";

/** How a rule computes the counters of its predicate. */
export interface Counting {
  /** For each call, an unknown for each counter of the callee. */
  readonly inputs: readonly (readonly Term[])[];
  /** For each counter, its value in terms of the inputs. */
  readonly outputs: readonly Linear[];
  /** The integer variables that the rule's equations determine. */
  readonly solved: SolvedForm;
  /** The conjuncts that this accounts for. */
  readonly equations: ReadonlySet<Term>;
  /** False if the equations say more than what the counters are. */
  readonly isExact: boolean;
}

/** In a partition of the positions of parameters, this one stands for the number 0. */
const ZERO = -1;

export class Counters {
  /** Each class in ascending order. Its counters are its other members less its first. */
  private readonly partitions = new Map<Predicate, number[][]>();
  private readonly components = new Map<Predicate, object>();
  private readonly constants: readonly Term[];

  constructor(
    system: PredicateSystem,
    rules: ReadonlyMap<NormalRule, Skeleton>,
    private readonly slots: Slots,
    budget: Budget,
  ) {
    const computed = freeVariables([...rules.values()].flatMap(({ residue }) => residue));
    this.constants = [...computed].filter(
      (name) => name.sort === INT && system.constants.has(name),
    );

    for (const component of system.components) {
      for (const predicate of component.predicates) {
        const { parameters } = definitionOf(predicate);
        const positions = parameters.flatMap((parameter, position) => {
          return parameter.sort === INT && !slots.has(parameter) ? [position] : [];
        });
        const ofConstants = this.constants.map((_, index) => parameters.length + index);
        this.partitions.set(predicate, [[ZERO, ...positions, ...ofConstants]]);
        this.components.set(predicate, component);
      }
    }

    for (let isStable = false; !isStable;) {
      isStable = true;
      for (const [rule, skeleton] of rules) {
        budget.check();
        if (this.refine(rule, skeleton)) isStable = false;
      }
    }
  }

  /** The counters of a call. */
  of(predicate: Predicate, operands: readonly Term[]): Linear[] {
    return this.classesOf(predicate).flatMap(([first, ...others]) => {
      return others.map((other) => this.difference(operands, other, first));
    });
  }

  countingOf(rule: NormalRule, { residue }: Skeleton): Counting {
    const passed = callsOf(rule.heap).map(({ symbol: predicate, operands }) =>
      this.of(predicate, operands),
    );
    const inputs = passed.map((forms) => forms.map(() => newVariable("counter", INT)));
    const stated = linearEquations(residue, (atom) => this.isUnknown(atom, rule));
    const bindings = passed.flatMap((forms, call) => {
      return forms.map((form, index) => subtract(form, atomic(inputs[call][index])));
    });

    const existentials = new Set<Term>(rule.heap.existentials);
    const solved = new SolvedForm();
    const outer = solved.eliminate([...bindings, ...stated.values()], (_, atom) => {
      return existentials.has(atom);
    });
    const inner = solved.solutions.size;
    const unsolved = solved.eliminate(outer, (form, atom) => {
      return (
        this.isUnknown(atom, rule) && !unknownsOf(form).some((other) => existentials.has(other))
      );
    });

    const outputs = this.of(rule.predicate, rule.parameters).map((form) => solved.reduce(form));
    const isExact = unsolved.length === 0 && solved.solutions.size - inner === outputs.length;
    return { inputs, outputs, solved, equations: new Set(stated.keys()), isExact };
  }

  private isUnknown(atom: Term, { locals }: NormalRule): boolean {
    return locals.has(atom) ? !this.slots.has(atom) : this.constants.includes(atom);
  }

  private difference(operands: readonly Term[], one: number, other: number): Linear {
    const formAt = (position: number): Linear => {
      if (position === ZERO) return new Map();
      return atomic(operands[position] ?? this.constants[position - operands.length]);
    };
    return subtract(formAt(one), formAt(other));
  }

  private classesOf(predicate: Predicate): number[][] {
    return this.partitions.get(predicate) ?? [];
  }

  /** Splits the classes as far as the rule demands. True if that changed them. */
  private refine(rule: NormalRule, skeleton: Skeleton): boolean {
    const classes = this.classesOf(rule.predicate);
    if (classes.every((members) => members.length === 1)) return false;

    const { solved, inputs } = this.countingOf(rule, skeleton);
    const recursiveInputs = inputs.filter((_, call) => {
      const callee = callsOf(rule.heap)[call].symbol;
      return this.components.get(callee) === this.components.get(rule.predicate);
    });
    const differByCounter = (one: number, other: number): boolean => {
      const form = solved.reduce(this.difference(rule.parameters, one, other));
      const isDetermined = !unknownsOf(form).some((atom) => this.isUnknown(atom, rule));
      return isDetermined && recursiveInputs.every((own) => squaredNorm(form, own) <= 1n);
    };

    const refined = classes.flatMap((members) => {
      const parts: number[][] = [];
      for (const member of members) {
        const home = parts.find(([first]) => differByCounter(member, first));
        if (home === undefined) parts.push([member]);
        else home.push(member);
      }
      return parts;
    });

    this.partitions.set(rule.predicate, refined);
    return refined.length > classes.length;
  }
}

function squaredNorm(form: Linear, atoms: readonly Term[]): bigint {
  return atoms.reduce((total, atom) => total + (form.get(atom) ?? 0n) ** 2n, 0n);
}

/** The conjuncts that are linear equations between unknowns, each as a form that is zero. */
function linearEquations(
  conjuncts: readonly Term[],
  isUnknown: (atom: Term) => boolean,
): Map<Term, Linear> {
  const equations = new Map<Term, Linear>();

  for (const conjunct of conjuncts) {
    const comparison = readComparison(conjunct);
    if (!comparison?.isEqual || comparison.left.sort !== INT) continue;

    const form = subtract(affineOf(comparison.left), affineOf(comparison.right));
    if (unknownsOf(form).every(isUnknown)) equations.set(conjunct, form);
  }
  return equations;
}
