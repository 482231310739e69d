/** Replays the steps on ranges. `ranges.ts` has their conditions. */
import { instanceOf, type Iteration, openIteration } from "../../logic/blocks.js";
import { not } from "../../logic/builders.js";
import type { Heap } from "../../logic/heap.js";
import type { Term, Variable } from "../../logic/terms.js";
import { TRUE } from "../../logic/values.js";
import type { Branch } from "./branch.js";
import type * as Rules from "./proof.js";
import { Refusal } from "./proof.js";
import {
  areEqual,
  type Embedding,
  hasNoIndex,
  hasOnlyIndex,
  partition,
  requireRange,
  restricted,
  sameCells,
} from "./ranges.js";
import { openHeap, type Reader } from "./reading.js";
import type { Piece } from "./pieces.js";
import { avoidedByAll, piecesOf } from "./separation.js";
import { isScaled } from "../../logic/shares.js";
import { sameShares } from "./range-shares.js";

/** A derivation that is still to be replayed. With a conclusion, it is about one member of a range. */
export interface Sequel {
  readonly branch: Branch;
  readonly derivation: Rules.Derivation;
  readonly conclusion?: readonly Heap[];
}

export class RangeSteps {
  constructor(
    private readonly branch: Branch,
    private readonly reader: Reader,
    /** That the facts of the branch imply these. */
    private readonly require: (conditions: readonly Term[]) => Promise<void>,
  ) {}

  async replay(step: Rules.RangeStep): Promise<Sequel[]> {
    if (this.reader.version === 1) throw new Refusal("version 1 has no ranges");

    switch (step.rule) {
      case "divide":
        return this.divide(step);
      case "drop":
        return this.drop(step);
      case "pick":
        return this.pick(step);
      case "wrap":
        return this.wrap(step);
      case "gather":
        return this.gather(step);
      case "recast":
        return this.recast(step);
    }
  }

  private divide({ atom: number, variables, condition, derivation }: Rules.Divide): Sequel[] {
    const { atom, pieces } = this.branch.remove(number);
    const range = requireRange(atom);
    const holds = (indices: readonly Term[]): Term =>
      this.functionOf(variables, [condition], [TRUE])(indices)[0];

    const halves = [restricted(range, holds), restricted(range, (indices) => not(holds(indices)))];
    return this.replace(pieces, halves, derivation);
  }

  private async drop(step: Rules.Drop): Promise<Sequel[]> {
    const { atom, pieces } = this.branch.remove(step.atom);
    await this.require([hasNoIndex(requireRange(atom))]);
    return this.replace(pieces, [], step.derivation);
  }

  private async recast(step: Rules.Recast): Promise<Sequel[]> {
    const { atom, pieces } = this.branch.remove(step.atom);
    const result = this.branch.translate(step.result);
    const hasShare = isScaled(atom) || isScaled(result);
    await this.require(hasShare ? sameShares(atom, result, this.reader) : sameCells(atom, result));
    return this.replace(pieces, [result], step.derivation);
  }

  private async pick(step: Rules.Picking): Promise<Sequel[]> {
    const range = this.rangeOf(step.range);
    const indices = this.branch.translateFor(openIteration(range).variables, step.terms);
    const pieces = await this.take([range], [step.atom], [instanceOf(range, indices).guard]);
    const rest = restricted(range, (others) => not(areEqual(others, indices)));

    return this.casesAt(range, indices, step.cases).map((heap, at) => {
      const branch = this.branch.fork();
      const origin = { avoided: avoidedByAll(pieces) };
      branch.name(step.cases[at].variables, heap.existentials);
      branch.assume({ pure: heap.pure, atoms: [rest, ...heap.atoms] }, () => origin, pieces);
      return { branch, derivation: step.cases[at].derivation };
    });
  }

