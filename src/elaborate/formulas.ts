/** The terms that commands hand to the session. */
import { BOOL } from "../logic/sorts.js";
import type { Term, Variable } from "../logic/terms.js";
import type * as Tree from "../syntax/generated/SmtLibParser.js";
import { at } from "../syntax/source-errors.js";
import type { WrittenTerm } from "./commands.js";
import { generalised, requireMonomorphic } from "./polymorphism.js";
import { readNeededDefinitions } from "./theories/dialect/definitions.js";
import { translateTerm } from "./theories/dialect/query.js";
import type { Environment } from "./environment.js";
import { elaborateAs, elaborateAskedTerm, elaborateBorrowing } from "./terms.js";
import { SourceTerm } from "./written-term.js";

/** A formula that a check will translate, so the definitions that it needs are read by now. */
export function formulaOf(
  node: Tree.TermContext,
  what: string,
  environment: Environment,
  parameters?: readonly Variable[],
): Term {
  return checkable(elaborateAs(node, BOOL, what, environment, parameters), node, what, environment);
}

/** `formulaOf` for the right side of a frame. */
export function borrowingFormulaOf(
  node: Tree.TermContext,
  what: string,
  environment: Environment,
): Term {
  return checkable(elaborateBorrowing(node, what, environment), node, what, environment);
}

function checkable(
  formula: Term,
  node: Tree.TermContext,
  what: string,
  environment: Environment,
): Term {
  at(node, () => requireMonomorphic(formula.features, what));
  at(node, () => readNeededDefinitions(formula, environment));
  return formula;
}

export function writtenFormula(
  node: Tree.TermContext,
  what: string,
  environment: Environment,
): WrittenTerm {
  const formula = elaborateAs(node, BOOL, what, environment);

  return at(node, () => {
    readNeededDefinitions(formula, environment);
    return new SourceTerm(generalised(formula), node);
  });
}

export function askedTerm(node: Tree.TermContext, environment: Environment): WrittenTerm {
  const term = elaborateAskedTerm(node, environment);

  return at(node, () => {
    requireMonomorphic(term.features, "a term of get-value");
    readNeededDefinitions(term, environment);
    return new SourceTerm(translateTerm(term, environment), node);
  });
}
