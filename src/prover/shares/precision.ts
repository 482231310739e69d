/**
 * When two shares are of one heap, so that they can be rejoined. For calls that takes a predicate that
 * is precise in some parameters. Those are guessed, and each guess is handed to the checker as a proof.
 */
import { checkProof } from "../../evidence/proof/checker.js";
import type { Invariant } from "../../evidence/proof/proof.js";
import { Topic } from "../../heap/definitions.js";
import { systemOf } from "../../heap/rules.js";
import { isPointsTo, isPredicateCall, type Predicate } from "../../logic/heap.js";
import { INT, REAL } from "../../logic/sorts.js";
import { isPlain, type Term, type Variable } from "../../logic/terms.js";
import { isRefusal } from "../../logic/verdict.js";
import { invariantsIn } from "../invariants.js";
import { predicatesIn, rootsOf, calleesOf } from "../predicates.js";
import type { Setting } from "../setting.js";
import { leavesOf } from "../../heap/atoms.js";
import { readHeaps } from "../../heap/reader.js";
import {
  instanceOf,
  isBlock,
  isIteration,
  type Iteration,
  openIteration,
} from "../../logic/blocks.js";
import { and, equal, implies } from "../../logic/builders.js";
import { isSameFraction } from "../../logic/fractions.js";
import { fractionOf, unscaled } from "../../logic/shares.js";
import { FALSE } from "../../logic/values.js";
import { haveOneHead } from "../atoms.js";
import { equation } from "../normal-form.js";

/** For each predicate that was not found precise, the effort of the last try. */
const TRIED = new Topic<number>();

/** A condition under which shares of two atoms in one heap are shares of the same heap. */
export async function sameHeap(one: Term, other: Term, setting: Setting): Promise<Term> {
  if (!areAlike(one, other) && !(isIteration(one) && isIteration(other))) return FALSE;

  await findPrecision([one], setting);
  return sameLeaf(one, other, setting);
}

/** What then follows: their operands are equal. */
export function agreement(one: Term, other: Term): Term[] {
  if (isIteration(one)) return [];
  return one.operands.map((operand, at) => equation(operand, other.operands[at]));
}

/** Cells with different constructors are one all the same, and then contradict. */
function areAlike(one: Term, other: Term): boolean {
  if (!isPointsTo(one) || !isPointsTo(other)) return haveOneHead(one, other);
  return one.operands.every(({ sort }, at) => sort === other.operands[at].sort);
}

function sameLeaf(one: Term, other: Term, setting: Setting): Term {
  if (isIteration(one) && isIteration(other)) return sameRange(one, other, setting);

  const inputs = areAlike(one, other) ? inputsOf(one, setting) : undefined;
  return inputs ? and(inputs.map((at) => equal(one.operands[at], other.operands[at]))) : FALSE;
}

function inputsOf(atom: Term, setting: Setting): number[] | undefined {
  if (isPointsTo(atom)) return [0];
  if (isBlock(atom)) return [0, 1];

  const invariant = isPredicateCall(atom) ? invariantsIn(setting).get(atom.symbol) : undefined;
  return invariant?.precise?.map((parameter) => invariant.parameters.indexOf(parameter));
}

/** They have the same indices, and the same heap at each. The index is new, so it stands for any. */
function sameRange(one: Iteration, other: Iteration, setting: Setting): Term {
  const ours = openIteration(one);
  const sorts = [ours, openIteration(other)].map(({ variables }) =>
    variables.map(({ sort }) => sort.id),
  );
  if (sorts[0].join() !== sorts[1].join()) return FALSE;

  const theirs = instanceOf(other, ours.variables);
  const [left, right] = [ours, theirs].map(({ body }) => {
    const cases = readHeaps(body, setting.budget);
    return isRefusal(cases) || cases.length !== 1 ? undefined : leavesOf(cases[0].atoms);
  });
  if (left === undefined || left.length !== right?.length) return FALSE;

  const members = left.flatMap((leaf, at) => [
    isSameFraction(fractionOf(leaf), fractionOf(right[at])),
    sameLeaf(unscaled(leaf), unscaled(right[at]), setting),
  ]);
  return and([equal(ours.guard, theirs.guard), implies(ours.guard, and(members))]);
}

async function findPrecision(atoms: readonly Term[], setting: Setting): Promise<void> {
  const known = invariantsIn(setting);
  const tried = setting.definitions.table(TRIED);
  const system = systemOf(predicatesIn(atoms), setting);

  for (const { predicates } of isRefusal(system) ? [] : system.components) {
    const [first] = predicates;
    if (known.get(first)?.precise || (tried.get(first) ?? -1) >= setting.effort) continue;

    if (predicates.every((one) => known.has(one))) await establishPrecision(predicates, setting);
    tried.set(first, setting.effort);
  }
}

type Guess = (parameter: Variable, isRoot: boolean) => boolean;

/** The fewer the parameters, the more shares rejoin. Those of mutual predicates are guessed alike. */
async function establishPrecision(
  component: readonly Predicate[],
  setting: Setting,
): Promise<void> {
  const known = invariantsIn(setting);
  const isAddress: Guess = ({ sort }) => setting.addresses.sorts.has(sort);
  const isFraction: Guess = ({ sort }) => sort === REAL;
  const guesses: Guess[] = [
    (_, isRoot) => isRoot,
    isAddress,
    (one, isRoot) => isRoot || one.sort === INT,
    (one, isRoot) => isAddress(one, isRoot) || isFraction(one, isRoot),
    isPlain,
    () => true,
  ];

  for (const guess of guesses) {
    const claims = component.map((predicate): Invariant => {
      const invariant = known.get(predicate) as Invariant;
      const roots = rootsOf(predicate, setting);
      const precise = invariant.parameters.filter((one, at) => guess(one, roots.includes(at)));
      return { ...invariant, precise };
    });
    if (!(await areInductive(claims, setting))) continue;

    for (const claim of claims) known.set(claim.predicate, claim);
    return;
  }
}

/** They are put into a proof that `false` is unsatisfiable, which needs nothing else. */
async function areInductive(claims: readonly Invariant[], setting: Setting): Promise<boolean> {
  const { decide, budget, addresses } = setting;
  const callees = [...calleesOf(claims[0].predicate, setting)];
  const lower = callees.filter((one) => !claims.some(({ predicate }) => predicate === one));
  const invariants = [...claims, ...lower.flatMap((one) => invariantsIn(setting).get(one) ?? [])];

  const proof = { invariants, lemmas: [], cases: [] };
  return (await checkProof([FALSE], proof, decide, budget, addresses.layers)).isAccepted;
}