  private async wrap(step: Rules.Wrap): Promise<Sequel[]> {
    const range = this.rangeOf(step.range);
    const { variables } = openIteration(range);
    const indices = this.branch.translateFor(variables, step.terms.slice(0, variables.length));
    const heap = this.casesAt(range, indices).at(step.case);
    if (heap === undefined) throw new Refusal("there is no such case or disjunct");

    const terms = this.branch.translateFor(heap.existentials, step.terms.slice(variables.length));
    const instance = openHeap({ ...heap, existentials: [] }, heap.existentials, terms);
    const { groups, conditions } = this.branch.take(instance, step);
    await this.require([...conditions, ...hasOnlyIndex(range, indices)]);
    return this.replace(piecesOf(groups.flat()), [range], step.derivation);
  }

  private async gather(step: Rules.Gather): Promise<Sequel[]> {
    const target = this.rangeOf(step.range);
    const embeddings = step.images.map((image): Embedding => {
      const source = this.rangeOf(image.range);
      const [ours, theirs] = [source, target].map((range) => openIteration(range).variables);
      return {
        source,
        forth: this.functionOf(image.variables, image.forth, theirs),
        back: this.functionOf(step.variables, image.back, ours),
      };
    });

    const pieces = await this.take(
      embeddings.map(({ source }) => source),
      step.images.map(({ atom }) => atom),
      partition(target, embeddings),
    );
    const members = step.images.flatMap((image, at) => this.members(image, embeddings[at], target));
    return [...members, ...this.replace(pieces, [target], step.derivation)];
  }

  /** At any index of the source, its body has to entail that of the target. */
  private members(image: Rules.Image, { source, forth }: Embedding, target: Iteration): Sequel[] {
    const { variables: indices, guard } = openIteration(source);
    const conclusion = this.casesAt(target, forth(indices));

    return this.casesAt(source, indices, image.cases).map((heap, at) => {
      const branch = this.branch.withoutAtoms();
      branch.name(image.variables, indices);
      branch.name(image.cases[at].variables, heap.existentials);
      branch.assume({ pure: [guard, ...heap.pure], atoms: heap.atoms }, () => ({ avoided: [] }));
      return { branch, derivation: image.cases[at].derivation, conclusion };
    });
  }

  private rangeOf(term: Term): Iteration {
    return requireRange(this.branch.translate(term));
  }

  /** The body is read before the indices are put in, so that its cases do not depend on them. */
  private casesAt(range: Iteration, indices: readonly Term[], cases?: readonly unknown[]): Heap[] {
    const { variables, body } = openIteration(range);
    const heaps = this.reader.heaps(body, false);
    if (cases !== undefined && cases.length !== heaps.length) {
      throw new Refusal("a step has the wrong number of cases");
    }
    return heaps.map((heap) => openHeap(heap, variables, indices));
  }

  /** Terms of the proof as a function of some names. Its results have the sorts of `like`. */
  private functionOf(
    names: readonly Variable[],
    terms: readonly Term[],
    like: readonly Term[],
  ): (values: readonly Term[]) => Term[] {
    return (values) => {
      const scope = this.branch.withoutAtoms();
      scope.name(names, values);
      return scope.translateFor(like, terms);
    };
  }

  /** Removes the numbered atoms, which have to be these ranges and apart from one another. */
  private async take(
    ranges: readonly Term[],
    atoms: readonly number[],
    further: readonly Term[],
  ): Promise<Piece[]> {
    const taken = this.branch.take({ pure: further, atoms: ranges }, { terms: [], atoms });
    await this.require(taken.conditions);
    return piecesOf(taken.groups.flat());
  }

  private replace(
    pieces: readonly Piece[],
    atoms: readonly Term[],
    derivation: Rules.Derivation,
  ): Sequel[] {
    const origin = { avoided: avoidedByAll(pieces) };
    this.branch.assume({ pure: [], atoms }, () => origin, pieces);
    return [{ branch: this.branch, derivation }];
  }
}
