/** The least solution by applying all clauses until nothing is new. It suits any recursion. */
import { type Bdd, type BddTable, NEVER } from "./bdd.js";
import type { Relation } from "./clauses.js";
import type { Encoding } from "./encoding.js";
import {
  type EncodedClause,
  findStep,
  firstStageWith,
  type Justifier,
  type Ranks,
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
  const ranks = (): Ranks => ranksIn(stages, encoding.table);
  return { tuples: stages[stages.length - 1], justify, mostSteps, ranks };
}

/** The rank of a tuple is the last stage that lacks it. */
function ranksIn(stages: readonly Stage[], table: BddTable): Ranks {
  const width = (stages.length - 1).toString(2).length;
  const ranks = new Map<Relation, Bdd[]>();

  for (const relation of stages[stages.length - 1].keys()) {
    const added = stages.slice(1).map((stage, rank) => {
      return table.ite(tuplesIn(stages[rank], relation), NEVER, tuplesIn(stage, relation));
    });
    const bits = Array.from({ length: width }, (_, position) => {
      return table.any(added.filter((_, rank) => (rank >> position) & 1));
    });
    ranks.set(relation, bits.reverse());
  }
  return ranks;
}
