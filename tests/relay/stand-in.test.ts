// slsmt in the place of z3 and cvc5.
import { chmodSync } from "node:fs";
import { delimiter, join, resolve } from "node:path";
import { execa } from "execa";
import { describe, expect, test } from "vitest";
import { findOnPath } from "../../src/backend/programs.js";
import { folderOf, pathWithSlsmtAs, slsmt } from "../support/program.js";

const FLAGS = {
  z3: ["-in", "-smt2"],
  cvc5: ["--lang", "smt2", "--incremental", "--produce-models"],
};
const OPTIONS = { reject: false, stripFinalNewline: false, encoding: "latin1", timeout: 60_000 };

const HEAP = "(declare-sort Loc 0) (declare-const x Loc) (declare-const y Loc)";

async function lines(role, script, flags = []) {
  const { stdout } = await slsmt(["--as", role, ...FLAGS[role], ...flags], {
    input: `${script}\n`,
  });
  return stdout.split("\n");
}

/** Our words occur in it, but only as the user's own names. */
const FOREIGN = Buffer.from(
  `; caf\xe9 (sep\r\n(set-option :print-success true) (set-logic ALL)
  (declare-fun in (Int Int) Bool) (declare-datatypes ((P 0)) (((bagn (min Int)))))
  (define-fun f ((max Int)) Bool (in max 1)) (declare-const |a)\xc3\xa9| P)
  (assert (! (let ((ni 3)) (and (f ni) (= (min |a)\xc3\xa9|) ni))) :named card))
  (echo "pto ""(") (check-sat) (get-value (card |a)\xc3\xa9|))
     (assert (> typo 0)) (check-sat) stray (assert (unfinished`,
  "latin1",
);

describe.each(["z3", "cvc5"].filter((name) => findOnPath(name)))("--as %s", (role) => {
  test("a name behind a dot is the built-in one", async () => {
    const script = `(set-logic ALL) (declare-const n Int) (check-sat)
      (assert (distinct (.+ n 1) (+ n 1))) (check-sat)`;
    expect(await lines(role, script)).toEqual(["sat", "unsat"]);
  });

  test.each(["a stream", "a file"])(
    "%s with nothing of ours gets the program's own bytes",
    async (form) => {
      const file = join(folderOf({ "a.smt2": FOREIGN }), "a.smt2");
      const flags =
        form === "a file" ? [...FLAGS[role].filter((it) => it !== "-in"), file] : FLAGS[role];
      const options = { ...OPTIONS, input: FOREIGN };

      const [ours, own] = await Promise.all([
        slsmt(["--as", role, ...flags], options),
        execa(role, flags, options),
      ]);
      expect(own.stdout).toContain("sat\n");
      expect(ours).toMatchObject({
        stdout: own.stdout,
        stderr: own.stderr,
        exitCode: own.exitCode,
      });
    },
  );

  test("a heap comes and goes under push, and each command is acknowledged once", async () => {
    const script = `(set-option :print-success true) (set-logic ALL) ${HEAP} (push 1) (assert (= x y))
      (declare-heap (Loc Loc)) (check-entail (pto x x) (pto y y)) (assert (sep (pto x y) (pto y x)))
      (check-sat) (pop 1) (declare-const emp Bool) (assert emp) (check-sat)`;
    const responses = await lines(role, script);

    expect(responses.filter((line) => line !== "success")).toEqual(["valid", "unsat", "sat"]);
    expect(responses).toHaveLength(15);
  });

  test("a location sort stays infinite in a check with no heap", async () => {
    const script = `(set-logic ALL) ${HEAP} (assert (forall ((l Loc)) (= l x))) (declare-heap (Loc Loc))`;
    expect(await lines(role, `${script} (check-sat)`)).toEqual([expect.stringMatching(/^un/)]);
  });
});

