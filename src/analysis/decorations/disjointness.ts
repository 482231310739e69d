/**
 * Rules often state what separation implies anyway, such as x ∉ T beside S = {x} ∪ T. Suppose that
 * every rule puts into its collectors only the addresses of its own cells. A collector of a call then
 * holds only locations that the call allocates, so it shares none with another call or with a cell.
 */
import { addressOf } from "../../heap/atoms.js";
import { callsOf, cellsOf } from "../../heap/heap.js";
import { isOperation, type Term } from "../../logic/terms.js";
import type { Collection, Collectors } from "./collectors.js";
import type { NormalRule } from "./normal-rules.js";
import type { Skeleton } from "./slots.js";

export function collectsOwnCells({ direct }: Collection, { cells }: Skeleton): boolean {
  return direct.every((membership, slot) => {
    return membership === 0 || cells.some((cell) => cell.slot === slot);
  });
}

/** Precondition: every rule of the system collects only its own cells. */
export function followsFromSeparation(
  conjunct: Term,
  { heap }: NormalRule,
  collectors: Collectors,
): boolean {
  /** The cell or the call that allocates an address, or all of a set. */
  const ownerOf = (term: Term): object | undefined => {
    const extent = isOperation(term, "set.singleton") ? term.operands[0] : term;
    return (
      cellsOf(heap).find((cell) => addressOf(cell) === extent) ??
      callsOf(heap).find((call) => collectors.among(call.symbol, call.operands).includes(term))
    );
  };

  const owners = disjointPairIn(conjunct)?.map(ownerOf);
  return owners !== undefined && !owners.includes(undefined) && owners[0] !== owners[1];
}

/** The address and the set, or the two sets, that the conjunct says have nothing in common. */
function disjointPairIn(conjunct: Term): readonly Term[] | undefined {
  const [first, second] = conjunct.operands;
  if (isOperation(conjunct, "not") && isOperation(first, "set.member")) return first.operands;
  if (!isOperation(conjunct, "=")) return undefined;

  const [meet, other] = isOperation(first, "set.inter") ? [first, second] : [second, first];
  const isPair = isOperation(meet, "set.inter") && meet.operands.length === 2;
  return isPair && isOperation(other, "set.empty") ? meet.operands : undefined;
}
