/** The conditions under which the finite encoding is adequate. */
import { hasFreshValues } from "../../logic/fresh-values.js";
import type { SatisfiabilityProblem } from "../../heap/satisfiability.js";
import type { SymbolicHeap } from "../../heap/symbolic-heap.js";
import type { Operator } from "../../logic/operators.js";
import { BOOL } from "../../logic/sorts.js";
import type { Term } from "../../logic/terms.js";
import { subterms } from "../../logic/traversal.js";
import { isValue } from "../../logic/values.js";

const CONNECTIVES = new Set<Operator>(["not", "and", "or", "=>", "xor", "=", "distinct", "ite"]);

/** Why the problem is outside the fragment, if it is. */
export function obstacleIn({ heaps, system }: SatisfiabilityProblem): string | undefined {
  const definitions = [...system.definitions.values()];
  const all = [...heaps, ...definitions.flatMap(({ rules }) => rules)];
  const parameters = definitions.flatMap((definition) => definition.parameters);

  if (![...parameters, ...system.constants, ...all.flatMap(operandsOf)].every(isAtomic)) {
    return "an operand is not a location variable or a Boolean";
  }
  if (!subterms(all.flatMap(({ pure }) => pure)).every(isEquational)) {
    return "a constraint is not a Boolean combination of equalities between variables";
  }

  const cells = all.flatMap((heap) => heap.cells);
  if (cells.some(({ location }) => location.sort === BOOL)) return "the locations are Booleans";
  if (!subterms(cells.map(({ content }) => content)).every(isPlainContent)) {
    return "the content of a cell is computed";
  }
  return undefined;
}

function operandsOf({ calls, cells }: SymbolicHeap): Term[] {
  return [...calls.flatMap(({ operands }) => operands), ...cells.map(({ location }) => location)];
}

function isAtomic({ kind, sort }: Term): boolean {
  if (sort === BOOL) return kind === "variable" || kind === "literal";
  return kind === "variable" && hasFreshValues(sort);
}

function isEquational(term: Term): boolean {
  if (term.kind !== "operation") return isAtomic(term);
  return term.sort === BOOL && CONNECTIVES.has(term.operator);
}

function isPlainContent(term: Term): boolean {
  if (term.kind === "call") return term.symbol.kind === "constructor";
  return term.kind === "variable" || isValue(term);
}