describe.runIf(findOnPath("z3"))("--as z3", () => {
  /** A sort of arrays is z3's reading of `Set`, so only z3 can read these facts. */
  const opaque = (formula) =>
    `(assert (select (store ((as const (Set Int)) false) 0 ${formula}) 0))`;
  const START = `${HEAP} (declare-const n Int) (declare-heap (Loc Int))`;

  test.each([
    ["false", "(pto x n)", "unsat"],
    ["(= x y)", "(sep (pto x n) (pto y n))", "unsat"],
    ["(= x y)", "(pto x n)", "sat"],
    ["(> n 100)", "(sep (pto x n) (pto y n))", "sat"],
    ["(> n 100)", "(and (pto x n) (pto x 7))", "unsat"],
    ["(> n 100)", "(and (pto x n) (pto x 700))", "sat"],
  ])("the fact %s that only z3 can read is in force beside %s", async (fact, heap, answer) => {
    const script = `${START} ${opaque(fact)} (assert ${heap}) (check-sat)`;
    expect(await lines("z3", script)).toEqual([answer]);
  });

  test("such a fact binds the model, and casts doubt on a counter-model", async () => {
    const script = `${START} ${opaque("(= n 41)")} (assert (pto x n)) (check-sat) (get-value (n))
      (check-entail (pto x n) (pto x 41))`;
    expect(await lines("z3", script)).toEqual(["sat", "((n 41))", "unknown"]);
  });

  test("a function that such a fact shares with the heap gives unknown", async () => {
    const script = `${START} (declare-fun f (Int) Int) ${opaque("(= (f 0) 1)")}
      (assert (and (pto x (f 0)) (pto x 2))) (check-sat)`;
    expect(await lines("z3", script)).toEqual(["unknown"]);
  });

  test.each([
    [
      "a name that is also bound",
      "(declare-const a (Array Int Int))",
      "(= (select a 0) 1)",
      "(and (pto x (select a 0)) (pto x 2) (let ((a 1)) (= a 1)))",
    ],
    ["division by zero", "", "(= (div0 1 0) 1)", "(and (pto x (div 1 0)) (pto x 2))"],
    ["the size of a sort", "", "(forall ; all\n ((l Loc)) (= l x))", "(and (pto y n))"],
  ])("the two sides share %s", async (_, declaration, fact, heap) => {
    const script = `${declaration} ${START} ${opaque(fact)} (assert ${heap}) (check-sat)`;
    expect(await lines("z3", script, ["-t:1000"])).toEqual([expect.stringMatching(/^un/)]);
  });

  test("a quantifier ranges over z3's infinite sets too", async () => {
    const script = `${START} (declare-const all (Set Int)) (assert (forall ((s (Set Int))) (subset s all)))
      (assert (pto x n)) (check-sat)`;
    expect(await lines("z3", script, ["-t:1000"])).toEqual([
      expect.stringMatching(/^(sat|unknown)$/),
    ]);
  });

  test("a command that z3 refuses is not in force, though slsmt could read it", async () => {
    const script = `${START} (assert ((_ divisible 2) n)) (assert (pto x n)) (assert (= n 1)) (check-sat)
      (declare-const n Int) (assert typo) (check-entail (pto x n) (pto x 2)) (assert (pto y n)) (check-sat)`;
    const error = expect.stringContaining("(error");
    expect(await lines("z3", script)).toEqual([error, "sat", error, error, "invalid", "sat"]);
  });

  test.each([
    ["(set-option :global-declarations true)", "(pop 1)"],
    ["", "(reset-assertions)"],
  ])("a :named term outlives its assertion as it does in z3: %s %s", async (option, removal) => {
    const script = `${option} ${START} (push 1) (assert (! (= x y) :named same)) ${removal}
      (assert (sep (pto x n) (pto y n))) (check-sat) (assert same) (check-sat)`;
    expect(await lines("z3", script)).toEqual(["sat", "unsat"]);
  });

  test("z3 refuses a late :global-declarations, and so a popped definition is gone", async () => {
    const script = `${START} (set-option :global-declarations true) (push 1) (define-fun k () Int 1) (pop 1)
      (define-fun k () Int 2) (check-entail (pto x k) (pto x 2))`;
    expect(await lines("z3", script)).toEqual([expect.stringContaining("(error"), "valid"]);
  });

  test("commands of ours are acknowledged under :smtlib2_compliant", async () => {
    const script = `(set-option :smtlib2_compliant true) ${START} ${opaque("(= n 1)")}
      (assert (pto x n)) (check-sat)`;
    expect(await lines("z3", script)).toEqual([...Array(8).fill("success"), "sat"]);
  });

  test("what z3 reads as a comment, a string or a symbol holds no command", async () => {
    const script = `${START} #| (assert false) |# "(assert false)" (declare-const |a\\|b| Int)
      (assert (pto x n)) (check-sat)`;
    expect((await lines("z3", script)).at(-1)).toBe("sat");
  });

  test("z3 keeps its declarations at reset-assertions, and forgets the heap at reset", async () => {
    const script = `${START} (assert (distinct x x)) (reset-assertions) (assert (pto x n)) (check-sat)
      (reset) (declare-const sep Int) (assert (= sep 2)) (check-sat) (eval sep)`;
    expect(await lines("z3", script)).toEqual(["sat", "sat", "2"]);
  });

  test("reset turns :heap-shares off, though z3 keeps its own options", async () => {
    const split = `${START} (assert (pto x n)) (assert (sep (not sep.emp) (not sep.emp))) (check-sat)`;
    const script = `(set-option :heap-shares true) ${split} (reset) ${split}`;
    expect(await lines("z3", script)).toEqual(["sat", "unsat"]);
  });

  test("z3's errors name the right place after commands of ours, and ours set the exit code", async () => {
    const input = `${START}\n(check-entail sep.emp\n sep.emp) (assert typo)`;
    const blanked = input.replace(/\(declare-heap[^]*emp\)/, (text) => text.replace(/./g, " "));
    const own = await execa("z3", ["-in"], { input: blanked, reject: false });
    expect(await lines("z3", input)).toEqual(["valid", own.stdout]);

    const result = await slsmt(["--as=z3", "-in"], {
      input: `${START} (assert (pto x)) (check-sat)`,
    });
    expect(result).toMatchObject({ exitCode: 1, stderr: expect.stringContaining("refused") });
  });

  test("a link or a wrapper named z3 stands in, and does not start itself", async () => {
    const folder = folderOf({ z3: `#!/bin/sh\nexec "$SOLVER" "$@"\n` });
    chmodSync(join(folder, "z3"), 0o755);
    const PATH = `${pathWithSlsmtAs("z3").split(delimiter)[0]}${delimiter}${folder}${delimiter}${process.env.PATH}`;
    const input = `(echo "bare") ${START} (assert (and (pto x n) (> (* n n) 7))) (check-sat)`;

    const env = { PATH, SOLVER: resolve("bin/slsmt.js") };
    expect((await execa("z3", ["-in"], { input, env, timeout: 60_000 })).stdout).toBe("bare\nsat");
  });
});

test.runIf(findOnPath("cvc5"))("a model that cvc5 has blocked stays blocked", async () => {
  const script = `(set-logic ALL) ${HEAP} (declare-const p Bool) (declare-heap (Loc Loc)) (assert p)
    (check-sat) (block-model-values (p)) (assert (pto x y)) (check-sat)`;
  expect(await lines("cvc5", script)).toEqual(["sat", expect.stringMatching(/^un/)]);
});

test("the embedded z3 takes z3's flags and commands", async () => {
  const script = `(echo "bare") ${HEAP}\n\n(assert typo) (get-option :smt.mbqi) (assert (= x y))
    (check-sat-using smt) (declare-heap (Loc Loc)) (assert (sep (pto x x) (pto y y))) (check-sat)`;

  expect(await lines("z3", script, ["--backend", "embedded", "smt.mbqi=false"])).toEqual([
    "bare",
    expect.stringMatching(/^\(error "line 3 column \d+: unknown constant typo/),
    "false",
    "sat",
    "unsat",
  ]);
});
