/**
 * Which indices are labels, and which constants are existential, depends on all the assertions of a
 * check. So the dialect is translated a query at a time.
 */
import { and, equal, exists, forall, not } from "../../../logic/builders.js";
import { reachableBodies, reachableDefinitions } from "../../../logic/call-graph.js";
import { Feature, hasFeature } from "../../../logic/features.js";
import { BOOL, elementSort, INT, type Sort } from "../../../logic/sorts.js";
import { freshCopies, pairUp, substitute } from "../../../logic/substitution.js";
import {
  type AbstractPredicate,
  type DeclaredFunction,
  definitionOf,
} from "../../../logic/symbols.js";
import {
  isNil,
  isOperation,
  newVariable,
  operation,
  type Term,
  type Variable,
} from "../../../logic/terms.js";
import { freeVariables, subterms } from "../../../logic/traversal.js";
import type { Environment } from "../../environment.js";
import { INTEGER_BAG, isSpenLogic } from "../bags.js";
import type { DialectState } from "./state.js";
import { misplaced } from "./translatable.js";
import { Translation } from "./translation.js";
import { ANY_LOCATION, SET_LOC } from "./vocabulary.js";

/** That of each script's last query. */
const lastTranslations = new WeakMap<DialectState, Translation>();

type Declared = Variable | DeclaredFunction | AbstractPredicate;

/** One formula of the core language for each assertion. */
export function translateAssertions(
  assertions: readonly Term[],
  environment: Environment,
): readonly Term[] {
  const { dialect } = environment;
  if (dialect === undefined) return assertions;

  const closed = bindExistentials(assertions, environment);
  const translation = translationFor(closed, dialect, environment);
  lastTranslations.set(dialect, translation);
  return closed.map((assertion) => translation.translate(assertion)[0]);
}

/** A term whose value is asked for, read as in the last query. */
export function translateTerm(term: Term, environment: Environment): Term {
  const { dialect } = environment;
  if (dialect === undefined) return term;

  const last = lastTranslations.get(dialect);
  const own = translationFor([term], dialect, environment);
  const labels = [...own.labels].filter((index) => last?.labels.has(index) ?? true);
  const parts = new Translation(own.locationSorts, new Set(labels), dialect).translate(term);

  if (parts.length !== 1 || term.sort === ANY_LOCATION) throw misplaced(term.sort);
  return parts[0];
}

/** What a model shows of a declared symbol: nothing of a label, and a set for each part of an index. */
export function translateSymbol(symbol: Declared, { dialect }: Environment): Declared[] {
  if (symbol.kind !== "variable" || symbol.sort !== SET_LOC) return [symbol];

  const translation = dialect && lastTranslations.get(dialect);
  if (translation === undefined || translation.labels.has(symbol)) return [];
  return translation.partsOfVariable(symbol);
}

/** No name stands for a part of an index, so a printed formula binds each, and says what its members are. */
export function withWholeSets(formula: Term, { dialect }: Environment): Term {
  if (dialect === undefined) return formula;

  const parts = [...freeVariables([formula])].filter((one) => dialect.wholeSets.has(one));
  if (parts.length === 0) return formula;

  const bound = freshCopies(parts);
  const meanings = parts.map((part, at) => {
    const member = newVariable("e", elementSort(part.sort));
    const isInWhole = operation("inloc", [member, dialect.wholeSets.get(part)!], BOOL);
    return forall([member], equal(operation("set.member", [member, bound[at]], BOOL), isInWhole));
  });
  return exists(bound, and([...meanings, substitute(formula, pairUp(parts, bound))]));
}

function bindExistentials(assertions: readonly Term[], environment: Environment): Term[] {
  const sorts = isSpenLogic(environment) ? [SET_LOC, INT, INTEGER_BAG] : [SET_LOC];
  const mentioned = assertions.map((assertion) => freeVariables([assertion]));

  const seen = freeVariables(reachableBodies(assertions));
  const shared = new Set<Variable>();
  for (const variable of mentioned.flatMap((variables) => [...variables])) {
    (seen.has(variable) ? shared : seen).add(variable);
  }

  return assertions.map((assertion, position) => {
    if (!isOperation(assertion, "not") || !hasFeature(assertion, Feature.spatial)) return assertion;

    const own = [...mentioned[position]].filter((variable) => {
      return sorts.includes(variable.sort) && !shared.has(variable) && !isNil(variable);
    });
    if (own.length === 0) return assertion;

    const bound = freshCopies(own);
    return not(exists(bound, substitute(assertion.operands[0], pairUp(own, bound))));
  });
}

function translationFor(
  roots: readonly Term[],
  dialect: DialectState,
  { layers }: Environment,
): Translation {
  const definitions = [...reachableDefinitions(roots)].map(definitionOf);
  const terms = subterms([...roots, ...definitions.map(({ body }) => body)]);
  const sorts = new Set([
    ...layers.map(({ location }) => location),
    ...terms.flatMap(sortsOfMembers),
  ]);

  const labels = labelsAmong(terms);
  for (const { parameters } of definitions) {
    for (const parameter of parameters) labels.delete(parameter);
  }

  const definitionTerms = definitions.flatMap(({ parameters, body }) => [...parameters, body]);
  const dependOnQuery = subterms(definitionTerms).some(({ sort }) => sort === SET_LOC);
  const shared = dependOnQuery ? undefined : dialect.predicates;
  return new Translation([...sorts], labels, dialect, shared);
}

function sortsOfMembers(term: Term): Sort[] {
  if (isOperation(term, "sloc") || isOperation(term, "inloc")) return [term.operands[0].sort];
  return isOperation(term, "seloc") ? [term.operands[1].sort] : [];
}

/** The variables of sort `SetLoc` that occur only as the first operand of `index`. */
function labelsAmong(terms: readonly Term[]): Set<Term> {
  const labels = new Set(terms.filter(({ kind, sort }) => kind === "variable" && sort === SET_LOC));

  for (const term of terms) {
    if (!isOperation(term, "index")) for (const operand of term.operands) labels.delete(operand);
  }
  return labels;
}
