import { describe, expect, test } from "vitest";
import { availableBackends } from "../support/backends.js";
import { folderOf, slsmt } from "../support/program.js";
import { answer, responses } from "../support/scripts.js";

const BACKENDS = availableBackends();

describe.each(BACKENDS)("under %s", (backend) => {
  test("z3's own operators and sorts are read, and stay in force beside a heap", async () => {
    const script = `(declare-const p Bool) (declare-const q Bool) (declare-const l (List Int))
      (assert ((_ at-most 1) p q))
      (assert ((_ at-mots 1) p q))
      (assert (= l (insert 4 (as nil (List Int)))))
      (check-sat) (get-value ((head l)))
      (declare-heap (Int Int))
      (check-sat-assuming ((pto 1 2) p))
      (check-sat-assuming ((pto 1 2) p q))`;

    expect(await responses(script, { backend })).toEqual([
      '(error "line 3 column 19: unknown indexed operator at-mots")',
      ...["sat", "(((head l) 4))", "sat", "unsat"],
    ]);
  });

  test("an order of z3's keeps its laws, with a heap or none", async () => {
    const script = `(declare-sort U 0) (declare-const a U) (declare-const b U)
      (assert ((_ partial-order 0) a b))
      (check-sat-assuming ((distinct a b)))
      (assert ((_ partial-order 0) b a))
      (check-sat-assuming ((distinct a b)))
      (declare-heap (U U))
      (check-sat-assuming ((sep (pto a b) (pto b a))))`;
    expect(await responses(script, { backend })).toEqual(["sat", "unsat", "unsat"]);
  });

  test("the overflow predicates mean what integers say", async () => {
    const words = Array.from({ length: 8 }, (_, value) => ({
      text: `(_ bv${value} 3)`,
      u: value,
      s: value < 4 ? value : value - 8,
    }));
    const isBeyond = {
      u: (value) => value < 0 || value > 7,
      s: (value) => value < -4 || value > 3,
    };
    const exact = { add: (a, b) => a + b, sub: (a, b) => a - b, mul: (a, b) => a * b };

    const facts = words.flatMap((a) => [
      `(= (bvnego ${a.text}) ${isBeyond.s(-a.s)})`,
      `(= (sbv_to_int ${a.text}) ${a.s})`,
      ...words.flatMap((b) => [
        `(= (bvsdivo ${a.text} ${b.text}) ${b.s !== 0 && isBeyond.s(a.s / b.s)})`,
        ...["u", "s"].flatMap((sign) =>
          Object.entries(exact).map(([name, compute]) => {
            return `(= (bv${sign}${name}o ${a.text} ${b.text}) ${isBeyond[sign](compute(a[sign], b[sign]))})`;
          }),
        ),
      ]),
    ]);
    expect(await answer(`(assert (and ${facts.join(" ")}))`, { backend })).toBe("sat");
  });

  test("two surrogates stay two characters", async () => {
    const script = String.raw`(declare-const s String)
      (assert (= s "\u{d800}\u{dc00}")) (assert (distinct s "\u{10000}"))
      (check-sat) (get-value (s (str.len s)))`;
    expect(await responses(script, { backend })).toEqual([
      "sat",
      String.raw`((s "\u{d800}\u{dc00}") ((str.len s) 2))`,
    ]);
  });
});

test("a power is the backend's, and z3 rounds it where an integer is needed", async () => {
  expect(await answer("(assert (= (^ 2 (- 1)) 0.5))")).toBe("sat");
  expect(await answer("(declare-fun f (Int) Int) (assert (distinct (f (^ 2 3)) (f 8)))")).toBe(
    "unsat",
  );
});

const JOIN = `(declare-const R (Relation Int Int))
  (assert (= R (set.insert (tuple 1 2) (set.singleton (tuple 2 3)))))
  (assert (set.member (tuple 1 3) (rel.join R R)))`;

test("without cvc5, the explanation names the operator and the remedy", async () => {
  const input = `${JOIN} (check-sat) (get-info :explanation)`;
  const { stdout } = await slsmt([], { input, env: { PATH: folderOf({}) } });
  expect(stdout).toMatch(/^unknown\n.*rel\.join.*install/);
});

describe.runIf(BACKENDS.includes("cvc5"))("with cvc5 installed", () => {
  test("it gives the values of a query with its operators", async () => {
    const printed = await responses(`${JOIN} (check-sat) (get-value ((rel.join R R))) (get-model)`);
    expect(printed.slice(0, 2)).toEqual(["sat", "(((rel.join R R) (set.singleton (tuple 1 3))))"]);
    expect(printed[2]).toContain("(tuple 2 3)");
  });

  const SETS = `(declare-const S (Set Int)) (declare-const p (-> Int Bool))
    (define-fun even ((n Int)) Bool (= (mod n 2) 0))
    (assert (= S (set.insert 2 (set.singleton 3))))`;

  test.each([
    ["(set.all even S)", "unsat"],
    ["(set.some even S)", "sat"],
    ["(and (= p (lambda ((n Int)) (> n 5))) (set.some p S))", "unsat"],
    ["(and (= p (lambda ((n Int)) (> n 2))) (set.some p S))", "sat"],
    ["(not (set.member 4 (set.map (lambda ((n Int)) (+ n 1)) S)))", "unsat"],
    ["(not (set.member 2 (as set.universe (Set Int))))", "unsat"],
    ["(set.member (tuple 2) ((_ rel.project 1) (set.singleton (tuple 1 2))))", "sat"],
    ["(= (set.choose S) 4)", "unsat"],
    ["(not (set.member 7 (set.comprehension ((n Int)) (set.member n S) 7)))", "unsat"],
    ["(= (bag.count 2 (bag.setof (bag.filter even (bag 2 5)))) 1)", "sat"],
    ["(forall ((n Int)) (=> (set.member n S) (> n 2)))", "unsat"],
    ['(= (str.rev "ab") "ba")', "sat"],
  ])("%s is %s", async (formula, expected) => {
    const preamble = formula.includes("str.") ? "" : SETS;
    expect(await answer(`${preamble} (assert ${formula})`)).toBe(expected);
  });
});

test.skipIf(!BACKENDS.includes("cvc5"))(
  "cvc5's search for bounded models refutes nothing",
  async () => {
    const script = `(declare-const A (Set Int)) (declare-const B (Set Int)) (declare-const k Int)
    (assert (forall ((x Int)) (=> (set.member x (set.filter (lambda ((y Int)) (= y 3)) B)) (> x 0))))
    (assert (not (forall ((x Int)) (=> (set.member x (set.singleton 0)) (set.member x A)))))
    (assert (set.some (lambda ((x Int)) true) B)) (assert (<= k 2))
    (assert (forall ((x Int)) (=> (set.member x A) false)))
    (assert (forall ((x Int)) (=> (set.member x B) (<= x 2))))`;

    expect(await answer(script)).toBe("sat");
    expect(
      await answer(`(set-option :only cvc5-extensions) ${script}`, { timeout: 3000 }),
    ).not.toBe("unsat");
  },
);
