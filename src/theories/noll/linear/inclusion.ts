/**
 * When every step of one segment is a step of another. The left step is taken at its rule's own
 * variables, which no query mentions, so what is shown of it holds of any step. The right step must
 * cover it atom by atom and lead to the same next location. Guards are not looked at here.
 *
 * Only like steps are compared, so a segment with several layers is not shown to contain one in a
 * single layer.
 */
import { addressOf } from "../../../heap/atoms.js";
import { innermostFields } from "../../../logic/datatypes.js";
import { isNil, type Term } from "../../../logic/terms.js";
import { cellsOfStep, type Segment, segmentsOfStep, stepBindings } from "./atoms.js";
import { bind, type Bindings, matchContent } from "./patterns.js";

export type Pair = readonly [Term, Term];

/** The pairs of operands that must be equal for it, or nothing if it cannot be shown. */
export function stepInclusion(left: Segment, right: Segment): Pair[] | undefined {
  const { source, back, existentials, next } = left.definition;
  if (source.sort !== right.source.sort) return undefined;
  if (right.back !== undefined && back === undefined) return undefined;

  const given = stepBindings(left, source, back?.before);
  const bindings = stepBindings(right, source, back?.before);
  const pairs = matchCells(left, given, right, bindings);
  if (pairs === undefined || bindings.get(right.definition.next) !== next) return undefined;

  const unused = new Set(segmentsOfStep(left, given));
  for (const wanted of segmentsOfStep(right, bindings)) {
    const found = takeNested(unused, wanted);
    if (found === undefined) return undefined;
    for (const pair of found) pairs.push(pair);
  }

  const varying = new Set<Term | undefined>([source, back?.before, ...existentials]);
  const open = pairs.filter(([one, other]) => one !== other);
  const isFixed = open
    .flat()
    .flatMap(innermostFields)
    .every((term) => !varying.has(term));
  return unused.size === 0 && isFixed ? open : undefined;
}

function matchCells(
  left: Segment,
  given: Bindings,
  { definition }: Segment,
  bindings: Bindings,
): Pair[] | undefined {
  const unused = new Set(cellsOfStep(left, given));
  const pairs: Pair[] = [];

  for (const {
    operands: [location, content],
  } of definition.cells) {
    const source = bind(location, bindings);
    const cell = [...unused].find((it) => it.source === source && it.content.sort === content.sort);
    const found = cell && matchContent(content, cell.content, definition.existentials, bindings);
    if (cell === undefined || found === undefined) return undefined;

    unused.delete(cell);
    for (const pair of found) pairs.push(pair);
  }

  // Cells that the right step keeps at different locations must not be layers of one.
  const locations = new Set(definition.cells.map(addressOf));
  const images = new Set([...locations].map((location) => bind(location, bindings)));
  return unused.size === 0 && images.size === locations.size ? pairs : undefined;
}

/** A nested segment entails another with the same ends, included steps and no further guards. */
function takeNested(unused: Set<Segment>, wanted: Segment): Pair[] | undefined {
  for (const segment of unused) {
    const pairs = segment.source === wanted.source ? stepInclusion(segment, wanted) : undefined;
    if (pairs === undefined || (wanted.back?.isGuarded && !segment.back?.isGuarded)) continue;

    pairs.push([segment.target, wanted.target]);
    for (const avoided of wanted.avoided) {
      if (segment.avoided.includes(avoided) || isNil(avoided)) continue;
      if (!segment.avoided.includes(segment.target)) return undefined;
      pairs.push([segment.target, avoided]);
    }
    if (wanted.back && segment.back) {
      pairs.push([segment.back.before, wanted.back.before], [segment.back.last, wanted.back.last]);
    }

    unused.delete(segment);
    return pairs;
  }
  return undefined;
}
