/** Conjectures that an operand of a call counts its locations. Two views of one set then have one size. */
import { addressOf } from "../../heap/atoms.js";
import { perPredicate } from "../../heap/definitions.js";
import { equal, notEqual } from "../../logic/builders.js";
import { entryOf } from "../../logic/containers.js";
import { isPointsTo, type Predicate } from "../../logic/heap.js";
import { unscaled } from "../../logic/shares.js";
import { BOOL, INT, type Sort } from "../../logic/sorts.js";
import { newVariable, operation, type Term } from "../../logic/terms.js";
import { integer } from "../../logic/values.js";
import type { Conjecture } from "../conjecture.js";
import { contentsOf } from "../contents.js";
import { callOf, freshParameters } from "../predicates.js";
import type { Setting } from "../setting.js";
import { conjecture } from "./library.js";
import { type Sample, samplesOf } from "./samples.js";

const countsAbout = perPredicate(() => new Map<Sort, Map<number, Conjecture | undefined>>());

/** An integer itself, or the size of a bag, a set or a sequence. */
export function measureOf(operand: Term): Term | undefined {
  if (operand.sort === INT) return operand;
  return contentsOf(operand.sort, { functions: [] })?.size?.(operand);
}

export function miscount(footprint: Term, measure: Term): Term {
  return notEqual(operation("set.card", [footprint], INT), measure);
}

/** index F P(n) ∧ |F| ≠ n ⊨ false, where n is the measure of the operand at this position. */
export function nodeCount(
  predicate: Predicate,
  position: number,
  sort: Sort,
  setting: Setting,
): Conjecture | undefined {
  const known = entryOf(countsAbout(predicate, setting), sort, () => new Map());

  return entryOf(known, position, () => {
    const operands = freshParameters(predicate);
    const measure = measureOf(operands[position]);
    if (measure === undefined) return undefined;

    const samples =
      measure === operands[position] ? samplesOf(predicate, () => false, setting) : [];
    if (!samples.every((sample) => countsNodes(sample, position))) return undefined;

    const footprint = newVariable("S", sort);
    const statement = {
      variables: [...operands, footprint],
      pure: [miscount(footprint, measure)],
      atoms: [operation("index", [footprint, callOf(predicate, operands)], BOOL)],
      avoided: [],
      conclusion: [],
    };
    return conjecture("node-count", statement, setting, { values: [] });
  });
}

function countsNodes({ goal, operands }: Sample, position: number): boolean {
  const cells = [...goal.parts.values()].map(({ atom }) => unscaled(atom)).filter(isPointsTo);
  const count = new Set(cells.map(addressOf)).size;
  return goal.facts.plainlyImply(equal(operands[position], integer(count)));
}
