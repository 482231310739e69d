// The semantics of docs/language.md by brute force, sharing nothing with the solver but its terms.
//
// Every sort is cut down to a finite universe, over which quantifiers and wands range too. So a
// model found here is a real one only if no universal quantifier, negated existential or wand needs
// a value beyond the bounds; and finding none says nothing about larger heaps.
import { reachableDefinitions } from "../../src/logic/call-graph.js";
import { BOOL, elementSort, INT, isBagSort, isSetSort } from "../../src/logic/sorts.js";
import { constructorsOf } from "../../src/logic/symbols.js";
import { call, element, isNil, nil } from "../../src/logic/terms.js";
import { freeVariables } from "../../src/logic/traversal.js";
import {
  bagValue,
  bitVector,
  boolean,
  FALSE,
  integer,
  setValue,
  TRUE,
} from "../../src/logic/values.js";
import { applyOperator } from "./oracle-operators.js";

export interface Bounds {
  /** The size of each uninterpreted sort. Nil is one of these. */
  locations: number;
  integers?: readonly number[];
  /** The most cells in a heap that `findModel` tries, or that a wand adds. */
  cells?: number;
  /** The most copies of one member in a bag. */
  copies?: number;
}

export function universe(sort, bounds: Bounds) {
  if (sort === BOOL) return [FALSE, TRUE];
  if (sort === INT) return (bounds.integers ?? [0, 1, 2]).map(integer);
  if (sort.symbol.name === "BitVec") {
    const [width] = sort.indices;
    return Array.from({ length: 2 ** width }, (_, bits) => bitVector(BigInt(bits), width));
  }
  if (sort.symbol.kind === "uninterpreted") {
    return Array.from({ length: bounds.locations }, (_, index) => element(sort, index));
  }

  if (isSetSort(sort) || isBagSort(sort)) {
    const members = universe(elementSort(sort), bounds);
    const counts = [0n, 1n, 2n, 3n].slice(0, 1 + (isSetSort(sort) ? 1 : (bounds.copies ?? 1)));
    return [...tuples(members.map(() => counts))].map((chosen) => {
      if (isSetSort(sort))
        return setValue(
          sort,
          members.filter((_, index) => chosen[index]),
        );
      return bagValue(sort, new Map(members.map((member, index) => [member, chosen[index]])));
    });
  }

  if (constructorsOf(sort).length === 0)
    throw new Error(`the oracle cannot list ${sort.symbol.name}`);
  return constructorsOf(sort).flatMap((constructor) => {
    const fields = constructor.domain.map((field) => universe(field, bounds));
    return [...tuples(fields)].map((values) => call(constructor, values));
  });
}

export function* tuples(choices, chosen = []) {
  if (chosen.length === choices.length) return yield chosen;
  for (const choice of choices[chosen.length]) yield* tuples(choices, [...chosen, choice]);
}

/** Every heap within the bounds that allocates no nil and no location in `taken`. */
export function* heaps(layers, constants, bounds: Bounds, taken = new Set()) {
  const slots = layers.flatMap((layer) => {
    const contents = universe(layer.cell, bounds);
    return universe(layer.location, bounds)
      .filter((location) => location !== constants.get(nil(layer.location)) && !taken.has(location))
      .map((location) => contents.map((content) => ({ location, content })));
  });

  function* extend(heap, from) {
    yield heap;
    if (heap.length === bounds.cells) return;
    for (let slot = from; slot < slots.length; slot++) {
      for (const cell of slots[slot]) yield* extend([...heap, cell], slot + 1);
    }
  }
  yield* extend([], 0);
}

/** Whether the formulas hold in a model, which must give a value to each constant and nil. */
export function holds(formulas, { constants, heap }, layers, bounds: Bounds) {
  const semantics = new Semantics(constants, layers, bounds);
  return formulas.every((formula) => semantics.value(formula, constants, heap) === TRUE);
}

/** A model within the bounds, if there is one. */
export function findModel(query, bounds: Bounds) {
  const { assertions, layers } = query;

  for (const constants of assignments(constantsOf(query), bounds)) {
    for (const heap of heaps(layers, constants, bounds)) {
      const model = { constants, functions: new Map(), heap };
      if (holds(assertions, model, layers, bounds)) return model;
    }
  }
  return undefined;
}

/** All that a model must give a value to. */
export function constantsOf({ assertions, layers }) {
  const bodies = [...reachableDefinitions(assertions)].flatMap(({ definition }) => {
    return [...freeVariables([definition.body])].filter(
      (name) => !definition.parameters.includes(name),
    );
  });
  const nils = layers.map((layer) => nil(layer.location));
  return [...new Set([...nils, ...freeVariables(assertions), ...bodies])];
}

/** Up to renaming: a location is one that is already in use, or the first that is not. */
export function* assignments(names, bounds: Bounds) {
  const isLocation = (name) => name.sort.symbol.kind === "uninterpreted";
  const ordered = [...names.filter(isLocation), ...names.filter((name) => !isLocation(name))];

  function* extend(chosen) {
    const name = ordered[chosen.size];
    if (name === undefined) return yield chosen;

    const used = new Set([...chosen.values()].filter((value) => value.sort === name.sort));
    const values = universe(name.sort, bounds);
    for (const value of isLocation(name) ? values.slice(0, used.size + 1) : values) {
      yield* extend(new Map([...chosen, [name, value]]));
    }
  }
  yield* extend(new Map());
}

export class Semantics {
  /** Settled predicate calls, and those under evaluation. */
  private settled = new Map();
  private open = new Set();
  private cycles = 0;
  private universes = new Map();

  constructor(
    protected constants,
    protected layers,
    protected bounds,
  ) {}

