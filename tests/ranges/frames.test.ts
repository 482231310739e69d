// Random frames and abductions between blocks, ranges and cells. Brute force judges each answer.
import { expect, test } from "vitest";
import { literal, nil } from "../../src/logic/terms.js";
import { freeVariables } from "../../src/logic/traversal.js";
import { integer } from "../../src/logic/values.js";
import { holds } from "../support/oracle.js";
import { Random, seeds } from "../support/random.js";
import { queryOf, responses } from "../support/scripts.js";
import { entailment, heapOf, INTEGERS, WORDS } from "./entailments.js";

const BOUNDS = { locations: 0, integers: Array.from({ length: 17 }, (_, k) => k - 6) };

/** Far beyond what any search here takes, so that load changes no answer. */
const TIMEOUT = 90_000;

/** What a cell of a block holds. No formula names it. */
const JUNK = 7;

/** Whether the named formula of an answer holds at a stack, on cells given as [address, content]. */
function meaningOf(name, declarations, definitions) {
  const { assertions, layers } = queryOf(`${declarations} ${definitions} (assert ${name})`);
  const sort = layers[0].location;
  const names = [...freeVariables(assertions)].filter((one) => one !== nil(sort));

  return (stack, cells) => {
    const values = names.map((one) => [one, literal(sort, BigInt(stack["xyz".indexOf(one.name)]))]);
    const constants = new Map([...values, [nil(sort), literal(sort, 0n)]]);
    const heap = cells.map(([at, content]) => ({
      location: literal(sort, BigInt(at)),
      content: integer(content === "any" ? JUNK : content),
    }));
    return holds(assertions, { constants, heap }, layers, BOUNDS);
  };
}

/** Counts the states that satisfy the left side and what is missing. Each must be the right side and the frame. */
function judge(problem, line, isMissing, isFrame, label) {
  const values = line === WORDS ? line.values : [-1, 1, 2, 3, 5];
  const stacks = values.flatMap((x) => values.flatMap((y) => values.map((z) => [x, y, z])));
  let states = 0;

  for (const stack of stacks.filter((one) => problem.facts.every((fact) => fact.holds(one)))) {
    const [given, wanted] = [problem.left, problem.right].map((side) => heapOf(side, stack));
    if (given === undefined) continue;

    const lacking = [...(wanted ?? [])].filter(([at]) => !given.has(at));
    for (const added of [[], lacking, lacking.slice(1), lacking.map(([at]) => [at, 1])]) {
      if (!isMissing(stack, added)) continue;

      const whole = new Map([...given, ...added]);
      const isPart = [...(wanted ?? [])].every(([at, content]) => {
        return whole.has(at) && (content === "any" || content === whole.get(at));
      });
      const rest = [...whole].filter(([at]) => !wanted?.has(at));
      expect(wanted !== undefined && isPart && isFrame(stack, rest), `${label} at ${stack}`).toBe(
        true,
      );
      states++;
    }
  }
  return states;
}

test.each([
  ["integers", INTEGERS],
  ["3-bit words", WORDS],
])(
  "on %s, what is left over and what is missing are right",
  async (_, line) => {
    let states = 0;

    for (const seed of seeds(3)) {
      const problem = entailment(new Random(seed + 2), line);
      const { declarations, given, wanted } = problem;

      for (const command of ["get-frame F", "get-biabduct M F"]) {
        const script = `${declarations} (${command} ${given} ${wanted})`;
        const answer = (await responses(script, { timeout: TIMEOUT })).join(" ").trim();
        if (answer === "fail") continue;

        const isFrame = command === "get-frame F";
        const read = (name) =>
          meaningOf(name, declarations, isFrame ? answer : answer.slice(1, -1));
        const isMissing = isFrame ? (_, cells) => cells.length === 0 : read("M");
        states += judge(problem, line, isMissing, read("F"), `${script} ${answer}`);
      }
    }
    expect(states).toBeGreaterThan(0);
  },
  600_000,
);
