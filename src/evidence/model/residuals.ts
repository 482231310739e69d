/**
 * Settles, with the decider, the closed heap-free terms that partial evaluation leaves. The decider
 * may choose whatever a formula leaves open, and the model may have chosen otherwise. So divisions
 * by zero and selectors are first pinned to the model, and `sat` is believed only of a formula that
 * leaves nothing open but its witnesses.
 */
import { and, equal, not, or } from "../../logic/builders.js";
import { Feature, hasFeature } from "../../logic/features.js";
import { valueOfConstant } from "../../logic/model.js";
import { BOOL, componentSorts, isBuiltinSort, type Sort } from "../../logic/sorts.js";
import { openBinder } from "../../logic/substitution.js";
import {
  type Binder,
  isConstruction,
  isExistential,
  isOperation,
  newVariable,
  type Term,
  withOperands,
} from "../../logic/terms.js";
import { foldTerm, subterms } from "../../logic/traversal.js";
import { boolean, FALSE, isValue, TRUE } from "../../logic/values.js";
import type { Decider, Satisfiable } from "../../logic/verdict.js";
import { pin } from "./pinning.js";
import { eliminateQuantifiers } from "./quantifiers.js";
import { replace } from "./rewriting.js";
import { finiteSortAxioms } from "./universe.js";
import { Scope, type World } from "./scope.js";

/** Operators whose results SMT-LIB leaves open for some operands, and that a model does not fix. */
const UNDERSPECIFIED = new Set([
  "^",
  "fp.min",
  "fp.max",
  "fp.to_ubv",
  "fp.to_sbv",
  "fp.to_real",
  "fp.to_ieee_bv",
  "rem",
  "seq.nth",
  "set.choose",
  "bag.choose",
]);

/** Every method takes a closed, reduced term, and gives `undefined` where it cannot tell. */
export class Residuals {
  constructor(
    private readonly world: World,
    readonly decide: Decider,
  ) {}

  async truthOf(residual: Term): Promise<boolean | undefined> {
    if (residual.kind === "literal") return residual === TRUE;

    // One quantifier at a time, because its body alone is often quantifier-free.
    const formula = await this.settle(residual, isQuantifier, (term) => this.quantified(term));
    if (formula.kind === "literal") return formula === TRUE;

    if ((await this.satisfiability(not(formula))) === false) return true;
    return (await this.satisfiability(formula)) === false ? false : undefined;
  }

  async valueOf(residual: Term): Promise<Term | undefined> {
    const isFormula = (term: Term): term is Term => term.sort === BOOL && !isValue(term);
    const term = await this.settle(residual, isFormula, (formula) => this.truthOf(formula));

    if (isValue(term)) return term;
    if (term.sort === BOOL || !isSelfContained(term)) return undefined;
    if (!hasElements(term.sort)) return this.askValue(term);
    if (isConstruction(term)) return this.recordOf(term);

    // A decider numbers elements in its own way, so we offer it ours.
    for (const candidate of subterms([term])) {
      if (candidate.sort !== term.sort || !isValue(candidate)) continue;
      if (await this.truthOf(equal(term, candidate))) return candidate;
    }
    return isBuiltinSort(term.sort, "Array") ? term : undefined;
  }

  private async recordOf(construction: Term): Promise<Term | undefined> {
    const fields: Term[] = [];
    for (const field of construction.operands) {
      const value = await this.valueOf(field);
      if (value === undefined) return undefined;
      fields.push(value);
    }
    return withOperands(construction, fields);
  }

  /** Replaces the outermost formulas of a kind by their truth values, as far as the root needs them. */
  private async settle<Kind extends Term>(
    root: Term,
    isChosen: (term: Term) => term is Kind,
    truthOf: (formula: Kind) => Promise<boolean | undefined>,
  ): Promise<Term> {
    const tried = new Set<Term>();

    for (let current = root; ;) {
      const outermost = subterms([current], (term) => !isChosen(term) && term.kind !== "binder");
      const formula = outermost.filter(isChosen).find((term) => !tried.has(term));
      if (formula === undefined) return current;

      tried.add(formula);
      const truth = await truthOf(formula);
      if (truth !== undefined) current = this.reduce(replace(current, [[formula, boolean(truth)]]));
    }
  }

