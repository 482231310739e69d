/** Which predicates hold after an edge. What is found stays true when the tree is grown again. */
import type { Automaton } from "../../logic/automata.js";
import { and, not } from "../../logic/builders.js";
import { entryOf } from "../../logic/containers.js";
import { pairUp, substituter } from "../../logic/substitution.js";
import { equality, type Term, type Variable } from "../../logic/terms.js";
import { conjuncts, freeVariables } from "../../logic/traversal.js";
import { TRUE } from "../../logic/values.js";
import { Valuation } from "../interpolants/valuation.js";
import type { Workspace } from "../workspace.js";

/** A conjunction of predicates. */
export type Label = readonly Term[];

/** What is known of one guard. */
interface Transition {
  /** The variables that it does not plainly keep. */
  readonly changed: readonly Variable[];
  /** Hoare triples. With no `after`, the guard cannot be passed. */
  readonly triples: { readonly before: Label; readonly after: Label | undefined }[];
  /** Old and new values that pass it. */
  readonly samples: Valuation[];
}

const MOST_SAMPLES = 64;

export class Images {
  private readonly transitions = new Map<Term, Transition>();
  private readonly variablesOf = new Map<Term, ReadonlySet<Variable>>();
  private readonly toOld: (term: Term) => Term;

  /** Samples pay only where they can be evaluated in process. */
  constructor(
    private readonly automaton: Automaton,
    private readonly keepsSamples: boolean,
  ) {
    this.toOld = substituter(pairUp(automaton.variables, automaton.old));
  }

  /** The candidates that follow from the label and the guard, or `undefined` if those contradict. */
  async of(
    before: Label,
    guard: Term,
    candidates: Label,
    workspace: Workspace,
  ): Promise<Label | undefined> {
    const { changed, triples, samples } = this.transitionOf(guard);
    const given = new Set(before);
    const applicable = triples.filter((triple) => triple.before.every((one) => given.has(one)));
    if (applicable.some(({ after }) => after === undefined)) return undefined;

    const kept = before.filter((predicate) => !this.mentions(predicate, changed));
    const known = new Set([...kept, ...applicable.flatMap(({ after }) => after!)]);
    const open = candidates.filter((candidate) => !known.has(candidate));

    const found = await this.consequences(before.map(this.toOld), guard, open, samples, workspace);
    if (found?.length !== 0) triples.push({ before, after: found });

    for (const consequence of found ?? []) known.add(consequence);
    return found && candidates.filter((candidate) => known.has(candidate));
  }

  /** Each model of the facts and the guard strikes out all candidates that it falsifies. */
  private async consequences(
    facts: Label,
    guard: Term,
    candidates: Label,
    samples: Valuation[],
    workspace: Workspace,
  ): Promise<Label | undefined> {
    let isFeasible = false;
    const strike = async (model: Valuation): Promise<void> => {
      const truths = await model.values(candidates);
      candidates = candidates.filter((_, index) => truths[index] === TRUE);
      isFeasible = true;
    };

    for (const sample of samples) {
      workspace.budget.tick();
      if ((await sample.values(facts)).every((truth) => truth === TRUE)) await strike(sample);
    }

    while (!isFeasible || candidates.length > 0) {
      const doubt = isFeasible ? not(and(candidates)) : TRUE;
      const model = await Valuation.of([...workspace.context, and(facts), guard, doubt], workspace);
      if (model === undefined) return isFeasible ? candidates : undefined;

      await strike(model);

      // The question has the model built while its budget lasts.
      const isWanted = this.keepsSamples && samples.length < MOST_SAMPLES;
      if (isWanted && (await model.holds(guard))) samples.push(model);
    }
    return candidates;
  }

  private transitionOf(guard: Term): Transition {
    return entryOf(this.transitions, guard, () => {
      const { variables, old } = this.automaton;
      const stated = new Set(conjuncts([guard]));
      const changed = variables.filter((variable, index) => {
        const frames = [equality(variable, old[index]), equality(old[index], variable)];
        return !frames.some((frame) => stated.has(frame));
      });
      return { changed, triples: [], samples: [] };
    });
  }

  private mentions(predicate: Term, variables: readonly Variable[]): boolean {
    const mentioned = entryOf(this.variablesOf, predicate, () => freeVariables([predicate]));
    return variables.some((variable) => mentioned.has(variable));
  }
}
