/** Ways to rewrite the given heap, as a disjunction of cases, so that it may meet a demand. */
import type { Sequent } from "../evidence/proof/proof.js";
import { isPredicateCall } from "../logic/heap.js";
import { and, equal, not } from "../logic/builders.js";
import { callsItself } from "../logic/call-graph.js";
import { isNil, type Term } from "../logic/terms.js";
import { haveOneHead } from "../prover/atoms.js";
import { isPointsTo as isCell } from "../logic/heap.js";
import { otherEnds, splits } from "../prover/lemmas/library.js";
import { mentions, variablesOf } from "../prover/variables.js";
import { Bindings } from "./bindings.js";
import { type Call, callsAmong, type Case, feasibleCases, type Step, unfold } from "./cases.js";
import { lastStep } from "./last-step.js";
import type { Demand } from "./match.js";
import { type Atom, atomsIn, cellsIn, replaceAtom, rewriteHeap } from "./overlaid-heap.js";
import { casesOfCall, conjectured, freshInstance, fromFlatHeap, rootsOf } from "./rules.js";
import type { Workspace } from "./workspace.js";

export class Steps {
  private readonly tried = new Set<Atom | Term>();

  constructor(
    private readonly subject: Case,
    private readonly workspace: Workspace,
    /** Whether a lemma whose premises may fail leads to a split on them. Abduction picks a case. */
    private readonly splitsOnPremises = false,
  ) {}

  /** The most promising come first: those for the demands of the matches that got furthest. */
  async *toMeet(unsorted: readonly Demand[]): AsyncGenerator<Step> {
    const demands = unsorted.toSorted((one, other) => one.unused.length - other.unused.length);

    yield* this.atRoots(demands);
    for (const { formula, isFact } of demands) if (isFact) yield* this.distinguish(formula);
    for (const demand of demands) yield* this.unfoldEach(this.callsNear(demand));

    const calls = callsAmong(atomsIn(this.subject.heap.layout));
    yield* this.unfoldEach(calls.filter(({ formula }) => !callsItself(formula.symbol)));
  }

  /** The steps that bring a wanted atom out of a call. */
  async *atRoots(demands: readonly Demand[]): AsyncGenerator<Step> {
    const atoms = demands.filter(({ isFact }) => !isFact);
    const cells = atoms.filter(({ formula }) => isCell(formula));

    for (const demand of atoms) yield* this.applyLemmas(demand);
    for (const demand of atoms) yield* this.splitBySize(demand);
    for (const demand of cells) yield* this.exposeRoot(demand);
    for (const demand of cells) yield* this.exposeOtherEnd(demand);
  }

  private isFirstTry(subject: Atom | Term): boolean {
    if (this.tried.has(subject)) return false;
    this.tried.add(subject);
    return true;
  }

  private async *unfoldEach(calls: readonly Call[]): AsyncGenerator<Step> {
    for (const call of calls) {
      if (this.isFirstTry(call)) yield await unfold(this.subject.heap, call, this.workspace);
    }
  }

  private async *exposeRoot(demand: Demand): AsyncGenerator<Step> {
    const { budget } = this.workspace;
    const calls = await this.callsAt(demand, (call) => rootsOf(call, budget));

    // In an overlaid heap, calls of other layers start at the same location.
    const hasLayer = ({ formula }: Call): boolean => {
      const cells = casesOfCall(formula, budget).flatMap(({ layout }) => cellsIn(layout));
      return cells.length === 0 || cells.some((cell) => haveOneHead(cell, demand.formula));
    };
    yield* this.unfoldEach(calls.filter(hasLayer));
  }

  /** The last cell of a call is one of its operands, or points to one. */
  private async *exposeOtherEnd(demand: Demand): AsyncGenerator<Step> {
    if (!this.workspace.mayGuess || !this.isFirstTry(demand.formula)) return;

    const isRootKnown = demand.bindings.isKnown(demand.formula.operands[0]);
    const calls = isRootKnown
      ? await this.callsAt(demand, (call) => call.operands)
      : this.callsNear(demand);

    for (const call of calls) {
      const lemmas = await conjectured(otherEnds, call.formula, call.formula, this.workspace);
      const lemma = lemmas.at(0) ?? lastStep(call.formula.symbol, this.workspace.budget);
      if (lemma !== undefined) yield* this.apply(lemma, call, demand);
    }
  }

