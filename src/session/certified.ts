/** The user's own checks, which get checked evidence. Those inside a search are side conditions. */
import { workDone } from "../logic/work-clock.js";
import type { TheorySettings } from "../theories/plugin.js";
import { isChecked } from "./answer.js";
import { check } from "./check.js";

/** Without `--certify`, evidence may cost this share of the work that the answer took, */
const SHARE_OF_WORK = 1 / 10;
/** of which this many milliseconds count for loading the checkers, be they loaded already or not. */
const LOADING = 10;

/** For a check whose evidence nobody is told: it has to be checked only under `--certify`. */
export function checkerFor({ certify }: TheorySettings): typeof check {
  return certify ? certified(check) : check;
}

export function certified(checker: typeof check): typeof check {
  return async (query, environment, budget) => {
    const started = workDone();
    const answer = await checker(query, environment, budget);
    if (answer.answer === "unknown") return answer;

    if (environment.settings.certify) {
      return (await import("./certification.js")).certify(answer, query, environment, budget);
    }

    // A homomorphism stays what `get-proof` prints, and the backend's answers stay the backend's.
    const spare = SHARE_OF_WORK * (workDone() - started) - LOADING;
    const isKept = answer.evidence === "backend" || (answer.answer === "unsat" && answer.proof);
    if (spare <= 0 || isChecked(answer) || isKept) return answer;

    // A proof might rest on an assumption that the answer did without.
    if (environment.lemmas?.store.hasGrants) return answer;

    const { certifyIfCheap } = await import("./certification.js");
    return certifyIfCheap(
      answer,
      query,
      environment,
      budget.part({ milliseconds: spare, share: SHARE_OF_WORK }),
    );
  };
}
