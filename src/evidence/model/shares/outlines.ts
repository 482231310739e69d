/**
 * The heaps that a formula with shares may hold on, by unfolding it. An outline lists atoms, which may
 * overlap. It need not satisfy the formula: whoever uses one has the matcher test it.
 */
import { instanceOf, isBelow, type Iteration, openIteration } from "../../../logic/blocks.js";
import {
  and,
  equal,
  forall,
  implies,
  not,
  or,
  pointsTo,
  singleton,
  union,
} from "../../../logic/builders.js";
import { Feature, hasFeature } from "../../../logic/features.js";
import type { Layer } from "../../../logic/model.js";
import { share } from "../../../logic/shares.js";
import { elementSort, REAL } from "../../../logic/sorts.js";
import { freshCopies, instantiate } from "../../../logic/substitution.js";
import { definitionOf } from "../../../logic/symbols.js";
import { newVariable, type Term } from "../../../logic/terms.js";
import { TRUE } from "../../../logic/values.js";
import { Wholeness, wholenessOf } from "../../../logic/whole-cells.js";
import { assume } from "../constraints.js";
import { instancesOf } from "../iterations.js";
import { WHOLE } from "../../../logic/fractions.js";
import { Real } from "../reals.js";
import { interpretationOf, type Scope } from "../scope.js";
import { shapeOf } from "../shapes.js";

/** So much of a cell, or of each cell from `location` up to `end`. */
export interface Stake {
  readonly location: Term;
  readonly end?: Term;
  readonly content: Term;
  readonly amount: Term;
}

export interface Outline {
  readonly stakes: readonly Stake[];
  readonly scope: Scope;
  /** One for each detour, each instance of an open range, and each cell that no atom names. */
  readonly cost: number;
  readonly calls: number;
}

interface Draft extends Outline {
  readonly pending: readonly Task[];
}

interface Task {
  readonly formula: Term;
  readonly unit: Term;
  /** The formula is an `index` whose body has been unfolded, into the stakes from this one on. */
  readonly firstStake?: number;
}

/** What one step of unfolding adds. */
interface Step {
  readonly unknowns?: Scope["unknowns"];
  readonly facts?: readonly Term[];
  readonly parts?: readonly Term[];
  readonly fraction?: Term;
  readonly stake?: Omit<Stake, "amount">;
  readonly cost?: number;
  readonly calls?: number;
  /** It is a detour if an earlier step of the same choice was possible. */
  readonly recurs?: boolean;
  /** Its formula is to be met again after its parts. */
  readonly returns?: boolean;
}

/** Those of the formulas that leave least open about the heap. */
export function tightest(formulas: readonly Term[]): Term[] {
  const ranks = formulas.map((formula) => loosenessOf(formula));
  const least = ranks.reduce((one, other) => Math.min(one, other), Infinity);
  return formulas.filter((_, position) => ranks[position] === least);
}

const Looseness = { wholeCells: 0, cells: 1, someCells: 2, noCells: 3 } as const;

function loosenessOf(formula: Term, depth = 4): number {
  if (wholenessOf(formula) === Wholeness.whole) return Looseness.wholeCells;
  if (depth === 0) return Looseness.cells;

  const shape = shapeOf(formula);
  if (["pure", "not", "wand"].includes(shape.kind)) return Looseness.noCells;
  if ("body" in shape) return loosenessOf(shape.body, depth - 1);
  if (!("parts" in shape)) return Looseness.cells;

  const ranks = shape.parts.map((part) => loosenessOf(part, depth - 1));
  if (shape.kind === "and") return Math.min(Looseness.noCells, ...ranks);
  return Math.min(Looseness.someCells, Math.max(0, ...ranks));
}

export class Outliner {
  /** Whether some outline costs more than the limit. If not, all have been listed. */
  isCutShort = false;

  constructor(
    private readonly layers: readonly Layer[],
    private readonly limit: number,
  ) {}

  /** Gives `undefined` after each step that completes none. */
  *outlinesOf(formula: Term, unit: Term, scope: Scope): Generator<Outline | undefined> {
    const drafts: Draft[] = [
      { pending: [{ formula, unit }], stakes: [], scope, cost: 0, calls: 0 },
    ];

    for (let draft = drafts.pop(); draft !== undefined; draft = drafts.pop()) {
      yield draft.pending.length === 0 ? draft : undefined;
      if (draft.pending.length === 0) continue;

      const successors: Draft[] = [];
      for (const step of this.stepsFor(draft)) {
        const isDetour = step.recurs && successors.length > 0;
        const next = this.after(isDetour ? { ...step, cost: 1 } : step, draft);
        if (next !== undefined) successors.push(next);
      }
      drafts.push(...successors.reverse());
    }
  }

  /** Whether a lower limit would not have given this outline. */
  isNew({ cost, calls }: Outline): boolean {
    return cost === this.limit || calls > mostCalls(this.limit - 1);
  }

