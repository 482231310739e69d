/**
 * Models of heaps with arrays, whose sizes no unfolding would reach. Arithmetic places the arrays and
 * finds an address at which the two sides differ, and the cells are then listed. That is only a guess,
 * so the evaluator has the last word, and the answer is never `unsat`.
 */
import { checkModel } from "../../evidence/evaluator.js";
import { structureOf } from "../../evidence/model/structure.js";
import { isExact } from "../../heap/heap.js";
import { isAtMost } from "../../logic/blocks.js";
import type { Budget } from "../../logic/budget.js";
import { and, not, notEqual, or } from "../../logic/builders.js";
import { Feature, hasFeature } from "../../logic/features.js";
import { type Heap, isPointsTo } from "../../logic/heap.js";
import type { Model } from "../../logic/model.js";
import { INT } from "../../logic/sorts.js";
import { newVariable, nil, type Term, type Variable } from "../../logic/terms.js";
import { FALSE, TRUE } from "../../logic/values.js";
import {
  incomplete,
  isRefusal,
  outsideFragment,
  satisfiable,
  startSearch,
  type Verdict,
} from "../../logic/verdict.js";
import { settingOf } from "../../prover/prover.js";
import { coordinatesOf } from "../../prover/ranges/coordinates.js";
import { advanced, at, numeral } from "../../prover/ranges/indices.js";
import type { Setting } from "../../prover/setting.js";
import { mentions } from "../../prover/variables.js";
import { widthOf } from "../../pure/words/sums.js";
import type { Context, Query } from "../plugin.js";
import { memoryOf } from "./memory.js";
import { readAt, type Strip, type Strips, stripsOf } from "./strips.js";
import { stripHeaps } from "./unfoldings.js";

/** A short array makes a model that can be read. A longer one than the last is too costly to list. */
const LENGTHS = [4n, 20_000n];

const MOST_UNFOLDINGS = 24;

/** In milliseconds of work before others get the query: if both sides are strips, and if it is guesswork. */
const DIRECT_TURN = 2000;
const FIRST_TURN = 20;

const NO_ARRAYS = outsideFragment("the asserted heap is not made of arrays and cells");

export async function findModel(query: Query, context: Context): Promise<Verdict> {
  const entailment = context.problem.entailment(context.budget);
  if (isRefusal(entailment)) return NO_ARRAYS;

  const setting = settingOf(context);
  const { left, right } = entailment;
  const hasBlocks = query.assertions.some((assertion) => hasFeature(assertion, Feature.block));

  // Without blocks, the search for counter-models does the unfolding better.
  const heaps = left
    .flatMap((heap) => [...stripHeaps(heap, hasBlocks ? MOST_UNFOLDINGS : 1, setting)])
    .filter(({ atoms }) => hasBlocks || !atoms.every(isPointsTo));
  if (heaps.length === 0) return NO_ARRAYS;

  // Arithmetic cannot tell when a wanted heap list fails, so any placement is worth a try.
  const isTold = right.every(({ atoms }) =>
    atoms.every((one) => one === TRUE || stripsOf(one, setting)),
  );
  const targets = hasBlocks && !isTold ? [right, []] : [right];
  const attempts = heaps.flatMap((heap) => targets.map((wanted) => ({ heap, wanted })));

  const search = async (budget: Budget): Promise<Verdict> => {
    for (; attempts.length > 0; attempts.shift()) {
      const [{ heap, wanted }] = attempts;
      const model = await counterModel(heap, wanted, query, { ...context, budget }, setting);
      if (model !== undefined) return satisfiable(model);
      budget.check();
    }
    return incomplete("no placement of the arrays gave a model");
  };

  const isDirect = isTold && heaps.every((heap) => left.includes(heap));
  return startSearch(search, isDirect ? DIRECT_TURN : FIRST_TURN, context.budget);
}

function joined(parts: readonly Strips[]): Strips {
  return {
    strips: parts.flatMap(({ strips }) => strips),
    conditions: parts.flatMap(({ conditions }) => conditions),
    witnesses: parts.flatMap(({ witnesses }) => witnesses),
  };
}

