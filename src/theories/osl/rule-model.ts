/**
 * The model of an exact reduction as rules. A decoration with values for its counters is a rule. A
 * pump is a cycle of rules over a number of rounds, which is their rank, and the counters are linear in it.
 */
import {
  allocatedLeaders,
  comparisonsOf,
  type Decoration,
  type Production,
} from "../../analysis/decorations/decoration.js";
import type { AnalysedSystem } from "../../analysis/decorations/system.js";
import { callsOf } from "../../heap/heap.js";
import type { Budget } from "../../logic/budget.js";
import { and, atMost, distinct, equal } from "../../logic/builders.js";
import { entryOf, groupBy } from "../../logic/containers.js";
import { defaultValue } from "../../logic/default-values.js";
import type { PredicateCall } from "../../logic/heap.js";
import { type Model, valueOfConstant } from "../../logic/model.js";
import { descend, type Recursion, unwind } from "../../logic/recursion.js";
import type { ModelRule, RuleModel, RuleStep, RuleUse } from "../../logic/rule-model.js";
import { INT } from "../../logic/sorts.js";
import { call, newVariable, nil, type Term, type Variable } from "../../logic/terms.js";
import { integer, integerOf, TRUE } from "../../logic/values.js";
import { GiveUp, incomplete } from "../../logic/verdict.js";
import {
  atomic,
  coefficientOf,
  combine,
  constantOf,
  constantSum,
  type Linear,
  shifted,
  subtract,
} from "../../pure/arithmetic/linear.js";
import { integerSum } from "../../pure/arithmetic/sums.js";
import type { ReducedCall } from "./calls.js";
import { derivationFrom, type KindedDerivation } from "./derivations.js";
import type { Expansion } from "./grammar.js";
import { extractPumps, type Link, type Pump, type Tree } from "./pumping.js";
import type { Reduction } from "./reduction.js";
import { selectedIn } from "./solution.js";

/** The most nodes of a derivation once its pumps are taken out. */
const LARGEST_REMAINDER = 30_000n;

/** A counter that the query does not observe may take some rounds to settle, or may alternate. */
const MOST_SINGLE_ROUNDS = 8;
const PERIODS = [1, 2];

const ROUNDS = newVariable("rounds", INT);

/** A rule, with the number of rounds if it is part of a pump. */
interface Reference {
  readonly rule: number;
  readonly rounds?: Linear;
  readonly counters: readonly Linear[];
}

interface Unfolding {
  readonly production: Production;
  readonly children: readonly Reference[];
}

/** Precondition: no call has a collector or is under an `index`. */
export function ruleModelOf(
  { calls, inlined }: Reduction,
  store: Model,
  budget: Budget,
): RuleModel {
  const rules: ModelRule[] = [];

  const goal = calls.flatMap((reduced): RuleUse[] => {
    const selected = selectedIn(store, reduced.selectors);
    if (selected < 0) return [];

    const { atom, system, decorations } = reduced;
    const { derivation, pumps } = pumpedDerivationOf(reduced, selected, store, budget);
    const table = new RuleTable(rules, system, pumps, budget);
    const { rule } = unwind(table.ofDerivation(decorations[selected], derivation));
    return [
      { rule, values: atom.operands.map((name) => valueOfConstant(store, name as Variable)) },
    ];
  });
  return { kind: "rules", store, rules, inlined: [...inlined], goal };
}

function pumpedDerivationOf(
  { image, decorations }: ReducedCall,
  selected: number,
  store: Model,
  budget: Budget,
): { derivation: KindedDerivation; pumps: Pump[] } {
  if (image === undefined) return { derivation: decorations[selected].witness, pumps: [] };

  const uses = new Map<Expansion, bigint>();
  for (const [expansion, name] of image.uses) {
    uses.set(expansion, integerOf(valueOfConstant(store, name)) ?? 0n);
  }

  const { pumps, remaining } = extractPumps(uses, budget);
  const size = [...remaining.values()].reduce((total, count) => total + count, 0n);
  if (size > LARGEST_REMAINDER) giveUp("the derivation is large, but does not repeat itself");

  const counts = new Map([...remaining].map(([expansion, count]) => [expansion, Number(count)]));
  return { derivation: derivationFrom(image.grammar.starts[selected], counts, budget), pumps };
}

