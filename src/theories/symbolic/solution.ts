/** What a fixpoint computation takes, and what it gives. */
import { type Bdd, NEVER } from "./bdd.js";
import type { Clause, Premise, Relation } from "./clauses.js";
import type { Encoding, Tuple } from "./encoding.js";
import { type Assignment, findWitness } from "./witness.js";

/** A clause whose premises in earlier components have been solved. */
export interface EncodedClause {
  readonly head: Relation;
  readonly clause: Clause;
  /** For the constraints and for those premises. */
  readonly conjuncts: readonly Bdd[];
  readonly recursivePremises: readonly Premise[];
}

/** The least solution of a component. */
export interface Solution {
  readonly tuples: ReadonlyMap<Relation, Bdd>;
  readonly justify: Justifier;
  /** No derivation that `justify` gives has more steps within the component. */
  readonly mostSteps: number;
  /** Each tuple has a last step whose recursive premises all have lower ranks. */
  ranks(): Ranks;
}

/** A number for each tuple, as equally many bits for each relation, the most significant first. */
export type Ranks = ReadonlyMap<Relation, readonly Bdd[]>;

/** The last step in a derivation of a tuple of the solution. */
export type Justifier = (relation: Relation, tuple: Tuple) => Step;

export interface Step {
  readonly encoded: EncodedClause;
  readonly assignment: Assignment;
  /** For the recursive premises. Using it, and no other, makes the derivation finite. */
  readonly justify: Justifier;
}

/** The first of the clauses that has a model within the given further conjuncts and assignment. */
export function findStep(
  { table }: Encoding,
  clauses: readonly EncodedClause[],
  furtherConjuncts: (encoded: EncodedClause) => readonly Bdd[],
  fixed: Assignment,
): Omit<Step, "justify"> {
  for (const encoded of clauses) {
    const conjuncts = [...encoded.conjuncts, ...furtherConjuncts(encoded)];
    const assignment = findWitness(table, conjuncts, fixed);
    if (assignment !== undefined) return { encoded, assignment };
  }
  throw new Error("a tuple of the fixpoint has no derivation");
}

/** The index of the first of some growing stages that has the tuple. Precondition: the last has it. */
export function firstStageWith(
  encoding: Encoding,
  stages: readonly ReadonlyMap<Relation, Bdd>[],
  relation: Relation,
  tuple: Tuple,
): number {
  const fixed = encoding.assignmentOf(relation, tuple);
  let [low, high] = [0, stages.length - 1];

  while (low < high) {
    const middle = (low + high) >> 1;
    const tuples = tuplesIn(stages[middle], relation);
    if (findWitness(encoding.table, [tuples], fixed) === undefined) low = middle + 1;
    else high = middle;
  }
  return low;
}

export function tuplesIn(stage: ReadonlyMap<Relation, Bdd>, relation: Relation): Bdd {
  return stage.get(relation) ?? NEVER;
}
