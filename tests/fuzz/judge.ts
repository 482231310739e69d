// The fuzzer's worker: gives a script to each plugin alone, and holds the answers against one another
// and against the oracle. A dialogue has a judge of its own.
import { createInterface } from "node:readline";
import { Definitions } from "../../src/heap/definitions.js";
import { writeLine } from "../../src/cli/output.js";
import { Budget } from "../../src/logic/budget.js";
import { InputError } from "../../src/logic/diagnostics.js";
import { check } from "../../src/session/check.js";
import type { PluginRow } from "../../src/session/plugins.js";
import { findModel } from "../support/oracle.js";
import { Random } from "../support/random.js";
import { queryOf, sharedBackend } from "../support/scripts.js";
import { DialogueJudge } from "./dialogues/judge.js";
import { isRealModel } from "./dialogues/refute.js";
import { DIALOGUES, QUERIES, type Family } from "./families.js";
import { GENERATOR, ORACLE, type Progress, type Result, type Trial } from "./messages.js";

/** Most plugins that cannot decide a script search for as long as they may. */
const MILLISECONDS = { untilDecided: 500, afterwards: 150 };

const tell = (progress: Progress) => writeLine("stdout", JSON.stringify(progress));

export async function serve(rows: readonly PluginRow[]) {
  for await (const line of createInterface(process.stdin)) {
    const trial = JSON.parse(line);
    tell(await (trial.family in DIALOGUES ? judgeDialogue(trial) : judge(trial, rows)));
  }
}

async function judgeDialogue({ family, seed, script }: Trial): Promise<Result> {
  const judge = new DialogueJudge(DIALOGUES[family], seed, tell);
  if (script !== undefined) return judge.judge({ script, mayErr: true });

  tell({ answers: {}, stage: GENERATOR });
  const dialogue = await DIALOGUES[family].drawDialogue(new Random(seed));
  tell({ answers: {}, stage: GENERATOR, script: dialogue.script });
  return judge.judge(dialogue);
}

async function judge(trial: Trial, rows: readonly PluginRow[]): Promise<Result> {
  const family = QUERIES[trial.family];
  const { script, expected } =
    trial.script === undefined ? family.draw(new Random(trial.seed)) : { script: trial.script };

  const answers = {};
  const saying = (answer) => Object.keys(answers).filter((name) => answers[name] === answer);
  const failed = (kind, plugins, detail) => ({ answers, failure: { kind, plugins, detail } });

  let query;
  try {
    query = queryOf(script);
  } catch (error) {
    // Most of what the shrinker tries is ill-formed.
    if (error instanceof InputError && trial.script !== undefined) return { answers };
    throw error;
  }

  const faults = [];
  const environment = {
    backend: sharedBackend(),
    definitions: new Definitions(),
    settings: { bagReduction: trial.seed % 2 === 0 ? "lia" : "uflia" },
    reportFault: (description) => faults.push(description),
  };

  for (const row of rows.filter(({ name }) => trial.plugins?.includes(name) ?? true)) {
    tell({ answers, stage: row.name });
    const isDecided = Object.keys(answers).length > 0;
    const budget = Budget.of(isDecided ? MILLISECONDS.afterwards : MILLISECONDS.untilDecided);

    // A throw, and a model that fails its check, are reported as faults.
    const alone = { ...environment, plugins: [{ ...row, isForSubqueries: false }] };
    const { answer } = await check(query, alone, budget);
    if (faults.length > 0) return failed("fault", [row.name], faults[0]);
    if (answer !== "unknown") answers[row.name] = answer;
  }

  const [[satisfier], [refuter]] = [saying("sat"), saying("unsat")];
  if (satisfier && refuter) {
    const detail = `${saying("sat").join(", ")}: sat; ${saying("unsat").join(", ")}: unsat`;
    return failed("disagreement", [satisfier, refuter], detail);
  }

  // An oracle that only looks for models has nothing to say against a `sat`.
  const canSearch = refuter && (family.hasModel ?? family.bounds);
  if (!(expected ? (satisfier ?? refuter) : canSearch)) return { answers };

  tell({ answers, stage: ORACLE });
  const truth = expected ? expected() : await search(family, query, script);
  const culprit = { sat: refuter, unsat: satisfier }[truth];
  if (culprit === undefined) return { answers, hasMetOracle: true };
  return failed("wrong answer", [culprit], `${culprit}: ${answers[culprit]}; ${ORACLE}: ${truth}`);
}

/** `sat` if the family's oracle finds a model. */
async function search({ hasModel, bounds }: Family, query, script) {
  if (hasModel) return hasModel(query, script) ? "sat" : undefined;

  const model = findModel(query, bounds);
  return model && (await isRealModel(query, model)) ? "sat" : undefined;
}
