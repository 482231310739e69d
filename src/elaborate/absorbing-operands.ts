/** A pure operand of `sep` holds on any heap. In many verifiers it holds on the empty heap alone. */
import { BOOL } from "../logic/sorts.js";
import { isSpatial, type Term } from "../logic/terms.js";
import { freeVariables } from "../logic/traversal.js";
import type { Environment } from "./environment.js";
import type { Use } from "./operator-use.js";

export function noteAbsorbingOperand({ name, operands }: Use, environment: Environment): void {
  if (environment.warning !== undefined) return;

  const position = operands.findIndex((operand) => absorbs(operand, environment));
  if (position < 0) return;

  environment.warning =
    `operand ${position + 1} of a ${name} in the command at line ${environment.source?.start.line} ` +
    `is pure, so it holds on any heap and absorbs leaked cells; to forbid them, write (and P sep.emp)`;
}

/** `true` says so openly, and `false` holds on no heap. A macro's Boolean parameter may become spatial. */
function absorbs(operand: Term, { declaredSymbols }: Environment): boolean {
  if (isSpatial(operand) || operand.kind === "literal") return false;
  return [...freeVariables([operand])].every(
    (one) => one.sort !== BOOL || declaredSymbols.has(one),
  );
}
