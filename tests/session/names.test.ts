// Names and strings stay text, and the names that slsmt makes keep clear of the user's.
import { spawnSync } from "node:child_process";
import { describe, expect, test } from "vitest";
import { readSExpressions } from "../../src/logic/s-expression.js";
import { PROVED } from "../support/samples.js";
import { answer, responses } from "../support/scripts.js";

const HEAP = `(declare-sort Loc 0) (declare-heap (Loc Loc))
  (declare-const x Loc) (declare-const y Loc)`;

const isOnPath = (program) => spawnSync(program, ["--version"]).status === 0;
const BACKENDS = ["embedded", ...["z3", "cvc5"].filter(isOnPath)];

const AWKWARD = [") (assert false) (", '"', "; x", "a\nb", "", "let", "1", "\\", "é", "è", "x_1"];

describe.each(BACKENDS)("through %s", (backend) => {
  test("awkward names stay apart, and come back as they were written", async () => {
    const names = AWKWARD.map((name) => `|${name}|`);
    const script = names.map((name, index) => {
      return `(declare-sort ${name} 0) (declare-fun ${name} (${name}) Int) (declare-const ${name} Int)
        (assert (exists ((|(| ${name})) (= (${name} |(|) ${name} ${index})))`;
    });
    const [verdict, values, model] = await responses(
      `${script.join("")} (check-sat) (get-value (${names.join(" ")})) (get-model)`,
      { backend },
    );

    expect(verdict).toBe("sat");
    expect(values).toBe(`(${names.map((name, index) => `(${name} ${index})`).join(" ")})`);
    const defined = readSExpressions(model)[0].map(([, name]) => name.replaceAll("|", ""));
    expect(defined).toEqual(AWKWARD.flatMap((name) => [name, name]));
  });

  test("a string is no command", async () => {
    const literal = '""") (assert false) (echo ""\\u{5c}u{22}|;"';
    const script = `(declare-const s String) (assert (= s ${literal})) (check-sat)
      (get-value ((str.len s) (= s ${literal})))`;
    expect(await responses(script, { backend })).toEqual([
      "sat",
      `(((str.len s) 33) ((= s ${literal}) true))`,
    ]);
  });

  test.each([
    ["a heap", `${HEAP} (assert (sep (pto x y) (pto y x)))`],
    [
      "no heap",
      "(declare-sort Loc 0) (declare-const x Loc) (declare-const y Loc) (assert (distinct x y))",
    ],
  ])("a model's values read back in get-value, with %s", async (_, script) => {
    const values = ["(as @Loc_0 Loc)", "(as @Loc_1 Loc)"];
    const questions = values.map((value) => `(get-value ((= x ${value}) (= y ${value})))`);
    const [, given, ...tests] = await responses(
      `${script} (check-sat) (get-value (x y)) ${questions.join("")}`,
      { backend },
    );

    const [[, x], [, y]] = readSExpressions(given)[0];
    const truths = tests.map((text) => readSExpressions(text)[0].map(([, truth]) => truth));
    expect(truths).toEqual(
      ["@Loc_0", "@Loc_1"].map((name) => [String(x[1] === name), String(y[1] === name)]),
    );
    expect(truths.flat()).toContain("true");
  });
});

test("a model's value reaches no query", async () => {
  const printed = await responses(`${HEAP} (assert (pto x y)) (check-sat)
    (get-value ((! (as @Loc_0 Loc) :named v))) (assert (= x (as @Loc_0 Loc)))`);
  expect(printed.slice(1)).toEqual([
    expect.stringContaining("a named term cannot mention a value of a model"),
    expect.stringContaining("@Loc_0 is a value of a model, which only get-value takes"),
  ]);
});

test("an error that quotes a name is one line of printable text", async () => {
  const [error] = await responses('(assert |a")\n\x1b[2J\u2028|)');
  expect(error).toBe('(error "line 1 column 9: unknown name |a"") [2J |")');
});

