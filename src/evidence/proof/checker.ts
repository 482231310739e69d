/**
 * Replays a proof that some assertions are unsatisfiable. `proof.ts` states the rules. What is
 * trusted is this folder and the decider for heap-free formulas that it is handed.
 */
import type { Budget } from "../../logic/budget.js";
import { exists, implies, not } from "../../logic/builders.js";
import { freshCopies } from "../../logic/substitution.js";
import { definitionOf } from "../../logic/symbols.js";
import { call, type Term } from "../../logic/terms.js";
import { FALSE, TRUE } from "../../logic/values.js";
import type { Decider } from "../../logic/verdict.js";
import {
  avoidedByAll,
  avoids,
  Branch,
  consequencesOf,
  type Invariants,
  isAmong,
  joined,
  type Origin,
  originByUnfolding,
  originOfPremise,
  type Part,
  requireSorts,
  surelyAllocates,
} from "./branch.js";
import { arcsOf, everyCycleDescends, type Link } from "./descent.js";
import type * as Rules from "./proof.js";
import { type Case, type Heap, type Proof, Refusal, type Sequent } from "./proof.js";
import { casesOfCall, isPredicateAtom, openHeap, readProblem } from "./reading.js";
import {
  instantiate,
  requireWellFormedInvariant,
  requireWellFormedSequent,
  soleCall,
} from "./sequents.js";
import { requireImplied, sameAtom } from "./side-conditions.js";

export type ProofCheck =
  { readonly isAccepted: true } | { readonly isAccepted: false; readonly explanation: string };

export async function checkProof(
  assertions: readonly Term[],
  proof: Proof,
  decide: Decider,
  budget: Budget,
): Promise<ProofCheck> {
  try {
    await new Checker(proof, decide, budget).check(readProblem(assertions, budget));
    return { isAccepted: true };
  } catch (error) {
    if (error instanceof Refusal) return { isAccepted: false, explanation: error.message };
    throw error;
  }
}

/** A derivation that is still to be replayed, from what is known where it starts. */
type Task = readonly [Branch, Rules.Derivation];

/** The sequent that a derivation is to prove. Those of the problem have no name. */
interface Target {
  readonly name?: string;
  readonly conclusion: readonly Heap[];
}

class Checker {
  private readonly invariants: Invariants;
  private readonly statements: ReadonlyMap<string, Sequent>;
  private readonly links: Link[] = [];

  constructor(
    private readonly proof: Proof,
    private readonly decide: Decider,
    private readonly budget: Budget,
  ) {
    this.invariants = new Map(proof.invariants.map((entry) => [entry.predicate, entry]));
    this.statements = new Map(proof.lemmas.map(({ name, statement }) => [name, statement]));
  }

  async check(problem: readonly Sequent[]): Promise<void> {
    const { invariants, lemmas, cases } = this.proof;
    if (cases.length !== problem.length) throw new Refusal("a case of the problem is missing");
    if (this.statements.size < lemmas.length) throw new Refusal("two lemmas have one name");
    invariants.forEach(requireWellFormedInvariant);
    for (const { statement } of lemmas) requireWellFormedSequent(statement);

    for (const invariant of invariants) await this.checkInvariant(invariant);
    for (const [index, sequent] of problem.entries())
      await this.checkSequent(sequent, cases[index]);
    for (const { name, statement, derivation } of lemmas) {
      await this.checkSequent(statement, { variables: statement.variables, derivation }, name);
    }

    if (!everyCycleDescends(this.links, this.budget)) {
      throw new Refusal("a cycle of lemmas does not descend");
    }
  }

  /** Induction on the definitions: each case implies the invariant if its calls have theirs. */
  private async checkInvariant({ predicate, parameters }: Rules.Invariant): Promise<void> {
    const atom = call(predicate, freshCopies(parameters));
    const { pure, allocations } = consequencesOf(atom, this.invariants);

    for (const heap of this.casesOf(atom)) {
      const branch = new Branch(this.invariants, this.budget);
      branch.assume(heap, () => ({ avoided: [] }));

      const allocated = [...branch.parts.values()].flatMap((part) => part.allocations);
      const claims = allocations.map((one) =>
        implies(one.condition, isAmong(one.location, allocated)),
      );
      await this.require(branch, [...pure, ...claims]);
    }
  }

