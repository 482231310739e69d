/**
 * Evaluates a formula on a guarded heap. The result is heap-free, and has a quantifier only where
 * the user wrote one, or where a split or a wand leaves a choice.
 */
import type { Budget } from "../../logic/budget.js";
import { and, EMP, exists, not, or } from "../../logic/builders.js";
import { entryOf } from "../../logic/containers.js";
import type { Layer } from "../../logic/model.js";
import { descend, type Recursion } from "../../logic/recursion.js";
import { BOOL } from "../../logic/sorts.js";
import {
  isOperation,
  isSpatial,
  newVariable,
  nil,
  type Operation,
  type Term,
  type Variable,
  withOperands,
} from "../../logic/terms.js";
import { conjuncts } from "../../logic/traversal.js";
import { FALSE, TRUE } from "../../logic/values.js";
import { GiveUp } from "../../logic/verdict.js";
import {
  alternatives,
  EMPTY_FOOTPRINT,
  type Footprint,
  NO_FOOTPRINT,
  provided,
  separateUnion,
  withNewChoices,
} from "./footprints.js";
import { isDetermined, isSplit, openByCases, partsOf } from "./formulas.js";
import {
  allocatesExactly,
  type GuardedCell,
  type GuardedHeap,
  HeapAlgebra,
  isCertain,
  isEmpty,
  type MayAlias,
  restrict,
  type Separator,
} from "./guarded-heaps.js";
import type { Simplifier } from "./simplifier.js";
import { SmallHeaps } from "./small-heaps.js";

const NOT_EMPTY = not(EMP);

/** Heaps among which to look for one that satisfies some formulas. */
export interface Candidates {
  readonly footprint: Footprint;
  /** The formulas that the footprint does not already stand for. */
  readonly unchecked: readonly Term[];
  /** Whether every heap that satisfies the formulas has a candidate that behaves alike. */
  readonly areExhaustive: boolean;
}

export class Encoder {
  private readonly algebra: HeapAlgebra;
  readonly smallHeaps: SmallHeaps;
  private readonly footprints = new Map<Term, Footprint>();
  /** What is known about a heap, under its object and, for equal heaps, under its text. */
  private readonly truths = new Map<GuardedHeap | string, Map<Term, Term>>();

  constructor(
    layers: readonly Layer[],
    formulas: readonly Term[],
    private readonly simplifier: Simplifier,
    mayAlias: MayAlias,
    private readonly budget: Budget,
  ) {
    this.algebra = new HeapAlgebra(simplifier, mayAlias, budget);
    this.smallHeaps = new SmallHeaps(layers, formulas, simplifier, this.algebra);
  }

  /**
   * `mayFill` admits heaps that leave few locations of a large finite sort free. For an extension,
   * `conclusion` is what else will look at it.
   */
  *candidatesFor(
    formulas: readonly Term[],
    mayFill: boolean,
    conclusion?: Term,
  ): Recursion<Candidates> {
    const [anchor, exact] = yield* this.tightestFootprint(formulas);
    if (exact !== undefined) {
      const unchecked = formulas.filter((formula) => formula !== anchor);
      return { footprint: withNewChoices(exact), unchecked, areExhaustive: true };
    }

    const splits = formulas.filter((formula) => isOperation(formula, "sep")).map(partsOf);
    const known = splits
      .map((parts) => parts.filter(isDetermined))
      .reduce((most, parts) => (parts.length > most.length ? parts : most), []);
    const core = withNewChoices(yield* this.unionOf(known, "sep"));

    const view = this.smallHeaps.viewOf(formulas.concat(conclusion ?? []));
    const avoided = new Set(core.heap.filter(isCertain).map((cell) => cell.location));
    const rest = this.smallHeaps.within(view, avoided, mayFill);

    const footprint = separateUnion([core, rest], "sep", this.algebra);
    return { footprint, unchecked: formulas, areExhaustive: view.probes === 0 };
  }

  namedLocationsIn(formulas: readonly Term[]): readonly Term[] {
    return this.smallHeaps.viewOf(formulas).namedLocations;
  }

