/** A model of the ground formulas, which may or may not satisfy the quantifiers. */
import { eliminateQuantifiers } from "../../../evidence/model/quantifiers.js";
import { Scope, World } from "../../../evidence/model/scope.js";
import type { Budget } from "../../../logic/budget.js";
import { equal, ite, or } from "../../../logic/builders.js";
import type { Model } from "../../../logic/model.js";
import { elementSort, isCollectionSort, isSetSort, type Sort } from "../../../logic/sorts.js";
import { instantiate, pairUp } from "../../../logic/substitution.js";
import {
  type Call,
  hasCollections,
  type Term,
  type Variable,
  withOperands,
} from "../../../logic/terms.js";
import { foldTerm } from "../../../logic/traversal.js";
import { countsOf, isValue, membersOf } from "../../../logic/values.js";
import { collectionValue, type Counts } from "../contents.js";

/** Gives the value that takes the place of a member, or nothing to drop it. */
export type Relabelling = (member: Term) => Term | undefined;

function countsIn(value: Term): Counts {
  if (!isSetSort(value.sort)) return countsOf(value);
  return new Map(membersOf(value).map((member) => [member, 1n]));
}

export class Candidate {
  private readonly world: World;
  private readonly scope: Scope;

  constructor(
    readonly model: Model,
    private readonly budget: Budget,
  ) {
    this.world = new World(model, budget);
    this.scope = new Scope(this.world);
  }

  valueOf(term: Term): Term {
    return this.scope.reduce(term);
  }

  /** A variable that is given itself stays open. */
  truthAt(formula: Term, variables: readonly Variable[], values: readonly Term[]): Term {
    const reduced = new Scope(this.world, pairUp(variables, values)).reduce(formula);
    return eliminateQuantifiers(reduced, this.world);
  }

  membersOf(collection: Term): Set<Term> {
    const value = this.valueOf(collection);
    return new Set(isValue(value) ? countsIn(value).keys() : []);
  }

  /** For each value of the terms, the first term that has it. */
  representatives(terms: Iterable<Term>): Map<Term, Term> {
    const found = new Map<Term, Term>();
    for (const term of terms) {
      const value = this.valueOf(term);
      if (!found.has(value)) found.set(value, term);
    }
    return found;
  }

  /** The same model, but the functions of these calls do at the values what they do at the example. */
  imitating(calls: readonly Call[], example: Term, values: readonly Term[]): Candidate {
    const functions = new Map(this.model.functions);

    for (const symbol of new Set(calls.map((it) => it.symbol))) {
      const table = functions.get(symbol);
      if (table === undefined) continue;

      const operands = table.parameters.map((parameter) => {
        if (parameter.sort !== example.sort) return parameter;
        return ite(or(values.map((value) => equal(parameter, value))), example, parameter);
      });
      functions.set(symbol, { ...table, body: instantiate(table, operands) });
    }
    return new Candidate({ ...this.model, functions }, this.budget);
  }

  /** The same model with other members in all collections of this sort of elements. */
  relabelled(sort: Sort, relabel: Relabelling): Candidate {
    const memo = new Map<Term, Term>();
    const rewrite = (root: Term): Term => {
      return foldTerm<Term>(root, withOperands, memo, (term) => {
        if (!hasCollections(term)) return term;
        if (!isCollectionSort(term.sort) || elementSort(term.sort) !== sort) return undefined;
        if (!isValue(term)) return undefined;

        const counts = new Map<Term, bigint>();
        for (const [member, count] of countsIn(term)) {
          const label = relabel(member);
          if (label !== undefined) counts.set(label, count);
        }
        return collectionValue(term.sort, counts);
      });
    };

    const { model } = this;
    const constants = new Map([...model.constants].map(([name, value]) => [name, rewrite(value)]));
    const functions = new Map(
      [...model.functions].map(([name, table]) => [name, { ...table, body: rewrite(table.body) }]),
    );
    return new Candidate({ ...model, constants, functions }, this.budget);
  }
}
