/** A conjunction of literals that hold in a model, on its way to the shared vocabulary. */
import { BOOL } from "../../logic/sorts.js";
import { substitute } from "../../logic/substitution.js";
import { isOperation, type Term } from "../../logic/terms.js";
import { foldTerm, subterms } from "../../logic/traversal.js";
import { TRUE } from "../../logic/values.js";
import { implicant, isConnective, isOutsideBinders, rebuilt } from "./implicant.js";
import { isShared, type Pair } from "./pair.js";
import type { Valuation } from "./valuation.js";

/** Changes the cube to one that implies it for some values of the locals. False if it does not apply. */
export type Step = (cube: Cube) => Promise<boolean>;

export class Cube {
  /** The literals that are over the shared vocabulary, and the others. */
  readonly finished = new Set<Term>();
  readonly open = new Set<Term>();
  /** Open literals that a step has made and would take apart again. */
  readonly settled = new Set<Term>();
  private readonly sharing = new Map<Term, boolean>();

  constructor(
    readonly pair: Pair,
    readonly valuation: Valuation,
  ) {}

  /** The subterms of the open literals that are not shared, each after its operands. */
  get localTerms(): Term[] {
    return subterms(this.open, isOutsideBinders).filter((term) => this.isLocal(term));
  }

  get terms(): Term[] {
    return subterms([...this.finished, ...this.open], isOutsideBinders);
  }

  isLocal(root: Term): boolean {
    const combine = (term: Term, operands: boolean[]): boolean => {
      if (term.kind === "operation") return operands.every(Boolean);
      const isDeclared = term.kind === "call" && term.symbol.kind === "declared";
      if (isDeclared) return this.pair.shared.has(term.symbol) && operands.every(Boolean);
      return (term.kind === "binder" || operands.every(Boolean)) && isShared(term, this.pair);
    };
    return !foldTerm(root, combine, this.sharing);
  }

  /** Precondition: the formulas hold in the model. */
  async add(formulas: Iterable<Term>): Promise<void> {
    for (const formula of formulas) {
      if (formula === TRUE) continue;

      const isCompound = isConnective(atomOf(formula));
      for (const literal of isCompound ? await implicant(formula, this.valuation) : [formula]) {
        (this.isLocal(literal) ? this.open : this.finished).add(literal);
      }
    }
  }

  async exchange(literal: Term, formulas: readonly Term[]): Promise<true> {
    this.open.delete(literal);
    await this.add(formulas);
    return true;
  }

  /** Puts a term with the same value for a local one, also in the facts that justify it. */
  async replace(local: Term, value: Term, facts: readonly Term[] = []): Promise<true> {
    const memo = new Map([[local, value]]);
    const underBinder = (term: Term): Term | undefined => {
      if (term.kind !== "binder") return undefined;
      return local.kind === "variable" ? substitute(term, new Map([[local, value]])) : term;
    };
    const replaced = (literal: Term): Term => foldTerm(literal, rebuilt, memo, underBinder);

    for (const literal of [...this.settled]) this.settled.add(replaced(literal));
    const literals = [...this.open, ...facts].map(replaced);
    this.open.clear();
    await this.add(literals);
    return true;
  }
}

export function atomOf(literal: Term): Term {
  return isOperation(literal, "not") ? literal.operands[0] : literal;
}

/** The sides of an equation or a disequation, in both orders. */
export function sidesOf(literal: Term): (readonly Term[])[] {
  const atom = atomOf(literal);
  const isEquation = isOperation(atom, "=") && atom.operands[0].sort !== BOOL;
  return isEquation ? [atom.operands, atom.operands.toReversed()] : [];
}

export function occursIn(part: Term, whole: Term): boolean {
  return subterms([whole]).includes(part);
}
