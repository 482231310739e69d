/**
 * From an overlaid symbolic heap to a heap-free formula. A call becomes a choice of a decoration.
 * If the query can observe how large the call is, through a collector, a counter or an `index`, it
 * also gets the Parikh image of its grammar, and a set of the right size for each kind of unnamed
 * location.
 *
 * The reduction is exact. A model of the query has a derivation for each call. Its counts satisfy
 * the Parikh image, and the unnamed locations of each kind are distinct because they are allocated,
 * so they form a set of the right size.
 *
 * Conversely, all that an unfolding demands of an unnamed location is that it differ from others.
 * If it is in no set and under no `index`, a fresh value does that, and locations are infinitely
 * many. Otherwise it is allocated, so it differs from nil and from the call's other cells by
 * disjointness, and from operands as its kind says. Any member of its kind's set will therefore do.
 * The equations of a rule are solved with pivots ±1, so integers that agree with the counters
 * extend to all of its variables.
 */
import { allocatedLeaders, comparisonsOf } from "../../analysis/decorations/decoration.js";
import { fixpointOf } from "../../analysis/decorations/fixpoint.js";
import { analysedSystem, type AnalysedSystem } from "../../analysis/decorations/system.js";
import { addressOf, contentOf, kindOf } from "../../heap/atoms.js";
import type { Scope } from "../../heap/definitions.js";
import { casesOf, readHeaps } from "../../heap/reader.js";
import type { Budget } from "../../logic/budget.js";
import { and, EMP, equal, implies, not, or, union } from "../../logic/builders.js";
import { callsItself } from "../../logic/call-graph.js";
import { entryOf } from "../../logic/containers.js";
import { Feature, hasFeature } from "../../logic/features.js";
import { hasFreshValues } from "../../logic/fresh-values.js";
import type { Heap, PointsTo, Predicate, PredicateCall } from "../../logic/heap.js";
import { descend, type Recursion, unwind } from "../../logic/recursion.js";
import { BOOL, INT, setSort, type Sort } from "../../logic/sorts.js";
import { instantiate } from "../../logic/substitution.js";
import { definitionOf } from "../../logic/symbols.js";
import { isOperation, newVariable, type Term, withOperands } from "../../logic/terms.js";
import { TRUE } from "../../logic/values.js";
import { GiveUp, isRefusal, outsideFragment } from "../../logic/verdict.js";
import { type Occurrence, type ReducedCall, sizeConstraints } from "./calls.js";
import { allocatedSet, layersAreFunctions, partsAreSeparate, type Piece } from "./footprints.js";
import { Grammar } from "./grammar.js";
import { ParikhImage } from "./parikh.js";

/** A formula that shares subformulas can be exponentially larger as a tree. */
const MOST_ATOMS = 200_000;

/** Work that only grows with the text of the rules is no explosion, and is allowed on top. */
const WORK_PER_RULE = 100;

/** How much one reduction may do. */
export interface Effort {
  /** For each fixpoint, in all. */
  readonly work: number;
  /** The most decorations of a call, and expansions in its grammar beyond one for each rule. */
  readonly cases: number;
}

/** The disjunction that is to stand for a call, which is known by its position in `calls`. */
export type Replacement = (call: PredicateCall, position: number) => readonly Heap[];

/** Over the decorations that are known after the effort. Gives up on what is no overlaid heap. */
export class Reduction {
  readonly formulas: Term[] = [];
  /** Each location is a variable. */
  readonly cells: { guard: Term; location: Term; content: Term }[] = [];
  readonly calls: ReducedCall[] = [];
  /** The predicates whose calls have been replaced by their definitions, each before those that it calls. */
  readonly inlined = new Set<Predicate>();
  /** Sets of locations whose cells may hold anything. */
  readonly junk: Piece[] = [];
  /** If false, the formulas may have a model where the query has none. */
  isExact = true;
  /** If false, decorations are missing, so the query may have a model where the formulas have none. */
  isComplete = true;
  /** If true, a call had more cases than the effort allows, and the formulas mean nothing. */
  isTooLarge = false;

  private readonly budget: Budget;
  private readonly names = new Map<Term, Term>();
  private atomCount = 0;
  private replacedCount = 0;

  constructor(
    heaps: readonly Heap[],
    private readonly effort: Effort,
    private readonly scope: Scope,
    private readonly replace?: Replacement,
  ) {
    this.budget = scope.budget;
    const pieces = unwind(this.reduceCases(heaps, { guard: TRUE, isIndexed: false }));
    if (!this.isTooLarge) this.require(layersAreFunctions(pieces, this.budget));

    // Unnamed data takes fresh values, which a quantifier may deny to a sort that has no cells.
    if (this.isQuantified && this.calls.some((call) => this.hasDeclaredData(call)))
      this.isExact = false;
  }

