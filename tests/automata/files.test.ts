// The .ada format, saved invariants, and the library's view of a word.
import { expect, test } from "vitest";
import { commandsOfAda } from "../../src/cli/ada.js";
import { commandsIn } from "../../src/cli/input.js";
import { structuredResponse } from "../../src/library/responses.js";
import { Budget } from "../../src/logic/budget.js";
import { DEFAULT_OPTIONS } from "../../src/session/options.js";
import { replaySavedInvariant } from "../../src/session/saved-proof.js";
import { Session } from "../../src/session/session.js";
import { responses, sharedBackend } from "../support/scripts.js";

function newSession(options = {}) {
  const printed: string[] = [];
  const host = { backend: sharedBackend(), open() {}, write: (_, line) => printed.push(line) };
  return { printed, session: new Session({ ...DEFAULT_OPTIONS, ...options }, host) };
}

const ADA = `STATES
start run done

INITIAL
start

FINAL
done

SYMBOLS
n stop

VARIABLES
n n0

TRANSITIONS
n start
(and run (= n1 0) (= n01 0))
#
n run
(and run
     (= n1 (+ n0 1)) (= n01 (+ n00 2)))
#
stop run
(and done (> n0 n00))
#
`;

async function solveAda(text: string) {
  const { printed, session } = newSession();
  await session.run(commandsOfAda(text, session));
  return printed;
}

test("an .ada file is checked for emptiness", async () => {
  expect(await solveAda(ADA)).toEqual(["empty"]);
  expect(await solveAda(ADA.replace("(> n0 n00)", "(< n0 n00)"))).toEqual(["non-empty"]);
});

test.each([
  ["variable", ADA.replace(/\bn(?=[01]*\b)/g, "old")],
  ["state", ADA.replaceAll("run", "old")],
])("a %s may be called old", async (_, text) => {
  expect(await solveAda(text)).toEqual(["empty"]);
  expect(await solveAda(text.replace("(>", "(<"))).toEqual(["non-empty"]);
});

test.each([
  ["(+ n00 2)", "(+ m0 2)", "line 22 column 32: unknown"],
  ["(+ n00 2)", "(+ n 2)", "line 22 column 32: n needs 0"],
  ["(+ n00 2)", "(+ n00 2", "line 21 column 1: the parentheses"],
  ["stop run", "stop rum", "line 24 column 6: unknown state rum"],
  ["stop run", "n run", "line 24 column 1: there is a second rule"],
  ["stop run", "stop", "line 24 column 1: expected a line with a symbol and a state"],
  ["(and done", "(and (not done)", "line 24"],
  ["n00))\n#", "n00))", "line 24 column 1: this transition does not end with #"],
  ["FINAL\ndone", "FINAL\ndome", "line 8 column 1: unknown state dome"],
  ["FINAL\n", "", "the file has no FINAL section"],
  ["STATES\n", "", "line 1 column 1: expected a heading"],
])("an .ada file with %j changed to %j names the line", async (from, to, message) => {
  expect(await solveAda(ADA.replace(from, to))).toEqual([expect.stringContaining(message)]);
});

const COUNTER = `(define-automaton A ((x Int)) :events (up stop) :states (run done)
  :initial (and run (= x 0)) :final (done)
  :rules ((run up (and run (= x (+ (old x) 1)))) (run stop (and done (< (old x) 0)))))`;

async function replay(language: string, proof: string) {
  const { session } = newSession({ slComp: true });
  await session.read(commandsIn([Buffer.from(`${COUNTER} (check-empty ${language})`)]));

  const emptiness = session.postponedEmptiness!;
  return replaySavedInvariant(proof, emptiness, emptiness.environment, Budget.of(30_000));
}

test.each(["A", "(intersection A (complement A))"])(
  "the proof for %s replays",
  async (language) => {
    const printed = await responses(`${COUNTER} (check-empty ${language}) (get-proof)`);
    expect(await replay(language, printed.join("\n"))).toEqual({ isAccepted: true });
  },
);

test.each([
  ["(and run (<= 1 x))", "holds at the start"],
  ["(and run (= x 0))", "is kept by the event up"],
  ["(and run (<= (- 1) x))", "is kept by the event stop"],
  ["(or done (<= 0 x))", "rules out acceptance"],
  ["x", "is not a formula"],
  ["(and run (<= 0 y))", "malformed"],
])("the corrupted invariant %s is refused", async (invariant, cause) => {
  expect(await replay("A", `(proof :version 3 (empty ${invariant}))`)).toEqual({
    isAccepted: false,
    explanation: expect.stringContaining(cause),
  });
});

test("the library gets the verdict and the word as data", async () => {
  const { session } = newSession();
  const run = (text: string) =>
    structuredResponse({ text, start: { line: 1, column: 1 } }, session);

  await run(COUNTER.replace("(< (old x) 0)", "(= (old x) 1 (- x))"));
  expect(await run("(check-empty A)")).toMatchObject({ answer: "non-empty", evidence: "model" });
  expect(await run("(get-word)")).toMatchObject({
    kind: "word",
    first: { x: "0" },
    steps: [
      { event: "up", values: { x: "1" } },
      { event: "stop", values: { x: "(- 1)" } },
    ],
  });
});
