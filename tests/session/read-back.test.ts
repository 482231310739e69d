// What is printed means the same when it is read, whatever names the script has taken.
import { expect, test, vi } from "vitest";
import { Random, seeds } from "../support/random.js";
import { responses } from "../support/scripts.js";

vi.setConfig({ testTimeout: 60_000 });

const NAMES = `< <= > >= + - * / sep pto emp sep.emp nil sep.nil set.union set.singleton set.member
  set.empty bag bag.count bag.member in bag.empty bag.union_disjoint tuple const store u u_1 .< .- .sep
  .pto @L_0 @L_1 @@L_0 _arg_1`.split(/\s+/);

const PREAMBLE = `
  (declare-sort L 0) (declare-heap (L L))
  (declare-const a L) (declare-const b L) (declare-const c L) (declare-const i Int) (declare-const j Int)
  (declare-const S (Set Int)) (declare-const B (Bag Int))`;

const FACTS = [
  "(> i j)",
  "(<= (* 2 i) (- j 3))",
  "(= i (+ j 1))",
  "(distinct c nil)",
  "(set.member i (set.insert j S))",
  "(bag.member j B)",
  "(distinct S (as set.empty (Set Int)))",
];
const HEAPS = [
  "sep.emp",
  "(pto b nil)",
  "(sep (pto b c) (pto c nil))",
  "(exists ((u L)) (sep (pto b u) (pto u a)))",
];

function hostileDeclarations(random) {
  const functions = NAMES.filter(() => random.chance(0.6)).map((name) => {
    return random.pick([
      `(define-fun ${name} () Bool false)`,
      `(define-fun ${name} ((x Int) (y Int)) Bool false)`,
      `(define-fun ${name} ((x L) (y L)) Bool true)`,
    ]);
  });
  const sorts = ["Set", "Bag", "Real", "Array"].filter(() => random.chance(0.5));
  return [...functions, ...sorts.map((name) => `(declare-sort ${name} 0)`)].join("\n");
}

test.each(seeds(10))("a frame reads back under hostile declarations, seed %i", async (seed) => {
  const random = new Random(seed);
  const rest = `(and ${random.pick(FACTS)} ${random.pick(FACTS.slice(3))} ${random.pick(HEAPS)})`;
  const script = `${PREAMBLE}
    (define-fun taken () Bool (pto a a))
    (define-fun whole () Bool (sep taken ${rest}))
    (define-fun join ((frame Bool)) Bool (sep taken frame))
    ${hostileDeclarations(random)}`;

  const [frame] = await responses(`${script} (get-frame F whole taken)`);
  const checks = "(check-entail whole (join F)) (check-entail (join F) whole)";
  expect(await responses(`${script} ${frame} ${checks}`), frame).toEqual(["valid", "valid"]);
});

test.each(seeds(6))("values read back under hostile declarations, seed %i", async (seed) => {
  const random = new Random(seed);
  const own =
    "(sep (pto a b) (pto b nil)) (= S (set.insert 1 (set.singleton (- 2)))) (= B (bag 3 2))";
  const script = `${PREAMBLE}
    (declare-const r Real) (declare-const V (Array Int Int))
    (assert (and (= i (- 3)) (= r (- (/ 1 3))) (= (select V 1) (- 2)) ${seed % 2 ? own : ""}))
    ${hostileDeclarations(random)} (check-sat)`;

  const names = ["a", "b", "i", "r", "V", "S", "B"];
  const asked = names.map((name) => `(get-value (${name}))`).join(" ");
  const [, ...values] = await responses(`${script} ${asked}`);
  const equations = values.map((pair) => `(get-value ((= ${pair.slice(2, -2)})))`);

  const printed = await responses(`${script} ${asked} ${equations.join(" ")}`);
  for (const truth of printed.slice(-names.length)) expect(truth).toMatch(/ true\)\)$/);
});

