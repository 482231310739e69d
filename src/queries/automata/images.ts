/** Which predicates hold after an edge. What is found stays true when the tree is grown again. */
import type { Automaton } from "../../logic/automata.js";
import { and, not } from "../../logic/builders.js";
import { entryOf } from "../../logic/containers.js";
import { pairUp, substituter } from "../../logic/substitution.js";
import type { Term } from "../../logic/terms.js";
import { TRUE } from "../../logic/values.js";
import { Valuation } from "../interpolants/valuation.js";
import type { Workspace } from "../workspace.js";

/** A conjunction of predicates. */
export type Label = readonly Term[];

/** A Hoare triple for a guard. With no `after`, the guard cannot be passed. */
interface Triple {
  readonly before: Label;
  readonly after: Label | undefined;
}

export class Images {
  private readonly triples = new Map<Term, Triple[]>();
  private readonly toOld: (term: Term) => Term;

  constructor({ variables, old }: Automaton) {
    this.toOld = substituter(pairUp(variables, old));
  }

  /** The candidates that follow from the label and the guard, or `undefined` if those contradict. */
  async of(
    before: Label,
    guard: Term,
    candidates: Label,
    workspace: Workspace,
  ): Promise<Label | undefined> {
    const triples = entryOf(this.triples, guard, () => []);
    const given = new Set(before);
    const applicable = triples.filter((triple) => triple.before.every((one) => given.has(one)));
    if (applicable.some(({ after }) => after === undefined)) return undefined;

    const known = new Set(applicable.flatMap(({ after }) => after!));
    const open = candidates.filter((candidate) => !known.has(candidate));
    const premises = [...workspace.context, and(before.map(this.toOld)), guard];
    const found = await consequences(premises, open, workspace);
    triples.push({ before, after: found });

    for (const consequence of found ?? []) known.add(consequence);
    return found && candidates.filter((candidate) => known.has(candidate));
  }
}

/** Each model of the premises strikes out all candidates that it falsifies. */
async function consequences(
  premises: readonly Term[],
  candidates: Label,
  workspace: Workspace,
): Promise<Label | undefined> {
  let model = await Valuation.of(premises, workspace);
  if (model === undefined) return undefined;

  while (model !== undefined) {
    const truths = await model.values(candidates);
    candidates = candidates.filter((_, index) => truths[index] === TRUE);
    if (candidates.length === 0) break;

    model = await Valuation.of([...premises, not(and(candidates))], workspace);
  }
  return candidates;
}
