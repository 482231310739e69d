/** Looks for a word of bounded length with one formula, and raises the bound. It proves nothing. */
import type { Automaton } from "../../logic/automata.js";
import type { Budget } from "../../logic/budget.js";
import { and, implies, not, or } from "../../logic/builders.js";
import { type Model, valueOfConstant } from "../../logic/model.js";
import { type Progress, UNFINISHED } from "../../logic/scheduler.js";
import { BOOL } from "../../logic/sorts.js";
import { newVariable, type Term, type Variable } from "../../logic/terms.js";
import { TRUE } from "../../logic/values.js";
import type { Workspace } from "../workspace.js";
import {
  acceptance,
  type Finding,
  mover,
  newPosition,
  type Position,
  step,
  wordIn,
} from "./search.js";

/** The bound grows by this share, so short words come out shortest and long ones come soon. */
const GROWTH = 1 / 4;
const LONGEST_WORD = 5000;

export class Unrolling {
  private readonly positions: Position[];
  /** For each position but the last, whether each event is the next. With none, the word ends. */
  private readonly choices: Variable[][] = [];
  /** Grows at its end only, so that a backend keeps what it has. */
  private readonly formulas: Term[];

  constructor(
    private readonly automaton: Automaton,
    private readonly workspace: Workspace,
  ) {
    this.positions = [newPosition(automaton)];
    this.formulas = [...workspace.context, mover(automaton, this.positions[0])(automaton.initial)];
  }

  async run(budget: Budget): Promise<Progress<Finding>> {
    const last = this.positions.at(-1)!;
    const ends = or([not(this.isReached), acceptance(this.automaton, last)]);
    const verdict = await this.workspace.decide([...this.formulas, ends], budget);
    if (verdict.answer === "sat") return this.wordOf(await verdict.model(budget));

    const length = this.choices.length;
    if (verdict.answer === "unknown" || length > LONGEST_WORD) return undefined;

    do this.extend();
    while (this.choices.length < Math.floor(length * (1 + GROWTH)));
    return UNFINISHED;
  }

  private get isReached(): Term {
    return this.choices.length === 0 ? TRUE : or(this.choices.at(-1)!);
  }

  private extend(): void {
    const { automaton } = this;
    const [from, to] = [this.positions.at(-1)!, newPosition(automaton)];
    const choices = automaton.events.map((event) => newVariable(event, BOOL));
    const steps = choices.map((choice) => implies(choice, step(automaton, choice.name, from, to)));

    const goesOn = implies(this.isReached, or([acceptance(automaton, from), ...choices]));
    this.formulas.push(and([goesOn, ...steps]));
    this.positions.push(to);
    this.choices.push(choices);
  }

  private wordOf(model: Model): Finding {
    const { states, final } = this.automaton;
    const holds = (variable: Variable): boolean => valueOfConstant(model, variable) === TRUE;
    const isAccepting = (position: Position): boolean =>
      position.states.every((state, index) => final.has(states[index]) || !holds(state));

    const length = this.positions.findIndex(isAccepting);
    const events = this.choices.slice(0, length).map((choices) => choices.find(holds)!.name);
    const positions = this.positions.slice(0, length + 1).map(({ variables }) => variables);
    return wordIn(model, events, positions);
  }
}