test("the first result of an abduction may hide an operator of the second", async () => {
  const command = "(get-biabduct pto F (sep (pto a a) (pto c c)) (sep (pto a a) (pto b b)))";
  const [both] = await responses(`${PREAMBLE} ${command}`);
  const check = `(define-fun rest () Bool (pto c c)) ${both.slice(1, -1)} (check-entail F rest)`;
  expect(await responses(`${PREAMBLE} ${check}`)).toEqual(["valid"]);
});

const DIALECT = `
  (declare-sort S 0) (declare-fun f () (Field S S)) (declare-fun x () S) (declare-fun y () S)
  (declare-fun al () SetLoc) (declare-fun be () SetLoc)`;
const CONTRADICTION = [
  "(ssep (index al (pto x (ref f y))) (index al (pto y (ref f y))))",
  "(inloc x al)",
];
const NOISE = [
  "(inloc y al)",
  "(not (inloc x be))",
  "(eqloc al be)",
  "(distinct x y)",
  "(not (index be (pto x (ref f y))))",
];

test.each(seeds(6))("a core is unsatisfiable on its own, seed %i", async (seed) => {
  const random = new Random(seed);
  const formulas = random.shuffled([...CONTRADICTION, ...NOISE.filter(() => random.chance(0.4))]);
  const assertions = formulas.map((formula, index) => `(assert (! ${formula} :named n${index}))`);

  const [answer, core] = await responses(
    `${DIALECT} ${assertions.join(" ")} (check-sat) (get-unsat-core)`,
  );
  expect(answer).toBe("unsat");

  const kept = core.match(/\d+/g).map((index) => assertions[index]);
  expect(await responses(`${DIALECT} ${kept.join(" ")} (check-sat)`)).toEqual(["unsat"]);
});

test.each([
  ["(get-pure R () (inloc x al))", "R"],
  ["(get-pure R ((be SetLoc)) (inloc x be))", "(R al)"],
  ["(get-frame R (and (inloc x al) (pto x (ref f y))) (pto x (ref f y)))", "R"],
  ["(push) (assert (inloc x al)) (get-interpolant R (or (= x y) (inloc x al))) (pop)", "R"],
])("the result of %s reads back, though it is about an index", async (command, call) => {
  const [result] = await responses(`${DIALECT} ${command}`);
  const check = `(check-entail ${call} (inloc x al))`;
  expect(await responses(`${DIALECT} ${result} ${check}`), result).toEqual(["valid"]);
});

test("the counter-model of a lemma shows a variable that is an index", async () => {
  const lemma = "(prove-lemma wrong ((ga SetLoc)) (inloc x ga) false) (get-model)";
  expect((await responses(`${DIALECT} ${lemma}`))[1]).toContain("(define-fun ga () (Set S)");
});

test("values in a model that is too large to build agree with one another", async () => {
  const printed = await responses(`
    (declare-const A (Set Int)) (declare-const n Int) (declare-const k Int)
    (assert (and (= (set.card A) n) (> n 50000000) (= (+ n k) 7) (set.member k A)))
    (check-sat) (get-value (n)) (get-value (k (set.card A) (set.member k A) (< n 0)))`);

  expect(printed).toEqual([
    "sat",
    "((n 50000001))",
    "((k (- 49999994)) ((set.card A) 50000001) ((set.member k A) true) ((< n 0) false))",
  ]);
});

test("a quantified fact that a proof does not need does not get it refused", async () => {
  const list = (name, fact) => `
    (define-fun-rec ${name} ((p L) (K (Set Int))) Bool
      (or (and (= p nil) (= K (as set.empty (Set Int))) sep.emp)
          (exists ((q L) (k Int) (R (Set Int)))
            (and (= K (set.insert k R)) ${fact} (sep (pto p q) (${name} q R))))))`;
  const script = `${PREAMBLE}
    ${list("falling", "(forall ((m Int)) (=> (set.member m R) (< m k)))")} ${list("any", "")}
    (check-entail (falling a S) (exists ((K (Set Int))) (any a K)))`;
  expect(await responses(script)).toEqual(["valid"]);
});
