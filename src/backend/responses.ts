/** Reads what a backend prints. */
import type { SExpression } from "../logic/s-expression.js";
import { GiveUp } from "../logic/verdict.js";

const TOKEN = /[()]|;[^\n]*|(?:"[^"]*")+|(?:[^\s()";|]+|\|[^|]*\|)+/g;
const OUT_OF_MEMORY = /out of memory|max\. memory|memout|bad_alloc|\(OOM\)|allocate memory/i;
const LONGEST_QUOTATION = 200;

export function readResponses(text: string): SExpression[] {
  const open: SExpression[][] = [[]];

  for (const [token] of text.matchAll(TOKEN)) {
    if (token === "(") {
      open.push([]);
    } else if (token === ")") {
      const closed = open.pop() as SExpression[];
      if (open.length === 0) throw failure("printed an unbalanced response", text);
      open[open.length - 1].push(closed);
    } else if (!token.startsWith(";")) {
      open[open.length - 1].push(token);
    }
  }

  if (open.length > 1) throw failure("printed an unbalanced response", text);
  return open[0];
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
