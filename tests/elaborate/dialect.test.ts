import { expect, test } from "vitest";
import { reachableBodies } from "../../src/logic/call-graph.js";
import { printTerm } from "../../src/logic/printer.js";
import { nil } from "../../src/logic/terms.js";
import { queryOf } from "../support/scripts.js";
import { Script } from "./script.js";

const ONE_SORT = `
  (declare-sort A 0) (declare-fun f () (Field A A)) (declare-fun g () (Field A A))
  (declare-const x A) (declare-const y A) (declare-const n Int) (declare-const M BagInt)
  (declare-const S SetLoc) (declare-const T SetLoc)`;
const TWO_SORTS = `${ONE_SORT} (declare-sort B 0) (declare-fun h () (Field B A)) (declare-const z B)`;

const meaning = (script) => queryOf(script).assertions.map((term) => printTerm(term));
const bodies = (script) =>
  reachableBodies(queryOf(script).assertions).map((body) => printTerm(body));

test("two fields of one signature are different layers", () => {
  const { layers } = queryOf(ONE_SORT);
  expect(new Set(layers.map(({ cell }) => cell)).size).toBe(2);
  expect(meaning(`${ONE_SORT} (assert (ssep (pto x (sref (ref f y) (ref g x))) junk))`)).toEqual([
    "(sep (wsep (pto x (f y)) (pto x (g x))) true)",
  ]);
});

test("a script's own Field and Space do not start the dialect", () => {
  const script = new Script("(declare-sort Space 0) (declare-const s Space)");
  expect(script.termError("junk")).toMatch(/^unknown-name/);
});

test("nil takes the sort that fits", () => {
  const { assertions, layers } = queryOf(`${TWO_SORTS}
    (assert (= nil z)) (assert (pto nil (ref h nil))) (assert (= nil nil)) (assert (distinct nil nil))`);
  const [nilOfA, nilOfB] = [nil(layers[0].location), nil(layers[2].location)];

  expect(assertions[0].operands[0]).toBe(nilOfB);
  expect(assertions[1].operands[0]).toBe(nilOfB);
  expect(assertions[1].operands[1].operands[0]).toBe(nilOfA);
  expect(assertions.slice(2).map((term) => printTerm(term))).toEqual(["true", "false"]);
});

test("definitions call later ones, and a case with no spatial part is empty", () => {
  expect(
    bodies(`${ONE_SORT}
      (define-fun p ((a A)) Space (and (distinct a y) (or (= a x) (q a))))
      (define-fun q ((a A)) Space (or (and (= a y) junk) (ssep (pto a (ref f x)) (p x))))
      (assert (p x))`),
  ).toEqual([
    "(and (distinct a y) (or (and (= a x) emp) (q a)))",
    "(or (and (= a y) true) (sep (pto a (f x)) (p x)))",
  ]);
});

test("a faulty body is reported when it is needed, and can be completed", () => {
  const script = new Script(`${ONE_SORT} (define-fun p () Space (q x))`);
  expect(script.error("(assert p)")).toMatch(/in the definition of p, at line 4 .*unknown name q/);

  script.run("(push 1) (define-fun q ((a A)) Space emp) (assert p) (pop 1)");
  expect(script.error("(assert p)")).toMatch(/unknown name q/);
  expect(script.error("(define-fun q ((a A)) Space (not p)) (assert p)")).toMatch(/negation/);
});

test("an index is dropped unless a set constraint mentions it", () => {
  const heap = "(assert (ssep (index S (pto x (ref f y))) (index S emp) (index T emp)))";
  expect(meaning(`${ONE_SORT} ${heap}`)).toEqual(["(sep (pto x (f y)) emp emp)"]);
  expect(meaning(`${ONE_SORT} ${heap} (assert (inloc x T))`)).toEqual([
    "(sep (pto x (f y)) emp (index T emp))",
    "(set.member x T)",
  ]);
});

test("a SetLoc is one set for each location sort", () => {
  expect(
    meaning(`${TWO_SORTS} (assert (index S emp)) (assert (leloc (unloc (sloc z) (seloc S x)) T))`),
  ).toEqual([
    "(index S.B (index S.A emp))",
    "(and (set.subset S.A T.A) (set.subset (set.singleton z) T.B))",
  ]);
});

test("constants of a negated assertion alone are existential", () => {
  const assertions = `(assert (index S emp))
    (assert (not (and (index T emp) (eqloc S T) (= x y) (in n M))))`;
  expect(meaning(ONE_SORT + assertions)[1]).toMatch(/^\(not \(exists \(\(T \(Set A\)\)\) /);

  const spen = `(set-logic QF_SLRDI) ${ONE_SORT} ${assertions}`;
  expect(meaning(spen)[1]).toMatch(/exists \(\(T \(Set A\)\) \(n Int\) \(M \(Bag Int\)\)\) /);
  expect(meaning(`${spen} (assert (not (= n 0)))`)[1]).toMatch(/\(Set A\)\) \(M \(Bag Int\)\)\) /);
  expect(meaning(`(set-logic QF_SLRDI) ${ONE_SORT} (assert (not (= n 0)))`)).toEqual([
    "(not (= n 0))",
  ]);
});

test.each([
  "(assert (= f g))",
  "(assert (= (sref (ref f x)) (sref (ref f y))))",
  "(assert (pto x (ref x y)))",
  "(assert (pto z (ref f y)))",
  "(assert (inloc nil S))",
  "(assert (= n nil))",
  "(declare-fun u (SetLoc) Bool) (assert (u S))",
  "(declare-const u Space)",
  "(declare-const u (Field Bool A))",
])("%s is an error", (text) => {
  expect(new Script(TWO_SORTS).error(text)).toMatch(/^(sort-mismatch|unsupported) /);
});
