/** Shortens the rules of one draft: no rule that cannot hold, no fact that follows, no needless case. */
import { eliminateExistentials } from "../../heap/existentials.js";
import { mapTerms } from "../../heap/heap.js";
import { reduceAccess } from "../../logic/datatypes.js";
import { constructorsOf } from "../../logic/symbols.js";
import { foldTerm, subterms } from "../../logic/traversal.js";
import { and, equal, not } from "../../logic/builders.js";
import { entryOf, pairsOf } from "../../logic/containers.js";
import type { Heap } from "../../logic/heap.js";
import { pairUp, substituter } from "../../logic/substitution.js";
import { call, newVariable, type Term, type Variable, withOperands } from "../../logic/terms.js";
import { readComparison } from "../../pure/equalities.js";
import { project } from "../projection.js";
import { withUsedExistentials } from "../simplify.js";
import { follows, type Workspace } from "../workspace.js";
import { factsWithSeparation, informative, isFeasible, variablesIn } from "./paths.js";
import { inReadingOrder } from "./presentation.js";
import type { Draft } from "./problem.js";

export async function tidyRules(
  { parameters, rules: given }: Draft,
  workspace: Workspace,
): Promise<Heap[]> {
  const rules: Heap[] = [];
  for (const rule of given.flatMap(byConstructors)) {
    const solved = eliminateExistentials(rule, workspace.budget);
    if (await isFeasible({ facts: solved.pure, atoms: solved.atoms }, workspace))
      rules.push(await withFewFacts(inReadingOrder(solved, parameters), workspace));
  }

  for (let merged = await mergeTwo(rules, workspace); merged;)
    merged = await mergeTwo(rules, workspace);
  return rules.sort((one, other) => one.atoms.length - other.atoms.length);
}

/** A rule for each constructor of an existential that is tested or selected from. */
function byConstructors(rule: Heap): Heap[] {
  const isAccess = (term: Term): boolean =>
    term.kind === "call" && (term.symbol.kind === "tester" || term.symbol.kind === "selector");
  const subjects = subterms([...rule.pure, ...rule.atoms])
    .filter(isAccess)
    .map(({ operands }) => operands[0]);
  const subject = rule.existentials.find((variable) => subjects.includes(variable));
  if (subject === undefined) return [{ ...rule, pure: informative(rule.pure) }];

  return constructorsOf(subject.sort).map((constructor) => {
    const fields = constructor.selectors.map(({ name, range }) => newVariable(name, range));
    const replace = substituter(pairUp([subject], [call(constructor, fields)]));
    const { pure, atoms } = mapTerms(rule, (term) => foldTerm(replace(term), reduceAccess));
    return { existentials: [...rule.existentials, ...fields], pure: informative(pure), atoms };
  });
}

async function withFewFacts(rule: Heap, workspace: Workspace): Promise<Heap> {
  const inAtoms = variablesIn(rule.atoms);
  const dead = rule.existentials.filter((variable) => !inAtoms.includes(variable));

  // A value that nothing else mentions can always differ from the others.
  const isIdle = (fact: Term): boolean => {
    const { isEqual, left, right } = readComparison(fact) ?? { isEqual: true };
    const isDead = (side?: Term): boolean =>
      dead.some((one) => one === side && workspace.addresses.sorts.has(one.sort));
    return !isEqual && (isDead(left) || isDead(right));
  };
  let facts = informative(
    dead.length > 0
      ? project(
          rule.pure.filter((f) => !isIdle(f)),
          dead,
        )
      : rule.pure,
  );

  for (const fact of facts.toReversed()) {
    const others = facts.filter((other) => other !== fact);
    const premises = factsWithSeparation({ facts: others, atoms: rule.atoms });
    if (await follows(premises, fact, workspace)) facts = others;
  }

  return withUsedExistentials({ ...rule, pure: facts });
}

/** Replaces two rules with the same atoms by one, if their common facts say as much as both. */
async function mergeTwo(rules: Heap[], workspace: Workspace): Promise<boolean> {
  for (const [first, second] of pairsOf(rules)) {
    const one = generalised(first, second);
    const other = alignedWith(one, generalised(second, first));
    if (other === undefined) continue;

    const holds = (facts: readonly Term[], claim: Term): Promise<boolean> =>
      follows(factsWithSeparation({ facts, atoms: one.atoms }), claim, workspace);
    const common: Term[] = [];
    for (const fact of one.pure) if (await holds(other.pure, fact)) common.push(fact);
    for (const fact of other.pure) if (await holds(one.pure, fact)) common.push(fact);
    if (!(await holds([...common, not(and(one.pure))], and(other.pure)))) continue;

    const existentials = [...new Set([...one.existentials, ...other.existentials])];
    const merged = await withFewFacts({ ...one, existentials, pure: common }, workspace);
    rules[rules.indexOf(first)] = eliminateExistentials(merged, workspace.budget);
    rules.splice(rules.indexOf(second), 1);
    return true;
  }
  return false;
}

/** The second rule over the existentials of the first, if it then has the same atoms. */
function alignedWith(one: Heap, other: Heap): Heap | undefined {
  if (one.atoms.length !== other.atoms.length) return undefined;

  const [own, theirs] = [one, other].map(({ existentials, atoms }) =>
    variablesIn(atoms).filter((variable) => existentials.includes(variable)),
  );
  if (own.length !== theirs.length || own.some(({ sort }, at) => sort !== theirs[at].sort))
    return undefined;

  const rename = substituter(pairUp(theirs, own));
  const sorted = (atoms: readonly Term[]): Term[] => atoms.toSorted((a, b) => a.id - b.id);
  const atoms = sorted(other.atoms.map((atom) => rename(atom)));
  if (sorted(one.atoms).some((atom, at) => atom !== atoms[at])) return undefined;

  const existentials = other.existentials.map((variable) => rename(variable) as Variable);
  return { existentials, pure: other.pure.map((fact) => rename(fact)), atoms };
}

/** Where the other rule has an existential and this one nil or a parameter, that becomes an equation. */
function generalised(rule: Heap, other: Heap): Heap {
  if (rule.atoms.length !== other.atoms.length) return rule;

  const standIns = new Map<Term, Variable>();
  const equations: Term[] = [];
  const walk = (term: Term, pattern: Term): Term => {
    if (term.sort !== pattern.sort || term.operands.length !== pattern.operands.length) return term;
    if (term.kind !== "variable")
      return withOperands(
        term,
        term.operands.map((operand, at) => walk(operand, pattern.operands[at])),
      );
    if (rule.existentials.includes(term) || !other.existentials.includes(pattern as Variable))
      return term;

    const standIn = entryOf(standIns, pattern, () => newVariable("u", term.sort));
    equations.push(equal(standIn, term));
    return standIn;
  };

  const atoms = rule.atoms.map((atom, at) => walk(atom, other.atoms[at]));
  const existentials = [...rule.existentials, ...standIns.values()];
  return { existentials, pure: [...rule.pure, ...equations], atoms };
}
