/**
 * Maps each atom of a right side to the left atoms that make it up. The stack only shows the way:
 * the result is a set of conditions under which *any* model of the left side satisfies the right.
 *
 * A right segment is matched by a walk from its source. Each move takes either the cells of one step,
 * whose nested segments are walked later, or a whole left segment whose steps are all steps of the
 * right one. If each move starts where the last has ended, and the last ends at the target, the
 * moves are a sequence of steps. What is then missing is in `side-conditions.ts`.
 */
import { contentOf } from "../../../heap/atoms.js";
import { newPlace, type Place, placeUnder } from "../../../heap/places.js";
import type { Budget } from "../../../logic/budget.js";
import { equal } from "../../../logic/builders.js";
import type { Term, Variable } from "../../../logic/terms.js";
import { TRUE } from "../../../logic/values.js";
import type { Allocation } from "./allocation.js";
import {
  type Atom,
  type Cell,
  cellPlacesOf,
  type Edge,
  emptinessOf,
  type Segment,
  segmentOf,
  segmentsOfStep,
  type Side,
  stepBindings,
} from "./atoms.js";
import { type Pair, stepInclusion } from "./inclusion.js";
import type { LeftSide } from "./left-side.js";
import { bind, type Bindings, matchContent } from "./patterns.js";

/** A right segment, nested or not, and the left edges that hold its spine. */
export interface Walk {
  readonly segment: Segment;
  readonly path: Edge[];
}

export interface Image {
  /** An atom of the right side, or an empty segment of the left that serves none. */
  readonly subject: Atom;
  readonly atoms: Atom[];
  /** Equalities and emptiness that hold on the stack. */
  readonly reasons: Term[];
  readonly walks: Walk[];
}

export interface Homomorphism {
  readonly kind: "homomorphism";
  readonly images: readonly Image[];
  /** Where each left atom stands in the right side, once its segments are unfolded. */
  readonly places: ReadonlyMap<Atom, Place>;
  /** The values of the existentials that are not sets. */
  readonly bindings: Bindings;
}

export interface Mismatch {
  readonly kind: "unmatched" | "left-over";
  readonly atom: Atom;
  /** Where the search for a homomorphism looked last, and the left segment that was of no use there. */
  readonly location?: Term;
  readonly obstacle?: Segment;
}

export interface MatchingTask {
  readonly left: LeftSide;
  readonly right: Side;
  readonly guess: Bindings;
  readonly allocation: Allocation;
  readonly budget: Budget;
}

/** Where a walk stands: at the source of its next step, and after the source of its last. */
interface Position {
  readonly location: Term;
  readonly before?: Term;
}

/** A segment that may be cyclic first stops as soon as it can, and then as late. */
export function findHomomorphism(task: MatchingTask): Homomorphism | Mismatch {
  const matching = new HomomorphismSearch(task, false).match();
  if (matching.kind !== "left-over") return matching;

  const greedy = new HomomorphismSearch(task, true).match();
  return greedy.kind === "homomorphism" ? greedy : matching;
}

class HomomorphismSearch {
  private readonly places = new Map<Atom, Place>();
  private readonly bindings: Bindings;
  private lastLook: Pick<Mismatch, "location" | "obstacle"> = {};

  constructor(
    private readonly task: MatchingTask,
    private readonly isGreedy: boolean,
  ) {
    this.bindings = new Map(task.guess);
  }

  match(): Homomorphism | Mismatch {
    const { left, right, allocation } = this.task;
    const images: Image[] = [];

    for (const atom of right.atoms) {
      const image = { subject: atom, atoms: [], reasons: [], walks: [] };
      if (!this.mapAtom(atom, image)) return { kind: "unmatched", atom, ...this.lastLook };
      images.push(image);
    }

    for (const atom of left.atoms) {
      if (this.places.has(atom)) continue;
      if (atom.kind === "junk" || !allocation.isEmpty(atom)) return { kind: "left-over", atom };
      images.push({ subject: atom, atoms: [], reasons: [emptinessOf(atom)], walks: [] });
    }
    return { kind: "homomorphism", images, places: this.places, bindings: this.bindings };
  }

  private mapAtom(atom: Atom, image: Image): boolean {
    const { left, right } = this.task;

    if (atom.kind === "cell") {
      return this.takeCell(atom, right.existentials, this.bindings, image) !== undefined;
    }
    if (atom.kind === "junk") {
      const place = newPlace(atom.place, "wsep");
      for (const rest of left.atoms) if (!this.places.has(rest)) this.take(rest, place, image);
      return true;
    }

    const operands = atom.operands.map((operand) => bind(operand, this.bindings));
    const place = placeUnder(atom.place, "sep");
    image.walks.push({ segment: segmentOf(atom.definition, operands, place), path: [] });
    for (const walk of image.walks) if (!this.walk(walk, image)) return false;
    return true;
  }

