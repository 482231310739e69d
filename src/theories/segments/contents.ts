/** The unknown content of a cell, as constants for its constructor and its fields. */
import type { Link } from "../../analysis/links.js";
import { and, equal, not, or } from "../../logic/builders.js";
import { BOOL, type Sort } from "../../logic/sorts.js";
import { type Constructor, constructorsOf } from "../../logic/symbols.js";
import { call, isConstruction, newVariable, type Term, type Variable } from "../../logic/terms.js";
import { FALSE, TRUE } from "../../logic/values.js";

interface Alternative {
  /** Missing if a content is a bare location. */
  readonly constructor: Constructor | undefined;
  readonly isChosen: Term;
  readonly fields: readonly Variable[];
}

export class Content {
  /** The successor, which counts only if `isLink` holds. */
  readonly next: Variable;
  readonly isLink: Term;
  private readonly alternatives: readonly Alternative[];

  constructor(sort: Sort, link: Link) {
    const constructors: readonly (Constructor | undefined)[] =
      link === "content" ? [undefined] : constructorsOf(sort);
    const passedOver: Term[] = [];

    this.alternatives = constructors.map((constructor, index) => {
      const stopsHere = index === constructors.length - 1 ? TRUE : newVariable("tag", BOOL);
      const isChosen = and([...passedOver, stopsHere]);
      passedOver.push(not(stopsHere));

      const fields = (constructor?.domain ?? [sort]).map((field) => newVariable("field", field));
      return { constructor, isChosen, fields };
    });

    const linking = this.alternatives[link === "content" ? 0 : constructors.indexOf(link.owner)];
    this.isLink = linking.isChosen;
    this.next = linking.fields[link === "content" ? 0 : link.position];
  }

  equals(term: Term): Term {
    return or(
      this.alternatives.map(({ constructor, isChosen, fields }) => {
        if (constructor === undefined) return equal(fields[0], term);
        if (!isConstruction(term)) return and([isChosen, equal(call(constructor, fields), term)]);
        if (term.symbol !== constructor) return FALSE;

        return and([isChosen, ...fields.map((field, index) => equal(field, term.operands[index]))]);
      }),
    );
  }

  /** The formulas that say which constructor it has. */
  get tags(): Term[] {
    return this.alternatives.map(({ isChosen }) => isChosen);
  }

  valueIn(valueOf: (term: Term) => Term): Term {
    const [{ constructor, fields }] = this.alternatives.filter(
      ({ isChosen }) => valueOf(isChosen) === TRUE,
    );
    return constructor === undefined ? valueOf(fields[0]) : call(constructor, fields.map(valueOf));
  }
}
