/** From a formula to a disjunction of overlaid heaps. */
import { casesOf, isPure } from "../heap/conversion.js";
import type { Budget } from "../logic/budget.js";
import { and } from "../logic/builders.js";
import { tuplesOf } from "../logic/containers.js";
import { descend, type Recursion, unwind } from "../logic/recursion.js";
import { openBinder } from "../logic/substitution.js";
import { isExistential, isOperation, type Term } from "../logic/terms.js";
import { conjuncts } from "../logic/traversal.js";
import { FALSE, TRUE } from "../logic/values.js";
import {
  atomOf,
  type Connective,
  group,
  indexed,
  NO_ATOMS,
  type OverlaidHeap,
  tooLarge,
} from "./overlaid-heap.js";

const MOST_CASES = 256;
const MOST_STEPS = 20_000;

const EMPTY: OverlaidHeap = { existentials: [], pure: [], layout: NO_ATOMS };

/** A formula as a disjunction, over fresh existentials. Gives up if that is too large. */
export function readHeaps(root: Term, budget: Budget): OverlaidHeap[] {
  let steps = 0;

  function* readAll(formulas: readonly Term[]): Recursion<OverlaidHeap[][]> {
    const parts: OverlaidHeap[][] = [];
    for (const formula of formulas) parts.push(yield* descend(read(formula)));
    return parts;
  }

  function* read(formula: Term): Recursion<OverlaidHeap[]> {
    budget.tick();
    if (++steps > MOST_STEPS) throw tooLarge();

    if (formula === FALSE) return [];
    if (isOperation(formula, "emp")) return [EMPTY];
    if (isExistential(formula)) {
      const { variables, body } = openBinder(formula);
      return product("sep", [[{ ...EMPTY, existentials: variables }], yield* descend(read(body))]);
    }
    if (isPure(formula) || isOperation(formula, "and")) return yield* readConjunction(formula);

    if (isOperation(formula, "sep") || isOperation(formula, "wsep")) {
      return product(formula.operator, yield* readAll(formula.operands));
    }
    if (isOperation(formula, "index")) {
      const [set, body] = formula.operands;
      return (yield* descend(read(body))).map((heap) => indexed(heap, set));
    }

    const cases = casesOf(formula);
    return cases ? (yield* readAll(cases)).flat() : [{ ...EMPTY, layout: atomOf(formula) }];
  }

  function* readConjunction(formula: Term): Recursion<OverlaidHeap[]> {
    const parts = conjuncts([formula]).filter((part) => part !== TRUE);
    if (parts.includes(FALSE)) return [];

    const facts = { ...EMPTY, pure: parts.filter(isPure) };
    const spatial = parts.filter((part) => !isPure(part));
    if (spatial.length !== 1) return [{ ...facts, layout: atomOf(and(spatial)) }];
    return product("sep", [[facts], yield* descend(read(spatial[0]))]);
  }

  return unwind(read(root));
}

function product(connective: Connective, factors: readonly OverlaidHeap[][]): OverlaidHeap[] {
  const choices = tuplesOf(factors, MOST_CASES);
  if (choices === undefined) throw tooLarge();
  return choices.map((chosen) => ({
    existentials: chosen.flatMap((heap) => heap.existentials),
    pure: chosen.flatMap((heap) => heap.pure),
    layout: group(
      connective,
      chosen.map((heap) => heap.layout),
    ),
  }));
}