/** Adds the rules for one call. */
class RuleTable {
  private readonly known = new Map<KindedDerivation | Tree, Reference>();
  private readonly byCounters = new Map<Decoration, Map<string, Reference>>();
  private readonly unplaced: Map<unknown, Pump[]>;

  constructor(
    private readonly rules: ModelRule[],
    private readonly system: AnalysedSystem,
    pumps: readonly Pump[],
    private readonly budget: Budget,
  ) {
    this.unplaced = groupBy(pumps, ({ links }) => links[0].expansion.owner);
  }

  /** Each pump is put in where its nonterminal is first met. */
  *ofDerivation(decoration: Decoration, node: KindedDerivation | Tree): Recursion<Reference> {
    const known = this.known.get(node);
    if (known !== undefined) return known;

    const isTree = "expansion" in node;
    const { production } = isTree ? node.expansion : node;
    const children: Reference[] = [];
    for (const [index, child] of node.children.entries()) {
      children.push(yield* descend(this.ofDerivation(production.children[index], child)));
    }

    const owner = isTree ? undefined : node.owner;
    const pumps = this.unplaced.get(owner) ?? [];
    this.unplaced.delete(owner);

    const unfolding = pumps.reduce((inner, pump) => this.pumped(inner, pump), {
      production,
      children,
    } as Unfolding);
    const reference = this.ofUnfolding(decoration, unfolding);
    this.known.set(node, reference);
    return reference;
  }

  /** Precondition: the counters do not depend on the rounds. */
  private ofUnfolding(decoration: Decoration, unfolding: Unfolding): Reference {
    this.budget.tick();
    const counters = countersOf(unfolding);
    const known = entryOf(this.byCounters, decoration, () => new Map<string, Reference>());

    return entryOf(known, counters.map(constantOf).join(), () => {
      return {
        rule: this.rules.push(this.ruleFor(decoration, counters, [unfolding])) - 1,
        counters,
      };
    });
  }

  private pumped(start: Unfolding, { links, times }: Pump): Unfolding {
    let inner = start;

    for (let left = times; left > 0n; left--) {
      for (const period of PERIODS.filter((length) => left % BigInt(length) === 0n)) {
        const cycle = Array.from({ length: period }, () => links).flat();
        const increments = this.incrementsOf(cycle, countersOf(inner));
        if (increments) return this.looped(inner, cycle, increments, left / BigInt(period));
      }
      if (times - left === BigInt(MOST_SINGLE_ROUNDS)) giveUp("a counter does not grow evenly");

      inner = links.reduceRight((below, link) => {
        return this.filled(link, this.ofUnfolding(decorationAtHole(link), below));
      }, inner);
    }
    return inner;
  }

  /** What each round adds to the counters. They are affine, so two equal rounds show that all are. */
  private incrementsOf(links: readonly Link[], start: readonly Linear[]): bigint[] | undefined {
    const afterRound = (before: readonly Linear[]): readonly Linear[] =>
      links.reduceRight((counters, link) => {
        return countersOf(this.filled(link, { rule: -1, counters }));
      }, before);
    const differences = (later: readonly Linear[], earlier: readonly Linear[]): bigint[] =>
      later.map((form, index) => constantOf(subtract(form, earlier[index])));

    const once = afterRound(start);
    const increments = differences(once, start);
    return differences(afterRound(once), once).join() === increments.join()
      ? increments
      : undefined;
  }

  /** The first rule of the cycle has two steps: `inner` with no round left, and else the first link. */
  private looped(
    inner: Unfolding,
    links: readonly Link[],
    increments: readonly bigint[],
    times: bigint,
  ): Unfolding {
    const countersAt = (rounds: Linear): Linear[] =>
      countersOf(inner).map((start, index) => {
        return combine([
          [1n, start],
          [increments[index], rounds],
        ]);
      });

    const first = this.rules.length++;
    const [rounds, fewer] = [atomic(ROUNDS), shifted(atomic(ROUNDS), -1n)];
    const last = links[links.length - 1];
    let top = this.filled(last, { rule: first, rounds: fewer, counters: countersAt(fewer) });

    for (let height = 1; height < links.length; height++) {
      const link = links[links.length - 1 - height];
      const counters = countersOf(top);
      const rule = this.ruleFor(decorationAtHole(link), counters, [top]);
      const position = this.rules.push(withRounds(rule, 1, height)) - 1;
      top = this.filled(link, { rule: position, rounds, counters });
    }

    const rule = this.ruleFor(decorationAtHole(last), countersAt(rounds), [inner, top]);
    this.rules[first] = withRounds(rule, 0, links.length);
    return atRounds(top, times);
  }

