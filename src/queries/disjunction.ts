/** Writes the cases of a result as a disjunction with few operands. */
import { and, or } from "../logic/builders.js";
import type { Term, Variable } from "../logic/terms.js";
import { mentions } from "../prover/variables.js";
import { Facts } from "./facts.js";
import { heapToTerm, layoutToTerm, type OverlaidHeap } from "./overlaid-heap.js";
import type { Workspace } from "./workspace.js";

/** Two cases of one shape are joined, unless they differ in facts that matter and that tell something. */
export async function disjunctionOf(
  heaps: readonly OverlaidHeap[],
  matters: (fact: Term) => boolean,
  workspace: Workspace,
): Promise<Term> {
  const cases: OverlaidHeap[] = [];

  for (let heap of heaps) {
    for (const other of cases.toReversed()) {
      const joined = await join(other, heap, matters, workspace);
      if (joined === undefined) continue;

      cases.splice(cases.indexOf(other), 1);
      heap = joined;
    }
    cases.push(heap);
  }
  return or(cases.map(heapToTerm));
}

async function join(
  first: OverlaidHeap,
  second: OverlaidHeap,
  matters: (fact: Term) => boolean,
  workspace: Workspace,
): Promise<OverlaidHeap | undefined> {
  if (layoutToTerm(first.layout) !== layoutToTerm(second.layout)) return undefined;

  const common = { ...first, pure: first.pure.filter((fact) => second.pure.includes(fact)) };
  const differences = [...first.pure, ...second.pure].filter((fact) => !common.pure.includes(fact));
  const isLocal = (one: Variable): boolean =>
    first.existentials.includes(one) || second.existentials.includes(one);
  if (!differences.some((fact) => matters(fact) || mentions(fact, isLocal))) return common;

  const facts = await Facts.of(common, workspace);
  return (await facts.imply(or([and(first.pure), and(second.pure)]))) ? common : undefined;
}
