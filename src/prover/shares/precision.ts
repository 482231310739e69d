/**
 * Finds the parameters in which a predicate is precise, so that its shares can be rejoined. Each guess
 * is put to the checker's own conditions, which leave nothing to search for.
 */
import { Precision } from "../../evidence/proof/precision.js";
import { type Invariant, Refusal } from "../../evidence/proof/proof.js";
import { requireImplied } from "../../evidence/proof/side-conditions.js";
import { Topic } from "../../heap/definitions.js";
import { systemOf } from "../../heap/rules.js";
import type { Predicate } from "../../logic/heap.js";
import { INT, REAL } from "../../logic/sorts.js";
import { isPlain, type Term, type Variable } from "../../logic/terms.js";
import { isRefusal } from "../../logic/verdict.js";
import { invariantsIn } from "../invariants.js";
import { predicatesIn, rootsOf } from "../predicates.js";
import type { Setting } from "../setting.js";
import { checkersReader } from "./sharing.js";

/** For each predicate that was not found precise, the effort of the last try. */
const TRIED = new Topic<number>();

/** What the invariants say of shares of these atoms, once all that can be is found precise. */
export async function precisionOf(atoms: readonly Term[], setting: Setting): Promise<Precision> {
  const known = invariantsIn(setting);
  const tried = setting.definitions.table(TRIED);
  const system = systemOf(predicatesIn(atoms), setting);

  for (const { predicates } of isRefusal(system) ? [] : system.components) {
    const [first] = predicates;
    if (known.get(first)?.precise || (tried.get(first) ?? -1) >= setting.effort) continue;

    if (predicates.every((one) => known.has(one))) await establishPrecision(predicates, setting);
    tried.set(first, setting.effort);
  }
  return new Precision(known, checkersReader(setting));
}

type Guess = (parameter: Variable, isRoot: boolean) => boolean;

/** The fewer the parameters, the more shares rejoin. Those of mutual predicates are guessed alike. */
async function establishPrecision(
  component: readonly Predicate[],
  setting: Setting,
): Promise<void> {
  const known = invariantsIn(setting);
  const isAddress: Guess = ({ sort }) => setting.addresses.sorts.has(sort);
  const isFraction: Guess = ({ sort }) => sort === REAL;
  const guesses: Guess[] = [
    (_, isRoot) => isRoot,
    isAddress,
    (one, isRoot) => isRoot || one.sort === INT,
    (one, isRoot) => isAddress(one, isRoot) || isFraction(one, isRoot),
    isPlain,
    () => true,
  ];

  for (const guess of guesses) {
    const claims = component.map((predicate): Invariant => {
      const invariant = known.get(predicate) as Invariant;
      const roots = rootsOf(predicate, setting);
      const precise = invariant.parameters.filter((one, at) => guess(one, roots.includes(at)));
      return { ...invariant, precise };
    });
    if (!(await areInductive(claims, setting))) continue;

    for (const claim of claims) known.set(claim.predicate, claim);
    return;
  }
}

async function areInductive(claims: readonly Invariant[], setting: Setting): Promise<boolean> {
  const get = (predicate: Predicate): Invariant | undefined =>
    claims.find((claim) => claim.predicate === predicate) ?? invariantsIn(setting).get(predicate);
  const precision = new Precision({ get }, checkersReader(setting));

  try {
    for (const [branch, conditions] of claims.flatMap((one) => [...precision.obligations(one)])) {
      await requireImplied(branch, conditions, setting.decide, setting.budget);
    }
    return true;
  } catch (error) {
    if (error instanceof Refusal) return false;
    throw error;
  }
}
