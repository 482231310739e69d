/**
 * The control graph of an automaton, built on demand. A location is a set of states, all of which
 * must accept the rest of the word. An edge has a guard over the old and the new values, with no state
 * in it. Fewer states accept more, so the edges need only lead to some subset of each possible set.
 */
import type { Combination } from "../../evidence/automata/combination.js";
import { and, ite, not, or, rebuild } from "../../logic/builders.js";
import { entryOf } from "../../logic/containers.js";
import { isOperation, type Term, type Variable } from "../../logic/terms.js";
import { conjuncts, foldTerm, freeVariables } from "../../logic/traversal.js";
import { boolean, FALSE, TRUE } from "../../logic/values.js";
import { Valuation } from "../interpolants/valuation.js";
import type { Workspace } from "../workspace.js";

export interface Location {
  readonly states: readonly Variable[];
  readonly isAccepting: boolean;
}

export interface Edge {
  /** An edge into the start has none, and no old values. */
  readonly event?: string;
  readonly guard: Term;
  readonly target: Location;
}

export class ControlGraph {
  private readonly locations = new Map<string, Location>();
  private readonly known = new Map<Term, readonly Edge[]>();
  /** No word is accepted by both a state and its complement. */
  readonly clash: Term;

  constructor(private readonly automaton: Combination) {
    this.clash = or(automaton.opposites.map((pair) => and(pair)));
  }

  /** With no source, the edges into the start. */
  async edgesFrom(source: Location | undefined, workspace: Workspace): Promise<readonly Edge[]> {
    const { initial, rules, states } = this.automaton;
    if (source === undefined) return this.casesOf(initial, workspace);

    const edges: Edge[] = [];
    for (const [event, formulas] of rules) {
      const demand = and(source.states.map((state) => formulas[states.indexOf(state)]));
      for (const edge of await this.casesOf(demand, workspace)) edges.push({ ...edge, event });
    }
    return edges;
  }

  private async casesOf(demand: Term, workspace: Workspace): Promise<readonly Edge[]> {
    const known = demand === FALSE ? [] : this.known.get(demand);
    if (known !== undefined) return known;

    const mentioned = freeVariables([demand]);
    const candidates = this.automaton.states.filter((state) => mentioned.has(state));
    const demanded = new Set(conjuncts([guardOf(demand, [], [])]));
    const edges = candidates.every((state) => demanded.has(state))
      ? this.onlyCase(demand, candidates)
      : await this.enumerateCases(demand, candidates, workspace);

    this.known.set(demand, edges);
    return edges;
  }

  private onlyCase(demand: Term, states: readonly Variable[]): Edge[] {
    const guard = guardOf(demand, states, states);
    const clashes = guardOf(this.clash, states, this.automaton.states) === TRUE;
    return guard === FALSE || clashes ? [] : [{ guard, target: this.locationOf(states) }];
  }

  /** Each model that no edge covers yet gives one more, to a least set that its values allow. */
  private async enumerateCases(
    demand: Term,
    candidates: readonly Variable[],
    workspace: Workspace,
  ): Promise<Edge[]> {
    const formulas = [...workspace.context, demand, not(this.clash)];
    const edges: Edge[] = [];

    for (let model; (model = await Valuation.of(formulas, workspace));) {
      const truths = await model.values(candidates);
      let states = candidates.filter((_, index) => truths[index] === TRUE);

      for (const state of states) {
        const fewer = states.filter((other) => other !== state);
        const guard = guardOf(demand, fewer, candidates);
        if (guard !== FALSE && (await model.holds(guard))) states = fewer;
      }

      const guard = guardOf(demand, states, candidates);
      edges.push({ guard, target: this.locationOf(states) });
      formulas.push(not(and([...states, guard])));
    }
    return edges;
  }

  private locationOf(states: readonly Variable[]): Location {
    return entryOf(this.locations, states.map(({ id }) => id).join(), () => {
      return { states, isAccepting: states.every((state) => this.automaton.final.has(state)) };
    });
  }
}

/** What the demand says of the values if just these states hold. */
function guardOf(demand: Term, holding: readonly Variable[], states: readonly Variable[]): Term {
  const truths = new Map<Term, Term>(states.map((one) => [one, boolean(holding.includes(one))]));
  return foldTerm(demand, simplified, truths);
}

function simplified(term: Term, operands: Term[]): Term {
  if (isOperation(term, "=>")) return or([not(operands[0]), operands[1]]);
  if (isOperation(term, "ite")) return ite(operands[0], operands[1], operands[2]);
  return rebuild(term, operands);
}
