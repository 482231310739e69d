/**
 * The Parikh image of a grammar in linear arithmetic, after Verma, Seidl and Schwentick. Numbers of
 * uses belong to a derivation exactly if each nonterminal is expanded as often as it is produced, and
 * each one that is expanded can be reached from the start through expansions that are used.
 */
import type { Budget } from "../../logic/budget.js";
import {
  and,
  atMost,
  equal,
  implies,
  ite,
  lessThan,
  or,
  scale,
  sum,
} from "../../logic/builders.js";
import { stronglyConnectedComponents } from "../../logic/components.js";
import { entryOf } from "../../logic/containers.js";
import { INT } from "../../logic/sorts.js";
import { newVariable, type Term, type Variable } from "../../logic/terms.js";
import { FALSE, integer, ZERO } from "../../logic/values.js";
import type { Expansion, Grammar, Nonterminal } from "./grammar.js";

export class ParikhImage {
  /** How often each expansion is used. */
  readonly uses: ReadonlyMap<Expansion, Variable>;
  /** The expansions that produce a nonterminal, once for each occurrence. */
  private readonly producers = new Map<Nonterminal, Expansion[]>();
  private readonly selectors: ReadonlyMap<Nonterminal, Term>;

  /** At most one selector holds, and says which start the derivation has. With none it is empty. */
  constructor(
    readonly grammar: Grammar,
    selectors: readonly Term[],
  ) {
    this.uses = new Map(grammar.expansions.map((each) => [each, newVariable("uses", INT)]));
    this.selectors = new Map(grammar.starts.map((start, index) => [start, selectors[index]]));

    for (const expansion of grammar.expansions) {
      for (const child of expansion.children) {
        entryOf(this.producers, child, () => []).push(expansion);
      }
    }
  }

  constraints(budget: Budget): Term[] {
    const components = stronglyConnectedComponents(this.grammar.starts, ({ expansions }) => {
      return expansions.flatMap(({ children }) => children);
    });

    return [
      ...[...this.uses.values()].map((uses) => atMost(ZERO, uses)),
      ...components.flat().map((nonterminal) => this.flow(nonterminal, budget)),
      ...components.flatMap((component) => this.connectivity(component, budget)),
    ];
  }

  /** The sum of a weight over the whole derivation. */
  total(weightOf: (expansion: Expansion) => bigint): Term {
    return sum([...this.uses].map(([expansion, uses]) => scale(weightOf(expansion), uses)));
  }

  private usesOf(expansions: readonly Expansion[]): Term {
    return sum(expansions.map((expansion) => this.uses.get(expansion) as Term));
  }

  private flow(nonterminal: Nonterminal, budget: Budget): Term {
    budget.tick();
    const atRoot = ite(this.selectors.get(nonterminal) ?? FALSE, integer(1), ZERO);
    const produced = this.usesOf(this.producers.get(nonterminal) ?? []);
    return equal(this.usesOf(nonterminal.expansions), sum([atRoot, produced]));
  }

  /**
   * A nonterminal in use is the start, or is produced from outside its component, or by a member of
   * lower depth. Without this a cycle could feed itself, and add to the counts while detached.
   */
  private connectivity(component: readonly Nonterminal[], budget: Budget): Term[] {
    const depths = new Map(component.map((member) => [member, newVariable("depth", INT)]));
    const isUsed = (expansions: readonly Expansion[]): Term =>
      lessThan(ZERO, this.usesOf(expansions));

    return [...depths].flatMap(([member, depth]) => {
      budget.tick();
      const producers = this.producers.get(member) ?? [];
      if (!producers.some(({ owner }) => depths.has(owner))) return [];

      const entries = producers.map((producer) => {
        const above = depths.get(producer.owner);
        return and([isUsed([producer]), ...(above === undefined ? [] : [lessThan(above, depth)])]);
      });
      return implies(
        isUsed(member.expansions),
        or([this.selectors.get(member) ?? FALSE, ...entries]),
      );
    });
  }
}
