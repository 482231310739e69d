/**
 * The candidates for bounded abduction: a call P(E) and a heap F with A ⊨ P(E) ∗ F ⊨ B. The call stands
 * for a region of A, and F is the rest of A. So the caller has only the second entailment to test.
 */
import { isExact } from "../../../heap/heap.js";
import { type Heap, isPointsTo } from "../../../logic/heap.js";
import type { Term, Variable } from "../../../logic/terms.js";
import { freeVariables } from "../../../logic/traversal.js";
import { TRUE } from "../../../logic/values.js";
import { predicatesIn } from "../../../prover/predicates.js";
import { fold, predicatesFor } from "../../joins/folding.js";
import { type Region, regionsOf } from "../../joins/regions.js";
import { State } from "../../joins/state.js";
import { reword } from "../../wording.js";
import { impliedBy, type Workspace } from "../../workspace.js";
import { isShared, type Pair } from "../pair.js";

const MOST_PREDICATES = 4;

/** Consequences of the heap, with fewer atoms or fewer cells. The largest regions come first. */
export async function* foldings(
  heap: Heap,
  pair: Pair,
  workspace: Workspace,
): AsyncGenerator<Heap> {
  const shared = [...pair.shared].filter((one): one is Variable => one.kind === "variable");
  const state = new State(heap, shared, workspace);
  const wanted = predicatesIn([pair.right]);

  for (const region of foldableRegions(state)) {
    const part = { region, state };
    const predicates = predicatesFor([part], [state])
      .sort((one, other) => Number(wanted.includes(other)) - Number(wanted.includes(one)))
      .slice(0, MOST_PREDICATES);

    for (const predicate of predicates) {
      const folded = await fold(part, predicate, state);
      if (folded === undefined) continue;

      const known = [
        ...state.heap.pure,
        ...folded.facts,
        ...impliedBy(state.heap.atoms, workspace),
      ];
      const pure = [...new Set(known.map(reword))];
      const atoms = state.heap.atoms
        .map((atom) => reword(atom === region.atoms[0] ? folded.call : atom))
        .filter((_, at) => !region.atoms.slice(1).includes(state.heap.atoms[at]));
      const existentials = [...freeVariables([...pure, ...atoms])].filter(
        (one) => !isShared(one, pair),
      );
      yield { existentials, pure, atoms };
    }
  }
}

/** Those that pass all shared locations, one of them or none, and what follows their first atoms. */
function foldableRegions(state: State): Region[] {
  const { heap, parameters, workspace } = state;
  const locations = parameters.filter((one) => state.isLocation(one));
  const passed: (readonly Term[])[] = [locations, ...locations.map((one) => [one]), []];

  const whole = passed.flatMap((ignored) => regionsOf(state, ignored));
  const tails = whole.flatMap(({ atoms }) => {
    return regionsOf(new State({ pure: heap.pure, atoms: atoms.slice(1) }, parameters, workspace));
  });

  const keyOf = ({ atoms }: Region): string => atoms.map((one) => heap.atoms.indexOf(one)).join();
  return [...new Map([...whole, ...tails].map((region) => [keyOf(region), region])).values()]
    .filter(
      ({ atoms }) =>
        !atoms.includes(TRUE) && (atoms.length > 1 || (isExact(heap) && isPointsTo(atoms[0]))),
    )
    .sort((one, other) => other.atoms.length - one.atoms.length);
}
