/**
 * Chooses which operand of a conjunction to match next: the one that branches least, given what is
 * known. The choice affects only the time taken, never the result.
 */
import { fieldsOfContent } from "../../logic/datatypes.js";
import { definitionOf, type RecursiveFunction } from "../../logic/symbols.js";
import { isOperation, type Term } from "../../logic/terms.js";
import { subterms } from "../../logic/traversal.js";
import { isValue } from "../../logic/values.js";
import type { Scope } from "./scope.js";
import { type ShapeOf, shapeOf } from "./shapes.js";

const Cost = {
  determined: 0,
  anchoredCall: 1,
  cellByContent: 2,
  compound: 3,
  looseCall: 4,
  anyCell: 5,
  blindCall: 6,
  subsets: 7,
} as const;

export function cheapestPosition(parts: readonly Term[], scope: Scope): number {
  let best = { position: 0, cost: Infinity };

  for (let position = 0; parts.length > 1 && position < parts.length; position++) {
    const cost = costOf(parts[position], scope);
    if (cost === Cost.determined) return position;
    if (cost < best.cost) best = { position, cost };
  }
  return best.position;
}

function costOf(formula: Term, scope: Scope): number {
  const isKnown = (term: Term): boolean => isValue(scope.reduce(term));
  let shape = shapeOf(formula);

  // A wrapper costs as much as what it wraps.
  for (;;) {
    if (shape.kind === "index" || shape.kind === "share") shape = shapeOf(shape.body);
    else if (shape.kind === "and" && shape.parts.length === 1) shape = shapeOf(shape.parts[0]);
    else break;
  }

  switch (shape.kind) {
    case "pure":
    case "emp":
      return Cost.determined;
    case "pto":
      if (isKnown(shape.location)) return Cost.determined;
      return fieldsOfContent(shape.content).some(isKnown) ? Cost.cellByContent : Cost.anyCell;
    case "blk":
      return isKnown(shape.start) && isKnown(shape.end) ? Cost.determined : Cost.subsets;
    case "each":
      return Cost.looseCall;
    case "call":
      return costOfCall(shape, isKnown);
    case "not":
    case "wand":
      return Cost.subsets;
    case "and":
      return shape.parts.every(isBlind) ? Cost.subsets : Cost.compound;
    case "or":
      return shape.parts.some(isBlind) ? Cost.subsets : Cost.compound;
    default:
      return Cost.compound;
  }
}

function isBlind(formula: Term): boolean {
  return isOperation(formula, "not") || isOperation(formula, "wand");
}

function costOfCall(call: ShapeOf<"call">, isKnown: (term: Term) => boolean): number {
  const known = call.operands.map(isKnown);

  if (known.every(Boolean)) return Cost.anchoredCall;
  if (rootsOf(call.predicate).some((position) => known[position])) return Cost.compound;
  return known.some(Boolean) ? Cost.looseCall : Cost.blindCall;
}

const roots = new WeakMap<RecursiveFunction, readonly number[]>();

/** The positions of the parameters at which the body has a cell. */
function rootsOf(predicate: RecursiveFunction): readonly number[] {
  const known = roots.get(predicate);
  if (known !== undefined) return known;

  const { parameters, body } = definitionOf(predicate);
  const cells = subterms([body]).filter((term) => isOperation(term, "pto"));
  const addresses = new Set(cells.map((cell) => cell.operands[0]));
  const positions = [...parameters.keys()].filter((index) => addresses.has(parameters[index]));

  roots.set(predicate, positions);
  return positions;
}
