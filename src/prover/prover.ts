/** Looks for a proof that assertions are unsatisfiable, with more effort each time that it fails. */
import { type Case, type Proof, type Sequent } from "../evidence/proof/proof.js";
import { kindOf, leavesOf } from "../heap/atoms.js";
import { type Entailment, type Problem } from "../heap/problem.js";
import { systemOf } from "../heap/rules.js";
import { type Budget } from "../logic/budget.js";
import { constantsOfDefinitions, reachableDefinitions } from "../logic/call-graph.js";
import { type Predicate } from "../logic/heap.js";
import { type RecursiveFunction } from "../logic/symbols.js";
import { type Term, type Variable } from "../logic/terms.js";
import { type Decider, incomplete, isRefusal, type Unknown } from "../logic/verdict.js";
import { type Argument, type Conjecture, lemmasBehind } from "./conjecture.js";
import { enrichInvariants, establishInvariants, invariantsIn, withExtents } from "./invariants.js";
import { predicatesIn } from "./predicates.js";
import { Search } from "./search.js";
import { type Resources, type Setting } from "./setting.js";
import { TUNING } from "./tuning.js";
import type { Scope } from "../heap/definitions.js";
import { EMPTY_HEAP } from "../heap/heap.js";
import { whyNotSymbolic } from "../heap/reader.js";
import type { Goal } from "./goal.js";
import type { Leaves } from "./leaves.js";
import { type KnownLemmas, NO_LEMMAS } from "./known-lemmas.js";
import { unscaled } from "../logic/shares.js";

const TOO_SLOW = incomplete("a side condition took too long");

/** What makes a search one for a frame. */
interface Framing {
  readonly leaves: Leaves;
  /** Constants that are not replaced by what they equal. */
  readonly fixed: readonly Variable[];
}

const NO_PAUSE = (): Promise<void> => Promise.resolve();

export class Prover {
  /** One for each sequent that is proved so far. */
  readonly found: Argument[] = [];
  private effort = 0;

  private constructor(
    readonly sequents: readonly Sequent[],
    public predicates: readonly Predicate[],
    /** Those of the known lemmas that the present round uses. */
    public lemmas: readonly Conjecture[],
    readonly known: KnownLemmas,
    private readonly resources: Resources,
    private readonly framing?: Framing,
  ) {}

  static of(
    problem: Problem,
    resources: Resources,
    lemmas: KnownLemmas = NO_LEMMAS,
    framing?: Framing,
  ): Prover | Unknown {
    const entailment = problem.entailment(resources.budget);
    if (isRefusal(entailment)) return entailment;

    const { variables } = problem.sides(resources.budget);
    return Prover.ofSequents(sequentsOf(entailment, variables), resources, lemmas, framing);
  }

  static ofSequents(
    sequents: readonly Sequent[],
    resources: Resources,
    known: KnownLemmas,
    framing?: Framing,
  ): Prover | Unknown {
    const atoms = sequents.flatMap(atomsOfSequent);
    const { lemmas, predicates } = meansFor(sequents, known, 0);
    const system = systemOf(predicates, resources);
    if (isRefusal(system)) return system;

    const rules = [...system.members.values()].flatMap((member) => member.rules);
    const leaves = leavesOf([...atoms, ...rules.flatMap((rule) => rule.atoms)]);
    return (
      whyNotSymbolic([
        { ...EMPTY_HEAP, atoms: leaves.map(unscaled).filter((leaf) => kindOf(leaf) === "opaque") },
      ]) ?? new Prover(sequents, predicates, lemmas, known, resources, framing)
    );
  }

  /** False if the assertions deny nothing, so that the question is one of satisfiability. */
  get hasConclusion(): boolean {
    return this.sequents.some(({ conclusion }) => conclusion.length > 0);
  }

  /** Its predicates lay out memory by arithmetic. */
  get hasLayout(): boolean {
    return withExtents(this.predicates, this.resources).length > 0;
  }

  get hasFailedOnce(): boolean {
    return this.effort > 0;
  }

  get hasGivenUp(): boolean {
    return this.effort > TUNING.mostEffort;
  }

  /** `undefined` if it gives up. It calls `pause` every few milliseconds. */
  async run(budget: Budget, pause = NO_PAUSE): Promise<Proof | undefined> {
    const isProved = await this.search(budget, TUNING.mostEffort, pause);
    return isProved ? assemble(this.sequents, this.found, this.resources) : undefined;
  }

