import { type Bdd, type BddTable, LEVELS, NEVER } from "./bdd.js";

/** Values by level. */
export type Assignment = ReadonlyMap<number, boolean>;

/**
 * Extends an assignment so that all the functions hold, whatever the levels that it still leaves
 * out. It makes no node, so a derivation of any length can be read off a table that is nearly full.
 */
export function findWitness(
  table: BddTable,
  conjuncts: readonly Bdd[],
  fixed: Assignment,
): Assignment | undefined {
  const assignment = new Map(fixed);
  const deadEnds = new Set<string>();

  const skipFixed = (bdd: Bdd): Bdd => {
    for (;;) {
      const value = fixed.get(table.top(bdd));
      if (value === undefined) return bdd;
      bdd = table.branch(bdd, table.top(bdd), value);
    }
  };

  const search = (bdds: readonly Bdd[]): boolean => {
    table.budget.tick();
    if (bdds.includes(NEVER) || (deadEnds.size > 0 && deadEnds.has(bdds.join()))) return false;

    const level = bdds.reduce((least, bdd) => Math.min(least, table.top(bdd)), LEVELS);
    if (level === LEVELS) return true;

    for (const value of [false, true]) {
      if (!search(bdds.map((bdd) => skipFixed(table.branch(bdd, level, value))))) continue;

      assignment.set(level, value);
      return true;
    }
    deadEnds.add(bdds.join());
    return false;
  };

  return search(conjuncts.map(skipFixed)) ? assignment : undefined;
}
