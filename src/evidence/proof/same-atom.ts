/** When one atom may stand for another. */
import { instanceOf, isIteration, openIteration } from "../../logic/blocks.js";
import { equal } from "../../logic/builders.js";
import { entryOf } from "../../logic/containers.js";
import { Feature, hasFeature } from "../../logic/features.js";
import { instantiate, openBinder } from "../../logic/substitution.js";
import { isConstruction, isSpatial, type Term, withOperands } from "../../logic/terms.js";
import { Refusal } from "./proof.js";
import { isAtom } from "./leaves.js";
import { isSameFraction } from "../../logic/fractions.js";
import { fractionOf, isScaled, unscaled } from "../../logic/shares.js";
import { TRUE } from "../../logic/values.js";

export function sameAtom(first: Term, second: Term): Term[] {
  if (isScaled(first) || isScaled(second)) {
    const [one, other] = [first, second].map(unscaled);
    const rest = one === TRUE && other === TRUE ? [] : sameAtom(one, other);
    return [isSameFraction(fractionOf(first), fractionOf(second)), ...rest];
  }

  const equalities = isSpatial(first) ? differences(first, second) : undefined;
  if (equalities === undefined) throw new Refusal("two atoms do not match");
  return equalities;
}

/**
 * The equalities under which two formulas are the same, or `undefined` if their spatial parts differ.
 * Bound variables are opened alike. No fact mentions the new ones, so what follows holds for all values.
 */
export function differences(first: Term, second: Term): Term[] | undefined {
  const equalities: Term[] = [];
  const compared = new Map<Term, Set<Term>>();
  const pending = [[first, second]];
  const isOpaque = !isAtom(first);

  for (const [one, other] of pending) {
    if (one === other || compared.get(one)?.has(other)) continue;
    entryOf(compared, one, () => new Set()).add(other);

    // Records are compared field by field, and the decider is spared quantifiers where it can be.
    const isPure = !isSpatial(one) && !isSpatial(other);
    const isOpened = isConstruction(one) || (isOpaque && hasFeature(one, Feature.quantifier));
    const operands = !isPure || isOpened ? pairedOperands(one, other) : undefined;

    if (operands !== undefined) for (const pair of operands) pending.push(pair);
    else if (isPure && one.sort === other.sort) equalities.push(equal(one, other));
    else return undefined;
  }
  return equalities;
}

function pairedOperands(one: Term, other: Term): Term[][] | undefined {
  if (isIteration(one) && isIteration(other)) {
    const { variables, guard, body } = openIteration(one);
    if (!haveSameSorts(variables, openIteration(other).variables)) return undefined;

    const theirs = instanceOf(other, variables);
    return [
      [guard, theirs.guard],
      [body, theirs.body],
    ];
  }

  if (one.kind === "binder") {
    if (other.kind !== "binder" || one.binder !== other.binder) return undefined;
    if (!haveSameSorts(one.variables, other.variables)) return undefined;

    const { variables, body } = openBinder(one);
    return [
      [body, instantiate({ parameters: other.variables, body: other.operands[0] }, variables)],
    ];
  }

  const haveOneHead =
    haveSameSorts(one.operands, other.operands) && withOperands(one, other.operands) === other;
  return haveOneHead ? one.operands.map((term, at) => [term, other.operands[at]]) : undefined;
}

export function haveSameSorts(first: readonly Term[], second: readonly Term[]): boolean {
  return first.length === second.length && first.every(({ sort }, at) => sort === second[at].sort);
}
