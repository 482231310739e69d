/**
 * After a `push`, z3 answers `check-sat` with its incremental core. That is the fastest way for an
 * easy check, but it lacks the preprocessing, bit-blasting and quantifier elimination that z3 gives
 * a script with no `push`. So the core gets a short turn, and then `check-sat-using` runs the tactic
 * that z3 would have picked for such a script.
 *
 * Turns are counted in z3's `rlimit`. That hardly counts nonlinear arithmetic and strings, so a turn
 * also has a limit in real time.
 */
import { reachableBodies, reachableDefinitions } from "../logic/call-graph.js";
import { Feature, hasFeature } from "../logic/features.js";
import { BOOL, INT, REAL } from "../logic/sorts.js";
import type { Term } from "../logic/terms.js";
import { subterms } from "../logic/traversal.js";
import {
  type Allowance,
  type Attempt,
  type Dialect,
  type Limit,
  type Meter,
  type Options,
  printOption,
  timeLimit,
  WIDEST_LOGIC,
} from "./dialect.js";

const INCREMENTAL = "(check-sat)";
const ELIMINATION = "(check-sat-using (then simplify qe smt))";
const FIRST_ATTEMPT: Attempt = { command: INCREMENTAL, milliseconds: 150 };

const SPECIAL_RELATION = /-order$|transitive-closure$/;

/** The logics that z3's default tactic does not recognise from the assertions. */
const TACTICS = new Map([
  ["BV", "ufbv"],
  ["UFBV", "ufbv"],
  ["QF_ABV", "qfaufbv"],
  ["QF_AUFBV", "qfaufbv"],
  ["QF_UFBV", "qfufbv"],
  ["QF_UF", "qfuf"],
  ["QF_IDL", "qfidl"],
  ["HORN", "horn"],
]);

/** The options that steer the search. Others could change the output, or write files. */
const TUNING_OPTION =
  /^:(auto[-_]config|(smt|sat|nlsat|nnf|pi|rewriter|tactic|combined_solver)\.[\w.-]+)$/i;
const OUTPUT_OPTION = /file|log|dump|trace|profile|drat|proof|display|print|stat(s|istics)/i;

/** A resource limit that is in force at a `push` binds the whole frame, so it is set for each check. */
const RESOURCE_LIMIT = ":rlimit";

const METER: Meter = {
  command: `(get-info ${RESOURCE_LIMIT})\n`,
  response: /^\(:rlimit (\d+)\)$/,
  countsPerMillisecond: 2000,
};

function laterAttempts(assertions: readonly Term[], logic = WIDEST_LOGIC): Attempt[] {
  const incremental = { command: INCREMENTAL, milliseconds: Infinity };

  // Tactics simplify the assertions without regard to the constants in recursive definitions.
  if (reachableDefinitions(assertions).size > 0) return [incremental];

  const command = `(check-sat-using ${TACTICS.get(logic) ?? "default"})`;
  const standalone = [{ command, milliseconds: Infinity }, incremental];
  if (!isQuantifiedLinearArithmetic(assertions)) return standalone;

  // Either procedure is at once done with formulas that the other never finishes.
  const turns = [250, 2000].flatMap((milliseconds) => [
    { command, milliseconds },
    { command: ELIMINATION, milliseconds },
  ]);
  return [...turns, standalone[0], { command: ELIMINATION, milliseconds: Infinity }, incremental];
}

/** The incremental core of z3 4.8.12 ignores the laws of an order that it first meets after a `push`. */
function doubts({ command }: Attempt, assertions: readonly Term[]): boolean {
  const roots = assertions.filter((assertion) => hasFeature(assertion, Feature.z3));
  if (command !== INCREMENTAL || roots.length === 0) return false;

  return subterms([...roots, ...reachableBodies(roots)]).some((term) => {
    return term.kind === "operation" && SPECIAL_RELATION.test(term.operator);
  });
}

function isQuantifiedLinearArithmetic(assertions: readonly Term[]): boolean {
  const quantified = assertions.filter((assertion) => hasFeature(assertion, Feature.quantifier));
  return quantified.length > 0 && subterms(quantified).every(suitsElimination);
}

function suitsElimination(term: Term): boolean {
  if (term.kind === "call") return false;
  if (term.kind === "binder") {
    return term.variables.every(({ sort }) => sort === INT || sort === REAL || sort === BOOL);
  }
  if (term.kind !== "operation") return true;

  const varying = term.operands.filter((operand) => hasFeature(operand, Feature.variable));
  if (term.operator === "*") return varying.length < 2;
  return !["div", "mod", "/"].includes(term.operator) || term.operands[1].kind === "literal";
}

function resourceLimit(work: number, options: Options): Limit {
  const allowed = Math.max(1, Math.ceil(work * METER.countsPerMillisecond));
  const resources = Math.min(allowed, usersResources(options));
  if (resources >= 2 ** 32) return { set: "", lift: "" };
  return { set: printOption(RESOURCE_LIMIT, resources), lift: printOption(RESOURCE_LIMIT, 0) };
}

function usersResources(options: Options): number {
  const resources = Number(options.get(RESOURCE_LIMIT));
  return Number.isInteger(resources) && resources > 0 ? resources : Infinity;
}

function limit(_: Attempt, allowance: Allowance, options: Options): Limit {
  const time = timeLimit(":timeout", allowance.time);
  const resources = resourceLimit(allowance.work, options);
  return { set: time.set + resources.set, lift: time.lift + resources.lift };
}

export const Z3_DIALECT: Dialect = {
  solver: "z3",
  fixesOptionsAtStart: false,
  limitOptions: [RESOURCE_LIMIT],
  firstAttempt: FIRST_ATTEMPT,
  laterAttempts,
  doubts,
  logicFor: () => WIDEST_LOGIC,
  limit,
  meter: METER,

  optionKeyword(keyword) {
    if (keyword === ":random-seed") return ":smt.random_seed";
    if (keyword === RESOURCE_LIMIT || keyword === ":reproducible-resource-limit") {
      return RESOURCE_LIMIT;
    }
    return TUNING_OPTION.test(keyword) && !OUTPUT_OPTION.test(keyword) ? keyword : undefined;
  },
};

/** A timer needs a thread, which takes as long to start as z3 itself. Easy checks do without. */
export const EMBEDDED_DIALECT: Dialect = {
  ...Z3_DIALECT,

  limit(attempt, allowance, options) {
    if (attempt !== FIRST_ATTEMPT) return limit(attempt, allowance, options);
    return resourceLimit(allowance.work, options);
  },
};
