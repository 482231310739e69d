/**
 * The least solution of linear recursion by iterative squaring (Burch, Clarke, McMillan, Dill and
 * Hwang). A clause with one recursive premise is a transition from the premise's tuple to the head's.
 * Stage k has the tuples that take fewer than 2^k transitions, and jump k stands for exactly 2^k:
 *
 *     stage(k + 1) = stage(k) ∪ jump(k)(stage(k))        jump(k + 1) = jump(k) ∘ jump(k)
 *
 * If a stage adds nothing, no tuple needs exactly 2^k transitions, and so none needs more.
 */
import { type Bdd, NEVER } from "./bdd.js";
import type { Relation } from "./clauses.js";
import type { Encoding, Tuple } from "./encoding.js";
import { solveByIteration } from "./iteration.js";
import {
  type EncodedClause,
  findStep,
  firstStageWith,
  type Justifier,
  type Ranks,
  type Solution,
  type Step,
  tuplesIn,
} from "./solution.js";
import { Copy } from "./variable-order.js";
import { type Assignment, findWitness } from "./witness.js";

/** Pairs of a tuple of `head` and one of `premise`, in the copies of those names. */
interface Jump {
  readonly head: Relation;
  readonly premise: Relation;
  readonly pairs: Bdd;
}

/** One way to pass through a tuple of a relation, which is in the `middle` copy. */
interface Passage {
  readonly head: Relation;
  readonly middle: Relation;
  /** Left out if the middle tuple is to come from a stage. */
  readonly premise?: Relation;
  readonly halves: readonly [Bdd, Bdd];
}

interface Fact {
  readonly relation: Relation;
  readonly tuple: Tuple;
}

/** A fact that the derivation reaches 2^power transitions after the waypoint before it. */
interface Waypoint extends Fact {
  readonly power: number;
}

export function isLinear(clauses: readonly EncodedClause[]): boolean {
  const counts = new Set(clauses.map(({ recursivePremises }) => recursivePremises.length));
  return counts.has(1) && [...counts].every((count) => count <= 1);
}

/** Precondition: `isLinear`. */
export class Squaring implements Solution {
  private readonly base: Solution;
  private readonly stages: ReadonlyMap<Relation, Bdd>[];
  /** At k: how stage k + 1 comes from stage k. */
  private readonly extensions: Passage[][] = [];
  /** At k: how jump k + 1 comes from jump k. */
  private readonly doublings: Passage[][] = [];
  private readonly links = new Map<EncodedClause, Bdd[]>();

  constructor(
    private readonly encoding: Encoding,
    clauses: readonly EncodedClause[],
  ) {
    const baseClauses = clauses.filter(({ recursivePremises }) => recursivePremises.length === 0);
    this.base = solveByIteration(encoding, baseClauses);
    this.stages = [this.base.tuples];

    let jumps = this.merge(clauses.flatMap((encoded) => this.transitionsOf(encoded)));
    while (this.extend(jumps)) jumps = this.double(jumps);
  }

  get tuples(): ReadonlyMap<Relation, Bdd> {
    return this.stages[this.stages.length - 1];
  }

  get mostSteps(): number {
    return 2 ** this.stages.length;
  }

  readonly justify: Justifier = (relation, tuple) => this.follow({ relation, tuple }, []);

  /**
   * The rank of a tuple is its least number of transitions. If stage k + 1 adds it, that is 2^k more
   * than the least rank in stage k from which jump k leads to it.
   */
  ranks(): Ranks {
    const { table } = this.encoding;
    const relations = [...this.tuples.keys()];
    let ranks: Ranks = new Map(relations.map((relation) => [relation, []]));

    for (const [power, passages] of this.extensions.entries()) {
      const earlier = ranks;
      const extended = (relation: Relation): Bdd[] => {
        const isNew = table.not(tuplesIn(this.stages[power], relation));
        const own = passages.filter(({ head }) => head === relation);
        const least = this.leastRank(own, isNew, earlier, power);
        const old = earlier.get(relation)!;
        return [isNew, ...least.map((bit, position) => table.ite(isNew, bit, old[position]))];
      };
      ranks = new Map(relations.map((relation) => [relation, extended(relation)]));
    }
    return ranks;
  }

  /** From the top bit down: a bit is clear if it is for some middle tuple that is still a candidate. */
  private leastRank(passages: readonly Passage[], heads: Bdd, ranks: Ranks, width: number): Bdd[] {
    const { encoding } = this;
    const { table } = encoding;
    let candidates = passages.map(({ halves }) => table.all([...halves, heads]));

    return Array.from({ length: width }, (_, position) => {
      const clear = passages.map(({ middle }) => {
        const bit = ranks.get(middle)?.[position] ?? NEVER;
        return table.not(encoding.move(bit, Copy.head, Copy.middle));
      });
      const isClear = table.any(
        passages.map((passage, index) => {
          return this.join({ ...passage, halves: [candidates[index], clear[index]] });
        }),
      );

      candidates = candidates.map((own, index) => {
        return table.ite(isClear, table.all([own, clear[index]]), own);
      });
      return table.not(isClear);
    });
  }

