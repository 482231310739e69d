/** The ways to find an interpolant, in the order in which they are tried. */
import type { Portion } from "../../logic/budget.js";
import { and, forall, not, or } from "../../logic/builders.js";
import { isExistential, isOperation, isSpatial, type Term } from "../../logic/terms.js";
import type { Workspace } from "../workspace.js";
import { interpolateContainers, isAboutContainers } from "./containers/interpolant.js";
import { constraintOf, literalOf } from "./constraints.js";
import { coverByCubes } from "./cubes.js";
import { type Interpolate, interpolateHeaps } from "./heaps/interpolant.js";
import { mirrored, type Pair } from "./pair.js";
import { quantifyLocals } from "./quantified.js";

/** Gives a candidate, which the caller checks. It may throw `GiveUp` or `BudgetExhausted`. */
type Find = (pair: Pair, workspace: Workspace) => Promise<Term | undefined>;

export interface Method {
  readonly name: string;
  readonly applies: (pair: Pair) => boolean;
  /** It may hand simpler problems to `interpolate`. */
  readonly find: (pair: Pair, workspace: Workspace, interpolate: Interpolate) => ReturnType<Find>;
  /** Of the budget that is left, for the search and the check together. */
  readonly portion: Portion;
  /** It only serves to find a further interpolant. */
  readonly isVariant?: boolean;
}

const isHeapFree = ({ left, right }: Pair): boolean => !isSpatial(left) && !isSpatial(right);

/** Works on the right side, and negates the result. */
function fromTheRight(find: Find): Find {
  return async (pair, workspace) => {
    const found = await find(mirrored(pair), workspace);
    return found && negated(found);
  };
}

const general: Find = (pair, workspace) => coverByCubes(pair, workspace);
/** A disjunction of cubes becomes a conjunction of clauses, and ¬∃ becomes ∀¬. */
function negated(formula: Term): Term {
  if (isSpatial(formula)) return not(formula);
  if (isOperation(formula, "or")) return and(formula.operands.map(negated));
  if (isOperation(formula, "and")) return or(formula.operands.map(negated));
  if (isExistential(formula)) return forall(formula.variables, not(formula.operands[0]));

  const constraint = constraintOf(not(formula));
  return constraint === undefined ? not(formula) : literalOf(constraint);
}

const strongest: Find = (pair, workspace) => coverByCubes(pair, workspace, "strongest");

/** Those that give no quantifier come first. */
export const METHODS: readonly Method[] = [
  {
    name: "containers",
    applies: isAboutContainers,
    find: interpolateContainers,
    portion: { share: 0.4 },
  },
  {
    name: "heaps",
    applies: (pair) => !isHeapFree(pair),
    find: interpolateHeaps,
    portion: { share: 0.6 },
  },
  { name: "cubes", applies: isHeapFree, find: general, portion: { share: 0.3 } },
  {
    name: "clauses",
    applies: isHeapFree,
    find: fromTheRight(coverByCubes),
    portion: { share: 0.3 },
  },
  {
    name: "strongest",
    applies: isHeapFree,
    find: strongest,
    portion: { share: 0.2 },
    isVariant: true,
  },
  {
    name: "weakest",
    applies: isHeapFree,
    find: fromTheRight(strongest),
    portion: { share: 0.2 },
    isVariant: true,
  },
  { name: "exists", applies: () => true, find: quantifyLocals, portion: { share: 0.4 } },
  {
    name: "forall",
    applies: () => true,
    find: fromTheRight(quantifyLocals),
    portion: { share: 0.6 },
  },
];