  /** Goes on until every sequent is proved, or the round of this effort has failed. */
  async search(budget: Budget, mostEffort: number, pause = NO_PAUSE): Promise<boolean> {
    const { sequents, found } = this;

    while (found.length < sequents.length) {
      const { effort } = this;
      if (effort > mostEffort) return false;

      if (effort > 0 && this.known !== NO_LEMMAS)
        Object.assign(this, meansFor(sequents, this.known, effort));
      const { predicates } = this;
      this.resources.trace.prover?.(`round ${effort}`);
      const setting = this.settingFor(budget, effort, pause);
      const isLate = effort >= TUNING.effortForInferredInvariants;
      await enrichInvariants(isLate ? predicates : withExtents(predicates, setting), setting);

      const search = new Search(setting, predicates, this.lemmas);
      const outcome = await search.proveSequent(sequents[found.length], this.framing?.leaves);
      if (typeof outcome === "object") found.push(outcome);
      else this.effort = outcome === "stuck" ? effort + 1 : Infinity;
    }
    return true;
  }

  /** Closes the goal of a leaf again, by a match that these leaves admit. */
  async rematch(goal: Goal, leaves: Leaves, budget: Budget): Promise<Argument | undefined> {
    const search = new Search(this.settingFor(budget, this.effort), this.predicates, this.lemmas);
    const outcome = await search.rematch(goal, leaves);
    return typeof outcome === "object" ? outcome : undefined;
  }

  /** The cheap invariants are established in it. */
  settingFor(budget: Budget, effort: number, pause = NO_PAUSE): Setting {
    const constants = constantsOfDefinitions(this.predicates);
    const pinned = this.lemmas.flatMap((lemma) => lemma.constants ?? []);
    for (const constant of [...pinned, ...(this.framing?.fixed ?? [])]) constants.add(constant);

    const setting = {
      ...settingOf(this.resources, budget, effort, pause),
      constants,
      followsLayout: effort % 2 === 0 && this.hasLayout,
      functions: functionsIn(this.sequents, this.resources),
    };
    establishInvariants(this.predicates, setting);
    return setting;
  }
}

/** The lemmas for a round, and the predicates of those and of the sequents. */
function meansFor(
  sequents: readonly Sequent[],
  known: KnownLemmas,
  effort: number,
): Pick<Prover, "lemmas" | "predicates"> {
  const atoms = sequents.flatMap(atomsOfSequent);
  const lemmas = known.about([...atoms, ...sequents.flatMap(({ pure }) => pure)], effort);
  const predicates = predicatesIn([
    ...atoms,
    ...lemmas.flatMap(({ statement }) => atomsOfSequent(statement)),
  ]);
  return { lemmas, predicates };
}

/** A setting in which one side condition cannot use up the budget. */
export function settingOf(
  resources: Resources,
  budget = resources.budget,
  effort = 0,
  pause = NO_PAUSE,
): Setting {
  const { definitions, addresses, trace, vocabulary } = resources;
  const decide: Decider = async (formulas, turn) => {
    await pause();
    const limit = TUNING.sideConditionTime(effort);
    return (await turn.turn(limit, (short) => resources.decide(formulas, short))) ?? TOO_SLOW;
  };
  return {
    definitions,
    addresses,
    trace,
    vocabulary,
    budget,
    decide,
    effort,
    pause,
    constants: new Set(),
    functions: [],
  };
}

/** One for each case of the left side. `variables` are those that both sides may mention. */
export function sequentsOf({ left, right }: Entailment, variables: readonly Variable[]): Sequent[] {
  return left.map(({ existentials, pure, atoms }) => {
    return {
      variables: [...variables, ...existentials],
      pure,
      atoms,
      avoided: [],
      conclusion: right,
    };
  });
}

/** The proof, from an argument for each sequent. */
export function assemble(
  sequents: readonly Sequent[],
  found: readonly Argument[],
  scope: Scope,
): Proof {
  const lemmas = lemmasBehind(found.flatMap(({ uses }) => uses));
  const atoms = [...sequents, ...lemmas.map(({ statement }) => statement)].flatMap(atomsOfSequent);
  const cases = found.map(({ derivation }, index): Case => {
    return { variables: sequents[index].variables, derivation };
  });
  return {
    invariants: predicatesIn(atoms).flatMap((one) => invariantsIn(scope).get(one) ?? []),
    lemmas,
    cases,
  };
}

function functionsIn(
  sequents: readonly Sequent[],
  { vocabulary = [] }: Resources,
): RecursiveFunction[] {
  const heaps = sequents.flatMap((sequent) => [sequent, ...sequent.conclusion]);
  const terms = heaps.flatMap(({ pure, atoms }) => [...pure, ...atoms]);
  const symbols = new Set([...reachableDefinitions(terms), ...vocabulary]);
  return [...symbols].filter(({ kind }) => kind === "recursive");
}

function atomsOfSequent({ atoms, conclusion }: Sequent): Term[] {
  return [...atoms, ...conclusion.flatMap((heap) => heap.atoms)];
}
