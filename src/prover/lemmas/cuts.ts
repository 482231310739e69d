/**
 * Conjectures that cut a call where its contents say: at a member, at a size, or at a point of a
 * concatenation. Each reads a composition Q(a) ∗ R(c) ⊨ P(b) from right to left.
 */
import { type Sequent } from "../../evidence/proof/proof.js";
import { perPredicate } from "../../heap/definitions.js";
import { unfoldCall } from "../../heap/rules.js";
import { atMost, difference, equal } from "../../logic/builders.js";
import { entryOf } from "../../logic/containers.js";
import { type Heap, type Predicate, type PredicateCall } from "../../logic/heap.js";
import { INT } from "../../logic/sorts.js";
import { freshCopies } from "../../logic/substitution.js";
import { newVariable, type Term, type Variable } from "../../logic/terms.js";
import { ONE, ZERO } from "../../logic/values.js";
import { type Conjecture, type Induction } from "../conjecture.js";
import { addedMembers, type Contents, contentsOf } from "../contents.js";
import { isLocationDisequation } from "../locations.js";
import { callOf, freshParameters, isChain, startsOf } from "../predicates.js";
import { type Rule, ruleOf } from "../rules.js";
import { type Setting } from "../setting.js";
import { variablesOf } from "../variables.js";
import { restsFor } from "./compositions.js";
import { compositionsOf, conjecture } from "./library.js";

export type CutKind = "member" | "size" | "point";

export interface Cut {
  readonly lemma: Conjecture;
  /** Where to cut: the member, the size of the first piece, or the contents of both pieces. */
  readonly chosen: readonly Variable[];
  /** The first piece has the end of the contents, as where a list is kept in reverse. */
  readonly isReversed: boolean;
}

/** A composition read backwards. */
export interface Decomposition {
  readonly whole: PredicateCall;
  readonly pieces: Heap;
  /** Operands that the whole must not allocate. */
  readonly outside: readonly Variable[];
}

/** That, and how it divides one operand. */
interface Division extends Decomposition {
  readonly total: Variable;
  readonly contents: Contents;
  /** The contents of the two pieces. */
  readonly front: Term;
  readonly back: Term;
  readonly isReversed: boolean;
}

interface Statement {
  readonly chosen: readonly Variable[];
  readonly pure: readonly Term[];
  readonly conclusion: readonly Heap[];
  readonly induction: Induction;
  /** If the operand is more than a variable. */
  readonly total?: Term;
}

const cutsAbout = perPredicate(() => new WeakMap<Conjecture, Map<string, Cut[]>>());

/** Cuts of a call of `whole` by its operand at this position. The first piece is a call of `part`. */
export async function cutsOf(
  kind: CutKind,
  part: Predicate,
  whole: Predicate,
  position: number,
  setting: Setting,
): Promise<Cut[]> {
  // A tree has a member at the end of some path, but no piece of every size.
  if (kind !== "member" && !isLinear(whole, setting)) return [];

  const rests = restsFor(part, whole, setting).filter((rest) => rest !== undefined);
  const compositions = await compositionsOf(part, whole, setting, rests);

  return compositions.flatMap((composition) => {
    const known = entryOf(cutsAbout(whole, setting), composition, () => new Map<string, Cut[]>());

    return entryOf(known, `${kind} ${position}`, () => {
      const rule = ruleOf(composition);
      const division = rule && divisionOf(rule, position, setting);
      const statement = division && STATEMENTS[kind](division, setting);
      return division && statement ? [cutBy(kind, statement, division, setting)] : [];
    });
  });
}

function isLinear(predicate: Predicate, setting: Setting): boolean {
  if (isChain(predicate, setting)) return true;
  return unfoldCall(callOf(predicate, freshParameters(predicate)), setting).every(
    ({ atoms }) =>
      atoms.filter((atom) => atom.kind === "call" && atom.symbol === predicate).length < 2,
  );
}

function divisionOf(composition: Rule, position: number, setting: Setting): Division | undefined {
  const { head, atoms } = composition;
  const joined = head.operands[position];
  const contents = contentsOf(joined.sort, setting);
  const [front, back] = atoms.map(({ operands }) =>
    operands.find((one) => one.sort === joined.sort && variablesOf(joined).has(one as Variable)),
  );
  if (contents === undefined || front === undefined || back === undefined) return undefined;

  const decomposition = decompositionOf(composition, setting);
  const total = decomposition.whole.operands[position] as Variable;
  const isReversed = contents.order?.factors(joined)[0] === back;
  return { ...decomposition, total, contents, front, back, isReversed };
}

