/** Looks for a proof that assertions are unsatisfiable, with more effort each time that it fails. */
import { type Case, type Proof, type Sequent } from "../evidence/proof/proof.js";
import { leavesOf } from "../heap/atoms.js";
import { EMPTY_HEAP } from "../heap/heap.js";
import { whyNotSymbolic } from "../heap/reader.js";
import { type Problem } from "../heap/problem.js";
import { systemOf } from "../heap/rules.js";
import { type Budget } from "../logic/budget.js";
import { constantsOfDefinitions } from "../logic/call-graph.js";
import { type Predicate } from "../logic/heap.js";
import { type Term } from "../logic/terms.js";
import { type Decider, incomplete, isRefusal, type Unknown } from "../logic/verdict.js";
import { type Argument, type Conjecture, lemmasBehind } from "./conjecture.js";
import { enrichInvariants, establishInvariants, invariantsIn } from "./invariants.js";
import { predicatesIn } from "./predicates.js";
import { Search } from "./search.js";
import { type Resources, type Setting } from "./setting.js";
import { TUNING } from "./tuning.js";

const TOO_SLOW = incomplete("a side condition took too long");

export class Prover {
  /** One for each sequent that is proved so far. */
  readonly found: Argument[] = [];
  private effort = 0;

  private constructor(
    readonly sequents: readonly Sequent[],
    private readonly predicates: readonly Predicate[],
    private readonly lemmas: readonly Conjecture[],
    private readonly resources: Resources,
  ) {}

  /** `lemmas` are proved already, and each has a call as its first premise. */
  static of(
    problem: Problem,
    resources: Resources,
    lemmas: readonly Conjecture[] = [],
  ): Prover | Unknown {
    const entailment = problem.entailment(resources.budget);
    if (isRefusal(entailment)) return entailment;

    const { variables } = problem.sides(resources.budget);
    const sequents = entailment.left.map(({ existentials, pure, atoms }): Sequent => {
      const conclusion = entailment.right;
      return { variables: [...variables, ...existentials], pure, atoms, avoided: [], conclusion };
    });

    const statements = [...sequents, ...lemmas.map(({ statement }) => statement)];
    const predicates = predicatesIn(statements.flatMap(atomsOfSequent));
    const system = systemOf(predicates, resources);
    if (isRefusal(system)) return system;

    const rules = [...system.members.values()].flatMap((member) => member.rules);
    const leaves = leavesOf(
      [...entailment.left, ...entailment.right, ...rules].flatMap(({ atoms }) => atoms),
    );
    return (
      whyNotSymbolic([{ ...EMPTY_HEAP, atoms: leaves }]) ??
      new Prover(sequents, predicates, lemmas, resources)
    );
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
    const { definitions, addresses, trace } = this.resources;
    const decide: Decider = async (formulas, turn) => {
      await pause();
      const limit = TUNING.sideConditionTime(this.effort);
      return (
        (await turn.turn(limit, (short) => this.resources.decide(formulas, short))) ?? TOO_SLOW
      );
    };

    const constants = constantsOfDefinitions(predicates);

    while (found.length < sequents.length) {
      const { effort } = this;
      if (effort > TUNING.mostEffort) return undefined;

      const setting: Setting = {
        definitions,
        addresses,
        trace,
        budget,
        decide,
        effort,
        pause,
        constants,
      };
      trace.prover?.(`round ${effort}`);
      establishInvariants(predicates, setting);
      if (effort >= TUNING.effortForInferredInvariants) await enrichInvariants(predicates, setting);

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
      invariants: predicatesIn(atoms).flatMap((one) => invariantsIn(this.resources).get(one) ?? []),
      lemmas,
      cases,
    };
  }
}

function atomsOfSequent({ atoms, conclusion }: Sequent): Term[] {
  return [...atoms, ...conclusion.flatMap((heap) => heap.atoms)];
}