  private async *splitBySize(demand: Demand): AsyncGenerator<Step> {
    const { formula } = demand;
    if (!isPredicateCall(formula) || !this.isFirstTry(formula)) return;

    for (const call of callsAmong(demand.unused)) {
      const isNear = this.callsNear(demand).includes(call) || haveOneHead(formula, call.formula);
      if (!isNear) continue;

      const lemmas = await conjectured(splits, formula, call.formula, this.workspace);
      for (const lemma of lemmas) yield* this.apply(lemma, call, demand);
    }
  }

  /** The user's lemmas that rewrite one call to something that is wanted. */
  private async *applyLemmas(demand: Demand): AsyncGenerator<Step> {
    for (const { statement } of this.workspace.lemmas) {
      const offered = statement.conclusion.flatMap(({ atoms }) => atoms);
      const isUseful = offered.some((atom) => haveOneHead(atom, demand.formula));
      if (statement.atoms.length !== 1 || !isUseful) continue;

      for (const call of this.callsNear(demand)) yield* this.apply(statement, call, demand);
    }
  }

  /** Rewrites a call by a lemma. The variables that the call leaves open are read off the demand. */
  private async *apply(lemma: Sequent, call: Call, demand: Demand): AsyncGenerator<Step> {
    const { variables, pure, atoms, conclusion } = freshInstance(lemma);
    if (!haveOneHead(atoms[0], call.formula)) return;

    const start = Bindings.NONE.require(pure, variables).unify(atoms[0], call.formula);
    const targets = conclusion
      .flatMap((heap) => heap.atoms)
      .filter((atom) => haveOneHead(atom, demand.formula));

    for (const target of start.unknowns.size === 0 ? [undefined] : targets) {
      const bindings = target ? await this.aim(start, target, demand, conclusion) : start;
      if (bindings === undefined || bindings.unknowns.size > 0) continue;

      const premises = and(bindings.obligations);
      if (!(await this.subject.facts.imply(premises))) {
        if (this.splitsOnPremises) yield* this.distinguish(premises);
        continue;
      }

      const pieces = conclusion.map((piece) =>
        rewriteHeap(fromFlatHeap(piece), (term) => bindings.resolve(term)),
      );
      const heaps = pieces.map((piece) => replaceAtom(this.subject.heap, call, piece));
      yield await feasibleCases(heaps, this.workspace);
    }
  }

  /** Makes an atom of a lemma's conclusion the wanted one. What the lemma makes up cannot be chosen. */
  private async aim(
    start: Bindings,
    target: Term,
    { formula, bindings: wanted }: Demand,
    conclusion: Sequent["conclusion"],
  ): Promise<Bindings | undefined> {
    const madeUp = new Set(conclusion.flatMap(({ existentials }) => existentials));
    const roots = rootsOf(target, this.workspace.budget);
    let bindings = start;

    for (const [position, own] of target.operands.entries()) {
      const value = formula.operands[position];
      if (!wanted.isKnown(value)) continue;

      if (mentions(own, (variable) => madeUp.has(variable))) {
        if (roots.includes(own)) return undefined;
      } else if (!bindings.isKnown(own)) {
        bindings = bindings.require([equal(own, value)]);
      } else if (!(await this.subject.facts.equate(bindings.resolve(own), value))) {
        return undefined;
      }
    }
    return bindings;
  }

  private async *distinguish(condition: Term): AsyncGenerator<Step> {
    const { heap, facts } = this.subject;
    if (!this.isFirstTry(condition) || (await facts.imply(not(condition)))) return;

    yield [condition, not(condition)].map((fact) => {
      return { heap: { ...heap, pure: [...heap.pure, fact] }, facts: facts.with([fact]) };
    });
  }

  /** The unused calls that have the wanted location among some of their operands. */
  private async callsAt(
    { formula, bindings, unused }: Demand,
    placesOf: (call: Term) => readonly Term[],
  ): Promise<Call[]> {
    const [location] = formula.operands;
    if (!bindings.isKnown(location)) return callsAmong(unused);

    const found: Call[] = [];
    for (const call of callsAmong(unused)) {
      let isThere = false;
      for (const place of placesOf(call.formula))
        isThere ||= await this.subject.facts.equate(place, location);
      if (isThere) found.push(call);
    }
    return found;
  }

  /** The unused calls that share a variable with the demand. */
  private callsNear({ formula, unused }: Demand): Call[] {
    const variables = variablesOf(formula);
    return callsAmong(unused).filter((call) =>
      mentions(call.formula, (one) => variables.has(one) && !isNil(one)),
    );
  }
}
