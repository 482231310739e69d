// All models of a positive formula over a few locations, computed bottom up as relations. It shares
// no reasoning with the solver, and reaches larger heaps than the general oracle because it leaves out
// the contents of cells, which no positive formula can compare.
import { reachableDefinitions } from "../../src/logic/call-graph.js";
import { Feature, hasFeature } from "../../src/logic/features.js";
import { INT, isSetSort } from "../../src/logic/sorts.js";
import { isNil } from "../../src/logic/terms.js";
import { conjuncts, freeVariables } from "../../src/logic/traversal.js";

/** Location 0 is nil. A set is a bit mask, and a heap is a mask for each of two layers. */
const LOCATIONS = 5;
const ALL = (1 << LOCATIONS) - 1;
const INTEGERS = [-2, -1, 0, 1, 2, 3, 4];

const range = (count) => Array.from({ length: count }, (_, index) => index);
const SETS = range(ALL + 1);
const HEAPS = range(1 << (2 * LOCATIONS)).filter((heap) => (domain(heap) & 1) === 0);

function domain(heap) {
  return (heap | (heap >> LOCATIONS)) & ALL;
}

function universe(sort) {
  return isSetSort(sort) ? SETS : sort === INT ? INTEGERS : range(LOCATIONS);
}

const OPERATORS = {
  not: ([a]) => !a,
  and: (all) => all.every(Boolean),
  or: (all) => all.some(Boolean),
  "=": ([a, b]) => a === b,
  distinct: ([a, b]) => a !== b,
  "<": ([a, b]) => a < b,
  "<=": ([a, b]) => a <= b,
  "+": (all) => all.reduce((a, b) => a + b),
  "-": ([a]) => -a,
  "*": ([a, b]) => a * b,
  "set.empty": () => 0,
  "set.singleton": ([a]) => 1 << a,
  "set.union": (all) => all.reduce((a, b) => a | b),
  "set.member": ([a, set]) => ((set >> a) & 1) === 1,
  "set.subset": ([a, b]) => (a & ~b) === 0,
  "set.card": ([set]) => range(LOCATIONS).filter((bit) => (set >> bit) & 1).length,
};

function value(term, scope) {
  if (term.kind === "literal") return term.sort === INT ? Number(term.value) : term.value;
  if (term.kind === "variable") return isNil(term) ? 0 : scope.get(term);
  return OPERATORS[term.operator](term.operands.map((operand) => value(operand, scope)));
}

class TooLong extends Error {}

class Enumeration {
  /** For each predicate, its rows: the operands, then the heap. */
  private rows = new Map();
  private steps = 0;

  constructor(private layers) {}

  saturate(predicates) {
    for (const predicate of predicates) this.rows.set(predicate, new Map());

    for (let grew = true; grew;) {
      grew = false;
      for (const [{ definition }, rows] of this.rows) {
        const scope = new Map();
        const before = rows.size;
        this.models(definition.body, scope, (heap) =>
          this.bind(definition.parameters, scope, () => {
            const row = [...definition.parameters.map((name) => scope.get(name)), heap];
            rows.set(row.join(), row);
          }),
        );
        grew ||= rows.size > before;
      }
    }
  }

  /** Calls `found` with each heap on which the formula holds, under each extension of the scope. */
  models(formula, scope, found) {
    const { operator, operands } = formula;
    if (!hasFeature(formula, Feature.spatial)) {
      return this.check([formula], scope, () => HEAPS.forEach((heap) => found(heap)));
    }
    if (formula.kind === "binder") return this.models(operands[0], scope, found);
    if (formula.kind === "call") return this.match(formula, scope, found);

    switch (operator) {
      case "emp":
        return found(0);
      case "or":
        return operands.forEach((operand) => this.models(operand, scope, found));
      case "and": {
        const parts = conjuncts([formula]);
        const spatial = parts.find((part) => hasFeature(part, Feature.spatial));
        const pure = parts.filter((part) => part !== spatial);
        return this.models(spatial, scope, (heap) => this.check(pure, scope, () => found(heap)));
      }
      case "pto":
        return this.bind(freeVariables([operands[0]]), scope, () => {
          const layer = this.layers.findIndex(({ cell }) => cell === operands[1].sort);
          const location = value(operands[0], scope);
          if (location !== 0) found(1 << (location + layer * LOCATIONS));
        });
      case "index":
        return this.models(operands[1], scope, (heap) =>
          this.unify([operands[0]], [domain(heap)], scope, () => found(heap)),
        );
      default:
        return this.split(formula, 0, 0, scope, found);
    }
  }

  check(formulas, scope, found) {
    if (formulas.length === 0) return found();
    const [first, ...rest] = formulas;
    const proceed = () => this.check(rest, scope, found);

    const [left, right] = first.operands;
    if (first.operator === "=" && left.kind === "variable") {
      return this.bind(variablesOf(right), scope, () => {
        const result = value(right, scope);
        if (left.sort !== INT || INTEGERS.includes(result))
          this.unify([left], [result], scope, proceed);
      });
    }
    this.bind(variablesOf(first), scope, () => value(first, scope) && proceed());
  }

  private split(formula, position, taken, scope, found) {
    if (position === formula.operands.length) return found(taken);

    this.models(formula.operands[position], scope, (heap) => {
      this.step();
      const overlap = formula.operator === "sep" ? domain(heap) & domain(taken) : heap & taken;
      if (overlap === 0) this.split(formula, position + 1, taken | heap, scope, found);
    });
  }

  private match({ symbol, operands }, scope, found) {
    for (const row of [...this.rows.get(symbol).values()]) {
      this.unify(operands, row, scope, () => found(row.at(-1)));
    }
  }

  private unify(variables, values, scope, found) {
    this.step();
    const added = [];
    const fits = variables.every((variable, index) => {
      if (isNil(variable) || scope.has(variable)) return value(variable, scope) === values[index];
      return added.push(variable) && scope.set(variable, values[index]);
    });

    if (fits) found();
    for (const variable of added) scope.delete(variable);
  }

  private bind(variables, scope, found) {
    const open = [...variables].find((variable) => !isNil(variable) && !scope.has(variable));
    if (open === undefined) return found();

    for (const each of universe(open.sort)) {
      this.unify([open], [each], scope, () => this.bind(variables, scope, found));
    }
  }

  private step() {
    if (++this.steps > 1_500_000) throw new TooLong();
  }
}

const knownVariables = new WeakMap();

function variablesOf(term) {
  if (!knownVariables.has(term)) knownVariables.set(term, [...freeVariables([term])]);
  return knownVariables.get(term);
}

/** Whether there is a model over four locations, or `undefined` if finding out takes too long. */
export function hasSmallModel({ assertions, layers }) {
  const enumeration = new Enumeration(layers);
  const [spatial, ...pure] = assertions;
  const scope = new Map();
  let isFound = false;

  try {
    enumeration.saturate(reachableDefinitions(assertions));
    enumeration.models(spatial, scope, () =>
      enumeration.check(pure, scope, () => (isFound = true)),
    );
  } catch (error) {
    if (!(error instanceof TooLong)) throw error;
    return isFound || undefined;
  }
  return isFound;
}
