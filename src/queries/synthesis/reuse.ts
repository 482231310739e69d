/** Replaces a definition by a call of a predicate that the script or the solution has already. */
import { addressOf } from "../../heap/atoms.js";
import { heapToTerm } from "../../heap/heap.js";
import { readRules } from "../../heap/rules.js";
import { notEqual, or } from "../../logic/builders.js";
import { constantsOfDefinitions } from "../../logic/call-graph.js";
import { tuplesOf } from "../../logic/containers.js";
import { type Heap, isPointsTo } from "../../logic/heap.js";
import type { AbstractPredicate, FunctionSymbol } from "../../logic/symbols.js";
import { call, isNil, newVariable, nil, type Term, type Variable } from "../../logic/terms.js";
import { isRefusal } from "../../logic/verdict.js";
import { entails, type Workspace } from "../workspace.js";
import { calleesOf, inline, usefulPositions } from "./normalisation.js";
import { aliasesOf, variablesIn } from "./paths.js";
import type { Draft, Drafts, Unknowns } from "./problem.js";
import { withInferredMeasures } from "./measures.js";
import { Solution } from "./solution.js";
import { System } from "./system.js";

const MOST_TUPLES = 600;
const MOST_CANDIDATES = 8;
/** The work for one direction of an equivalence. The short definition is a nicety. */
const COMPARISON_MILLISECONDS = 120;

/** Whether all requirements are proved under these drafts. */
type Acceptance = (drafts: Drafts) => Promise<boolean>;

/**
 * A replacement is proved equivalent, so the requirements still hold. Only a postcondition whose
 * sizes were inferred may become weaker, and then they are proved again.
 */
export async function reusePredicates(
  given: Drafts,
  unknowns: Unknowns,
  accepts: Acceptance,
  workspace: Workspace,
): Promise<Drafts> {
  let drafts = given;
  const settled: AbstractPredicate[] = [];
  const order = [...given.keys()].filter((symbol) => unknowns.get(symbol)?.role !== "frame");
  const rankOf = (symbol: AbstractPredicate): number =>
    [undefined, "pre", "post"].indexOf(unknowns.get(symbol)?.role);

  for (const symbol of order.sort((one, other) => rankOf(one) - rankOf(other))) {
    const { rules } = drafts.get(symbol)!;
    if (rules.length === 0 || (rules.length === 1 && rules[0].atoms.length < 2)) continue;

    const mayWeaken = unknowns.get(symbol)?.role === "post" ? accepts : undefined;
    const replaced = await new Reuse(symbol, drafts, workspace).replace(settled, mayWeaken);
    if (replaced === undefined) {
      settled.push(symbol);
      continue;
    }

    drafts = replaced;
    const own = drafts.get(symbol)!;
    inline(symbol, drafts);
    if (unknowns.has(symbol)) drafts.set(symbol, own);
  }
  return drafts;
}

class Reuse {
  private readonly system: System;
  private readonly solution: Solution;
  private readonly draft: Draft;
  private readonly head: Term;
  private readonly useful: ReadonlyMap<AbstractPredicate, ReadonlySet<number>>;

  constructor(
    private readonly symbol: AbstractPredicate,
    private readonly drafts: Drafts,
    private readonly workspace: Workspace,
  ) {
    this.system = new System(workspace, drafts);
    this.solution = new Solution(drafts);
    this.draft = drafts.get(symbol)!;
    this.useful = usefulPositions(drafts);
    this.head = call(symbol, this.draft.parameters);
  }

  async replace(
    others: readonly AbstractPredicate[],
    accepts: Acceptance | undefined,
  ): Promise<Drafts | undefined> {
    const candidates = [...this.scriptPredicates(), ...others.filter((one) => this.isApart(one))]
      .flatMap((predicate) => this.callsOf(predicate))
      .slice(0, MOST_CANDIDATES);
    let weaker: Heap | undefined;

    for (const plain of candidates) {
      const measured = await this.measured(plain, accepts !== undefined);
      const rule = measured ?? plain;
      if (measured === undefined && !(this.isComplete(plain) && (await this.implies(plain))))
        continue;

      if (this.isComplete(rule) && (await this.isImpliedBy(rule))) return this.with(rule);
      weaker ??= measured;
    }
    return weaker && (await accepts?.(this.with(weaker))) ? this.with(weaker) : undefined;
  }

  private with(rule: Heap): Drafts {
    return new Map(this.drafts).set(this.symbol, { ...this.draft, rules: [rule] });
  }

  private scriptPredicates(): FunctionSymbol[] {
    return (this.workspace.vocabulary ?? []).filter((predicate) => {
      if (predicate.kind !== "predicate") return false;
      if (isRefusal(readRules(predicate, this.workspace))) return false;
      if ([...constantsOfDefinitions([predicate])].some((one) => !isNil(one))) return false;

      const drafts = [...this.system.reachableFrom([predicate]).values()];
      return drafts.every((draft) => calleesOf(draft).size === 0);
    });
  }

