/**
 * The rules of `sep.each` and `blk`, as pure conditions. A range is the `sep` of its body over the
 * solutions of its guard, so each rule is a claim about those sets. A variable that is made here
 * occurs in no fact, so a condition that follows holds for all of its values.
 */
import {
  cellsOfBlock,
  instanceOf,
  isBlock,
  isIteration,
  isNonEmpty,
  type Iteration,
  iteration,
  type IterationParts,
  openIteration,
} from "../../logic/blocks.js";
import { and, equal, implies, not, or } from "../../logic/builders.js";
import { pairsOf } from "../../logic/containers.js";
import { isPointsTo } from "../../logic/heap.js";
import { isExistential, isSpatial, type Term } from "../../logic/terms.js";
import { Refusal } from "./proof.js";
import { sameAtom } from "./same-atom.js";

/** From the indices of one range to those of another. */
export type Mapping = (indices: readonly Term[]) => Term[];

/** A range, and how its indices are to become some of those of another. */
export interface Embedding {
  readonly source: Iteration;
  readonly forth: Mapping;
  readonly back: Mapping;
}

export function requireRange(atom: Term): Iteration {
  if (isIteration(atom) && !isSpatial(openIteration(atom).guard)) return atom;
  throw new Refusal("a sep.each is expected");
}

/** The range over those of its indices that also satisfy a condition. */
export function restricted(range: Iteration, condition: (indices: readonly Term[]) => Term): Term {
  const { variables, guard, body } = openIteration(range);
  return iteration({ variables, guard: and([guard, condition(variables)]), body });
}

export function areEqual(first: readonly Term[], second: readonly Term[]): Term {
  return and(first.map((term, at) => equal(term, second[at])));
}

export function hasNoIndex(range: Iteration): Term {
  return not(openIteration(range).guard);
}

export function hasOnlyIndex(range: Iteration, indices: readonly Term[]): Term[] {
  const { variables, guard } = openIteration(range);
  return [instanceOf(range, indices).guard, implies(guard, areEqual(variables, indices))];
}

/** Each `forth` is one-to-one, and their images are a partition of the indices of the target. */
export function partition(target: Iteration, embeddings: readonly Embedding[]): Term[] {
  const inverses = embeddings.map(({ source, forth, back }) => {
    const { variables, guard } = openIteration(source);
    return implies(guard, areEqual(back(forth(variables)), variables));
  });

  const { variables, guard } = openIteration(target);
  const images = embeddings.map(({ source, forth, back }) => {
    const origin = back(variables);
    return and([instanceOf(source, origin).guard, areEqual(forth(origin), variables)]);
  });

  return [
    ...inverses,
    ...images.map((image) => implies(image, guard)),
    ...[...pairsOf(images)].map((pair) => not(and(pair))),
    implies(guard, or(images)),
  ];
}

/** One atom is a block, and the other is the range of its cells. */
export function sameCells(given: Term, wanted: Term): Term[] {
  const [block, range] = isBlock(given) ? [given, wanted] : [wanted, given];
  if (!isBlock(block) || block.operands.some(isSpatial)) throw new Refusal("a blk is expected");

  const cells = cellsOfBlock(block, contentOf(openIteration(requireRange(range))).sort);
  return [isNonEmpty(block), ...sameAtom(cells, range)];
}

/** The sort of a block has one layer, so any `pto` that is well sorted tells which. */
function contentOf({ body }: IterationParts): Term {
  if (isExistential(body) && isPointsTo(body.operands[0])) return body.operands[0].operands[1];
  throw new Refusal("the range of a block has cells with any contents");
}
