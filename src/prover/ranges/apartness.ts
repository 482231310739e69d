/**
 * What follows because a range is apart from nil and from the other atoms. Each fact has a proof of
 * its own: if two atoms had one address, picking the members there would give two cells at it.
 */
import type { Derivation } from "../../evidence/proof/proof.js";
import { mayOverlap, type Places } from "../../heap/overlays.js";
import { and, not } from "../../logic/builders.js";
import { nil, type Term } from "../../logic/terms.js";
import { TRUE } from "../../logic/values.js";
import { assumePure, type Goal } from "../goal.js";
import { invariantsIn } from "../invariants.js";
import { normalise } from "../normal-form.js";
import { summaryOf } from "../separation.js";
import type { Setting } from "../setting.js";
import type { Step } from "../steps.js";
import { mentions } from "../variables.js";
import { Draft, marked, picking } from "./draft.js";
import { at, firstIndices } from "./indices.js";
import { casesAt, guardAt, positionOf, type Range } from "./range.js";

/** Under the condition, the atom of this number has the address. For a range, its member at the index does. */
interface Claim {
  readonly number?: number;
  readonly index?: Term;
  readonly address: Term;
  readonly condition: Term;
}

/** Precondition: the ranges can be opened. */
export function apartnessStep(
  goal: Goal,
  ranges: readonly (readonly [number, Range])[],
  setting: Setting,
): Step | undefined {
  const isNew = ({ number }: Claim): boolean =>
    number !== undefined && !goal.parts.get(number)?.isSurveyed;
  const claims = claimsOf(goal, ranges, setting);
  const placesOf = (number = -1): Places | undefined => goal.parts.get(number)?.places;
  const clashes = new Map<Term, readonly Claim[]>();

  for (const [number, range] of ranges) {
    for (const address of sureAddresses(range, setting)) {
      for (const other of [{ address: nil(address.sort), condition: TRUE }, ...claims] as Claim[]) {
        const isApart =
          other.number !== number && !mayOverlap(placesOf(number), placesOf(other.number));
        const position = isApart && positionOf(range, address, other.address);
        if (!position) continue;

        const own = { number, address, ...position };
        const clash = normalise(and([own.condition, other.condition]));
        if ([own, other].some(isNew) && !goal.facts.plainlyRefute(clash))
          clashes.set(clash, [own, other]);
      }
    }
  }
  if (clashes.size === 0) return undefined;

  const next = assumePure(goal, and([...clashes.keys()].map(not)), setting);
  const opened = new Draft(goal, setting);
  for (const [number] of ranges) opened.open(number);

  return {
    ...opened.finish(() => "note that ranges are apart"),
    // The atoms say these facts, so a frame need not.
    goals: [{ ...marked(next, next.parts.keys(), { isSurveyed: true }), assumed: goal.assumed }],
    derive: ([rest]) =>
      [...clashes].reduceRight((whenFalse, [condition, pair]): Derivation => {
        return { rule: "split", condition, whenTrue: refutation(pair, goal, setting), whenFalse };
      }, rest),
  };
}

/** Two stretches that overlap have the start of one of them in common. */
function claimsOf(
  { parts }: Goal,
  ranges: readonly (readonly [number, Range])[],
  setting: Setting,
): Claim[] {
  const starts = ranges.flatMap(([number, range]) => {
    return sureAddresses(range, setting).flatMap((address) => {
      return firstIndices(range.guard, range.index, address).map((index) => {
        const condition = guardAt(range, index);
        return { number, index, address: at(address, range.index, index), condition };
      });
    });
  });

  const others = [...parts].filter(([number]) => !ranges.some(([own]) => own === number));
  const allocated = others.flatMap(([number, { allocations }]) => {
    return allocations.map(({ location, condition }) => ({ number, address: location, condition }));
  });
  return [...starts, ...allocated];
}

/** What every case of a member allocates. */
function sureAddresses({ cases }: Range, setting: Setting): Term[] {
  const [first = [], ...others] = cases.map(({ existentials, atoms }) => {
    return atoms
      .flatMap((atom) => summaryOf(atom, invariantsIn(setting)).allocations)
      .flatMap(({ condition, location }) => (condition === TRUE ? normalise(location) : []))
      .filter((address) => !mentions(address, (one) => existentials.includes(one)));
  });
  return first.filter((address) => others.every((addresses) => addresses.includes(address)));
}

function refutation(claims: readonly Claim[], goal: Goal, setting: Setting): Derivation {
  const draft = new Draft(goal, setting);
  let derivation: Derivation = { rule: "absurd" };

  for (const { number, index } of claims) {
    if (number === undefined || index === undefined) continue;

    const opened = draft.open(number);
    const range = draft.rangeAt(opened);
    const heaps = casesAt(range, index);
    derivation = picking(
      opened,
      range,
      index,
      heaps,
      Array<Derivation>(heaps.length).fill(derivation),
    );
  }
  return draft.before(derivation);
}