  *allHold(formulas: readonly Term[], heap: GuardedHeap): Recursion<Term> {
    const truths: Term[] = [];

    for (const formula of formulas) {
      truths.push(yield* this.holds(formula, heap));
      if (truths.at(-1) === FALSE) return FALSE;
    }
    return and(truths);
  }

  private *holds(formula: Term, heap: GuardedHeap): Recursion<Term> {
    if (!isSpatial(formula)) return formula;
    this.budget.tick();

    const truths = this.truthsOn(heap);
    const truth = truths.get(formula) ?? (yield* descend(this.evaluate(formula, heap)));
    truths.set(formula, truth);
    return truth;
  }

  private truthsOn(heap: GuardedHeap): Map<Term, Term> {
    const known = this.truths.get(heap);
    if (known !== undefined) return known;

    const text = heap.map((it) => `${it.location.id} ${it.content.id} ${it.guard.id}`).join();
    const truths = this.truths.get(text) ?? new Map<Term, Term>();
    this.truths.set(text, truths).set(heap, truths);
    return truths;
  }

  private *evaluate(formula: Term, heap: GuardedHeap): Recursion<Term> {
    const { operands } = formula;

    if (formula.kind === "binder") {
      const { variables, body } = openByCases(formula);
      return exists(variables, yield* this.holds(this.simplifier.simplify(body), heap));
    }
    if (isOperation(formula, "emp")) return isEmpty(heap);
    if (isOperation(formula, "pto")) return yield* this.split([formula], "wsep", heap);
    if (isSplit(formula)) return yield* this.split(partsOf(formula), formula.operator, heap);
    if (isOperation(formula, "wand")) return yield* this.wand(formula, heap);
    if (isOperation(formula, "index")) return allocatesExactly(heap, operands[0]);
    if (isOperation(formula, "and")) return yield* this.allHold(operands, heap);

    const truths: Term[] = [];
    for (const operand of operands) truths.push(yield* this.holds(operand, heap));

    if (isOperation(formula, "not")) return not(truths[0]);
    return isOperation(formula, "or") ? or(truths) : withOperands(formula, truths);
  }

  /** The determined parts take their own cells, and the others share what is left. */
  private *split(parts: readonly Term[], separator: Separator, heap: GuardedHeap): Recursion<Term> {
    const taken = withNewChoices(yield* this.unionOf(parts.filter(isDetermined), separator));
    const { condition, rest } = this.algebra.remove(heap, taken.heap);

    const fits = and([taken.condition, condition, this.isCut(taken.heap, rest, separator)]);
    if (fits === FALSE) return FALSE;

    const others = parts.filter((part) => !isDetermined(part));
    const shared = yield* this.share(others, separator, rest);
    return exists([...taken.choices, ...shared.choices], and([fits, shared.condition]));
  }

  /**
   * Each part but the last chooses its cells from those that the earlier ones left. The parts `true`
   * and ¬emp need no choice: they go last, as a lower bound on the size of what remains.
   */
  private *share(
    parts: readonly Term[],
    separator: Separator,
    heap: GuardedHeap,
  ): Recursion<Pick<Footprint, "choices" | "condition">> {
    const choices: Variable[] = [];
    const conditions: Term[] = [];
    const choosers = parts.filter((part) => part !== TRUE && part !== NOT_EMPTY);
    const last = choosers.length === parts.length ? choosers.pop() : undefined;
    let rest = heap;

    for (const part of choosers) {
      const flags = new Map<unknown, Variable>();
      const isTaken = (cell: GuardedCell): Term => {
        this.budget.tick();
        const unit = separator === "sep" ? cell.location : cell;
        return entryOf(flags, unit, () => newVariable("taken", BOOL));
      };

      const own = restrict(rest, isTaken);
      rest = restrict(rest, (cell) => not(isTaken(cell)));
      conditions.push(this.isCut(own, rest, separator), yield* this.holds(part, own));
      for (const flag of flags.values()) choices.push(flag);
    }

    const count = parts.filter((part) => part === NOT_EMPTY).length;
    if (parts.length === 0) conditions.push(isEmpty(rest));
    else if (last !== undefined) conditions.push(yield* this.holds(last, rest));
    else if (count > 0) conditions.push(this.algebra.hasAtLeast(rest, count, separator));
    return { choices, condition: and(conditions) };
  }