  /** A predicate that leads back to this one would make the definition circular. */
  private isApart(other: AbstractPredicate): boolean {
    const reached = this.system.reachableFrom([other]);
    const isRecursive = [...reached.values()].some((draft) => calleesOf(draft).has(other));
    return isRecursive && !reached.has(this.symbol);
  }

  /** The ways to call a predicate at this one's roots. Those that use more parameters come first. */
  private callsOf(predicate: FunctionSymbol): Heap[] {
    const { system, draft, head } = this;
    const equations = system.equationsOf(head);
    const aliases = aliasesOf(equations);
    const parameters = draft.parameters.filter(
      (one, at) =>
        !aliases.areEqual(one, nil(one.sort)) &&
        !draft.parameters.slice(0, at).some((other) => aliases.areEqual(one, other)),
    );

    const roots = system.rootsOf(head);
    const positions = system.rootPositions(predicate);
    const useless = this.uselessPositions(predicate);
    const choices = predicate.domain.map((sort, at): Term[] => {
      const own = parameters.filter((parameter) => parameter.sort === sort);
      if (positions.has(at)) return own.filter((parameter) => roots.includes(parameter));
      if (useless.includes(at)) return [own[0] ?? newVariable("u", sort)];

      const isLocation = this.workspace.addresses.sorts.has(sort);
      if (isLocation) return [...own, nil(sort), newVariable("u", sort)];
      return predicate.kind === "predicate" ? [newVariable("k", sort), ...own] : own;
    });

    const isNonEmpty = draft.rules.every(({ atoms }) => atoms.length > 0);
    const tuples = positions.size > 0 ? (tuplesOf(choices, MOST_TUPLES) ?? []) : [];
    const heaps = tuples.map((operands) => {
      const root = operands[Math.min(...positions)];
      const hasCell = isNonEmpty && this.hasCellAt(root);
      return {
        existentials: variablesIn(operands).filter((one) => !draft.parameters.includes(one)),
        pure: hasCell ? [...equations, notEqual(root, nil(root.sort))] : equations,
        atoms: [call(predicate, operands)],
      };
    });

    const locationsIn = ({ atoms }: Heap): number =>
      variablesIn(atoms).filter((one) => parameters.includes(one) && this.isLocation(one)).length;
    return heaps
      .filter((heap) => this.isComplete(heap) || this.hasMeasures(heap))
      .sort((one, other) => locationsIn(other) - locationsIn(one));
  }

  private isLocation({ sort }: Term): boolean {
    return this.workspace.addresses.sorts.has(sort);
  }

  private hasCellAt(root: Term): boolean {
    return this.draft.rules.every(({ pure, atoms }) => {
      const aliases = aliasesOf(pure);
      return atoms.some((atom) => isPointsTo(atom) && aliases.areEqual(addressOf(atom), root));
    });
  }

  private uselessPositions(predicate: FunctionSymbol): number[] {
    const useful = this.useful.get(predicate as AbstractPredicate);
    return useful ? [...predicate.domain.keys()].filter((at) => !useful.has(at)) : [];
  }

  /** It mentions each parameter that matters. */
  private isComplete({ pure, atoms }: Heap): boolean {
    const used = variablesIn([...pure, ...atoms]);
    const useless = this.uselessPositions(this.symbol);
    return this.draft.parameters.every((one, at) => used.includes(one) || useless.includes(at));
  }

  /** All its data operands are open, and there are parameters to express them by. */
  private hasMeasures({ existentials, atoms }: Heap): boolean {
    const data = atoms[0].operands.filter((operand) => !this.isLocation(operand));
    return (
      data.length > 0 &&
      data.length === existentials.length &&
      data.every((operand) => existentials.includes(operand as Variable)) &&
      this.draft.parameters.some((parameter) => !this.isLocation(parameter))
    );
  }

  /** With terms for its sizes and bags, if this predicate entails it by induction on its rules. */
  private async measured(rule: Heap, isPost: boolean): Promise<Heap | undefined> {
    if (!isPost || !this.hasMeasures(rule)) return undefined;

    const { symbol, drafts, workspace } = this;
    for (const guess of await withInferredMeasures(symbol, rule, drafts, workspace)) {
      if (await this.implies(guess)) return guess;
    }
    return undefined;
  }

  /** A formula that is closed under the rules contains their least fixed point. */
  private async implies(rule: Heap): Promise<boolean> {
    const assumed = new Solution(this.with(rule));
    const cases = or(this.draft.rules.map(heapToTerm));
    if (await this.entails(assumed.apply(cases), assumed.apply(this.head))) return true;

    const isAlone = [...calleesOf(this.draft)].every((callee) => callee === this.symbol);
    const claim = this.solution.apply(heapToTerm(rule));
    return !isAlone && this.entails(this.solution.apply(this.head), claim);
  }

  private isImpliedBy(rule: Heap): Promise<boolean> {
    return this.entails(this.solution.apply(heapToTerm(rule)), this.solution.apply(this.head));
  }

  private entails(left: Term, right: Term): Promise<boolean> {
    return entails(left, right, this.workspace, COMPARISON_MILLISECONDS);
  }
}
