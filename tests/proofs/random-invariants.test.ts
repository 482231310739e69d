// Each `unsat` of a procedure comes with a certificate, and no certificate refutes what has a model.
import { expect, test } from "vitest";
import { SemilinearSets } from "../../src/analysis/invariants/linear-sets.js";
import { writeProof } from "../../src/evidence/proof/text/writer.js";
import { Budget } from "../../src/logic/budget.js";
import { layOut } from "../../src/logic/layout.js";
import { oslPlugin } from "../../src/theories/osl/plugin.js";
import { symbolicPlugin } from "../../src/theories/symbolic/plugin.js";
import { unfoldingPlugin } from "../../src/theories/unfolding/plugin.js";
import * as osl from "../osl/random-systems.js";
import { solveToTheEnd } from "../support/plugins.js";
import { Random, seeds } from "../support/random.js";
import { counterScript, randomCounter } from "../symbolic/counters.js";
import { hasSmallModel } from "../symbolic/enumeration.js";
import * as symbolic from "../symbolic/random-systems.js";
import * as unfolding from "../unfolding/systems.js";
import { checkerOf } from "./replay.js";

/** The text of the plugin's proof, if it answers `unsat`. The checker must accept it. */
async function proofBy(plugin, script: string) {
  const { query, context, budget } = unfolding.problemOf(script);
  const verdict = await budget.turn(3000, (turn) => {
    return solveToTheEnd(plugin, query, { ...context, budget: turn });
  });
  if (verdict?.answer !== "unsat") return undefined;

  const certificate = await verdict.certificate(budget);
  expect(certificate, script).toBeDefined();

  const text = layOut(writeProof(certificate.proof, query.assertions));
  expect(await checkerOf(script)(text), `${script}\n${text}`).toBe("accepted");
  return text;
}

const separated = (flavour) => (random) => {
  return osl.randomScript(random, { sets: [], ...flavour }).replaceAll("wsep", "sep");
};

test.each([
  ["decorations", oslPlugin, separated({ integers: [] }), 30],
  ["a counter", oslPlugin, separated({ integers: ["n"] }), 20],
  ["two counters", oslPlugin, separated({ integers: ["n", "m"] }), 12],
  ["a set", oslPlugin, separated({ sets: ["S"], integers: [] }), 10],
  ["diagrams", symbolicPlugin, symbolic.randomScript, 20],
  ["binary counters", symbolicPlugin, (random) => counterScript(randomCounter(random), random), 3],
  ["inferred invariants", unfoldingPlugin, unfolding.randomScript, 8],
])("every refutation by %s has a proof", async (_, plugin, generate, count) => {
  let proved = 0;
  for (const seed of seeds(count)) {
    if (await proofBy(plugin, generate(new Random(seed)))) proved++;
  }
  expect(proved).toBeGreaterThan(0);
});

test("a proof is refused once a change to the problem gives it a model", async () => {
  const swaps = [
    ["(= ", "(distinct "],
    ["(distinct ", "(= "],
    ["(pto a", "(pto u"],
    ["(pto b", "(pto u"],
    ["(pto x", "(pto y"],
    ["(P ", "(Q "],
  ];
  let refused = 0;

  for (const seed of seeds(16)) {
    const random = new Random(seed);
    const script = symbolic.randomScript(random);
    const proof = await proofBy(symbolicPlugin, script);

    for (const [old, replacement] of proof === undefined ? [] : swaps) {
      const places = [...script.matchAll(new RegExp(`\\${old}(?!\\(\\(a)`, "g"))];
      if (places.length === 0) continue;

      const { index } = random.pick(places);
      const changed = script.slice(0, index) + script.slice(index).replace(old, replacement);
      if (!hasSmallModel(unfolding.problemOf(changed), 3)) continue;

      expect(await checkerOf(changed)(proof), `${changed}\n${proof}`).not.toBe("accepted");
      refused++;
    }
  }
  expect(refused).toBeGreaterThan(0);
});

test("the sums of some vectors are those that enumeration finds", () => {
  for (const seed of seeds(40)) {
    const random = new Random(seed);
    const vectors = random.several(1, 4, () => [random.integer(-3, 4), random.integer(-1, 2)]);
    const sets = new SemilinearSets(2, Budget.unlimited());
    const single = (vector) => [{ base: vector.map(BigInt), periods: [] }];
    const sums = sets.star(vectors.flatMap(single));

    // By Steinitz's lemma, the partial sums can be ordered so that they stay near the straight way.
    const reached = new Map([["0,0", [0, 0]]]);
    for (const [x, y] of reached.values()) {
      for (const point of vectors.map(([dx, dy]) => [x + dx, y + dy])) {
        if (point.every((entry) => Math.abs(entry) <= 24)) reached.set(point.join(), point);
      }
    }

    for (let x = -6; x <= 6; x++) {
      for (let y = -4; y <= 4; y++) {
        const isMember = sets.includes(sums, single([x, y]));
        expect(isMember, `${x},${y} of ${vectors.join(" ")}`).toBe(reached.has(`${x},${y}`));
      }
    }
  }
});
