/**
 * A universal quantifier over allocated locations can force a heap of any size, so no small model
 * need exist. Its instances at the terms of the query do have one, and if they have none, neither
 * has the query.
 */
import type { Budget } from "../../logic/budget.js";
import { EMP, exists, or, pointsTo, sep } from "../../logic/builders.js";
import { Feature, hasFeature } from "../../logic/features.js";
import type { Layer } from "../../logic/model.js";
import { descend, type Recursion, unwind } from "../../logic/recursion.js";
import { substitute } from "../../logic/substitution.js";
import {
  type Binder,
  isOperation,
  isSpatial,
  newVariable,
  nil,
  type Term,
  withOperands,
} from "../../logic/terms.js";
import { freeVariables, subterms } from "../../logic/traversal.js";
import { TRUE } from "../../logic/values.js";
import { boundVariablesIn, flipsPolarity, isConnective, isSplit, locationsIn } from "./formulas.js";

const MAXIMUM_INSTANCES = 256;

/** Consequences of simplified formulas, with new constants, that have fewer quantified locations. */
export function instantiateLocations(
  formulas: readonly Term[],
  layers: readonly Layer[],
  budget: Budget,
): Term[] {
  const all = [...formulas, someCellIfAny(layers)];
  const bound = boundVariablesIn(subterms(all));
  const nils = layers.map((layer) => nil(layer.location));

  const terms = subterms([...all, ...nils]).filter((term) => {
    budget.tick();
    if (!nils.some(({ sort }) => sort === term.sort)) return false;
    return ![...freeVariables([term])].some((variable) => bound.has(variable));
  });

  const instantiation = new Instantiation(terms, budget);
  return all.map((formula) => unwind(instantiation.weaken(formula, true)));
}

/** Names a cell, for the quantifiers to be tried on where the query names none. */
function someCellIfAny(layers: readonly Layer[]): Term {
  const cases = layers.map(({ location, cell }) => {
    return sep([pointsTo(newVariable("some", location), newVariable("content", cell)), TRUE]);
  });
  return or([EMP, ...cases]);
}

class Instantiation {
  private readonly memo = new Map<string, Term>();

  constructor(
    private readonly terms: readonly Term[],
    private readonly budget: Budget,
  ) {}

  /** A formula that this one implies or, if it is not positive, one that implies it. */
  *weaken(formula: Term, isPositive: boolean): Recursion<Term> {
    if (!hasFeature(formula, Feature.quantifier) || !isSpatial(formula)) return formula;
    this.budget.tick();

    const key = `${formula.id} ${isPositive}`;
    const result = this.memo.get(key) ?? (yield* descend(this.rebuild(formula, isPositive)));
    this.memo.set(key, result);
    return result;
  }

  private *rebuild(formula: Term, isPositive: boolean): Recursion<Term> {
    const hasPolarity = formula.kind === "binder" || isSplit(formula) || isConnective(formula);
    if (!hasPolarity && !isOperation(formula, "wand")) return formula;

    const operands: Term[] = [];
    for (const [position, operand] of formula.operands.entries()) {
      operands.push(yield* this.weaken(operand, isPositive !== flipsPolarity(formula, position)));
    }

    if (formula.kind !== "binder" || isPositive) return withOperands(formula, operands);
    return this.someInstance(formula, operands[0]);
  }

  private someInstance({ variables }: Binder, body: Term): Term {
    const inLocations = freeVariables(locationsIn(subterms([body], isSpatial)));
    let instances = [body];

    for (const variable of variables.filter((it) => inLocations.has(it))) {
      const terms = this.terms.filter((term) => term.sort === variable.sort);
      instances = instances.slice(0, Math.ceil(MAXIMUM_INSTANCES / terms.length)).flatMap((it) => {
        this.budget.check();
        return terms.map((term) => substitute(it, new Map([[variable, term]])));
      });
    }

    const others = variables.filter((variable) => !inLocations.has(variable));
    return or(instances.map((instance) => exists(others, instance)));
  }
}
