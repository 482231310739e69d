import { describe, expect, test } from "vitest";
import { writeProof } from "../../src/evidence/proof/text/writer.js";
import { Budget } from "../../src/logic/budget.js";
import { printSExpression } from "../../src/logic/s-expression.js";
import { blocksPlugin } from "../../src/theories/blocks/plugin.js";
import { checkerOf } from "../proofs/replay.js";
import { testContext } from "../support/plugins.js";
import { Random, seeds } from "../support/random.js";
import { queryOf } from "../support/scripts.js";
import { randomCase } from "./entailments.js";

/** The text of the proof that the procedure offers, if it answers `unsat`. */
async function proofOf(script: string) {
  const query = queryOf(script);
  const verdict = await blocksPlugin.solve(query, testContext(query, Budget.unlimited()));
  if (verdict.answer !== "unsat") return undefined;

  const { proof } = await verdict.certificate(Budget.unlimited());
  return printSExpression(writeProof(proof, query.assertions, query.layers));
}

const list = (name, parameters, base, locals, guard, atoms) => `
  (define-fun-rec ${name} ((x Int) (y Int) ${parameters}) Bool
    (or (and (= x y) ${base} sep.emp) (exists ((n Int) ${locals}) (and ${guard} (sep ${atoms})))))`;

const HEAD = "(pto x n) (blk (+ x 1) (+ x n))";
const PREAMBLE = `
  (declare-heap (Int Int))
  ${["a", "b", "c", "d", "u", "v"].map((name) => `(declare-const ${name} Int)`).join(" ")}
  ${list("upto", "(m Int)", "", "", "(<= 3 n m)", `${HEAD} (upto (+ x n) y m)`)}
  ${list("any", "", "", "", "(<= 2 n)", `${HEAD} (any (+ x n) y)`)}
  ${list("even", "", "", "", "(or (= n 2) (= n 6))", `${HEAD} (even (+ x n) y)`)}
  ${list("sized", "(m Int)", "", "", "(= n m)", `${HEAD} (sized (+ x n) y m)`)}
  ${list("blind", "", "", "", "(<= 2 n 5)", "(blk x (+ x n)) (blind (+ x n) y)")}
  ${list("tagged", "", "", "", "(distinct x y) (distinct x (as nil Int))", `(pto x n) (blk (+ x 1) (+ x n (- 1))) (pto (+ x n (- 1)) n) (tagged (+ x n) y)`)}
  ${list("turns", "(s Int) (t Int)", "(= s t)", "(f Int)", "(= f (- 1 s))", `(pto x n) (pto (+ x 1) f) (blk (+ x 2) (+ x n)) (turns (+ x n) y f t)`)}
  ${list("loose", "(s Int)", "", "(f Int)", "(distinct f s)", `(pto x n) (pto (+ x 1) f) (blk (+ x 2) (+ x n)) (loose (+ x n) y f)`)}
  (define-fun-rec chunk ((x Int) (y Int)) Bool
    (exists ((f Int)) (and (<= 0 f 1) (<= (- y x) 4) (sep (pto x (- y x)) (pto (+ x 1) f) (blk (+ x 2) y)))))
  ${list("helped", "", "", "", "", "(chunk x n) (helped n y)")}
  (define-fun-rec rest ((x Int)) Bool
    (or (and (= x d) sep.emp) (exists ((n Int)) (and (<= 2 n 3) (sep ${HEAD} (rest (+ x n)))))))`;

const entailment = (left, right) => `${PREAMBLE} (assert ${left}) (assert (not ${right}))`;

