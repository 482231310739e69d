/** Paths of the control graph as formulas, and longer paths that repeat their counting loops. */
import type { Automaton } from "../../logic/automata.js";
import { and, atMost, equal, scale, sum } from "../../logic/builders.js";
import { valueOfConstant } from "../../logic/model.js";
import { INT } from "../../logic/sorts.js";
import { freshCopies, pairUp, substitute } from "../../logic/substitution.js";
import { isOperation, newVariable, type Term, type Variable } from "../../logic/terms.js";
import { conjuncts } from "../../logic/traversal.js";
import { integer, integerOf, ONE } from "../../logic/values.js";
import { affineOf } from "../../pure/arithmetic/affine.js";
import { coefficientOf, constantOf, subtract, unknownsOf } from "../../pure/arithmetic/linear.js";
import type { Workspace } from "../workspace.js";
import type { Edge } from "./control.js";

const MOST_REPEATS = integer(2000);

export interface Path {
  /** One for each edge. */
  readonly formulas: Term[];
  /** The variables after each edge. */
  readonly positions: Variable[][];
}

export function pathOf(
  edges: readonly Edge[],
  automaton: Automaton,
  context: readonly Term[],
): Path {
  const positions = edges.map(() => freshCopies(automaton.variables));
  const formulas = edges.map(({ guard }, index) => {
    const moved = between(
      guard,
      positions[index - 1] ?? automaton.old,
      positions[index],
      automaton,
    );
    return index === 0 ? and([...context, moved]) : moved;
  });
  return { formulas, positions };
}

/**
 * A guess at a feasible path, for counters that must get far. If the path repeats a loop of one
 * edge, each such loop is taken any number of times, and only its first and last rounds are checked.
 */
export async function pumped(
  edges: readonly Edge[],
  automaton: Automaton,
  { context, decide, budget }: Workspace,
): Promise<Edge[] | undefined> {
  const isRepeat = (edge: Edge, index: number): boolean =>
    index > 1 &&
    [1, 2].every((back) => edges[index - back].target === edge.target) &&
    edges[index - 1].guard === edge.guard;
  const short = edges.filter((edge, index) => !isRepeat(edge, index));
  if (short.length === edges.length) return undefined;

  const { formulas, positions } = pathOf(short, automaton, context);
  const counts = short.map(({ guard, target }, index) => {
    if (short[index - 1]?.target !== target) return ONE;

    const count = newVariable("count", INT);
    formulas[index] = repeated(guard, count, positions[index - 1], positions[index], automaton);
    return count;
  });

  const verdict = await decide(formulas, budget);
  if (verdict.answer !== "sat") return undefined;

  const model = await verdict.model(budget);
  return short.flatMap((edge, index) => {
    const count = counts[index];
    const times = integerOf(count.kind === "variable" ? valueOfConstant(model, count) : count);
    return new Array<Edge>(Number(times)).fill(edge);
  });
}

/** What `count` rounds of a loop imply. A variable with no stride is free between the rounds. */
function repeated(
  guard: Term,
  count: Variable,
  from: readonly Variable[],
  to: readonly Variable[],
  automaton: Automaton,
): Term {
  const strides = automaton.variables.map((variable, index) => {
    return strideOf(variable, automaton.old[index], guard);
  });
  const moved = (values: readonly Variable[], times: Term): Term[] =>
    values.map((value, index) => {
      const stride = strides[index];
      if (stride === undefined) return newVariable(value.name, value.sort);
      return sum([value, scale(stride, times)]);
    });

  return and([
    atMost(ONE, count),
    atMost(count, MOST_REPEATS),
    ...moved(from, count).map((value, index) => equal(to[index], value)),
    between(guard, from, moved(from, ONE), automaton),
    between(guard, moved(to, integer(-1)), to, automaton),
  ]);
}

/** The c of a conjunct that says x = (old x) + c. */
function strideOf(variable: Variable, old: Variable, guard: Term): bigint | undefined {
  for (const conjunct of conjuncts([guard])) {
    if (!isOperation(conjunct, "=") || conjunct.operands[0].sort !== INT) continue;

    const gap = subtract(affineOf(conjunct.operands[0]), affineOf(conjunct.operands[1]));
    const sign = coefficientOf<Term>(gap, old);
    const isStep = sign * coefficientOf<Term>(gap, variable) === -1n;
    if (isStep && unknownsOf(gap).length === 2) return sign * constantOf(gap);
  }
  return undefined;
}

function between(
  guard: Term,
  from: readonly Term[],
  to: readonly Term[],
  { old, variables }: Automaton,
): Term {
  return substitute(guard, pairUp([...old, ...variables], [...from, ...to]));
}
