/**
 * Finds a wanted heap among the atoms of a given one, which it never changes. A wanted atom is a
 * given atom, or is built from smaller ones by a case of its definition or by a lemma. How the atoms
 * are connected is ignored, and so are the side conditions of lemmas on allocation: a match is a
 * guess, which the proof of the result confirms. What was looked for in vain is kept as a demand.
 */
import type { Sequent } from "../evidence/proof/proof.js";
import { isPredicateCall, type PredicateCall } from "../logic/heap.js";
import { and, equal, exists, not } from "../logic/builders.js";
import type { Term, Variable } from "../logic/terms.js";
import { freeVariables } from "../logic/traversal.js";
import { FALSE, TRUE } from "../logic/values.js";
import { haveOneHead } from "../prover/atoms.js";
import { isPointsTo as isCell } from "../logic/heap.js";
import { compositionsOf } from "../prover/lemmas/library.js";
import { Bindings } from "./bindings.js";
import type { Facts } from "./facts.js";
import type { Demand, Match, Wanted } from "./match.js";
import {
  type Atom,
  atomsIn,
  hasAtoms,
  indexed,
  type OverlaidHeap,
  rewriteAtom,
} from "./overlaid-heap.js";
import {
  casesOfCall,
  conjectured,
  freshInstance,
  fromFlatHeap,
  rootsOf,
  soleConclusion,
} from "./rules.js";
import type { Workspace } from "./workspace.js";

interface State extends Match {
  readonly wanted: readonly Wanted[];
}

const MOST_IDLE_RULES = 3;
const BASE_STEPS = 1000;
const STEPS_PER_ATOM = 40;

export class Matcher {
  readonly demands: Demand[] = [];
  private stepsLeft: number;

  constructor(
    private readonly given: OverlaidHeap,
    private readonly facts: Facts,
    private readonly workspace: Workspace,
    private readonly mayAbduce = false,
  ) {
    this.stepsLeft = BASE_STEPS + STEPS_PER_ATOM * atomsIn(given.layout).length;
  }

  /** The existentials of the heap are the unknowns. */
  async *matches({ existentials, pure, layout }: OverlaidHeap): AsyncGenerator<Match> {
    yield* this.extend({
      bindings: Bindings.NONE.require(pure, existentials),
      wanted: atomsIn(layout).map((atom) => ({
        atom,
        origin: atom,
        mustBeGiven: false,
        idleRules: 0,
      })),
      unused: atomsIn(this.given.layout),
      pieces: new Map(),
      isLoose: false,
      missing: [],
      assumed: [],
    });
  }

  private async *extend(unchecked: State): AsyncGenerator<Match> {
    this.workspace.budget.check();
    if (this.stepsLeft-- <= 0) return;
    if (unchecked.wanted.length === 0) return yield* this.finish(unchecked);

    const checked = await this.discharge(unchecked);
    if (checked === undefined) return;

    const next = this.mostDetermined(checked);
    const state = { ...checked, wanted: checked.wanted.filter((other) => other !== next) };
    const atom = rewriteAtom(next.atom, (term) => state.bindings.resolve(term));
    const { formula } = atom;

    if (formula === TRUE) {
      return yield* this.extend({
        ...state,
        isLoose: true,
        unused: state.unused.filter((one) => one.formula !== TRUE),
      });
    }

    this.demands.push({ ...state, formula, isFact: false });
    yield* this.takeGiven(next.atom, atom, state);
    if (next.mustBeGiven) return;

    if (isPredicateCall(formula)) yield* this.build(next, formula, state);
    if (this.mayAbduce) yield* this.extend({ ...state, missing: [...state.missing, next] });
  }

  /** An atom whose root is known has the fewest candidates, and a cell has fewer than a call. */
  private mostDetermined({ wanted, bindings }: State): Wanted {
    const rank = ({ atom: { formula }, mustBeGiven }: Wanted): number => {
      const roots = rootsOf(formula, this.workspace.budget);
      if (!roots.some((root) => bindings.isKnown(root))) return isCell(formula) ? 3 : 4;
      return mustBeGiven ? 0 : isCell(formula) ? 1 : 2;
    };
    return wanted.reduce((best, other) => (rank(other) < rank(best) ? other : best));
  }

  private async *takeGiven(
    wanted: Atom,
    { formula, indices }: Atom,
    state: State,
  ): AsyncGenerator<Match> {
    for (const given of state.unused) {
      const isAlike = given.formula === formula || haveOneHead(formula, given.formula);
      if (!isAlike || !(await this.mayStartAt(formula, given.formula, state.bindings))) continue;

      const sameSets = indices.flatMap((set) => {
        return given.indices.filter(({ sort }) => sort === set.sort).map((own) => equal(set, own));
      });
      const bindings = state.bindings.unify(formula, given.formula).require(sameSets);
      const isIndexed = indices.every((set) => given.indices.some(({ sort }) => sort === set.sort));

      yield* this.extend({
        ...state,
        bindings,
        unused: state.unused.filter((one) => one !== given),
        pieces: new Map(state.pieces).set(wanted, given),
        isLoose: state.isLoose || !isIndexed,
      });
    }
  }

  /** Roots are never assumed to be equal, so abduction makes up no aliasing. */
  private async mayStartAt(wanted: Term, given: Term, bindings: Bindings): Promise<boolean> {
    const { budget } = this.workspace;
    const known = rootsOf(wanted, budget).filter((root) => bindings.isKnown(root));
    const offered = rootsOf(given, budget);

    for (const root of known) {
      for (const other of offered) if (await this.facts.equate(root, other)) return true;
    }
    return known.length === 0 || offered.length === 0;
  }

