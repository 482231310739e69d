/** Values for the unknowns of a match, read off the equations that the match has to satisfy. */
import { equal } from "../logic/builders.js";
import { substitute } from "../logic/substitution.js";
import type { Term, Variable } from "../logic/terms.js";
import { solve } from "../prover/equations.js";
import { mentions } from "../prover/variables.js";
import { remainder, solveEquations, type Solver } from "./equations.js";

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
    const isUnknown = (variable: Variable): boolean => this.unknowns.has(variable);
    const { values, rest } = solveEquations(this.obligations, isUnknown, solver, this.values);
    const unknowns = [...this.unknowns].filter((variable) => !values.has(variable));
    return new Bindings(new Set(unknowns), values, rest);
  }
}
