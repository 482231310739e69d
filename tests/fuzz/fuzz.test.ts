import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { execa } from "execa";
import { expect, onTestFinished, test, vi } from "vitest";
import { HEAP_WORDS, INTERPOLANT_COMMANDS, OWN_COMMANDS } from "../../src/relay/vocabulary.js";
import { PLUGINS } from "../../src/session/plugins.js";
import { folderOf } from "../support/program.js";
import { Random } from "../support/random.js";
import { queryOf } from "../support/scripts.js";
import { fuzz } from "./campaign.js";
import { CLAIMS } from "./dialogues/claims.js";
import { INQUIRIES } from "./dialogues/client.js";
import { DIALOGUES, QUERIES } from "./families.js";
import { Sandbox } from "./sandbox.js";

const LIMITS = { pluginMilliseconds: 60_000, oracleMilliseconds: 60_000, megabytes: 200 };

/** A satisfiable script with a cell, which the empty heap does not satisfy. */
const TRIAL = { family: "boolean/locations-as-contents", seed: 5 };

function sandboxWith(plugins: string, limits = {}) {
  vi.stubEnv("PLANTED", plugins);
  const sandbox = new Sandbox("tests/fuzz/planted-worker.ts", { ...LIMITS, ...limits });
  onTestFinished(() => sandbox.close());
  return sandbox;
}

test.each([
  ["boolean refuter", "disagreement of boolean and refuter"],
  ["refuter", "wrong answer of refuter"],
  ["satisfier", "fault of satisfier (a model failed its check"],
  ["thrower", "fault of thrower (the thrower plugin failed: planted"],
])("with the plugins %s, the failure is found, shrunk and saved", async (plugins, headline) => {
  const [sandbox, folder] = [sandboxWith(plugins), folderOf({})];
  const plan = { families: [TRIAL.family], firstSeed: TRIAL.seed, minutes: 0, folder, log() {} };
  expect((await fuzz(sandbox, plan))[TRIAL.family]).toMatchObject({ cases: 1, failures: 1 });

  const script = readFileSync(join(folder, readdirSync(folder)[0]), "utf8");
  expect(script).toContain(`; ${headline}`);
  expect(script).toContain(`--only ${TRIAL.family} --seed ${TRIAL.seed}`);
  expect(script.match(/^\(assert.*/gm)).toEqual([
    expect.stringMatching(/^.assert .pto \w+ \w+..$/),
  ]);
  expect((await sandbox.run({ ...TRIAL, script })).failure).toBeDefined();
});

test.each([
  ["spinner", "hang", { pluginMilliseconds: 1500 }],
  ["hoarder", "crash", {}],
])("the %s is reported as a %s, and the next case runs", async (plugin, kind, limits) => {
  const sandbox = sandboxWith(plugin, limits);
  expect((await sandbox.run(TRIAL)).failure).toMatchObject({ kind, plugins: [plugin] });
  expect(await sandbox.run({ ...TRIAL, script: "(assert true)" })).toEqual({ answers: {} });
});

test("every family draws a well-formed script, and every plugin of our own has a family", () => {
  for (const family of Object.values(QUERIES)) {
    expect(queryOf(family.draw(new Random(1)).script).assertions).not.toEqual([]);
  }

  const covered = Object.keys(QUERIES).map((name) => name.split("/")[0]);
  const others = PLUGINS.map(({ name }) => name).filter((name) => !covered.includes(name));
  const handedToBackends = ["polymorphism", "pass-through", "cvc5-extensions", "cvc5-sets"];
  expect(others.sort()).toEqual(handedToBackends.sort());
});

const wordsOf = (text: string) => text.split(/[\s()]+/);

/** The words that no script of the families with such a name has, among their first few. */
async function unused(words: Iterable<string>, pattern: RegExp) {
  const families = Object.entries({ ...QUERIES, ...DIALOGUES }).filter(([name]) =>
    pattern.test(name),
  );
  const missing = new Set(words);

  for (let seed = 1; seed <= 40 && missing.size > 0; seed++) {
    for (const [, { draw, drawDialogue = draw }] of families) {
      const { script } = await drawDialogue(new Random(seed));
      for (const word of wordsOf(script)) missing.delete(word);
    }
  }
  return [...missing];
}

test("every command of ours has a family, and every response a judge", async () => {
  const ours = [...OWN_COMMANDS, ...INTERPOLANT_COMMANDS];
  const inquiries = Object.values(INQUIRIES).flatMap(wordsOf);
  const scripted = ours.filter((name) => !inquiries.includes(name));
  const quick = /^commands.(\w+.abstract|synthesis|automata|interpolants.reals)/;
  expect(await unused(scripted, quick)).toEqual([]);

  const silent = /^(declare|define|assume|require)-/;
  const unjudged = ours.filter((name) => !silent.test(name) && !CLAIMS[name.replace(/-next$/, "")]);
  const judgedByTheirGenerator = ["check-empty", "get-word"];
  expect(unjudged).toEqual(judgedByTheirGenerator);
}, 60_000);

test("every kind of atom is in a query, and in the commands for verifiers", async () => {
  const inQueries = [...HEAP_WORDS].filter((word) => word !== "borrow");
  expect(await unused(inQueries, /^(?!mutants|commands|certify)/)).toEqual([]);
  expect(await unused(HEAP_WORDS, /^commands.borrows/)).toEqual([]);
}, 60_000);

test("npm run fuzz counts its cases", async () => {
  const { stdout } = await execa`npm run fuzz -- --only noll/lists --seed 1 --minutes 0`;
  expect(stdout).toMatch(/^1 cases, \d decided, \d compared between plugins, .* 0 failures$/m);
});
