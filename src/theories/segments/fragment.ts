/**
 * The conditions of the small-model property, and the bounds that it gives for a formula.
 *
 * Take any model. Follow the links from the source of each segment, up to a cell that has been
 * visited. The _nodes_ are the named locations, and the unnamed ones at which such a walk ends: one
 * at most for each source. The visited cells, and those that a `pto` describes, fall into _edges_:
 * a node's cell and the unnamed cells after it. All other cells are _garbage_. A `pto`, a segment
 * or `emp` holds only on a union of whole edges, and only `pto` depends on a length.
 *
 * A formula is _tight_ if it is such an atom, a `sep` or `or` of tight formulas, or an `and` with
 * one. Its _threshold_ is:
 *
 * - `pto`: 2.
 * - A segment, `emp`, a pure formula: 1.
 * - `not`, `and`, `or`: The largest of the operands'.
 * - `sep`: That, or if larger, the sum over the operands that are not tight.
 *
 * Call two parts of heaps with the same edges _m-alike_ if they hold the same edges whole, and of
 * each edge and of the garbage they hold equally many cells, or both at least m. A formula of
 * threshold m cannot tell them apart, by induction. At a `sep`, a tight operand takes whole edges,
 * and the same ones serve in the other part. What is left of a count is shared among the other
 * operands. If it is at least the sum of their thresholds, it can be shared so that each gets the
 * same number as before, or at least its threshold both times. A share is empty exactly if it was,
 * so whole edges stay whole.
 *
 * So with n named locations, s sources and threshold m, a satisfiable formula has a model with n +
 * s edges of at most m cells each, and at most m cells of garbage. A model of a tight formula has
 * no garbage and no unnamed node.
 */
import { type Link, successorOf } from "../../analysis/links.js";
import { listSegmentOf } from "../../analysis/list-segments.js";
import { isPure, kindOf } from "../../heap/atoms.js";
import { negationNormalForm } from "../../heap/negation-normal-form.js";
import { and, not } from "../../logic/builders.js";
import { Feature, hasFeature } from "../../logic/features.js";
import { hasFreshValues } from "../../logic/fresh-values.js";
import type { PredicateCall } from "../../logic/heap.js";
import type { Layer } from "../../logic/model.js";
import { isOperation, nil, type Term } from "../../logic/terms.js";
import { foldTerm, subterms } from "../../logic/traversal.js";
import { outsideFragment, type Unknown } from "../../logic/verdict.js";
import type { Context } from "../plugin.js";

export interface Segment {
  readonly source: Term;
  readonly target: Term;
}

export interface BoundedFormula {
  /** In negation normal form. */
  readonly formula: Term;
  readonly layer: Layer;
  readonly link: Link;
  readonly segments: ReadonlyMap<Term, Segment>;
  /** The locations that the formula names, but for nil. */
  readonly names: readonly Term[];
  /** How many unnamed locations may have two predecessors that matter. */
  readonly meetingPoints: number;
  /** The formula cannot tell a path of this many unnamed steps from a longer one. */
  readonly longestEdge: number;
  readonly mostGarbage: number;
}

/** The encoding of a segment is cubic in the number of locations. */
const MOST_LOCATIONS = 32;
const MOST_CELLS = 2048;

const CONNECTIVES = ["and", "or", "not", "sep"];

export function boundFormula(context: Context): BoundedFormula | Unknown {
  const {
    addresses: { layers },
    budget,
  } = context;
  if (layers.length !== 1 || !hasFreshValues(layers[0].location)) {
    return outsideFragment("the heap is not one layer over integers or a declared sort");
  }

  const { asserted, denied } = context.problem.sides(budget);
  const formula = negationNormalForm(and([...asserted, ...denied.map(not)]), isPure, budget);
  const parts = subterms([formula], isConnective).filter((part) => !isConnective(part));
  const segments = new Map<Term, Segment>();
  const links = new Set<Link>();

  for (const part of parts) {
    if (isPure(part) ? !hasFeature(part, Feature.quantifier) : isCellOrEmpty(part)) continue;

    const segment =
      kindOf(part) === "call" && listSegmentOf((part as PredicateCall).symbol, context);
    if (!segment) return outsideFragment("a formula is not built from cells and acyclic segments");

    segments.set(part, {
      source: part.operands[segment.source],
      target: part.operands[segment.target],
    });
    links.add(segment.link);
  }
  if (links.size !== 1) return outsideFragment("the segments do not follow exactly one field");

  const [[layer], [link]] = [layers, links];
  const names = new Set([
    ...[...segments.values()].flatMap(({ source, target }) => [source, target]),
    ...parts.filter((part) => isOperation(part, "pto")).flatMap((cell) => endsOf(cell, link)),
  ]);
  names.delete(nil(layer.location));

  const { threshold, isTight } = measure(formula);
  const sources = new Set([...segments.values()].map(({ source }) => source));
  const meetingPoints = isTight ? 0 : sources.size;
  const locations = names.size + meetingPoints;
  if (locations > MOST_LOCATIONS || locations * threshold > MOST_CELLS) {
    return outsideFragment("the small model of the formula is too large to encode");
  }

  const bounds = { meetingPoints, longestEdge: threshold, mostGarbage: isTight ? 0 : threshold };
  return { formula, layer, link, segments, names: [...names], ...bounds };
}

export function isConnective(formula: Term): boolean {
  return !isPure(formula) && CONNECTIVES.some((operator) => isOperation(formula, operator));
}

function isCellOrEmpty(atom: Term): boolean {
  return kindOf(atom) === "cell" || isOperation(atom, "emp");
}

function endsOf({ operands: [location, content] }: Term, link: Link): Term[] {
  const successor = successorOf(location, content, link);
  return successor === undefined ? [location] : [location, successor.next];
}

interface Measure {
  /** How far the formula can count cells. At least 1. */
  readonly threshold: number;
  /** Each of its models is a disjoint union of models of cells and segments that it mentions. */
  readonly isTight: boolean;
}

/** A tight operand of `sep` takes whole edges and no garbage, so only the others add up. */
function measure(formula: Term): Measure {
  const combine = (term: Term, operands: Measure[]): Measure => {
    const largest = operands.reduce((most, { threshold }) => Math.max(most, threshold), 1);
    const loose = operands.filter(({ isTight }) => !isTight);

    if (isOperation(term, "not")) return { threshold: largest, isTight: false };
    if (isOperation(term, "and"))
      return { threshold: largest, isTight: loose.length < operands.length };
    if (isOperation(term, "or")) return { threshold: largest, isTight: loose.length === 0 };

    const total = loose.reduce((sum, { threshold }) => sum + threshold, 0);
    return { threshold: Math.max(largest, total), isTight: loose.length === 0 };
  };

  return foldTerm(formula, combine, new Map(), (term) => {
    if (isConnective(term)) return undefined;
    return { threshold: isOperation(term, "pto") ? 2 : 1, isTight: !isPure(term) };
  });
}
