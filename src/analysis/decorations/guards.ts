/**
 * Rules often state what their counters imply anyway, such as n ≥ 1 beside n = m + 1. Such a guard
 * can be dropped. It is recognised from an interval for each counter, which is computed without the
 * guards, by iteration with widening.
 */
import { callsOf } from "../../heap/heap.js";
import type { Budget } from "../../logic/budget.js";
import type { Predicate } from "../../logic/heap.js";
import { multiply } from "../../logic/numbers.js";
import { INT } from "../../logic/sorts.js";
import { isOperation, type Term } from "../../logic/terms.js";
import { ONE } from "../../logic/values.js";
import { affineOf } from "../../pure/arithmetic/affine.js";
import { type Linear, subtract } from "../../pure/arithmetic/linear.js";
import { readComparison } from "../../pure/equalities.js";
import type { Counting } from "./counters.js";
import type { NormalRule } from "./normal-rules.js";

/** A rule that keeps moving an end of an interval is taken to move it without bound. */
const CHANGES_BEFORE_WIDENING = 8;

/** An end that is missing is infinite. */
interface Interval {
  readonly low?: bigint;
  readonly high?: bigint;
}

export class CounterBounds {
  /** A predicate with no entry has no derivation. */
  private readonly intervals = new Map<Predicate, readonly Interval[]>();

  constructor(
    private readonly countings: ReadonlyMap<NormalRule, Counting>,
    budget: Budget,
  ) {
    const changes = new Map<NormalRule, number>();

    for (let isStable = false; !isStable;) {
      isStable = true;
      for (const rule of countings.keys()) {
        budget.tick();
        const earlier = changes.get(rule) ?? 0;
        if (!this.extend(rule, earlier >= CHANGES_BEFORE_WIDENING)) continue;

        changes.set(rule, earlier + 1);
        isStable = false;
      }
    }
  }

  /** Whether the conjunct holds wherever the rule's equations do. */
  implies(rule: NormalRule, conjunct: Term): boolean {
    if (!this.isUsable(rule)) return true;

    const isNegated = isOperation(conjunct, "not");
    const atom = isNegated ? conjunct.operands[0] : conjunct;
    if (atom.operands.length !== 2 || atom.operands[0].sort !== INT) return false;

    const [left, right] = atom.operands;
    const isOrder = isOperation(atom, "<") || isOperation(atom, "<=");
    if (!isOrder && readComparison(conjunct)?.isEqual !== false) return false;

    const { low, high } = this.rangeOf(subtract(affineOf(right), affineOf(left)), rule);
    const isAtLeast = (bound: bigint): boolean => low !== undefined && low >= bound;
    const isBelow = (bound: bigint): boolean => high !== undefined && high < bound;
    if (!isOrder) return isAtLeast(1n) || isBelow(0n);

    const gap = isOperation(atom, "<") ? 1n : 0n;
    return isNegated ? isBelow(gap) : isAtLeast(gap);
  }

  private isUsable({ heap }: NormalRule): boolean {
    return callsOf(heap).every(({ symbol: predicate }) => this.intervals.has(predicate));
  }

  /** Makes the intervals cover what the rule gives. True if that changed them. */
  private extend(rule: NormalRule, widens: boolean): boolean {
    if (!this.isUsable(rule)) return false;

    const { outputs } = this.countings.get(rule) as Counting;
    const ranges = outputs.map((output) => this.rangeOf(output, rule));
    const before = this.intervals.get(rule.predicate);
    const after = before?.map((old, index) => hull(old, ranges[index], widens)) ?? ranges;

    this.intervals.set(rule.predicate, after);
    if (before === undefined) return true;
    return before.some(({ low, high }, at) => low !== after[at].low || high !== after[at].high);
  }

  private rangeOf(form: Linear, rule: NormalRule): Interval {
    const { inputs, solved } = this.countings.get(rule) as Counting;
    const known = new Map<Term, Interval | undefined>([[ONE, { low: 1n, high: 1n }]]);
    callsOf(rule.heap).forEach(({ symbol: predicate }, call) => {
      inputs[call].forEach((input, index) =>
        known.set(input, this.intervals.get(predicate)?.[index]),
      );
    });

    let range: Interval = { low: 0n, high: 0n };
    for (const [atom, factor] of solved.reduce(form)) {
      const { low, high } = known.get(atom) ?? {};
      const add = (end?: bigint, value?: bigint): bigint | undefined => {
        return end === undefined || value === undefined ? undefined : end + multiply(factor, value);
      };
      range = {
        low: add(range.low, factor > 0n ? low : high),
        high: add(range.high, factor > 0n ? high : low),
      };
    }
    return range;
  }
}

function hull(old: Interval, added: Interval, widens: boolean): Interval {
  const outermost = (sign: bigint, kept?: bigint, end?: bigint): bigint | undefined => {
    if (kept === undefined || end === undefined) return undefined;
    if (sign * end <= sign * kept) return kept;
    return widens ? undefined : end;
  };
  return { low: outermost(-1n, old.low, added.low), high: outermost(1n, old.high, added.high) };
}
