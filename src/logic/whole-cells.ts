/** When a formula means the same with shares as without. See docs/overlaid.md. */
import { reachableDefinitions } from "./call-graph.js";
import { Feature, hasFeature } from "./features.js";
import { definitionOf, type FunctionSymbol } from "./symbols.js";
import { isSpatial, type Operation, type Term } from "./terms.js";
import { foldTerm } from "./traversal.js";
import { FALSE } from "./values.js";

/** Each grade includes those below it. */
export const Wholeness = {
  none: 0,
  /** On a heap of whole cells, it holds with shares if and only if it holds without. */
  agreeing: 1,
  /** Where it holds, it still does once each cell that is not whole is made whole or is dropped. */
  rounding: 2,
  /** It holds on heaps of whole cells alone. */
  whole: 3,
} as const;

const { none, agreeing, rounding, whole } = Wholeness;

const grades = new WeakMap<Term | FunctionSymbol, number>();

export function wholenessOf(formula: Term): number {
  const known = grades.get(formula);
  if (known !== undefined) return known;

  gradeDefinitions(formula);
  const grade = gradeOf(formula);
  grades.set(formula, grade);
  return grade;
}

/** A least fixed point starts from `false` and is a union, so it has any grade that its body keeps. */
function gradeDefinitions(formula: Term): void {
  const symbols = [...reachableDefinitions([formula])].filter((symbol) => {
    return symbol.kind === "predicate" && !grades.has(symbol);
  });
  for (const symbol of symbols) grades.set(symbol, whole);

  for (let hasFallen = true; hasFallen;) {
    hasFallen = false;
    for (const symbol of symbols) {
      const grade = gradeOf(definitionOf(symbol).body);
      if (grade >= grades.get(symbol)!) continue;

      grades.set(symbol, grade);
      hasFallen = true;
    }
  }
}

function gradeOf(formula: Term): number {
  return foldTerm<number>(formula, combine, new Map(), (term) => {
    if (isSpatial(term)) return undefined;
    return term === FALSE ? whole : rounding;
  });
}

function combine(term: Term, operands: readonly number[]): number {
  if (term.kind === "binder") return operands[0];
  if (term.kind === "operation") return gradeOfOperation(term, operands);

  const readsHeap = term.operands.some(isSpatial);
  if (term.kind !== "call" || readsHeap || hasFeature(term, Feature.abstract)) return none;
  return grades.get(term.symbol) ?? none;
}

function gradeOfOperation(term: Operation, operands: readonly number[]): number {
  const least = operands.reduce((one, other) => Math.min(one, other), whole);
  const [first, second, third] = operands;
  const isFirstPure = term.operands.length > 0 && !isSpatial(term.operands[0]);

  switch (term.operator) {
    case "emp":
    case "pto":
    case "blk":
      return term.operands.some(isSpatial) ? none : whole;
    case "and":
      return least >= agreeing && operands.includes(whole) ? whole : least;
    case "or":
      return least;
    case "sep":
    case "wsep": {
      // What whole parts leave of a whole heap is whole.
      const leavesOnePart = operands.filter((grade) => grade < whole).length <= 1;
      return least >= rounding || leavesOnePart ? least : none;
    }
    case "sep.each":
      return second >= rounding ? second : none;
    case "index":
      return isFirstPure && second === whole ? whole : Math.min(least, agreeing);
    case "wand":
      return first === whole ? Math.min(second, agreeing) : none;
    case "share":
      return none;
    case "=>":
      return Math.min(least, isFirstPure ? rounding : agreeing);
    case "ite":
      return isFirstPure ? Math.min(second, third) : Math.min(least, agreeing);
    default:
      return Math.min(least, agreeing);
  }
}
