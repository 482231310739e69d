/** The responses to the commands that ask about the last check. */
import type { BackendSatisfiable } from "../backend/backend.js";
import type { InquiryCommand, WrittenTerm } from "../elaborate/commands.js";
import type { Elaborator } from "../elaborate/elaborator.js";
import type { Budget } from "../logic/budget.js";
import { InputError } from "../logic/diagnostics.js";
import { layOut } from "../logic/layout.js";
import { printTerm } from "../logic/printer.js";
import { printSExpression, printSymbol } from "../logic/s-expression.js";
import { hasCollections, type Term } from "../logic/terms.js";
import { GiveUp, satisfiable } from "../logic/verdict.js";
import { isPassedThrough } from "../backend/passed-through.js";
import { candidateModel } from "./candidate-model.js";
import type { LastCheck } from "./check-log.js";
import { checkerFor } from "./certified.js";
import { contextFor, type Environment } from "./dispatch.js";
import {
  type HeapView,
  type ModelSource,
  printModel,
  printValues,
  viewHeap,
} from "./model-view.js";
import { unbuiltModelOf } from "./unbuilt-model.js";
import { shrinkCore } from "./unsat-core.js";

/** What it takes to answer one such command. */
export interface Inquiry {
  readonly last: LastCheck;
  readonly elaborator: Elaborator;
  readonly environment: Environment;
  readonly budget: Budget;
}

export function respond(command: InquiryCommand, inquiry: Inquiry): string | Promise<string> {
  switch (command.kind) {
    case "get-model":
      return getModel(inquiry);
    case "get-value":
      return getValue(command.terms, inquiry);
    case "get-assignment":
      return getAssignment(inquiry);
    case "get-proof":
      return getProof(inquiry);
    case "get-word":
      return getWord(inquiry);
    case "get-unsat-core":
      return getUnsatCore(inquiry);
    case "get-unsat-assumptions":
      return getUnsatAssumptions(inquiry);
  }
}

async function getModel(inquiry: Inquiry): Promise<string> {
  const symbols = inquiry.elaborator.declaredSymbols(inquiry.last.parameters);
  const source = await modelSource(inquiry);

  try {
    return await printModel(symbols, source);
  } catch (error) {
    const rules = error instanceof GiveUp && (await unbuiltModelOf(inquiry.last)?.rules(inquiry));
    if (!rules) throw error;

    const { printRules } = await import("./rules-view.js");
    const heap = printRules(rules, source.notation, source.budget);
    return printModel(symbols, { ...source, verdict: satisfiable(rules.store) }, heap);
  }
}

export async function getHeap(inquiry: Inquiry): Promise<HeapView> {
  return viewHeap(await modelSource(inquiry));
}

async function getValue(terms: readonly WrittenTerm[], inquiry: Inquiry): Promise<string> {
  const asked = terms.map(({ term }) => term);
  const notation = inquiry.elaborator.notation();
  const pinned = await unbuiltModelOf(inquiry.last)?.values(asked, inquiry);
  const values =
    pinned?.map((value) => printTerm(value, notation)) ??
    (await printValues(asked, await sourceOfValues(asked, inquiry)));
  return `(${terms.map(({ text }, index) => `(${text} ${values[index]})`).join(" ")})`;
}

async function sourceOfValues(terms: readonly Term[], inquiry: Inquiry): Promise<ModelSource> {
  const source = await modelSource(inquiry);
  const store = await unbuiltModelOf(inquiry.last)?.storeFor(terms, inquiry);
  return store === undefined ? source : { ...source, verdict: satisfiable(store) };
}

function getAssignment(inquiry: Inquiry): Promise<string> {
  const named = inquiry.elaborator.namedFormulas();
  return getValue(
    named.map(({ name, term }) => ({ term, text: printSymbol(name) })),
    inquiry,
  );
}

function getWord({ last }: Inquiry): string {
  if (last.word === undefined) throw wrongAnswer("word", last);
  return last.word();
}

/** A certificate that the check has left unbuilt is built now, and then counts as its evidence. */
async function getProof({ last, environment, budget }: Inquiry): Promise<string> {
  if (last.answer.answer === "unsat" && last.answer.certificate && !last.answer.proof) {
    const { certify } = await import("./certification.js");
    const checked = await certify(last.answer, last.query, environment, budget);
    if (checked.answer === "unsat") last.answer = checked;
  }

  const { answer } = last;
  if (answer.answer !== "unsat") throw wrongAnswer("proof", last);
  if (answer.proof === undefined) {
    throw new InputError("unsupported", `there is no proof: the evidence is ${answer.evidence}`);
  }
  return (answer.evidence === "proof" ? layOut : printSExpression)(answer.proof());
}

async function getUnsatCore(inquiry: Inquiry): Promise<string> {
  const named = inquiry.last.assertions.filter(({ name }) => name !== undefined);
  const names = new Map(named.map(({ formula, name }) => [formula, printSymbol(name ?? "")]));
  const core = await coreAmong([...names.keys()], inquiry);
  return `(${core.map((formula) => names.get(formula)).join(" ")})`;
}

async function getUnsatAssumptions(inquiry: Inquiry): Promise<string> {
  const core = await coreAmong(inquiry.last.assumptions, inquiry);
  return `(${core.map(({ text }) => text).join(" ")})`;
}

function coreAmong(
  candidates: readonly WrittenTerm[],
  { last, elaborator, environment, budget }: Inquiry,
): Promise<readonly WrittenTerm[]> {
  if (last.answer.answer !== "unsat") throw wrongAnswer("core", last);

  const optional = new Set(candidates);
  const asserted = last.assertions.map(({ formula }) => formula);
  const entries = [...asserted, ...last.assumptions];
  const fixed = entries.filter((entry) => !optional.has(entry));

  // A weaker query may be far harder. One that is not refuted soon keeps its candidates.
  const patience = Math.max(2000, 4 * last.work);

  return shrinkCore(candidates, async (kept) => {
    if (budget.isExhausted) return false;

    // In the 2014 dialect, what an assertion means depends on the others.
    const chosen = new Set([...fixed, ...kept]);
    const written = entries.filter((entry) => chosen.has(entry)).map(({ term }) => term);
    const query = { ...last.query, assertions: elaborator.translate(written) };
    const { answer } = await checkerFor(environment.settings)(
      query,
      environment,
      budget.part(patience),
    );
    return answer === "unsat";
  });
}

export async function modelSource({
  last,
  elaborator,
  environment,
  budget,
}: Inquiry): Promise<ModelSource> {
  const { answer, query } = last;
  if (answer.answer === "unsat") throw wrongAnswer("model", last);

  const verdict =
    answer.answer === "sat"
      ? (unbuiltModelOf(last)?.verdict ?? answer)
      : await candidateModel(last, environment, budget);
  const passed = isPassedThrough(verdict, query.assertions) ? verdict.backendVerdict : undefined;

  return {
    verdict,
    backendVerdict: answer.answer === "sat" ? passed : (verdict as BackendSatisfiable),
    knowsCollections: passed !== undefined && query.assertions.some(hasCollections),
    layers: query.layers,
    notation: elaborator.notation(),
    decide: contextFor(query, environment, budget).decide,
    budget,
  };
}

function wrongAnswer(wanted: string, { answer, response = answer.answer }: LastCheck): InputError {
  return new InputError("bad-state", `there is no ${wanted}: the last answer was ${response}`);
}
