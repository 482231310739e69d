/** A wand as a skeleton with holes. Two wands with one skeleton are the same if their holes are equal. */
import { entryOf } from "../logic/containers.js";
import { isSpatial, type Term, type Variable } from "../logic/terms.js";
import { mentions } from "./variables.js";

/** A shared subformula counts each time, so a larger wand is only the same as itself. */
const MOST_NODES = 2000;

interface Skeleton {
  /** The heads in preorder, with bound variables by number. */
  readonly key: string;
  /** The largest heap-free subterms that mention no bound variable. */
  readonly holes: readonly Term[];
}

const skeletons = new WeakMap<Term, Skeleton>();

export function skeletonOf(wand: Term): Skeleton {
  return entryOf(skeletons, wand, () => dissect(wand));
}

function dissect(wand: Term): Skeleton {
  const heads: string[] = [];
  const holes: Term[] = [];
  const bound = new Map<Variable, string>();
  const pending = [wand];

  for (let term = pending.pop(); term !== undefined; term = pending.pop()) {
    if (heads.length > MOST_NODES) return { key: String(wand.id), holes: [] };

    if (!isSpatial(term) && !mentions(term, (variable) => bound.has(variable))) {
      heads.push(`_${term.sort.id}`);
      holes.push(term);
      continue;
    }

    if (term.kind === "binder") {
      for (const [position, variable] of term.variables.entries()) {
        bound.set(variable, `${heads.length}.${position}`);
      }
    }
    heads.push(headOf(term, bound));

    const operands = term.kind === "binder" ? term.operands.slice(0, 1) : term.operands;
    for (const operand of operands.toReversed()) pending.push(operand);
  }
  return { key: heads.join(" "), holes };
}

function headOf(term: Term, bound: ReadonlyMap<Variable, string>): string {
  switch (term.kind) {
    case "operation":
      return [term.operator, ...term.indices, term.operands.length].join("/");
    case "call":
      return `@${term.symbol.id}`;
    case "binder":
      return [term.binder, ...term.variables.map(({ sort }) => sort.id)].join("/");
    default:
      return `#${bound.get(term as Variable)}`;
  }
}
