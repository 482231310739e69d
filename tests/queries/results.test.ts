import { expect, test, vi } from "vitest";
import { responses } from "../support/scripts.js";
import { LISTS, OVERLAYS, TREES } from "./vocabulary.js";

vi.setConfig({ testTimeout: 60_000 });

async function ask(vocabulary, commands) {
  const printed = await responses(vocabulary + commands);
  return printed.map((line) => line.replaceAll("(as nil Loc)", "nil").replace(/\s+/g, " "));
}

const FIRST_CELL = "(exists ((u Loc)) (pto x (node u)))";
const ROOT = "(exists ((l Loc) (r Loc) (k Int)) (pto x (node l r k)))";
const BOTH_LAYERS = "(exists ((u Loc) (v Loc)) (wsep (pto x (up u)) (pto x (down v))))";

test.each([
  [
    "a first cell",
    LISTS,
    `(and (> n 0) (seg x y n)) ${FIRST_CELL}`,
    "(and (< 0 n) (seg u y (- n 1)))",
  ],
  [
    "the fields of a record that has a name",
    `${TREES} (declare-const c Cell)`,
    `(pto x c) ${ROOT}`,
    "(and (= l (left c)) (= r (right c)) (= k (key c)) emp)",
  ],
  [
    "a field that only an equation gives",
    TREES,
    "(and (= (mod n 2) 0) (pto x (node y z n))) (exists ((k Int)) (pto x (node y z (* 2 k))))",
    "(and (= (mod n 2) 0) (= n (* 2 k)) emp)",
  ],
  ["a last cell", LISTS, "(seg x y 3) (exists ((u Loc)) (pto u (node y)))", "(seg x u 2)"],
  ["a long prefix", LISTS, "(seg x y 800) (exists ((u Loc)) (seg x u 200))", "(seg u y 600)"],
  ["joined segments", LISTS, "(sep (ls x y) (ls z nil) (ls y nil)) (ls x nil)", "(ls z nil)"],
  [
    "a folded cell",
    LISTS,
    "(sep (pto x (node y)) (seg y z n)) (exists ((k Int)) (seg x z k))",
    "(and (= k (+ n 1)) emp)",
  ],
  [
    "two cases",
    LISTS,
    `(sep (ls x y) (pto y (node z))) ${FIRST_CELL}`,
    "(or (and (= u z) (= x y) emp) (and (distinct x y) (sep (ls u y) (pto y (node z)))))",
  ],
  ["a contradiction", LISTS, "(pto nil (node x)) (ls y z)", "false"],
  [
    "a root",
    TREES,
    `(and (in n A) (bst x A)) ${ROOT}`,
    "(exists ((L BagInt) (R BagInt)) (and (in n A) (= A (bagsum (bag k) L R)) (< L (bag k)) (< (bag k) R) (sep (bst l L) (bst r R))))",
  ],
  [
    "a new leaf",
    TREES,
    "(sep (pto x (node nil nil n)) (bst y A)) (exists ((S BagInt)) (bst x S))",
    "(and (= S (bag n)) (bst y A))",
  ],
  [
    "the tail of a doubly-linked list",
    TREES,
    "(and (distinct x nil) (dll x nil y nil)) (exists ((p Loc) (k Int)) (pto y (node nil p k)))",
    "(and (distinct x nil) (distinct y nil) (dll x nil p y))",
  ],
  [
    "an overlay",
    OVERLAYS,
    "(sep (wsep (ups x A) (downs x A)) (pto y (up y))) (exists ((S (Set Loc))) (wsep (downs x S) (ups x S)))",
    "(and (= S A) (pto y (up y)))",
  ],
  [
    "a cell of an overlay",
    OVERLAYS,
    `(and (distinct x nil) (wsep (ups x A) (downs x A))) ${BOTH_LAYERS}`,
    "(wsep (ups u T) (downs v T_1))",
  ],
])("the frame for %s", async (_, vocabulary, sides, frame) => {
  expect(await ask(vocabulary, `(get-frame F ${sides})`)).toEqual([expect.stringContaining(frame)]);
});

test.each([
  ["a list that may be empty", `(seg x y n) ${FIRST_CELL}`],
  ["an open heap", `(sep (pto x (node y)) true) ${FIRST_CELL}`],
  ["segments that may form a lasso", "(sep (ls x y) (ls y z)) (sep (ls x z) (pto z (node z)))"],
])("there is no frame for %s", async (_, sides) => {
  expect(await ask(LISTS, `(get-frame F ${sides}) (get-frame-next)`)).toEqual(["fail", "fail"]);
});

