import { describe, expect, test } from "vitest";
import { findModel } from "../support/oracle.js";
import { Random, seeds } from "../support/random.js";
import { answer, responses } from "../support/scripts.js";
import { CONTENTS, MEMBER_BOUNDS, randomMemberScript } from "./contents.js";
import { problemOf, verdictOn } from "./prove.js";

const entailment = (left: string, right: string) =>
  `${CONTENTS} (assert ${left}) (assert (not ${right}))`;

/** Each has a fact that it needs, and is refuted without it. */
describe.each([
  [
    "a member of the nodes has a cell",
    "(set.member e S)",
    "(nodes S y x)",
    "(exists ((v Int) (n L)) (sep (pto e (node v n)) true))",
  ],
  [
    "so it has where each step takes its node away",
    "(set.member e S)",
    "(shrinking x y S)",
    "(exists ((v Int) (n L)) (sep (pto e (node v n)) true))",
  ],
  [
    "members of separate lists differ",
    "(set.member z T)",
    "(and (set.member e S) (sep (nodes S nil x) (nodes T nil y)))",
    "(distinct e z)",
  ],
  [
    "a key leads through the map to its cell",
    "(set.member k K)",
    "(cache x z y z M K)",
    "(exists ((n L) (p L)) (sep (pto (select M k) (link k n p)) true))",
  ],
  [
    "a map may change outside the keys",
    "(not (set.member k K))",
    "(cache x z y z M K)",
    "(cache x z y z (store M k e) K)",
  ],
  [
    "a key that leads to another cell is none of the keys",
    "(= e (select M k))",
    "(sep (mapped x y M K) (pto e (node k z)))",
    "(sep (mapped x y (store M k nil) K) (pto e (node k z)))",
  ],
  [
    "nor is a key that leads to nil",
    "(= nil (select M k))",
    "(mapped x y M K)",
    "(and (not (set.member k K)) (mapped x y M K))",
  ],
  [
    "a bag is cut in nearly equal parts",
    "(< 1 (bag.card B))",
    "(keys x y B)",
    `(exists ((m L) (P (Bag Int)) (Q (Bag Int)))
      (and (= B (bag.union_disjoint P Q)) (<= 1 (bag.card Q) (bag.card P) (+ (bag.card Q) 1))
        (sep (keys x m P) (keys m y Q))))`,
  ],
  [
    "a sequence is cut at an index",
    "(<= 0 k (seq.len s))",
    "(items x y s)",
    `(exists ((m L) (p (Seq Int)) (q (Seq Int)))
      (and (= s (seq.++ p q)) (= k (seq.len p)) (sep (items x m p) (items m y q))))`,
  ],
])("%s", (_, fact, left, right) => {
  test("is proved", async () => {
    expect(await verdictOn(entailment(`(and ${fact} ${left})`, right))).toBe("proved");
  });

  test("is refuted without its premise", async () => {
    expect(await answer(entailment(left, right))).toBe("sat");
  });
});

test.each([
  ["(items x z (seq.++ s t))", "(exists ((m L)) (sep (items x m s) (items m z t)))"],
  ["(listed x z (join u w))", "(exists ((m L)) (sep (listed x m u) (listed m z w)))"],
])("a concatenation is cut: %s", async (left, right) => {
  expect(await verdictOn(entailment(left, right))).toBe("proved");
});

test("unknown pieces of a sequence are read off its factors", async () => {
  const left = "(sep (pto x (node k y)) (items y z (seq.++ s t)))";
  const right = `(exists ((p (Seq Int)) (q (Seq Int)))
    (and (= (seq.++ s (seq.unit k) t) (seq.++ p (seq.unit k) q))
      (items x z (seq.++ (seq.unit k) p q))))`;

  expect(await verdictOn(entailment(left, right))).toBe("proved");
});

test("a model's cell has values where the formula reads a map", async () => {
  const [, model] = await responses(`${CONTENTS}
    (assert (and (distinct x y) (cache x z e y M K) (distinct x e))) (check-sat) (get-model)`);

  expect(model).toContain("(pto ");
  expect(model.slice(model.indexOf("(heap"))).not.toContain("select");
});

test("the frame of a member's cell is the two pieces around it", async () => {
  const [frame] = await responses(`${CONTENTS}
    (get-frame F (and (set.member e S) (nodes S y x)) (exists ((v Int) (n L)) (pto e (node v n))))`);

  expect(frame).toMatch(/\(sep \(nodes \S+ e x\) \(nodes \S+ y n\)\)/);
});

test("a list that ends in nil is cut into a segment that the query does not mention", async () => {
  const [frame] = await responses(`${CONTENTS}
    (define-fun-rec whole ((a L) (S (Set L))) Bool (or (and (= a nil) (set.is_empty S) emp)
      (exists ((v Int) (n L) (T (Set L)))
        (and (= S (set.insert a T)) (sep (pto a (node v n)) (whole n T))))))
    (get-frame F (and (set.member e S) (whole x S)) (exists ((v Int) (n L)) (pto e (node v n))))`);

  expect(frame).toMatch(/\(sep \(nodes \S+ e x\) \(whole n \S+\)\)/);
});

test("a complete tree with a least height has a counter-model of four cells", async () => {
  const step = (lower: number) => `(exists ((l L) (r L) (i Int) (j Int))
    (and (= m (+ 1 (ite (< i j) i j)))
      (sep (pto a (fork l r)) (complete l (- n 1) i) (complete r (- n ${lower}) j))))`;

  expect(
    await answer(`(declare-sort L 0) (declare-datatype Fork ((fork (left L) (right L))))
      (declare-heap (L Fork)) (declare-const x L) (declare-const n Int) (declare-const m Int)
      (define-fun-rec complete ((a L) (n Int) (m Int)) Bool
        (or (and (= a nil) (= n m 0) emp) ${step(2)} ${step(1)}))
      (assert (and (<= 2 m) (complete x n m))) (assert (not (complete x n n)))`),
  ).toBe("sat");
});

test("on members, every proof is accepted, and brute force refutes none", async () => {
  let proved = 0;

  for (const seed of seeds(16)) {
    const script = randomMemberScript(new Random(seed));
    const { query, prove, check } = problemOf(script);
    const proof = await prove(100);
    if (proof === undefined) continue;

    expect(await check(proof), script).toEqual({ isAccepted: true });
    expect(findModel(query, MEMBER_BOUNDS), script).toBeUndefined();
    proved++;
  }
  expect(proved).toBeGreaterThan(1);
});
