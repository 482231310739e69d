/**
 * Linear questions about a layout whose sizes are entries of a map. An entry counts as an integer of
 * its own, so "yes" is sure, and "no" overlooks only that equal keys have equal entries.
 */
import { notEqual } from "../logic/builders.js";
import { entryOf } from "../logic/containers.js";
import { INT } from "../logic/sorts.js";
import { isOperation, isPlain, newVariable, type Term, withOperands } from "../logic/terms.js";
import { foldTerm, freeVariables } from "../logic/traversal.js";
import { FALSE } from "../logic/values.js";
import { CaseSplitter } from "../pure/arithmetic/case-splitter.js";
import { constraintOf } from "../pure/arithmetic/constraint.js";
import { namedMembers } from "./contents.js";
import { equation, normalise } from "./normal-form.js";
import type { Setting } from "./setting.js";
import { mentions } from "./variables.js";

const ENTRIES = new WeakMap<Setting, Map<Term, Term>>();

/** e ∈ {a} ∪ S leaves the choice that e = a. */
function choicesOf({ operands: [member, set] }: Term): Term[] {
  return namedMembers([set], set.sort).map((named) => equation(member, named));
}

export class LayoutFacts {
  private readonly splitter: CaseSplitter | undefined;
  private readonly entries: Map<Term, Term>;

  private readonly choices: ReadonlySet<Term>;
  private readonly members: ReadonlySet<Term>;

  constructor(
    formulas: ReadonlySet<Term>,
    private readonly setting: Setting,
  ) {
    this.entries = entryOf(ENTRIES, setting, () => new Map<Term, Term>());

    const memberships = [...formulas].filter((fact) => isOperation(fact, "set.member"));
    this.members = freeVariables(memberships.map(({ operands }) => operands[0]));
    this.choices = new Set(memberships.flatMap(choicesOf));

    const linear = [...formulas].filter(isPlain).map((formula) => this.withEntriesNamed(formula));
    this.splitter = CaseSplitter.of(linear.filter((formula) => constraintOf(formula) !== null));
  }

  /** `undefined` if the question is not linear, or reads a key that may have been stored to. */
  imply(formula: Term): boolean | undefined {
    const question = this.withEntriesNamed(formula);
    const follows = this.splitter?.refutes(question, false, this.setting.budget);
    return follows === false && this.mayChoose(formula) ? undefined : follows;
  }

  /** The facts on sets may well imply this equation. */
  mayChoose(formula: Term): boolean {
    return this.choices.has(formula);
  }

  /** Sets bear on a linear question only through a contradiction, or the bounds of a stated member. */
  settles(formula: Term): boolean {
    return formula !== FALSE && !mentions(formula, (one) => this.members.has(one));
  }

  private withEntriesNamed(formula: Term): Term {
    return foldTerm<Term>(formula, (term, operands) => {
      const rebuilt = withOperands(term, operands);
      return isOperation(term, "select") && term.sort === INT ? this.entry(term, rebuilt) : rebuilt;
    });
  }

  private entry(read: Term, unnamed: Term): Term {
    const [map, key] = read.operands;
    if (!isOperation(map, "store"))
      return entryOf(this.entries, read, () => newVariable("entry", INT));

    const [earlier, written] = map.operands;
    const isUntouched = this.imply(normalise(notEqual(key, written)));
    return isUntouched ? this.withEntriesNamed(withOperands(read, [earlier, key])) : unnamed;
  }
}
