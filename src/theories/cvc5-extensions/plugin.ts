/** Queries with cvc5's relations, tables and higher-order operators go to cvc5, whichever is the backend. */
import type { Backend, BackendVerdict } from "../../backend/backend.js";
import { findOnPath } from "../../backend/programs.js";
import { reachableBodies } from "../../logic/call-graph.js";
import { Feature, featuresOfName, hasFeature } from "../../logic/features.js";
import { readForeignName } from "../../logic/foreign.js";
import { quantifiedSorts } from "../../logic/quantified-sorts.js";
import { isOperation, type Term, withOperands } from "../../logic/terms.js";
import { foldTerm, subterms } from "../../logic/traversal.js";
import { outsideFragment } from "../../logic/verdict.js";
import { passedThrough } from "../pass-through/verdict.js";
import type { Context, Plugin, Query } from "../plugin.js";

/** The first two are one option, as it is spelt before version 1.2 and since. */
const SWITCHES = [":sets-ext", ":sets-exp", ":check-models"];

/** cvc5 states `map` and `fold` by bounded quantifiers, and finds their models only with the second. */
const STRATEGIES = [SWITCHES, [...SWITCHES, ":fmf-bound", ":uf-lazy-ll"]];

const FIRST_TURN_MILLISECONDS = 1000;

const OURS_ALONE = /^(?:ext\.|bag\.(?:<|<=|min|max)$)/;
const UNIVERSAL = /^set\.(?:universe|complement)$/;

export const cvc5ExtensionsPlugin: Plugin = {
  async solve(query, context) {
    const obstacle = obstacleIn(query);
    if (obstacle !== undefined) return outsideFragment(obstacle);

    const assertions = query.assertions.map((term) => inInstalledSpelling(term, context.backend));
    return passedThrough(await takeTurns(assertions, context), query.assertions);
  },
};

function obstacleIn({ assertions, layers }: Query): string | undefined {
  const terms = subterms([...assertions, ...reachableBodies(assertions)]);
  const operators = terms.flatMap((term) => (term.kind === "operation" ? [term.operator] : []));
  const first = operators.find((operator) => featuresOfName(operator) === Feature.cvc5);
  const subject =
    first === undefined ? "this use of tuples" : (readForeignName(first)?.name ?? first);

  if (findOnPath("cvc5") === undefined) {
    return `only cvc5 decides ${subject}, and it is not on PATH: install it (apt install cvc5)`;
  }
  if (
    terms.some((term) => hasFeature(term, Feature.z3)) ||
    operators.some((it) => OURS_ALONE.test(it))
  ) {
    return `only cvc5 decides ${subject}, and it lacks another operator of the query`;
  }
  if (layers.length === 0) return undefined;

  // The universe would take in the sets that a procedure for heaps has made up.
  const universal = operators.find((operator) => UNIVERSAL.test(operator));
  if (universal !== undefined) return `no procedure covers ${universal} together with a heap`;

  const quantified = quantifiedSorts(assertions);
  const mayBeFinite = layers.some(({ location }) => quantified.has(location));
  return mayBeFinite ? "cvc5 may take a sort of locations to be finite" : undefined;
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
  { backend, budget }: Context,
): Promise<BackendVerdict> {
  const waiting = STRATEGIES.map((switches) => ({
    switches,
    milliseconds: FIRST_TURN_MILLISECONDS,
  }));

  for (;;) {
    const { switches, milliseconds } = waiting.shift()!;
    const hints = { solver: "cvc5", logic: "HO_ALL", switches } as const;
    const verdict = await budget.turn(waiting.length > 0 ? milliseconds : Infinity, (turn) =>
      backend.check(assertions, turn, hints),
    );

    if (verdict === undefined) waiting.push({ switches, milliseconds: 2 * milliseconds });
    else if (verdict.answer !== "unknown" || waiting.length === 0) return verdict;
  }
}
