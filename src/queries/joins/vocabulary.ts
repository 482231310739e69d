/** What the rules of the script's predicates tell about the parts that operands and fields play. */
import { addressOf, contentOf } from "../../heap/atoms.js";
import { perPredicate, type Scope } from "../../heap/definitions.js";
import { callsOf, cellsOf } from "../../heap/heap.js";
import { rulesOf, systemOf } from "../../heap/rules.js";
import { innermostFields } from "../../logic/datatypes.js";
import { type Heap, isPointsTo, isPredicateCall, type Predicate } from "../../logic/heap.js";
import { isConstruction, type Term } from "../../logic/terms.js";
import { conjuncts } from "../../logic/traversal.js";
import { isRefusal } from "../../logic/verdict.js";
import { readComparison } from "../../pure/equalities.js";
import { parametersOf, rootsOf } from "../../prover/predicates.js";
import { variablesOf } from "../../prover/variables.js";
import type { Workspace } from "../workspace.js";

/** Positions among the parameters of a predicate. */
interface Roles {
  /** Where the structure starts. It is -1 if no parameter is a location. */
  readonly root: number;
  /** Where a segment ends, or a tree has its hole: it equals the root if there is no cell. Or -1. */
  readonly end: number;
  /** Data that every recursive call passes on as it is, such as a bound on all members. */
  readonly carried: readonly number[];
  /** Data that has one value if there is no cell, such as a size or a bag. */
  readonly measures: readonly number[];
}

export function predicatesOf(workspace: Workspace): Predicate[] {
  return [...(workspace.vocabulary ?? [])].filter((symbol) => {
    return symbol.kind === "predicate" && !isRefusal(systemOf([symbol], workspace));
  });
}

export function emptyRules(rules: readonly Heap[]): Heap[] {
  return rules.filter(({ atoms }) => atoms.length === 0);
}

export const rolesOf = perPredicate((predicate, scope: Scope): Roles => {
  const parameters: readonly Term[] = parametersOf(predicate);
  const rules = rulesOf(predicate, scope);
  const isLocation = ({ sort }: Term): boolean => scope.addresses.sorts.has(sort);
  const root = rootsOf(predicate, scope).at(0) ?? parameters.findIndex(isLocation);

  const equations = conjuncts(emptyRules(rules).flatMap(({ pure }) => pure)).flatMap((fact) => {
    const comparison = readComparison(fact);
    return comparison?.isEqual ? [[comparison.left, comparison.right]] : [];
  });
  const partnersOf = (parameter: Term): Term[] => {
    return equations.filter((sides) => sides.includes(parameter)).flat();
  };
  const end = parameters.findIndex((parameter, position) => {
    return position !== root && partnersOf(parameters[root]).includes(parameter);
  });

  const own = rules.flatMap(callsOf).filter(({ symbol }) => symbol === predicate);
  const data = [...parameters.keys()].filter((position) => {
    return (
      position !== root && position !== end && !scope.addresses.isAddress(parameters[position])
    );
  });
  const carried = data.filter((position) => {
    return own.length > 0 && own.every((call) => call.operands[position] === parameters[position]);
  });
  const measures = data.filter((position) => {
    const partners = partnersOf(parameters[position]).flatMap(partnersOf);
    return partners.some((partner) => variablesOf(partner).size === 0);
  });
  return { root, end, carried, measures };
});

/** The address and the fields of a cell, or the operands of another atom. */
export function slotsOf(atom: Term): readonly Term[] {
  return isPointsTo(atom) ? [addressOf(atom), ...innermostFields(contentOf(atom))] : atom.operands;
}

export function rootOfAtom(atom: Term, scope: Scope): Term | undefined {
  if (isPointsTo(atom)) return addressOf(atom);
  return isPredicateCall(atom) ? atom.operands[rolesOf(atom.symbol, scope).root] : undefined;
}

/** The predicate of a call, the constructor of a cell, or else the atom itself. */
export function headOf(atom: Term): unknown {
  if (isPredicateCall(atom)) return atom.symbol;
  if (!isPointsTo(atom)) return atom;

  const content = contentOf(atom);
  return isConstruction(content) ? content.symbol : content.sort;
}

/** The locations at which, by the rules of these predicates, a structure goes on after the atom. */
export function successorsOf(atom: Term, predicates: readonly Predicate[], scope: Scope): Term[] {
  if (isPredicateCall(atom)) {
    const { end } = rolesOf(atom.symbol, scope);
    return end < 0 ? [] : [atom.operands[end]];
  }

  const links = predicates.flatMap((predicate) => linksOf(predicate, scope));
  return slotsOf(atom).filter((_, slot) => {
    return links.some((link) => link.head === headOf(atom) && link.slot === slot);
  });
}

/** The fields in which a rule has the root of a call or of another cell. */
const linksOf = perPredicate((predicate, scope: Scope) => {
  return rulesOf(predicate, scope).flatMap((rule) => {
    const roots = rule.atoms.map((atom) => rootOfAtom(atom, scope));
    return cellsOf(rule).flatMap((cell) => {
      return slotsOf(cell).flatMap((field, slot) => {
        return slot > 0 && roots.includes(field) ? [{ head: headOf(cell), slot }] : [];
      });
    });
  });
});
