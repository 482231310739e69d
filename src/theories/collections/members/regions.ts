/**
 * The unnamed members of a candidate model. Those that are in the same extensions form a region,
 * and need values with its properties. Where these run out, the region gets witnesses: constants
 * for its first members, at which the quantifiers are then stated.
 *
 * A size that only counting can refute stays open if too many members need names, or if the quantifier
 * relates a set to a bag.
 */
import {
  and,
  atMost,
  difference,
  distinct,
  equal,
  implies,
  not,
  or,
  scale,
  sum,
} from "../../../logic/builders.js";
import { entryOf, groupBy } from "../../../logic/containers.js";
import { valuesOf } from "../../../logic/domains.js";
import { elementSort, INT } from "../../../logic/sorts.js";
import { type Call, newVariable, type Term, withOperands } from "../../../logic/terms.js";
import { foldTerm, subterms } from "../../../logic/traversal.js";
import { integer, integerOf, ONE, TRUE, ZERO } from "../../../logic/values.js";
import {
  cardinalityOf,
  combined,
  common,
  contains,
  emptyOf,
  supportOf,
  without,
} from "../vocabulary.js";
import { strideOf } from "./bounds.js";
import type { Candidate } from "./candidate.js";
import type { Grounding } from "./grounding.js";
import type { Properties } from "./properties.js";

/** How many values are tried for each member of a region, and how many more for the region. */
const SCAN = { perMember: 16, extra: 256 };
const FIRST_WITNESSES = 3;
const MOST_WITNESSES = 48;

export class Regions {
  private readonly witnesses = new Map<Term, Term[]>();

  constructor(private readonly grounding: Grounding) {}

  /** Gives the unnamed members values with their properties, and witnesses where that fails. */
  realise(properties: Properties, candidate: Candidate): Candidate {
    const { variable, extensions, domains, sort } = properties;
    const named = candidate.representatives(this.grounding.elementsOf(variable.sort));
    const whole = supportOf(combined(sort, [...domains]));
    const unnamed = [...candidate.membersOf(whole)].filter((member) => !named.has(member));

    const atoms = [...extensions.keys()];
    const contents = [...extensions.values()].map((extension) => candidate.membersOf(extension));
    const signsOf = (member: Term): boolean[] => contents.map((members) => members.has(member));
    const seeds = [...named.keys(), ...candidate.representatives(properties.cuts.keys()).keys()];

    const taken = new Set(named.keys());
    const labels = new Map<Term, Term>();
    let imitating = candidate;

    for (const members of groupBy(unnamed, (member) => signsOf(member).join()).values()) {
      const signs = signsOf(members[0]);
      const test = and(atoms.map((atom, index) => (signs[index] ? atom : not(atom))));

      // Declared functions are free at unnamed members, and can treat them like a named one.
      const example = [...named.keys()].find(
        (it) => candidate.truthAt(test, [variable], [it]) === TRUE,
      );
      const calls = example === undefined ? [] : callsOn(variable, test);
      const rest = withCallsAt(test, calls, variable, example);

      const values: Term[] = [];
      for (const value of trialValues(members, seeds)) {
        if (taken.has(value) || candidate.truthAt(rest, [variable], [value]) !== TRUE) continue;

        taken.add(value);
        labels.set(members[values.length], value);
        if (values.push(value) === members.length) break;
      }

      if (example !== undefined) imitating = imitating.imitating(calls, example, values);
      if (values.length < members.length) this.refine(properties, whole, signs, candidate);
    }

    // A member of no domain that has lost its value takes one that has become free.
    const displaced = [...labels.values()].filter((value) => !labels.has(value));
    const freed = [...labels.keys()].filter((value) => !taken.has(value));
    displaced.forEach((value, index) => labels.set(value, freed[index]));
    return imitating.relabelled(variable.sort, (member) => labels.get(member) ?? member);
  }

