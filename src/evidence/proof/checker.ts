/**
 * Replays a proof that some assertions are unsatisfiable. `proof.ts` states the rules. What is
 * trusted is this folder and the decider for heap-free formulas that it is handed.
 */
import type { Budget } from "../../logic/budget.js";
import { exists, implies, not } from "../../logic/builders.js";
import { reachableBodies } from "../../logic/call-graph.js";
import { type Heap, isPredicateCall } from "../../logic/heap.js";
import { everyCycleDescends, type Link } from "../../logic/size-change.js";
import { BOOL } from "../../logic/sorts.js";
import { freshCopies } from "../../logic/substitution.js";
import { definitionOf } from "../../logic/symbols.js";
import { call, isSpatial, type Term } from "../../logic/terms.js";
import { subterms } from "../../logic/traversal.js";
import { FALSE, TRUE } from "../../logic/values.js";
import type { Decider, Refused } from "../../logic/verdict.js";
import { requireAssumed } from "./assumptions.js";
import { Branch, consequencesOf, type Invariants, type Origin, requireSorts } from "./branch.js";
import { arcsOf, heapArc } from "./descent.js";
import { checkInduction } from "./induction.js";
import { flatten, isAtom, isIndex } from "./leaves.js";
import type * as Rules from "./proof.js";
import { type Case, isGrant, type Proof, Refusal, type Sequent } from "./proof.js";
import { RangeSteps } from "./range-steps.js";
import { openHeap, Reader } from "./reading.js";
import type { Part, Piece } from "./pieces.js";
import {
  avoidedByAll,
  avoids,
  footprintOf,
  isAmong,
  piecesOf,
  surelyAllocates,
} from "./separation.js";
import {
  instantiate,
  requireWellFormedInvariant,
  requireWellFormedSequent,
  soleAtom,
  soleCall,
  shareOfSequent,
} from "./sequents.js";
import { requireImplied } from "./side-conditions.js";
import { WHOLE } from "../../logic/fractions.js";
import { type Layer } from "../../logic/model.js";
import { unscaled } from "../../logic/shares.js";
import { Precision } from "./precision.js";

export type ProofCheck = { readonly isAccepted: true } | Refused;

/** `layers` tell whether the heap has shares, which changes what `sep` means in any formula. */
export async function checkProof(
  assertions: readonly Term[],
  proof: Proof,
  decide: Decider,
  budget: Budget,
  layers: readonly Layer[] = [],
): Promise<ProofCheck> {
  try {
    if (proof.induction) await checkInduction(assertions, proof.induction, decide, budget);
    else await new Checker(proof, decide, budget, layers).check(assertions);
    return { isAccepted: true };
  } catch (error) {
    if (error instanceof Refusal) return error.outcome;
    throw error;
  }
}

/** A derivation that is still to be replayed, from what is known where it starts, and its new target. */
type Task = readonly [Branch, Rules.Derivation, Target?];

/** The sequent that a derivation is to prove. Those of the problem have no name. */
interface Target {
  readonly name?: string;
  readonly conclusion: readonly Heap[];
  /** The premise of a wand has joined the heap, so it may be larger than that of the sequent. */
  readonly isExtended?: boolean;
}

class Checker {
  private readonly invariants: Invariants;
  private readonly statements: ReadonlyMap<string, Sequent>;
  private readonly reader: Reader;
  private readonly precision: Precision;
  private readonly links: Link[] = [];

  constructor(
    private readonly proof: Proof,
    private readonly decide: Decider,
    private readonly budget: Budget,
    layers: readonly Layer[],
  ) {
    this.reader = new Reader(proof, budget, layers);
    this.invariants = new Map(proof.invariants.map((entry) => [entry.predicate, entry]));
    this.precision = new Precision(this.invariants, this.reader);
    this.statements = new Map(proof.lemmas.map(({ name, statement }) => [name, statement]));
  }

