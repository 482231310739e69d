/** Asks the decider whether facts imply pure conditions. */
import type { Budget } from "../../logic/budget.js";
import { and, not } from "../../logic/builders.js";
import { entryOf } from "../../logic/containers.js";
import { Feature, hasFeature } from "../../logic/features.js";
import { isNil, isOperation, isPlain, type Term, type Variable } from "../../logic/terms.js";
import { conjuncts, freeVariables } from "../../logic/traversal.js";
import { FALSE, TRUE } from "../../logic/values.js";
import { type Decider, doubtOf, type UnknownReason } from "../../logic/verdict.js";
import { Refusal } from "./proof.js";
import type { Piece } from "./pieces.js";
import { separationFacts } from "./separation.js";

/** With fewer facts and pieces, one question about all of them is the cheapest. */
const LEAST_SLICED = 64;

/** Pieces that were assumed together, and the rest of the heap at that time. */
export interface Addition {
  readonly added: readonly Piece[];
  readonly old: readonly Piece[];
  facts?: readonly Term[];
}

interface Knowledge {
  readonly facts: ReadonlySet<Term>;
  readonly additions: readonly Addition[];
}

/** Facts on bags and sets are costly, so a condition without them is tried without them first. */
export async function requireImplied(
  knowledge: Knowledge,
  conditions: readonly Term[],
  decide: Decider,
  budget: Budget,
): Promise<void> {
  let doubt: UnknownReason | undefined;
  let doubtOnAllFacts: UnknownReason | undefined;

  const follows = async (premises: readonly Term[], goals: readonly Term[]): Promise<boolean> => {
    if (goals.length === 0) return true;

    const verdict = await decide([...premises, not(and(goals))], budget);
    if (verdict.answer !== "unsat") doubt = doubtOf(verdict);
    return verdict.answer === "unsat";
  };

  let open = conjuncts(conditions).filter((goal) => goal !== TRUE && !knowledge.facts.has(goal));
  if (open.length === 0) return;

  for (const slice of slices(knowledge, open, budget)) {
    const facts = conjuncts(slice);
    const stated = new Set(facts);
    open = open.filter((goal) => !stated.has(goal));

    if (!facts.every(isPlain) && (await follows(facts.filter(isPlain), open.filter(isPlain)))) {
      open = open.filter((goal) => !isPlain(goal));
    }
    if (await follows(facts, open)) return;
    doubtOnAllFacts = doubt;

    // One quantified fact can put the question beyond the decider, though nothing needs it.
    const ground = facts.filter((fact) => !hasFeature(fact, Feature.quantifier));
    if (ground.length < facts.length && (await follows(ground, open))) return;
  }
  throw Refusal.ofCondition(doubtOnAllFacts);
}

/** The facts that the goals reach, then the separation of the pieces that those reach, and then all. */
function* slices(
  { facts, additions }: Knowledge,
  goals: readonly Term[],
  budget: Budget,
): Generator<Term[]> {
  const size = additions.reduce((total, { added }) => total + sizeOf(added), facts.size);

  // Only all of the separation gives a long `distinct`, and denying one costs a literal for each pair.
  const isLong = (goal: Term): boolean =>
    isOperation(goal, "distinct") && goal.operands.length >= LEAST_SLICED / 2;

  if (size >= LEAST_SLICED && !goals.some(isLong)) {
    // Often two sums are only written in different ways.
    if (!goals.includes(FALSE)) yield [];

    // A contradiction names no variable, and mostly comes from what was learnt last.
    const latest = [...[...facts].slice(-1), ...(additions.at(-1)?.added ?? []).flatMap(termsOf)];
    const near = reachedFrom(goals.includes(FALSE) ? latest : goals, facts);
    if (near.facts.length < facts.size || size > 2 * facts.size) yield near.facts;

    const isNear = (piece: Piece): boolean =>
      [...freeVariables(termsOf(piece))].some((variable) => near.variables.has(variable));
    const separation = additions.flatMap(({ added, old }) => {
      const own = added.filter(isNear);
      return own.length > 0 ? separationFacts(own, old.filter(isNear), budget) : [];
    });
    const wider = reachedFrom([...goals, ...near.facts, ...separation], facts).facts;
    if (wider.length < facts.size || additions.some(({ added }) => !added.every(isNear))) {
      yield [...wider, ...separation];
    }
  }

  const separation = additions.flatMap((addition) => {
    return (addition.facts ??= separationFacts(addition.added, addition.old, budget));
  });
  yield [...facts, ...separation];
}

/** Separation has a fact for each pair of allocations. */
function sizeOf(pieces: readonly Piece[]): number {
  return pieces.reduce((total, { allocations }) => total + Math.max(1, allocations.length), 0);
}

function termsOf({ allocations, footprints }: Piece): Term[] {
  return [...allocations.map(({ location }) => location), ...footprints.values()];
}

/** The facts that a chain of shared variables links to the terms. Nil links nothing. */
function reachedFrom(
  terms: readonly Term[],
  facts: ReadonlySet<Term>,
): { facts: Term[]; variables: ReadonlySet<Variable> } {
  const linksOf = (roots: readonly Term[]): Variable[] =>
    [...freeVariables(roots)].filter((variable) => !isNil(variable));

  const mentioning = new Map<Variable, Term[]>();
  for (const fact of conjuncts([...facts])) {
    for (const variable of linksOf([fact])) entryOf(mentioning, variable, () => []).push(fact);
  }

  const variables = new Set(linksOf(terms));
  const reached = new Set<Term>(facts.has(FALSE) ? [FALSE] : []);
  for (const variable of variables) {
    for (const fact of (mentioning.get(variable) ?? []).filter((one) => !reached.has(one))) {
      reached.add(fact);
      for (const other of linksOf([fact])) variables.add(other);
    }
  }
  return { facts: [...reached], variables };
}
