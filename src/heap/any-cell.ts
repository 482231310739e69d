import { exists, or, pointsTo } from "../logic/builders.js";
import type { Layer } from "../logic/model.js";
import { constructorsOf } from "../logic/symbols.js";
import { call, newVariable, type Term } from "../logic/terms.js";

/** One cell with any content. A record has a variable for each field, so that a search can aim its pointers. */
export function anyCellAt(location: Term, { cell }: Layer): Term {
  const constructors = constructorsOf(cell);
  if (constructors.length === 0) {
    const content = newVariable("content", cell);
    return exists([content], pointsTo(location, content));
  }

  return or(
    constructors.map((constructor) => {
      const fields = constructor.selectors.map(({ name, range }) => newVariable(name, range));
      return exists(fields, pointsTo(location, call(constructor, fields)));
    }),
  );
}
