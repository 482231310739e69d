/** What is known at one point of a derivation: pure facts, and the atoms that make up the heap. */
import { isBlock, isNonEmpty } from "../../logic/blocks.js";
import { equal, or } from "../../logic/builders.js";
import { type Heap, isPointsTo, isPredicateCall, type Predicate } from "../../logic/heap.js";
import { BOOL, type Sort } from "../../logic/sorts.js";
import { pairUp, substituter } from "../../logic/substitution.js";
import { isSpatial, newVariable, type Term, type Variable } from "../../logic/terms.js";
import { FALSE, TRUE } from "../../logic/values.js";
import type { Trace } from "./descent.js";
import { areOverlaid, flatten, type Index, type Leaf, type Place } from "./leaves.js";
import { type Instance, type Invariant, Refusal } from "./proof.js";
import type { Reader } from "./reading.js";
import { sameAtom } from "./same-atom.js";
import type { Part, Piece } from "./pieces.js";
import { apartness, footprintOf, footprintOfCell, piecesOf, apartnessAt } from "./separation.js";
import type { Addition } from "./side-conditions.js";
import { hasOverlaidLayers } from "../../logic/model.js";
import { fractionOf, isScaled, share, unscaled } from "../../logic/shares.js";
import { conjuncts } from "../../logic/traversal.js";
import { noteDisjointness, separationsFor } from "./shares.js";
import { extentsAreDisjoint } from "./range-shares.js";

/** What a new part inherits from the premise or the call that it comes from. */
export interface Origin {
  readonly avoided: readonly Term[];
  readonly trace?: Trace;
}

export type Invariants = ReadonlyMap<Predicate, Invariant>;

/** What all branches of one derivation share. */
interface Setting {
  readonly invariants: Invariants;
  readonly reader: Reader;
  /** The sorts of set for which each piece has a footprint. */
  readonly indexSorts: ReadonlySet<Sort>;
}

type Pattern = Pick<Heap, "pure" | "atoms">;

/** The parts that each leaf of a pattern took, and the conditions under which they satisfy it. */
interface Taken {
  readonly groups: readonly (readonly Part[])[];
  readonly conditions: readonly Term[];
}

/** The values of an invariant's flags and footprints at one call. A missing one is unknown. */
interface Witnesses {
  readonly flagAt?: (location: Term) => Term;
  readonly footprintIn?: (sort: Sort) => Term | undefined;
}

/** What an atom implies by itself. */
export function consequencesOf(
  atom: Term,
  invariants: Invariants,
  { flagAt = () => newVariable("owns", BOOL), footprintIn }: Witnesses = {},
): Pick<Invariant, "pure" | "allocations"> {
  if (atom.operands.some(isSpatial)) return { pure: [], allocations: [] };
  if (isPointsTo(atom)) {
    return { pure: [], allocations: [{ condition: TRUE, location: atom.operands[0] }] };
  }
  if (isBlock(atom)) {
    const allocations = [{ condition: TRUE, location: atom.operands[0] }];
    return { pure: [isNonEmpty(atom)], allocations };
  }

  const invariant = isPredicateCall(atom) ? invariants.get(atom.symbol) : undefined;
  if (invariant === undefined) return { pure: [], allocations: [] };

  const { parameters, flags = [], footprints = [] } = invariant;
  const values = pairUp(parameters, atom.operands);
  const locations = flags.map(({ location }) => location).map(substituter(values));
  flags.forEach(({ name }, index) => values.set(name, flagAt(locations[index])));
  for (const name of footprints) {
    values.set(name, footprintIn?.(name.sort) ?? newVariable("S", name.sort));
  }

  const atOperands = substituter(values);
  const flagged = flags.map(({ name, location }) => ({ condition: name, location }));
  return {
    pure: invariant.pure.map(atOperands),
    allocations: [...invariant.allocations, ...flagged].map(({ condition, location }) => {
      return { condition: atOperands(condition), location: atOperands(location) };
    }),
  };
}

export class Branch {
  constructor(
    private readonly setting: Setting,
    readonly facts = new Set<Term>(),
    /** Each stands for the facts of separation, which are only spelled out where they are needed. */
    readonly additions: Addition[] = [],
    /** By the number of the atom. */
    readonly parts = new Map<number, Part>(),
    private nextNumber = 0,
    /** The checker's term for each name of the proof. */
    private readonly names = new Map<Variable, Term>(),
  ) {}

  fork(): Branch {
    const { setting, facts, additions, parts, nextNumber, names } = this;
    const copies = [new Set(facts), [...additions] as Addition[], new Map(parts)] as const;
    return new Branch(setting, ...copies, nextNumber, new Map(names));
  }

