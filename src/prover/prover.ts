/** Looks for a proof that assertions are unsatisfiable, with more effort each time that it fails. */
import type { Case, Proof, Sequent } from "../evidence/proof/proof.js";
import { readCases, readProblem } from "../evidence/proof/reading.js";
import type { Budget } from "../logic/budget.js";
import { constantsOfDefinitions } from "../logic/call-graph.js";
import type { Term } from "../logic/terms.js";
import { type Decider, incomplete } from "../logic/verdict.js";
import { type Predicate, predicatesIn } from "./definitions.js";
import { enrichInvariants, establishInvariants, INVARIANTS } from "./invariants.js";
import { type Argument, type Conjecture, lemmasBehind } from "./library.js";
import { Search } from "./search.js";
import type { Setting } from "./setting.js";

/** From this effort on, the search has the richer invariants. */
const ENRICHED_EFFORT = 2;
const MOST_EFFORT = 7;

/** The time for one side condition, at the least effort. */
const DECISION_MILLISECONDS = 2000;
const TOO_SLOW = incomplete("a side condition took too long");

export class Prover {
  readonly sequents: readonly Sequent[];
  private readonly predicates: readonly Predicate[];
  /** One for each sequent that is proved so far. */
  readonly found: Argument[] = [];
  private effort = 0;

  /**
   * Throws a `Refusal` if the assertions are not about symbolic heaps. `lemmas` are proved already,
   * and each has a call as its first premise.
   */
  constructor(
    assertions: readonly Term[],
    private readonly decide: Decider,
    budget: Budget,
    private readonly lemmas: readonly Conjecture[] = [],
  ) {
    this.sequents = readProblem(assertions, budget);
    this.predicates = predicatesIn([
      ...assertions,
      ...lemmas.flatMap(({ statement }) => atomsOfSequent(statement)),
    ]);
    for (const predicate of this.predicates) readCases(predicate, budget);
  }

  /** False if the assertions deny nothing, so that the question is one of satisfiability. */
  get hasConclusion(): boolean {
    return this.sequents.some(({ conclusion }) => conclusion.length > 0);
  }

  get hasFailedOnce(): boolean {
    return this.effort > 0;
  }

  /** `undefined` if it gives up. It calls `pause` every few milliseconds. */
  async run(
    budget: Budget,
    pause = (): Promise<void> => Promise.resolve(),
  ): Promise<Proof | undefined> {
    const { predicates, sequents, found } = this;
    const decide: Decider = async (formulas, turn) => {
      await pause();
      const limit = DECISION_MILLISECONDS * 2 ** this.effort;
      return (await turn.turn(limit, (short) => this.decide(formulas, short))) ?? TOO_SLOW;
    };

    const constants = constantsOfDefinitions(predicates);

    while (found.length < sequents.length) {
      const { effort } = this;
      if (effort > MOST_EFFORT) return undefined;

      const setting: Setting = { budget, decide, effort, pause, constants };
      establishInvariants(predicates, setting);
      if (effort >= ENRICHED_EFFORT) await enrichInvariants(predicates, setting);

      const outcome = await new Search(setting, predicates, this.lemmas).proveSequent(
        sequents[found.length],
      );
      if (typeof outcome === "object") found.push(outcome);
      else this.effort = outcome === "stuck" ? effort + 1 : Infinity;
    }
    return this.assemble();
  }

  private assemble(): Proof {
    const lemmas = lemmasBehind(this.found.flatMap(({ uses }) => uses));
    const atoms = [...this.sequents, ...lemmas.map(({ statement }) => statement)].flatMap(
      atomsOfSequent,
    );
    const cases = this.found.map(({ derivation }, index): Case => {
      return { variables: this.sequents[index].variables, derivation };
    });
    return {
      invariants: predicatesIn(atoms).flatMap((one) => INVARIANTS.get(one) ?? []),
      lemmas,
      cases,
    };
  }
}

function atomsOfSequent({ atoms, conclusion }: Sequent): Term[] {
  return [...atoms, ...conclusion.flatMap((heap) => heap.atoms)];
}
