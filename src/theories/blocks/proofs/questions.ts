/**
 * Pure questions about a branch. The answers take all its parts to be disjoint. Where an answer rests
 * on that, the branch gains the facts for the pairs that it needs, so the checker gets the same answer.
 */
import { not } from "../../../logic/builders.js";
import { pairsOf } from "../../../logic/containers.js";
import type { Model } from "../../../logic/model.js";
import { INT } from "../../../logic/sorts.js";
import { nil, type Term } from "../../../logic/terms.js";
import { FALSE, TRUE } from "../../../logic/values.js";
import { GiveUp } from "../../../logic/verdict.js";
import { MOST_UNFOLDINGS } from "../cases.js";
import { Valuation } from "../models.js";
import { type Group, variablesOf } from "../placement.js";
import type { Branch, Part } from "./branch.js";
import { separate } from "./overlaps.js";
import { noProof, type Setting } from "./setting.js";
import { hasExactInvariant } from "./summaries.js";

/** Values that satisfy the facts and these formulas, if there are any. */
export async function valuationOf(
  branch: Branch,
  ...formulas: Term[]
): Promise<Valuation | undefined> {
  const known = branch.allFacts.map((fact) => branch.setting.withoutDivision.get(fact) ?? fact);
  const facts = [...known, ...formulas].filter((fact) => fact !== TRUE);
  if (facts.includes(FALSE)) return undefined;

  let owner = branch;
  while (owner.outer !== undefined) owner = owner.outer;
  if (owner.placement === undefined) return solve(facts, branch.setting);

  const outcome = await owner.placement.place(facts);
  if (!("spans" in outcome)) return valuationBy(outcome, branch.setting);

  await separateWithin(outcome, owner);
  return undefined;
}

export async function entails(branch: Branch, formula: Term): Promise<boolean> {
  if (formula === TRUE || branch.facts.includes(formula)) return true;
  return (await valuationOf(branch, not(formula))) === undefined;
}

/** Each value that the condition can have, with the branch for it. */
export async function* casesOf(branch: Branch, condition: Term): AsyncGenerator<[Branch, boolean]> {
  if (await entails(branch, condition)) return yield [branch, true];
  if (await entails(branch, not(condition))) return yield [branch, false];

  const [yes, no] = branch.split(condition);
  yield [yes, true];
  yield [no, false];
}

/** False if the facts contradict one another, and the branch is then finished. */
export async function staysOpen(branch: Branch): Promise<boolean> {
  if ((await valuationOf(branch)) !== undefined) return true;

  branch.end(() => ({ rule: "absurd" }));
  return false;
}

/** Sees to it that the facts imply the formula. */
export async function require(branch: Branch, formula: Term): Promise<void> {
  if (await entails(branch, formula)) return;

  const denial = branch.fork(not(formula));
  await refute(denial);
  branch.establish(formula, () => denial.derivation());
}

/** Finishes a branch that has no heap. Only lists whose invariant is not exact can hide that. */
export async function refute(start: Branch): Promise<void> {
  // A lemma with no premises from a branch is a guess, and is worth no search.
  let unfoldings = (start.outer ?? start.placement) ? MOST_UNFOLDINGS : 0;
  const pending = [start];

  for (let branch = pending.pop(); branch !== undefined; branch = pending.pop()) {
    const valuation = await valuationOf(branch);
    if (valuation === undefined) {
      branch.end(() => ({ rule: "absurd" }));
      continue;
    }

    const segment = await inexactSegment(branch, valuation);
    if (segment === undefined || unfoldings-- === 0) throw noProof("a case cannot be refuted");

    const cases = branch.unfold(segment).map((opened) => opened.branch);
    pending.push(...cases.toSorted((one, other) => other.parts.size - one.parts.size));
  }
}

async function inexactSegment(branch: Branch, valuation: Valuation): Promise<Part | undefined> {
  for (const part of branch.parts.values()) {
    if (part.kind !== "segment" || hasExactInvariant(part.list)) continue;
    if ((await valuation.number(part.start)) < (await valuation.number(part.end))) return part;
  }
  return undefined;
}

/** Precondition: the group has no model with disjoint spans. Separates what overlaps until it has none. */
async function separateWithin(group: Group, branch: Branch): Promise<void> {
  const { setting } = branch;
  const variables = new Set(variablesOf(group));
  const parts = [...branch.parts.values()].filter((part) => {
    return variablesOf({ facts: [], spans: [part] }).every((one) => variables.has(one));
  });

  const facts = [...group.facts];
  for (let values = await solve(facts, setting); values; values = await solve(facts, setting)) {
    const overlaps = await overlapsAmong(
      parts,
      values,
      setting.isNilMentioned && variables.has(nil(INT)),
    );
    if (overlaps.length === 0) throw noProof("the parts that overlap cannot be found");

    for (const overlap of overlaps) facts.push(separate(branch, overlap));
  }
}

/** The pairs of parts that have an address in common, and the single parts that have nil. */
async function overlapsAmong(
  parts: readonly Part[],
  valuation: Valuation,
  countsNil: boolean,
): Promise<Part[][]> {
  const placed: { part: Part; start: bigint; end: bigint }[] = [];
  for (const part of parts) {
    const [start, end] = [await valuation.number(part.start), await valuation.number(part.end)];
    if (start < end) placed.push({ part, start, end });
  }

  const atNil = await valuation.number(nil(INT));
  const singles = countsNil ? placed.filter(({ start, end }) => start <= atNil && atNil < end) : [];
  const pairs = [...pairsOf(placed)].filter(([one, other]) => {
    return one.start < other.end && other.start < one.end;
  });
  return [...singles.map((one) => [one]), ...pairs].map((all) => all.map(({ part }) => part));
}

async function solve(facts: readonly Term[], setting: Setting): Promise<Valuation | undefined> {
  const { decide, budget } = setting.context;
  const verdict = await decide(facts, budget);
  if (verdict.answer === "unknown") throw new GiveUp(verdict.reason);
  return verdict.answer === "sat" ? valuationBy(await verdict.model(budget), setting) : undefined;
}

function valuationBy(model: Model, { context, layers }: Setting): Valuation {
  return new Valuation({ model, layers, decide: context.decide, budget: context.budget });
}
