import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { Budget, BudgetExhausted } from "../../src/logic/budget.js";
import { Feature, hasFeature } from "../../src/logic/features.js";
import { oslPlugin } from "../../src/theories/osl/plugin.js";
import { solveAlone } from "../support/plugins.js";
import { Random, seeds } from "../support/random.js";
import { answer, queryOf, responses } from "../support/scripts.js";
import { binaryCounter, residueLists } from "./families.js";
import { PRELUDE } from "./random-systems.js";

const SEGMENT = `${PRELUDE}
  (define-fun-rec path ((x Loc) (y Loc)) Bool
    (or (pto x (red y)) (exists ((u Loc)) (sep (pto x (red u)) (path u y)))))`;

test("the manual's example is the example file, and gives the responses in its comments", async () => {
  const script = readFileSync("examples/leaves-in-a-list.smt2", "utf8");
  const expected = [...script.matchAll(/; ⇒ (.*)$/gm)].map(([, response]) => response);

  expect(readFileSync("docs/overlaid.md", "utf8")).toContain(script);
  expect(expected).toHaveLength(3);
  expect(await responses(script)).toEqual(expected);
});

test("lists of given residues over one set have a common length exactly if arithmetic says so", async () => {
  const seen = new Set();

  for (const seed of seeds(14)) {
    const random = new Random(seed);
    const [m, n] = [random.integer(1, 9), random.integer(2, 12)];
    const [r, s, most] = [
      random.integer(0, m - 1),
      random.integer(0, n - 1),
      random.integer(0, 40),
    ];
    const lengths = Array.from({ length: most + 1 }, (_, length) => length);
    const expected = lengths.some((length) => length % m === r && length % n === s)
      ? "sat"
      : "unsat";

    const script = `${PRELUDE} ${residueLists("red", m)} ${residueLists("blue", n)}
      (declare-const S (Set Loc))
      (assert (wsep (red.${r} a S) (blue.${s} b S)))
      (assert (<= (set.card S) ${most}))`;
    expect(await answer(script), `seed ${seed}`).toBe(expected);
    seen.add(expected);
  }
  expect(seen.size).toBe(2);
});

test("disjunctions are not multiplied out", async () => {
  const verdictOf = async (last) => {
    const choices = "(or sep.emp (path a b))".repeat(30);
    const script = `${SEGMENT} (assert (sep ${choices} (path a a) ${last}))`;
    return (await solveAlone(oslPlugin, queryOf(script))).answer;
  };

  expect(await verdictOf("(or (path a b) (path b a))")).toBe("sat");
  expect(await verdictOf("(or (path a b) (pto a (red b)))")).toBe("unsat");
});

test("with no sets or integers, no backend is asked", async () => {
  const verdictOf = async (assertion) => {
    return (await solveAlone(oslPlugin, queryOf(`${SEGMENT} (assert ${assertion})`))).answer;
  };

  expect(await verdictOf("(wsep (sep (path a b) (path b a)) (pto a (blue c)))")).toBe("sat");
  expect(await verdictOf("(sep (or (path a b) (path b c)) (pto a (blue c)) (path b b))")).toBe(
    "unsat",
  );
});

test("beside a negated heap, only an unsatisfiable positive part gets an answer", async () => {
  const verdictOf = (left) => {
    return solveAlone(oslPlugin, queryOf(`${SEGMENT} (assert ${left}) (assert (not (path c c)))`));
  };

  expect((await verdictOf("(sep (path a b) (path a c))")).answer).toBe("unsat");
  expect((await verdictOf("(path a b)")).reason.kind).toBe("outside-fragment");
});

test.each([
  [false, "sat"],
  [true, "unsat"],
])(
  "the brief search gives up on many decorations, and is resumed (%s)",
  async (isCut, expected) => {
    const query = queryOf(binaryCounter(11, isCut));

    let verdict = await solveAlone(oslPlugin, query);
    await expect(verdict.resume(Budget.of(0))).rejects.toThrow(BudgetExhausted);

    while (verdict.resume) verdict = await verdict.resume(Budget.of(20_000));
    expect(verdict.answer).toBe(expected);
  },
);

test("a huge model is built only on request, and without recursion", async () => {
  const printed = await responses(`${PRELUDE}
    (define-fun-rec list ((x Loc) (n Int)) Bool
      (or (and (= n 0) sep.emp) (exists ((y Loc)) (sep (pto x (red y)) (list y (- n 1))))))
    (assert (list a 20001))
    (check-sat) (get-info :evidence) (get-model)`);

  expect(printed.slice(0, 2)).toEqual(["sat", "(:evidence model)"]);
  expect(printed.join().match(/\(pto /g)).toHaveLength(20001);
});

test.each([
  [5, "sat"],
  [6, "unsat"],
])("the rewritten script is plain, and has the same answer (%i cells)", async (size, expected) => {
  const script = `${PRELUDE} ${residueLists("red", 2)} ${residueLists("blue", 3)}
    (declare-const S (Set Loc))
    (assert (wsep (red.1 a S) (blue.2 b S)))
    (assert (= (set.card S) ${size}))
    (check-sat)`;
  const rewritten = (await responses(script, { rewrite: true })).join("\n");

  const features = Feature.spatial | Feature.set;
  expect(queryOf(rewritten).assertions.filter((each) => hasFeature(each, features))).toEqual([]);
  expect(await responses(rewritten)).toEqual([expected]);
});
