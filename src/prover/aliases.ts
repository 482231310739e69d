/** Matching modulo the facts: which given atom starts at a wanted address that none names. */
import { or } from "../logic/builders.js";
import { isNil, isOperation, type Term } from "../logic/terms.js";
import { FALSE, TRUE } from "../logic/values.js";
import type { Demand } from "./demands.js";
import type { Goal } from "./goal.js";
import { atomAt } from "./moves.js";
import { equation, normalise } from "./normal-form.js";
import { startsOf } from "./predicates.js";
import type { Setting } from "./setting.js";
import { split, type Step } from "./steps.js";
import { mentions, variablesOf } from "./variables.js";
import { leavesOf } from "../heap/atoms.js";
import { unfoldCall } from "../heap/rules.js";
import { isPredicateCall } from "../logic/heap.js";
import { haveOneHead } from "./atoms.js";
import { isLocationName } from "./locations.js";
import { unscaled } from "../logic/shares.js";

/**
 * If the facts say that a wanted atom starts where one of some given atoms does, a split on whether
 * it is the first of them. Either case has fewer candidates, so the search is no deeper after it.
 */
export async function splitOnAlias(
  goal: Goal,
  demands: readonly Demand[],
  setting: Setting,
): Promise<Step | undefined> {
  const { facts, parts } = goal;
  const tried = new Set<Term>();

  for (const demand of demands) {
    const [address] = startsOf(demand.atom, setting);
    if (address === undefined || tried.has(address) || !demand.isKnown(address)) continue;
    tried.add(address);

    const starts = demand.unused.flatMap((number) => startsOf(atomAt(parts, number), setting));
    const others = starts.filter(({ sort }) => sort === address.sort);
    if (others.includes(address) || !mayBeAliased(address, others, goal)) continue;

    const aliases = others.map((other) => equation(address, other)).filter((one) => one !== FALSE);
    if (aliases.some((alias) => facts.formulas.has(alias))) continue;

    const possible = aliases.filter((alias) => !facts.plainlyRefute(alias));
    if (possible.length === 0 || !(await facts.imply(or(possible)))) continue;

    // An atom that may be there only by chance needs no case of its own.
    while (possible.length > 1 && (await facts.imply(or(possible.slice(1))))) possible.shift();
    return { ...split(goal, possible[0], setting), isFree: true };
  }
  return undefined;
}

/**
 * The calls that have a wanted cell in one of their rules, where names do not show that: its address
 * is an integer or a compound term, and may be that of the rule only by the facts.
 */
export function callsHolding(demand: Demand, { parts, facts }: Goal, setting: Setting): number[] {
  const wanted = unscaled(demand.atom);
  const [address] = wanted.operands;
  const isName = (term: Term): boolean => isLocationName(term, setting.addresses);
  if (!demand.isKnown(address)) return [];

  return demand.unused.filter((number) => {
    const call = unscaled(atomAt(parts, number));
    if (!isPredicateCall(call) || (isName(address) && startsOf(call, setting).every(isName)))
      return false;

    const cells = unfoldCall(call, setting).flatMap(({ atoms }) => leavesOf(atoms).map(unscaled));
    return cells.some((cell) => {
      if (!haveOneHead(cell, wanted)) return false;

      const alias = equation(address, normalise(cell.operands[0]));
      return alias === TRUE || facts.formulas.has(alias);
    });
  });
}

/** Equations between names are substituted, so it takes a compound address or a subtler fact. */
function mayBeAliased(address: Term, others: readonly Term[], { stated }: Goal): boolean {
  if ([address, ...others].some(({ kind }) => kind !== "variable")) return true;

  const own = variablesOf(address);
  return stated.some((fact) => {
    const isDisequation = isOperation(fact, "not") && isOperation(fact.operands[0], "=");
    return !isDisequation && mentions(fact, (one) => own.has(one) && !isNil(one));
  });
}