  /** The same facts and names, for a derivation about another heap. */
  withoutAtoms(): Branch {
    const { setting, facts, additions, names } = this;
    return new Branch(setting, new Set(facts), [...additions], new Map(), 0, new Map(names));
  }

  get pieces(): Piece[] {
    return piecesOf(this.parts.values());
  }

  name(names: readonly Variable[], terms: readonly Term[]): void {
    requireSorts(names, terms);
    names.forEach((name, index) => this.names.set(name, terms[index]));
  }

  nameFootprint(name: Variable, number: number): void {
    if (!this.setting.indexSorts.has(name.sort)) throw new Refusal("no index has such a set");
    this.names.set(name, footprintOf(this.part(number).pieces, name.sort));
  }

  /** A term of the proof, over the checker's variables. */
  translate(term: Term): Term {
    return substituter(this.names)(term);
  }

  /** Heap-free terms of the proof that are to replace these variables. */
  translateFor(variables: readonly Term[], terms: readonly Term[]): Term[] {
    requireSorts(terms, variables);
    return terms.map(substituter(this.names));
  }

  part(number: number): Part {
    const part = this.parts.get(number);
    if (part === undefined) throw new Refusal(`there is no atom ${number}`);
    return part;
  }

  /** Removes an atom, so that none is used twice. */
  remove(number: number): Part {
    const part = this.part(number);
    this.parts.delete(number);
    return part;
  }

  put(part: Part): void {
    this.parts.set(this.nextNumber++, part);
  }

  /**
   * Adds a heap, with all that its atoms imply. `origin` tells what else is known of each leaf. It is
   * the heap of the pieces that it replaces, so it has their places and their footprints.
   */
  assume(
    heap: Pattern,
    origin: (position: number) => Origin,
    replaced?: readonly Piece[],
    covers = replaced ? [replaced] : [],
  ): void {
    const { reader, indexSorts } = this.setting;
    const { leaves, indices, bounds } = flatten(heap.atoms, reader.budget);
    if (bounds.length > 0 && !reader.hasShares) throw new Refusal("the heap has no shares");

    const old = this.pieces;
    const inherited = placesBeside(replaced ?? [], old);

    for (const fact of [...heap.pure, ...conjuncts(bounds)]) this.facts.add(fact);
    const added = leaves.map((leaf, position) => {
      return this.assumeLeaf({ ...leaf, places: [...inherited, ...leaf.places] }, origin(position));
    });
    if (reader.hasShares) noteDisjointness(added, old, covers);
    this.additions.push({ added, old });

    for (const { set, positions } of indices.filter(({ set }) => indexSorts.has(set.sort))) {
      const under = positions.map((position) => added[position]);
      this.facts.add(equal(set, footprintOf(under, set.sort)));
    }
    if (replaced === undefined) return;

    for (const sort of indexSorts) {
      this.facts.add(equal(footprintOf(replaced, sort), footprintOf(added, sort)));
    }
  }

  /** Puts the pieces back as one call. They keep what is known of them, and its invariant holds too. */
  regard(pieces: readonly Piece[], call: Term, avoided: readonly Term[]): void {
    const number = this.nextNumber;
    this.assume({ pure: [], atoms: [call] }, () => ({ avoided }), pieces);
    this.parts.set(number, { atom: call, pieces });
  }

  private assumeLeaf({ atom, places, scales }: Leaf, { avoided, trace }: Origin): Piece {
    const { invariants, reader, indexSorts } = this.setting;
    const whole = unscaled(atom);

    // An operand that reads the heap must not get among the facts, so such a piece is just a heap.
    const known = whole.operands.some(isSpatial) ? TRUE : whole;
    const footprints = new Map<Sort, Term>();
    for (const sort of indexSorts) {
      footprints.set(
        sort,
        isPointsTo(known) ? footprintOfCell(known, sort) : newVariable("S", sort),
      );
    }

    const footprintIn = (sort: Sort): Term | undefined => footprints.get(sort);
    const { pure, allocations: own } = consequencesOf(whole, invariants, { footprintIn });
    const [allocations, held] = isScaled(atom) ? [[], own] : [own, []];
    for (const fact of pure) this.facts.add(fact);

    const layers = (): ReturnType<Piece["layers"]> => reader.layersOf(known);
    const sharing = reader.hasShares
      ? { whole, held, isOwning: reader.isOwning(whole), disjoint: new Set<Piece>() }
      : undefined;
    const shown = isScaled(atom) ? share(fractionOf(atom), known) : known;
    const piece = {
      atom: shown,
      places,
      scales,
      allocations,
      avoided,
      footprints,
      layers,
      sharing,
    };
    this.put({ atom, pieces: [piece], trace: isPredicateCall(known) ? trace : undefined });
    return piece;
  }

