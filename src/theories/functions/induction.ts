/** The search for proofs by induction about recursive functions, and for the lemmas that they need. */
import type { Hints, Induction } from "../../evidence/proof/proof.js";
import type { Budget } from "../../logic/budget.js";
import { not } from "../../logic/builders.js";
import { printTerm } from "../../logic/printer.js";
import type { Term } from "../../logic/terms.js";
import { type FunctionCall, hasFunctionCall, uninterpreted } from "../../logic/uninterpreted.js";
import { FALSE } from "../../logic/values.js";
import type { Context } from "../plugin.js";
import { claimAgainst, generalisationsOf, triggersOf, generalisableConstantsOf } from "./claims.js";
import { Conjecturer, patternsOf } from "./conjectures.js";
import { Expansion, type Rule } from "./expansion.js";
import { Library, newTheoremName, type Proved, withSupport } from "./library.js";
import { callsIn } from "./recursion.js";
import { type Pair, pairsAmong, relationsOf } from "./relations.js";
import { Samples } from "./samples.js";
import { casesOf, type InductionCase, measuresFor } from "./schemes.js";
import { TriggerMatcher } from "./triggers.js";
import { LIMITS } from "./tuning.js";

export type Refutation = Omit<Induction, "witnesses">;

/** Formulas to refute, under a hypothesis of induction or none. */
type Obligation = Pick<InductionCase, "formulas"> & Partial<InductionCase>;

/** A search for lemmas that is made once. */
interface Inquiry {
  readonly key: string;
  run(depth: number): Promise<void>;
}

const EQUATIONS_TRIED = 2;

export class InductionSearch {
  private readonly library: Library;
  private readonly budget: Budget;
  /** The patterns whose lemmas are being sought. */
  private readonly pending = new Set<string>();

  constructor(
    private readonly literals: readonly Term[],
    private readonly context: Context,
  ) {
    this.library = new Library(literals, context.definitions);
    this.budget = context.budget;
  }

  /** With the theorems that earlier queries have left. */
  async recall(): Promise<Refutation | undefined> {
    const { theorems } = this.library;
    const hints = theorems.length > 0 ? await this.refute({ formulas: this.literals }) : undefined;
    return hints && { ...hints, theorems: withSupport(usedBy(hints, theorems)) };
  }

  /** Cheapest first: induction on the query, lemmas for its calls, and induction with lemmas. */
  async run(): Promise<Refutation | undefined> {
    const direct = await this.induct(0);
    if (direct !== undefined) return direct;

    const goal = { formulas: this.literals };
    const recalled = await this.explore(goal, LIMITS.lemmaDepth, () => this.recall());
    return recalled ?? this.induct(LIMITS.lemmaDepth);
  }

  private async induct(depth: number): Promise<Refutation | undefined> {
    for (const { claim, originals } of generalisationsOf(claimAgainst(this.literals))) {
      const theorem = await this.prove(claim, [], depth);
      if (theorem === undefined) continue;

      if (!this.context.isSubquery && hasFunctionCall(claim))
        this.library.add({ ...theorem, ...triggersOf(claim) });

      const { name, variables } = theorem.statement;
      const terms = variables.map((variable) => originals.get(variable) ?? variable);
      return { theorems: withSupport([theorem]), unfolded: [], uses: [{ theorem: name, terms }] };
    }
    return undefined;
  }

  /** At depth 0 no new lemma is sought. */
  private async prove(
    claim: Term,
    triggers: readonly Term[],
    depth: number,
  ): Promise<Proved | undefined> {
    if (new Samples([claim], this.budget, LIMITS.testSamples).counterexampleTo(claim))
      return undefined;

    const statement = { name: newTheoremName(), variables: generalisableConstantsOf(claim), claim };
    const measures = measuresFor(statement);

    for (const allowed of measures.length > 1 ? new Set([0, depth]) : [depth]) {
      for (const measure of measures.length > 0 ? measures : [[]]) {
        const cases =
          measure.length > 0 ? casesOf(statement, measure) : [{ formulas: [not(claim)] }];
        const hints = cases && (await this.refuteAll(cases, allowed));
        if (hints === undefined) continue;

        this.context.trace.lemmas?.(`proved ${printTerm(claim)}`);
        return {
          statement: { ...statement, measure, ...hints },
          triggers,
          support: usedBy(hints, this.library.theorems),
        };
      }
    }
    this.context.trace.lemmas?.(`not proved ${printTerm(claim)}`);
    return undefined;
  }

