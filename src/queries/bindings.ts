/** Values for the unknowns of a match, read off the equations that the match has to satisfy. */
import { atomic, subtract } from "../heaps/decorations/affine.js";
import { equal } from "../logic/builders.js";
import { isBagSort, isSetSort } from "../logic/sorts.js";
import { substitute } from "../logic/substitution.js";
import { isOperation, operation, type Term, type Variable } from "../logic/terms.js";
import { conjuncts } from "../logic/traversal.js";
import { TRUE } from "../logic/values.js";
import { mentions, normalise, solve, sumOf, termOfSum } from "../theories/induction/normal-form.js";

type Solver = typeof solve;

export class Bindings {
  static readonly NONE = new Bindings(new Set(), new Map(), []);

  private constructor(
    /** Those that have no value yet. No value mentions a variable that has one. */
    readonly unknowns: ReadonlySet<Variable>,
    private readonly values: ReadonlyMap<Variable, Term>,
    /** What is still to be shown, in normal form and with the values put in. */
    readonly obligations: readonly Term[],
  ) {}

  resolve(term: Term): Term {
    return substitute(term, this.values);
  }

  isKnown(term: Term): boolean {
    return !mentions(this.resolve(term), (variable) => this.unknowns.has(variable));
  }

  require(formulas: readonly Term[], newUnknowns: readonly Variable[] = []): Bindings {
    const unknowns = new Set([...this.unknowns, ...newUnknowns]);
    const obligations = [...this.obligations, ...formulas.map((formula) => this.resolve(formula))];
    return new Bindings(unknowns, this.values, obligations).solved(solve);
  }

  /** Requires two atoms of one head to have equal operands. */
  unify(first: Term, second: Term): Bindings {
    return this.require(first.operands.map((operand, at) => equal(operand, second.operands[at])));
  }

  /** For the end of a match: an unknown part of a known bag or set is what the other parts leave. */
  completed(): Bindings {
    return this.solved(
      (formula, isUnknown) => solve(formula, isUnknown) ?? remainder(formula, isUnknown),
    );
  }

  /** The obligations that have no unknown left, and the bindings without them. */
  takeKnown(): [Term[], Bindings] {
    const open = this.obligations.filter((formula) => !this.isKnown(formula));
    const known = this.obligations.filter((formula) => !open.includes(formula));
    return [known, new Bindings(this.unknowns, this.values, open)];
  }

  private solved(solver: Solver): Bindings {
    const unknowns = new Set(this.unknowns);
    const values = new Map(this.values);
    let { obligations } = this;

    for (;;) {
      obligations = conjuncts(obligations.map(normalise)).filter((formula) => formula !== TRUE);
      const solution = firstSolution(obligations, (variable) => unknowns.has(variable), solver);
      if (solution === undefined) return new Bindings(unknowns, values, obligations);

      const replacement = new Map([solution]);
      for (const [variable, value] of values) values.set(variable, substitute(value, replacement));
      values.set(...solution);
      unknowns.delete(solution[0]);
      obligations = obligations.map((formula) => substitute(formula, replacement));
    }
  }
}

/** The first equation that defines one of the variables. Precondition: they are in normal form. */
export function firstSolution(
  formulas: readonly Term[],
  mayDefine: (variable: Variable) => boolean,
  solver: Solver = solve,
): ReturnType<Solver> {
  for (const formula of formulas) {
    const solution = solver(formula, mayDefine);
    if (solution !== undefined) return solution;
  }
  return undefined;
}

/** From S = T + U, the guess U = S − T. */
export const remainder: Solver = (formula, isUnknown) => {
  if (!isOperation(formula, "=")) return undefined;

  const { sort } = formula.operands[0];
  if (!isBagSort(sort) && !isSetSort(sort)) return undefined;

  for (const [whole, sum] of [formula.operands, formula.operands.toReversed()]) {
    const parts = sumOf(sum);
    const unknown = [...parts.keys()].find((part) => part.kind === "variable" && isUnknown(part));
    if (unknown?.kind !== "variable") continue;

    const others = termOfSum(subtract(parts, atomic(unknown)), sort);
    if (others === undefined || mentions(others, isUnknown) || mentions(whole, isUnknown)) continue;

    const minus = isBagSort(sort) ? "bag.difference_subtract" : "set.minus";
    return [unknown, operation(minus, [whole, others], sort)];
  }
  return undefined;
};
