import type { Budget } from "../logic/budget.js";
import { printTerm } from "../logic/printer.js";
import type { Term } from "../logic/terms.js";
import { Declarations } from "./declarations.js";
import { WIDEST_LOGIC } from "./dialect.js";

/** A script that stands alone and asks whether heap-free assertions are satisfiable. */
export function printScript(assertions: readonly Term[], budget: Budget): string {
  const declarations = new Declarations();
  let text = `(set-logic ${WIDEST_LOGIC})\n${declarations.declare(assertions, budget)}`;

  for (const assertion of assertions) {
    text += `(assert ${printTerm(assertion, declarations.names, budget)})\n`;
  }
  return `${text}(check-sat)\n`;
}
