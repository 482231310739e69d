// Entailments that need lemmas inside overlays. Each proof is also printed and replayed from its text.
import { expect, test, vi } from "vitest";
import { proofsAlone } from "../../src/theories/induction/plugin.js";
import { checkerOf } from "../proofs/replay.js";
import { findModel } from "../support/oracle.js";
import { answerOf } from "../support/plugins.js";
import { Random, seeds } from "../support/random.js";
import { queryOf, responses } from "../support/scripts.js";
import { entailment } from "./overlaid-entailments.js";

vi.setConfig({ testTimeout: 300_000 });

const segment = (name, cell) => `(define-fun-rec ${name} ((a L) (b L)) Bool
  (or (and (= a b) emp) (exists ((u L)) (sep ${cell} (${name} u b)))))`;

const LISTS = `(declare-sort L 0) (declare-datatypes ((N 0) (P 0)) (((n (next L))) ((p (prev L)))))
  (declare-heap (L N) (L P))
  (declare-const x L) (declare-const y L) (declare-const z L)
  (declare-const A (Set L)) (declare-const B (Set L))
  ${segment("ns", "(pto a (n u))")} ${segment("ps", "(pto a (p u))")}
  ${segment("both", "(wsep (pto a (n u)) (pto a (p u)))")}
  (define-fun-rec counted ((a L) (b L) (k Int)) Bool (or (and (= a b) (= k 0) emp)
    (exists ((u L)) (sep (pto a (n u)) (counted u b (- k 1))))))`;

// prettier-ignore
const ENTAILMENTS = [
  ["segments are joined under wsep", "(wsep (counted x y 40) (ps z x) (counted y z 2))",
    "(wsep (ps z x) (counted x z 42))", ["42", "41"]],
  ["their indices are united",
    "(wsep (index (set.union A B) (ps z x)) (index A (ns x y)) (index B (ns y z)))",
    "(exists ((S (Set L))) (wsep (index S (ns x z)) (index S (ps z x))))", ["(set.union A B)", "A"]],
  ["a predicate has an overlay in it", "(wsep (sep (both x y) (both y z)) true)",
    "(wsep (both x z) true)", ["(both x z)", "(both z x)"]],
  ["one list is two overlaid ones", "(both x y)", "(wsep (ns x y) (ps x y))", ["(wsep (ns", "(sep (ns"]],
  ["a segment gives up its last cell", "(wsep (ps z z) (index A (counted x y 40)))",
    `(exists ((u L) (S (Set L))) (and (= A (set.insert u S))
       (wsep (ps z z) (sep (index S (counted x u 39)) (pto u (n y))))))`, ["(set.insert u S)", "S"]],
  ["a set that no atom determines", "(and (set.subset B A) (index A (ns x y)))",
    "(exists ((S (Set L))) (and (= A (set.union B S)) (ns x y)))", ["(set.subset B A)", "true"]],
];

test.each(ENTAILMENTS)("%s", async (_, left, right, [from, to]) => {
  const script = LISTS + entailment(left, right);
  const [answer, proof] = await responses(
    `(set-option :only "induction,collections") ${script} (check-sat) (get-proof)`,
  );
  expect(answer).toBe("unsat");
  expect(proof).toMatch(/^\(proof :version 2/);
  expect(await checkerOf(script)(proof)).toBe("accepted");

  const miss = LISTS + entailment(left, right).replace(from, to);
  expect(await checkerOf(miss)(proof)).not.toBe("accepted");
  expect(await answerOf(proofsAlone, queryOf(miss), miss, 100)).not.toBe("unsat");
});

/** Two paths on the left, each cut somewhere, against the same paths uncut or nearly so. */
function pathEntailment(random) {
  const name = () => random.pick(["x", "y", "z"]);
  const join = (parts) => `(${random.pick(["sep", "wsep", "wsep"])} ${parts.join(" ")})`;
  const piece = (field, from, to) =>
    random.chance(0.3) ? `(pto ${from} (${field} ${to}))` : `(${field}s ${from} ${to})`;

  const paths = ["n", random.pick(["p", "p", "n"])].map((field) => {
    const [from, middle, to] = [name(), name(), name()];
    return {
      cut: join([piece(field, from, middle), piece(field, middle, to)]),
      whole: `(${field}s ${from} ${random.chance(0.85) ? to : name()})`,
    };
  });
  return entailment(join(paths.map(({ cut }) => cut)), join(paths.map(({ whole }) => whole)));
}

test("a join of paths that it proves has no counter-model", async () => {
  const counts = { valid: 0, invalid: 0 };

  for (const seed of seeds(16)) {
    const script = pathEntailment(new Random(seed));
    const query = queryOf(LISTS.replace(/\(declare-const [AB] \(Set L\)\)/g, "") + script);
    const isProved = (await answerOf(proofsAlone, query, script, 150)) === "unsat";
    const model = findModel(query, { locations: 3, cells: 2 });

    if (isProved) expect(model, script).toBeUndefined();
    if (isProved) counts.valid++;
    if (model !== undefined) counts.invalid++;
  }
  expect(Math.min(counts.valid, counts.invalid)).toBeGreaterThan(2);
});
