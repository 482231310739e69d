// Large input works, and input past a limit is refused. The program runs with a small heap, so a
// limit that is missing ends in a crash or at the time limit of the process.
import { Readable } from "node:stream";
import { describe, expect, test } from "vitest";
import { slsmt } from "../support/program.js";
import { converse } from "../support/conversation.js";

const SIZE = 10_000;

function repeat(count, part) {
  return Array.from({ length: count }, (_, index) => part(index)).join(" ");
}

async function run(input, flags = [], megabytes = 600) {
  const { stdout, stderr, signal } = await slsmt(["--timeout", "60", ...flags], {
    input,
    heapMegabytes: megabytes,
  });
  expect({ stderr, signal }).toEqual({ stderr: "", signal: undefined });
  return stdout.split("\n");
}

describe("real use", () => {
  const chain = (body) => {
    return `${repeat(SIZE, (i) => `(let ((a${i + 1} (+ a${i} 1)))`)} ${body}${")".repeat(SIZE)}`;
  };

  test("a let chain 10,000 deep", async () => {
    const printed = await run(`(declare-const a0 Int)
      (push) (assert ${chain(`(= a${SIZE} 0)`)}) (check-sat) (get-model) (pop)
      (declare-heap (Int Int))
      (check-entail (pto a0 (+ a0 ${SIZE})) ${chain(`(pto a0 a${SIZE})`)})
      (assert ${chain(`(and (= a0 1) (pto a0 a${SIZE}))`)}) (check-sat) (get-model)`);

    expect(printed.slice(0, 6)).toEqual([
      ...["sat", "(", `(define-fun a0 () Int (- ${SIZE}))`, ")"],
      ...["valid", "sat"],
    ]);
    expect(printed).toContain(`(pto 1 ${SIZE + 1})`);
  });

  test("a sep of 10,000 cells", async () => {
    const cells = `(sep ${repeat(SIZE, (i) => `(pto x${i} x${i + 1})`)})`;
    const printed = await run(`(declare-sort Loc 0) (declare-heap (Loc Loc))
      (define-fun-rec ls ((from Loc) (to Loc)) Bool (or (and (= from to) sep.emp)
        (exists ((u Loc)) (and (distinct from to) (sep (pto from u) (ls u to))))))
      ${repeat(SIZE + 1, (i) => `(declare-const x${i} Loc)`)}
      (check-entail (and (= x${SIZE} sep.nil) ${cells}) (ls x0 x${SIZE}))
      (check-entail ${cells} (ls x0 x${SIZE}))
      (assert ${cells}) (check-sat) (get-model)`);

    expect(printed.slice(0, 3)).toEqual(["valid", "invalid", "sat"]);
    expect(printed.join("").match(/\(pto /g)).toHaveLength(SIZE);
  });
});

const nested = (opening, count, core) => opening.repeat(count) + core + ")".repeat(count);
const doubling = (count) => `(declare-fun g (Int) Int) (define-fun f0 ((x Int)) Int (g x))
  ${repeat(count, (i) => `(define-fun f${i + 1} ((x Int)) Int (f${i} (f${i} x)))`)}`;

test.each([
  ["nested more than 100000 deep", () => `(assert ${nested("(not ", 100_000, "true")})`],
  ["a sort is nested more than 200", () => `(declare-const s ${nested("(Set ", 1e4, "Int")})`],
  ["value is nested more than 200", () => `(set-info :a ${nested("(", 1e4, "")})`],
  ["more than 1000 symbols", () => `(get-value (${nested("(set.singleton ", 20_000, "0")}))`],
  [
    "more than 1000 symbols",
    () => `(declare-datatype Pair (par (A B) ((pair (first A) (second B)))))
      (assert (let ((p 0)) ${nested("(let ((p (pair p p))) ", 60, "p")}))`,
  ],
  ["at most 100000 digits", () => `(assert (= 0 ${"7".repeat(1e7)}))`],
  ["at most 100000 digits", () => `(get-value ((_ bv${"7".repeat(1e6)} 8)))`],
  ["at most 10000 digits", () => `(assert (= 0 0.${repeat(1e5, String).replaceAll(" ", "")}))`],
  ["at most 16777216 bits", () => "(declare-const w (_ BitVec 4000000000))"],
  ["at most 16777216 bits", () => `(get-value (#x${"f".repeat(5e6)}))`],
  ["at most 16777216 bits", () => "(declare-const f (_ FloatingPoint 11 4000000000))"],
  ["the most is 4294967295", () => "(push 1000000000000)"],
  ["more than 250000 subterms", () => doubling(18)],
  [
    "expand to more than 2000000",
    () => `(define-fun f ((x Int)) Int (+ x ${repeat(1e5, String)}))
      (assert (= ${repeat(1e4, (i) => `(f ${i})`)}))`,
  ],
])("refused %#: %s", async (cause, script) => {
  expect(await run(`${script()} (echo "next")`)).toEqual([
    expect.stringContaining(cause),
    '"next"',
  ]);
});

test("divisions that square their operand are read", async () => {
  const term = `(let ((r 3.0)) ${nested("(let ((r (/ r (/ 1.0 r)))) ", 60, "(> r 0.0)")})`;
  expect(await run(`(assert ${term}) (echo "next")`)).toEqual(['"next"']);
});

test.each([
  ["command", '(echo "', 101, '")', "a command has at most 100000000 characters"],
  ["word", "", 1, "\n", "expected '(' to start a command"],
])("an endless %s is refused before it ends", async (_, opening, millions, closing, cause) => {
  const { solver, nextLine, ask } = converse();
  const filling = Array(millions).fill(Buffer.alloc(1e6, "a"));
  Readable.from([opening, ...filling]).pipe(solver.stdin, { end: false });

  expect(await nextLine()).toContain(`line 1 column 1: ${cause}`);
  expect(await ask(`${closing}(echo "next")`)).toBe('"next"');
});

describe("input that outgrows the memory", () => {
  const wide = `(assert (and ${"true ".repeat(3e6)} false))`;
  const MEMOUT = expect.stringContaining("the memory limit was reached");

  test.each([
    ["--memory", ["--memory", "200"], 600],
    ["Node's own limit", [], 200],
  ])("under %s, checks are unknown until its level is popped", async (_, flags, megabytes) => {
    const script = `(declare-heap (Int Int)) (push) ${wide} (assert true) (check-sat)
      (get-info :reason-unknown) (check-entail true false) (pop) (assert false) (check-sat)`;

    expect(await run(script, flags, megabytes)).toEqual([
      ...[MEMOUT, MEMOUT, "unknown", "(:reason-unknown memout)", MEMOUT, "unsat"],
    ]);
  });

  test("in many small commands", async () => {
    const script = repeat(3000, (i) => `(assert (distinct ${repeat(200, (j) => 200 * i + j)}))`);
    const printed = await run(`${script} (check-sat) (get-info :reason-unknown)`, [
      "--memory",
      "30",
    ]);
    expect(printed.slice(-3)).toEqual([MEMOUT, "unknown", "(:reason-unknown memout)"]);
  });
});

describe("printing for a backend ends at the time limit", () => {
  const binders = repeat(SIZE, (i) => `(forall ((x${i} Int)) (or (p x${i}) (p x0)`);
  const slow = `${binders} ${"))".repeat(SIZE)}`;
  const declaration = "(declare-fun p (Int) Bool)";

  test("of a recursive definition, and no declaration is lost", async () => {
    const script = `${declaration} (declare-const c Int) (define-fun-rec r ((n Int)) Bool ${slow})
      (set-option :timeout 300) (check-sat-assuming ((r c))) (get-info :reason-unknown)
      (set-option :timeout 0) (check-sat-assuming ((p c)))`;
    expect(await run(script)).toEqual(["unknown", "(:reason-unknown timeout)", "sat"]);
  });

  test("under --rewrite", async () => {
    const script = `${declaration} (assert ${slow}) (check-sat)`;
    expect(await run(script, ["--rewrite", "--timeout", "0.3"])).toEqual([
      expect.stringContaining("the time limit was reached"),
    ]);
  });
});
