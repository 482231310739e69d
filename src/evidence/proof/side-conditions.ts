/** Asks the decider whether facts imply pure conditions. */
import type { Budget } from "../../logic/budget.js";
import { and, equal, not } from "../../logic/builders.js";
import { hasCollections, isConstruction, isOperation, type Term } from "../../logic/terms.js";
import { conjuncts } from "../../logic/traversal.js";
import { TRUE } from "../../logic/values.js";
import type { Decider } from "../../logic/verdict.js";
import { Refusal } from "./proof.js";
import { isPredicateAtom } from "./reading.js";

/** It has no bag and no set. */
export function isPlain(term: Term): boolean {
  return !hasCollections(term);
}

/** Facts on bags and sets are costly, so a condition without them is tried without them first. */
export async function requireImplied(
  facts: ReadonlySet<Term>,
  conditions: readonly Term[],
  decide: Decider,
  budget: Budget,
): Promise<void> {
  const follows = async (premises: readonly Term[], goals: readonly Term[]): Promise<boolean> => {
    if (goals.length === 0) return true;
    return (await decide([...premises, not(and(goals))], budget)).answer === "unsat";
  };

  let open = conjuncts(conditions).filter((goal) => goal !== TRUE && !facts.has(goal));
  if (open.length === 0) return;

  const all = conjuncts([...facts]);
  if (!all.every(isPlain) && (await follows(all.filter(isPlain), open.filter(isPlain)))) {
    open = open.filter((goal) => !isPlain(goal));
  }
  if (!(await follows(all, open))) throw new Refusal("a side condition does not follow");
}

/** The equalities under which two atoms are the same. Records are compared field by field. */
export function sameAtom(first: Term, second: Term): Term[] {
  const areCells = isOperation(first, "pto") && isOperation(second, "pto");
  const areCalls =
    isPredicateAtom(first) && isPredicateAtom(second) && first.symbol === second.symbol;
  const sortsAgree = first.operands.every((term, at) => term.sort === second.operands[at]?.sort);
  if (!(areCells || areCalls) || !sortsAgree) throw new Refusal("two atoms do not match");

  return first.operands.flatMap((one, position) => {
    const other = second.operands[position];
    const areRecords = isConstruction(one) && isConstruction(other) && one.symbol === other.symbol;
    if (!areRecords) return [equal(one, other)];
    return one.operands.map((field, index) => equal(field, other.operands[index]));
  });
}
