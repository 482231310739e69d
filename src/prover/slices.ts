/**
 * Locality. A slice is those facts and atoms of a heap that a goal reaches in some number of steps.
 * A fact is reached through any of its symbols, and an atom through those of its addresses. What is
 * proved of a slice holds with the rest carried along, by the frame rule; a failure proves nothing.
 */
import type { Addresses } from "../heap/addresses.js";
import { isChunk, kindOf, leavesOf } from "../heap/atoms.js";
import { reachableBodies } from "../logic/call-graph.js";
import { entryOf, groupBy } from "../logic/containers.js";
import { Feature, hasFeature } from "../logic/features.js";
import { type Heap, isAbstractCall, isPointsTo, isPredicateCall } from "../logic/heap.js";
import type { FunctionSymbol } from "../logic/symbols.js";
import { hasCollections, isNil, isOperation, type Term, type Variable } from "../logic/terms.js";
import { freeVariables, subterms } from "../logic/traversal.js";
import { TUNING } from "./tuning.js";

export interface Slice {
  readonly facts: ReadonlySet<Term>;
  /** By their positions, since a heap may hold one atom twice. */
  readonly atoms: ReadonlySet<number>;
  /** No wider slice follows. */
  readonly isWhole?: boolean;
}

/** A constant, or a function that the script has declared or defined. */
type Link = Variable | FunctionSymbol;

/** A fact, or the position of an atom. */
type Item = Term | number;

/**
 * Ever wider slices of a heap, the last of which is all of it. `goal` is the terms to start from,
 * and `radius` the steps of the first slice.
 */
export function* slicesOf(
  heap: Pick<Heap, "pure" | "atoms">,
  goal: readonly Term[],
  radius: number,
  addresses: Addresses,
): Generator<Slice> {
  const graph = new LinkGraph(heap, addresses);
  const start = linksIn([...goal, ...reachableBodies(goal)]);
  const whole = { facts: new Set(heap.pure), atoms: new Set(heap.atoms.keys()), isWhole: true };

  for (let latest = -1, takesCostly = false; ; takesCostly = true) {
    const slice = graph.reach(start, radius, takesCostly);
    if (sizeOf(slice) === sizeOf(whole)) break;
    if (sizeOf(slice) > latest) yield slice;

    latest = sizeOf(slice);
    if (takesCostly && !slice.isCutOff) {
      const wider = graph.withAllButChunks(slice);
      if (sizeOf(wider) > latest && sizeOf(wider) < sizeOf(whole)) yield wider;
      break;
    }
    if (takesCostly) radius *= TUNING.sliceGrowth;
  }
  yield whole;
}

/** The facts that the terms reach in any number of steps, in their order. */
export function connectedTo(
  goal: readonly Term[],
  pure: readonly Term[],
  addresses: Addresses,
): Term[] {
  const start = linksIn([...goal, ...reachableBodies(goal)]);
  const { facts } = new LinkGraph({ pure, atoms: [] }, addresses).reach(start, Infinity, true);
  return pure.filter((fact) => facts.has(fact));
}

function sizeOf({ facts, atoms }: Slice): number {
  return facts.size + atoms.size;
}

/** The first radius for taking out a heap. A call with an open end takes all that it can. */
export function radiusFor(wanted: readonly Heap[], addresses: Addresses): number {
  const radii = wanted.map(({ existentials, atoms }) => {
    const leaves = leavesOf(atoms);
    const operands = new Set(leaves.filter(isPredicateCall).flatMap((call) => call.operands));
    const hasOpenEnd = existentials.some(
      (one) => operands.has(one) && addresses.sorts.has(one.sort),
    );
    return hasOpenEnd ? Infinity : TUNING.firstRadius(leaves.length);
  });
  return radii.reduce((most, radius) => Math.max(most, radius), 1);
}

class LinkGraph {
  private readonly items = new Map<Link, Item[]>();
  /** They are in every slice. */
  private readonly kept: number[];

  constructor(
    private readonly heap: Pick<Heap, "pure" | "atoms">,
    addresses: Addresses,
  ) {
    const file = (item: Item, entries: readonly Term[]): void => {
      for (const link of linksIn(entries)) entryOf(this.items, link, () => []).push(item);
    };

    for (const fact of heap.pure) file(fact, [fact]);

    // An abstract call with no address is reached through its predicate.
    const isAddress = ({ sort }: Term): boolean => addresses.sorts.has(sort);
    const isEntry = (term: Term): boolean =>
      isAddress(term) || (isAbstractCall(term) && !term.operands.some(isAddress));
    heap.atoms.forEach((atom, position) => file(position, entriesOf(atom).filter(isEntry)));

    const isSmall = heap.atoms.length <= TUNING.unslicedAtoms;
    this.kept = [...heap.atoms.keys()].filter((position) => {
      const kind = kindOf(heap.atoms[position]);
      return kind === "any" || (isSmall && kind !== "opaque");
    });
  }

