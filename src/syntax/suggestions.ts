import { printSymbol } from "../logic/s-expression.js";
import { excerpt } from "./source-errors.js";

/** Longer names are not typed by hand, and comparing them takes quadratic time. */
const LONGEST_COMPARED = 64;

/** "unknown sort Itn; did you mean Int?" Of equally near names, the first is suggested. */
export function describeUnknown(what: string, name: string, known: Iterable<string>): string {
  return `unknown ${what} ${showName(name)}${suggestion(name, known)}`;
}

/** "; did you mean Int?", or nothing if no name is near. */
export function suggestion(name: string, known: Iterable<string>): string {
  const nearest = nearestName(name, known);
  return nearest === undefined ? "" : `; did you mean ${showName(nearest)}?`;
}

export function showName(name: string): string {
  return excerpt(printSymbol(name));
}

function nearestName(name: string, known: Iterable<string>): string | undefined {
  if (name.length > LONGEST_COMPARED) return undefined;

  let nearest: string | undefined;
  let bound = Math.min(name.length, Math.max(2, Math.floor(name.length / 3) + 1), 4);

  for (const candidate of known) {
    if (candidate === name || Math.abs(candidate.length - name.length) >= bound) continue;

    const distance = editDistance(name.toLowerCase(), candidate.toLowerCase());
    if (distance < bound) [nearest, bound] = [candidate, distance];
  }
  return nearest;
}

/** The fewest insertions, deletions, replacements and swaps of neighbours. */
function editDistance(from: string, to: string): number {
  const rows = [Array.from({ length: to.length + 1 }, (_, column) => column)];

  for (let row = 1; row <= from.length; row++) {
    const above = rows[row - 1];
    const costs = [row];

    for (let column = 1; column <= to.length; column++) {
      const replaced = above[column - 1] + (from[row - 1] === to[column - 1] ? 0 : 1);
      const isSwap = from[row - 1] === to[column - 2] && from[row - 2] === to[column - 1];
      const swapped = isSwap ? rows[row - 2][column - 2] + 1 : Infinity;
      costs.push(Math.min(replaced, swapped, above[column] + 1, costs[column - 1] + 1));
    }
    rows.push(costs);
  }
  return rows[from.length][to.length];
}
