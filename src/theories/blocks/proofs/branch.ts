/**
 * One branch of a derivation that is being written. It has the facts and the numbered atoms that the
 * checker will have there. A branch that has been split is finished once its successors are.
 */
import type { Case, Derivation, Sequent } from "../../../evidence/proof/proof.js";
import { instantiateHeap } from "../../../heap/heap.js";
import { unfoldCall } from "../../../heap/rules.js";
import { isBlock, isNonEmpty } from "../../../logic/blocks.js";
import { not, notEqual } from "../../../logic/builders.js";
import { type Heap, isPredicateCall, type PredicateCall } from "../../../logic/heap.js";
import { INT } from "../../../logic/sorts.js";
import { pairUp, type Substitution, substituter } from "../../../logic/substitution.js";
import { isNil, newVariable, nil, type Term, type Variable } from "../../../logic/terms.js";
import { conjuncts, freeVariables } from "../../../logic/traversal.js";
import { TRUE } from "../../../logic/values.js";
import { type Piece, type Segment, segmentOf } from "../memory.js";
import type { Placement } from "../placement.js";
import { fillingOf, mapFilling } from "../spans.js";
import { type Claim, noProof, type Setting } from "./setting.js";
import { invariantOf } from "./summaries.js";

export type Part<One extends Piece = Piece> = One & {
  readonly number: number;
  readonly atom: Term;
};

/** A step with one successor, waiting for it. */
export type Prefix = (derivation: Derivation) => Derivation;

/** A case that a step has opened, with the atoms and names that it brought. */
export interface Opened {
  readonly branch: Branch;
  readonly heap: Heap;
}

export class Branch {
  readonly facts: Term[] = [];
  readonly parts = new Map<number, Part>();
  /** The parts that some wanted atom has taken. */
  readonly taken = new Set<number>();
  /** The number of `true`. */
  anyHeap?: number;
  /** Absent in a lemma, whose atoms lie end to end. */
  placement?: Placement;
  openings = 0;

  private nextNumber = 0;
  private readonly prefixes: Prefix[] = [];
  private last?: () => Derivation;

  constructor(
    readonly setting: Setting,
    /** Puts in what the equations among the facts have solved, so that equal addresses are one term. */
    readonly put: (term: Term) => Term = (term) => term,
    /** The branch whose facts are the premises of this lemma. */
    readonly outer?: Branch,
  ) {}

  get allFacts(): Term[] {
    return [...(this.outer?.allFacts ?? []), ...this.facts];
  }

  get freeParts(): Part[] {
    return [...this.parts.values()].filter(({ number }) => !this.taken.has(number));
  }

  /** Precondition: the branch is finished. */
  derivation(): Derivation {
    return this.prefixes.reduceRight((rest, prefix) => prefix(rest), this.last!());
  }

  /** Writes a step that removes these atoms. */
  write(removed: readonly number[], prefix: Prefix): void {
    for (const number of removed) this.parts.delete(number);
    this.prefixes.push(prefix);
  }

  end(last: () => Derivation): void {
    this.last = last;
  }

  newNumber(): number {
    return this.nextNumber++;
  }

  add<One extends Piece>(atom: Term, piece: One): Part<One> {
    const part = { ...piece, atom, number: this.newNumber() };
    this.parts.set(part.number, part);
    return part;
  }

  segmentOf({ symbol, operands }: PredicateCall): Segment {
    return segmentOf(this.setting.lists.get(symbol)!, operands.map(this.put));
  }

  pieceOf(atom: Term): Piece {
    if (isPredicateCall(atom)) return this.segmentOf(atom);

    const filling = fillingOf(atom);
    if (filling === undefined) throw noProof("an atom is no cell, block or heap list");
    return mapFilling(filling, this.put);
  }

  isHelperCall(atom: Term): atom is PredicateCall {
    return isPredicateCall(atom) && !this.setting.lists.has(atom.symbol);
  }

  /** Adds a heap. Calls that are no lists are unfolded, so there may be several cases. */
  assume({ pure, atoms }: Pick<Heap, "pure" | "atoms">): Branch[] {
    const helpers: [number, PredicateCall][] = [];
    this.facts.push(...conjuncts(pure));

    for (const atom of atoms) {
      if (atom === TRUE) this.assumeAnyHeap();
      else if (this.isHelperCall(atom)) helpers.push([this.newNumber(), atom]);
      else this.facts.push(...this.consequencesOf(this.add(atom, this.pieceOf(atom))));
    }

    return helpers.reduce<Branch[]>(
      (branches, [number, atom]) =>
        branches.flatMap((one) => one.unfold({ number, atom }).map(({ branch }) => branch)),
      [this],
    );
  }

