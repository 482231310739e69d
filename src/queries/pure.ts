/**
 * The pure consequence of a formula: its facts, the invariants of its calls and what separation
 * implies, with the existentials projected away. It is written case by case or as one conjunction,
 * whichever is shorter, and only what can be proved of it is kept.
 */
import { withoutRedundancy } from "../analysis/invariants/inference.js";
import { and, exists, not, or } from "../logic/builders.js";
import {
  hasCollections,
  isOperation,
  operation,
  type Term,
  type Variable,
} from "../logic/terms.js";
import { conjuncts, disjuncts, freeVariables, subterms } from "../logic/traversal.js";
import { TRUE } from "../logic/values.js";
import { normalise } from "../prover/normal-form.js";
import { mentions } from "../prover/variables.js";

import { project } from "./projection.js";

import { reword } from "./wording.js";
import { entails, follows, heapsOf, impliedBy, type Workspace } from "./workspace.js";
import { checkProof } from "../evidence/proof/checker.js";
import { isUnknownShape } from "../heap/atoms.js";
import { heapToTerm, separate } from "../heap/heap.js";
import { Problem } from "../heap/problem.js";
import { readChunks, readHeaps } from "../heap/reader.js";
import type { Heap } from "../logic/heap.js";
import { BOOL } from "../logic/sorts.js";
import { isRefusal } from "../logic/verdict.js";
import { enrichInvariants } from "../prover/invariants.js";
import { predicatesIn } from "../prover/predicates.js";
import { assemble, Prover, settingOf } from "../prover/prover.js";
import { TUNING } from "../prover/tuning.js";

type Conjunction = readonly Term[];

export async function pureConsequence(
  formula: Term,
  workspace: Workspace,
): Promise<Term | undefined> {
  const heaps = casesOfFormula(formula, workspace);
  const parts: Term[] = [];

  for (const { existentials, pure, atoms } of heaps) {
    const facts = [...pure, ...(await inferredFrom(atoms, workspace))];
    parts.push(
      isLarge(facts)
        ? quantified(project(facts, existentials), existentials)
        : await shortestForm(facts, existentials, workspace),
    );
  }

  const cases = parts.flatMap((part) => disjuncts([part])).map((one) => conjuncts([one]));
  const strongest = cases.some(isLarge) ? or(parts) : await fromCases(cases, workspace);
  const plain = and(conjuncts([strongest]).map(withoutCollections));

  const left = or(heaps.map(heapToTerm));
  for (const candidate of new Set([strongest, plain])) {
    if (candidate === TRUE || (await isConsequence(left, candidate, workspace))) return candidate;
  }
  return undefined;
}

/** A `distinct` counts once for each pair. */
function isLarge(facts: Conjunction): boolean {
  const pairs = ({ operands: { length } }: Term): number => (length * (length - 1)) / 2;
  const sizes = facts.map((fact) => (isOperation(fact, "distinct") ? pairs(fact) : 1));
  return sizes.reduce((total, size) => total + size, 0) > TUNING.shortenedFacts;
}

/** Each is weakened to its atoms that tell something. Conditional chunks tell only if they are few. */
function casesOfFormula(formula: Term, workspace: Workspace): Heap[] {
  const all = readHeaps(formula, workspace.budget);
  const areFew = !isRefusal(all) && all.length <= TUNING.pureCases;

  return (areFew ? all : heapsOf(formula, workspace, readChunks)).map((heap) => {
    const atoms = heap.atoms.map((atom) => (isUnknownShape(atom) ? TRUE : atom));
    return separate([{ ...heap, atoms }]);
  });
}

/** `impliedBy`, with the richer invariants too. */
async function inferredFrom(atoms: readonly Term[], workspace: Workspace): Promise<Term[]> {
  const cheap = impliedBy(atoms, workspace);
  const predicates = predicatesIn(atoms);
  if (predicates.length === 0) return cheap;

  await enrichInvariants(predicates, settingOf(workspace));
  return impliedBy(atoms, workspace);
}

/** The prover knows the same facts, so its first round nearly always has the proof. */
async function isConsequence(left: Term, claim: Term, workspace: Workspace): Promise<boolean> {
  const { budget, decide } = workspace;
  const assertions = [left, not(and([claim, operation("sep", [TRUE, TRUE], BOOL)]))];
  const prover = Prover.of(new Problem(assertions), workspace);

  if (!isRefusal(prover) && (await prover.search(budget, 0))) {
    const proof = assemble(prover.sequents, prover.found, workspace);
    if ((await checkProof(assertions, proof, decide, budget, workspace.layers)).isAccepted)
      return true;
  }
  return entails(left, claim, workspace);
}