  private transitionsOf(encoded: EncodedClause): Jump[] {
    const { encoding } = this;
    const { head, conjuncts, recursivePremises } = encoded;

    return recursivePremises.map((premise) => {
      const links = encoding.links(premise);
      this.links.set(encoded, links);

      const pairs = encoding.project(
        [...conjuncts, ...links],
        [
          ...encoding.levelsOf(head.parameters),
          ...encoding.levelsOf(premise.relation.parameters, Copy.premise),
        ],
      );
      return { head, premise: premise.relation, pairs };
    });
  }

  /** Adds a stage, unless it would have nothing new. */
  private extend(jumps: readonly Jump[]): boolean {
    const { encoding, tuples: last } = this;
    const passages = jumps.map(({ head, premise, pairs }): Passage => {
      const reached = encoding.move(tuplesIn(last, premise), Copy.head, Copy.middle);
      const halves = [encoding.move(pairs, Copy.premise, Copy.middle), reached] as const;
      return { head, middle: premise, halves };
    });

    const next = new Map(last);
    for (const passage of passages) {
      const { head } = passage;
      next.set(head, encoding.table.any([tuplesIn(next, head), this.join(passage)]));
    }
    if ([...next].every(([relation, tuples]) => tuples === tuplesIn(last, relation))) return false;

    this.stages.push(next);
    this.extensions.push(passages);
    return true;
  }

  private double(jumps: readonly Jump[]): Jump[] {
    const { encoding } = this;
    const passages = jumps.flatMap(({ head, premise: middle, pairs }) => {
      const upper = encoding.move(pairs, Copy.premise, Copy.middle);
      const continuations = jumps.filter((jump) => jump.head === middle);

      return continuations.map(({ premise, pairs: lower }) => {
        const halves = [upper, encoding.move(lower, Copy.head, Copy.middle)] as const;
        return { head, middle, premise, halves };
      });
    });

    this.doublings.push(passages);
    return this.merge(passages.map((passage) => ({ ...passage, pairs: this.join(passage) })));
  }

  private join({ middle, halves }: Passage): Bdd {
    const { table } = this.encoding;
    const cube = table.cube(this.encoding.levelsOf(middle.parameters, Copy.middle));
    return table.product(halves[0], halves[1], cube);
  }

  /** At most one jump for each two relations. */
  private merge(jumps: readonly Jump[]): Jump[] {
    const merged: Jump[] = [];

    for (const { head, premise, pairs } of jumps.filter((jump) => jump.pairs !== NEVER)) {
      this.encoding.table.budget.tick();
      const index = merged.findIndex((jump) => jump.head === head && jump.premise === premise);
      const earlier = index < 0 ? NEVER : merged.splice(index, 1)[0].pairs;
      merged.push({ head, premise, pairs: this.encoding.table.any([earlier, pairs]) });
    }
    return merged;
  }

  /** One transition towards the last of the waypoints. A long jump is halved until it is one. */
  private follow({ relation, tuple }: Fact, waypoints: Waypoint[]): Step {
    const { encoding } = this;
    const here = encoding.assignmentOf(relation, tuple);
    const towards = (fact: Fact): Assignment => {
      return new Map([...here, ...encoding.assignmentOf(fact.relation, fact.tuple, Copy.premise)]);
    };

    let next = waypoints.pop();
    if (next === undefined) {
      const power = firstStageWith(encoding, this.stages, relation, tuple) - 1;
      if (power < 0) return this.base.justify(relation, tuple);

      const passages = this.extensions[power].filter(({ head }) => head === relation);
      next = { ...this.middleOf(passages, here), power };
    }

    while (next.power > 0) {
      const target: Waypoint = { ...next, power: next.power - 1 };
      const passages = this.doublings[target.power].filter(({ head, premise }) => {
        return head === relation && premise === target.relation;
      });
      waypoints.push(target);
      next = { ...this.middleOf(passages, towards(target)), power: target.power };
    }

    const reached = next;
    const clauses = [...this.links.keys()].filter(({ head, recursivePremises }) => {
      return head === relation && recursivePremises[0].relation === reached.relation;
    });
    const step = findStep(encoding, clauses, (own) => this.links.get(own) ?? [], towards(reached));
    return { ...step, justify: () => this.follow(reached, waypoints) };
  }

  private middleOf(passages: readonly Passage[], ends: Assignment): Fact {
    const { encoding } = this;

    for (const { middle, halves } of passages) {
      const witness = findWitness(encoding.table, halves, ends);
      if (witness === undefined) continue;

      const tuple = middle.parameters.map((name) => encoding.valueIn(witness, name, Copy.middle));
      return { relation: middle, tuple };
    }
    throw new Error("a jump has no middle");
  }
}