  private filled({ expansion: { production }, children }: Link, hole: Reference): Unfolding {
    const references = children.map((tree, index) => {
      return tree ? unwind(this.ofDerivation(production.children[index], tree)) : hole;
    });
    return { production, children: references };
  }

  private ruleFor(
    decoration: Decoration,
    counters: readonly Linear[],
    unfoldings: readonly Unfolding[],
  ): ModelRule {
    const { predicate, parameters } = unfoldings[0].production.rule;
    const head = call(predicate, parameters) as PredicateCall;
    const roles = this.system.rolesOf(head);

    const addresses = allocatedLeaders(decoration).map(([slot]) => roles.slots[slot]);
    const bySort = [...groupBy(addresses, ({ sort }) => sort)];
    const guard = and([
      ...comparisonsOf(decoration, roles.slots),
      ...bySort.map(([sort, own]) => distinct([...own, nil(sort)])),
      ...roles.counters.map((form, index) => equal(integerSum(form), integerSum(counters[index]))),
    ]);

    const fresh = unfoldings.flatMap(({ production: { hidden, rule } }) => {
      return hidden.map(({ leader }) => rule.skeleton.slots[leader] as Variable);
    });
    return {
      variables: parameters,
      guard,
      call: head,
      claims: addresses.map((address) => ({ address, condition: TRUE })),
      rank: [],
      fresh: [...new Set(fresh)],
      steps: unfoldings.map(stepOf),
    };
  }
}

function withRounds(rule: ModelRule, least: number, height: number): ModelRule {
  return {
    ...rule,
    variables: [...rule.variables, ROUNDS],
    guard: and([rule.guard, atMost(integer(least), ROUNDS)]),
    rank: [ROUNDS, integer(height)],
  };
}

function atRounds({ production, children }: Unfolding, times: bigint): Unfolding {
  const fixed = (form: Linear): Linear =>
    constantSum(constantOf(form) + times * coefficientOf(form, ROUNDS));

  return {
    production,
    children: children.map(({ rule, rounds, counters }) => {
      return { rule, rounds: rounds && fixed(rounds), counters: counters.map(fixed) };
    }),
  };
}

function decorationAtHole({ expansion, children }: Link): Decoration {
  return expansion.production.children[children.indexOf(undefined)];
}

function countersOf(unfolding: Unfolding): Linear[] {
  return unfolding.production.rule.counting.outputs.map(withInputs(unfolding));
}

/** Puts the children's counters into a form. An existential that no equation determines is 0. */
function withInputs({ production: { rule }, children }: Unfolding): (form: Linear) => Linear {
  const values = new Map<Term, Linear>(rule.heap.existentials.map((name) => [name, new Map()]));
  rule.counting.inputs.forEach((inputs, position) => {
    inputs.forEach((input, index) => values.set(input, children[position].counters[index]));
  });

  return (form) => {
    return combine([...form].map(([atom, factor]) => [factor, values.get(atom) ?? atomic(atom)]));
  };
}

/** A hidden class takes its leader, which the rule declares fresh. */
function stepOf(unfolding: Unfolding): RuleStep {
  const { production, children } = unfolding;
  const { heap, source, skeleton, counting } = production.rule;
  const fill = withInputs(unfolding);

  const values = new Map<Term, Term>();
  for (const variable of heap.existentials) {
    const slot = skeleton.slots.indexOf(variable);
    const solution = counting.solved.solutions.get(variable);

    if (slot >= 0) values.set(variable, skeleton.slots[production.leaders[slot]]);
    else values.set(variable, solution ? integerSum(fill(solution)) : defaultValue(variable.sort));
  }

  const valueOf = (term: Term): Term => values.get(term) ?? term;
  const uses = callsOf(heap).map(({ operands }, index) => {
    const { rule, rounds } = children[index];
    return { rule, values: [...operands.map(valueOf), ...(rounds ? [integerSum(rounds)] : [])] };
  });
  return { position: source.position, witnesses: source.existentials.map(valueOf), uses };
}

function giveUp(explanation: string): never {
  throw new GiveUp(incomplete(explanation).reason);
}
