/** Valid formulas about the operators that `counts.ts` does not define. */
import { and, atMost, equal, not, or, union } from "../../logic/builders.js";
import { sizeOf } from "../../logic/domains.js";
import { BOOL, elementSort, INT, isSetSort } from "../../logic/sorts.js";
import { constructorsOf } from "../../logic/symbols.js";
import { call, isConstruction, operation, type Term } from "../../logic/terms.js";
import { boolean, integer, ONE } from "../../logic/values.js";

export function isEmpty(collection: Term): Term {
  const { sort } = collection;
  return equal(collection, operation(isSetSort(sort) ? "set.empty" : "bag.empty", [], sort));
}

export function axiomsAbout(term: Term): Term[] {
  const { operands, sort } = term;
  const [first, second] = operands;

  if (isConstruction(term)) {
    const { symbol } = term;
    const fields = symbol.selectors.map((it, at) => equal(call(it, [term]), operands[at]));
    const tests = constructorsOf(sort).map((it) => {
      return equal(call(it.tester, [term]), boolean(it === symbol));
    });
    return [and([...fields, ...tests])];
  }

  const passing = (): Term => {
    return operation(isSetSort(second.sort) ? "set.filter" : "bag.filter", operands, second.sort);
  };
  const join = (one: Term, other: Term): Term => operation("rel.join", [one, other], sort);

  switch (term.kind === "operation" && term.operator) {
    case "set.complement":
      return [
        equal(term, operation("set.minus", [operation("set.universe", [], sort), first], sort)),
      ];
    case "set.choose":
      return [or([isEmpty(first), operation("set.member", [term, first], BOOL)])];
    case "bag.choose":
      return [or([isEmpty(first), atMost(ONE, operation("bag.count", [term, first], INT))])];
    case "set.all":
    case "bag.all":
      return [equal(term, equal(passing(), second))];
    case "set.some":
    case "bag.some":
      return [equal(term, not(isEmpty(passing())))];
    case "bag.map":
      return [equal(operation("bag.card", [term], INT), operation("bag.card", [second], INT))];
    case "rel.tclosure":
      return [
        equal(term, union(sort, [first, join(first, term)])),
        operation("set.subset", [join(term, term), term], BOOL),
      ];
    case "set.card": {
      const size = sizeOf(elementSort(first.sort));
      return typeof size === "bigint" ? [atMost(term, integer(size))] : [];
    }
    default:
      return [];
  }
}
