// Random predicate systems over locations and a flag.
import type { Random } from "../support/random.js";

export const HEAP = "(declare-sort Loc 0) (declare-heap (Loc Loc))";

function randomHeap(random: Random, names, calls) {
  const location = () => (random.chance(0.15) ? "(as nil Loc)" : random.pick(names));
  const literal = () => {
    if (random.chance(0.15)) return random.pick(["flag", "(not flag)"]);
    return `(${random.pick(["=", "=", "distinct"])} ${location()} ${location()})`;
  };
  const formula = () => {
    if (random.chance(0.75)) return literal();
    return `(${random.pick(["or", "=>", "xor", "=", "and"])} ${literal()} (not ${literal()}))`;
  };

  const atoms = [
    ...random.several(0, random.pick([0, 1, 2]), () => `(pto ${random.pick(names)} ${location()})`),
    ...random.several(calls, calls, () => {
      const flag = random.pick(["flag", "true", "false"]);
      return `(${random.pick(["P", "Q"])} ${location()} ${location()} ${flag})`;
    }),
  ];
  return `(and true ${random.several(0, 3, formula).join(" ")} (sep sep.emp ${atoms.join(" ")}))`;
}

export function randomScript(random: Random) {
  const names = random.chance(0.2) ? ["a", "b", "u", "x"] : ["a", "b", "u"];
  const rule = (calls) => `(exists ((u Loc)) ${randomHeap(random, names, calls)})`;
  const body = () => {
    const steps = random.several(1, 2, () => rule(random.pick([1, 1, 1, 1, 2])));
    return `(or ${random.chance(0.7) ? rule(0) : "false"} ${steps.join(" ")})`;
  };
  const head = (name) => `(${name} ((a Loc) (b Loc) (flag Bool)) Bool)`;

  return `${HEAP} (declare-const x Loc) (declare-const y Loc) (declare-const flag Bool)
    (define-funs-rec (${head("P")} ${head("Q")}) (${body()} ${body()}))
    (assert ${randomHeap(random, ["x", "y"], random.integer(1, 2))})`;
}
