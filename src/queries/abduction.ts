/**
 * Bi-abduction: M and F with A ∗ M satisfiable and A ∗ M ⊨ B ∗ F. The prover's hypotheses suggest
 * an M. The modest ones are tried first, and F is the frame that is then inferred for A ∗ M.
 */
import { EMPTY_HEAP, freeVariablesOfHeap, heapToTerm, mapTerms, separate } from "../heap/heap.js";
import { readChunks } from "../heap/reader.js";
import { hasBorrow } from "../logic/borrows.js";
import { EMP, equal, sep } from "../logic/builders.js";
import { type Heap, isPointsTo } from "../logic/heap.js";
import { INT } from "../logic/sorts.js";
import { substitute } from "../logic/substitution.js";
import { isOperation, newVariable, type Term, type Variable } from "../logic/terms.js";
import { Abduction, type Hypothesis } from "../prover/abduction.js";
import { solve } from "../prover/equations.js";
import { normalise } from "../prover/normal-form.js";
import { borrowingFrames } from "./borrowing-frames.js";
import { borrowingCases, taking, takingEach } from "./borrows.js";
import { localProblems } from "./local-frames.js";
import { TUNING } from "../prover/tuning.js";
import { simplifyHeap } from "./simplify.js";
import { heapsOf, impliedBy, satisfiability, type Workspace } from "./workspace.js";

export interface Biabduction {
  readonly missing: Heap;
  readonly frame: Term;
}

interface Suggestion {
  readonly heap: Heap;
  /** Compared from the left: aliases, missing atoms, cells left over, equations, and all facts. */
  readonly cost: readonly number[];
}

export async function biabduce(
  left: Term,
  right: Term,
  workspace: Workspace,
): Promise<Biabduction | undefined> {
  const complete = async (heap: Heap, share: number): Promise<Biabduction | undefined> => {
    const whole = sep([left, heapToTerm(heap)]);
    const problem = { left: whole, parameters: [], right, incidental: heap.pure };

    return workspace.budget.turn({ share }, async (budget) => {
      const limited = { ...workspace, budget };
      const { done, value: frame } = await borrowingFrames(problem, limited).next();
      if (done || (await satisfiability([whole], limited)) !== "sat") return undefined;
      return { missing: heap, frame };
    });
  };

  const plain = await complete(EMPTY_HEAP, 1 / 3);
  if (plain !== undefined) return plain;

  const seen = new Set<Term>([EMP]);
  for await (const heap of candidates(left, right, workspace)) {
    if (seen.size > TUNING.missingHeaps) break;
    if (seen.has(heapToTerm(heap))) continue;

    seen.add(heapToTerm(heap));
    const found = await complete(heap, 1 / 2);
    if (found !== undefined) return found;
  }
  return undefined;
}

/** Borrows may overlap, so each gets only what is still missing for it. Failing that, they lie apart. */
async function* candidates(left: Term, right: Term, workspace: Workspace): AsyncGenerator<Heap> {
  if (hasBorrow(right)) {
    const cases = borrowingCases(right, workspace.budget);
    const rights = takingEach(cases);

    for (const order of rights.length > 1 ? [rights, rights.toReversed()] : []) {
      const missing = await workspace.budget.turn({ share: 1 / 3 }, (budget) => {
        return missingInTurn(left, order, { ...workspace, budget });
      });
      if (missing !== undefined) yield missing;
    }
    right = taking(cases, sep);
  }

  for (const { heap } of await suggestions(left, right, workspace)) yield heap;
}

async function missingInTurn(
  left: Term,
  rights: readonly Term[],
  workspace: Workspace,
): Promise<Heap | undefined> {
  let missing = EMPTY_HEAP;

  for (const right of rights) {
    const found = await biabduce(sep([left, heapToTerm(missing)]), right, workspace);
    if (found === undefined) return undefined;
    missing = separate([missing, found.missing]);
  }
  return missing;
}

/** The cheapest first. They come from all that B reaches, however far, and from nothing else. */
async function suggestions(left: Term, right: Term, workspace: Workspace): Promise<Suggestion[]> {
  const cases = heapsOf(left, workspace, readChunks);
  const heap = cases.length === 1 ? cases[0] : { ...EMPTY_HEAP, atoms: [left] };
  const problem = { left, parameters: [], right };
  const found: Suggestion[] = [];

  for (const slice of localProblems(heap, problem, workspace, Infinity)) {
    const { prover } = slice.covers;
    if (prover.sequents.length === 0) break;
    if (cases.length > 1 && !slice.slice.atoms.has(0)) continue;

    const isHidden = (one: Variable): boolean =>
      slice.isLocal(one) || heap.existentials.includes(one);
    const setting = prover.settingFor(workspace.budget, TUNING.abductionEffort);

    for await (const hypothesis of new Abduction(prover, isHidden, setting).hypotheses()) {
      const missing = rebased(hypothesis.missing);
      if ([...freeVariablesOfHeap(missing)].some(isHidden)) continue;
      found.push(await suggestionOf({ ...hypothesis, missing }, workspace));
    }
    break;
  }

  return found.sort((first, second) => {
    return first.cost.map((cost, at) => cost - second.cost[at]).find((gap) => gap !== 0) ?? 0;
  });
}

async function suggestionOf(
  { missing, leftOver, start }: Hypothesis,
  workspace: Workspace,
): Promise<Suggestion> {
  const known = [...start.pure, ...impliedBy([...start.atoms, ...missing.atoms], workspace)];
  const draft = { ...missing, stated: [], learnt: missing.pure, values: new Map() };
  const heap = await simplifyHeap(draft, known, workspace);

  const equations = heap.pure.filter((fact) => isOperation(fact, "="));
  const aliases = equations.filter(({ operands }) =>
    workspace.addresses.sorts.has(operands[0].sort),
  );
  const measured = [aliases, heap.atoms, leftOver.filter(isPointsTo), equations, heap.pure];
  return { heap, cost: measured.map(({ length }) => length) };
}

/**
 * Makes an operand such as k − n, with k existential, the new meaning of k. Both range over all
 * integers, and n, which may be an existential of the left side, drops out.
 */
function rebased(heap: Heap): Heap {
  const operands = heap.atoms.flatMap((atom) => atom.operands);

  for (const operand of operands.filter(({ sort, kind }) => sort === INT && kind !== "variable")) {
    const standIn = newVariable("k", INT);
    const isBound = (variable: Variable): boolean => heap.existentials.includes(variable);
    const solution = solve(normalise(equal(standIn, operand)), isBound);
    if (solution === undefined) continue;

    const [unknown, value] = solution;
    const shift = new Map([[unknown, substitute(value, new Map([[standIn, unknown]]))]]);
    return mapTerms(heap, (term) => normalise(substitute(term, shift)));
  }
  return heap;
}
