/** The checker's own reading of definitions and assertions as disjunctions of heaps. */
import type { Budget } from "../../logic/budget.js";
import { and, not, or, sep, wsep } from "../../logic/builders.js";
import { hiddenHeapCall } from "../../logic/call-graph.js";
import { entryOf } from "../../logic/containers.js";
import { Feature, hasFeature } from "../../logic/features.js";
import { type Heap, isPointsTo, isPredicateCall, type Predicate } from "../../logic/heap.js";
import { descend, type Recursion, unwind } from "../../logic/recursion.js";
import type { Sort } from "../../logic/sorts.js";
import { freshCopies, openBinder, pairUp, substituter } from "../../logic/substitution.js";
import { definitionOf } from "../../logic/symbols.js";
import {
  isExistential,
  isOperation,
  isSpatial,
  type Term,
  type Variable,
  withOperands,
} from "../../logic/terms.js";
import { conjuncts } from "../../logic/traversal.js";
import { FALSE, TRUE } from "../../logic/values.js";
import { flatten, isAtom, isIndex } from "./leaves.js";
import { type Proof, Refusal, type Sequent } from "./proof.js";
import { LATEST_VERSION, type Version } from "./versions.js";
import { differences } from "./same-atom.js";
import { isBlock, isIteration, openIteration } from "../../logic/blocks.js";
import { fractionOf, hasShares, isScaled, share, unscaled } from "../../logic/shares.js";
import { type Layer } from "../../logic/model.js";

/** For each sort of location, the sorts of content that an atom may have there. */
export type Layers = ReadonlyMap<Sort, ReadonlySet<Sort>>;

/** Distributing ∗ over ∨ and unsharing a DAG are both exponential, so both are capped. */
const MOST_DISJUNCTS = 4096;
const MOST_STEPS = 200_000;

const EMPTY: Heap = { existentials: [], pure: [], atoms: [] };

function isHeapFree(term: Term): boolean {
  return !isSpatial(term);
}

export class Reader {
  readonly version: Version;
  readonly hasShares: boolean;
  private readonly knownOwners = new Map<Predicate | Term, boolean>();
  private readonly opaque: ReadonlySet<Term>;
  private readonly quantified: readonly Term[];
  private readonly knownCases = new Map<Predicate, readonly Heap[]>();
  private readonly knownLayers = new Map<Predicate | Term, Layers | undefined>();
  private steps = 0;

  constructor(
    { version = LATEST_VERSION, opaque = [] }: Pick<Proof, "version" | "opaque">,
    readonly budget: Budget,
    readonly layers: readonly Layer[] = [],
  ) {
    this.hasShares = hasShares(layers);
    this.version = version;
    this.opaque = new Set(opaque.filter(isSpatial));
    this.quantified = [...this.opaque].filter((formula) => hasFeature(formula, Feature.quantifier));
  }

  /** The assertions are unsatisfiable if all of these sequents are valid. */
  problem(assertions: readonly Term[]): Sequent[] {
    const constants: Variable[] = [];
    const asserted: Term[] = [];
    const denied: Term[] = [];
    const formulas = new Set(assertions);

    for (const formula of formulas) {
      this.budget.tick();
      const parts = isHeapFree(formula) ? undefined : partsOf(formula, constants);
      if (parts !== undefined) for (const part of parts) formulas.add(part);
      else if (isOperation(formula, "not") && !isHeapFree(formula))
        denied.push(formula.operands[0]);
      else asserted.push(formula);
    }

    const conclusion = this.heaps(or(denied), true);
    return this.heaps(and(asserted), true).map(({ existentials, pure, atoms }) => {
      return { variables: [...constants, ...existentials], pure, atoms, avoided: [], conclusion };
    });
  }

  /** The cases of a call or an opaque atom, over new existentials. */
  casesOf(atom: Term): Heap[] {
    if (isScaled(atom) && isPredicateCall(unscaled(atom))) {
      return this.casesOf(unscaled(atom)).map((heap) => shareOf(fractionOf(atom), heap));
    }
    if (isAtom(atom) && isPredicateCall(atom)) {
      const { parameters } = definitionOf(atom.symbol);
      return this.rulesOf(atom.symbol).map((heap) => openHeap(heap, parameters, atom.operands));
    }
    if (this.version === 1 || isAtom(atom)) throw new Refusal("only a call has cases");

    this.steps = 0;
    return unwind(this.open(atom, true));
  }

  /** The cases of both sides of ∀ variables. A −∗ B, over new variables. */
  wand(atom: Term): { variables: Variable[]; premise: Heap[]; conclusion: Heap[] } {
    const variables: Variable[] = [];
    let formula = atom;
    while (formula.kind === "binder" && formula.binder === "forall") {
      const opened = openBinder(formula);
      for (const variable of opened.variables) variables.push(variable);
      formula = opened.body;
    }
    if (!isOperation(formula, "wand")) throw new Refusal("a wand is expected");

    const [premise, conclusion] = formula.operands.map((side) => this.heaps(side, false));
    return { variables, premise, conclusion };
  }

