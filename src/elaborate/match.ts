/** `match` becomes a chain of `ite`s over testers, and its variables become selector calls. */
import { InputError } from "../logic/diagnostics.js";
import { type Constructor, constructorsOf } from "../logic/symbols.js";
import { call, type Term } from "../logic/terms.js";
import type { MatchCaseContext } from "../syntax/generated/SmtLibParser.js";
import { errorAt } from "../syntax/source-errors.js";
import { describeUnknown, showName } from "../syntax/suggestions.js";
import { firstWord, nameOf } from "../syntax/tokens.js";
import { distinctNames } from "./lexemes.js";
import { conform, counted, showSort, widestSort } from "./operator-use.js";
import { conditional } from "./theories/core.js";

export interface Pattern {
  /** Absent if the pattern is a variable, which matches everything. */
  readonly head: Constructor | undefined;
  readonly names: readonly string[];
  readonly values: readonly Term[];
}

export function elaboratePattern(node: MatchCaseContext, subject: Term): Pattern {
  const constructors = constructorsOf(subject.sort);
  if (constructors.length === 0) {
    throw errorAt(node, "sort-mismatch", `match needs a datatype, not ${showSort(subject.sort)}`);
  }

  const name = nameOf(node._head!);
  const head = constructors.find((constructor) => constructor.name === name);
  if (head === undefined) {
    if (node._fields.length === 0) return { head, names: [name], values: [subject] };

    const known = constructors.map((constructor) => constructor.name);
    throw errorAt(node._head!, "unknown-name", describeUnknown("constructor", name, known));
  }

  if (node._fields.length !== head.selectors.length) {
    const fields = counted(head.selectors.length, "field");
    throw errorAt(
      node._head!,
      "arity",
      `${showName(name)} has ${fields}, not ${node._fields.length}`,
    );
  }

  distinctNames(node._fields.filter((field) => firstWord(field) !== "_"));
  const values = head.selectors.map((selector) => call(selector, [subject]));
  return { head, names: node._fields.map(nameOf), values };
}

export function joinCases(
  subject: Term,
  patterns: readonly Pattern[],
  bodies: readonly Term[],
): Term {
  const sort = widestSort(bodies);
  const results = bodies.map((body, index) => conform(body, sort, `case ${index + 1} of match`));
  const last = lastReachableCase(subject, patterns);

  return results.slice(0, last).reduceRight((otherwise, result, index) => {
    const { tester } = patterns[index].head as Constructor;
    return conditional(call(tester, [subject]), result, otherwise);
  }, results[last]);
}

/** The case that takes whatever the earlier ones leave, and so needs no test. */
function lastReachableCase(subject: Term, patterns: readonly Pattern[]): number {
  const uncovered = new Set(constructorsOf(subject.sort));

  for (const [index, { head }] of patterns.entries()) {
    if (head !== undefined) uncovered.delete(head);
    if (head === undefined || uncovered.size === 0) return index;
  }

  const [missing] = uncovered;
  throw new InputError("bad-definition", `match has no case for ${showName(missing.name)}`);
}
