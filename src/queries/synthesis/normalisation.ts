/** Shortens drafts by steps that keep their meaning: inlining, merging cases, dropping parameters. */
import { separate } from "../../heap/heap.js";
import { type Heap, isAbstractCall } from "../../logic/heap.js";
import { type AbstractPredicate, newAbstractPredicate } from "../../logic/symbols.js";
import { call, type Term, type Variable } from "../../logic/terms.js";
import type { Workspace } from "../workspace.js";
import { tidyRules } from "./cases.js";
import { isFeasible, variablesIn } from "./paths.js";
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
  const shown = [...drafts.keys()].filter((symbol) => unknowns.get(symbol)?.role !== "frame");

  // A case that has become empty in the first pass can be unfolded in the second.
  for (const symbol of [...shown, ...shown]) {
    const draft = drafts.get(symbol)!;
    const rules: Heap[] = [];
    for (const rule of draft.rules) rules.push(await withoutEmptyCalls(rule, system));
    if (rules.some((rule, at) => rule !== draft.rules[at])) drafts.set(symbol, { ...draft, rules });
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

/** A least fixed point: a parameter is useful if a rule has it anywhere but at a useless position. */
export function usefulPositions(drafts: Drafts): Map<AbstractPredicate, Set<number>> {
  const useful = new Map([...drafts.keys()].map((symbol) => [symbol, new Set<number>()]));

  for (let hasGrown = true; hasGrown;) {
    hasGrown = false;
    for (const [symbol, { parameters, rules }] of drafts) {
      const own = useful.get(symbol)!;
      const before = own.size;
      if (before === parameters.length) continue;

      const used = rules.flatMap((rule) => usedIn(rule, useful));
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

  if (narrowed.size === 0) return;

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
