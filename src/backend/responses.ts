/** Reads what a backend prints. */
import { readSExpressions, type SExpression } from "../logic/s-expression.js";
import { GiveUp } from "../logic/verdict.js";

const OUT_OF_MEMORY = /out of memory|max\. memory|memout|bad_alloc|\(OOM\)|allocate memory/i;
const LONGEST_QUOTATION = 200;

export function readResponses(text: string): SExpression[] {
  const responses = readSExpressions(text);
  if (responses === undefined) throw failure("printed an unbalanced response", text);
  return responses;
}

export function mentionsMemory(text: string): boolean {
  return OUT_OF_MEMORY.test(text);
}

/** What the backend did wrong, with its own words as evidence. */
export function failure(deed: string, evidence = ""): GiveUp {
  if (mentionsMemory(evidence)) return new GiveUp({ kind: "memout" });

  const firstLine = evidence.trim().split("\n", 1)[0].slice(0, LONGEST_QUOTATION);
  const quotation = firstLine.replace(/[^\x20-\x7e]/g, "?");
  const explanation = `the backend ${deed}${quotation && `: ${quotation}`}`;
  return new GiveUp({ kind: "backend-failure", explanation });
}
