/**
 * Solves the ground formulas, and adds to them what their model violates, round after round.
 * `unsat` rests on consequences of the query alone, and `sat` on a model that the evaluator accepts.
 */
import { checkModel } from "../../../evidence/evaluator.js";
import type { Budget } from "../../../logic/budget.js";
import { and, equal, forall, implies, not, or } from "../../../logic/builders.js";
import { entryOf } from "../../../logic/containers.js";
import { elementSort, INT, type Sort } from "../../../logic/sorts.js";
import { hasCollections, newVariable, type Term } from "../../../logic/terms.js";
import { TRUE } from "../../../logic/values.js";
import { incomplete, REFUTED, satisfiable, type Verdict } from "../../../logic/verdict.js";
import type { Context, Query } from "../../plugin.js";
import {
  combined,
  contains,
  emptyOf,
  included,
  ordered,
  singletonOf,
  supportOf,
} from "../vocabulary.js";
import { widthOf } from "./bounds.js";
import { Candidate } from "./candidate.js";
import { violatingTerms, violatingValues } from "./counterexamples.js";
import { countedIn, Grounding, isNested, type Universal } from "./grounding.js";
import { instantiateLocally, isLocal } from "./local.js";
import { bodyOutside, instantiateOutside } from "./outsiders.js";
import { collectionsIn, domainsOf, Properties } from "./properties.js";
import { Regions } from "./regions.js";
import { triggeredTuples } from "./triggers.js";

const MOST_ROUNDS = 60;
/** Instances bring new terms and quantifiers, which trigger more: for this many generations. */
const GENERATIONS = 2;
const MOST_TRIGGERED_FORMULAS = 400;
/** Each instance of a nested quantifier brings new quantifiers and elements. */
const MOST_NESTED_INSTANCES = 2;
/** For a check that only helps: with the plain axioms, or with no unnamed member. */
const SIDE_CHECK_MILLISECONDS = 300;

const UNSETTLED =
  "the instances of the quantifiers over sets or bags give no refutation and no model";

const handedOn = new WeakSet<Term>();

/** It is an axiom in a check that a round has asked for, which must not start rounds of its own. */
export function isHandedOn(assertion: Term): boolean {
  return handedOn.has(assertion);
}

export class Refinement {
  private readonly grounding: Grounding;
  private readonly regions: Regions;
  private readonly properties = new Map<Sort, Properties>();
  private readonly stated = new Set<Universal>();
  /** Those that hold of the unnamed elements too, as inclusions between extensions. */
  private readonly algebraic = new Set<Universal>();
  private generations = 0;
  private rounds = 0;

  constructor(
    private readonly query: Query,
    private readonly context: Context,
  ) {
    this.grounding = new Grounding(query.assertions, context.budget);
    this.regions = new Regions(this.grounding);
  }

  async run(budget: Budget): Promise<Verdict> {
    if (this.generations === 0 && instantiateLocally(this.grounding))
      return this.decideLocal(budget);

    for (; this.generations < GENERATIONS; this.generations++) this.trigger();

    for (; this.rounds < MOST_ROUNDS; this.rounds++) {
      this.stateNewUniversals();
      this.context.trace.dispatch?.(
        `round ${this.rounds}: ${this.grounding.formulas.size} ground formulas`,
      );
      const verdict = await this.solveGround(budget);
      if (verdict.answer === "unsat") return REFUTED;
      if (verdict.answer === "unknown") return { answer: "unknown", reason: verdict.reason };

      const known = this.grounding.formulas.size;
      const closure = this.closure();
      const candidate = new Candidate(await verdict.model(budget), budget);
      const repaired = this.repair(candidate);
      if (await this.isModel(repaired, budget)) return satisfiable(repaired.model, "procedure");

      await this.refine(candidate, repaired, known, budget);
      if (this.grounding.formulas.size === known) break;

      const small = this.rounds % 2 === 1 ? await this.smallModel(closure, budget) : undefined;
      if (small !== undefined) return small;
    }
    return incomplete(UNSETTLED);
  }

  private async decideLocal(budget: Budget): Promise<Verdict> {
    const verdict = await this.context.decide([...this.grounding.formulas], budget);
    if (verdict.answer === "unsat") return REFUTED;
    if (verdict.answer === "unknown") return { answer: "unknown", reason: verdict.reason };

    return {
      answer: "sat",
      basis: verdict.basis === "candidate" ? "candidate" : "procedure",
      model: async (later) => this.repair(new Candidate(await verdict.model(later), later)).model,
    };
  }

