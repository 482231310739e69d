import { createBackend } from "../../src/backend/create-backend.js";
import { Budget } from "../../src/logic/budget.js";
import { and, equal, lessThan, not, or } from "../../src/logic/builders.js";
import { applySort, BOOL, INT, newSortSymbol } from "../../src/logic/sorts.js";
import { newVariable, operation } from "../../src/logic/terms.js";
import { integer } from "../../src/logic/values.js";

export const ample = () => Budget.of(30_000);
export const LOCATION = applySort(newSortSymbol("uninterpreted", "Loc"));
export const integers = (...names) => names.map((name) => newVariable(name, INT));
export const between = (low, term, high) =>
  and([lessThan(integer(low), term), lessThan(term, integer(high))]);

const LIST = newSortSymbol("datatype", "List", 1);
const MEMBER = applySort(newSortSymbol("parameter", "T"));
export const listOf = (member) => applySort(LIST, [member]);

LIST.datatype = {
  parameters: [MEMBER],
  group: [LIST],
  constructors: [
    { name: "empty", fields: [] },
    {
      name: "cons",
      fields: [
        { name: "head", sort: MEMBER },
        { name: "tail", sort: listOf(MEMBER) },
      ],
    },
  ],
};

/** A backend, with all that it has been sent. */
export function recordedBackend(choice, megabytes = 1000) {
  const sent = [];
  const backend = createBackend({ choice, megabytes, record: (text) => sent.push(text) });
  return { backend, sent };
}

/** One pigeon more than holes: unsatisfiable, and from a dozen holes on too hard for a solver. */
export function pigeonhole(holes) {
  const pigeons = Array.from({ length: holes + 1 }, () =>
    Array.from({ length: holes }, () => newVariable("sits", BOOL)),
  );
  const apart = pigeons.flatMap((first, index) =>
    pigeons.slice(index + 1).flatMap((second) => {
      return first.map((sits, hole) => not(and([sits, second[hole]])));
    }),
  );
  return [...pigeons.map(or), ...apart];
}

export const apply = (operator, sort, ...operands) => operation(operator, operands, sort);
export const is = (term, value) => equal(term, integer(value));
