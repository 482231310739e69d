/** Tseitin's translation of Boolean structure into clauses. Atoms are left to the caller. */
import type { Budget } from "../logic/budget.js";
import { BOOL } from "../logic/sorts.js";
import { isOperation, type Term } from "../logic/terms.js";
import { foldTerm } from "../logic/traversal.js";
import { FALSE, TRUE } from "../logic/values.js";
import { negate, type SatLiteral, type SatSolver } from "./sat-solver.js";

interface AtomEncoder {
  /** For two terms that are not formulas. */
  equality(left: Term, right: Term): SatLiteral;
  /** For a formula with no Boolean structure, asked once for each. */
  atom(formula: Term): SatLiteral;
}

const CONNECTIVES = new Set(["not", "and", "or", "=>", "xor", "=", "distinct", "ite"]);

export class Clausifier {
  readonly truth: SatLiteral;
  private readonly literals = new Map<Term, SatLiteral>();

  constructor(
    private readonly solver: SatSolver,
    private readonly atoms: AtomEncoder,
    private readonly budget: Budget,
  ) {
    this.truth = solver.newLiteral();
    solver.addClause([this.truth]);
    this.literals.set(TRUE, this.truth).set(FALSE, negate(this.truth));
  }

  /** A literal that is equivalent to the formula. */
  literalOf(formula: Term): SatLiteral {
    return foldTerm(
      formula,
      (term, operands) => this.encodeConnective(term, operands),
      this.literals,
      (term) => (isConnective(term) ? undefined : this.encodeAtom(term)),
    );
  }

  private encodeAtom(atom: Term): SatLiteral {
    this.budget.tick();
    if (isOperation(atom, "=")) return this.atoms.equality(atom.operands[0], atom.operands[1]);
    if (!isOperation(atom, "distinct")) return this.atoms.atom(atom);

    return this.allDifferent(atom.operands, (one, other) => this.atoms.equality(one, other));
  }

  private encodeConnective(formula: Term, operands: readonly SatLiteral[]): SatLiteral {
    this.budget.tick();
    const [first, second, third] = operands;

    if (isOperation(formula, "not")) return negate(first);
    if (isOperation(formula, "and")) return this.conjunction(operands);
    if (isOperation(formula, "or")) return negate(this.conjunction(operands.map(negate)));
    if (isOperation(formula, "=>")) return this.choice(first, second, this.truth);
    if (isOperation(formula, "ite")) return this.choice(first, second, third);
    if (isOperation(formula, "=")) return this.equivalence(first, second);
    if (isOperation(formula, "xor")) return negate(this.equivalence(first, second));
    return this.allDifferent(operands, (one, other) => this.equivalence(one, other));
  }

  private allDifferent<Item>(
    items: readonly Item[],
    same: (one: Item, other: Item) => SatLiteral,
  ): SatLiteral {
    const differences = items.flatMap((one, index) => {
      if (index > 1) this.budget.check();
      return items.slice(0, index).map((other) => negate(same(one, other)));
    });
    return this.conjunction(differences);
  }

  private conjunction(operands: readonly SatLiteral[]): SatLiteral {
    if (operands.length === 1) return operands[0];

    const gate = this.solver.newLiteral();
    for (const operand of operands) this.solver.addClause([negate(gate), operand]);
    this.solver.addClause([gate, ...operands.map(negate)]);
    return gate;
  }

  private equivalence(first: SatLiteral, second: SatLiteral): SatLiteral {
    return this.choice(first, second, negate(second));
  }

  private choice(condition: SatLiteral, whenTrue: SatLiteral, whenFalse: SatLiteral): SatLiteral {
    const gate = this.solver.newLiteral();
    this.solver.addClause([negate(condition), negate(whenTrue), gate]);
    this.solver.addClause([negate(condition), whenTrue, negate(gate)]);
    this.solver.addClause([condition, negate(whenFalse), gate]);
    this.solver.addClause([condition, whenFalse, negate(gate)]);
    return gate;
  }
}

function isConnective(formula: Term): boolean {
  if (formula.kind !== "operation" || !CONNECTIVES.has(formula.operator)) return false;
  return formula.operands.every((operand) => operand.sort === BOOL);
}
