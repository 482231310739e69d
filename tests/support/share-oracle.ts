// The semantics of shares by brute force, for fractions that are constant powers of 1/2.
//
// A grid can refute a claim only if it holds every split that matters. Each formula has a step t such
// that its truth is the same for all shares of a cell strictly between two multiples of t. So a share
// is first moved to a multiple of t/2, and splits into multiples of t/4 then meet every case.
import { nil } from "../../src/logic/terms.js";
import { freeVariables } from "../../src/logic/traversal.js";
import { TRUE } from "../../src/logic/values.js";
import { assignments, type Bounds, heaps, Semantics, tuples } from "./oracle.js";

function fractionOf({ value }) {
  if (value === undefined) throw new Error("the oracle cannot compute a fraction");
  return Number(value.numerator) / Number(value.denominator);
}

const steps = new WeakMap();

/** Right if no predicate calls itself under a `share`. */
function stepOf(term) {
  if (!steps.has(term)) steps.set(term, stepWithin(term, new Set()));
  return steps.get(term);
}

function stepWithin(term, open) {
  if (term.operator === "share")
    return fractionOf(term.operands[0]) * stepWithin(term.operands[1], open);

  const unfolds = term.symbol?.kind === "predicate" && !open.has(term.symbol);
  if (unfolds) return stepWithin(term.symbol.definition.body, new Set([...open, term.symbol]));
  return Math.min(1, ...term.operands.map((operand) => stepWithin(operand, open)));
}

const multiples = (step, most) => Array.from({ length: most / step + 1 }, (_, at) => at * step);
const withShares = (heap, shares) =>
  heap.map((cell, at) => ({ ...cell, share: shares[at] })).filter(({ share }) => share > 0);
const isAtOnePlace = (one, other) =>
  one.location === other.location && one.content.sort === other.content.sort;

function snapped(heap, step) {
  const snap = ({ share }) => (share % step === 0 ? share : share - (share % step) + step / 2);
  return withShares(heap, heap.map(snap));
}

function haveSameLayers(first, second) {
  const isMatched = (part, other) =>
    part.every((cell) => {
      const there = other.filter(({ location }) => location === cell.location);
      return there.length === 0 || there.some((one) => isAtOnePlace(one, cell));
    });
  return isMatched(first, second) && isMatched(second, first);
}

/** The sum of two parts of a `sep`, if there is one. */
function joined(first, second) {
  if (!haveSameLayers(first, second)) return undefined;

  const sum = first.map((cell) => ({ ...cell }));
  for (const cell of second) {
    const same = sum.find((one) => isAtOnePlace(one, cell));
    if (same === undefined) sum.push(cell);
    else if (same.content !== cell.content || (same.share += cell.share) > 1) return undefined;
  }
  return sum;
}

export function* heapsOnGrid(layers, constants, bounds, step) {
  for (const heap of heaps(layers, constants, bounds)) {
    const grid = multiples(step, 1).slice(1);
    for (const shares of tuples(heap.map(() => grid))) yield withShares(heap, shares);
  }
}

class ShareSemantics extends Semantics {
  private known = new Map();

  connective(term, scope, heap) {
    const { operator, operands } = term;
    const on = (formula, part) => this.value(formula, scope, part) === TRUE;

    switch (operator) {
      case "pto":
      case "blk":
        return heap.every(({ share }) => share === 1) && super.connective(term, scope, heap);
      case "share": {
        const shares = heap.map(({ share }) => share / fractionOf(operands[0]));
        return shares.every((share) => share <= 1) && on(operands[1], withShares(heap, shares));
      }
      case "sep":
      case "wsep":
        return this.split(term, 0, scope, snapped(heap, stepOf(term)));
      case "wand": {
        const step = stepOf(term);
        for (const added of heapsOnGrid(this.layers, this.constants, this.bounds, step / 4)) {
          const sum = on(operands[0], added) && joined(snapped(heap, step), added);
          if (sum && !on(operands[1], sum)) return false;
        }
        return true;
      }
      default:
        return super.connective(term, scope, heap);
    }
  }

  /** Whether the heap splits among the operands from this position on. */
  private split(term, position, scope, heap) {
    const on = (part) => this.value(term.operands[position], scope, part) === TRUE;
    if (position === term.operands.length - 1) return on(heap);

    const cells = heap.map(({ location, content, share }) => [location.id, content.id, share]);
    const key = `${term.id} ${position} ${cells} ${[...scope.values()].map(({ id }) => id)}`;
    if (this.known.has(key)) return this.known.get(key);

    const step = stepOf(term);
    const holds = [...tuples(heap.map(({ share }) => multiples(step / 4, share)))].some((taken) => {
      const left = heap.map(({ share }, at) => share - taken[at]);
      const [part, rest] = [withShares(heap, taken), withShares(heap, left)];
      if (term.operator === "sep" && !haveSameLayers(part, rest)) return false;
      return on(part) && this.split(term, position + 1, scope, snapped(rest, step));
    });
    this.known.set(key, holds);
    return holds;
  }
}

/** Each cell has its share as a number. Predicates must use up part of a cell before they recurse. */
export function holdsWithShares(formulas, { constants, heap }, layers, bounds: Bounds) {
  const semantics = new ShareSemantics(constants, layers, bounds);
  return formulas.every((formula) => semantics.value(formula, constants, heap) === TRUE);
}

/** Whether there is a model whose shares are multiples of `step`. */
export function hasModelWithShares({ assertions, layers }, bounds: Bounds, step: number) {
  const names = [...freeVariables([...layers.map(({ location }) => nil(location)), ...assertions])];

  for (const constants of assignments(names, bounds)) {
    const semantics = new ShareSemantics(constants, layers, bounds);

    for (const heap of heapsOnGrid(layers, constants, bounds, step)) {
      if (assertions.every((one) => semantics.value(one, constants, heap) === TRUE)) return true;
    }
  }
  return false;
}
