/** Tuples, as cvc5 and CVC4 spell them. */
import { access } from "../../logic/datatypes.js";
import { InputError } from "../../logic/diagnostics.js";
import { constructorsOf } from "../../logic/symbols.js";
import { call, type Term } from "../../logic/terms.js";
import { isTupleSort, tupleSort } from "../../logic/tuples.js";
import {
  each,
  mismatch,
  numeralIndices,
  operandAs,
  operandsAs,
  requireArity,
  type Rules,
  type Use,
} from "../operator-use.js";

function tupleOf(components: readonly Term[]): Term {
  return call(constructorsOf(tupleSort(components.map(({ sort }) => sort)))[0], components);
}

function construction(use: Use): Term {
  const { qualifier } = use;
  return tupleOf(
    qualifier && isTupleSort(qualifier) ? operandsAs(use, qualifier.operands) : use.operands,
  );
}

function componentsOfOperand(use: Use): Term[] {
  const [tuple] = use.operands;
  if (!isTupleSort(tuple.sort)) throw mismatch(use, 0, "a tuple");
  return constructorsOf(tuple.sort)[0].selectors.map((selector) => access(selector, tuple));
}

/** The items at these positions, which count from 0. */
export function pick<Item>(items: readonly Item[], positions: readonly number[], use: Use): Item[] {
  const stray = positions.find((position) => position >= items.length);
  if (stray === undefined) return positions.map((position) => items[position]);
  throw new InputError(
    "sort-mismatch",
    `${use.name} has the index ${stray}, but the tuple's length is ${items.length}`,
  );
}

export function allIndices(use: Use): number[] {
  return numeralIndices(use, use.indices.length);
}

function selection(use: Use): Term {
  requireArity(use, 1);
  return pick(componentsOfOperand(use), numeralIndices(use, 1), use)[0];
}

function update(use: Use): Term {
  requireArity(use, 2);
  const components = componentsOfOperand(use);
  const [position] = numeralIndices(use, 1);
  const [{ sort }] = pick(components, [position], use);
  return tupleOf(components.with(position, operandAs(use, 1, sort)));
}

function projection(use: Use): Term {
  requireArity(use, 1);
  return tupleOf(pick(componentsOfOperand(use), allIndices(use), use));
}

export const TUPLE_RULES: Rules = {
  ...each("tuple mkTuple", construction),
  "tuple.unit": (use) => tupleOf(operandsAs(use, [])),
  "tuple.project": projection,
};

export const INDEXED_TUPLE_RULES: Rules = {
  ...each("tuple.select tupSel", selection),
  "tuple.update": update,
  "tuple.project": projection,
};
