/** The path of a left side that a segment of the right side stands for, as far as the text shows it. */
import { type ListDefinition, listDefinitionOf } from "../../analysis/list-definitions.js";
import { addressOf, contentOf } from "../../heap/atoms.js";
import type { Scope } from "../../heap/definitions.js";
import { innermostFields } from "../../logic/datatypes.js";
import { isPointsTo, isPredicateCall, type PredicateCall } from "../../logic/heap.js";
import { pairUp } from "../../logic/substitution.js";
import { call, type Term } from "../../logic/terms.js";
import { bind, type Bindings, matchContent } from "./linear/patterns.js";

/** One segment of a path, or one cell of its spine with all that is nested under it. */
export interface Stretch {
  /** Positions among the atoms of the left side. */
  readonly atoms: readonly number[];
  /** The segment from here to the end of the path. */
  readonly rest: Term;
  /** What its atoms must not allocate. Some other atom has it, or it is nil. */
  readonly avoided: readonly Term[];
  /** The same for the later stretches: the location before a doubly-linked `rest`. */
  readonly avoidedLater: readonly Term[];
}

export class Paths {
  /** The atoms that no path has taken, by where they start. */
  private readonly starting = new Map<Term, number>();
  private readonly roots: ReadonlySet<Term>;

  constructor(
    private readonly atoms: readonly Term[],
    private readonly scope: Scope,
  ) {
    for (const [position, atom] of atoms.entries()) {
      const root = isPointsTo(atom) ? addressOf(atom) : this.endOf(atom, "source");
      if (root !== undefined) this.starting.set(root, position);
    }
    this.roots = new Set(this.starting.keys());
  }

  /** Takes the atoms of the path. It takes none if they do not lead to the segment's target. */
  take(segment: PredicateCall): Stretch[] | undefined {
    const definition = listDefinitionOf(segment.symbol, this.scope);
    if (definition === undefined) return undefined;

    const taken = new Map<Term, number>();
    const path = this.walk(segment, definition, taken);
    if (path === undefined) for (const [root, position] of taken) this.starting.set(root, position);
    return path;
  }

  private walk(
    segment: PredicateCall,
    definition: ListDefinition,
    taken: Map<Term, number>,
  ): Stretch[] | undefined {
    const { parameters, source, target, back } = definition;
    const bindings = pairUp(parameters, segment.operands);
    const at = (term: Term): Term => bind(term, bindings);

    const fixed = parameters.filter((one) => ![source, back?.before, back?.last].includes(one));
    const borders = [...new Set([target, ...fixed].map(at))];
    const allocated = borders.filter((border) => this.roots.has(border));
    const path: Stretch[] = [];

    while (at(source) !== at(target)) {
      const root = at(source);
      const position = this.takeAt(root, taken);
      if (position === undefined) return undefined;

      const atom = this.atoms[position];
      const step = isPointsTo(atom) ? stepAt(contentOf(atom), definition, bindings) : undefined;
      const next = step ? step.get(definition.next) : this.endOf(atom, "target");
      if (next === undefined) return undefined;

      const fields = step ? definition.existentials.flatMap((one) => step.get(one) ?? []) : [];
      const before = back?.isGuarded ? [at(back.before)] : [];
      path.push({
        atoms: [position, ...this.takeUnder(fields, [next, ...borders], taken)],
        rest: call(segment.symbol, parameters.map(at)),
        avoided: step ? [...allocated, ...before] : allocated,
        avoidedLater: before,
      });

      bindings.set(source, next);
      if (back) bindings.set(back.before, this.endOf(atom, "last") ?? root);
    }
    return path;
  }

  /** Takes what the locations reach before they meet a border. */
  private takeUnder(
    locations: readonly Term[],
    borders: readonly Term[],
    taken: Map<Term, number>,
  ): number[] {
    const reached = new Set(locations);
    const positions: number[] = [];

    for (const location of reached) {
      const position = borders.includes(location) ? undefined : this.takeAt(location, taken);
      if (position === undefined) continue;

      const atom = this.atoms[position];
      const onward = isPointsTo(atom)
        ? innermostFields(contentOf(atom))
        : [this.endOf(atom, "target")!];
      for (const next of onward) reached.add(next);
      positions.push(position);
    }
    return positions;
  }

  private takeAt(root: Term, taken: Map<Term, number>): number | undefined {
    const position = this.starting.get(root);
    if (position === undefined) return undefined;

    this.starting.delete(root);
    taken.set(root, position);
    return position;
  }

  private endOf(atom: Term, end: "source" | "target" | "last"): Term | undefined {
    const definition = isPredicateCall(atom)
      ? listDefinitionOf(atom.symbol, this.scope)
      : undefined;
    const parameter = end === "last" ? definition?.back?.last : definition?.[end];
    return parameter && bind(parameter, pairUp(definition!.parameters, atom.operands));
  }
}

/** The values of the existentials, if a cell with this content is the first of a step. */
function stepAt(
  content: Term,
  { cells, existentials }: ListDefinition,
  bindings: Bindings,
): Bindings | undefined {
  const step = new Map(bindings);
  const pattern = contentOf(cells[0]);
  const fits = pattern.sort === content.sort && matchContent(pattern, content, existentials, step);
  return fits ? step : undefined;
}
