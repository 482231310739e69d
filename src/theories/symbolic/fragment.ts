/** The conditions under which the finite encoding is adequate. */
import { addressOf, contentOf } from "../../heap/atoms.js";
import { callsOf, cellsOf } from "../../heap/heap.js";
import type { SymbolicProblem } from "../../heap/problem.js";
import { hasFreshValues } from "../../logic/fresh-values.js";
import type { Heap } from "../../logic/heap.js";
import type { Operator } from "../../logic/operators.js";
import { BOOL } from "../../logic/sorts.js";
import type { Term } from "../../logic/terms.js";
import { subterms } from "../../logic/traversal.js";
import { isValue } from "../../logic/values.js";

const CONNECTIVES = new Set<Operator>(["not", "and", "or", "=>", "xor", "=", "distinct", "ite"]);

/** Why the problem is outside the fragment, if it is. */
export function obstacleIn({ left, system }: SymbolicProblem): string | undefined {
  const definitions = [...system.members.values()];
  const all = [...left, ...definitions.flatMap(({ rules }) => rules)];
  const parameters = definitions.flatMap((definition) => definition.parameters);

  if (![...parameters, ...system.constants, ...all.flatMap(operandsOf)].every(isAtomic)) {
    return "an operand is not a location variable or a Boolean";
  }
  if (!subterms(all.flatMap(({ pure }) => pure)).every(isEquational)) {
    return "a constraint is not a Boolean combination of equalities between variables";
  }

  const cells = all.flatMap(cellsOf);
  if (cells.some((cell) => addressOf(cell).sort === BOOL)) return "the locations are Booleans";
  if (!subterms(cells.map(contentOf)).every(isPlainContent)) {
    return "the content of a cell is computed";
  }
  return undefined;
}

function operandsOf(heap: Heap): Term[] {
  return [...callsOf(heap).flatMap(({ operands }) => operands), ...cellsOf(heap).map(addressOf)];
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