  private trigger(): void {
    const { grounding } = this;
    this.stateNewUniversals();

    const batches = grounding.universals.map((it) => [it, triggeredTuples(it, grounding)] as const);
    for (const [universal, tuples] of batches) {
      if (this.generations > 0 && grounding.formulas.size > MOST_TRIGGERED_FORMULAS) return;
      if (isNested(universal) && (this.generations > 0 || tuples.length > MOST_NESTED_INSTANCES))
        continue;
      for (const tuple of tuples) grounding.instantiate(universal, tuple);
    }
  }

  private stateNewUniversals(): void {
    for (const universal of this.grounding.universals.filter((it) => !this.stated.has(it))) {
      this.stated.add(universal);
      if (universal.variables.length === 1) this.stateUniversal(universal);
    }
    for (const properties of this.properties.values()) properties.link();
  }

  private stateUniversal(universal: Universal): void {
    const { grounding } = this;
    const [variable] = universal.variables;
    const domains = domainsOf(universal);
    if (domains.length === 0) return;

    const outside = bodyOutside(universal);
    if (outside !== TRUE) instantiateOutside(universal, grounding, this.query.layers);

    const [{ sort }] = domains;
    const isCounted = grounding.countedSorts.has(variable.sort);
    if (domains.some((domain) => domain.sort !== sort)) return;
    if (!isCounted && widthOf(not(outside), variable) === undefined) return;

    const properties = entryOf(this.properties, sort, () => new Properties(sort, grounding));
    if (properties.state(universal, outside)) this.algebraic.add(universal);
  }

  /** A backend may never finish with an axiom, so the formulas alone come first. */
  private async solveGround(budget: Budget): Promise<Verdict> {
    const formulas = [...this.grounding.formulas];
    const verdict = await this.context.decide(formulas, budget);

    const axioms = this.plainAxioms();
    if (verdict.answer !== "sat" || axioms.length === 0) return verdict;

    const turn = SIDE_CHECK_MILLISECONDS * (1 + this.rounds);
    const full = await budget.turn(turn, (part) =>
      this.context.decide([...formulas, ...axioms], part),
    );
    return full === undefined || full.answer === "unknown" ? verdict : full;
  }

  /** The quantifiers that a backend can take as they are. */
  private plainAxioms(): Term[] {
    const plain = this.grounding.universals.filter(({ source }) => !hasCollections(source));
    return plain.map(({ guard, variables, body, source }) => {
      const axiom = implies(guard, source.binder === "forall" ? source : forall(variables, body));
      handedOn.add(axiom);
      return axiom;
    });
  }

  /** Unnamed members are dropped where nothing counts them, and else given fitting values. */
  private repair(candidate: Candidate): Candidate {
    const { grounding } = this;
    const sized = new Set(grounding.countedSorts);
    let repaired = candidate;

    for (const properties of this.properties.values()) {
      repaired = this.regions.realise(properties, repaired);
      sized.add(properties.variable.sort);
    }

    const sorts = grounding.universals.flatMap(({ variables }) =>
      variables.map(({ sort }) => sort),
    );
    for (const sort of new Set(sorts.filter((it) => !sized.has(it)))) {
      const named = candidate.representatives(grounding.elementsOf(sort));
      repaired = repaired.relabelled(sort, (member) => (named.has(member) ? member : undefined));
    }
    return repaired;
  }

  private async isModel({ model }: Candidate, budget: Budget): Promise<boolean> {
    const { assertions, layers } = this.query;
    const check = await budget.turn({ share: 1 / 2 }, (turn) => {
      return checkModel(assertions, { model, layers, decide: this.context.decide, budget: turn });
    });
    return check?.outcome === "holds";
  }

