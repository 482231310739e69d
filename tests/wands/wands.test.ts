// Wands as verifiers use them. Each proof is replayed from its text, and must not prove a near miss.
import { expect, test } from "vitest";
import { proofsAlone } from "../../src/theories/induction/plugin.js";
import { checkerOf } from "../proofs/replay.js";
import { answerOf } from "../support/plugins.js";
import { queryOf, responses } from "../support/scripts.js";
import { entailment, LISTS } from "./entailments.js";

const SHAPES = `(declare-sort L 0) (declare-datatype N ((node (next L)) (fork (l L) (r L))))
  (declare-heap (L N)) (declare-pred owns (L))
  (declare-const x L) (declare-const y L) (declare-const z L) (declare-const w L)
  (declare-const i Int) (declare-const k Int)
  (define-fun-rec len ((a L) (n Int)) Bool (or (and (= a (as nil L)) (= n 0) emp)
    (exists ((u L)) (sep (pto a (node u)) (len u (- n 1))))))
  (define-fun-rec tree ((a L)) Bool (or (and (= a (as nil L)) emp)
    (exists ((p L) (q L)) (sep (pto a (fork p q)) (tree p) (tree q)))))
  (define-fun before ((a L) (n Int)) Bool (forall ((m Int)) (wand (len a m) (len x (+ m n)))))`;

// prettier-ignore
const VALID = [
  ["apply", LISTS, "(sep (list y) (wand (list y) (list x)))", "(list x)", ["(sep (list y)", "(sep (list z)"]],
  ["apply to a premise that needs a lemma", LISTS,
    "(sep (ls y z) (list z) (wand (list y) (list x)))", "(list x)", ["(ls y z)", "(ls y x)"]],
  ["what it gives has its invariant", LISTS, "(sep (pto z z) (pto y y) (wand (pto y y) (list x)))",
    "(distinct x z)", ["(list x)", "(list y)"]],
  ["package by induction", LISTS, "(ls x y)", "(wand (list y) (list x))", ["(list y)", "(list z)"]],
  ["package what avoids a cell that stays outside", LISTS, "(sep (ls x y) (pto z z))",
    "(sep (pto z z) (wand (ls y z) (ls x z)))", [/\(pto z z\)/g, "emp"]],
  ["compose", LISTS, "(sep (wand (list z) (list y)) (wand (list y) (list x)))",
    "(wand (list z) (list x))", ["(wand (list y) (list x))", "(wand (list x) (list y))"]],
  ["a hole moves down a tree", SHAPES, "(sep (pto y (fork z w)) (tree z) (tree w) (wand (tree y) (tree x)))",
    "(sep (tree z) (wand (tree z) (tree x)))", ["(tree w)", "emp"]],
  ["a quantified wand counts", SHAPES, "(sep (pto y (node z)) (before y i))", "(before z (+ i 1))", ["(+ i 1)", "i"]],
  ["only the wand has the existential", SHAPES, "(sep (pto y (node z)) (before y i))",
    "(exists ((j Int)) (before z j))", ["(node z)", "(node w)"]],
  ["a quantified wand is applied", SHAPES, "(sep (len y k) (before y i))", "(len x (+ i k))", ["(+ i k)", "k"]],
  ["nested conclusions", SHAPES, "(pto x (fork y z))", "(wand (tree y) (wand (tree z) (tree x)))", ["(tree z)", "(tree y)"]],
  ["a wand as a premise", SHAPES, "(sep (pto x (node y)) (wand (wand (len y 1) (len x 2)) (owns w)))", "(owns w)", ["x 2", "x 3"]],
  ["two wands share the heap", SHAPES, "(sep (pto x (node y)) (tree w) (pto z (node x)))",
    "(sep (wand (len x k) (len z (+ k 1))) (tree w) (wand (len y 0) (len x 1)))", ["(pto z (node x))", "emp"]],
];

test.each(VALID)(
  "%s",
  async (_, preamble, left, right, [from, to]) => {
    const script = preamble + entailment(left, right);
    const [answer, proof] = await responses(`${script} (check-sat) (get-proof)`);
    expect(answer).toBe("unsat");
    expect(await checkerOf(script)(proof)).toBe("accepted");

    const miss = preamble + entailment(left, right).replace(from, to);
    expect(await checkerOf(miss)(proof)).not.toBe("accepted");
    expect(await answerOf(proofsAlone, queryOf(miss), miss, 40)).not.toBe("unsat");
  },
  60_000,
);

test.each([
  ["(wand (list y) (list x))", "(list x)"],
  ["(pto x y)", "(wand (list z) (list x))"],
  ["(wand emp (ls x y))", "emp"],
  ["(ls x y)", "(wand (ls y z) (ls x z))"],
  ["(sep (list y) (wand (list y) (list x)))", "(sep (list y) (list x))"],
])(
  "%s does not entail %s, by a checked model",
  async (left, right) => {
    const script = `${LISTS} ${entailment(left, right)} (check-sat) (get-info :evidence)`;
    expect(await responses(script)).toEqual(["sat", "(:evidence model)"]);
  },
  60_000,
);

test.each([
  ["(sep (pto x y) (list z))", "(wand (list y) (list x))", "(list z)"],
  ["(sep (list y) (ls z z) (wand (list y) (list x)))", "(list x)", "emp"],
  ["(sep (pto y z) (wand (list y) (list x)))", "(pto y z)", "(wand (list y) (list x))"],
])(
  "%s has %s, beside %s",
  async (left, right, frame) => {
    const [definition] = await responses(`${LISTS} (get-frame F ${left} ${right})`);
    expect(await responses(`${LISTS} ${definition} (check-entail F ${frame})`)).toEqual(["valid"]);
  },
  60_000,
);
