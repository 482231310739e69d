/**
 * The reduction to arithmetic. Each fact is read as linear forms over measures, such as sizes and
 * counts, and the measures of local terms are cancelled as by Fourier–Motzkin elimination. What is left
 * tells in which directions to look for a bound. No form has to be true, since every bound is checked.
 */
import { equal } from "../../../logic/builders.js";
import { pairsOf } from "../../../logic/containers.js";
import { INT } from "../../../logic/sorts.js";
import { isOperation, operation, type Term } from "../../../logic/terms.js";
import { subterms } from "../../../logic/traversal.js";
import { integer, ZERO } from "../../../logic/values.js";
import { integerSum } from "../../../pure/arithmetic/sums.js";
import { affineOf, isArithmetic } from "../../../pure/arithmetic/affine.js";
import {
  absolute,
  atomic,
  cancel,
  coefficientOf,
  combine,
  isConstant,
  type Linear,
  subtract,
  tighten,
  unknownsOf,
  without,
} from "../../../pure/arithmetic/linear.js";
import { reword } from "../../wording.js";
import type { Sides } from "./sides.js";
import { SUGGESTED, type Vocabulary } from "./vocabulary.js";

const MOST_FORMS = 60;
const MOST_COMPARED = 12;

export interface Reduction {
  /** The differences of measures that an atom about containers bounds. */
  formsOf(atom: Term): Linear[];
  /** A measure of a compound term, by those of its parts. Any other term is its own. */
  expand(measure: Term): Linear;
}

export interface Shadows {
  /** Over shared terms. */
  readonly forms: readonly Linear[];
  /** The shared terms that bound a local integer. */
  readonly bounds: readonly Term[];
}

export function shadowsOf(sides: Sides, reduction: Reduction): Shadows {
  const all = sides.cases.flatMap((facts) => {
    const forms = subterms(facts).flatMap((atom) => formsOf(atom, reduction));
    return withResolvents(forms, sides);
  });
  const localsOf = (form: Linear): Term[] => unknownsOf(form).filter((one) => !sides.isShared(one));

  const bounds = all.flatMap((form) => {
    const [local, ...others] = localsOf(form);
    if (local?.kind !== "variable" || others.length > 0) return [];

    const factor = coefficientOf(form, local);
    return absolute(factor) === 1n ? [reword(integerSum(without(form, local), -factor))] : [];
  });
  return { forms: all.filter((form) => localsOf(form).length === 0), bounds: [...new Set(bounds)] };
}

function formsOf(atom: Term, reduction: Reduction): Linear[] {
  const isComparison = ["=", "distinct", "<", "<="].some((one) => isOperation(atom, one));
  if (!isComparison || atom.operands[0].sort !== INT) return reduction.formsOf(atom);

  const form = subtract(affineOf(atom.operands[0]), affineOf(atom.operands[1]));
  const expanded = combine([...form].map(([term, factor]) => [factor, reduction.expand(term)]));
  return [form, expanded];
}

/** Local measures go first. A shared one is cancelled too, for a relation that holds in more states. */
function withResolvents(given: readonly Linear[], sides: Sides): Linear[] {
  const found = new Map<Term, Linear>();
  const add = (form: Linear): void => {
    const isNew = !found.has(integerSum(form, -1n)) && !isConstant(form);
    if (isNew) found.set(integerSum(form), form);
  };
  given.forEach(add);

  let forms = [...found.values()];
  for (const local of new Set(forms.flatMap(unknownsOf).filter((one) => !sides.isShared(one)))) {
    const own = forms.filter((form) => form.has(local));
    const resolvents = resolventsOn(local, own);
    resolvents.forEach(add);
    forms = [...forms.filter((form) => !form.has(local)), ...resolvents].slice(0, MOST_FORMS);
  }

  const few = forms.slice(0, MOST_COMPARED);
  for (const [first, second] of pairsOf(few)) {
    const isValue = (form: Linear): boolean => unknownsOf(form).length === 1;
    if (isValue(first) || isValue(second)) continue;

    for (const common of unknownsOf(first).filter((one) => second.has(one)))
      add(tighten(cancel(common, first, second)));
  }
  return [...found.values()];
}

function resolventsOn(unknown: Term, forms: readonly Linear[]): Linear[] {
  return [...pairsOf(forms)]
    .map(([first, second]) => tighten(cancel(unknown, first, second)))
    .filter((form) => !isConstant(form))
    .sort((first, second) => first.size - second.size)
    .slice(0, MOST_FORMS);
}

/** The shared integers that are neither numerals nor sums. */
export function sharedIntegers({ shared }: Sides): Term[] {
  return shared.filter(
    (term) => term.sort === INT && term.kind !== "literal" && !isArithmetic(term),
  );
}

/** Bounds on the given forms, on each measure, and on the difference of each two. */
export function addArithmetic(
  vocabulary: Vocabulary,
  forms: readonly Linear[],
  measures: readonly Term[],
): void {
  const add = (form: Linear, extra: number): void => {
    vocabulary.addMeasure(form, extra);
    if (!isConstant(form)) vocabulary.addAtom(reword(equal(integerSum(form), ZERO)), extra);
  };

  const distinct = [...new Set(measures)];
  for (const measure of distinct) add(atomic(measure), 0);
  for (const form of forms) add(form, SUGGESTED);
  for (const [first, second] of pairsOf(distinct.slice(0, MOST_COMPARED)))
    add(subtract(atomic(first), atomic(second)), 0);
}

/** The remainders of measures, by 2 and by the factors of the forms. */
export function addRemainders(
  vocabulary: Vocabulary,
  measures: readonly Term[],
  sides: Sides,
): void {
  const products = sides.terms.filter((term) => isOperation(term, "*"));
  const factors = products.flatMap((product) => [...affineOf(product).values()].map(absolute));
  const divisors = new Set([2n, ...factors.filter((factor) => factor > 1n && factor < 6n)]);

  for (const measure of measures) {
    for (const divisor of divisors) {
      const remainder = operation("mod", [measure, integer(divisor)], INT);
      for (let value = 0n; value < (divisor === 2n ? 1n : divisor); value++)
        vocabulary.addAtom(equal(remainder, integer(value)), -2);
    }
  }
}
