/**
 * The values that a grammar's derivations give to the counters, as a semilinear set for each
 * nonterminal. Newton's method finds them, one component at a time: the equations are linearised at
 * the sets so far, and solved by elimination. Over a commutative idempotent semiring, as many rounds
 * as there are unknowns reach the least solution (Hopkins and Kozen; Esparza, Kiefer and Luttenberger).
 */
import type { Vector } from "../../analysis/invariants/lattice.js";
import type { Semilinear, SemilinearSets } from "../../analysis/invariants/linear-sets.js";
import { stronglyConnectedComponents } from "../../logic/components.js";
import type { Expansion, Grammar, Nonterminal } from "./grammar.js";

/** What one use of an expansion adds to each counter. */
type Weights = (expansion: Expansion) => Vector;

/** X = constant ∪ ⋃ (factor + Y). */
interface Equation {
  constant: Semilinear;
  readonly factors: Map<Nonterminal, Semilinear>;
}

/** One set for each start of the grammar. Precondition: the grammar is built. */
export function counterValues(
  grammar: Grammar,
  sets: SemilinearSets,
  weigh: Weights,
): Semilinear[] {
  const solver = new Newton(sets, weigh);
  const components = stronglyConnectedComponents(grammar.starts, ({ expansions }) => {
    return expansions.flatMap(({ children }) => children);
  });

  for (const component of components) solver.solve(new Set(component));
  return grammar.starts.map((start) => solver.valuesOf(start));
}

class Newton {
  private readonly values = new Map<Nonterminal, Semilinear>();

  constructor(
    private readonly sets: SemilinearSets,
    private readonly weigh: Weights,
  ) {}

  valuesOf(nonterminal: Nonterminal): Semilinear {
    return this.values.get(nonterminal) ?? [];
  }

  /** Precondition: the components below are solved. */
  solve(component: ReadonlySet<Nonterminal>): void {
    const isLinear = [...component].every(({ expansions }) => {
      return expansions.every(({ children }) => {
        return children.filter((child) => component.has(child)).length <= 1;
      });
    });

    // The first round starts from nothing, so it does not count.
    for (let round = 0; round <= (isLinear ? 0 : component.size); round++) {
      const equations = new Map([...component].map((one) => [one, this.linearise(one, component)]));
      for (const unknown of component) this.eliminate(unknown, equations);

      const isStable = [...equations].every(([unknown, { constant }]) => {
        return this.sets.includes(this.valuesOf(unknown), constant);
      });
      for (const [unknown, { constant }] of equations) this.values.set(unknown, constant);
      if (isStable) return;
    }
  }

  private linearise({ expansions }: Nonterminal, component: ReadonlySet<Nonterminal>): Equation {
    const equation: Equation = { constant: [], factors: new Map() };

    for (const expansion of expansions) {
      equation.constant = this.sets.union(equation.constant, this.yieldOf(expansion));
      for (const [position, child] of expansion.children.entries()) {
        if (component.has(child)) this.addTerm(equation, this.yieldOf(expansion, position), child);
      }
    }
    return equation;
  }

  /** What the expansion gives with the values so far, where the child at `hole` adds nothing. */
  private yieldOf(expansion: Expansion, hole?: number): Semilinear {
    return expansion.children
      .filter((_, position) => position !== hole)
      .reduce<Semilinear>(
        (total, child) => this.sets.sum(total, this.valuesOf(child)),
        [{ base: this.weigh(expansion), periods: [] }],
      );
  }

  /** X = A + X ∪ B has the least solution A* + B, which takes the place of X in every equation. */
  private eliminate(unknown: Nonterminal, equations: Map<Nonterminal, Equation>): void {
    const own = equations.get(unknown) as Equation;
    const loops = this.sets.star(own.factors.get(unknown) ?? []);
    own.factors.delete(unknown);

    const solved: Equation = { constant: [], factors: new Map() };
    this.addMultiple(solved, loops, own);
    equations.set(unknown, solved);

    for (const equation of equations.values()) {
      const factor = equation.factors.get(unknown);
      equation.factors.delete(unknown);
      if (factor !== undefined) this.addMultiple(equation, factor, solved);
    }
  }

  private addMultiple(target: Equation, factor: Semilinear, source: Equation): void {
    const { sets } = this;
    target.constant = sets.union(target.constant, sets.sum(factor, source.constant));
    for (const [unknown, own] of source.factors)
      this.addTerm(target, sets.sum(factor, own), unknown);
  }

  private addTerm({ factors }: Equation, factor: Semilinear, unknown: Nonterminal): void {
    if (factor.length > 0)
      factors.set(unknown, this.sets.union(factors.get(unknown) ?? [], factor));
  }
}
