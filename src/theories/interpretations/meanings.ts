/** Simple meanings to try for abstract predicates. */
import { anyCellAt } from "../../heap/any-cell.js";
import { and, EMP, exists, sep } from "../../logic/builders.js";
import { type Layer, type Model, valueOfConstant } from "../../logic/model.js";
import { BOOL } from "../../logic/sorts.js";
import { instantiate } from "../../logic/substitution.js";
import { type AbstractPredicate, type Definition, newFunction } from "../../logic/symbols.js";
import { call, newVariable, type Term, type Variable } from "../../logic/terms.js";
import { FALSE, TRUE } from "../../logic/values.js";

/** The heaps of a predicate, for those operands at which it holds at all. */
type Footprint = (parameters: readonly Variable[], layers: readonly Layer[]) => Term;

export interface Template {
  readonly footprint: Footprint;
  /** The solver chooses the operands at which it holds. Otherwise it holds at all. */
  readonly isGuarded: boolean;
}

/** A definition with a part that is left to the solver, and the same once a model has chosen that. */
export interface Meaning {
  readonly open: Definition;
  closedBy(model: Model): Definition;
}

const noCell: Footprint = () => EMP;

const someCell: Footprint = (_, [layer]) => {
  const location = newVariable("location", layer.location);
  return exists([location], anyCellAt(location, layer));
};

const cellAtOperand: Footprint = (parameters, layers) => {
  for (const parameter of parameters) {
    const layer = layers.find(({ location }) => location === parameter.sort);
    if (layer !== undefined) return anyCellAt(parameter, layer);
  }
  return someCell(parameters, layers);
};

const twoCells: Footprint = (parameters, layers) =>
  sep([someCell(parameters, layers), someCell(parameters, layers)]);

const anyHeap: Footprint = () => TRUE;

/** Those that make the most readable models are first. */
export const TEMPLATES: readonly Template[] = [false, true].flatMap((isGuarded) => {
  const footprints = [noCell, cellAtOperand, someCell, twoCells, anyHeap];
  return footprints.map((footprint) => ({ footprint, isGuarded }));
});

export function meaningOf(
  { name, domain }: AbstractPredicate,
  { footprint, isGuarded }: Template,
  layers: readonly Layer[],
): Meaning {
  const parameters = domain.map((sort) => newVariable("operand", sort));
  const heap = footprint(parameters, layers);
  const under = (guard: Term): Definition => ({ parameters, body: and([guard, heap]) });
  if (!isGuarded) return { open: under(TRUE), closedBy: () => under(TRUE) };

  if (domain.length === 0) {
    const guard = newVariable(name, BOOL);
    return { open: under(guard), closedBy: (model) => under(valueOfConstant(model, guard)) };
  }

  const guard = newFunction(name, domain, BOOL);
  return {
    open: under(call(guard, parameters)),
    closedBy({ functions }) {
      const chosen = functions.get(guard);
      return under(chosen ? instantiate(chosen, parameters) : FALSE);
    },
  };
}
