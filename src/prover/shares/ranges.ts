/** A share of a range, and the range of the shares of its members. */
import { readHeaps } from "../../heap/reader.js";
import { isBlock, isIteration, openIteration } from "../../logic/blocks.js";
import { and, atMost, equal, implies, lessThan, not } from "../../logic/builders.js";
import type { Budget } from "../../logic/budget.js";
import { isPointsTo } from "../../logic/heap.js";
import { INT } from "../../logic/sorts.js";
import { newVariable, type Term } from "../../logic/terms.js";
import { FALSE, TRUE } from "../../logic/values.js";
import { isRefusal } from "../../logic/verdict.js";

/** Any one cell of an atom, over new variables. */
interface AnyCell {
  readonly indices: readonly Term[];
  readonly guard: Term;
  readonly address: Term;
}

function anyCellOf(atom: Term, budget: Budget): AnyCell | undefined {
  const [start, end] = atom.operands;
  if (isPointsTo(atom)) return { indices: [], guard: TRUE, address: start };

  if (isBlock(atom) && start.sort === INT) {
    const address = newVariable("i", INT);
    return {
      indices: [address],
      guard: and([atMost(start, address), lessThan(address, end)]),
      address,
    };
  }
  if (!isIteration(atom)) return undefined;

  const { variables: indices, guard, body } = openIteration(atom);
  const cases = readHeaps(body, budget);
  const atoms = isRefusal(cases) || cases.length !== 1 ? [] : cases[0].atoms;
  if (atoms.length !== 1 || !isPointsTo(atoms[0])) return undefined;
  return { indices, guard, address: atoms[0].operands[0] };
}

function meet(one: AnyCell, other: AnyCell): Term {
  return and([one.guard, other.guard, equal(one.address, other.address)]);
}

/** A condition under which a whole block or range has no address of another atom. */
export function addressesDiffer(first: Term, second: Term, budget: Budget): Term {
  if (isPointsTo(first) && isPointsTo(second)) return FALSE;

  const [one, other] = [first, second].map((atom) => anyCellOf(atom, budget));
  return one && other && one.address.sort === other.address.sort ? not(meet(one, other)) : FALSE;
}

/** A condition under which no two members of a whole range have one address. */
export function membersDiffer(range: Term, budget: Budget): Term {
  const [one, other] = [range, range].map((atom) => anyCellOf(atom, budget));
  if (one === undefined || other === undefined) return FALSE;
  return implies(
    meet(one, other),
    and(one.indices.map((index, at) => equal(index, other.indices[at]))),
  );
}
