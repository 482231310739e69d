/**
 * The meaning of spatial formulas on a concrete heap. Instead of trying every split of the heap, the
 * matcher asks of a formula on which parts it holds. The answer is a list of intervals: a cell gives
 * one region, and a pure formula all of them. Cells bind the unknowns as they are met. Only negation,
 * the wand and `index` need a single region, and only they list subsets, where nothing else fixes one.
 */
import { equal, exists, not, or } from "../../logic/builders.js";
import { fieldsOfContent } from "../../logic/datatypes.js";
import type { Layer } from "../../logic/model.js";
import { descend, type Recursion } from "../../logic/recursion.js";
import { elementSort } from "../../logic/sorts.js";
import { instantiate } from "../../logic/substitution.js";
import { isConstruction, type Term } from "../../logic/terms.js";
import { FALSE, isValue, setValue, TRUE } from "../../logic/values.js";
import { matchConjunction } from "./conjunctions.js";
import { assume, equateOperands } from "./constraints.js";
import {
  type Heap,
  includes,
  type PlacedCell,
  type Region,
  regionOf,
  regionsBetween,
} from "./heap.js";
import { matchIteration } from "./iterations.js";
import {
  approximated,
  keyOfInterval,
  keyOfMatch,
  type Match,
  type Matching,
  narrowed,
  type Place,
  type Request,
  settles,
} from "./matches.js";
import { type Patience, PredicateTable } from "./predicates.js";
import { conditionOn } from "./quantifiers.js";
import { INSIDE_A_RUN, isolateCell, matchBlock } from "./runs.js";
import { interpretationOf, type Scope, type World } from "./scope.js";
import { type Shape, type ShapeOf, shapeOf } from "./shapes.js";
import { Undetermined } from "./undetermined.js";
import { Wands } from "./wands.js";

const MAXIMUM_SUBSETS = 1 << 14;

export class Matcher implements Matching {
  /** Why the results so far are only bounds, if they are. */
  shortfall?: string;

  readonly predicates: PredicateTable;
  private readonly wands = new Wands(this);
  private readonly memo = new Map<string, readonly Match[]>();
  private readonly lastScopes = new Map<Shape, Scope>();

  constructor(
    private readonly world: World,
    readonly layers: readonly Layer[],
    patience: Patience,
  ) {
    this.predicates = new PredicateTable(this, world, patience);
  }

  cutShort(explanation: string): void {
    this.shortfall ??= explanation;
  }

  *condition(formula: Term, scope: Scope, { heap, region, isOptimistic }: Place): Recursion<Term> {
    const { unknowns } = scope;
    const isDecision = unknowns.length === 0;
    const request = { heap, least: region, most: region, isOptimistic, isDecision };

    const matches = yield* this.match(formula, scope.withConstraints([]), request);
    return or(matches.map((match) => conditionOn(unknowns, match.scope)));
  }

  *match(formula: Term, scope: Scope, request: Request): Recursion<readonly Match[]> {
    this.world.budget.tick();
    const shape = shapeOf(formula);

    if (shape.kind === "pure") return matchIf(shape.formula, scope, request.least, request.most);
    if (shape.kind === "emp") return request.least === 0n ? [{ least: 0n, most: 0n, scope }] : [];
    if (shape.kind === "pto") return this.matchPointsTo(shape, scope, request);
    if (shape.kind === "blk") return matchBlock(this, shape, scope, request);

    // Keys are long, so a formula gets them only once it is met a second time in one scope.
    if (this.lastScopes.get(shape) !== scope) {
      this.lastScopes.set(shape, scope);
      return yield* descend(this.matchCompound(shape, scope, request));
    }

    const { heap, isOptimistic, isDecision } = request;
    const key = [
      formula.id,
      scope.id,
      heap.id,
      isOptimistic,
      isDecision,
      keyOfInterval(request),
    ].join();
    const matches =
      this.memo.get(key) ?? (yield* descend(this.matchCompound(shape, scope, request)));
    this.memo.set(key, matches);
    return matches;
  }

  private matchCompound(
    shape: Exclude<Shape, ShapeOf<"pure" | "emp" | "pto" | "blk">>,
    scope: Scope,
    request: Request,
  ): Recursion<readonly Match[]> {
    switch (shape.kind) {
      case "and":
      case "sep":
      case "wsep":
        return matchConjunction(this, shape, scope, request);
      case "or":
        return this.matchDisjunction(shape, scope, request);
      case "exists":
        return this.matchExistential(shape, scope, request);
      case "call":
        return this.predicates.match(shape, scope, request);
      case "abstract": {
        const meaning = interpretationOf(shape.predicate, this.world.model);
        return this.match(instantiate(meaning, shape.operands), scope, request);
      }
      case "each":
        return matchIteration(this, shape, scope, request);
      case "index":
        return this.matchIndex(shape, scope, request);
      case "share":
        throw new Undetermined("a share is asked of a heap that has none");
      case "not":
        return this.matchNegation(shape, scope, request);
      case "wand":
        return this.matchEachRegion(scope, request, (at) => this.wands.condition(shape, scope, at));
    }
  }

  private matchPointsTo(shape: ShapeOf<"pto">, scope: Scope, request: Request): Match[] {
    const found = matchCell(shape, scope, request);
    if ((request.most & request.heap.inRuns) === 0n) return found;

    const location = scope.reduce(shape.location);
    if (!isValue(location)) return approximated(this, INSIDE_A_RUN, scope, request, found);

    isolateCell(location, request);
    return found;
  }

