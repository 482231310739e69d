/** Atoms that describe two states, over variables that have a value in each. */
import { addressOf, contentOf } from "../../heap/atoms.js";
import { block, isBlock } from "../../logic/blocks.js";
import { equal, pointsTo } from "../../logic/builders.js";
import { isPointsTo, isPredicateCall } from "../../logic/heap.js";
import {
  isConstruction,
  newVariable,
  type Term,
  type Variable,
  withOperands,
} from "../../logic/terms.js";
import { callOf, parametersOf } from "../../prover/predicates.js";
import type { State } from "./state.js";

export type Pair<Item> = readonly [Item, Item];

/** A place in the shape's atoms, and what each state has there. */
interface Slot {
  readonly term: Term;
  readonly values: Pair<Term>;
}

export class Shape {
  readonly atoms: Term[] = [];
  readonly variables: Variable[] = [];
  readonly slots: Slot[] = [];
  /** For each state, what folding has found out. */
  readonly learnt: Pair<Term[]> = [[], []];
  /** Facts that are worth keeping if both states have them. */
  readonly hints: Term[] = [];

  constructor(readonly states: Pair<State>) {}

  /** A term that is the first value in the first state, and the second in the second. */
  generalise(values: Pair<Term>, name: string): Term {
    const [first, second] = values;
    if (isConstruction(first) && isConstruction(second) && first.symbol === second.symbol) {
      const fields = first.operands.map((field, position) => {
        return this.generalise([field, second.operands[position]], name);
      });
      return withOperands(first, fields);
    }

    const isCommon = first === second && this.states[0].parameters.some((one) => one === first);
    const term = isCommon ? first : newVariable(name, first.sort);
    if (!isCommon) this.variables.push(term as Variable);
    this.slots.push({ term, values });
    return term;
  }

  /** Precondition: the atoms have one head. */
  add([first, second]: Pair<Term>): void {
    if (isPointsTo(first) && isPointsTo(second)) {
      const address = this.generalise([addressOf(first), addressOf(second)], "u");
      const content = this.generalise([contentOf(first), contentOf(second)], "v");
      this.atoms.push(pointsTo(address, content));
    } else if (isPredicateCall(first)) {
      const operands = parametersOf(first.symbol).map(({ name }, position) => {
        return this.generalise([first.operands[position], second.operands[position]], name);
      });
      this.atoms.push(callOf(first.symbol, operands));
    } else if (isBlock(first)) {
      const [low, high] = first.operands.map((end, position) => {
        return this.generalise([end, second.operands[position]], "u");
      });
      this.atoms.push(block(low, high));
    } else {
      this.atoms.push(first);
    }
  }

  /** Gives a function that takes back what is added after this. */
  mark(): () => void {
    const lists = [this.atoms, this.variables, this.slots, ...this.learnt];
    const lengths = lists.map(({ length }) => length);
    return () => lists.forEach((list, position) => list.splice(lengths[position]));
  }

  /** The facts under which one of the states has the shape. */
  instance(side: number): Term[] {
    const equations = this.slots.map(({ term, values }) => equal(term, values[side]));
    return [...equations, ...this.states[side].heap.pure, ...this.learnt[side]];
  }

  /** Whether the name stands at one place in both states. */
  keeps(name: Term): boolean {
    return this.slots.some(({ values }) => {
      return this.states.every((state, side) => state.areEqual(name, values[side]));
    });
  }
}
