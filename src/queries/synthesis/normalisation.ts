/** Shortens drafts by steps that keep their meaning: inlining, merging cases, dropping parameters. */
import { eliminateExistentials } from "../../heap/existentials.js";
import { separate } from "../../heap/heap.js";
import { and, not } from "../../logic/builders.js";
import { entryOf, pairsOf } from "../../logic/containers.js";
import { type Heap, isAbstractCall } from "../../logic/heap.js";
import { pairUp, substituter } from "../../logic/substitution.js";
import { type AbstractPredicate, newAbstractPredicate } from "../../logic/symbols.js";
import { call, type Term, type Variable } from "../../logic/terms.js";
import { readComparison } from "../../pure/equalities.js";
import { project } from "../projection.js";
import { withUsedExistentials } from "../simplify.js";
import { follows, type Workspace } from "../workspace.js";
import { factsWithSeparation, informative, isFeasible, variablesIn } from "./paths.js";
import { inReadingOrder } from "./presentation.js";
import type { Draft, Drafts, Unknowns } from "./problem.js";
import { isCall, System, unfoldDraft } from "./system.js";

/** What stays is the unknowns, and the helpers that call themselves. */
export async function normalise(
  derived: Drafts,
  unknowns: Unknowns,
  workspace: Workspace,
): Promise<Drafts> {
  const drafts = new Map(derived);
  const tidied = new Set<Draft>();
  const tidy = async (symbol: AbstractPredicate): Promise<Draft> => {
    const draft = drafts.get(symbol)!;
    if (tidied.has(draft)) return draft;

    const result = { ...draft, rules: await tidyRules(draft, workspace) };
    tidied.add(result);
    drafts.set(symbol, result);
    return result;
  };

  // The newest first, so that a cycle is cut at the node where it was entered.
  const helpers = [...drafts.keys()].filter((symbol) => !unknowns.has(symbol));
  for (const helper of helpers.sort((one, other) => other.id - one.id)) {
    if (!calleesOf(await tidy(helper)).has(helper)) inline(helper, drafts);
  }

  for (const symbol of drafts.keys()) await tidy(symbol);
  const system = new System(workspace, drafts);
  for (const [symbol, draft] of drafts) {
    if (unknowns.get(symbol)?.role === "frame") continue;

    const rules: Heap[] = [];
    for (const rule of draft.rules) rules.push(await withoutEmptyCalls(rule, system));
    drafts.set(symbol, { ...draft, rules });
    await tidy(symbol);
  }

  dropUselessParameters(drafts, unknowns);
  for (const symbol of drafts.keys()) await tidy(symbol);
  return drafts;
}

/** Unfolds the calls to which the rule's facts leave one case, with no atom: a list at nil. */
async function withoutEmptyCalls(rule: Heap, system: System): Promise<Heap> {
  for (const atom of rule.atoms.filter(isCall)) {
    const rest = { ...rule, atoms: rule.atoms.toSpliced(rule.atoms.indexOf(atom), 1) };
    const all = system.unfold(atom) ?? [];
    if (!all.some(({ atoms }) => atoms.length === 0)) continue;

    const cases: Heap[] = [];
    for (const { pure, atoms, existentials } of all.map((one) => separate([rest, one]))) {
      if (await isFeasible({ facts: pure, atoms }, system.workspace))
        cases.push({ pure, atoms, existentials });
    }
    if (cases.length === 1 && cases[0].atoms.length < rule.atoms.length)
      return withoutEmptyCalls(cases[0], system);
  }
  return rule;
}

export function calleesOf({ rules }: Draft): Set<AbstractPredicate> {
  const calls = rules.flatMap(({ atoms }) => atoms.filter(isAbstractCall));
  return new Set(calls.map(({ symbol }) => symbol));
}

/** Precondition: the helper does not call itself. */
export function inline(helper: AbstractPredicate, drafts: Drafts): void {
  const definition = drafts.get(helper)!;
  const expand = (rule: Heap): Heap[] => {
    const at = rule.atoms.findIndex((atom) => isAbstractCall(atom) && atom.symbol === helper);
    if (at < 0) return [rule];

    const rest = { ...rule, atoms: rule.atoms.toSpliced(at, 1) };
    const cases = unfoldDraft(definition, rule.atoms[at].operands);
    return cases.flatMap((one) => expand(separate([rest, one])));
  };

  drafts.delete(helper);
  for (const [symbol, draft] of drafts) {
    if (calleesOf(draft).has(helper))
      drafts.set(symbol, { ...draft, rules: draft.rules.flatMap(expand) });
  }
}