/** What it is about, a valid entailment, and a change to its left side that makes it invalid. */
// prettier-ignore
const VALID = [
  ["joined blocks", "(sep (blk a b) (pto b 1) (blk (+ b 1) c))", "(blk a c)", ["(+ b 1)", "(+ b 2)"]],
  ["a split block", "(and (< a b c) (blk a c))", "(sep (blk b c) (blk a b))", ["(< a", "(<= a"]],
  ["a cell of a block", "(and (<= a b) (< b c) (blk a c))", "(exists ((w Int)) (sep (pto b w) true))", ["(< b", "(<= b"]],
  ["a cell inside a block", "(and (< a b c) (sep (blk a c) (pto b 0)))", "false", ["(< a b c)", "(< a b)"]],
  ["nil inside a list", "(and (< a (as nil Int) b) (any a b))", "false", ["(< a (as nil Int) b)", "(< a (as nil Int))"]],
  ["overlapping lists", "(and (< a c b d) (sep (any a b) (any c d)))", "false", ["(< a c b d)", "(<= a c b d)"]],
  ["a length that no list has", "(and (= b (+ a 5)) (upto a b 4))", "false", ["a 5", "a 6"]],
  ["a length that no equal chunks have", "(and (= b (+ a 3001)) (upto a b 3))", "false", ["3001", "3000"]],
  ["a length that only unfolding refutes", "(and (= b (+ a 7)) (even a b))", "false", ["a 7", "a 8"]],
  ["a size that is a parameter", "(and (= b (+ a 7)) (= u 3) (sized a b u))", "false", ["a 7", "a 6"]],
  ["a list as a block", "(and (< a b) (any a b))", "(blk a b)", ["(< a", "(<= a"]],
  ["appended lists", "(and (<= u v) (sep (upto b c v) (upto a b u)))", "(upto a c v)", ["(<= u v)", "(<= v u)"]],
  ["two predicates", "(sep (upto a b u) (even b c))", "(any a c)", ["(even b c)", "(blind b c)"]],
  ["a bound that the length gives", "(and (<= b (+ a 5)) (upto a b 9))", "(upto a b 5)", ["a 5", "a 6"]],
  ["a bound that a neighbour gives", "(sep (upto a b 9) (pto (+ a 5) 0))", "(sep (upto a b 5) true)", ["a 5", "a 6"]],
  ["a list cut at a chunk", "(and (= b (+ a 300)) (<= b c) (upto a c 3))", "(sep (upto a b 3) (upto b c 3))", ["300", "301"]],
  ["lists that may end at the cut", "(and (<= (+ a 3) b) (<= (+ c 6) d) (sep (upto a b 3) (upto c d 3)))", "(sep (upto a (+ a 3) 3) (upto (+ a 3) b 3) (upto c (+ c 6) 3) (upto (+ c 6) d 3))", ["(+ c 6)", "(+ c 3)"]],
  ["a header inside a list", "(and (= b (+ a 30)) (< b c) (upto a c 3))", "(sep (pto b 3) true)", ["30", "31"]],
  ["the first chunk", "(and (< a b) (any a b))", "(exists ((n Int)) (sep (pto a n) (blk (+ a 1) (+ a n)) (any (+ a n) b)))", ["(< a", "(<= a"]],
  ["the last footer", "(and (< a b) (tagged a b))", "(exists ((n Int)) (sep (tagged a (- b n)) (pto (- b n) n) (blk (- b n (- 1)) (- b 1)) (pto (- b 1) n)))", ["(< a", "(<= a"]],
  ["merged chunks", "(sep (any a b) (pto b (- d b)) (blk (+ b 1) c) (any c d))", "(any a d)", ["(- d b)", "(- d a)"]],
  ["sizes that no cell stores", "(sep (blind a b) (blind b c))", "(blind a c)", ["(blind b c)", "(blind d c)"]],
  ["a cell of such a list", "(and (< a b) (blind a b))", "(exists ((w Int)) (sep (pto (- b 1) w) true))", ["(< a", "(<= a"]],
  ["a cell of a list with any final state", "(and (< a b) (loose a b 0))", "(exists ((w Int)) (sep (pto (- b 1) w) true))", ["(< a", "(<= a"]],
  ["a state", "(sep (turns a b 0 u) (turns b c u 1))", "(turns a c 0 1)", ["c u 1", "c v 1"]],
  ["any final state", "(sep (pto a 3) (pto (+ a 1) 7) (blk (+ a 2) (+ a 3)) (loose (+ a 3) b 7))", "(loose a b 0)", ["b 7", "b 6"]],
  ["a chunk predicate", "(sep (helped a b) (chunk b c) (helped c d))", "(helped a d)", ["(chunk b c)", "(blk b c)"]],
  ["a fixed end", "(sep (pto a 2) (blk (+ a 1) (+ a 2)) (rest (+ a 2)))", "(sep (rest a) (any b b))", ["(pto a 2)", "(pto a 3)"]],
  ["an unknown order", "(and (or (= c b) (= d a)) (= u (ite (= c b) a c)) (= v (ite (= c b) d b)) (sep (any a b) (any c d)))", "(any u v)", ["(= d a)", "(= d (+ a 1))"]],
  ["cases on the left", "(or (any a b) (sep (even a c) (any c b) true))", "(sep (any a b) true)", ["(any c b)", "(any c d)"]],
];

