/**
 * Counter-models whose left side has overlays. A candidate is a goal of the prover that is unfolded
 * down to cells, so its facts say which cells may or must share a location. The matcher says under
 * which conditions the right side holds of it, and the decider is asked for values that meet none.
 * Only a model that the evaluator accepts is an answer. See docs/overlaid.md.
 */
import { checkModel, evaluate, type Evaluation } from "../../evidence/evaluator.js";
import { contentOf, kindOf } from "../../heap/atoms.js";
import { anyCellOf, modelWithCells } from "../../heap/cells.js";
import { EMPTY_HEAP, termsOfHeap } from "../../heap/heap.js";
import type { Budget } from "../../logic/budget.js";
import { and, distinct, equal, implies, not, pointsTo, wsep } from "../../logic/builders.js";
import { groupBy } from "../../logic/containers.js";
import { sumOfFractions, WHOLE } from "../../logic/fractions.js";
import { isPointsTo, type PointsTo } from "../../logic/heap.js";
import { type Cell, type Model, valueOfConstant } from "../../logic/model.js";
import { fractionOf, isScaled, unscaled } from "../../logic/shares.js";
import type { Term, Variable } from "../../logic/terms.js";
import { freeVariables } from "../../logic/traversal.js";
import { TRUE } from "../../logic/values.js";
import { incomplete, type Satisfiable, satisfiable, type Unknown } from "../../logic/verdict.js";
import { obligationsOf } from "../../prover/folding.js";
import { assume, assumePure, type Goal, goalOf, without } from "../../prover/goal.js";
import { Matcher } from "../../prover/matcher.js";
import type { Prover } from "../../prover/prover.js";
import type { Setting } from "../../prover/setting.js";
import { openGoals, unfold } from "../../prover/steps.js";
import { TUNING } from "../../prover/tuning.js";
import { valuationOf } from "../../refute/data.js";
import { constantsOf } from "../../refute/search-space.js";
import { ask, Resumable, type Work } from "../../refute/work.js";
import type { Context, Query } from "../plugin.js";

const NOTHING_LEFT = incomplete("no unfolding of the overlays gave a counter-model");

/** A left side that is partly unfolded. The smallest comes first. */
interface Draft {
  readonly goal: Goal;
  readonly unfoldings: number;
  readonly size: number;
}

/** Which of some locations a model makes equal, and which different. */
interface Aliasing {
  readonly merged: Term;
  readonly apart: Term;
}

export class OverlaidModelSearch {
  private readonly constants: readonly Variable[];
  private readonly work: Resumable<Model | null>;
  private size = 0;

  constructor(
    private readonly query: Query,
    private readonly prover: Prover,
    private readonly context: Context,
  ) {
    this.constants = constantsOf(query.assertions, query);
    this.work = new Resumable(this.search(), context.budget);
  }

  get isPromising(): boolean {
    return this.size <= TUNING.promisingOverlay;
  }

  /** Throws `BudgetExhausted` when the turn ends, and the next call goes on from there. */
  async run(budget: Budget): Promise<Satisfiable | Unknown> {
    const model = await this.work.advance(Infinity, budget);
    return model ? satisfiable(model) : NOTHING_LEFT;
  }

  private *search(): Work<Model | null> {
    const setting = this.prover.settingFor(this.context.budget, 0);
    const pending = this.prover.sequents.map((sequent) => {
      // A goal solves its equations. The witnesses of one more disjunct record what each constant became.
      const record = { ...EMPTY_HEAP, witnesses: this.constants };
      return draftOf(goalOf(sequent, setting, [record]), 0);
    });

    for (let draft = takeSmallest(pending); draft !== undefined; draft = takeSmallest(pending)) {
      const { goal, unfoldings } = draft;
      this.size = draft.size;
      yield;

      const successors = this.successorsOf(goal, setting);
      for (const next of successors ?? []) pending.push(draftOf(next, unfoldings + 1));
      if (pending.length > TUNING.overlaidDrafts) break;

      const model = successors === undefined ? yield* this.refute(goal, setting) : undefined;
      if (model !== undefined) return model;
    }
    return null;
  }

  /** `undefined` if only cells are left. `true` unfolds to nothing, or to one more cell and itself. */
  private successorsOf(goal: Goal, setting: Setting): Goal[] | undefined {
    const entry = [...goal.parts].find(([, { atom }]) => kindOf(unscaled(atom)) !== "cell");
    if (entry === undefined) return undefined;

    const [number, part] = entry;
    if (kindOf(unscaled(part.atom)) === "call") return openGoals(unfold(goal, number, setting));
    if (part.atom !== TRUE) return [];

    const cells = this.query.layers.flatMap(anyCellOf);
    const longer = cells.map((cell) => ({ ...cell, atoms: [wsep([...cell.atoms, TRUE])] }));
    return [EMPTY_HEAP, ...longer].map((heap) => {
      return assume(without(goal, [number]), heap, setting, () => part, [part]);
    });
  }

