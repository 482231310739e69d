// Random programs, as the commands that a verifier sends when their contracts are unknown.
import { randomState } from "../queries/problems.js";
import { cell } from "./client.js";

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

/** It frees what it visits, so its precondition can be read off its text. */
export function randomProcedure(random) {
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

/** Requirements on a precondition H and a postcondition G, over the predicates of `LISTS`. */
export function randomContract(random) {
  const guard = random.pick(["(= x nil)", "(= x y)", "(= n 0)", "(or (= x y) (<= n 0))"]);
  const later = () => `z ${random.pick(["y", "y", "x", "nil"])} ${random.pick(["n", "(- n 1)"])}`;
  const [stops, goesOn] = [guard, `(not ${guard})`].map((fact) => `(and ${fact} (H x y n))`);

  const requirements = [
    [stops, random.pick(["emp", "(G x y n)", "(pto x (node y))"])],
    [goesOn, `(exists ((z Loc)) (sep (pto x (node z)) (H ${later()})))`],
    ["(H x y n)", random.pick(["(G x y n)", randomState(random)])],
    [`(and ${guard} emp)`, "(G x y n)"],
    [`(and (not ${guard}) (sep (pto x (node z)) (G ${later()})))`, "(G x y n)"],
    [randomState(random), "(G x y n)"],
    ["(G x y n)", random.pick(["(ls x y)", "(sep (ls x nil) true)", "(<= 0 n)"])],
  ].filter((_, position) => random.chance([0.7, 0.7, 0.2, 0.7, 0.7, 0.3, 0.1][position]));

  return `(declare-unknown H ((x Loc) (y Loc) (n Int)) pre)
    (declare-unknown G ((x Loc) (y Loc) (n Int)) post)
    ${random
      .shuffled(requirements)
      .map((sides) => `(require-entail ${sides.join(" ")})`)
      .join("\n")}
    (get-definitions)`;
}
