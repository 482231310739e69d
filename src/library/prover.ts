/** The questions that a symbolic executor asks, over expressions in place of text. */
import { printSExpression as print } from "../logic/s-expression.js";
import { atomsOf, bind, readExpressions, substitute } from "./expressions.js";
import type { Solver } from "./solver.js";
import type {
  Declaration,
  Expression,
  Frame,
  Predicate,
  ProgramState,
  SymbolicHeap,
  Verdict,
} from "./types.js";

const SPATIAL = "sep.emp emp pto sep wsep wand index share blk sep.each".split(" ");
const CONNECTIVES: readonly Expression[] = ["and", "sep", "wsep"];
const MOST_TURNS = 10;

export class Prover {
  readonly solver: Solver;
  readonly #spatial: Set<string>;
  #constants = 0;

  /** `predicates` are the names of the script's spatial predicates. */
  constructor(solver: Solver, predicates: Iterable<string> = []) {
    this.solver = solver;
    this.#spatial = new Set([...SPATIAL, ...predicates]);
  }

  /** Declares a new constant for each variable, and gives them by the variables' names. */
  async fresh(variables: readonly Declaration[]): Promise<Map<string, string>> {
    const names = variables.map(([name]) => name.replace(/\|?$/, `!${++this.#constants}$&`));
    const commands = variables.map(([, sort], at) => print(["declare-const", names[at], sort]));
    if (commands.length > 0) await this.solver.run(commands.join("\n"));
    return bind(variables, names);
  }

  /** False only after `unsat`, so that no path is dropped without a proof. */
  async isFeasible(formula: Expression): Promise<boolean> {
    const script = `(push) (assert ${print(formula)}) (check-sat) (pop)`;
    return (await this.solver.check(script)).answer !== "unsat";
  }

  entails(antecedent: Expression, consequent: Expression): Promise<Verdict> {
    return this.solver.check(print(["check-entail", antecedent, consequent]));
  }

  /** What is left of the antecedent without the goal, for some values of the goal's variables. */
  async frame(
    antecedent: Expression,
    variables: readonly Declaration[],
    goal: Expression,
    join: "sep" | "wsep" = "sep",
  ): Promise<Frame | undefined> {
    const pattern = variables.length > 0 ? ["exists", variables, goal] : goal;
    const command = ["get-frame", "frame!", antecedent, pattern, ":join", join];
    const definitions = await this.solver.infer(print(command));
    if (definitions === undefined) return undefined;

    const { parameters, body } = predicateOf(definitions[0]);
    const values = await this.fresh(variables);

    // A goal that starts with an `exists` of its own gives the frame more parameters.
    const [asked, own] = [
      parameters.slice(0, variables.length),
      parameters.slice(variables.length),
    ];
    const closed = own.length > 0 ? ["exists", own, body] : body;
    return { rest: substitute(closed, bind(asked, [...values.values()])), values };
  }

  /** A formula over the variables alone that both states entail. It widens the earlier one. */
  async join(
    variables: readonly Declaration[],
    earlier: Expression,
    later: Expression,
  ): Promise<Expression | undefined> {
    const command = ["get-join", "join!", variables, earlier, later];
    const definitions = await this.solver.infer(print(command));
    if (definitions === undefined) return undefined;

    const { parameters, body } = predicateOf(definitions[0]);
    const names = variables.map(([name]) => name);
    return substitute(body, bind(parameters, names));
  }

  /**
   * A loop invariant over the variables: the entry entails it, and so does each state that `turn` gives
   * for it. `undefined` if a join fails, or if the last of the turns still adds a state.
   */
  async fixedPoint(
    variables: readonly Declaration[],
    entry: ProgramState,
    turn: (invariant: Expression) => Promise<readonly ProgramState[]>,
    { turns = MOST_TURNS } = {},
  ): Promise<Expression | undefined> {
    const describe = ({ store, formula }: ProgramState): Expression => {
      return ["and", ...variables.map(([name]) => ["=", name, substitute(name, store)]), formula];
    };
    let invariant = await this.join(variables, describe(entry), "false");

    for (let count = 0; count < turns && invariant !== undefined; count++) {
      const escaped: Expression[] = [];
      for (const state of await turn(invariant)) {
        const { answer } = await this.entails(state.formula, substitute(invariant, state.store));
        if (answer !== "valid") escaped.push(describe(state));
      }
      if (escaped.length === 0) return invariant;

      invariant = await this.join(variables, invariant, ["or", "false", ...escaped]);
    }
    return undefined;
  }

  /** Splits disjunctions, names existentials and lifts pure formulas out of the heap. */
  async cases(formula: Expression): Promise<SymbolicHeap[]> {
    const [head, ...operands] = typeof formula === "string" ? [formula] : formula;
    if (head === "exists") {
      const constants = await this.fresh(operands[0] as readonly Declaration[]);
      return this.cases(substitute(operands[1], constants));
    }
    if (!this.#isSpatial(formula)) return [{ facts: [formula], heap: "true" }];

    if (head === "index" || head === "share") {
      const cases = await this.cases(operands[1]);
      return cases.map(({ facts, heap }) => ({ facts, heap: [head, operands[0], heap] }));
    }
    if (head !== "or" && !CONNECTIVES.includes(head)) return [{ facts: [], heap: formula }];

    const parts = await Promise.all(operands.map((operand) => this.cases(operand)));
    if (head === "or") return parts.flat();

    return parts.reduce((lefts, rights) => {
      return lefts.flatMap((left) => rights.map((right) => combine(head, left, right)));
    });
  }

  async declareUnknown(
    name: string,
    parameters: readonly Declaration[],
    role: "pre" | "post",
  ): Promise<void> {
    await this.solver.run(print(["declare-unknown", name, parameters, role]));
    this.#spatial.add(name);
  }

  async requireEntail(antecedent: Expression, consequent: Expression): Promise<void> {
    await this.solver.run(print(["require-entail", antecedent, consequent]));
  }

  /** The unknowns and their helpers, under which every requirement is proved. */
  async definitions(): Promise<Predicate[] | undefined> {
    return (await this.solver.infer("(get-definitions)"))?.map(predicateOf);
  }

  /** An operator with a `!` in its name is an unknown that the solver has declared. */
  #isSpatial(formula: Expression): boolean {
    const isInvented = (term: Expression): boolean => {
      if (typeof term === "string" || term[0] === "as") return false;
      if (term[0] === "exists" || term[0] === "forall" || term[0] === "lambda") {
        return isInvented(term[2]);
      }
      return /.!/.test(print(term[0] ?? "")) || term.slice(1).some(isInvented);
    };
    return atomsOf(formula).some((atom) => this.#spatial.has(atom)) || isInvented(formula);
  }
}

function predicateOf({ text }: { readonly text: string }): Predicate {
  const [, name, parameters, , body] = readExpressions(text)[0];
  return { name: name as string, parameters: parameters as readonly Declaration[], body };
}

function combine(connective: Expression, left: SymbolicHeap, right: SymbolicHeap): SymbolicHeap {
  const facts = [...left.facts, ...right.facts];
  if (connective !== "and") return { facts, heap: [connective, left.heap, right.heap] };

  // Two descriptions of one heap would have the same cell in two leaves, so the second is forgotten.
  return { facts, heap: left.heap === "true" ? right.heap : left.heap };
}
