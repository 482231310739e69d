/**
 * Satisfiability for predicates over locations whose decorations are too many to list. Locations
 * get a finite encoding, and each predicate becomes a decision diagram of the tuples that it holds
 * of. See docs/satisfiability.md.
 */
import type { SymbolicQuery } from "../../heap/problem.js";
import type { Budget } from "../../logic/budget.js";
import {
  type CertificateOffer,
  incomplete,
  isRefusal,
  outsideFragment,
  REFUTED,
  startSearch,
  type Verdict,
} from "../../logic/verdict.js";
import type { Plugin } from "../plugin.js";
import { stateSeparation } from "./allocation.js";
import { BddTable, TooManyNodes } from "./bdd.js";
import { toProgram } from "./clauses.js";
import { buildModel, isDerivedWithin } from "./derivation.js";
import { flowClassesOf, widthsOf } from "./domains.js";
import { Encoding } from "./encoding.js";
import { Fixpoint, type Method } from "./fixpoint.js";
import { obstacleIn } from "./fragment.js";
import { orderVariables } from "./variable-order.js";

/** The evaluator searches for a derivation of its own, which takes too long past this size. */
const MOST_CHECKED_STEPS = 60;

/** Powers of a transition may have large diagrams even though the sets that it reaches have not. */
const METHODS: readonly Method[] = ["squaring", "iteration"];

const FIRST_TURN_MILLISECONDS = 2000;

const TOO_LARGE = incomplete("the decision diagrams of the predicates are too large");

export const symbolicPlugin: Plugin = {
  async solve(_, context) {
    const problem = context.problem.satisfiability(context);
    if (isRefusal(problem)) return problem;

    const obstacle = obstacleIn(problem);
    if (obstacle !== undefined) return outsideFragment(obstacle);

    const methods = new Set(METHODS);
    return startSearch(
      (turn) => tryMethods(problem, methods, turn),
      FIRST_TURN_MILLISECONDS,
      context.budget,
    );
  },
};

/** Each call starts afresh. A method whose diagrams are too large is struck off. */
async function tryMethods(
  problem: SymbolicQuery,
  methods: Set<Method>,
  budget: Budget,
): Promise<Verdict> {
  for (const method of methods) {
    const solve = (turn: Budget): Verdict => solveSymbolically(problem, method, turn);
    const share = method === METHODS[0] && methods.size > 1 ? 1 / 2 : 1;
    const verdict = await budget.turn({ share }, solve);

    if (verdict === TOO_LARGE) methods.delete(method);
    else if (verdict !== undefined) return verdict;
  }
  return methods.size === 0
    ? TOO_LARGE
    : { ...TOO_LARGE, resume: (later) => tryMethods(problem, methods, later) };
}

/** Precondition: the problem has no obstacle. */
export function solveSymbolically(problem: SymbolicQuery, method: Method, budget: Budget): Verdict {
  const program = toProgram(problem, budget);
  const classOf = flowClassesOf(program, budget);
  stateSeparation(program, classOf, budget);

  const variableOrder = orderVariables(program, widthsOf(program, classOf, budget), budget);
  if (variableOrder === undefined) return TOO_LARGE;

  try {
    const fixpoint = new Fixpoint(
      program,
      new Encoding(new BddTable(budget), variableOrder),
      method,
    );
    if (!fixpoint.reachesGoal) {
      const certificate: CertificateOffer = async (later) => {
        return (await import("./certificate.js")).certificateOf(problem, fixpoint, classOf, later);
      };
      return { ...REFUTED, certificate };
    }

    // The rules and their check take more work than the fixpoint has.
    const leastWork = budget.spent;
    const certificate: CertificateOffer = async (later) => {
      if (later.allowance < leastWork) return undefined;

      const { ruleModelOf } = await import("./rule-model.js");
      try {
        return ruleModelOf(fixpoint, classOf, problem.system, later);
      } catch (error) {
        if (error instanceof TooManyNodes) return undefined;
        throw error;
      }
    };

    const isOversized = !isDerivedWithin(fixpoint, MOST_CHECKED_STEPS);
    return {
      answer: "sat",
      basis: "procedure",
      isOversized,
      mostUnfoldings: Math.min(fixpoint.mostSteps, isOversized ? Infinity : MOST_CHECKED_STEPS),
      model: async (later) => buildModel(fixpoint, classOf, later),
      certificate,
    };
  } catch (error) {
    if (error instanceof TooManyNodes) return TOO_LARGE;
    throw error;
  }
}
