import { execa } from "execa";
import { expect, test } from "vitest";
import { findOnPath } from "../../src/backend/programs.js";
import { folderOf, pathWithSlsmtAs } from "../support/program.js";

const missing = ["why3", "z3"].filter((name) => findOnPath(name) === undefined);
if (missing.length > 0) process.stderr.write(`Skipping the test of Why3: no ${missing} on PATH.\n`);

test.skipIf(missing.length > 0)(
  "Why3 gets the same results through slsmt as through z3",
  async () => {
    const why3 = execa({
      env: { PATH: pathWithSlsmtAs("slsmt") },
      reject: false,
      timeout: 100_000,
    });
    const detected = `${folderOf({})}/why3.conf`;
    await why3`why3 -C ${detected} config detect`;

    const resultsOf = async (prover) => {
      const flags = ["-C", detected, "--extra-config", "examples/why3/slsmt.conf"];
      const { stdout } =
        await why3`why3 ${flags} prove -t 30 -P ${prover} examples/why3/search.mlw`;
      const results = stdout.matchAll(/^Goal (\S+)\.\nProver result is: (.*) \(\d/gm);
      return [...results].map(([, goal, result]) => `${goal}: ${result}`);
    };

    const results = await resultsOf("slsmt");
    expect(results).toEqual(await resultsOf("z3"));
    expect(results).toHaveLength(6);
    expect(results.filter((line) => !line.endsWith("Valid"))).toEqual([
      "distance'vc: Unknown (sat)",
    ]);
  },
);