/** A weaker fact with no bag or set. */
function withoutCollections(fact: Term): Term {
  if (!hasCollections(fact)) return fact;

  const cases = disjuncts([fact]).map((one) => conjuncts([one]));
  return or(cases.map((facts) => and(facts.filter((part) => !hasCollections(part)))));
}

async function shortestForm(
  facts: Conjunction,
  variables: readonly Variable[],
  workspace: Workspace,
): Promise<Term> {
  const cases = await casesOf(facts, workspace);
  const whole = await projected(facts, variables, workspace);
  if (cases === undefined) return and(whole);

  const projections: Conjunction[] = [];
  for (const one of cases) projections.push(await projected(one, variables, workspace));

  const byCases = await fromCases(projections, workspace);
  return sizeOf(byCases) <= sizeOf(and(whole)) ? byCases : and(whole);
}

/** Any number of connectives is simpler than a quantifier. */
function sizeOf(formula: Term): number {
  const parts = subterms([formula]);
  const weigh = (part: Term): number => (part.kind === "binder" ? 1000 : 0) + part.operands.length;
  return parts.reduce((total, part) => total + weigh(part), 0);
}

/** The consistent cases of a disjunctive normal form, unless they are too many. */
async function casesOf(
  facts: Conjunction,
  workspace: Workspace,
): Promise<Conjunction[] | undefined> {
  const normal = conjuncts(facts.map(normalise));
  let cases: Conjunction[] = [normal.filter((fact) => !isOperation(fact, "or"))];

  for (const choice of normal.filter((fact) => isOperation(fact, "or"))) {
    const next: Conjunction[] = [];

    for (const one of cases) {
      const isSettled = await follows(one, choice, workspace);
      for (const alternative of isSettled ? [TRUE] : disjuncts([choice]).flatMap(alternativesOf)) {
        if (!(await follows(one, not(alternative), workspace)))
          next.push(conjuncts([...one, alternative]));
      }
    }
    if (next.length > TUNING.pureCases) return undefined;
    cases = next;
  }
  return cases;
}

/** ¬(A ∧ B) has two. */
function alternativesOf(formula: Term): Term[] {
  const isDenial = isOperation(formula, "not") && isOperation(formula.operands[0], "and");
  return isDenial ? formula.operands[0].operands.map(not) : [formula];
}

/** What cannot be projected stays under its quantifier. */
async function projected(
  facts: Conjunction,
  variables: readonly Variable[],
  { decide, budget }: Workspace,
): Promise<Conjunction> {
  const all = conjuncts(project(conjuncts(facts), variables).map(reword));
  const rest = project(await withoutRedundancy(all, decide, budget), variables).map(reword);

  return conjuncts([quantified(rest, variables)]).filter((fact) => fact !== TRUE);
}

/** ∃ variables. facts, with the quantifier around those facts alone that need it. */
function quantified(rest: Conjunction, variables: readonly Variable[]): Term {
  const bound = rest.filter((fact) => mentions(fact, (one) => variables.includes(one)));
  const witnesses = [...freeVariables(bound)].filter((one) => variables.includes(one));
  const free = rest.filter((fact) => !bound.includes(fact));
  return and([...free, exists(witnesses, and(bound))]);
}

/** The disjunction, with no case that the others cover and no fact that it can do without. */
async function fromCases(all: readonly Conjunction[], workspace: Workspace): Promise<Term> {
  const whole = or(all.map(and));
  let cases: Conjunction[] = [];

  for (let one of all) {
    for (const fact of one.toReversed()) {
      const others = one.filter((other) => other !== fact);
      if (all.length > 1 && (await follows(others, whole, workspace))) one = others;
    }
    cases.push(one);
  }

  for (const one of cases.toReversed()) {
    const others = cases.filter((other) => other !== one);
    if (await follows(one, or(others.map(and)), workspace)) cases = others;
  }

  const common = cases.at(0)?.filter((fact) => cases.every((one) => one.includes(fact))) ?? [];
  return and([
    ...common,
    or(cases.map((one) => and(one.filter((fact) => !common.includes(fact))))),
  ]);
}
