// A generator keeps to its plugin's fragment. Small changes to its scripts try the fragment's borders.
import { InputError } from "../../src/logic/diagnostics.js";
import { printSExpression, readSExpressions } from "../../src/logic/s-expression.js";
import type { Random } from "../support/random.js";
import { queryOf } from "../support/scripts.js";
import { edits } from "./shrink.js";

const ATTEMPTS = 40;

const WITH_FORMULAS =
  /^(assert|define-fun|\w+-(entail|lemma)|get-(frame|biabduct|join|pure|interpolant)$)/;

const SIBLINGS = [
  ["and", "or", "sep", "wsep"],
  ["=", "distinct", "<", "<="],
  ["exists", "forall"],
  ["+", "-"],
];

/** Makes up to three changes to the formulas, and keeps the script well-formed. */
export function mutate(script: string, random: Random) {
  let wanted = random.integer(1, 3);

  for (let attempt = 0; attempt < ATTEMPTS && wanted > 0; attempt++) {
    const mutant = changed(script, random);
    if (!isWellFormed(mutant)) continue;
    script = mutant;
    wanted--;
  }
  return script;
}

function changed(script: string, random: Random) {
  const commands = readSExpressions(script);
  const command = random.pick(commands.filter(([name]) => WITH_FORMULAS.test(name)));
  if (command === undefined) return script;

  const places = placesIn(command);
  const [list, position] = random.pick(places);
  const part = list[position];

  const [otherList, otherPosition] = random.pick(places);
  const other = structuredClone(otherList[otherPosition]);
  const operator = random.pick(SIBLINGS.find((names) => names.includes(part[0])) ?? ["not"]);

  const replacement = random.pick([
    random.pick(edits(part)),
    [other],
    [part, other],
    [operator === "not" ? ["not", part] : [operator, ...part.slice(1)]],
    [[random.pick(SIBLINGS[0]), part, random.pick([other, "true"])]],
  ]);
  list.splice(position, 1, ...replacement);
  return commands.map(printSExpression).join("\n");
}

function placesIn(list) {
  return list.flatMap((part, position) => {
    if (typeof part !== "string") return [[list, position], ...placesIn(part)];
    return position > 0 ? [[list, position]] : [];
  });
}

export function isWellFormed(script: string) {
  try {
    queryOf(script);
    return readSExpressions(script).some(([name]) => WITH_FORMULAS.test(name));
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}
