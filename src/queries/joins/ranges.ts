/**
 * One shape for the arrays of two states. Adjacent stretches whose contents follow one pattern become
 * one range. Its bounds are variables of the shape, so that arithmetic finds how they move.
 */
import { block, isBlock, iteration } from "../../logic/blocks.js";
import { and, atMost, equal, exists, lessThan, pointsTo } from "../../logic/builders.js";
import { isPointsTo } from "../../logic/heap.js";
import { INT } from "../../logic/sorts.js";
import { substitute } from "../../logic/substitution.js";
import {
  isOperation,
  newVariable,
  type Term,
  type Variable,
  withOperands,
} from "../../logic/terms.js";
import { foldTerm } from "../../logic/traversal.js";
import { ZERO } from "../../logic/values.js";
import { solve } from "../../prover/equations.js";
import { normalise } from "../../prover/normal-form.js";
import { mentions } from "../../prover/variables.js";
import type { Pair, Shape } from "./shape.js";
import type { State } from "./state.js";
import { minus, plus, type Row, rowsOf, type Stretch } from "./stretches.js";

/** The content at each index from a base, or `undefined` for any. */
type Pattern = Term | undefined;

interface Run {
  readonly pattern: Pattern;
  readonly low: Term;
  readonly high: Term;
}

interface Indexing {
  readonly base: Term;
  readonly index: Variable;
}

/** Gives the atoms that the ranges stand for, or `undefined` if the arrays do not pair up. */
export function addRanges(shape: Shape): Term[] | undefined {
  const isArray = (row: Row): boolean => row.length > 1 || !isPointsTo(row[0].atom);
  const [firsts, seconds] = shape.states.map((state) => new Set(rowsOf(state)));
  const taken: Term[] = [];

  const tests = [
    (one: Row, other: Row) => one[0].low === other[0].low,
    (one: Row, other: Row) => endOf(one) === endOf(other),
    (one: Row, other: Row) => isArray(one) && isArray(other),
  ];
  for (const areAlike of tests) {
    for (const first of firsts) {
      const second = [...seconds].find((row) => areAlike(first, row));
      if (second === undefined || !(isArray(first) || isArray(second))) continue;

      firsts.delete(first);
      seconds.delete(second);
      addRows(shape, [first, second]);
      taken.push(...[...first, ...second].map(({ atom }) => atom));
    }
  }

  // An array may grow from nothing.
  for (const [side, rows] of [firsts, seconds].entries()) {
    for (const row of [...rows].filter((one) => isArray(one) || taken.length === 0)) {
      if (shape.states[1 - side].heap.atoms.length > 0) continue;

      addRows(shape, side === 0 ? [row, []] : [[], row]);
      taken.push(...row.map(({ atom }) => atom));
    }
  }
  return taken.length > 0 ? taken : undefined;
}

function endOf(row: Row): Term {
  return row[row.length - 1].high;
}

function addRows(shape: Shape, rows: Pair<Row>): void {
  const { states } = shape;
  const starts = rows.flatMap((row) => row.flatMap(({ base }) => base ?? []));
  const base = [...starts, ...rows.flat().map(({ low }) => low)].find((term) => {
    return states.every((state) => state.isVisible(term));
  });
  const indexing = { base: base ?? ZERO, index: newVariable("k", INT) };

  const patterns = rankedPatterns(rows, states, indexing);
  let runs = rows.map((row, side) => runsOf(row, patterns, states[side], indexing));
  if (!runs.some((some) => runs.every((others) => embed(others, some, ZERO) !== undefined)))
    runs = rows.map((row, side) => runsOf(row, [], states[side], indexing));

  const longest = runs[0].length > runs[1].length ? runs[0] : runs[1];
  const [firsts, seconds] = runs.map((own) => embed(own, longest, indexing.base) as Run[]);
  const hasBlocks = rows.every((row) => row.some(({ atom }) => isBlock(atom)));

  for (const [position, first] of firsts.entries()) {
    const pair = [first, seconds[position]];
    const [low, high] = (["low", "high"] as const).map((end) => {
      const [one, other] = pair.map((run) => minus(run[end], indexing.base));
      return shape.generalise([one, other], end);
    });
    shape.hints.push(atMost(low, high));

    const staysBlock =
      hasBlocks &&
      first.pattern === undefined &&
      firsts.length === 1 &&
      pair.every((run, side) => states[side].facts.plainlyImply(lessThan(run.low, run.high)));
    shape.atoms.push(
      staysBlock
        ? block(plus(indexing.base, low), plus(indexing.base, high))
        : rangeOf({ pattern: first.pattern, low, high }, indexing, states[0]),
    );
  }
}

