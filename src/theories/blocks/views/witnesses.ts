/** Values for the existentials of a formula, from its equations and from what its cells hold. */
import { isBlock, isNonEmpty } from "../../../logic/blocks.js";
import { equal } from "../../../logic/builders.js";
import { selectAll } from "../../../logic/datatypes.js";
import { isPointsTo } from "../../../logic/heap.js";
import { substituter } from "../../../logic/substitution.js";
import { isConstruction, type Term, type Variable } from "../../../logic/terms.js";
import { isEqual, mentionsAny, solveFor } from "../sums.js";

/** The content of the one heap at an address. It means nothing where that is not allocated. */
export type Read = (address: Term) => Term;

/** All that a cell or a block says, but that its addresses are allocated. */
export function conditionOf(atom: Term, read: Read): Term {
  return isBlock(atom) ? isNonEmpty(atom) : isEqual(read(atom.operands[0]), atom.operands[1]);
}

export interface Witnesses {
  readonly put: (term: Term) => Term;
  readonly unsolved: readonly Variable[];
}

/** The formula implies each value, so nothing is lost by putting them in. */
export function witnessesOf(
  existentials: readonly Variable[],
  pure: readonly Term[],
  atoms: readonly Term[],
  read: Read,
): Witnesses {
  const equations: Term[] = [];
  const unread = new Set(atoms.filter(isPointsTo));

  for (;;) {
    const { values, unsolved } = solveFor(existentials, [...equations, ...pure]);
    const put = substituter(values);
    const readable = [...unread].filter((cell) => !mentionsAny([put(cell.operands[0])], unsolved));
    if (readable.length === 0) return { put, unsolved };

    for (const cell of readable) {
      unread.delete(cell);
      equations.push(...fieldEquations(cell.operands[1], read(put(cell.operands[0]))));
    }
  }
}

function fieldEquations(pattern: Term, content: Term): Term[] {
  if (!isConstruction(pattern)) return [equal(pattern, content)];

  const fields = selectAll(pattern.symbol, content);
  return pattern.operands.flatMap((operand, at) => fieldEquations(operand, fields[at]));
}