describe.each(VALID)("%s", (_, left, right, [from, to]) => {
  test("has a proof, which a near miss does not accept", async () => {
    const proof = await proofOf(entailment(left, right));
    expect(await checkerOf(entailment(left, right))(proof)).toBe("accepted");

    const nearMiss = entailment(left.replace(from, to), right);
    expect(await proofOf(nearMiss)).toBeUndefined();
    expect(await checkerOf(nearMiss)(proof)).not.toBe("accepted");
  });
});

test("a proof names the sort of cell that only the heap has", async () => {
  const script = `(declare-datatype Word ((word (bits Int)))) (declare-heap (Int Word))
    (assert (sep (blk 1 4) (blk 4 6))) (assert (not (blk 1 6)))`;
  const proof = await proofOf(script);

  expect(proof).toMatch(/^\(proof :version 4 /);
  expect(await checkerOf(script)(proof)).toBe("accepted");
  expect(await checkerOf(script)(proof.replace(":version 4", ":version 3"))).toMatch(/malformed/);
});

// prettier-ignore
test.each([
  ["a bound that is too strong", "a length that no list has", /\(<= 0 \(\+ m!1 \(- 4\)\)\)/, "false"],
  ["an overlap with no premise", "overlapping lists", /(\(lemma overlap-1 \(for [^)]*\)) \(pure .*?\) \(heap/, "$1 (heap"],
  ["one list taken twice", "overlapping lists", /\(atoms (0 1|1 0)\)/, "(atoms 0 0)"],
  ["a hypothesis with no unfolding", "sizes that no cell stores", /\(lemma append-1 \(for ([^)]*)\)(.*?)\(by .*\(case \(apply append-1/, "(lemma append-1 (for $1)$2(by (apply append-1 (terms $1) (atoms 0)) (close 0 (atoms 1)))) (case (apply append-1"],
  ["a longer block", "joined blocks", /\(recast (\d+) \(blk a c\)\)/, "(recast $1 (blk a (+ c 1)))"],
])("%s is refused", async (_, name, from, to) => {
  const [, left, right] = VALID.find(([title]) => title === name);
  const proof = await proofOf(entailment(left, right));

  expect(proof).toMatch(from);
  expect(await checkerOf(entailment(left, right))(proof.replace(from, to))).not.toMatch(/accepted|malformed/);
});

test.each(seeds(12))("each valid entailment has a proof, seed %i", async (seed) => {
  const random = new Random(seed);
  const draws = Array.from({ length: 6 }, () => randomCase(random));

  for (const { script, expected } of draws) {
    const proof = await proofOf(script);
    if (proof === undefined) continue;

    expect(expected(), script).not.toBe("sat");
    expect(await checkerOf(script)(proof), script).toBe("accepted");
  }
});
