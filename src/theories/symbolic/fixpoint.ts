/** Solves the components of a program in turn, so a relation is composed once for all its uses. */
import { entryOf, groupBy } from "../../logic/containers.js";
import { type Bdd, NEVER } from "./bdd.js";
import type { Clause, Component, Program, Relation } from "./clauses.js";
import type { Encoding, Tuple } from "./encoding.js";
import { solveByIteration } from "./iteration.js";
import type { EncodedClause, Ranks, Solution, Step } from "./solution.js";
import { isLinear, Squaring } from "./squaring.js";

export type Method = "squaring" | "iteration";

export class Fixpoint {
  private readonly solutions = new Map<Relation, Solution>();
  private readonly clauses = new Map<Relation, EncodedClause[]>();
  private readonly ranks = new Map<Solution, Ranks>();

  /** Recursion that is not linear is iterated, whatever the method. */
  constructor(
    readonly program: Program,
    readonly encoding: Encoding,
    method: Method,
  ) {
    for (const component of program.components) {
      const clauses = this.encode(component);
      const isSquared = method === "squaring" && isLinear(clauses);
      const solution = isSquared
        ? new Squaring(encoding, clauses)
        : solveByIteration(encoding, clauses);
      for (const relation of component) this.solutions.set(relation, solution);
      for (const [head, own] of groupBy(clauses, ({ head }) => head)) this.clauses.set(head, own);
    }
  }

  get reachesGoal(): boolean {
    return this.tuplesOf(this.program.goal) !== NEVER;
  }

  /** A bound on the steps of the goal's derivation. */
  get mostSteps(): number {
    const bounds = new Map<Relation, number>();
    const below = ({ premises }: Clause): number => {
      return premises.reduce((total, { relation }) => total + (bounds.get(relation) ?? 0), 0);
    };

    for (const component of this.program.components) {
      const clauses = component.flatMap((head) => head.clauses);
      const most = clauses.reduce((largest, clause) => Math.max(largest, below(clause)), 0);
      const bound = this.solutions.get(component[0])!.mostSteps * (1 + most);
      for (const relation of component) bounds.set(relation, bound);
    }
    return bounds.get(this.program.goal) ?? Infinity;
  }

  /** Precondition: the relation has the tuple. */
  justify(relation: Relation, tuple: Tuple): Step {
    const solution = this.solutions.get(relation);
    if (solution === undefined) throw new Error("the relation is not part of the program");
    return solution.justify(relation, tuple);
  }

  clausesOf(relation: Relation): readonly EncodedClause[] {
    return this.clauses.get(relation) ?? [];
  }

  /** A relation that is not recursive needs none. */
  rankOf(relation: Relation): readonly Bdd[] {
    const component = this.program.components.find((members) => members.includes(relation)) ?? [];
    const clauses = component.flatMap((head) => this.clausesOf(head));
    if (clauses.every(({ recursivePremises }) => recursivePremises.length === 0)) return [];

    const solution = this.solutions.get(relation)!;
    return entryOf(this.ranks, solution, () => solution.ranks()).get(relation) ?? [];
  }

  tuplesOf(relation: Relation): Bdd {
    return this.solutions.get(relation)?.tuples.get(relation) ?? NEVER;
  }

  private encode(component: Component): EncodedClause[] {
    const { encoding, solutions } = this;

    return component.flatMap((head) => {
      return head.clauses.map((clause) => {
        const solved = clause.premises.filter(({ relation }) => solutions.has(relation));
        const conjuncts = [
          ...clause.constraints.map((constraint) => encoding.constraint(constraint)),
          ...solved.map((premise) => encoding.premise(premise, this.tuplesOf(premise.relation))),
        ];
        const recursivePremises = clause.premises.filter(
          ({ relation }) => !solutions.has(relation),
        );
        return { head, clause, conjuncts, recursivePremises };
      });
    });
  }
}
