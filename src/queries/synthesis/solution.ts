/** Drafts as inductive predicates, so that the prover can work with them. */
import { heapToTerm } from "../../heap/heap.js";
import { or } from "../../logic/builders.js";
import { reachableBodies } from "../../logic/call-graph.js";
import { stronglyConnectedComponents } from "../../logic/components.js";
import { isAbstractCall } from "../../logic/heap.js";
import { nonPositiveSubterms } from "../../logic/polarity.js";
import { BOOL } from "../../logic/sorts.js";
import { freshCopies, instantiate, pairUp, substitute } from "../../logic/substitution.js";
import {
  type AbstractPredicate,
  type Definition,
  defineRecursively,
  newRecursiveFunction,
  type RecursiveFunction,
} from "../../logic/symbols.js";
import { call, type Term, withOperands } from "../../logic/terms.js";
import { foldTerm, subterms } from "../../logic/traversal.js";
import type { Draft, Drafts } from "./problem.js";

export function definitionOfDraft({ parameters, rules }: Draft): Definition {
  return { parameters, body: or(rules.map(heapToTerm)) };
}

export function replaceCalls(
  formula: Term,
  replacement: (symbol: AbstractPredicate, operands: readonly Term[]) => Term | undefined,
): Term {
  return foldTerm<Term>(formula, (term, operands) => {
    const replaced = isAbstractCall(term) ? replacement(term.symbol, operands) : undefined;
    return replaced ?? withOperands(term, operands);
  });
}

/** The drafts that the formulas call, be it from within a share, a wand or a negation. */
function draftsIn(formulas: readonly Term[], drafts: Drafts): AbstractPredicate[] {
  const calls = subterms(formulas).filter(isAbstractCall);
  return [...new Set(calls.map(({ symbol }) => symbol))].filter((symbol) => drafts.has(symbol));
}

export function dependenciesOf(symbol: AbstractPredicate, drafts: Drafts): AbstractPredicate[] {
  return draftsIn([definitionOfDraft(drafts.get(symbol)!).body], drafts);
}

/**
 * A draft that does not define a predicate: it is recursive under a negation, or it calls a predicate
 * of the script that calls an unknown, which would stay abstract in each check of the solution.
 */
export function illFormedIn(drafts: Drafts): AbstractPredicate | undefined {
  const callees = (symbol: AbstractPredicate): AbstractPredicate[] =>
    dependenciesOf(symbol, drafts);

  for (const group of stronglyConnectedComponents(drafts.keys(), callees)) {
    for (const symbol of group) {
      const { body } = definitionOfDraft(drafts.get(symbol)!);
      const negated = [...nonPositiveSubterms(body)].filter(isAbstractCall);
      if (negated.some((one) => group.includes(one.symbol))) return symbol;
      if (draftsIn(reachableBodies([body]), drafts).length > 0) return symbol;
    }
  }
  return undefined;
}

export class Solution {
  private readonly predicates = new Map<AbstractPredicate, RecursiveFunction>();
  /** Those that are not recursive. */
  private readonly macros = new Map<AbstractPredicate, Definition>();

  constructor(readonly drafts: Drafts) {
    const callees = (symbol: AbstractPredicate): AbstractPredicate[] =>
      dependenciesOf(symbol, drafts);

    for (const group of stronglyConnectedComponents(drafts.keys(), callees)) {
      const [first] = group;
      if (group.length === 1 && !callees(first).includes(first)) {
        this.macros.set(first, this.definitionOf(first));
        continue;
      }

      for (const symbol of group)
        this.predicates.set(
          symbol,
          newRecursiveFunction("predicate", symbol.name, symbol.domain, BOOL),
        );
      defineRecursively(
        new Map(group.map((symbol) => [this.predicates.get(symbol)!, this.definitionOf(symbol)])),
      );
    }
  }

  /** The formula with each unknown and helper replaced by its meaning. */
  apply(formula: Term): Term {
    return replaceCalls(formula, (symbol, operands) => {
      const predicate = this.predicates.get(symbol);
      if (predicate !== undefined) return call(predicate, operands);

      const macro = this.macros.get(symbol);
      return macro && instantiate(macro, operands);
    });
  }

  private definitionOf(symbol: AbstractPredicate): Definition {
    const { parameters, body } = definitionOfDraft(this.drafts.get(symbol)!);
    const copies = freshCopies(parameters);
    return { parameters: copies, body: this.apply(substitute(body, pairUp(parameters, copies))) };
  }
}
