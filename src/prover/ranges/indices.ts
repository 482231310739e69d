/** Guesses about the index of a range. Whoever uses one also proves that it fits. */
import { isAtMost } from "../../logic/blocks.js";
import { INT } from "../../logic/sorts.js";
import { isOperation, operation, type Term, type Variable } from "../../logic/terms.js";
import { conjuncts } from "../../logic/traversal.js";
import { bitVector, integer } from "../../logic/values.js";
import { affineOf } from "../../pure/arithmetic/affine.js";
import { absolute, type Linear, scaled } from "../../pure/arithmetic/linear.js";
import { coefficientOf, subtract, unknownsOf, without } from "../../pure/arithmetic/linear.js";
import { normalise, rewrite } from "../normal-form.js";
import { integerSum } from "../sums.js";
import { mentions } from "../variables.js";

export function dependsOn(term: Term, index: Variable): boolean {
  return mentions(term, (variable) => variable === index);
}

export function at(term: Term, index: Variable, value: Term): Term {
  return rewrite(term, new Map([[index, normalise(value)]]));
}

/** Exact if the divisor divides every factor, and else rounded. */
export function quotient(form: Linear, divisor: bigint): Term {
  if ([...form.values()].every((factor) => factor % divisor === 0n)) {
    return integerSum(form, divisor);
  }
  const dividend = integerSum(scaled(divisor < 0n ? -1n : 1n, form));
  return operation("div", [dividend, integer(absolute(divisor))], INT);
}

/** The index at which a term has this value, if there is any. */
export function indexAt(term: Term, index: Variable, value: Term): Term | undefined {
  if (term.sort !== value.sort) return undefined;
  if (term === index) return value;

  if (term.sort === INT) {
    const form = affineOf(term);
    const varying = unknownsOf(form).filter((part) => dependsOn(part, index));
    if (varying.length !== 1) return undefined;

    const [part] = varying;
    const rest = subtract(affineOf(value), without(form, part));
    if (part !== term) return indexAt(part, index, quotient(rest, coefficientOf(form, part)));
  }

  const position = term.operands.findIndex((operand) => dependsOn(operand, index));
  const inner = position < 0 ? undefined : operandAt(term, position, value);
  return inner && !dependsOn(inner, index)
    ? indexAt(term.operands[position], index, inner)
    : undefined;
}

/** What one operand has to be, so that the term has the value. */
function operandAt(term: Term, position: number, value: Term): Term | undefined {
  const others = term.operands.filter((_, other) => other !== position);
  const rest = [...value.operands];
  const hasOthers = others.every((other) => {
    return rest.includes(other) && rest.splice(rest.indexOf(other), 1).length === 1;
  });
  if (headOf(term) === headOf(value) && hasOthers && rest.length === 1) return rest[0];

  const undo = (operator: string): Term =>
    others.reduce((result, other) => operation(operator, [result, other], term.sort), value);
  if (isOperation(term, "bvadd")) return undo("bvsub");
  if (isOperation(term, "bvmul")) return undo("bvudiv");
  if (isOperation(term, "bvshl") && position === 0) return undo("bvlshr");
  if (!isOperation(term, "bvsub")) return undefined;
  return position === 0 ? undo("bvadd") : operation("bvsub", [others[0], value], term.sort);
}

function headOf(term: Term): unknown {
  if (term.kind === "operation") return term.operator;
  return term.kind === "call" ? term.symbol : term;
}

/** The indices at which a guard in normal form may start, as seen from the lowest address. */
export function firstIndices(guard: Term, index: Variable, address: Term): Term[] {
  if (index.sort !== INT) return firstWords(guard, index);

  const isFalling = address.sort === INT && coefficientOf(affineOf(address), index) < 0n;
  return conjuncts([guard]).flatMap((bound) => {
    if (!isOperation(bound, "<=") || bound.operands[1].sort !== INT) return [];

    const factor = coefficientOf(affineOf(bound.operands[1]), index);
    const isStart = isFalling ? factor < 0n : factor > 0n;
    return isStart ? (indexAt(bound.operands[1], index, bound.operands[0]) ?? []) : [];
  });
}

/** The same at the other end. Only integers have one. */
export function lastIndices(guard: Term, index: Variable, address: Term): Term[] {
  if (index.sort !== INT || address.sort !== INT) return [];
  return firstIndices(guard, index, operation("-", [address], INT));
}

function firstWords(guard: Term, index: Variable): Term[] {
  if (index.sort.symbol.name !== "BitVec") return [];

  const bounds = conjuncts([guard]).flatMap((bound) => {
    const others = bound.operands.filter((operand) => operand !== index);
    if (others.length !== 1 || others[0].sort !== index.sort) return [];

    const isLower =
      bound === isAtMost(others[0], index) ||
      (isOperation(bound, "bvuge") && bound.operands[0] === index);
    return isLower && !dependsOn(others[0], index) ? others : [];
  });
  return bounds.length > 0 ? bounds : [bitVector(0n, Number(index.sort.indices[0]))];
}
