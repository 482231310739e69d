/**
 * Models of heaps with arrays, whose sizes no unfolding would reach. Arithmetic places the arrays and
 * finds an address at which the two sides differ, and the cells are then listed. That is only a guess,
 * so the evaluator has the last word, and the answer is never `unsat`.
 */
import { checkModel } from "../../evidence/evaluator.js";
import { structureOf } from "../../evidence/model/structure.js";
import { isExact } from "../../heap/heap.js";
import { and, atMost, difference, not, notEqual, or } from "../../logic/builders.js";
import { type Heap, isPointsTo } from "../../logic/heap.js";
import type { Cell, Model } from "../../logic/model.js";
import { newVariable, nil, type Term, type Variable } from "../../logic/terms.js";
import { FALSE, integer, integerOf, TRUE } from "../../logic/values.js";
import {
  incomplete,
  isRefusal,
  outsideFragment,
  satisfiable,
  type Verdict,
} from "../../logic/verdict.js";
import { settingOf } from "../../prover/prover.js";
import { at } from "../../prover/ranges/indices.js";
import type { Setting } from "../../prover/setting.js";
import { mentions } from "../../prover/variables.js";
import type { Context, Query } from "../plugin.js";
import { readAt, type Strip, type Strips, stripsOf } from "./strips.js";

/** A short array makes a model that can be read. A longer one than the last is too costly to list. */
const LENGTHS = [4, 20_000];

/** Each pair of atoms gives a formula. */
const MOST_ATOMS = 16;

const NO_ARRAYS = outsideFragment("the asserted heap is not made of arrays and cells");

export async function findModel(query: Query, context: Context): Promise<Verdict> {
  const entailment = context.problem.entailment(context.budget);
  if (isRefusal(entailment)) return NO_ARRAYS;

  const setting = settingOf(context);
  let outcome = NO_ARRAYS;

  for (const heap of entailment.left) {
    if (heap.atoms.length > MOST_ATOMS || heap.atoms.every(isPointsTo)) continue;

    const parts = heap.atoms.map((atom) => stripsOf(atom, setting));
    if (parts.includes(undefined)) continue;

    const given = joined(parts as Strips[]);
    const model = await counterModel(heap, given, entailment.right, query, context, setting);
    if (model !== undefined) return satisfiable(model);
    outcome = incomplete("no placement of the arrays gave a model");
  }
  return outcome;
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
  { strips, conditions, witnesses }: Strips,
  wanted: readonly Heap[],
  { assertions, layers }: Query,
  context: Context,
  setting: Setting,
): Promise<Model | undefined> {
  const failures = wanted.map((disjunct) => failureOf(disjunct, strips, setting));
  const facts = [...heap.pure, ...conditions, ...placement(strips), ...failures];
  const whole = await setting.decide(facts, context.budget);

  for (const length of whole.answer === "sat" ? LENGTHS : []) {
    const bounds = strips.flatMap(({ first, last }) => {
      return [difference(last, first), difference(first, last)].map((one) =>
        atMost(one, integer(length)),
      );
    });
    const verdict = await setting.decide([...facts, ...bounds], context.budget);
    if (verdict.answer !== "sat") continue;

    const found = await verdict.model(context.budget);
    const evaluation = { ...context, layers, model: found };
    const structure = structureOf(evaluation);
    if (typeof structure === "string") return undefined;

    const cells = await cellsOf(strips, (term) => structure.valueOf(term));
    if (cells === undefined) return undefined;

    const constants = new Map([...found.constants].filter(([name]) => !witnesses.includes(name)));
    const model = { ...found, constants, heap: cells };
    const { outcome } = await checkModel(assertions, { ...evaluation, model });

    return outcome === "holds" ? model : undefined;
  }
  return undefined;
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

async function cellsOf(
  strips: readonly Strip[],
  valueOf: (term: Term) => Promise<Term | undefined>,
): Promise<Cell[] | undefined> {
  const cells: Cell[] = [];

  for (const { index, guard, first, last, ...cell } of strips) {
    const ends = [await valueOf(first), await valueOf(last)].map((end) => end && integerOf(end));
    const [one, other] = ends;
    if (one === undefined || other === undefined) return undefined;

    const [low, high] = one < other ? [one, other] : [other, one];
    for (let position = low; position <= high; position++) {
      const valueAt = (term: Term): Promise<Term | undefined> =>
        valueOf(at(term, index, integer(position)));
      if ((await valueAt(guard)) !== TRUE) continue;

      const [location, content] = [await valueAt(cell.address), await valueAt(cell.content)];
      if (location === undefined || content === undefined) return undefined;
      cells.push({ location, content });
    }
  }
  return cells;
}