  private async quantified(formula: Binder): Promise<boolean | undefined> {
    const { body } = openBinder(formula);
    if (formula.binder === "exists") return this.satisfiability(body);

    const hasCounterexample = await this.satisfiability(not(body));
    return hasCounterexample === undefined ? undefined : !hasCounterexample;
  }

  /** The free variables of this formula are witnesses to be found. */
  private async satisfiability(written: Term): Promise<boolean | undefined> {
    if (written === FALSE) return false;
    if (!isSelfContained(written)) return undefined;

    const formula = openWitnesses(pin(written, this.world.model));
    const axioms = finiteSortAxioms(this.world.model);
    const verdict = await this.decide([formula, ...axioms], this.world.budget);
    if (verdict.answer !== "sat") return verdict.answer === "unsat" ? false : undefined;

    if (subterms([formula]).some(leavesChoice)) return undefined;
    if (verdict.basis !== "candidate") return true;
    return (await this.confirms(verdict, formula)) ? true : undefined;
  }

  private async confirms(verdict: Satisfiable, formula: Term): Promise<boolean> {
    const witnesses = await verdict.model(this.world.budget);
    const variables = subterms([formula]).filter((term) => term.kind === "variable");
    const values = new Map(variables.map((name) => [name, valueOfConstant(witnesses, name)]));
    return eliminateQuantifiers(new Scope(this.world, values).reduce(formula), this.world) === TRUE;
  }

  private async askValue(term: Term): Promise<Term | undefined> {
    const { model, budget } = this.world;
    const result = newVariable("value", term.sort);

    const verdict = await this.decide(
      [equal(result, pin(term, model)), ...finiteSortAxioms(model)],
      budget,
    );
    if (verdict.answer !== "sat" || verdict.basis === "candidate") return undefined;
    return valueOfConstant(await verdict.model(budget), result);
  }

  private reduce(term: Term): Term {
    return eliminateQuantifiers(new Scope(this.world).reduce(term), this.world);
  }
}

function isQuantifier(term: Term): term is Binder {
  return term.kind === "binder" && term.binder !== "lambda";
}

/** The body of a recursive function may mention the model's constants, which a decider cannot see. */
function isSelfContained(root: Term): boolean {
  return !subterms([root]).some((term) => term.kind === "call" && term.symbol.kind === "recursive");
}

function hasElements(sort: Sort): boolean {
  return [...componentSorts(sort)].some(({ symbol }) => symbol.kind === "uninterpreted");
}

/** A decider may also choose a finite universe for an uninterpreted sort. */
function leavesChoice(term: Term): boolean {
  if (term.kind === "binder") return term.variables.some(({ sort }) => hasElements(sort));
  if (term.kind !== "operation") return false;

  const comparesArrays = term.operator === "=" && isIndexedByElements(term.operands[0].sort);
  return comparesArrays || UNDERSPECIFIED.has(term.operator);
}

function isIndexedByElements(sort: Sort): boolean {
  return [...componentSorts(sort)].some((component) => {
    return isBuiltinSort(component, "Array") && component.operands.slice(0, -1).some(hasElements);
  });
}

/** Turns the existential variables under `and` and `or` into free ones. */
function openWitnesses(root: Term): Term {
  const combine = (term: Term, operands: Term[]): Term => {
    return isOperation(term, "and") ? and(operands) : or(operands);
  };

  return foldTerm(root, combine, new Map(), (term) => {
    if (!hasFeature(term, Feature.quantifier)) return term;
    if (isOperation(term, "and") || isOperation(term, "or")) return undefined;
    return isExistential(term) ? openBinder(term).body : term;
  });
}
