/**
 * Small formulas over locations and linear sums of integer constants, in negation normal form. The
 * same facts come back in question after question, so each term is read once.
 */
import { pairsOf } from "../../logic/containers.js";
import { hasAmpleValues } from "../../logic/fresh-values.js";
import { INT } from "../../logic/sorts.js";
import { TermCache } from "../../logic/term-cache.js";
import { isOperation, type Operation, type Term } from "../../logic/terms.js";
import { TRUE, ONE } from "../../logic/values.js";
import { affineOf } from "./affine.js";
import { complement, type Linear, scaled, shifted, subtract } from "./linear.js";
import { TOO_HARD } from "./effort.js";

export type Constraint = Junction | Alias | Bound;

export interface Junction {
  readonly kind: "all" | "any";
  /** As a tree, which is how it is evaluated. */
  readonly size: number;
  /** How deeply junctions nest in it. */
  readonly height: number;
  readonly parts: readonly Constraint[];
}

interface Alias {
  readonly kind: "same" | "different";
  readonly size: number;
  readonly left: Term;
  readonly right: Term;
}

/** `sum ≥ 0`. Its unknowns are the identifiers of constants. */
interface Bound {
  readonly kind: "bound";
  readonly size: number;
  readonly sum: Linear<number>;
}

const MOST_HEIGHT = 64;
const MOST_SIZE = 2000;
const MOST_DISTINCT = 24;

const asserted = new TermCache<Constraint | null>();
const denied = new TermCache<Constraint | null>();

/** The formula or its negation. `null` if it is too large, or says anything else. */
export function constraintOf(formula: Term, isTrue = true): Constraint | null {
  try {
    return readOnce(formula, isTrue, 0);
  } catch (error) {
    if (error === TOO_HARD) return null;
    throw error;
  }
}

/**
 * What is kept must not depend on where the formula was met, or on what else is still kept. So a
 * descent that goes too deep keeps nothing, and `junction` refuses the same formulas by their height.
 */
function readOnce(formula: Term, isTrue: boolean, depth: number): Constraint | null {
  for (; isOperation(formula, "not"); formula = formula.operands[0]) isTrue = !isTrue;
  if (depth > MOST_HEIGHT) throw TOO_HARD;

  const known = isTrue ? asserted : denied;
  let constraint = known.get(formula);
  if (constraint === undefined) known.set(formula, (constraint = read(formula, isTrue, depth + 1)));
  return constraint;
}

function read(formula: Term, isTrue: boolean, depth: number): Constraint | null {
  if (formula.kind === "literal") return junction((formula === TRUE) === isTrue, []);
  if (formula.kind !== "operation") return null;

  const { operator, operands } = formula;
  switch (operator) {
    case "and":
    case "or":
      return junction(
        (operator === "and") === isTrue,
        operands.map((operand) => readOnce(operand, isTrue, depth)),
      );
    case "=>":
      return junction(!isTrue, [
        readOnce(operands[0], !isTrue, depth),
        readOnce(operands[1], isTrue, depth),
      ]);
    case "=":
      return equation(operands[0], operands[1], isTrue);
    case "distinct":
      return operands.length > MOST_DISTINCT ? null : allDifferent(operands, isTrue);
    case "<":
    case "<=":
      return order(formula, isTrue);
    default:
      return null;
  }
}

function junction(needsAll: boolean, parts: readonly (Constraint | null)[]): Constraint | null {
  let size = 1;
  let height = 1;

  for (let index = 0; index < parts.length; index++) {
    const part = parts[index];
    if (part === null) return null;

    size += part.size;
    if ("height" in part) height = Math.max(height, part.height + 1);
  }
  if (size > MOST_SIZE || height > MOST_HEIGHT) return null;
  return { kind: needsAll ? "all" : "any", size, height, parts: parts as readonly Constraint[] };
}

function allDifferent(terms: readonly Term[], isTrue: boolean): Constraint | null {
  const pairs = [...pairsOf(terms)].map((pair) => equation(pair[0], pair[1], !isTrue));
  return junction(isTrue, pairs);
}

function equation(left: Term, right: Term, isTrue: boolean): Constraint | null {
  if (left.sort !== INT) {
    const areNames = left.kind === "variable" && right.kind === "variable";
    if (!areNames || !hasAmpleValues(left.sort)) return null;
    return { kind: isTrue ? "same" : "different", size: 1, left, right };
  }

  const gap = gapBetween(left, right);
  return gap && junction(isTrue, [bound(gap, isTrue), bound(scaled(-1n, gap), isTrue)]);
}

function order({ operator, operands }: Operation, isTrue: boolean): Constraint | null {
  const gap = operands[0].sort === INT ? gapBetween(operands[0], operands[1]) : null;
  return gap && bound(operator === "<" ? shifted(gap, -1n) : gap, isTrue);
}

function bound(sum: Linear<number>, isTrue: boolean): Bound {
  return { kind: "bound", size: 1, sum: isTrue ? sum : complement(sum) };
}

/** high − low. */
function gapBetween(low: Term, high: Term): Linear<number> | null {
  const subtrahend = sumOf(low);
  const minuend = sumOf(high);
  return minuend && subtrahend && subtract(minuend, subtrahend);
}

function sumOf(term: Term): Linear<number> | null {
  const form = affineOf(term);
  const byIdentifier = new Map<number | Term, bigint>();
  form.forEach((factor, atom) => {
    if (atom === ONE) byIdentifier.set(ONE, factor);
    else if (atom.kind === "variable") byIdentifier.set(atom.id, factor);
  });
  return byIdentifier.size === form.size ? byIdentifier : null;
}
