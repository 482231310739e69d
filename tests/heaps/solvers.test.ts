import { expect, test } from "vitest";
import { stronglyConnectedComponents } from "../../src/logic/components.js";
import { EqualitySolver } from "../../src/pure/equality-solver.js";
import { negate, SatSolver } from "../../src/pure/sat-solver.js";
import { UnionFind } from "../../src/pure/union-find.js";
import { Budget } from "../../src/logic/budget.js";
import { equal, notEqual, or, and } from "../../src/logic/builders.js";
import { BOOL, INT } from "../../src/logic/sorts.js";
import { newVariable, operation } from "../../src/logic/terms.js";
import { integer } from "../../src/logic/values.js";
import { findModel, holds, tuples } from "../support/oracle.js";
import { Random, seeds } from "../support/random.js";

const budget = Budget.unlimited();
const range = (length) => [...Array(length).keys()];

test("the SAT solver agrees with truth tables as clauses are added", () => {
  for (const seed of seeds(100)) {
    const random = new Random(seed);
    const solver = new SatSolver();
    const literals = range(9).flatMap(() => [solver.newLiteral()].flatMap((l) => [l, negate(l)]));
    const clauses = [];
    let rows = range(1 << 9);

    while (rows.length > 0) {
      const clause = random.several(2, 4, () => random.pick(literals));
      clauses.push(clause);
      solver.addClause(clause);
      rows = rows.filter((row) => clause.some((l) => ((row >> (l >> 1)) & 1) !== (l & 1)));

      expect(solver.solve(budget)).toBe(rows.length > 0);
      const isModel = clauses.every((each) => each.some((literal) => solver.isTrue(literal)));
      expect(isModel).toBe(rows.length > 0);
    }
  }
});

test("the SAT solver refutes a pigeonhole problem that makes it restart", () => {
  const solver = new SatSolver();
  const pigeons = range(8).map(() => range(7).map(() => solver.newLiteral()));

  for (const holes of pigeons) solver.addClause(holes);
  for (const [one, other, hole] of tuples([range(8), range(8), range(7)])) {
    if (one < other) solver.addClause([pigeons[one][hole], pigeons[other][hole]].map(negate));
  }
  expect(solver.solve(budget)).toBe(false);
});

test("the equality solver agrees with brute force", () => {
  const terms = [...range(3).map((index) => newVariable(`x${index}`, INT)), integer(0), integer(1)];
  const flag = newVariable("flag", BOOL);
  const bounds = { locations: 0, integers: range(5) };
  const ARITIES = { not: 1, and: 2, or: 3, "=>": 2, xor: 2, "=": 2, distinct: 2, ite: 3 };

  for (const seed of seeds(300)) {
    const random = new Random(seed);
    const compare = (operator, count) =>
      operation(
        operator,
        range(count).map(() => random.pick(terms)),
        BOOL,
      );
    const formula = (depth) => {
      if (depth === 0) return random.pick([flag, compare("=", 2), compare("distinct", 3)]);

      const [operator, arity] = random.pick(Object.entries(ARITIES));
      const operands = range(arity).map(() => formula(depth - 1));
      return operation(operator, operands, BOOL);
    };

    const assertions = random.several(1, 5, () => formula(random.integer(0, 2)));
    const solver = new EqualitySolver(budget);
    for (const term of [...terms, flag]) solver.observe(term);
    for (const assertion of assertions) solver.assert(assertion);

    const valuation = solver.solve();
    if (valuation) expect(holds(assertions, valuation.model, [], bounds), `${seed}`).toBe(true);
    else expect(findModel({ assertions, layers: [] }, bounds), `${seed}`).toBeUndefined();
  }
});

test("a chain of diamonds, with exponentially many paths, is refuted", () => {
  const fresh = () => newVariable("x", INT);
  const joints = range(41).map(fresh);
  const solver = new EqualitySolver(Budget.of(20_000));

  for (const index of range(40)) {
    const via = (middle) => and([equal(joints[index], middle), equal(middle, joints[index + 1])]);
    solver.assert(or([via(fresh()), via(fresh())]));
  }
  solver.assert(notEqual(joints[0], joints[40]));
  expect(solver.solve()).toBeUndefined();
});

test("the union-find agrees with enumeration across backtracking", () => {
  for (const seed of seeds(50)) {
    const random = new Random(seed);
    const classes = new UnionFind();
    const saved = [];
    let rows = [...tuples(range(4).map(() => range(4)))];

    for (let step = 0; step < 30; step++) {
      if (random.chance(0.4)) saved.push({ rows, checkpoint: classes.checkpoint() });

      const [one, other, isEqual] = [
        random.integer(0, 3),
        random.integer(0, 3),
        random.chance(0.5),
      ];
      const kept = rows.filter((row) => (row[one] === row[other]) === isEqual);
      const isConsistent = classes[isEqual ? "assumeEqual" : "assumeDistinct"](one, other);
      expect(isConsistent).toBe(kept.length > 0);
      if (isConsistent) rows = kept;

      if (saved.length === 0 || random.chance(0.7)) continue;
      classes.backtrack(saved.at(-1).checkpoint);
      rows = saved.pop().rows;
    }
  }
});

test("components are the classes of mutual reachability, in dependency order", () => {
  for (const seed of seeds(100)) {
    const random = new Random(seed);
    const edges = range(7).map(() => random.several(0, 2, () => random.integer(0, 6)));
    const reaches = (from, to) => {
      const reached = new Set([from]);
      for (const node of reached) edges[node].forEach((next) => reached.add(next));
      return reached.has(to);
    };

    const components = stronglyConnectedComponents(range(7), (node) => edges[node]);
    const rank = (node) => components.findIndex((component) => component.includes(node));
    for (const [from, to] of tuples([range(7), range(7)])) {
      expect(rank(from) === rank(to)).toBe(reaches(from, to) && reaches(to, from));
      if (reaches(from, to)) expect(rank(from)).toBeGreaterThanOrEqual(rank(to));
    }
  }
});
