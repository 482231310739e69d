/** Brings a result into the form that a person would give it, with no fact or variable that it can do without. */
import { freeVariablesOfHeap } from "../heap/heap.js";
import { and, equal, exists, or, sep } from "../logic/builders.js";
import { onlyConstructorOf, reduceAccess } from "../logic/datatypes.js";
import { defaultValue } from "../logic/default-values.js";
import { type Heap, isPredicateCall } from "../logic/heap.js";
import { substitute, substituter } from "../logic/substitution.js";
import {
  call,
  hasCollections,
  isOperation,
  isSpatial,
  newVariable,
  type Term,
  type Variable,
  withOperands,
} from "../logic/terms.js";
import { conjuncts, foldTerm, freeVariables, subterms } from "../logic/traversal.js";
import { TRUE } from "../logic/values.js";
import { normalise } from "../prover/normal-form.js";
import { mentions, variablesOf } from "../prover/variables.js";
import { definitionsIn, project } from "./projection.js";
import { reword } from "./wording.js";
import { impliedBy, follows, type Workspace } from "./workspace.js";
import { leavesOf } from "../heap/atoms.js";
import { symbolicSystemOf } from "../heap/rules.js";
import { isRefusal } from "../logic/verdict.js";
import { TUNING } from "../prover/tuning.js";
import { inferInvariants } from "../analysis/invariants/inference.js";
import { invariantAt } from "../analysis/invariants/invariant.js";

export interface Draft extends Omit<Heap, "pure"> {
  /** The user's own facts. They stay even if the rest implies them. */
  readonly stated: readonly Term[];
  readonly learnt: readonly Term[];
  /** What the parameters became. */
  readonly values: ReadonlyMap<Variable, Term>;
}

type Test = (premises: readonly Term[], claim: Term) => Promise<boolean>;

/** The atoms keep their order. `known` is what the reader of the result knows besides. */
export async function simplifyHeap(
  given: Draft,
  known: readonly Term[],
  workspace: Workspace,
): Promise<Heap> {
  const draft = withRecordsOpened(given);
  const { existentials, stated, values } = draft;
  const equations = [...values].map(([parameter, value]) => equal(parameter, value));
  const renamings = equations.filter(({ operands }) => operands[1]?.kind === "variable");
  const replace = substituter(
    definitionsIn([...renamings, ...stated, ...draft.learnt, ...equations], existentials),
  );
  const rewrite = (term: Term): Term => (replace(term) === term ? term : reword(replace(term)));

  const atoms = draft.atoms.map((atom) => (isNormal(atom) ? reword(replace(atom)) : rewrite(atom)));
  const results = [...values].map(([parameter, value]) => equal(parameter, reword(replace(value))));
  const kept = [...stated.map(rewrite), ...results].filter((fact) => normalise(fact) !== TRUE);
  const learnt = conjuncts(draft.learnt.map((fact) => normalise(replace(fact))));

  const inAtoms = freeVariables(atoms);
  const dead = existentials.filter((variable) => !inAtoms.has(variable));
  const projected = project([...kept, ...learnt], dead);
  const facts = new Set(projected.map((fact) => (kept.includes(fact) ? fact : reword(fact))));

  let base: Term[] | undefined;
  const test: Test = async (premises, claim) => {
    base ??= [...known, ...impliedBy(atoms, workspace), ...(await inferredOf(atoms, workspace))];
    return follows([...base, ...premises], claim, workspace);
  };
  const needed = await withoutImplied([...facts], (fact) => !kept.includes(fact), test);
  const pure = await withoutIdleWitnesses(needed, dead, test);
  return withUsedExistentials(withoutIdleIndices({ existentials, pure, atoms }));
}

/** An existential record whose fields are the results, as a cell of a block gives, is just those fields. */
function withRecordsOpened(draft: Draft): Draft {
  const inAtoms = freeVariables(draft.atoms);
  const inValues = freeVariables([...draft.values.values()]);
  const records = new Map<Variable, Term>();

  for (const variable of draft.existentials) {
    const constructor = onlyConstructorOf(variable.sort);
    if (constructor === undefined || inAtoms.has(variable) || !inValues.has(variable)) continue;

    const fields = constructor.domain.map((sort) => newVariable("field", sort));
    records.set(variable, call(constructor, fields));
  }
  if (records.size === 0) return draft;

  const open = (term: Term): Term => foldTerm(term, reduceAccess, new Map<Term, Term>(records));
  return {
    ...draft,
    existentials: draft.existentials.flatMap((one) => [...freeVariables([open(one)])]),
    stated: draft.stated.map(open),
    learnt: draft.learnt.map(open),
    values: new Map([...draft.values].map(([parameter, value]) => [parameter, open(value)])),
  };
}

