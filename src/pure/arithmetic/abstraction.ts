/**
 * Rewrites a formula to `and`, `or` and `not` over equalities and Boolean constants, some of which
 * name inequalities. Quantifiers over integers are eliminated, innermost first.
 */
import { and, equal, not, or } from "../../logic/builders.js";
import { pairsOf } from "../../logic/containers.js";
import { equateFields } from "../../logic/datatypes.js";
import { BOOL, INT } from "../../logic/sorts.js";
import { openBinder } from "../../logic/substitution.js";
import {
  type Binder,
  isConstruction,
  isOperation,
  newVariable,
  type Operation,
  type Term,
} from "../../logic/terms.js";
import { foldTerm, freeVariables } from "../../logic/traversal.js";
import { TRUE } from "../../logic/values.js";
import type { Atoms, Cases } from "./atoms.js";
import { type Effort, TOO_HARD } from "./effort.js";
import { shifted } from "./linear.js";
import { project } from "./projection.js";

/** A formula's abstraction, an integer's cases, or any other term as it is. */
type Image = Term | Cases;

/** Steps that recurse are dear enough that the effort runs out long before the stack does. */
const DEPTH_COST = 10;
const QUANTIFIER_COST = 200;

export class Abstraction {
  private readonly images = new Map<Term, Image>();

  constructor(
    private readonly atoms: Atoms,
    private readonly effort: Effort,
  ) {}

  of(formula: Term): Term {
    return this.imageOf(formula) as Term;
  }

  private imageOf(root: Term): Image {
    const combine = (term: Term, operands: Image[]): Image => {
      this.effort.spend(1 + operands.length);
      if (term.sort === INT) return this.integer(term, operands);
      return term.kind === "operation" && term.sort === BOOL ? this.formula(term, operands) : term;
    };

    return foldTerm(root, combine, this.images, (term) => {
      if (term.kind === "binder") return term.binder === "lambda" ? term : this.eliminate(term);
      return term.kind === "call" ? combine(term, []) : undefined;
    });
  }

  private integer(term: Term, operands: readonly Image[]): Cases {
    if (!isOperation(term, "ite")) return this.atoms.casesOf(term, operands as Cases[]);

    const condition = operands[0] as Term;
    const under = (assumption: Term, cases: Image): Cases => {
      return (cases as Cases).map(({ guard, sum }) => ({ guard: and([assumption, guard]), sum }));
    };
    const cases = [...under(condition, operands[1]), ...under(not(condition), operands[2])];
    this.effort.spend(cases.length);
    return cases;
  }

  private formula(term: Operation, operands: readonly Image[]): Term {
    const parts = operands as readonly Term[];
    const [first, second, third] = parts;

    switch (term.operator) {
      case "not":
        return not(first);
      case "and":
        return and(parts);
      case "or":
        return or(parts);
      case "=>":
        return or([not(first), second]);
      case "ite":
        return choice(first, second, third);
      case "=":
        return this.equation(term.operands[0], term.operands[1]);
      case "xor":
      case "distinct":
        return this.allDifferent(term.operands);
      case "<":
      case "<=":
        return term.operands[0].sort === INT ? this.order(term, operands as Cases[]) : term;
      default:
        return term;
    }
  }

  private order({ operator }: Operation, [low, high]: readonly Cases[]): Term {
    const margin = operator === "<" ? 1n : 0n;
    return this.atoms.compare(low, high, (gap) => this.atoms.atLeastZero(shifted(gap, -margin)));
  }

  private allDifferent(terms: readonly Term[]): Term {
    this.effort.spend(terms.length ** 2);

    return and([...pairsOf(terms)].map(([one, other]) => not(this.equation(one, other))));
  }

  private equation(left: Term, right: Term): Term {
    this.effort.spend(DEPTH_COST);

    if (left.sort === BOOL) return choice(this.of(left), this.of(right), not(this.of(right)));
    if (left.sort === INT) {
      const [first, second] = [this.imageOf(left), this.imageOf(right)] as Cases[];
      return this.atoms.compare(first, second, (difference) => this.atoms.isZero(difference));
    }

    if (!isConstruction(left) || !isConstruction(right)) return equal(left, right);
    return equateFields(left, right, (one, other) => this.equation(one, other));
  }

  /** ∃ distributes over the cubes of its body, and ∀ is ¬∃¬. */
  private eliminate(quantifier: Binder): Term {
    this.effort.spend(QUANTIFIER_COST);
    const { atoms } = this;
    const { variables, body } = openBinder(quantifier);
    const [firstUnknown, firstDefinition] = [atoms.unknowns.length, atoms.definitions.length];
    const isExistential = quantifier.binder === "exists";
    const cubes = this.cubes(this.of(body), isExistential);

    // What stays outside the projection must not depend on the bound variables.
    const bound = variables
      .filter(({ sort }) => sort === INT)
      .map((name) => atoms.unknownFor(name));
    const opaque = atoms.unknowns.slice(firstUnknown).filter((term) => term.kind !== "variable");
    const outside = freeVariables([...opaque, ...cubes.flat()]);
    if (variables.some((variable) => outside.has(variable))) throw TOO_HARD;
    if (atoms.definitions.length > firstDefinition) throw TOO_HARD;

    const projection = or(cubes.map((cube) => this.projectCube(cube, bound)));
    return isExistential ? projection : not(projection);
  }

  private projectCube(cube: readonly Term[], bound: readonly number[]): Term {
    const { atoms } = this;
    const others = cube.filter((literal) => atoms.inequalityOf(literal) === undefined);
    const given = cube.flatMap((literal) => atoms.inequalityOf(literal) ?? []);
    const { sums, multiples } = project({ sums: given, multiples: [] }, bound, this.effort);

    const divisibilities = multiples.map(({ divisor, dividend }) => {
      return atoms.isZero(atoms.remainder(dividend, divisor, newVariable("quotient", INT)));
    });
    return and([...others, ...sums.map((sum) => atoms.atLeastZero(sum)), ...divisibilities]);
  }

  /** The disjunctive normal form of an abstraction, or of its negation. */
  private cubes(formula: Term, isPositive: boolean): Term[][] {
    this.effort.spend(DEPTH_COST);
    if (formula.kind === "literal") return (formula === TRUE) === isPositive ? [[]] : [];
    if (isOperation(formula, "not")) return this.cubes(formula.operands[0], !isPositive);

    const isAnd = isOperation(formula, "and");
    if (!isAnd && !isOperation(formula, "or")) return [[isPositive ? formula : not(formula)]];

    const parts = formula.operands.map((operand) => this.cubes(operand, isPositive));
    if (isAnd !== isPositive) return parts.flat();

    return parts.reduce((left, right) => {
      this.effort.spend(DEPTH_COST * left.length * right.length);
      return left.flatMap((first) => right.map((second) => [...first, ...second]));
    });
  }
}

function choice(condition: Term, whenTrue: Term, whenFalse: Term): Term {
  return or([and([condition, whenTrue]), and([not(condition), whenFalse])]);
}
