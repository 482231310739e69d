import { describe, expect, test } from "vitest";
import { DECLINED } from "../../src/logic/verdict.js";
import { decideInProcess } from "../../src/pure/arithmetic/decide.js";
import { keyedList, list, outcome, truth } from "./models.js";

const SEGMENT = `(define-fun-rec ls ((x Loc) (y Loc)) Bool
  (or (and (= x y) empty)
      (exists ((u Loc)) (and (distinct x y) (sep (pto x (node u)) (ls u y))))))`;

const PATHS = {
  "right recursion": `(exists ((u Loc)) (sep (pto x (node u)) (path u y)))`,
  "left recursion": `(exists ((u Loc)) (sep (path x u) (pto u (node y))))`,
  "double recursion": `(pto x (node y)) (exists ((u Loc)) (sep (path x u) (path u y)))`,
  "a rule that repeats itself": `(path x y) (exists ((u Loc)) (sep (pto x (node u)) (path u y)))`,
};

describe.each(Object.entries(PATHS))("a path by %s", (_, rules) => {
  const definition = `(define-fun-rec path ((x Loc) (y Loc)) Bool (or (and (= x y) empty) ${rules}))`;

  test("holds of a list and of a cycle", async () => {
    expect(await truth(definition, "(path l1 null)", list(1, 12))).toBe(true);
    expect(await truth(definition, "(path l1 l1)", list(1, 12, 1))).toBe(true);
  });

  test("fails once any cell is lost or turned elsewhere, or another is added", async () => {
    const good = list(1, 6);
    const corrupted = [
      ...good.map((_, position) => good.toSpliced(position, 1)),
      ...good.map(([location], position) => good.with(position, [location, "node", location])),
      [...good, [9, "node", 9]],
      [...good, [2, "mark", 3]],
    ];
    for (const cells of corrupted)
      expect(await truth(definition, "(path l1 null)", cells)).toBe(false);
  });
});

test("a predicate that only calls itself is false", async () => {
  expect(await truth("(define-fun-rec p ((x Loc)) Bool (p x))", "(p l1)")).toBe(false);
});

const LENGTH = `(define-fun-rec sized ((x Loc) (n Int)) Bool
  (or (and (= x null) (= n 0) empty)
      (exists ((u Loc) (m Int)) (and (= n (+ m 1)) (sep (pto x (node u)) (sized u m))))))`;

test("a length flows down and up", async () => {
  expect(await truth(LENGTH, "(sized l1 5)", list(1, 5))).toBe(true);
  expect(await truth(LENGTH, "(sized l1 4)", list(1, 5))).toBe(false);
  expect(await truth(LENGTH, "(exists ((n Int)) (and (> n 4) (sized l1 n)))", list(1, 5))).toBe(
    true,
  );
  expect(await truth(LENGTH, "(exists ((n Int)) (sized l1 (* 2 n)))", list(1, 5))).toBe(false);
  expect(await truth(LENGTH, "(exists ((n Int)) (sized l1 n))", list(1, 5, 1))).toBe(false);
});

test("sortedness, with bounds that no cell fixes", async () => {
  const sorted = `(define-fun-rec sorted ((x Loc) (low Int)) Bool
    (or (and (= x null) empty)
        (exists ((u Loc) (k Int) (above Int))
          (and (<= low k) (< k above) (sep (pto x (item k u)) (sorted u above))))))`;
  const formula = "(exists ((low Int)) (sorted l1 low))";

  expect(await truth(sorted, formula, keyedList([1, 2, 5, 9]))).toBe(true);
  expect(await truth(sorted, formula, keyedList([1, 5, 5, 9]))).toBe(false);
});

test("bags of keys", async () => {
  const keys = `(define-fun-rec keys ((x Loc) (B (Bag Int))) Bool
    (or (and (= x null) (= B (as bag.empty (Bag Int))) empty)
        (exists ((u Loc) (k Int) (C (Bag Int)))
          (and (= B (bag.union_disjoint (bag k 1) C)) (<= (bag k 1) C)
               (sep (pto x (item k u)) (keys u C))))))`;
  const exact = "(keys l1 (bag.union_disjoint (bag 3 2) (bag 7 1)))";

  expect(await truth(keys, exact, keyedList([3, 3, 7]))).toBe(true);
  expect(await truth(keys, exact, keyedList([3, 7, 7]))).toBe(false);
  expect(await truth(keys, "(exists ((B (Bag Int))) (keys l1 B))", keyedList([3, 7, 3]))).toBe(
    false,
  );
});

const OVERLAID = ["node", "mark"]
  .map((layer) => {
    return `(define-fun-rec ${layer}s ((x Loc) (S (Set Loc))) Bool
    (or (and (= x null) (= S (as set.empty (Set Loc))) empty)
        (exists ((u Loc) (T (Set Loc)))
          (and (= S (set.union (set.singleton x) T)) (sep (pto x (${layer} u)) (${layer}s u T))))))`;
  })
  .join("");

test("two lists over one set", async () => {
  const formula = "(exists ((S (Set Loc))) (wsep (nodes l1 S) (marks l3 S)))";
  const marks = [
    [3, "mark", 1],
    [1, "mark", 2],
    [2, "mark", 0],
  ];

  expect(await truth(OVERLAID, formula, [...list(1, 3), ...marks])).toBe(true);
  expect(await truth(OVERLAID, formula, [...list(1, 4), ...marks])).toBe(false);
  expect(await truth(OVERLAID, formula.replace("wsep", "sep"), [...list(1, 3), ...marks])).toBe(
    false,
  );
});