export async function tidyRules(
  { parameters, rules: given }: Draft,
  workspace: Workspace,
): Promise<Heap[]> {
  const rules: Heap[] = [];
  for (const rule of given) {
    const solved = eliminateExistentials(
      { ...rule, pure: informative(rule.pure) },
      workspace.budget,
    );
    if (await isFeasible({ facts: solved.pure, atoms: solved.atoms }, workspace))
      rules.push(await withFewFacts(inReadingOrder(solved, parameters), workspace));
  }

  for (let merged = await mergeTwo(rules, workspace); merged;)
    merged = await mergeTwo(rules, workspace);
  return rules.sort((one, other) => one.atoms.length - other.atoms.length);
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
  for (const [one, second] of pairsOf(rules)) {
    const other = alignedWith(one, second);
    if (other === undefined) continue;

    const holds = (facts: readonly Term[], claim: Term): Promise<boolean> =>
      follows(factsWithSeparation({ facts, atoms: one.atoms }), claim, workspace);
    const common: Term[] = [];
    for (const fact of one.pure) if (await holds(other.pure, fact)) common.push(fact);
    for (const fact of other.pure) if (await holds(one.pure, fact)) common.push(fact);
    if (!(await holds([...common, not(and(one.pure))], and(other.pure)))) continue;

    const existentials = [...new Set([...one.existentials, ...other.existentials])];
    rules[rules.indexOf(one)] = await withFewFacts(
      { ...one, existentials, pure: common },
      workspace,
    );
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

/** A least fixed point: a parameter is useful if a rule has it anywhere but at a useless position. */
export function usefulPositions(drafts: Drafts): Map<AbstractPredicate, Set<number>> {
  const useful = new Map([...drafts.keys()].map((symbol) => [symbol, new Set<number>()]));

  for (let hasGrown = true; hasGrown;) {
    hasGrown = false;
    for (const [symbol, { parameters, rules }] of drafts) {
      const used = rules.flatMap((rule) => usedIn(rule, useful));
      const own = entryOf(useful, symbol, () => new Set());
      const before = own.size;

      parameters.forEach((parameter, at) => used.includes(parameter) && own.add(at));
      hasGrown ||= own.size > before;
    }
  }
  return useful;
}

function usedIn({ pure, atoms }: Heap, useful: Map<AbstractPredicate, Set<number>>): Variable[] {
  const operands = atoms.flatMap((atom) => {
    const positions = isAbstractCall(atom) ? useful.get(atom.symbol) : undefined;
    return positions ? atom.operands.filter((_, at) => positions.has(at)) : [atom];
  });
  return variablesIn([...pure, ...operands]);
}

/**
 * An unknown keeps its signature. It gets a helper without the useless parameters only if some rule
 * has to invent a value for one.
 */
function dropUselessParameters(drafts: Drafts, unknowns: Unknowns): void {
  const useful = usefulPositions(drafts);
  const isNeedy = (symbol: AbstractPredicate): boolean =>
    [...drafts].some(
      ([caller, { rules }]) =>
        unknowns.get(caller)?.role !== "frame" &&
        rules.some((rule) => {
          const calls = rule.atoms.filter((atom) => isAbstractCall(atom) && atom.symbol === symbol);
          const used = usedIn(rule, useful);
          return variablesIn(calls).some((v) => rule.existentials.includes(v) && !used.includes(v));
        }),
    );

  const narrowed = new Map<AbstractPredicate, (operands: readonly Term[]) => Term>();
  const additions: Drafts = new Map();
  for (const [symbol, { parameters, rules }] of drafts) {
    const isUseful = (_: unknown, at: number): boolean => useful.get(symbol)!.has(at);
    if (parameters.every(isUseful) || (unknowns.has(symbol) && !isNeedy(symbol))) continue;

    const helper = newAbstractPredicate(symbol.name, symbol.domain.filter(isUseful));
    narrowed.set(symbol, (operands) => call(helper, operands.filter(isUseful)));
    additions.set(helper, { parameters: parameters.filter(isUseful), rules });
  }

  for (const [symbol, narrow] of narrowed) {
    const { parameters } = drafts.get(symbol)!;
    const rules = [{ existentials: [], pure: [], atoms: [narrow(parameters)] }];
    if (unknowns.has(symbol)) drafts.set(symbol, { parameters, rules });
    else drafts.delete(symbol);
  }

  const narrow = (atom: Term): Term =>
    (isAbstractCall(atom) ? narrowed.get(atom.symbol)?.(atom.operands) : undefined) ?? atom;
  for (const [symbol, { parameters, rules }] of [...drafts, ...additions]) {
    const bound = (rule: Heap): Heap => {
      const atoms = rule.atoms.map(narrow);
      const existentials = variablesIn([...atoms, ...rule.pure]);
      return { ...rule, atoms, existentials: existentials.filter((v) => !parameters.includes(v)) };
    };
    drafts.set(symbol, { parameters, rules: rules.map(bound) });
  }
}
