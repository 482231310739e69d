// Draws cases until the time is up, counts them, and saves each failure as a small script.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Random } from "../support/random.js";
import { QUERIES } from "./families.js";
import type { Failure, Result, Trial } from "./messages.js";
import type { Sandbox } from "./sandbox.js";
import { shrink } from "./shrink.js";

export interface Plan {
  families: string[];
  firstSeed: number;
  /** Each family gets one case even if this is 0. */
  minutes: number;
  /** Where failures are saved. */
  folder: string;
  log(line: string): void;
}

const SHRINKING_MILLISECONDS = 60_000;
const MILLISECONDS_BETWEEN_SUMMARIES = 60_000;

/** The counts of each family. */
export async function fuzz(sandbox: Sandbox, plan: Plan) {
  const tallies = Object.fromEntries(plan.families.map((family) => [family, newTally()]));
  const spent = new Map(plan.families.map((family) => [family, 0]));
  const symptoms = new Set();
  const deadline = performance.now() + plan.minutes * 60_000;
  let nextSummary = performance.now() + MILLISECONDS_BETWEEN_SUMMARIES;

  for (;;) {
    // Families get equal time, so that slow cases do not crowd out quick ones.
    const [[family, milliseconds]] = [...spent].sort(([, one], [, other]) => one - other);
    const started = performance.now();
    if (milliseconds > 0 && started > deadline) return tallies;

    const trial = { family, seed: plan.firstSeed + tallies[family].cases };
    const result = await sandbox.run(trial);
    count(tallies[family], result);
    if (result.failure) {
      // One fault that shows often would otherwise spend the campaign on shrinking.
      const symptom = symptomOf(result.failure);
      await save(sandbox, trial, result, symptoms.has(symptom) ? 0 : SHRINKING_MILLISECONDS, plan);
      symptoms.add(symptom);
    }
    spent.set(family, milliseconds + performance.now() - started);

    if (started < nextSummary) continue;
    plan.log(summarise(tallies));
    nextSummary = started + MILLISECONDS_BETWEEN_SUMMARIES;
  }
}

/** The words of a failure, up to the first formula. */
function symptomOf({ plugins, detail }: Failure) {
  return `${plugins} ${detail.replace(/^\(error|\d+|\(.*/gs, "")}`;
}

function newTally() {
  return { cases: 0, decided: 0, compared: 0, oracle: 0, replayed: 0, failures: 0 };
}

function count(tally, { answers, hasMetOracle, hasReplayed, failure }: Result) {
  const deciders = Object.values(answers);
  tally.cases++;
  if (deciders.length > 0) tally.decided++;
  if (deciders.filter((answer) => answer !== "answered").length > 1) tally.compared++;
  if (hasMetOracle) tally.oracle++;
  if (hasReplayed) tally.replayed++;
  if (failure) tally.failures++;
}

export function summarise(tallies) {
  const total = (column) => Object.values(tallies).reduce((sum, tally) => sum + tally[column], 0);
  return (
    `${total("cases")} cases, ${total("decided")} decided, ` +
    `${total("compared")} compared between plugins, ` +
    `${total("oracle")} held against an oracle, ${total("replayed")} with proofs replayed, ` +
    `${total("failures")} failures`
  );
}

async function save(
  sandbox: Sandbox,
  trial: Trial,
  result: Result,
  milliseconds: number,
  { folder, log }: Plan,
) {
  const { family, seed } = trial;
  const { kind, plugins } = result.failure;
  let { detail } = result.failure;

  const failsAlike = async (script) => {
    const again = (await sandbox.run({ ...trial, script, plugins })).failure;
    if (again?.kind !== kind || String(again.plugins) !== String(plugins)) return false;
    if (!(family in QUERIES) && symptomOf(again) !== symptomOf(result.failure)) return false;
    ({ detail } = again);
    return true;
  };
  const script = result.script ?? QUERIES[family]?.draw(new Random(seed)).script ?? "";
  const small = await shrink(script, failsAlike, performance.now() + milliseconds);

  const file = join(folder, `${family.replaceAll("/", "-")}-${seed}.smt2`);
  const headline = `${kind} of ${plugins.join(" and ")} (${detail.replaceAll("\n", " ")})`;
  const command = `npm run fuzz -- --only ${family} --seed ${seed}`;
  const lines = [
    `; ${headline}`,
    `; As it was drawn: ${command} --minutes 0`,
    `; As it is here: ${command} --replay ${file}`,
    small,
    family in QUERIES ? "(check-sat)\n" : "",
  ];

  mkdirSync(folder, { recursive: true });
  writeFileSync(file, lines.join("\n"));
  log(`${file}: ${headline}`);
}
