/**
 * Bi-abduction: M and F with A ∗ M satisfiable and A ∗ M ⊨ B ∗ F. The matcher may leave atoms of B
 * missing and facts assumed, and each such match suggests an M. So does a match in one case of A,
 * together with the condition that selects the case. The modest suggestions are tried first, and F
 * is the frame that is then inferred for A ∗ M.
 */
import { EMP, equal, not, sep } from "../logic/builders.js";
import { INT } from "../logic/sorts.js";
import { substitute } from "../logic/substitution.js";
import { isOperation, newVariable, type Term, type Variable } from "../logic/terms.js";
import { conjuncts, freeVariables } from "../logic/traversal.js";
import { TRUE } from "../logic/values.js";
import { isPointsTo as isCell } from "../logic/heap.js";
import { solve } from "../prover/equations.js";
import { normalise } from "../prover/normal-form.js";
import { mentions } from "../prover/variables.js";
import { type Case, feasibleCases, type Step } from "./cases.js";
import { consequencesOf } from "./consequences.js";
import { definitionsIn } from "./equations.js";
import { Facts } from "./facts.js";
import { frames } from "./frames.js";
import type { Match } from "./match.js";
import { Matcher } from "./matcher.js";
import {
  type Atom,
  atomsIn,
  group,
  heapToTerm,
  type Layout,
  mapAtoms,
  NO_ATOMS,
  type OverlaidHeap,
  rewriteAtom,
} from "./overlaid-heap.js";
import { readHeaps } from "./reading.js";
import { simplifyHeap } from "./simplify.js";
import { Steps } from "./steps.js";
import { satisfiability, type Workspace } from "./workspace.js";

export interface Biabduction {
  readonly missing: Term;
  readonly frame: Term;
}

interface Suggestion {
  readonly heap: OverlaidHeap;
  /** Compared from the left: aliases, missing atoms, cells left over, equations, and all facts. */
  readonly cost: readonly number[];
}

const MOST_MATCHES = 40;
const MOST_SUGGESTIONS = 12;
const MOST_DEPTH = 3;
const MOST_STEPS = 2;

export async function biabduce(
  left: Term,
  right: Term,
  workspace: Workspace,
): Promise<Biabduction | undefined> {
  const complete = async (heap: OverlaidHeap, share: number): Promise<Biabduction | undefined> => {
    const missing = heapToTerm(heap);
    const whole = sep([left, missing]);
    const problem = { left: whole, parameters: [], right, incidental: heap.pure };

    return workspace.budget.turn({ share }, async (budget) => {
      const limited = { ...workspace, budget };
      if ((await satisfiability([whole], limited)) !== "sat") return undefined;

      const { done, value: frame } = await frames(problem, limited).next();
      return done ? undefined : { missing, frame };
    });
  };

  const plain = await complete({ existentials: [], pure: [], layout: NO_ATOMS }, 1 / 3);
  if (plain !== undefined) return plain;

  for await (const heap of missingHeaps(left, right, workspace)) {
    const found = await complete(heap, 1 / 2);
    if (found !== undefined) return found;
  }
  return undefined;
}

async function* missingHeaps(
  left: Term,
  right: Term,
  workspace: Workspace,
): AsyncGenerator<OverlaidHeap> {
  const wanted = readHeaps(right, workspace.budget);
  const cases = await feasibleCases(readHeaps(left, workspace.budget), workspace);
  const suggestions: Suggestion[] = [];

  for (const subject of cases) {
    const abducer = new Abducer(subject, wanted, suggestions, workspace);
    await abducer.explore(subject, [], MOST_DEPTH);
    if (cases.length > 1) await abducer.exploreCase(subject, cases, [], MOST_DEPTH);
  }

  const seen = new Set<Term>([EMP]);
  for (const { heap } of suggestions.sort(byCost)) {
    if (seen.size > MOST_SUGGESTIONS) return;
    if (seen.has(heapToTerm(heap))) continue;

    seen.add(heapToTerm(heap));
    yield heap;
  }
}

function byCost(first: Suggestion, second: Suggestion): number {
  return first.cost.map((cost, at) => cost - second.cost[at]).find((gap) => gap !== 0) ?? 0;
}

class Abducer {
  constructor(
    private readonly start: Case,
    private readonly wanted: readonly OverlaidHeap[],
    private readonly suggestions: Suggestion[],
    private readonly workspace: Workspace,
  ) {}

  /** `guards` select this case among those of the left side. */
  async explore(subject: Case, guards: readonly Term[], depth: number): Promise<void> {
    const matcher = new Matcher(subject.heap, subject.facts, this.workspace, true);

    for (const wanted of this.wanted) {
      let count = 0;
      for await (const match of matcher.matches(wanted)) {
        await this.suggest(subject, wanted, match, guards);
        if (++count === MOST_MATCHES) break;
      }
    }
    if (depth === 0) return;

    let count = 0;
    for await (const step of new Steps(subject, this.workspace, true).atRoots(matcher.demands)) {
      for (const next of step) await this.exploreCase(next, step, guards, depth - 1);
      if (++count === MOST_STEPS) break;
    }
  }

