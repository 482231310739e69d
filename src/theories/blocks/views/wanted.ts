/**
 * A condition under which a denied conjunction of views holds. It speaks of any two nodes and any
 * address, so its negation needs only three constants.
 */
import type { Scope } from "../../../heap/definitions.js";
import { isIteration } from "../../../logic/blocks.js";
import { and, equal, implies, not, or } from "../../../logic/builders.js";
import { entryOf } from "../../../logic/containers.js";
import { isPointsTo, isPredicateCall } from "../../../logic/heap.js";
import { literalsOf } from "../../../logic/literals.js";
import { isSetSort } from "../../../logic/sorts.js";
import { freshCopies, pairUp, substituter } from "../../../logic/substitution.js";
import { isOperation, newVariable, type Term, type Variable } from "../../../logic/terms.js";
import { freeVariables, subterms } from "../../../logic/traversal.js";
import { FALSE, TRUE } from "../../../logic/values.js";
import { areApart, areDisjoint, cover, isFilling, type Region, regionOf } from "../spans.js";
import { isEqual, mentionsAny } from "../sums.js";
import { type Conjunction, type View } from "./conjunctions.js";
import type { Encoding, Test } from "./encoding.js";
import { extentOf, type Family, type Given, meetOnlyIfEqual, regionsAt } from "./given.js";
import { type Call, callOf, nodesOf, ownersOf, rangeOf } from "./nodes.js";
import { type Gait, type Walk, walk } from "./walks.js";
import { conditionOf, witnessesOf } from "./witnesses.js";

/** Three constants that stand for any two nodes and any address. */
interface Arbitrary {
  readonly node: Term;
  readonly other: Term;
  readonly address: Term;
}

export class Wanted {
  /** One walk for a call, whichever views have it, so that it takes the same cells in all. */
  private readonly walks = new Map<string, Walk & { readonly atom: Term }>();
  private guesses = 0;

  constructor(
    private readonly given: Given,
    /** What an existential location may be, if nothing fixes it. */
    private readonly candidates: readonly Term[],
    private readonly gait: Gait,
    private readonly encoding: Encoding,
    private readonly scope: Scope,
  ) {}

  deny(shared: Conjunction): void {
    const { encoding } = this;
    const conjunction = withOwnExistentials(shared);
    const { existentials, pure, views } = conjunction;
    const { put, unsolved } = witnessesOf(existentials, pure, views.flat(), encoding.read);
    const solved = mapConjunction({ ...conjunction, existentials: unsolved }, put);

    const mentioned = freeVariables([...solved.pure, ...solved.views.flat()]);
    const open = unsolved.filter((one) => mentioned.has(one) && !isSetSort(one.sort));
    if (open.length > 0) return this.guess(solved, open);

    this.bindSets(solved);
    const any = {
      node: encoding.newLocation("any"),
      other: newVariable("other", encoding.layer.location),
      address: newVariable("address", encoding.layer.location),
    };
    const isAllocated = this.given.isAllocated(any.address);
    const claims = solved.views.map((view) => this.claimView(view, any, isAllocated));
    encoding.facts.push(not(and([encoding.claim(solved.pure, any.node), ...claims])));
  }

  /** The node before a known one, as where a cell of the open location points to it, or a constant. */
  private guess(conjunction: Conjunction, open: readonly Variable[]): void {
    const { location } = this.encoding.layer;
    const cells = conjunction.views.flat().filter(isPointsTo);
    const isInAddress = (one: Variable): boolean =>
      cells.some(({ operands }) => mentionsAny([operands[0]], [one]));
    const unknown = open.find(isInAddress) ?? open[0];

    const successors = cells
      .filter(({ operands }) => mentionsAny([operands[0]], [unknown]))
      .flatMap(({ operands }) => subterms([operands[1]], ({ sort }) => sort !== location))
      .filter((one) => one.sort === location && !mentionsAny([one], conjunction.existentials));
    const predecessors = this.given.segments.flatMap(({ before }) => {
      return before ? successors.map(before) : [];
    });

    const likely = this.matchesOf(unknown, conjunction);
    for (const value of new Set([...likely, ...predecessors, ...this.candidates])) {
      if (value.sort !== unknown.sort) continue;
      if (this.guesses++ >= this.gait.guesses) return;

      const existentials = conjunction.existentials.filter((one) => one !== unknown);
      const put = substituter(new Map([[unknown, value]]));
      if (value.sort === location) this.encoding.note(value);
      this.deny(mapConjunction({ ...conjunction, existentials }, put));
    }
  }

  /** The operands that asserted calls have where a wanted call has the unknown. The best fit is first. */
  private matchesOf(unknown: Variable, { views }: Conjunction): Term[] {
    const matches = views
      .flat()
      .filter(isPredicateCall)
      .flatMap(({ symbol, operands }) => {
        const position = operands.indexOf(unknown);
        const similar = this.given.calls.filter((own) => position >= 0 && own.symbol === symbol);

        return similar.map((own) => {
          const fit = operands.filter((operand, at) => operand === own.operands[at]).length;
          return { value: own.operands[position], fit };
        });
      });
    return matches.sort((one, other) => other.fit - one.fit).map(({ value }) => value);
  }

