/**
 * Replaces a definition by a call of a predicate that the script or the solution has already.
 *
 * A guess with sizes may be weaker than the strongest postcondition, since it forgets cut-points. It
 * is not taken if a heap shows that it loses more, such as back links.
 */
import { heapToTerm } from "../../heap/heap.js";
import { exists, not, or } from "../../logic/builders.js";
import type { Heap } from "../../logic/heap.js";
import type { AbstractPredicate } from "../../logic/symbols.js";
import { call, type Term } from "../../logic/terms.js";
import { entails, satisfiability, type Workspace } from "../workspace.js";
import { Candidates } from "./candidates.js";
import { withInferredMeasures } from "./measures.js";
import { calleesOf, inline } from "./normalisation.js";
import type { Draft, Drafts, Unknowns } from "./problem.js";
import { Solution } from "./solution.js";
import { System } from "./system.js";

/** The work for one direction of an equivalence. The short definition is a nicety. */
const COMPARISON_MILLISECONDS = 120;
const GLANCE_MILLISECONDS = 60;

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
  private readonly candidates: Candidates;
  private readonly solution: Solution;
  private readonly draft: Draft;
  private readonly head: Term;

  constructor(
    private readonly symbol: AbstractPredicate,
    private readonly drafts: Drafts,
    private readonly workspace: Workspace,
  ) {
    this.candidates = new Candidates(symbol, new System(workspace, drafts));
    this.solution = new Solution(drafts);
    this.draft = drafts.get(symbol)!;
    this.head = call(symbol, this.draft.parameters);
  }

  async replace(
    others: readonly AbstractPredicate[],
    accepts: Acceptance | undefined,
  ): Promise<Drafts | undefined> {
    let weaker: Heap | undefined;

    for (const plain of this.candidates.heaps(others)) {
      const measured = await this.measured(plain, accepts !== undefined);
      const rule = measured ?? plain;
      if (
        measured === undefined &&
        !(this.candidates.isComplete(plain) && (await this.implies(plain)))
      )
        continue;

      if (this.candidates.isComplete(rule) && (await this.isImpliedBy(rule)))
        return this.with(rule);
      if (measured && !weaker && (await this.keepsShape(measured))) weaker = measured;
    }
    return weaker && (await accepts?.(this.with(weaker))) ? this.with(weaker) : undefined;
  }

  private with(rule: Heap): Drafts {
    return new Map(this.drafts).set(this.symbol, { ...this.draft, rules: [rule] });
  }

  /** With terms for its sizes and bags, if this predicate entails it by induction on its rules. */
  private async measured(rule: Heap, isPost: boolean): Promise<Heap | undefined> {
    if (!isPost || !this.candidates.hasMeasures(rule)) return undefined;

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

  /** A weaker postcondition may forget sizes and inner pointers, but not back links or an order. */
  private async keepsShape(rule: Heap): Promise<boolean> {
    const locations = this.candidates.locationsIn(rule);
    const others = this.draft.parameters.filter((parameter) => !locations.includes(parameter));
    const sides = [heapToTerm(rule), not(exists(others, this.head))];

    const formulas = sides.map((side) => this.solution.apply(side));
    return (await satisfiability(formulas, this.workspace, GLANCE_MILLISECONDS)) !== "sat";
  }

  private isImpliedBy(rule: Heap): Promise<boolean> {
    return this.entails(this.solution.apply(heapToTerm(rule)), this.solution.apply(this.head));
  }

  private entails(left: Term, right: Term): Promise<boolean> {
    return entails(left, right, this.workspace, COMPARISON_MILLISECONDS);
  }
}