  private after(step: Step, draft: Draft): Draft | undefined {
    const { unknowns = [], facts = [], parts = [], fraction = WHOLE, stake } = step;
    const [current, ...later] = draft.pending;

    const bounds = [Real.isPositive(fraction), Real.atMost(fraction, WHOLE)];
    const scope = assume(draft.scope.declare(unknowns), [...bounds, ...facts]);
    if (scope === undefined) return undefined;

    const cost = draft.cost + (step.cost ?? 0);
    const calls = draft.calls + (step.calls ?? 0);
    if (cost > this.limit || calls > mostCalls(this.limit)) {
      this.isCutShort = true;
      return undefined;
    }

    const unit = Real.times(current.unit, scope.reduce(fraction));
    const stakes = stake ? [...draft.stakes, { ...stake, amount: unit }] : draft.stakes;
    const again = step.returns ? [{ ...current, firstStake: stakes.length }] : [];
    const pending = [...parts.map((formula) => ({ formula, unit })), ...again, ...later];
    return { pending, stakes, scope, cost, calls };
  }

  private stepsFor({ pending: [{ formula, firstStake }], stakes, scope, cost }: Draft): Step[] {
    const shape = shapeOf(formula);

    switch (shape.kind) {
      case "emp":
        return [{}];
      case "pto":
        return [{ stake: { location: shape.location, content: shape.content } }];
      case "blk": {
        const { start, end } = shape;
        const layer = this.layers.find(({ location }) => location === start.sort)!;
        const content = newVariable("content", layer.cell);
        const stake = { location: start, end, content };
        return [{ unknowns: [content], facts: [isBelow(start, end)], stake }];
      }
      case "and":
        return [{ facts: shape.pure, parts: [tightest(shape.parts)[0] ?? TRUE] }];
      case "or":
        return shape.parts.map(caseFor).sort((one, other) => +one.recurs - +other.recurs);
      case "sep":
      case "wsep":
        return [{ parts: shape.parts }];
      case "exists": {
        const unknowns = freshCopies(shape.variables);
        const body = instantiate({ parameters: shape.variables, body: shape.body }, unknowns);
        return [{ unknowns, parts: [body] }];
      }
      case "index":
        if (firstStake === undefined) return [{ parts: [shape.body], returns: true }];
        return [{ facts: [isIndexOf(shape.set, stakes.slice(firstStake))] }];
      case "share":
        return [{ fraction: shape.fraction, parts: [shape.body] }];
      case "call":
      case "abstract": {
        const meaning =
          shape.kind === "call"
            ? definitionOf(shape.predicate)
            : interpretationOf(shape.predicate, scope.world.model);
        const operands = shape.operands.map((operand) => scope.reduce(operand));
        return [{ parts: [instantiate(meaning, operands)], calls: 1 }];
      }
      case "each": {
        const listed = instancesOf(shape.iteration, scope);
        if (listed !== undefined) return [{ parts: [listed] }];

        this.isCutShort = true;
        const length = this.limit - cost + 1;
        return Array.from({ length }, (_, count) => someInstances(shape.iteration, count));
      }
      case "pure":
        return shape.formula === TRUE
          ? this.anyHeap()
          : [{ facts: [shape.formula], parts: [TRUE] }];
      case "not":
      case "wand":
        return this.anyHeap();
    }
  }

  /** Nothing, or a share of one more cell and any heap. */
  private anyHeap(): Step[] {
    const longer = this.layers.map((layer): Step => {
      const location = newVariable("location", layer.location);
      const content = newVariable("content", layer.cell);
      const fraction = newVariable("fraction", REAL);

      const parts = [share(fraction, pointsTo(location, content)), TRUE];
      return { unknowns: [location, content, fraction], parts, cost: 1 };
    });
    return [{}, ...longer];
  }
}

/** Steps that are no detours may go on for ever, so their number is limited too. */
function mostCalls(limit: number): number {
  return 12 * (limit + 1);
}

/** The pure conjuncts of a case show at once whether it is possible. */
function caseFor(formula: Term): Step & { readonly recurs: boolean } {
  const shape = shapeOf(formula);
  const facts = shape.kind === "and" ? shape.pure : [];
  return { facts, parts: [formula], recurs: hasFeature(formula, Feature.predicate) };
}

/** A block has too many locations to list, so with one this says nothing. */
function isIndexOf(set: Term, stakes: readonly Stake[]): Term {
  const own = stakes.filter(({ location }) => location.sort === elementSort(set.sort));
  if (own.some(({ end }) => end !== undefined)) return TRUE;

  const locations = new Set(own.map(({ location }) => location));
  return equal(set, union(set.sort, [...locations].map(singleton)));
}

/** The case that just so many tuples meet the guard. */
function someInstances(iteration: Iteration, count: number): Step {
  const { variables, guard } = openIteration(iteration);
  const tuples = Array.from({ length: count }, () => freshCopies(variables));
  const instances = tuples.map((tuple) => instanceOf(iteration, tuple));

  const areEqual = (first: readonly Term[], second: readonly Term[]): Term => {
    return and(first.map((term, position) => equal(term, second[position])));
  };
  const areApart = tuples.flatMap((tuple, position) => {
    return tuples.slice(0, position).map((earlier) => not(areEqual(tuple, earlier)));
  });
  const areAll = forall(variables, implies(guard, or(tuples.map((it) => areEqual(variables, it)))));

  return {
    unknowns: tuples.flat(),
    facts: [...instances.map((instance) => instance.guard), ...areApart, areAll],
    parts: instances.map(({ body }) => body),
    cost: count,
  };
}
