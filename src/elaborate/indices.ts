import { printSort } from "../logic/printer.js";
import type { IndexContext, SortContext } from "../syntax/generated/SmtLibParser.js";
import { nameOf } from "../syntax/tokens.js";
import type { Environment } from "./environment.js";
import { elaborateSort } from "./sorts.js";

/** An index as text. A function of the user's needs no signature, since the operands pick it. */
export function indexOf(node: IndexContext, environment: Environment): string {
  if (node._overloaded === undefined) return nameOf(node);

  const name = nameOf(node._overloaded);
  if (environment.functions.has(name)) return name;

  const print = (sort: SortContext): string => printSort(elaborateSort(sort, environment));
  return `(${name} (${node._domain.map(print).join(" ")}) ${print(node._range!)})`;
}