  /** An existential set is what a chain collects, or what an equation leaves for it, or else empty. */
  private bindSets({ existentials, pure, views }: Conjunction): void {
    const { encoding } = this;
    const open = new Set(existentials.filter(({ sort }) => isSetSort(sort)));
    const isKnown = (term: Term): boolean => !mentionsAny([term], [...open]);

    const bind = (set: Term, whole: () => Test): void => {
      const parts = unitedIn(set);
      const [unknown, ...others] = parts.filter((part) => !isKnown(part));
      if (unknown?.kind !== "variable" || others.length > 0) return;

      const [has, ...known] = [
        whole(),
        ...parts.filter(isKnown).map((one) => encoding.testOf(one)),
      ];
      encoding.sets.set(unknown, (node) => and([has(node), ...known.map((one) => not(one(node)))]));
      open.delete(unknown);
    };

    const calls = views.flat().filter(isPredicateCall);
    const equations = literalsOf(pure).filter((one) => isOperation(one, "="));
    for (let before = Infinity; open.size < before;) {
      before = open.size;

      for (const atom of calls) {
        const call = callOf(atom, encoding, this.scope);
        if (!handedOn(atom, call).every(isKnown)) continue;
        call.sets.forEach((set, at) => bind(set, () => collectedBy(this.walkOf(atom, call), at)));
      }
      for (const [one, other] of equations.flatMap(({ operands }) => [
        operands,
        operands.toReversed(),
      ])) {
        if (isSetSort(one.sort) && isKnown(other)) bind(one, () => encoding.testOf(other));
      }
    }
    for (const set of open) encoding.sets.set(set, () => FALSE);
  }

  private walkOf(atom: Term, call: Call): Walk {
    const symbol = isPredicateCall(atom) ? atom.symbol : atom;
    const key = [symbol, ...handedOn(atom, call)].map(({ id }) => id).join();

    return entryOf(this.walks, key, () => {
      return { atom, ...walk(call, this.given.segments, this.gait, this.encoding) };
    });
  }

  private claimView(view: View, any: Arbitrary, isAllocated: Term): Term {
    const { encoding } = this;
    const regions: Region[] = [];
    const families: Family[] = [];
    const claims: Term[] = [];
    const areNodesSound = ({ has, nodeAt }: Family): Term =>
      implies(has(any.node), nodeAt(any.node).isWellFormed);

    for (const atom of view.filter((one) => one !== TRUE)) {
      if (isFilling(atom)) {
        claims.push(encoding.ground(conditionOf(atom, encoding.read)));
        regions.push(regionOf(atom));
        for (const { pattern } of this.given.ranges)
          for (const owner of ownersOf(pattern, atom.operands[0])) encoding.note(owner);
      } else if (isIteration(atom)) {
        const pattern = rangeOf(atom, encoding, this.scope);
        const range = { pattern, has: pattern.has, nodeAt: nodesOf(pattern, false, encoding) };
        claims.push(areNodesSound(range));
        families.push(range);
      } else {
        const call = callOf(atom, encoding, this.scope);
        const path = this.walkOf(atom, call);
        claims.push(areNodesSound(path), this.claimCall(call, path, any.node));
        if (call.isTiling) regions.push(extentOf(call));
        else families.push(...path.steps);
      }
    }

    const taken = [...regions, ...families.flatMap((family) => regionsAt(family, any.node))];
    const other = meetOnlyIfEqual(families) ? any.node : any.other;
    encoding.note(other);
    claims.push(
      areSeparate(regions, families, { ...any, other }),
      implies(cover(taken, any.address), isAllocated),
    );
    if (!view.includes(TRUE))
      claims.push(implies(isAllocated, this.isTaken(regions, families, any)));
    return and(claims);
  }

  private claimCall({ sets, ending, end, firstState }: Call, path: Walk, node: Term): Term {
    if (firstState.length > 0) {
      this.encoding.note(end);
      this.encoding.note(path.nodeAt(node).next);
    }

    const areCollected = sets.map((set, at) => {
      return equal(this.encoding.testOf(set)(node), collectedBy(path, at)(node));
    });
    const claims = [path.hasArrived, path.agrees(node), this.encoding.claim(ending, node)];
    return and([...claims, ...areCollected]);
  }

  private isTaken(regions: Region[], families: Family[], { address }: Arbitrary): Term {
    const owners = families.flatMap((family) => {
      const nodes = [...this.encoding.terms, ...ownersOf(family.pattern, address)];
      return nodes.flatMap((node) => regionsAt(family, node));
    });
    return cover([...regions, ...owners], address);
  }
}

function areSeparate(regions: Region[], families: Family[], { node, other }: Arbitrary): Term {
  const ofFamilies = families.flatMap((family, position) => {
    const own = regionsAt(family, node);
    const later = families.slice(position + 1).flatMap((one) => regionsAt(one, other));
    const inside = or([isEqual(node, other), areApart(own, regionsAt(family, other))]);
    return [areApart(own, [...regions, ...later]), inside];
  });
  return and([areDisjoint(regions), ...ofFamilies]);
}

function collectedBy({ has, nodeAt }: Walk, position: number): Test {
  return (node) => and([has(node), nodeAt(node).adds[position]]);
}

/** The operands that settle which cells a call has. */
function handedOn({ operands }: Term, { collecting }: Call): Term[] {
  return operands.filter((_, position) => !collecting.includes(position));
}

function unitedIn(set: Term): Term[] {
  return isOperation(set, "set.union") ? set.operands.flatMap(unitedIn) : [set];
}

/** Disjuncts may share an existential, and each needs its own witness. */
function withOwnExistentials(conjunction: Conjunction): Conjunction {
  const existentials = freshCopies(conjunction.existentials);
  const put = substituter(pairUp(conjunction.existentials, existentials));
  return mapConjunction({ ...conjunction, existentials }, put);
}

function mapConjunction(conjunction: Conjunction, put: (term: Term) => Term): Conjunction {
  const { existentials, pure, views } = conjunction;
  return { existentials, pure: pure.map(put), views: views.map((view) => view.map(put)) };
}
