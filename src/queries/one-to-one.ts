/**
 * Entailment between heaps whose atoms match one to one, once calls on the left are
 * unfolded and calls on the right are folded. The atoms then cut the heap into the same pieces on
 * both sides. `wsep` asks no more than that, and `sep` asks that each piece of one operand has no
 * location in common with any piece of another. No lemma is used, so a match is not a guess here.
 *
 * It takes what the prover by induction does not: overlaid heaps, and facts about bags or sets whose
 * existentials no atom determines. Frames have both forms.
 */
import { isPredicateCall } from "../logic/heap.js";
import { isPure } from "../heap/conversion.js";
import { splitByPolarity } from "../heap/entailment.js";
import type { Budget } from "../logic/budget.js";
import { and, or } from "../logic/builders.js";
import { reachableBodies } from "../logic/call-graph.js";
import { hasCollections, isOperation, type Term } from "../logic/terms.js";
import { freeVariables, subterms } from "../logic/traversal.js";
import {
  GiveUp,
  incomplete,
  outsideFragment,
  postponed,
  REFUTED,
  startSearch,
  type Verdict,
} from "../logic/verdict.js";
import { isPointsTo as isCell } from "../logic/heap.js";
import { mentions } from "../prover/variables.js";
import type { Plugin } from "../theories/plugin.js";
import { feasibleCases } from "./cases.js";
import { CoverSearch, type Leaf } from "./cover.js";
import { type Layout, layoutToTerm, mapAtoms, separatedPairs } from "./overlaid-heap.js";
import { project } from "./projection.js";
import { readHeaps } from "./reading.js";
import { Separation } from "./separation.js";
import type { Workspace } from "./workspace.js";

const FIRST_TURN_MILLISECONDS = 2000;
const MOST_DEPTH = 4;

const NOT_OURS = outsideFragment("the query is not an entailment that needs its atoms paired");

export const oneToOnePlugin: Plugin = {
  async solve({ assertions, layers }, context) {
    const { solve, budget } = context;
    const { asserted, denied } = splitByPolarity(assertions, budget);
    if (denied.length === 0) return NOT_OURS;

    const check = (formulas: readonly Term[], turn: Budget): Promise<Verdict> => {
      return solve({ assertions: formulas, layers }, turn);
    };
    const run = (turn: Budget): Promise<Verdict> => {
      return prove(and(asserted), or(denied), {
        ...context,
        context: [],
        layers,
        budget: turn,
        check,
      });
    };

    if (termsIn(assertions).some(isOverlay))
      return startSearch(run, FIRST_TURN_MILLISECONDS, budget);

    // The prover by induction accepts this query, and its proofs are checked, so it goes first.
    return needsWitnesses(or(denied), budget) ? postponed(run) : NOT_OURS;
  },
};

/** A short cut for a result that is printed without evidence, so that it need not wait its turn. */
export async function pairsUpWithWitnesses(
  left: Term,
  right: Term,
  workspace: Workspace,
): Promise<boolean> {
  try {
    const verdict = await workspace.budget.turn(FIRST_TURN_MILLISECONDS, (budget) => {
      return needsWitnesses(right, budget)
        ? prove(left, right, { ...workspace, budget })
        : NOT_OURS;
    });
    return verdict?.answer === "unsat";
  } catch (error) {
    if (error instanceof GiveUp) return false;
    throw error;
  }
}

function termsIn(formulas: readonly Term[]): Term[] {
  return subterms([...formulas, ...reachableBodies(formulas)]);
}

function isOverlay(term: Term): boolean {
  return isOperation(term, "wsep") || isOperation(term, "index");
}

/** Such an operand has one value in the atom's own part of the heap, and another among the facts. */
function hasOperandThatReadsHeap(term: Term): boolean {
  if (isOperation(term, "index")) return !isPure(term.operands[0]);
  return (isCell(term) || isPredicateCall(term)) && !term.operands.every(isPure);
}

function needsWitnesses(right: Term, budget: Budget): boolean {
  if (!hasCollections(right)) return false;

  return readHeaps(right, budget).some(({ existentials, pure, layout }) => {
    const inAtoms = freeVariables([layoutToTerm(layout)]);
    const open = existentials.filter((variable) => !inAtoms.has(variable));
    return project(pure, open).some(
      (fact) => hasCollections(fact) && mentions(fact, (one) => open.includes(one)),
    );
  });
}

async function prove(
  left: Term,
  right: Term,
  setting: Omit<Workspace, "lemmas" | "mayGuess">,
): Promise<Verdict> {
  if (termsIn([left, right]).some(hasOperandThatReadsHeap)) {
    return outsideFragment("an operand of an atom depends on the heap");
  }

  const workspace = { ...setting, lemmas: [], mayGuess: false };
  const wanted = readHeaps(right, workspace.budget);
  const cases = await feasibleCases(readHeaps(left, workspace.budget), workspace);

  for (let depth = 1; depth <= MOST_DEPTH; depth++) {
    const search = new CoverSearch(wanted, isProof, workspace);
    if (!(await search.covers(cases, depth).next()).done) return REFUTED;
    if (!search.wasCutOff) break;
  }
  return incomplete("the atoms of the two sides do not match one to one");
}

async function isProof({ heap, facts, wanted, match }: Leaf): Promise<boolean> {
  if (match.isLoose || match.unused.length > 0) return false;

  const fill = (layout: Layout): Layout => {
    return mapAtoms(layout, (atom) =>
      match.pieces.has(atom) ? fill(match.pieces.get(atom)!) : atom,
    );
  };

  const separation = new Separation(heap.layout, facts);
  for (const [one, other] of separatedPairs(fill(wanted.layout))) {
    if (!(await separation.holds(one, other))) return false;
  }
  return true;
}
