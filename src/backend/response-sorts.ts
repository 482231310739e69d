/** Enough of the theories' signatures to give sorts to the terms in a backend's model. */
import { foreignName, type Solver } from "../logic/foreign.js";
import type { SExpression } from "../logic/s-expression.js";
import { BOOL, bitVectorSort, builtinSort, INT, REAL, type Sort, STRING } from "../logic/sorts.js";
import type { Term } from "../logic/terms.js";
import { tupleSort } from "../logic/tuples.js";

/** For an inner term of a theory that only the backend knows. Such a term is only ever printed. */
const UNDETERMINED = builtinSort("?");

const PREDICATE =
  /^(not|and|or|=>|xor|=|distinct|[<>]=?|is_int|bv[us][lg][te]|fp\.(is.*|eq|[lg].*))$/;
const INTEGER_VALUED = /^(div|mod|to_int|bv2nat|bv2int|(str|seq)\.len)$/;

/** The operands have the sort of the result. */
const HOMOGENEOUS =
  /^([-+*/]|abs|(str|seq)\.\+\+|set\.union|bag\.union_disjoint|bv(not|neg|and|x?or|add|sub|mul))$/;
const COMPARISON = /^(=|distinct|[<>]=?)$/;
const SINGLETON = /^(seq\.unit|set\.singleton|bag)$/;

const COMMON_SORT =
  /^(Bool|Int|Real|String|RegLan|RoundingMode|Array|Seq|BitVec|FloatingPoint|Set|Bag)$/;

/** A sort as a solver prints it. `declared` has those that it was told of, by their names there. */
export function readSort(
  expression: SExpression,
  declared: ReadonlyMap<string, Sort>,
  solver: Solver,
): Sort {
  const words = typeof expression === "string" ? [expression] : expression;
  const isIndexed = words[0] === "_";
  const [head, ...rest] = isIndexed ? words.slice(1) : words;
  const name = String(head);
  const operands = isIndexed ? [] : rest.map((operand) => readSort(operand, declared, solver));

  if (name === "RegEx" && operands[0] === STRING) return builtinSort("RegLan");
  if (name === "Tuple" || name === "UnitTuple") return tupleSort(operands);

  const own = COMMON_SORT.test(name) ? name : foreignName(solver, name);
  return declared.get(name) ?? builtinSort(own, operands, isIndexed ? rest.map(Number) : []);
}

/** The sort that the next operand should have, given those before it. */
export function operandSort(
  operator: string,
  earlier: readonly Term[],
  result: Sort | undefined,
): Sort | undefined {
  const position = earlier.length;

  if (operator === "ite") return position === 0 ? BOOL : (result ?? earlier.at(1)?.sort);
  if (HOMOGENEOUS.test(operator)) return result ?? earlier.at(0)?.sort;
  if (COMPARISON.test(operator)) return earlier.at(0)?.sort;
  if (SINGLETON.test(operator) && position === 0) return result?.operands[0];
  if (operator === "tuple") return result?.operands[position];
  if (operator === "insert") return position === 0 ? result?.operands[0] : result;
  if (operator === "const") return result?.operands.at(-1);
  if (operator === "store" && position === 0) return result;

  const isArrayAccess = operator === "store" || operator === "select";
  return isArrayAccess ? earlier.at(0)?.sort.operands[position - 1] : undefined;
}

export function resultSort(
  operator: string,
  indices: readonly string[],
  operands: readonly Term[],
  expected: Sort | undefined,
): Sort {
  if (expected !== undefined) return expected;
  if (PREDICATE.test(operator)) return BOOL;
  if (INTEGER_VALUED.test(operator)) return INT;
  if (operator === "to_real" || operator === "/") return REAL;
  if (operator === "extract") return bitVectorSort(Number(indices[0]) - Number(indices[1]) + 1);
  if (operator === "ite") return operands[1].sort;
  if (operator === "select") return operands[0].sort.operands.at(-1) ?? UNDETERMINED;
  return operator === "store" || HOMOGENEOUS.test(operator) ? operands[0].sort : UNDETERMINED;
}