  private isCut(part: GuardedHeap, rest: GuardedHeap, separator: Separator): Term {
    return separator === "sep" ? this.algebra.keepLocationsWhole(part, rest) : TRUE;
  }

  /** No heap that satisfies the premise and shares no location with this one breaks the conclusion. */
  private *wand({ operands }: Operation, heap: GuardedHeap): Recursion<Term> {
    const [premise, conclusion] = operands;
    const candidates = yield* this.candidatesFor(conjuncts([premise]), true, conclusion);

    if (!candidates.areExhaustive) {
      const explanation = "a wand ranges over heaps to which no small-model bound applies";
      throw new GiveUp({ kind: "outside-fragment", explanation });
    }

    const { choices, condition, heap: extension } = candidates.footprint;
    const joined = heap.concat(extension);
    const isApart = this.algebra.disjoint(heap, extension);
    const fits = and([condition, isApart, this.smallHeaps.fitsInMemory(joined)]);
    if (fits === FALSE) return TRUE;

    const isGiven = yield* this.allHold(candidates.unchecked, extension);
    const follows = yield* this.holds(conclusion, joined);
    return not(exists(choices, and([fits, isGiven, not(follows)])));
  }

  /** Precondition: the formula is determined. */
  private *footprintOf(formula: Term): Recursion<Footprint> {
    this.budget.tick();
    const footprint = this.footprints.get(formula) ?? (yield* descend(this.listHeaps(formula)));
    this.footprints.set(formula, footprint);
    return footprint;
  }

  private *listHeaps(formula: Term): Recursion<Footprint> {
    if (formula === FALSE) return NO_FOOTPRINT;
    if (isOperation(formula, "emp")) return EMPTY_FOOTPRINT;
    if (isSplit(formula)) return yield* this.unionOf(partsOf(formula), formula.operator);
    if (isOperation(formula, "or")) return alternatives(yield* this.footprintsOf(formula.operands));

    if (isOperation(formula, "pto")) {
      const [location, content] = formula.operands;
      const cell = { ...EMPTY_FOOTPRINT, heap: [{ location, content, guard: TRUE }] };
      return provided(cell, not(this.simplifier.equal(location, nil(location.sort))));
    }

    if (formula.kind === "binder") {
      const { variables, body } = openByCases(formula);
      const footprint = yield* this.footprintOf(this.simplifier.simplify(body));
      return { ...footprint, choices: [...variables, ...footprint.choices] };
    }

    const [anchor, footprint = NO_FOOTPRINT] = yield* this.tightestFootprint(formula.operands);
    const others = formula.operands.filter((operand) => operand !== anchor);
    return provided(footprint, yield* this.allHold(others, footprint.heap));
  }

  private *footprintsOf(formulas: readonly Term[]): Recursion<Footprint[]> {
    const footprints: Footprint[] = [];
    for (const formula of formulas) footprints.push(yield* this.footprintOf(formula));
    return footprints;
  }

  private *unionOf(formulas: readonly Term[], separator: Separator): Recursion<Footprint> {
    return separateUnion(yield* this.footprintsOf(formulas), separator, this.algebra);
  }

  /** The determined conjunct with the fewest choices and cells, if there is one. */
  private *tightestFootprint(formulas: readonly Term[]): Recursion<[Term?, Footprint?]> {
    const anchors = formulas.filter(isDetermined);
    const footprints = yield* this.footprintsOf(anchors);

    const sizes = footprints.map(({ choices, heap }) => choices.length + heap.length);
    const best = sizes.reduce((least, size, index) => (size < sizes[least] ? index : least), 0);
    return [anchors[best], footprints[best]];
  }
}
