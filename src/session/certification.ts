/**
 * `--certify`: an answer stands only with evidence that the session has seen checked. The procedures
 * answer first, since they are fast and tell which kind of evidence to look for.
 */
import { type Budget, BudgetExhausted } from "../logic/budget.js";
import { withUniverseAxioms } from "../logic/collection-symbols.js";
import { Feature, hasFeature } from "../logic/features.js";
import { GiveUp, incomplete, type Satisfiable, type Unknown } from "../logic/verdict.js";
import type { Query } from "../theories/plugin.js";
import type { Answer } from "./answer.js";
import { check, reviewModel, stopped, withModelKept } from "./check.js";
import { CONFIRMATIONS } from "./confirmations.js";
import { contextFor, type Environment } from "./dispatch.js";
import { PLUGINS } from "./plugins.js";
import { redeem, subjectOfOffer } from "./receipts.js";

/** A second procedure or a search for evidence may not end, though the answer is known. */
const CONFIRMATION_TURN = { milliseconds: 5000, share: 1 / 2 };
const SEARCH_TURN = { milliseconds: 20_000, share: 9 / 10 };

const PROVERS = new Set(PLUGINS.filter((row) => row.givesProofs).map((row) => row.name));

export function certify(
  answer: Answer,
  query: Query,
  environment: Environment,
  budget: Budget,
): Promise<Answer> {
  return new Certification(withUniverseAxioms(query), environment, budget)
    .of(answer)
    .catch(stopped);
}

/** A model may be too large to build. */
function ifGivenUp(error: unknown): undefined {
  if (error instanceof GiveUp) return undefined;
  throw error;
}

/** The session alone gives these two, and only after a check. */
function isChecked(answer: Answer): boolean {
  return answer.answer !== "unknown" && ["model", "proof"].includes(answer.evidence);
}

class Certification {
  constructor(
    private readonly query: Query,
    private readonly environment: Environment,
    private readonly budget: Budget,
  ) {}

  async of(answer: Answer): Promise<Answer> {
    if (answer.answer === "unknown" || isChecked(answer)) return answer;

    const second =
      (await this.takeOffer(answer)) ??
      (answer.answer === "sat" ? await this.evaluate(answer) : await this.confirm());
    const found = second ?? (await this.search());
    if (found?.answer === answer.answer) return found;

    if (found !== undefined) {
      this.environment.reportFault(`the answer ${answer.answer} was refuted by checked evidence`);
      return found;
    }
    const source = answer.evidence === "backend" ? "the backend" : "a procedure";
    return incomplete(`${source} answered ${answer.answer}, but no check has confirmed that`);
  }

  /** Builds and checks the certificate that the procedure has offered. */
  private async takeOffer(answer: Exclude<Answer, Unknown>): Promise<Answer | undefined> {
    const { query, environment, budget } = this;
    const subject = await subjectOfOffer(answer, query);
    if (subject === undefined) return undefined;

    const check = await budget
      .turn(SEARCH_TURN, async (turn) => {
        const certificate = await answer.certificate?.(turn);
        return certificate && contextFor(subject, environment, turn).examine(certificate, turn);
      })
      .catch((error) => this.ifFailed(error));
    if (check?.isAccepted) return redeem(check, answer, query);

    if (check) environment.trace?.dispatch?.(`a certificate was refused: ${check.explanation}`);
    return undefined;
  }

  /** An offer is a plugin's code, and a fault in it costs that certificate and nothing more. */
  private ifFailed(error: unknown): undefined {
    if (error instanceof BudgetExhausted) throw error;
    if (error instanceof GiveUp) return undefined;

    this.environment.reportFault(`a certificate could not be built: ${(error as Error).message}`);
    return undefined;
  }

  /** A backend's model has not been evaluated yet, nor has one that is slow to build. */
  private async evaluate(answer: Answer & Satisfiable): Promise<Answer | undefined> {
    if (answer.evidence !== "backend" && !answer.isOversized) return undefined;

    const { query, environment, budget } = this;
    const candidate = withModelKept({
      answer: "sat",
      basis: "candidate",
      model: (turn) => answer.model(turn),
    });
    const reviewed = await budget.turn(CONFIRMATION_TURN, (turn) => {
      const context = contextFor(query, environment, turn);
      return reviewModel(candidate, query, context, environment).catch(ifGivenUp);
    });
    return reviewed?.answer === "sat" ? reviewed : undefined;
  }

  private async confirm(): Promise<Answer | undefined> {
    const { query, environment, budget } = this;
    const { decide } = contextFor(query, environment, budget);

    for (const { name, load } of CONFIRMATIONS) {
      const confirms = await load();
      if (await budget.turn(CONFIRMATION_TURN, (turn) => confirms(query, decide, turn))) {
        const explanation = `an independent procedure refuted the query again, by ${name}`;
        return { answer: "unsat", basis: "procedure", evidence: "proof", explanation };
      }
    }
    return undefined;
  }

  /** Asks only the procedures that give proofs. They look for counter-models too. */
  private async search(): Promise<Answer | undefined> {
    const { query, environment, budget } = this;
    const provable = Feature.spatial | Feature.recursive;
    if (!query.assertions.some((assertion) => hasFeature(assertion, provable))) return undefined;

    const isChosen = (name: string): boolean =>
      PROVERS.has(name) && (environment.isChosen?.(name) ?? true);
    const found = await budget.turn(SEARCH_TURN, (turn) => {
      return check(query, { ...environment, isChosen }, turn);
    });
    return found !== undefined && isChecked(found) ? found : undefined;
  }
}
