/** The inductions that the calls of a claim suggest, and their cases. */
import { and, atMost, equal, lessThan, not, or } from "../../logic/builders.js";
import { tuplesOf } from "../../logic/containers.js";
import { isBuiltBy, selectAll } from "../../logic/datatypes.js";
import { INT } from "../../logic/sorts.js";
import { pairUp, substitute, substituter } from "../../logic/substitution.js";
import { constructorsOf, definitionOf } from "../../logic/symbols.js";
import { measuresOf } from "../../logic/termination.js";
import { call, type Term, type Variable } from "../../logic/terms.js";
import { freeVariables } from "../../logic/traversal.js";
import type { FunctionCall } from "../../logic/uninterpreted.js";
import { FALSE, ZERO } from "../../logic/values.js";
import type { Rule } from "./expansion.js";
import { callsIn, inspectedOperands, wholeOf } from "./recursion.js";

type Statement = Rule["statement"];

export interface InductionCase {
  /** They are to be refuted. */
  readonly formulas: readonly Term[];
  readonly hypothesis: Rule;
  /** Where the hypothesis is used in any event: at each field, with the other variables as they are. */
  readonly instances: readonly (readonly Term[])[];
}

const MOST_CASES = 64;
const MOST_MEASURES = 4;

/** Single variables, those that most calls recurse on first, and then tuples of them. */
export function measuresFor({ variables, claim }: Statement): Term[][] {
  const isOwn = (term: Term): boolean => variables.includes(term as Variable);
  const calls = callsIn([claim]);
  const inspected = calls.map((term) => inspectedOperands(term).map(wholeOf).filter(isOwn));
  const data = inspected.map((operands) =>
    [...new Set(operands)].filter(({ sort }) => sort !== INT),
  );

  const votes = (variable: Term): number => data.filter((own) => own.includes(variable)).length;
  const singles = [...new Set(data.flat())].sort((one, other) => votes(other) - votes(one));
  const counters = calls
    .flatMap(countersOf)
    .filter((term) => [...freeVariables([term])].some(isOwn));
  const tuples = data.filter(({ length }) => length > 1).slice(0, 1);

  const fallback = singles.length > 1 && tuples.length === 0 ? [singles.slice(0, 2)] : [];
  const simple = [...singles, ...new Set(counters)].map((term) => [term]);
  return [...tuples, ...simple.slice(0, MOST_MEASURES), ...fallback];
}

/** The integer measures of a call that counts. */
function countersOf(term: FunctionCall): Term[] {
  const counted = inspectedOperands(term).filter(({ sort }) => sort === INT);
  if (counted.length === 0) return [];

  const atCall = substituter(pairUp(definitionOf(term.symbol).parameters, term.operands));
  const bounded = measuresOf(term.symbol).filter(
    ({ sort, kind }) => sort === INT && kind !== "variable",
  );
  return bounded.length > 0 ? bounded.map(atCall) : counted;
}

/** A variable x of a datatype is C(s₁(x), …, sₙ(x)) for some constructor C with those selectors. */
export function casesOf(
  statement: Statement,
  measure: readonly Term[],
): InductionCase[] | undefined {
  const { variables, claim } = statement;
  const split = measure.filter(({ sort }) => sort !== INT) as Variable[];

  return tuplesOf(
    split.map(({ sort }) => constructorsOf(sort)),
    MOST_CASES,
  )?.map((constructors) => {
    const shapes = split.map((variable, at) =>
      call(constructors[at], selectAll(constructors[at], variable)),
    );
    const shaped = pairUp(split, shapes);
    const facts = split.flatMap((variable, at) => [
      isBuiltBy(constructors[at], variable),
      equal(variable, shapes[at]),
    ]);

    const condition = (terms: readonly Term[]): Term => {
      const lower = measure.map(substituter(pairUp(variables, terms)));
      return lower.reduceRight((later, term, at) => {
        const isSame = term === measure[at] || term === shaped.get(measure[at] as Variable);
        return or([isSmaller(term, measure[at]), isSame ? later : FALSE]);
      }, FALSE);
    };

    const instances = split.flatMap((variable, at) => {
      const fields = shapes[at].operands.filter(({ sort }) => sort === variable.sort);
      return fields.map((field) =>
        variables.map((other) => (other === variable ? field : (shaped.get(other) ?? other))),
      );
    });
    const hypothesis = { statement, triggers: callsIn([claim]), condition };
    return { formulas: [...facts, not(substitute(claim, shaped))], hypothesis, instances };
  });
}

function isSmaller(term: Term, whole: Term): Term {
  if (term.sort === INT) return and([lessThan(term, whole), atMost(ZERO, whole)]);
  if (term === whole || wholeOf(term) !== whole) return FALSE;

  const conditions: Term[] = [];
  for (
    let part = term;
    part.kind === "call" && part.symbol.kind === "selector";
    part = part.operands[0]
  ) {
    conditions.push(isBuiltBy(part.symbol.owner, part.operands[0]));
  }
  return and(conditions);
}
