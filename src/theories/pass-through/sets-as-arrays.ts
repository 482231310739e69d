/**
 * Refutes a query about sets in z3, whose sets are arrays of Booleans. An operator that z3 lacks is
 * left uninterpreted. A model with finite sets is one with arrays too, so `unsat` carries over. An
 * array may be infinite, so `sat` does not.
 */
import { Vocabulary } from "../../evidence/collections/vocabulary.js";
import { Feature, hasFeature, holdsCollections } from "../../logic/features.js";
import { foreignName } from "../../logic/foreign.js";
import type { Operator } from "../../logic/operators.js";
import { BOOL, builtinSort, elementSort, isSetSort, type Sort } from "../../logic/sorts.js";
import { hasCollections, isOperation, operation, type Term } from "../../logic/terms.js";
import { foldTerm, subterms } from "../../logic/traversal.js";
import { FALSE, TRUE } from "../../logic/values.js";
import { incomplete, outsideFragment } from "../../logic/verdict.js";
import type { Plugin } from "../plugin.js";
import { passThroughPlugin } from "./plugin.js";
import { lawsOfSizes } from "./set-sizes.js";

type Meaning = (operands: readonly Term[], sort: Sort) => Term;

const empty = (sort: Sort): Term => operation("const", [FALSE], sort);

function inZ3(name: string): Meaning {
  return (operands, sort) => operation(foreignName("z3", name), operands, sort);
}

const MEANINGS = new Map<Operator, Meaning>([
  ["set.empty", (_, sort) => empty(sort)],
  ["set.singleton", ([element], sort) => operation("store", [empty(sort), element, TRUE], sort)],
  ["set.member", ([element, set]) => operation("select", [set, element], BOOL)],
  ["set.union", inZ3("union")],
  ["set.inter", inZ3("intersection")],
  ["set.minus", inZ3("setminus")],
  ["set.subset", inZ3("subset")],
]);

const POINTWISE: readonly Operator[] = ["=", "distinct", "ite", ...MEANINGS.keys()];

const MAY_BE_INFINITE = incomplete("z3 would let a quantifier range over infinite sets");
const UNREFUTED = incomplete("z3 does not refute it, with sets as arrays");
const LACKING = outsideFragment("z3 lacks an operator of the query");

export const setsAsArraysPlugin: Plugin = {
  async solve(query, context) {
    const terms = subterms(query.assertions, hasCollections);
    if (terms.some(mayTellInfiniteSets)) return MAY_BE_INFINITE;

    const assertions = withArrays([...query.assertions, ...lawsOfSizes(terms)]);
    const verdict = await passThroughPlugin.solve({ ...query, assertions }, context);
    if (verdict.answer !== "sat") return verdict;

    const isLacking = terms.some((term) => term.kind === "operation" && !isPointwise(term));
    return isLacking ? LACKING : UNREFUTED;
  },
};

class ArrayVocabulary extends Vocabulary {
  override sortOf(sort: Sort): Sort {
    if (!isSetSort(sort)) return super.sortOf(sort);
    return builtinSort("Array", [this.sortOf(elementSort(sort)), BOOL]);
  }

  override translate(term: Term, operands: readonly Term[]): Term {
    const meaning = term.kind === "operation" ? MEANINGS.get(term.operator) : undefined;
    return meaning?.(operands, this.sortOf(term.sort)) ?? super.translate(term, operands);
  }
}

function withArrays(formulas: readonly Term[]): Term[] {
  const vocabulary = new ArrayVocabulary();
  const translate = vocabulary.translate.bind(vocabulary);
  const keep = (term: Term): Term | undefined => (hasCollections(term) ? undefined : term);

  const memo = new Map<Term, Term>();
  return formulas.map((formula) => foldTerm(formula, translate, memo, keep));
}

/**
 * Whether the term binds a set, and may change its value if that can be infinite. A pointwise body with
 * no quantifier cannot: it keeps its value when the bound sets are cut down to the members of the free
 * ones, the elements that it names, and one element for each two sets that differ.
 */
function mayTellInfiniteSets(term: Term): boolean {
  if (term.kind !== "binder") return false;

  const bound = term.variables.filter((variable) => hasFeature(variable, Feature.set));
  if (bound.length === 0) return false;

  const [body] = term.operands;
  if (term.binder === "lambda" || hasFeature(body, Feature.quantifier)) return true;
  return !bound.every(isFlatSet) || !subterms([body], hasCollections).every(isPointwise);
}

/** If it has a collection among its operands, that is a flat set and z3 has the operator. */
function isPointwise(term: Term): boolean {
  const collections = term.operands.filter(({ sort }) => holdsCollections(sort));
  if (collections.length === 0) return true;
  return collections.every(isFlatSet) && POINTWISE.some((name) => isOperation(term, name));
}

function isFlatSet({ sort }: Term): boolean {
  return isSetSort(sort) && !holdsCollections(elementSort(sort));
}
