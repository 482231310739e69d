/** What the rules of the script's predicates tell about the parts that operands and fields play. */
import { addressOf, contentOf } from "../../heap/atoms.js";
import { perPredicate, type Scope } from "../../heap/definitions.js";
import { callsOf, cellsOf } from "../../heap/heap.js";
import { rulesOf, systemOf } from "../../heap/rules.js";
import { isBlock } from "../../logic/blocks.js";
import { callsItself } from "../../logic/call-graph.js";
import { innermostFields } from "../../logic/datatypes.js";
import { type Heap, isPointsTo, isPredicateCall, type Predicate } from "../../logic/heap.js";
import { substitute } from "../../logic/substitution.js";
import { isConstruction, type Term } from "../../logic/terms.js";
import { conjuncts } from "../../logic/traversal.js";
import { isValue } from "../../logic/values.js";
import { isRefusal } from "../../logic/verdict.js";
import { readComparison } from "../../pure/equalities.js";
import { normalise } from "../../prover/normal-form.js";
import { parametersOf, rootsOf } from "../../prover/predicates.js";
import { mentions, variablesOf } from "../../prover/variables.js";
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
  if (isBlock(atom)) return atom.operands[0];
  return isPredicateCall(atom) ? atom.operands[rolesOf(atom.symbol, scope).root] : undefined;
}

/** The predicate of a call, the constructor of a cell, or else the atom itself. */
export function headOf(atom: Term): unknown {
  if (isPredicateCall(atom)) return atom.symbol;
  if (isBlock(atom)) return atom.operator;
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

  if (!isPointsTo(atom)) return [];

  const slots = slotsOf(atom);
  const links = predicates.flatMap((predicate) => linksOf(predicate, scope));

  return links.flatMap(({ cell, target }) => {
    const pattern = slotsOf(cell);
    const clashes = (slot: Term, at: number): boolean =>
      isValue(slot) && isValue(slots[at]) && slot !== slots[at];
    if (headOf(cell) !== headOf(atom) || pattern.length !== slots.length || pattern.some(clashes))
      return [];

    const values = pattern.flatMap((slot, at) =>
      slot.kind === "variable" ? [[slot, slots[at]] as const] : [],
    );
    return normalise(substitute(target, new Map(values)));
  });
}

/** The roots in a rule that follow from a cell: by one of its fields, or by arithmetic on its address. */
const linksOf = perPredicate((predicate, scope: Scope) => {
  return rulesOf(predicate, scope).flatMap((rule) => {
    const nodes = rule.atoms.filter(
      (atom) => isPointsTo(atom) || (isPredicateCall(atom) && callsItself(atom.symbol)),
    );
    const roots = nodes.flatMap((atom) => rootOfAtom(atom, scope) ?? []);

    return cellsOf(rule).flatMap((cell) => {
      const follows = (root: Term): boolean =>
        !mentions(root, (one) => !slotsOf(cell).includes(one));
      return roots
        .filter((root) => root !== addressOf(cell) && follows(root))
        .map((target) => ({ cell, target }));
    });
  });
});
