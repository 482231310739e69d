/** The lemmas about predicates. Each is conjectured on demand, and kept as long as they are. */
import { type Sequent } from "../../evidence/proof/proof.js";
import { perPredicate } from "../../heap/definitions.js";
import { entryOf } from "../../logic/containers.js";
import { type Predicate } from "../../logic/heap.js";
import { type Conjecture, type Induction, newConjecture } from "../conjecture.js";
import { isListSort } from "../contents.js";
import { isChain } from "../predicates.js";
import { type Rule, ruleOf } from "../rules.js";
import { type Setting } from "../setting.js";
import { showSequent } from "../trace.js";
import { conjectureCompositions, overlaidForms, restsFor } from "./compositions.js";
import { conjectureOtherEnd, conjectureSplit } from "./converses.js";
import { failsOnSample } from "./testing.js";
import { lastStep } from "./last-step.js";

export function conjecture(
  kind: string,
  statement: Sequent,
  { trace }: Setting,
  induction?: Induction,
): Conjecture {
  const lemma = { ...newConjecture(kind, statement), induction };
  trace.lemmas?.(`conjecture ${lemma.name}: ${showSequent(statement)}`);
  return lemma;
}

type ByRest = Map<Predicate | undefined, readonly Conjecture[]>;

const compositionsFrom = perPredicate(() => new WeakMap<Predicate, Map<string, ByRest>>());

/** A lemma about lists may be stated in the functions of one problem, and then serves no other. */
function vocabularyFor({ domain }: Predicate, { functions }: Setting): string {
  return domain.some(isListSort) ? functions.map(({ id }) => id).join() : "";
}

/** Conjectures source ∗ rest ⊨ target, or with no rest, source ⊨ target. */
export async function compositionsWith(
  source: Predicate,
  rest: Predicate | undefined,
  target: Predicate,
  setting: Setting,
): Promise<readonly Conjecture[]> {
  const byVocabulary = entryOf(compositionsFrom(source, setting), target, () => new Map());
  const known: ByRest = entryOf(byVocabulary, vocabularyFor(source, setting), () => new Map());

  if (!known.has(rest) && restsFor(source, target, setting).includes(rest)) {
    await setting.pause();
    const apart = await conjectureCompositions(source, rest, target, setting);
    const statements = [...apart, ...overlaidForms(apart, target, setting)];
    const kind = rest === undefined ? "conversion" : "composition";
    known.set(
      rest,
      statements.map((statement) => conjecture(kind, statement, setting)),
    );
  }
  return known.get(rest) ?? [];
}

/** `compositionsWith` for each of the rests. */
export async function compositionsOf(
  source: Predicate,
  target: Predicate,
  setting: Setting,
  rests = restsFor(source, target, setting),
): Promise<readonly Conjecture[]> {
  const conjectures: Conjecture[] = [];
  for (const rest of rests)
    conjectures.push(...(await compositionsWith(source, rest, target, setting)));
  return conjectures;
}

type Converses = (part: Predicate, whole: Predicate, setting: Setting) => Promise<Conjecture[]>;

function conversesBy(
  kind: string,
  invert: (rule: Rule, setting: Setting) => Sequent | undefined,
): Converses {
  const conversesAbout = perPredicate(() => new WeakMap<Conjecture, Conjecture[]>());

  return async (part, whole, setting) => {
    const known = conversesAbout(whole, setting);
    const rests = restsFor(part, whole, setting).filter((rest) => rest !== undefined);
    const compositions = await compositionsOf(part, whole, setting, rests);

    // A chain can be cut after any cell, and a test would cost as much as the proof.
    const isSafeBet = [part, whole].every((one) => isChain(one, setting));

    for (const composition of compositions.filter((one) => !known.has(one))) {
      const rule = ruleOf(composition);
      const statement = rule && invert(rule, setting);
      const isPlausible =
        statement !== undefined && (isSafeBet || !(await failsOnSample(statement, setting)));
      known.set(composition, isPlausible ? [conjecture(kind, statement, setting)] : []);
    }
    return compositions.flatMap((composition) => known.get(composition) ?? []);
  };
}

/** Conjectures that split a call of `whole` by size, with a call of `part` as one of the pieces. */
export const splits = conversesBy("split", conjectureSplit);

/** Conjectures that unfold a call of `whole` from the other end, which leaves a call of `part`. */
export const otherEnds = conversesBy("other-end", conjectureOtherEnd);

/** The same for a segment that has no composition, read off its definition. */
export const lastSteps = perPredicate((predicate, scope): Conjecture[] => {
  const statement = lastStep(predicate, scope);
  return statement === undefined ? [] : [newConjecture("other-end", statement)];
});
