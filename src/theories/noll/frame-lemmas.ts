/**
 * Learns from homomorphisms part by part. Blocking a whole homomorphism at once would multiply the
 * cases of independent parts of a heap; here they add up.
 *
 * The atoms of both sides are kept in groups, such that every image so far stays within one. Each
 * group has a constant that means "its left atoms do not make up its right atoms". By the frame
 * rule, a counter-model falsifies the right side's pure part or makes one of these constants true,
 * and the reasons for the images of a group make its constant false.
 */
import { UnionFind } from "../../heaps/union-find.js";
import { not, or } from "../../logic/builders.js";
import { BOOL } from "../../logic/sorts.js";
import { newVariable, type Term } from "../../logic/terms.js";
import type { Edge, HeapGraph } from "./heap-graph.js";
import type { Image } from "./homomorphism.js";

export class FrameLemmas {
  private readonly groups = new UnionFind<Edge>();
  /** By the representative of a group. A group that grows gets a new constant. */
  private readonly failures = new Map<Edge, Term>();

  constructor(private readonly right: HeapGraph) {}

  /**
   * Clauses that rule out the stack of a homomorphism, if it satisfies the right side's pure part.
   * Precondition: no image has a detour.
   */
  learn(images: readonly Image[]): Term[] {
    for (const { subject, edges } of images) for (const edge of edges) this.join(subject, edge);

    const escapes = new Map<Term, Term[]>();
    for (const { subject, reasons } of images) {
      const failure = this.failureOf(subject);
      const literals = escapes.get(failure) ?? [];
      for (const reason of reasons) literals.push(not(reason));
      escapes.set(failure, literals);
    }

    const lemmas = [...escapes].map(([failure, literals]) => or([not(failure), ...literals]));
    return [...lemmas, or([not(this.right.pure), ...escapes.keys()])];
  }

  private join(one: Edge, other: Edge): void {
    if (this.groups.areEqual(one, other)) return;

    this.groups.assumeEqual(one, other);
    this.failures.delete(this.groups.find(one));
  }

  private failureOf(member: Edge): Term {
    const group = this.groups.find(member);
    const failure = this.failures.get(group) ?? newVariable("failure", BOOL);
    this.failures.set(group, failure);
    return failure;
  }
}