  /** A case is selected by denying one fact of each other case. */
  async exploreCase(
    subject: Case,
    step: Step,
    guards: readonly Term[],
    depth: number,
  ): Promise<void> {
    const selecting = [...guards];

    for (const other of step.filter((one) => one !== subject)) {
      const guard = await this.guardAgainst(other, subject);
      if (guard === undefined) return;
      selecting.push(guard);
    }
    await this.explore(subject, selecting, depth);
  }

  private async guardAgainst({ heap }: Case, subject: Case): Promise<Term | undefined> {
    const own = new Set(subject.heap.pure);
    const implied = await consequencesOf(heap.layout, this.workspace);
    const facts = [...heap.pure.filter((fact) => !own.has(fact)), ...implied];

    for (const fact of conjuncts(facts.map(normalise))) {
      const isSayable = !mentions(fact, (variable) => heap.existentials.includes(variable));
      if (isSayable && (await subject.facts.imply(not(fact)))) return not(fact);
    }
    return undefined;
  }

  private async suggest(
    subject: Case,
    wanted: OverlaidHeap,
    match: Match,
    guards: readonly Term[],
  ): Promise<void> {
    const { workspace } = this;
    const heap = missingHeap(subject.heap, wanted, match, guards);
    if (heap === undefined) return;

    const layout = group("sep", [subject.heap.layout, heap.layout]);
    const together = { ...subject.heap, pure: [...subject.heap.pure, ...heap.pure], layout };
    if (await (await Facts.of(together, workspace)).areContradictory()) return;

    const both = group("sep", [this.start.heap.layout, heap.layout]);
    const known = [...this.start.heap.pure, ...(await consequencesOf(both, workspace))];
    const simple = await simplifyHeap({ ...heap, stated: [], values: new Map() }, workspace, known);

    const isAliasing = (fact: Term): boolean => {
      return (
        isOperation(fact, "=") &&
        workspace.layers.some(({ location }) => location === fact.operands[0].sort)
      );
    };

    const cost = [
      simple.pure.filter(isAliasing).length,
      atomsIn(simple.layout).length,
      match.unused.filter(({ formula }) => isCell(formula)).length,
      simple.pure.filter((fact) => isOperation(fact, "=")).length,
      simple.pure.length,
    ];
    this.suggestions.push({ heap: simple, cost });
  }
}

/** What a match lacks, unless that cannot be said without an existential of the left side. */
function missingHeap(
  given: OverlaidHeap,
  wanted: OverlaidHeap,
  { bindings, missing, assumed }: Match,
  guards: readonly Term[],
): OverlaidHeap | undefined {
  const values = definitionsIn(given.pure, given.existentials);
  const stated = (term: Term): Term => substitute(bindings.resolve(term), values);
  const facts = [...guards, ...assumed].map(stated);

  const rebase = rebasing(
    missing.flatMap(({ atom }) => atom.formula.operands.map(stated)),
    bindings.unknowns,
  );
  const resolve = (term: Term): Term => rebase(stated(term));

  const pure = facts.map(rebase).filter((fact) => fact !== TRUE);
  const layout = mapAtoms(arrange(missing, wanted.layout), (atom) => rewriteAtom(atom, resolve));
  const free = [...freeVariables([heapToTerm({ existentials: [], pure, layout })])];

  if (free.some((variable) => given.existentials.includes(variable))) return undefined;
  return { existentials: free.filter((one: Variable) => bindings.unknowns.has(one)), pure, layout };
}

/**
 * Makes an operand such as k − n, with k unknown, the new meaning of k. Both range over all integers,
 * and n, which may be an existential of the left side, drops out.
 */
function rebasing(
  operands: readonly Term[],
  unknowns: ReadonlySet<Variable>,
): (term: Term) => Term {
  for (const operand of operands.filter(({ sort, kind }) => sort === INT && kind !== "variable")) {
    const standIn = newVariable("k", INT);
    const solution = solve(normalise(equal(standIn, operand)), (one) => unknowns.has(one));
    if (solution === undefined) continue;

    const [unknown, value] = solution;
    const shift = new Map([[unknown, substitute(value, new Map([[standIn, unknown]]))]]);
    return (term) => normalise(substitute(term, shift));
  }
  return (term) => term;
}

/** The missing atoms, each in the place of the wanted atom that it is or that it is a piece of. */
function arrange(missing: Match["missing"], wanted: Layout): Layout {
  return mapAtoms(wanted, (origin: Atom) => {
    return group(
      "sep",
      missing.filter((one) => one.origin === origin).map(({ atom }) => atom),
    );
  });
}