  /** Breadth first. Quantified facts and opaque atoms are costly, so they may be passed over. */
  reach(
    start: readonly Link[],
    radius: number,
    takesCostly: boolean,
  ): Slice & { isCutOff: boolean } {
    const facts = new Set<Term>();
    const atoms = new Set(this.kept);
    const disequations = new Set<Term>();
    const reached = new Set([...start, ...linksIn(this.kept.map((one) => this.termOf(one)))]);
    let frontier = [...reached];

    for (let step = 0; step < radius && frontier.length > 0; step++) {
      const found: Term[] = [];

      for (const item of frontier.flatMap((link) => this.items.get(link) ?? [])) {
        const isKnown = typeof item === "number" ? atoms.has(item) : facts.has(item);
        if (isKnown || (!takesCostly && this.isCostly(item)) || isDisequation(item)) continue;

        if (typeof item === "number") atoms.add(item);
        else facts.add(item);
        found.push(this.termOf(item));
      }

      frontier = linksIn(found).filter((link) => !reached.has(link));
      for (const link of frontier) reached.add(link);
    }

    // A disequation leads nowhere, and counts if it is about two terms of the slice.
    for (const link of reached) {
      for (const item of this.items.get(link) ?? [])
        if (isDisequation(item)) disequations.add(item);
    }
    const isReached = (term: Term): boolean => linksIn([term]).every((link) => reached.has(link));
    for (const fact of disequations) {
      const { operands } = isOperation(fact, "not") ? fact.operands[0] : fact;
      if (operands.filter(isReached).length > 1) facts.add(fact);
    }
    return { facts, atoms, isCutOff: frontier.length > 0 };
  }

  /** A lemma or an unknown address may need an atom that no link leads to. Chunks would be split. */
  withAllButChunks(slice: Slice): Slice {
    const { pure, atoms } = this.heap;
    const taken = [...atoms.keys()].filter((one) => slice.atoms.has(one) || !this.isCostly(one));
    return { facts: new Set(pure), atoms: new Set(taken) };
  }

  private termOf(item: Item): Term {
    return typeof item === "number" ? this.heap.atoms[item] : item;
  }

  private isCostly(item: Item): boolean {
    if (typeof item === "number") return isChunk(this.termOf(item));
    if (!hasFeature(item, Feature.quantifier)) return false;

    // A quantifier over the members of some set or bag is a fact about that, and no axiom.
    return ![...freeVariables([item])].some(hasCollections);
  }
}

export function isDisequation(item: Item): item is Term & { kind: "operation" } {
  if (typeof item === "number") return false;
  return (
    isOperation(item, "distinct") ||
    (isOperation(item, "not") && isOperation(item.operands[0], "="))
  );
}

/** An opaque atom is costly to open, so what its cells merely point to does not lead to it. */
function entriesOf(atom: Term): Term[] {
  if (!isChunk(atom)) return subterms([atom]);
  return subterms([atom], (term) => !isPointsTo(term)).map((term) =>
    isPointsTo(term) ? term.operands[0] : term,
  );
}

/** Nil, constructors and defined predicates are everywhere, so they link nothing. */
function linksIn(terms: readonly Term[]): Link[] {
  const links: Link[] = [];

  for (const term of subterms(terms)) {
    if (term.kind === "variable" && !isNil(term)) links.push(term);
    if (term.kind !== "call") continue;
    if (["declared", "recursive", "abstract"].includes(term.symbol.kind)) links.push(term.symbol);
  }
  return links;
}

/** Takes off both sides the atoms that they have in common, letter for letter, and that pass a test. */
export function cancel(
  left: Heap,
  right: Heap,
  isEligible: (atom: Term) => boolean,
): { left: Heap; right: Heap; common: Term[] } {
  const partners = partnersOf(left.atoms, right.atoms, isEligible);
  const taken = new Set(partners.values());
  return {
    left: { ...left, atoms: left.atoms.filter((_, position) => !taken.has(position)) },
    right: { ...right, atoms: right.atoms.filter((_, position) => !partners.has(position)) },
    common: [...taken].map((position) => left.atoms[position]),
  };
}

/** For positions of wanted atoms, those of the same given atoms. None is given out twice. */
export function partnersOf(
  given: readonly Term[],
  wanted: readonly Term[],
  isEligible: (atom: Term) => boolean,
): Map<number, number> {
  const free = groupBy(given.keys(), (position) => given[position]);
  const partners = new Map<number, number>();

  wanted.forEach((atom, position) => {
    const partner = isEligible(atom) ? free.get(atom)?.pop() : undefined;
    if (partner !== undefined) partners.set(position, partner);
  });
  return partners;
}
