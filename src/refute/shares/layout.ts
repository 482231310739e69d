/** An outline whose addresses have the values of a sample. Everything else is still to be chosen. */
import { evaluate, type Evaluation } from "../../evidence/evaluator.js";
import { Heap } from "../../evidence/model/heap.js";
import { Matcher } from "../../evidence/model/matcher.js";
import { HASTY } from "../../evidence/model/predicates.js";
import { NOTHING, WHOLE } from "../../logic/fractions.js";
import { Real } from "../../evidence/model/reals.js";
import { replace } from "../../evidence/model/rewriting.js";
import { Cut, MOST_LISTED } from "../../evidence/model/runs.js";
import { Scope, World } from "../../evidence/model/scope.js";
import { ShareMatcher } from "../../evidence/model/shares/matcher.js";
import type { Stake } from "../../evidence/model/shares/outlines.js";
import { Undetermined } from "../../evidence/model/undetermined.js";
import { addressOfValue, isIteration } from "../../logic/blocks.js";
import type { Budget } from "../../logic/budget.js";
import { and, distinct, equal, not } from "../../logic/builders.js";
import { groupBy } from "../../logic/containers.js";
import {
  type Cell,
  EMPTY_MODEL,
  type Model,
  type Run,
  valueOfConstant,
} from "../../logic/model.js";
import type { Query } from "../../logic/query.js";
import { unwind } from "../../logic/recursion.js";
import { literal, newVariable, nil, type Term, type Variable } from "../../logic/terms.js";
import { freeVariables, subterms } from "../../logic/traversal.js";
import { FALSE, isValue } from "../../logic/values.js";

const EFFORT = { idleCalls: 6, calls: 2000 };
const MOST_CUTS = 20;

export class Layout {
  private readonly fixed: Map<Variable, Term>;
  private readonly cells: Cell[] = [];
  private readonly runs: Run[] = [];
  private open: Variable[] = [];
  /** A decider numbers elements in its own way, so it is told of them by variables. */
  private readonly names = new Map<Term, Term>();

  constructor(
    private readonly query: Query,
    stakes: readonly Stake[],
    sample: Model,
    private readonly budget: Budget,
  ) {
    const guards = subterms(query.assertions)
      .filter(isIteration)
      .map(({ operands }) => operands[0]);
    const points = stakes.flatMap(({ location, end }) => [location, end ?? location]);
    const nils = query.layers.map(({ location }) => nil(location));
    const variables = [...freeVariables([...nils, ...points, ...guards])];
    this.fixed = new Map(variables.map((name) => [name, valueOfConstant(sample, name)]));

    const values = new Scope(new World(sample, budget));
    const placed = stakes.map((stake) => {
      const { location, end } = stake;
      return { ...stake, location: values.reduce(location), end: end && values.reduce(end) };
    });
    for (const { location, cell } of query.layers) {
      this.addLayer(
        placed.filter((it) => it.location.sort === location && it.content.sort === cell),
      );
    }
  }

  private addLayer(stakes: readonly Stake[]): void {
    if (stakes.some(({ end }) => end !== undefined)) return this.addStretches(stakes);

    for (const [location, own] of groupBy(stakes, (stake) => stake.location)) {
      this.cells.push({ location, content: own[0].content, share: totalOf(own) });
    }
  }

  /** Between two borders that follow each other, all cells have the same atoms. */
  private addStretches(stakes: readonly Stake[]): void {
    const { sort } = stakes[0].location;
    const spans = stakes.flatMap((stake) => {
      const start = addressOfValue(stake.location);
      if (start === undefined) return [];
      return { stake, start, end: (stake.end && addressOfValue(stake.end)) ?? start + 1n };
    });
    const borders = [...new Set(spans.flatMap(({ start, end }) => [start, end]))];
    borders.sort((one, other) => (one < other ? -1 : 1));

    borders.slice(1).forEach((end, position) => {
      const start = borders[position];
      const own = spans.filter((it) => it.start <= start && end <= it.end).map((it) => it.stake);
      if (own.length === 0) return;

      const share = totalOf(own);
      const named = own.find((stake) => stake.end === undefined)?.content;
      const content = (): Term => named ?? newVariable("content", own[0].content.sort);
      if (end - start > MOST_LISTED)
        this.runs.push({ sort, start, end, content: content(), share });
      else {
        for (let address = start; address < end; address++) {
          this.cells.push({ location: literal(sort, address), content: content(), share });
        }
      }
    });
  }

