/**
 * Learns from homomorphisms part by part. Blocking a whole homomorphism at once would multiply the
 * cases of independent parts of a heap; here they add up.
 *
 * The atoms of both sides are kept in groups, such that every image so far stays within one. Each
 * group has a constant that means "its left atoms make up its right atoms". The reasons for the
 * images of a group make its constant true. By the frame rule, a counter-model falsifies one of
 * these constants or the right side's pure part.
 */
import { not, or } from "../../logic/builders.js";
import { entryOf } from "../../logic/containers.js";
import { BOOL } from "../../logic/sorts.js";
import { newVariable, type Term, type Variable } from "../../logic/terms.js";
import { UnionFind } from "../../pure/union-find.js";
import type { Edge, HeapGraph } from "./heap-graph.js";
import type { Image } from "./homomorphism.js";

export class FrameLemmas {
  private readonly groups = new UnionFind<Edge>();
  /** By the representative of a group. A group that grows gets a new constant. */
  private readonly goals = new Map<Edge, Variable>();

  constructor(private readonly right: HeapGraph) {}

  /** A stack that falsifies many of these at once advances many groups in one round. */
  get openGoals(): Variable[] {
    return [...this.goals.values()];
  }

  /**
   * Clauses that rule out the stack of a homomorphism, if it satisfies the right side's pure part.
   * Precondition: no image has a detour.
   */
  learn(images: readonly Image[]): Term[] {
    for (const { subject, edges } of images) for (const edge of edges) this.join(subject, edge);

    const escapes = new Map<Term, Term[]>();
    for (const { subject, reasons } of images) {
      const literals = entryOf(escapes, this.goalOf(subject), () => []);
      for (const reason of reasons) literals.push(not(reason));
    }

    const lemmas = [...escapes].map(([goal, literals]) => or([goal, ...literals]));
    return [...lemmas, or([not(this.right.pure), ...[...escapes.keys()].map(not)])];
  }

  private join(one: Edge, other: Edge): void {
    if (this.groups.areEqual(one, other)) return;

    this.goals.delete(this.groups.find(one));
    this.goals.delete(this.groups.find(other));
    this.groups.assumeEqual(one, other);
  }

  private goalOf(member: Edge): Variable {
    return entryOf(this.goals, this.groups.find(member), () => newVariable("goal", BOOL));
  }
}
