/** The ways to meet one wanted atom: by a given atom, by a lemma, or by any rule. */
import { isUnknownShape, leafUnder } from "../heap/atoms.js";
import { isPointsTo } from "../logic/heap.js";
import { pairUp } from "../logic/substitution.js";
import { type Term, type Variable } from "../logic/terms.js";
import { fieldsOf, haveOneHead, operandsOf, isCell } from "./atoms.js";
import { isLocationEquation, isLocationName } from "./locations.js";
import { type RuleUse, type State, type Wanted } from "./matches.js";
import { equation, rewrite } from "./normal-form.js";
import { type Rule } from "./rules.js";
import { isOutside, type Part } from "./separation.js";
import { type Unifier } from "./unifier.js";
import { startsOf } from "./predicates.js";
import { fractionOf, isScaled, share, unscaled } from "../logic/shares.js";
import { isInBounds, isSameFraction, WHOLE } from "../logic/fractions.js";
import { TRUE } from "../logic/values.js";

/** The given atoms, by number. */
export type Parts = ReadonlyMap<number, Part>;

export function atomAt(parts: Parts, number: number): Term {
  return (parts.get(number) as Part).atom;
}

/** A whole atom is its share 1. */
function offered(wanted: Term, given: Term): Term {
  return isScaled(wanted) && !isScaled(given) ? share(WHOLE, given) : given;
}

/** Some unused atom is this one, but for unknowns. */
export function isAtHand(atom: Term, { unused, unifier }: State, parts: Parts): boolean {
  return unused.some((number) =>
    agree(atom, offered(atom, atomAt(parts, number)), unifier, () => true),
  );
}

export function* useGiven(
  state: State,
  wanted: Wanted,
  numbers: readonly number[],
  parts: Parts,
): Generator<State> {
  const atom = state.unifier.resolve(wanted.atom);
  const { addresses } = state.unifier.scope;
  const isName = (field: Term): boolean => isLocationName(field, addresses);

  for (let index = 0; index < numbers.length; index++) {
    const number = numbers[index];
    const given = offered(atom, atomAt(parts, number));
    if (isScaled(atom) && haveOtherFractions(atom, given, state.unifier)) continue;

    const isCandidate =
      state.unifier.abduces && !isUnknownShape(atom)
        ? startAlike(atom, given, state.unifier)
        : agree(atom, given, state.unifier, isName);
    if (!isCandidate) continue;

    const unifier = state.unifier.copy();
    const theirs = operandsOf(given);
    if (!operandsOf(atom).every((term, at) => unifier.equate(term, theirs[at]))) continue;
    if (state.postponed !== undefined && !unifier.require(state.postponed())) continue;

    yield {
      wanted: state.wanted.filter((other) => other !== wanted),
      unused: state.unused.filter((other) => other !== number),
      unifier,
      postponed: undefined,
      history: { entry: [wanted, number], earlier: state.history },
    };
  }
}

/** A known fraction is made by a step, and is no condition of a match. */
function haveOtherFractions(wanted: Term, given: Term, unifier: Unifier): boolean {
  const [ours, theirs] = [wanted, given].map(fractionOf);
  return unifier.isGround(ours) && isSameFraction(ours, theirs) !== TRUE;
}

export function* useLemma(
  state: State,
  wanted: Wanted,
  rule: Rule,
  parts: Parts,
): Generator<State> {
  if (rule.atoms.length === 0)
    return yield* [useRule(state, wanted, rule) ?? []].flat().map((next) => next.state);

  const numbers = state.unused.filter((number) =>
    haveOneHead(unscaled(rule.atoms[0]), unscaled(atomAt(parts, number))),
  );
  const next = numbers.length > 0 ? useRule(state, wanted, rule) : undefined;
  if (next === undefined) return;

  const values = pairUp(rule.variables, next.use.terms);

  for (const after of useGiven(next.state, next.use.premises[0], numbers, parts)) {
    const part = parts.get(after.history?.entry[1] as number) as Part;
    const apart = rule.avoided.map(({ location }) =>
      isOutside(part, rewrite(location, values), parts.values()),
    );
    if (after.unifier.require(apart)) yield after;
  }
}