  private async refuteAll(cases: readonly Obligation[], depth: number): Promise<Hints | undefined> {
    const all: Hints[] = [];

    for (const obligation of cases) {
      const retry = (): Promise<Hints | undefined> => this.refute(obligation);
      const hints =
        (await retry()) ?? (depth > 0 ? await this.explore(obligation, depth, retry) : undefined);
      if (hints === undefined) return undefined;
      all.push(hints);
    }
    return {
      unfolded: [...new Set(all.flatMap(({ unfolded }) => unfolded))],
      uses: all.flatMap(({ uses }) => uses),
    };
  }

  private async refute(obligation: Obligation): Promise<Hints | undefined> {
    const { expansion, rules } = this.start(obligation);

    for (let round = 0; round < LIMITS.proofRounds; round++) {
      const size = expansion.formulas.length;
      if (round > 0) expansion.unfold();
      expansion.instantiate(rules);
      expansion.instantiate(rules);

      if (round > 0 && expansion.formulas.length === size) return undefined;
      if (await this.areContradictory(expansion.formulas)) return expansion.hints;
    }
    return undefined;
  }

  private start({ formulas, hypothesis, instances = [] }: Obligation): {
    expansion: Expansion;
    rules: Rule[];
  } {
    const expansion = new Expansion(formulas, this.budget);
    for (const terms of instances) expansion.use(hypothesis!, terms);
    return { expansion, rules: [...(hypothesis ? [hypothesis] : []), ...this.library.theorems] };
  }

  private async areContradictory(formulas: readonly Term[]): Promise<boolean> {
    if (formulas.includes(FALSE)) return true;

    const verdict = await this.budget.turn(LIMITS.questionTurn, (turn) => {
      return this.context.decide(uninterpreted(formulas), turn);
    });
    return verdict?.answer === "unsat";
  }

  /** Seeks lemmas for the calls that are stuck, and tries again after each that it finds. */
  private async explore<Result>(
    obligation: Obligation,
    depth: number,
    retry: () => Promise<Result | undefined>,
  ): Promise<Result | undefined> {
    const { library, pending } = this;

    for (let count = 0; count < LIMITS.patternsPerCase; count++) {
      const inquiry = this.inquiriesFor(obligation).find(
        ({ key }) => !pending.has(key) && !library.explored.has(key),
      );
      if (inquiry === undefined) break;

      const { key } = inquiry;
      const known = library.theorems.length;
      pending.add(key);
      await inquiry.run(depth - 1);
      pending.delete(key);
      library.explored.add(key);

      const result = library.theorems.length > known ? await retry() : undefined;
      if (result !== undefined) return result;
    }
    return undefined;
  }

  /** Those of the formulas themselves, outermost first, and then those that theorems bring in. */
  private inquiriesFor(obligation: Obligation): Inquiry[] {
    const { expansion, rules } = this.start(obligation);
    const own = callsIn(expansion.formulas).reverse();
    expansion.instantiate(rules);

    const matcher = new TriggerMatcher(expansion.formulas, this.budget);
    const calls = [...new Set([...own, ...expansion.calls])];
    const patterns = calls.flatMap((term) =>
      patternsOf(term, (operand) => matcher.alternativesOf(operand)),
    );
    const descriptions = patterns.map((pattern): Inquiry => {
      return { key: this.library.keyOf(pattern), run: (depth) => this.describe(pattern, depth) };
    });
    const relations = pairsAmong(calls).map((pair): Inquiry => {
      return { key: pair.key, run: (depth) => this.relate(pair, depth) };
    });

    // With no call of a call, there is little for an equation to say.
    const isNested = own.some(({ operands }) => operands.some(hasFunctionCall));
    return isNested ? [...descriptions, ...relations] : [...relations, ...descriptions];
  }

  private async relate(pair: Pair, depth: number): Promise<void> {
    for (const { claim, joint } of relationsOf(pair, this.budget)) {
      const theorem = await this.prove(claim, [pair.premise], Math.min(depth, 1));
      if (theorem !== undefined) this.library.add({ ...theorem, joint });
    }
  }

  /** Proves an equation for the pattern, or else bounds on it. */
  private async describe(pattern: FunctionCall, depth: number): Promise<void> {
    const conjecturer = new Conjecturer(pattern, this.library.functions, this.budget);
    const establish = async (claim: Term): Promise<boolean> => {
      const theorem = await this.prove(claim, [pattern], depth);
      if (theorem !== undefined) this.library.add(theorem);
      return theorem !== undefined;
    };

    let tried = 0;
    for (const claim of conjecturer.equations()) {
      if (await establish(claim)) return;
      if (++tried === EQUATIONS_TRIED) break;
    }
    for (const claim of conjecturer.bounds()) await establish(claim);
  }
}

function usedBy({ uses }: Hints, theorems: readonly Proved[]): Proved[] {
  return theorems.filter(({ statement }) => uses.some(({ theorem }) => theorem === statement.name));
}
