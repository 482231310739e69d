/** Says why the right side of an entailment is false in a model. */
import { evaluate, type Evaluation } from "../../evidence/evaluator.js";
import { heapToTerm } from "../../heap/heap.js";
import { readChunks } from "../../heap/reader.js";
import { addressOfValue } from "../../logic/blocks.js";
import { type Join, sep, wsep } from "../../logic/builders.js";
import { type Heap, isPointsTo } from "../../logic/heap.js";
import { type Cell, hasOverlaidLayers } from "../../logic/model.js";
import type { Notation } from "../../logic/printer.js";
import { isSpatial, nil, type Term, type Variable } from "../../logic/terms.js";
import { conjuncts, freeVariables } from "../../logic/traversal.js";
import { FALSE, TRUE } from "../../logic/values.js";
import { isRefusal } from "../../logic/verdict.js";
import { shrinkCore } from "../unsat-core.js";
import { type Culprit, findCulprit } from "./culprit.js";
import { quote } from "./quotation.js";

const MOST_CASES = 2;
const MOST_LEAKS = 4;

export class CounterModel {
  /** `constants` are those that may lend a location their name. */
  constructor(
    private readonly evaluation: Evaluation,
    private readonly constants: readonly Variable[],
    private readonly notation: Notation,
  ) {}

  /** With `frameJoin`, the right side may leave cells over. */
  async whyFalse(right: Term, frameJoin?: Join): Promise<string | undefined> {
    const cases = isSpatial(right) ? readChunks(right, this.evaluation.budget) : undefined;
    if (cases === undefined || isRefusal(cases) || cases.length === 0) {
      return this.falseConjunct(right);
    }

    const clauses: string[] = [];
    for (const heap of cases.slice(0, MOST_CASES)) {
      const clause = await this.whyCaseFails(heap, frameJoin);
      if (clause === undefined) return this.falseConjunct(right);
      clauses.push(clause);
    }
    if (cases.length === 1) return clauses[0];
    return `all ${cases.length} cases of the right side fail: in one, ${clauses.join("; in another, ")}`;
  }

  private async falseConjunct(right: Term): Promise<string | undefined> {
    for (const term of conjuncts([right])) {
      if (await this.isFalse(term)) return this.describe({ kind: "conjunct", term });
    }
    return undefined;
  }

  private async whyCaseFails(heap: Heap, frameJoin?: Join): Promise<string | undefined> {
    const join = frameJoin ?? (hasOverlaidLayers(this.evaluation.layers) ? wsep : sep);
    const culprit = await findCulprit(heap, join, (formula) => this.isFalse(formula));
    if (culprit !== undefined) return this.describe(culprit, heap);
    return frameJoin ? undefined : this.leak(join([heapToTerm(heap), TRUE]));
  }

  private async describe({ kind, term }: Culprit, heap?: Heap): Promise<string> {
    const quoted = quote(term, this.notation);
    switch (kind) {
      case "conjunct":
        return `${quoted} is false`;
      case "constraint":
        return `${quoted} is false for every match of the atoms`;
      case "overlap":
        return `${quoted} has no match together with the atoms before it`;
      case "atom":
        return `${quoted} has no match${await this.whatIsThere(term, heap)}`;
    }
  }

  /** What the heap has in the place of a wanted cell. */
  private async whatIsThere(atom: Term, heap?: Heap): Promise<string> {
    if (!isPointsTo(atom)) return "";

    const [address, content] = atom.operands;
    const mentioned = freeVariables([address]);
    if (heap?.existentials.some((one) => mentioned.has(one))) return "";

    const location = await evaluate(address, this.evaluation);
    if (location === undefined) return "";

    const subject = `, as ${quote(address, this.notation)}`;
    const cells = this.evaluation.model.heap.filter((cell) => cell.location === location);
    const cell = cells.find((one) => one.content.sort === content.sort);
    if (cell !== undefined && cells.length > 1) return "";
    if (cell !== undefined) return `${subject} points to ${this.showValue(cell.content)}`;

    const place = addressOfValue(location);
    const isInRun = this.evaluation.model.runs?.some(({ sort, start, end }) => {
      return sort === location.sort && start <= place! && place! < end;
    });
    if (isInRun) return `${subject} lies in a block`;

    const isNil = location === (await evaluate(nil(address.sort), this.evaluation));
    return `${subject} ${isNil ? "is nil" : "has no such cell"}`;
  }

  /** `open` says that a part of the heap satisfies the right side. A least such part does exactly. */
  private async leak(open: Term): Promise<string | undefined> {
    const { model, budget } = this.evaluation;
    const holdsOn = async (heap: readonly Cell[], turn = budget): Promise<boolean> => {
      const evaluation = { ...this.evaluation, model: { ...model, heap }, budget: turn };
      return (await evaluate(open, evaluation)) === TRUE;
    };
    if (!(await holdsOn(model.heap))) return undefined;

    const needed = await budget.turn({ share: 0.8 }, (turn) => {
      return model.runs?.length ? undefined : shrinkCore(model.heap, (kept) => holdsOn(kept, turn));
    });
    if (needed === undefined)
      return "the right side holds of a part of the heap, and the rest leaks";

    const kept = new Set(needed);
    const leaked = model.heap.filter((cell) => !kept.has(cell));
    if (leaked.length === 0) return undefined;

    const places = this.listed([...new Set(leaked.map(({ location }) => location))]);
    return leaked.length === 1 ? `the cell at ${places} leaks` : `the cells at ${places} leak`;
  }

  private listed(locations: readonly Term[]): string {
    const names = locations.slice(0, MOST_LEAKS).map((location) => {
      return this.showValue(this.constantFor(location) ?? location);
    });
    const last =
      locations.length > MOST_LEAKS ? `${locations.length - MOST_LEAKS} more` : names.pop()!;
    return names.length === 0 ? last : `${names.join(", ")} and ${last}`;
  }

  private showValue(value: Term): string {
    const { notation } = this;
    const element: Notation["element"] = (one) => {
      const constant = this.constantFor(one);
      return constant ? notation.variable(constant) : notation.element(one);
    };
    return quote(value, { ...notation, element });
  }

  private constantFor(value: Term): Variable | undefined {
    return this.constants.find((one) => this.evaluation.model.constants.get(one) === value);
  }

  private async isFalse(formula: Term): Promise<boolean> {
    return (await evaluate(formula, this.evaluation)) === FALSE;
  }
}