  /** Adds witnesses for the collection if it has an unnamed member, and tells whether it has. */
  nameMembers(collection: Term, candidate: Candidate): boolean {
    const named = candidate.representatives(
      this.grounding.elementsOf(elementSort(collection.sort)),
    );
    const members = [...candidate.membersOf(collection)];
    if (members.every((member) => named.has(member))) return false;
    return this.addWitnesses(supportOf(collection), members.length);
  }

  /** The members of a region of integers lie between its least and its greatest. */
  private refine(
    properties: Properties,
    whole: Term,
    signs: boolean[],
    candidate: Candidate,
  ): void {
    const { variable, extensions } = properties;
    const region = regionOf(whole, [...extensions.values()], signs);
    if (variable.sort !== INT || this.witnesses.has(region)) {
      this.addWitnesses(region, this.witnesses.has(region) ? candidate.membersOf(region).size : 1);
      return;
    }

    const strides = [...extensions.keys()].map((atom, at) => strideOf(atom, signs[at], variable));
    const stride = strides.reduce(leastCommonMultiple, 1n);
    const [least, greatest] = [newVariable("least", INT), newVariable("greatest", INT)];
    const span = scale(stride, difference(cardinalityOf(region), ONE));

    const ends = [contains(region, least), contains(region, greatest)];
    const fits = and([...ends, atMost(sum([least, span]), greatest)]);
    this.grounding.addBare([or([equal(region, emptyOf(region.sort)), fits])]);
    this.witnesses.set(region, []);
  }

  /** A region with k members has k different witnesses in it. Their number about doubles. */
  private addWitnesses(region: Term, size: number): boolean {
    const witnesses = entryOf(this.witnesses, region, () => []);
    const known = witnesses.length;
    const wanted = Math.min(Math.max(size, known + 1), 2 * known + FIRST_WITNESSES, MOST_WITNESSES);

    while (witnesses.length < wanted) {
      const witness = newVariable("member", elementSort(region.sort));
      const isNew = and(witnesses.map((other) => distinct([other, witness])));
      const exists =
        witnesses.push(witness) === 1
          ? not(equal(region, emptyOf(region.sort)))
          : atMost(integer(witnesses.length), cardinalityOf(region));
      this.grounding.addBare([implies(exists, and([contains(region, witness), isNew]))]);
    }
    return wanted > known;
  }
}

/** The calls of declared functions that have the variable as an operand. */
function callsOn(variable: Term, formula: Term): Call[] {
  return subterms([formula]).filter((term): term is Call => {
    return (
      term.kind === "call" && term.symbol.kind === "declared" && term.operands.includes(variable)
    );
  });
}

function withCallsAt(
  formula: Term,
  calls: readonly Term[],
  variable: Term,
  example = variable,
): Term {
  return foldTerm<Term>(formula, (term, operands) => {
    const isMoved = calls.includes(term);
    return withOperands(
      term,
      operands.map((it) => (isMoved && it === variable ? example : it)),
    );
  });
}

function regionOf(whole: Term, collections: readonly Term[], signs: readonly boolean[]): Term {
  return collections.reduce(
    (region, next, at) => (signs[at] ? common : without)(region, next),
    whole,
  );
}

function leastCommonMultiple(first: bigint, second: bigint): bigint {
  let [divisor, rest] = [first, second];
  while (rest !== 0n) [divisor, rest] = [rest, divisor % rest];
  return (first / divisor) * second;
}

/** The members' own values, and then others: for integers, outwards from the seeds. */
function* trialValues(members: readonly Term[], seeds: readonly Term[]): Generator<Term> {
  yield* members;

  const [{ sort }] = members;
  let left = SCAN.perMember * members.length + SCAN.extra;
  if (sort !== INT) {
    for (const value of valuesOf(sort)) {
      if (left-- === 0) return;
      yield value;
    }
    return;
  }

  const centres = [...new Set([...seeds, ZERO])].flatMap((seed) => integerOf(seed) ?? []);
  for (let distance = 0n; distance < left; distance++) {
    for (const centre of centres) yield* [integer(centre + distance), integer(centre - distance)];
  }
}
