/**
 * Recognises the acyclic list segment among the list definitions:
 *
 *     ls(x, y)  ⇔  x = y ∧ emp  ∨  ∃u, d…. x ≠ y ∧ x ↦ C(u, d…) ∗ ls(u, y)
 *
 * Names and orders are free, and the content may be u itself. Anything more or less is refused.
 */
import { contentOf } from "../heap/atoms.js";
import { perPredicate } from "../heap/definitions.js";
import { fieldsOfContent } from "../logic/datatypes.js";
import { isConstruction, isNil, type Term } from "../logic/terms.js";
import type { Link } from "./links.js";
import { listDefinitionOf } from "./list-definitions.js";

export interface ListSegment {
  readonly link: Link;
  /** The positions of x and y among the parameters. */
  readonly source: number;
  readonly target: number;
}

export const listSegmentOf = perPredicate((predicate, scope): ListSegment | undefined => {
  const definition = predicate.domain.length === 2 ? listDefinitionOf(predicate, scope) : undefined;
  if (definition === undefined || definition.back !== undefined) return undefined;

  const { parameters, cells, nested, avoided, next, existentials } = definition;
  const source = parameters.indexOf(definition.source);
  const end = parameters[1 - source];
  if (definition.target !== end || cells.length + nested.length !== 1) return undefined;

  // That the cell is not at nil goes without saying, so a rule may say it.
  const isGuarded = avoided.includes(end) && avoided.every((term) => term === end || isNil(term));
  const link = isGuarded ? linkOf(contentOf(cells[0]), next, existentials) : undefined;
  return link && { link, source, target: 1 - source };
});

/** The fields must be different existentials, so that nothing constrains them. */
function linkOf(content: Term, next: Term, existentials: readonly Term[]): Link | undefined {
  const fields = fieldsOfContent(content);
  const areFree = fields.every((field) => existentials.includes(field));
  if (!areFree || new Set(fields).size < fields.length || !fields.includes(next)) return undefined;

  return isConstruction(content) ? content.symbol.selectors[fields.indexOf(next)] : "content";
}
