/**
 * The least fixed point of a product. A summary says of some models of a predicate how its interface
 * is ordered, which of it they allocate, and which claims they mark. Every model of the predicate is
 * covered by a summary, and one that asks more and offers no more than another is dropped.
 */
import { callsOf } from "../../heap/heap.js";
import type { Budget } from "../../logic/budget.js";
import type { Predicate } from "../../logic/heap.js";
import { REAL } from "../../logic/sorts.js";
import { mapNodes } from "./comparisons.js";
import type { Product, ProductRule } from "./product.js";
import { project, type Projection } from "./projection.js";
import { Zone } from "./zone.js";

export interface Summary extends Projection {
  /** The comparisons, closed. */
  readonly zone: Zone;
  readonly marks: number;
  /** The derivation that it came from: a rule, and a summary for each call. */
  readonly rule: ProductRule;
  readonly children: readonly Summary[];
  readonly derivationSize: number;
}

export type Summaries = ReadonlyMap<Predicate, readonly Summary[]>;

/** A rule with its choices made, and with summaries for some of its calls. */
interface Draft {
  readonly zone: Zone;
  readonly marks: number;
  readonly allocated: readonly number[];
  readonly children: readonly Summary[];
}

export function summarise(product: Product, budget: Budget): Summaries {
  return new Fixpoint(product, budget).run();
}

class Fixpoint {
  private readonly summaries = new Map<Predicate, Summary[]>();
  /** Those that have not yet been tried in the rules, oldest first. */
  private readonly fresh = new Set<Summary>();

  constructor(
    private readonly product: Product,
    private readonly budget: Budget,
  ) {}

  run(): Summaries {
    const starts = new Map(this.product.rules.map((rule) => [rule, this.draftsOf(rule)]));
    for (const [rule, drafts] of starts) {
      if (callsOf(rule.heap).length === 0) for (const draft of drafts) this.conclude(rule, draft);
    }

    for (const summary of this.fresh) {
      this.fresh.delete(summary);
      for (const [rule, drafts] of starts) {
        callsOf(rule.heap).forEach(({ symbol: predicate }, position) => {
          if (predicate === summary.rule.predicate) this.apply(rule, drafts, position, summary);
        });
      }
    }
    return this.summaries;
  }

  private draftsOf(rule: ProductRule): Draft[] {
    const zone = unconstrainedZone(rule, rule.nodes.length);
    let drafts: Draft[] = [{ zone, marks: 0, allocated: rule.locations, children: [] }];

    for (const options of rule.choices) {
      drafts = drafts.flatMap((draft) => {
        this.budget.check();
        const successors = options.flatMap(({ comparisons, marks }) => {
          const narrowed = draft.zone.with(comparisons);
          return narrowed === undefined
            ? []
            : { ...draft, zone: narrowed, marks: draft.marks | marks };
        });

        // An option that costs nothing makes those with no better marks needless.
        const free = successors.find((successor) => successor.zone === draft.zone);
        return successors.filter((other) => {
          return free === undefined || other === free || !this.offersAll(free.marks, other.marks);
        });
      });
    }
    return drafts;
  }

  /** Tries the rule with this summary for one call, and summaries that are not fresh for the rest. */
  private apply(
    rule: ProductRule,
    starts: readonly Draft[],
    fixed: number,
    summary: Summary,
  ): void {
    let drafts = starts.flatMap((draft) => this.join(rule, draft, fixed, summary));

    callsOf(rule.heap).forEach(({ symbol: predicate }, position) => {
      if (position === fixed) return;

      const known = (this.summaries.get(predicate) ?? []).filter((child) => !this.fresh.has(child));
      drafts = drafts.flatMap((draft) =>
        known.flatMap((child) => this.join(rule, draft, position, child)),
      );
    });

    for (const draft of drafts) this.conclude(rule, draft);
  }

  private join(rule: ProductRule, draft: Draft, position: number, child: Summary): Draft[] {
    this.budget.tick();
    const nodes = rule.interfaces[position];
    const allocated = child.allocated.map((node) => nodes[node]);

    const separation = allocated.flatMap((low) => {
      const others = draft.allocated.filter(
        (high) => rule.nodes[high].sort === rule.nodes[low].sort,
      );
      return others.map((high) => ({ low, high }));
    });
    if (separation.some(({ low, high }) => draft.zone.areEqual(low, high))) return [];

    const facts = mapNodes(child.comparisons, (node) => nodes[node]);
    const zone = draft.zone.with([...separation, ...facts]);
    if (zone === undefined) return [];

    const children = [...draft.children];
    children[position] = child;
    return [
      {
        zone,
        marks: draft.marks | child.marks,
        allocated: [...draft.allocated, ...allocated],
        children,
      },
    ];
  }

  private conclude(rule: ProductRule, { zone, allocated, marks, children }: Draft): void {
    const derivationSize = children.reduce((total, child) => total + child.derivationSize, 1);

    for (const projection of project(zone, allocated, rule, this.product, this.budget)) {
      const closed = unconstrainedZone(rule, rule.interfaceSize).with(projection.comparisons);
      if (closed === undefined) continue;

      this.add({ ...projection, zone: closed, marks, rule, children, derivationSize });
    }
  }

  private add(summary: Summary): void {
    const { predicate } = summary.rule;
    const known = this.summaries.get(predicate) ?? [];
    if (known.some((other) => this.subsumes(other, summary))) return;

    const kept = [];
    for (const other of known) {
      if (this.subsumes(summary, other)) this.fresh.delete(other);
      else kept.push(other);
    }
    this.summaries.set(predicate, [...kept, summary]);
    this.fresh.add(summary);
  }

  private subsumes(general: Summary, special: Summary): boolean {
    return (
      this.offersAll(general.marks, special.marks) &&
      general.allocated.every((node) => special.allocated.includes(node)) &&
      general.comparisons.every((comparison) => special.zone.implies(comparison))
    );
  }

  /** Whether the first marks support every claim that the second do. */
  private offersAll(first: number, second: number): boolean {
    const { universalMarks } = this.product;
    return ((second ^ universalMarks) & ~(first ^ universalMarks)) === 0;
  }
}

function unconstrainedZone({ nodes }: ProductRule, size: number): Zone {
  return Zone.unconstrained(nodes.slice(0, size).map(({ sort }) => sort === REAL));
}