  /** What the open constants must meet for the assertions to hold; `undefined` if they cannot. */
  conditions(facts: readonly Term[], constants: readonly Variable[]): Term[] | undefined {
    if (!this.cells.every(({ location }) => isValue(location))) return undefined;

    const held = [...this.cells, ...this.runs].flatMap(({ content, share }) => [content, share!]);
    const variables = freeVariables([...constants, ...facts, ...held]);
    this.open = [...variables].filter((variable) => !this.fixed.has(variable));

    const world = new World({ ...EMPTY_MODEL, constants: this.fixed }, this.budget);
    const demands = this.demands(new Scope(world.leaving(this.open)));
    if (demands.includes(FALSE)) return undefined;

    const equations = [...this.fixed].map(([name, value]) => equal(name, value));
    const formulas = [...equations, ...facts, ...demands];
    for (const term of subterms([...formulas, ...this.cells.map(({ location }) => location)])) {
      if (term.kind === "element") this.names.set(term, newVariable("element", term.sort));
    }

    const apart = [...groupBy([...this.names.values()], ({ sort }) => sort).values()].map(distinct);
    return [...apart, ...formulas.map((formula) => replace(formula, this.names))];
  }

  /** Where the matcher cannot tell, it takes an assertion to hold, and the check of the model decides. */
  private demands(scope: Scope): Term[] {
    const { assertions, layers } = this.query;
    const reduce = <Piece extends Cell | Run>(piece: Piece): Piece => {
      return { ...piece, content: scope.reduce(piece.content), share: scope.reduce(piece.share!) };
    };
    let heap = new Heap(this.cells.map(reduce), layers, this.runs.map(reduce));

    for (let cuts = 0; cuts < MOST_CUTS; cuts++) {
      const matcher = new ShareMatcher(new Matcher(scope.world, layers, HASTY), EFFORT);
      try {
        return assertions.map((one) => unwind(matcher.conditionOnHeap(one, scope, heap, true)));
      } catch (error) {
        if (error instanceof Undetermined) break;
        if (!(error instanceof Cut)) throw error;
        heap = error.applyTo(heap, layers);
      }
    }
    return [];
  }

  /** The model for a solution of the conditions. */
  async modelFor(evaluation: Evaluation): Promise<Model> {
    const valueOf = async (term: Term): Promise<Term> => {
      return (await evaluate(replace(term, this.names), evaluation)) ?? term;
    };
    const filled = async (piece: Cell | Run): Promise<Pick<Cell, "content" | "share">> => {
      const share = await valueOf(piece.share!);
      return { content: await valueOf(piece.content), share: share === WHOLE ? undefined : share };
    };

    const [heap, runs]: [Cell[], Run[]] = [[], []];
    for (const cell of this.cells) {
      heap.push({ location: await valueOf(cell.location), ...(await filled(cell)) });
    }
    for (const run of this.runs) runs.push({ ...run, ...(await filled(run)) });
    return { ...evaluation.model, heap, runs };
  }

  otherThan(valuation: Model): Term {
    const data = this.open.filter(({ sort }) => sort.symbol.kind === "builtin");
    const values = data.map((name) => equal(name, valueOfConstant(valuation, name)));

    const pointers = this.open.filter(({ sort }) => sort.symbol.kind === "uninterpreted");
    const aliases = pointers.flatMap((pointer) => {
      const value = valueOfConstant(valuation, pointer);
      const others = [...this.fixed.keys()].filter(({ sort }) => sort === pointer.sort);
      return others.map((other) => {
        const isAlias = equal(pointer, other);
        return valueOfConstant(valuation, other) === value ? isAlias : not(isAlias);
      });
    });
    return not(and([...values, ...aliases]));
  }
}

function totalOf(stakes: readonly Stake[]): Term {
  return stakes.map(({ amount }) => amount).reduce(Real.plus, NOTHING);
}
