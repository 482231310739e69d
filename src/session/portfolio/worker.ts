/** A worker's end of a race: one search on one query, with its own backend and evidence check. */
import { type MessagePort, parentPort, workerData } from "node:worker_threads";
import { createBackend } from "../../backend/create-backend.js";
import { Languages } from "../../backend/languages.js";
import { Definitions } from "../../heap/definitions.js";
import { Budget } from "../../logic/budget.js";
import { isPassedThrough } from "../../backend/passed-through.js";
import type { Query } from "../../theories/plugin.js";
import { checkerFor } from "../certified.js";
import type { Answer } from "../check.js";
import { steeringOf } from "../steering.js";
import { Supervisor } from "../supervisor.js";
import type { Assignment, Finding, Report } from "./messages.js";
import { pluginsOf } from "./searches.js";
import { replay } from "./transcript.js";

export async function compete(): Promise<void> {
  const port = parentPort as MessagePort;
  const report = (message: Report): void => port.postMessage(message);
  const { steps, check: source, search, options, milliseconds, isOver } = workerData as Assignment;

  const backend = createBackend({ choice: search.backend, megabytes: options.megabytes });
  const supervisor = new Supervisor(backend, { isPending: () => Atomics.load(isOver, 0) !== 0 });
  supervisor.beginCommand(options.megabytes);
  port.on("message", () => supervisor.wake());

  try {
    // The script means what it does to the session's backend, whichever this search uses.
    const languages = new Languages({ choice: options.backend, megabytes: options.megabytes });
    const { query, logic } = replay(steps, source, languages);
    const reportFault = (fault: string): void => report({ fault });
    const plugins = pluginsOf(search);
    const { isChosen } = steeringOf(options, () => undefined);
    const definitions = new Definitions();
    const environment = {
      backend,
      settings: options,
      definitions,
      logic,
      plugins,
      reportFault,
      isChosen,
    };

    const finding = findingOf(
      await checkerFor(options)(query, environment, Budget.of(milliseconds)),
      query,
    );
    if (finding === undefined) return;

    // In this order, so that the main thread never gives up its search for nothing.
    report({ finding });
    Atomics.store(isOver, 0, 1);
  } finally {
    await backend.close();
    port.unref();
  }
}

function findingOf(verdict: Answer, { assertions }: Query): Finding | undefined {
  if (verdict.answer === "unknown") return undefined;
  if (verdict.answer === "unsat") {
    const { answer, basis, evidence, explanation } = verdict;
    return { answer, basis, evidence, explanation, proof: verdict.proof?.() };
  }

  const { answer, basis, evidence, explanation, isOversized } = verdict;
  const summary = { answer, basis, evidence, explanation, isOversized };
  return { ...summary, isPassedThrough: isPassedThrough(verdict, assertions) };
}
