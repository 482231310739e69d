/** The strongest conjunction within a template that holds in all the models seen so far. */
import { equal, not } from "../../logic/builders.js";
import { entryOf } from "../../logic/containers.js";
import { type Model, valueOfConstant } from "../../logic/model.js";
import { isOperation, newVariable, type Term, type Variable } from "../../logic/terms.js";
import { FALSE, integerOf, TRUE } from "../../logic/values.js";
import { arithmeticFacts } from "./arithmetic.js";
import type { Vector } from "./lattice.js";
import type { Template } from "./templates.js";

export class Conjecture {
  /** Its conjuncts. Before the first model it is false. */
  facts: readonly Term[] = [FALSE];
  private candidates: readonly Term[];
  private stated: readonly Term[];
  private readonly points: Vector[] = [];
  private readonly names = new Map<Term, Variable>();

  constructor(private readonly template: Template) {
    this.candidates = template.candidates;
    this.stated = template.stated;
  }

  /** Equations that name the terms whose values `admit` needs. They constrain nothing else. */
  observers(): Term[] {
    const atoms = [...this.candidates, ...this.stated].map(atomOf);
    const observed = new Set([...atoms, ...this.template.measures.terms]);
    return [...observed].map((term) => equal(this.nameOf(term), term));
  }

  /** Weakens the conjecture until it holds in a model of `observers`. */
  admit(model: Model): void {
    const { measures } = this.template;
    const valueOf = (term: Term): Term => valueOfConstant(model, this.nameOf(term));

    const holds = (candidate: Term): boolean => {
      const atom = atomOf(candidate);
      return (atom === candidate ? valueOf(atom) : not(valueOf(atom))) === TRUE;
    };

    this.candidates = this.candidates.filter(holds);
    this.stated = this.stated.filter(holds);
    this.points.push(measures.terms.map((term) => integerOf(valueOf(term)) ?? 0n));

    const arithmetic = arithmeticFacts(this.points, measures);
    this.facts = [...new Set([...this.candidates, ...arithmetic, ...this.stated])];
  }

  private nameOf(term: Term): Variable {
    if (term.kind === "variable") return term;

    return entryOf(this.names, term, () => newVariable("observed", term.sort));
  }
}

function atomOf(candidate: Term): Term {
  return isOperation(candidate, "not") ? candidate.operands[0] : candidate;
}
