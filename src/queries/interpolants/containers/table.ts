/** The truth of each atom of a vocabulary at each of the models that have been found. */
import { atMost, scale, sum } from "../../../logic/builders.js";
import { reduceAccess } from "../../../logic/datatypes.js";
import { foldOperation } from "../../../evidence/model/folding.js";
import { EMPTY_MODEL } from "../../../logic/model.js";
import { EXTENDED_OPERATORS } from "../../../logic/operators.js";
import { isConstruction, type Term } from "../../../logic/terms.js";
import { foldTerm } from "../../../logic/traversal.js";
import { integer, integerOf, TRUE } from "../../../logic/values.js";
import { INT } from "../../../logic/sorts.js";
import { reword } from "../../wording.js";
import { addSample, type Column, noSamples, type Samples } from "./separator.js";
import { foldString, STRING_OPERATORS } from "./string-values.js";
import { costOfNumber, type Measure, type Vocabulary } from "./vocabulary.js";

const COMPUTED = /^(?:not|and|or|=>|xor|=|distinct|ite|[-+*<]|<=|div|mod|abs|(?:set|bag|ext)\b.*)$/;

/** What a bound costs more if it was read off the samples, and so may hold of them alone. */
const OBSERVED_BOUND = 3;

/** Those of one model. Each that is computed joins them. */
export type Values = Map<Term, Term>;

interface Sample {
  readonly values: Values;
  readonly isInside: boolean;
}

interface Series {
  readonly measure: Measure;
  readonly values: bigint[];
  readonly bounds: Map<bigint, Column>;
}

export class Table {
  readonly inside = noSamples();
  readonly outside = noSamples();
  private readonly samples: Sample[] = [];
  private readonly atoms = new Map<Term, Column>();
  private readonly series: Series[] = [];
  /** The terms whose values are asked of a model. */
  readonly leaves: readonly Term[];

  /** Precondition: each atom is built from the given terms, which include their subterms, by operators that can be computed. */
  constructor(terms: readonly Term[]) {
    this.leaves = terms.filter((term) => !isComputed(term));
  }

  get size(): number {
    return this.samples.length;
  }

  extend({ atoms, measures }: Vocabulary): void {
    for (const [atom, cost] of atoms) {
      if (this.atoms.has(atom)) continue;

      const holds = this.where((at) => valueIn(atom, this.samples[at].values) === TRUE);
      this.atoms.set(atom, { atom: () => atom, cost, holds });
    }

    for (const measure of measures) {
      const values = this.samples.map((sample) => this.measured(measure, sample));
      const series: Series = { measure, values, bounds: new Map() };
      for (const [bound, cost] of measure.bounds)
        series.bounds.set(bound, this.columnOf(series, bound, cost));
      this.series.push(series);
    }
  }

  add(given: Values, isInside: boolean): void {
    const sample = { isInside, values: given };
    const at = this.samples.push(sample) - 1;
    addSample(isInside ? this.inside : this.outside, at);

    for (const [atom, { holds }] of this.atoms)
      if (valueIn(atom, sample.values) === TRUE) addSample(holds, at);

    for (const { measure, values, bounds } of this.series) {
      values.push(this.measured(measure, sample));
      for (const [bound, { holds }] of bounds) if (values[at] <= bound) addSample(holds, at);
    }
  }

  get columns(): Column[] {
    return [
      ...this.atoms.values(),
      ...this.series.flatMap((one) => [...one.bounds.values(), ...this.observedBounds(one)]),
    ];
  }

  /** The bounds that just take in all samples of one side. */
  private observedBounds(series: Series): Column[] {
    const bounds = [true, false].flatMap((side) => {
      const values = series.values.filter((_, at) => this.samples[at].isInside === side);
      if (values.length === 0) return [];

      const least = values.reduce((one, other) => (one < other ? one : other));
      return [least - 1n, values.reduce((one, other) => (one > other ? one : other))];
    });

    return [...new Set(bounds)]
      .filter((bound) => !series.bounds.has(bound))
      .map((bound) => {
        const cost = series.measure.cost + OBSERVED_BOUND + costOfNumber(bound);
        return this.columnOf(series, bound, cost);
      });
  }

  private columnOf({ measure, values }: Series, bound: bigint, cost: number): Column {
    const atom = (): Term => {
      const multiples = [...measure.sum].map(([term, factor]) => scale(factor, term));
      return reword(atMost(sum(multiples), integer(bound)));
    };
    return { atom, cost, holds: this.where((at) => values[at] <= bound) };
  }

  private where(test: (at: number) => boolean): Samples {
    const samples = noSamples();
    for (let at = 0; at < this.size; at++) if (test(at)) addSample(samples, at);
    return samples;
  }

  private measured({ sum: multiples }: Measure, sample: Sample): bigint {
    let total = 0n;
    for (const [term, factor] of multiples)
      total += factor * (integerOf(valueIn(term, sample.values)) ?? 0n);
    return total;
  }
}

/** Precondition: the values include those of the subterms that cannot be computed. */
export function valueIn(root: Term, values: Values): Term {
  return values.get(root) ?? foldTerm(root, compute, values);
}

function compute(term: Term, operands: Term[]): Term {
  if (term.kind !== "operation") return reduceAccess(term, operands);
  if (operands.some((one) => one.sort === INT && one.kind !== "literal")) return term;
  return foldString(term, operands) ?? foldOperation(term, operands, EMPTY_MODEL);
}

export function isComputed(term: Term): boolean {
  if (term.kind === "call") return isConstruction(term);
  if (term.kind !== "operation") return term.kind === "literal";

  const { operator } = term;
  if (EXTENDED_OPERATORS.has(operator)) return false;
  return STRING_OPERATORS.has(operator) || COMPUTED.test(operator);
}