  /** Removes the numbered atoms, which are to satisfy the pattern. */
  take(pattern: Pattern, instance: Instance): Taken {
    const { leaves, indices, bounds } = flatten(pattern.atoms, this.setting.reader.budget);
    const counts = countsOf(leaves, instance);

    let next = 0;
    const groups = counts.map((count) => {
      return instance.atoms.slice(next, (next += count)).map((number) => this.remove(number));
    });

    const conditions = [
      ...pattern.pure,
      ...bounds,
      ...leaves.flatMap(({ atom }, at) =>
        atom === TRUE ? [] : sameAtom(atom, groups[at][0].atom),
      ),
      ...indices.map((index) => this.indexCondition(index, groups)),
      ...this.apartnessConditions(leaves, groups),
      ...this.shareConditions(leaves, groups),
    ];
    return { groups, conditions };
  }

  private shareConditions(leaves: readonly Leaf[], groups: Taken["groups"]): Term[] {
    const { hasShares, layers } = this.setting.reader;
    if (!hasShares && leaves.some(({ scales }) => scales))
      throw new Refusal("the heap has no shares");
    if (!hasShares) return [];

    const all = [...this.pieces, ...piecesOf(groups.flat())];
    return separationsFor(leaves, groups, hasOverlaidLayers(layers)).map((separation) => {
      const { one, other, unless = FALSE } = separation;
      const known = or([apartnessAt(separation, all), unless]);
      const wholes = [one.sharing?.whole ?? TRUE, other.sharing?.whole ?? TRUE] as const;
      return or([known, extentsAreDisjoint(wholes, this.setting.reader)]);
    });
  }

  private indexCondition({ set, positions }: Index, groups: Taken["groups"]): Term {
    if (!this.setting.indexSorts.has(set.sort)) return FALSE;
    return equal(set, footprintOf(piecesOf(positions.flatMap((at) => groups[at])), set.sort));
  }

  /** Overlaid pieces have to be apart, unless they go to one leaf or to overlaid leaves. */
  private apartnessConditions(leaves: readonly Leaf[], groups: Taken["groups"]): Term[] {
    const placed = groups.flatMap((group, at) => {
      const pieces = piecesOf(group).filter(({ places }) => places.length > 0);
      return pieces.map((piece) => ({ piece, leaf: leaves[at] }));
    });
    if (placed.length === 0) return [];

    const all = [...this.pieces, ...piecesOf(groups.flat())];
    const earlier = new Map<symbol, typeof placed>();

    return placed.flatMap((one) => {
      this.setting.reader.budget.tick();
      const overlays = new Set(one.piece.places.map(({ wsep }) => wsep));
      const neighbours = new Set([...overlays].flatMap((wsep) => earlier.get(wsep) ?? []));
      for (const wsep of overlays) earlier.set(wsep, [...(earlier.get(wsep) ?? []), one]);

      return [...neighbours]
        .filter(({ leaf }) => leaf !== one.leaf && !areOverlaid(leaf.places, one.leaf.places))
        .map(({ piece }) => apartness(one.piece, piece, all));
    });
  }
}

/** The places of some pieces, in those overlays of which other pieces remain. */
function placesBeside(pieces: readonly Piece[], others: readonly Piece[]): Place[] {
  const places = [...new Set(pieces.flatMap((piece) => piece.places))];
  if (places.length === 0) return [];

  const remaining = new Set(others.flatMap((piece) => piece.places.map(({ wsep }) => wsep)));
  return places.filter(({ wsep }) => remaining.has(wsep));
}

/** How many atoms each leaf takes: one, or what `takes` says of a `true`, or the rest. */
function countsOf(leaves: readonly Leaf[], { atoms, takes }: Instance): number[] {
  const isOpen = leaves.at(-1)?.atom === TRUE;
  const stated = (takes ?? []).toReversed();
  const counts = (isOpen ? leaves.slice(0, -1) : leaves).map(({ atom }) => {
    return atom === TRUE ? (stated.pop() ?? 0) : 1;
  });

  const rest = counts.reduce((left, count) => left - count, atoms.length);
  if (stated.length > 0 || (isOpen ? rest < 0 : rest !== 0)) {
    throw new Refusal("a step has the wrong number of atoms");
  }
  return isOpen ? [...counts, rest] : counts;
}

export function requireSorts(
  terms: readonly Term[],
  expected: readonly Pick<Term, "sort">[],
): void {
  const fits = (term: Term, index: number): boolean => {
    return term.sort === expected[index].sort && !isSpatial(term);
  };
  if (terms.length !== expected.length || !terms.every(fits)) {
    throw new Refusal("a list of terms has the wrong length or sorts, or speaks of the heap");
  }
}
