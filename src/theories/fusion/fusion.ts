/**
 * Fusion turns each `(wsep (pto x a) (pto x b) …)` into one cell of a new layer of records. Whole
 * heaps correspond one to one to fused heaps, so the query keeps its meaning if it never looks at
 * any other heap:
 *
 * - Some assertion holds on whole heaps only, and `sep` cuts a whole heap into whole parts.
 * - There is no wand, which could add part of a record.
 * - No spatial formula is inside a record, as its location or content.
 * - Any `wsep` that is not a record cuts between records. That is so if all its operands but one
 *   hold on whole heaps only, and no layer belongs to two kinds of record.
 */
import type { Budget } from "../../logic/budget.js";
import { pointsTo } from "../../logic/builders.js";
import { reachableBodies } from "../../logic/call-graph.js";
import { hasOverlaidLayers, type Layer, type Model } from "../../logic/model.js";
import { redefineReachable } from "../../logic/redefinition.js";
import {
  definitionOf,
  isRecursiveFunction,
  newRecursiveFunction,
  type RecursiveFunction,
} from "../../logic/symbols.js";
import { call, isOperation, isSpatial, type Term, withOperands } from "../../logic/terms.js";
import { foldTerm, subterms } from "../../logic/traversal.js";
import { outsideFragment, type Unknown } from "../../logic/verdict.js";
import type { Query } from "../plugin.js";
import { isRecord, recordSortOf } from "./records.js";
import { wholenessTest } from "./wholeness.js";

export interface Fusion {
  /** Satisfiable exactly if the original is. Predicates keep their names. */
  readonly query: Query;
  /** From a model of the fused query to one of the original. */
  split(model: Model): Model;
}

const NOTHING_TO_FUSE = outsideFragment("no layers are allocated together");

const fusedFunctions = new WeakMap<RecursiveFunction, RecursiveFunction>();

const origins = new WeakMap<Query, Query>();

/** The query that this one is the fusion of, if `fuseLayers` has made it. */
export function originOfFusion(fused: Query): Query | undefined {
  return origins.get(fused);
}

export function fuseLayers(original: Query, budget: Budget): Fusion | Unknown {
  const { assertions, layers } = original;
  if (!hasOverlaidLayers(layers)) return NOTHING_TO_FUSE;

  const roots = [...assertions, ...reachableBodies(assertions)];
  const terms = subterms(roots, (term) => isSpatial(term) && !isRecord(term));
  const groups = layerGroups(terms, layers);
  if (groups.every((group) => group.length === 1)) return NOTHING_TO_FUSE;

  const obstacle = obstacleTo(assertions, terms, groups, budget);
  if (obstacle !== undefined) return outsideFragment(`layers cannot be fused: ${obstacle}`);

  const records = groups.filter((group) => group.length > 1).map(recordSortOf);
  const recordsBySort = new Map(records.map((record) => [record.sort, record]));

  const query = { assertions: fuseFormulas(assertions, layers), layers: groups.map(fusedLayer) };
  origins.set(query, original);

  return {
    query,
    split(model) {
      const heap = model.heap.flatMap((cell) => {
        return recordsBySort.get(cell.content.sort)?.split(cell) ?? [cell];
      });
      return { ...model, heap };
    },
  };
}

function fusedLayer(group: readonly Layer[]): Layer {
  if (group.length === 1) return group[0];
  return { ...group[0], cell: recordSortOf(group).sort };
}

/** The layers of some cells at one location, in the order of their declaration. */
function layersOf(cells: readonly Term[], layers: readonly Layer[]): Layer[] {
  return layers.filter(({ location, cell }) => {
    return cells.some(({ operands }) => operands[0].sort === location && operands[1].sort === cell);
  });
}

/** The sets of layers that the records and the lone cells have, each once. */
function layerGroups(terms: readonly Term[], layers: readonly Layer[]): Layer[][] {
  const groups = new Map<string, Layer[]>();

  for (const term of terms) {
    if (!isRecord(term) && !isOperation(term, "pto")) continue;

    const group = layersOf(isRecord(term) ? term.operands : [term], layers);
    groups.set(group.map((layer) => layers.indexOf(layer)).join(), group);
  }
  return [...groups.keys()].sort().map((key) => groups.get(key)!);
}

function obstacleTo(
  assertions: readonly Term[],
  terms: readonly Term[],
  groups: readonly Layer[][],
  budget: Budget,
): string | undefined {
  if (terms.some((term) => isOperation(term, "wand"))) return "a wand may add part of a record";

  const recordCells = terms.filter(isRecord).flatMap(({ operands }) => operands);
  if (recordCells.some(({ operands }) => operands.some(isSpatial))) {
    return "a spatial formula occurs inside a record";
  }

  const isWhole = wholenessTest(assertions, budget);
  if (!assertions.some(isWhole)) return "the heap may hold part of a record";

  const overlays = terms.filter((term) => isOperation(term, "wsep") && !isRecord(term));
  const areDisjoint = new Set(groups.flat()).size === groups.flat().length;
  const mayCut = ({ operands }: Term): boolean => {
    return !areDisjoint || operands.filter((operand) => !isWhole(operand)).length > 1;
  };
  return overlays.some(mayCut) ? "a wsep may cut a record in two" : undefined;
}

function fuseFormulas(formulas: readonly Term[], layers: readonly Layer[]): Term[] {
  redefineReachable(formulas, {
    counterparts: fusedFunctions,
    declare: ({ kind, name, domain, range }) => newRecursiveFunction(kind, name, domain, range),
    define(symbol) {
      const { parameters, body } = definitionOf(symbol);
      return { parameters, body: fuseFormula(body, layers) };
    },
  });
  return formulas.map((formula) => fuseFormula(formula, layers));
}

function fuseFormula(formula: Term, layers: readonly Layer[]): Term {
  return foldTerm<Term>(formula, (term, operands) => {
    if (term.kind === "call" && isRecursiveFunction(term.symbol)) {
      return call(fusedFunctions.get(term.symbol)!, operands);
    }
    if (!isRecord(term)) return withOperands(term, operands);

    const contents = operands.map((cell) => cell.operands[1]);
    const record = recordSortOf(layersOf(operands, layers));
    return pointsTo(operands[0].operands[0], record.join(contents));
  });
}
