/**
 * Conjectures that cut a call at a location of its footprint. One view of an overlay finds a node, and
 * these bring out the cell that another view has there. The last variable of each is the location.
 */
import type { Sequent } from "../../evidence/proof/proof.js";
import { addressOf, leavesOf } from "../../heap/atoms.js";
import { perPredicate } from "../../heap/definitions.js";
import { unfoldCall } from "../../heap/rules.js";
import { equal, member } from "../../logic/builders.js";
import { entryOf } from "../../logic/containers.js";
import { isPointsTo, type Predicate, type PredicateCall } from "../../logic/heap.js";
import { unscaled } from "../../logic/shares.js";
import { BOOL, elementSort, type Sort } from "../../logic/sorts.js";
import { newVariable, operation, type Term, type Variable } from "../../logic/terms.js";
import { TRUE } from "../../logic/values.js";
import type { Conjecture } from "../conjecture.js";
import { callOf, freshParameters } from "../predicates.js";
import { ruleOf } from "../rules.js";
import type { Setting } from "../setting.js";
import { restsFor } from "./compositions.js";
import { type Decomposition, decompositionOf } from "./cuts.js";
import { compositionsOf, conjecture } from "./library.js";

/** By the composition that they read backwards, or by the predicate itself, and by the sort of set. */
const cutsAbout = perPredicate(() => new WeakMap<object, Map<Sort, Conjecture[]>>());

/** index F P ∧ e ∈ F ⊨ ∃. Q ∗ a case of R with a cell at e, for each composition Q ∗ R ⊨ P. */
export async function exactCuts(
  part: Predicate,
  whole: Predicate,
  sort: Sort,
  setting: Setting,
): Promise<Conjecture[]> {
  const rests = restsFor(part, whole, setting).filter((rest) => rest !== undefined);

  return (await compositionsOf(part, whole, setting, rests)).flatMap((composition) => {
    const known = entryOf(cutsAbout(whole, setting), composition, () => new Map());
    const rule = ruleOf(composition);
    return entryOf(known, sort, () =>
      rule ? cutBy(decompositionOf(rule, setting), sort, setting) : [],
    );
  });
}

/** The same with `true` for Q, and P for R. It needs no predicate for what leads to the location. */
export function looseCuts(whole: Predicate, sort: Sort, setting: Setting): Conjecture[] {
  const known = entryOf(cutsAbout(whole, setting), whole, () => new Map<Sort, Conjecture[]>());

  return entryOf(known, sort, () => {
    const existentials = freshParameters(whole);
    const pieces = { existentials, pure: [], atoms: [TRUE, callOf(whole, existentials)] };
    const decomposition = { whole: callOf(whole, freshParameters(whole)), pieces, outside: [] };
    return cutBy(decomposition, sort, setting);
  });
}

function cutBy(
  { whole, pieces, outside }: Decomposition,
  sort: Sort,
  setting: Setting,
): Conjecture[] {
  const footprint = newVariable("S", sort);
  const location = newVariable("member", elementSort(sort));
  const [first, rest] = pieces.atoms;

  const conclusion = unfoldCall(rest as PredicateCall, setting).flatMap((heap) => {
    return addressesIn(heap.atoms, location.sort).map((address) => ({
      existentials: [...pieces.existentials, ...heap.existentials],
      pure: [...pieces.pure, ...heap.pure, equal(address, location)],
      atoms: first === TRUE ? [...heap.atoms, TRUE] : [first, ...heap.atoms],
    }));
  });
  if (conclusion.length === 0) return [];

  const statement: Sequent = {
    variables: [...(whole.operands as readonly Variable[]), footprint, location],
    pure: [member(location, footprint)],
    atoms: [operation("index", [footprint, whole], BOOL)],
    avoided: outside.map((one) => ({ atom: 0, location: one })),
    conclusion,
  };
  return [conjecture("cut-at-location", statement, setting, { values: [[location, location]] })];
}

function addressesIn(atoms: readonly Term[], sort: Sort): Term[] {
  const addresses = leavesOf(atoms).map(unscaled).filter(isPointsTo).map(addressOf);
  return [...new Set(addresses)].filter((address) => address.sort === sort);
}
