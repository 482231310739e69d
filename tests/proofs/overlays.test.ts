// Proofs of version 2. Each is accepted, and refused once the problem lacks what one step needs.
import { expect, test } from "vitest";
import { checkProof } from "../../src/evidence/proof/checker.js";
import { Budget } from "../../src/logic/budget.js";
import { queryOf } from "../support/scripts.js";
import { checkerOf } from "./replay.js";

const PREAMBLE = `(declare-sort L 0) (declare-heap (L L) (L Int))
  (declare-const x L) (declare-const y L) (declare-const z L) (declare-const c Bool)
  (declare-const A (Set L)) (declare-const B (Set L))
  (define-fun-rec path ((a L) (b L)) Bool
    (or (and (= a b) emp) (exists ((u L)) (sep (pto a u) (path u b)))))
  (define-fun-rec marks ((a L)) Bool (or emp (exists ((u L)) (sep (pto a 1) (marks u)))))
  (define-fun-rec two ((a L) (b L)) Bool (sep (pto a 1) (pto b z)))
  (define-fun-rec both ((a L)) Bool (wsep (pto a a) (pto a 1)))`;

const CONDITION = /side condition/;
const BOTH = "(case (close 0 (atoms 0 1)))";
const JOIN = `(lemma join (for a b u) (heap (path a b) (path b u)) (entails (heap (path a u)))
  (by (unfold 0 (case (close 0 (atoms 1)))
    (case (names v) (apply join (terms v b u) (atoms 3 1))
      (fold (path a u) 1 (terms v) (atoms 2 4)) (close 0 (atoms 5))))))`;
const CHUNK = "(ite c (pto x y) emp)";
const wand = (bound, at) => `(wand (exists ((${bound} L)) (pto ${at} ${bound})) (path x y))`;

function check(left, right, body, version = 2) {
  const checker = checkerOf(`${PREAMBLE} (assert ${left}) (assert (not ${right}))`);
  const variables = "(variables (a L) (b L) (u L) (v L) (F (Set L)) (G (Set L)))";
  return checker(`(proof :version ${version} ${variables} ${body})`);
}

// The name, the two sides, the proof, an edit of either side, and the refusal that follows.
// prettier-ignore
const PROOFS = [
  ["cells that differ are apart", "(and (distinct x y) (wsep (pto x y) (pto y 1)))",
    "(sep (pto x y) (pto y 1))", BOTH, ["(distinct x y)", "(= x x)"], CONDITION],
  ["cells of one layer differ", "(wsep (pto x y) (pto x z))", "false", "(case (absurd))",
    ["(pto x z)", "(pto x 1)"], CONDITION],
  ["calls of one layer are apart", "(wsep (path x y) (path y z))", "(sep (path x y) (path y z))",
    BOTH, [/\(path y z\)/g, "(marks y)"], CONDITION],
  ["any heap may have any layer", "(sep (path x y) true)", "(sep (path x y) true)",
    BOTH, ["sep", "wsep"], CONDITION],
  ["disjoint indices", `(and (= (set.inter A B) (as set.empty (Set L)))
    (wsep (index A (path x y)) (index B (marks z))))`, "(sep (path x y) (marks z))",
    BOTH, ["(set.inter A B)", "(set.minus A B)"], CONDITION],
  ["a cell outside an index", "(and (not (set.member x A)) (wsep (pto x 1) (index A (path y z))))",
    "(sep (pto x 1) (path y z))", BOTH, ["(set.member x A)", "(set.member y A)"], CONDITION],
  ["a cell beside its twin", "(wsep (pto x 1) (sep (pto x y) (path y z)))",
    "(wsep (sep (pto x 1) (path y z)) (pto x y))", "(case (close 0 (atoms 0 2 1)))",
    [/\(pto x y\)/g, "(pto z y)"], CONDITION],
  ["an unfolding stays in its overlay", "(sep (marks x) (pto x y))", "(pto x y)",
    "(case (unfold 0 (case (close 0 (atoms 1))) (case (names u) (absurd))))", ["sep", "wsep"], CONDITION],
  ["a fold wants its atoms apart", "(sep (pto x 1) (pto y z))", "(two x y)",
    "(case (fold (two x y) 0 (atoms 0 1)) (close 0 (atoms 2)))", ["sep", "wsep"], CONDITION],
  ["a folded part keeps its places", "(sep (pto x 1) (pto y z))", "(sep (marks x) (pto y z))",
    "(case (fold (marks x) 0) (fold (marks x) 1 (terms x) (atoms 0 2)) (close 0 (atoms 3 1)))",
    ["sep", "wsep"], CONDITION],
  ["and so do its cases", "(sep (pto x 1) (pto y z))", "(or (sep true (pto y z)) (marks x))",
    `(case (fold (marks x) 0) (fold (marks x) 1 (terms x) (atoms 0 2))
      (unfold 3 (case (close 0 (atoms 1))) (case (names u) (close 0 (atoms 1 4 5)))))`,
    ["sep", "wsep"], CONDITION],
  ["an overlay in a definition", "(sep (both x) true)", "(sep (wsep (pto x 1) (pto x x)) true)",
    "(case (unfold 0 (case (close 0 (atoms 3 2 1)))))", ["(wsep (pto x 1)", "(sep (pto x 1)"], CONDITION],
  ["a lemma unites indices", "(wsep (sep (index A (path x y)) (index B (path y z))) (marks x))",
    "(wsep (index (set.union A B) (path x z)) (marks x))",
    `${JOIN} (case (apply join (terms x y z) (atoms 0 1)) (close 0 (atoms 3 2)))`,
    ["(set.union A B)", "A"], CONDITION],
  ["a lemma wants its premises apart", "(sep (pto x 1) (pto x y) (path y z))", "false",
    `(lemma clash (for a b) (heap (pto a 1) (pto a b)) (by (absurd)))
     (case (apply clash (terms x y) (atoms 0 1)))`, ["sep", "wsep"], CONDITION],
  ["an overlaid cell is not avoided", "(sep (pto x 1) (pto x y) (path y z))", "false",
    `(lemma clash (for a) (heap (pto a 1)) (avoids 0 a) (by (absurd)))
     (case (apply clash (terms x) (atoms 0)))`, ["sep", "wsep"], CONDITION],
  ["a footprint as a witness", "(path x y)", "(exists ((S (Set L))) (and (= S S) (index S (path x y))))",
    "(case (footprint 0 F) (close 0 (terms F) (atoms 0)))", ["(= S S)", "(= S A)"], CONDITION],
  ["a footprint needs an index", "(index A (path x y))", "(path x y)",
    "(case (footprint 0 F) (close 0 (atoms 0)))", ["(index A (path x y))", "(path x y)"], /no index/],
  ["an unfolding divides a footprint", "(and (distinct x y) (index A (path x y)))",
    "(and (set.member x A) true (sep true (path y y)))",
    "(case (unfold 0 (case (absurd)) (case (names u) (fold (path y y) 0) (close 0 (atoms 3 1 2)))))",
    ["(set.member x A)", "(set.member y A)"], CONDITION],
  ["each true takes its atoms", "(wsep (sep (pto x y) (pto y z)) (pto x 1))",
    "(wsep (sep (pto x y) true) true)", "(case (close 0 (atoms 0 1 2) (takes 1)))",
    ["(sep (pto x y) (pto y z))", "(wsep (pto x y) (both y))"], CONDITION],
  ["an opaque atom up to names and equalities", `(and (= y z) ${wand("p", "y")})`, wand("q", "z"),
    "(case (close 0 (atoms 0)))", ["(= y z)", "(= x z)"], CONDITION],
  ["a bound variable is no constant", wand("p", "y"), wand("q", "y"),
    "(case (close 0 (atoms 0)))", ["(pto y q)", "(pto y x)"], CONDITION],
  ["an opaque atom matches no other", "(not (not (and (pto x y) (path x y))))", "(and (pto x y) (path x y))",
    "(case (close 0 (atoms 0)))", ["(path x y)", "(marks x)"], /do not match/],
  ["an opaque atom is carried", `(sep ${CHUNK} (pto z z))`, `(sep (pto z z) ${CHUNK})`,
    `(opaque ${CHUNK}) (case (close 0 (atoms 1 0)))`, [CHUNK, "(ite c emp (pto x y))"], /missing/],
  ["an opaque atom is opened", `(and c (sep ${CHUNK} (pto z z)))`, "(sep (pto x y) (pto z z))",
    `(opaque ${CHUNK}) (case (unfold 0 (case (close 0 (atoms 2 1))) (case (absurd))))`,
    ["(and c", "(and (= x x)"], CONDITION],
  ["an opaque atom is folded", "(and c (pto x y))", CHUNK,
    `(opaque ${CHUNK}) (case (fold ${CHUNK} 0 (atoms 0)) (close 0 (atoms 1)))`,
    ["(and c", "(and (not c)"], CONDITION],
];

