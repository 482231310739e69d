/** The attributes of `(! term …)`, other than the patterns, whose terms the term elaborator reads. */
import { BOOL } from "../logic/sorts.js";
import type { Term } from "../logic/terms.js";
import {
  AnnotatedTermContext,
  SmtLibParser,
  type TermAttributeContext,
  type TermContext,
} from "../syntax/generated/SmtLibParser.js";
import { compoundOf } from "../syntax/parser.js";
import { at, errorAt } from "../syntax/source-errors.js";
import { showName } from "../syntax/suggestions.js";
import { firstWord, nameOf } from "../syntax/tokens.js";
import { hasAbstractValue } from "./abstract-values.js";
import type { Environment } from "./environment.js";
import type { LocalScope } from "./local-scope.js";
import { constant } from "./theories/core.js";

/** The attributes of a term, from all the `!`s directly around it, outermost first. */
export function attributesOf(node: TermContext): TermAttributeContext[] {
  const groups: TermAttributeContext[][] = [];

  for (let inner = compoundOf(node); inner instanceof AnnotatedTermContext;) {
    groups.push(inner._attributes);
    inner = compoundOf(inner._body!);
  }
  return groups.flat();
}

function isNaming(attribute: TermAttributeContext): boolean {
  return firstWord(attribute) === ":named";
}

/** The `:named` attribute of a whole term. */
export function givenName(node: TermContext): string | undefined {
  const naming = attributesOf(node).find(isNaming);
  return naming && nameOf(naming._value!);
}

/** Defines each `:named` name as the term. */
export function defineNames(
  node: AnnotatedTermContext,
  term: Term,
  scope: LocalScope,
  environment: Environment,
): void {
  for (const attribute of node._attributes.filter(isNaming)) {
    const symbol = attribute._value?._name;
    if (symbol === undefined) throw errorAt(attribute, "syntax", ":named needs a symbol");

    const bound = scope.boundVariableIn(term);
    if (bound !== undefined) {
      const cause = `a named term must be closed, and this one mentions ${showName(bound.name)}`;
      throw errorAt(attribute, "bad-definition", cause);
    }

    if (scope.hasAbstractValues && hasAbstractValue(term)) {
      throw errorAt(attribute, "bad-definition", "a named term cannot mention a value of a model");
    }

    const name = nameOf(symbol);
    at(symbol, () => environment.addConstant(name, constant(term)));
    if (term.sort === BOOL) environment.addTo(environment.namedFormulas, { name, term });
  }
}

/** The attributes of a quantifier that a backend is told. Others could mention names, and go. */
export function printHints(attributes: readonly TermAttributeContext[]): string[] {
  return attributes.flatMap((attribute) => {
    const [keyword, value] = [firstWord(attribute), attribute._value];
    if (keyword === ":weight" && value?.start?.type === SmtLibParser.NUMERAL) {
      return [`:weight ${firstWord(value)}`];
    }
    if ((keyword !== ":qid" && keyword !== ":skolemid") || value?._name === undefined) return [];

    return [`${keyword} |${nameOf(value._name).replace(/[^ -[\]-~]/g, "_")}|`];
  });
}
