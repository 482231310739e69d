/**
 * `--certify`: an answer stands only with evidence that the session has seen checked. The procedures
 * answer first, since they are fast and tell which kind of evidence to look for.
 */
import type { Budget } from "../logic/budget.js";
import { Feature, hasFeature } from "../logic/features.js";
import { printSExpression } from "../logic/s-expression.js";
import { GiveUp, incomplete, type Satisfiable } from "../logic/verdict.js";
import type { Query } from "../theories/plugin.js";
import type { Answer } from "./answer.js";
import { check, reviewModel, stopped, withModelKept } from "./check.js";
import { CONFIRMATIONS } from "./confirmations.js";
import { contextFor, type Environment } from "./dispatch.js";
import { PLUGINS } from "./plugins.js";
import { replaySaved } from "./saved-proof.js";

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
  return new Certification(query, environment, budget).of(answer).catch(stopped);
}

/** A model may be too large to build. */
function ifGivenUp(error: unknown): undefined {
  if (error instanceof GiveUp) return undefined;
  throw error;
}

class Certification {
  constructor(
    private readonly query: Query,
    private readonly environment: Environment,
    private readonly budget: Budget,
  ) {}

  async of(answer: Answer): Promise<Answer> {
    if (answer.answer === "unknown" || (await this.isChecked(answer))) return answer;

    const second = answer.answer === "sat" ? await this.evaluate(answer) : await this.confirm();
    const found = second ?? (await this.search());
    if (found?.answer === answer.answer) return found;

    if (found !== undefined) {
      this.environment.reportFault(`the answer ${answer.answer} was refuted by checked evidence`);
      return found;
    }
    const source = answer.evidence === "backend" ? "the backend" : "a procedure";
    return incomplete(`${source} answered ${answer.answer}, but no check has confirmed that`);
  }

  /** The session has evaluated each model itself. A proof is replayed, whatever its plugin says. */
  private async isChecked(answer: Answer): Promise<boolean> {
    if (answer.answer === "unknown") return false;
    if (answer.answer === "sat") return answer.evidence === "model";
    if (answer.evidence !== "proof" || answer.proof === undefined) return false;

    const { query, environment, budget } = this;
    const text = printSExpression(answer.proof());
    const { isAccepted } = await replaySaved(text, query, environment, budget);
    budget.check();
    return isAccepted;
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
        return { answer: "unsat", basis: "proof", evidence: "proof", explanation };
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
    return found !== undefined && (await this.isChecked(found)) ? found : undefined;
  }
}
