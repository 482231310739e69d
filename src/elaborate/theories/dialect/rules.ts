/** The sorts and operators of the 2014 dialect. They come before the other built-in names. */
import { EMP, pointsTo } from "../../../logic/builders.js";
import { InputError } from "../../../logic/diagnostics.js";
import { BOOL, builtinSort, INT, type Sort } from "../../../logic/sorts.js";
import { call, isOperation, nil, operation, type Term } from "../../../logic/terms.js";
import type { Environment, SortRule } from "../../environment.js";
import {
  each,
  mismatch,
  operandAs,
  operandsAs,
  requireArity,
  type Rule,
  showSort,
  type Use,
} from "../../operator-use.js";
import { alias, build, connective, fixed, flat } from "../../signatures.js";
import { constant } from "../core.js";
import { HEAP_RULES } from "../heaps.js";
import { ANY_LOCATION, BARE_NIL, JUNK, SET_LOC, SET_REF } from "./vocabulary.js";

function entering(arity: number, sortOf: (operands: readonly Sort[]) => Sort): SortRule {
  return {
    arity,
    apply(operands, environment) {
      environment.enterDialect();
      return sortOf(operands);
    },
  };
}

export const DIALECT_SORTS: ReadonlyMap<string, SortRule> = new Map([
  ["Field", entering(2, (operands) => builtinSort("Field", operands))],
  ["Space", entering(0, () => BOOL)],
  ["SetLoc", entering(0, () => SET_LOC)],
]);

function isLocationSort(sort: Sort): boolean {
  return sort === INT || sort.symbol.kind === "uninterpreted";
}

function reference(use: Use, { dialect }: Environment): Term {
  requireArity(use, 2);
  const field = dialect?.fields.get(use.operands[0]);
  if (field === undefined) throw mismatch(use, 0, "a declared field");

  return call(field.wrapper, [operandAs(use, 1, field.wrapper.domain[0])]);
}

function referencesIn(term: Term): readonly Term[] {
  return isOperation(term, "sref") ? term.operands : [term];
}

function references(use: Use, { dialect }: Environment): Term {
  requireArity(use, 1, Infinity);

  use.operands.forEach((operand, position) => {
    if (isOperation(operand, "sref") || dialect?.fieldsByCell.has(operand.sort)) return;
    throw mismatch(use, position, "a ref");
  });
  return build(use, use.operands.flatMap(referencesIn), SET_REF);
}

function pointsToFields(use: Use, environment: Environment): Term {
  requireArity(use, 2);
  const contents = referencesIn(use.operands[1]);

  const cells = contents.map((content) => {
    const field = environment.dialect?.fieldsByCell.get(content.sort);
    if (field === undefined) return HEAP_RULES.pto(use, environment);
    return pointsTo(operandAs(use, 0, field.location), content);
  });
  return cells.length === 1 ? cells[0] : operation("wsep", cells, BOOL);
}

/** The sort of all locations, if they have but one. */
function onlyLocationSort({ layers }: Environment): Sort | undefined {
  const sorts = new Set(layers.map(({ location }) => location));
  return sorts.size === 1 ? layers[0].location : undefined;
}

/** A bare nil never widens to `Int`, which would let it pass for data. */
function nilThatFits(use: Use, environment: Environment): Term {
  requireArity(use, 0);
  environment.noteSpelling("nil", use.name);

  if (use.qualifier === INT) return HEAP_RULES.nil(use, environment);
  return onlyLocationSort(environment) === INT ? nil(INT) : BARE_NIL;
}

function locationAt(use: Use, position: number, environment: Environment): Term {
  const { sort } = use.operands[position];
  if (isLocationSort(sort)) return use.operands[position];
  if (sort !== ANY_LOCATION) throw mismatch(use, position, "a location");

  const only = onlyLocationSort(environment);
  if (only !== undefined) return nil(only);
  throw new InputError("sort-mismatch", `nil needs its sort in ${use.name}: write (as nil ...)`);
}

/** An operator over sets and, at one position, a location. */
function withLocation(arity: number, locationPosition: number, range: Sort): Rule {
  return (use, environment) => {
    requireArity(use, arity);
    const operands = use.operands.map((_, position) => {
      if (position === locationPosition) return locationAt(use, position, environment);
      return operandAs(use, position, SET_LOC);
    });
    return build(use, operands, range);
  };
}

function index(use: Use, environment: Environment): Term {
  const rule = use.operands[0]?.sort === SET_LOC ? fixed([SET_LOC, BOOL], BOOL) : HEAP_RULES.index;
  return rule(use, environment);
}

export const DIALECT_OPERATORS: ReadonlyMap<string, Rule> = new Map(
  Object.entries({
    ...each("tobool tospace", (use) => operandsAs(use, [BOOL])[0]),
    emp: constant(EMP),
    junk: constant(JUNK),
    nil: nilThatFits,
    ssep: alias("sep", connective(EMP)),
    ref: reference,
    sref: references,
    pto: pointsToFields,
    index,
    sloc: withLocation(1, 0, SET_LOC),
    unloc: flat(SET_LOC),
    seloc: withLocation(2, 1, SET_LOC),
    inloc: withLocation(2, 0, BOOL),
    leloc: fixed([SET_LOC, SET_LOC], BOOL),
    eqloc: alias("=", fixed([SET_LOC, SET_LOC], BOOL)),
  }),
);

export function requireLocationSort(sort: Sort): void {
  if (isLocationSort(sort)) return;

  const cause = `a location sort must be Int or a declared sort, not ${showSort(sort)}`;
  throw new InputError("unsupported", cause);
}
