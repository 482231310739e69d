/** What two formulas that contradict each other say about the symbols that they share. */
import { and, not, or } from "../../../logic/builders.js";
import { Feature, hasFeature } from "../../../logic/features.js";
import { alternativesOf, literalsOf } from "../../../logic/literals.js";
import { BOOL } from "../../../logic/sorts.js";
import { openBinder } from "../../../logic/substitution.js";
import { isExistential, isOperation, type Term, withOperands } from "../../../logic/terms.js";
import { foldTerm, subterms } from "../../../logic/traversal.js";
import { project } from "../../projection.js";
import { isShared, localsOf, type Pair } from "../pair.js";

const MOST_CASES = 12;

export interface Side {
  readonly formula: Term;
  /** Conjunctions, without the local constants that equations define or that are only bounded. */
  readonly cases: readonly (readonly Term[])[];
}

export class Sides {
  readonly left: Side;
  readonly right: Side;
  /** The subterms of both sides and of their cases. */
  readonly terms: readonly Term[];
  /** Those of them that an interpolant may have, and that are free of quantifiers. */
  readonly shared: readonly Term[];
  private readonly known = new Map<Term, boolean>();

  constructor(private readonly pair: Pair) {
    const { left, right } = pair;
    this.left = this.sideOf(left);
    this.right = this.sideOf(right);
    this.terms = subterms([...this.cases.flat(), left, right]);
    this.shared = this.terms.filter((term) => this.isShared(term));
  }

  get cases(): (readonly Term[])[] {
    return [...this.left.cases, ...this.right.cases];
  }

  get sharedAtoms(): Term[] {
    return this.shared.filter((term) => {
      const isConnective = term.kind === "operation" && term.operands[0]?.sort === BOOL;
      return term.sort === BOOL && !isConnective;
    });
  }

  /** The strongest and the weakest interpolant, where the cases of a side have no local symbol. */
  get projections(): Term[] {
    const [strongest, denied] = [this.left, this.right].map(({ cases }) => or(cases.map(and)));
    return [not(denied), strongest].filter((formula) => this.isShared(formula));
  }

  isShared(root: Term): boolean {
    const combine = (term: Term, operands: boolean[]): boolean => {
      const isNamed = term.kind === "variable" || term.kind === "call";
      return operands.every(Boolean) && (!isNamed || isShared(term, this.pair));
    };
    return !hasFeature(root, Feature.quantifier) && foldTerm(root, combine, this.known);
  }

  private sideOf(formula: Term): Side {
    const cases = casesOf(formula).map((facts) => {
      return literalsOf(project(facts, localsOf(and(facts), this.pair)));
    });
    return { formula, cases };
  }
}

/** Opens existentials, and splits disjunctions and `ite`s as long as the cases are few. */
function casesOf(formula: Term): Term[][] {
  const cases = [literalsOf([formula])];

  for (let at = 0; at < cases.length;) {
    const facts = cases[at];
    const room = MOST_CASES - cases.length + 1;
    const split = facts
      .map((fact) => ({ fact, branches: branchesOf(fact) }))
      .find(({ branches }) => branches !== undefined && branches.length <= room);

    if (split?.branches === undefined) {
      at++;
    } else {
      const others = facts.filter((fact) => fact !== split.fact);
      cases.splice(at, 1, ...split.branches.map((one) => literalsOf([...others, one])));
    }
  }
  return cases;
}

function branchesOf(fact: Term): Term[] | undefined {
  if (isExistential(fact)) return [openBinder(fact).body];

  const [denied] = fact.operands;
  if (isOperation(fact, "not") && denied.kind === "binder" && denied.binder === "forall")
    return [not(openBinder(denied).body)];

  const alternatives = alternativesOf(fact);
  if (alternatives.length > 1) return alternatives;

  const choice = subterms([fact], ({ kind }) => kind !== "binder").find((term) => {
    return isOperation(term, "ite");
  });
  return choice?.operands.slice(1).map((branch, position) => {
    const condition = position === 0 ? choice.operands[0] : not(choice.operands[0]);
    return and([condition, foldTerm(fact, withOperands, new Map([[choice, branch]]))]);
  });
}
