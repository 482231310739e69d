/**
 * The meaning of spatial formulas on a concrete heap with shares. A cell splits in infinitely many
 * ways, so a part is given by amounts, and those that no atom fixes are real unknowns. Formulas that
 * hold on whole cells alone go to the matcher of regions, which tables their predicates.
 */
import { and, equal, exists, ite, not, or, singleton, union } from "../../../logic/builders.js";
import { Feature, hasFeature } from "../../../logic/features.js";
import { descend, type Recursion } from "../../../logic/recursion.js";
import { elementSort, REAL } from "../../../logic/sorts.js";
import { instantiate } from "../../../logic/substitution.js";
import { definitionOf } from "../../../logic/symbols.js";
import { call, newVariable, type Term } from "../../../logic/terms.js";
import { FALSE, isValue, setValue, TRUE } from "../../../logic/values.js";
import { Wholeness, wholenessOf } from "../../../logic/whole-cells.js";
import { assume } from "../constraints.js";
import { type Heap, includes, type Region, regionOf } from "../heap.js";
import { instancesOf, sharedArrayOf } from "../iterations.js";
import type { Matching } from "../matches.js";
import { conditionOn } from "../quantifiers.js";
import { NOTHING, WHOLE } from "../../../logic/fractions.js";
import { Real } from "../reals.js";
import { INSIDE_A_RUN } from "../runs.js";
import { cheapestPosition } from "../schedule.js";
import { interpretationOf, type Scope } from "../scope.js";
import { type Shape, type ShapeOf, shapeOf } from "../shapes.js";
import { Undetermined } from "../undetermined.js";
import {
  type Amounts,
  amountsOf,
  cellsOf,
  type Claim,
  combined,
  fitting,
  isPresent,
  isRun,
  type Offer,
  type Piece,
  reducedIn,
  sameLayers,
} from "./amounts.js";
import { tightest } from "./outlines.js";
import { wandCondition } from "./wands.js";

export interface Effort {
  /** Nested calls during which the room loses no piece. */
  readonly idleCalls: number;
  readonly calls: number;
}

export class ShareMatcher {
  private calls = 0;

  constructor(
    readonly regions: Matching,
    private readonly effort: Effort,
  ) {}

  /** The pure condition under which a formula holds on the whole heap. */
  conditionOnHeap(formula: Term, scope: Scope, heap: Heap, isOptimistic: boolean): Recursion<Term> {
    const offer = { heap, room: amountsOf(heap), unit: WHOLE, isOptimistic, idleCalls: [] };
    return this.condition(formula, scope, { ...offer, isExact: true });
  }

  /** The pure condition on the scope's unknowns under which a formula holds on the whole room. */
  *condition(formula: Term, scope: Scope, offer: Offer): Recursion<Term> {
    const exact = { ...offer, isExact: true };
    const claims = yield* this.match(formula, scope.withConstraints([]), exact);
    return or(claims.map((claim) => conditionOn(scope.unknowns, claim.scope)));
  }

  private *match(formula: Term, scope: Scope, given: Offer): Recursion<Claim[]> {
    scope.world.budget.tick();
    const offer = { ...given, room: reducedIn(scope, given.room), unit: scope.reduce(given.unit) };

    const wholeness = wholenessOf(formula);
    const isWholeRoom = offer.isExact && [...offer.room.values()].every((it) => it === offer.unit);
    if (wholeness === Wholeness.whole || (wholeness >= Wholeness.agreeing && isWholeRoom)) {
      return yield* descend(this.matchRegions(formula, scope, offer, isWholeRoom));
    }
    return yield* descend(this.matchShape(shapeOf(formula), scope, offer));
  }

  private *matchShape(shape: Shape, scope: Scope, offer: Offer): Recursion<Claim[]> {
    switch (shape.kind) {
      case "pure":
        return this.anyPart(scope, offer).flatMap((part) => assumed(part, [shape.formula]));
      case "and":
        return yield* this.matchConjunction(shape, scope, offer);
      case "sep":
      case "wsep":
        return yield* this.matchSeparation(shape, scope, offer);
      case "or":
        return yield* this.matchDisjunction(shape.parts, scope, offer);
      case "exists":
        if (shape.variables.some((variable) => scope.bindings.has(variable))) {
          return yield* this.match(exists(shape.variables, shape.body), scope, offer);
        }
        return yield* this.match(shape.body, scope.declare(shape.variables), offer);
      case "share":
        return yield* this.matchShare(shape, scope, offer);
      case "call":
        return yield* this.matchCall(shape, scope, offer);
      case "abstract": {
        const meaning = interpretationOf(shape.predicate, scope.world.model);
        return yield* this.match(instantiate(meaning, shape.operands), scope, offer);
      }
      case "each": {
        const { iteration } = shape;
        const formula = sharedArrayOf(iteration, scope) ?? instancesOf(iteration, scope);
        if (formula !== undefined) return yield* this.match(formula, scope, offer);
        return this.approximated("the instances of a sep.each cannot be listed", scope, offer);
      }
      case "index":
        return yield* this.matchIndex(shape, scope, offer);
      case "not":
      case "wand":
        return yield* this.matchTest(shape, scope, offer);
      default:
        throw new Undetermined("the operand of an atom speaks of the heap");
    }
  }

