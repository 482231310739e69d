/** The user's own checks, which `--certify` applies to. Those inside a search are side conditions. */
import type { check } from "./check.js";

export function certified(checker: typeof check): typeof check {
  return async (query, environment, budget) => {
    const answer = await checker(query, environment, budget);
    if (!environment.settings.certify) return answer;

    return (await import("./certification.js")).certify(answer, query, environment, budget);
  };
}
