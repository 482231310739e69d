/**
 * Small formulas over equality and linear integer arithmetic, decided without a backend. Where the
 * `CaseSplitter` cannot tell, the equality solver proposes truth values, the Omega test checks the
 * inequalities that they rest on, and each conflict becomes a clause. Whatever else occurs is opaque:
 * a refutation then still holds, but a model does not count.
 */
import type { Budget } from "../../logic/budget.js";
import { not, or } from "../../logic/builders.js";
import { Feature, hasFeature } from "../../logic/features.js";
import type { Model } from "../../logic/model.js";
import { openBinder } from "../../logic/substitution.js";
import { isExistential, isOperation, type Term } from "../../logic/terms.js";
import { conjuncts, foldTerm } from "../../logic/traversal.js";
import { integer, TRUE } from "../../logic/values.js";
import { outsideFragment, REFUTED, satisfiable, type Verdict } from "../../logic/verdict.js";
import { EqualitySolver, type Valuation } from "../equality-solver.js";
import { WordsAsIntegers } from "../words/integers.js";
import { Abstraction } from "./abstraction.js";
import { Atoms } from "./atoms.js";
import { CaseSplitter } from "./case-splitter.js";
import { Effort, TOO_HARD } from "./effort.js";
import type { Linear } from "./linear.js";
import { type Solution, solveInequalities } from "./omega.js";

/** About as much work as a few round trips to a backend. */
const MAXIMUM_STEPS = 20_000;

const FOR_A_BACKEND = outsideFragment("the formula is beyond small linear integer arithmetic");

/** Precondition: the formulas have no spatial part. */
export function decideInProcess(formulas: readonly Term[], budget: Budget): Verdict {
  return CaseSplitter.of(formulas)?.decide(budget) ?? decideByLearning(formulas, budget);
}

/** The same, for a caller whose own `CaseSplitter` could not tell. */
export function decideByLearning(formulas: readonly Term[], budget: Budget): Verdict {
  try {
    const effort = new Effort(MAXIMUM_STEPS, budget);
    const hasWords = formulas.some((formula) => hasFeature(formula, Feature.word));
    return hasWords ? searchWords(formulas, effort) : search(formulas, effort);
  } catch (error) {
    if (error === TOO_HARD) return FOR_A_BACKEND;
    throw error;
  }
}

function searchWords(formulas: readonly Term[], effort: Effort): Verdict {
  const words = new WordsAsIntegers(withoutOuterExistentials(formulas, effort), effort);
  return search(words.formulas, effort, (model) => words.modelFrom(model));
}

function search(
  formulas: readonly Term[],
  effort: Effort,
  translate = (model: Model): Model | undefined => model,
): Verdict {
  const atoms = new Atoms(effort);
  const abstraction = new Abstraction(atoms, effort);
  const abstracted = withoutOuterExistentials(formulas, effort).map((part) => abstraction.of(part));
  const roots = [...abstracted, ...atoms.definitions];

  const solver = new EqualitySolver(effort.budget);
  for (const root of roots) solver.assert(root);

  for (let valuation = solver.solve(); valuation !== undefined; valuation = solver.solve()) {
    const literals = supportOf(roots, valuation, effort).filter((next) => atoms.inequalityOf(next));
    const sums = literals.map((literal) => atoms.inequalityOf(literal) as Linear<number>);
    const result = solveInequalities(sums, effort);

    if (Array.isArray(result)) {
      solver.assert(or(result.map((position) => not(literals[position]))));
      continue;
    }

    const isExact = solver.isExact && atoms.unknowns.every(({ kind }) => kind === "variable");
    const model = isExact ? translate(modelOf(valuation, result, atoms)) : undefined;
    if (model === undefined) throw TOO_HARD;
    return satisfiable(model, "procedure");
  }
  return REFUTED;
}

function withoutOuterExistentials(formulas: readonly Term[], effort: Effort): Term[] {
  return conjuncts(formulas).flatMap((formula) => {
    if (!isExistential(formula)) return formula;

    effort.spend(100);
    return withoutOuterExistentials([openBinder(formula).body], effort);
  });
}

/**
 * Literals over Boolean constants that make the roots true, whatever the other constants are. An
 * opaque atom counts as either truth value, which can only shorten the list.
 */
function supportOf(roots: readonly Term[], { values }: Valuation, effort: Effort): Term[] {
  const truths = new Map<Term, boolean | null>();
  const combine = (formula: Term, operands: (boolean | null)[]): boolean | null => {
    if (isOperation(formula, "not")) return operands[0] === null ? null : !operands[0];

    const decisive = isOperation(formula, "or");
    if (operands.includes(decisive)) return decisive;
    return operands.includes(null) ? null : !decisive;
  };
  const truthOfAtom = (formula: Term): boolean | null | undefined => {
    if (isConnective(formula)) return undefined;
    if (formula.kind === "literal") return formula === TRUE;
    if (formula.kind === "variable") return values.get(formula) === TRUE;
    if (!isOperation(formula, "=")) return null;
    return values.get(formula.operands[0]) === values.get(formula.operands[1]);
  };

  for (const root of roots) foldTerm(root, combine, truths, truthOfAtom);
  effort.spend(truths.size >> 2);

  const needed = new Set(roots.filter((root) => truths.get(root) !== null));
  for (const formula of needed) {
    if (!isConnective(formula)) continue;

    const truth = truths.get(formula);
    const needsOne = isOperation(formula, truth ? "or" : "and");
    const reason = formula.operands.find((operand) => truths.get(operand) === truth) as Term;
    for (const operand of needsOne ? [reason] : formula.operands) needed.add(operand);
  }

  const constants = [...needed].filter((formula) => formula.kind === "variable");
  return constants.map((constant) => (truths.get(constant) ? constant : not(constant)));
}

function isConnective(formula: Term): boolean {
  return isOperation(formula, "and") || isOperation(formula, "or") || isOperation(formula, "not");
}

function modelOf({ model }: Valuation, solution: Solution, atoms: Atoms): Model {
  const constants = new Map(model.constants);

  atoms.unknowns.forEach((term, unknown) => {
    if (term.kind === "variable") constants.set(term, integer(solution.get(unknown) ?? 0n));
  });
  return { ...model, constants };
}