function rangeOf({ pattern, low, high }: Run, { base, index }: Indexing, state: State): Term {
  const [{ cell }] = state.workspace.layers.filter(({ location }) => location === INT);
  const any = newVariable("v", cell);
  const body = pointsTo(plus(base, index), pattern ?? any);
  return iteration({
    variables: [index],
    guard: and([atMost(low, index), lessThan(index, high)]),
    body: pattern === undefined ? exists([any], body) : body,
  });
}

/** Those that fit more stretches come first. */
function rankedPatterns(rows: Pair<Row>, states: Pair<State>, indexing: Indexing): Term[] {
  const patterns = rows.flatMap((row, side) => {
    const all = row.flatMap((stretch) => patternsOf(stretch, indexing)).map(normalise);
    const isOwn = (one: Variable): boolean => states[side].heap.existentials.includes(one);
    return all.filter((pattern) => !mentions(pattern, isOwn));
  });
  const reachOf = (pattern: Term): number => {
    return rows.flatMap((row, side) =>
      row.filter((one) => fits(one, pattern, states[side], indexing)),
    ).length;
  };
  return [...new Set(patterns)].sort((one, other) => reachOf(other) - reachOf(one));
}

/** The content of a single cell may depend on its index in several ways. */
function patternsOf({ atom, low, contentAt }: Stretch, { base, index }: Indexing): Term[] {
  if (contentAt === undefined) return [];

  const content = contentAt(plus(base, index));
  if (!isPointsTo(atom)) return [content];

  const own = minus(low, base);
  const solution = solve(normalise(equal(index, own)), (variable) => variable !== index);
  const selected = foldTerm<Term>(content, (term, operands) => {
    const isAtIndex = isOperation(term, "select") && operands[1] === own;
    return withOperands(term, isAtIndex ? [operands[0], index] : operands);
  });
  const counted = foldTerm<Term>(content, withOperands, new Map([[own, index]]));
  const shifted = content.sort === INT ? [plus(content, minus(index, own))] : [];
  return [
    ...(solution ? [substitute(content, new Map([solution]))] : []),
    selected,
    content,
    counted,
    ...shifted,
  ];
}

function fits(stretch: Stretch, pattern: Term, state: State, { base, index }: Indexing): boolean {
  const address = isPointsTo(stretch.atom) ? stretch.low : plus(base, index);
  const wanted = normalise(substitute(pattern, new Map([[index, minus(address, base)]])));
  const content = stretch.contentAt?.(address);
  return content !== undefined && state.areEqual(normalise(content), wanted);
}

function runsOf(row: Row, patterns: readonly Term[], state: State, indexing: Indexing): Run[] {
  const runs: Run[] = [];
  const isProper = ({ low, high }: Run | Stretch): boolean => {
    return state.facts.plainlyImply(atMost(low, high));
  };

  for (const stretch of row) {
    const pattern = patterns.find((one) => fits(stretch, one, state, indexing));
    const last = runs.at(-1);
    const continues = last && last.pattern === pattern && isProper(last) && isProper(stretch);
    if (continues) runs.pop();
    runs.push({ pattern, low: continues ? last.low : stretch.low, high: stretch.high });
  }
  return runs;
}

/** The runs, with an empty one for each further pattern of the others. `start` is where no runs lie. */
function embed(runs: readonly Run[], others: readonly Run[], start: Term): Run[] | undefined {
  const pending = [...runs];
  let reached = runs.at(0)?.low ?? start;

  const embedded = others.map(({ pattern }) => {
    const isNext = pending.length > 0 && pending[0].pattern === pattern;
    const run = isNext ? (pending.shift() as Run) : { pattern, low: reached, high: reached };
    reached = run.high;
    return run;
  });
  return pending.length === 0 ? embedded : undefined;
}