/** The inferred invariants of the calls, if they are found soon. */
async function inferredOf(atoms: readonly Term[], workspace: Workspace): Promise<Term[]> {
  const calls = leavesOf(atoms)
    .filter(isPredicateCall)
    .filter((call) => !hasCollections(call));
  const system = symbolicSystemOf(
    calls.map(({ symbol }) => symbol),
    workspace,
  );
  if (calls.length === 0 || isRefusal(system)) return [];

  const invariants = await workspace.budget.turn(TUNING.glanceTime, (budget) => {
    return inferInvariants(system, workspace.decide, { ...workspace, budget });
  });
  return invariants === undefined ? [] : calls.map((call) => invariantAt(invariants, call));
}

/** ∃S. index S A is A, if nothing else speaks of S. */
function withoutIdleIndices(heap: Heap): Heap {
  const indices = subterms(heap.atoms, isSpatial).filter((term) => isOperation(term, "index"));
  if (indices.length === 0) return heap;

  const isIdle = (set: Term): boolean => {
    const users = subterms([and(heap.pure), ...heap.atoms]).filter(({ operands }) =>
      operands.includes(set),
    );
    return users.length === 1 && heap.existentials.some((one) => one === set);
  };
  const strip = (term: Term, operands: Term[]): Term =>
    isOperation(term, "index") && isIdle(operands[0]) ? operands[1] : withOperands(term, operands);
  return { ...heap, atoms: heap.atoms.map((atom) => foldTerm(atom, strip)) };
}

/** The prover wrote it, or the user wrote it as the prover would. */
function isNormal(atom: Term): boolean {
  return normalise(atom) === atom;
}

export function withUsedExistentials(heap: Heap): Heap {
  if (heap.existentials.length === 0) return heap;

  const used = freeVariablesOfHeap({ ...heap, existentials: [] });
  return { ...heap, existentials: heap.existentials.filter((variable) => used.has(variable)) };
}

/** Drops the optional facts that follow from the others. Early facts are preferred. */
async function withoutImplied(
  facts: readonly Term[],
  isOptional: (fact: Term) => boolean,
  test: Test,
): Promise<readonly Term[]> {
  let kept = facts;

  for (const fact of facts.filter(isOptional).reverse()) {
    const others = kept.filter((other) => other !== fact);
    if (await test(others, fact)) kept = others;
  }
  return kept;
}

/** Drops the facts about a variable, if some value satisfies them whenever the others hold. */
async function withoutIdleWitnesses(
  facts: readonly Term[],
  variables: readonly Variable[],
  test: Test,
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
    if (await test(others, claim)) kept = others;
  }
  return kept;
}

/**
 * For each case, a heap that it entails. Two cases with the same atoms get the same heap, unless
 * they differ in facts that matter and that tell something.
 */
export async function joinCases(
  heaps: readonly Heap[],
  matters: (fact: Term) => boolean,
  known: readonly Term[],
  workspace: Workspace,
): Promise<Heap[]> {
  let cases: Heap[] = [];

  const join = async (first: Heap, second: Heap): Promise<Heap | undefined> => {
    if (sep(first.atoms) !== sep(second.atoms)) return undefined;

    const pure = first.pure.filter((fact) => second.pure.includes(fact));
    const common = withUsedExistentials({ ...first, pure });
    const differences = [...first.pure, ...second.pure].filter((fact) => !pure.includes(fact));
    const isBound = (one: Variable): boolean =>
      first.existentials.includes(one) || second.existentials.includes(one);
    if (!differences.some((fact) => matters(fact) || mentions(fact, isBound))) return common;

    const premises = [...known, ...pure, ...impliedBy(first.atoms, workspace)];
    const either = or([and(first.pure), and(second.pure)]);
    return (await follows(premises, either, workspace)) ? common : undefined;
  };

  for (let heap of heaps) {
    for (const other of [...new Set(cases)].reverse()) {
      const joined = await join(other, heap);
      if (joined === undefined) continue;

      cases = cases.map((one) => (one === other || one === heap ? joined : one));
      heap = joined;
    }
    cases.push(heap);
  }
  return cases;
}
