/** Why a command printed `fail`: there is certainly no result, or none was found. */
import type { Elaborator } from "../../elaborate/elaborator.js";
import { isPure } from "../../heap/atoms.js";
import { readChunks } from "../../heap/reader.js";
import type { Budget } from "../../logic/budget.js";
import { type Join, not, sep } from "../../logic/builders.js";
import type { Layer } from "../../logic/model.js";
import type { Term } from "../../logic/terms.js";
import { conjuncts } from "../../logic/traversal.js";
import { TRUE } from "../../logic/values.js";
import { explainReason, isRefusal, type Unknown } from "../../logic/verdict.js";
import type { FailedSearch, LastCheck } from "../check-log.js";
import { type Answer, check } from "../check.js";
import type { Environment } from "../dispatch.js";
import { type AnswerDescription, asSentence, describeAnswer } from "../info.js";
import { type Question, unlessAbandoned } from "../verifier/surroundings.js";
import { findCulprit } from "./culprit.js";
import { EXPLANATION_MILLISECONDS, whyFalseInModel } from "./explanation.js";
import { quote } from "./quotation.js";
import { hasShares } from "../../logic/shares.js";
import { describeShortShare } from "./short-share.js";

/** The work for each attempt to show that there is no result, and for each look at a part of B. */
const REFUTATION = { milliseconds: 2000, share: 2 / 3 };
const GLANCE = { milliseconds: 300, share: 1 / 3 };

/** A search as it was asked for, and how it ended. */
export interface Search {
  /** Absent if nothing can show that there is no result. */
  readonly wanted?: "frame" | "abduct" | "interpolant";
  readonly cause: Unknown;
  readonly question: Question;
  readonly join: Join;
  readonly layers: readonly Layer[];
  readonly elaborator: Elaborator;
  readonly environment: Environment;
}

interface Impossibility {
  readonly explanation: string;
  /** A check whose model is a heap of A that lacks B. A contradictory A has none. */
  readonly counterModel?: LastCheck;
}

export class NoResult implements FailedSearch {
  private impossibility: Promise<Impossibility | undefined> | undefined;

  constructor(private readonly search: Search) {}

  async counterModel(budget: Budget): Promise<LastCheck | undefined> {
    return (await this.settle(budget))?.counterModel;
  }

  async describe(budget: Budget, isDetailed: boolean): Promise<AnswerDescription> {
    const { cause } = this.search;
    const impossibility = await this.settle(budget);
    const detail = isDetailed ? await this.detail(impossibility, budget) : undefined;

    if (impossibility === undefined) {
      const explanation = [explainReason(cause.reason), detail].filter(Boolean).join("; ");
      return { ...describeAnswer(cause), explanation: asSentence(explanation) };
    }
    const explanation = [impossibility.explanation, detail].filter(Boolean).join(": ");
    return { reason: "invalid", explanation: asSentence(explanation) };
  }

  private settle(budget: Budget): Promise<Impossibility | undefined> {
    const { wanted, cause } = this.search;
    const mustStop = cause.reason.kind === "interrupted" || cause.reason.kind === "memout";
    if (mustStop || wanted === undefined) return Promise.resolve(undefined);

    if (wanted === "interpolant") return (this.impossibility ??= this.noInterpolant(budget));

    this.impossibility ??= wanted === "frame" ? this.noFrame(budget) : this.noAbduct(budget);
    return this.impossibility;
  }

  /** A ⊨ B ∗ T implies A ⊨ B ∗ true, whatever T is. */
  private async noFrame(budget: Budget): Promise<Impossibility | undefined> {
    const counterModel = await this.heapLackingRight(budget);
    return counterModel && { explanation: "there is no frame", counterModel };
  }

  /** The context has the formulas that an interpolant would keep apart. */
  private async noInterpolant(budget: Budget): Promise<Impossibility | undefined> {
    const counterModel = await this.modelOf([], budget);
    const explanation = "there is no interpolant, since the formulas to be separated have a model";
    return counterModel && { explanation, counterModel };
  }

