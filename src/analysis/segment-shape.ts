/**
 * Recognises the acyclic list segment by the shape of its rules:
 *
 *     ls(x, y)  ⇔  x = y ∧ emp  ∨  ∃u, d…. x ≠ y ∧ x ↦ C(u, d…) ∗ ls(u, y)
 *
 * Names and orders are free, and the content may be u itself. Anything more or less is refused.
 */
import { isRefusal } from "../heap/conversion.js";
import { eliminateExistentials, readComparison } from "../pure/equalities.js";
import { type PredicateRules, rulesOf } from "../heap/predicates.js";
import type { SymbolicHeap } from "../heap/symbolic-heap.js";
import type { Budget } from "../logic/budget.js";
import type { RecursiveFunction } from "../logic/symbols.js";
import { isConstruction, nil, type Term } from "../logic/terms.js";
import { type Link } from "./links.js";

export interface SegmentShape {
  readonly link: Link;
  /** The positions of x and y among the parameters. */
  readonly source: number;
  readonly target: number;
}

const knownShapes = new WeakMap<RecursiveFunction, SegmentShape | undefined>();

export function segmentShapeOf(
  predicate: RecursiveFunction,
  budget: Budget,
): SegmentShape | undefined {
  if (!knownShapes.has(predicate)) {
    const definition = predicate.domain.length === 2 ? rulesOf(predicate, budget) : undefined;
    const isReadable = definition !== undefined && !isRefusal(definition);
    knownShapes.set(predicate, isReadable ? recognise(definition, budget) : undefined);
  }
  return knownShapes.get(predicate);
}

function recognise(definition: PredicateRules, budget: Budget): SegmentShape | undefined {
  if (definition.rules.length !== 2) return undefined;

  const [base, step] = definition.rules
    .map((rule) => eliminateExistentials(rule, budget))
    .sort((one, other) => one.cells.length - other.cells.length);
  return isBaseRule(base, definition.parameters) ? shapeOfStep(step, definition) : undefined;
}

function isBaseRule(rule: SymbolicHeap, ends: readonly Term[]): boolean {
  const isEmpty = rule.isExact && rule.cells.length === 0 && rule.calls.length === 0;
  return isEmpty && rule.pure.length > 0 && rule.pure.every((part) => compares(part, ends, true));
}

function shapeOfStep(rule: SymbolicHeap, definition: PredicateRules): SegmentShape | undefined {
  if (!rule.isExact || rule.cells.length !== 1 || rule.calls.length !== 1) return undefined;

  const { parameters } = definition;
  const [{ location, content }] = rule.cells;
  const [{ predicate, operands }] = rule.calls;
  const source = parameters.findIndex((parameter) => parameter === location);
  const target = 1 - source;
  if (source < 0 || predicate !== definition.predicate) return undefined;
  if (operands[target] !== parameters[target]) return undefined;

  // That the cell is not at nil goes without saying, so a rule may say it.
  const guards = rule.pure.filter((part) => !compares(part, [location, nil(location.sort)], false));
  const isGuarded = guards.length > 0 && guards.every((part) => compares(part, parameters, false));
  const link = isGuarded ? linkOf(content, operands[source], rule.existentials) : undefined;
  return link && { link, source, target };
}

/** The fields must be different existentials, so that nothing constrains them. */
function linkOf(content: Term, next: Term, existentials: readonly Term[]): Link | undefined {
  const fields = isConstruction(content) ? content.operands : [content];
  const areFree = fields.every((field) => existentials.includes(field));
  if (!areFree || new Set(fields).size < fields.length || !fields.includes(next)) return undefined;

  return isConstruction(content) ? content.symbol.selectors[fields.indexOf(next)] : "content";
}

function compares(formula: Term, [one, other]: readonly Term[], isEqual: boolean): boolean {
  const comparison = readComparison(formula);
  if (comparison?.isEqual !== isEqual) return false;

  const { left, right } = comparison;
  return (left === one && right === other) || (left === other && right === one);
}
