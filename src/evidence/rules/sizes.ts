/** What must hold of the constants and of the number of cells if a symbolic heap holds. */
import { and, atMost, equal, exists, not, notEqual, sum } from "../../logic/builders.js";
import { pairsOf } from "../../logic/containers.js";
import { type Heap, isPredicateCall } from "../../logic/heap.js";
import type { SizeInvariant } from "../../logic/rule-model.js";
import { BOOL, INT } from "../../logic/sorts.js";
import { freshCopies, substitute } from "../../logic/substitution.js";
import { definitionOf } from "../../logic/symbols.js";
import { isSpatial, newVariable, nil, type Term } from "../../logic/terms.js";
import { integer, TRUE, ZERO } from "../../logic/values.js";
import { Refusal } from "../proof/proof.js";
import { openHeap, type Reader } from "../proof/reading.js";
import { addressesOf, areSymbolic, bind, disequalities } from "./conditions.js";

/** The heap implies this formula, if it has this many cells and the invariants hold. */
export function consequenceOf(heap: Heap, size: Term, invariants: readonly SizeInvariant[]): Term {
  const { existentials, pure, atoms } = heap;
  if (!areSymbolic(atoms)) throw new Refusal("a denied formula is not a symbolic heap");

  const addresses = addressesOf(atoms);
  const calls = atoms.filter(isPredicateCall);
  const sizes = calls.map(() => newVariable("size", INT));
  const total = sum([...sizes, integer(addresses.length)]);

  const facts = [
    atoms.includes(TRUE) ? atMost(total, size) : equal(size, total),
    ...pure,
    ...addresses.map((address) => notEqual(address, nil(address.sort))),
    ...disequalities(pairsOf(addresses)),
    ...sizes.map((own) => atMost(ZERO, own)),
    ...calls.flatMap(({ symbol, operands }, index) => {
      const own = invariants.filter(({ predicate }) => predicate === symbol);
      return own.map((invariant) => invariantAt(invariant, [...operands, sizes[index]]));
    }),
  ];
  return exists([...existentials, ...sizes], and(facts));
}

/** For each case of the predicate, formulas that have a model if it does not keep the invariant. */
export function failuresOf(
  invariant: SizeInvariant,
  invariants: readonly SizeInvariant[],
  reader: Reader,
): Term[][] {
  const { predicate } = invariant;
  if (predicate.kind !== "predicate") throw new Refusal("an invariant is of no predicate");

  const { parameters } = definitionOf(predicate);
  const [operands, size] = [freshCopies(parameters), newVariable("size", INT)];
  const denial = not(invariantAt(invariant, [...operands, size]));

  return reader.rulesOf(predicate).map((heap) => {
    return [consequenceOf(openHeap(heap, parameters, operands), size, invariants), denial];
  });
}

function invariantAt({ variables, formula }: SizeInvariant, values: readonly Term[]): Term {
  if (formula.sort !== BOOL || isSpatial(formula)) throw new Refusal("an invariant is not pure");
  return substitute(formula, bind(variables, values));
}
