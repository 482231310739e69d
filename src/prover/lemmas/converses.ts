/**
 * Conjectures that take a call apart. Each reads a composition Q(a) ∗ R(c) ⊨ P(b) from right to
 * left, so the roles of the parameters and the relations between data are known already.
 */
import { type Sequent } from "../../evidence/proof/proof.js";
import { unfoldCall } from "../../heap/rules.js";
import { equal } from "../../logic/builders.js";
import { type Heap, isPointsTo, type Predicate, type PredicateCall } from "../../logic/heap.js";
import { INT } from "../../logic/sorts.js";
import { newVariable, type Term, type Variable } from "../../logic/terms.js";
import { freeVariables } from "../../logic/traversal.js";
import { invariantOf } from "../invariants.js";
import { calleesOf, callOf, freshParameters, heightsOf, recursiveCalls } from "../predicates.js";
import { type Rule } from "../rules.js";
import { type Setting } from "../setting.js";
import { mentions } from "../variables.js";
import { sizeOf } from "./fitting.js";
import { unfoldByPlan } from "./samples.js";

/** P(b) ⊨ ∃. Q(a) ∗ R(c), for any sizes of the two parts that add up. */
export function conjectureSplit(
  { head, atoms, variables, pure }: Rule,
  setting: Setting,
): Sequent | undefined {
  const sizes = atoms.flatMap((atom) => sizeOf(atom, setting) ?? []);
  if (sizes.length !== 2 || sizes.some((size) => size.kind === "literal")) return undefined;

  // Where the cut is decides what each piece holds, so only the whole's contents are given.
  const isJoined = (operand: Term): boolean => operand.sort !== INT && operand.operands.length > 0;
  const operands = head.operands.map((one) =>
    isJoined(one) ? newVariable("whole", one.sort) : one,
  );
  const wholes = operands.filter((one) => !head.operands.includes(one)) as Variable[];
  const ties = operands.flatMap((one, at) =>
    one === head.operands[at] ? [] : equal(one, head.operands[at]),
  );

  const chosen = freeVariables([...operands, ...sizes]);
  const isHidden = (variable: Variable): boolean =>
    variables.includes(variable) && !chosen.has(variable);
  const isPremise = (formula: Term): boolean => !mentions(formula, isHidden);

  return {
    variables: [...variables.filter((variable) => !isHidden(variable)), ...wholes],
    pure: [...pure, ...atoms.flatMap((atom) => invariantOf(atom, setting))].filter(isPremise),
    atoms: [callOf(head.symbol, operands)],
    avoided: [],
    conclusion: [
      {
        existentials: variables.filter(isHidden),
        pure: [...ties, ...pure.filter((one) => !isPremise(one))],
        atoms,
      },
    ],
  };
}

/** P(b) ⊨ a base case of P, or ∃. Q(a) ∗ a least piece of R: an unfolding from the other end. */
export function conjectureOtherEnd(composition: Rule, setting: Setting): Sequent | undefined {
  const { head, atoms, variables, pure } = composition;
  const pieces = atoms.length === 2 ? leastPieces(atoms[1] as PredicateCall, setting) : [];
  if (pieces.length === 0) return undefined;

  const parameters = freshParameters(head.symbol);
  const whole = callOf(head.symbol, parameters);
  const ties = head.operands.map((operand, position) => equal(operand, parameters[position]));

  const bases = unfoldCall(whole, setting).filter(
    (heap) => recursiveCalls(head.symbol, heap, setting).length === 0,
  );
  const ends = pieces.map((piece) => ({
    existentials: [...variables, ...piece.existentials],
    pure: [...ties, ...pure, ...piece.pure],
    atoms: [atoms[0], ...piece.atoms],
  }));
  return {
    variables: parameters,
    pure: [],
    atoms: [whole],
    avoided: [],
    conclusion: [...bases, ...ends],
  };
}

/** The unfoldings with the fewest cells, but some. Calls of nested predicates stay as they are. */
function leastPieces(atom: PredicateCall, setting: Setting): Heap[] {
  const staysFolded = (callee: Predicate): boolean => !calleesOf(callee, setting).has(atom.symbol);
  const pieces = heightsOf(atom.symbol, setting).flatMap((_, first) => {
    return unfoldByPlan(atom, { first, growth: 0, seed: 0, staysFolded }, setting) ?? [];
  });

  const cellCount = (heap: Heap): number => heap.atoms.filter(isPointsTo).length;
  const occupied = pieces.filter((piece) => cellCount(piece) > 0);
  return occupied.filter((piece) =>
    occupied.every((other) => cellCount(piece) <= cellCount(other)),
  );
}
