/**
 * A `define-fun` of sort `Space` is a predicate. It may call later ones, so its body is read only
 * when an assertion first needs it, and again if that assertion has been popped.
 */
import { and, EMP, exists, not, or } from "../../../logic/builders.js";
import { InputError } from "../../../logic/diagnostics.js";
import { BOOL } from "../../../logic/sorts.js";
import {
  type Definition,
  definitionOf,
  isRecursiveFunction,
  newRecursiveFunction,
  type RecursiveFunction,
} from "../../../logic/symbols.js";
import { isOperation, isSpatial, type Term, withOperands } from "../../../logic/terms.js";
import { foldTerm, subterms } from "../../../logic/traversal.js";
import { FALSE } from "../../../logic/values.js";
import type { DefineFunContext } from "../../../syntax/generated/SmtLibParser.js";
import { errorAt, withPosition } from "../../../syntax/source-errors.js";
import { showName } from "../../../syntax/suggestions.js";
import { nameOf } from "../../../syntax/tokens.js";
import { addFunctionSymbol } from "../../declarations.js";
import type { Environment } from "../../environment.js";
import { checkPositiveRecursion } from "../../polarity.js";
import { isSpace } from "../../sorts.js";
import { elaborateAs, newVariables } from "../../terms.js";
import type { DialectState } from "./state.js";
import { checkTranslatable } from "./translatable.js";

export function defineSpace(node: DefineFunContext, environment: Environment): void {
  const { unread } = environment.enterDialect();
  const { source } = environment;
  const head = node._head!;
  const name = nameOf(head);

  const spatial = head._parameters.find(({ _declared }) => isSpace(_declared!, environment));
  if (spatial) throw errorAt(spatial, "unsupported", "a predicate cannot take a Space");

  const parameters = newVariables(head._parameters, environment);
  const domain = parameters.map((parameter) => parameter.sort);
  const symbol = newRecursiveFunction("predicate", name, domain, BOOL);
  symbol.definition = { parameters, body: FALSE };
  addFunctionSymbol(head._name!, symbol, environment);

  environment.trail.record(() => unread.delete(symbol));
  unread.set(symbol, () => {
    try {
      const body = elaborateAs(node._body!, BOOL, "the body", environment, parameters);
      return { parameters, body: closeCases(body) };
    } catch (error) {
      if (!(error instanceof InputError) || source === undefined) throw error;

      const { position, code, message } = withPosition(error, source);
      const place = `line ${position?.line} column ${position?.column}`;
      throw new InputError(code, `in the definition of ${showName(name)}, at ${place}: ${message}`);
    }
  });
}

/** Reads the definitions that a term needs, and checks that all of it can be translated. */
export function readNeededDefinitions(root: Term, environment: Environment): void {
  const { dialect } = environment;
  if (dialect === undefined) return;

  const reached = new Map<RecursiveFunction, Definition>();
  const bodies = [root];

  for (const body of bodies) {
    checkTranslatable(body);

    for (const term of subterms([body])) {
      if (term.kind !== "call" || !isRecursiveFunction(term.symbol)) continue;
      if (reached.has(term.symbol)) continue;

      readDefinition(term.symbol, dialect, environment);
      reached.set(term.symbol, definitionOf(term.symbol));
      bodies.push(definitionOf(term.symbol).body);
    }
  }

  for (const symbol of reached.keys()) {
    if (symbol.kind === "predicate") checkPositiveRecursion(symbol, reached);
  }
}

function readDefinition(
  symbol: RecursiveFunction,
  dialect: DialectState,
  { trail }: Environment,
): void {
  const read = dialect.unread.get(symbol);
  if (read === undefined) return;

  const placeholder = symbol.definition;
  symbol.definition = read();
  dialect.unread.delete(symbol);

  trail.record(() => {
    symbol.definition = placeholder;
    dialect.unread.set(symbol, read);
    dialect.predicates = new WeakMap();
  });
}

/** Makes each case with no spatial part mean the empty heap. */
function closeCases(body: Term): Term {
  return foldTerm(body, closeConnective, new Map(), (term) => {
    if (!isSpatial(term)) return term.sort === BOOL ? and([term, EMP]) : term;
    return hasCases(term) ? undefined : term;
  });
}

function hasCases(term: Term): boolean {
  if (term.kind === "binder") return term.binder === "exists";
  return ["and", "or", "ite", "=>"].some((operator) => isOperation(term, operator));
}

function closeConnective(term: Term, closed: Term[]): Term {
  const [first] = term.operands;

  if (term.kind === "binder") return exists(term.variables, closed[0]);
  if (isOperation(term, "or")) return withOperands(term, closed);
  if (isOperation(term, "and")) return closeConjunction(term, closed);
  if (isSpatial(first)) return term;

  const otherwise = isOperation(term, "ite") ? closed[2] : EMP;
  return or([and([first, closed[1]]), and([not(first), otherwise])]);
}

/** A case of a conjunction lacks a spatial part only if it takes such a case from every conjunct. */
function closeConjunction(conjunction: Term, closed: Term[]): Term {
  const { operands } = conjunction;
  if (operands.some((operand, position) => operand === closed[position])) return conjunction;

  if (operands.filter(isSpatial).length > 1) {
    const cause = "two conjuncts have cases both with and without a spatial part; write emp";
    throw new InputError("unsupported", cause);
  }
  return and(
    operands.map((operand, position) => (isSpatial(operand) ? closed[position] : operand)),
  );
}
