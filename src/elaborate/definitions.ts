/** `define-const` and `define-fun`. They define macros, which vanish here. */
import { InputError } from "../logic/diagnostics.js";
import { InternTable, mixText } from "../logic/intern-table.js";
import { isLambda, reduceApplications } from "../logic/lambdas.js";
import { instantiateSorts } from "../logic/polymorphism.js";
import { instantiate } from "../logic/substitution.js";
import type { Definition } from "../logic/symbols.js";
import type { Term } from "../logic/terms.js";
import { subterms } from "../logic/traversal.js";
import { countSteps } from "../syntax/effort.js";
import type { DefineConstContext, DefineFunContext } from "../syntax/generated/SmtLibParser.js";
import { at, errorAt } from "../syntax/source-errors.js";
import { showName } from "../syntax/suggestions.js";
import { nameOf } from "../syntax/tokens.js";
import { polymorphic, requireParametersInSignature } from "./polymorphism.js";
import { defineSpace } from "./theories/dialect/definitions.js";
import type { Environment } from "./environment.js";
import { operandsAs, type Rule } from "./operator-use.js";
import { elaborateSort, isSpace } from "./sorts.js";
import { elaborateAs, newVariables } from "./terms.js";
import { constant } from "./theories/core.js";

/** Each macro can double the one before, so a short script could otherwise fill the memory. */
const MAXIMUM_MACRO_SIZE = 250_000;

/** The most subterms that the calls of macros in one command may copy. */
const MAXIMUM_EXPANSION = 2_000_000;

export function bodyOf(name: string): string {
  return `the body of ${showName(name)}`;
}

export function defineConst(node: DefineConstContext, environment: Environment): void {
  const name = nameOf(node._name!);
  const range = elaborateSort(node._range!, environment);
  const body = elaborateAs(node._body!, range, bodyOf(name), environment);

  at(node._name!, () => environment.addConstant(name, ruleOf(name, { parameters: [], body }, 0)));
}

export function defineFun(node: DefineFunContext, environment: Environment): void {
  const head = node._head!;
  if (isSpace(head._range!, environment)) return defineSpace(node, environment);

  const name = nameOf(head);
  const parameters = newVariables(head._parameters, environment);
  const range = elaborateSort(head._range!, environment);
  const body = elaborateAs(node._body!, range, bodyOf(name), environment, parameters);

  const size = parameters.length === 0 ? 0 : subterms([body]).length;
  if (size > MAXIMUM_MACRO_SIZE) {
    throw errorAt(head, "limit", `${bodyOf(name)} has more than ${MAXIMUM_MACRO_SIZE} subterms`);
  }

  const domain = parameters.map((parameter) => parameter.sort);
  at(head, () =>
    environment.addFunction(name, { domain, rule: ruleOf(name, { parameters, body }, size) }),
  );
}

function ruleOf(name: string, definition: Definition, size: number): Rule {
  const signature = [...definition.parameters, definition.body].map(({ sort }) => sort);
  requireParametersInSignature(definition.body, signature, bodyOf(name));

  return polymorphic(signature, (sorts) => {
    const instance = sorts.size > 0 ? instantiateSorts(definition, sorts) : definition;
    return instance.parameters.length === 0 ? constant(instance.body) : macro(instance, size);
  });
}

/** Equal calls are expanded once, and so give the same term even where a binder is renamed. */
function macro(definition: Definition, size: number): Rule {
  const domain = definition.parameters.map((parameter) => parameter.sort);
  const expansions = new InternTable<Term>();
  const callsOf = new WeakMap<Term, Set<string>>();

  return (use, environment) => {
    const operands = operandsAs(use, domain);
    const key = operands.map((operand) => operand.id).join();
    const hash = mixText(0, key);
    const known = expansions.find(hash, (term) => callsOf.get(term)!.has(key));
    if (known !== undefined) return known;

    environment.expandedSize += size;
    if (environment.expandedSize > MAXIMUM_EXPANSION) {
      const cause = `the macros of this command expand to more than ${MAXIMUM_EXPANSION} subterms`;
      throw new InputError("limit", cause);
    }
    countSteps(size);

    const body = instantiate(definition, operands);
    const expansion = operands.some(isLambda) ? reduceApplications(body) : body;
    callsOf.set(expansion, (callsOf.get(expansion) ?? new Set<string>()).add(key));
    return expansions.add(hash, expansion);
  };
}
