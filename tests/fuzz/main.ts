// The command line of `npm run fuzz`.
import { randomInt } from "node:crypto";
import { readFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { fuzz, summarise } from "./campaign.js";
import { FAMILY_NAMES } from "./families.js";
import { Sandbox } from "./sandbox.js";

const USAGE = `usage: npm run fuzz -- [--minutes N] [--seed S] [--only NAME,…] [--replay FILE]
NAME is one of these, or its part before a slash: ${FAMILY_NAMES.join(" ")}`;

const LIMITS = { pluginMilliseconds: 20_000, oracleMilliseconds: 3000, megabytes: 1024 };

function readCommandLine() {
  const text = { type: "string" } as const;
  const options = { minutes: text, seed: text, only: text, replay: text };
  const { only, replay, ...numbers } = parseArgs({ options }).values;

  const minutes = Number(numbers.minutes ?? 1);
  const firstSeed = Number(numbers.seed ?? randomInt(2 ** 30));
  const families = FAMILY_NAMES.filter((name) => {
    return only?.split(",").some((wanted) => `${name}/`.startsWith(`${wanted}/`)) ?? true;
  });

  if (!(minutes >= 0)) throw new Error("--minutes takes a number from 0 up");
  if (!Number.isSafeInteger(firstSeed)) throw new Error("--seed takes an integer");
  if (families.length === 0) throw new Error(`no family is called ${only}`);
  if (replay && families.length > 1) throw new Error("--replay needs --only with one family");
  return { minutes, firstSeed, families, script: replay && readFileSync(replay, "utf8") };
}

/** Whether nothing failed. */
async function run(sandbox: Sandbox, { script, ...plan }) {
  if (script !== undefined) {
    const result = await sandbox.run({ family: plan.families[0], seed: plan.firstSeed, script });
    console.log(result);
    return result.failure === undefined;
  }

  console.log(`Seeds from ${plan.firstSeed}`);
  const tallies = await fuzz(sandbox, { ...plan, folder: "fuzz-failures", log: console.log });
  console.table(tallies);
  console.log(summarise(tallies));
  return Object.values(tallies).every(({ failures }) => failures === 0);
}

let request;
try {
  request = readCommandLine();
} catch (error) {
  console.error(`${error.message}\n${USAGE}`);
  process.exit(2);
}

const sandbox = new Sandbox("tests/fuzz/worker.ts", LIMITS);
process.exitCode = (await run(sandbox, request).finally(() => sandbox.close())) ? 0 : 1;
