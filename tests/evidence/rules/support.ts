// Gets models by rules from the procedures, and lists their cells without the checker.
import { checkRules } from "../../../src/evidence/rules/checker.js";
import { readHeaps } from "../../../src/heap/reader.js";
import { Budget } from "../../../src/logic/budget.js";
import { groupBy } from "../../../src/logic/containers.js";
import { defaultValue } from "../../../src/logic/default-values.js";
import { FreshValues, hasFreshValues } from "../../../src/logic/fresh-values.js";
import { isPointsTo, isPredicateCall } from "../../../src/logic/heap.js";
import { valueOfConstant } from "../../../src/logic/model.js";
import { nil } from "../../../src/logic/terms.js";
import { TRUE } from "../../../src/logic/values.js";
import { oslPlugin } from "../../../src/theories/osl/plugin.js";
import { constantsOf, Semantics } from "../../support/oracle.js";
import { solveToTheEnd, testContext } from "../../support/plugins.js";
import { queryOf } from "../../support/scripts.js";

export async function rulesFor(
  script,
  solve = (query, context) => solveToTheEnd(oslPlugin, query, context),
) {
  const query = queryOf(script);
  const context = testContext(query, Budget.of(20_000));
  const verdict = await solve(query, context);
  const model = verdict.answer === "sat" ? await verdict.certificate?.(context.budget) : undefined;
  const check = (candidate) => checkRules(candidate, query, context.decide, context.budget);
  return { query, context, verdict, model, check };
}

export class TooLarge extends Error {}

/** A variable that no rule binds is a constant, which the model leaves at its default. */
class TotalSemantics extends Semantics {
  missing(variable) {
    return defaultValue(variable.sort);
  }
}

const zip = (keys, values) => keys.map((key, index) => [key, values[index]]);

/** Unfolds the rules as their documentation says, with the oracle's values for terms. */
export class Expansion {
  readonly constants;
  /** The values that the unfoldings have met. */
  readonly met = new Set();
  private readonly semantics;
  private readonly fresh;
  private readonly born = new Map();
  steps = 0;

  constructor(
    private readonly model,
    query,
    private readonly mostSteps,
  ) {
    const names = new Set([...constantsOf(query), ...model.store.constants.keys()]);
    this.constants = new Map([...names].map((name) => [name, valueOfConstant(model.store, name)]));
    this.semantics = new TotalSemantics(this.constants, query.layers, { locations: 1 });

    const given = model.goal.flatMap(({ values }) => values);
    this.fresh = new FreshValues([...this.constants.values(), ...given]);
    for (const value of this.constants.values()) this.met.add(value);
  }

  /** The cells of the calls of the goal. */
  cells() {
    return this.model.goal.flatMap((use) => {
      const values = use.values.map((term) => this.value(term, this.constants));
      const cells = this.unfold(this.model.rules[use.rule], values, new Map());
      if (cells === undefined) throw new Error("no step applies");
      return cells;
    });
  }

  value(term, scope) {
    const value = this.semantics.value(term, scope, []);
    this.met.add(value);
    return value;
  }

  private unfold(rule, values, ranksAbove) {
    if (++this.steps > this.mostSteps) throw new TooLarge();
    const scope = new Map([...this.constants, ...zip(rule.variables, values)]);
    const value = (term) => this.value(term, scope);

    const rank = rule.rank.map((term) => BigInt(this.semantics.value(term, scope, []).value));
    const above = ranksAbove.get(rule);
    const difference = rank.findIndex((digit, index) => digit !== above?.[index]);
    if (value(rule.guard) !== TRUE || (above && !(rank[difference] < above[difference]))) return;

    const start = this.born.size;
    for (const name of rule.fresh) {
      scope.set(name, this.fresh.next(name.sort));
      this.born.set(scope.get(name), this.born.size);
    }
    const claims = rule.claims.filter(({ condition }) => value(condition) === TRUE);
    const isAllowed = ({ location }) =>
      this.born.get(location) >= start || claims.some(({ address }) => value(address) === location);

    for (const step of rule.steps) {
      const cells = this.apply(rule, step, scope, new Map([...ranksAbove, [rule, rank]]));
      if (cells && this.isHeap(cells) && cells.every(isAllowed)) return cells;
    }
  }

  private apply({ call }, { position, witnesses, uses }, scope, ranks) {
    const { parameters, body } = call.symbol.definition;
    const heap = readHeaps(body, Budget.unlimited())[position];
    const valuesIn = (terms, where) => terms.map((term) => this.value(term, where));
    const inner = new Map([
      ...this.constants,
      ...zip(parameters, valuesIn(call.operands, scope)),
      ...zip(heap.existentials, valuesIn(witnesses, scope)),
    ]);
    if (valuesIn(heap.pure, inner).some((truth) => truth !== TRUE)) return;

    const cells = heap.atoms.filter(isPointsTo).map(({ operands }) => {
      const [location, content] = valuesIn(operands, inner);
      return { location, content };
    });
    for (const [index, { operands }] of heap.atoms.filter(isPredicateCall).entries()) {
      const rule = this.model.rules[uses[index].rule];
      const values = valuesIn(uses[index].values, scope);
      const theirs = new Map([...this.constants, ...zip(rule.variables, values)]);
      const given = valuesIn(rule.call.operands, theirs);
      if (valuesIn(operands, inner).some((operand, at) => operand !== given[at])) return;

      const below = this.unfold(rule, values, ranks);
      if (below === undefined) return;
      cells.push(...below);
    }
    return cells;
  }

  isHeap(cells) {
    const locations = new Set(cells.map(({ location }) => location));
    const isNil = (location) => location === this.constants.get(nil(location.sort));
    return locations.size === cells.length && ![...locations].some(isNil);
  }
}

/** Gives up where brute force would take long. */
class BriefSemantics extends Semantics {
  private steps = 0;

  value(term, scope, heap) {
    if (++this.steps > 20_000) throw new TooLarge();
    return super.value(term, scope, heap);
  }

  /** Sorts are cut down to the values that the unfolding has met, among which are its witnesses. */
  static over(met, constants, layers) {
    const semantics = new BriefSemantics(constants, layers, { locations: 1 });
    for (const [sort, values] of groupBy(met, ({ sort }) => sort)) {
      if (hasFreshValues(sort)) semantics.universes.set(sort, values);
    }
    return semantics;
  }
}

/** `undefined` if the oracle has given up. */
export function holdsByBruteForce({ assertions, layers }, { met, constants }, heap) {
  const semantics = BriefSemantics.over([...met], constants, layers);
  try {
    return assertions.every((formula) => semantics.value(formula, constants, heap) === TRUE);
  } catch (error) {
    if (error instanceof TooLarge || error instanceof RangeError) return undefined;
    throw error;
  }
}
