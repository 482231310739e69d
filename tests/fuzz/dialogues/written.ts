// The questions of a folder of scripts, with a few random changes. They have predicates that no generator has.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { Random } from "../../support/random.js";
import { isWellFormed, mutate } from "../mutate.js";
import { CLAIMS } from "./claims.js";
import type { Dialogue } from "./judge.js";
import { printAll, read } from "./syntax.js";

const FOLDER = process.env.FUZZ_SCRIPTS ?? "smtlib-tests";
const LONGEST = 6000;
const LASTING = /^(declare-|define-|assert$|set-logic|\w+-lemma|require-entail)/;

/** Each command that is judged, as a script with what is in scope before it. */
function questionsIn(text: string) {
  const questions = [];
  let levels = [[]];

  for (const command of read(text) ?? []) {
    const [name, operand = "1"] = command;
    if (name in CLAIMS) questions.push(printAll([...levels.flat(), command]));

    if (name === "push") levels.push(...Array.from({ length: Math.min(operand, 99) }, () => []));
    if (name === "pop") levels.splice(Math.max(1, levels.length - operand));
    if (name.startsWith("reset")) levels = [[]];
    if (LASTING.test(name) || operand === ":heap-shares") levels.at(-1).push(command);
  }
  return questions.filter((script) => script.length < LONGEST);
}

let files: string[];

export function writtenQuestion(random: Random): Dialogue {
  files ??= readdirSync(FOLDER, { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith(".smt2"))
    .sort();

  for (;;) {
    const file = random.pick(files);
    const script = random.pick(questionsIn(readFileSync(join(FOLDER, file), "utf8")));
    if (script && isWellFormed(script)) return { script: mutate(script, random), mayErr: true };
  }
}
