/** Which atoms of a path an address leads to. */
import { addressOf, contentOf } from "../../heap/atoms.js";
import { innermostFields } from "../../logic/datatypes.js";
import { isPointsTo, type PointsTo } from "../../logic/heap.js";
import { type Call, nil, type Term } from "../../logic/terms.js";
import { aliasesOf, type Path } from "./paths.js";
import { isCall, type System } from "./system.js";

export function cellAt({ facts, atoms }: Path, address: Term): PointsTo | undefined {
  const aliases = aliasesOf(facts);
  return atoms.filter(isPointsTo).find((cell) => aliases.areEqual(addressOf(cell), address));
}

/**
 * The call that has the cell at an address, if there is one. The roots of an unfinished postcondition
 * are not all known. It is taken to have what was lent, and what no precondition can provide.
 */
export function holderOf(
  path: Path,
  address: Term,
  isProvidable: boolean,
  system: System,
): Call | undefined {
  const aliases = aliasesOf(path.facts);
  const isThere = (term: Term): boolean => aliases.areEqual(term, address);
  if (isThere(nil(address.sort)) || cellAt(path, address)) return undefined;

  const calls = path.atoms.filter(isCall).filter(({ operands }) => operands.some(isThere));
  const rooted = calls.find((one) => system.rootsOf(one).some(isThere));
  if (rooted !== undefined || (isProvidable && !path.lent.some(isThere))) return rooted;
  return calls.find(({ symbol }) => !system.isFinished(symbol));
}

/**
 * The atoms that a call is taken to cover: those that its roots lead to. The walk stops at its other
 * operands, and does not go back to a cell that points to a root.
 */
export function reachedFrom(
  path: Path,
  wanted: Call,
  system: System,
  roots: readonly Term[] = system.rootsOf(wanted),
): Term[] {
  const aliases = aliasesOf(path.facts);
  const classesOf = (terms: readonly Term[]): Term[] => terms.map((term) => aliases.find(term));
  const starts = classesOf(roots);
  const stops = classesOf(wanted.operands).filter((operand) => !starts.includes(operand));

  const reached = new Set(starts);
  const taken = new Set<Term>();
  for (const address of reached) {
    const cell = cellAt(path, address);
    const atom = cell ?? holderOf(path, address, false, system);
    if (atom === undefined) continue;

    const successors = classesOf(cell ? innermostFields(contentOf(cell)) : atom.operands);
    const pointsBack = cell && successors.some((next) => starts.includes(next));
    const isPointedTo = [...taken].some(
      (one) => isPointsTo(one) && classesOf(innermostFields(contentOf(one))).includes(address),
    );
    if (pointsBack && !isPointedTo && !starts.includes(address)) continue;

    taken.add(atom);
    for (const next of successors) if (!stops.includes(next)) reached.add(next);
  }
  return [...taken];
}