  /** A model of A ∗ M ⊨ B ∗ F is one of A ∗ true and of B ∗ true. The weaker claims are easier. */
  private async noAbduct(budget: Budget): Promise<Impossibility | undefined> {
    const { left, right } = this.search.question;
    const isAbsurd = async (...formulas: Term[]): Promise<boolean> => {
      return (await this.check(formulas, budget.part(GLANCE))).answer === "unsat";
    };
    if (await isAbsurd(left))
      return { explanation: "there is no result: the left side is contradictory" };

    const factsOf = (side: Term): Term[] => conjuncts([side]).filter(isPure);
    const isImpossible =
      (await isAbsurd(right, ...factsOf(left))) ||
      (await isAbsurd(left, ...factsOf(right))) ||
      (await isAbsurd(sep([left, TRUE]), sep([right, TRUE])));
    if (!isImpossible) return undefined;

    const explanation = "there is no result, since no heap contains both sides";
    return { explanation, counterModel: await this.heapLackingRight(budget) };
  }

  private heapLackingRight(budget: Budget): Promise<LastCheck | undefined> {
    const { question, join } = this.search;
    return this.modelOf([question.left, not(join([question.right, TRUE]))], budget);
  }

  private async modelOf(formulas: readonly Term[], budget: Budget): Promise<LastCheck | undefined> {
    const answer = await this.check(formulas, budget.part(REFUTATION));
    if (answer.answer !== "sat") return undefined;

    const query = this.queryOf(formulas);
    return { assertions: [], assumptions: [], query, answer, milliseconds: 0, work: 0 };
  }

  private async detail(
    impossibility: Impossibility | undefined,
    budget: Budget,
  ): Promise<string | undefined> {
    const { question, elaborator, environment, join, wanted, cause } = this.search;
    if (wanted === "interpolant") return undefined;

    const mayLackShare =
      wanted === "frame" && cause.reason.kind !== "interrupted" && hasShares(this.search.layers);
    const shortShare = mayLackShare
      ? await unlessAbandoned(() => this.shortShare(budget))
      : undefined;
    if (shortShare !== undefined) return shortShare;

    if (impossibility === undefined) {
      const isWorthwhile = wanted === "frame" && cause.reason.kind !== "interrupted";
      if (!isWorthwhile) return undefined;

      const part = await unlessAbandoned(() => this.unmatchedPart(budget));
      return (
        part ?? `no match was found for ${quote(question.right, elaborator.formulaNotation())}`
      );
    }

    const last = impossibility.counterModel;
    const inquiry = last && { last, elaborator, environment, budget };
    const clause = inquiry && (await whyFalseInModel(question.right, inquiry, join));
    return clause && `in the counter-model, ${clause}`;
  }

  private async shortShare(whole: Budget): Promise<string | undefined> {
    const { question, elaborator, join } = this.search;
    const budget = whole.part(2 * EXPLANATION_MILLISECONDS);
    const cases = readChunks(question.right, budget);
    if (isRefusal(cases) || cases.length !== 1) return undefined;

    const deny = async (part: Term): Promise<Answer["answer"]> =>
      (await this.check([question.left, not(part)], budget.part(GLANCE))).answer;
    return describeShortShare(cases[0], join, deny, (term) =>
      quote(term, elaborator.formulaNotation()),
    );
  }

  /** The first part of B that A is not soon proved to contain. */
  private async unmatchedPart(whole: Budget): Promise<string | undefined> {
    const { question, elaborator, join } = this.search;
    const budget = whole.part(2 * EXPLANATION_MILLISECONDS);
    const show = (term: Term): string => quote(term, elaborator.formulaNotation());

    const cases = readChunks(question.right, budget);
    if (isRefusal(cases) || cases.length !== 1) return undefined;

    const culprit = await findCulprit(cases[0], join, async (part) => {
      const answer = await this.check([question.left, not(part)], budget.part(GLANCE));
      budget.check();
      return answer.answer !== "unsat";
    });
    if (culprit === undefined) {
      return `${show(question.right)} has a match, but no exact heap was found for the rest`;
    }

    const isAtom = culprit.kind === "atom" || culprit.kind === "overlap";
    return `no ${isAtom ? "match" : "proof"} was found for ${show(culprit.term)}`;
  }

  private check(formulas: readonly Term[], budget: Budget): Promise<Answer> {
    return check(this.queryOf(formulas), this.search.environment, budget);
  }

  private queryOf(formulas: readonly Term[]): LastCheck["query"] {
    const { question, layers } = this.search;
    return { assertions: [...question.context, ...formulas], layers };
  }
}
