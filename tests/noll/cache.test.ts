// Verification conditions of a hash table whose entries also form a doubly-linked list.
import { expect, test } from "vitest";
import { nollPlugin } from "../../src/theories/noll/plugin.js";
import { answerOf } from "../support/plugins.js";
import { answer, queryOf } from "../support/scripts.js";
import { solveInProcess } from "./solve.js";

const DECLARATIONS = `
  (declare-sort Entry 0) (declare-sort Bucket 0)
  (declare-datatypes ((Chained 0) (Listed 0) (Slot 0))
    (((chained (sibling Entry)))
     ((listed (older Entry) (newer Entry)))
     ((slot (next-bucket Bucket) (first-entry Entry)))))
  (declare-heap (Entry Chained) (Entry Listed) (Bucket Slot))
  (define-fun none () Entry (as nil Entry))
  (define-fun end () Bucket (as nil Bucket))
  (define-fun-rec chain ((x Entry) (y Entry)) Bool
    (ite (= x y) sep.emp (exists ((u Entry)) (sep (pto x (chained u)) (chain u y)))))
  (define-fun-rec table ((x Bucket) (y Bucket)) Bool
    (ite (= x y) sep.emp
         (exists ((u Bucket) (z Entry)) (sep (pto x (slot u z)) (chain z none) (table u y)))))
  (define-fun-rec dll ((x Entry) (y Entry) (p Entry) (l Entry)) Bool
    (or (and (= x y) (= p l) sep.emp)
        (exists ((u Entry))
          (and (distinct x y) (distinct p l) (sep (pto x (listed u p)) (dll u y x l))))))
  (declare-const buckets Bucket) (declare-const S (Set Entry)) (declare-const record Chained)
  (declare-const head Entry) (declare-const tail Entry) (declare-const e Entry)`;

const entailment = (left, right) => `${DECLARATIONS} (assert ${left}) (assert (not ${right}))`;
const cache = (list) => `(wsep (index S (table buckets end)) (index S ${list}))`;

const LIST = "(dll head none none tail)";
const AFTER_INSERTION = cache("(sep (pto e (listed head none)) (dll head none e tail))");
const IN_A_BUCKET = `
  (exists ((at Bucket) (next Bucket) (first Entry))
    (wsep (sep (table buckets at) (pto at (slot next first)) (chain first e) (chain e none) (table next end))
          ${LIST}))`;
const TWO_CHAINS = `(wsep (sep (chain head e) (chain e tail)) (pto e (listed none none)))`;

test.each([
  [
    "the list has some last entry",
    "unsat",
    AFTER_INSERTION,
    `(exists ((l Entry)) ${cache("(dll e none none l)")})`,
  ],
  [
    "the list has some ends",
    "unsat",
    AFTER_INSERTION,
    `(exists ((f Entry) (l Entry)) ${cache("(dll f none none l)")})`,
  ],
  [
    "no last entry makes the old head the first",
    "sat",
    AFTER_INSERTION,
    `(exists ((l Entry)) ${cache("(dll head none none l)")})`,
  ],
  ["a member is in some bucket", "unsat", `(and (set.member e S) ${cache(LIST)})`, IN_A_BUCKET],
  ["another location need not be", "sat", cache(LIST), IN_A_BUCKET],
  [
    "some cell points to itself",
    "unsat",
    cache("(pto e (listed e none))"),
    "(exists ((x Entry)) (wsep (pto x (listed x none)) true))",
  ],
  [
    "no cell need do so",
    "sat",
    cache("(pto e (listed head none))"),
    "(exists ((x Entry)) (wsep (pto x (listed x none)) true))",
  ],
  [
    "overlaid junk takes what lies past the target",
    "unsat",
    TWO_CHAINS,
    "(wsep (chain head tail) (pto e (listed none none)) true)",
  ],
  [
    "separate junk cannot",
    "sat",
    TWO_CHAINS,
    "(sep (wsep (chain head tail) (pto e (listed none none))) true)",
  ],
])("%s", async (_, expected, left, right) => {
  expect((await solveInProcess(entailment(left, right))).answer).toBe(expected);
});

test("a record that is not written with its constructor can be a step", async () => {
  const left = `(wsep ${LIST} (sep (pto e record) (chain head none)))`;
  const right = `(wsep ${LIST} (chain e none))`;

  expect(await answer(entailment(`(and (= (sibling record) head) ${left})`, right))).toBe("unsat");
  expect(await answer(entailment(left, right))).toBe("sat");
});

test("an existential that only the pure part mentions is left to the pure solver", async () => {
  const answerAt = (size) => {
    const isEven = `(exists ((half Int)) (= size (* 2 half)))`;
    const heap = cache(LIST);
    const query = queryOf(`${DECLARATIONS} (declare-const size Int)
      (assert (and (= size ${size}) ${heap})) (assert (not (and ${isEven} ${heap})))`);
    return answerOf(nollPlugin, query, `size ${size}`);
  };

  expect([await answerAt(4), await answerAt(5)]).toEqual(["unsat", "sat"]);
});