  /** Each model that fails rules out all that fail for the same reason, or else its aliasing. */
  private *refute(goal: Goal, setting: Setting): Work<Model | undefined> {
    const formulas = [...goal.facts.formulas, ...denials(goal, TRUE, setting)];
    const tried = new Set<Term>([TRUE]);

    for (let attempt = 0; attempt < TUNING.overlaidAliasings; attempt++) {
      const valuation = yield* ask((budget) => valuationOf(formulas, this.context.decide, budget));
      if (valuation === undefined) return undefined;

      const model = yield* ask((budget) => this.checked(goal, valuation, budget));
      if (model !== undefined) return model;

      const { merged, apart } = aliasingIn(valuation, goal, setting);
      if (tried.has(merged)) formulas.push(not(and([merged, apart])));
      else formulas.push(...denials(goal, merged, setting));
      tried.add(merged);
    }
    return undefined;
  }

  private async checked(goal: Goal, valuation: Model, budget: Budget): Promise<Model | undefined> {
    const { assertions, layers } = this.query;
    const evaluation: Evaluation = {
      model: valuation,
      layers,
      decide: this.context.decide,
      budget,
    };

    const constants = new Map(valuation.constants);
    for (const [position, meaning] of goal.conclusion[0].witnesses.entries()) {
      const value = await evaluate(meaning, evaluation);
      if (value === undefined) return undefined;
      constants.set(this.constants[position], value);
    }

    const heap = await heapOf(goal, evaluation);
    if (heap === undefined) return undefined;

    const model = { ...valuation, constants, heap };
    const check = await checkModel(assertions, { ...evaluation, model });
    return check.outcome === "holds" ? model : undefined;
  }
}

function cellsIn({ parts }: Goal): PointsTo[] {
  return [...parts.values()].map(({ atom }) => unscaled(atom)).filter(isPointsTo);
}

/** The shares of one cell add up. Precondition: the goal has only cells and shares of cells. */
async function heapOf(goal: Goal, evaluation: Evaluation): Promise<Cell[] | undefined> {
  const { heap: cells } = await modelWithCells(cellsIn(goal), evaluation);
  const fractions = [...goal.parts.values()].map(({ atom }) => fractionOf(atom));
  const heap: Cell[] = [];

  for (const positions of groupBy(cells.keys(), (at) =>
    pointsTo(cells[at].location, cells[at].content),
  ).values()) {
    const share = await evaluate(sumOfFractions(positions.map((at) => fractions[at])), evaluation);
    if (share === undefined) return undefined;

    const cell = cells[positions[0]];
    heap.push(share === WHOLE ? cell : { ...cell, share });
  }
  return heap;
}

/** The fullest layer bounds the number of locations. Rules without cells have to count too. */
function draftOf(goal: Goal, unfoldings: number): Draft {
  const atoms = [...goal.parts.values()].map(({ atom }) => atom);
  const [wholes, shares] = [atoms, atoms.filter(isScaled).map(unscaled)].map(fullestLayer);
  const locations = Math.max(wholes, Math.ceil(shares / TUNING.sharesPerLocation));
  return { goal, unfoldings, size: locations + unfoldings / TUNING.unfoldingsPerLocation };
}

function fullestLayer(atoms: readonly Term[]): number {
  const layers = groupBy(atoms.filter(isPointsTo), (cell) => contentOf(cell).sort);
  return Math.max(0, ...[...layers.values()].map(({ length }) => length));
}

function takeSmallest(drafts: Draft[]): Draft | undefined {
  const least = drafts.reduce((best, { size }, at) => (size < drafts[best].size ? at : best), 0);
  return drafts.splice(least, 1).at(0);
}

/** If the equations hold, the condition of each match of the right side does not. */
function denials(goal: Goal, equations: Term, setting: Setting): Term[] {
  const merged = assumePure(goal, equations, setting);
  const options = { lemmas: [], mostSteps: TUNING.overlaidMatchSteps };

  return merged.conclusion.slice(1).flatMap((heap) => {
    const matches = [...new Matcher(merged, options, setting).matches(heap)];
    return matches.map((match) => implies(equations, not(and(obligationsOf(match)))));
  });
}

function aliasingIn(model: Model, goal: Goal, { addresses }: Setting): Aliasing {
  const bound = new Set(goal.conclusion.flatMap(({ existentials }) => existentials));
  const names = [...freeVariables([...cellsIn(goal), ...goal.conclusion.flatMap(termsOfHeap)])];
  const locations = names.filter((name) => addresses.isAddress(name) && !bound.has(name));

  const classes = [...groupBy(locations, (name) => valueOfConstant(model, name)).values()];
  const leaders = groupBy(
    classes.map(([first]) => first),
    ({ sort }) => sort,
  );
  return {
    merged: and(classes.flatMap(([first, ...others]) => others.map((one) => equal(first, one)))),
    apart: and([...leaders.values()].map(distinct)),
  };
}
