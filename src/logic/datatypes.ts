/** Takes terms of a datatype apart, and computes what their constructors show. */
import { and } from "./builders.js";
import type { Sort } from "./sorts.js";
import { type Constructor, constructorsOf, type Selector, type Tester } from "./symbols.js";
import { call, isConstruction, type Term, withOperands } from "./terms.js";
import { subterms } from "./traversal.js";
import { boolean, FALSE, TRUE } from "./values.js";

export function onlyConstructorOf(sort: Sort): Constructor | undefined {
  const constructors = constructorsOf(sort);
  return constructors.length === 1 ? constructors[0] : undefined;
}

/** Applies a selector or a tester. A selector of another constructor stays: its value is open. */
export function access(symbol: Selector | Tester, subject: Term): Term {
  if (!isConstruction(subject)) return call(symbol, [subject]);

  const isOwner = subject.symbol === symbol.owner;
  if (symbol.kind === "tester") return boolean(isOwner);
  return isOwner ? subject.operands[symbol.position] : call(symbol, [subject]);
}

/** `withOperands`, with a selector or a tester computed where it meets a constructor. */
export function reduceAccess(term: Term, operands: readonly Term[]): Term {
  const symbol = term.kind === "call" ? term.symbol : undefined;
  const isAccess = symbol?.kind === "selector" || symbol?.kind === "tester";
  return isAccess ? access(symbol, operands[0]) : withOperands(term, operands);
}

export function isBuiltBy(constructor: Constructor, term: Term): Term {
  return onlyConstructorOf(term.sort) ? TRUE : access(constructor.tester, term);
}

/** The fields of a term, if this constructor has built it. */
export function selectAll(constructor: Constructor, term: Term): Term[] {
  return constructor.selectors.map((selector) => access(selector, term));
}

/** The subterms that the constructors at the top of a term are applied to, each once. */
export function innermostFields(content: Term): Term[] {
  if (!isConstruction(content)) return [content];
  return subterms([content], isConstruction).filter((term) => !isConstruction(term));
}

/** The fields of a record, and any other content as its own only field. */
export function fieldsOfContent(content: Term): readonly Term[] {
  return isConstruction(content) ? content.operands : [content];
}

/**
 * The pairs that must be equal for two terms to be, with all constructors that meet their like taken
 * off. `undefined` if two different constructors meet.
 */
export function fieldPairs(left: Term, right: Term): [Term, Term][] | undefined {
  const fields: [Term, Term][] = [];
  const pairs: [Term, Term][] = [[left, right]];
  let met: Set<string> | undefined;

  for (const pair of pairs) {
    const [one, other] = pair;
    if (!isConstruction(one) || !isConstruction(other)) {
      fields.push(pair);
      continue;
    }
    if (one.symbol !== other.symbol) return undefined;

    // Only nested records can be shared, and most records are flat.
    if (pair !== pairs[0]) {
      met ??= new Set();
      if (met.size === met.add(`${one.id} ${other.id}`).size) continue;
    }
    one.operands.forEach((field, position) => pairs.push([field, other.operands[position]]));
  }
  return fields;
}

/** An equation between two constructions, as the equations between their fields. */
export function equateFields(
  left: Term,
  right: Term,
  equate: (one: Term, other: Term) => Term,
): Term {
  const equations = fieldPairs(left, right)?.map(([one, other]) => equate(one, other));
  return equations === undefined ? FALSE : and(equations);
}
