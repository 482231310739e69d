/** The responses to `get-info`. */
import manifest from "../../package.json" with { type: "json" };
import { STOP_EXPLANATIONS, type StopCause } from "../logic/budget.js";
import { InputError } from "../logic/diagnostics.js";
import { printString, printSymbol } from "../logic/s-expression.js";
import { explainReason } from "../logic/verdict.js";
import { workDone } from "../logic/work-clock.js";
import type { Answer, Evidence } from "./check.js";

export const VERSION: string = manifest.version;

interface SessionFacts {
  readonly answer?: Answer;
  /** The names of the assumed lemmas that the last answer or result rests on. */
  readonly assumptions: readonly string[];
  readonly stackDepth: number;
  readonly checks: number;
  readonly checkMilliseconds: number;
}

type Reason = StopCause | "resourceout" | "incomplete" | "invalid";

export interface AnswerDescription {
  readonly evidence?: Evidence;
  readonly reason?: Reason;
  readonly explanation: string;
}

const EVIDENCE_EXPLANATIONS: Record<Evidence, string> = {
  model: "the evaluator checked a model against the assertions",
  proof: "the checker replayed a proof",
  procedure: "a decision procedure for this fragment gave the answer",
  backend: "the backend gave the answer",
};

export function getInfo(keyword: string, facts: SessionFacts): string {
  if (keyword === ":all-statistics") return statistics(facts);

  const value = infoValue(keyword, facts);
  return value === undefined ? "unsupported" : `(${keyword} ${value})`;
}

/** What `get-info` says about an answer, as data. */
export function describeAnswer(last: Answer | undefined): AnswerDescription {
  const answer = required(last);
  const basis =
    answer.answer === "unknown" ? { reason: reasonUnknown(answer) } : { evidence: answer.evidence };
  return { ...basis, explanation: asSentence(explanation(answer)) };
}

function infoValue(
  keyword: string,
  { answer, assumptions, stackDepth }: SessionFacts,
): string | undefined {
  switch (keyword) {
    case ":name":
      return printString(manifest.name);
    case ":version":
      return printString(VERSION);
    case ":authors":
      return printString("The slsmt authors");
    case ":error-behavior":
      return "continued-execution";
    case ":assertion-stack-levels":
      return String(stackDepth);
    case ":work":
      return workDone().toFixed(3);
    case ":reason-unknown":
      return reasonUnknown(required(answer));
    case ":evidence":
      return evidence(required(answer));
    case ":assumptions":
      return `(${assumptions.map(printSymbol).join(" ")})`;
    case ":explanation":
      return printString(asSentence(explanation(required(answer))));
    default:
      return undefined;
  }
}

function required(answer: Answer | undefined): Answer {
  if (answer === undefined) throw new InputError("bad-state", "there has been no check-sat yet");
  return answer;
}

function reasonUnknown(answer: Answer): Exclude<Reason, "invalid"> {
  if (answer.answer !== "unknown") {
    throw new InputError("bad-state", `the last answer was ${answer.answer}, not unknown`);
  }

  const { kind } = answer.reason;
  if (kind === "resourceout") return kind;
  return kind in STOP_EXPLANATIONS ? (kind as StopCause) : "incomplete";
}

function evidence(answer: Answer): Evidence {
  if (answer.answer === "unknown") throw new InputError("bad-state", "unknown has no evidence");
  return answer.evidence;
}

function explanation(answer: Answer): string {
  if (answer.answer === "unknown") return explainReason(answer.reason);

  return answer.explanation ?? EVIDENCE_EXPLANATIONS[answer.evidence];
}

export function asSentence(clause: string): string {
  const line = clause.replace(/\s+/g, " ");
  return `${line[0].toUpperCase()}${line.slice(1)}.`;
}

function statistics({ checks, checkMilliseconds }: SessionFacts): string {
  const seconds = (checkMilliseconds / 1000).toFixed(3);
  const megabytes = (process.memoryUsage.rss() / 2 ** 20).toFixed(1);
  return `(:checks ${checks} :time ${seconds} :memory ${megabytes})`;
}
