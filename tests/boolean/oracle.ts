// The oracle, with its models tried again in a universe that has more spare values.
import { valueOfConstant } from "../../src/logic/model.js";
import { nil } from "../../src/logic/terms.js";
import { freeVariables, subterms } from "../../src/logic/traversal.js";
import { findModel, holds } from "../support/oracle.js";

/** The bounds, with more spare values than these formulas can count beyond the model's own. */
function boundsAround(model, bounds) {
  const values = subterms([...model.constants.values(), ...model.heap.flatMap(Object.values)]);
  const largest = Math.max(0, ...values.map((value) => value.index ?? 0));
  const numbers = values.filter((it) => typeof it.value === "bigint").map((it) => Number(it.value));
  const integers = [...new Set([0, 1, ...numbers, 101, 102, 103, 104, 105])];
  return { ...bounds, locations: largest + 5, integers, cells: 3 };
}

export function oracleAccepts({ assertions, layers }, model, bounds) {
  const names = [...freeVariables(assertions), nil(layers[0].location)];
  const constants = new Map(names.map((name) => [name, valueOfConstant(model, name)]));
  const total = { constants, heap: model.heap };
  return holds(assertions, total, layers, boundsAround(total, bounds));
}

export function hasSmallModel(query, bounds) {
  const model = findModel(query, bounds);
  return model !== undefined && oracleAccepts(query, model, bounds);
}