  async check(assertions: readonly Term[]): Promise<void> {
    const problem = this.reader.problem(assertions);
    const { invariants, lemmas, cases } = this.proof;
    if (cases.length !== problem.length) throw new Refusal("a case of the problem is missing");
    if (this.statements.size < lemmas.length) throw new Refusal("two lemmas have one name");
    invariants.forEach(requireWellFormedInvariant);
    for (const { statement } of lemmas) {
      requireWellFormedSequent(statement, this.reader.version, this.budget);
    }

    for (const invariant of invariants) {
      await this.checkInvariant(invariant);
      for (const obligation of this.precision.obligations(invariant))
        await this.require(...obligation);
    }
    for (const [index, sequent] of problem.entries())
      await this.checkSequent(sequent, cases[index]);
    for (const { name, statement, derivation } of lemmas) {
      if (derivation.rule === "assumed")
        requireAssumed(statement, derivation.assumption, this.reader);
      if (isGrant(derivation)) continue;

      await this.checkSequent(statement, { variables: statement.variables, derivation }, name);
    }

    if (!everyCycleDescends(this.links, this.budget)) {
      throw new Refusal("a cycle of lemmas does not descend");
    }
  }

  /**
   * Induction on the definitions: each case implies the invariant if its calls have theirs. A flag
   * is taken to be true exactly if its location is among those that the case is known to allocate.
   */
  private async checkInvariant({ predicate, parameters }: Rules.Invariant): Promise<void> {
    const atom = call(predicate, freshCopies(parameters));

    for (const heap of this.casesOf(atom)) {
      const branch = this.newBranch([atom]);
      branch.assume(heap, () => ({ avoided: [] }));

      const allocated = branch.pieces.flatMap((piece) => piece.allocations);
      const isAllocated = (location: Term): Term => isAmong(location, allocated);
      const { pure, allocations } = consequencesOf(atom, this.invariants, {
        flagAt: isAllocated,
        footprintIn: (sort) => footprintOf(branch.pieces, sort),
      });
      const claims = allocations.map((one) => implies(one.condition, isAllocated(one.location)));
      await this.require(branch, [...pure, ...claims]);
    }
  }

  /** Footprints are kept for the sorts of the indices that the atoms reach, and those that invariants name. */
  private newBranch(atoms: readonly Term[]): Branch {
    const { invariants, reader } = this;
    const roots = reader.version === 1 ? [] : [...atoms, ...reachableBodies(atoms)];
    const indices = subterms(roots, isSpatial).filter(isIndex);
    const named = this.proof.invariants.flatMap(({ footprints = [] }) => footprints);
    const indexSorts = new Set(
      [...indices.map(({ operands }) => operands[0]), ...named].map(({ sort }) => sort),
    );
    return new Branch({ invariants, reader, indexSorts });
  }

  private async checkSequent(sequent: Sequent, start: Case, name?: string): Promise<void> {
    const variables = freshCopies(sequent.variables);
    const opened = instantiate(sequent, variables);
    const branch = this.newBranch([opened, ...opened.conclusion].flatMap(({ atoms }) => atoms));

    branch.name(start.variables, variables);
    branch.assume(opened, (position) => originOfPremise(opened, position));

    const tasks: Required<Task>[] = [
      [branch, start.derivation, { name, conclusion: opened.conclusion }],
    ];
    for (let task = tasks.pop(); task !== undefined; task = tasks.pop()) {
      this.budget.check();
      for (const [next, derivation, target = task[2]] of await this.step(task)) {
        tasks.push([next, derivation, target]);
      }
    }
  }

