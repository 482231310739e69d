/** What flat collection terms contain in a model. */
import type { Budget } from "../../logic/budget.js";
import { type Model, valueOfConstant } from "../../logic/model.js";
import { isSetSort, type Sort } from "../../logic/sorts.js";
import type { Term } from "../../logic/terms.js";
import { foldTerm } from "../../logic/traversal.js";
import { bagValue, countsOf, integerOf, membersOf, setValue, TRUE } from "../../logic/values.js";
import { isLeaf, multiplicityOf, type Combinator, combinatorOf } from "./vocabulary.js";

/** All counts are positive. */
export type Counts = ReadonlyMap<Term, bigint>;

export function collectionValue(sort: Sort, counts: Counts): Term {
  return isSetSort(sort) ? setValue(sort, counts.keys()) : bagValue(sort, counts);
}

/** The value of a constant, or of a term that is a value already. */
export function valueOfAtom(atom: Term, model: Model): Term {
  return atom.kind === "variable" ? valueOfConstant(model, atom) : atom;
}

/** An integer, or a truth value as 0 or 1. */
export function numberOf(value: Term): bigint {
  return integerOf(value) ?? (value === TRUE ? 1n : 0n);
}

export class Contents {
  private readonly memo = new Map<Term, Counts>();

  constructor(
    private readonly model: Model,
    private readonly budget: Budget,
  ) {}

  of(collection: Term): Counts {
    return foldTerm<Counts>(
      collection,
      (node, operands) => this.combine(combinatorOf(node), operands),
      this.memo,
      (node) => (isLeaf(node) ? this.ofLeaf(node) : undefined),
    );
  }

  private ofLeaf(leaf: Term): Counts {
    if (combinatorOf(leaf) === "singleton") {
      const copies = numberOf(valueOfAtom(multiplicityOf(leaf), this.model));
      return new Map(copies > 0n ? [[valueOfAtom(leaf.operands[0], this.model), copies]] : []);
    }

    const value = valueOfAtom(leaf, this.model);
    if (!isSetSort(leaf.sort)) return countsOf(value);
    return new Map(membersOf(value).map((member) => [member, 1n]));
  }

  private combine(combinator: Combinator, [first, ...others]: Counts[]): Counts {
    if (combinator === "support") return new Map([...first.keys()].map((member) => [member, 1n]));

    const result = new Map(first);
    for (const other of others) {
      for (const member of (combinator === "minimum" ? first : other).keys()) {
        this.budget.tick();
        const count = combineCounts(combinator, result.get(member) ?? 0n, other.get(member) ?? 0n);
        if (count > 0n) result.set(member, count);
        else result.delete(member);
      }
    }
    return result;
  }
}

/** The count under an operator with two operands. */
export function combineCounts(combinator: Combinator, left: bigint, right: bigint): bigint {
  switch (combinator) {
    case "sum":
      return left + right;
    case "maximum":
      return left > right ? left : right;
    case "minimum":
      return left < right ? left : right;
    case "subtract":
      return left > right ? left - right : 0n;
    default:
      return right > 0n ? 0n : left;
  }
}
