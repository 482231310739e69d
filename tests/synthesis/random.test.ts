// A random procedure that frees what it visits has a precondition that can be read off its text.
// The oracle looks for a heap on which the inferred one differs from it.
import { expect, test } from "vitest";
import { findModel } from "../support/oracle.js";
import { Random, seeds } from "../support/random.js";
import { queryOf } from "../support/scripts.js";
import { cell, definitions, HEAP } from "./client.js";

const BOUNDS = { locations: 3, integers: [0], cells: 2 };

/** What is done with a field: the fact that is asserted, or the heap that is taken, by cases. */
function action(random, field) {
  const bound = random.pick(["x", "y", "null"]);
  return random.pick([
    {},
    { fact: `(= ${field} ${bound})` },
    { fact: `(distinct ${field} ${bound})` },
    { takes: (name) => `(${name} ${field} ${bound})` },
    { takes: (name) => `(${name} ${field} y)` },
    { takes: () => cell(field), guard: `(distinct ${field} null)` },
  ]);
}

function procedure(seed) {
  const random = new Random(seed);
  const stop = random.pick(["(= x null)", "(= x y)", "(or (= x y) (= x null))"]);
  const actions = random.shuffled(["a", "b"]).map((field) => action(random, field));

  const commands = [`(get-frame F0 (and (not ${stop}) (H x y)) ${cell("x")})`];
  let state = "(F0 a b)";
  for (const [at, { fact, takes, guard = "true" }] of actions.entries()) {
    if (fact) {
      commands.push(`(require-entail (and (not ${fact}) ${state}) false)`);
      state = `(and ${fact} ${state})`;
    } else if (takes) {
      const name = `F${at + 1}`;
      const frame = takes("H").startsWith("(exists") ? `(${name} ${["c d", "p q"][at]})` : name;
      commands.push(`(get-frame ${name} (and ${guard} ${state}) ${takes("H")})`);
      state = `(or (and (not ${guard}) ${state}) ${frame})`;
    }
  }
  commands.push(`(require-entail ${state} sep.emp)`);
  commands.splice(
    random.integer(0, commands.length),
    0,
    `(require-entail (and ${stop} (H x y)) sep.emp)`,
  );

  const parts = actions.map(({ fact = "true", takes, guard = "true" }) =>
    takes ? `(ite ${guard} ${takes("W")} sep.emp)` : `(and ${fact} sep.emp)`,
  );
  const wanted = `(define-fun-rec W ((x Loc) (y Loc)) Bool (ite ${stop} sep.emp
    (exists ((a Loc) (b Loc)) (sep (pto x (node a b)) ${parts.join(" ")}))))`;
  return { commands, wanted };
}

test("a precondition admits exactly the heaps that a procedure frees", async () => {
  for (const seed of seeds(6)) {
    const { commands, wanted } = procedure(seed);
    const story = commands.join("\n");
    const text = await definitions(`${HEAP} (declare-unknown H ((x Loc) (y Loc)) pre)`, commands);

    const differs = "(assert (not (= (H x y) (W x y))))";
    expect(
      findModel(queryOf(HEAP + text + wanted + differs), BOUNDS),
      story + text,
    ).toBeUndefined();
  }
}, 300_000);
