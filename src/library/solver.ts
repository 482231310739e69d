import { BACKEND_CHOICES } from "../backend/backend.js";
import { readSExpressions, readString } from "../logic/s-expression.js";
import { SolverError } from "./solver-error.js";
import { Thread } from "./thread.js";
import { withTrees } from "./trees.js";
import type {
  CallOptions,
  Definition,
  Interpolants,
  Model,
  Reason,
  Response,
  SolverOptions,
  Verdict,
  Word,
} from "./types.js";

/** One SMT-LIB session, on a thread of its own. Calls run in the order in which they were made. */
export class Solver {
  readonly #thread: Thread;
  #lastCall: Promise<unknown> = Promise.resolve();

  constructor({ timeout, memory, backend, certify, onDiagnostic }: SolverOptions = {}) {
    if (timeout !== undefined && !(typeof timeout === "number" && timeout >= 0)) {
      throw new RangeError("timeout must be a number of milliseconds, or 0 for no limit");
    }
    if (memory !== undefined && !(Number.isFinite(memory) && memory > 0)) {
      throw new RangeError("memory must be a positive number of megabytes");
    }
    if (backend !== undefined && !BACKEND_CHOICES.includes(backend)) {
      throw new RangeError(`backend must be one of ${BACKEND_CHOICES.join(", ")}`);
    }
    this.#thread = new Thread({ timeout, memory, backend, certify }, onDiagnostic);
  }

  /**
   * Runs any number of commands, and gives the responses of those that have one. Like the other
   * methods, it rejects with a `SolverError` if a command was in error.
   */
  async run(script: string, { signal }: CallOptions = {}): Promise<Response[]> {
    if (typeof script !== "string") throw new TypeError("a script must be a string");

    const call = this.#lastCall.then(() => this.#thread.run(script, signal));
    this.#lastCall = call.catch(() => {});

    const responses = (await call).map(withTrees);
    const error = responses.find((response) => response.kind === "error");
    if (error !== undefined) throw new SolverError(error, responses);
    return responses;
  }

  /** The last verdict of a script, as from `check-sat`, `check-entail` or `check-empty`. */
  async check(script = "(check-sat)", options?: CallOptions): Promise<Verdict> {
    return lastOf(await this.run(script, options), ["verdict"]);
  }

  /** The last definitions of a script, as from `get-frame`, or `undefined` for `fail`. */
  async infer(script: string, options?: CallOptions): Promise<readonly Definition[] | undefined> {
    const response = lastOf(await this.run(script, options), ["definitions", "fail"]);
    return response.kind === "fail" ? undefined : response.definitions;
  }

  /** The interpolants between named assertions, or `undefined` for `fail`. */
  async interpolants(
    names: readonly string[],
    options?: CallOptions,
  ): Promise<Interpolants | undefined> {
    const responses = await this.run(`(get-interpolants ${names.join("\n")}\n)`, options);
    const response = lastOf(responses, ["interpolants", "fail"]);
    return response.kind === "fail" ? undefined : response;
  }

  /** Why the last answer was `unknown`, or the last inference failed. */
  async reason(options?: CallOptions): Promise<Reason> {
    const responses = await this.run("(get-info :reason-unknown) (get-info :explanation)", options);
    const [reason, sentence] = responses.map(({ text }) => readSExpressions(text)![0][1] as string);
    return { reason: reason as Reason["reason"], explanation: readString(sentence) };
  }

  /** The model of the last `sat` or `invalid`, be that an answer or a reason. */
  async model(options?: CallOptions): Promise<Model> {
    return lastOf(await this.run("(get-model)", options), ["model"]);
  }

  /** The word of the last `non-empty`. */
  async word(options?: CallOptions): Promise<Word> {
    return lastOf(await this.run("(get-word)", options), ["word"]);
  }

  /** The values of terms in the model, in their order. */
  async values(terms: readonly string[], options?: CallOptions): Promise<string[]> {
    if (terms.length === 0) return [];

    const responses = await this.run(`(get-value (${terms.join("\n")}\n))`, options);
    return lastOf(responses, ["values"]).values.map(({ value }) => value);
  }

  /** Ends the thread and its backend. Unfinished and later calls reject. */
  close(): Promise<void> {
    return this.#thread.close();
  }
}

function lastOf<Kind extends Response["kind"]>(
  responses: readonly Response[],
  kinds: readonly Kind[],
): Extract<Response, { kind: Kind }> {
  const last = responses.findLast(({ kind }) => kinds.includes(kind as Kind));
  if (last === undefined)
    throw new TypeError(`no command of the script gives ${kinds[0]} responses`);
  return last as Extract<Response, { kind: Kind }>;
}
