/** Projection for datatypes: constructions give way to selectors and testers. */
import { equal, not } from "../../logic/builders.js";
import { isBuiltBy, selectAll } from "../../logic/datatypes.js";
import { constructorsOf } from "../../logic/symbols.js";
import { call, isConstruction, isOperation, type Term } from "../../logic/terms.js";
import { TRUE } from "../../logic/values.js";
import { type Cube, sidesOf } from "./cube.js";

/** C(a, b) = t  iff  t is built by C, and its fields are a and b. */
export function fieldEquations(construction: Term, other: Term): Term[] | undefined {
  if (!isConstruction(construction)) return undefined;

  const { symbol, operands } = construction;
  const fields = selectAll(symbol, other).map((field, at) => equal(field, operands[at]));
  return [isBuiltBy(symbol, other), ...fields];
}

export async function splitConstruction(cube: Cube): Promise<boolean> {
  for (const literal of cube.open) {
    for (const [side, other] of sidesOf(literal)) {
      const parts = fieldEquations(side, other);
      if (parts === undefined) continue;
      if (!isOperation(literal, "not")) return cube.exchange(literal, parts);

      const truths = await cube.valuation.values(parts);
      return cube.exchange(literal, [not(parts[truths.findIndex((truth) => truth !== TRUE)])]);
    }
  }
  return false;
}

/** A local constant that is looked into becomes a construction of new ones. */
export async function expandInspected(cube: Cube): Promise<boolean> {
  const access = cube.localTerms.find((term) => {
    const isAccess = term.kind === "call" && ["selector", "tester"].includes(term.symbol.kind);
    return isAccess && term.operands[0].kind === "variable";
  });
  return access !== undefined && expand(access.operands[0], cube);
}

export async function expand(local: Term, cube: Cube): Promise<boolean> {
  const constructors = constructorsOf(local.sort);
  const truths = await cube.valuation.values(constructors.map((one) => isBuiltBy(one, local)));
  const constructor = constructors[truths.indexOf(TRUE)];

  const fields = selectAll(constructor, local).map((field) => cube.valuation.name(field));
  return cube.replace(local, call(constructor, fields));
}