  private async step([branch, step, target]: Required<Task>): Promise<Task[]> {
    switch (step.rule) {
      case "absurd":
        await this.require(branch, [FALSE]);
        return [];
      case "close":
        return this.close(branch, step, target);
      case "split":
        return this.split(branch, step);
      case "choose":
        return this.choose(branch, step);
      case "footprint":
        branch.nameFootprint(step.name, step.atom);
        return [[branch, step.derivation]];
      case "unfold":
        return this.unfold(branch, step);
      case "fold":
        return this.fold(branch, step);
      case "apply":
        return this.apply(branch, step, target);
      case "package":
        return this.package(branch, step, target);
      case "modus-ponens":
        return this.modusPonens(branch, step);
      case "reshare":
        await this.require(branch, this.precision.conditionsOf(branch, step));
        this.precision.reshare(branch, step);
        return [[branch, step.derivation]];
      default:
        return this.rangeStep(branch, step, target);
    }
  }

  private async close(branch: Branch, step: Rules.Close, target: Target): Promise<Task[]> {
    await this.takeHeap(branch, target.conclusion[step.disjunct], step);
    if (branch.parts.size > 0) throw new Refusal("a part of the heap is left over");
    return [];
  }

  private split(branch: Branch, step: Rules.Split): Task[] {
    const [condition] = branch.translateFor([TRUE], [step.condition]);
    const other = branch.fork();

    branch.facts.add(condition);
    other.facts.add(not(condition));
    return [
      [branch, step.whenTrue],
      [other, step.whenFalse],
    ];
  }

  private async choose(branch: Branch, step: Rules.Choose): Promise<Task[]> {
    const variables = freshCopies(step.variables);
    branch.name(step.variables, variables);

    const [condition] = branch.translateFor([TRUE], [step.condition]);
    await this.require(branch, [exists(variables, condition)]);
    branch.facts.add(condition);
    return [[branch, step.derivation]];
  }

  private unfold(branch: Branch, step: Rules.Unfold): Task[] {
    const { atom, pieces, trace } = branch.remove(step.atom);
    return openCases(
      branch,
      this.casesOf(atom),
      step.cases,
      pieces,
      trace && { ...trace, isStrict: true },
    );
  }

  private async fold(branch: Branch, step: Rules.Fold): Promise<Task[]> {
    const atom = branch.translate(step.call);
    const pieces = await this.takeHeap(branch, this.casesOf(atom)[step.case], step);

    branch.put({ atom, pieces });
    return [[branch, step.derivation]];
  }

  private async apply(branch: Branch, step: Rules.Apply, target: Target): Promise<Task[]> {
    const statement = this.statements.get(step.lemma);
    if (statement === undefined) throw new Refusal(`there is no lemma ${step.lemma}`);

    const whole = instantiate(statement, branch.translateFor(statement.variables, step.terms));
    const fraction = step.share && branch.translateFor([WHOLE], [step.share])[0];
    const lemma = fraction ? shareOfSequent(fraction, whole) : whole;
    const before = branch.pieces;
    const { groups, conditions } = branch.take(lemma, step);
    const apart = lemma.avoided.map(({ atom, location }) => {
      return avoids(piecesOf(groups[atom]), location, before);
    });
    await this.require(branch, [...conditions, ...apart]);

    if (target.name !== undefined) {
      const { leaves } = flatten(lemma.atoms, this.budget);
      const traces = leaves.map(({ atom }, at) =>
        isAtom(unscaled(atom)) ? groups[at][0].trace : undefined,
      );
      const heapArcs = target.isExtended ? [] : [heapArc(branch.pieces.some(surelyAllocates))];
      const arcs = [...heapArcs, ...arcsOf(traces)];
      this.links.push({ caller: target.name, callee: step.lemma, arcs });
    }

    const pieces = piecesOf(groups.flat());
    const only = soleCall(lemma.conclusion);
    if (only === undefined || step.cases.length !== 1) {
      return openCases(branch, lemma.conclusion, step.cases, pieces);
    }
    branch.regard(pieces, only, avoidedByAll(pieces));
    return [[branch, step.cases[0].derivation]];
  }

