/** Steps that cut a given call where its contents say, so that a wanted atom comes out. */
import { callsOf } from "../heap/heap.js";
import { and, atMost, difference, equal, not, scale } from "../logic/builders.js";
import { callsItself } from "../logic/call-graph.js";
import { isPointsTo, isPredicateCall, type Predicate, type PredicateCall } from "../logic/heap.js";
import { BOOL, INT } from "../logic/sorts.js";
import { substitute } from "../logic/substitution.js";
import {
  isNil,
  isOperation,
  newVariable,
  operation,
  type Term,
  type Variable,
  withOperands,
} from "../logic/terms.js";
import { conjuncts, foldTerm, subterms } from "../logic/traversal.js";
import { integer, ZERO } from "../logic/values.js";
import { affineOf } from "../pure/arithmetic/affine.js";
import { fieldsOf } from "./atoms.js";
import { type Contents, contentsOf, namedMembers, type Order } from "./contents.js";
import { type Demand } from "./demands.js";
import { firstPieces } from "./first-pieces.js";
import { type Goal, numberedCalls } from "./goal.js";
import { type Cut, type CutKind, cutsOf } from "./lemmas/cuts.js";
import { allocatedMembers } from "./lemmas/members.js";
import type { OpenLemmas } from "./lemmas/open-lemmas.js";
import { normalise } from "./normal-form.js";
import { startsOf } from "./predicates.js";
import { concatenation, factorsOf, lengthOf } from "./sequences.js";
import { type Setting } from "./setting.js";
import { apply, type Hint, type Step, unfold } from "./steps.js";
import { integerSum } from "../pure/arithmetic/sums.js";
import { mentions, variablesOf } from "./variables.js";

type Steps = AsyncGenerator<Step | undefined>;

/** An operand of a given call that says what the call holds. */
interface Holding {
  readonly first: number;
  readonly call: PredicateCall;
  readonly position: number;
  readonly operand: Term;
  readonly contents: Contents;
}

export function holdingsOf(goal: Goal, setting: Setting): Holding[] {
  return numberedCalls(goal).flatMap(([first, call]) =>
    call.operands.flatMap((operand, position) => {
      const contents = contentsOf(operand.sort, setting);
      return contents && callsItself(call.symbol)
        ? [{ first, call, position, operand, contents }]
        : [];
    }),
  );
}

export class Cutting {
  private readonly holdings: readonly Holding[];

  constructor(
    private readonly goal: Goal,
    private readonly predicates: readonly Predicate[],
    private readonly openLemmas: OpenLemmas,
    private readonly setting: Setting,
  ) {
    this.holdings = holdingsOf(goal, setting);
  }

  /** The cuts that bring out a wanted piece or a wanted cell. */
  async *toward(demands: readonly Demand[]): Steps {
    for (const holding of this.holdings) {
      for (const demand of demands) {
        if (demand.unused.includes(holding.first) && isOpenPiece(demand, this.setting))
          yield* this.offPiece(holding, demand);
      }
    }

    const missing = demands.filter(
      ({ atom, isMissing, isOutermost }) => isMissing && (isOutermost || isPointsTo(atom)),
    );
    if (this.setting.followsLayout) yield* this.towardInnerMembers(missing);
    for (const holding of this.holdings) {
      const near = missing.filter(({ unused }) => unused.includes(holding.first));
      yield* this.atCells(holding, near);
    }
  }

  /** A call whose members are all in its callees has no cut. Unfolding it shows which of them may have the cell. */
  private async *towardInnerMembers(demands: readonly Demand[]): Steps {
    const { goal, setting } = this;
    const cells = demands.filter(({ atom, isOutermost }) => isOutermost && isPointsTo(atom));
    const members = goal.stated
      .flatMap((fact) => (isOperation(fact, "set.member") ? fact.operands[0] : []))
      .filter((member) => cells.some(({ atom }) => atom.operands[0] === member));

    for (const { first, call, position, operand, contents } of this.holdings) {
      if (allocatedMembers(call.symbol, setting).has(position)) continue;

      for (const member of members.filter(({ sort }) => sort === contents.element)) {
        const isHeld = contents.has?.(member, operand);
        if (isHeld && !(await goal.facts.imply(not(isHeld)))) yield unfold(goal, first, setting);
      }
    }
  }

  /** The cuts at any member that the facts speak of, which show what its cell implies. */
  async *atAnyMember(): Steps {
    for (const holding of this.holdings) {
      for (const member of this.statedMembers(holding)) yield* this.atMember(holding, member);
    }
  }

