/**
 * Finds an interpolant by counterexamples. A cheap formula that separates the known models of the two
 * sides is proposed. A model of the left side outside it, or of the right side inside it, joins them.
 */
import { not } from "../../../logic/builders.js";
import { TRUE } from "../../../logic/values.js";
import { GiveUp } from "../../../logic/verdict.js";
import type { Term } from "../../../logic/terms.js";
import type { Workspace } from "../../workspace.js";
import { Valuation } from "../valuation.js";
import { guessModels } from "./guesses.js";
import { MOST_SAMPLES, type Separator, separator } from "./separator.js";
import type { Sides } from "./sides.js";
import { Table, valueIn, type Values } from "./table.js";
import { SUGGESTED, Vocabulary } from "./vocabulary.js";

/** Milliseconds of work for one query. An atom that takes longer would burden later queries too. */
const QUERY_TIME = 600;
const MOST_UNDECIDED = 4;

/** The next vocabulary is opened once a proposal has more atoms than this for each that is open. */
const ATOMS_PER_VOCABULARY = 3;

export async function learnInterpolant(
  sides: Sides,
  vocabularies: readonly Iterator<Vocabulary>[],
  workspace: Workspace,
): Promise<Term | undefined> {
  const table = new Table(sides.shared);
  const own = new Vocabulary();
  for (const atom of sides.sharedAtoms) own.addAtom(atom, SUGGESTED);
  table.extend(own);

  let opened = 0;
  const enrich = (): boolean => {
    const next = vocabularies.map((each) => each.next()).filter(({ done }) => !done);
    for (const { value } of next) table.extend(value as Vocabulary);
    opened++;
    return next.length > 0;
  };
  enrich();

  const guesses = [sides.left, sides.right].map((side) =>
    guessModels(side, sides, workspace.budget),
  );
  const undecided = new Set<Term>();
  const proposed = new Set<Term>();
  let isInside = true;

  while (table.size < MOST_SAMPLES && undecided.size <= MOST_UNDECIDED) {
    workspace.budget.check();

    const columns = table.columns.filter(
      (one) => undecided.size === 0 || !undecided.has(one.atom()),
    );
    const proposal = separator(columns, table.inside, table.outside);
    const isLong = (proposal?.columns.length ?? Infinity) > opened * ATOMS_PER_VOCABULARY;
    if (isLong && enrich()) continue;
    if (proposal === undefined || proposed.has(proposal.formula)) return undefined;
    proposed.add(proposal.formula);

    if (addGuesses(proposal, guesses, table)) continue;

    // The sides take turns to go first, so that the samples of both grow.
    let outcome = await addCounterexample(proposal, isInside, sides, table, workspace);
    if (outcome === "none") {
      isInside = !isInside;
      outcome = await addCounterexample(proposal, isInside, sides, table, workspace);
    }
    if (outcome === "none") return proposal.formula;

    if (outcome === undefined) {
      const dearest = proposal.columns.toSorted((one, other) => other.cost - one.cost).at(0);
      if (dearest === undefined) return undefined;
      undecided.add(dearest.atom());
    }
    isInside = !isInside;
  }
  return undefined;
}

/** Adds a guessed model of each side that the proposal gets wrong, and tells whether there is one. */
function addGuesses({ formula }: Separator, guesses: readonly Values[][], table: Table): boolean {
  const before = table.size;

  for (const [side, models] of guesses.entries()) {
    const isInside = side === 0;
    const wrong = models.find((values) => (valueIn(formula, values) === TRUE) !== isInside);
    if (wrong !== undefined && table.size < MOST_SAMPLES) table.add(wrong, isInside);
  }
  return table.size > before;
}

/** Adds a model of one side that the proposal gets wrong. `undefined` if it cannot tell. */
async function addCounterexample(
  { formula }: Separator,
  isInside: boolean,
  { left, right }: Sides,
  table: Table,
  workspace: Workspace,
): Promise<"added" | "none" | undefined> {
  const query = isInside ? [left.formula, not(formula)] : [right.formula, formula];

  return workspace.budget.turn(QUERY_TIME, async (budget) => {
    try {
      const valuation = await Valuation.of(query, { ...workspace, budget });
      if (valuation === undefined) return "none";

      const values = await valuation.values(table.leaves);
      table.add(new Map(table.leaves.map((leaf, at) => [leaf, values[at]])), isInside);
      return "added";
    } catch (error) {
      if (error instanceof GiveUp) return undefined;
      throw error;
    }
  });
}