  /** H ⊨ A −∗ B  if  H ∗ A ⊨ B. The new pieces avoid nothing, and descend from no premise. */
  private package(branch: Branch, step: Rules.Package, target: Target): Task[] {
    const wand = soleAtom(target.conclusion[step.disjunct]);
    if (wand === undefined) throw new Refusal("only a wand by itself can be packaged");

    const { variables, premise, conclusion } = this.reader.wand(wand);
    requireCases(step.cases, premise);

    return premise.map((heap, index) => {
      const next = branch.fork();
      next.name(step.cases[index].variables, [...variables, ...heap.existentials]);
      next.assume(heap, () => ({ avoided: [] }));
      return [next, step.cases[index].derivation, { ...target, conclusion, isExtended: true }];
    });
  }

  /** (A −∗ B) ∗ A ⊨ B. The wand is taken as a part of the pattern, so that it is apart from A. */
  private async modusPonens(branch: Branch, step: Rules.ModusPonens): Promise<Task[]> {
    const { atom } = branch.part(step.wand);
    const { variables, premise, conclusion } = this.reader.wand(atom);
    const heap = premise.at(step.case);
    const pattern = heap && {
      existentials: [...variables, ...heap.existentials],
      pure: heap.pure,
      atoms: [atom, ...heap.atoms],
    };

    const use = { ...step, atoms: [step.wand, ...step.atoms] };
    const pieces = await this.takeHeap(branch, pattern, use);
    const terms = branch.translateFor(variables, step.terms.slice(0, variables.length));
    const heaps = conclusion.map((one) => openHeap(one, variables, terms));
    return openCases(branch, heaps, step.cases, pieces);
  }

  /** A member of a range is a heap of its own, and no measure of the sequent bounds it. */
  private async rangeStep(branch: Branch, step: Rules.RangeStep, target: Target): Promise<Task[]> {
    const steps = new RangeSteps(branch, this.reader, (claims) => this.require(branch, claims));
    return (await steps.replay(step)).map(({ branch: next, derivation, conclusion }) => {
      return [next, derivation, conclusion ? { ...target, conclusion, isExtended: true } : target];
    });
  }

  private async takeHeap(
    branch: Branch,
    heap: Heap | undefined,
    use: Rules.Instance,
  ): Promise<Piece[]> {
    if (heap === undefined) throw new Refusal("there is no such case or disjunct");

    const terms = branch.translateFor(heap.existentials, use.terms);
    const instance = openHeap({ ...heap, existentials: [] }, heap.existentials, terms);
    const { groups, conditions } = branch.take(instance, use);
    await this.require(branch, conditions);
    return piecesOf(groups.flat());
  }

  private casesOf(atom: Term): Heap[] {
    if (atom.sort !== BOOL || !isSpatial(atom)) throw new Refusal("only a call has cases");
    if (isPredicateCall(atom)) requireSorts(atom.operands, definitionOf(atom.symbol).parameters);
    return this.reader.casesOf(atom);
  }

  private require(branch: Branch, conditions: readonly Term[]): Promise<void> {
    return requireImplied(branch, conditions, this.decide, this.budget);
  }
}

function originOfPremise({ avoided }: Sequent, position: number): Origin {
  return {
    avoided: avoided.filter(({ atom }) => atom === position).map(({ location }) => location),
    trace: { from: position, isStrict: false },
  };
}

/** Each case takes the place of the pieces. */
function openCases(
  branch: Branch,
  heaps: readonly Heap[],
  cases: readonly Case[],
  pieces: readonly Piece[],
  trace?: Part["trace"],
): Task[] {
  requireCases(cases, heaps);

  const origin = { avoided: avoidedByAll(pieces), trace };
  return heaps.map((heap, index) => {
    const next = branch.fork();
    next.name(cases[index].variables, heap.existentials);
    next.assume(heap, () => origin, pieces);
    return [next, cases[index].derivation];
  });
}

function requireCases(cases: readonly Case[], heaps: readonly Heap[]): void {
  if (cases.length !== heaps.length) throw new Refusal("a step has the wrong number of cases");
}