  /** Each kind of instance is tried only if the kinds before it have given nothing new. */
  private async refine(
    candidate: Candidate,
    repaired: Candidate,
    known: number,
    budget: Budget,
  ): Promise<void> {
    const { grounding } = this;
    const active = grounding.universals.filter(({ guard }) => candidate.valueOf(guard) === TRUE);
    const hasGrown = (): boolean => grounding.formulas.size > known;
    const instantiate = (isNamedOnly: (universal: Universal) => boolean): void => {
      const found = active.map((it) => violatingTerms(it, grounding, repaired, isNamedOnly(it)));
      active.forEach((it, at) => found[at].forEach((terms) => grounding.instantiate(it, terms)));
    };

    const unnamed = active.filter((it) => !this.algebraic.has(it) && this.isCounted(it));
    const violated = unnamed.filter((it) => isViolated(it, repaired));
    instantiate((universal) => domainsOf(universal).length > 0);
    for (const universal of violated) this.nameMembers(universal, candidate);
    if (this.rounds === 1) this.nameExtremes();

    if (!hasGrown()) instantiate(() => false);
    if (hasGrown()) return;

    for (const universal of active) {
      const tuples = await violatingValues(universal, repaired, this.context.decide, budget);
      for (const values of tuples) grounding.instantiate(universal, values);
      if (isViolated(universal, candidate)) this.nameMembers(universal, candidate);
    }

    // The quantifiers hold, so the repair has broken something else.
    if (!hasGrown()) for (const universal of active) this.nameMembers(universal, candidate);
  }

  private isCounted({ variables }: Universal): boolean {
    return (
      variables.some(({ sort }) => this.grounding.countedSorts.has(sort)) ||
      (variables.length > 1 && this.grounding.countedSorts.size > 0)
    );
  }

  /** A quantifier that looks into no collection still speaks of the members of the counted ones. */
  private nameMembers(universal: Universal, candidate: Candidate): void {
    const { grounding, regions } = this;
    const own = collectionsIn(universal);
    const counted = countedIn([...grounding.terms]).filter(({ sort }) => {
      return universal.variables.some((variable) => variable.sort === elementSort(sort));
    });

    const named = (own.length > 0 ? own : counted).map((it) => regions.nameMembers(it, candidate));
    if (!named.includes(true) || isNested(universal)) return;

    for (const tuple of triggeredTuples(universal, grounding)) {
      grounding.instantiate(universal, tuple);
    }
  }

  /** A finite collection of integers has a least and a greatest member, where endless chains break. */
  private nameExtremes(): void {
    const { grounding } = this;
    const endless = grounding.universals.filter((it) => !isLocal(it));
    const domains = new Set(grounding.countedSorts.has(INT) ? [] : endless.flatMap(domainsOf));

    for (const domain of [...domains].filter(({ sort }) => elementSort(sort) === INT)) {
      const ends = [newVariable("least", INT), newVariable("greatest", INT)];
      const [least, greatest] = ends.map((end) => singletonOf(domain.sort, end));
      const bounds = [ordered("bag.<=", least, domain), ordered("bag.<=", domain, greatest)];

      const exist = and([...ends.map((end) => contains(domain, end)), ...bounds]);
      grounding.addBare([or([equal(domain, emptyOf(domain.sort)), exist])]);
      for (const universal of endless.filter(
        (it) => it.variables.length === 1 && domainsOf(it).includes(domain),
      )) {
        for (const end of ends) grounding.instantiate(universal, [end]);
      }
    }
  }

  /** Says that the quantifiers range over no members but the elements that are named so far. */
  private closure(): Term[] {
    const domains = new Set(this.grounding.universals.flatMap(domainsOf));
    const basic = [...domains].filter((domain) => this.grounding.terms.has(domain));

    return basic.map((domain) => {
      const named = [...this.grounding.elementsOf(elementSort(domain.sort))];
      const singletons = named.map((element) => singletonOf(domain.sort, element));
      return included(supportOf(domain), combined(domain.sort, singletons));
    });
  }

  /** Where each instance brings a new member, only a model that reuses the old ones ends the search. */
  private async smallModel(closure: readonly Term[], budget: Budget): Promise<Verdict | undefined> {
    return budget.turn(SIDE_CHECK_MILLISECONDS * this.rounds, async (turn) => {
      const formulas = [...this.grounding.formulas, ...this.plainAxioms(), ...closure];
      const verdict = await this.context.decide(formulas, turn);
      if (verdict.answer !== "sat") return undefined;

      const candidate = new Candidate(await verdict.model(turn), turn);
      const holds = await this.isModel(candidate, turn);
      return holds ? satisfiable(candidate.model, "procedure") : undefined;
    });
  }
}

function isViolated({ variables, body }: Universal, candidate: Candidate): boolean {
  return candidate.truthAt(forall(variables, body), [], []) !== TRUE;
}
