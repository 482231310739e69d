import { chmodSync } from "node:fs";
import { delimiter, join } from "node:path";
import { describe, expect, test } from "vitest";
import { findOnPath } from "../../src/backend/programs.js";
import { folderOf, slsmt } from "../support/program.js";

async function check(name, flags, env = {}) {
  const files = ["smt2", "proof"].map((ending) => `tests/proofs/version-1/${name}.${ending}`);
  return (await slsmt(["check", "--timeout", "60", ...flags, ...files], { env })).stdout;
}

const LIST = `(declare-sort L 0) (declare-heap (L L))
  (declare-const x L) (declare-const y L) (declare-const S (Set L)) (declare-const T (Set L))
  (define-fun-rec list ((a L) (A (Set L))) Bool
    (or (and (= a (as nil L)) (= A (as set.empty (Set L))) emp)
        (exists ((u L) (B (Set L)))
          (and (= A (set.union (set.singleton a) B)) (sep (pto a u) (list u B))))))`;

async function recheck(solver, script, proof) {
  const folder = folderOf({ "a.smt2": `${script} (check-sat)`, "a.proof": proof });
  const files = ["a.smt2", "a.proof"].map((file) => join(folder, file));
  return (await slsmt(["check", "--timeout", "60", "--recheck", solver, ...files])).stdout;
}

describe.runIf(findOnPath("z3"))("z3's sets", () => {
  const choosing = (condition) => `(proof :version 1 (variables (F (Set L)))
    (case (choose (names F) (pure ${condition})) (absurd)))`;

  test("have the operators of ours", async () => {
    const script = `${LIST} (assert (and (set.subset (set.inter S T) (set.minus S T)) (pto x x)
      (set.member y S) (set.member y T)))`;
    expect(await recheck("z3", script, choosing("(= F (set.union S T))"))).toBe("accepted");
  });

  test("have sizes", async () => {
    const proof = `(proof :version 4 (variables (a L) (A (Set L)) (F (Set L)))
      (invariant (list a A) (footprints F) (pure (= A F) (or (= a (as nil L)) (< 0 (set.card F)))))
      (case (absurd)))`;
    const below = (size) => `${LIST} (assert (and (distinct x (as nil L)) (list x S)
      (< (set.card S) ${size})))`;

    expect(await recheck("z3", below(1), proof)).toBe("accepted");
    expect(await recheck("z3", below(2), proof)).toMatch(/^refused: a side/);
  });

  test("give no infinite witness", async () => {
    const proof = choosing("(forall ((v L)) (set.member v F))");
    const script = `${LIST} (assert (list x S))`;
    expect(await recheck("z3", script, proof)).toMatch(/^refused: .*infinite sets/);
  });
});

describe.each(["z3", "cvc5"].filter((name) => findOnPath(name)))("%s", (solver) => {
  test("confirms a proof, and takes sets and bags if it has them", async () => {
    expect(await check("sorted", ["--recheck", solver])).toBe("accepted");
    expect(await check("bags-cvc5", ["--recheck", solver])).toMatch(
      solver === "cvc5" ? /^accepted$/ : /^refused: .*not be decided; z3 lacks/,
    );
  });

  test("confirms a proof about footprints, and no wrong one", async () => {
    const proof = `(proof :version 4 (variables (a L) (A (Set L)) (F (Set L)))
      (invariant (list a A) (footprints F) (pure (= A F))) (case (absurd)))`;
    const beside = (member) => `${LIST} (assert (and ${member} (sep (list x S) (pto y y))))`;

    expect(await recheck(solver, beside("(set.member y S)"), proof)).toBe("accepted");
    expect(await recheck(solver, beside("(set.member x S)"), proof)).toMatch(/^refused: a side/);
  });

  test("is asked even what slsmt would decide by itself", async () => {
    const contrary = `#!/bin/sh\n'${findOnPath(solver)}' "$@" | sed -u 's/^unsat$/sat/'`;
    const folder = folderOf({ [solver]: contrary });
    chmodSync(join(folder, solver), 0o755);
    const env = { PATH: folder + delimiter + process.env.PATH };

    expect(await check("sorted", ["--backend", solver], env)).toBe("accepted");
    expect(await check("sorted", ["--recheck", solver], env)).toBe(
      "refused: a side condition does not follow",
    );
  });
});
