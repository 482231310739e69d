/** Declarations with sort parameters. Each use of one picks an instance by the sorts around it. */
import { entryOf } from "../logic/containers.js";
import { InputError } from "../logic/diagnostics.js";
import { Feature, hasFeature } from "../logic/features.js";
import type { SortArguments } from "../logic/polymorphism.js";
import { isSortParameter, sortParametersOf } from "../logic/sort-parameters.js";
import { BOOL, type Sort } from "../logic/sorts.js";
import { isSpatial, operation, type Term } from "../logic/terms.js";
import { subterms, variablesBoundIn } from "../logic/traversal.js";
import { showName } from "../syntax/suggestions.js";
import { requireArity, type Rule, type Use, widens } from "./operator-use.js";

/** `signature` is the domain and then the range. `ruleAt` is called once for each instance. */
export function polymorphic(
  signature: readonly Sort[],
  ruleAt: (sorts: SortArguments) => Rule,
): Rule {
  const parameters = sortParametersOf(signature);
  if (parameters.length === 0) return ruleAt(new Map());

  const instances = new Map<string, { sorts: Sort[]; rule: Rule }>();
  return (use, environment) => {
    const sorts = sortArguments(use, signature, parameters);
    const create = (): { sorts: Sort[]; rule: Rule } => {
      return {
        sorts,
        rule: ruleAt(new Map(parameters.map((parameter, index) => [parameter, sorts[index]]))),
      };
    };
    return entryOf(instances, sorts.map(({ id }) => id).join(), create).rule(use, environment);
  };
}

/** What the parameters of a signature are in a use: told by `as`, or inferred from the operands. */
export function sortArguments(
  use: Use,
  signature: readonly Sort[],
  parameters: readonly Sort[],
): Sort[] {
  requireArity(use, signature.length - 1);

  const inferred = new Map<Sort, Sort>();
  const actual = [...use.operands.map(({ sort }) => sort), use.qualifier];
  actual.forEach((sort, position) => sort && infer(signature[position], sort, inferred));

  const sorts = parameters.map((parameter) => inferred.get(parameter));
  if (sorts.every((sort) => sort !== undefined)) return sorts;

  const name = showName(use.name);
  throw new InputError("sort-mismatch", `the sort of ${name} is not clear: write (as ${name} ...)`);
}

/** Conflicts are left for the check of the operands to report. */
function infer(pattern: Sort, actual: Sort, inferred: Map<Sort, Sort>): void {
  if (pattern.symbol.kind === "parameter" || isSortParameter(pattern)) {
    if (widens(inferred.get(pattern) ?? actual, actual)) inferred.set(pattern, actual);
  } else if (pattern.symbol === actual.symbol) {
    pattern.operands.forEach((operand, index) => infer(operand, actual.operands[index], inferred));
  }
}

/** Otherwise one instance of the definition would have many bodies. */
export function requireParametersInSignature(
  body: Term,
  signature: readonly Sort[],
  what: string,
): void {
  if (!hasFeature(body, Feature.polymorphic)) return;

  const terms = subterms([body]);
  const known = sortParametersOf(signature);
  const used = sortParametersOf([...terms, ...variablesBoundIn(terms)].map(({ sort }) => sort));
  const stray = used.find((parameter) => !known.includes(parameter));
  if (stray === undefined) return;
  throw new InputError(
    "bad-definition",
    `${what} has the sort parameter ${showName(stray.symbol.name)}, which its signature lacks`,
  );
}

/** An assertion with sort parameters holds at all their values. `par` keeps procedures from looking at one only. */
export function generalised(formula: Term): Term {
  if (!hasFeature(formula, Feature.polymorphic)) return formula;
  if (!isSpatial(formula)) return operation("par", [formula], BOOL);
  throw new InputError("unsupported", "an assertion about the heap cannot have a sort parameter");
}

export function requireMonomorphic(features: number, what: string): void {
  if ((features & Feature.polymorphic) === 0) return;
  throw new InputError("unsupported", `${what} cannot have a sort parameter`);
}
