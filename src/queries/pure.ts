/**
 * The pure consequence of a formula: its facts, the invariants of its calls and what separation
 * implies, with the existentials projected away. It is written case by case or as one conjunction,
 * whichever is shorter, and only what can be proved of it is kept.
 */
import { withoutRedundancy } from "../analysis/invariants/inference.js";
import { and, exists, not, or } from "../logic/builders.js";
import { isOperation, type Term, type Variable } from "../logic/terms.js";
import { conjuncts, disjuncts, freeVariables, subterms } from "../logic/traversal.js";
import { TRUE } from "../logic/values.js";
import { normalise } from "../prover/normal-form.js";
import { mentions } from "../prover/variables.js";
import { consequencesOf } from "./consequences.js";
import { Facts, withoutCollections } from "./facts.js";
import { project } from "./projection.js";
import { readHeaps } from "./reading.js";
import { reword } from "./wording.js";
import { entails, type Workspace } from "./workspace.js";

type Conjunction = readonly Term[];

const MOST_CASES = 32;

export async function pureConsequence(
  formula: Term,
  workspace: Workspace,
): Promise<Term | undefined> {
  const parts: Term[] = [];

  for (const { existentials, pure, layout } of readHeaps(formula, workspace.budget)) {
    const facts = [...pure, ...(await consequencesOf(layout, workspace))];
    parts.push(await shortestForm(facts, existentials, workspace));
  }

  const strongest = await fromCases(
    parts.flatMap((part) => disjuncts([part])).map((one) => conjuncts([one])),
    workspace,
  );
  const plain = and(conjuncts([strongest]).map(withoutCollections));
  for (const candidate of new Set([strongest, plain])) {
    if (candidate === TRUE || (await entails(formula, candidate, workspace))) return candidate;
  }
  return undefined;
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
  const nothing = new Facts([], workspace);
  const normal = conjuncts(facts.map(normalise));
  let cases: Conjunction[] = [normal.filter((fact) => !isOperation(fact, "or"))];

  for (const choice of normal.filter((fact) => isOperation(fact, "or"))) {
    const next: Conjunction[] = [];

    for (const one of cases) {
      const isSettled = await nothing.with(one).imply(choice);
      for (const alternative of isSettled ? [TRUE] : disjuncts([choice]).flatMap(alternativesOf)) {
        if (!(await nothing.with(one).imply(not(alternative))))
          next.push(conjuncts([...one, alternative]));
      }
    }
    if (next.length > MOST_CASES) return undefined;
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

  const bound = rest.filter((fact) => mentions(fact, (one) => variables.includes(one)));
  const witnesses = [...freeVariables(bound)].filter((one) => variables.includes(one));
  const free = rest.filter((fact) => !bound.includes(fact));
  return [...free, exists(witnesses, and(bound))].filter((fact) => fact !== TRUE);
}

/** The disjunction, with no case that the others cover and no fact that it can do without. */
async function fromCases(all: readonly Conjunction[], workspace: Workspace): Promise<Term> {
  const nothing = new Facts([], workspace);
  const whole = or(all.map(and));
  let cases: Conjunction[] = [];

  for (let one of all) {
    for (const fact of one.toReversed()) {
      const others = one.filter((other) => other !== fact);
      if (all.length > 1 && (await nothing.with(others).imply(whole))) one = others;
    }
    cases.push(one);
  }

  for (const one of cases.toReversed()) {
    const others = cases.filter((other) => other !== one);
    if (await nothing.with(one).imply(or(others.map(and)))) cases = others;
  }

  const common = cases.at(0)?.filter((fact) => cases.every((one) => one.includes(fact))) ?? [];
  return and([
    ...common,
    or(cases.map((one) => and(one.filter((fact) => !common.includes(fact))))),
  ]);
}
