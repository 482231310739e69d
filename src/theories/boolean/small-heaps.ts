/**
 * The small-model bound. A formula tells cells at locations that it does not name only by their
 * number, and only up to a threshold. So one guarded heap stands for all: any cell at each named
 * location, and as many anonymous locations as the threshold.
 *
 * Fix the values of the constants. A location is named in a formula if it is that of one of its
 * `pto`s, and anonymous if not. The width of an allocated location is its number of cells, and L is
 * the most layers that a location sort has. The threshold t of a formula is:
 *
 *     Formula                                           t
 *     Heap-free                                         0
 *     Determined                                        1
 *     Boolean connective, or quantifier over contents   The largest of its operands'
 *     A split with a determined part                    That of the rest
 *     `(sep A B)`                                       t(A) + t(B)
 *     `(wsep A B)`                                      t(A) + t(B) + (L − 1) · max(t(A), t(B))
 *     `(wand A B)`                                      t(B)
 *
 * Call two heaps n-alike if they agree on the named locations and, for each width, have the same
 * number of anonymous locations or both at least n. A formula has one truth value on t-alike heaps.
 * By induction:
 *
 * - A determined formula is false on a heap with an anonymous location, so as a part it takes none.
 * - `sep`: a split of one heap is copied to the other, width by width. A side with fewer anonymous
 *   locations than its threshold gets as many, and there are enough left for the other side.
 * - `wsep`: a location may also be cut, in at most L − 1 ways by the widths of the halves. Each way
 *   feeds both sides, so its count is kept up to the larger threshold.
 * - `wand`: an extension of one heap shares no location with it. Renaming its anonymous locations,
 *   of which there is no end, makes it one of the other heap, and the two unions are t(B)-alike.
 *
 * So a model needs only the named locations and t anonymous ones of each width, and an extension
 * max(t(A), t(B)). With no `wsep`, widths cannot be seen, and one is enough.
 *
 * An anonymous location differs from every term, nil included, so it does not matter which integer
 * nil is. The content of a named cell is a variable of its sort, or one case for each constructor,
 * so a finite sort has just its own values.
 */
import { and, implies, not, or } from "../../logic/builders.js";
import { sizeOf } from "../../logic/domains.js";
import { defaultValue } from "../../logic/default-values.js";
import type { Layer } from "../../logic/model.js";
import { BOOL, type Sort } from "../../logic/sorts.js";
import {
  isOperation,
  isSpatial,
  newVariable,
  nil,
  type Term,
  type Variable,
} from "../../logic/terms.js";
import { foldTerm, freeVariables, subterms } from "../../logic/traversal.js";
import { FALSE, TRUE } from "../../logic/values.js";
import { GiveUp } from "../../logic/verdict.js";
import { finiteThresholds, listedValues, type Thresholds } from "./address-space.js";
import { type Footprint, separateUnion } from "./footprints.js";
import { boundVariablesIn, isDetermined, isSplit, locationsIn } from "./formulas.js";
import type { GuardedCell, GuardedHeap, HeapAlgebra } from "./guarded-heaps.js";
import type { Simplifier } from "./simplifier.js";
import { patternsOf } from "./value-patterns.js";

const MAXIMUM_ANONYMOUS_LOCATIONS = 4096;
/** How many more locations are tried where the formulas can see all of them. */
const MAXIMUM_SPARE_LOCATIONS = 4;

/** What some formulas can see of a heap. */
export interface View {
  readonly namedLocations: readonly Term[];
  /** The atoms that can see any location: `index`, and cells at a quantified location. */
  readonly probes: number;
  readonly threshold: number;
  /** Whether they can count the layers of a location, by `wsep`. */
  readonly countsLayers: boolean;
}

/** A large finite sort, cut down to as many anonymous locations as the two thresholds together. */
export interface Scarcity extends Thresholds {
  /** All that the query names, since an extension can always choose these. */
  readonly namedLocations: readonly Term[];
}

export class SmallHeaps {
  /** Set if a wand can tell how many locations are free. */
  readonly scarcity?: Scarcity;

