/**
 * From the dialect's terms to those of the core language. A `SetLoc` becomes one set for each
 * location sort, so every term becomes a list of terms, which for any other sort has one member.
 */
import { and, not, or, singleton, union } from "../../../logic/builders.js";
import { entryOf, pairsOf } from "../../../logic/containers.js";
import { redefineReachable } from "../../../logic/redefinition.js";
import { BOOL, setSort, type Sort } from "../../../logic/sorts.js";
import {
  type Definition,
  definitionOf,
  isRecursiveFunction,
  newRecursiveFunction,
  type RecursiveFunction,
} from "../../../logic/symbols.js";
import {
  type Binder,
  binder,
  call,
  equality,
  newVariable,
  operation,
  type Operation,
  type Term,
  type Variable,
  withOperands,
} from "../../../logic/terms.js";
import { foldTerm } from "../../../logic/traversal.js";
import { boolean, setValue, TRUE } from "../../../logic/values.js";
import { conditional } from "../core.js";
import type { DialectState } from "./state.js";
import { ANY_LOCATION, JUNK, SET_LOC } from "./vocabulary.js";

type Parts = readonly Term[];

export class Translation {
  private readonly counterparts: WeakMap<RecursiveFunction, RecursiveFunction>;

  constructor(
    readonly locationSorts: readonly Sort[],
    /** The indices that are dropped. */
    readonly labels: ReadonlySet<Term>,
    private readonly sets: Pick<DialectState, "setParts" | "wholeSets">,
    /** Shared between queries, so that all that is known of a predicate stays known. */
    shared?: DialectState["predicates"],
  ) {
    this.counterparts = shared ?? new WeakMap();
  }

  translate(term: Term): Parts {
    redefineReachable([term], {
      counterparts: this.counterparts,
      declare: (symbol) => this.declare(symbol),
      define: (symbol) => this.define(symbol),
    });
    return this.parts(term);
  }

  partsOfVariable(variable: Variable): Variable[] {
    if (variable.sort !== SET_LOC) return [variable];

    const known = entryOf(this.sets.setParts, variable, () => new Map());

    return this.locationSorts.map((sort) => {
      const suffix = this.locationSorts.length === 1 ? "" : `.${sort.symbol.name}`;
      const part = entryOf(known, sort, () => newVariable(variable.name + suffix, setSort(sort)));
      this.sets.wholeSets.set(part, variable);
      return part;
    });
  }

  private declare({ kind, name, domain, range }: RecursiveFunction): RecursiveFunction {
    const sorts = domain.flatMap((sort) => {
      return sort === SET_LOC ? this.locationSorts.map(setSort) : [sort];
    });
    return newRecursiveFunction(kind, name, sorts, range);
  }

  private define(symbol: RecursiveFunction): Definition {
    const { parameters, body } = definitionOf(symbol);
    return {
      parameters: parameters.flatMap((parameter) => this.partsOfVariable(parameter)),
      body: this.parts(body)[0],
    };
  }

  private parts(root: Term): Parts {
    return foldTerm<Parts>(root, (term, operands) => this.combine(term, operands));
  }

  private combine(term: Term, operands: Parts[]): Parts {
    if (term === JUNK) return [TRUE];
    if (term.kind === "variable") return this.partsOfVariable(term);
    if (term.kind === "binder") return [this.quantified(term, operands)];
    if (term.kind === "call" && isRecursiveFunction(term.symbol)) {
      return [call(this.counterparts.get(term.symbol)!, operands.flat())];
    }

    if (term.kind === "operation") {
      const sort = term.operands[0]?.sort;
      if (term.sort === SET_LOC) return this.set(term, operands);
      if (term.operands.some((set) => set.sort === SET_LOC)) return [this.about(term, operands)];
      if (sort === ANY_LOCATION) return [boolean(term.operator === "=")];
    }
    return [withOperands(term, operands.flat())];
  }

  private quantified(term: Binder, operands: Parts[]): Term {
    if (term.variables.every(({ sort }) => sort !== SET_LOC)) {
      return withOperands(term, operands.flat());
    }

    const [[body]] = operands;
    const kept = term.variables.filter((variable) => !this.labels.has(variable));
    const variables = kept.flatMap((variable) => this.partsOfVariable(variable));
    return variables.length === 0 ? body : binder(term.binder, variables, body);
  }

  private set({ operator }: Operation, operands: Parts[]): Parts {
    return this.locationSorts.map((location, part) => {
      const sort = setSort(location);
      const empty = setValue(sort, []);
      const [first, second, third] = operands;

      switch (operator) {
        case "sloc":
          return first[0].sort === location ? singleton(first[0]) : empty;
        case "seloc":
          return second[0].sort === location ? first[part] : empty;
        case "ite":
          return conditional(first[0], second[part], third[part]);
        default: {
          const sets = operands.map((set) => set[part]).filter((set) => set !== empty);
          return union(sort, sets);
        }
      }
    });
  }

  /** A formula about sets. */
  private about(term: Operation, operands: Parts[]): Term {
    const [first, second] = operands;

    switch (term.operator) {
      case "index":
        if (this.labels.has(term.operands[0])) return second[0];
        return first.reduce((formula, set) => operation("index", [set, formula], BOOL), second[0]);
      case "inloc": {
        const set = second[this.locationSorts.indexOf(first[0].sort)];
        return operation("set.member", [first[0], set], BOOL);
      }
      case "leloc":
        return and(first.map((set, part) => operation("set.subset", [set, second[part]], BOOL)));
      case "distinct":
        return not(or([...pairsOf(operands)].map(([one, other]) => sameSets(one, other))));
      default:
        return sameSets(first, second);
    }
  }
}

function sameSets(first: Parts, second: Parts): Term {
  return and(first.map((set, part) => equality(set, second[part])));
}
