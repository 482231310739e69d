import { InputError } from "../../../logic/diagnostics.js";
import { componentSorts, type Sort } from "../../../logic/sorts.js";
import { newRecord } from "../../../logic/symbols.js";
import { newVariable } from "../../../logic/terms.js";
import type { Environment } from "../../environment.js";
import { showSort } from "../../operator-use.js";
import { constant } from "../core.js";
import { requireLocationSort } from "./rules.js";
import { isFieldSort, SET_LOC } from "./vocabulary.js";

/** `(declare-fun name () (Field A B))` adds a layer to A. */
export function declareField(name: string, sort: Sort, environment: Environment): void {
  const [location, value] = sort.operands;
  requireLocationSort(location);
  if ([...componentSorts(value)].some((part) => part === SET_LOC || isFieldSort(part))) {
    throw new InputError("unsupported", `a field cannot hold a value of sort ${showSort(value)}`);
  }

  const handle = newVariable(name, sort);
  const field = { location, wrapper: newRecord(name, [{ name: `${name}.value`, sort: value }]) };
  environment.addConstant(name, constant(handle));
  environment.addLayer({ location, cell: field.wrapper.range });

  const dialect = environment.enterDialect();
  dialect.fields.set(handle, field);
  dialect.fieldsByCell.set(field.wrapper.range, field);
}
