/**
 * Checked evidence for an answer that has none. The procedures answer first, since they are fast and
 * tell which kind of evidence to look for.
 */
import type { Backend } from "../backend/backend.js";
import { MAXIMUM_CELLS } from "../evidence/evaluation.js";
import { Definitions } from "../heap/definitions.js";
import { type Budget, BudgetExhausted } from "../logic/budget.js";
import { Feature, hasFeature, OWN_THEORIES } from "../logic/features.js";
import { GiveUp, ifGivenUp, incomplete, type Satisfiable } from "../logic/verdict.js";
import type { Query } from "../theories/plugin.js";
import { type Answer, type Definite, isChecked } from "./answer.js";
import { check, reviewModel, stopped, withModelKept } from "./check.js";
import { CONFIRMATIONS, independentDecider } from "./confirmations.js";
import { choosingOnly, contextFor, type Environment } from "./dispatch.js";
import { redeem, subjectOfOffer } from "./receipts.js";
import { withoutReductions } from "./rule-models.js";

/** A second procedure or a search for evidence may not end, though the answer is known. */
const CONFIRMATION_TURN = { milliseconds: 5000, share: 1 / 2 };
const SEARCH_TURN = { milliseconds: 20_000, share: 9 / 10 };

const NO_BACKEND = incomplete("no backend is asked for evidence that nobody has demanded");

/** `--certify`: the answer stands only with checked evidence. */
export async function certify(
  answer: Definite,
  query: Query,
  environment: Environment,
  budget: Budget,
): Promise<Answer> {
  const { refusedLine } = environment;
  const certification = new Certification(query, environment, budget);
  const found = isChecked(answer) ? answer : await certification.of(answer).catch(stopped);

  // The model has been checked against the other assertions only.
  if (found?.answer === "sat" && refusedLine !== undefined) {
    return incomplete(`a model was found, but the assertion at line ${refusedLine} was refused`);
  }

  const source = answer.evidence === "backend" ? "the backend" : "a procedure";
  return (
    found ?? incomplete(`${source} answered ${answer.answer}, but no check has confirmed that`)
  );
}

/**
 * The answer, with checked evidence if the budget is enough for that. The attempt asks no backend,
 * whose start the work clock does not see, and what it learns is not kept for later checks.
 */
export async function certifyIfCheap(
  answer: Definite,
  query: Query,
  environment: Environment,
  budget: Budget,
): Promise<Answer> {
  const backend: Backend = Object.create(environment.backend, {
    check: { value: () => Promise.resolve(NO_BACKEND) },
  });
  const apart = { ...environment, backend, definitions: new Definitions() };

  const found = await new Certification(query, apart, budget).of(answer).catch(stopped);
  return found && isChecked(found) ? found : answer;
}

function refutedAgain(method: string): Definite {
  const explanation = `an independent procedure refuted the query again, by ${method}`;
  return { answer: "unsat", basis: "procedure", evidence: "proof", explanation };
}

class Certification {
  constructor(
    private readonly query: Query,
    private readonly environment: Environment,
    private readonly budget: Budget,
  ) {}

  async of(answer: Definite): Promise<Definite | undefined> {
    const { environment, budget } = this;
    const before = budget.spent;

    const second =
      (await this.takeOffer(answer)) ??
      (answer.answer === "sat" ? await this.checkModel(answer) : await this.confirm());
    const found = second ?? (await this.search());

    const work = (budget.spent - before).toFixed(1);
    environment.trace?.dispatch?.(`evidence: ${found?.evidence ?? "none"} in ${work} ms of work`);
    if (found === undefined) return undefined;

    if (found.answer !== answer.answer) {
      environment.reportFault(`the answer ${answer.answer} was refuted by checked evidence`);
      return found;
    }
    return answer.answer === "unsat" ? { ...found, sketch: answer.proof } : found;
  }

  /** Builds and checks the certificate that the procedure has offered. */
  private async takeOffer(answer: Definite): Promise<Definite | undefined> {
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

  /** The evaluator keeps the model that was found, so it comes first if that may be small enough. */
  private async checkModel(answer: Definite & Satisfiable): Promise<Definite | undefined> {
    const { mostUnfoldings = 0 } = answer;
    return mostUnfoldings <= MAXIMUM_CELLS
      ? ((await this.evaluate(answer)) ?? this.solveForRules(answer))
      : ((await this.solveForRules(answer)) ?? this.evaluate(answer));
  }

  /** Where the procedure has offered rules for a reduced query, it may have some for this one too. */
  private async solveForRules(answer: Definite): Promise<Definite | undefined> {
    const { query, environment, budget } = this;
    if (!answer.certificate || (await subjectOfOffer(answer, query))) return undefined;

    const found = await budget.turn(CONFIRMATION_TURN, (turn) => {
      return check(query, withoutReductions(environment), turn);
    });
    if (found?.answer !== "sat") return undefined;
    return isChecked(found) ? found : this.takeOffer(found);
  }

  /** A backend's model has not been evaluated yet, nor has one that is slow to build. */
  private async evaluate(answer: Definite & Satisfiable): Promise<Definite | undefined> {
    if (answer.evidence !== "backend" && !answer.isOversized) return undefined;

    const { query, environment, budget } = this;
    const candidate = withModelKept({
      answer: "sat",
      basis: "candidate",
      explanation: answer.explanation,
      model: (turn) => answer.model(turn),
    });
    const reviewed = await budget.turn(CONFIRMATION_TURN, (turn) => {
      const context = contextFor(query, environment, turn);
      return reviewModel(candidate, query, context, environment).catch(ifGivenUp);
    });
    return reviewed?.answer === "sat" ? reviewed : undefined;
  }

  private async confirm(): Promise<Definite | undefined> {
    const { query, environment, budget } = this;
    const isPlain = !query.assertions.some((assertion) => hasFeature(assertion, OWN_THEORIES));
    if (isPlain) return this.refuteTwice();

    const decide = independentDecider(query, environment, budget);
    for (const { name, load } of CONFIRMATIONS) {
      const confirms = await load();
      if (await budget.turn(CONFIRMATION_TURN, (turn) => confirms(query, decide, turn))) {
        return refutedAgain(name);
      }
    }
    return undefined;
  }

  /** Each of the two is asked here, since a verdict only says whose word it is. */
  private async refuteTwice(): Promise<Definite | undefined> {
    const { query, environment, budget } = this;
    const { decideInProcess } = await import("../pure/arithmetic/decide.js");

    const own = await budget.turn(CONFIRMATION_TURN, (turn) =>
      decideInProcess(query.assertions, turn),
    );
    if (own?.answer !== "unsat") return undefined;

    const { backend, logic } = environment;
    const { answer } = await backend.check(query.assertions, budget, { logic });
    return answer === "unsat"
      ? refutedAgain("slsmt's own arithmetic beside the backend")
      : undefined;
  }

  /** Asks only the procedures that give proofs. They look for counter-models too. */
  private async search(): Promise<Definite | undefined> {
    const { query, environment, budget } = this;
    const provable = Feature.spatial | Feature.recursive;
    if (!query.assertions.some((assertion) => hasFeature(assertion, provable))) return undefined;

    const found = await budget.turn(SEARCH_TURN, (turn) => {
      return check(query, choosingOnly("givesProofs", environment), turn);
    });
    return found !== undefined && isChecked(found) ? found : undefined;
  }
}
