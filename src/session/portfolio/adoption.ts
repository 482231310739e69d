/**
 * Makes a worker's finding an answer of the main thread. A proof has come along as text. A model
 * cannot, so the winning search is run again here when a command first asks for one.
 */
import type { BackendSatisfiable } from "../../backend/backend.js";
import type { Budget } from "../../logic/budget.js";
import {
  type CertificateOffer,
  GiveUp,
  incomplete,
  type Satisfiable,
} from "../../logic/verdict.js";
import type { PassedThrough } from "../../backend/passed-through.js";
import type { Query } from "../../theories/plugin.js";
import type { Answer } from "../check.js";
import { noteOffer } from "../receipts.js";
import type { Finding } from "./messages.js";

type Rerun = (budget: Budget) => Promise<Answer>;

export function adopt(finding: Finding, query: Query, rerun: Rerun): Answer {
  if (finding.answer === "unsat") {
    const { proof } = finding;
    return { ...finding, proof: proof === undefined ? undefined : () => proof };
  }

  let kept: Satisfiable | undefined;
  const verdict = async (budget: Budget): Promise<Satisfiable> =>
    (kept ??= requireModel(await rerun(budget)));

  const { isPassedThrough, ...summary } = finding;
  const model: Satisfiable["model"] = async (budget) => (await verdict(budget)).model(budget);
  if (!isPassedThrough) {
    const certificate: CertificateOffer = async (budget) =>
      (await verdict(budget)).certificate?.(budget);
    const adopted = {
      ...summary,
      model,
      certificate: finding.isOversized ? certificate : undefined,
    };
    noteOffer(adopted, query);
    return adopted;
  }

  const solution = async (budget: Budget): Promise<BackendSatisfiable> =>
    ((await verdict(budget)) as PassedThrough).backendVerdict;
  const passed: PassedThrough = {
    ...summary,
    model,
    assertions: query.assertions,
    backendVerdict: {
      answer: "sat",
      basis: "backend",
      model,
      values: async (terms, budget) => (await solution(budget)).values(terms, budget),
      printValues: async (terms, notation, budget) =>
        (await solution(budget)).printValues(terms, notation, budget),
      printDefinitions: async (symbols, notation, budget) =>
        (await solution(budget)).printDefinitions(symbols, notation, budget),
    },
  };
  return { ...passed, evidence: finding.evidence };
}

function requireModel(answer: Answer): Satisfiable {
  if (answer.answer === "sat") return answer;

  const failure =
    answer.answer === "unknown" ? answer : incomplete("the model was not found again");
  throw new GiveUp(failure.reason);
}
