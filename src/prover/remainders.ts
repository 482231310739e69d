/** Writes the parts that a match leaves over as atoms again, with their overlays and indices. */
import { leavesOf } from "../heap/atoms.js";
import { sep, wsep } from "../logic/builders.js";
import { groupBy } from "../logic/containers.js";
import { BOOL } from "../logic/sorts.js";
import { operation, type Term } from "../logic/terms.js";
import { TRUE } from "../logic/values.js";
import { type Leaf, leftOver } from "./leaves.js";
import { disjointShares, underOneShare } from "./shares/remainders.js";
import { footprintsApart, type Part } from "./separation.js";

/** An atom, and the numbers of its leaves from left to right. */
export interface Numbered {
  readonly atom: Term;
  readonly numbers: readonly number[];
}

/** `original` are the atoms of the sequent. One that is left whole stays as it was. `true` is left out. */
export function remainderOf(leaf: Leaf, original: readonly Term[]): Numbered[] {
  const { parts } = leaf.goal;
  const left = new Set(leftOver(leaf).filter((number) => parts.get(number)?.atom !== TRUE));
  const whole: Numbered[] = [];
  let count = 0;

  for (const atom of original) {
    const numbers = leavesOf([atom]).map(() => count++);
    if (!numbers.every((number) => left.has(number))) continue;

    whole.push({ atom, numbers });
    for (const number of numbers) left.delete(number);
  }

  const pieces = [...left].map((number) => ({ number, part: parts.get(number) as Part }));
  return [...whole, ...arranged(pieces, new Set())];
}

/** `wsep` does not keep a frame from the locations that were taken, so facts about footprints have to. */
export function apartFromTaken(leaf: Leaf): Term[] {
  const left = leftOver(leaf);
  const parts = [...leaf.goal.parts];
  const kept = parts.flatMap(([number, part]) => (left.includes(number) ? part : []));
  const taken = parts.flatMap(([number, part]) => (left.includes(number) ? [] : part));

  return taken.flatMap((one) => kept.flatMap((other) => footprintsApart(one, other)));
}

interface Piece {
  readonly number: number;
  readonly part: Part;
}

/** `outer` are the occurrences of `wsep` that are around all of the pieces. */
function arranged(pieces: readonly Piece[], outer: ReadonlySet<object>): Numbered[] {
  const overlayOf = ({ part }: Piece): object | undefined =>
    [...(part.places?.keys() ?? [])].find((overlay) => !outer.has(overlay));

  return [...groupBy(pieces, overlayOf)].flatMap(([overlay, members]) => {
    if (overlay === undefined) {
      return disjointShares(members).map((own) =>
        own.length > 1 ? underOneShare(own) : indexed(own[0]),
      );
    }

    const operandOf = ({ part }: Piece): number => Math.min(...(part.places?.get(overlay) ?? []));
    const operands = [...groupBy(members, operandOf)]
      .sort(([one], [other]) => one - other)
      .map(([, own]) => arranged(own, new Set([...outer, overlay])));
    if (operands.length === 1) return operands[0];

    const atom = wsep(operands.map((operand) => sep(operand.map((one) => one.atom))));
    return { atom, numbers: operands.flat().flatMap(({ numbers }) => numbers) };
  });
}

function indexed({ number, part: { atom, footprints = [] } }: Piece): Numbered {
  const under = (body: Term, set: Term): Term => operation("index", [set, body], BOOL);
  return { atom: footprints.reduce(under, atom), numbers: [number] };
}
