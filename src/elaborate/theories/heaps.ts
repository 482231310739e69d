/** Separation logic, in the spellings of SL-COMP and of cvc5. */
import { isLinearSort } from "../../logic/blocks.js";
import { EMP } from "../../logic/builders.js";
import { InputError } from "../../logic/diagnostics.js";
import { hasShares } from "../../logic/shares.js";
import { BOOL, elementSort, REAL, type Sort } from "../../logic/sorts.js";
import { isSpatial, nil, type Term } from "../../logic/terms.js";
import { noteAbsorbingOperand } from "../absorbing-operands.js";
import { refuseBorrow } from "../borrows.js";
import type { Environment } from "../environment.js";
import {
  each,
  operandsAs,
  requireArity,
  type Rule,
  type Rules,
  showSort,
  sortInFamily,
  type Use,
  widens,
} from "../operator-use.js";
import { build, connective, fixed } from "../signatures.js";
import { constant } from "./core.js";

export function requireHeap(name: string, { layers }: Environment): void {
  if (layers.length > 0) return;
  throw new InputError("no-heap", `${name} needs a heap: use declare-heap first`);
}

export function requirePureGuard(guard: Term): void {
  if (!isSpatial(guard)) return;
  throw new InputError(
    "sort-mismatch",
    "the guard of sep.each must be pure, but it reads the heap",
  );
}

function needingHeap(rule: Rule): Rule {
  return (use, environment) => {
    requireHeap(use.name, environment);
    return rule(use, environment);
  };
}

function requireListedLocation(sort: Sort, use: Use, { layers }: Environment): void {
  if (layers.some(({ location }) => location === sort)) return;

  const cause = `${use.name} needs a location sort, and declare-heap did not list ${showSort(sort)}`;
  throw new InputError("sort-mismatch", cause);
}

function pointsTo(use: Use, { layers }: Environment): Term {
  requireArity(use, 2);
  const [source, value] = use.operands;

  const candidates = layers.filter(({ location }) => location === source.sort);
  const layer =
    candidates.find(({ cell }) => cell === value.sort) ??
    candidates.find(({ cell }) => widens(value.sort, cell));
  if (layer !== undefined) return build(use, operandsAs(use, [layer.location, layer.cell]), BOOL);

  const pair = `(${showSort(source.sort)} ${showSort(value.sort)})`;
  throw new InputError(
    "sort-mismatch",
    `pto needs the layer ${pair}, which declare-heap did not list`,
  );
}

function block(use: Use, environment: Environment): Term {
  requireArity(use, 2);
  const { sort } = use.operands[0];

  if (!isLinearSort(sort)) {
    const cause = `blk needs integers or bit-vectors as locations, not ${showSort(sort)}`;
    throw new InputError("sort-mismatch", cause);
  }
  requireListedLocation(sort, use, environment);

  if (environment.layers.filter(({ location }) => location === sort).length > 1) {
    const cause = `blk needs a location sort with one layer, and ${showSort(sort)} has several`;
    throw new InputError("sort-mismatch", cause);
  }
  return build(use, operandsAs(use, [sort, sort]), BOOL);
}

/** The sort may be left out if the heap has only one location sort. */
function nilOfSort(use: Use, environment: Environment): Term {
  requireArity(use, 0);
  const sort = use.qualifier ?? environment.layers[0].location;

  if (use.qualifier === undefined && environment.layers.some(({ location }) => location !== sort)) {
    throw new InputError("sort-mismatch", `${use.name} needs its sort: write (as ${use.name} ...)`);
  }
  requireListedLocation(sort, use, environment);

  environment.noteSpelling("nil", use.name);
  return nil(sort);
}

function emptyHeap(use: Use, environment: Environment): Term {
  const unindexed = use.name === "emp" ? "bare" : "cvc5";
  environment.noteSpelling("emp", use.indices.length > 0 ? "indexed" : unindexed);
  return constant(EMP)(use, environment);
}

function separation(use: Use, environment: Environment): Term {
  const formula = connective(EMP)(use, environment);
  if (use.operands.length > 1) noteAbsorbingOperand(use, environment);
  return formula;
}

function index(use: Use, environment: Environment): Term {
  const locations = sortInFamily(use, 0, "Set");
  requireListedLocation(elementSort(locations), use, environment);
  return build(use, operandsAs(use, [locations, BOOL]), BOOL);
}

function share(use: Use, { layers }: Environment): Term {
  if (!hasShares(layers)) {
    const cause = "share needs (set-option :heap-shares true) before declare-heap";
    throw new InputError("bad-state", cause);
  }

  const operands = operandsAs(use, [REAL, BOOL]);
  if (isSpatial(operands[0])) {
    const cause = "the fraction of share must be pure, but it reads the heap";
    throw new InputError("sort-mismatch", cause);
  }
  return build(use, operands, BOOL);
}

export const HEAP_RULES: Rules = {
  ...each("emp sep.emp", needingHeap(emptyHeap)),
  ...each("nil sep.nil", needingHeap(nilOfSort)),
  ...each("sep wsep", needingHeap(separation)),
  pto: needingHeap(pointsTo),
  blk: needingHeap(block),
  wand: needingHeap(fixed([BOOL, BOOL], BOOL)),
  index: needingHeap(index),
  borrow: refuseBorrow,
  share: needingHeap(share),
};

export const INDEXED_HEAP_RULES: Rules = { emp: HEAP_RULES.emp };
