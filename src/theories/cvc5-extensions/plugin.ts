/**
 * Queries about sets and bags that our own procedure leaves go to cvc5, whichever is the backend:
 * those with its relations, tables and higher-order operators, and those with quantifiers over members.
 */
import type { Backend, BackendVerdict } from "../../backend/backend.js";
import { findOnPath } from "../../backend/programs.js";
import { reachableBodies } from "../../logic/call-graph.js";
import { Feature, featuresOfName, hasFeature } from "../../logic/features.js";
import { readForeignName } from "../../logic/foreign.js";
import { quantifiedSorts } from "../../logic/quantified-sorts.js";
import { isOperation, type Term, withOperands } from "../../logic/terms.js";
import { foldTerm, subterms } from "../../logic/traversal.js";
import { DECLINED, incomplete, outsideFragment, type Verdict } from "../../logic/verdict.js";
import { passedThrough } from "../../backend/passed-through.js";
import type { Context, Plugin, Query } from "../plugin.js";
import { withNamedMaps, withoutNamedMaps } from "./named-maps.js";

/** One option, as it is spelt before version 1.2 and since. It slows down queries that do not need it. */
const UNIVERSE_SWITCHES = [":sets-ext", ":sets-exp"];
const NEEDS_UNIVERSE = /^(?:set\.(?:universe|complement|comprehension)|rel\.join_image)$/;

/**
 * cvc5 states `map` and `fold` by bounded quantifiers, and finds their models only with the second.
 * That one also refutes satisfiable formulas that range over a `set.filter`, so only its models count.
 */
const STRATEGIES = [
  { switches: [":check-models"], mayRefute: true },
  { switches: [":check-models", ":fmf-bound", ":uf-lazy-ll"], mayRefute: false },
];

const UNCONFIRMED = incomplete(
  "cvc5 found no model within its bounds, and no refutation without them",
);

const FIRST_TURN_MILLISECONDS = 1000;

/** For a query with none of cvc5's own operators, whose author may not want to wait for it. */
const LAST_RESORT_MILLISECONDS = 5000;

const OURS_ALONE = /^(?:ext\.|bag\.(?:<|<=|min|max)$)/;

export const cvc5ExtensionsPlugin: Plugin = {
  async solve(query, context) {
    const operators = operatorsIn(query.assertions);
    const own = operators.find((operator) => featuresOfName(operator) === Feature.cvc5);
    const obstacle = obstacleIn(query, operators);

    if (own !== undefined) {
      if (obstacle === undefined) return ask(query, operators, context);
      return outsideFragment(
        `only cvc5 decides ${readForeignName(own)?.name ?? own}, and ${obstacle}`,
      );
    }

    if (obstacle !== undefined) return DECLINED;
    const verdict = await context.budget.turn(LAST_RESORT_MILLISECONDS, (budget) =>
      ask(query, operators, { ...context, budget }),
    );
    return verdict === undefined || verdict.answer === "unknown" ? DECLINED : verdict;
  },
};

function operatorsIn(assertions: readonly Term[]): string[] {
  const terms = subterms([...assertions, ...reachableBodies(assertions)]);
  return terms.flatMap((term) => (term.kind === "operation" ? [term.operator] : []));
}

function obstacleIn(
  { assertions, layers }: Query,
  operators: readonly string[],
): string | undefined {
  if (findOnPath("cvc5") === undefined) return "it is not on PATH: install it (apt install cvc5)";

  const needsZ3 = assertions.some((term) => hasFeature(term, Feature.z3));
  if (needsZ3 || operators.some((operator) => OURS_ALONE.test(operator))) {
    return "it lacks another operator of the query";
  }
  if (layers.length === 0) return undefined;

  // The universe would take in the sets that a procedure for heaps has made up.
  if (operators.some((operator) => NEEDS_UNIVERSE.test(operator)))
    return "its universe of a sort does not go with a heap";

  const quantified = quantifiedSorts(assertions);
  const mayBeFinite = layers.some(({ location }) => quantified.has(location));
  return mayBeFinite ? "it may take a sort of locations to be finite" : undefined;
}

async function ask(
  { assertions }: Query,
  operators: readonly string[],
  context: Context,
): Promise<Verdict> {
  const { formulas, maps } = withoutNamedMaps(assertions);
  const spelt = formulas.map((formula) => inInstalledSpelling(formula, context.backend));
  const switches = operators.some((operator) => NEEDS_UNIVERSE.test(operator))
    ? UNIVERSE_SWITCHES
    : [];

  const verdict = await takeTurns(spelt, switches, context);
  return passedThrough(
    verdict.answer === "sat" ? withNamedMaps(verdict, maps) : verdict,
    assertions,
  );
}

/** Before version 1.1.2, `bag.setof` has another name. */
function inInstalledSpelling(root: Term, { languages }: Backend): Term {
  return foldTerm<Term>(root, (term, operands) => {
    const use = {
      name: "bag.duplicate_removal",
      indices: [],
      qualifier: undefined,
      operands,
      mayConvert: false,
    };
    const older = isOperation(term, "bag.setof") ? languages?.term(use) : undefined;
    return older ?? withOperands(term, operands);
  });
}

/** Each strategy gets turns of doubling length, until it answers or gives up. */
async function takeTurns(
  assertions: readonly Term[],
  common: readonly string[],
  { backend, budget }: Context,
): Promise<BackendVerdict> {
  // cvc5 writes some of its other operators, such as `rel.project`, with lambdas too.
  const isHigherOrder = assertions.some((assertion) => hasFeature(assertion, Feature.cvc5));
  const logic = isHigherOrder ? "HO_ALL" : "ALL";
  const waiting = STRATEGIES.map((strategy) => ({
    ...strategy,
    milliseconds: FIRST_TURN_MILLISECONDS,
  }));

  for (;;) {
    const { switches, mayRefute, milliseconds } = waiting.shift()!;
    const hints = { solver: "cvc5", logic, switches: [...common, ...switches] } as const;
    const found = await budget.turn(waiting.length > 0 ? milliseconds : Infinity, (turn) =>
      backend.check(assertions, turn, hints),
    );
    const verdict = found?.answer === "unsat" && !mayRefute ? UNCONFIRMED : found;

    if (verdict === undefined)
      waiting.push({ switches, mayRefute, milliseconds: 2 * milliseconds });
    else if (verdict.answer !== "unknown" || waiting.length === 0) return verdict;
  }
}