async function counterModel(
  heap: Heap,
  wanted: readonly Heap[],
  { assertions, layers }: Query,
  context: Context,
  setting: Setting,
): Promise<Model | undefined> {
  const { strips, conditions, witnesses } = joined(
    heap.atoms.map((atom) => stripsOf(atom, setting) as Strips),
  );
  const failures = wanted.map((disjunct) => failureOf(disjunct, strips, setting));
  const facts = [...heap.pure, ...conditions, ...placement(strips), ...failures];
  const whole = await setting.decide(facts, context.budget);

  const attempts = LENGTHS.map((length) => strips.map((strip) => isShort(strip, length)));
  if (strips.some(({ isBlock }) => isBlock)) {
    const withRuns = attempts.map((bounds) => bounds.filter((_, at) => !strips[at].isBlock));
    attempts.splice(1, 1, ...withRuns);
  }

  for (const bounds of whole.answer === "sat" ? attempts : []) {
    const verdict = await setting.decide([...facts, ...bounds], context.budget);
    if (verdict.answer !== "sat") continue;

    const found = await verdict.model(context.budget);
    const evaluation = { ...context, layers, model: found };
    const structure = structureOf(evaluation);
    if (typeof structure === "string") return undefined;

    const memory = await memoryOf(strips, (term) => structure.valueOf(term));
    if (memory === undefined) return undefined;

    const constants = new Map([...found.constants].filter(([name]) => !witnesses.includes(name)));
    const model = { ...found, constants, ...memory };
    const { outcome } = await checkModel(assertions, { ...evaluation, model });

    return outcome === "holds" ? model : undefined;
  }
  return undefined;
}

/** The sides of a matrix share the length. */
function isShort({ guard, index, first, last }: Strip, length: bigint): Term {
  const [lows, highs] = [first, last].map(coordinatesOf);
  const side =
    length > LENGTHS[0] ? BigInt(Math.round(Number(length) ** (1 / lows.length))) : length;
  const isWithin = (low: Term, high: Term): Term =>
    isAtMost(advanced(high, -1n, low), numeral(side, low.sort));

  const bounds = lows.map((low, position) => {
    const high = highs[position];
    if (low.sort === INT) return and([isWithin(low, high), isWithin(high, low)]);

    const areFew = side >> BigInt(widthOf(low.sort)) > 0n;
    return areFew ? TRUE : or([not(at(guard, index, first)), isWithin(low, high)]);
  });
  return and(bounds);
}

/** No strip has nil, or the lowest address of another. */
function placement(strips: readonly Strip[]): Term[] {
  return strips.flatMap((strip) => {
    const lacks = (address: Term): Term => not(readAt(strip, address)?.condition ?? FALSE);
    const others = strips.filter((other) => other !== strip);

    return [
      lacks(nil(strip.address.sort)),
      ...others.map(({ guard, address, index, first }) => {
        return or([not(at(guard, index, first)), lacks(at(address, index, first))]);
      }),
    ];
  });
}

/** A condition fails, or the heaps differ at some address. What has an existential is left out. */
function failureOf(heap: Heap, given: readonly Strip[], setting: Setting): Term {
  const parts = heap.atoms.filter((atom) => atom !== TRUE).map((atom) => stripsOf(atom, setting));
  const { strips, conditions, witnesses } = joined(parts.filter((part) => part !== undefined));
  const unknowns: readonly Variable[] = [...heap.existentials, ...witnesses];
  const isKnown = (term: Term): boolean => !mentions(term, (one) => unknowns.includes(one));

  const placed = strips.filter(({ guard, address }) => isKnown(guard) && isKnown(address));
  const isWhole = isExact(heap) && placed.length === strips.length && !parts.includes(undefined);
  const sorts = new Set([...given, ...placed].map(({ address }) => address.sort));

  const differences = [...sorts].flatMap((sort) => {
    const address = newVariable("address", sort);
    const [ours, theirs] = [given, placed].map((side) =>
      side.flatMap((one) => readAt(one, address) ?? []),
    );
    const [isGiven, isWanted] = [ours, theirs].map((side) => or(side.map((one) => one.condition)));

    const clashes = theirs
      .filter(({ content }) => isKnown(content))
      .flatMap((one) => {
        return ours.map(({ condition, content }) => {
          const differs = content.sort === one.content.sort ? notEqual(content, one.content) : TRUE;
          return and([one.condition, condition, differs]);
        });
      });
    return [
      and([isWanted, not(isGiven)]),
      isWhole ? and([isGiven, not(isWanted)]) : FALSE,
      ...clashes,
    ];
  });

  const claims = [...heap.pure, ...conditions, ...placement(placed)].filter(isKnown);
  return or([not(and(claims)), ...differences]);
}
