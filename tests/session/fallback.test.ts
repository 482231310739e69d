import { expect, test } from "vitest";
import { responses } from "../support/scripts.js";

const PREAMBLE = `
  (declare-sort L 0)
  (declare-datatypes ((Node 0)) (((node (left L) (right L)))))
  (declare-heap (L Node))
  (declare-const x L) (declare-const y L)
  (define-fun-rec tree ((a L)) Bool
    (or (and (= a nil) emp)
        (exists ((l L) (r L)) (sep (pto a (node l r)) (tree l) (tree r)))))`;

const evidenceFor = (connective, right = "(tree y)") => {
  return responses(`${PREAMBLE}
    (assert (and (distinct x nil) (${connective} (tree x) (tree x))))
    (assert (not ${right})) (check-sat) (get-info :evidence)`);
};

test("an entailment with a contradictory left side gets a checked proof", async () => {
  expect(await evidenceFor("sep")).toEqual(["unsat", "(:evidence proof)"]);
  expect(await evidenceFor("wsep")).toEqual(["unsat", "(:evidence proof)"]);
});

test("the glance at the left side stands where the prover cannot read the query", async () => {
  const choices = Array.from({ length: 13 }, (_, at) => `(or (tree ${at % 2 ? "x" : "y"}) emp)`);
  const tooManyCases = `(wsep ${choices.join(" ")})`;
  expect(await evidenceFor("wsep", tooManyCases)).toEqual(["unsat", "(:evidence procedure)"]);
});

test("the trace shows the plugins that run inside fusion", async () => {
  const script = `
    (set-logic QF_S) (set-option :verbosity 1) (set-option :diagnostic-output-channel "stdout")
    (declare-sort L 0) (declare-fun next () (Field L L)) (declare-fun back () (Field L L))
    (declare-fun x () L)
    (assert (tobool (pto x (sref (ref next x) (ref back x))))) (check-sat)`;
  expect((await responses(script)).join("\n")).toMatch(/^; {3}\S+: sat .*\n; fusion: sat/m);
});

test("a quantified query with no heap is explained by the procedure for its own theory", async () => {
  const [answer, explanation] = await responses(`
    (set-option :only members)
    (declare-sort U 0)
    (declare-const S (Set U))
    (assert (forall ((u U)) (set.member u S)))
    (assert (= (set.card S) 20))
    (check-sat)
    (get-info :explanation)`);

  expect(answer).toBe("unknown");
  expect(explanation).toContain("quantifiers over sets or bags");
});
