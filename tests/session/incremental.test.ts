// A session that has lived through random commands must answer as a fresh one with the same stack.
import { expect, test } from "vitest";
import { createBackend } from "../../src/backend/create-backend.js";
import { DEFAULT_OPTIONS } from "../../src/session/options.js";
import { Session } from "../../src/session/session.js";
import { slsmt } from "../support/program.js";
import { Random, seeds } from "../support/random.js";
import { responses } from "../support/scripts.js";

const PRELUDE = [
  "(declare-sort Loc 0)",
  "(declare-datatypes ((Cell 0)) (((node (next Loc)))))",
  "(declare-heap (Loc Cell))",
  "(declare-const x Loc)",
  "(declare-const y Loc)",
  "(declare-const n Int)",
];

/** One name gets different meanings in turn, so that anything kept past a pop shows. */
const PREDICATE_BODIES = [
  "(or (and (= a b) sep.emp) (exists ((u Loc)) (and (distinct a b) (sep (pto a (node u)) (p u b)))))",
  "(or (pto a (node b)) (exists ((u Loc)) (sep (pto a (node u)) (p u b))))",
  "(and (= a b) sep.emp)",
];

const MISTAKES = [
  "(assert (and false missing))",
  "(assert (and (! false :named half) (= x n)))",
  "(declare-const v Missing)",
  "(define-fun-rec p ((a Loc) (b Loc)) Bool (p a))",
  "(pop 99)",
  "(check-sat-assuming (n))",
];

function formula(random: Random) {
  const location = () => random.pick(["x", "y", "x", "y", "v", "(as nil Loc)"]);
  const integer = () => random.pick(["n", "n", "v", "0", "1"]);
  const spatial = () => {
    return random.chance(0.5)
      ? `(pto ${location()} (node ${location()}))`
      : `(p ${location()} ${location()})`;
  };
  const atom = random.pick([
    () => `(sep ${random.several(1, 2, spatial).join(" ")})`,
    () => `(= ${location()} ${location()})`,
    () => `(${random.pick(["<", "="])} ${integer()} ${integer()})`,
  ])();
  return random.chance(0.3) ? `(not ${atom})` : atom;
}

function randomCommand(random: Random) {
  const [, make] = random.pick(COMMANDS.flatMap((row) => Array(row[0]).fill(row)));
  return make(random);
}

/** Each with its weight. */
const COMMANDS = [
  [12, (random) => `(assert ${formula(random)})`],
  [1, (random) => `(assert (! ${formula(random)} :named half))`],
  [3, (random) => `(declare-const v ${random.pick(["Loc", "Int"])})`],
  [4, (random) => `(define-fun-rec p ((a Loc) (b Loc)) Bool ${random.pick(PREDICATE_BODIES)})`],
  [3, (random) => `(push ${random.integer(1, 2)})`],
  [4, (random) => `(pop ${random.integer(1, 2)})`],
  [1, () => "(reset-assertions)"],
  [2, (random) => random.pick(MISTAKES)],
  [5, () => "(check-sat)"],
  [3, (random) => `(check-sat-assuming (${formula(random)}))`],
];

/** The accepted commands that are still in effect, by SMT-LIB's rules. */
class Stack {
  private levels = [[]];
  private readonly global = [];

  constructor(private readonly isGlobal: boolean) {}

  get script() {
    return [...this.global, ...this.levels.flat()].join("\n");
  }

  record(command: string) {
    const [, name, count] = /^\(([\w-]+) ?(\d*)/.exec(command);

    if (name === "push") this.levels.push(...Array.from({ length: Number(count) }, () => []));
    else if (name === "pop") this.levels.length -= Number(count);
    else if (name === "reset-assertions") this.levels = [[]];
    else if (!this.isGlobal) this.levels.at(-1).push(command);
    else this.recordGlobally(name, command);
  }

  private recordGlobally(name: string, command: string) {
    const [, named] = /^\(assert \(! (.*) :named half\)\)$/.exec(command) ?? [];
    if (named) this.global.push(`(define-fun half () Bool ${named})`);

    if (name !== "assert") this.global.push(command);
    else this.levels.at(-1).push(named ? "(assert half)" : command);
  }
}

/** Positions differ between the two sessions. */
function gist(response: string | undefined) {
  return response?.startsWith("(error") ? "error" : response;
}

/** Runs random commands, and gives each one's response with a script that should repeat it. */
async function randomSession(seed: number) {
  const random = new Random(seed);
  const globalDeclarations = random.chance(0.25);
  const backend = createBackend({ choice: "auto", megabytes: 2048 });
  const options = { ...DEFAULT_OPTIONS, timeout: 30_000, globalDeclarations };
  const session = new Session(options, {
    backend,
    open() {},
    write: (_, line) => expect(line).toMatch(/was refused, and sat holds/),
  });

  const stack = new Stack(globalDeclarations);
  const pending = [...PRELUDE, "(push 1)"];
  const steps = [];

  for (let count = 0; count < 120; count++) {
    const text = pending.shift() ?? randomCommand(random);
    const response = gist(await session.execute({ text, start: { line: 1, column: 1 } }));

    if (!text.startsWith("(pop")) steps.push({ script: `${stack.script}\n${text}`, response });
    if (response === undefined) stack.record(text);
    if (text === "(reset-assertions)") pending.push(...PRELUDE, "(push 1)");
  }
  await backend.close();
  return steps;
}

test.each(seeds(10))("each response is that of a fresh session (seed %i)", async (seed) => {
  for (const { script, response } of await randomSession(seed)) {
    const expected = response === undefined ? [] : [response];
    expect((await responses(script)).map(gist), script).toEqual(expected);
  }
});

test("each kind of answer is that of a fresh process", async () => {
  const steps = [...(await randomSession(101)), ...(await randomSession(102))];

  for (const answer of ["sat", "unsat", "error"]) {
    for (const { script } of steps.filter(({ response }) => response === answer).slice(-2)) {
      expect(gist((await slsmt([], { input: script })).stdout), script).toBe(answer);
    }
    expect(steps.map(({ response }) => response)).toContain(answer);
  }
});
