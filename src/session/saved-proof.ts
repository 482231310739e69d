/** Replays a saved proof against the query of a script's last check. */
import { combine } from "../evidence/automata/combination.js";
import { checkInvariant, isAboutEmptiness, readInvariant } from "../evidence/automata/invariant.js";
import { checkProof, type ProofCheck } from "../evidence/proof/checker.js";
import { Refusal } from "../evidence/proof/proof.js";
import { findProof, readProof } from "../evidence/proof/text/reader.js";
import { isPure } from "../heap/atoms.js";
import { type Budget, BudgetExhausted } from "../logic/budget.js";
import { hasShares } from "../logic/shares.js";
import { fuseLayers } from "../theories/fusion/fusion.js";
import type { Query } from "../theories/plugin.js";
import { contextFor, type Environment } from "./dispatch.js";
import type { PostponedEmptiness } from "./postponed-check.js";
import { withFunctionsAsPredicates } from "./predicate-reading.js";

export async function replaySaved(
  text: string,
  query: Query,
  environment: Environment,
  budget: Budget,
): Promise<ProofCheck> {
  const check = await replayAgainst(text, query, environment, budget);
  const other = check.isAccepted ? undefined : withFunctionsAsPredicates(query);
  const second = other && (await replayAgainst(text, other, environment, budget));
  return second?.isAccepted ? second : check;
}

export function hasProofOfEmptiness(text: string): boolean {
  try {
    return isAboutEmptiness(findProof(text));
  } catch (error) {
    if (error instanceof Refusal) return false;
    throw error;
  }
}

export function replaySavedInvariant(
  text: string,
  { language, query }: PostponedEmptiness,
  environment: Environment,
  budget: Budget,
): Promise<ProofCheck> {
  const emptiness = { automaton: combine(language), context: query.assertions.filter(isPure) };
  const { decide } = contextFor({ assertions: emptiness.context, layers: [] }, environment, budget);

  return refusing(() => {
    return checkInvariant(readInvariant(findProof(text), emptiness), emptiness, decide, budget);
  });
}

/** A proof may be of the query or of its fusion. Dispatch tries the fusion first, and so does this. */
async function replayAgainst(
  text: string,
  query: Query,
  environment: Environment,
  budget: Budget,
): Promise<ProofCheck> {
  const { lemmas } = environment;
  const granted = lemmas?.within(environment, true) ?? environment;
  const replay = async (subject: Query): Promise<ProofCheck> => {
    const { assertions, layers } = subject;
    const proof = readProof(findProof(text), assertions, layers, lemmas?.store.assumptions);
    return checkProof(
      assertions,
      proof,
      contextFor(subject, granted, budget).decide,
      budget,
      layers,
    );
  };

  return refusing(async () => {
    // The layers of one location may have different shares, which a fused cell cannot.
    if (hasShares(query.layers)) return replay(query);

    const fusion = fuseLayers(query, budget);
    if ("answer" in fusion) return replay(query);

    const fused = await refusing(() => replay(fusion.query));
    if (fused.isAccepted) return fused;

    const unfused = await refusing(() => replay(query));
    return unfused.isAccepted ? unfused : fused;
  });
}

async function refusing(work: () => Promise<ProofCheck>): Promise<ProofCheck> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof Refusal) return error.outcome;
    if (!(error instanceof BudgetExhausted)) throw error;
    return { isAccepted: false, explanation: error.message };
  }
}
