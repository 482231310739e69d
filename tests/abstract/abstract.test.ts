import { expect, test, vi } from "vitest";
import { PLUGINS } from "../../src/session/plugins.js";
import { checkerOf } from "../proofs/replay.js";
import { findModel } from "../support/oracle.js";
import { Random, seeds } from "../support/random.js";
import { answer, queryOf, responses } from "../support/scripts.js";
import { ABSTRACT, BOUNDS, randomAssertions, randomInstance } from "./entailments.js";

vi.setConfig({ testTimeout: 600_000 });

test("what is proved holds at every meaning tried, and every model is checked", async () => {
  const counts = { sat: 0, unsat: 0, unknown: 0 };

  for (const seed of seeds(30)) {
    const random = new Random(seed);
    const assertions = randomAssertions(random);
    const [result, evidence] = await responses(
      `${ABSTRACT} ${assertions} (check-sat) (get-info :evidence)`,
    );
    counts[result]++;

    if (result === "sat") expect(evidence, assertions).toBe("(:evidence model)");
    if (result !== "unsat") continue;

    for (const instance of random.several(3, 3, () => randomInstance(random) + assertions)) {
      expect(findModel(queryOf(instance), BOUNDS), instance).toBeUndefined();
    }
  }
  expect(Math.min(counts.sat, counts.unsat)).toBeGreaterThan(4 * counts.unknown + 5);
});

test.each([
  ["copied", "(P x)", "(sep (P x) (P x))"],
  ["dropped", "(sep (P x) Q)", "Q"],
  ["made", "emp", "Q"],
  ["moved", "(P x)", "(P y)"],
  ["known to allocate", "(sep (P x) (P y))", "(and (distinct x y) (sep (P x) (P y)))"],
])("it is not %s, and the printed meanings show it", async (_, left, right) => {
  const assertions = `(assert ${left}) (assert (not ${right}))`;
  const [result, model] = await responses(`${ABSTRACT} ${assertions} (check-sat) (get-model)`);
  expect(result).toBe("sat");

  const meaningOf = (name) =>
    model.split("\n").find((line) => line.startsWith(`(define-fun ${name} `));
  const concrete = ABSTRACT.replace(/\(declare-pred (\w) \(L?\)\)/g, (_, name) => meaningOf(name));
  expect(await answer(concrete + assertions)).toBe("sat");
});

test.each(PLUGINS.map(({ name }) => name).filter((name) => !/arithmetic|pass/.test(name)))(
  "%s does not take it for pure or for empty",
  async (name) => {
    const script = `${ABSTRACT} (assert (sep (P x) (items y z))) (assert (not (items y z)))`;
    expect(
      await responses(`(set-option :only "${name}") ${script} (check-sat)`, { timeout: 100 }),
    ).not.toContain("unsat");
  },
);

test("a proof by induction is replayed from its text, and does not prove a loss", async () => {
  const script = `${ABSTRACT} (assert (sep (items x y) Q (items y z))) (assert (not (sep Q (items x z))))`;
  const [, proof] = await responses(`${script} (check-sat) (get-proof)`);
  expect(await checkerOf(script)(proof)).toBe("accepted");
  expect(await checkerOf(script.replace("(sep Q", "(sep (P x)"))(proof)).not.toBe("accepted");
});

test("frames carry it, abduction asks for it, and it has no pure consequence", async () => {
  const printed = await responses(`${ABSTRACT}
    (get-frame F (sep (P x) Q (P y)) (P y))
    (get-biabduct M G (P x) (P y))
    (get-pure I () (sep (P x) (P y)))`);
  expect(printed.join(" ").replace(/\s+/g, " ")).toBe(
    "(define-fun F () Bool (sep (P x) Q)) ((define-fun M () Bool (P y)) (define-fun G () Bool (P x))) " +
      "(define-fun I () Bool true)",
  );
});

test("it needs a heap, and goes with its scope", async () => {
  const printed = await responses(`(declare-pred P ()) (declare-heap (Int Int))
    (push) (declare-pred P ()) (pop) (declare-const P Int) (check-sat)`);
  expect(printed).toEqual([expect.stringContaining("declare-pred needs a heap"), "sat"]);
});