export function decompositionOf(composition: Rule, setting: Setting): Decomposition {
  const { head, atoms, variables, pure } = composition;

  // A guard that keeps the ends apart is not true of every cut. An end that trails, as the back
  // pointer of a doubly-linked list does, has to lie outside the call instead.
  const apart = pure.filter((guard) => isLocationDisequation(guard, setting.addresses));
  const isTrailing = (operand: Term): boolean =>
    atoms[0].operands.includes(operand) &&
    !startsOf(head, setting).includes(operand) &&
    apart.some((guard) => variablesOf(guard).has(operand as Variable));

  const parameters = freshParameters(head.symbol);
  const ties = head.operands.map((operand, at) => equal(operand, parameters[at]));
  return {
    whole: callOf(head.symbol, parameters),
    pieces: {
      existentials: variables,
      pure: [...ties, ...pure.filter((guard) => !apart.includes(guard))],
      atoms,
    },
    outside: parameters.filter((_, at) => isTrailing(head.operands[at])),
  };
}

function cutBy(kind: CutKind, statement: Statement, division: Division, setting: Setting): Cut {
  const { chosen, pure, conclusion, induction, total = division.total } = statement;
  const { symbol, operands } = division.whole;
  const placed = operands.map((operand) => (operand === division.total ? total : operand));
  const parameters = operands.filter((operand) => placed.includes(operand)) as Variable[];

  const sequent: Sequent = {
    variables: [...parameters, ...chosen],
    pure,
    atoms: [callOf(symbol, placed)],
    avoided: division.outside.map((location) => ({ atom: 0, location })),
    conclusion,
  };
  const lemma = conjecture(`cut-at-${kind}`, sequent, setting, induction);
  return { lemma, chosen, isReversed: division.isReversed };
}

/** P(S) ∧ e ∈ S ⊨ ∃. Q(A) ∗ a case of R that adds e. */
function atMember(
  { total, contents, pieces, back }: Division,
  setting: Setting,
): Statement | undefined {
  const element = newVariable("member", contents.element);
  const [first, rest] = pieces.atoms;

  const conclusion = unfoldCall(rest as PredicateCall, setting).flatMap((heap) =>
    addedMembers(heap, back).map((added) => ({
      existentials: [...pieces.existentials, ...heap.existentials],
      pure: [...pieces.pure, ...heap.pure, equal(added, element)],
      atoms: [first, ...heap.atoms],
    })),
  );
  if (contents.has === undefined || conclusion.length === 0) return undefined;

  const induction: Induction = { values: [[element, element]] };
  return { chosen: [element], pure: [contents.has(element, total)], conclusion, induction };
}

/** P(S) ∧ 0 ≤ k ≤ |S| ⊨ ∃. Q(A) ∗ R(B) ∧ |A| = k. */
function atSize({ total, contents: { size }, pieces, front }: Division): Statement | undefined {
  if (size === undefined) return undefined;

  const count = newVariable("size", INT);
  return {
    chosen: [count],
    pure: [atMost(ZERO, count), atMost(count, size(total))],
    conclusion: [{ ...pieces, pure: [...pieces.pure, equal(size(front), count)] }],
    induction: { values: [[count, difference(count, ONE)]], endsIf: equal(count, ZERO) },
  };
}

/** P(s ++ t) ⊨ ∃. Q(s) ∗ R(t). */
function atPoint(division: Division): Statement | undefined {
  const { total, contents, pieces, front, back, isReversed } = division;
  const { order } = contents;
  const shorten = isReversed ? order?.withoutLast : order?.withoutFirst;
  if (order === undefined || shorten === undefined) return undefined;

  const [first, second] = freshCopies([total, total]);
  const others = pieces.pure.filter((formula) => !variablesOf(formula).has(total));
  return {
    chosen: [first, second],
    total: isReversed ? order.append(second, first) : order.append(first, second),
    pure: [],
    conclusion: [{ ...pieces, pure: [equal(front, first), equal(back, second), ...others] }],
    induction: {
      values: [
        [first, shorten(first)],
        [second, second],
      ],
      endsIf: equal(first, order.empty),
    },
  };
}

const STATEMENTS: Record<CutKind, (division: Division, setting: Setting) => Statement | undefined> =
  { member: atMember, size: atSize, point: atPoint };
