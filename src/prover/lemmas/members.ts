/** Conjectures about what a call's contents say of its cells, and what they leave open. */
import { perPredicate } from "../../heap/definitions.js";
import { cellsOf, termsOfHeap } from "../../heap/heap.js";
import { rulesOf } from "../../heap/rules.js";
import { atMost, equal, lessThan, not, or } from "../../logic/builders.js";
import { entryOf } from "../../logic/containers.js";
import { type Predicate } from "../../logic/heap.js";
import { INT, isBuiltinSort } from "../../logic/sorts.js";
import { freshCopies, instantiate, substitute } from "../../logic/substitution.js";
import {
  isOperation,
  newVariable,
  operation,
  type Term,
  type Variable,
} from "../../logic/terms.js";
import { conjuncts, subterms } from "../../logic/traversal.js";
import { type Conjecture } from "../conjecture.js";
import { addedMembers, contentsOf, overlap } from "../contents.js";
import { callOf, freshParameters, parametersOf } from "../predicates.js";
import { type Setting } from "../setting.js";
import { mentions } from "../variables.js";
import { conjecture } from "./library.js";

/** Lemmas are kept with their predicates, so these speak of no function of one problem. */
const NO_FUNCTIONS = { functions: [] };

/**
 * By position, for the operands whose members tell the addresses of the call's cells:
 * P(S) ∧ e ∈ S ⊨ false, where P does not allocate the address of e. That is e itself, or a term
 * such as the entry for e in a map. The last variable is e.
 */
export const allocatedMembers = perPredicate((predicate, setting: Setting) => {
  const lemmas = new Map<number, Conjecture>();
  const parameters = parametersOf(predicate);

  for (const [position, parameter] of parameters.entries()) {
    const contents = contentsOf(parameter.sort, NO_FUNCTIONS);
    if (contents?.has === undefined) continue;

    const member = newVariable("member", contents.element);
    const address = addressOfMember(predicate, parameter, member, setting);
    if (address === undefined) continue;

    const operands = freshParameters(predicate);
    const statement = {
      variables: [...operands, member],
      pure: [contents.has(member, operands[position])],
      atoms: [callOf(predicate, operands)],
      avoided: [{ atom: 0, location: instantiate({ parameters, body: address }, operands) }],
      conclusion: [],
    };
    const induction = { values: [[member, member] as const] };
    lemmas.set(position, conjecture("allocated", statement, setting, induction));
  }
  return lemmas;
});

/** A term over the member and the parameters, at which each case that adds a member has a cell. */
function addressOfMember(
  predicate: Predicate,
  parameter: Term,
  member: Variable,
  setting: Setting,
): Term | undefined {
  const candidates = rulesOf(predicate, setting).flatMap((heap) => {
    const addresses = cellsOf(heap).map((cell) => cell.operands[0]);
    const aliases = conjuncts(heap.pure)
      .filter((formula) => isOperation(formula, "="))
      .flatMap(({ operands }) => (operands.some((one) => addresses.includes(one)) ? operands : []));

    return addedMembers(heap, parameter).map((added) => {
      if (addresses.includes(added)) return [member];
      if (added.kind !== "variable") return [];

      return [...addresses, ...aliases]
        .map((address) => substitute(address, new Map([[added, member]])))
        .filter((address) => mentions(address, (one) => one === member))
        .filter((address) => !mentions(address, (one) => heap.existentials.includes(one)));
    });
  });
  return candidates.at(0)?.find((address) => candidates.every((own) => own.includes(address)));
}

const overlapsOf = perPredicate(() => new WeakMap<Predicate, Map<string, Conjecture>>());

/** P(S) ∗ Q(T) ∧ S ∩ T ≠ ∅ ⊨ false. Precondition: both operands are sets of allocated members. */
export function disjointMembers(
  [one, ours]: readonly [Predicate, number],
  [other, theirs]: readonly [Predicate, number],
  setting: Setting,
): Conjecture {
  const known = entryOf(overlapsOf(one, setting), other, () => new Map<string, Conjecture>());

  return entryOf(known, `${ours} ${theirs}`, () => {
    const [first, second] = [one, other].map(freshParameters);
    const statement = {
      variables: [...first, ...second],
      pure: [overlap(first[ours], second[theirs])],
      atoms: [callOf(one, first), callOf(other, second)],
      avoided: [],
      conclusion: [],
    };
    const values = second.map((operand) => [operand, operand] as const);
    return conjecture("disjoint", statement, setting, { values });
  });
}

/**
 * By position, for the arrays that the call reads only at some indices:
 * P(M) ⊨ P(store M k v), where k is none of those. The last two variables are k and v.
 */
export const updates = perPredicate((predicate, setting: Setting) => {
  const lemmas = new Map<number, Conjecture>();
  const parameters = parametersOf(predicate);

  for (const [position, { sort }] of parameters.entries()) {
    if (!isBuiltinSort(sort, "Array") || sort.operands.length !== 2) continue;

    const [index, value] = sort.operands.map((own) => newVariable("entry", own));
    const guard = isUnread(predicate, parameters[position], index, setting);
    if (guard === undefined) continue;

    const operands = freshParameters(predicate);
    const [updated] = freshCopies([operands[position]]);
    const conclusion = {
      existentials: [updated],
      pure: [equal(updated, operation("store", [operands[position], index, value], sort))],
      atoms: [callOf(predicate, operands.with(position, updated))],
    };
    const statement = {
      variables: [...operands, index, value],
      pure: [instantiate({ parameters, body: guard }, operands)],
      atoms: [callOf(predicate, operands)],
      avoided: [],
      conclusion: [conclusion],
    };
    const values = [index, value].map((one) => [one, one] as const);
    lemmas.set(position, conjecture("update", statement, setting, { values }));
  }
  return lemmas;
});

/** A guess at when no case reads the array at this index: it is no member, or is out of a range. */
function isUnread(
  predicate: Predicate,
  array: Term,
  index: Term,
  setting: Setting,
): Term | undefined {
  const cases = rulesOf(predicate, setting);
  const parameters = parametersOf(predicate);
  const read = subterms(cases.flatMap(termsOfHeap))
    .filter((term) => isOperation(term, "select") && term.operands[0] === array)
    .map(({ operands }) => operands[1]);
  if (read.length === 0) return undefined;

  for (const keys of parameters) {
    const members = cases.flatMap((heap) => addedMembers(heap, keys));
    const has = contentsOf(keys.sort, NO_FUNCTIONS)?.has;
    if (has && read.every((one) => members.includes(one))) return not(has(index, keys));
  }

  const [low] = read;
  if (low.sort !== INT || !parameters.some((one) => one === low)) return undefined;

  const high = conjuncts(cases.flatMap(({ atoms, pure }) => (atoms.length === 0 ? pure : [])))
    .filter((formula) => isOperation(formula, "=") && formula.operands.includes(low))
    .flatMap(({ operands }) => operands.filter((side) => side !== low))
    .find((side) => parameters.some((one) => one === side));
  return or([lessThan(index, low), ...(high ? [atMost(high, index)] : [])]);
}
