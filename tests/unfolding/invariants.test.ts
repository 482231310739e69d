import { expect, test } from "vitest";
import { inferInvariants } from "../../src/analysis/invariants/inference.js";
import { invariantAt, pureConsequences } from "../../src/analysis/invariants/invariant.js";
import { dotProduct, latticeOf } from "../../src/analysis/invariants/lattice.js";
import { systemOf } from "../../src/heap/rules.js";
import { Budget } from "../../src/logic/budget.js";
import { equal, not } from "../../src/logic/builders.js";
import { printTerm } from "../../src/logic/printer.js";
import { call } from "../../src/logic/terms.js";
import { integer } from "../../src/logic/values.js";
import { tuples } from "../support/oracle.js";
import { testContext } from "../support/plugins.js";
import { Random, seeds } from "../support/random.js";
import { queryOf } from "../support/scripts.js";
import { DEFINITIONS } from "./definitions.js";
import { problemOf, randomScript } from "./systems.js";

async function inferred(script) {
  const problem = problemOf(script);
  const invariants = await inferInvariants(problem.system, problem.context.decide, problem.context);
  return { ...problem, invariants };
}

async function expectInductive({ system, invariants, context, budget }) {
  for (const { predicate, parameters, rules } of system.members.values()) {
    const escape = not(invariantAt(invariants, call(predicate, parameters)));
    for (const rule of rules) {
      const verdict = await context.decide([...pureConsequences(rule, invariants), escape], budget);
      expect(verdict.answer).toBe("unsat");
    }
  }
}

test.each([
  ["(segment x y n)", "(or (and (= x y) (= n 0)) (and (distinct x null) (>= n 1)))"],
  ["(pairs x n k)", "(and (= (mod n 2) 1) (= (+ k 3) (* 3 n)) (= (= x null) (= n 1)))"],
  ["(sorted x n h k)", "(and (<= 0 n) (<= h k))"],
  ["(tree x n h)", "(and (<= 0 h n) (= (= x null) (= h 0)))"],
  ["(avl x B h)", "(and (<= 0 h (bag.card B)) (= (= x null) (= B (as bag.empty (Bag Int)))))"],
  ["(keys x y B C n)", "(and (bag.subbag C B) (= (bag.card B) (+ n (bag.card C))))"],
])("the invariant of %s is inductive and implies %s", async (atom, fact) => {
  const problem = await inferred(`${DEFINITIONS} (assert ${atom}) (assert (not ${fact}))`);
  const { left, invariants, context, budget } = problem;

  await expectInductive(problem);
  const verdict = await context.decide(pureConsequences(left[0], invariants), budget);
  expect(verdict.answer).toBe("unsat");
});

test("an invariant has no redundant fact, and is inferred once", async () => {
  const { left, system, invariants, context } = await inferred(
    `${DEFINITIONS} (assert (segment x y n))`,
  );
  expect(printTerm(invariantAt(invariants, left[0].atoms[0]))).toBe(
    "(or (and (= x y) (= n 0)) (and (not (= x nil)) (<= 1 n)))",
  );

  const refuse = () => Promise.reject(new Error("the decider was asked again"));
  expect(await inferInvariants(system, refuse, context)).toEqual(invariants);
});

test("a call in an overlay contributes its invariant", async () => {
  const query = queryOf(`(declare-sort Loc 0) (declare-heap (Loc Loc) (Loc Int))
    (declare-const y Loc) (declare-const k Int)
    (define-fun-rec both ((x Loc) (n Int)) Bool
      (or (and (= n 0) sep.emp)
          (exists ((u Loc)) (wsep (pto x 0) (sep (pto x u) (both u (- n 2)))))))
    (assert (both y k)) (assert (and (>= k 0) (= (mod k 2) 0)))`);
  const [atom, fact] = query.assertions;
  const context = testContext(query, Budget.of(30_000));
  const invariants = await inferInvariants(
    systemOf([atom.symbol], context),
    context.decide,
    context,
  );

  const answerWith = async (formula) => {
    return (await context.decide([invariantAt(invariants, atom), formula], context.budget)).answer;
  };
  expect(await answerWith(not(fact))).toBe("unsat");
  expect(await answerWith(equal(atom.operands[1], integer(4)))).toBe("sat");
});

test("a decider that cannot tell leaves the invariant true", async () => {
  const { left, system, context } = problemOf(`${DEFINITIONS} (assert (tree x n h))`);
  const shrug = async () => ({ answer: "unknown", reason: { kind: "memout" } }) as const;

  const invariants = await inferInvariants(system, shrug, context);
  expect(printTerm(invariantAt(invariants, left[0].atoms[0]))).toBe("true");
});

test.each(seeds(10))("the invariants of random system %i are inductive", async (seed) => {
  await expectInductive(await inferred(randomScript(new Random(seed))));
});

test.each(seeds(40))("lattice %i is the closure of its points under differences", (seed) => {
  const random = new Random(seed);
  const points = random.several(1, 4, () => random.several(3, 3, () => random.integer(-2, 2)));
  const steps = points.flatMap((point) => {
    return [1, -1].map((sign) => point.map((entry, axis) => sign * (entry - points[0][axis])));
  });

  const reached = new Map([[points[0].join(), points[0]]]);
  for (const point of reached.values()) {
    for (const step of steps) {
      const next = point.map((entry, axis) => entry + step[axis]);
      if (next.every((entry) => Math.abs(entry) <= 12)) reached.set(next.join(), next);
    }
  }

  const lattice = latticeOf(points.map((point) => point.map(BigInt)));
  const range = [-2, -1, 0, 1, 2];
  for (const point of tuples([range, range, range])) {
    const isInside = lattice.every(({ coefficients, remainder, modulus }) => {
      const excess = dotProduct(coefficients, point.map(BigInt)) - remainder;
      return (modulus === 0n ? excess : excess % modulus) === 0n;
    });
    expect(isInside, `${point} in ${points.join(" ")}`).toBe(reached.has(point.join()));
  }
});
