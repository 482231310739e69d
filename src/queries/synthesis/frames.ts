/**
 * A frame over unknown predicates. What B takes from A may depend on requirements that come later, so
 * the part of A that is in doubt becomes a new unknown R, with the requirement A ⊨ ∃m. B ∗ kept ∗ R.
 */
import { addressOf } from "../../heap/atoms.js";
import { cellsOf, heapToTerm } from "../../heap/heap.js";
import { and, exists, or, sep } from "../../logic/builders.js";
import { type Heap, isAbstractCall, isPointsTo, isPredicateCall } from "../../logic/heap.js";
import { freshCopies } from "../../logic/substitution.js";
import { newAbstractPredicate, type UnknownPredicate } from "../../logic/symbols.js";
import { call, type Term } from "../../logic/terms.js";
import type { FrameProblem } from "../local-frames.js";
import { heapsOf, type Workspace } from "../workspace.js";
import { aliasesOf, variablesIn } from "./paths.js";
import { type Requirement, type Unknowns, unknownsIn } from "./problem.js";

export interface DeferredFrame {
  readonly frame: Term;
  readonly unknowns: readonly UnknownPredicate[];
  readonly requirements: readonly Requirement[];
}

/** Whether the known atoms of each case of A may well have all that B asks for. */
export function looksKnown(
  { left, right }: FrameProblem,
  unknowns: Unknowns,
  workspace: Workspace,
): boolean {
  if (unknownsIn([right], unknowns).length > 0) return false;

  const wanted = heapsOf(right, workspace).flatMap(({ atoms }) => atoms);
  return heapsOf(left, workspace).every((heap) => {
    const aliases = aliasesOf(heap.pure);
    const known = heap.atoms.flatMap(anchorsOf);
    const isKnown = (term: Term): boolean => known.some((one) => aliases.areEqual(one, term));
    return wanted.every((atom) => anchorsOf(atom).length === 0 || anchorsOf(atom).some(isKnown));
  });
}

function anchorsOf(atom: Term): readonly Term[] {
  if (isPointsTo(atom)) return [addressOf(atom)];
  return isPredicateCall(atom) ? variablesIn(atom.operands) : [];
}

export function deferFrame(
  problem: FrameProblem,
  unknowns: Unknowns,
  freshName: () => string,
  workspace: Workspace,
): DeferredFrame {
  const { parameters: sought, right } = problem;
  const written = { left: problem.left, right: exists(sought, right) };
  const wanted = heapsOf(right, workspace).flatMap(({ atoms }) => atoms);

  const cases = heapsOf(problem.left, workspace).map((heap) => {
    const left = heapToTerm({ ...heap, existentials: [] });
    const kept = keptCells(heap, wanted, unknowns);
    const operands = [...new Set([...variablesIn([left, written.right]), ...sought])];
    const sorts = operands.map(({ sort }) => sort);

    const symbol = newAbstractPredicate(freshName(), sorts);
    const rest = sep([...(kept ?? []), call(symbol, operands)]);
    const isUntouched = kept !== undefined;
    return {
      unknown: { symbol, parameters: freshCopies(operands), role: "frame" as const, isUntouched },
      requirement: { left, right: exists(sought, sep([right, rest])), written },
      frame: exists(heap.existentials, and([...heap.pure, rest])),
    };
  });

  return {
    frame: or(cases.map(({ frame }) => frame)),
    unknowns: cases.map(({ unknown }) => unknown),
    requirements: cases.map(({ requirement }) => requirement),
  };
}

/** A's cells stay as they are if B only reads new cells from a precondition. */
function keptCells(heap: Heap, wanted: readonly Term[], unknowns: Unknowns): Term[] | undefined {
  const isUntouched = (atom: Term): boolean => {
    const unknown = isAbstractCall(atom) ? unknowns.get(atom.symbol) : undefined;
    return unknown?.role === "pre" || unknown?.isUntouched === true;
  };
  if (!heap.atoms.every((atom) => isPointsTo(atom) || isUntouched(atom))) return undefined;
  if (wanted.length !== 1 || !isPointsTo(wanted[0])) return undefined;

  const aliases = aliasesOf(heap.pure);
  const address = addressOf(wanted[0]);
  const cells = cellsOf(heap);
  return cells.some((cell) => aliases.areEqual(addressOf(cell), address)) ? undefined : cells;
}