  private async checkSequent(sequent: Sequent, start: Case, name?: string): Promise<void> {
    const variables = freshCopies(sequent.variables);
    const opened = instantiate(sequent, variables);
    const branch = new Branch(this.invariants, this.budget);

    branch.name(start.variables, variables);
    branch.assume(opened, (position) => originOfPremise(opened, position));

    const tasks: Task[] = [[branch, start.derivation]];
    for (let task = tasks.pop(); task !== undefined; task = tasks.pop()) {
      this.budget.check();
      const next = await this.step(task, { name, conclusion: opened.conclusion });
      for (const successor of next) tasks.push(successor);
    }
  }

  private async step([branch, step]: Task, target: Target): Promise<Task[]> {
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
      case "unfold":
        return this.unfold(branch, step);
      case "fold":
        return this.fold(branch, step);
      case "apply":
        return this.apply(branch, step, target);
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
    const part = branch.take(step.atom);
    return openCases(branch, this.casesOf(part.atom), step.cases, originByUnfolding(part));
  }

  private async fold(branch: Branch, step: Rules.Fold): Promise<Task[]> {
    const atom = branch.translate(step.call);
    const parts = await this.takeHeap(branch, this.casesOf(atom)[step.case], step);

    branch.put(joined(atom, parts));
    return [[branch, step.derivation]];
  }

  private async apply(branch: Branch, step: Rules.Apply, target: Target): Promise<Task[]> {
    const statement = this.statements.get(step.lemma);
    if (statement === undefined) throw new Refusal(`there is no lemma ${step.lemma}`);

    const lemma = instantiate(statement, branch.translateFor(statement.variables, step.terms));
    const before = [...branch.parts.values()];
    const parts = await this.take(branch, lemma, step.atoms);
    const apart = lemma.avoided.map(({ atom, location }) => avoids(parts[atom], location, before));
    await this.require(branch, apart);

    if (target.name !== undefined) {
      const traces = lemma.atoms.map((atom, at) => (atom === TRUE ? undefined : parts[at].trace));
      const arcs = arcsOf(traces, [...branch.parts.values()].some(surelyAllocates));
      this.links.push({ caller: target.name, callee: step.lemma, arcs });
    }

    const only = soleCall(lemma.conclusion);
    if (only === undefined || step.cases.length !== 1) {
      return openCases(branch, lemma.conclusion, step.cases, { avoided: avoidedByAll(parts) });
    }
    branch.put(joined(only, parts));
    return [[branch, step.cases[0].derivation]];
  }

  private takeHeap(branch: Branch, heap: Heap | undefined, use: Rules.Instance): Promise<Part[]> {
    if (heap === undefined) throw new Refusal("there is no such case or disjunct");

    const terms = branch.translateFor(heap.existentials, use.terms);
    const instance = openHeap({ ...heap, existentials: [] }, heap.existentials, terms);
    return this.take(branch, instance, use.atoms);
  }

  /** Removes the numbered atoms, which have to satisfy the pattern. */
  private async take(
    branch: Branch,
    pattern: Pick<Heap, "pure" | "atoms">,
    numbers: readonly number[],
  ): Promise<Part[]> {
    const parts = numbers.map((number) => branch.take(number));
    const isOpen = pattern.atoms.at(-1) === TRUE;
    const wanted = isOpen ? pattern.atoms.slice(0, -1) : pattern.atoms;
    if (isOpen ? parts.length < wanted.length : parts.length !== wanted.length) {
      throw new Refusal("a step has the wrong number of atoms");
    }

    const equalities = wanted.flatMap((atom, position) => sameAtom(atom, parts[position].atom));
    await this.require(branch, [...pattern.pure, ...equalities]);
    return parts;
  }

  private casesOf(atom: Term): Heap[] {
    if (!isPredicateAtom(atom)) throw new Refusal("only a call has cases");

    requireSorts(atom.operands, definitionOf(atom.symbol).parameters);
    return casesOfCall(atom, this.budget);
  }

  private require(branch: Branch, conditions: readonly Term[]): Promise<void> {
    return requireImplied(branch.facts, conditions, this.decide, this.budget);
  }
}

function openCases(
  branch: Branch,
  heaps: readonly Heap[],
  cases: readonly Case[],
  origin: Origin,
): Task[] {
  if (cases.length !== heaps.length) throw new Refusal("a step has the wrong number of cases");

  return heaps.map((heap, index) => {
    const next = branch.fork();
    next.name(cases[index].variables, heap.existentials);
    next.assume(heap, () => origin);
    return [next, cases[index].derivation];
  });
}
