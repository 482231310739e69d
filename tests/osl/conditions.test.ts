// Queries at the edge of the conditions for completeness, and models at the edge of memory.
import { expect, test } from "vitest";
import { Budget } from "../../src/logic/budget.js";
import { oslPlugin } from "../../src/theories/osl/plugin.js";
import { testContext } from "../support/plugins.js";
import { Random, seeds } from "../support/random.js";
import { answer, queryOf, responses } from "../support/scripts.js";
import { PRELUDE } from "./random-systems.js";

const EMPTY = "(as set.empty (Set Loc))";

function listFrom(base, step) {
  return `${PRELUDE} (declare-const i Int) (declare-const k Int)
    (define-fun-rec list ((x Loc) (n Int)) Bool
      (or (exists ((u Loc) (m Int))
            (and (= n (+ m ${step})) (> n k) (sep (pto x (red u)) (list u m))))
          (and (= n (+ k ${base})) sep.emp)))`;
}

function tree(members, constraint) {
  return `${PRELUDE} (declare-const A (Set Loc))
    (define-fun-rec tree ((x Loc) (S (Set Loc))) Bool
      (or (and (= S ${members}) sep.emp)
          (exists ((l Loc) (r Loc) (L (Set Loc)) (R (Set Loc)))
            (and (= S (set.insert x (set.union L R))) ${constraint}
                 (sep (pto x (red l)) (tree l L) (tree r R))))))`;
}

test("a counter may start at a declared constant", async () => {
  for (const seed of seeds(8)) {
    const random = new Random(seed);
    const [base, step] = [random.integer(0, 3), random.integer(1, 3)];
    const gap = random.integer(0, 9) + (seed % 2) * 300_000;
    const script = `${listFrom(base, step)} (assert (list a (+ k ${gap}))) (assert (> k 5))`;

    const holds = gap >= base && (gap - base) % step === 0;
    expect(await answer(script), script).toBe(holds ? "sat" : "unsat");
  }
});

test("a constant that each step adds is no counter", async () => {
  const script = `${listFrom(0, "k")} (assert (list a 12))`;

  expect(await answer(`${script} (assert (= k 4))`)).toBe("sat");
  expect(await answer(`${script} (assert (= k 5))`)).toBe("unsat");
});

test("disjointness that separation implies costs nothing", async () => {
  const constraint = `(not (set.member x L)) (= (set.inter L R) ${EMPTY})
    (set.is_empty (set.inter (set.singleton x) R))`;
  const script = `${tree(EMPTY, constraint)} (assert (tree a A)) (assert (= (set.card A) 5000))`;

  expect(await answer(script)).toBe("sat");
});

test.each([
  ["a member that is not allocated", "(set.singleton b)", `(= (set.inter L R) ${EMPTY})`],
  ["one set twice", EMPTY, `(= (set.inter L L) ${EMPTY}) (= (set.inter R R) ${EMPTY})`],
  ["an address that is not the rule's", EMPTY, "(not (set.member l L)) (not (set.member r R))"],
])("separation does not imply disjointness for %s", async (_, members, constraint) => {
  const script = `${tree(members, constraint)} (assert (tree a A)) (assert (= (set.card A) 5000))`;

  const query = queryOf(script);
  const verdict = await oslPlugin.solve(query, testContext(query, Budget.of(20_000)));
  expect(verdict.reason.explanation).toContain("constraints beyond equalities");
});

test("a quantifier may leave too few values for the data of a rule", async () => {
  const script = `${PRELUDE} (declare-sort Data 0)
    (define-fun-rec list ((x Loc)) Bool
      (or (exists ((d Data) (e Data)) (and (distinct d e) (pto x (red x))))
          (exists ((u Loc)) (sep (pto x (red u)) (list u)))))
    (assert (list a))`;
  const single = `${script} (assert (forall ((d Data) (e Data)) (= d e)))`;

  expect(await answer(single)).toBe("unsat");
  expect((await responses(`${single} (check-sat)`, { rewrite: true })).join()).toMatch(/^\(error/);
  expect(await answer(`${script} (assert (forall ((d Data)) (exists ((e Data)) (= d e))))`)).toBe(
    "sat",
  );
});

function doublings(count, leaf) {
  const levels = Array.from({ length: count }, (_, level) => {
    return `(define-fun-rec p${level + 1} () Bool (sep p${level} p${level}))`;
  });
  return `${PRELUDE} (define-fun-rec p0 () Bool ${leaf}) ${levels.join(" ")}
    (assert (sep p${count} (pto a (red a))))`;
}

test("a huge derivation with few cells has a model", async () => {
  const printed = await responses(`${doublings(40, "sep.emp")} (check-sat) (get-model)`);

  expect(printed.join().match(/\(pto /g)).toHaveLength(1);
});

test("a model with a huge derivation is given by rules", async () => {
  const script = doublings(40, "(exists ((u Loc)) (pto u (red u)))");
  const printed = await responses(`${script} (check-sat) (get-model)`);

  expect(printed.join().match(/\(rule /g)).toHaveLength(41);
});

test("a model with a huge set is refused, and the session goes on", async () => {
  const script = `${tree(EMPTY, "")} (assert (tree a A)) (assert (= (set.card A) 1000000000000))`;
  const printed = await responses(`${script} (check-sat) (get-model) (check-sat)`);

  expect(printed).toEqual(["sat", expect.stringContaining("too large to build"), "sat"]);
});

test("a rule with very many cells is left to unfolding", async () => {
  const names = Array.from({ length: 501 }, (_, index) => `u${index}`);
  const script = `${PRELUDE}
    (define-fun-rec wide ((x Loc)) Bool
      (or (pto x (red x))
          (exists (${names.map((name) => `(${name} Loc)`).join(" ")})
            (sep (wide x) ${names.map((name) => `(pto ${name} (red x))`).join(" ")}))))
    (assert (wide a))`;

  const query = queryOf(script);
  const verdict = await oslPlugin.solve(query, testContext(query, Budget.of(10_000)));
  expect(verdict.reason.explanation).toContain("too many cells");
  expect(await answer(script)).toBe("sat");
});
