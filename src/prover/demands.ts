/** What the matcher wanted at some point of a failed search. It tells the search what to do next. */
import { type Scope } from "../heap/definitions.js";
import {
  type Heap,
  isPointsTo,
  isPredicateCall,
  type Predicate,
  type PredicateCall,
} from "../logic/heap.js";
import { isNil, type Term } from "../logic/terms.js";
import { freeVariables } from "../logic/traversal.js";
import { fieldsOf, haveOneHead, isCell } from "./atoms.js";
import { type State } from "./matches.js";
import { atomAt, type Parts, agree } from "./moves.js";
import { mayBeEmpty } from "./predicates.js";
import { unscaled } from "../logic/shares.js";
import { isLocationName } from "./locations.js";

export class Demand {
  constructor(
    readonly atom: Term,
    /** It is an atom of the conclusion, not the premise of a rule. */
    readonly isOutermost: boolean,
    /** No given atom that was still unused could be it. */
    readonly isMissing: boolean,
    private readonly state: State,
    private readonly parts: Parts,
  ) {}

  /** The numbers of the given atoms that were still unused. */
  get unused(): readonly number[] {
    return this.state.unused;
  }

  private get scope(): Scope {
    return this.state.unifier.scope;
  }

  isKnown(term: Term): boolean {
    return this.state.unifier.isGround(term);
  }

  /** The fields of the atom that are known locations, by position. */
  get anchors(): [number, Term][] {
    return [...fieldsOf(this.atom).entries()].filter(
      ([, term]) => this.scope.addresses.isAddress(term) && this.isKnown(term),
    );
  }

  /** The unused calls that share a location with the atom, or all if nothing ties it down. */
  nearCalls(): (readonly [number, PredicateCall])[] {
    const locations = this.anchors.map(([, term]) => term).filter((term) => !isNil(term));

    return this.unused.flatMap((number) => {
      const atom = this.parts.get(number)?.atom;
      const call = atom && unscaled(atom);
      if (call === undefined || !isPredicateCall(call)) return [];

      const isNear = locations.length === 0 || locations.some((one) => call.operands.includes(one));
      return isNear ? [[number, call] as const] : [];
    });
  }

  /**
   * The unused atoms that are left if this atom takes one, and so does each other wanted atom that
   * cannot be empty. A match never divides an atom, so with fewer than none no lemma helps.
   */
  spareAtoms(): number {
    const { wanted, unused, unifier } = this.state;
    const cellsLeft = unused.filter((number) => isCell(atomAt(this.parts, number)));
    if (wanted.filter(({ atom }) => isCell(atom)).length > cellsLeft.length) return -1;

    const takers = wanted.filter(({ atom }) => {
      const whole = unscaled(atom);
      if (!isPredicateCall(whole)) return isPointsTo(whole);
      return !mayBeEmpty(whole.symbol, this.scope) || unifier.resolve(atom) === this.atom;
    });
    return unused.length - takers.length;
  }

  /** Pairs of a given predicate and the wanted one, for which a lemma might help. */
  meetings(): (readonly [Predicate, Predicate])[] {
    const atom = unscaled(this.atom);
    return isPredicateCall(atom)
      ? this.nearCalls().map(([, call]) => [call.symbol, atom.symbol])
      : [];
  }

  /** A new cell is at the wanted address, or has a wanted location in the same field. */
  fits(cell: Term): boolean {
    if (!haveOneHead(unscaled(this.atom), unscaled(cell))) return false;

    const { anchors } = this;
    if (anchors.length === 0) return true;

    const address = anchors.filter(([position]) => position === 0);
    const decisive = address.length > 0 ? address : anchors;
    return decisive.some(([position, term]) => term === fieldsOf(cell)[position]);
  }

  /** The same demand, for an atom from which this one can be made. */
  byWayOf(atom: Term): Demand {
    return new Demand(atom, this.isOutermost, this.isMissing, this.state, this.parts);
  }

  /** No location that it names is another in this whole atom. */
  mayBe(whole: Term): boolean {
    const isName = (field: Term): boolean => isLocationName(field, this.scope.addresses);
    return agree(unscaled(this.atom), whole, this.state.unifier, isName);
  }

  /** All that the unused atoms still had to be. */
  residue(): Heap {
    const { unifier, wanted, postponed } = this.state;
    const atoms = wanted.map(({ atom }) => unifier.resolve(atom));
    const pure = [
      ...unifier.closed,
      ...unifier.open,
      ...(postponed?.() ?? []).map(unifier.resolve),
    ];
    return {
      existentials: [...freeVariables([...atoms, ...pure])].filter(unifier.isUnknown),
      pure,
      atoms,
    };
  }
}