  /** Of a wanted call, only the first cell counts. */
  private async *atCells(holding: Holding, demands: readonly Demand[]): Steps {
    const { operand } = holding;
    const known = demands.flatMap((demand) => {
      const { atom } = demand;
      const fields = isPointsTo(atom) ? fieldsOf(atom) : startsOf(atom, this.setting);
      return fields.filter((field) => demand.isKnown(field));
    });
    const wanted = subterms(this.withAliases(known));
    if (wanted.length === 0) return;

    const named = new Set([
      ...this.statedMembers(holding),
      ...namedMembers([operand], operand.sort),
    ]);
    for (const member of named) if (wanted.includes(member)) yield* this.atMember(holding, member);
    for (const term of wanted) if (isOperation(term, "seq.nth")) yield* this.atIndex(holding, term);

    for (const { atom, isOutermost } of demands) {
      const [address] = atom.operands;
      if (isOutermost && isPointsTo(atom) && known.includes(address) && !named.has(address))
        yield* this.atIncluded(holding, address);
    }
  }

  /** An address may be a member by inclusion, with no fact that says so. */
  private async *atIncluded(holding: Holding, address: Term): Steps {
    const { stated, facts } = this.goal;
    const { element, has } = holding.contents;
    if (has === undefined || address.sort !== element) return;
    if (!stated.some((fact) => this.concerns(fact, holding))) return;

    if (await facts.imply(has(address, holding.operand))) yield* this.atMember(holding, address);
  }

  /** The cut comes first, and then the entry is at the root of the second piece. */
  private async *atIndex(holding: Holding, { operands: [sequence, index] }: Term): Steps {
    if (sequence === holding.operand)
      return yield* this.cut("size", holding, ({ isReversed }) =>
        isReversed ? undefined : [index],
      );

    const factors = factorsOf(sequence);
    const front = concatenation(factors.slice(0, -1), sequence.sort);
    if (
      factors.at(-1) === holding.operand &&
      this.goal.facts.plainlyImply(equal(index, lengthOf(front)))
    )
      yield unfold(this.goal, holding.first, this.setting);
  }

  /** A member that a concatenation shows is reached by a cut just before it, and then an unfolding. */
  private async *atFactor(holding: Holding, { factors, append }: Order, at: number): Steps {
    if (at === 0) return yield unfold(this.goal, holding.first, this.setting);

    const all = factors(holding.operand);
    const pieces = [all.slice(0, at), all.slice(at)].map((some) => some.reduce(append));
    yield* this.cut("point", holding, ({ isReversed }) => (isReversed ? undefined : pieces));
  }

  /** With what the facts equate them to, such as the entry of a map. */
  private withAliases(terms: readonly Term[]): Term[] {
    const equations = this.goal.stated.filter(
      (fact) => isOperation(fact, "=") && fact.operands.some((side) => terms.includes(side)),
    );
    return [...terms, ...equations.flatMap(({ operands }) => operands)];
  }

  private concerns(term: Term, { operand }: Holding): boolean {
    return mentions(term, (one) => one.sort === operand.sort && variablesOf(operand).has(one));
  }

  /** The terms whose membership in these contents, or in others made of them, is a stated matter. */
  private statedMembers(holding: Holding): Term[] {
    const { operand, contents } = holding;
    const isDenial = (fact: Term): boolean => isOperation(fact, "not");
    const facts = this.goal.stated.filter(
      (fact) => !isDenial(fact) && this.concerns(fact, holding),
    );

    const members = subterms(facts, ({ kind }) => kind !== "binder").flatMap((term) => {
      if (term.operands.length !== 2 || !this.concerns(term, holding)) return [];
      if (isOperation(term, "seq.contains")) return namedMembers([term.operands[1]], operand.sort);

      const isAbout = term.operands.some(({ sort }) => sort === operand.sort);
      const isTest = isAbout && (term.sort === BOOL || isOperation(term, "bag.count"));
      return isTest ? term.operands.filter(({ sort }) => sort === contents.element) : [];
    });
    return [...new Set(members)];
  }

  /** Not where the member has its cell already, or is at the root, which an unfolding shows. */
  private async *atMember(holding: Holding, member: Term): Steps {
    const { parts } = this.goal;
    const isAddress = this.setting.addresses.isAddress(member);
    const isOut = [...parts.values()].some(({ atom }) => {
      if (isAddress)
        return (
          startsOf(atom, this.setting).includes(member) &&
          (isPointsTo(atom) || atom === holding.call)
        );
      return isPointsTo(atom) && fieldsOf(atom).includes(member);
    });
    if (isOut || isNil(member)) return;

    const {
      operand,
      contents: { order },
    } = holding;
    const at = order
      ?.factors(operand)
      .findIndex((one) => namedMembers([one], one.sort).includes(member));
    if (order && at !== undefined && at >= 0) yield* this.atFactor(holding, order, at);
    yield* this.cut("member", holding, () => [member]);
  }

