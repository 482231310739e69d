/** Finds the values of a right side's existentials, by reading the cells that it asks for. */
import { exists, and } from "../../logic/builders.js";
import { isBuiltBy, selectAll } from "../../logic/datatypes.js";
import { substituter } from "../../logic/substitution.js";
import { isConstruction, type Term, type Variable } from "../../logic/terms.js";
import { freeVariables } from "../../logic/traversal.js";
import { FALSE } from "../../logic/values.js";
import { GiveUp, outsideFragment } from "../../logic/verdict.js";
import type { Cases } from "./cases.js";
import type { Memory } from "./memory.js";
import { type CellSpan, mapFilling } from "./spans.js";
import { isEqual, mentionsAny, normal, solveFor } from "./sums.js";

export interface Pattern {
  readonly existentials: readonly Variable[];
  readonly pure: readonly Term[];
  readonly cells: readonly CellSpan[];
  /** The terms whose values the caller needs. */
  readonly wanted: readonly Term[];
}

export interface Match {
  readonly memory: Memory;
  /** In this case, the pattern has its cells and its pure part exactly if this holds. */
  readonly condition: Term;
  readonly wanted: readonly Term[];
}

/** One case of reading a pattern's cells. The values of the other existentials are put in. */
export interface Reading<State> {
  readonly state: State;
  readonly unsolved: readonly Variable[];
  /** What must hold besides. */
  readonly rest: readonly Term[];
  readonly wanted: readonly Term[];
}

/** Gives each case with the content at the address, or `undefined` where that is not allocated. */
type CellReader<State> = (state: State, address: Term) => AsyncIterable<[State, Term | undefined]>;

const UNDETERMINED = outsideFragment(
  "no cell or equation determines an existential of the right side",
);

export async function* match(pattern: Pattern, whole: Memory, cases: Cases): AsyncGenerator<Match> {
  const read: CellReader<Memory> = (memory, address) => cases.read(memory, address);

  for await (const { state, unsolved, rest, wanted } of readCells(pattern, whole, read)) {
    const condition = quantified(unsolved, and(rest));
    if (!rest.includes(FALSE) && mentionsAny(wanted, unsolved))
      throw new GiveUp(UNDETERMINED.reason);
    yield { memory: state, condition, wanted };
  }
}

export async function* readCells<State>(
  pattern: Pattern,
  state: State,
  read: CellReader<State>,
): AsyncGenerator<Reading<State>> {
  const { values, unsolved, rest } = solveFor(pattern.existentials, pattern.pure);
  const put = substituter(values);
  const cells = pattern.cells.map((cell) => mapFilling(cell, put));
  const wanted = pattern.wanted.map((term) => normal(put(term)));

  if (cells.length === 0 || rest.includes(FALSE)) return yield { state, unsolved, rest, wanted };

  const next = cells.find(({ start }) => !mentionsAny([start], unsolved));
  if (next === undefined) throw new GiveUp(UNDETERMINED.reason);

  const others = cells.filter((cell) => cell !== next);
  for await (const [reading, content] of read(state, next.start)) {
    const pure = [...rest, content === undefined ? FALSE : equateContents(next.content, content)];
    yield* readCells({ existentials: unsolved, pure, cells: others, wanted }, reading, read);
  }
}

export function quantified(variables: readonly Variable[], body: Term): Term {
  const mentioned = freeVariables([body]);
  const bound = variables.filter((variable) => mentioned.has(variable));
  return exists(bound, body);
}

/** Field by field, so that each existential among the wanted fields gets an equation of its own. */
function equateContents(wanted: Term, found: Term): Term {
  if (!isConstruction(wanted)) return isEqual(wanted, found);
  if (isConstruction(found) && found.symbol !== wanted.symbol) return FALSE;

  const fields = selectAll(wanted.symbol, found);
  const equations = wanted.operands.map((field, at) => equateContents(field, fields[at]));
  return and([isBuiltBy(wanted.symbol, found), ...equations]);
}
