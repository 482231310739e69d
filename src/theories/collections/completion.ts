/**
 * Completes a model of some instances to one of all. Once the elements, guards and cuts have values,
 * the laws at one value say nothing of the counts at another. So each value is settled alone: counts
 * that the backend has not fixed start at 0, and rise until every law holds there.
 */
import type { Budget } from "../../logic/budget.js";
import { entryOf } from "../../logic/containers.js";
import type { Term } from "../../logic/terms.js";
import { FALSE } from "../../logic/values.js";
import { combineCounts, numberOf } from "./contents.js";
import type { Law } from "./probe.js";
import type { ValueOf } from "./solution.js";
import { combinatorOf, isLeaf, multiplicityOf, nodesOf } from "./vocabulary.js";

/** Counts rise for ever round a cycle such as A ⊎ {x} ⊆ A. */
const MOST_VISITS_PER_LAW = 8;

/** The count of one value in each of some collections. */
export type Column = ReadonlyMap<Term, bigint>;

interface Rule {
  readonly law: Law;
  /** The collections of both sides, each after its operands. */
  readonly nodes: readonly Term[];
}

export class Completion {
  private readonly rules: readonly Rule[];
  private readonly rulesByVariable = new Map<Term, Rule[]>();

  constructor(
    laws: readonly Law[],
    private readonly valueOf: ValueOf,
    private readonly budget: Budget,
  ) {
    this.rules = laws
      .filter(({ guard }) => valueOf(guard) !== FALSE)
      .map((law) => ({ law, nodes: nodesOf([law.left, law.right]) }));

    for (const rule of this.rules) {
      for (const variable of rule.nodes.filter(({ kind }) => kind === "variable")) {
        budget.tick();
        entryOf(this.rulesByVariable, variable, () => []).push(rule);
      }
    }
  }

  /** Counts of the value that extend the fixed ones and obey every law, if it finds such. */
  at(value: Term, fixed: Column): Column | undefined {
    const column = new Map(fixed);
    const pending = new Set(this.rules);
    let visits = MOST_VISITS_PER_LAW * this.rules.length;

    for (const rule of pending) {
      if (visits-- === 0) return undefined;
      pending.delete(rule);

      const counts = this.countsIn(rule.nodes, value, column);
      const { left, right, isEquality } = rule.law;
      const [ofLeft, ofRight] = [countOf(counts, left), countOf(counts, right)];
      if (isEquality ? ofLeft === ofRight : ofLeft <= ofRight) continue;

      const goal: Column = new Map([ofLeft > ofRight ? [right, ofLeft] : [left, ofRight]]);
      const raised = raise(rule.nodes, counts, goal, fixed);
      if (raised.size === 0) return undefined;

      for (const [variable, count] of raised) {
        column.set(variable, count);
        for (const affected of this.rulesByVariable.get(variable) ?? []) pending.add(affected);
      }
    }
    return column;
  }

  private countsIn(nodes: readonly Term[], value: Term, column: Column): Column {
    const counts = new Map<Term, bigint>();

    for (const node of nodes) {
      this.budget.tick();
      const count = isLeaf(node) ? this.countInLeaf(node, value, column) : countUnder(node, counts);
      counts.set(node, count);
    }
    return counts;
  }

  private countInLeaf(leaf: Term, value: Term, column: Column): bigint {
    switch (combinatorOf(leaf)) {
      case "singleton": {
        if (this.valueOf(leaf.operands[0]) !== value) return 0n;
        const copies = numberOf(this.valueOf(multiplicityOf(leaf)));
        return copies > 0n ? copies : 0n;
      }
      case "ray":
        return numberOf(value) <= numberOf(this.valueOf(leaf.operands[0])) ? 1n : 0n;
      default:
        return countOf(column, leaf);
    }
  }
}

function countOf(column: Column, collection: Term): bigint {
  return column.get(collection) ?? 0n;
}

function countUnder(node: Term, counts: Column): bigint {
  const combinator = combinatorOf(node);
  const operands = node.operands.map((operand) => countOf(counts, operand));

  if (combinator === "support") return operands[0] > 0n ? 1n : 0n;
  return operands.reduce((left, right) => combineCounts(combinator, left, right));
}

/** Higher counts for some variables that are not fixed. They aim at the goal, and may miss it. */
function raise(nodes: readonly Term[], counts: Column, goal: Column, fixed: Column): Column {
  const free = new Set<Term>();
  for (const node of nodes) {
    const isFree = isLeaf(node)
      ? node.kind === "variable" && !fixed.has(node)
      : risingOperands(node).some((operand) => free.has(operand));
    if (isFree) free.add(node);
  }

  const wanted = new Map(goal);
  const raised = new Map<Term, bigint>();

  for (const node of [...nodes].reverse()) {
    const target = countOf(wanted, node);
    if (!free.has(node) || target <= countOf(counts, node)) continue;
    if (isLeaf(node)) raised.set(node, target);

    const operands = isLeaf(node) ? [] : risingOperands(node).filter((part) => free.has(part));
    for (const operand of combinatorOf(node) === "minimum" ? operands : operands.slice(0, 1)) {
      const needed = neededOf(operand, node, target, counts);
      if (needed > countOf(wanted, operand)) wanted.set(operand, needed);
    }
  }
  return raised;
}

/** The operands with whose counts that of the node rises. */
function risingOperands(node: Term): readonly Term[] {
  const isDifference = ["subtract", "remove"].includes(combinatorOf(node));
  return isDifference ? node.operands.slice(0, 1) : node.operands;
}

/** The count of an operand that would bring the node to the target. */
function neededOf(operand: Term, node: Term, target: bigint, counts: Column): bigint {
  switch (combinatorOf(node)) {
    case "sum":
      return countOf(counts, operand) + target - countOf(counts, node);
    case "subtract":
      return target + countOf(counts, node.operands[1]);
    case "support":
      return 1n;
    default:
      return target;
  }
}