test.each(PROOFS)("%s", async (_, left, right, body, [from, to], reason) => {
  expect(await check(left, right, body)).toBe("accepted");

  const [nearLeft, nearRight] = `${left}\t${right}`.replace(from, to).split("\t");
  expect(await check(nearLeft, nearRight, body)).toMatch(reason);
});

test.each([
  ["an overlay", "(wsep (path x y) (pto x 1))", BOTH],
  ["an index", "(index A (pto x y))", "(case (close 0 (atoms 0)))"],
  ["an opaque atom", wand("p", "y"), "(case (close 0 (atoms 0)))"],
  ["a kept formula", CHUNK, `(opaque ${CHUNK}) (case (close 0 (atoms 0)))`],
  ["a count", "(pto x y)", "(case (close 0 (atoms 0) (takes)))"],
])("version 1 refuses %s", async (_, formula, body) => {
  const right = `(exists ((w L)) (and (= w x) ${formula}))`;
  const steps = body.replace("(close 0", "(close 0 (terms x)");
  expect(await check(formula, right, steps)).toBe("accepted");
  expect(await check(formula, right, steps, 1)).toMatch(/symbolic heaps|no such item/);
});

test("a side condition gets only the facts that it reaches", async () => {
  const names = Array.from({ length: 300 }, (_, index) => `p${index}`);
  const heap = `(sep ${names.map((name) => `(pto ${name} x)`).join(" ")})`;
  const { assertions } = queryOf(`${PREAMBLE}
    ${names.map((name) => `(declare-const ${name} L)`).join(" ")}
    (assert ${heap}) (assert (not (and (distinct p7 p200) ${heap})))`);

  const sizes = [];
  const decide = async (formulas) => {
    sizes.push(formulas.length);
    return { answer: formulas.length > 1 ? "unsat" : "sat" };
  };
  const derivation = { rule: "close", disjunct: 0, terms: [], atoms: [...names.keys()] };
  const proof = { invariants: [], lemmas: [], cases: [{ variables: [], derivation }] };

  expect((await checkProof(assertions, proof, decide, Budget.unlimited())).isAccepted).toBe(true);
  expect(Math.max(...sizes)).toBeLessThan(6);
});
