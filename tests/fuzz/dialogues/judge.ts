// Holds a dialogue with a session, and then tries to refute all that its responses claim.
import { InputError } from "../../../src/logic/diagnostics.js";
import type { Bounds } from "../../support/oracle.js";
import { Random } from "../../support/random.js";
import { answer, queryOf } from "../../support/scripts.js";
import { ORACLE, type Result } from "../messages.js";
import { type Claim, CLAIMS, declarationsIn, forSome, problemOf } from "./claims.js";
import { Complaint, converse, type Exchange } from "./client.js";
import { hasSmallModel } from "./refute.js";
import { refusalOf } from "./replay.js";
import { printAll, read } from "./syntax.js";

export interface Dialogue {
  script: string;
  /** What the generator knows beyond the script. It is of no use in shrinking. */
  expected?: (exchange: Exchange) => Claim[];
  /** Otherwise an `error` is a failure. */
  mayErr?: boolean;
}

export interface DialogueFamily {
  /** It may ask the solver, to find a script that is worth judging. */
  drawDialogue(random: Random): Dialogue | Promise<Dialogue>;
  options?: object;
  /** Without them, only `check-sat` looks for a model that refutes a claim. */
  bounds?: Bounds;
  /** A script with a `define-fun` for each abstract predicate. */
  meanings?: (random: Random) => string;
}

const MILLISECONDS = { command: 1500, secondOpinion: 300 };
const SECOND_OPINION = "the second opinion";
const REPLAY = "slsmt check";

const NO_RESULT = ["fail", "unknown"];

export class DialogueJudge {
  private readonly random: Random;
  private readonly result: Result = { answers: {} };
  private stage: string;

  /** `tell` is given the result so far before each step that may hang. */
  constructor(
    private readonly family: DialogueFamily,
    seed: number,
    private readonly tell: (progress) => void = () => {},
  ) {
    this.random = new Random(seed);
  }

  async judge({ script, expected, mayErr }: Dialogue): Promise<Result> {
    const options = { timeout: MILLISECONDS.command, ...this.family.options };
    const commands = read(script);
    if (!commands.every((one) => Array.isArray(one) && typeof one[0] === "string"))
      return this.result;

    try {
      const exchanges = await converse(commands, options, (name) => this.enter(name));
      for (const exchange of exchanges.map(asFirstOfItsKind)) {
        const [name] = exchange.command;
        if (!NO_RESULT.includes(exchange.response)) this.result.answers[name] = "answered";

        const fault = await this.faultOf(exchange, expected);
        if (fault) return this.failed("wrong answer", name, `${fault}: ${exchange.response}`);
      }
      return this.result;
    } catch (error) {
      if (error instanceof Complaint) {
        if (!error.isInternal && mayErr) return this.result;
        return this.failed("fault", error.command, error.message);
      }
      const cause = error instanceof InputError ? "a result does not read back: " : "";
      return this.failed("fault", this.stage, cause + error.message.split("\n")[0]);
    }
  }

  private enter(stage: string) {
    this.stage = stage;
    this.tell({ ...this.result, stage });
  }

  private failed(kind, culprit: string, detail: string): Result {
    return { ...this.result, failure: { kind, plugins: [culprit], detail } };
  }

  private async faultOf(exchange: Exchange, expected) {
    const { command, details } = exchange;
    if (this.family.options?.certify && /procedure|backend/.test(details[":evidence"])) {
      return "the answer is not certified";
    }

    const refusal = await this.replay(exchange);
    if (refusal) return `its proof is refused, as ${refusal}`;

    this.enter(ORACLE);
    const claims = [...(expected?.(exchange) ?? []), ...(CLAIMS[command[0]]?.(exchange) ?? [])];
    const meanings = this.family.meanings ? read(this.family.meanings(this.random)) : [];
    const isGranted = await this.areAssumptionsTrue(exchange, meanings);

    for (const { fault, holds, satisfiable, unsatisfiable } of claims) {
      if (holds === false) return fault;
      if (satisfiable && (await this.decide(satisfiable)) === "unsat") return fault;
      if (unsatisfiable && isGranted && (await this.hasModel(unsatisfiable, meanings)))
        return fault;
      this.result.hasMetOracle = true;
    }
    return undefined;
  }

  private async replay(exchange: Exchange) {
    const { command, scope, details } = exchange;
    const proof = details["get-proof"];
    if (!proof || !/proof/.test(details[":evidence"]) || command[0] === "prove-lemma") return;

    this.enter(REPLAY);
    this.result.hasReplayed = true;
    if (command[0] === "check-empty") return refusalOf(printAll([...scope, command]), proof);

    const lemmas = scope.filter(([name]) => name === "assume-lemma");
    return refusalOf(printAll([...problemOf(exchange), ...lemmas, ["check-sat"]]), proof);
  }

  /** A response claims something only where the lemmas that it says it has assumed are valid. */
  private async areAssumptionsTrue({ scope, details }: Exchange, meanings) {
    const names = read(details[":assumptions"] ?? "(:assumptions ())")[0][1];
    const lemmas = scope.filter(([kind, name]) => kind === "assume-lemma" && names.includes(name));

    for (const [, , variables, left, right] of lemmas) {
      const denial = forSome(variables, left, ["not", right]);
      const script = withMeanings([...declarationsIn(scope), ...denial], meanings);
      if ((await this.decide(script)) !== "unsat") return false;
    }
    return true;
  }

  private async hasModel(commands, meanings) {
    const { bounds } = this.family;
    const script = withMeanings(commands, meanings);

    this.enter(ORACLE);
    const query = queryOf(printAll(script));
    if (bounds && (await hasSmallModel(query, bounds, this.random))) return true;
    return (await this.decide(script)) === "sat";
  }

  private decide(commands) {
    this.enter(SECOND_OPINION);
    return answer(printAll(commands), { timeout: MILLISECONDS.secondOpinion });
  }
}

function withMeanings(commands, meanings) {
  return commands.map((command) => {
    const meaning = command[0] === "declare-pred" && meanings.find(([, of]) => of === command[1]);
    return meaning || command;
  });
}

function asFirstOfItsKind(exchange: Exchange, position: number, all: Exchange[]): Exchange {
  const [, kind] = /^(.*)-next$/.exec(exchange.command[0]) ?? [];
  const first = all.slice(0, position).findLast(({ command }) => command[0] === kind);
  if (first === undefined) return exchange;

  // That there is no further result says nothing about the first.
  const details = { ...exchange.details, ":reason-unknown": undefined };
  return { ...first, response: exchange.response, details };
}
