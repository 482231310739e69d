/**
 * Heaps for the premise of a wand, by unfolding its predicates. If every case ends in known cells, or
 * in a cell that the heap has already, they are all that the wand ranges over. Otherwise they are
 * samples, which can show that it fails.
 */
import { equal } from "../../logic/builders.js";
import type { Cell } from "../../logic/model.js";
import { freshCopies, instantiate } from "../../logic/substitution.js";
import { definitionOf } from "../../logic/symbols.js";
import { nil, type Term } from "../../logic/terms.js";
import { freeVariables } from "../../logic/traversal.js";
import { isValue } from "../../logic/values.js";
import { assume } from "./constraints.js";
import type { Extensions } from "./footprints.js";
import { interpretationOf, type Scope } from "./scope.js";
import { type Shape, shapeOf } from "./shapes.js";
import { valuesIn } from "./universe.js";

const MAXIMUM_UNFOLDINGS = 5;
const MAXIMUM_STEPS = 300;
const MAXIMUM_SAMPLES = 6;

/** How many values an unknown field is tried at, until one meets its constraints. */
const VALUES_TRIED = 8;

/** A case under way. Its cells may mention unknowns. */
interface Case {
  readonly scope: Scope;
  readonly cells: readonly Cell[];
  readonly pending: readonly Term[];
  readonly unfoldings: number;
}

export function unfoldingsOf(
  premise: Term,
  scope: Scope,
  allocated: ReadonlySet<Term>,
): Extensions {
  const candidates: Cell[][] = [];
  const cases: Case[] = [{ scope, cells: [], pending: [premise], unfoldings: 0 }];
  let areExhaustive = true;

  for (const next of cases) {
    scope.world.budget.tick();
    if (cases.length > MAXIMUM_STEPS || candidates.length > MAXIMUM_SAMPLES) {
      return { candidates, areExhaustive: false };
    }

    const cells = reduced(next.cells, next.scope);
    const isTaken = ({ location }: Cell): boolean =>
      allocated.has(location) || location === scope.reduce(nil(location.sort));
    if (cells.some(isTaken)) continue;

    if (next.pending.length === 0) {
      areExhaustive &&= cells.every(isKnown);
      candidates.push(...samplesOf(cells, next.scope, allocated));
    } else if (next.unfoldings > MAXIMUM_UNFOLDINGS) {
      areExhaustive = false;
    } else {
      const position = Math.max(
        next.pending.findIndex((one) => shapeOf(one).kind !== "call"),
        0,
      );
      const shape = shapeOf(next.pending[position]);
      areExhaustive &&= !["pure", "not", "wand", "blk", "each"].includes(shape.kind);
      cases.push(...successors(shape, { ...next, pending: next.pending.toSpliced(position, 1) }));
    }
  }
  return { candidates, areExhaustive };
}

/** They cover every model, but that a formula which spells out no cells is taken to have none. */
function successors(shape: Shape, rest: Case): Case[] {
  const before = (parts: readonly Term[]): Case => ({
    ...rest,
    pending: [...parts, ...rest.pending],
  });
  const assuming = (pure: readonly Term[], next: Case): Case[] => {
    const scope = assume(next.scope, pure);
    return scope === undefined ? [] : [{ ...next, scope }];
  };

  switch (shape.kind) {
    case "pure":
      return assuming([shape.formula], rest);
    case "emp":
    case "not":
    case "wand":
    case "share":
    case "blk":
    case "each":
      return [rest];
    case "pto":
      return [{ ...rest, cells: [...rest.cells, shape] }];
    case "and":
      return assuming(shape.pure, before(shape.parts.slice(0, 1)));
    case "or":
      return shape.parts.map((part) => before([part]));
    case "sep":
    case "wsep":
      return [before(shape.parts)];
    case "index":
      return [before([shape.body])];
    case "exists": {
      const variables = freshCopies(shape.variables);
      const body = instantiate({ parameters: shape.variables, body: shape.body }, variables);
      return [{ ...before([body]), scope: rest.scope.declare(variables) }];
    }
    case "abstract": {
      const meaning = interpretationOf(shape.predicate, rest.scope.world.model);
      return [before([instantiate(meaning, shape.operands)])];
    }
    case "call": {
      const body = instantiate(definitionOf(shape.predicate), shape.operands);
      return [{ ...before([body]), unfoldings: rest.unfoldings + 1 }];
    }
  }
}

function reduced(cells: readonly Cell[], scope: Scope): Cell[] {
  return cells.map(({ location, content }) => {
    return { location: scope.reduce(location), content: scope.reduce(content) };
  });
}

function isKnown({ location, content }: Cell): boolean {
  return isValue(location) && isValue(content);
}

/** One heap at most. An unknown address becomes one that nothing names. */
function samplesOf(cells: readonly Cell[], start: Scope, allocated: ReadonlySet<Term>): Cell[][] {
  if (cells.every(isKnown)) return [[...cells]];

  const { model } = start.world;
  const addresses = cells.map(({ location }) => location);
  const nils = addresses.map(({ sort }) => start.reduce(nil(sort)));
  const taken = new Set([...allocated, ...model.constants.values(), ...addresses, ...nils]);
  let scope = start;

  for (const unknown of freeVariables([...addresses, ...cells.map(({ content }) => content)])) {
    if (isValue(scope.reduce(unknown))) continue;

    const avoided = addresses.includes(unknown) ? taken : undefined;
    const next = (valuesIn(model, unknown.sort, VALUES_TRIED, avoided) ?? [])
      .map((value) => assume(scope, [equal(unknown, value)]))
      .find((assumed) => assumed !== undefined);
    if (next === undefined) return [];

    scope = next;
    taken.add(scope.reduce(unknown));
  }

  const sample = reduced(cells, scope);
  return sample.every(isKnown) ? [sample] : [];
}
