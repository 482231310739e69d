/** The heap-free formulas that say when rules combine to a symbolic heap. */
import {
  and,
  atMost,
  equal,
  implies,
  ite,
  lessThan,
  not,
  notEqual,
  or,
  sum,
} from "../../logic/builders.js";
import { pairsOf } from "../../logic/containers.js";
import { type Heap, isPointsTo, isPredicateCall } from "../../logic/heap.js";
import type { Claim, ModelRule } from "../../logic/rule-model.js";
import { BOOL, INT } from "../../logic/sorts.js";
import { pairUp, substituter } from "../../logic/substitution.js";
import {
  isOperation,
  isSpatial,
  nil,
  type Term,
  type Variable,
  withOperands,
} from "../../logic/terms.js";
import { foldTerm } from "../../logic/traversal.js";
import { FALSE, integer, TRUE, ZERO } from "../../logic/values.js";
import { isAtom } from "../proof/leaves.js";
import { Refusal } from "../proof/proof.js";

/** What a rule says at some values of its variables. */
export interface Instance extends Pick<ModelRule, "guard" | "claims" | "size" | "rank"> {
  readonly rule: ModelRule;
  readonly operands: readonly Term[];
}

export function instanceOf(rule: ModelRule, values: readonly Term[]): Instance {
  const { variables, guard, call, claims, size, rank } = rule;
  const conditions = [guard, ...claims.map(({ condition }) => condition)];
  const terms = [...conditions, ...call.operands, ...claims.map(({ address }) => address), ...rank];
  const isSize = size === undefined || (size.sort === INT && !isSpatial(size));
  if (conditions.some(({ sort }) => sort !== BOOL) || terms.some(isSpatial) || !isSize) {
    throw new Refusal("a rule has a term of the wrong kind");
  }

  const replace = substituter(bind(variables, values));
  return {
    rule,
    guard: replace(guard),
    operands: call.operands.map(replace),
    claims: claims.map(({ address, condition }) => {
      return { address: replace(address), condition: replace(condition) };
    }),
    size: size && replace(size),
    rank: rank.map(replace),
  };
}

export function bind(variables: readonly Variable[], values: readonly Term[]): Map<Variable, Term> {
  const binding = pairUp(variables, values);
  const fits = (value: Term, index: number): boolean =>
    value.sort === variables[index].sort && !isSpatial(value);

  if (binding.size === variables.length && binding.size === values.length && values.every(fits)) {
    return binding;
  }
  throw new Refusal("values do not fit their variables");
}

/**
 * Where the condition holds, the cells and a heap for each instance make up a model of the heap, and
 * only the claims are not fresh. An atom `true` takes no cell.
 */
export function assembly(
  { pure, atoms }: Pick<Heap, "pure" | "atoms">,
  instances: readonly Instance[],
): { condition: Term; claims: Claim[]; size?: Term } {
  const calls = atoms.filter(isPredicateCall);
  const isMatched =
    calls.length === instances.length &&
    calls.every(({ symbol }, index) => symbol === instances[index].rule.call.symbol);
  if (!areSymbolic(atoms) || !isMatched) return { condition: FALSE, claims: [] };

  const addresses = addressesOf(atoms);
  const parts = [
    ...addresses.map((address) => [{ address, condition: TRUE }]),
    ...instances.map(({ claims }) => claims),
  ];

  const condition = and([
    ...calls.flatMap(({ operands }, call) => {
      return operands.map((operand, index) => equal(operand, instances[call].operands[index]));
    }),
    ...pure,
    ...instances.map(({ guard }) => guard),
    ...addresses.map((address) => notEqual(address, nil(address.sort))),
    ...[...pairsOf(parts.filter(({ length }) => length > 0))].flatMap(([first, second]) => {
      return first.map((claim) => not(and([claim.condition, isClaimed(claim.address, second)])));
    }),
  ]);

  const sizes = instances.flatMap(({ size }) => size ?? []);
  const size = sizes.length < calls.length ? undefined : sum([...sizes, integer(addresses.length)]);
  return { condition, claims: parts.flat(), size };
}

export function areSymbolic(atoms: readonly Term[]): boolean {
  return atoms.every((atom) => atom === TRUE || isAtom(atom));
}

export function addressesOf(atoms: readonly Term[]): Term[] {
  return atoms.filter(isPointsTo).map(({ operands }) => operands[0]);
}

/** Two terms of different sorts need no formula to differ. */
export function disequalities(pairs: Iterable<readonly Term[]>): Term[] {
  return [...pairs].flatMap(([one, other]) =>
    one.sort === other.sort ? notEqual(one, other) : [],
  );
}

/** The claim is void, or is one of the others, or is of a fresh address. */
export function isAmong(claim: Claim, others: readonly Claim[], fresh: readonly Term[]): Term {
  const allowed = [...others, ...fresh.map((address) => ({ address, condition: TRUE }))];
  return implies(claim.condition, isClaimed(claim.address, allowed));
}

function isClaimed(address: Term, claims: readonly Claim[]): Term {
  const ofSort = claims.filter((claim) => claim.address.sort === address.sort);
  return or(ofSort.map((claim) => and([claim.condition, equal(claim.address, address)])));
}

/** The same formula with no `ite` on a side of an equation, which spares it a backend. */
export function withoutChoices(formula: Term): Term {
  return foldTerm(formula, (term, operands: Term[]) => {
    const isChoosing = operands.some((side) => isOperation(side, "ite") && side.sort !== BOOL);
    if (isChoosing && isOperation(term, "=")) return equalByCases(operands[0], operands[1]);
    if (!isChoosing || !isOperation(term, "distinct")) return withOperands(term, operands);

    return and([...pairsOf(operands)].map(([one, other]) => not(equalByCases(one, other))));
  });
}

function equalByCases(one: Term, other: Term): Term {
  if (one === other) return TRUE;
  if (!isOperation(one, "ite")) {
    return isOperation(other, "ite") ? equalByCases(other, one) : equal(one, other);
  }

  const [condition, whenTrue, whenFalse] = one.operands;
  return ite(condition, equalByCases(whenTrue, other), equalByCases(whenFalse, other));
}

/** The lexicographic order. It is well founded, since false is below true and no integer falls below 0. */
export function isBelow(lower: readonly Term[], upper: readonly Term[]): Term {
  if (lower.length !== upper.length) return FALSE;

  return lower.reduceRight((isBelowLater, low, index) => {
    const high = upper[index];
    if (low.sort !== high.sort || (low.sort !== BOOL && low.sort !== INT)) return FALSE;

    const falls = low.sort === BOOL ? [not(low), high] : [atMost(ZERO, low), lessThan(low, high)];
    return or([and(falls), and([equal(low, high), isBelowLater])]);
  }, FALSE as Term);
}
