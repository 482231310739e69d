/** The least solution by applying all clauses until nothing is new. It suits any recursion. */
import type { Bdd } from "./bdd.js";
import type { Relation } from "./clauses.js";
import type { Encoding } from "./encoding.js";
import {
  type EncodedClause,
  findStep,
  firstStageWith,
  type Justifier,
  type Solution,
  tuplesIn,
} from "./solution.js";

type Stage = ReadonlyMap<Relation, Bdd>;

export function solveByIteration(encoding: Encoding, clauses: readonly EncodedClause[]): Solution {
  const premisesAt = (stage: Stage, { recursivePremises }: EncodedClause): Bdd[] => {
    return recursivePremises.map((premise) => {
      return encoding.premise(premise, tuplesIn(stage, premise.relation));
    });
  };

  const stages: Stage[] = [new Map()];
  for (let active = clauses; active.length > 0;) {
    const last = stages[stages.length - 1];
    const next = new Map(last);

    for (const encoded of active) {
      const { head, conjuncts } = encoded;
      const body = [...conjuncts, ...premisesAt(last, encoded)];
      const derived = encoding.project(body, encoding.levelsOf(head.parameters));
      next.set(head, encoding.table.any([tuplesIn(next, head), derived]));
    }

    stages.push(next);
    active = clauses.filter(({ recursivePremises }) => {
      return recursivePremises.some(({ relation }) => {
        return tuplesIn(next, relation) !== tuplesIn(last, relation);
      });
    });
  }

  const justify: Justifier = (relation, tuple) => {
    const earlier = stages[firstStageWith(encoding, stages, relation, tuple) - 1];
    const own = clauses.filter(({ head }) => head === relation);
    const fixed = encoding.assignmentOf(relation, tuple);
    return {
      ...findStep(encoding, own, (encoded) => premisesAt(earlier, encoded), fixed),
      justify,
    };
  };

  const branching = clauses.reduce((most, one) => Math.max(most, one.recursivePremises.length), 0);
  const mostSteps = [1, stages.length][branching] ?? branching ** stages.length;
  return { tuples: stages[stages.length - 1], justify, mostSteps };
}
