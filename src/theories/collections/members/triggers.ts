/** The instances that are made before there is a model: by patterns, and at the named elements. */
import { tuplesOf } from "../../../logic/containers.js";
import { isConstruction, isOperation, type Term, type Variable } from "../../../logic/terms.js";
import { freeVariables, subterms } from "../../../logic/traversal.js";
import { isLookup } from "../vocabulary.js";
import type { Grounding, Universal } from "./grounding.js";

const MOST_INSTANCES = 200;

type Match = ReadonlyMap<Term, Term>;

/** The terms to put for the variables. What these miss is left to the counterexamples. */
export function triggeredTuples(universal: Universal, grounding: Grounding): (readonly Term[])[] {
  const { variables } = universal;
  const given = givenPatterns(universal);
  const terms = subterms([universal.body]);

  const lookedUp = new Set(terms.filter(isLookup).map(({ operands }) => operands[0]));
  if (given.length === 0 && variables.every((variable) => lookedUp.has(variable))) {
    const choices = variables.map(({ sort }) => [...grounding.elementsOf(sort)]);
    return tuplesOf(choices, variables.length === 1 ? Infinity : MOST_INSTANCES) ?? [];
  }

  const patterns = given.length > 0 ? given : inferredPatterns(variables, terms);
  return patterns
    .flatMap((pattern) => matchesOf(pattern, variables, grounding))
    .filter((match) => match.size === variables.length)
    .map((match) => variables.map((variable) => match.get(variable) as Term))
    .slice(0, MOST_INSTANCES);
}

function givenPatterns({ source }: Universal): Term[][] {
  const terms = source.operands.slice(1);
  return source.hints.patternSizes.map((size) => terms.splice(0, size));
}

/** The smallest calls, lookups and array reads that have all the variables. */
function inferredPatterns(variables: readonly Variable[], terms: readonly Term[]): Term[][] {
  const covering = terms.filter((term) => {
    if (term.kind !== "call" && !isLookup(term) && !isOperation(term, "select")) return false;

    const free = freeVariables([term]);
    return variables.every((variable) => free.has(variable));
  });

  const isSmallest = (term: Term): boolean => {
    return !subterms(term.operands).some(
      (part) => covering.includes(part) && !isConstruction(part),
    );
  };
  return covering.filter(isSmallest).map((term) => [term]);
}

function matchesOf(
  pattern: readonly Term[],
  variables: readonly Term[],
  grounding: Grounding,
): Match[] {
  let matches: Match[] = [new Map()];

  for (const part of pattern) {
    const candidates = [...grounding.terms].filter((term) => hasSameHead(part, term));
    matches = matches.slice(0, MOST_INSTANCES).flatMap((match) => {
      return candidates.flatMap((term) => extend(match, part, term, variables) ?? []);
    });
  }
  return matches;
}

/** Closed parts of a pattern match anything of their sort, since the two may turn out equal. */
function extend(
  match: Match,
  pattern: Term,
  subject: Term,
  variables: readonly Term[],
): Match | undefined {
  const extended = new Map(match);
  const pairs = [[pattern, subject]];

  for (const [part, term] of pairs) {
    if (part.sort !== term.sort) return undefined;

    if (variables.includes(part)) {
      if (!extended.has(part)) extended.set(part, term);
    } else if (hasSameHead(part, term)) {
      part.operands.forEach((operand, index) => pairs.push([operand, term.operands[index]]));
    } else if (subterms([part]).some((inner) => variables.includes(inner))) {
      return undefined;
    }
  }
  return extended;
}

function hasSameHead(first: Term, second: Term): boolean {
  if (first.operands.length !== second.operands.length) return false;
  if (first.kind === "call") return second.kind === "call" && first.symbol === second.symbol;
  return first.kind === "operation" && isOperation(second, first.operator);
}
