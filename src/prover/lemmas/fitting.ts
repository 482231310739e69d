/**
 * Finds the linear relations that hold in every sample. The values are symbolic sums, of integers,
 * bags or sets, so a relation has to hold summand by summand, and a few samples say a lot.
 */
import { perPredicate } from "../../heap/definitions.js";
import { equal } from "../../logic/builders.js";
import { isPointsTo, isPredicateCall } from "../../logic/heap.js";
import { INT, type Sort } from "../../logic/sorts.js";
import { instantiate, pairUp, substitute } from "../../logic/substitution.js";
import { call, newVariable, type Term, type Variable } from "../../logic/terms.js";
import { integer, ONE } from "../../logic/values.js";
import { atomic, combine, type Linear } from "../../pure/arithmetic/linear.js";
import { accepts, evaluate, isListSort } from "../contents.js";
import { normalise } from "../normal-form.js";
import { parametersOf } from "../predicates.js";
import { concatenation, isSequenceSort, lengthOf } from "../sequences.js";
import { type Setting } from "../setting.js";
import { isAdditive, sumOf, termOfSum } from "../sums.js";
import { samplesOf } from "./samples.js";

/** A combination of variables, and its value in each sample. */
interface Column {
  readonly expression: Linear;
  readonly values: readonly Linear[];
}

interface Relation {
  /** The last variable that it mentions. */
  readonly variable: Variable;
  /** The variable in terms of earlier ones, where that can be written. */
  readonly value?: Term;
  readonly equation: Term;
}

/** Each row has a value for each variable. */
export function fitRelations(
  variables: readonly Variable[],
  rows: readonly (readonly Term[])[],
): Relation[] {
  const unit = { expression: atomic(ONE), values: rows.map(() => atomic(ONE)) };
  const bases = new Map<Sort, Column[]>([[INT, [unit]]]);

  return variables.flatMap((variable, position) => {
    if (!isAdditive(variable.sort)) return [];

    const basis = bases.get(variable.sort) ?? [];
    const own = { expression: atomic(variable), values: rows.map((row) => sumOf(row[position])) };
    const column = basis.reduce(eliminate, own);
    if (column.values.every((value) => value.size === 0))
      return relationOf(variable, column.expression);

    bases.set(variable.sort, [...basis, column]);
    return [];
  });
}

/** Cancels the first entry of the pivot in the column. */
function eliminate(column: Column, pivot: Column): Column {
  const row = pivot.values.findIndex((value) => value.size > 0);
  const [[atom, lead]] = pivot.values[row];
  const entry = column.values[row].get(atom) ?? 0n;
  if (entry === 0n) return column;

  const [ours, theirs] = entry % lead === 0n ? [1n, -entry / lead] : [lead, -entry];
  const mix = (one: Linear, other: Linear): Linear =>
    combine([
      [ours, one],
      [theirs, other],
    ]);
  return {
    expression: mix(column.expression, pivot.expression),
    values: column.values.map((value, index) => mix(value, pivot.values[index])),
  };
}

function relationOf(variable: Variable, zero: Linear): Relation[] {
  const lead = zero.get(variable) ?? 1n;
  const side = (sign: bigint): Term | undefined => {
    const summands = [...zero].filter(([, factor]) => factor * sign > 0n);
    return termOfSum(combine([[sign, new Map(summands)]]), variable.sort);
  };
  const [left, right] = [side(1n), side(-1n)];
  if (left === undefined || right === undefined) return [];

  const others = [...zero].filter(([atom]) => atom !== variable);
  const isDivisible = others.every(([, factor]) => factor % lead === 0n);
  const quotient = new Map(others.map(([atom, factor]) => [atom, -factor / lead]));
  const value = isDivisible ? termOfSum(quotient, variable.sort) : undefined;
  return [{ variable, value, equation: equal(left, right) }];
}

/**
 * For lists, which do not commute: a concatenation, a length, or one of the problem's functions of
 * earlier variables, that has the value of the variable at this position in every row.
 */
export function fitApplication(
  position: number,
  variables: readonly Variable[],
  rows: readonly (readonly Term[])[],
  setting: Setting,
): Term | undefined {
  const lists = variables.slice(0, position).filter(({ sort }) => isListSort(sort));
  const pairs = lists.flatMap((one) =>
    lists.flatMap((other) => (one === other ? [] : [[one, other]])),
  );

  const candidates = [...lists.map((one) => [one]), ...pairs].flatMap((operands) => {
    const [first, second] = operands;
    if (!isSequenceSort(first.sort))
      return setting.functions.flatMap((one) =>
        accepts(one, operands) ? call(one, operands) : [],
      );

    if (second === undefined) return lengthOf(first);
    return second.sort === first.sort ? concatenation(operands, first.sort) : [];
  });

  return candidates.find((candidate) => {
    if (candidate.sort !== variables[position].sort) return false;
    return rows.every(
      (row) => evaluate(substitute(candidate, pairUp(variables, row))) === row[position],
    );
  });
}

const sizeInParameters = perPredicate((predicate, setting: Setting): Term | undefined => {
  const parameters = parametersOf(predicate);
  if (!parameters.some(({ sort }) => sort === INT)) return undefined;

  const samples = samplesOf(predicate, () => false, setting);
  if (samples.length === 0) return undefined;

  const size = newVariable("size", INT);
  const rows = samples.map(({ operands, cellCount }) => [...operands, integer(cellCount)]);
  return fitRelations([...parameters, size], rows).find((one) => one.variable === size)?.value;
});

/** A guess at the number of cells of an atom, from its operands. It only steers the search. */
export function sizeOf(atom: Term, setting: Setting): Term | undefined {
  if (!isPredicateCall(atom)) return isPointsTo(atom) ? ONE : undefined;

  const body = sizeInParameters(atom.symbol, setting);
  return (
    body && normalise(instantiate({ parameters: parametersOf(atom.symbol), body }, atom.operands))
  );
}
