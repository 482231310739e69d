// Random formulas over recursive functions. Each function also has a meaning in JavaScript.
import type { Random } from "../support/random.js";

export const DEFINITIONS = `
(declare-datatype L ((Nil) (Cons (hd Int) (tl L))))
(define-fun-rec app ((a L) (b L)) L (ite ((_ is Nil) a) b (Cons (hd a) (app (tl a) b))))
(define-fun-rec rev ((a L)) L (match a ((Nil Nil) ((Cons h t) (app (rev t) (Cons h Nil))))))
(define-fun-rec len ((a L)) Int (ite (= a Nil) 0 (+ 1 (len (tl a)))))
(define-fun-rec total ((a L) (n Int)) Int (ite (= a Nil) n (total (tl a) (+ n (hd a)))))
(define-fun-rec has ((e Int) (a L)) Bool (and ((_ is Cons) a) (or (= e (hd a)) (has e (tl a)))))
(define-fun-rec take ((n Int) (a L)) L
  (ite (or (<= n 0) (= a Nil)) Nil (Cons (hd a) (take (- n 1) (tl a)))))
(define-fun-rec put ((e Int) (a L)) L
  (ite (or (= a Nil) (<= e (hd a))) (Cons e a) (Cons (hd a) (put e (tl a)))))
(define-fun-rec sorted ((a L)) Bool
  (or (= a Nil) (= (tl a) Nil) (and (<= (hd a) (hd (tl a))) (sorted (tl a)))))
(define-fun-rec items ((a L)) (Set Int)
  (ite (= a Nil) (as set.empty (Set Int)) (set.insert (hd a) (items (tl a)))))
(declare-const a L) (declare-const b L) (declare-const x Int)`;

function put(item, list) {
  const at = list.findIndex((other) => item <= other);
  return list.toSpliced(at < 0 ? list.length : at, 0, item);
}

const same = (left, right) => String(left) === String(right);

/** By the sort of the result: a name, the sorts of the operands, and the meaning. */
const OPERATORS = {
  L: [
    ["Cons", "IL", (item, list) => [item, ...list]],
    ["app", "LL", (left, right) => [...left, ...right]],
    ["rev", "L", (list) => list.toReversed()],
    ["take", "IL", (count, list) => list.slice(0, Math.max(count, 0))],
    ["put", "IL", put],
  ],
  I: [
    ["len", "L", (list) => list.length],
    ["total", "LI", (list, start) => list.reduce((sum, item) => sum + item, start)],
    ["+", "II", (left, right) => left + right],
  ],
  S: [["items", "L", (list) => [...new Set(list)].sort()]],
  B: [
    ["=", "LL", same],
    ["=", "SS", same],
    ["<", "II", (left, right) => left < right],
    ["has", "IL", (item, list) => list.includes(item)],
    ["set.member", "IS", (item, set) => set.includes(item)],
    ["sorted", "L", (list) => list.every((item, at) => at === 0 || list[at - 1] <= item)],
  ],
};

const LEAVES = { L: ["a", "b", "a", "Nil"], I: ["x", "0", "1"] };

function randomTerm(random: Random, sort, depth) {
  if (sort in LEAVES && (depth <= 0 || random.chance(0.3))) {
    const text = random.pick<string>(LEAVES[sort]);
    return { text, value: (model) => model[text] };
  }

  const [name, domain, meaning] = random.pick(OPERATORS[sort]);
  const operands = [...domain].map((operand) => randomTerm(random, operand, depth - 1));
  return {
    text: `(${name} ${operands.map(({ text }) => text).join(" ")})`,
    value: (model) => meaning(...operands.map(({ value }) => value(model))),
  };
}

function listsUpTo(length) {
  if (length === 0) return [[]];
  return [[], ...listsUpTo(length - 1).flatMap((list) => [0, 1, 2].map((item) => [item, ...list]))];
}

const MODELS = listsUpTo(3).flatMap((a) => {
  return listsUpTo(2).flatMap((b) => [-1, 0, 1, 2].map((x) => ({ a, b, x, Nil: [], 0: 0, 1: 1 })));
});

export function randomCase(random: Random) {
  const literals = random.several(2, 4, () => {
    const { text, value } = randomTerm(random, "B", 3);
    return random.chance(0.5)
      ? { text, value }
      : { text: `(not ${text})`, value: (model) => !value(model) };
  });

  const hasModel = () => MODELS.some((model) => literals.every(({ value }) => value(model)));
  return {
    script: [DEFINITIONS, ...literals.map(({ text }) => `(assert ${text})`)].join("\n"),
    expected: () => (hasModel() ? ("sat" as const) : undefined),
  };
}
