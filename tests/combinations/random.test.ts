import { expect, test } from "vitest";
import { combinationsPlugin } from "../../src/theories/combinations/plugin.js";
import { findModel } from "../support/oracle.js";
import { answerOf } from "../support/plugins.js";
import { Random, seeds } from "../support/random.js";
import { queryOf } from "../support/scripts.js";

/** None of these is an acyclic segment. */
const HEADER = `
  (declare-sort Loc 0)
  (declare-heap (Loc Loc))
  (define-fun-rec path ((x Loc) (y Loc)) Bool
    (or (and (= x y) sep.emp) (exists ((u Loc)) (sep (pto x u) (path u y)))))
  (define-fun-rec even ((x Loc) (y Loc)) Bool
    (or (and (= x y) sep.emp) (exists ((u Loc) (v Loc)) (sep (pto x u) (pto u v) (even v y)))))
  (define-fun-rec long ((x Loc) (y Loc)) Bool
    (or (pto x y) (exists ((u Loc)) (sep (long x u) (pto u y)))))
  (declare-const a Loc) (declare-const b Loc)`;

function randomScript(random: Random) {
  const ends = () => `${random.pick(["a", "b"])} ${random.pick(["a", "b", "(as nil Loc)"])}`;
  const atom = () => `(${random.pick(["path", "even", "long", "pto"])} ${ends()})`;
  const heap = () => `(sep ${atom()} ${random.pick(["", "", "", "true", atom()])})`;

  const formula = (depth) => {
    if (depth === 0)
      return random.pick([heap(), heap(), `(not ${heap()})`, `(distinct ${ends()})`]);
    const connective = random.pick(["and", "and", "or", "=>", "xor", "="]);
    return `(${connective} ${formula(depth - 1)} ${formula(random.integer(0, depth - 1))})`;
  };
  return `${HEADER} (assert ${heap()}) (assert ${heap()}) (assert ${formula(random.integer(0, 2))})`;
}

test.each(seeds(20))(
  "a refuted combination has no model within the bounds, seed %i",
  async (seed) => {
    const script = randomScript(new Random(seed));
    const query = queryOf(script);
    const answer = await answerOf(combinationsPlugin, query, script, 400);

    if (answer === "unsat") expect(findModel(query, { locations: 4 }), script).toBeUndefined();
  },
);
