/**
 * A proof that the asserted heaps have no model, from invariants of their predicates. Exact invariants
 * contradict at once. With weaker ones calls are unfolded, level by level, until each branch does.
 */
import { consequencesOf } from "../../evidence/proof/branch.js";
import type * as Rules from "../../evidence/proof/proof.js";
import { certificateOf } from "../../evidence/proof/proof.js";
import { separationFacts } from "../../heap/cells.js";
import type { Scope } from "../../heap/definitions.js";
import type { Problem } from "../../heap/problem.js";
import { whyNotSymbolic } from "../../heap/reader.js";
import { unfoldCall } from "../../heap/rules.js";
import { and, implies, notEqual } from "../../logic/builders.js";
import { type Heap, isPointsTo, isPredicateCall, type Predicate } from "../../logic/heap.js";
import { nil, type Term, type Variable } from "../../logic/terms.js";
import { TRUE } from "../../logic/values.js";
import { type Decider } from "../../logic/verdict.js";
import type { Summaries } from "./summaries.js";

/** Branches multiply with each unfolding, and the checker decides each of them again. */
const MOST_QUESTIONS = 1000;

/** The prover may still find a proof where this does not. */
const UNFOLDING_TURN = { milliseconds: 2000, share: 1 / 3 };

export interface Refuting extends Scope {
  readonly problem: Problem;
  readonly decide: Decider;
}

interface Part {
  readonly atom: Term;
  /** As the checker counts. */
  readonly number: number;
  readonly depth: number;
  readonly allocations: readonly Rules.Allocation[];
}

interface Branch {
  readonly facts: readonly Term[];
  readonly parts: readonly Part[];
  readonly nextNumber: number;
}

interface Unfolding {
  readonly part: Part;
  /** One for each rule, with no branch if that is contradictory. */
  readonly cases: readonly { readonly heap: Heap; readonly open?: Branch }[];
}

const START: Branch = { facts: [], parts: [], nextNumber: 0 };
const ABSURD: Rules.Derivation = { rule: "absurd" };

/** For invariants that are known to be enough. Precondition: the heaps are the asserted ones. */
export function refuteAtOnce(
  { invariants }: Summaries,
  heaps: readonly Heap[],
  variables: readonly Variable[],
): Rules.ProofCertificate {
  const cases = heaps.map((heap) => caseOf(heap, variables, ABSURD));
  return certificateOf({ invariants, lemmas: [], cases });
}

/** `variables` are those that are bound around all the assertions. */
function caseOf(
  heap: Heap,
  variables: readonly Variable[],
  derivation: Rules.Derivation,
): Rules.Case {
  return { variables: [...variables, ...heap.existentials], derivation };
}

/** `undefined` if the invariants are too weak. Precondition: the asserted heaps are symbolic. */
export async function refuteBy(
  summaries: Summaries,
  heaps: readonly Heap[],
  context: Refuting,
): Promise<Rules.ProofCertificate | undefined> {
  const { invariants } = summaries;
  const refuter = new Refuter(new Map(invariants.map((one) => [one.predicate, one])), context);
  const { variables } = context.problem.sides(context.budget);
  const cases: Rules.Case[] = [];

  for (const heap of heaps) {
    const derivation = await refuter.refute(heap);
    if (derivation === undefined) return undefined;
    cases.push(caseOf(heap, variables, derivation));
  }
  return certificateOf({ invariants, lemmas: [], cases });
}

class Refuter {
  private questions = 0;

  constructor(
    private readonly invariants: ReadonlyMap<Predicate, Rules.Invariant>,
    private readonly context: Refuting,
  ) {}

  async refute(heap: Heap): Promise<Rules.Derivation | undefined> {
    const branch = await this.assume(heap, START, 0);
    if (branch === undefined) return ABSURD;

    return this.context.budget.turn(UNFOLDING_TURN, (budget) => {
      return new Refuter(this.invariants, { ...this.context, budget }).close(branch);
    });
  }

  private async close(branch: Branch | undefined): Promise<Rules.Derivation | undefined> {
    if (branch === undefined) return ABSURD;

    const unfolding = await this.bestUnfolding(branch);
    if (unfolding === undefined) return undefined;

    const cases: Rules.Case[] = [];
    for (const { heap, open } of unfolding.cases) {
      const derivation = await this.close(open);
      if (derivation === undefined) return undefined;
      cases.push({ variables: heap.existentials, derivation });
    }
    return { rule: "unfold", atom: unfolding.part.number, cases };
  }

  /** Of the calls that are least deep, one that leaves the fewest branches open. */
  private async bestUnfolding(branch: Branch): Promise<Unfolding | undefined> {
    const calls = branch.parts.filter(({ atom }) => isPredicateCall(atom));
    const depth = calls.reduce((least, call) => Math.min(least, call.depth), Infinity);
    let best: Unfolding | undefined;

    for (const part of calls.filter((call) => call.depth === depth)) {
      if (this.questions > MOST_QUESTIONS) return undefined;

      const unfolding = await this.unfold(part, branch);
      if (unfolding && (!best || openCount(unfolding) < openCount(best))) best = unfolding;
      if (best && openCount(best) === 0) break;
    }
    return best;
  }

  private async unfold(part: Part, branch: Branch): Promise<Unfolding | undefined> {
    const heaps = isPredicateCall(part.atom) ? unfoldCall(part.atom, this.context) : undefined;
    if (heaps === undefined || whyNotSymbolic(heaps) !== undefined) return undefined;

    const rest = { ...branch, parts: branch.parts.filter((other) => other !== part) };
    const cases = [];
    for (const heap of heaps) {
      cases.push({ heap, open: await this.assume(heap, rest, part.depth + 1) });
    }
    return { part, cases };
  }

  /** The branch with the heap beside its own, or `undefined` if their facts contradict. */
  private async assume(heap: Heap, branch: Branch, depth: number): Promise<Branch | undefined> {
    const { decide, budget } = this.context;
    const facts = [...branch.facts, ...heap.pure];
    const parts = [...branch.parts];

    for (const [position, atom] of heap.atoms.entries()) {
      budget.check();
      const { pure, allocations } = consequencesOf(atom, this.invariants);
      const part = { atom, number: branch.nextNumber + position, depth, allocations };
      for (const fact of [...pure, ...apartness(part, parts)]) facts.push(fact);
      parts.push(part);
    }

    const cells = parts.map(({ atom }) => atom).filter(isPointsTo);
    for (const fact of separationFacts(cells)) facts.push(fact);

    this.questions++;
    const { answer } = await decide(facts, budget);
    const nextNumber = branch.nextNumber + heap.atoms.length;
    return answer === "unsat" ? undefined : { facts, parts, nextNumber };
  }
}

function openCount({ cases }: Unfolding): number {
  return cases.filter(({ open }) => open !== undefined).length;
}

/** It allocates neither nil nor what another part does. Pairs of cells are left to one `distinct`. */
function apartness(part: Part, others: readonly Part[]): Term[] {
  const rivals = others.filter(({ atom }) => !isPointsTo(atom) || !isPointsTo(part.atom));
  const taken = rivals.flatMap(({ allocations }) => allocations);

  return part.allocations.flatMap(({ condition, location }) => {
    return [{ condition: TRUE, location: nil(location.sort) }, ...taken]
      .filter((other) => other.location.sort === location.sort)
      .map((other) => {
        return implies(and([condition, other.condition]), notEqual(location, other.location));
      });
  });
}
