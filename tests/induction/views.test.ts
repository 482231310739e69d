// Views of one set of nodes: cuts at a location of an index, frames, and counter-models.
import { expect, test, vi } from "vitest";
import { counterModelsAlone, proofsAlone } from "../../src/theories/induction/plugin.js";
import { findModel } from "../support/oracle.js";
import { answerOf } from "../support/plugins.js";
import { Random, seeds } from "../support/random.js";
import { queryOf, responses } from "../support/scripts.js";
import { entailment } from "./overlaid-entailments.js";

vi.setConfig({ testTimeout: 300_000 });

const VIEWS = `(declare-sort Loc 0)
(declare-datatypes ((Sons 0) (Next 0)) (((sons (left Loc) (right Loc))) ((link (next Loc)))))
(declare-heap (Loc Sons) (Loc Next)) (define-fun null () Loc (as nil Loc))
(define-fun-rec tree ((x Loc)) Bool
  (or (and (= x null) sep.emp)
      (exists ((l Loc) (r Loc)) (sep (pto x (sons l r)) (tree l) (tree r)))))
(define-fun-rec list ((x Loc)) Bool
  (or (and (= x null) sep.emp) (exists ((y Loc)) (sep (pto x (link y)) (list y)))))
(define-fun-rec segment ((x Loc) (z Loc)) Bool
  (or (and (= x z) sep.emp) (exists ((y Loc)) (sep (pto x (link y)) (segment y z)))))
(define-fun-rec counted ((x Loc) (n Int)) Bool
  (or (and (= x null) (= n 0) sep.emp)
      (exists ((y Loc)) (sep (pto x (link y)) (counted y (- n 1))))))
(define-fun-rec sized ((x Loc) (n Int)) Bool
  (or (and (= x null) (= n 0) sep.emp)
      (exists ((l Loc) (r Loc) (k Int))
        (sep (pto x (sons l r)) (sized l k) (sized r (- n k 1))))))
(declare-const m Int) (declare-const n Int)
(declare-const t Loc) (declare-const a Loc) (declare-const S (Set Loc))`;

const BOTH = "(wsep (index S (tree t)) (index S (list a)))";
const ON_LIST = (at) => `(exists ((y Loc)) (wsep (pto ${at} (link y)) true))`;
const IN_TREE = (at) => `(exists ((l Loc) (r Loc)) (wsep (pto ${at} (sons l r)) true))`;

function answerTo(plugin, left, right, milliseconds = 20_000) {
  const script = VIEWS + entailment(left, right);
  return answerOf(plugin, queryOf(script), script, milliseconds);
}

test.each([
  ["the root of the tree is on the list", "(distinct t null)", ON_LIST("t")],
  ["the head of the list is in the tree", "(distinct a null)", IN_TREE("a")],
])("%s, if both have the same nodes", async (_, fact, right) => {
  expect(await answerTo(proofsAlone, `(and ${fact} ${BOTH})`, right)).toBe("unsat");

  const unrelated = `(and ${fact} (wsep (index S (tree t)) (list a)))`;
  expect(await answerTo(counterModelsAlone, unrelated, right)).toBe("sat");
});

test("two views of one set have one size", async () => {
  const views = (list) => `(wsep (index S (sized t m)) ${list})`;

  expect(await answerTo(proofsAlone, views("(index S (counted a n))"), "(= m n)")).toBe("unsat");
  expect(await answerTo(counterModelsAlone, views("(counted a n)"), "(= m n)")).toBe("sat");
});

test("a view that is not wanted is framed out as it stands", async () => {
  const [frame] = await responses(`${VIEWS} (get-frame F ${BOTH} (tree t) :join wsep)`);
  expect(frame).toContain("(index S (list a))");
});

test("a node that one view finds is cut out of the other, which leaves a segment", async () => {
  const left = `(and (distinct t null) ${BOTH})`;
  const [frame] = await responses(
    `${VIEWS} (get-frame F ${left} (exists ((y Loc)) (pto t (link y))) :join wsep)`,
  );
  for (const atom of ["(tree t)", "(segment a t)", "(list y)"]) expect(frame).toContain(atom);
});

test("a counter-model may need three nodes in both views", async () => {
  const right = "(and (< (set.card S) 3) true)";
  expect(await answerTo(counterModelsAlone, BOTH, right)).toBe("sat");
});

function randomEntailment(random) {
  const indexed = (formula) => (random.chance(0.8) ? `(index S ${formula})` : formula);
  const root = () => random.pick(["a", "t"]);
  const list = () => random.pick(["(list a)", "(list t)", "(sep (segment a t) (list t))"]);
  const views = (join) => `(${join} ${indexed("(tree t)")} ${indexed(list())})`;

  const fact = random.pick(["true", `(distinct ${root()} null)`, `(set.member ${root()} S)`]);
  const right = random.pick([ON_LIST(root()), IN_TREE(root()), views("wsep"), views("sep")]);
  return [`(and ${fact} ${views("wsep")})`, right];
}

test("what has a small counter-model is refuted, and nothing that is proved has one", async () => {
  const answers = new Set();

  for (const seed of seeds(8)) {
    const [left, right] = randomEntailment(new Random(seed));
    const query = queryOf(VIEWS + entailment(left, right));

    if (findModel(query, { locations: 3, cells: 2 }) === undefined) {
      answers.add(await answerTo(proofsAlone, left, right, 300));
    } else {
      expect(await answerTo(counterModelsAlone, left, right), left + right).toBe("sat");
      expect(await answerTo(proofsAlone, left, right, 100), left + right).not.toBe("unsat");
      answers.add("sat");
    }
  }
  expect([...answers]).toEqual(expect.arrayContaining(["sat", "unsat"]));
});
