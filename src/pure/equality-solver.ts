/**
 * Boolean combinations of equalities, decided in process. Each equality is a SAT variable, and
 * transitivity is added on demand: the true equalities of a propositional model span a forest, and
 * where a false one joins two nodes of a tree, the path between them is cut into triangles.
 *
 * Any other atom is an opaque variable, and any compound term an opaque node. That relaxes the
 * formulas, so a refutation always holds, and a model is real if `isExact`.
 */
import type { Budget } from "../logic/budget.js";
import { EMPTY_MODEL, type Model } from "../logic/model.js";
import { BOOL } from "../logic/sorts.js";
import { isOperation, type Term, type Variable } from "../logic/terms.js";
import { conjuncts } from "../logic/traversal.js";
import { boolean } from "../logic/values.js";
import { Clausifier } from "./clausifier.js";
import { FreshValues, hasAmpleValues } from "../logic/fresh-values.js";
import { negate, type SatLiteral, SatSolver } from "./sat-solver.js";

/** The values of the observed terms, and a model that gives them these values. */
export interface Valuation {
  readonly values: ReadonlyMap<Term, Term>;
  readonly model: Model;
}

/** A node's place in the forest. A class that has a literal has one as its root. */
interface Place {
  readonly root: Term;
  readonly parent?: Term;
  readonly depth: number;
}

export class EqualitySolver {
  private readonly solver = new SatSolver();
  private readonly clausifier: Clausifier;
  /** The equality atoms, under both of their sides. */
  private readonly neighbours = new Map<Term, Map<Term, SatLiteral>>();
  private readonly observedFormulas = new Map<Term, SatLiteral>();
  /** Asserted `distinct`s, whose quadratically many atoms are made only where one is violated. */
  private readonly distinctGroups: (readonly Term[])[] = [];
  private hasOpaqueParts = false;
  private forest = new Map<Term, Place>();

  constructor(private readonly budget: Budget) {
    const atoms = {
      equality: (left: Term, right: Term) => this.equality(left, right),
      atom: (formula: Term) => this.atom(formula),
    };
    this.clausifier = new Clausifier(this.solver, atoms, budget);
  }

  get isExact(): boolean {
    return !this.hasOpaqueParts;
  }

  assert(formula: Term): void {
    for (const conjunct of conjuncts([formula])) {
      const { operands } = conjunct;

      if (isOperation(conjunct, "distinct") && operands.length > 2 && operands[0].sort !== BOOL) {
        for (const operand of operands) this.observe(operand);
        this.distinctGroups.push(operands);
      } else {
        const clause = isOperation(conjunct, "or") ? operands : [conjunct];
        this.solver.addClause(clause.map((part) => this.clausifier.literalOf(part)));
      }
    }
  }

  /** Asks for the value of a term or a formula in every later valuation. */
  observe(term: Term): void {
    if (term.sort === BOOL) this.observedFormulas.set(term, this.clausifier.literalOf(term));
    else this.neighboursOf(term);
  }

  /**
   * Two terms get one value only where a chain of true equality atoms joins them. The search tries
   * to make the given Boolean constants false, but promises nothing about them.
   */
  solve(preferablyFalse: readonly Variable[] = []): Valuation | undefined {
    const preferred = preferablyFalse.map((constant) => this.clausifier.literalOf(constant));

    for (;;) {
      this.solver.decideFirst(preferred);
      if (!this.solver.solve(this.budget)) return undefined;

      this.budget.check();
      this.growForest();

      const [joined, clashing] = [this.wronglyJoinedPairs(), this.clashingPairs()];
      if (joined.length + clashing.length === 0) return this.valuation();

      for (const [one, other] of clashing)
        this.solver.addClause([negate(this.equality(one, other))]);
      for (const [one, other] of [...joined, ...clashing]) this.addTransitivity(one, other);
    }
  }

  private atom(formula: Term): SatLiteral {
    const literal = this.solver.newLiteral();
    if (formula.kind === "variable") this.observedFormulas.set(formula, literal);
    else this.hasOpaqueParts = true;
    return literal;
  }