  /** The cases that are empty come last, so that a call takes all that it can. */
  private async *build(wanted: Wanted, call: PredicateCall, state: State): AsyncGenerator<Match> {
    const cases = casesOfCall(call, this.workspace.budget);
    const emptyCases = cases.filter((heap) => !hasAtoms(heap));
    const isAnchor = ({ formula }: Atom): boolean => isCell(formula);

    for (const heap of cases.filter(hasAtoms)) yield* this.replace(wanted, heap, isAnchor, state);
    for await (const lemma of this.lemmasFor(call, state))
      yield* this.useLemma(wanted, lemma, state);
    for (const heap of emptyCases) yield* this.replace(wanted, heap, isAnchor, state);
  }

  private async *lemmasFor(call: PredicateCall, state: State): AsyncGenerator<Sequent> {
    const { workspace } = this;
    for (const { statement } of workspace.lemmas) yield statement;

    const sources = new Set<unknown>();
    for (const { formula } of state.unused) {
      if (!isPredicateCall(formula) || sources.has(formula.symbol)) continue;
      if (!(await this.mayStartAt(call, formula, state.bindings))) continue;

      sources.add(formula.symbol);
      yield* await conjectured(compositionsOf, formula, call, workspace);
    }
  }

  /** Reads backwards a lemma that concludes one call. */
  private async *useLemma(wanted: Wanted, lemma: Sequent, state: State): AsyncGenerator<Match> {
    const instance = freshInstance(lemma);
    const head = soleConclusion(instance);
    if (head === undefined || !haveOneHead(head, wanted.atom.formula)) return;

    const { variables, pure, atoms } = instance;
    const bindings = state.bindings.require([], variables).unify(head, wanted.atom.formula);
    const premises = fromFlatHeap({ existentials: [], pure, atoms });
    const isFirst = ({ formula }: Atom): boolean => formula === atoms[0];
    yield* this.replace(wanted, premises, isFirst, { ...state, bindings });
  }

  private async *replace(
    { atom, origin, idleRules: before }: Wanted,
    piece: OverlaidHeap,
    mustBeGiven: (atom: Atom) => boolean,
    state: State,
  ): AsyncGenerator<Match> {
    const { existentials, pure, layout } = atom.indices.reduce(indexed, piece);
    const atoms = atomsIn(layout);
    const idleRules = atoms.some(mustBeGiven) ? 0 : before + 1;
    if (idleRules > MOST_IDLE_RULES && atoms.length > 0) return;

    const parts = atoms.map((part) => ({
      atom: part,
      origin,
      mustBeGiven: mustBeGiven(part),
      idleRules,
    }));
    const bindings = state.bindings.require(pure, existentials);
    if (!(await this.couldBeGiven(parts, bindings, state.unused))) return;

    const pieces = new Map(state.pieces).set(atom, layout);
    yield* this.extend({
      ...state,
      bindings,
      pieces,
      wanted: [...parts, ...state.wanted],
    });
  }

  /** The conditions of a rule are not worth asking about, or demanding, if its cells are not there. */
  private async couldBeGiven(
    parts: readonly Wanted[],
    bindings: Bindings,
    unused: readonly Atom[],
  ): Promise<boolean> {
    for (const { atom, mustBeGiven } of parts) {
      const formula = bindings.resolve(atom.formula);
      let isOffered = !mustBeGiven;

      for (const given of unused) {
        isOffered ||=
          haveOneHead(formula, given.formula) &&
          (await this.mayStartAt(formula, given.formula, bindings));
      }
      if (isOffered) continue;

      this.demands.push({ formula, isFact: false, bindings, unused });
      return false;
    }
    return true;
  }

  /** Shows the obligations that have no unknown. Abduction assumes those that may hold. */
  private async discharge(state: State): Promise<State | undefined> {
    const [known, bindings] = state.bindings.takeKnown();
    if (known.includes(FALSE)) return undefined;

    const assumed = [...state.assumed];
    for (const formula of known) {
      if (await this.facts.imply(formula)) continue;

      this.demands.push({ ...state, formula, isFact: true });
      if (!this.mayAbduce || (await this.facts.imply(not(formula)))) return undefined;
      assumed.push(formula);
    }
    return { ...state, bindings, assumed };
  }

  private async *finish(unchecked: State): AsyncGenerator<Match> {
    // An unknown of a missing atom is left for that atom to choose.
    const { bindings, missing } = unchecked;
    const state = await this.discharge({
      ...unchecked,
      bindings: missing.length > 0 ? bindings : bindings.completed(),
    });
    if (state === undefined) return;

    const { obligations, unknowns } = state.bindings;
    const open = [...freeVariables(obligations)].filter((one) => unknowns.has(one));
    const hasWitnesses =
      this.hasPlainWitnesses(state.bindings, open) ||
      (await this.facts.imply(exists(open, and(obligations))));

    if (hasWitnesses) yield state;
    else if (this.mayAbduce) yield { ...state, assumed: [...state.assumed, ...obligations] };
  }

  /** Whether variables of the given heap, put for the unknowns, turn each obligation into a fact. */
  private hasPlainWitnesses(
    unchecked: Bindings,
    [unknown, ...others]: readonly Variable[],
  ): boolean {
    this.workspace.budget.check();
    const [known, bindings] = unchecked.takeKnown();
    if (!known.every((formula) => this.facts.state(formula))) return false;
    if (unknown === undefined) return bindings.obligations.length === 0;

    return [...freeVariables(this.given.pure)].some((witness) => {
      if (witness.sort !== unknown.sort || this.stepsLeft-- <= 0) return false;
      return this.hasPlainWitnesses(bindings.require([equal(unknown, witness)]), others);
    });
  }
}