test("endless unfolding gives an answer only where one is certain", async () => {
  const even = `(define-fun-rec even ((n Int)) Bool (or (and (= n 0) empty) (even (- n 2))))`;

  const undecided = { decide: async () => DECLINED };
  const decided = { decide: async (formulas, budget) => decideInProcess(formulas, budget) };
  const truthOf = (formula, decider = undecided) => truth(even, formula, [], decider);

  expect(await truthOf("(even 1000)")).toBe(true);
  expect(await truthOf("(even 7)")).toBe("undetermined");
  expect(await truthOf("(even 9)", decided)).toBe(false);
  expect(await truthOf("(and (even 7) (pto l1 (node l1)))")).toBe(false);
  expect(await truthOf("(exists ((n Int)) (and (> n 5) (even n)))")).toBe(true);
});

test("an invariant serves only the deciders that take the same lemmas for granted", async () => {
  const down = `(define-fun-rec down ((n Int)) Bool (or (and (= n 0) empty) (down (- n 2))))`;
  const basis = {};
  const truthOf = (decide) => truth(down, "(down 7)", [], { decide });
  const deciding = async (formulas, budget) => decideInProcess(formulas, budget);

  expect(await truthOf(Object.assign(deciding, { basis }))).toBe(false);
  expect(await truthOf(Object.assign(async () => DECLINED, { basis }))).toBe(false);
  expect(await truthOf(Object.assign(async () => DECLINED, { basis: {} }))).toBe("undetermined");
});

describe("large models", () => {
  test("a long list", async () => {
    expect(await outcome(`${SEGMENT} (assert (ls l1 null))`, list(1, 5000))).toBe("holds");
    expect(await outcome(`${SEGMENT} (assert (ls l1 null))`, list(1, 5000, 7))).toBe("fails");
  });

  test("a long list whose length is sought", async () => {
    const script = `${LENGTH} (assert (exists ((n Int)) (and (> n 4999) (sized l1 n))))`;
    expect(await outcome(script, list(1, 5000))).toBe("holds");
  });

  test("a long list with its set", async () => {
    const script = `${OVERLAID} (assert (exists ((S (Set Loc))) (nodes l1 S)))`;
    expect(await outcome(script, list(1, 500))).toBe("holds");
  });

  test("a tree", async () => {
    const tree = `(define-fun-rec tree ((x Loc)) Bool
      (or (and (= x null) empty)
          (exists ((l Loc) (r Loc)) (sep (tree l) (tree r) (pto x (fork l r))))))`;
    const child = (index) => (index < 4096 ? index : 0);
    const cells = list(1, 4095).map(([at]) => [at, "fork", child(2 * at), child(2 * at + 1)]);

    expect(await outcome(`${tree} (assert (tree l1))`, cells)).toBe("holds");
  });

  test("hundreds of segments", async () => {
    const names = Array.from({ length: 400 }, (_, index) => `l${10 + 2 * index}`);
    const declarations = names.map((name) => `(declare-const ${name} Loc)`).join("");
    const segments = names.map((name, index) => `(ls ${name} ${names[index + 1] ?? "null"})`);
    const script = `${SEGMENT} ${declarations} (assert (sep ${segments.toReversed().join(" ")}))`;

    expect(await outcome(script, list(10, 800))).toBe("holds");
    expect(await outcome(script, list(9, 801))).toBe("fails");
  });

  test("a formula that is exponential as a tree", async () => {
    const levels = Array.from({ length: 60 }, (_, level) => {
      return `(define-fun f${level + 1} () Bool (xor (sep f${level} true) (not (sep f${level} f${level}))))`;
    });
    const script = `(define-fun f0 () Bool (pto l1 (node l2))) ${levels.join("")}`;

    expect(await truth(script, "(or f60 (not f60))", list(1, 2))).toBe(true);
  });
});

test("an unknown that cannot be nil does not share its answers with one that can", async () => {
  const definition = `(define-fun-rec none ((x Loc)) Bool (and (= x null) empty))`;
  const apart = "(exists ((u Loc)) (and (distinct u null) (none u)))";
  const free = "(exists ((u Loc)) (and (distinct u l1) (none u)))";

  expect(await truth(definition, apart)).toBe(false);
  expect(await truth(definition, `(or ${apart} ${free})`)).toBe(true);
  expect(await truth(definition, `(and ${free} ${apart})`)).toBe(false);
});

test("a counter whose bits are unknown locations, nil or not, is followed to its end", async () => {
  const bits = (prefix) => Array.from({ length: 8 }, (_, index) => `${prefix}${index}`);
  const [before, after] = [bits("a"), bits("b")];
  const sorted = (names) => names.map((name) => `(${name} Loc)`).join(" ");
  const all = (relation, names) => names.map((name) => `(${relation} ${name} null)`).join(" ");

  const carries = before.map((_, end) => {
    const kept = before.map((name, at) => (at > end ? `(= ${name} ${after[at]})` : ""));
    return `(and ${all("distinct", [...before.slice(0, end), after[end]])}
      ${all("=", [...after.slice(0, end), before[end]])} ${kept.join(" ")} (count ${before.join(" ")}))`;
  });
  const definition = `(define-fun-rec count (${sorted(after)}) Bool
    (or (and ${all("=", after)} empty) (exists (${sorted(before)}) (or ${carries.join(" ")}))))`;

  expect(await truth(definition, `(count ${"l1 ".repeat(8)})`)).toBe(true);
});
