/** How the cells of a list hold their successors, and how two contents are compared. */
import { equal } from "../../logic/builders.js";
import { constructorsOf, type Selector } from "../../logic/symbols.js";
import { call, isConstruction, isOperation, type Term } from "../../logic/terms.js";
import { subterms } from "../../logic/traversal.js";
import { TRUE } from "../../logic/values.js";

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

  const { owner, position } = link;
  if (content.sort !== owner.range || link.range !== location.sort) return undefined;
  if (isConstruction(content)) {
    if (content.symbol !== owner) return undefined;
    return { next: content.operands[position], condition: TRUE };
  }

  const isOnlyConstructor = constructorsOf(owner.range).length === 1;
  const condition = isOnlyConstructor ? TRUE : call(owner.tester, [content]);
  return { next: call(link, [content]), condition };
}

/** The subterms that the constructors at the top of a term are applied to. */
export function fieldsOf(content: Term): Term[] {
  if (!isConstruction(content)) return [content];
  return subterms([content], isConstruction).filter((term) => !isConstruction(term));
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
