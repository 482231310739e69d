/** Hands a use that our tables do not take to the backends, which tell its sort if they know it. */
import { InputError } from "../logic/diagnostics.js";
import { FUNCTION_INDEX } from "../logic/foreign.js";
import { areIdentical } from "../logic/intern-table.js";
import { printSymbol, readSExpressions } from "../logic/s-expression.js";
import { isSpatial, type Term } from "../logic/terms.js";
import type { Environment } from "./environment.js";
import { functionAsLambda } from "./function-values.js";
import type { Rule, Use } from "./operator-use.js";

/** For a name that we lack. `refuse` reports it if the backends lack it too. */
export function foreignRule(refuse: () => never): Rule {
  return (use, environment) => foreignTerm(use, environment, true) ?? refuse();
}

/** For a name that a backend may also take at other sorts, as z3 takes `seq.len` of a string. */
export function orForeign(rule: Rule): Rule {
  return (use, environment) => {
    try {
      return rule(use, environment);
    } catch (error) {
      const isMisfit =
        error instanceof InputError && ["arity", "sort-mismatch", "no-heap"].includes(error.code);
      const term = isMisfit ? foreignTerm(use, environment, false) : undefined;
      if (term === undefined) throw error;
      return term;
    }
  };
}

function foreignTerm(use: Use, environment: Environment, mayConvert: boolean): Term | undefined {
  const { name, qualifier } = use;
  if (!isPlainName(name) || use.operands.some(isSpatial)) return undefined;

  const indices: string[] = [];
  const functions: Term[] = [];

  for (const index of use.indices) {
    if (environment.functions.has(index)) {
      const named = namedFunction(index, use, environment);
      if (named === undefined) return undefined;

      indices.push(FUNCTION_INDEX);
      functions.push(named);
    } else if (/^(?:\d+|#x[\da-fA-F]+)$/.test(index) || isPlainName(index) || isSignature(index)) {
      indices.push(index);
    } else {
      return undefined;
    }
  }

  const operands = [...functions, ...use.operands];
  return environment.languages?.term({ name, indices, qualifier, operands, mayConvert });
}

/** `(+ (Int Int) Int)`, with balanced parentheses around plain names and numerals. */
function isSignature(index: string): boolean {
  const words = index.split(/[() ]+/).filter((word) => word !== "");
  if (!index.startsWith("(") || !words.every((word) => /^(\d+|_)$/.test(word) || isPlainName(word)))
    return false;
  return readSExpressions(index)?.length === 1;
}

/** A backend's own names need no quotes. Those that we give it end in a number or a `!`. */
export function isPlainName(name: string): boolean {
  return printSymbol(name) === name && !/_\d+$|!$/.test(name);
}

/** A macro has no name in the backend, so it cannot be an index. */
function namedFunction(name: string, use: Use, environment: Environment): Term | undefined {
  const lambda = functionAsLambda(
    name,
    environment,
    use.operands.map(({ sort }) => sort),
  );
  const body = lambda?.operands[0];
  return body?.kind === "call" && areIdentical(body.operands, lambda!.variables)
    ? lambda
    : undefined;
}