  /** The cases of a definition, over its own parameters. */
  rulesOf(predicate: Predicate): readonly Heap[] {
    return entryOf(this.knownCases, predicate, () => {
      const { body } = definitionOf(predicate);
      if (hiddenHeapCall(body) === undefined) return this.heaps(body, false);
      throw new Refusal("a definition calls a function that depends on the heap");
    });
  }

  /** `undefined` if the atom may have any layer. */
  layersOf(root: Term): Layers | undefined {
    return entryOf(this.knownLayers, isPredicateCall(root) ? root.symbol : root, () => {
      const layers = new Map<Sort, Set<Sort>>();
      const atoms = new Set([root]);

      for (const leaf of atoms) {
        const atom = unscaled(leaf);
        if (!isAtom(atom)) return undefined;

        const [address, content] = atom.operands;
        if (isPointsTo(atom)) entryOf(layers, address.sort, () => new Set()).add(content.sort);
        for (const rule of isPredicateCall(atom) ? this.rulesOf(atom.symbol) : []) {
          for (const next of flatten(rule.atoms, this.budget).leaves) atoms.add(next.atom);
        }
      }
      return layers;
    });
  }

  /** Whether each heap of the atom has each of its locations wholly in some layer. */
  isOwning(root: Term): boolean {
    if (root.operands.some(isSpatial) && !isIteration(root)) return false;

    return entryOf(this.knownOwners, isPredicateCall(root) ? root.symbol : root, () => {
      const atoms = new Set([root]);

      for (const atom of atoms) {
        if (!isIteration(atom) && atom.operands.some(isSpatial)) return false;
        if (isPointsTo(atom) || isBlock(atom)) continue;

        const body = isIteration(atom) ? this.heaps(openIteration(atom).body, false) : undefined;
        const cases = isPredicateCall(atom) ? this.rulesOf(atom.symbol) : body;
        if (cases === undefined) return false;
        for (const heap of cases) for (const leaf of this.unownedLeaves(heap)) atoms.add(leaf);
      }
      return true;
    });
  }

  /** All but the cells at whose address the heap has a whole cell. */
  private unownedLeaves({ atoms }: Heap): Term[] {
    const leaves = flatten(atoms, this.budget).leaves.map(({ atom }) => atom);
    const owned = leaves.filter((leaf) => isAtom(leaf) && isPointsTo(leaf));
    return leaves.filter((leaf) => {
      const cell = unscaled(leaf);
      return !isPointsTo(cell) || !owned.some(({ operands }) => operands[0] === cell.operands[0]);
    });
  }

  heaps(formula: Term, mayKeep: boolean): Heap[] {
    this.steps = 0;
    return unwind(this.read(formula, mayKeep));
  }

  /** A formula that was read from text has bound variables of its own. */
  private isKept(formula: Term): boolean {
    const isRenamed = (other: Term): boolean => differences(formula, other)?.length === 0;
    return this.opaque.has(formula) || this.quantified.some(isRenamed);
  }

  private *read(formula: Term, mayKeep: boolean): Recursion<Heap[]> {
    if (mayKeep && this.isKept(formula)) return this.opaqueAtom(formula);
    return yield* this.open(formula, mayKeep);
  }

  private *open(formula: Term, mayKeep: boolean): Recursion<Heap[]> {
    this.budget.tick();
    if (++this.steps > MOST_STEPS) throw new Refusal("the formula is too large");

    if (formula === FALSE) return [];
    if (isOperation(formula, "emp")) return [EMPTY];
    if (isAtom(formula)) return [{ ...EMPTY, atoms: [formula] }];

    if (isExistential(formula)) {
      const { variables, body } = openBinder(formula);
      const heaps = yield* descend(this.read(body, mayKeep));
      return this.product([[{ ...EMPTY, existentials: variables }], heaps], separate);
    }

    if (isOperation(formula, "and")) return yield* this.conjunction(conjuncts([formula]), mayKeep);
    if (isHeapFree(formula)) return [{ ...EMPTY, pure: [formula], atoms: [TRUE] }];

    const join = this.joinOf(formula);
    const first = isIndex(formula) || isScaled(formula) ? 1 : 0;
    const operands = join ? formula.operands.slice(first) : casesIn(formula);
    if (operands === undefined) return this.opaqueAtom(formula);

    const parts: Heap[][] = [];
    for (const operand of operands) parts.push(yield* descend(this.read(operand, mayKeep)));
    return join ? this.product(parts, join) : parts.flat();
  }

