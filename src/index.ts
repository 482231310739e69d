/** The library. All that this file exports is described in docs/library.md, and must keep working. */
export {
  atomsOf,
  bind,
  printExpression,
  readExpressions,
  substitute,
} from "./library/expressions.js";
export { Prover } from "./library/prover.js";
export { Solver } from "./library/solver.js";
export { SolverError } from "./library/solver-error.js";
export { printTerm } from "./library/terms.js";
export type * from "./library/types.js";