test.each([
  ["(pto x (node y)) (ls x nil)", "(ls y nil)", "emp"],
  ["(pto x (node y)) (pto z (node y))", "(pto z (node y))", "(pto x (node y))"],
  ["(pto x (node y)) (pto x (node z))", "(and (= y z) emp)", "emp"],
  [
    "(seg x y n) (exists ((u Loc)) (seg x u 2))",
    "(and (<= 2 n) emp)",
    "(exists ((b Loc)) (seg b y (- n 2)))",
  ],
  ["(seg x y n) (seg x nil 5)", "(seg y nil (- 5 n))", "emp"],
  [
    "(exists ((i Int)) (seg x y i)) (exists ((k Int)) (seg x nil k))",
    "(exists ((k Int)) (seg y nil k))",
    "emp",
  ],
  ["(sep (ls x y) (ls z nil)) (ls x y)", "emp", "(ls z nil)"],
  [`(ls x nil) ${FIRST_CELL}`, "(and (distinct x nil) emp)", "(exists ((c Loc)) (ls c nil))"],
])("bi-abduction for %s", async (sides, missing, frame) => {
  expect(await ask(LISTS, `(get-biabduct M F ${sides})`)).toEqual([
    `((define-fun M () Bool ${missing}) (define-fun F () Bool ${frame}))`,
  ]);
});

test.each([
  ["((k Int))", "(exists ((a Loc) (i Int)) (and (> k i) (seg a nil i)))", "(< 0 k)"],
  ["((a Loc) (b Loc))", "(sep (ls a nil) (ls b nil))", "(or (= b nil) (distinct a b))"],
  ["((a Loc))", "(ls a nil)", "true"],
])("the pure consequence for %s of %s", async (parameters, formula, pure) => {
  expect(await ask(LISTS, `(get-pure I ${parameters} ${formula})`)).toEqual([
    `(define-fun I ${parameters} Bool ${pure})`,
  ]);
});

test("a parameter does not capture a constant of its name", async () => {
  const command =
    "(get-frame F (sep (pto x (node y)) (ls y z)) (exists ((y Loc)) (pto x (node y))))";
  expect(await ask(LISTS, command)).toEqual([
    "(define-fun F ((y_1 Loc)) Bool (and (= y_1 y) (ls y z)))",
  ]);
});

test("a proof holds the lemma that it uses, until that is popped", async () => {
  const entailment = "(sep (seg x y n) (seg y z 2)) (seg x z (+ n 2))";
  const [proved, , using, , without] = await ask(
    LISTS,
    `(push 2)
     (prove-lemma append ((a Loc) (b Loc) (c Loc) (i Int) (j Int)) (sep (seg a b i) (seg b c j)) (seg a c (+ i j)))
     (check-entail ${entailment}) (get-proof)
     (pop 1) (push 1)
     (check-entail ${entailment}) (get-proof)`,
  );

  expect(proved).toBe("valid");
  expect(using).toContain("(lemma append");
  expect(without).not.toContain("append");
});

test("a contradiction that follows many disjunctions is not multiplied out with them", async () => {
  const choices = "(or (pto a (node a)) emp) ".repeat(40);
  expect(await ask(LISTS, `(get-pure I ((a Loc)) (sep ${choices} (and emp false)))`)).toEqual([
    "(define-fun I ((a Loc)) Bool false)",
  ]);
});

test("a time-out gives fail", async () => {
  const command =
    "(set-option :timeout 1) (get-frame F (seg x y 800) (exists ((u Loc)) (seg x u 200)))";
  expect(await ask(LISTS, command)).toEqual(["fail"]);
});

test.each([
  ["(get-frame-next)", "no get-frame"],
  ["(get-frame F n emp)", "the left side"],
  ["(get-biabduct F F emp emp)", "bound twice"],
  ["(get-frame x emp emp)", "x is already declared"],
  ["(get-frame ls (ls x y) (exists ((a Loc) (b Loc)) (ls a b)))", "ls is already declared"],
  ["(get-biabduct n F emp emp)", "n is already declared"],
  ["(get-pure and ((a Loc)) (ls a nil))", "and is built in"],
])("%s is an error", async (command, cause) => {
  expect(await ask(LISTS, command)).toEqual([expect.stringMatching(`^\\(error .*${cause}`)]);
});

test("a lemma is aimed at the cell that a frame wants", async () => {
  const script = `(declare-heap (Int Int)) (declare-const p Int) (declare-const i Int)
    (define-fun-rec zeros ((a Int) (b Int)) Bool
      (or (and (= a b) emp) (and (< a b) (sep (pto a 0) (zeros (+ a 1) b)))))
    (prove-lemma focus ((a Int) (m Int) (b Int))
      (and (<= a m) (< m b) (zeros a b)) (sep (zeros a m) (pto m 0) (zeros (+ m 1) b)))
    (get-frame F (and (<= 0 i) (< i p) (zeros 0 p)) (pto i 0))`;
  expect(await ask("", script)).toEqual([
    "valid",
    expect.stringContaining("(sep (zeros 0 i) (zeros (+ i 1) p))"),
  ]);
});

test.each([
  "(and emp (not (ls x x)))",
  "(and (ls x y) (not emp))",
  "(and (pto x (node y)) (not (ls x nil)))",
])("the negation in %s is not taken for a case of the right side", async (left) => {
  const [frame] = await ask(LISTS, `(get-frame F ${left} ${FIRST_CELL})`);
  const claim = `(check-entail ${left} (exists ((u Loc)) (sep (pto x (node u)) (F u))))`;

  expect(frame).toMatch(/^(fail|.define-fun F)/);
  if (frame !== "fail") expect(await ask(LISTS, frame + claim)).toEqual(["valid"]);
});
