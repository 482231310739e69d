// Random entailments over lists, with `Loc` left for the test to declare.
import type { Random } from "../support/random.js";

export const DEFINITIONS = `
(declare-datatype Node ((node (next Loc))))
(declare-heap (Loc Node))
(declare-const x Loc) (declare-const y Loc) (declare-const z Loc)
(define-fun-rec ls ((a Loc) (b Loc)) Bool
  (or (and (= a b) sep.emp)
      (exists ((u Loc)) (and (distinct a b) (sep (pto a (node u)) (ls u b))))))
(define-fun-rec path ((a Loc) (b Loc)) Bool
  (or (pto a (node b)) (exists ((u Loc)) (sep (pto a (node u)) (path u b)))))
(define-fun-rec avoiding ((a Loc) (b Loc) (c Loc)) Bool
  (or (and (= a b) sep.emp)
      (exists ((u Loc)) (and (distinct a c) (sep (pto a (node u)) (avoiding u b c))))))`;

const NIL = "(as sep.nil Loc)";

export function randomEntailment(random: Random) {
  const stops = [...random.shuffled(["x", "y", "z"]).slice(random.integer(0, 1)), NIL];
  const link = (from, to) => {
    return random.pick([
      `(pto ${from} (node ${to}))`,
      `(ls ${from} ${to})`,
      `(path ${from} ${to})`,
    ]);
  };

  const left = stops.slice(1).map((to, index) => link(stops[index], to));
  const [first, second] = stops;
  const right = random.pick([
    `(ls ${first} ${NIL})`,
    `(path ${first} ${NIL})`,
    `(exists ((w Loc)) (sep ${link(first, "w")} (ls w ${NIL})))`,
    `(sep ${link(first, second)} ${link(second, NIL)})`,
    `(exists ((w Loc)) (and (distinct w ${NIL}) (avoiding ${first} ${NIL} w)))`,
    `(exists ((w Loc)) (and (distinct w x y ${NIL}) (ls ${first} ${NIL})))`,
  ]);
  return `${DEFINITIONS} (assert (sep ${left.join(" ")})) (assert (not ${right}))`;
}
