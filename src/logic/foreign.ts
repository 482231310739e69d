/**
 * Operators and sorts that slsmt does not know, and a backend does. The name of each begins with its
 * solver and a bar, which no symbol holds, so no procedure can take it for one of ours.
 */

export type Solver = "z3" | "cvc5";

/** An index that names a function of the user's. The next operand is that function, as a lambda. */
export const FUNCTION_INDEX = "|";

export interface ForeignName {
  readonly solver: Solver;
  readonly name: string;
  /** Whether it is written `(as name sort)`. */
  readonly isQualified: boolean;
}

export function foreignName(solver: Solver, name: string, isQualified = false): string {
  return `${solver}|${name}${isQualified ? "|as" : ""}`;
}

export function readForeignName(text: string): ForeignName | undefined {
  if (!text.includes("|")) return undefined;

  const [solver, name, mark] = text.split("|");
  if (solver !== "z3" && solver !== "cvc5") return undefined;
  return { solver, name, isQualified: mark !== undefined };
}
