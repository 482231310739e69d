/**
 * From a formula to a disjunction of layouts: symbolic heaps that remember under which `sep`, `wsep`
 * and `index` each atom stands. Pure conjuncts, existentials and disjunctions move to the top, since
 * all three connectives distribute over them. A predicate that is not recursive is unfolded.
 */
import { casesOf, isPure } from "../../../heap/conversion.js";
import { eliminateExistentials } from "../../../pure/equalities.js";
import type { PointsTo, PredicateCall, SymbolicHeap } from "../../../heap/symbolic-heap.js";
import type { Budget } from "../../../logic/budget.js";
import { callsItself } from "../../../logic/call-graph.js";
import { instantiate, openBinder } from "../../../logic/substitution.js";
import { definitionOf } from "../../../logic/symbols.js";
import { isExistential, isOperation, type Term, type Variable } from "../../../logic/terms.js";
import { conjuncts, freeVariables } from "../../../logic/traversal.js";
import { FALSE, TRUE } from "../../../logic/values.js";
import { outsideFragment, type Unknown } from "../../../logic/verdict.js";
import { type Index, newPlace, type Place, placeUnder, TOP } from "./places.js";

export interface Layout {
  readonly heap: SymbolicHeap;
  /** In the order of the heap's cells and calls. */
  readonly cellPlaces: readonly Place[];
  readonly callPlaces: readonly Place[];
  /** Where a pure formula stands for any heap. */
  readonly openPlaces: readonly Place[];
  readonly indexes: readonly Index[];
}

type Part =
  | { readonly kind: "existential"; readonly variable: Variable }
  | { readonly kind: "pure"; readonly formula: Term }
  | { readonly kind: "cell"; readonly cell: PointsTo; readonly place: Place }
  | { readonly kind: "call"; readonly call: PredicateCall; readonly place: Place }
  | { readonly kind: "open"; readonly place: Place }
  | ({ readonly kind: "index" } & Index);

interface Draft {
  readonly pending: (readonly [Term, Place])[];
  readonly parts: Part[];
}

const MOST_LAYOUTS = 256;
const MOST_STEPS = 200_000;

export function toLayouts(formula: Term, budget: Budget, most = MOST_LAYOUTS): Layout[] | Unknown {
  const layouts: Layout[] = [];
  const drafts: Draft[] = [{ pending: [[formula, TOP]], parts: [] }];
  let steps = 0;

  for (let draft = drafts.pop(); draft !== undefined; draft = drafts.pop()) {
    budget.tick();
    const next = draft.pending.pop();
    if (next === undefined) {
      layouts.push(finish(draft.parts, budget));
      continue;
    }

    const [part, place] = next;
    const cases = alternativesOf(part);
    steps += 1 + part.operands.length;
    steps += (cases?.length ?? 0) * (draft.parts.length + draft.pending.length);
    if (steps > MOST_STEPS || layouts.length > most) {
      return outsideFragment("the formula is too large as a disjunction of overlaid heaps");
    }

    for (const alternative of cases?.toReversed() ?? []) {
      drafts.push({ pending: [...draft.pending, [alternative, place]], parts: [...draft.parts] });
    }
    if (cases !== undefined) continue;

    if (!absorb(draft, part, place)) return outsideFragment("a side is not an overlaid heap");
    drafts.push(draft);
  }
  return layouts.filter(({ heap }) => !heap.pure.includes(FALSE));
}

/** The cases of a spatial disjunction, and none for `false`. */
function alternativesOf(formula: Term): Term[] | undefined {
  if (formula === FALSE) return [];
  return isPure(formula) ? undefined : casesOf(formula);
}

/** False if the formula has no place in a layout. */
function absorb(draft: Draft, formula: Term, place: Place): boolean {
  const { pending, parts } = draft;
  const { operands } = formula;

  if (isPure(formula) || isOperation(formula, "and")) return absorbAnd(draft, formula, place);

  if (isOperation(formula, "sep") || isOperation(formula, "wsep")) {
    const inner = placeUnder(place, isOperation(formula, "sep") ? "sep" : "wsep");
    for (const operand of operands.toReversed()) pending.push([operand, inner]);
  } else if (isExistential(formula)) {
    const { variables, body } = openBinder(formula);
    for (const variable of variables) parts.push({ kind: "existential", variable });
    pending.push([body, place]);
  } else if (isOperation(formula, "index") && isPure(operands[0])) {
    const inner = newPlace(place, "sep");
    parts.push({ kind: "index", set: operands[0], place: inner });
    pending.push([operands[1], inner]);
  } else {
    return operands.every(isPure) && absorbAtom(draft, formula, place);
  }
  return true;
}

function absorbAnd({ pending, parts }: Draft, conjunction: Term, place: Place): boolean {
  const formulas = conjuncts([conjunction]).filter((formula) => formula !== TRUE);
  const spatial = formulas.filter((formula) => !isPure(formula));
  for (const formula of formulas.filter(isPure)) parts.push({ kind: "pure", formula });

  if (spatial.length === 0) parts.push({ kind: "open", place });
  else pending.push([spatial[0], place]);
  return spatial.length <= 1;
}

function absorbAtom({ pending, parts }: Draft, atom: Term, place: Place): boolean {
  const { operands } = atom;

  if (isOperation(atom, "pto")) {
    parts.push({ kind: "cell", cell: { location: operands[0], content: operands[1] }, place });
  } else if (atom.kind !== "call" || atom.symbol.kind !== "predicate") {
    return isOperation(atom, "emp");
  } else if (callsItself(atom.symbol)) {
    parts.push({ kind: "call", call: { predicate: atom.symbol, operands }, place });
  } else {
    pending.push([instantiate(definitionOf(atom.symbol), operands), place]);
  }
  return true;
}

/** Eliminates the existentials that an equality defines, but for those that an index mentions. */
function finish(parts: readonly Part[], budget: Budget): Layout {
  const cells = parts.filter((part) => part.kind === "cell");
  const calls = parts.filter((part) => part.kind === "call");
  const indexes = parts.filter((part) => part.kind === "index");
  const openPlaces = parts.flatMap((part) => (part.kind === "open" ? [part.place] : []));
  const variables = parts.flatMap((part) => (part.kind === "existential" ? [part.variable] : []));
  const indexed = freeVariables(indexes.map(({ set }) => set));

  const heap = eliminateExistentials(
    {
      existentials: variables.filter((variable) => !indexed.has(variable)),
      pure: parts.flatMap((part) => (part.kind === "pure" ? [part.formula] : [])),
      cells: cells.map(({ cell }) => cell),
      calls: calls.map(({ call }) => call),
      isExact: openPlaces.length === 0,
    },
    budget,
  );

  const kept = variables.filter((variable) => indexed.has(variable));
  return {
    heap: { ...heap, existentials: [...heap.existentials, ...kept] },
    cellPlaces: cells.map(({ place }) => place),
    callPlaces: calls.map(({ place }) => place),
    openPlaces,
    indexes,
  };
}
