/** From the diagram of a clause to formulas that choose its local bits, given those of its head. */
import { and, ite, not, or } from "../../logic/builders.js";
import { entryOf } from "../../logic/containers.js";
import type { Term } from "../../logic/terms.js";
import { FALSE, TRUE } from "../../logic/values.js";
import { ALWAYS, type Bdd, type BddTable, NEVER } from "./bdd.js";
import type { Fixpoint } from "./fixpoint.js";
import type { EncodedClause } from "./solution.js";

/** The instances of a clause whose recursive premises hold, and have lower ranks than its head. */
export function descendingBody(fixpoint: Fixpoint, encoded: EncodedClause): Bdd {
  const { encoding } = fixpoint;
  const { table } = encoding;
  const { head, conjuncts, recursivePremises } = encoded;

  return recursivePremises.reduce((body, premise) => {
    const lower = fixpoint.rankOf(premise.relation).map((bit) => encoding.premise(premise, bit));
    let tied = table.all([body, encoding.premise(premise, fixpoint.tuplesOf(premise.relation))]);
    if (tied === NEVER) return NEVER;

    let descending = NEVER;
    for (const [position, upper] of fixpoint.rankOf(head).entries()) {
      const [set, clear] = [table.ite(tied, upper, NEVER), table.ite(upper, NEVER, tied)];
      descending = table.any([descending, table.ite(lower[position], NEVER, set)]);
      tied = table.ite(lower[position], set, clear);
    }
    return descending;
  }, table.all(conjuncts));
}

/** For each other level, a function of the given ones. They satisfy the body wherever any values do. */
export function skolemFunctions(
  table: BddTable,
  body: Bdd,
  given: ReadonlySet<number>,
): Map<number, Bdd> {
  const levels = [...table.support(body)].filter((level) => !given.has(level));
  const cube = table.cube(levels);
  const functions = new Map<number, Bdd>();
  let rest = body;

  for (const level of levels.sort((one, other) => one - other)) {
    const bit = table.variable(level);
    const choice = table.product(rest, bit, cube);
    functions.set(level, choice);
    rest = table.product(rest, table.iff(bit, choice), bit);
  }
  return functions;
}

/** Writes diagrams as formulas, with one subformula for each node. */
export function formulaReader(table: BddTable, bitAt: (level: number) => Term): (bdd: Bdd) => Term {
  const formulas = new Map<Bdd, Term>([
    [NEVER, FALSE],
    [ALWAYS, TRUE],
  ]);

  const formulaOf = (bdd: Bdd): Term => {
    return entryOf(formulas, bdd, () => {
      table.budget.tick();
      const level = table.top(bdd);
      const bit = bitAt(level);
      const [low, high] = [false, true].map((value) => formulaOf(table.branch(bdd, level, value)));
      return choice(bit, high, low);
    });
  };
  return formulaOf;
}

/** `ite` over formulas, with no constant as a branch. */
export function choice(test: Term, high: Term, low: Term): Term {
  if (high === low) return high;
  if (low.kind === "literal") return low === TRUE ? or([not(test), high]) : and([test, high]);
  if (high.kind === "literal") return high === TRUE ? or([test, low]) : and([not(test), low]);
  return ite(test, high, low);
}