  /** All values of the small location sorts. */
  private readonly listed = new Map<Sort, Term[]>();
  /** The most layers that a location sort has. */
  private readonly width: number;
  /** The layers of the sort that supplies the anonymous locations, if one does. */
  private readonly anonymousLayers: readonly Layer[];
  private readonly thresholds = new Map<Term, number>();

  constructor(
    private readonly layers: readonly Layer[],
    formulas: readonly Term[],
    private readonly simplifier: Simplifier,
    private readonly algebra: HeapAlgebra,
  ) {
    const sorts = [...new Set(layers.map((layer) => layer.location))];
    const finite = sorts.filter((sort) => sizeOf(sort) !== "infinite");
    const infinite = sorts.filter((sort) => !finite.includes(sort));

    this.width = this.widestOf(sorts).length;
    this.anonymousLayers = this.widestOf(sorts);
    if (finite.length === 0) return;

    const view = this.viewOf(formulas);
    const thresholds = finiteThresholds(formulas);
    const anonymous = Math.max(thresholds.allocated + thresholds.free, view.threshold * this.width);
    const demand = view.namedLocations.length + view.probes + anonymous + 1;

    for (const sort of finite) {
      const values = listedValues(sort, Math.min(demand, MAXIMUM_ANONYMOUS_LOCATIONS));
      if (values !== undefined) this.listed.set(sort, values);
      else if (demand > MAXIMUM_ANONYMOUS_LOCATIONS) throw countsTooMany();
    }

    const unlisted = [...infinite, ...finite.filter((sort) => !this.listed.has(sort))];
    this.anonymousLayers = this.widestOf(unlisted);
    if (thresholds.free === 0 || infinite.includes(this.anonymousLayers[0]?.location)) return;
    if (unlisted.length === 0) return;

    if (unlisted.length > 1 || view.probes > 0 || this.widthsIn(view) > 1) {
      const explanation =
        "a wand may use up a finite location sort, and no small-model bound applies";
      throw new GiveUp({ kind: "incomplete", explanation });
    }
    this.scarcity = { ...thresholds, namedLocations: view.namedLocations };
  }

  /** That the heap has no more anonymous locations than there are. */
  fitsInMemory(heap: GuardedHeap): Term {
    if (this.scarcity === undefined) return TRUE;

    const anonymous = heap.filter((cell) => this.simplifier.isAnonymous(cell.location));
    const capacity = this.scarcity.allocated + this.scarcity.free;
    return not(this.algebra.hasAtLeast(anonymous, capacity + 1, "sep"));
  }

  viewOf(formulas: readonly Term[]): View {
    const terms = subterms(formulas, isSpatial);
    const bound = boundVariablesIn(terms);
    const isNamed = (location: Term): boolean => {
      return bound.size === 0 || ![...freeVariables([location])].some((it) => bound.has(it));
    };

    const locations = locationsIn(terms).filter(({ sort }) => !this.listed.has(sort));
    const named = locations.filter(isNamed);
    const indices = terms.filter((term) => isOperation(term, "index"));
    const isAllListed = this.anonymousLayers.length === 0;

    return {
      namedLocations: [...new Set(named)],
      probes: locations.length - named.length + (isAllListed ? 0 : 2 * indices.length),
      threshold: formulas.reduce((most, it) => Math.max(most, this.thresholdOf(it)), 0),
      countsLayers: terms.some((term) => isOperation(term, "wsep")),
    };
  }

  /** Heaps that avoid the given locations. With no probes, they are all that the view can tell apart. */
  within(view: View, avoided: ReadonlySet<Term>, mayFill: boolean): Footprint {
    const count =
      mayFill && this.scarcity ? this.scarcity.allocated + this.scarcity.free : undefined;
    const threshold = count ?? this.scarcity?.allocated ?? view.threshold;
    if (threshold > MAXIMUM_ANONYMOUS_LOCATIONS) throw countsTooMany();

    const named = [
      ...(this.scarcity ?? view).namedLocations,
      ...[...this.listed.values()].flat(),
    ].filter((location) => !avoided.has(location));
    const isHidden = view.probes === 0;
    const spare = isHidden ? [] : this.spareLocations(view);

    const cells = [...named, ...spare].flatMap((location) => {
      return this.layersOf(location.sort).map((layer) => this.anyCell(location, layer.cell));
    });
    const visible = separateUnion(cells, "wsep", this.algebra);
    const hidden = isHidden
      ? this.anonymousCells({ ...view, threshold })
      : { choices: [], heap: [] };

    return {
      choices: [...spare, ...visible.choices, ...hidden.choices],
      condition: visible.condition,
      heap: [...visible.heap, ...hidden.heap],
    };
  }