  get isQuantified(): boolean {
    return this.formulas.some((formula) => hasFeature(formula, Feature.quantifier));
  }

  private hasDeclaredData({ system }: ReducedCall): boolean {
    const isData = ({ sort }: Term): boolean =>
      sort !== INT && !this.scope.addresses.sorts.has(sort);
    return system.rules.some(({ skeleton }) => skeleton.slots.some(isData));
  }

  private require(formulas: readonly Term[]): void {
    for (const formula of formulas) if (formula !== TRUE) this.formulas.push(formula);
  }

  /** The guards of the cases exclude one another, so their pieces need not be kept apart. */
  private *reduceCases(
    heaps: readonly Heap[],
    { guard, isIndexed }: Occurrence,
  ): Recursion<Piece[]> {
    const guards = splitGuard(guard, heaps.length, this.formulas);
    const cases: Piece[][] = [];

    for (const [index, { pure, atoms }] of heaps.entries()) {
      this.require(pure.map((fact) => implies(guards[index], fact)));
      cases.push(this.separate(yield* this.reduceAll(atoms, { guard: guards[index], isIndexed })));
    }
    return cases.flat();
  }

  private *reduceAll(atoms: readonly Term[], at: Occurrence): Recursion<Piece[][]> {
    const parts: Piece[][] = [];
    for (const atom of atoms)
      if (atom !== EMP) parts.push(yield* descend(this.reduceAtom(atom, at)));
    return parts;
  }

  private *reduceAtom(atom: Term, at: Occurrence): Recursion<Piece[]> {
    this.budget.tick();
    if (++this.atomCount > MOST_ATOMS) refuse("the formula is too large as a tree");
    if (isOperation(atom, "sep")) return this.separate(yield* this.reduceAll(atom.operands, at));

    switch (kindOf(atom)) {
      case "cell":
        return [this.reduceCell(atom as PointsTo, at.guard)];
      case "call":
        return yield* this.reduceCall(atom as PredicateCall, at);
      case "any":
        // It can be taken to be empty unless an `index` sees it.
        return at.isIndexed ? this.anyHeap(at.guard) : [];
      case "overlay":
        return yield* this.reduceOverlay(atom, at);
      case "share":
      case "block":
      case "iteration":
      case "abstract":
      case "wand":
      case "opaque": {
        const cases = casesOf(atom) ?? refuse("a formula is not an overlaid symbolic heap");
        return yield* this.reduceCases(
          cases.flatMap((one) => factoredHeaps(one, this.budget)),
          at,
        );
      }
    }
  }

  private *reduceOverlay(atom: Term, at: Occurrence): Recursion<Piece[]> {
    if (!isOperation(atom, "index")) return (yield* this.reduceAll(atom.operands, at)).flat();

    const [set, body] = atom.operands;
    const pieces = (yield* this.reduceAll([body], { ...at, isIndexed: true })).flat();
    this.require([implies(at.guard, equal(set, allocatedSet(pieces, set.sort)))]);
    return pieces;
  }

  private reduceCell(cell: PointsTo, guard: Term): Piece {
    const [location, content] = [this.named(addressOf(cell)), contentOf(cell)];
    if (!hasFreshValues(location.sort))
      refuse("a location is neither an integer nor of a declared sort");

    this.cells.push({ guard, location, content });
    return this.address(location, content.sort, guard);
  }

  private *reduceCall(atom: PredicateCall, at: Occurrence): Recursion<Piece[]> {
    const { symbol, operands } = atom;
    const system = analysedSystem(symbol, this.scope);

    // Constraints and connectives that a rule may not have are all allowed outside rules.
    if ((isRefusal(system) || !system.isExact) && !callsItself(symbol)) {
      this.inlined.delete(symbol);
      this.inlined.add(symbol);

      const body = instantiate(definitionOf(symbol), operands);
      return yield* this.reduceCases(factoredHeaps(body, this.budget), at);
    }
    if (isRefusal(system)) throw new GiveUp(system.reason);
    if (this.replace) return yield* this.reduceCases(this.replace(atom, this.replacedCount++), at);

    const names = operands.map((operand) => this.named(operand));
    return this.decorate(withOperands(atom, names) as PredicateCall, system, at);
  }

  /** A variable that equals the term, so that a model gives the term's value outright. */
  private named(term: Term): Term {
    if (term.kind === "variable") return term;

    return entryOf(this.names, term, () => {
      const name = newVariable("operand", term.sort);
      this.formulas.push(equal(name, term));
      return name;
    });
  }

  private separate(parts: readonly (readonly Piece[])[]): Piece[] {
    this.require(partsAreSeparate(parts, this.budget));
    return parts.flat();
  }

