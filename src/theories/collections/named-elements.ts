/**
 * The counts of collection variables at the elements that terms name. This is where the two
 * reductions differ: `uflia` makes a variable a function, and `lia` makes a constant for each
 * variable and element, and says that equal elements have equal counts.
 *
 * With V variables, L laws and E named elements, `uflia` makes O((V + L) E) formulas, and `lia`
 * makes O(V E²) more.
 */
import type { Budget } from "../../logic/budget.js";
import { atMost, equal, implies, ite, or } from "../../logic/builders.js";
import { entryOf } from "../../logic/containers.js";
import { INT } from "../../logic/sorts.js";
import { type DeclaredFunction, newFunction } from "../../logic/symbols.js";
import { call, newVariable, type Term, type Variable } from "../../logic/terms.js";
import { FALSE, ZERO } from "../../logic/values.js";
import type { TheorySettings } from "../plugin.js";
import { Probe, readingSort, type Subject } from "./probe.js";

export class NamedElements {
  /** What makes the readings those of collections. It grows with them. */
  readonly axioms: Term[] = [];
  /** For each variable, its count or membership at each element where one was asked for. */
  readonly readings = new Map<Variable, Map<Term, Term>>();
  /**
   * Gives a count in a singleton by bounds. z3 reads an `ite` as equations, and passes on one for each
   * pair of counts that agree, which is most of its work on a long chain.
   */
  prefersBounds = false;

  private readonly bounded = new Map<Term, Variable>();
  private readonly probes = new Map<Term, Probe>();
  private readonly positions = new Map<Term, number>();
  private readonly functions = new Map<Variable, DeclaredFunction>();

  constructor(
    private readonly reduction: TheorySettings["bagReduction"],
    private readonly budget: Budget,
  ) {}

  at(element: Term): Probe {
    return entryOf(this.probes, element, () => {
      const subject: Subject = {
        read: (leaf) => this.read(leaf, element),
        is: (other) => this.same(element, other),
        countIf: (formula, copies) => this.countIf(formula, copies),
      };
      return new Probe(subject, this.budget);
    });
  }

  /** One atom for a pair, whichever way round it is asked for. */
  same(first: Term, second: Term): Term {
    this.budget.tick();
    const isInOrder = this.positionOf(first) < this.positionOf(second);
    return isInOrder ? equal(first, second) : equal(second, first);
  }

  private countIf(formula: Term, copies: Term): Term {
    const choice = ite(formula, copies, ZERO);
    const isPlain = formula.kind === "literal" || copies.kind !== "literal" || copies === ZERO;
    if (!this.prefersBounds || isPlain) return choice;

    return entryOf(this.bounded, choice, () => {
      const count = newVariable("copies", INT);
      this.axioms.push(atMost(ZERO, count), atMost(count, copies));
      this.axioms.push(implies(formula, atMost(copies, count)), or([formula, atMost(count, ZERO)]));
      return count;
    });
  }

  private positionOf(element: Term): number {
    return entryOf(this.positions, element, () => this.positions.size);
  }

  private read(leaf: Term, element: Term): Term {
    if (leaf.kind !== "variable") return atMost(element, leaf.operands[0]);

    const known = entryOf(this.readings, leaf, () => new Map<Term, Term>());
    return entryOf(known, element, () => {
      const reading =
        this.reduction === "lia"
          ? this.constant(leaf, element, known)
          : this.applied(leaf, element);
      if (reading.sort === INT) this.axioms.push(atMost(ZERO, reading));
      return reading;
    });
  }

  private applied(variable: Variable, element: Term): Term {
    const symbol = entryOf(this.functions, variable, () => {
      return newFunction(variable.name, [element.sort], readingSort(variable.sort));
    });
    return call(symbol, [element]);
  }

  private constant(variable: Variable, element: Term, others: ReadonlyMap<Term, Term>): Term {
    const reading = newVariable(variable.name, readingSort(variable.sort));

    for (const [other, otherReading] of others) {
      const same = this.same(element, other);
      if (same !== FALSE) this.axioms.push(implies(same, equal(reading, otherReading)));
    }
    return reading;
  }
}
