// Makes a failing script smaller, by edits that know nothing of its sorts.
import { printSExpression, readSExpressions } from "../../src/logic/s-expression.js";

const print = (commands) => commands.map(printSExpression).join("\n");

/** A script that still fails, and on which no single edit does, unless the deadline came first. */
export async function shrink(
  script: string,
  fails: (script: string) => Promise<boolean>,
  deadline: number,
) {
  let commands = readSExpressions(script);
  const tried = new Set();

  /** Goes through the parts from the outside in, and stays at one for as long as it shrinks. */
  async function shrinkParts(list, rebuild) {
    for (let position = list.length - 1; position >= 0; position--) {
      const withParts = (parts) => list.toSpliced(position, 1, ...parts);
      const edit = await firstThatFails(edits(list[position]), (it) => rebuild(withParts(it)));

      if (edit !== undefined) {
        list = withParts(edit);
        position += edit.length;
      } else if (typeof list[position] !== "string") {
        list = withParts([await shrinkParts(list[position], (it) => rebuild(withParts([it])))]);
      }
    }
    return list;
  }

  async function firstThatFails(candidates, commandsWith) {
    for (const candidate of candidates) {
      if (performance.now() > deadline) return undefined;

      const text = print(commandsWith(candidate));
      if (tried.has(text)) continue;
      if (await fails(text)) return candidate;
      tried.add(text);
    }
    return undefined;
  }

  for (let before; before !== print(commands);) {
    before = print(commands);
    commands = await shrinkParts(commands, (whole) => whole);
  }
  return print(commands);
}

/** What may stand in a part's place: nothing, a constant, or one of its operands. */
export function edits(part) {
  if (typeof part === "string") return [[]];
  return [[], ...["true", "false", "sep.emp", ...part.slice(1)].map((smaller) => [smaller])];
}