export function useRule(
  state: State,
  wanted: Wanted,
  rule: Rule,
): { state: State; use: RuleUse } | undefined {
  const unifier = state.unifier.copy();
  const head = unifier.resolve(wanted.atom);
  const { operands } = unscaled(head);
  const fraction = isScaled(head) ? fractionOf(head) : undefined;
  if (fraction !== undefined && !unifier.require([isInBounds(fraction)])) return undefined;

  const values = new Map<Variable, Term>();
  const terms = rule.variables.map((variable) => {
    const position = rule.head.operands.indexOf(variable);
    const term = position >= 0 ? operands[position] : unifier.newUnknown(variable);
    values.set(variable, term);
    return term;
  });

  const replace = (term: Term): Term => rewrite(term, values);
  if (!rule.head.operands.every((term, at) => unifier.equate(replace(term), operands[at])))
    return undefined;

  // Equations between locations fail most often, and cost the least.
  const fits = (formula: Term): boolean =>
    !isLocationEquation(formula, unifier.scope.addresses) ||
    unifier.equate(replace(formula.operands[0]), replace(formula.operands[1]));
  if (!rule.pure.every(fits)) return undefined;

  const conditions = (): Term[] =>
    rule.pure
      .filter((formula) => !isLocationEquation(formula, unifier.scope.addresses))
      .map(replace)
      .concat(state.postponed?.() ?? []);
  const hasCell = rule.atoms.some(isCell);
  if (!hasCell && !unifier.require(conditions())) return undefined;

  const idleSteps = hasCell || typeof rule.source !== "number" ? 0 : wanted.idleSteps + 1;
  const premises = rule.atoms.map((atom) => ({
    atom: fraction ? leafUnder(fraction, replace(atom)) : replace(atom),
    idleSteps,
    isOutermost: false,
  }));
  const use = { rule, terms, premises, share: fraction };

  const others = premises.concat(state.wanted.filter((other) => other !== wanted));
  const history = { entry: [wanted, use] as const, earlier: state.history };
  const postponed = hasCell ? conditions : undefined;
  return {
    state: { wanted: others, unused: state.unused, unifier, postponed, history },
    use,
  };
}

/** Leaves a wanted atom to be abduced, unless a given cell is in its way. */
export function* leaveMissing(state: State, wanted: Wanted, parts: Parts): Generator<State> {
  const { unifier } = state;
  const atom = unifier.resolve(wanted.atom);
  if (isCell(atom) && !wanted.isOutermost) return;

  const [start] = startsOf(atom, unifier.scope);
  const isInTheWay = ({ atom: given }: Part): boolean =>
    isPointsTo(given) && given.operands[0] === start;
  if (!isScaled(atom) && [...parts.values()].some(isInTheWay)) return;

  const history = { entry: [wanted, "missing"] as const, earlier: state.history };
  yield { ...state, wanted: state.wanted.filter((other) => other !== wanted), history };
}

/** Roots are never assumed to be equal, so abduction makes up no aliasing of atoms. */
function startAlike(wanted: Term, given: Term, unifier: Unifier): boolean {
  if (!haveOneHead(wanted, given)) return false;

  const [ours, theirs] = [wanted, given].map((atom) => startsOf(atom, unifier.scope)[0]);
  if (ours === theirs || !unifier.isGround(ours)) return true;

  const areNames = [ours, theirs].every((one) => isLocationName(one, unifier.scope.addresses));
  return !areNames && unifier.facts.plainlyImply(equation(ours, theirs));
}

/** The atoms have one head, and no two known fields that count are different. */
export function agree(
  wanted: Term,
  given: Term,
  unifier: Unifier,
  counts: (field: Term) => boolean,
): boolean {
  if (!haveOneHead(wanted, given)) return false;

  const ours = fieldsOf(wanted);
  const theirs = fieldsOf(given);
  if (ours.length !== theirs.length) return true;

  for (let at = 0; at < ours.length; at++) {
    const areComparable = ours[at] !== theirs[at] && counts(ours[at]) && counts(theirs[at]);
    if (areComparable && unifier.isGround(ours[at]) && unifier.isGround(theirs[at])) return false;
  }
  return true;
}
