import { chmodSync } from "node:fs";
import { delimiter, join } from "node:path";
import { describe, expect, test } from "vitest";
import { findOnPath } from "../../src/backend/programs.js";
import { folderOf, slsmt } from "../support/program.js";

async function check(name, flags, env = {}) {
  const files = ["smt2", "proof"].map((ending) => `tests/proofs/version-1/${name}.${ending}`);
  return (await slsmt(["check", "--timeout", "60", ...flags, ...files], { env })).stdout;
}

describe.each(["z3", "cvc5"].filter((name) => findOnPath(name)))("%s", (solver) => {
  test("confirms a proof, and takes sets and bags if it has them", async () => {
    expect(await check("sorted", ["--recheck", solver])).toBe("accepted");
    expect(await check("bags-cvc5", ["--recheck", solver])).toMatch(
      solver === "cvc5" ? /^accepted$/ : /^refused: .*not be decided; z3 lacks/,
    );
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