  private assumeAnyHeap(): void {
    if (this.anyHeap !== undefined) throw noProof("the heap has true twice");
    this.anyHeap = this.newNumber();
  }

  private consequencesOf(part: Part): Term[] {
    const { atom } = part;
    if (part.kind === "segment") {
      const atOperands = substituter(pairUp(part.list.parameters, atom.operands));
      const fact = atOperands(invariantOf(part.list));
      const count = newVariable("count", INT);
      this.setting.withoutDivision.set(fact, atOperands(invariantOf(part.list, count)));
      return [fact];
    }

    const avoidsNil = this.setting.isNilMentioned ? [notEqual(atom.operands[0], nil(INT))] : [];
    return isBlock(atom) ? [isNonEmpty(atom), ...avoidsNil] : avoidsNil;
  }

  unfold({ number, atom }: Pick<Part, "number" | "atom">): Opened[] {
    const heaps = unfoldCall(atom as PredicateCall, this.setting.context);
    return this.open([number], heaps, (cases) => ({ rule: "unfold", atom: number, cases }));
  }

  /** Replaces the atoms by each disjunct of the lemma's conclusion. */
  apply(lemma: Claim, values: Substitution, atoms: readonly number[]): Opened[] {
    const heaps = lemma.statement.conclusion.map((heap) => instantiateHeap(heap, values));
    return this.open(atoms, heaps, (cases) => application(lemma, values, atoms, cases));
  }

  /** Ends the branch with a step that has a case for each heap. */
  private open(
    removed: readonly number[],
    heaps: readonly Heap[],
    step: (cases: Case[]) => Derivation,
  ): Opened[] {
    for (const number of removed) this.parts.delete(number);
    const forks = heaps.map(() => this.fork());

    this.end(() => {
      const variables = heaps.map(({ existentials }) => existentials);
      return step(
        forks.map((fork, at) => ({ variables: variables[at], derivation: fork.derivation() })),
      );
    });
    return heaps.flatMap((heap, at) => forks[at].assume(heap).map((branch) => ({ branch, heap })));
  }

  split(condition: Term): [Branch, Branch] {
    const [yes, no] = [this.fork(condition), this.fork(not(condition))];
    this.end(() => {
      return { rule: "split", condition, whenTrue: yes.derivation(), whenFalse: no.derivation() };
    });
    return [yes, no];
  }

  /** Makes the formula a fact. The refutation is of its negation. */
  establish(formula: Term, refutation: () => Derivation): void {
    this.facts.push(formula);
    this.write([], (whenFalse) => {
      return { rule: "split", condition: not(formula), whenTrue: refutation(), whenFalse };
    });
  }

  fork(...facts: Term[]): Branch {
    const fork = new Branch(this.setting, this.put, this.outer);
    const { anyHeap, placement, openings, nextNumber } = this;

    fork.facts.push(...this.facts, ...facts);
    for (const [number, part] of this.parts) fork.parts.set(number, part);
    for (const number of this.taken) fork.taken.add(number);
    return Object.assign(fork, { anyHeap, placement, openings, nextNumber });
  }
}

/** Variables with no value stand for themselves. */
export function application(
  { name, statement }: Claim,
  values: Substitution,
  atoms: readonly number[],
  cases: readonly Case[],
): Derivation {
  const terms = statement.variables.map((variable) => values.get(variable) ?? variable);
  return { rule: "apply", lemma: name, terms, atoms, cases };
}

/** The step for a lemma that concludes one heap with no existential. */
export function applying(lemma: Claim, values: Substitution, atoms: readonly number[]): Prefix {
  return (derivation) => application(lemma, values, atoms, [{ variables: [], derivation }]);
}

/** For all values of what the premises and the conclusion mention. */
export function sequentOf(
  premises: Pick<Heap, "pure" | "atoms">,
  conclusion: readonly Heap[],
  { kept }: Setting,
): Sequent {
  const { pure, atoms } = premises;
  const bound = new Set<Variable>(conclusion.flatMap(({ existentials }) => existentials));
  const terms = [premises, ...conclusion].flatMap((heap) => [...heap.atoms, ...heap.pure]);
  const variables = [...freeVariables(terms)].filter((variable) => {
    return !isNil(variable) && !kept.has(variable) && !bound.has(variable);
  });
  return { variables, pure, atoms, avoided: [], conclusion };
}

/** Precondition: the branch started from the lemma's premises, and is finished. */
export function record({ name, statement }: Claim, branch: Branch): void {
  branch.setting.lemmas.proved.push({ name, statement, derivation: branch.derivation() });
}