  private address(location: Term, layer: Sort, isUsed: Term): Piece {
    if (isUsed === TRUE) return { extent: location, layer, isUsed };

    const extent = newVariable("address", location.sort);
    this.require([implies(isUsed, equal(extent, location))]);
    return { extent, layer, isUsed };
  }

  private anyHeap(guard: Term): Piece[] {
    return this.scope.addresses.layers.map(({ location, cell }) => {
      const extent = newVariable("junk", setSort(location));
      const piece = { extent, layer: cell, isUsed: guard };
      this.require([or([guard, equal(extent, union(extent.sort, []))])]);
      this.junk.push(piece);
      return piece;
    });
  }

  /** Where the query cannot observe a call's size, its weakest decorations are enough. */
  private decorate(atom: PredicateCall, system: AnalysedSystem, at: Occurrence): Piece[] {
    const { guard, isIndexed } = at;
    const roles = system.rolesOf(atom);
    const isCounted = isIndexed || roles.collectors.length + roles.counters.length > 0;
    const fixpoint = fixpointOf(
      system,
      isCounted ? "exhaustive" : "minimal",
      this.scope.definitions,
    );
    const work = this.effort.work + WORK_PER_RULE * system.rules.length;
    if (!fixpoint.advance(work, this.budget)) this.isComplete = false;

    const { decorations } = fixpoint;
    this.isTooLarge ||= decorations.length > this.effort.cases;
    if (this.isTooLarge) return [];

    const selectors = splitGuard(guard, decorations.length, this.formulas);
    this.require(
      decorations.map((each, index) =>
        implies(selectors[index], and(comparisonsOf(each, roles.slots))),
      ),
    );

    const chosen = { ...at, atom, system, roles, decorations, selectors, sets: new Map() };
    const call: ReducedCall = isCounted ? this.count(chosen) : chosen;
    this.calls.push(call);

    const unnamed = [...call.sets].flatMap(([{ layer }, set]) => {
      return layer === undefined ? [] : [{ extent: set, layer, isUsed: guard }];
    });
    const hasJunk = system.isOpen && isIndexed;
    if (!system.isExact || hasJunk || unnamed.length < call.sets.size) this.isExact = false;

    const parts = [...this.namedCells(call), ...unnamed].map((piece) => [piece]);
    return this.separate(hasJunk ? [...parts, this.anyHeap(guard)] : parts);
  }

  private namedCells({ guard, roles, decorations, selectors }: ReducedCall): Piece[] {
    const cells = new Map<string, { slot: number; layer: Sort; cases: Term[] }>();

    decorations.forEach((decoration, index) => {
      for (const [slot, layer] of allocatedLeaders(decoration)) {
        const cell = entryOf(cells, `${slot} ${layer.id}`, () => ({ slot, layer, cases: [] }));
        cell.cases.push(selectors[index]);
      }
    });

    return [...cells.values()].map(({ slot, layer, cases }) => {
      return this.address(
        roles.slots[slot],
        layer,
        cases.length === selectors.length ? guard : or(cases),
      );
    });
  }

  private count(call: ReducedCall): ReducedCall {
    const grammar = new Grammar(call.decorations, call.roles, call.isIndexed);
    this.isTooLarge = !grammar.build(this.effort.cases + call.system.rules.length, this.budget);
    if (this.isTooLarge) return call;

    const image = new ParikhImage(grammar, call.selectors);
    const sets = new Map(
      grammar.kinds.map((kind) => [kind, newVariable("unnamed", setSort(kind.sort))]),
    );
    const counted = { ...call, image, sets };
    this.require(sizeConstraints(counted, image, this.budget));
    return counted;
  }
}

/** One heap at most, in which each case distinction is an opaque atom. */
export function factoredHeaps(formula: Term, budget: Budget): Heap[] {
  const heaps = readHeaps(formula, budget, { keepsCases: () => true });
  if (isRefusal(heaps)) throw new GiveUp(heaps.reason);
  return heaps;
}

/** Guards of which exactly one holds if the given one does, and none otherwise. */
function splitGuard(guard: Term, count: number, definitions: Term[]): Term[] {
  if (count === 0) definitions.push(not(guard));

  const guards: Term[] = [];
  for (let rest = guard; guards.length < count;) {
    if (guards.length === count - 1) return [...guards, rest];

    const [chosen, later] = [newVariable("case", BOOL), newVariable("case", BOOL)];
    definitions.push(implies(chosen, rest), equal(later, and([rest, not(chosen)])));
    guards.push(chosen);
    rest = later;
  }
  return guards;
}

function refuse(explanation: string): never {
  throw new GiveUp(outsideFragment(explanation).reason);
}