  private equality(left: Term, right: Term): SatLiteral {
    if (left === right) return this.clausifier.truth;
    if (isLiteral(left) && isLiteral(right)) return negate(this.clausifier.truth);

    const literal = this.neighboursOf(left).get(right) ?? this.solver.newLiteral();
    this.neighboursOf(left).set(right, literal);
    this.neighboursOf(right).set(left, literal);
    return literal;
  }

  private neighboursOf(node: Term): Map<Term, SatLiteral> {
    let neighbours = this.neighbours.get(node);
    if (neighbours !== undefined) return neighbours;

    const isAtomic = node.kind === "variable" || isLiteral(node);
    if (!isAtomic || !hasAmpleValues(node.sort)) this.hasOpaqueParts = true;

    neighbours = new Map();
    this.neighbours.set(node, neighbours);
    return neighbours;
  }

  /** Breadth first, for short paths. */
  private growForest(): void {
    const nodes = [...this.neighbours.keys()];
    this.forest = new Map();

    for (const root of [...nodes.filter(isLiteral), ...nodes]) {
      if (this.forest.has(root)) continue;
      this.forest.set(root, { root, parent: undefined, depth: 0 });

      const reached = [root];
      for (const parent of reached) {
        const depth = this.placeOf(parent).depth + 1;
        this.neighboursOf(parent).forEach((literal, node) => {
          if (!this.solver.isTrue(literal) || this.forest.has(node)) return;
          this.forest.set(node, { root, parent, depth });
          reached.push(node);
        });
      }
    }
  }

  private placeOf(node: Term): Place {
    return this.forest.get(node) as Place;
  }

  /** Nodes of one tree whose equality is false: one pair a node, which bounds a round's work. */
  private wronglyJoinedPairs(): [Term, Term][] {
    const pairs: [Term, Term][] = [];

    this.forest.forEach(({ root, depth }, node) => {
      if (depth === 0) return;
      if (isLiteral(node)) return void pairs.push([root, node]);

      for (const [other, literal] of this.neighboursOf(node)) {
        if (this.solver.isTrue(literal) || this.placeOf(other).root !== root) continue;
        return void pairs.push([other, node]);
      }
    });
    return pairs;
  }

  /** Nodes of one tree that a `distinct` keeps apart. */
  private clashingPairs(): [Term, Term][] {
    const pairs: [Term, Term][] = [];

    for (const group of this.distinctGroups) {
      const memberOfTree = new Map<Term, Term>();
      for (const node of group) {
        const { root } = this.placeOf(node);
        const rival = memberOfTree.get(root);
        if (rival !== undefined) pairs.push([rival, node]);
        memberOfTree.set(root, node);
      }
    }
    return pairs;
  }

  /** a = b follows from a = parent(a) and parent(a) = b, and so on up to the common ancestor. */
  private addTransitivity(one: Term, other: Term): void {
    while (one !== other) {
      this.budget.tick();
      if (this.placeOf(one).depth < this.placeOf(other).depth) [one, other] = [other, one];

      const parent = this.placeOf(one).parent as Term;
      const premises = [this.equality(one, parent), this.equality(parent, other)];
      this.solver.addClause([...premises.map(negate), this.equality(one, other)]);
      one = parent;
    }
  }

  private valuation(): Valuation {
    const fresh = new FreshValues([...this.forest.keys()].filter(isLiteral));
    const values = new Map<Term, Term>();
    const constants = new Map<Variable, Term>();

    this.forest.forEach(({ root }, node) => {
      values.set(node, values.get(root) ?? (isLiteral(root) ? root : fresh.next(root.sort)));
    });
    this.observedFormulas.forEach((literal, formula) => {
      values.set(formula, boolean(this.solver.isTrue(literal)));
    });
    values.forEach((value, term) => {
      if (term.kind === "variable") constants.set(term, value);
    });
    return { values, model: { ...EMPTY_MODEL, constants } };
  }
}

function isLiteral(term: Term): boolean {
  return term.kind === "literal" || term.kind === "element";
}
