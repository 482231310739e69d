/** Collections are finite, so a quantifier also speaks of the elements that are in none of them. */
import { and, implies, lessThan, not, rebuild, sum } from "../../../logic/builders.js";
import { innerSorts, sizeOf } from "../../../logic/domains.js";
import type { Layer } from "../../../logic/model.js";
import { INT, type Sort } from "../../../logic/sorts.js";
import { isOperation, newVariable, type Term } from "../../../logic/terms.js";
import { foldTerm, subterms } from "../../../logic/traversal.js";
import { boolean, FALSE, integerOf, ONE, ZERO } from "../../../logic/values.js";
import { contains, isLookup } from "../vocabulary.js";
import { boundOf, equatedTerm } from "./bounds.js";
import type { Grounding, Universal } from "./grounding.js";
import { domainsOf } from "./properties.js";

/** The body of a quantifier with one variable, at an element that is in none of its domains. */
export function bodyOutside(universal: Universal): Term {
  const domains = domainsOf(universal);

  return foldTerm<Term>(universal.body, fold, new Map(), (term) => {
    if (term.kind === "binder") return term;
    if (!isLookup(term) || term.operands[0] !== universal.variables[0]) return undefined;
    if (!domains.includes(term.operands[1])) return undefined;
    return term.sort === INT ? ZERO : FALSE;
  });
}

function fold(term: Term, operands: Term[]): Term {
  if (isOperation(term, "=>")) return implies(operands[0], operands[1]);

  const [left, right] = operands.map(integerOf);
  if (left !== undefined && right !== undefined) {
    if (isOperation(term, "<")) return boolean(left < right);
    if (isOperation(term, "<=")) return boolean(left <= right);
  }
  return rebuild(term, operands);
}

/**
 * Instantiates a quantifier with one variable where its body may change: at the terms that the
 * variable is compared with, and at an element beyond them and outside all its domains.
 */
export function instantiateOutside(
  universal: Universal,
  grounding: Grounding,
  layers: readonly Layer[],
): void {
  const [variable] = universal.variables;
  const atoms = subterms([universal.body], (term) => term.kind !== "binder");
  const points = atoms.flatMap((atom) => equatedTerm(atom, variable) ?? []);
  const cuts = atoms.flatMap((atom) => boundOf(atom, variable)?.cut ?? []);

  for (const term of [...points, ...cuts, ...cuts.map((cut) => sum([cut, ONE]))]) {
    grounding.instantiate(universal, [term]);
  }
  if (!isInfinite(variable.sort, layers)) return;

  const addOutsider = (isBeyond: (outsider: Term, cut: Term) => Term): void => {
    const outsider = newVariable("outsider", variable.sort);
    const misses = domainsOf(universal).map((domain) => not(contains(domain, outsider)));

    grounding.add([and([...misses, ...cuts.map((cut) => isBeyond(outsider, cut))])]);
    grounding.instantiate(universal, [outsider]);
  };
  addOutsider(lessThan);
  if (cuts.length > 0) addOutsider((outsider, cut) => lessThan(cut, outsider));
}

/** A declared sort may be finite, unless it is a sort of locations. */
function isInfinite(sort: Sort, layers: readonly Layer[]): boolean {
  const isOpen = (part: Sort): boolean => {
    return (
      part.symbol.kind === "uninterpreted" && !layers.some(({ location }) => location === part)
    );
  };
  return sizeOf(sort) === "infinite" && ![sort, ...innerSorts(sort)].some(isOpen);
}
