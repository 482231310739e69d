/**
 * One case of the left side, stack by stack. A stack is ruled out if it breaks the Boolean abstraction
 * or if a homomorphism and its side conditions hold on it. One that is not yields candidates for a
 * counter-model, and if none of them is real, the case is reported as stuck there.
 */
import { checkModel } from "../../../evidence/evaluator.js";
import { and, implies, not, or } from "../../../logic/builders.js";
import { BOOL } from "../../../logic/sorts.js";
import { substituter } from "../../../logic/substitution.js";
import { newVariable, nil, type Term, type Variable } from "../../../logic/terms.js";
import { TRUE } from "../../../logic/values.js";
import { REFUTED, satisfiable, type Verdict } from "../../../logic/verdict.js";
import { PureSolver } from "../../../pure/pure-solver.js";
import type { Context, Query } from "../../plugin.js";
import { explainMismatch, PURE_PART_FAILS } from "../explanation.js";
import type { Proof, ProofCase } from "../proof.js";
import { Stack } from "../stack.js";
import { Allocation, factsOfMember } from "./allocation.js";
import {
  type Atom,
  atomsByIndex,
  atomToTerm,
  emptinessOf,
  factsOf,
  type Side,
  termsOf,
} from "./atoms.js";
import { candidateModels } from "./candidates.js";
import { guessesFor } from "./guesses.js";
import { findHomomorphism, type Homomorphism, type Image, type Mismatch } from "./homomorphism.js";
import { LeftSide } from "./left-side.js";
import { readIndexes, type Region, regionsOf } from "./regions.js";
import { type Membership, Sharing } from "./sharing.js";
import { type SideCondition, sideConditions } from "./side-conditions.js";

export interface Goal {
  readonly query: Query;
  readonly context: Context;
  readonly rights: readonly Side[];
  readonly proof: Proof;
}

/** Why a right side is not proved on a stack. */
export type Failure = Mismatch | { readonly kind: "separation" | "pure" };

export interface Stuck {
  readonly answer: "stuck";
  readonly allocation: Allocation;
  /** One for each right side. */
  readonly failures: readonly Failure[];
}

export class CaseSearch {
  private readonly left: LeftSide;
  private readonly solver: PureSolver;
  private readonly sharing: Sharing;
  private readonly regions: ReadonlyMap<Term, Region>;
  private readonly terms: ReadonlySet<Term>;
  /** Replaces a set variable by what the left side's index says that it is. */
  private readonly expand: (formula: Term) => Term;
  private readonly learned = new Set<Term>();
  /** Implied by the side conditions of the latest homomorphisms, which the solver tries to falsify. */
  private targets: Variable[] = [];

  constructor(
    private readonly side: Side,
    private readonly goal: Goal,
  ) {
    const { budget, decide } = goal.context;
    this.left = new LeftSide(side);
    this.solver = new PureSolver(decide, budget);
    this.sharing = new Sharing(this.solver, (membership) => this.factsOfMember(membership), budget);

    const segments = this.left.edges.filter(({ kind }) => kind === "segment");
    this.regions = new Map(segments.flatMap(regionsOf).map((region) => [region.set, region]));

    this.terms = observedTerms(side, goal);
    for (const term of this.terms) this.solver.observe(term);
    for (const edge of this.left.edges) {
      budget.tick();
      this.solver.assert(factsOf(edge));
      this.solver.observe(emptinessOf(edge));
    }

    const { definitions, equations } = readIndexes(atomsByIndex(side), () => true);
    this.expand = substituter(definitions);
    this.sharing.assert(this.expand(and([side.pure, ...equations])));
  }

  async run(): Promise<Verdict | Stuck> {
    for (;;) {
      this.goal.context.budget.check();
      const result = await this.solver.solve(this.targets);
      if ("answer" in result) return result.answer === "unsat" ? REFUTED : result;

      const stuck = this.examine(new Stack(result));
      if (stuck === undefined) continue;

      if (!this.solver.isExact) {
        if (!this.sharing.addPoints(this.terms)) this.solver.becomeExact();
        continue;
      }

      const verdict = await this.refute(stuck);
      if (verdict !== undefined) return verdict;
      if (!this.sharing.addPoints(this.terms)) return stuck;
    }
  }

