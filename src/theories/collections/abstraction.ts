/**
 * Takes the collections out of flat assertions. An atom about all elements that may have to hold
 * becomes a guard for laws. One that may have to fail is stated at a new element, its witness.
 * Order becomes a law through a cut: A < B  iff  for some c, A has nothing above c, and B has
 * nothing up to c.
 */
import type { Budget } from "../../logic/budget.js";
import { and, atMost, difference, implies, lessThan, not, or } from "../../logic/builders.js";
import { entryOf } from "../../logic/containers.js";
import { hasFeature } from "../../logic/features.js";
import { alternativesOf, literalsOf } from "../../logic/literals.js";
import { BOOL, elementSort, INT, type Sort } from "../../logic/sorts.js";
import {
  isOperation,
  newVariable,
  type Term,
  type Variable,
  withOperands,
} from "../../logic/terms.js";
import { foldTerm } from "../../logic/traversal.js";
import { ONE, TRUE } from "../../logic/values.js";
import type { NamedElements } from "./named-elements.js";
import { NEGATIVE, polaritiesIn, POSITIVE } from "./polarity.js";
import type { Law, Probe } from "./probe.js";
import {
  COLLECTIONS,
  common,
  emptyOf,
  isOrderAtom,
  isUniversalAtom,
  ray,
  soleMember,
  without,
} from "./vocabulary.js";

/** A formula looks at these collections at this element. */
export interface Observation {
  readonly element: Term;
  readonly collections: readonly Term[];
}

/** Two witnesses for each element sort, which atoms share if only one of them has to fail. */
type Witnesses = Map<Sort, readonly Variable[]>;

export class Abstraction {
  readonly formulas: Term[] = [];
  readonly laws: Law[] = [];
  readonly observations: Observation[] = [];
  readonly witnesses = new Set<Term>();
  readonly cardinalities = new Map<Term, Variable>();

  private readonly memo = new Map<Term, Term>();
  private readonly polarities: ReadonlyMap<Term, number>;

  constructor(
    assertions: readonly Term[],
    private readonly elements: NamedElements,
    private readonly budget: Budget,
  ) {
    const clauses: Term[][] = [];
    for (const fact of literalsOf(assertions)) {
      budget.tick();
      if (isUniversalAtom(fact)) this.assume(fact);
      else if (hasFeature(fact, COLLECTIONS)) clauses.push(alternativesOf(fact));
      else this.formulas.push(fact);
    }

    this.polarities = polaritiesIn(clauses.flat().filter((part) => !isUniversalAtom(not(part))));
    for (const clause of clauses) this.formulas.push(this.abstractClause(clause));
  }

  private assume(atom: Term): void {
    this.memo.set(atom, TRUE);
    this.require(atom, TRUE);
  }

  private abstractClause(alternatives: readonly Term[]): Term {
    const witnesses: Witnesses = new Map();

    const abstracted = alternatives.map((alternative) => {
      const negated = not(alternative);
      if (!isUniversalAtom(negated)) return this.abstract(alternative);
      return not(this.memo.get(negated) === TRUE ? TRUE : this.holdsAt(negated, witnesses));
    });
    return or(abstracted);
  }

  private abstract(formula: Term): Term {
    return foldTerm<Term>(formula, withOperands, this.memo, (term) => {
      this.budget.tick();
      if (!hasFeature(term, COLLECTIONS)) return term;
      return isUniversalAtom(term) ? this.abstractAtom(term) : this.abstractMeasure(term);
    });
  }

  private abstractAtom(atom: Term): Term {
    const polarity = this.polarities.get(atom);
    const guard =
      polarity === POSITIVE ? newVariable("holds", BOOL) : this.holdsAt(atom, new Map());

    if (polarity !== NEGATIVE) this.require(atom, guard);
    return guard;
  }

  private abstractMeasure(term: Term): Term | undefined {
    if (term.kind !== "operation") return undefined;
    const [first, second] = term.operands;

    switch (term.operator) {
      case "bag.count":
        return this.observe(first, [second]).count(second);
      case "set.member":
        return this.observe(first, [second]).member(second);
      case "bag.card":
      case "set.card":
        return entryOf(this.cardinalities, first, () => newVariable("size", INT));
      default:
        return undefined;
    }
  }

  private observe(element: Term, collections: readonly Term[]): Probe {
    this.observations.push({ element, collections });
    return this.elements.at(element);
  }

  private holdsAt(atom: Term, witnesses: Witnesses): Term {
    const sort = elementSort(atom.operands[0].sort);
    const pair = entryOf(witnesses, sort, () => [0, 1].map(() => newVariable("witness", sort)));
    for (const witness of pair) this.witnesses.add(witness);

    if (!isOrderAtom(atom)) return this.observe(pair[0], atom.operands).obeys(lawOf(atom, TRUE));

    const unused = [...pair];
    const memberships: Term[] = [];
    const [low, high] = atom.operands.map((bag) => {
      const sole = soleMember(bag);
      if (sole !== undefined) return sole;

      const witness = unused.shift() as Variable;
      memberships.push(this.observe(witness, [bag]).member(bag));
      return witness;
    });

    const compare = isOperation(atom, "bag.<") ? lessThan : atMost;
    return implies(and(memberships), compare(low, high));
  }

  private require(atom: Term, guard: Term): void {
    if (!isOrderAtom(atom)) {
      this.laws.push(lawOf(atom, guard));
      return;
    }

    // The lower bag stays at or below `ceiling`, and the upper bag stays above `floor`.
    const [lower, upper] = atom.operands;
    const [lowest, highest] = [soleMember(lower), soleMember(upper)];
    const isStrict = isOperation(atom, "bag.<");
    const ceiling =
      lowest ??
      (highest && isStrict ? difference(highest, ONE) : highest) ??
      newVariable("cut", INT);
    const floor = isStrict ? ceiling : difference(ceiling, ONE);

    if (lowest === undefined) this.requireEmpty(without(lower, ray(ceiling, lower.sort)), guard);
    if (lowest !== undefined || highest === undefined) {
      this.requireEmpty(common(upper, ray(floor, upper.sort)), guard);
    }
  }

  private requireEmpty(left: Term, guard: Term): void {
    this.laws.push({ guard, left, right: emptyOf(left.sort), isEquality: false });
  }
}

function lawOf(atom: Term, guard: Term): Law {
  const [left, right] = atom.operands;
  return { guard, left, right, isEquality: isOperation(atom, "=") };
}