  private async *offPiece(holding: Holding, demand: Demand): Steps {
    const { call, operand, contents } = holding;
    const wanted = demand.atom.operands.find(({ sort }) => sort === operand.sort);
    if (wanted === undefined || !demand.nearCalls().some(([number]) => number === holding.first))
      return;

    const isFront = startsOf(demand.atom, this.setting)[0] === startsOf(call, this.setting)[0];
    if (!demand.isKnown(wanted)) return yield* this.offChosenSize(holding, wanted, isFront);

    const { order, size } = contents;
    if (order === undefined || this.holdings.some((other) => other.operand === wanted)) return;

    const factors = order.factors(operand);
    const joined = (some: readonly Term[]): Term => some.reduce(order.append);
    for (let at = 1; at < factors.length; at++) {
      const pieces = [joined(factors.slice(0, at)), joined(factors.slice(at))];
      if (!pieces.includes(wanted)) continue;

      return yield* this.cut("point", holding, ({ isReversed }) => {
        const ordered = isReversed ? pieces.toReversed() : pieces;
        return ordered[isFront ? 0 : 1] === wanted ? ordered : undefined;
      });
    }

    if (size === undefined) return;
    const count = isFront ? size(wanted) : difference(size(operand), size(wanted));
    yield* this.atSize(holding, normalise(count));
  }

  /** A cut at either end would only bring the same goal back. */
  private async *atSize(holding: Holding, count: Term): Steps {
    const total = holding.contents.size?.(holding.operand) ?? ZERO;
    const isAtEnd = [ZERO, total].some((end) => this.goal.facts.plainlyImply(equal(count, end)));
    if (!isAtEnd) yield* this.cut("size", holding, () => [count]);
  }

  /** The conclusion leaves the contents of the piece open, and says only how large they are. */
  private async *offChosenSize(holding: Holding, wanted: Term, isFront: boolean): Steps {
    const { goal } = this;
    const { operand, contents } = holding;
    const heap = goal.conclusion.find(({ existentials }) =>
      existentials.some((one) => one === wanted),
    );
    if (heap === undefined || contents.size === undefined) return;

    const count = newVariable("size", INT);
    const total = contents.size(operand);
    const [own, remaining] = isFront
      ? [count, difference(total, count)]
      : [difference(total, count), count];
    const others = callsOf(heap)
      .flatMap(({ operands }) => operands)
      .filter(
        (one) =>
          one !== wanted &&
          one.sort === wanted.sort &&
          heap.existentials.some((bound) => bound === one),
      );

    const sizes = new Map([[contents.size(wanted), own]]);
    if (others.length === 1) sizes.set(contents.size(others[0]), remaining);

    const required = conjuncts(heap.pure.map((formula) => normalise(replaced(formula, sizes))))
      .filter((formula) => variablesOf(formula).has(count))
      .filter((formula) => !mentions(formula, (one) => heap.existentials.includes(one)));
    if (required.length === 0) return;

    const candidates = required.flatMap((formula) => boundOn(count, formula) ?? []);
    const requirement = and([atMost(ZERO, count), atMost(count, total), ...required]);

    for (const candidate of new Set(candidates)) {
      const holds = await goal.facts.imply(substitute(requirement, new Map([[count, candidate]])));
      if (holds) return yield* this.atSize(holding, candidate);
    }
    if (candidates.length > 0) yield* this.atSize(holding, candidates[0]);
  }

  private async *cut(
    kind: CutKind,
    { first, call, position }: Holding,
    valuesFor: (cut: Cut) => readonly Term[] | undefined,
  ): Steps {
    const { goal, setting, openLemmas } = this;
    const whole = call.symbol;

    for (const part of firstPieces(whole, whole.domain[position], this.predicates, setting)) {
      for (const cut of await cutsOf(kind, part, whole, position, setting)) {
        const values = valuesFor(cut);
        if (values === undefined || !openLemmas.isUsable(cut.lemma) || openLemmas.has(cut.lemma))
          continue;

        const hints = cut.chosen.map((own, at): Hint => [own, values[at]]);
        yield await apply(goal, cut.lemma, { first, hints }, setting);
      }
    }
  }
}

/** A call of the conclusion with one end fixed, and one that a cut may make up. */
function isOpenPiece(demand: Demand, { addresses }: Setting): boolean {
  const { atom, isOutermost, anchors } = demand;
  if (!isOutermost || !isPredicateCall(atom)) return false;

  const isOpen = atom.operands.some((one) => addresses.isAddress(one) && !demand.isKnown(one));
  return isOpen && anchors.length > 0;
}

function replaced(formula: Term, values: ReadonlyMap<Term, Term>): Term {
  return foldTerm<Term>(formula, withOperands, new Map(values));
}

/** The last value that a comparison in normal form allows. If any value meets them all, one of these does. */
function boundOn(variable: Variable, comparison: Term): Term | undefined {
  const isComparison = isOperation(comparison, "=") || isOperation(comparison, "<=");
  if (!isComparison || comparison.operands[0] !== ZERO) return undefined;

  const form = affineOf(comparison.operands[1]);
  const factor = form.get(variable) ?? 0n;
  const rest = integerSum(new Map([...form].filter(([atom]) => atom !== variable)));
  if (factor === 0n || variablesOf(rest).has(variable)) return undefined;

  const divisor = factor < 0n ? -factor : factor;
  const quotient = divisor === 1n ? rest : operation("div", [rest, integer(divisor)], INT);
  return normalise(factor < 0n ? quotient : scale(-1n, quotient));
}