  /** A pure conjunct says nothing of the heap, so it brings no `true` to the spatial one. */
  private *conjunction(parts: readonly Term[], mayKeep: boolean): Recursion<Heap[]> {
    const spatial = parts.filter(isSpatial);
    const whole = and(spatial);
    const factors = [
      spatial.length > 1 ? this.opaqueAtom(whole) : yield* descend(this.read(whole, mayKeep)),
    ];

    for (const part of parts.filter(isHeapFree)) {
      factors.push(
        (yield* descend(this.open(part, false))).map((heap) => ({ ...heap, atoms: [] })),
      );
    }
    return this.product(factors, separate);
  }

  private opaqueAtom(formula: Term): Heap[] {
    if (this.version === 1) throw new Refusal("a formula is not a disjunction of symbolic heaps");
    return [{ ...EMPTY, atoms: [formula] }];
  }

  /** How a connective makes one heap of a heap for each operand. */
  private joinOf(formula: Term): Join | undefined {
    if (isOperation(formula, "sep")) return separate;
    if (this.version === 1) return undefined;
    if (isOperation(formula, "wsep")) return overlay;
    if (isScaled(formula)) {
      if (this.version < 3) throw new Refusal("shares need version 3");
      return ([heap]) => shareOf(fractionOf(formula), heap);
    }
    if (!isIndex(formula)) return undefined;

    const [set] = formula.operands;
    return ([heap]) => ({ ...heap, atoms: [withOperands(formula, [set, sep(heap.atoms)])] });
  }

  /** One heap from each factor, in every way. The first factor varies fastest. */
  private product(factors: readonly (readonly Heap[])[], join: Join): Heap[] {
    const count = factors.reduce((total, factor) => total * factor.length, 1);
    if (count > MOST_DISJUNCTS) throw new Refusal("the formula has too many cases");

    // An empty factor beside an overflow makes the count NaN.
    return Array.from({ length: count || 0 }, (_, index) => {
      this.budget.check();
      let digits = index;
      const chosen = factors.map((factor) => {
        const heap = factor[digits % factor.length];
        digits = Math.floor(digits / factor.length);
        return heap;
      });
      return join(chosen);
    });
  }
}

/** What a formula implies, if it is a conjunction or an existential once negations are pushed in. */
function partsOf(formula: Term, constants: Variable[]): readonly Term[] | undefined {
  const isDenied = isOperation(formula, "not");
  const subject = isDenied ? formula.operands[0] : formula;

  if (subject.kind === "binder" && subject.binder === (isDenied ? "forall" : "exists")) {
    const { variables, body } = openBinder(subject);
    for (const variable of variables) constants.push(variable);
    return [isDenied ? not(body) : body];
  }

  const { operands } = subject;
  if (isOperation(subject, isDenied ? "not" : "and")) return operands;
  if (isDenied && isOperation(subject, "or")) return operands.map(not);
  return isDenied && isOperation(subject, "=>") ? [operands[0], not(operands[1])] : undefined;
}

/** The heap with terms put for some free variables, over new existentials. */
export function openHeap(heap: Heap, variables: readonly Variable[], terms: readonly Term[]): Heap {
  const existentials = freshCopies(heap.existentials);
  const rename = substituter(
    pairUp([...variables, ...heap.existentials], [...terms, ...existentials]),
  );
  return { existentials, pure: heap.pure.map(rename), atoms: heap.atoms.map(rename) };
}

export function shareOf<Side extends Pick<Heap, "atoms">>(fraction: Term, heap: Side): Side {
  return { ...heap, atoms: [share(fraction, sep(heap.atoms))] };
}

function casesIn(formula: Term): readonly Term[] | undefined {
  const [first, second, third] = formula.operands;

  if (isOperation(formula, "or")) return formula.operands;
  if (isOperation(formula, "not") && isOperation(first, "not")) return first.operands;
  if (isOperation(formula, "=>") && isHeapFree(first)) return [not(first), and([first, second])];
  if (isOperation(formula, "ite") && isHeapFree(first)) {
    return [and([first, second]), and([not(first), third])];
  }
  return undefined;
}

type Join = (heaps: readonly Heap[]) => Heap;

function separate(heaps: readonly Heap[]): Heap {
  const atoms = heaps.flatMap((heap) => heap.atoms);
  return {
    existentials: heaps.flatMap((heap) => heap.existentials),
    pure: heaps.flatMap((heap) => heap.pure),
    atoms: atoms.includes(TRUE) ? [...atoms.filter((atom) => atom !== TRUE), TRUE] : atoms,
  };
}

function overlay(heaps: readonly Heap[]): Heap {
  const operands = heaps.flatMap(({ atoms }) => (atoms.length > 0 ? [sep(atoms)] : []));
  return operands.length < 2 ? separate(heaps) : { ...separate(heaps), atoms: [wsep(operands)] };
}