test("a model's values, parameters, nil and empty heap avoid the user's names", async () => {
  const [, model, value] = await responses(`(declare-sort Loc 0) (declare-heap (Loc Loc))
    (assert sep.emp) (declare-const sep.emp Int) (declare-const sep.nil Int)
    (declare-datatype D ((_arg_1) (other))) (declare-fun f (D) D) (assert (= (f other) _arg_1))
    (declare-const @Loc_0 Loc) (declare-const @@Loc_0 Loc)
    (check-sat) (get-model) (get-value ((= @Loc_0 (as @@@Loc_0 Loc))))`);

  expect(model).toContain("(define-fun @Loc_0 () Loc (as @@@Loc_0 Loc))");
  expect(model).toContain("(define-fun f ((_arg_1! D)) D ");
  expect(model).toContain("(heap\n(_ emp Loc Loc)\n(= (as nil Loc) ");
  expect(value).toMatch(/ true\)\)$/);
});

test("the parameters of a backend's function avoid the user's names", async () => {
  const declarations = "(declare-datatype D ((x!0) (other)))";
  const facts = "(and (= (f x!0) other) (= (f other) x!0))";
  const [, model] = await responses(
    `${declarations} (declare-fun f (D) D) (assert ${facts}) (check-sat) (get-model)`,
  );
  expect(await answer(`${declarations} ${model.slice(1, -1)} (assert (not ${facts}))`)).toBe(
    "unsat",
  );
});

test("the sets of an index avoid the user's names", async () => {
  const script = (sorts) => `${sorts
    .map(
      (sort) => `(declare-sort ${sort} 0)
      (declare-fun f${sort} () (Field ${sort} ${sort}))`,
    )
    .join("")}
    (declare-fun a () A) (declare-fun S () SetLoc) (declare-fun S.A () Int)
    (assert (tobool (index S (pto a (ref fA a))))) (assert (inloc a S)) (check-sat) (get-model)`;
  const namesIn = async (sorts) => {
    const [, model] = await responses(script(sorts));
    return readSExpressions(model)[0].map(([, name]) => name);
  };

  expect(await namesIn(["A"])).toEqual(["a", "S", "S.A"]);
  expect(await namesIn(["A", "B"])).toEqual(["a", "S.A!", "S.B", "S.A"]);
});

test("a frame reads back, whatever its variables would have been called", async () => {
  const script = `${HEAP} (declare-const |a b| Loc) (declare-const u Loc) (declare-const u_1 Loc)`;
  const left = "(sep (pto x u) (pto u_1 |a b|) (exists ((u Loc)) (pto y u)))";
  const right = "(pto u_1 |a b|)";
  const [frame] = await responses(`${script} (get-frame |F G| ${left} ${right})`);

  expect(frame).toMatch(/^\(define-fun \|F G\| \(\) Bool/);
  expect(await responses(`${script} ${frame} (check-entail ${left} (sep ${right} |F G|))`)).toEqual(
    ["valid"],
  );
});

test("a proof with awkward names is an S-expression", async () => {
  const [, proof] = await responses(PROVED.replaceAll("頭", ') ; "'));
  expect(readSExpressions(proof)).toEqual([expect.arrayContaining(["proof", ":version"])]);
});

test("a homomorphism's abbreviations avoid the user's names", async () => {
  const value = "(* (+ ?1 1) (+ ?1 1))";
  const [, proof] = await responses(`(declare-sort Loc 0)
    (declare-datatype Node ((node (next Loc) (key Int)))) (declare-heap (Loc Node))
    (define-fun-rec ls ((from Loc) (to Loc)) Bool (or (and (= from to) sep.emp)
      (exists ((u Loc) (k Int)) (and (distinct from to) (sep (pto from (node u k)) (ls u to))))))
    (declare-const x Loc) (declare-const ?1 Int) (assert (pto x (node sep.nil ${value})))
    (assert (not (ls x sep.nil))) (check-sat) (get-proof)`);

  expect(proof).toContain("(let ((?1! (+ ?1 1)))");
});

test("--rewrite keeps apart names that differ only in what it drops", async () => {
  const bags = ["|é|", "|è|", "v__1", "shared_1", "|) (|"];
  const script = `${bags.map((name) => `(declare-const ${name} (Bag Int))`).join("")}
    (assert (distinct ${bags.join(" ")})) (check-sat)`;
  const [rewritten] = await responses(script, { rewrite: true });
  expect(await responses(rewritten)).toEqual(["sat"]);
});
