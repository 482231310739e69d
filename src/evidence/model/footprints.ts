/** The heaps on which a formula can hold, where it spells out its cells. */
import { tuplesOf } from "../../logic/containers.js";
import type { Cell } from "../../logic/model.js";
import { descend, type Recursion, unwind } from "../../logic/recursion.js";
import type { Term } from "../../logic/terms.js";
import { FALSE, isValue } from "../../logic/values.js";
import type { Scope } from "./scope.js";
import { type Shape, shapeOf } from "./shapes.js";

const MAXIMUM_EXTENSIONS = 4096;

/** These may fail the premise, or even be no heaps: the caller checks. */
export type Candidates = readonly (readonly Cell[])[];

export interface Extensions {
  readonly candidates: Candidates;
  /** Whether the wand holds if it holds for the candidates. */
  readonly areExhaustive: boolean;
}

/** Includes every model of the formula; `undefined` if they cannot be listed. */
export function footprintsOf(formula: Term, scope: Scope): Candidates | undefined {
  return unwind(footprints(formula, scope, new Map()));
}

function* footprints(
  formula: Term,
  scope: Scope,
  memo: Map<Term, Candidates | undefined>,
): Recursion<Candidates | undefined> {
  if (memo.has(formula)) return memo.get(formula);
  scope.world.budget.tick();

  const parts: (Candidates | undefined)[] = [];
  for (const part of partsOf(shapeOf(formula))) {
    parts.push(yield* descend(footprints(part, scope, memo)));
  }

  const candidates = combineFootprints(formula, parts, scope);
  memo.set(formula, candidates);
  return candidates;
}

function partsOf(shape: Shape): readonly Term[] {
  if (shape.kind === "index") return [shape.body];
  return "parts" in shape ? shape.parts : [];
}

function combineFootprints(
  formula: Term,
  parts: readonly (Candidates | undefined)[],
  scope: Scope,
): Candidates | undefined {
  const shape = shapeOf(formula);
  const listed = parts.filter((part) => part !== undefined);
  const isFalse = (pure: Term): boolean => scope.reduce(pure) === FALSE;

  switch (shape.kind) {
    case "pure":
      return isFalse(shape.formula) ? [] : undefined;
    case "emp":
      return [[]];
    case "pto": {
      const cell = { location: scope.reduce(shape.location), content: scope.reduce(shape.content) };
      return isValue(cell.location) && isValue(cell.content) ? [[cell]] : undefined;
    }
    case "and":
    case "index":
      if (shape.kind === "and" && shape.pure.some(isFalse)) return [];
      return listed.toSorted((first, second) => first.length - second.length)[0];
    case "or":
      return listed.length === parts.length ? [...new Set(listed.flat())] : undefined;
    case "sep":
    case "wsep":
      if (listed.some((part) => part.length === 0)) return [];
      return listed.length === parts.length ? product(listed) : undefined;
    default:
      return undefined;
  }
}

/** The unions of one candidate from each choice, unless there are too many. */
export function product(choices: readonly Candidates[]): Candidates | undefined {
  return tuplesOf(choices, MAXIMUM_EXTENSIONS)?.map((tuple) => tuple.flat());
}