  /** Gives nothing if something was learnt from the stack. */
  private examine(stack: Stack): Stuck | undefined {
    const { context, rights } = this.goal;
    const memberships = this.sharing.memberships.map((membership) => {
      return { ...membership, region: this.regions.get(membership.set) };
    });

    const allocation = new Allocation(stack, this.left.edges, memberships, context.budget);
    for (const clause of allocation.violations) this.solver.assert(clause);
    if (allocation.violations.length > 0) return undefined;

    const failures: Failure[] = [];
    for (const right of rights) {
      const failure = this.attempt(right, allocation);
      if (failure === undefined) return undefined;
      failures.push(failure);
    }
    return { answer: "stuck", allocation, failures };
  }

  /** Gives nothing if something was learnt, and otherwise the failure of the guess that came furthest. */
  private attempt(right: Side, allocation: Allocation): Failure | undefined {
    const { budget } = this.goal.context;
    const failures: Failure[] = [];

    for (const guess of guessesFor(right, this.side, allocation.stack)) {
      budget.check();
      const task = { left: this.left, right, guess, allocation, budget };
      const matching = findHomomorphism(task);
      const failure =
        matching.kind === "homomorphism"
          ? this.learn(matching, sideConditions(matching, task), allocation.stack)
          : matching;

      if (failure === undefined) return undefined;
      failures.push(failure);
    }

    const progress = (failure: Failure): number => {
      return failure.kind === "unmatched" ? right.atoms.indexOf(failure.atom) : right.atoms.length;
    };
    return failures.reduce((best, other) => (progress(other) > progress(best) ? other : best));
  }

  /**
   * A counter-model falsifies a reason or a side condition. If the solver knew that already, then one
   * of the side conditions is false on this stack.
   */
  private learn(
    { images }: Homomorphism,
    conditions: readonly SideCondition[],
    stack: Stack,
  ): Failure | undefined {
    const formulas = conditions.map(({ formula }) => this.sharing.translate(this.expand(formula)));
    const escapes = images.flatMap(({ reasons }) => reasons.map(not));
    const lemma = or([...escapes, not(and(formulas))]);

    if (this.learned.has(lemma)) {
      const failed = conditions.find(
        (_, position) => stack.values.get(formulas[position]) !== TRUE,
      );
      const origin = failed?.origin ?? "pure";
      return typeof origin === "string" ? { kind: origin } : { kind: "unmatched", atom: origin };
    }

    const target = newVariable("goal", BOOL);
    this.targets = [target];
    this.learned.add(lemma);
    this.solver.assert(and([lemma, implies(and(formulas), target)]));
    for (const formula of formulas) this.solver.observe(formula);

    const { atoms } = this.side;
    this.goal.proof.add(() => describeCase(atoms, images));
    return undefined;
  }

  private async refute({ allocation, failures }: Stuck): Promise<Verdict | undefined> {
    const { assertions, layers } = this.goal.query;
    const { budget, decide } = this.goal.context;
    const sets = new Set(this.sharing.memberships.map(({ set }) => set));

    for (const model of candidateModels({ left: this.side, allocation, sets, layers, budget })) {
      const { outcome } = await checkModel(assertions, { model, layers, decide, budget });
      if (outcome === "holds")
        return { ...satisfiable(model), explanation: failures.map(explain).at(0) };
    }
    return undefined;
  }

  private factsOfMember(membership: Membership): Term {
    const region = this.regions.get(membership.set);
    return region === undefined ? TRUE : factsOfMember(membership, region);
  }
}

function observedTerms(left: Side, { query, rights }: Goal): Set<Term> {
  const terms = new Set<Term>(query.layers.map(({ location }) => nil(location)));
  for (const term of left.atoms.flatMap(termsOf)) terms.add(term);

  for (const { atoms, existentials } of rights) {
    const bound = new Set<Term>(existentials);
    for (const term of atoms.flatMap(termsOf)) if (!bound.has(term)) terms.add(term);
  }
  return terms;
}

function describeCase(left: readonly Atom[], images: readonly Image[]): ProofCase {
  const lefts = new Set(left);

  const matches = images.map(({ subject, atoms, reasons }) => {
    if (lefts.has(subject)) return { left: [atomToTerm(subject)], reasons };
    return { right: atomToTerm(subject), left: atoms.map(atomToTerm), reasons };
  });
  return { left: left.map(atomToTerm), matches };
}

function explain(failure: Failure): string {
  if ("atom" in failure) return explainMismatch(failure.kind, atomToTerm(failure.atom));
  if (failure.kind === "pure") return PURE_PART_FAILS;
  return "parts that the right side joins by sep may share a location";
}
