/**
 * When two shares are shares of one heap. Two heaps _agree_ if they have the same value at each cell
 * that both have, as any two parts of a heap do. A predicate is _precise_ in some parameters if two
 * calls with the same operands there, on heaps that agree, have the same heap and the same operands.
 */
import { instanceOf, isBlock, isIteration, openIteration } from "../../logic/blocks.js";
import { and, equal, implies } from "../../logic/builders.js";
import { isInBounds, isSameFraction, sumOfFractions, WHOLE } from "../../logic/fractions.js";
import { isPointsTo, isPredicateCall } from "../../logic/heap.js";
import { fractionOf, scaled, unscaled } from "../../logic/shares.js";
import { freshCopies } from "../../logic/substitution.js";
import { call, isSpatial, type Term } from "../../logic/terms.js";
import { FALSE, TRUE } from "../../logic/values.js";
import { Branch, type Invariants } from "./branch.js";
import { flatten, isAtom } from "./leaves.js";
import { type Invariant, Refusal, type Reshare } from "./proof.js";
import { areEqual } from "./ranges.js";
import { openHeap, type Reader } from "./reading.js";
import { haveSameSorts } from "./same-atom.js";
import { avoidedByAll, piecesOf } from "./separation.js";

/** That the facts of the branch imply the conditions. */
export type Obligation = readonly [Branch, readonly Term[]];

export class Precision {
  constructor(
    private readonly invariants: Invariants,
    private readonly reader: Reader,
  ) {}

  /** By induction on both calls: two cases exclude each other, and one case has the same leaves twice. */
  *obligations({ predicate, parameters, precise }: Invariant): Generator<Obligation> {
    if (precise === undefined) return;

    const { invariants, reader } = this;
    const ours = freshCopies(parameters);
    const theirs = freshCopies(parameters).map((own, at) => {
      return precise.includes(parameters[at]) ? ours[at] : own;
    });
    const [first, second] = [ours, theirs].map((terms) => reader.casesOf(call(predicate, terms)));

    for (const [position, one] of first.entries()) {
      for (const other of second.slice(position)) {
        const start = new Branch({ invariants, reader, indexSorts: new Set() });
        start.assume(one, () => ({ avoided: [] }));
        const branch = start.withoutAtoms();
        branch.assume(other, () => ({ avoided: [] }));

        const [left, right] = [one, other].map(({ atoms }) => this.leavesOf(atoms));
        for (const atom of left) {
          for (const next of right) branch.facts.add(this.agreement(atom, next));
        }

        const isOneCase = other === second[position];
        yield [branch, isOneCase ? [this.sameHeaps(left, right), areEqual(ours, theirs)] : [FALSE]];
      }
    }
  }

  /** The conditions of a step, which are about the branch as it is before `reshare`. */
  conditionsOf(branch: Branch, step: Reshare): Term[] {
    if (this.reader.version < 3 || !this.reader.hasShares) {
      throw new Refusal("reshare needs version 3, and works only on a heap with shares");
    }
    if (step.atoms.length === 0) throw new Refusal("a step has the wrong number of atoms");

    const atoms = step.atoms.map((number) => branch.part(number).atom);
    const fractions = fractionsOf(branch, step);
    return [
      ...atoms.slice(1).map((other) => this.sameHeap(unscaled(atoms[0]), unscaled(other))),
      ...fractions.map(isInBounds),
      isSameFraction(sumOfFractions(atoms.map(fractionOf)), sumOfFractions(fractions)),
    ];
  }

  /** Each of the old atoms has all the locations of the new ones. */
  reshare(branch: Branch, step: Reshare): void {
    const parts = step.atoms.map((number) => branch.remove(number));
    const [{ atom, trace }, ...others] = parts;
    const covers = parts.map(({ pieces }) => pieces);

    const heap = {
      pure: others.map((other) => this.agreement(atom, other.atom)),
      atoms: fractionsOf(branch, step).map((fraction) => scaled(fraction, unscaled(atom))),
    };
    const origin = { avoided: covers.flatMap(avoidedByAll), trace };
    branch.assume(heap, () => origin, piecesOf(parts), covers);
  }

  /** A condition under which heaps of two atoms are the same, if they agree. Its new variables are universal. */
  private sameHeap(one: Term, other: Term): Term {
    if (isIteration(one) && isIteration(other)) {
      const { variables, guard, body } = openIteration(one);
      const theirs = openIteration(other);
      const isComparable = haveSameSorts(variables, theirs.variables);
      if (!isComparable || isSpatial(guard) || isSpatial(theirs.guard)) return FALSE;

      const [ours, others] = [body, theirs.body].map((side) => this.reader.heaps(side, false));
      if (ours.length !== 1 || others.length !== 1) return FALSE;

      const members = [ours[0], openHeap(others[0], theirs.variables, variables)];
      const [left, right] = members.map(({ atoms }) => this.leavesOf(atoms));
      const hasSameIndices = equal(guard, instanceOf(other, variables).guard);
      return and([hasSameIndices, implies(guard, this.sameHeaps(left, right))]);
    }

    const inputs = this.inputsOf(one, other);
    return inputs === undefined ? FALSE : and(inputs.map((at) => equalAt(one, other, at)));
  }

  private sameHeaps(left: readonly Term[], right: readonly Term[]): Term {
    if (left.length !== right.length) return FALSE;

    const conditions = left.flatMap((atom, at) => [
      isSameFraction(fractionOf(atom), fractionOf(right[at])),
      this.sameHeap(unscaled(atom), unscaled(right[at])),
    ]);
    return and(conditions);
  }

  /** What holds of any shares of two atoms on heaps that agree. */
  private agreement(first: Term, second: Term): Term {
    const [one, other] = [first, second].map(unscaled);
    const inputs = this.inputsOf(one, other);
    if (inputs === undefined) return TRUE;

    const areInputsEqual = and(inputs.map((at) => equalAt(one, other, at)));
    return implies(areInputsEqual, areEqual(one.operands, other.operands));
  }

  /** The positions of the operands that determine the heap and the others, if the atoms are alike. */
  private inputsOf(one: Term, other: Term): number[] | undefined {
    if (!haveSameSorts(one.operands, other.operands)) return undefined;
    if ([...one.operands, ...other.operands].some(isSpatial)) return undefined;
    if (isBlock(one) && isBlock(other)) return [0, 1];
    if (isPointsTo(one) && isPointsTo(other)) return [0];
    if (!isAtom(one) || !isPredicateCall(one) || !isPredicateCall(other)) return undefined;

    const invariant = one.symbol === other.symbol ? this.invariants.get(one.symbol) : undefined;
    return invariant?.precise?.map((parameter) => invariant.parameters.indexOf(parameter));
  }

  private leavesOf(atoms: readonly Term[]): Term[] {
    return flatten(atoms, this.reader.budget).leaves.map(({ atom }) => atom);
  }
}

function equalAt(one: Term, other: Term, position: number): Term {
  return equal(one.operands[position], other.operands[position]);
}

function fractionsOf(branch: Branch, { fractions }: Reshare): Term[] {
  return branch.translateFor(
    fractions.map(() => WHOLE),
    fractions,
  );
}