  /** The layers of the first sort that has the most. */
  private widestOf(sorts: readonly Sort[]): Layer[] {
    const groups = sorts.map((sort) => this.layersOf(sort));
    return groups.reduce((best, it) => (it.length > best.length ? it : best), []);
  }

  private layersOf(location: Sort): Layer[] {
    return this.layers.filter((layer) => layer.location === location);
  }

  /** No cell, or one with any content. */
  private anyCell(location: Term, sort: Sort): Footprint {
    const choices = new Set<Variable>();
    const heap: GuardedCell[] = [];
    let isPresent: Term = FALSE;

    for (const { term, variables } of patternsOf(sort)) {
      const choice = newVariable("present", BOOL);
      for (const variable of [choice, ...variables]) choices.add(variable);

      heap.push({ location, content: term, guard: and([choice, not(isPresent)]) });
      isPresent = or([isPresent, choice]);
    }

    const isNil = this.simplifier.equal(location, nil(location.sort));
    return { choices: [...choices], condition: implies(isPresent, not(isNil)), heap };
  }

  /** Up to the threshold of locations with one layer, as many with two if that shows, and so on. */
  private anonymousCells(view: View): Pick<Footprint, "choices" | "heap"> {
    const choices: Variable[] = [];
    const heap: GuardedCell[] = [];

    for (let width = 1; width <= this.widthsIn(view); width++) {
      const flags = Array.from({ length: view.threshold }, () => newVariable("present", BOOL));
      let previous: Term | undefined;

      for (const flag of flags) {
        // The locations are interchangeable, so they are taken in order.
        const guard = previous === undefined ? flag : and([previous, flag]);
        const location = this.simplifier.newAnonymousLocation(this.anonymousLayers[0].location);

        for (const { cell } of this.anonymousLayers.slice(0, width)) {
          heap.push({ location, content: defaultValue(cell), guard });
        }
        choices.push(flag);
        previous = guard;
      }
    }
    return { choices, heap };
  }

  private spareLocations(view: View): Variable[] {
    const length =
      view.threshold * this.widthsIn(view) + Math.min(view.probes, MAXIMUM_SPARE_LOCATIONS);
    const sorts = new Set(this.layers.map((layer) => layer.location));
    return [...sorts]
      .filter((sort) => !this.listed.has(sort))
      .flatMap((sort) => Array.from({ length }, () => newVariable("spare", sort)));
  }

  private widthsIn(view: View): number {
    return Math.min(this.anonymousLayers.length, view.countsLayers ? Infinity : 1);
  }

  /** The formula cannot tell this many anonymous locations of one width from more. */
  private thresholdOf(formula: Term): number {
    const combine = (term: Term, operands: number[]): number => {
      if (isDetermined(term)) return 1;
      if (isOperation(term, "wand")) return operands[1];
      if (!isSplit(term)) return operands.reduce((most, it) => Math.max(most, it), 0);

      // A determined part takes no anonymous cell. `wsep` can cut a location in width − 1 ways.
      const cuts = term.operator === "wsep" ? this.width - 1 : 0;
      return operands
        .filter((_, position) => !isDetermined(term.operands[position]))
        .reduce((left, right) => left + right + cuts * Math.max(left, right));
    };
    return foldTerm(formula, combine, this.thresholds, (it) => (isSpatial(it) ? undefined : 0));
  }
}

function countsTooMany(): GiveUp {
  const explanation = `the formula can count more than ${MAXIMUM_ANONYMOUS_LOCATIONS} cells`;
  return new GiveUp({ kind: "incomplete", explanation });
}
