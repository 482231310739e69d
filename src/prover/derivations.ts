/** Rewrites the ends of a derivation. */
import type { Case, Derivation } from "../evidence/proof/proof.js";
import { descend, type Recursion, unwind } from "../logic/recursion.js";

type Replace = (step: Derivation) => Derivation | undefined;

/** Visits the steps in the order of the cases, and enters those for which `replace` has nothing. */
export function replaceSteps(root: Derivation, replace: Replace): Derivation {
  return unwind(replaced(root, replace));
}

function* replaced(step: Derivation, replace: Replace): Recursion<Derivation> {
  const replacement = replace(step);
  if (replacement !== undefined) return replacement;

  if ("derivation" in step) {
    return { ...step, derivation: yield* descend(replaced(step.derivation, replace)) };
  }
  if ("whenTrue" in step) {
    const whenTrue = yield* descend(replaced(step.whenTrue, replace));
    return { ...step, whenTrue, whenFalse: yield* descend(replaced(step.whenFalse, replace)) };
  }
  if (!("cases" in step)) return step;

  const cases: Case[] = [];
  for (const one of step.cases) {
    cases.push({ ...one, derivation: yield* descend(replaced(one.derivation, replace)) });
  }
  return { ...step, cases };
}
