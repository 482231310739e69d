/** Candidates for a model: each asserted chain and range has a few nodes, and no set has other members. */
import { addressOfValue } from "../../../logic/blocks.js";
import { equal, implies, ite, or } from "../../../logic/builders.js";
import { defaultValue } from "../../../logic/default-values.js";
import { type Cell, type Model, type Run, valueOfConstant } from "../../../logic/model.js";
import { newVariable, type Term, type Variable } from "../../../logic/terms.js";
import { setValue, TRUE } from "../../../logic/values.js";
import { isEqual } from "../sums.js";
import type { Encoding } from "./encoding.js";
import { type Given, regionsAt } from "./given.js";

export function limitNodes({ segments, ranges }: Given, most: number, encoding: Encoding): void {
  for (const { pattern, has, nodeAt } of segments) {
    const nodes = Array.from({ length: most }, () => encoding.newLocation("node"));
    let next = pattern.start;

    for (const node of nodes) {
      encoding.facts.push(isEqual(node, next));
      next = ite(has(node), nodeAt(node).next, node);
    }
    encoding.always((node) => implies(has(node), isAmong(node, nodes)));
  }

  for (const { has } of ranges) {
    const nodes = Array.from({ length: most }, () => encoding.newLocation("node"));
    encoding.always((node) => implies(has(node), isAmong(node, nodes)));
  }
}

function isAmong(location: Term, others: readonly Term[]): Term {
  return or(others.map((other) => isEqual(location, other)));
}

/** Adds what a model must tell, and gives the way to read it. Precondition: all is instantiated. */
export function modelReader(
  given: Given,
  constants: ReadonlySet<Variable>,
  encoding: Encoding,
): (model: Model) => Model {
  const terms = [...encoding.terms];
  const regions = given.footprints.flatMap((footprint) => [
    ...footprint.regions,
    ...footprint.families.flatMap((family) => terms.flatMap((node) => regionsAt(family, node))),
  ]);

  for (const membership of encoding.memberships) {
    const [location] = membership.operands;
    if (!encoding.terms.has(location))
      encoding.facts.push(implies(membership, isAmong(location, terms)));
  }

  const ask = (term: Term): ((model: Model) => Term) => {
    const name = newVariable("value", term.sort);
    encoding.facts.push(equal(name, term));
    return (model) => valueOfConstant(model, name);
  };
  const all = [...regions, ...given.probed];
  const stretches = all.map(({ when = TRUE, start, end }) => [when, start, end ?? start].map(ask));
  const addresses = new Set([...encoding.addressesRead, ...all.map(({ start }) => start)]);
  const contents = [...addresses].map((address) => [address, encoding.read(address)].map(ask));
  const sets = [...encoding.sets]
    .filter(([set]) => constants.has(set))
    .map(([set, has]) => [set, terms.map((one) => [has(one), one].map(ask))] as const);

  return (model) => {
    const valuesOf = (rows: readonly ((model: Model) => Term)[][]): Term[][] =>
      rows.map((row) => row.map((value) => value(model)));
    const holding = (rows: readonly ((model: Model) => Term)[][]): Term[][] =>
      valuesOf(rows).flatMap(([when, ...rest]) => (when === TRUE ? [rest] : []));

    const values = new Map([...model.constants].filter(([constant]) => constants.has(constant)));
    for (const [set, rows] of sets) values.set(set, setValue(set.sort, holding(rows).flat()));

    const functions = new Map([...model.functions].filter(([one]) => !encoding.symbols.has(one)));
    const known = new Map(valuesOf(contents).map(([address, content]) => [address, content]));
    return {
      ...model,
      constants: values,
      functions,
      ...heapOf(holding(stretches), known, encoding),
    };
  };
}

/** A stretch whose ends are equal is one cell. What is not known to hold anything becomes runs. */
function heapOf(
  stretches: readonly Term[][],
  contents: ReadonlyMap<Term, Term>,
  { layer }: Encoding,
): { heap: Cell[]; runs: Run[] } {
  const blocks = stretches
    .filter(([start, end]) => start !== end)
    .map((ends) => ends.map((end) => addressOfValue(end)!));
  const isInBlock = (at: bigint | undefined): boolean =>
    at !== undefined && blocks.some(([start, end]) => start <= at && at < end);

  const heap = [...contents]
    .map(([location, content]) => ({ location, content }))
    .filter(({ location }) => {
      return isInBlock(addressOfValue(location)) || stretches.some(([start]) => start === location);
    });

  const listed = heap.flatMap(({ location }) => addressOfValue(location) ?? []);
  const cuts = [...new Set([...blocks.flat(), ...listed.flatMap((at) => [at, at + 1n])])];
  cuts.sort((one, other) => Number(one - other));

  const content = defaultValue(layer.cell);
  const runs = cuts.flatMap((start, position) => {
    if (!isInBlock(start) || listed.includes(start)) return [];
    return [{ sort: layer.location, start, end: cuts[position + 1], content }];
  });
  return { heap, runs };
}
