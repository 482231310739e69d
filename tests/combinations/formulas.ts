// Random Boolean combinations of symbolic heaps.
import type { Random } from "../support/random.js";

export const BOUNDS = { locations: 4 };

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

export function randomScript(random: Random) {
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
