/** How the cells of a list hold their successors, and how two contents are compared. */
import { equal } from "../logic/builders.js";
import { access, isBuiltBy } from "../logic/datatypes.js";
import type { Selector } from "../logic/symbols.js";
import { isConstruction, isOperation, type Term } from "../logic/terms.js";
import { FALSE, TRUE } from "../logic/values.js";

/** The field that holds the successor, or `content` if a cell is a bare location. */
export type Link = Selector | "content";

/** A cell leads to `next` along a link if the condition holds. */
export interface Successor {
  readonly next: Term;
  readonly condition: Term;
}

/** Gives nothing for a cell of another layer or of another constructor. */
export function successorOf(location: Term, content: Term, link: Link): Successor | undefined {
  if (link === "content") {
    return content.sort === location.sort ? { next: content, condition: TRUE } : undefined;
  }

  if (content.sort !== link.owner.range || link.range !== location.sort) return undefined;

  const condition = isBuiltBy(link.owner, content);
  return condition === FALSE ? undefined : { next: access(link, content), condition };
}

/** Equalities that together say that two contents are equal, field by field where possible. */
export function contentEqualities(left: Term, right: Term): Term[] {
  const equalities = new Set<Term>();
  const pairs = new Set([equal(left, right)]);

  for (const equality of pairs) {
    const [one, other] = equality.operands;
    const isPair = isOperation(equality, "=") && isConstruction(one) && isConstruction(other);

    if (isPair && one.symbol === other.symbol) {
      one.operands.forEach((field, index) => pairs.add(equal(field, other.operands[index])));
    } else {
      equalities.add(equality);
    }
  }
  return [...equalities];
}
