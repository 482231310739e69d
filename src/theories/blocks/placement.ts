/**
 * Decides facts together with the disjointness of spans. Written out, that is a clause for each pair.
 * But groups of spans that share no variable seldom constrain each other, so each group is solved alone,
 * above those before it. Only the groups that cannot move up are solved together.
 */
import { entryOf, groupBy } from "../../logic/containers.js";
import { EMPTY_MODEL, type Model, valueOfConstant } from "../../logic/model.js";
import { INT } from "../../logic/sorts.js";
import type { Term, Variable } from "../../logic/terms.js";
import { freeVariables } from "../../logic/traversal.js";
import { integer, integerOf, TRUE } from "../../logic/values.js";
import { GiveUp } from "../../logic/verdict.js";
import { affineOf } from "../../pure/arithmetic/affine.js";
import { constraintOf } from "../../pure/arithmetic/constraint.js";
import { valueAt } from "../../pure/arithmetic/linear.js";
import { UnionFind } from "../../pure/union-find.js";
import type { Context } from "../plugin.js";
import { disjointness, joined, type Span } from "./spans.js";
import { isAtMost } from "./sums.js";

export interface Group {
  readonly facts: readonly Term[];
  readonly spans: readonly Span[];
}

export class Placement {
  private readonly spans: readonly Span[];
  /** Most groups are the same from one question to the next. */
  private readonly known = new Map<string, { formulas: Term[]; model: Model | undefined }>();

  constructor(
    spans: readonly Span[],
    private readonly context: Context,
  ) {
    this.spans = joined(spans);
  }

  /** Precondition: by the facts, each span is in order. */
  async modelOf(facts: readonly Term[]): Promise<Model | undefined> {
    const outcome = await this.place(facts);
    return "spans" in outcome ? undefined : outcome;
  }

  /** A model, or a group that has none. */
  async place(facts: readonly Term[]): Promise<Model | Group> {
    const groups = groupsOf({ facts, spans: this.spans });
    for (const group of groups) if ((await this.solve(group)) === undefined) return group;

    let [fixed, ...movable] = groups.toSorted(
      (one, other) => other.spans.length - one.spans.length,
    );
    for (;;) {
      const base = await this.solve(fixed);
      if (base === undefined || movable.length === 0) return base ?? fixed;

      const { model, stuck } = await this.stack(movable, fixed, base);
      if (stuck.length === 0) return model;

      fixed = united([fixed, ...stuck]);
      movable = movable.filter((group) => !stuck.includes(group));
    }
  }

  private async stack(
    groups: readonly Group[],
    fixed: Group,
    base: Model,
  ): Promise<{ model: Model; stuck: Group[] }> {
    const constants = new Map<Variable, Term>();
    const stuck: Group[] = [];
    let floor = 0n;

    const adopt = (group: Group, model: Model): void => {
      for (const one of variablesOf(group)) constants.set(one, valueOfConstant(model, one));

      const values = { get: (one: Term) => integerOf(constants.get(one as Variable)!) };
      const ends = group.spans.map(({ end }) => valueAt(affineOf(end), values));
      floor = ends.reduce((highest, end) => (end > highest ? end : highest), floor);
    };

    adopt(fixed, base);
    for (const group of groups) {
      const areAbove = group.spans.map(({ start }) => isAtMost(integer(floor), start));
      const model = await this.solve({ ...group, facts: [...group.facts, ...areAbove] });
      if (model === undefined) stuck.push(group);
      else adopt(group, model);
    }
    return { model: { ...EMPTY_MODEL, constants }, stuck };
  }

  private async solve({ facts, spans }: Group): Promise<Model | undefined> {
    const formulas = [...facts, ...disjointness(spans)].filter((formula) => formula !== TRUE);
    const key = formulas.map(({ id }) => id).join();
    if (this.known.has(key)) return this.known.get(key)!.model;

    const { decide, budget } = this.context;
    const verdict = await decide(formulas, budget);
    if (verdict.answer === "unknown") throw new GiveUp(verdict.reason);

    const model = verdict.answer === "sat" ? await verdict.model(budget) : undefined;
    this.known.set(key, { formulas, model });
    return model;
  }
}

function united(groups: readonly Group[]): Group {
  return {
    facts: groups.flatMap(({ facts }) => facts),
    spans: groups.flatMap(({ spans }) => spans),
  };
}

export function variablesOf({ facts, spans }: Group): Variable[] {
  return [...facts, ...spans.flatMap(({ start, end }) => [start, end])].flatMap(variablesIn);
}

const knownVariables = new WeakMap<Term, Variable[]>();

function variablesIn(term: Term): Variable[] {
  return entryOf(knownVariables, term, () => [...freeVariables([term])]);
}

/**
 * The group of the newest fact comes first, since it is the likeliest to fail. There is one group
 * unless all is linear arithmetic, because functions and finite sorts tie facts with no common variable.
 */
function groupsOf(whole: Group): Group[] {
  const ends = whole.spans.flatMap(({ start, end }) => [start, end]);
  const areLinear =
    [...whole.facts, ...ends.map((end) => isAtMost(end, integer(0)))].every((fact) =>
      constraintOf(fact),
    ) && variablesOf(whole).every(({ sort }) => sort === INT);
  if (!areLinear || whole.spans.length < 2) return [whole];

  const items: Group[] = [
    ...whole.facts.toReversed().map((fact) => ({ facts: [fact], spans: [] })),
    ...whole.spans.map((span) => ({ facts: [], spans: [span] })),
  ];
  const classes = new UnionFind<Term>();
  const anchors = items.map((item) => {
    const [first = TRUE, ...others] = variablesOf(item);
    for (const other of others) classes.assumeEqual(first, other);
    return first;
  });

  const grouped = groupBy([...items.keys()], (position) => classes.find(anchors[position]));
  return [...grouped.values()].map((positions) => {
    const { facts, spans } = united(positions.map((position) => items[position]));
    return { facts: facts.toReversed(), spans };
  });
}