  private *matchRegions(
    formula: Term,
    scope: Scope,
    offer: Offer,
    isWholeRoom: boolean,
  ): Recursion<Claim[]> {
    const { heap, room, unit, isExact, isOptimistic } = offer;
    const pieces = [...room.keys()];
    const most = regionOfAll(pieces.filter((it) => Real.atMost(unit, room.get(it)!) !== FALSE));
    const needed = pieces.filter((it) => isWholeRoom || (isExact && isPresent(it, room) === TRUE));
    const least = regionOfAll(needed);
    if (!includes(most, least)) return [];

    const isDecision = least === most && scope.unknowns.length === 0;
    const request = { heap, least, most, isOptimistic, isDecision };
    const matches = yield* this.regions.match(formula, scope, request);

    return matches.flatMap((match) => {
      if (match.least !== match.most) {
        return this.approximated("a formula holds on too many parts", match.scope, offer);
      }
      const taken = pieces.filter((piece) => includes(match.most, regionOf(piece)));
      const used = new Map(taken.map((piece) => [piece, unit]));
      return assumed({ used, scope: match.scope }, fitting(used, offer));
    });
  }

  private *matchDisjunction(
    parts: readonly Term[],
    scope: Scope,
    offer: Offer,
  ): Recursion<Claim[]> {
    const claims: Claim[] = [];

    for (const part of parts) {
      for (const claim of yield* this.match(part, scope, offer)) {
        if (settles(claim, scope, offer)) return [claim];
        claims.push(claim);
      }
    }
    return claims;
  }

  /** The conjunct that says most about the heap finds the parts, and the others test them. */
  private *matchConjunction(shape: ShapeOf<"and">, scope: Scope, offer: Offer): Recursion<Claim[]> {
    const start = assume(scope, shape.pure);
    if (start === undefined) return [];

    const [first = TRUE] = tightest(shape.parts);
    const others = shape.parts.filter((part) => part !== first);
    const claims: Claim[] = [];

    for (const { used, scope: next } of yield* this.match(first, start, offer)) {
      const exact = { ...offer, room: used, isExact: true };
      if (others.length === 0) claims.push({ used, scope: next });
      else for (const claim of yield* this.match(and(others), next, exact)) claims.push(claim);
    }
    return claims;
  }

  /** Each operand lies in the room that the earlier ones leave, and the last fills it if need be. */
  private *matchSeparation(
    shape: ShapeOf<"sep" | "wsep">,
    scope: Scope,
    offer: Offer,
  ): Recursion<Claim[]> {
    const pending = [{ parts: shape.parts, used: new Map() as Amounts, scope }];
    const claims: Claim[] = [];

    for (let sofar = pending.pop(); sofar !== undefined; sofar = pending.pop()) {
      if (sofar.parts.length === 0) {
        if (settles(sofar, scope, offer)) return [sofar];
        claims.push(sofar);
        continue;
      }

      const choices = tightest(sofar.parts);
      const part = choices[cheapestPosition(choices, sofar.scope)];
      const parts = sofar.parts.toSpliced(sofar.parts.indexOf(part), 1);
      const room = combined(offer.room, sofar.used, "minus");
      const inner = { ...offer, room, isExact: offer.isExact && parts.length === 0 };

      for (const next of yield* this.match(part, sofar.scope, inner)) {
        const used = combined(sofar.used, next.used, "plus");
        const conditions = shape.kind === "sep" ? sameLayers(sofar.used, next.used) : [];
        for (const claim of assumed({ used, scope: next.scope }, conditions)) {
          pending.push({ ...claim, parts });
        }
      }
    }
    return claims;
  }

  /** The heap of the body has no share above 1, so this part has none above the new unit. */
  private *matchShare(
    { fraction, body }: ShapeOf<"share">,
    outer: Scope,
    offer: Offer,
  ): Recursion<Claim[]> {
    const scope = assume(outer, [Real.isPositive(fraction), Real.atMost(fraction, WHOLE)]);
    if (scope === undefined) return [];

    const unit = Real.times(offer.unit, scope.reduce(fraction));
    const bounds = [...offer.room.values()].map((amount) => Real.atMost(amount, unit));
    if (offer.isExact && (bounds.every(isValue) || !hasFeature(body, Feature.predicate))) {
      const bounded = assume(scope, bounds);
      return bounded ? yield* this.match(body, bounded, { ...offer, unit }) : [];
    }

    // With an open unit as its room, the body is seen to use a cell up, and a cycle ends.
    const room = new Map(
      [...offer.room].map(([piece, amount], at) => [piece, bounds[at] === TRUE ? amount : unit]),
    );
    const claims = yield* this.match(body, scope, { ...offer, room, unit, isExact: false });
    return claims.flatMap((claim) => assumed(claim, fitting(claim.used, offer)));
  }

