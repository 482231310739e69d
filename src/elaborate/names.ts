/** Finds what a name means. The user's declarations come first, then the built-in tables. */
import { InputError } from "../logic/diagnostics.js";
import type { Term } from "../logic/terms.js";
import { describeUnknown, showName } from "../syntax/suggestions.js";
import { INDEXED_OPERATORS, OPERATORS } from "./builtins.js";
import { withoutEscape } from "./escapes.js";
import { foreignRule } from "./foreign.js";
import { functionAsLambda } from "./function-values.js";
import { DIALECT_OPERATORS } from "./theories/dialect/rules.js";
import type { Environment, Overload } from "./environment.js";
import { numberLiteral } from "./lexemes.js";
import type { Rule, Use } from "./operator-use.js";
import { bitVectorNumeral } from "./theories/bit-vectors.js";
import { constant } from "./theories/core.js";
import { applyMap, curried } from "./theories/maps.js";

const TESTER_PREFIX = "is-";
const NEGATIVE_NUMBER = /^-\d+(?:\.\d+)?$/;
const BIT_VECTOR_NUMERAL = /^bv\d+$/;

export function findRule(name: string, environment: Environment): Rule | undefined {
  const declared = usersRule(name, environment) ?? builtinRule(name, environment);
  if (declared !== undefined) return declared;

  if (NEGATIVE_NUMBER.test(name)) return constant(numberLiteral(name, environment));
  if (!name.startsWith(TESTER_PREFIX)) return undefined;
  return overloaded(environment.testers.get(name.slice(TESTER_PREFIX.length)));
}

function builtinRule(written: string, { dialect }: Environment): Rule | undefined {
  const name = withoutEscape(written);
  const rule = (dialect && DIALECT_OPERATORS.get(name)) ?? OPERATORS.get(name);
  if (rule === undefined || name === written) return rule;
  return (use, environment) => rule({ ...use, name }, environment);
}

/** In a script with maps, a function may also take some of its operands, or more if it gives a map. */
function usersRule(name: string, environment: Environment): Rule | undefined {
  const overloads = environment.functions.get(name);
  const rule = overloaded(overloads);
  if (rule === undefined || !environment.usesMaps) return rule;

  return (use) => {
    const { operands } = use;
    const isExact = operands.length === 0 || operands.length === overloads![0].domain.length;
    const lambda = isExact ? undefined : functionAsLambda(name, environment);
    return lambda ? applyMap(curried(lambda), operands, name) : rule(use, environment);
  };
}

export function isIndexedName(name: string): boolean {
  return INDEXED_OPERATORS.has(name) || BIT_VECTOR_NUMERAL.test(name);
}

/** The rule of `(_ name index…)`. */
export function indexedRule(
  name: string,
  indices: readonly string[],
  environment: Environment,
): Rule {
  if (name === "is" && indices.length === 1) return testerRule(indices[0], environment);

  const rule = BIT_VECTOR_NUMERAL.test(name) ? bitVectorNumeral : INDEXED_OPERATORS.get(name);
  if (rule !== undefined) return rule;

  return foreignRule(() => {
    const cause = describeUnknown("indexed operator", name, INDEXED_OPERATORS.keys());
    throw new InputError("unknown-name", cause);
  });
}

function testerRule(constructorName: string, { testers }: Environment): Rule {
  const rule = overloaded(testers.get(constructorName));
  if (rule !== undefined) return rule;
  throw new InputError(
    "unknown-name",
    describeUnknown("constructor", constructorName, testers.keys()),
  );
}

export function rejectUnknownName(
  name: string,
  locals: Iterable<string>,
  environment: Environment,
): never {
  if (INDEXED_OPERATORS.has(name)) {
    throw new InputError("unknown-name", `unknown name ${name}; did you mean (_ ${name} ...)?`);
  }

  const known = [...locals, ...environment.functions.keys(), ...OPERATORS.keys()];
  throw new InputError("unknown-name", describeUnknown("name", name, known));
}

function overloaded(overloads: readonly Overload[] | undefined): Rule | undefined {
  if (overloads === undefined || overloads.length === 1) return overloads?.[0].rule;
  return (use, environment) => applyOverloads(overloads, use, environment);
}

/** The declaration whose domain is exactly the operands' sorts, or else the only one that fits. */
function applyOverloads(overloads: readonly Overload[], use: Use, environment: Environment): Term {
  const { name, operands } = use;
  const candidates = overloads.filter(({ domain }) => domain.length === operands.length);
  const exact = candidates.find(({ domain }) => {
    return domain.every((sort, position) => sort === operands[position].sort);
  });
  if (exact !== undefined) return exact.rule(use, environment);

  const results = candidates.flatMap(({ rule }) => attempt(rule, use, environment));
  if (results.length === 1) return results[0];

  const howMany = results.length === 0 ? "no" : "more than one";
  throw new InputError(
    "sort-mismatch",
    `${howMany} declaration of ${showName(name)} fits its operands`,
  );
}

function attempt(rule: Rule, use: Use, environment: Environment): Term[] {
  try {
    return [rule(use, environment)];
  } catch (error) {
    if (error instanceof InputError && error.code !== "limit" && error.code !== "memout") return [];
    throw error;
  }
}