  /** x ↦ v ⊨ y ↦ w  if  x = y ∧ v = w. */
  private takeCell(
    pattern: Omit<Cell, "kind">,
    unknowns: readonly Variable[],
    bindings: Bindings,
    image: Image,
  ): Cell | undefined {
    const location = bind(pattern.source, bindings);
    const cell = this.unusedOwner(location, pattern.content);
    if (cell?.kind !== "cell") return undefined;

    const pairs = matchContent(pattern.content, cell.content, unknowns, bindings);
    if (!pairs || !this.rely([[location, cell.source], ...pairs], image)) return undefined;

    this.take(cell, pattern.place, image);
    return cell;
  }

  private walk(walk: Walk, image: Image): boolean {
    const { segment } = walk;
    let position: Position | undefined = { location: segment.source, before: segment.back?.before };

    while (position !== undefined) {
      this.task.budget.tick();
      const skipped = this.emptySegmentAt(position, segment);
      const arrival = meeting(position, segment.target, segment.back?.last);
      const mayStop = skipped === undefined && !this.goesOn(position, segment);
      if (mayStop && this.rely(arrival, image)) return true;

      const edge: Edge | undefined =
        skipped ?? this.unusedOwner(position.location, contentOf(segment.definition.cells[0]));
      if (edge === undefined) return false;

      walk.path.push(edge);
      position =
        edge.kind === "cell"
          ? this.takeStep(segment, position, image)
          : this.takeSegment(edge, segment, position, image);
    }
    return false;
  }

  private takeStep(segment: Segment, position: Position, image: Image): Position | undefined {
    const { definition } = segment;
    const bindings = stepBindings(segment, position.location, position.before);
    const places = cellPlacesOf(definition, segment.place);

    for (const [
      number,
      {
        operands: [location, content],
      },
    ] of definition.cells.entries()) {
      const pattern = { source: location, content, place: places[number] };
      if (this.takeCell(pattern, definition.existentials, bindings, image) === undefined)
        return undefined;
    }

    for (const nested of segmentsOfStep(segment, bindings)) {
      image.walks.push({ segment: nested, path: [] });
    }
    return {
      location: bind(definition.next, bindings),
      before: definition.back && position.location,
    };
  }

  private takeSegment(
    edge: Segment,
    segment: Segment,
    position: Position,
    image: Image,
  ): Position | undefined {
    const pairs = entryConditions(edge, segment, position);
    if (pairs === undefined || !this.rely(pairs, image)) return undefined;

    this.take(edge, segment.place, image);
    return { location: edge.target, before: segment.back && edge.back?.last };
  }

  /** With the empty segments on its way, a walk also serves the stacks where they are not empty. */
  private emptySegmentAt(position: Position, segment: Segment): Segment | undefined {
    const { left, allocation } = this.task;
    if (left.facts.areEqual(position.location, segment.target)) return undefined;

    const edges = left
      .inLayer(contentOf(segment.definition.cells[0]).sort)
      .edgesFrom(position.location);
    return edges.find((edge): edge is Segment => {
      if (edge.kind === "cell" || this.places.has(edge) || !allocation.isEmpty(edge)) return false;

      const pairs = entryConditions(edge, segment, position);
      return pairs !== undefined && this.areEqual(pairs);
    });
  }

  /** Whether a greedy walk passes its target, for an edge that no other right atom starts with. */
  private goesOn({ location }: Position, segment: Segment): boolean {
    if (!this.isGreedy || segment.avoided.includes(segment.target)) return false;
    if (this.unusedOwner(location, contentOf(segment.definition.cells[0])) === undefined)
      return false;

    const { stack } = this.task.allocation;
    const valueOf = (term: Term): Term => stack.valueOf(bind(term, this.bindings));
    return !this.task.right.atoms.some((other) => {
      if (other.kind !== "segment" || valueOf(other.source) !== stack.valueOf(location))
        return false;
      return valueOf(other.target) !== stack.valueOf(location);
    });
  }

  private unusedOwner(location: Term, content: Term): Edge | undefined {
    const owner = this.task.allocation.ownerOf(location, content.sort);
    this.lastLook = { location, obstacle: owner?.kind === "segment" ? owner : undefined };
    return owner === undefined || this.places.has(owner) ? undefined : owner;
  }

  private areEqual(pairs: readonly Pair[]): boolean {
    return pairs.every(([one, other]) => this.task.allocation.stack.areEqual(one, other));
  }

  /** Makes reasons of the equalities, if they all hold on the stack. */
  private rely(pairs: readonly Pair[], image: Image): boolean {
    if (!this.areEqual(pairs)) return false;

    const reasons = pairs.map(([one, other]) => equal(one, other));
    for (const reason of reasons) if (reason !== TRUE) image.reasons.push(reason);
    return true;
  }

  private take(atom: Atom, place: Place, image: Image): void {
    this.task.budget.tick();
    this.places.set(atom, place);
    image.atoms.push(atom);
  }
}

function meeting(position: Position, location: Term, before: Term | undefined): Pair[] {
  const pairs: Pair[] = [[position.location, location]];
  return position.before && before ? [...pairs, [position.before, before]] : pairs;
}

/** What must be equal for a left segment to continue a walk. */
function entryConditions(edge: Segment, segment: Segment, position: Position): Pair[] | undefined {
  const pairs = stepInclusion(edge, segment);
  return pairs && [...pairs, ...meeting(position, edge.source, edge.back?.before)];
}
