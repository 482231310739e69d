import { expect, test } from "vitest";
import { cell, definitions, HEAP, talk } from "./client.js";

const H = `${HEAP} (declare-unknown H ((x Loc)) pre)`;
const READ = `(get-frame F (H x) ${cell("x")})`;

test.each([
  [
    "a second free",
    `(get-frame F2 (F a b) ${cell("x")})`,
    /No satisfiable .* H .* entails .*pto x/,
  ],
  [
    "a leak",
    "(require-entail (sep (pto x (node a b)) (F a b)) sep.emp)",
    /pto x .* entails sep.emp/,
  ],
  ["a walk with no end", "(require-entail (F a b) (H a))", /No satisfiable .* entails \(H a\)/],
  ["a false claim", "(require-entail (= y z) (= y x))", /\(= y z\) entails \(= y x\)/],
])("after %s, the explanation names the requirement", async (_, command, explanation) => {
  const later = "(require-entail (pto y (node y y)) true)";
  const printed = await talk(H, [
    READ,
    command,
    later,
    "(get-definitions) (get-info :explanation)",
  ]);

  expect(printed).toEqual(["fail", expect.stringMatching(explanation)]);
});

test("pop removes unknowns and requirements", async () => {
  const popped = ["(declare-unknown G ((x Loc)) post)", READ, "(require-entail (H x) false)"];
  const text = await definitions(H, ["(push)", ...popped, "(pop) (push)", READ]);

  expect(text).toBe(await definitions(H, [READ]));
  expect(text).toMatch(/pto/);
});

test.each(["(pop)", "(reset-assertions)"])(
  "a global frame's requirement counts after %s only if the frame is used",
  async (ending) => {
    const global = `(set-option :global-declarations true) ${H}`;
    const use = "(require-entail (F a b) (and (= a null) sep.emp))";

    expect(await definitions(global, ["(push)", READ, ending, use])).toBe(
      await definitions(H, [READ, use]),
    );
    expect(await definitions(global, ["(push)", READ, ending])).toBe(await definitions(H, []));
  },
);

test("an assertion guards the requirements in its scope", async () => {
  const text = await definitions(H, ["(assert (distinct x null))", READ]);

  expect(text).toMatch(/\(or \(and \(= x_1 \(as nil Loc\)\) sep.emp\) \(exists/);
});

test("a cell of several constructors gives a case for each", async () => {
  const prelude = `(declare-sort Loc 0)
    (declare-datatype Tree ((leaf (value Int)) (fork (left Loc) (right Loc))))
    (declare-heap (Loc Tree))
    (declare-const x Loc) (declare-const a Loc) (declare-const b Loc) (declare-const w Tree)
    (declare-unknown H ((x Loc)) pre)`;
  const text = await definitions(prelude, [
    "(get-frame F (H x) (exists ((u Tree)) (pto x u)))",
    "(require-entail (and (= w (fork a b)) (F w)) (sep (H a) (H b)))",
  ]);

  expect(text).toMatch(/\(pto x_1 \(leaf v\)\).*\(sep \(pto x_1 \(fork l r\)\) \(H l\) \(H r\)\)/);
});

test.each([
  ["", "(declare-unknown H ((x Int)) pre)", /needs a heap/],
  [HEAP, "(declare-unknown H ((x Loc)) both)", /either pre or post/],
  [H, "(declare-unknown H ((x Loc)) post)", /H/],
  [H, "(require-entail (H x) 3)", /the right side/],
  [HEAP, "(get-definitions)", /there is no unknown/],
])("bad input is an error, and the session goes on: %#", async (prelude, command, cause) => {
  const [error, answer] = await talk(prelude, [command, "(check-sat)"]);

  expect(error).toMatch(/^\(error "line \d+ column \d+: /);
  expect(error).toMatch(cause);
  expect(answer).toBe("sat");
});
