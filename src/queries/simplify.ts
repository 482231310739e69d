/** Brings a result into the form that a person would give it, with no fact or variable that it can do without. */
import { and, equal, exists } from "../logic/builders.js";
import { defaultValue } from "../logic/default-values.js";
import { substitute, substituter } from "../logic/substitution.js";
import { hasCollections, type Term, type Variable } from "../logic/terms.js";
import { conjuncts, freeVariables } from "../logic/traversal.js";
import { TRUE } from "../logic/values.js";
import { normalise } from "../prover/normal-form.js";
import { variablesOf } from "../prover/variables.js";
import { callsAmong, unfold } from "./cases.js";
import { definitionsIn } from "./equations.js";
import { Facts } from "./facts.js";
import {
  atomsIn,
  hasAtoms,
  layoutToTerm,
  mapAtoms,
  type OverlaidHeap,
  rewriteAtom,
} from "./overlaid-heap.js";
import { project } from "./projection.js";
import { casesOfCall } from "./rules.js";
import { reword } from "./wording.js";
import type { Workspace } from "./workspace.js";

/** A heap, some of whose facts have to stay even if the rest implies them. */
export interface Draft extends OverlaidHeap {
  /** The user's own facts. */
  readonly stated: readonly Term[];
  /** What the parameters became. */
  readonly values: ReadonlyMap<Variable, Term>;
}

/** `known` is what the reader of the result knows besides. */
export async function simplifyHeap(
  draft: Draft,
  workspace: Workspace,
  known: readonly Term[] = [],
): Promise<OverlaidHeap> {
  const { stated, values } = draft;
  const heap = await withoutEmptyCalls(draft, workspace);

  const equations = [...values].map(([parameter, value]) => equal(parameter, value));
  const renamings = equations.filter(({ operands }) => operands[1]?.kind === "variable");
  const replace = substituter(
    definitionsIn([...renamings, ...heap.pure, ...equations], heap.existentials),
  );
  const rewrite = (term: Term): Term => (replace(term) === term ? term : reword(replace(term)));

  const layout = mapAtoms(heap.layout, (atom) =>
    rewriteAtom(atom, (term) => reword(replace(term))),
  );
  const results = [...values].map(([parameter, value]) => equal(parameter, reword(replace(value))));
  const kept = [...stated.map(rewrite), ...results].filter((fact) => normalise(fact) !== TRUE);
  const learnt = conjuncts(
    heap.pure.filter((fact) => !stated.includes(fact)).map((fact) => normalise(replace(fact))),
  );

  const inAtoms = freeVariables([layoutToTerm(layout)]);
  const dead = heap.existentials.filter((variable) => !inAtoms.has(variable));
  const facts = project([...kept, ...learnt], dead).map((fact) =>
    kept.includes(fact) ? fact : reword(fact),
  );

  const base = await Facts.of({ ...heap, pure: known, layout }, workspace);
  const needed = await withoutImplied([...new Set(facts)], (fact) => !kept.includes(fact), base);
  const pure = await withoutIdleWitnesses(needed, dead, base);

  const used = freeVariables([...pure, layoutToTerm(layout)]);
  return { existentials: heap.existentials.filter((variable) => used.has(variable)), pure, layout };
}

/** A call that can only be empty is replaced by what that says. */
async function withoutEmptyCalls(start: OverlaidHeap, workspace: Workspace): Promise<OverlaidHeap> {
  let heap = start;

  for (const call of callsAmong(atomsIn(start.layout))) {
    const pieces = casesOfCall(call.formula, workspace.budget);
    if (pieces.every(hasAtoms)) continue;

    const cases = await unfold(heap, call, workspace);
    const isEmpty =
      cases.length === 1 && atomsIn(cases[0].heap.layout).length < atomsIn(heap.layout).length;
    if (isEmpty) heap = cases[0].heap;
  }
  return heap;
}

/** Drops the optional facts that follow from the others. Early facts are preferred. */
async function withoutImplied(
  facts: readonly Term[],
  isOptional: (fact: Term) => boolean,
  base: Facts,
): Promise<readonly Term[]> {
  let kept = facts;

  for (const fact of facts.filter(isOptional).reverse()) {
    const others = kept.filter((other) => other !== fact);
    if (await base.with(others).imply(fact)) kept = others;
  }
  return kept;
}

/** Drops the facts about a variable, if some value satisfies them whenever the others hold. */
async function withoutIdleWitnesses(
  facts: readonly Term[],
  variables: readonly Variable[],
  base: Facts,
): Promise<readonly Term[]> {
  let kept = facts;

  for (const variable of variables) {
    const own = kept.filter((fact) => variablesOf(fact).has(variable));
    const others = kept.filter((fact) => !own.includes(fact));
    if (own.length === 0) continue;

    // No procedure takes a quantifier over bags, so the empty one is tried as the witness.
    const claim = hasCollections(variable)
      ? substitute(and(own), new Map([[variable, defaultValue(variable.sort)]]))
      : exists([variable], and(own));
    if (await base.with(others).imply(claim)) kept = others;
  }
  return kept;
}
