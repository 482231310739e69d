/** The lemmas about predicates. Each is conjectured on demand, and kept as long as they are. */
import type { Derivation, Lemma, Sequent } from "../evidence/proof/proof.js";
import { conjectureAbsorptions, restsFor } from "./absorption.js";
import { conjectureOtherEnd, conjectureSplit } from "./converses.js";
import { isChain, perPredicate, type Predicate } from "./definitions.js";
import { type Rule, ruleOf } from "./rules.js";
import type { Setting } from "./setting.js";
import { failsOnSample } from "./testing.js";

/** A statement that is proved only once some proof wants to use it. */
export interface Conjecture {
  readonly name: string;
  readonly statement: Sequent;
  /** Set once it is proved, and all the lemmas that it uses are. */
  proof?: Argument;
  /** Some case of it has a counter-model. */
  isRefuted?: boolean;
}

export interface Argument {
  readonly derivation: Derivation;
  readonly uses: readonly Conjecture[];
}

/** Names are printed in proofs, and the identifiers of terms vary with garbage collection. */
let conjectureCount = 0;

export function newConjecture(kind: string, statement: Sequent): Conjecture {
  return { name: `${kind}-${++conjectureCount}`, statement };
}

/** The proved lemmas, and all that they use. */
export function lemmasBehind(roots: readonly Conjecture[]): Lemma[] {
  const reached = new Set(roots);
  const lemmas: Lemma[] = [];

  for (const { name, statement, proof } of reached) {
    if (proof === undefined) throw new Error(`the lemma ${name} is used without a proof`);

    lemmas.push({ name, statement, derivation: proof.derivation });
    for (const used of proof.uses) reached.add(used);
  }
  return lemmas;
}

type ByRest = Map<Predicate | undefined, readonly Conjecture[]>;

const absorptionsFrom = perPredicate(() => perPredicate((): ByRest => new Map()));

/** Conjectures source ∗ rest ⊨ target, or with no rest, source ⊨ target. */
export async function absorptionsWith(
  source: Predicate,
  rest: Predicate | undefined,
  target: Predicate,
  setting: Setting,
): Promise<readonly Conjecture[]> {
  const known = absorptionsFrom(source)(target);

  if (!known.has(rest) && restsFor(source, target, setting).includes(rest)) {
    await setting.pause();
    const statements = await conjectureAbsorptions(source, rest, target, setting);
    const kind = rest === undefined ? "conversion" : "composition";
    known.set(
      rest,
      statements.map((statement) => newConjecture(kind, statement)),
    );
  }
  return known.get(rest) ?? [];
}

/** `absorptionsWith` for each of the rests. */
export async function absorptions(
  source: Predicate,
  target: Predicate,
  setting: Setting,
  rests = restsFor(source, target, setting),
): Promise<readonly Conjecture[]> {
  const conjectures: Conjecture[] = [];
  for (const rest of rests)
    conjectures.push(...(await absorptionsWith(source, rest, target, setting)));
  return conjectures;
}

type Converses = (part: Predicate, whole: Predicate, setting: Setting) => Promise<Conjecture[]>;

function conversesBy(
  kind: string,
  invert: (rule: Rule, setting: Setting) => Sequent | undefined,
): Converses {
  const known = new WeakMap<Conjecture, Conjecture[]>();

  return async (part, whole, setting) => {
    const rests = restsFor(part, whole, setting).filter((rest) => rest !== undefined);
    const compositions = await absorptions(part, whole, setting, rests);

    // A chain can be cut after any cell, and a test would cost as much as the proof.
    const isSafeBet = [part, whole].every((one) => isChain(one, setting.budget));

    for (const composition of compositions.filter((one) => !known.has(one))) {
      const rule = ruleOf(composition);
      const statement = rule && invert(rule, setting);
      const isPlausible =
        statement !== undefined && (isSafeBet || !(await failsOnSample(statement, setting)));
      known.set(composition, isPlausible ? [newConjecture(kind, statement)] : []);
    }
    return compositions.flatMap((composition) => known.get(composition) ?? []);
  };
}

/** Conjectures that split a call of `whole` by size, with a call of `part` as one of the pieces. */
export const splits = conversesBy("split", conjectureSplit);

/** Conjectures that unfold a call of `whole` from the other end, which leaves a call of `part`. */
export const otherEnds = conversesBy("other-end", conjectureOtherEnd);
