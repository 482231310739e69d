/** A right side with borrows, as cases that each take some atoms and borrow others. */
import { readHeaps } from "../heap/reader.js";
import { hasBorrow, isBorrow } from "../logic/borrows.js";
import type { Budget } from "../logic/budget.js";
import { and, EMP, exists, type Join, or, sep } from "../logic/builders.js";
import type { Heap } from "../logic/heap.js";
import type { Term } from "../logic/terms.js";
import { TRUE } from "../logic/values.js";
import { GiveUp, isRefusal } from "../logic/verdict.js";

/** Its atoms are those that it takes. */
export interface BorrowingCase extends Heap {
  /** The R of each `(borrow R)`, once. */
  readonly borrowed: readonly Term[];
}

export function borrowingCases(right: Term, budget: Budget): BorrowingCase[] {
  const heaps = readHeaps(right, budget, { keepsCases: (formula) => !hasBorrow(formula) });
  if (isRefusal(heaps)) throw new GiveUp(heaps.reason);

  return heaps.map((heap) => ({
    ...heap,
    atoms: heap.atoms.filter((atom) => !isBorrow(atom)),
    borrowed: [...new Set(heap.atoms.filter(isBorrow).map(({ operands }) => operands[0]))],
  }));
}

/** A right side without borrows, which takes a formula in place of those of each case. */
export function taking(
  cases: readonly BorrowingCase[],
  instead: (borrowed: readonly Term[]) => Term,
  join: Join = sep,
): Term {
  return or(
    cases.map(({ existentials, pure, atoms, borrowed }) => {
      return exists(existentials, and([...pure, join([sep(atoms), instead(borrowed)])]));
    }),
  );
}

/** The right sides that take the first borrow of each case, the second, and so on. A has them all. */
export function takingEach(cases: readonly BorrowingCase[], join: Join = sep): Term[] {
  const length = Math.max(1, ...cases.map(({ borrowed }) => borrowed.length));
  return Array.from({ length }, (_, position) => {
    return taking(cases, (borrowed) => borrowed[position] ?? EMP, join);
  });
}

/** What a heap has to contain: beside what is taken, one part that holds all that is borrowed. */
export function takingAll(cases: readonly BorrowingCase[], join: Join = sep): Term {
  return taking(cases, (borrowed) => and(borrowed.map((part) => join([part, TRUE]))), join);
}
