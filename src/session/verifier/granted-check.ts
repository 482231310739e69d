/**
 * A check beside lemmas that are granted: assumed, or valid with no derivation. A first look goes
 * without them, so an answer rests on one only if it has to. The prover is next, since the other
 * procedures know no lemma and would settle on a model that an assumption rules out.
 */
import type { Grant } from "../../evidence/proof/proof.js";
import type { Budget } from "../../logic/budget.js";
import { Feature, SPECIAL_ATOMS } from "../../logic/features.js";
import { isSpatial } from "../../logic/terms.js";
import { incomplete } from "../../logic/verdict.js";
import type { Query } from "../../theories/plugin.js";
import type { Answer } from "../answer.js";
import type { Environment } from "../dispatch.js";
import { type PluginRow, PLUGINS } from "../plugins.js";
import { doubtfulAssumption } from "./assumed-models.js";
import type { LemmaView } from "./lemma-store.js";

const FIRST_LOOK = { milliseconds: 60, share: 1 / 4 };
const PROOF_TURN = { milliseconds: 3000, share: 1 / 2 };
/** A query that has a model without the lemmas most often has one with them. */
const PROOF_TURN_BESIDE_MODEL = { milliseconds: 400, share: 1 / 2 };

const ON_INSTANCES: Answer = {
  answer: "unsat",
  basis: "procedure",
  evidence: "procedure",
  explanation: "the answer rests on instances of pure lemmas",
};

const PROVERS: readonly PluginRow[] = [
  ...PLUGINS.filter(({ name }) => name === "locality"),
  {
    name: "induction",
    needs: Feature.spatial,
    accepts: SPECIAL_ATOMS,
    givesProofs: true,
    load: async () => (await import("../../theories/induction/plugin.js")).proofsAlone,
  },
];

export async function checkWithGrants(
  query: Query,
  environment: Environment & { lemmas: LemmaView },
  budget: Budget,
  solve: (query: Query, environment: Environment, budget: Budget) => Promise<Answer>,
): Promise<Answer> {
  const { lemmas } = environment;
  const plain = lemmas.within(environment, false);

  const vetted = async (answer: Answer): Promise<Answer> => {
    if (answer.answer !== "sat") return answer;

    const doubtful = await doubtfulAssumption(
      answer,
      lemmas.assumptions,
      budget,
      (assertions, turn) => {
        return solve(
          { ...query, assertions },
          { ...plain, logic: undefined, plugins: undefined },
          turn,
        );
      },
    );
    if (doubtful === undefined) return answer;
    return incomplete(
      `a model was found, but it is not known to satisfy the assumed lemma ${doubtful.name}`,
    );
  };
  if (!lemmas.grantsBearOn(query.assertions)) return vetted(await solve(query, plain, budget));

  const first = await budget.turn(FIRST_LOOK, (turn) => solve(query, plain, turn));
  const hasModel = first?.answer === "sat";
  if (first?.answer === "unsat" || (hasModel && lemmas.store.assumptions.size === 0)) return first;

  const solveWithGrants = async (
    plugins: Environment["plugins"],
    attempt: (granted: typeof environment) => Promise<Answer>,
  ): Promise<Answer> => {
    const granted = lemmas.within({ ...environment, plugins }, true, new Set());
    const answer = await attempt(granted);
    if (answer.answer !== "unsat") return answer;

    lemmas.noteUse(granted.lemmas.used);
    return restingOn(granted.lemmas.used, answer);
  };

  const modelled = hasModel ? await vetted(first) : undefined;
  if (query.assertions.some(isSpatial)) {
    const portion = modelled?.answer === "sat" ? PROOF_TURN_BESIDE_MODEL : PROOF_TURN;
    const proved = await budget.turn(portion, (turn) =>
      solveWithGrants(PROVERS, (granted) => solve(query, granted, turn)),
    );
    if (proved?.answer === "unsat") return proved;
  }
  if (modelled && lemmas.store.facts.isEmpty) return modelled;

  // Procedures settle simple questions in process, so the instances have to be among the assertions.
  const answer = await solveWithGrants(environment.plugins, (granted) =>
    granted.lemmas.decide(query.assertions, async (assertions) => {
      const found = await solve({ ...query, assertions }, granted, budget);
      const isOfAnotherQuery =
        found.answer === "unsat" &&
        found.evidence === "proof" &&
        assertions.length > query.assertions.length;
      return isOfAnotherQuery ? ON_INSTANCES : found;
    }),
  );
  return vetted(answer);
}

/** No checker has seen why a decided lemma holds, so a proof that uses one is no better than a procedure's word. */
function restingOn(grants: ReadonlySet<Grant>, answer: Answer): Answer {
  const names = new Set(
    [...grants].flatMap((grant) => (grant.rule === "decided" ? grant.name : [])),
  );
  if (names.size === 0) return answer;

  const explanation = `the answer rests on lemmas that were found valid with no proof: ${[...names].join(", ")}`;
  return { answer: "unsat", basis: "procedure", evidence: "procedure", explanation };
}
