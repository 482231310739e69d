/** The ways to find an interpolant, in the order in which they are tried. */
import type { Portion } from "../../logic/budget.js";
import { and, forall, not, or } from "../../logic/builders.js";
import { Feature, hasFeature } from "../../logic/features.js";
import { isExistential, isOperation, isSpatial, type Term } from "../../logic/terms.js";
import type { Workspace } from "../workspace.js";
import { interpolateContainers, isAboutContainers } from "./containers/interpolant.js";
import { constraintOf, literalOf } from "./constraints.js";
import { coverByCubes } from "./cubes.js";
import { interpolateHeaps } from "./heaps/interpolant.js";
import { type Interpolate, isShared, mirrored, type Pair } from "./pair.js";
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

/** Two searches, one from each side. The left goes first, unless it alone has a quantifier. */
function fromBothSides(find: Find): readonly [Find, Find] {
  const choose =
    (isFirst: boolean): Find =>
    (pair, workspace) => {
      const [left, right] = [pair.left, pair.right].map((side) =>
        hasFeature(side, Feature.quantifier),
      );
      return ((left && !right) === isFirst ? fromTheRight(find) : find)(pair, workspace);
    };
  return [choose(true), choose(false)];
}

/** A disjunction of cubes becomes a conjunction of clauses, and ¬∃ becomes ∀¬. */
function negated(formula: Term): Term {
  if (isSpatial(formula)) return not(formula);
  if (isOperation(formula, "or")) return and(formula.operands.map(negated));
  if (isOperation(formula, "and")) return or(formula.operands.map(negated));
  if (isExistential(formula)) return forall(formula.variables, not(formula.operands[0]));

  const constraint = constraintOf(not(formula));
  return constraint === undefined ? not(formula) : literalOf(constraint);
}

const [cubes, otherCubes] = fromBothSides(coverByCubes);
const [quantifier, otherQuantifier] = fromBothSides(quantifyLocals);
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
  { name: "cubes", applies: isHeapFree, find: cubes, portion: { share: 0.4 } },
  {
    name: "other cubes",
    applies: isHeapFree,
    find: otherCubes,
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
  {
    name: "goal",
    applies: (pair) => isHeapFree(pair) && isShared(pair.right, pair),
    find: ({ right }) => Promise.resolve(negated(right)),
    portion: { share: 0.4 },
  },
  { name: "quantifier", applies: () => true, find: quantifier, portion: { share: 0.4 } },
  {
    name: "other quantifier",
    applies: () => true,
    find: otherQuantifier,
    portion: { share: 0.6 },
  },
];
