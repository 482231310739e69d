/** What a model says of some constants, as formulas that the session and the backend both read. */
import { entryOf } from "../logic/containers.js";
import { printSExpression, printSymbol } from "../logic/s-expression.js";
import { INT, REAL, type Sort } from "../logic/sorts.js";
import type { DeclaredFunction } from "../logic/symbols.js";
import type { Variable } from "../logic/terms.js";
import { GiveUp, incomplete } from "../logic/verdict.js";
import type { Reply } from "../session/session.js";
import { partsOf } from "./names.js";

const SORTS_WITH_LITERALS = new Set(["Bool", "Int", "Real", "BitVec"]);

/** Up to this many elements, each pair has a formula of its own. */
const FEW_ELEMENTS = 12;

export function isComparable(symbol: Variable | DeclaredFunction): symbol is Variable {
  if (symbol.kind !== "variable") return false;

  const { kind, name } = symbol.sort.symbol;
  return kind === "uninterpreted" || (kind === "builtin" && SORTS_WITH_LITERALS.has(name));
}

/**
 * Formulas that hold in just those models that agree with the current one on the constants. Each says
 * as little as it can, so that the few that the other side refutes exclude many models.
 */
export async function arrangementOf(
  constants: readonly Variable[],
  ask: (command: string) => Promise<Reply>,
): Promise<string[]> {
  if (constants.length === 0) return [];

  const names = constants.map(({ name }) => printSymbol(name));
  const reply = await ask(`(get-value (${names.join(" ")}))`);
  const pairs = typeof reply === "string" ? partsOf(reply) : [];
  if (pairs.length !== names.length || pairs[0] === "error") {
    throw new GiveUp(incomplete("the values of the shared constants could not be read").reason);
  }

  const literals: string[] = [];
  const equalities: string[] = [];
  const namesByValue = new Map<Sort, Map<string, string>>();

  for (const [index, { sort }] of constants.entries()) {
    const [name, value] = [names[index], printSExpression(pairs[index][1])];
    if (sort === INT || sort === REAL)
      literals.push(`(<= ${name} ${value})`, `(>= ${name} ${value})`);
    else if (sort.symbol.kind === "builtin") literals.push(`(= ${name} ${value})`);

    const seen = entryOf(namesByValue, sort, () => new Map<string, string>());
    if (seen.has(value)) equalities.push(`(= ${name} ${seen.get(value)})`);
    else seen.set(value, name);
  }

  const differences = [...namesByValue.values()].flatMap((seen) => apart([...seen.values()]));
  return [...literals, ...differences, ...equalities];
}

function apart(names: readonly string[]): string[] {
  if (names.length > FEW_ELEMENTS) return [`(distinct ${names.join(" ")})`];
  return names.flatMap((name, index) =>
    names.slice(0, index).map((other) => `(distinct ${name} ${other})`),
  );
}
