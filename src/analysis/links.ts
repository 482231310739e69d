/** How the cells of a list hold their successors. */
import { access, isBuiltBy } from "../logic/datatypes.js";
import { defaultValue } from "../logic/default-values.js";
import type { Sort } from "../logic/sorts.js";
import type { Selector } from "../logic/symbols.js";
import { call, type Term } from "../logic/terms.js";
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

/** A content that leads to `next` along the link. `fill` gives its other fields. */
export function linkTo(next: Term, link: Link, fill: (sort: Sort) => Term = defaultValue): Term {
  if (link === "content") return next;

  const { owner, position } = link;
  return call(
    owner,
    owner.domain.map((sort, index) => (index === position ? next : fill(sort))),
  );
}
