/** A wand or a range as a skeleton with holes. Two with one skeleton are the same if their holes are equal. */
import { sum } from "../logic/builders.js";
import { entryOf } from "../logic/containers.js";
import { INT } from "../logic/sorts.js";
import { TermCache } from "../logic/term-cache.js";
import { isOperation, isSpatial, type Term, type Variable } from "../logic/terms.js";
import { freeOfCharge } from "../logic/work-clock.js";
import { normalise } from "./normal-form.js";
import { mentions } from "./variables.js";

/** A shared subformula counts each time, so a larger wand is only the same as itself. */
const MOST_NODES = 2000;

interface Skeleton {
  /** The heads in preorder, with bound variables by number. */
  readonly key: string;
  /** The largest heap-free subterms that mention no bound variable. */
  readonly holes: readonly Term[];
}

const skeletons = new TermCache<Skeleton>();

export function skeletonOf(wand: Term): Skeleton {
  return entryOf(skeletons, wand, () => freeOfCharge(() => dissect(wand)));
}

function dissect(wand: Term): Skeleton {
  const heads: string[] = [];
  const holes: Term[] = [];
  const bound = new Map<Variable, string>();
  const isHole = (term: Term): boolean =>
    !isSpatial(term) && !isLambda(term) && !mentions(term, (one) => bound.has(one));
  const pending = [{ term: wand, isSummand: false }];

  for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
    if (heads.length > MOST_NODES) return { key: String(wand.id), holes: [] };
    const { term, isSummand } = next;

    if (isHole(term)) {
      heads.push(`_${term.sort.id}`);
      holes.push(term);
    } else if (term.sort === INT && !isSummand) {
      // All that is added to the bound variables is one hole, so that m + j may be m + i + 1, or m.
      const summands = isOperation(term, "+") ? term.operands : [term];
      const others = summands.filter((one) => !isHole(one));
      heads.push(`sum/${others.length}`);
      holes.push(normalise(sum(summands.filter(isHole))));
      for (const other of others.toReversed()) pending.push({ term: other, isSummand: true });
    } else {
      const variables = term.kind === "binder" ? term.variables : [];
      variables.forEach((variable, at) => bound.set(variable, `${heads.length}.${at}`));
      heads.push(headOf(term, bound));

      const operands = term.kind === "binder" ? term.operands.slice(0, 1) : term.operands;
      for (const operand of operands.toReversed())
        pending.push({ term: operand, isSummand: false });
    }
  }
  return { key: heads.join(" "), holes };
}

function isLambda(term: Term): boolean {
  return term.kind === "binder" && term.binder === "lambda";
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
