/**
 * An unfolding changes the integers of a call, so a statement about particular numbers is seldom
 * inductive. Here they become variables that keep their order, and perhaps their parity.
 */
import { type Sequent } from "../../evidence/proof/proof.js";
import { callsOf } from "../../heap/heap.js";
import { atMost, scale, sum } from "../../logic/builders.js";
import { isPredicateCall } from "../../logic/heap.js";
import { INT } from "../../logic/sorts.js";
import { isOperation, newVariable, type Term, withOperands } from "../../logic/terms.js";
import { integer, integerOf, ONE } from "../../logic/values.js";
import { affineOf } from "../../pure/arithmetic/affine.js";
import { unknownsOf } from "../../pure/arithmetic/linear.js";
import { normalise } from "../normal-form.js";
import { type Hint } from "../steps.js";

const MODULI = [1n, 2n];

interface Abstraction {
  readonly statement: Sequent;
  /** The values of the new variables that give the original statement. */
  readonly hints: readonly Hint[];
}

/** None unless the first premise has a numeral among its operands. */
export function withoutNumerals(statement: Sequent): Abstraction[] {
  const valuesIn = (call: Term): bigint[] => call.operands.flatMap((one) => integerOf(one) ?? []);
  if (valuesIn(statement.atoms[0]).length === 0) return [];

  const calls = [statement, ...statement.conclusion].flatMap(callsOf);
  const values = [...new Set(calls.flatMap(valuesIn))].sort((one, other) => Number(one - other));
  return MODULI.map((modulus) => abstractModulo(statement, values, modulus));
}

/** A lower bound such as 1000 ≤ n becomes 1 ≤ n, which is often all that matters of it. */
export function loosen(fact: Term): Term {
  if (!isOperation(fact, "<=") || integerOf(fact.operands[0]) !== 0n) return fact;

  const form = affineOf(fact.operands[1]);
  const [atom, another] = unknownsOf(form);
  const isLowerBound = another === undefined && form.get(atom) === 1n;
  return isLowerBound && (form.get(ONE) ?? 0n) < -1n ? normalise(atMost(ONE, atom)) : fact;
}

/** Each of the ascending values becomes `modulus * variable + remainder`. */
function abstractModulo(
  statement: Sequent,
  values: readonly bigint[],
  modulus: bigint,
): Abstraction {
  const variables = values.map(() => newVariable("number", INT));
  const terms = values.map((value, at) =>
    sum([scale(modulus, variables[at]), integer(value % modulus)]),
  );
  const order = terms.slice(1).map((term, at) => atMost(terms[at], term));

  const replacements = new Map<bigint | undefined, Term>(
    values.map((value, at) => [value, terms[at]]),
  );
  const abstract = (atom: Term): Term => {
    if (!isPredicateCall(atom)) return atom;
    return withOperands(
      atom,
      atom.operands.map((one) => replacements.get(integerOf(one)) ?? one),
    );
  };

  return {
    statement: {
      ...statement,
      variables: [...statement.variables, ...variables],
      pure: [...statement.pure, ...order],
      atoms: statement.atoms.map(abstract),
      conclusion: statement.conclusion.map((heap) => ({
        ...heap,
        atoms: heap.atoms.map(abstract),
      })),
    },
    hints: variables.map((variable, at) => [variable, integer(values[at] / modulus)]),
  };
}