  value(term, scope, heap) {
    if (term.kind === "literal" || term.kind === "element") return term;
    if (term.kind === "variable") return scope.get(term) ?? this.missing(term);
    if (term.kind === "binder") return boolean(this.quantify(term, scope, heap));

    const truth = term.kind === "operation" ? this.connective(term, scope, heap) : undefined;
    if (truth !== undefined) return boolean(truth);

    const operands = term.operands.map((operand) => this.value(operand, scope, heap));
    if (term.kind === "operation") return applyOperator(term, operands);
    if (term.symbol.kind === "predicate")
      return boolean(this.predicate(term.symbol, operands, heap));
    // An abstract predicate holds of nothing here, as in a model that does not define it.
    if (term.symbol.kind === "abstract") return FALSE;
    if (term.symbol.kind === "constructor") return call(term.symbol, operands);
    if (term.symbol.kind === "tester") return boolean(operands[0].symbol === term.symbol.owner);
    if (term.symbol.owner === operands[0].symbol) return operands[0].operands[term.symbol.position];
    throw new Error(`the oracle cannot apply ${term.symbol.name}`);
  }

  private missing(variable) {
    throw new Error(`the model has no value for ${isNil(variable) ? "nil" : variable.name}`);
  }

  private quantify(term, scope, heap) {
    const wanted = boolean(term.binder === "exists");
    const inner = new Map(scope);

    const search = (position) => {
      const variable = term.variables[position];
      if (variable === undefined) return this.value(term.operands[0], inner, heap) === wanted;

      const { sort } = variable;
      if (!this.universes.has(sort)) this.universes.set(sort, universe(sort, this.bounds));
      return this.universes.get(sort).some((value) => {
        inner.set(variable, value);
        return search(position + 1);
      });
    };
    return search(0) === (wanted === TRUE);
  }

  protected connective({ operator, operands }, scope, heap) {
    const value = (operand) => this.value(operand, scope, heap);
    const on = (formula, part) => this.value(formula, scope, part) === TRUE;

    switch (operator) {
      case "and":
        return operands.every((operand) => on(operand, heap));
      case "or":
        return operands.some((operand) => on(operand, heap));
      case "emp":
        return heap.length === 0;
      case "pto":
        return (
          heap.length === 1 &&
          heap[0].location === value(operands[0]) &&
          heap[0].content === value(operands[1])
        );
      case "blk": {
        const [start, end] = operands.map((operand) => value(operand).value);
        const isInside = ({ location }) =>
          location.sort === operands[0].sort && start <= location.value && location.value < end;
        return start < end && BigInt(heap.length) === end - start && heap.every(isInside);
      }
      case "sep.each":
        return this.iterate(operands, scope, heap);
      case "sep":
      case "wsep":
        return splits(operands, heap, operator === "sep", on);
      case "index": {
        const { sort } = operands[0];
        const allocated = heap.map((cell) => cell.location);
        const members = allocated.filter((location) => location.sort === elementSort(sort));
        return value(operands[0]) === setValue(sort, members) && on(operands[1], heap);
      }
      case "wand": {
        const taken = new Set(heap.map((cell) => cell.location));
        for (const added of heaps(this.layers, this.constants, this.bounds, taken)) {
          if (on(operands[0], added) && !on(operands[1], [...heap, ...added])) return false;
        }
        return true;
      }
      default:
        return undefined;
    }
  }

  /** Right only if the guard is false outside the bounds. */
  private iterate([guard, body], scope, heap) {
    const at = ({ variables, operands }, values, part) => {
      const inner = new Map([...scope, ...variables.map((name, index) => [name, values[index]])]);
      return this.value(operands[0], inner, part) === TRUE;
    };
    const all = tuples(guard.variables.map(({ sort }) => universe(sort, this.bounds)));
    const instances = [...all].filter((values) => at(guard, values, heap));
    return splits(instances, heap, true, (values, part) => at(body, values, part));
  }

  /** A least derivation never uses a call to prove itself, so a call under evaluation is false. */
  private predicate(symbol, operands, heap) {
    const cells = heap.map((cell) => `${cell.location.id}>${cell.content.id} ${cell.share}`).sort();
    const key = `${symbol.id} ${operands.map((operand) => operand.id)} ${cells}`;
    if (this.settled.has(key)) return this.settled.get(key);
    if (this.open.has(key)) return (this.cycles++, false);

    const { parameters, body } = symbol.definition;
    const scope = new Map(this.constants);
    parameters.forEach((parameter, index) => scope.set(parameter, operands[index]));

    const cyclesBefore = this.cycles;
    this.open.add(key);
    const truth = this.value(body, scope, heap) === TRUE;
    this.open.delete(key);

    if (truth || this.cycles === cyclesBefore) this.settled.set(key, truth);
    return truth;
  }
}

/** Whether the heap splits among the formulas; `byLocation` keeps a location's layers together. */
function splits(formulas, heap, byLocation, on) {
  if (formulas.length === 0) return heap.length === 0;

  // A cell first: it fits few parts, which keeps the search small.
  const position = Math.max(
    0,
    formulas.findIndex((formula) => formula.operator === "pto"),
  );
  const others = formulas.toSpliced(position, 1);
  if (others.length === 0) return on(formulas[0], heap);

  for (let mask = 0; mask < 1 << heap.length; mask++) {
    if (formulas[position].operator === "pto" && (mask & (mask - 1)) !== 0) continue;

    const part = heap.filter((_, index) => (mask >> index) & 1);
    const rest = heap.filter((_, index) => !((mask >> index) & 1));
    const shares = (cell) => rest.some((other) => other.location === cell.location);
    if (byLocation && part.some(shares)) continue;

    if (on(formulas[position], part) && splits(others, rest, byLocation, on)) return true;
  }
  return false;
}