  private *matchDisjunction(
    shape: ShapeOf<"or">,
    scope: Scope,
    request: Request,
  ): Recursion<Match[]> {
    const found: Match[] = [];

    for (const part of shape.parts) {
      for (const match of yield* this.match(part, scope, request)) {
        if (settles(request, match)) return [match];
        found.push(match);
      }
    }
    if (found.length < 2) return found;

    const byKey = new Map(found.map((match) => [keyOfMatch(match), match]));
    return [...byKey.values()];
  }

  private matchExistential(
    shape: ShapeOf<"exists">,
    scope: Scope,
    request: Request,
  ): Recursion<readonly Match[]> {
    // A binder that is met again needs new variables.
    const isMetAgain = shape.variables.some((variable) => scope.bindings.has(variable));
    if (isMetAgain) return this.match(exists(shape.variables, shape.body), scope, request);

    return this.match(shape.body, scope.declare(shape.variables), request);
  }

  private *matchIndex(shape: ShapeOf<"index">, scope: Scope, request: Request): Recursion<Match[]> {
    const { set, body } = shape;
    const found: Match[] = [];

    for (const match of yield* this.match(body, scope, narrowed(request, request, false))) {
      const inner = narrowed(request, match, true);
      if ((match.most & request.heap.inRuns) !== 0n) {
        found.push(...approximated(this, INSIDE_A_RUN, match.scope, inner));
        continue;
      }

      const matches = yield* this.matchEachRegion(match.scope, inner, ({ heap, region }) => {
        const locations = heap.cellsIn(region).map((cell) => cell.location);
        const members = locations.filter(({ sort }) => sort === elementSort(set.sort));
        return equal(set, setValue(set.sort, members));
      });
      for (const each of matches) found.push(each);
    }
    return found;
  }

  private *matchNegation(
    { body }: ShapeOf<"not">,
    scope: Scope,
    request: Request,
  ): Recursion<Match[]> {
    const { heap, least, most } = request;

    if (shapeOf(body).kind === "emp") {
      if (least !== 0n) return [{ least, most, scope }];

      const runs = heap.runs.filter((run) => includes(most, regionOf(run)));
      const parts = [...heap.cellsIn(most), ...runs];
      const found = parts.map((part) => ({ least: regionOf(part), most, scope }));
      return runs.length === 0 ? found : approximated(this, INSIDE_A_RUN, scope, request, found);
    }
    return yield* this.matchEachRegion(scope, request, (place) =>
      this.refutation(body, scope, place),
    );
  }

  private *refutation(formula: Term, scope: Scope, place: Place): Recursion<Term> {
    const flipped = { ...place, isOptimistic: !place.isOptimistic };
    return not(yield* this.condition(formula, scope, flipped));
  }

  /** The last resort: tests the regions of the interval one by one. */
  private *matchEachRegion(
    scope: Scope,
    request: Request,
    test: (place: Place) => Term | Recursion<Term>,
  ): Recursion<Match[]> {
    const { heap, least, most, isOptimistic } = request;
    const found: Match[] = [];
    let count = 0;

    for (const region of regionsBetween(least, most)) {
      this.world.budget.tick();
      if (++count > MAXIMUM_SUBSETS) {
        const explanation = "the heap has too many parts to try a formula on each";
        return approximated(this, explanation, scope, request, found);
      }

      const outcome = test({ heap, region, isOptimistic });
      const condition = "kind" in outcome ? outcome : yield* outcome;
      found.push(...matchIf(condition, scope, region, region));
    }

    const areAllTried = ((most ^ least) & heap.inRuns) === 0n;
    return areAllTried ? found : approximated(this, INSIDE_A_RUN, scope, request, found);
  }
}

function matchIf(condition: Term, scope: Scope, least: Region, most: Region): Match[] {
  const assumed = condition === TRUE ? scope : assume(scope, [condition]);
  return assumed === undefined ? [] : [{ least, most, scope: assumed }];
}

function matchCell(pointsTo: ShapeOf<"pto">, scope: Scope, request: Request): Match[] {
  const location = scope.reduce(pointsTo.location);

  return candidateCells(location, pointsTo.content, scope, request.heap).flatMap((cell) => {
    scope.world.budget.tick();
    if (cell.location.sort !== location.sort || cell.content.sort !== pointsTo.content.sort)
      return [];

    const region = regionOf(cell);
    if (!includes(request.most, region) || !includes(region, request.least)) return [];

    const equations = equateContents(pointsTo.content, cell.content);
    const assumed = assume(scope, [equal(location, cell.location), ...equations]);
    return assumed === undefined ? [] : { least: region, most: region, scope: assumed };
  });
}

function candidateCells(
  location: Term,
  content: Term,
  scope: Scope,
  heap: Heap,
): readonly PlacedCell[] {
  if (isValue(location)) return heap.cellsAt(location);

  const knownFields = fieldsOfContent(scope.reduce(content)).filter(isValue);
  return knownFields
    .map((field) => heap.cellsHolding(field))
    .reduce((fewest, cells) => (cells.length < fewest.length ? cells : fewest), heap.cells);
}

/** Going field by field spares building the record. */
function equateContents(written: Term, stored: Term): Term[] {
  if (!isConstruction(written) || !isConstruction(stored)) return [equal(written, stored)];
  return written.symbol === stored.symbol ? equateOperands(written, stored) : [FALSE];
}
