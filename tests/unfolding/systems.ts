// Random predicate systems over one location and two integers.
import { Definitions } from "../../src/heap/definitions.js";
import { Budget } from "../../src/logic/budget.js";
import { isRefusal } from "../../src/logic/verdict.js";
import { contextFor } from "../../src/session/dispatch.js";
import type { Random } from "../support/random.js";
import { queryOf, sharedBackend } from "../support/scripts.js";

export const BOUNDS = { locations: 3, cells: 2, integers: [0, 1, 2] };
export const BAG_BOUNDS = { locations: 3, cells: 2, integers: [0, 1], copies: 1 };

const numeral = (value) => (value < 0 ? `(- ${-value})` : `${value}`);

function comparison(random: Random, integers) {
  const [first, second, third] = random.shuffled(integers);
  const constant = numeral(random.integer(-1, 2));
  const right = random.pick([
    constant,
    `(+ ${second} ${constant})`,
    `(max ${second} ${third ?? 0})`,
  ]);
  return `(${random.pick(["=", "=", "=", "<=", ">", "distinct"])} ${first} ${right})`;
}

function rule(random: Random, calls: number) {
  const integers = calls > 0 ? ["a", "b", "c"] : ["a", "b"];
  const locations = ["p", "u", "(as nil Loc)"];
  const operand = () => random.pick(["c", "b", "(- a 1)", "(- b 2)", "(- a c)"]);

  const pure = random.several(calls > 0 ? 0 : 1, 2, () => comparison(random, integers));
  if (random.chance(0.4)) pure.push(`(${random.pick(["=", "distinct"])} p (as nil Loc))`);

  const atoms = random.several(calls, calls, () => {
    return `(${random.pick(["P", "Q"])} ${random.pick(locations)} ${operand()} ${operand()})`;
  });
  if (random.chance(calls > 0 ? 0.8 : 0.2)) atoms.push(`(pto p ${random.pick(locations)})`);
  // Without a cell, only bounds make the oracle's recursion end.
  else if (calls > 0) pure.push("(<= 0 a 1)", "(<= 0 b 1)");
  return `(exists ((u Loc) (c Int)) (and ${pure.join(" ")} (sep sep.emp ${atoms.join(" ")})))`;
}

export function randomScript(random: Random) {
  const body = () => {
    const steps = random.several(1, 2, () => rule(random, random.pick([1, 1, 1, 2])));
    return `(or ${rule(random, 0)} ${steps.join(" ")})`;
  };
  const head = (name) => `(${name} ((p Loc) (a Int) (b Int)) Bool)`;
  const frame = random.pick(["sep.emp", "(pto x x)", "(Q x m n)"]);

  return `(declare-sort Loc 0) (declare-heap (Loc Loc))
    (declare-const x Loc) (declare-const n Int) (declare-const m Int)
    (define-funs-rec (${head("P")} ${head("Q")}) (${body()} ${body()}))
    (assert (sep (P x n m) ${frame}))
    (assert (and (= n ${random.integer(0, 2)}) ${comparison(random, ["n", "m"])}))`;
}

/** What a plugin has at hand for a script. */
export function problemOf(script: string) {
  const query = queryOf(script);
  const budget = Budget.of(30_000);
  const environment = {
    backend: sharedBackend(),
    definitions: new Definitions(),
    settings: { bagReduction: "lia" as const },
    reportFault(description) {
      throw new Error(description);
    },
  };

  const context = contextFor(query, environment, budget);
  const problem = context.problem.satisfiability(context);
  if (isRefusal(problem)) throw new Error(`not a satisfiability problem: ${script}`);
  return { ...problem, query, budget, context };
}

/** A list whose rules relate two bags and an integer. */
export function randomBagScript(random: Random) {
  const empty = "(as bag.empty (Bag Int))";
  const relation = (bags, integer) => {
    const [first, second] = random.shuffled(bags);
    return random.pick([
      `(= ${first} ${empty})`,
      `(distinct ${first} ${second})`,
      `(bag.subbag ${first} ${second})`,
      `(bag.member ${integer} ${first})`,
      `(< (bag ${integer} 1) ${first})`,
      `(= (bag.card ${first}) ${integer})`,
    ]);
  };
  const union = random.pick(["bag.union_disjoint", "bag.union_max"]);

  return `(declare-sort Loc 0) (declare-heap (Loc Loc))
    (declare-const x Loc) (declare-const n Int)
    (declare-const X (Bag Int)) (declare-const Y (Bag Int))
    (define-fun-rec P ((p Loc) (A (Bag Int)) (B (Bag Int)) (a Int)) Bool
      (or (and (= p (as nil Loc)) (= A B) ${relation(["A", "B"], "a")} sep.emp)
          (exists ((u Loc) (C (Bag Int)) (c Int))
            (and (= A (${union} (bag c 1) C)) ${relation(["A", "B", "C"], random.pick(["a", "c"]))}
                 (sep (pto p u) (P u C B ${random.pick(["a", "c", "(- a 1)"])}))))))
    (assert (and ${relation(["X", "Y"], "n")} ${relation(["X", "Y"], "1")} (P x X Y n)))`;
}
