// Property tests that bags and sets share.
import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { Random, seeds } from "../support/random.js";
import { answer, responses } from "../support/scripts.js";
import { type Dialect, hasSmallModel, randomFormulas, scriptOf } from "./formulas.js";

const isInstalled = (program) => spawnSync(program, ["--version"]).status === 0;

function optionsFor(seed) {
  return { bagReduction: seed % 2 === 0 ? "lia" : "uflia" } as const;
}

function answerOf(program, flags, script) {
  const options = { input: script, encoding: "utf8", timeout: 10_000 } as const;
  return spawnSync(program, flags, options).stdout.trim();
}

/** The answer, which must rest on a checked model if it is `sat`. */
async function checkedAnswer(script, seed) {
  const text = `${script}\n(check-sat)(get-info :evidence)`;
  const [result, evidence] = await responses(text, optionsFor(seed));

  if (result === "sat") expect(evidence, script).toMatch(/model|backend/);
  return result;
}

/**
 * The bounds leave only the models that brute force lists and that satisfy `meaning`, so the
 * answers must be the same.
 */
export function agreesWithBruteForce(name, dialect: Dialect, bounds, count, meaning = []) {
  test(`${name} agree with brute force`, async () => {
    const answers = new Set();

    for (const seed of seeds(count)) {
      const formulas = randomFormulas(new Random(seed), dialect);
      const script = scriptOf([...formulas, ...bounds], dialect);
      const expected = hasSmallModel([...formulas, ...meaning], dialect) ? "sat" : "unsat";

      expect(await checkedAnswer(script, seed), `seed ${seed}\n${script}`).toBe(expected);
      answers.add(expected);
    }
    expect(answers.size).toBe(2);
  });
}

export function decidesUnbounded(name, dialect: Dialect, count) {
  test(`${name} have a checked model, or no small one`, async () => {
    for (const seed of seeds(count)) {
      const formulas = randomFormulas(new Random(seed), dialect);
      const script = scriptOf(formulas, dialect);

      const result = await checkedAnswer(script, seed);
      if (result === "sat") continue;
      expect([result, hasSmallModel(formulas, dialect)], script).toEqual(["unsat", false]);
    }
  });
}

const CVC5_FLAGS = ["--lang=smt2", "--tlimit=300", "--produce-models"];

/** Some versions say `sat` wrongly even with `--check-models`, so the model goes back in as text. */
function hasTrueCvc5Model(script) {
  const model = answerOf("cvc5", CVC5_FLAGS, `${script}\n(check-sat)(get-model)`).split("\n");
  const ground = script.replace(/^\(declare-const (\w+) .*$/gm, (_, name) => {
    return model.find((line) => line.startsWith(`(define-fun ${name} `));
  });
  return answerOf("cvc5", CVC5_FLAGS, `${ground}\n(check-sat)`) === "sat";
}

/** A checked model outweighs cvc5's `unsat`, so only a true model of cvc5's can contradict us. */
export function agreesWithCvc5(name, dialect: Dialect, count) {
  test.skipIf(!isInstalled("cvc5"))(`${name} agree with cvc5`, async () => {
    const isOld = /version 1\.[01]\./.test(answerOf("cvc5", ["--version"], ""));
    let agreements = 0;

    for (const seed of seeds(count)) {
      const script = scriptOf(randomFormulas(new Random(seed), dialect), dialect);
      const spelt = isOld ? script.replaceAll("bag.setof", "bag.duplicate_removal") : script;

      const theirs = answerOf("cvc5", CVC5_FLAGS, `${spelt}\n(check-sat)`);
      const ours = await checkedAnswer(script, seed);
      expect(ours, script).not.toBe("unknown");
      if (theirs === "sat" && ours === "unsat") expect(hasTrueCvc5Model(spelt), script).toBe(false);
      if (theirs === ours) agreements++;
    }
    expect(agreements).toBeGreaterThan(seeds(count).length / 3);
  });
}

export function rewritesFaithfully(name, dialect: Dialect, count) {
  test.skipIf(!isInstalled("z3"))(`${name} keep their answer when rewritten`, async () => {
    let decided = 0;

    for (const seed of seeds(count)) {
      const script = scriptOf(randomFormulas(new Random(seed), dialect), dialect);
      const options = { ...optionsFor(seed), rewrite: true };
      const plain = (await responses(`${script}\n(check-sat)`, options)).join("\n");
      expect(plain).not.toMatch(/\((Bag|Set) /);

      const theirs = answerOf("z3", ["-in", "-T:1", "-memory:2000"], plain);
      if (theirs === "timeout" || theirs === "unknown") continue;
      expect(theirs, script).toBe(await answer(script));
      decided++;
    }
    expect(decided).toBeGreaterThan(seeds(count).length / 2);
  });
}