  private *matchCall(shape: ShapeOf<"call">, scope: Scope, offer: Offer): Recursion<Claim[]> {
    const { predicate } = shape;
    const operands = shape.operands.map((operand) => scope.reduce(operand));
    const goal = { call: call(predicate, operands), offer };
    const earlier = offer.idleCalls.filter((one) => one.offer.room.size <= offer.room.size);

    // A least derivation does not have one goal twice on a path.
    const isLoop = earlier.some((one) => one.call === goal.call && isSameTest(one.offer, offer));
    if (isLoop) return [];

    if (earlier.length >= this.effort.idleCalls || ++this.calls > this.effort.calls) {
      const explanation = `${predicate.name} keeps unfolding without using up a cell`;
      return this.approximated(explanation, scope, offer);
    }
    const body = instantiate(definitionOf(predicate), operands);
    return yield* this.match(body, scope, { ...offer, idleCalls: [...earlier, goal] });
  }

  private *matchIndex(
    { set, body }: ShapeOf<"index">,
    scope: Scope,
    offer: Offer,
  ): Recursion<Claim[]> {
    const empty = setValue(set.sort, []);

    return (yield* this.match(body, scope, offer)).flatMap((claim) => {
      const used = reducedIn(claim.scope, claim.used);
      if ([...used.keys()].some(isRun)) return this.approximated(INSIDE_A_RUN, claim.scope, offer);

      const cells = cellsOf(used).filter(({ location }) => location.sort === elementSort(set.sort));
      const members = cells.map((it) => ite(isPresent(it, used), singleton(it.location), empty));
      return assumed(claim, [equal(set, union(set.sort, [empty, ...members]))]);
    });
  }

  /** A negation or a wand names no cell, and can only be tested on a part. */
  private *matchTest(
    shape: ShapeOf<"not" | "wand">,
    outer: Scope,
    offer: Offer,
  ): Recursion<Claim[]> {
    const [part] = this.anyPart(outer, offer);
    if (part === undefined) return [];

    const place = { ...offer, room: part.used };
    if (shape.kind === "wand") {
      return assumed(part, [yield* wandCondition(this, shape, part.scope, place)]);
    }
    const flipped = { ...place, isOptimistic: !offer.isOptimistic };
    return assumed(part, [not(yield* this.condition(shape.body, part.scope, flipped))]);
  }

  /** Every part that answers the offer, as one claim. */
  private anyPart(scope: Scope, { room, isExact, isOptimistic }: Offer): Claim[] {
    if (isExact) return [{ used: room, scope }];

    // One unknown gives all cells of a run the same amount, and so misses parts.
    if ([...room.keys()].some(isRun)) {
      if (isOptimistic) throw new Undetermined(INSIDE_A_RUN);
      this.regions.cutShort(INSIDE_A_RUN);
    }

    const used = new Map([...room.keys()].map((piece) => [piece, newVariable("amount", REAL)]));
    const bounds = [...used].flatMap(([piece, amount]) => {
      return [Real.atMost(NOTHING, amount), Real.atMost(amount, room.get(piece)!)];
    });
    return assumed({ used, scope: scope.declare(used.values()) }, bounds);
  }

  private approximated(explanation: string, scope: Scope, offer: Offer): Claim[] {
    this.regions.cutShort(explanation);
    return offer.isOptimistic ? this.anyPart(scope, offer) : [];
  }
}

function assumed({ used, scope }: Claim, conditions: readonly Term[]): Claim[] {
  const next = assume(scope, conditions);
  return next === undefined ? [] : [{ used, scope: next }];
}

/** Whether this claim makes all others needless. */
function settles(claim: Claim, start: Scope, { isExact }: Offer): boolean {
  return isExact && claim.scope.constraints.length === 0 && start.unknowns.length === 0;
}

function regionOfAll(pieces: readonly Piece[]): Region {
  return pieces.reduce((region, piece) => region | regionOf(piece), 0n);
}

function isSameTest(first: Offer, second: Offer): boolean {
  if (!first.isExact || !second.isExact || first.unit !== second.unit) return false;
  if (first.isOptimistic !== second.isOptimistic || first.room.size !== second.room.size)
    return false;
  return [...first.room].every(([piece, amount]) => second.room.get(piece) === amount);
}
