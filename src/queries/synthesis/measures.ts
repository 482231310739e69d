/**
 * Guesses the sizes and bags with which a postcondition fits a predicate of the script. The first
 * unfoldings are matched against the predicate, and a term is kept if it is right for all of them.
 */
import { heapToTerm, separate } from "../../heap/heap.js";
import { atMost, equal, notEqual, scale, sep, sum } from "../../logic/builders.js";
import { tuplesOf } from "../../logic/containers.js";
import { type Heap, isAbstractCall } from "../../logic/heap.js";
import { INT, isBagSort, isSetSort, type Sort } from "../../logic/sorts.js";
import { substitute } from "../../logic/substitution.js";
import type { AbstractPredicate } from "../../logic/symbols.js";
import { nil, operation, type Term, type Variable } from "../../logic/terms.js";
import { ONE, ZERO } from "../../logic/values.js";
import { frames } from "../frames.js";
import { follows, heapsOf, impliedBy, type Workspace } from "../workspace.js";
import { isFeasible } from "./paths.js";
import type { Drafts } from "./problem.js";
import { unfoldDraft } from "./system.js";

const DEPTH = 3;
const MOST_SAMPLES = 6;
const MOST_TERMS = 1500;
const MATCH_MILLISECONDS = 150;
const FACTORS = [0n, 1n, -1n, 2n];

/** The call with terms for its existentials: first with the bounds that seem to hold, then without. */
export async function withInferredMeasures(
  symbol: AbstractPredicate,
  shape: Heap,
  drafts: Drafts,
  workspace: Workspace,
): Promise<Heap[]> {
  const samples: Term[][] = [];
  for (const heap of await unfoldings(symbol, drafts, workspace)) {
    const cases = await measure(heap, shape, workspace);
    if (cases === undefined) return [];
    samples.push(...cases);
  }
  if (samples.length === 0) return [];

  const holds = async (claim: Term): Promise<boolean> => {
    for (const facts of samples) if (!(await follows(facts, claim, workspace))) return false;
    return true;
  };

  const { parameters } = drafts.get(symbol)!;
  const values = new Map<Variable, Term>();
  for (const open of shape.existentials) {
    for (const term of termsOfSort(open.sort, parameters)) {
      if (!values.has(open) && (await holds(equal(open, term)))) values.set(open, term);
    }
  }
  if (values.size === 0) return [];

  const existentials = shape.existentials.filter((open) => !values.has(open));
  const atoms = shape.atoms.map((atom) => substitute(atom, values));
  const pure = [...shape.pure];
  for (const bound of boundsOn(parameters, workspace)) {
    if (!(await holds(bound))) continue;
    if (!(await follows([...pure, ...impliedBy(atoms, workspace)], bound, workspace)))
      pure.push(bound);
  }

  const plain = { existentials, pure: shape.pure, atoms };
  return pure.length > shape.pure.length ? [{ ...plain, pure }, plain] : [plain];
}

/** The smallest heaps of a draft that call no draft. */
async function unfoldings(
  symbol: AbstractPredicate,
  drafts: Drafts,
  workspace: Workspace,
): Promise<Heap[]> {
  const found: Heap[] = [];
  const pending = drafts.get(symbol)!.rules.map((heap) => ({ heap, depth: 1 }));

  for (const { heap, depth } of pending) {
    if (found.length === MOST_SAMPLES) break;
    if (!(await isFeasible({ facts: heap.pure, atoms: heap.atoms }, workspace))) continue;

    const next = heap.atoms.filter(isAbstractCall).find((atom) => drafts.has(atom.symbol));
    if (next === undefined) found.push(heap);
    if (next === undefined || depth > DEPTH) continue;

    const rest = { ...heap, atoms: heap.atoms.toSpliced(heap.atoms.indexOf(next), 1) };
    for (const rule of unfoldDraft(drafts.get(next.symbol)!, next.operands))
      pending.push({ heap: separate([rest, rule]), depth: depth + 1 });
  }
  return found;
}

/** What holds of the shape's existentials, by cases, if it covers the whole heap. */
async function measure(
  heap: Heap,
  shape: Heap,
  workspace: Workspace,
): Promise<Term[][] | undefined> {
  const left = heapToTerm({ ...heap, existentials: [] });
  const problem = { left, parameters: shape.existentials, right: sep(shape.atoms) };
  const found = await workspace.budget.turn(MATCH_MILLISECONDS, (budget) =>
    frames(problem, { ...workspace, budget }).next(),
  );
  if (found?.done !== false) return undefined;

  const cases = heapsOf(found.value, workspace);
  if (cases.some(({ atoms }) => atoms.length > 0)) return undefined;
  return cases.map(({ pure }) => [...pure, ...impliedBy(heap.atoms, workspace)]);
}

/** Simple terms come first. */
function termsOfSort(sort: Sort, parameters: readonly Variable[]): Term[] {
  const own = parameters.filter((parameter) => parameter.sort === sort);
  if (sort === INT) return combinations([...own, ONE], FACTORS).map(linearSum);
  if (!isBagSort(sort) && !isSetSort(sort)) return own;

  const members = parameters.filter((parameter) => parameter.sort === sort.operands[0]);
  const singletons = members.map((member) =>
    isBagSort(sort)
      ? operation("bag", [member, ONE], sort)
      : operation("set.singleton", [member], sort),
  );
  return combinations([...own, ...singletons], [0n, 1n, -1n]).map((one) => collection(sort, one));
}

type Combination = readonly (readonly [factor: bigint, term: Term])[];

function combinations(terms: readonly Term[], factors: readonly bigint[]): Combination[] {
  const lists = (own: readonly bigint[]): Combination[] =>
    terms.map((term) => own.map((factor) => [factor, term] as const));
  const all = tuplesOf(lists(factors), MOST_TERMS) ?? tuplesOf(lists([0n, 1n]), MOST_TERMS) ?? [];

  const weight = (one: Combination): number =>
    one.reduce((total, [factor]) => total + factors.indexOf(factor), 0);
  return all
    .map((one) => one.filter(([factor]) => factor !== 0n))
    .sort((one, other) => weight(one) - weight(other));
}

function linearSum(combination: Combination): Term {
  return sum(combination.map(([factor, term]) => scale(factor, term)));
}

function collection(sort: Sort, combination: Combination): Term {
  const [plus, minus, empty] = isBagSort(sort)
    ? (["bag.union_disjoint", "bag.difference_subtract", "bag.empty"] as const)
    : (["set.union", "set.minus", "set.empty"] as const);
  const having = (sign: bigint): Term[] =>
    combination.filter(([factor]) => factor === sign).map(([, term]) => term);

  const [first = operation(empty, [], sort), ...others] = having(1n);
  const total = others.reduce((left, right) => operation(plus, [left, right], sort), first);
  return having(-1n).reduce((left, right) => operation(minus, [left, right], sort), total);
}

/** The stronger of two bounds comes first. */
function boundsOn(parameters: readonly Variable[], { addresses }: Workspace): Term[] {
  return parameters.flatMap((parameter) => {
    if (addresses.sorts.has(parameter.sort)) return [notEqual(parameter, nil(parameter.sort))];
    return parameter.sort === INT ? [atMost(ONE, parameter), atMost(ZERO, parameter)] : [];
  });
}
